"""The Basis range, and a call's options, read into settings."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlpension.cells import Cell, ErrorValue, Rows, as_cell, as_rows, canonical, is_blank, is_range, show, to_serial
from xlpension.errors import PensionError, Place, Problem, suggest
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
BASIS_COLUMN = "basis_column"
_Entry = tuple[Any, Any, Place]  # a name, its value, and where that is
_VALUE_HEADERS = ("value", "values", "base")
_SHAPE = "Give two columns: names, then values."
_DATE_FORMULA = re.compile(r"(?i)=?\s*date\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)")
_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d %B %Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%b %d, %Y")
_SERIALS = (to_serial(dt.date(1910, 1, 1)), to_serial(dt.date(2200, 1, 1)))


@dataclass(frozen=True)
class BasisColumns:
    """The entries in force in each of a Basis's columns of values, by its header. The first column is the base."""

    entries: Mapping[str, list[_Entry]]

    def settings(self, column: Any = None) -> dict[str, Source]:
        """Those of the column that the option basis_column names, or of the base."""
        return _settings(self.entries[self.header(column)])

    def header(self, column: Any) -> str:
        base, *others = self.entries
        listed = ", ".join(self.entries)
        if column is None:
            if others and base not in _VALUE_HEADERS:  # such as male and female, of which one would value everyone
                raise PensionError(
                    f"This has the columns {listed}, and one is valued at a time. Head the first of them value, or "
                    f"choose one with the option {BASIS_COLUMN}.",
                    Place("Basis"),
                )
            return base
        wanted = _header_name(as_cell(column))
        if wanted not in self.entries and wanted != "value":
            hint = suggest(wanted, self.entries) or f" Its columns are {listed}. Is the range wide enough?"
            raise PensionError(
                f"{BASIS_COLUMN} is {show(as_cell(column))}, but this has no column so headed.{hint}", Place("Basis")
            )
        return wanted if wanted in self.entries else base

    def formulas(self) -> list[tuple[str, Source]]:
        """Of every column."""
        entries = (entry for column in self.entries.values() for entry in column)
        return [
            (canonical(str(name)), Source(value, place)) for name, value, place in entries if isinstance(value, str)
        ]

    def notes(self, column: Any) -> list[Problem]:
        chosen = self.header(column)
        others = ", ".join(header for header in self.entries if header != chosen)
        message = f"The column {chosen} is valued. The option {BASIS_COLUMN} chooses another: {others}."
        return [Problem(message, Place("Basis"), "other columns", "note")] if others else []


def read_basis_columns(source: Any) -> BasisColumns:
    """From cells, a DataFrame or a dict."""
    if hasattr(source, "items") and not hasattr(source, "columns"):
        return BasisColumns(
            {"value": [(name, value, Place("Basis", label=str(name))) for name, value in source.items()]}
        )
    if not is_range(source):
        raise PensionError(f"This is {show(source)}. {_SHAPE}", Place("Basis"))
    rows = as_rows(source)
    return _columns(rows[1:] if hasattr(source, "columns") and rows[0][0] == 0 else rows)


def read_basis(source: Any, column: Any = None) -> dict[str, Source]:
    """A second Basis, such as a forecast's experience. It takes the call's `column` if it has several."""
    columns = read_basis_columns(source)
    return columns.settings(column if len(columns.entries) > 1 else None)


def read_overrides(options: Mapping[str, Any]) -> dict[str, Source]:
    return _settings([(name, value, Place(OPTION, label=name)) for name, value in options.items()])


def value_columns(header: Sequence[Cell]) -> list[int]:
    """The positions of the columns of values, from a Basis's first row."""
    if not is_header(header):
        return [1]
    further = enumerate(header[2:], 2)
    return [1, *(n for n, cell in further if not is_blank(cell) and _header_name(cell) not in NOTE_HEADERS)]


def is_header(row: Sequence[Cell]) -> bool:
    """Two cells alone, such as key and 5, are a name and its value."""
    is_wide = len(row) > 2 and not is_blank(row[2])
    return len(row) > 1 and canonical(str(row[0])) in BASIS_HEADERS and (isinstance(row[1], str) or is_wide)


def _header_name(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else canonical(str(cell))


def _columns(rows: Rows) -> BasisColumns:
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_blank, row))]
    if filled and len(rows[0]) < 2:
        raise PensionError(f"This has one column. {_SHAPE}", Place("Basis"))
    top, header = filled.pop(0) if filled and is_header(filled[0][1]) else (0, ["name", "value"])
    positions: dict[str, int] = {}
    for column in value_columns(header):
        if positions.setdefault(_header_name(header[column]) or "value", column) != column:
            message = f"Two columns are headed {show(header[column])}. Give each a name of its own."
            raise PensionError(message, Place("Basis", top, column + 1))
    entries: dict[str, list[_Entry]] = {name: [] for name in positions}
    for number, row in filled:
        for column, cell in enumerate(row[2:], 2):
            if not is_blank(cell) and (column >= len(header) or is_blank(header[column])):
                message = f"{show(cell)} is beside the value. {_SHAPE} Head a further column note, or name its variant."
                raise PensionError(message, Place("Basis", number, column + 1))
        name, has_value = row[0], any(not is_blank(row[column]) for column in positions.values())
        label = "" if is_blank(name) else canonical(str(name))
        for variant, own in positions.items():
            column = 1 if is_blank(row[own]) else own
            # A name that only other columns give is not in force. One that none gives is an error.
            if not is_blank(row[column]) or (label and not has_value):
                entries[variant].append((name, row[column], Place("Basis", number, column + 1, label)))
    return BasisColumns(entries)


def _settings(entries: list[_Entry]) -> dict[str, Source]:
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
