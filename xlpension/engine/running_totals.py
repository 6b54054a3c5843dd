"""The arithmetic of AVERAGE_PAY and ACCRUE, the two functions that run over a member's years."""

from collections.abc import Callable

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.career import Career, PayScale, Times, pick
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import Grid, apply

Rows = Callable[..., np.ndarray]


def average_pay(career: Career, scale: PayScale, when: Times, years: Floats, yearly_pay: Grid) -> Grid:
    """(Pay earned from t - n to t) / n at each time t, where n is `years`, or all service if that is shorter.

    `yearly_pay` has a column for each of `career.years`. `years` and the result have one for each time.
    """
    window = np.minimum(np.where(years > 0, years, np.nan), np.maximum(career.service + when.time, 0))
    unknown, window = np.isnan(window), np.nan_to_num(window)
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

    def average(yearly: Floats, rows: Rows) -> Floats:
        yearly = np.broadcast_to(yearly, (len(yearly), career.years.shape[1]))
        lacking = np.isnan(yearly)
        known = np.where(lacking, 0.0, yearly) if lacking.any() else np.ascontiguousarray(yearly)
        earlier, low, high = _sum_before(known), rows(first), rows(last)
        current = pick(known, high)
        earned = pick(earlier, high) + current * rows(within) - pick(earlier, low) - pick(known, low) * rows(before)
        result = earned / rows(np.where(unknown, np.nan, np.where(brief, 1.0, window)))
        if brief.any():
            result = np.where(rows(brief & ~unknown), current * rows(rate), result)
        if lacking.any():
            gaps = _sum_before(lacking.astype(float))
            used = rows(brief | (within != 0))
            result = np.where((pick(gaps, high) > pick(gaps, low)) | (pick(lacking, high) & used), np.nan, result)
        return np.asarray(result)

    return yearly_pay.linear(average)


def balance(
    when: Times, opening: Grid, amounts: Grid, rates: Grid, last_amount: Callable[[], Grid] | None, until: float
) -> Grid:
    """An account at each time: B[k + 1] = B[k] x (1 + rate[k])^h + amount[k] x h, with h the part of year k worked.

    `amounts` and `rates` have a column for each year of `when.span`. No deposit is made from the year `until` on.
    `last_amount` gives the yearly amount over the part-year before each time, if that is not the whole year's.
    """
    span = when.span
    assert span is not None
    column = when.year - span.years[0, 0]
    part = when.time - when.year_start
    growth = (Grid.of(1) + rates).only(span.length > 0) + Grid((span.length == 0) * 1.0)
    step = apply(lambda growth, length: np.where(growth > 0, growth**length, np.nan), growth, Grid(span.length))
    grown = apply(_product_before, step)
    deposits = (amounts * Grid(span.length)).only((span.length > 0) & (span.years < until))
    earlier = (deposits / (grown * step)).linear(lambda values, rows: _sum_before(values))
    to_exit = _at(grown, column) * apply(np.power, _at(growth, column), Grid(part))
    total = _at(earlier, column) * to_exit if until > 0 else Grid.of(0)
    depositing = (part > 0) & (when.year < until)
    if depositing.any():
        total += ((last_amount() if last_amount else _at(amounts, column)) * Grid(part)).only(depositing)
    return total if opening.is_zero else opening * to_exit + total


def scaled_to(balances: Grid, actual: Grid, built: Grid) -> Grid:
    """balances x actual / built: an account built from entry, scaled to meet its actual balance on some date."""
    return balances * apply(lambda actual, built: np.where(built == 0, 1.0, actual / built), actual, built)


def _at(by_year: Grid, column: Ints) -> Grid:
    return by_year.linear(lambda values, rows: pick(values, rows(column)))


def _sum_before(values: Floats) -> Floats:
    sums = np.zeros(values.shape)
    np.cumsum(values[:, :-1], axis=1, out=sums[:, 1:])
    return sums


def _product_before(values: Floats) -> Floats:
    products = np.ones(values.shape)
    np.cumprod(values[:, :-1], axis=1, out=products[:, 1:])
    return products
