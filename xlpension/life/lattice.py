"""Streams laid on shared runs of payment years.

Streams on the same lives whose payment dates differ by whole years share a row of the lattice. Summing a row from
its far end values all of them at once, whenever each starts and stops.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.errors import PensionError
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import Interest
from xlpension.life.mortality import SLACK
from xlpension.life.payment_rules import PaymentRule
from xlpension.life.payment_years import Cases, Life

_LONGEST = 20_000  # years
_FEW_ROWS = 100
_NEGLIGIBLE = 1e-16
_GRAIN = 2.0**40  # fractions of a year that differ by rounding alone share a row


@dataclass(frozen=True, eq=False)
class Stream:
    """1 a year from time `start`, while all of its lives are alive, given that they are alive at `start`.

    Payment dates and yearly increases count from `start`. An instalment is paid if its period begins before `end`.
    The arrays broadcast together.
    """

    lives: tuple[Life, ...]
    start: Any
    end: Any = math.inf
    increase: Any = 0.0
    simple: bool = False  # each increase is on the first year's amount


@dataclass(frozen=True, eq=False)
class Lattice:
    """The streams that pay anything, each as a stretch of a row. Arrays have a value for each, or one for all."""

    streams: Cases
    rows: Cases
    count: int  # the years in a row
    row: Ints
    entry: Ints  # the first year of the row that the stream pays
    years: Ints  # the whole years that it pays
    part: Floats  # the part-year after those
    stops: bool  # whether any stream stops before its row does
    simple: bool

    def survival_to_end(self) -> Floats:
        """The chance of being paid after the whole years."""
        first, chance = self.streams.first, (self.entry + self.years < self.count).astype(float)
        for life in self.streams.lives:
            chance = chance * life.mortality.unchecked_survival(life.age, life.year, first, first + self.years)
        return chance

    def amount_at_end(self) -> Floats:
        return increased(self.streams.increase, self.years, self.simple)

    def part_years(self) -> tuple[Ints, Cases, Ints]:
        """The streams that end with a part-year, the distinct part-years, and which one each of those streams has."""
        streams = np.flatnonzero(np.broadcast_to(self.part > 0, self.streams.size))
        parts = self.streams.starting(self.streams.first + self.years, self.part).take(streams)
        examples, places = distinct_rows(parts.columns(), parts.size)
        return streams, parts.take(examples), places


class LaidOut(NamedTuple):
    """Flat masks over the streams, and the lattice of those that are `paid`."""

    paid: Bools
    unknown: Bools  # an input is NaN, or an age is outside its table
    lattice: Lattice | None


def increased(increase: Floats, years: Floats | Ints, simple: bool) -> Floats:
    """1 after so many yearly increases: (1 + increase)^years, or 1 + increase x years if they are simple."""
    return np.asarray(1 + increase * years if simple else (1 + increase) ** years)


def to_grain(years: Floats) -> Floats:
    """Rounded to about 1e-12 of a year, so that ages or times that differ by rounding alone are equal."""
    return np.asarray(np.rint(years * _GRAIN) / _GRAIN)


def shape_of(stream: Stream, interest: Interest | Floats) -> tuple[int, ...]:
    arrays = [stream.start, stream.end, stream.increase, 0 if isinstance(interest, Interest) else interest]
    arrays += [life.age for life in stream.lives] + [life.year for life in stream.lives if life.year is not None]
    return np.broadcast(*arrays).shape


def lay_out(
    stream: Stream, interest: Interest | Floats, rule: PaymentRule, shape: tuple[int, ...], wanted: Bools | None = None
) -> LaidOut:
    def flat(array: Any) -> Floats:
        values = np.asarray(array, dtype=float)
        return values.ravel() if values.size == 1 or values.shape == shape else np.broadcast_to(values, shape).ravel()

    lives = tuple(
        Life(life.mortality, flat(life.age), flat(life.year) if _dated(life) else None) for life in stream.lives
    )
    rates = interest if isinstance(interest, Interest) else flat(interest)
    cases = Cases(math.prod(shape), lives, flat(stream.start), np.ones(1), flat(stream.increase), rates)
    term = flat(stream.end) - cases.first
    years, part = rule.split(np.minimum(term, _LONGEST + 1))
    some = np.broadcast_to(~(term <= SLACK), cases.size)
    some = some if wanted is None else some & wanted
    paid = some & _can_value(cases, rule.last_payment(years, part))
    if not paid.any():
        return LaidOut(paid, some, None)
    if not paid.all():
        cases, years, part = cases.take(paid), *(array if array.size == 1 else array[paid] for array in (years, part))
    return LaidOut(paid, some & ~paid, _lattice(cases, years, part, stream.simple))


def sum_from_end(amounts: Floats, carried: Floats) -> Floats:
    """total[k] = amounts[k] + carried[k] x total[k + 1], along the last axis."""
    count = amounts.shape[-1]
    if amounts.size > _FEW_ROWS * count:
        totals = np.moveaxis(amounts, -1, 0).copy()
        for year in range(count - 2, -1, -1):
            totals[year] += carried[..., year] * totals[year + 1]
        return np.moveaxis(totals, 0, -1)
    totals, carried, reach = np.array(amounts), np.array(carried), 1
    while reach < count:  # on few rows the number of steps is the cost, so each one doubles the reach
        totals[..., :-reach] += carried[..., :-reach] * totals[..., reach:]
        carried[..., :-reach] = carried[..., :-reach] * carried[..., reach:]
        reach *= 2
    return totals


def years_that_matter(cases: Cases, simple: bool = False) -> float:
    """The time after which payments for life add nothing; infinity if they never die away."""
    ends = [float((life.mortality.limit - life.age).max()) for life in cases.lives]
    last_ages = [end for end, life in zip(ends, cases.lives, strict=True) if life.mortality.last_age != "extend"]
    if last_ages:
        return min(last_ages) + 1  # a table that stops without closing still reaches a payment at its very end
    rate: Any = cases.interest
    if isinstance(rate, Interest):
        ends, rate = [*ends, rate.years[-1]], rate.rates[-1]
    ratios = (1 + cases.increase * (not simple)) / (1 + rate)
    for life in cases.lives:
        ratios = ratios * (1 - life.mortality.last_rate(life.age, life.year))
    ratio = max(float(ratios.max()), _NEGLIGIBLE)
    return max([*ends, cases.first.max()]) + 1 + math.log(_NEGLIGIBLE, ratio) if ratio < 1 else math.inf


def refuse_endless(years: float) -> None:
    if years > _LONGEST:
        raise PensionError(
            "The payments have no last age, and interest and mortality do not outweigh their increases, so their "
            "value does not settle. Give a term, a table that ends, or a lower increase."
        )


def _dated(life: Life) -> bool:
    return life.mortality.generational and life.year is not None


def _can_value(cases: Cases, last_payment: Floats) -> Bools:
    known = np.isfinite(cases.first + last_payment + cases.increase) & (cases.increase > -1)
    if not isinstance(cases.interest, Interest):
        known = known & (np.abs(cases.interest) < 1)
    elif cases.interest.flat_rate is None:
        known = known & (cases.first >= -SLACK)
    for life in cases.lives:
        known = known & life.mortality.covers(life.age, life.year, cases.first, cases.first + last_payment)
    return np.asarray(known)


def _lattice(streams: Cases, years: Floats, part: Floats, simple: bool) -> Lattice:
    begins = to_grain(streams.first)
    start_year = np.floor(begins)
    first_year = start_year.min(keepdims=True)
    last_year = np.minimum(years_that_matter(streams, simple), start_year + years + 1)
    if first_year < 0 and streams.lives and streams.lives[0].mortality.last_age == "close":
        # Past exits: older lives go further back. So start every row at one age, not at one date, to keep it short.
        life, ages = streams.lives[0], np.floor(streams.lives[0].age)
        first_year = (start_year + ages).min() - ages
        last_year = np.minimum(last_year, life.mortality.limit - life.age + 1)
    horizon = float((last_year - first_year).max())
    refuse_endless(horizon)
    entry = (start_year - first_year).astype(np.intp)
    count = max(math.ceil(horizon), int(entry.max()) + 1)
    aligned = streams.starting(begins - start_year + first_year)
    examples, row = distinct_rows(aligned.columns(), aligned.size)
    stops = entry + years < count
    whole_years = np.minimum(years, count - entry).astype(np.intp)
    return Lattice(
        streams, aligned.take(examples), count, row, entry, whole_years, part * stops, bool(stops.any()), simple
    )
