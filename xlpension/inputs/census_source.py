"""A census as it arrived: sheets of cells, with nothing yet made of them."""

import datetime as dt
import functools
import hashlib
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlpension.cells import Cell, Ints, as_cell, from_serial, is_blank, is_range, show, without_empty_end
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.date_text import FIRST_SERIAL, LAST_SERIAL, DateParts, parse_date
from xlpension.inputs.frames import header_cell, is_headerless, named_columns, with_index
from xlpension.inputs.raw_column import RawColumn, blank_column, column_of, column_of_cells, stacked
from xlpension.inputs.spellings import status_of_title

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 100_000_000

_SHEET_MARK = "Sheet: "  # alone in a row of a range, it starts what was a sheet of a file
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})\.[0-9]+")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


@dataclass(frozen=True, eq=False)
class CensusSheet:
    """Columns of equal length."""

    name: str
    columns: Sequence[RawColumn]
    row_numbers: Ints  # where the user sees each row, from 1. A run of empty rows may be held as one
    header: Sequence[Cell] | None = None  # a DataFrame's, which is not among its cells

    @classmethod
    def of(cls, name: str, columns: Sequence[RawColumn], header: Sequence[Cell] | None = None) -> "CensusSheet":
        """With its rows numbered in turn."""
        return cls(name, columns, np.arange(len(columns[0]) if columns else 0) + 1 + (header is not None), header)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[Cell]:
        return [None if column.is_blank else column.cell(index) for column in self.columns]

    def row_number(self, index: int) -> int:
        """Index -1 is a DataFrame's header."""
        return 1 if index < 0 else int(self.row_numbers[index])

    def with_header_row(self) -> "CensusSheet":
        """With a DataFrame's header among its cells."""
        if self.header is None:
            return self
        return CensusSheet.of(
            self.name,
            [stacked([column_of_cells([top]), rest]) for top, rest in zip(self.header, self.columns, strict=True)],
        )

    def take(self, rows: Ints | slice) -> "CensusSheet":
        numbers = self.row_numbers[rows]
        blank = blank_column(len(numbers))
        return CensusSheet(
            self.name, [blank if column.is_blank else column.take(rows) for column in self.columns], numbers
        )


@dataclass(frozen=True, eq=False)
class CensusSource:
    """The sheets of a file. A CSV file has one, with no name."""

    sheets: tuple[CensusSheet, ...]
    problems: tuple[Problem, ...] = ()  # warnings about the file itself

    @property
    def _is_marked(self) -> bool:
        """Whether the sheets' names matter, and so are written in `rows()`."""
        return len(self.sheets) > 1 or any(status_of_title(sheet.name) for sheet in self.sheets)

    @property
    def height(self) -> int:
        """How many rows `rows()` gives."""
        return sum(len(sheet) + self._is_marked for sheet in self.sheets)

    @property
    def width(self) -> int:
        return max((len(sheet.columns) for sheet in self.sheets), default=0)

    @functools.cached_property
    def digest(self) -> str:
        """The same for the same content."""
        digest = hashlib.sha256(repr(self.problems).encode())
        for sheet in self.sheets:
            digest.update(repr((sheet.name, len(sheet))).encode() + sheet.row_numbers.tobytes())
            for position, column in enumerate(sheet.columns):
                if not column.is_blank:
                    digest.update(column.numbers.tobytes() + column.codes.tobytes())
                    digest.update(repr((position, list(column.texts))).encode())
        return digest.hexdigest()

    def rows(self) -> list[list[Any]]:
        """One range that is read as the file is: cells, and `datetime.date` for dates. Write its text as text."""
        rows: list[list[Any]] = []
        for sheet in self.sheets:
            if self._is_marked:
                rows.append([_SHEET_MARK + sheet.name, *[None] * (self.width - 1)])
            cells = np.full((len(sheet), self.width), None, dtype=object)
            for position, column in enumerate(sheet.columns):
                cells[:, position] = np.array(_typed(column.texts), dtype=object)[column.codes]
                numbers = column.numbers[column.is_number].tolist()
                cells[column.is_number, position] = list(map(_as_date, numbers)) if column.is_dated else numbers
            rows += cells.tolist()
        return rows


def _as_date(serial: float) -> dt.date | float:
    return from_serial(serial) if FIRST_SERIAL <= serial <= LAST_SERIAL and serial.is_integer() else serial


def _typed(texts: Sequence[str]) -> list[Any]:
    """Texts as numbers and dates wherever that cannot change how they are read: 007 and a doubtful 1.234 stay text."""
    decimals = [text for text in texts if _DECIMAL.fullmatch(text)]
    others = [text for text in texts if not (_WHOLE.fullmatch(text) or _DECIMAL.fullmatch(text))]
    decimals_are_safe = (
        not any(re.search(r"\d[.,]\d", text) for text in others)
        and not all(map(_MAYBE_THOUSANDS.fullmatch, decimals))
        and len(set(map(float, decimals))) == len(decimals)
    )
    dates = {text: parse_date(text) for text in others if text[:1].isdigit()}
    dates_are_safe = all(_ISO_DATE.fullmatch(text) for text in dates)

    def typed(text: str) -> Any:
        if _WHOLE.fullmatch(text) or (decimals_are_safe and _DECIMAL.fullmatch(text)):
            return float(text)
        parts = dates.get(text) if dates_are_safe else None
        if isinstance(parts, DateParts) and FIRST_SERIAL <= parts.serial() <= LAST_SERIAL:
            return _as_date(parts.serial())
        return text or None

    return list(map(typed, texts))


def check_size(rows: int, columns: int, what: str) -> None:
    for size, most, unit in ((rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns")):
        if size > most:
            raise PensionError(
                f"{what} has more than {most:,} {unit}, the most that can be read. Split it.", kind="size"
            )
    if rows * columns > MOST_CELLS:
        raise PensionError(
            f"{what} spans {rows:,} rows by {columns:,} columns, and at most {MOST_CELLS:,} cells can be read. "
            "Delete stray cells and unused columns, or split it.",
            kind="size",
        )


def sheet_of_rows(name: str, rows: Sequence[Sequence[Any]]) -> CensusSheet:
    width = max(map(len, rows), default=0)
    check_size(len(rows), width, f"Sheet {name}" if name else "The census")
    if any(len(row) != width for row in rows):
        rows = [[*row, *itertools.repeat(None, width - len(row))] for row in rows]
    return CensusSheet.of(name, [column_of_cells([row[position] for row in rows]) for position in range(width)])


def with_gaps_closed(used: Iterable[int]) -> list[int]:
    """The rows in use, from 1, and one empty row for each run of empty ones: a title is not part of a header."""
    rows = set(used)
    return sorted(rows | {row - 1 for row in rows} - {0})


def with_real_numbering(sheet: CensusSheet, row_numbers: Sequence[int], column_numbers: Sequence[int]) -> CensusSheet:
    """A sheet that was read with its gaps closed, with each row and column known by its real number again."""
    held = {
        number: column for number, column in zip(column_numbers, sheet.columns, strict=False) if not column.is_blank
    }
    blank = blank_column(len(sheet))
    columns = [held.get(number, blank) for number in range(1, max(held, default=1) + 1)]
    return CensusSheet(sheet.name, columns, np.array(row_numbers[: len(sheet)], dtype=np.intp))


def sheet_of_cells(name: str, cells: Mapping[int, Mapping[int, Any]]) -> CensusSheet:
    """From the filled cells, by row and then column from 1. The cost does not depend on how far apart they lie."""
    rows = with_gaps_closed(row for row, values in cells.items() if not all(map(is_blank, values.values())))
    columns = sorted({column for values in cells.values() for column in values})
    check_size(len(rows), len(columns), f"Sheet {name}" if name else "The census")
    closed = [list(map(cells.get(row, {}).get, columns)) for row in rows]
    return with_real_numbering(sheet_of_rows(name, closed), rows, columns)


def source_of_cells(cells: Mapping[int, Mapping[int, Any]]) -> CensusSource:
    """A range's filled cells, read as its rows would be."""
    return CensusSource(tuple(_split_at_marks(sheet_of_cells("", cells))))


def sheets_of(source: Any) -> list[CensusSheet]:
    """From a file's content, rows of cells, a DataFrame, a dict of columns or of sheets, or a list of records."""
    if isinstance(source, CensusSource):
        return list(source.sheets)
    if hasattr(source, "columns"):
        return [_sheet_of_columns(list(with_index(source).items()))]
    if isinstance(source, Mapping) and source and all(hasattr(frame, "columns") for frame in source.values()):
        return [replace(sheets_of(frame)[0], name=str(name)) for name, frame in source.items()]
    if isinstance(source, list | tuple) and source and all(hasattr(frame, "columns") for frame in source):
        return sheets_of({f"list {number}": frame for number, frame in enumerate(source, 1)})
    if (columns := named_columns(source)) is not None:
        return [_sheet_of_columns(list(columns.items()))]
    if not is_range(source) or not all(type(row) is list or _is_row(row) for row in source):
        found = "a single row or column" if is_range(source) else show(as_cell(source))
        message = f"The census is {found}. Give a range with a header row, then a row for each member."
        raise PensionError(message, Place("Census"), "layout")
    return _split_at_marks(sheet_of_rows("", without_empty_end(source)))


def _is_row(value: Any) -> bool:
    return is_range(value) and not isinstance(value, Mapping) and not hasattr(value, "columns")


def _sheet_of_columns(named: list[tuple[Any, Any]]) -> CensusSheet:
    sizes = {len(values) for _, values in named if is_range(values)}
    if len(sizes) > 1:
        lengths = ", ".join(f"{name} has {len(values):,}" for name, values in named if is_range(values))
        raise PensionError(f"The columns differ in length: {lengths}.", Place("Census"), "layout")
    size = sizes.pop() if sizes else 1
    check_size(size, len(named), "The census")
    columns = [column_of(values if is_range(values) else [values] * size) for _, values in named]
    names = [name for name, _ in named]
    return CensusSheet.of("", columns, None if is_headerless(names) else list(map(header_cell, names)))


def _split_at_marks(sheet: CensusSheet) -> list[CensusSheet]:
    if not sheet.columns or _SHEET_MARK not in sheet.columns[0].joined:
        return [sheet]
    is_mark = sheet.columns[0].where(lambda text: text.startswith(_SHEET_MARK))
    for column in sheet.columns[1:]:
        if not column.is_blank:
            is_mark &= ~column.filled
    marks = np.flatnonzero(is_mark).tolist()
    return [
        replace(
            sheet.take(slice(mark + 1, end)),
            name=str(sheet.columns[0].cell(mark)).removeprefix(_SHEET_MARK) if mark >= 0 else "",
        )
        for mark, end in itertools.pairwise([-1, *marks, len(sheet)])
        if end > mark + 1
    ]
