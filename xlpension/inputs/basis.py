"""The Basis range, and a call's options, read into settings."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from xlpension.cells import Cell, ErrorValue, Rows, as_cell, as_rows, canonical, is_blank, is_range, show, to_serial
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.plan import NOTE_HEADERS
from xlpension.inputs.rate_ranges import improvement_rows, mortality_rows
from xlpension.model.case import OPTION
from xlpension.model.formula.nodes import Source
from xlpension.model.settings import TABLE_NAMES

BASIS_HEADERS = (
    "name",
    "names",
    "setting",
    "settings",
    "assumption",
    "assumptions",
    "basis",
    "item",
    "parameter",
    "key",
)
_SHAPE = "Give two columns: names, then values."
_DATE_FORMULA = re.compile(r"(?i)=?\s*date\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)")
_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d %B %Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%b %d, %Y")
_SERIALS = (to_serial(dt.date(1910, 1, 1)), to_serial(dt.date(2200, 1, 1)))


def read_basis(source: Any) -> dict[str, Source]:
    """From two columns of cells, a DataFrame or a dict."""
    if hasattr(source, "items") and not hasattr(source, "columns"):
        entries = [(name, value, Place("Basis", label=str(name))) for name, value in source.items()]
    elif is_range(source):
        rows = as_rows(source)
        entries = list(_entries(rows[1:] if hasattr(source, "columns") and rows[0][0] == 0 else rows))
    else:
        raise PensionError(f"This is {show(source)}. {_SHAPE}", Place("Basis"))
    return _settings(entries)


def read_overrides(options: Mapping[str, Any]) -> dict[str, Source]:
    return _settings([(name, value, Place(OPTION, label=name)) for name, value in options.items()])


def _entries(rows: Rows) -> Iterator[tuple[Cell, Cell, Place]]:
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_blank, row))]
    if filled and len(rows[0]) < 2:
        raise PensionError(f"This has one column. {_SHAPE}", Place("Basis"))
    notes: list[int] = []
    if filled and canonical(str(filled[0][1][0])) in BASIS_HEADERS and isinstance(filled[0][1][1], str):
        notes = [column for column, cell in enumerate(filled.pop(0)[1]) if canonical(str(cell)) in NOTE_HEADERS]
    for number, (name, value, *rest) in filled:
        for column, cell in enumerate(rest, 2):
            if not is_blank(cell) and column not in notes:
                message = f"{show(cell)} is beside the value. {_SHAPE} A further column must be headed note."
                raise PensionError(message, Place("Basis", number, column + 1))
        if not (is_blank(name) and is_blank(value)):
            yield name, value, Place("Basis", number, 2, "" if is_blank(name) else canonical(str(name)))


def _settings(entries: list[tuple[Any, Any, Place]]) -> dict[str, Source]:
    settings: dict[str, Source] = {}
    problems: list[Problem] = []
    for written, value, place in entries:
        try:
            if not isinstance(written, str) or is_blank(written):
                raise PensionError(f"The name beside this value is {show(written)}. Give a name.", place)
            name = canonical(written)
            if name in settings:
                raise PensionError(f"{name} is also set at {settings[name].place}. Keep one.", place)
            settings[name] = Source(_value(name, value, place), place)
        except PensionError as error:
            problems += error.problems
    if problems:
        raise PensionError(problems)
    return settings


def _value(name: str, value: Any, place: Place) -> Cell | Rows:
    if is_range(value):
        clean: Callable[[Any, str], Any] = improvement_rows if name == "improvement" else mortality_rows
        return as_rows(clean(value, name) if name in TABLE_NAMES else value)
    cell = as_cell(value)
    if is_blank(cell) or isinstance(cell, ErrorValue):
        raise PensionError(f"{name} is {show(cell)}. Give it a value, or take it out.", place)
    return _date(cell, place) if name == "valuation_date" else cell


def _date(cell: Cell, place: Place) -> float:
    if isinstance(cell, float) and _SERIALS[0] <= cell <= _SERIALS[1]:
        return float(int(cell))
    text = str(cell).strip()
    if parts := _DATE_FORMULA.fullmatch(text):
        text = "-".join(parts.groups())
    for layout in _DATE_FORMATS:
        try:
            return _date(to_serial(dt.datetime.strptime(text, layout)), place)
        except ValueError:
            continue
    raise PensionError(f"valuation_date is {show(cell)}. Give a date cell, or text such as 2026-01-01.", place)
