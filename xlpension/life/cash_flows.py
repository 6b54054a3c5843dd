"""Streams opened into their expected payments."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import Interest
from xlpension.life.lattice import Lattice, Stream, lay_out, shape_of, sum_from_end
from xlpension.life.mortality import SLACK
from xlpension.life.payment_rules import PaymentRule
from xlpension.life.payment_years import Cases, payment_years


class Payments(NamedTuple):
    """Expected payments in order of time. `amounts` and `present_values` have a row for each set of weights."""

    times: Floats
    years: Ints  # n for the year from n to n + 1, which includes a payment in arrears at n + 1
    amounts: Floats
    present_values: Floats


def stream_payments(stream: Stream, weights: Floats, interest: Interest, rule: PaymentRule) -> Payments:
    """The expected payments of the sum of weights x stream, for each set of weights along the first axis.

    A stream that cannot be valued is ignored where its weight is 0, and otherwise adds a payment of NaN.
    """
    rule, sets = rule.for_lives(len(stream.lives)), len(weights)
    shape = np.broadcast_shapes(shape_of(stream, interest), np.shape(weights)[1:])
    weights = np.array([np.broadcast_to(row, shape) for row in weights], dtype=float).reshape(sets, math.prod(shape))
    with np.errstate(all="ignore"):
        paid, unknown, lattice = lay_out(stream, interest, rule, shape, wanted=np.asarray(weights.any(axis=0)))
        batches = [] if lattice is None else list(_lattice_payments(lattice, weights[:, paid], rule))
    missing = np.where(weights[:, unknown].any(axis=1, keepdims=True), np.nan, 0.0)[:, : int(unknown.any())]
    batches.append(Payments(np.zeros(missing.shape[1]), np.zeros(missing.shape[1], np.intp), missing, missing))
    return _merged(batches)


def _lattice_payments(lattice: Lattice, weights: Floats, rule: PaymentRule) -> Iterator[Payments]:
    stopping = weights * lattice.survival_to_end() if lattice.stops else np.zeros_like(weights)
    yield from _payments(lattice.rows, _in_payment(lattice, weights, stopping), rule)
    if lattice.part.any():
        streams, parts, places = lattice.part_years()
        last_amounts = (stopping * lattice.amount_at_end())[:, streams]
        yield from _payments(parts, _totals(places, last_amounts, parts.size)[:, :, None], rule.exact)


def _in_payment(lattice: Lattice, weights: Floats, stopping: Floats) -> Floats:
    """The expected yearly amount in payment as each year of each row starts: [set, row, year]."""
    rows, count = lattice.rows, lattice.count
    entry = lattice.row * (count + 1) + lattice.entry

    def changes(added: Floats, removed: Floats) -> Floats:
        size = rows.size * (count + 1)
        net = _totals(entry, added, size) - _totals(entry + lattice.years, removed, size)
        return net.reshape(len(net), rows.size, count + 1)[..., :-1]

    survival = rows.yearly_survival(count)
    new_amounts = changes(weights, stopping * lattice.amount_at_end())
    if lattice.simple:
        increase = lattice.streams.increase
        increases = _run_forward(changes(weights * increase, stopping * increase), survival)
        new_amounts[..., 1:] += (increases * survival)[..., :-1]
    amounts = _run_forward(new_amounts, survival if lattice.simple else survival * (1 + rows.increase[:, None]))
    if not lattice.stops:
        return amounts
    counted = (weights != 0).astype(float)  # once every stream has stopped, what is left is rounding
    return np.where(np.cumsum(changes(counted, counted), axis=-1) > 0, amounts, 0.0)


def _run_forward(amounts: Floats, carried: Floats) -> Floats:
    """total[k + 1] = amounts[k + 1] + carried[k] x total[k]."""
    return sum_from_end(amounts[..., ::-1], np.roll(carried, 1, axis=-1)[..., ::-1])[..., ::-1]


def _payments(cases: Cases, in_payment: Floats, rule: PaymentRule) -> Iterator[Payments]:
    count = in_payment.shape[-1]
    for rows, chunk in cases.chunks(count, rule):
        years = payment_years(chunk, count, rule)
        amounts = in_payment[:, rows, :, None] * (years.alive * years.amounts)
        times = np.broadcast_to(years.starts + years.offsets, amounts.shape[1:])
        discount = np.broadcast_to(years.start_discount * years.further_discount, times.shape)
        # Neighbouring rows mostly share their dates, and adding them now saves sorting them later.
        fresh = np.flatnonzero(np.append(True, (times[1:, 0] != times[:-1, 0]).any(axis=1)))
        amounts, times, discount = np.add.reduceat(amounts, fresh, axis=1), times[fresh], discount[fresh]
        year = np.where(years.in_arrears, np.ceil(times - SLACK) - 1, np.floor(times + SLACK)).astype(np.intp)
        made = amounts.any(axis=0)
        yield Payments(times[made], year[made], amounts[:, made], amounts[:, made] * discount[made])


def _merged(batches: list[Payments]) -> Payments:
    times, years, amounts, values = (np.concatenate(arrays, axis=-1) for arrays in zip(*batches, strict=True))
    if not times.size:
        return Payments(times, years, amounts, values)
    examples, places = distinct_rows([np.round(times / SLACK), years], times.size)
    return Payments(
        times[examples],
        years[examples],
        _totals(places, amounts, examples.size),
        _totals(places, values, examples.size),
    )


def _totals(places: Ints, sets: Floats, size: int) -> Floats:
    return np.array([np.bincount(places, amounts, size) for amounts in sets], dtype=float)
