"""Annuity factors on one life or two."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlpension.cells import Floats
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import CURVES as CURVES
from xlpension.life.interest import Interest
from xlpension.life.lattice import to_grain
from xlpension.life.mortality import FRACTIONALS as FRACTIONALS
from xlpension.life.mortality import LAST_AGES as LAST_AGES
from xlpension.life.mortality import TABLE_OPTIONS as TABLE_OPTIONS
from xlpension.life.mortality import Mortality
from xlpension.life.streams import APPROXIMATIONS as APPROXIMATIONS
from xlpension.life.streams import TIMINGS as TIMINGS
from xlpension.life.streams import Life, PaymentRule, Stream, stream_values

YEARLY = PaymentRule()
_CASES_AT_ONCE = 10_000  # bounds the memory that a million different ages take
_USUAL_RATE = 0.5  # beyond it, discounting over a lifetime and back could overflow


def annuity_factor(
    mortality: Mortality,
    age: Any,
    interest: Any,
    *,
    year: Any = None,
    rule: PaymentRule = YEARLY,
    defer: Any = 0,
    deferral: Mortality | None = None,
    term: Any = None,
    certain: Any = 0,
    increase: Any = 0,
) -> Floats:
    """The value of 1 a year for life, or NaN where an age is outside its table. The arrays broadcast.

    `interest` is an `Interest` or flat rates. `deferral` is the mortality until payments start, `defer` years from now;
    `term`, `certain` and `increase` count from then.
    """
    return joint_life_factor(
        [Life(mortality, age, year)],
        [deferral],
        interest,
        rule=rule,
        defer=defer,
        term=term,
        certain=certain,
        increase=increase,
    )


def joint_life_factor(
    lives: list[Life],
    deferrals: list[Mortality | None],
    interest: Any,
    *,
    rule: PaymentRule = YEARLY,
    defer: Any = 0,
    term: Any = None,
    certain: Any = 0,
    increase: Any = 0,
) -> Floats:
    """The value of 1 a year while all of some independent lives are alive, with `annuity_factor`'s options."""
    curve = interest if isinstance(interest, Interest) else None

    def value(rates: Floats, defer: Floats, term: Floats, certain: Floats, increase: Floats, *dates: Floats) -> Floats:
        cases = tuple(
            Life(life.mortality, age, None if life.year is None else year)
            for life, age, year in zip(lives, dates[::2], dates[1::2], strict=True)
        )
        to_commencement = np.ones(1)
        for life, deferral in zip(cases, deferrals, strict=True):
            if defer.any():
                to_commencement = to_commencement * (deferral or life.mortality).survival(life.age, life.year, 0, defer)
        in_payment = _in_payment(Stream(cases, defer, defer + term, increase), certain, curve or rates, rule)
        return np.where(defer < 0, np.nan, np.where(to_commencement == 0, 0.0, to_commencement * in_payment))

    dates = [array for life in lives for array in (life.age, 0 if life.year is None else life.year)]
    return once_for_each(
        value, 0 if curve else interest, defer, math.inf if term is None else term, certain, increase, *dates
    )


def once_for_each(value: Callable[..., Floats], *arrays: Any) -> Floats:
    """`value` over broadcast arrays, worked out once for each distinct case. A case with a NaN in it gives NaN.

    `value` is given flat arrays, each with a value for every case or one for all.
    """
    given = [np.asarray(array, dtype=float) for array in arrays]
    shape = np.broadcast(*given).shape
    columns = [array.ravel() if array.size == 1 else np.broadcast_to(array, shape).ravel() for array in given]
    if not any(np.isnan(column).any() for column in columns):
        return _once_for_each(value, columns, math.prod(shape)).reshape(shape)
    known = ~np.isnan(np.broadcast_arrays(*columns)).any(axis=0)
    results = np.full(known.size, np.nan)
    columns = [column if column.size == 1 else column[known] for column in columns]
    results[known] = _once_for_each(value, columns, int(np.count_nonzero(known)))
    return results.reshape(shape)


def _once_for_each(value: Callable[..., Floats], columns: list[Floats], size: int) -> Floats:
    if not size:
        return np.empty(0)
    examples, places = distinct_rows(columns, size)
    found = np.empty(examples.size)
    for begin in range(0, examples.size, _CASES_AT_ONCE):
        some = slice(begin, begin + _CASES_AT_ONCE)
        found[some] = value(*(column if column.size == 1 else column[examples[some]] for column in columns))
    return found.take(places)


def _in_payment(stream: Stream, certain: Floats, interest: Interest | Floats, rule: PaymentRule) -> Floats:
    """The stream's value, with its first years paid whether or not the lives are alive."""
    value = while_alive(stream, interest, rule)
    if not certain.any():
        return value
    end = np.minimum(stream.start + certain, stream.end)
    if_alive = stream_values(Stream(stream.lives, stream.start, end, stream.increase), interest, rule)[0]
    regardless = stream_values(Stream((), stream.start, end, stream.increase), interest, rule)[0]
    return np.where(certain < 0, np.nan, value - if_alive + regardless)


def while_alive(stream: Stream, interest: Interest | Floats, rule: PaymentRule) -> Floats:
    """The stream's value. At one flat rate, the value at age x + k is (1 + i)^k times that at x, deferred k years.

    So lives with one year of birth, or on a static table, are moved back to one age, and one pass values them all.
    """
    ages = stream.lives[0].age if stream.lives else np.zeros(1)
    rate = interest.flat_rate if isinstance(interest, Interest) else interest[0] if interest.size == 1 else None
    if ages.size > 1 and rate is not None and abs(rate) <= _USUAL_RATE and np.isposinf(stream.end).all():
        later = np.floor(ages) - np.floor(ages.min())
        if later.max() <= OLDEST_AGE:
            lives = tuple(
                Life(table, to_grain(age - later), None if year is None else year - later)
                for table, age, year in stream.lives
            )
            moved = Stream(lives, stream.start + later, increase=stream.increase, simple=stream.simple)
            return np.asarray(stream_values(moved, interest, rule)[0] * (1 + rate) ** later)
    return stream_values(stream, interest, rule)[0]
