"""Finding the few distinct cases among many, so that each is valued once."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension.cells import Floats, Ints


def distinct_rows(columns: Iterable[NDArray[Any]], size: int) -> tuple[Ints, Ints]:
    """The position of one example of each distinct row, in sorted order, and each row's place among the examples.

    A column has `size` values, none of them NaN, or one value for all rows.
    """
    short = 8 * size + 20_000  # so many numbers can be ticked off quicker than the rows can be sorted
    keys, span = None, 1
    for column in columns:
        if column.size == 1 or (low := column.min()) == (high := column.max()):
            continue
        steps, width = _steps(column, low, high, short)
        if keys is not None:
            if span * width > short:
                (keys, span), (steps, width) = _ranks(keys, span, short), _ranks(steps, width, short)
            steps = keys.astype(np.int64, copy=False) * width + steps  # a browser's intp has only 32 bits
        keys, span = steps, span * width
    if keys is None:
        return np.zeros(1, np.intp), np.zeros(size, np.intp)
    places, count = _ranks(keys, span, short)
    examples = np.empty(count, np.intp)
    examples[places] = np.arange(size)
    return examples, places


def sortable(values: Floats) -> Floats:
    """With NaN as a value of its own."""
    return np.fmax(values, -1e300)


def _steps(values: NDArray[Any], low: float, high: float, short: int) -> tuple[Ints, int]:
    """Whole numbers from 0 in the order of the values, and a bound on them. Wholes and halves need no sort."""
    if low > -(2**29) and high < min(2**29, float(low) + short / 2):
        if values.dtype.kind != "f":
            return values.astype(np.intp, copy=False) - int(low), int(high) - int(low) + 1
        halves = values * 2
        steps = halves.astype(np.intp)
        if (steps == halves).all():
            steps -= int(2 * low)
            return steps, int(2 * (high - low)) + 1
    found, inverse = np.unique(values, return_inverse=True)
    return inverse, found.size


def _ranks(keys: NDArray[Any], span: int, short: int) -> tuple[Ints, int]:
    """Each key's place among the distinct ones, and their number. The keys are whole, from 0 to below `span`."""
    if span > short:
        found, inverse = np.unique(keys, return_inverse=True)
        return inverse, found.size
    keys, present = keys.astype(np.intp, copy=False), np.zeros(span, np.bool_)
    present[keys] = True
    found, ranks = np.flatnonzero(present), np.empty(span, np.intp)
    ranks[found] = np.arange(found.size)
    return ranks.take(keys), found.size
