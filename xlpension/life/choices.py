"""Reading one setting: a word from a list, or a number within limits."""

import math
from collections.abc import Sequence
from typing import Any

from xlpension.cells import Cell, as_cell, as_rows, canonical, is_range, show
from xlpension.errors import PensionError, suggest

MOST_MONEY = 1e18
FIRST_YEAR, LAST_YEAR = 1900, 2200
CALENDAR_YEAR_FIX = f"Give a calendar year, such as 2025, from {FIRST_YEAR} to {LAST_YEAR}."


def single_cell(name: str, value: Any) -> Cell:
    if not is_range(value):
        return as_cell(value)
    rows = as_rows(value)
    if len(rows) != 1 or len(rows[0]) != 1:
        raise PensionError(f"{name} is a range. Give one value.")
    return rows[0][0]


def read_word(name: str, value: Any, words: Sequence[str]) -> str:
    cell = single_cell(name, value)
    if isinstance(cell, str) and canonical(cell) in words:
        return canonical(cell)
    hint = suggest(cell, words) if isinstance(cell, str) else ""
    raise PensionError(f"{name} is {show(cell)}. Give one of {', '.join(words)}.{hint}")


def as_number(cell: Cell) -> float | None:
    """The finite number in a cell, which may be text such as "5%"; None if there is none."""
    if isinstance(cell, str):
        text = cell.strip()
        try:
            cell = float(text[:-1] + "e-2" if text.endswith("%") else text)
        except ValueError:
            return None
    return cell if isinstance(cell, float) and math.isfinite(cell) else None


def read_number(name: str, value: Any, low: float, high: float, fix: str, *, whole: bool = False) -> float:
    cell = single_cell(name, value)
    number = as_number(cell)
    if number is None or not low <= number <= high or (whole and not number.is_integer()):
        raise PensionError(f"{name} is {show(cell)}. {fix}{_limit_passed(number, low, high, fix)}")
    return number


def _limit_passed(number: float | None, low: float, high: float, fix: str) -> str:
    """The limit that a number has gone past, unless the fix gives it already."""
    for word, limit, is_past in (("most", high, (number or 0) > high), ("least", low, (number or 0) < low <= -1)):
        if is_past and f"{limit:g}" not in fix.replace(",", ""):
            return f" The {word} is {limit:,.15g}."
    return ""


def read_year(name: str, value: Any) -> int:
    return int(read_number(name, value, FIRST_YEAR, LAST_YEAR, CALENDAR_YEAR_FIX, whole=True))
