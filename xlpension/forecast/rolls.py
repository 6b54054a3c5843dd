"""Niessen's benefit rolls (1950): pensioners and their payments, year by year, from yearly numbers of exits.

Time 0 is the start of the first year. Exits and deaths fall at mid-year, at age x + 1/2, and a year's payments are
the pensions of those on the roll at mid-year.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlpension.cells import Floats
from xlpension.errors import PensionError
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.model.rolls import ExitIndex, Group, PensionTerms, Widows

_ENDLESS_TAIL = 1000  # years followed beyond the last row, for a table with no last age
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Roll:
    """A figure for each year. Liabilities are at its start, for exits before then."""

    accessions: Floats
    pensioners: Floats
    widowed_under: Floats
    widowed_over: Floats
    payments: Floats
    liability_in_payment: Floats
    liability: Floats


# A roll is worked on as a stack of its figures, in the order of Roll's fields.
_ACCESSIONS, _PENSIONERS, _UNDER, _OVER, _PAYMENTS, _IN_PAYMENT, _LIABILITY = range(7)
_FIGURES = _LIABILITY + 1


@dataclass(frozen=True)
class _Clock:
    length: int  # years followed
    year: int | None  # the calendar year that starts at time 0
    interest: float | None

    def later(self, years: int) -> "_Clock":
        return self if self.year is None else replace(self, year=self.year + years)

    def values(self, payments: Floats) -> Floats:
        """At the start of each year, the value of that year's payments and all later ones."""
        if self.interest is None:
            return np.zeros_like(payments)
        discount = (1 + self.interest) ** -np.arange(self.length, dtype=float)
        return np.asarray(np.cumsum((payments * discount)[::-1])[::-1] / discount * (1 + self.interest) ** -0.5)


def project_roll(
    group: Group,
    exits: ExitIndex,
    terms: PensionTerms,
    *,
    year: int | None = None,
    interest: float | None = None,
    widows: Widows | None = None,
) -> Roll:
    """Formulae 9 and 13: each year's exits run off as the typical group does. With `widows`, the roll is theirs."""
    years = exits.count_index.size
    tables = [terms.mortality, *([widows.terms.mortality] if widows else [])]
    tail = _ENDLESS_TAIL if any(table.last_age == "extend" for table in tables) else OLDEST_AGE
    is_generational = any(table.generational for table in tables)
    clock = _Clock(years + (0 if interest is None else tail), year if is_generational else None, interest)
    widow_roll = functools.cache(functools.partial(_one_life, widows.terms if widows else terms, False))
    group_roll = functools.cache(functools.partial(_group_roll, group, terms, widows, widow_roll))

    stack = np.zeros((_FIGURES, years))
    for later in np.flatnonzero(exits.count_index):
        typical = group_roll(clock.later(int(later)))[:, : years - later]
        stack[:_PAYMENTS, later:] += exits.count_index[later] * typical[:_PAYMENTS]
        stack[_PAYMENTS:, later:] += exits.pension_index[later] * typical[_PAYMENTS:]
    return Roll(*stack)


def _group_roll(
    group: Group, terms: PensionTerms, widows: Widows | None, widow_roll: Callable[[int, _Clock], Floats], clock: _Clock
) -> Floats:
    """Formulae 1-2, 8 and 11-12: one group, by years since it left service."""
    stack = np.zeros((_FIGURES, clock.length))
    for mean_age, count, pension in zip(group.ages, group.counts, group.pensions, strict=True):
        for age, part in _whole_ages(mean_age):
            if widows is None:
                life = _one_life(terms, group.is_present, age, clock)
            else:
                life = _widows_of(_follow(terms, group.is_present, age, clock), widows, widow_roll, clock)
            stack[:_PAYMENTS] += count * part * life[:_PAYMENTS]
            stack[_PAYMENTS:] += count * part * pension * life[_PAYMENTS:]
    stack[_LIABILITY] = clock.values(stack[_PAYMENTS])
    if not group.is_present:
        stack[_LIABILITY, 0] = 0  # they are still in service
    return stack


def _whole_ages(mean_age: float) -> Iterator[tuple[int, float]]:
    """An average age is shared between the whole ages on either side, which keeps both the number and the mean."""
    age, over = divmod(round(float(mean_age), 9), 1)
    yield int(age), 1 - over
    if over:
        yield int(age) + 1, over


@dataclass(frozen=True)
class _Life:
    age: float  # exact, at time 0
    start: float  # the time at which the pension starts
    alive: Floats  # at times 0, 1/2, 1...


def _follow(terms: PensionTerms, is_present: bool, age: int, clock: _Clock) -> _Life:
    exact_age, joins = (age + 0.5, 0.0) if is_present else (float(age), 0.5)
    times = np.arange(2 * clock.length + 1) / 2
    alive = terms.mortality.survival(exact_age, clock.year, joins, times)
    if np.isnan(alive).any():
        raise PensionError(
            f"A life aged {age} cannot be followed for as long as it takes: {terms.mortality.coverage()}. "
            "Correct the age, or give a fuller table, a fallback or last_age."
        )
    if terms.remarriage is not None:
        alive = alive * terms.remarriage.survival(exact_age, None, joins, times)
        if np.isnan(alive).any():
            raise PensionError(f"remarriage has no rate for a widow aged {age}. Start it at that age or younger.")
    if clock.interest is not None and alive[-1] * (1 + clock.interest) ** -clock.length > _NEGLIGIBLE:
        raise PensionError("On this table and interest the pensions never die away. Give a table with a last age.")
    return _Life(exact_age, max(joins, terms.start_age - exact_age), alive)


def _one_life(terms: PensionTerms, is_present: bool, age: int, clock: _Clock) -> Floats:
    """The roll of one life with a pension of 1. One that starts at mid-year counts half in that year (formula 8a)."""
    life, years = _follow(terms, is_present, age, clock), np.arange(clock.length)
    stack = np.zeros((_FIGURES, clock.length))
    if 0 < life.start < clock.length:
        stack[_ACCESSIONS, int(life.start)] = life.alive[int(2 * life.start)]
    stack[_PENSIONERS] = stack[_PAYMENTS] = life.alive[1::2] * np.clip(years + 1 - life.start, 0, 1)
    stack[_IN_PAYMENT] = clock.values(stack[_PAYMENTS]) * (years >= life.start)
    return stack


def _widows_of(life: _Life, widows: Widows, widow_roll: Callable[[int, _Clock], Floats], clock: _Clock) -> Floats:
    """The roll of the widow whom one pensioner may leave. She is widowed at mid-year, and runs off as an exit does."""
    stack = np.zeros((_FIGURES, clock.length))
    widowed: dict[tuple[int, int], float] = defaultdict(float)  # by year and her age
    deaths = -np.diff(life.alive)  # by half years, since he may have a birthday at mid-year
    for half in np.flatnonzero((deaths > 0) & (np.arange(deaths.size) >= 2 * life.start)):
        year, row = int(half) // 2, _family_row(widows, int(life.age + half / 2))
        for figure, chance, mean_age in zip((_UNDER, _OVER), widows.chances[row], widows.ages[row], strict=True):
            if chance:
                stack[figure, year] += deaths[half] * chance
                for age, part in _whole_ages(mean_age):
                    widowed[year, age] += deaths[half] * chance * part
    for (year, age), number in widowed.items():
        stack[:, year:] += number * widow_roll(age, clock.later(year))[:, : clock.length - year]
    stack[_PAYMENTS:] *= widows.share
    return stack


def _family_row(widows: Widows, age: int) -> int:
    if age < widows.death_ages[0]:
        raise PensionError(
            f"widows starts at age {widows.death_ages[0]:g}, but pensioners die at {age}. Add a row for that age."
        )
    return int(widows.death_ages.searchsorted(age, side="right")) - 1
