"""A table with its options applied, and the chances of living that follow from it."""

import functools
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlpension.cells import Bools, Floats, Ints, is_blank
from xlpension.errors import PensionError, Problem, warn
from xlpension.life import irs_options
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.choices import read_number, read_word, read_year
from xlpension.life.improvement import Scale, load_scale
from xlpension.life.sample_ages import BETWEEN
from xlpension.life.tables import CLOSING_AGE
from xlpension.life.tables import MortalityTable as MortalityTable
from xlpension.life.tables import constant_table as constant_table
from xlpension.life.tables import load_table as load_table
from xlpension.life.tables import table_from_rates as table_from_rates
from xlpension.life.usual import warn_if_unusual

TABLE_OPTIONS = (
    *("setback", "multiplier", "improvement", "base_year", "fractional"),
    *("last_age", "fallback", "between", "minimum"),
)
FRACTIONALS = ("udd", "constant_force")
LAST_AGES = ("close", "extend")

SLACK = 1e-9  # years: a sum of fractions this near a whole number is that number
_CERTAIN_DEATH = 1e6  # the hazard of a rate of 1; finite, so that later ages can still be differenced
_BIRTH_YEARS = np.arange(1700, 2251)
_END_OF_LIFE = 110  # so few reach it that closing a table there needs no warning
_OLD_AGE = 90
_STRONGEST_FORCE = 2.0  # the central death rate of a year that nobody survives


class _Grid(NamedTuple):
    """A row for each year of birth (one row without improvement), a column for each age."""

    rates: Floats
    hazards: Floats  # -ln(1 - rate)
    earlier_hazards: Floats  # summed over younger ages


@dataclass(frozen=True)
class Mortality:
    """Build one with `make_mortality`.

    The methods take a life's `age` and the calendar `year` today, and times in years from today. They broadcast, and
    give NaN where they would need an age outside the table.
    """

    table: MortalityTable
    setback: float
    multiplier: float
    improvement: Scale | None
    base_year: int | None
    fractional: str
    last_age: str | None  # None: nothing is known beyond the table's end
    minimum: float

    @property
    def generational(self) -> bool:
        return self.improvement is not None

    @functools.cached_property
    def youngest(self) -> float:
        """The first age with a rate."""
        return self._first_age + self.setback

    @functools.cached_property
    def limit(self) -> float:
        """The age at which the rates run out, or stop changing if they are extended."""
        return self.youngest + int(self._grid.rates.shape[1])

    def coverage(self) -> str:
        ages = f"{self.youngest:g} and over" if self.last_age == "extend" else f"{self.youngest:g}-{self.limit - 1:g}"
        name = self.table.name + (f", set back {self.setback:g} years," if self.setback else "")
        if self.improvement is not None and self._first_age > self.table.first_age:
            name += f" with {self.improvement.name}"
        return f"{name} covers ages {ages}"

    def covers(self, age: ArrayLike, year: ArrayLike | None, start: ArrayLike, end: ArrayLike) -> Bools:
        """Whether the table can follow a life from time `start` to time `end`."""
        reached = np.add(age, start)
        covered = (reached >= self.youngest - SLACK) & (reached < np.inf)
        if self.last_age != "extend":
            covered = covered & (reached < self.limit - SLACK)
        if self.last_age is None:
            covered = covered & (np.add(age, end) <= self.limit + SLACK)
        if self.generational:
            born = self._birth_year(age, year)
            covered = covered & (born >= _BIRTH_YEARS[0]) & (born <= _BIRTH_YEARS[-1])
        return np.asarray(covered)

    def rate(self, age: ArrayLike, year: ArrayLike | None) -> Floats:
        """The chance of dying within a year; at a whole age, the table's own figure to the last digit."""
        whole, part = self._position(np.asarray(age, dtype=float))
        tabled = self._grid.rates[self._cohort(age, year), np.clip(whole, 0, self._grid.rates.shape[1] - 1)]
        rates = np.where(part == 0, tabled, 1 - self.unchecked_survival(age, year, 0, 1))
        return np.where(self.covers(age, year, 0, 1), rates, np.nan)

    def survival(self, age: ArrayLike, year: ArrayLike | None, start: ArrayLike, end: ArrayLike) -> Floats:
        """The chance of living from time `start` to time `end`; 1 if `end` is no later."""
        span = np.subtract(end, start)
        known = self.covers(age, year, start, end) & (span > SLACK)
        otherwise = np.where((span <= SLACK) & ~np.isnan(age), 1.0, np.nan)
        return np.where(known, self.unchecked_survival(age, year, start, np.maximum(start, end)), otherwise)

    def unchecked_survival(self, age: ArrayLike, year: ArrayLike | None, start: ArrayLike, end: ArrayLike) -> Floats:
        """As `survival`, but holding the last rate beyond the table: ask `covers` which figures can be used."""
        cohort = self._cohort(age, year)
        hazard_before, left_before = self._decline(cohort, np.add(age, start))
        hazard_after, left_after = self._decline(cohort, np.add(age, end))
        return np.asarray(np.exp(np.minimum(hazard_before - hazard_after, 0)) * left_after / left_before)

    def survival_within_years(
        self, age: Floats, year: Floats | None, first: Floats, count: int, offsets: Floats
    ) -> Floats:
        """From each time `first` + k, the chance of living each of `offsets` (0 to 1) longer, as [life, k, offset].

        Like `unchecked_survival`, this holds the nearest rate outside the table.
        """
        rates, times = self.deaths_within_years(age, year, first, count, offsets)
        if self.fractional != "udd":
            before, after = ((1 - q[:, :, None]) ** time[:, None] for q, time in zip(rates, times, strict=True))
            return np.asarray(before * after)
        chances = np.stack(rates, axis=-1) @ np.stack(times, axis=1)
        return np.asarray(np.subtract(1, chances, out=chances))

    def deaths_within_years(
        self, age: Floats, year: Floats | None, first: Floats, count: int, offsets: Floats
    ) -> tuple[list[Floats], list[Floats]]:
        """Before each year's birthday and after it: the rates of death, [life, k], and the time spent, [life, offset].

        Under `udd` the rates are of those alive as the year starts, so the chance of dying is the sum of rate x time.
        """
        whole, part = self._position(age + first)
        width = self._grid.rates.shape[1]
        columns = np.minimum(np.maximum(whole[:, None] + np.arange(count + 1), 0), width - 1)
        rates = self._grid.rates.take(np.reshape(self._cohort(age, year), (-1, 1)) * width + columns)
        this_age, next_age, part = rates[:, :-1], rates[:, 1:], part[:, None]
        before_birthday = np.minimum(offsets, 1 - part)
        after_birthday = np.where(part + offsets > 1 + SLACK, part + offsets - 1, 0)
        if self.fractional == "udd":
            left = 1 - part * this_age
            this_age, next_age = this_age / left, next_age * (1 - this_age) / left
        return [this_age, next_age], [before_birthday, after_birthday]

    def number_living(self, age: float, year: float | None) -> tuple[Floats, Floats]:
        """The ages from `youngest` to `limit`, and l(x) at each for one life's year of birth. l(youngest) is 1."""
        if not self.generational:
            return self._ages, self._living[0]
        born = int(self._birth_year(age, year)) - int(_BIRTH_YEARS[0])
        return self._ages, self._living[born] if 0 <= born < len(_BIRTH_YEARS) else self._ages * np.nan

    @functools.cached_property
    def _ages(self) -> Floats:
        return np.asarray(self.youngest + np.arange(self._grid.rates.shape[1] + 1.0))

    @functools.cached_property
    def _living(self) -> Floats:
        return np.asarray(np.cumprod(np.insert(1 - self._grid.rates, 0, 1.0, axis=1), axis=1))

    def force(self, age: ArrayLike, year: ArrayLike | None, time: Floats) -> Floats:
        """The force of mortality as Woolhouse's formula estimates it: the mean hazard of the years on either side."""
        with np.errstate(divide="ignore"):
            before = np.minimum(-np.log(self.survival(age, year, time - 1, time)), _STRONGEST_FORCE)
            after = np.minimum(-np.log(self.survival(age, year, time, time + 1)), _STRONGEST_FORCE)
        return np.asarray(np.nan_to_num((np.fmin(before, after) + np.fmax(before, after)) / 2))

    def last_rate(self, age: Floats, year: Floats | None) -> Floats:
        """The rate that each life meets at the table's end."""
        return np.asarray(self._grid.rates[self._cohort(age, year), -1])

    def _decline(self, cohort: Ints | int, age: Floats) -> tuple[Floats, Floats | float]:
        """The number living at an age is exp(-first) x second."""
        whole, part = self._position(age)
        width = self._grid.rates.shape[1]
        column = np.minimum(np.maximum(whole, 0), width - 1)
        cell = cohort * width + column
        hazard = self._grid.hazards.take(cell)
        total = self._grid.earlier_hazards.take(cell) + np.maximum(whole - column, 0) * hazard
        if self.fractional == "udd":
            return total, 1 - part * self._grid.rates.take(cell)
        return total + part * hazard, 1.0

    def _position(self, age: Floats) -> tuple[Ints, Floats]:
        """Whole years past the first age, and the fraction over."""
        years = np.fmin(np.fmax(age - self.youngest, -1e6), 1e6)  # fmax also clears NaN
        whole = np.floor(years + SLACK)
        part = years - whole
        return whole.astype(np.intp), part * (part > SLACK)

    def _birth_year(self, age: ArrayLike, year: ArrayLike | None) -> Floats:
        """The year of age that a life is in today takes this calendar year's rate."""
        if year is None:
            what = self.table.name if self.table.irs else "Mortality with improvement"
            fix = 'Give year, or a valuation_date. In ANNUITY, add the option "year", year.'
            raise PensionError(f"{what} needs the calendar year. {fix}")
        return np.asarray(np.floor(np.add(year, SLACK)) - np.floor(np.add(age, SLACK - self.setback)))

    def _cohort(self, age: ArrayLike, year: ArrayLike | None) -> Ints | int:
        if not self.generational:
            return 0
        row = self._birth_year(age, year) - _BIRTH_YEARS[0]
        return np.asarray(np.fmin(np.fmax(row, 0), _BIRTH_YEARS.size - 1)).astype(np.intp)

    @property
    def _first_age(self) -> int:
        return max(self.table.first_age, self.improvement.youngest_age if self.improvement else 0)

    @functools.cached_property
    def _grid(self) -> _Grid:
        last_age = OLDEST_AGE if self.generational and self.last_age == "extend" else self.table.last_age
        ages = np.arange(self._first_age, last_age + 1)
        if not ages.size:
            raise PensionError(f"The improvement scale begins after the end of {self.table.name}. Give one that fits.")
        base = self.table.rates[np.minimum(ages, self.table.last_age) - self.table.first_age]
        rates = base[None, :] * self.multiplier
        if self.improvement is not None and self.base_year is not None:
            rates = rates * self.improvement.factors(ages, _BIRTH_YEARS[:, None] + ages, self.base_year)
        if base.any():  # a table of 0 says that no one dies
            rates = np.maximum(rates, self.minimum)
        rates = np.where(base == 1, 1.0, np.minimum(rates, 1.0))
        if self.last_age == "close":
            rates[:, -1] = 1
        with np.errstate(divide="ignore"):
            hazards = np.minimum(-np.log1p(-rates), _CERTAIN_DEATH)
        earlier = np.zeros_like(hazards)
        np.cumsum(hazards[:, :-1], axis=1, out=earlier[:, 1:])
        return _Grid(rates, hazards, earlier)


def make_mortality(
    table: Any,
    *,
    setback: Any = 0,
    multiplier: Any = 1,
    improvement: Any = None,
    base_year: Any = None,
    fractional: Any = "udd",
    last_age: Any = None,
    fallback: Any = None,
    between: Any = None,
    minimum: Any = 0,
    suffix: str = "",
) -> Mortality:
    """A table (or its id, name or rows) with the table options. `suffix` ends the options' names in messages.

    Left to itself, a table that reaches age 100 or a rate of 0.99 closes at its end, and a shorter one stops.
    `last_age` "close" closes even a short one, so it must not be passed as a default.
    """
    between = read_between(between, suffix)
    base = load_table(table, "table" + suffix, between)
    other = None if is_blank(fallback) else load_table(fallback, "fallback" + suffix, between)
    if base.irs:  # it has every age, so a fallback adds nothing
        scale, base_year = irs_options.own_improvement(base.irs, improvement, base_year, suffix)
    else:
        scale = load_scale(improvement, "improvement" + suffix)
        base = base.filled_from(other) if other else base
        if other and other.irs:
            irs_options.refuse_as_fallback(other.irs, scale, suffix)
    if scale is not None and is_blank(base_year):
        raise PensionError(f"improvement{suffix} needs base_year{suffix}: the year that the table's rates are for.")
    mortality = _shared(
        Mortality(
            base,
            read_number("setback" + suffix, setback, -50, 50, "Give the years to take off the age, such as 3 or -1."),
            read_number("multiplier" + suffix, multiplier, 1e-9, 20, "Give a factor above 0, such as 0.9 or 90%."),
            scale,
            None if scale is None else read_year("base_year" + suffix, base_year),
            read_word("fractional" + suffix, fractional, FRACTIONALS),
            _ending(base, None if is_blank(last_age) else read_word("last_age" + suffix, last_age, LAST_AGES)),
            read_number("minimum" + suffix, minimum, 0, 0.99, "Give the least yearly rate of death, such as 0.02%."),
        )
    )
    _warn_of_level(base)
    if mortality.setback or mortality.multiplier != 1:
        warn_if_unusual("setback" + suffix, mortality.setback, like="setback")
        warn_if_unusual("multiplier" + suffix, mortality.multiplier, like="multiplier")
    if mortality.minimum:
        warn_if_unusual("minimum" + suffix, mortality.minimum, like="minimum")
    if (
        is_blank(last_age)
        and mortality.last_age == "close"
        and base.last_age < _END_OF_LIFE
        and base.rates.max() < 0.99
    ):
        message = (
            f"No one is taken to outlive age {base.last_age}, where {base.name} ends, though its rate there is "
            f'{base.rates[-1]:.4g}. Give last_age{suffix} as "close" to confirm that, or as "extend" to keep that rate.'
        )
        warn(Problem(message, None, "last age", "warning"))
    return mortality


def refuse_idle_base_year(given: Collection[str], suffix: str = "") -> None:
    """`given` are the names of the table options that the user gave."""
    if "base_year" in given and "improvement" not in given:
        message = f"base_year{suffix} does nothing without improvement{suffix}. Add that (0 for none), or leave it out."
        raise PensionError(message, kind="base_year")


def _warn_of_level(table: MortalityTable) -> None:
    """Rates in the wrong unit, or a scale of improvement, would pass for a table of mortality."""
    if table.endless:
        warn_if_unusual("mortality", table.rates[0])
    elif table.first_age <= _OLD_AGE <= table.last_age:
        rate = table.rates[_OLD_AGE - table.first_age]
        warn_if_unusual(f"In {table.name}, the rate at {_OLD_AGE}", rate, like="mortality at 90")


def read_between(between: Any, suffix: str = "") -> str | None:
    return None if is_blank(between) or between == "none" else read_word("between" + suffix, between, BETWEEN)


def _ending(table: MortalityTable, last_age: str | None) -> str | None:
    if table.endless:
        return "extend"
    complete = table.last_age >= CLOSING_AGE or table.rates.max() >= 0.99
    return last_age or ("close" if complete else None)


@functools.lru_cache(maxsize=32)
def _shared(mortality: Mortality) -> Mortality:
    """The first of equal mortalities, whose rates are already worked out."""
    _ = mortality.limit  # works them out now, so that a misfit is refused where it is made
    return mortality
