"""A user's range with ages down its first column."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Cell, ErrorValue, Floats, as_rows, is_blank, show
from xlpension.errors import PensionError, Place, Problem
from xlpension.life.choices import as_number
from xlpension.life.sample_ages import BETWEEN_FIX, interpolated

OLDEST_AGE = 150


class RateLimits(NamedTuple):
    """What the numbers beside the ages may be."""

    noun: str
    allows: Callable[[float], bool]
    fix: str


PROBABILITIES = RateLimits(
    "rate", lambda rate: 0 <= rate <= 1, "Give a probability from 0 to 1; divide rates per thousand by 1,000."
)


class AgeRows(NamedTuple):
    first_age: int
    values: Floats  # a row an age
    header: list[Cell] | None  # without its first cell


def read_age_rows(source: str, spec: Any, limits: RateLimits, between: str | None = None) -> AgeRows:
    """Every whole age in turn, under an optional header. Empty rows and columns round the table are ignored.

    With `between`, the ages may be samples, and those that are left out or have no rate are filled in.
    """
    if hasattr(spec, "items") and not hasattr(spec, "columns"):
        spec = list(spec.items())  # a dict or a Series, by age
    rows = [(number, row) for number, row in enumerate(as_rows(spec), 1) if not all(map(is_blank, row))]
    width = max((column for _, row in rows for column, cell in enumerate(row, 1) if not is_blank(cell)), default=0)
    header = rows.pop(0)[1][1:width] if rows and _is_header(rows[0][1]) else None
    if between:
        rows = [(number, row) for number, row in rows if not all(map(is_blank, row[1:]))]
    if not rows or width < 2:
        raise PensionError(
            f"Give a range with ages in its first column and each {limits.noun} beside its age.", Place(source)
        )
    ages = _ages(source, [(number, row[0]) for number, row in rows], limits, may_skip=bool(between))
    values = [[as_number(cell) for cell in row[1:width]] for _, row in rows]
    problems = [
        Problem(
            f"The {limits.noun} at age {age} is {show(row[column])}. {limits.fix}", Place(source, number, column + 1)
        )
        for age, (number, row), found in zip(ages, rows, values, strict=True)
        for column, value in enumerate(found, 1)
        if value is None or not limits.allows(value)
    ]
    if problems:
        raise PensionError(problems[:5])
    columns = np.array(values, dtype=float)
    if between:
        every_age = np.arange(ages[0], ages[-1] + 1.0)
        columns = np.column_stack(
            [interpolated(np.array(ages, float), rates, every_age, between) for rates in columns.T]
        )
    return AgeRows(ages[0], columns, header)


def _is_header(row: list[Cell]) -> bool:
    """No age in the first cell and no rate beside it: labels or calendar years."""
    numbers = [number for number in map(as_number, row[1:]) if number is not None]
    unlabelled = isinstance(row[0], ErrorValue) or as_number(row[0]) is not None
    return not unlabelled and all(number > 1000 for number in numbers)


def _ages(source: str, cells: list[tuple[int, Cell]], limits: RateLimits, may_skip: bool) -> list[int]:
    ages: list[int] = []
    for number, cell in cells:
        age, place = as_number(cell), Place(source, number, 1)
        if age is None or not age.is_integer() or not 0 <= age <= OLDEST_AGE:
            raise PensionError(f"The age is {show(cell)}. Give a whole age from 0 to {OLDEST_AGE}.", place)
        if ages and age != ages[-1] + 1 and not (may_skip and age > ages[-1]):
            hint = f" {BETWEEN_FIX}" * (age > ages[-1] and limits is PROBABILITIES)
            raise PensionError(
                f"Age {age:g} follows age {ages[-1]}. Give every age once, in rising order.{hint}", place
            )
        ages.append(int(age))
    return ages
