"""Formulas that no longer read what they did, since a range has grown or a census file has moved its columns."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from xlpension.books.addresses import Area
from xlpension.books.diagnosis import at, listed
from xlpension.books.evaluator.calculation import Calculation
from xlpension.errors import Problem

_NUMBERED_COLUMN = re.compile(r"(?:VLOOKUP|INDEX)\((?:(?:[^,()]|\([^()]*\))*,){2} ?[1-9]\d*[,)]", re.IGNORECASE)


def outgrown_ranges(calculation: Calculation, grown: Mapping[Area, Area]) -> Iterator[Problem]:
    """Formulas that give a range by its address, and so did not follow its name when more rows were written."""
    for old, new in grown.items():
        for entry in calculation.entries.values() if new.bottom > old.bottom or new.right > old.right else ():
            given = [piece.area for call in entry.calls for piece in call.arguments if piece.area == old]
            lists = [area for area in entry.reads if area.overlaps(old) and area.top < area.bottom == old.bottom]
            if given or (lists and new.bottom > old.bottom):
                message = f"It reads {(given or lists)[0]}, but the rows now fill {new}. Refer to them by name."
                yield replace(
                    at(entry.formula.area.corner, message, "outgrown"), severity="error" if given else "warning"
                )


def moved_columns(calculation: Calculation, moved: Mapping[Area, str]) -> Iterator[Problem]:
    """Formulas that take a column of the census by its position, when a census file has put another one there."""
    readers: dict[tuple[str, bool], list[Area]] = {}
    for formula, entry in calculation.entries.items() if moved else ():
        given = [piece.area for call in entry.calls for piece in call.arguments if piece.area and piece.area.width > 1]
        for column, change in moved.items():
            reads = [area for area in entry.reads if area.overlaps(column) and area not in given]
            is_certain = any(area.width == 1 for area in reads)
            follows_heading = "[" in formula.text  # a table's column
            if reads and not follows_heading and (is_certain or _NUMBERED_COLUMN.search(formula.text)):
                readers.setdefault((change if is_certain else "", is_certain), []).append(formula.area.corner)
    for (change, is_certain), cells in readers.items():
        cause = f"It reads {change}" if is_certain else "It may rely on the old order of the census's columns"
        message = f"{cause}. Put the file's columns in the workbook's order, or find each by its heading."
        yield replace(at(listed(cells), message, "moved column"), severity="error" if is_certain else "warning")
