"""AVERAGE_PAY and ACCRUE, the two functions that run over a member's years."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from xlpension.cells import Floats, Ints, show
from xlpension.engine.career import Span, Times, pick
from xlpension.errors import Problem
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import Grid, apply
from xlpension.model.formula.nodes import Node

if TYPE_CHECKING:
    from xlpension.engine.scopes import MomentScope

Rows = Callable[..., np.ndarray]


def average_pay(scope: "MomentScope", node: Node) -> Grid:
    """Pay earned in the years before each moment, part years included, a year; over all service if that is shorter."""
    career, scale, moments = scope.career, scope.timeline.pay_scale, scope.pay_moments
    years = scope.shared(node.args[0])
    window = np.minimum(np.where(years > 0, years, np.nan), np.maximum(career.service + moments.time, 0))
    unknown, window = np.isnan(window), np.nan_to_num(window)
    begin = moments.time - window
    first_year = np.floor(begin + NEAR).astype(np.intp)
    brief = window <= NEAR  # no service yet: the rate of pay itself
    first_year = np.where(brief, moments.year, first_year)
    first, last = first_year - career.first_year, moments.year - career.first_year
    before, within = (
        np.where(part > NEAR, part * scale.spread(year, part), 0.0)
        for year, part in ((first_year, begin - first_year), (moments.year, moments.time - moments.year))
    )
    rate = scale.spread(moments.year, np.zeros((1, 1)))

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

    return scope.timeline.pay_years.value(node.args[1]).linear(average)


def accrue(scope: "MomentScope", node: Node) -> Grid:
    """An opening balance and yearly deposits, each credited at the end of the part worked, all growing to the exit."""
    career, span = scope.career, scope.moments.span
    assert span is not None
    opening = scope.timeline.now.value(node.args[0])
    if not span.is_past and not scope.view.built_from_entry:
        return _balance(scope, node, opening)
    today = Times(np.zeros_like(career.age), np.full((1, 1), -1), career.past)
    if not span.is_past:
        return _balance(scope, node, _balance(scope.read_at(today), node, Grid.of(0)))
    from_entry = _balance(scope, node, Grid.of(0))
    if scope.view.built_from_entry:
        return from_entry
    built = _balance(scope.read_at(today), node, Grid.of(0))
    return from_entry * apply(lambda census, built: np.where(built == 0, 1.0, census / built), opening, built)


def _balance(scope: "MomentScope", node: Node, opening: Grid) -> Grid:
    moments, span = scope.moments, scope.moments.span
    assert span is not None
    yearly, column = scope.timeline.yearly(span).viewed(scope.view), moments.year - span.years[0, 0]
    year_start = pick(span.start, column)
    part, until = moments.time - year_start, scope.view.credited_until
    amounts, rates = (scope.timeline.account_rate(yearly, node, argument) for argument in (1, 2))
    growth = (Grid.of(1) + rates).only(span.length > 0) + Grid((span.length == 0) * 1.0)
    step = apply(lambda growth, length: np.where(growth > 0, growth**length, np.nan), growth, Grid(span.length))
    grown = apply(_product_before, step)
    deposits = (amounts * Grid(span.length)).only((span.length > 0) & (span.years < until))
    earlier = (deposits / (grown * step)).linear(lambda values, rows: _sum_before(values))
    to_exit = _at(grown, column) * apply(np.power, _at(growth, column), Grid(part))
    balance = _at(earlier, column) * to_exit if until > 0 else Grid.of(0)
    depositing = (part > 0) & (moments.year < until)
    if depositing.any():
        amount = _at(amounts, column)
        if scope.career.basis.pay_increases == "continuous":
            worked = replace(moments, time=year_start, pay_over=(year_start, moments.time))
            amount = scope.timeline.account_rate(scope.read_at(worked), node, 1)
        balance += (amount * Grid(part)).only(depositing)
    return balance if opening.is_zero else opening * to_exit + balance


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


def explain(scope: "MomentScope", node: Node, member: int, moment: int) -> Problem:
    """The first thing that the function reads and that has no value."""
    timeline, career = scope.timeline, scope.career
    if node.op == "average_pay":
        last = scope.year_at(member, moment) - career.first_year
        suspects = [(scope, node.args[0], moment), (scope, scope.today["service"], moment)]
        if scope.at(node.args[0], member, moment) > 0:
            suspects += [(timeline.pay_years, node.args[1], column) for column in range(last, -1, -1)]
    else:
        spans: list[Span] = [span for span in (scope.moments.span, career.past) if span is not None]
        suspects = [(timeline.now, node.args[0], 0)] + [
            (timeline.yearly(span), arg, int(column))
            for span in spans
            for column in np.flatnonzero(span.length[scope.cohorts.cohort[member]])
            for arg in node.args[1:]
        ]
    for where, suspect, column in suspects:
        if np.isnan(where.at(suspect, member, column)):
            return where.explain(suspect, member, column)
    fix = "Average over more than 0 years." if node.op == "average_pay" else "Give growth above -100%."
    return Problem(f"{show(node.text)} has no value for {scope.whom(member, moment)}. {fix}", node.place, "formula")
