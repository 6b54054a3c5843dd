"""The arithmetic of AVERAGE_PAY and ACCRUE, the two functions that run over a member's years."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.career import Career, PayScale, Times, pick
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import Grid, apply

Rows = Callable[..., np.ndarray]


class PayHistory:
    """What AVERAGE_PAY averages, in each year of the careers, with its running total."""

    def __init__(self, career: Career, yearly_pay: Grid) -> None:
        self.grid = yearly_pay
        is_scaled = yearly_pay.own is None or yearly_pay.own.shape[1] == 1
        yearly = yearly_pay.shared if is_scaled else yearly_pay.by_member(career.cohorts.cohort)
        yearly = np.broadcast_to(yearly, (len(yearly), career.years.shape[1]))
        lacking = np.isnan(yearly)
        self.lacking = lacking if lacking.any() else None
        self.known = np.ascontiguousarray(yearly) if self.lacking is None else np.where(lacking, 0.0, yearly)
        self.earlier = _sum_before(self.known)


def average_pay(career: Career, scale: PayScale, when: Times, years: Floats, pay: PayHistory) -> Grid:
    """(Pay earned from t - n to t) / n at each time t, where n is `years`, or all service if that is shorter.

    `years` and the result have a column for each time.
    """
    window = np.minimum(np.where(years > 0, years, np.nan), np.maximum(career.service + when.time, 0))
    unknown, window = np.isnan(window), np.fmax(window, 0)
    begin = when.time - window
    first_year = np.floor(begin + NEAR).astype(np.intp)
    brief = window <= NEAR  # no service yet: the rate of pay itself
    first_year = np.where(brief, when.year, first_year)
    first, last = first_year - career.first_year, when.year - career.first_year
    before, within = (
        np.where(part > NEAR, part * scale.spread(year, part), 0.0)
        for year, part in ((first_year, begin - first_year), (when.year, when.time - when.year))
    )
    rate = scale.spread(when.year, np.zeros((1, 1)))
    divisor = np.where(unknown, np.nan, np.where(brief, 1.0, window))
    within = np.where(brief, rate, within)

    def average(_: Floats, rows: Rows) -> Floats:
        low, high = (_picker(pay.known.shape, column, rows) for column in (first, last))
        earned = high(pay.known) * rows(within) - low(pay.known) * rows(before * ~brief)
        earned += high(pay.earlier) - low(pay.earlier)
        earned /= rows(divisor)
        if pay.lacking is None:
            return np.asarray(earned)
        gaps = _sum_before(pay.lacking.astype(float))
        return np.where((high(gaps) > low(gaps)) | (high(pay.lacking) & rows(within != 0)), np.nan, earned)

    return pay.grid.linear(average)


def _picker(shape: tuple[int, ...], column: Ints, rows: Rows) -> Callable[[np.ndarray], np.ndarray]:
    """`pick` from several arrays of one shape, at columns that are given by cohort."""
    if len(column) == 1 or shape[0] == 1:
        return partial(pick, column=rows(column))
    cells = rows(np.minimum(np.maximum(column, 0), shape[1] - 1)) + np.arange(0, shape[0] * shape[1], shape[1])[:, None]
    return lambda by_year: by_year.take(cells)


class Growth:
    """What 1 in an account grows to. `rates` has a column for each year of `when.span`."""

    def __init__(self, when: Times, rates: Grid) -> None:
        span = when.span
        assert span is not None
        self.rates = rates
        self.column, self.part = when.year - span.years[0, 0], when.time - when.year_start
        force = apply(np.log1p, rates).only(span.length > 0)
        step = apply(lambda force: np.where(np.isinf(force), np.nan, force), force) * Grid(span.length)
        before = step.linear(lambda values, rows: _sum_before(values))
        self.to_year_end = apply(np.exp, before + step)  # from the span's start
        in_year = apply(
            lambda force, part: np.where(part > 0, force * part, 0.0), _at(force, self.column), Grid(self.part)
        )
        self.to_exit = apply(np.exp, _at(before, self.column) + in_year)


def balance(
    when: Times, opening: Grid, amounts: Grid, growth: Growth, last_amount: Callable[[], Grid] | None, until: float
) -> Grid:
    """An account at each time: B[k + 1] = B[k] x (1 + rate[k])^h + amount[k] x h, with h the part of year k worked.

    `amounts` has a column for each year of `when.span`. No deposit is made from the year `until` on.
    `last_amount` gives the yearly amount over the part-year before each time, if that is not the whole year's.
    """
    span, column, part, total = when.span, growth.column, growth.part, Grid.of(0)
    assert span is not None
    if until > 0:
        deposits = (amounts * Grid(span.length)).only((span.length > 0) & (span.years < until))
        earlier = (deposits / growth.to_year_end).linear(lambda values, rows: _sum_before(values))
        total = _at(earlier, column) * growth.to_exit
    depositing = (part > 0) & (when.year < until)
    if depositing.any():
        total += ((last_amount() if last_amount else _at(amounts, column)) * Grid(part)).only(depositing)
    return total if opening.is_zero else opening * growth.to_exit + total


def scaled_to(balances: Grid, actual: Grid, built: Grid) -> Grid:
    """balances x actual / built: an account built from entry, scaled to meet its actual balance on some date."""
    return balances * apply(lambda actual, built: np.where(built == 0, 1.0, actual / built), actual, built)


def _at(by_year: Grid, column: Ints) -> Grid:
    return by_year.linear(lambda values, rows: pick(values, rows(column)))


def _sum_before(values: Floats) -> Floats:
    sums = np.zeros(values.shape)
    np.cumsum(values[:, :-1], axis=1, out=sums[:, 1:])
    return sums
