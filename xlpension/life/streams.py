"""The value of streams of payments that depend on lives."""

import functools
from dataclasses import dataclass, field

import numpy as np

from xlpension.cells import Floats
from xlpension.life.cash_flows import Payments as Payments
from xlpension.life.cash_flows import stream_payments as stream_payments
from xlpension.life.interest import Interest
from xlpension.life.lattice import Lattice, lay_out, shape_of, sum_from_end
from xlpension.life.lattice import Stream as Stream
from xlpension.life.payment_rules import APPROXIMATIONS as APPROXIMATIONS
from xlpension.life.payment_rules import TIMINGS as TIMINGS
from xlpension.life.payment_rules import PaymentRule as PaymentRule
from xlpension.life.payment_years import Cases, year_values
from xlpension.life.payment_years import Life as Life

_MOST_CACHED_YEARS = 8_000  # in one lattice: 256 kB


def stream_values(stream: Stream, interest: Interest | Floats, rule: PaymentRule) -> tuple[Floats, Floats]:
    """Each stream's value today, and the same with each payment weighted by its time.

    `interest` may be an array of flat rates. The values are NaN where an input is, or an age is outside its table.
    """
    rule, shape = rule.for_lives(len(stream.lives)), shape_of(stream, interest)
    with np.errstate(all="ignore"):
        paid, unknown, lattice = lay_out(stream, interest, rule, shape)
        values = np.zeros((2, paid.size))
        values[:, unknown] = np.nan
        if lattice is not None:
            values[0, paid], values[1, paid] = _lattice_values(lattice, rule)
    return values[0].reshape(shape), values[1].reshape(shape)


def _lattice_values(lattice: Lattice, rule: PaymentRule) -> Floats:
    request = _Request(_content(lattice.rows), lattice.count, rule, lattice.simple, lattice.rows)
    small = lattice.rows.size * lattice.count <= _MOST_CACHED_YEARS
    tails = _cached_tails(request) if small else _tails(request)
    increase, entry = lattice.streams.increase, lattice.row * (lattice.count + 1) + lattice.entry
    found = tails.take(entry, axis=1)
    values = found[:2] + increase * found[2:] if lattice.simple else found
    if not lattice.stops:
        return values
    found = tails.take(entry + lattice.years, axis=1)
    unpaid = found[:2]
    if lattice.part.any():
        streams, parts, places = lattice.part_years()
        unpaid[:, streams] -= _part_year_values(parts, rule.exact)[:, places]
    unpaid = unpaid * lattice.amount_at_end() + (increase * found[2:] if lattice.simple else 0)
    return np.asarray(values - lattice.survival_to_end() * unpaid)


@dataclass(frozen=True)
class _Request:
    content: tuple[object, ...]
    count: int
    rule: PaymentRule
    simple: bool
    rows: Cases = field(compare=False)


def _content(rows: Cases) -> tuple[object, ...]:
    interest = rows.interest if isinstance(rows.interest, Interest) else None
    return interest, *(life.mortality for life in rows.lives), *(column.tobytes() for column in rows.columns())


def _tails(request: _Request) -> Floats:
    """For each row and year, flattened: the value of all payments from then on, and its timed value.

    With simple increases, the same two again for payments of 0, 1, 2, ... a year.
    """
    count = request.count
    tails = np.zeros((4 if request.simple else 2, request.rows.size, count + 1))
    for rows, chunk in request.rows.chunks(count, request.rule):
        values, survival = year_values(chunk, count, request.rule)
        values = np.broadcast_to(values, (2, chunk.size, count))
        carried = survival if request.simple else survival * (1 + chunk.increase[:, None])
        tails[:2, rows, :-1] = sum_from_end(values, carried)
        if request.simple:
            tails[2:, rows, :-1] = sum_from_end(survival * tails[:2, rows, 1:], survival)
    return tails.reshape(len(tails), -1)


_cached_tails = functools.lru_cache(maxsize=64)(_tails)


def _part_year_values(parts: Cases, rule: PaymentRule) -> Floats:
    values = np.empty((2, parts.size))
    for rows, chunk in parts.chunks(1, rule):
        values[:, rows] = year_values(chunk, 1, rule)[0][:, :, 0]
    return values
