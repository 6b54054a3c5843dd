"""Excel's own functions and comparisons, on arrays. NaN is an error, and passes through."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from xlpension.cells import EPOCH, Floats

ANY = 255
# Ages and service are sums of times, which can miss a whole number by a rounding error.
NEAR = 1e-9
_EPOCH = np.datetime64(EPOCH, "D")
_LAST_SERIAL = 2_958_465  # 31 December 9999


class Builtin(NamedTuple):
    least: int
    most: int
    function: Callable[..., Floats]


def _finite(values: Floats) -> Floats:
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else np.asarray(values)


def _comparison(test: Callable[[Floats], np.ndarray]) -> Builtin:
    def compare(left: Floats, right: Floats) -> Floats:
        difference = left - right
        result, unknown = test(difference).astype(float), np.isnan(difference)
        return np.where(unknown, np.nan, result) if unknown.any() else result

    return Builtin(2, 2, compare)


def _settled_by(truth: bool) -> Builtin:
    """OR and AND: one TRUE, or one FALSE, settles it, whatever errors stand beside it."""

    def combined(*values: Floats) -> Floats:
        settled = reduce(np.logical_or, (np.abs(value) > 0 if truth else value == 0 for value in values))
        result = np.asarray(settled == truth, dtype=float)
        if any(np.isnan(value).any() for value in values):
            return np.where(~settled & reduce(np.logical_or, map(np.isnan, values)), np.nan, result)
        return result

    return Builtin(1, ANY, combined)


def _not(value: Floats) -> Floats:
    return 1 - np.sign(np.abs(value))


def _rounding(whole: Callable[[Floats], Floats]) -> Builtin:
    def rounded(value: Floats, digits: Floats | float = 0.0) -> Floats:
        scale = 10.0 ** np.trunc(digits)
        return _finite(np.sign(value) * whole(np.abs(value) * scale) / scale)

    return Builtin(1, 2, rounded)


def _floor(value: Floats) -> Floats:
    return np.floor(value + NEAR)


def _ceiling(value: Floats) -> Floats:
    return np.ceil(value - NEAR)


def _to_multiple(value: Floats, step: Floats) -> Floats:
    nearest = np.where(step == 0, 0 * value, _floor(value / step + 0.5) * step)
    return np.where(value * step < 0, np.nan, nearest)


def _log(value: Floats, base: Floats | float = 10.0) -> Floats:
    return _finite(np.log10(value) / _finite(np.log10(np.asarray(base))))


def _power(base: Floats, exponent: Floats) -> Floats:
    return _finite(base**exponent) + 0 * (base + exponent)


def _date(year: Floats, month: Floats, day: Floats) -> Floats:
    months = (np.trunc(year) - 1970) * 12 + np.trunc(month) - 1
    valid = (year >= 1900) & (np.abs(months) < 96_000)
    first = np.where(valid, months, 0).astype(np.int64).astype("datetime64[M]").astype("datetime64[D]")
    return np.where(valid, (first - _EPOCH).astype(float) + np.trunc(day) - 1, np.nan)


def _date_part(part: Callable[[np.ndarray], np.ndarray]) -> Builtin:
    def read(serial: Floats) -> Floats:
        valid = (serial >= 0) & (serial <= _LAST_SERIAL)
        return np.where(valid, part(_EPOCH + np.where(valid, serial, 0).astype(np.int64)), np.nan)

    return Builtin(1, 1, read)


BUILTINS = {
    "=": _comparison(lambda difference: np.abs(difference) <= NEAR),
    "<>": _comparison(lambda difference: np.abs(difference) > NEAR),
    "<": _comparison(lambda difference: difference < -NEAR),
    "<=": _comparison(lambda difference: difference <= NEAR),
    ">": _comparison(lambda difference: difference > NEAR),
    ">=": _comparison(lambda difference: difference >= -NEAR),
    "^": Builtin(2, 2, _power),
    "and": _settled_by(False),
    "or": _settled_by(True),
    "xor": Builtin(1, ANY, lambda *values: reduce(np.add, (1 - _not(value) for value in values)) % 2),
    "not": Builtin(1, 1, _not),
    "min": Builtin(1, ANY, lambda *values: reduce(np.minimum, values)),
    "max": Builtin(1, ANY, lambda *values: reduce(np.maximum, values)),
    "sum": Builtin(1, ANY, lambda *values: reduce(np.add, values)),
    "product": Builtin(1, ANY, lambda *values: _finite(reduce(np.multiply, values))),
    "average": Builtin(1, ANY, lambda *values: reduce(np.add, values) / len(values)),
    "median": Builtin(1, ANY, lambda *values: np.median(np.broadcast_arrays(*values), axis=0)),
    "abs": Builtin(1, 1, np.abs),
    "sign": Builtin(1, 1, np.sign),
    "int": Builtin(1, 1, _floor),
    "round": _rounding(lambda value: _floor(value + 0.5)),
    "roundup": _rounding(_ceiling),
    "rounddown": _rounding(_floor),
    "trunc": _rounding(_floor),
    "floor": Builtin(2, 2, lambda value, step: _finite(_floor(value / step) * step)),
    "ceiling": Builtin(2, 2, lambda value, step: _finite(_ceiling(value / step) * step)),
    "mround": Builtin(2, 2, _to_multiple),
    "quotient": Builtin(2, 2, lambda value, divisor: _rounding(_floor).function(value / divisor)),
    "mod": Builtin(2, 2, lambda value, divisor: _finite(value - divisor * _floor(value / divisor))),
    "exp": Builtin(1, 1, lambda value: _finite(np.exp(value))),
    "ln": Builtin(1, 1, lambda value: _finite(np.log(value))),
    "log": Builtin(1, 2, _log),
    "log10": Builtin(1, 1, _log),
    "sqrt": Builtin(1, 1, np.sqrt),
    "power": Builtin(2, 2, _power),
    "date": Builtin(3, 3, _date),
    "year": _date_part(lambda day: day.astype("datetime64[Y]").astype(float) + 1970),
    "month": _date_part(lambda day: day.astype("datetime64[M]").astype(np.int64) % 12 + 1),
    "day": _date_part(lambda day: (day - day.astype("datetime64[M]")).astype(float) + 1),
}
