"""A run of payment years for some lives: who is alive at each instalment, and what it is worth today."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.life.interest import Interest
from xlpension.life.mortality import Mortality
from xlpension.life.payment_rules import Instalments, PaymentRule

_CHUNK_ELEMENTS = 200_000  # larger temporaries fall out of the processor's cache
_WHOLE_YEAR = np.ones(1)


class Life(NamedTuple):
    mortality: Mortality
    age: Any  # today's; an array
    year: Any = None  # today's calendar year, which only improvement needs


@dataclass(frozen=True, eq=False)
class Cases:
    """Runs of payment years. Each array has a value for every case, or one value for all."""

    size: int
    lives: tuple[Life, ...]
    first: Floats  # when the first year begins
    length: Floats  # how much of each year is paid
    increase: Floats
    interest: Interest | Floats  # an array holds flat rates

    def columns(self) -> list[Floats]:
        arrays = [self.first, self.length, self.increase, self.interest]
        arrays += [array for life in self.lives for array in (life.age, life.year)]
        return [array for array in arrays if isinstance(array, np.ndarray)]

    def take(self, positions: Ints | Bools) -> "Cases":
        def taken(array: Any) -> Any:
            if not isinstance(array, np.ndarray) or array.size == 1:
                return array
            values = array[positions]
            return values[:1] if (values == values[:1]).all() else values

        lives = tuple(Life(life.mortality, taken(life.age), taken(life.year)) for life in self.lives)
        size = int(positions.sum()) if positions.dtype == np.bool_ else positions.size
        return Cases(size, lives, taken(self.first), taken(self.length), taken(self.increase), taken(self.interest))

    def starting(self, first: Floats, length: Floats = _WHOLE_YEAR) -> "Cases":
        return replace(self, first=first, length=length)

    @property
    def has_same_lives(self) -> bool:
        """Whether the cases differ only in interest or increases."""
        return self.first.size == 1 and all(life.age.size == 1 for life in self.lives)

    def chunks(self, count: int, rule: PaymentRule) -> Iterator[tuple[slice, "Cases"]]:
        step = max(_CHUNK_ELEMENTS // (count * (2 if self.has_same_lives else max(rule.points, 2))), 1)
        if self.size <= step:
            yield slice(None), self
            return
        for begin in range(0, self.size, step):
            yield slice(begin, begin + step), self.take(np.arange(begin, min(begin + step, self.size)))

    def survival_within_years(self, count: int, offsets: Floats) -> Floats:
        """The chance that all the lives reach each offset, from the start of each year: [case, year, offset]."""
        chances = [
            life.mortality.survival_within_years(life.age, life.year, self.first, count, offsets) for life in self.lives
        ]
        if not chances:
            return np.ones((1, count, offsets.shape[1]))
        return chances[0] if len(chances) == 1 else np.asarray(np.prod(np.broadcast_arrays(*chances), axis=0))

    def yearly_survival(self, count: int) -> Floats:
        return self.survival_within_years(count, _WHOLE_YEAR[:, None])[:, :, 0]


class PaymentYears(NamedTuple):
    """Arrays that broadcast to [case, year, instalment], given that the lives are alive as each year starts."""

    starts: Floats
    offsets: Floats
    in_arrears: Bools
    amounts: Floats
    alive: Floats  # the chance that the instalment is paid
    start_discount: Floats  # times `further_discount` gives the discount; apart, a flat rate needs few powers
    further_discount: Floats

    def values(self) -> Floats:
        """Each year's value today, and that value weighted by time: [2, case, year]."""
        worth = self.amounts * self.further_discount
        if worth.shape[1] == 1:
            sums = self.alive @ np.stack(np.broadcast_arrays(worth[:, 0], (worth * self.offsets)[:, 0]), axis=-1)
            value, later = sums[..., 0], sums[..., 1]
        else:
            worth = worth * self.alive
            value, later = worth.sum(axis=-1), (worth @ self.offsets.swapaxes(1, 2))[..., 0]
        both = np.broadcast_arrays(value, later + self.starts[..., 0] * value)
        return np.asarray(np.stack(both) * self.start_discount[..., 0])


def payment_years(cases: Cases, count: int, rule: PaymentRule) -> PaymentYears:
    instalments = _instalments(cases, rule)
    starts = (cases.first[:, None] + np.arange(count))[:, :, None]
    offsets, amounts = instalments.offsets[:, None, :], instalments.amounts[:, None, :]
    if rule.approximation == "woolhouse3":
        amounts = amounts + _third_term(cases, count, rule)
    flat_rates = _flat_rates(cases.interest)
    if flat_rates is not None:
        decay = -np.log1p(flat_rates)[:, None, None]
        discounts = np.exp(decay * starts), np.exp(decay * offsets)
    else:
        assert isinstance(cases.interest, Interest)
        rated_at = starts if rule.approximation == "irs" else None
        discounts = np.ones((1, 1, 1)), cases.interest.discount(starts + offsets, rated_at)
    alive = cases.survival_within_years(
        count, instalments.offsets if instalments.alive_at is None else instalments.alive_at
    )
    if instalments.dead_by is not None:
        alive = alive - cases.survival_within_years(count, instalments.dead_by)
    return PaymentYears(starts, offsets, instalments.in_arrears, amounts, alive, *discounts)


def year_values(cases: Cases, count: int, rule: PaymentRule) -> tuple[Floats, Floats]:
    """`PaymentYears.values`, and the chance that all the lives survive each year, [case, year].

    At a flat rate with uniform deaths, the chance of each instalment is a sum of terms f(year) x g(instalment).
    The instalments are then summed once for all the years.
    """
    flat_rates = _flat_rates(cases.interest)
    is_uniform = bool(cases.lives) and all(life.mortality.fractional == "udd" for life in cases.lives)
    if (
        flat_rates is None
        or not is_uniform
        or cases.has_same_lives
        or rule.on_death
        or rule.approximation == "woolhouse3"
    ):
        return payment_years(cases, count, rule).values(), cases.yearly_survival(count)
    offsets, amounts, _, alive_at, _ = _instalments(cases, rule)
    alive_at, decay = offsets if alive_at is None else alive_at, -np.log1p(flat_rates)[:, None]
    points = np.concatenate([alive_at, np.ones((len(alive_at), 1))], axis=1)
    by_year, by_point = _death_terms(cases, count, points)
    worth = amounts * np.exp(decay * offsets)
    weights = np.zeros((len(worth), points.shape[1], 3))  # for the value, its weighting by time, and the survival
    weights[:, :-1, 0], weights[:, :-1, 1], weights[:, -1, 2] = worth, worth * offsets, 1.0
    sums = weights.sum(axis=1, keepdims=True) - by_year @ (by_point @ weights)
    starts, value = cases.first[:, None] + np.arange(count), sums[..., 0]
    discount = np.exp(decay * starts)
    return np.stack([value * discount, (sums[..., 1] + starts * value) * discount]), sums[..., 2]


def _death_terms(cases: Cases, count: int, points: Floats) -> tuple[Floats, Floats]:
    """[case, year, term] and [case, term, point], whose product is the chance that a life has died: q + q' - q q'."""

    def joined(ones: list[Floats], others: list[Floats], sign: float) -> list[Floats]:
        return [*ones, *others, *(sign * one * other for one in ones for other in others)]

    by_year: list[Floats] = []
    by_point: list[Floats] = []
    for life in cases.lives:
        rates, times = life.mortality.deaths_within_years(life.age, life.year, cases.first, count, points)
        by_year, by_point = joined(by_year, rates, 1.0), joined(by_point, times, -1.0)
    return _stacked(by_year).swapaxes(1, 2), _stacked(by_point)


def _stacked(terms: list[Floats]) -> Floats:
    stacked = np.empty((max(map(len, terms)), len(terms), terms[0].shape[1]))
    for place, term in enumerate(terms):
        stacked[:, place] = term
    return stacked


def _instalments(cases: Cases, rule: PaymentRule) -> Instalments:
    return rule.instalments(cases.length, _breaks(cases) if rule.timing == "continuous" else [])


def _flat_rates(interest: Interest | Floats) -> Floats | None:
    if not isinstance(interest, Interest):
        return interest
    return None if interest.flat_rate is None else np.array([interest.flat_rate])


def _breaks(cases: Cases) -> list[Floats]:
    """Where in each payment year a birthday, a change of interest rate or a new year of the cash flows falls."""
    fractions = {year % 1 for year in cases.interest.years} if isinstance(cases.interest, Interest) else set()
    moments: list[Any] = [*sorted(fractions | {0.0}), *(life.mortality.youngest - life.age for life in cases.lives)]
    offsets = [(moment - cases.first) % 1 for moment in moments]
    return [offset for offset in offsets if offset.any()]


def _third_term(cases: Cases, count: int, rule: PaymentRule) -> Floats:
    """Woolhouse's (m^2 - 1) / 12m^2 x (forces of interest and mortality): off at a year's start, on at its end."""
    times = cases.first[:, None] + np.arange(count + 1)
    interest = cases.interest
    force = interest.force(times) if isinstance(interest, Interest) else np.log1p(interest)[:, None]
    for life in cases.lives:
        force = force + life.mortality.force(
            life.age[:, None], None if life.year is None else life.year[:, None], times
        )
    return np.asarray((1 - rule.period**2) / 12 * np.stack([-force[:, :-1], force[:, 1:]], axis=-1))
