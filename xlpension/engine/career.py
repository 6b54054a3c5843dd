"""A block of members' time in service: its years, the moments within them, and the pay scale."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.life.distinct import distinct_rows
from xlpension.model.case import Case
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.limits import Limits
from xlpension.model.formula.scope import Scope

_RETIREMENT_AGE = Limits("retirement_age", 1, 120, "Give an age from 1 to 120.", "retirement_age")
_SERVICE = Limits("Service", 0, 120, "Give years of service, from 0 to 120.")


@dataclass(frozen=True, eq=False)
class Span:
    """Years between anniversaries of the valuation date, from entry to today or from today to retirement.

    Each cohort's first and last may be short, and those outside its service have no length.
    """

    years: Ints  # [1, year]: 0 is the coming one
    start: Floats  # [cohort, year], as times from today
    length: Floats

    @classmethod
    def between(cls, begin: Floats, end: Floats, years: Ints) -> "Span":
        start = np.clip(years.astype(float), begin, end)
        length = np.clip(years + 1, begin, end) - start
        return cls(years, start, np.where(length > NEAR, length, 0.0))

    @property
    def is_past(self) -> bool:
        return bool(self.years[0, 0] < 0)


@dataclass(frozen=True, eq=False)
class Times:
    """Times at which formulas are read. An exit at the very end of a year belongs to that year."""

    time: Floats  # [cohort, moment]
    year: Ints
    span: Span | None = None  # None for the years of a pay history
    pay_over: tuple[Floats, Floats] | None = None  # `pay` is the average rate between these times

    @cached_property
    def distinct(self) -> tuple[int, Ints]:
        """How many different times there are, and which each one is."""
        examples, places = distinct_rows([self.time.ravel()], self.time.size)
        return len(examples), places.reshape(self.time.shape)

    @cached_property
    def year_start(self) -> Floats:
        """When the part of the span's year that holds each time begins."""
        assert self.span is not None
        return pick(self.span.start, self.year - self.span.years[0, 0])


class Career:
    """A block's ages, service and times to retirement, each [cohort, 1], and the years that its careers span.

    For anyone not active, the time to retirement is 0. `until` is that time, where it is not to be the Basis's.
    `look_back` is the most years of past pay that will be read.
    """

    def __init__(
        self, case: Case, cohorts: Cohorts, active: bool, until: Floats | None = None, look_back: float = np.inf
    ) -> None:
        self.case, self.basis, self.cohorts = case, case.basis, cohorts
        self.today = Scope(cohorts, case.basis.today)
        everyone = np.ones((len(cohorts), 1), dtype=bool)
        self.age = self.today.require(self.basis.today["age"], everyone)
        self.service = self.today.require(self.basis.today["service"], everyone & active, _SERVICE)
        self.since_entry = self.age - self.today.require(self.basis.names.named("entry_age"), everyone & active)
        self.to_retirement = np.zeros_like(self.age) if until is None else until
        if active and until is None:
            left = self.today.require(self.basis.retirement_age, everyone, _RETIREMENT_AGE) - self.age
            self.to_retirement = np.where(left > NEAR, left, 0.0)
        self.last_year = np.maximum(np.ceil(self.to_retirement - NEAR) - 1, 0).astype(np.intp)
        self.history = np.nan_to_num(np.fmax(self.service, self.since_entry)).clip(0, _SERVICE.high)
        self.first_year = -max(int(np.ceil(min(self.history.max(), look_back) - NEAR)), 1)
        self.years = np.arange(self.first_year, self.last_year.max() + 1)[None, :]

    def calendar_year(self, cohorts: Ints | int) -> Floats | float | None:
        """Today's, in the shape of `cohorts` if it differs between them, as it does for a forecast's hires."""
        node = self.basis.today["year"]
        if self.basis.year is None or not node.reads:
            return self.basis.year
        return np.asarray(np.broadcast_to(self.today.shared(node), self.age.shape)[cohorts, 0])

    @cached_property
    def future(self) -> Span:
        return Span.between(np.zeros_like(self.age), self.to_retirement, self.years[:, -self.first_year :])

    @cached_property
    def past(self) -> Span:
        """Someone who retires today has nothing left to spread a cost over, so no past is needed."""
        entry = np.where(self.to_retirement > 0, -self.since_entry, 0.0)
        first = min(int(np.floor(entry.min() + NEAR)), -1)
        return Span.between(entry, np.zeros_like(entry), np.arange(first, 0)[None, :])

    @cached_property
    def pay_years(self) -> Times:
        """Each year from hire to retirement, read at its start."""
        years = self.years.astype(float)
        return Times(np.maximum(years, -self.history), self.years, None, (years, years + 1))


class PayScale:
    """The salary scale: pay in year k over the census's is (1 + g[0]) ... (1 + g[k - 1]). Past pay divides instead.

    `growth` is g, [cohort, year]. With continuous increases, pay grows at g[k] within year k too.
    """

    def __init__(self, career: Career, growth: Floats) -> None:
        self._first_year, self._continuous = career.first_year, career.basis.pay_increases == "continuous"
        self._force, now = np.log1p(growth), -career.first_year
        logs = np.zeros_like(self._force)
        logs[:, now + 1 :] = np.cumsum(self._force[:, now:-1], axis=1)
        logs[:, :now] = -np.cumsum(self._force[:, now - 1 :: -1], axis=1)[:, ::-1]
        if career.basis.pay_year == "last":
            logs += self._force[:, now - 1 : now]
        self._index = np.exp(logs)

    def rate(self, year: Ints, time: Floats) -> Floats:
        index = self._in(self._index, year)
        return index * np.exp(self._in(self._force, year) * (time - year)) if self._continuous else index

    def average(self, year: Ints, start: Floats, end: Floats) -> Floats:
        if not self._continuous:
            return self.rate(year, start)
        return self.rate(year, start) * mean_growth(self._in(self._force, year) * (end - start))

    def spread(self, year: Ints, part: Floats) -> Floats:
        """The average rate over the first part of a year, as a multiple of the whole year's."""
        if not self._continuous:
            return np.ones((1, 1))
        force = self._in(self._force, year)
        return mean_growth(force * part) / mean_growth(force)

    def _in(self, by_year: Floats, year: Ints) -> Floats:
        return pick(by_year, year - self._first_year)


def pick(by_year: np.ndarray, column: Ints) -> np.ndarray:
    """result[row, n] = by_year[row, column[row, n]], or the nearest column that exists. A single row is shared."""
    if by_year.shape[1] == 1:
        return by_year
    column = np.minimum(np.maximum(column, 0), by_year.shape[1] - 1)
    if len(column) == 1:
        return np.asarray(by_year.take(column[0], axis=1))
    if len(by_year) == 1:
        return np.asarray(by_year[0].take(column))
    return np.asarray(by_year.take(column + np.arange(0, by_year.size, by_year.shape[1])[:, None]))


def mean_growth(exponent: Floats) -> Floats:
    """The mean of exp from 0 to the exponent."""
    flat = np.abs(exponent) < 1e-12
    return np.where(flat, 1.0, np.expm1(exponent) / np.where(flat, 1.0, exponent))
