"""Finding the grids of a sheet: tables with ages down, and with service, sex or status across.

A grid may also be turned on its side, with service down and ages across.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.bands import band_of, has_bands
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.census.headers import header_text
from xlpension.inputs.census_source import Sheet
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.raw_column import column_of_cells
from xlpension.inputs.tables.keys import Band, parse_band
from xlpension.inputs.text import is_dash, is_missing
from xlpension.inputs.vocabulary import SEX_CODES, statuses_in

_ROWS_SEARCHED = 500  # at each end of a sheet
_MOST_TITLES = 4
_OLDEST = 130
_AGE_BY_SERVICE = re.compile(r"^(?=.*\bages?\b)(?=.*\b(?:service|svc)\b).*[/\\]", re.IGNORECASE | re.MULTILINE)
_MARGIN = about.TOTAL | {"all", "grand", "combined", "both"}
_OF_A_MARGIN = (
    _MARGIN
    | about.AGE
    | about.SERVICE
    | about.FILLER
    | about.NUMBER
    | about.PEOPLE
    | about.PAY
    | about.BENEFIT
    | about.AVERAGE
)
_MEASURES = about.NUMBER | about.PEOPLE | about.PAY | about.BENEFIT | about.AVERAGE | {"amount"}


@dataclass
class Grid:
    """Rows and columns are indexes into the sheet."""

    sheet: Sheet
    titles: list[str]  # the corner first, then the lines above it, then the sheet's name
    header: int
    key: int  # the column of the bands that run down
    labels: dict[int, tuple[str, str]]  # over each further column: a label that may span several, and its own
    rows: list[int]  # under the header
    top: int  # the first title's row

    @property
    def columns(self) -> range:
        return range(self.key, max(self.labels) + 1)

    def text(self, row: int, column: int) -> str:
        return header_text(self.sheet.columns[column].cell(row))


def is_margin(text: str) -> bool:
    """Total or All ages, over a column or beside a row that adds up the others."""
    words = {*header_words(text)}
    return bool(words & _MARGIN) and words <= _OF_A_MARGIN


def is_measure(text: str) -> bool:
    """A label such as No. or Average pay, which says what the figures beside or under it are."""
    words = {*header_words(text)}
    return bool(words & _MEASURES) and not (words & about.AVERAGE and words & (about.AGE | about.SERVICE))


def is_figure(text: str) -> bool:
    return parse_number(text) is not None and not is_dash(text)


def sex_in(text: str) -> str:
    found = {SEX_CODES[word] for word in header_words(text) if len(word) > 2 and SEX_CODES.get(word)}
    return found.pop() if len(found) == 1 else text.upper() if text.upper() in ("M", "F") else ""


def find_grids(sheet: Sheet) -> list[Grid]:
    """Each has the sheet with any header of a DataFrame among its cells."""
    filled = [column for column in sheet.columns if not column.is_blank]
    filled += [column_of_cells(sheet.header)] if sheet.header else []
    is_likely = any(map(has_bands, filled)) or any(
        _AGE_BY_SERVICE.search(column.joined) for column in filled if len(column.texts) < _ROWS_SEARCHED
    )
    return list(_Finder(sheet.with_header_row()).grids()) if is_likely else []


def without_grids(grids: list[Grid]) -> Sheet:
    """The rest of their sheet, which may hold a list of members."""
    sheet = grids[0].sheet
    columns = list(sheet.columns)
    for grid in grids:
        taken = np.zeros(len(sheet), dtype=bool)
        taken[grid.top : grid.rows[-1] + 1] = True
        for position in grid.columns:
            columns[position] = columns[position].blanked(taken)
    return Sheet(sheet.name, columns, sheet.row_numbers)


class _Finder:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.width = len(sheet.columns)
        self._texts: dict[int, list[str]] = {}
        self._taken: set[tuple[int, int]] = set()

    def texts(self, row: int) -> list[str]:
        if row not in self._texts:
            self._texts[row] = list(
                map(header_text, self.sheet.row(row) if 0 <= row < len(self.sheet) else [None] * self.width)
            )
        return self._texts[row]

    def grids(self) -> Iterator[Grid]:
        size = len(self.sheet)
        for row in sorted({*range(min(size, _ROWS_SEARCHED)), *range(max(size - _ROWS_SEARCHED, 0), size)}):
            keys = sorted(
                {key for first in self._first_labels(row) if (key := self._key_before(row, first)) is not None}
            )
            for key, end in itertools.pairwise([*keys, self.width]):
                if (row, key) not in self._taken and (grid := self._grid(row, key, end)):
                    self._taken |= set(itertools.product(range(grid.top, grid.rows[-1] + 1), grid.columns))
                    yield grid

    def _first_labels(self, row: int) -> Iterator[int]:
        """Where a run of bands begins in the row, or where its labels of sex or status do."""
        texts = self.texts(row)
        cells = [(at, parse_band(text)) for at, text in enumerate(texts) if text]
        for has_band, run in itertools.groupby(cells, lambda cell: cell[1] is not None):
            found = [(at, band) for at, band in run if band] if has_band else []
            bands = [band for _, band in found]
            if len(bands) > 1 and all(itertools.starmap(_follows, itertools.pairwise(bands))):
                true_bands = sum(band.end is not None for band in bands)
                is_labelled = any(map(_AGE_BY_SERVICE.search, texts[: found[0][0]]))
                if true_bands > 1 or (true_bands and bands[0].start <= 1) or is_labelled:
                    yield found[0][0]
        groups = {
            at: (sex_in(text), *statuses_in(text)) for at, text in enumerate(texts) if text and not parse_band(text)
        }
        groups = {at: group for at, group in groups.items() if any(group)}
        if len(set(groups.values())) > 1 and not any(map(is_figure, texts)) and not any(map(band_of, texts)):
            yield min(groups)

    def _key_before(self, header: int, first: int) -> int | None:
        """The column of bands to the left of the labels. One of labels such as No. and Average may lie between."""
        for key in range(first - 1, max(first - 3, -1), -1):
            below = [text for row in range(header + 1, header + 5) if (text := self.texts(row)[key])]
            if not parse_band(self.texts(header)[key]) and any(map(parse_band, below[:2])):
                return key
        return None

    def _grid(self, header: int, key: int, end: int) -> Grid | None:
        top, under = self.texts(header), self.texts(header + 1)
        has_two_rows = (
            any(under[key:end]) and not any(map(parse_band, under[key:end])) and not any(map(is_figure, under[key:end]))
        )
        under = under if has_two_rows else [""] * self.width
        first = header + 1 + has_two_rows
        labels: dict[int, tuple[str, str]] = {}
        spanning = ""
        for column in range(key + 1, end):
            above = self.texts(header - 1)[column]
            own = top[column] or (above if is_margin(above) or is_measure(above) else "") * (not under[column])
            if (
                not (own or under[column])
                and labels
                and not any(self.texts(row)[column] for row in range(first, first + 4))
            ):
                break
            if own and is_measure(own) and not is_margin(own) and above and column > key + 2 and not parse_band(above):
                own = f"{above} {own}" if above not in own else own
            spanning = own or (spanning if under[column] else "")
            labels[column] = spanning, under[column]
        rows = list(self._body(first, key, range(key + 1, max(labels, default=key) + 1)))
        if not rows:
            return None
        title_rows = self._title_rows(header, range(key, max(labels) + 1))
        lines = [" ".join(filter(None, self.texts(row)[key : max(labels) + 1])) for row in title_rows]
        titles = [f"{top[key]} {under[key]}".strip(), *lines, self.sheet.name]
        return Grid(self.sheet, titles, header, key, labels, rows, min(title_rows, default=header))

    def _body(self, first: int, key: int, columns: range) -> Iterator[int]:
        """Down to the last row of totals, or to a title, another header or a gap that no band follows."""
        has_total = is_gap = False
        for row in range(first, len(self.sheet)):
            label, cells = self.texts(row)[key], self.texts(row)[columns.start : columns.stop]
            if not (label or any(cells)):
                is_gap = True
                continue
            is_band = parse_band(label) is not None
            has_figures = any(is_figure(cell) or is_dash(cell) or (cell and is_missing(cell)) for cell in cells)
            is_header = not is_band and (any(map(band_of, cells)) or _AGE_BY_SERVICE.search(label))
            follows_on = not label or is_margin(label) or (is_measure(label) and not is_gap)
            if (
                is_header
                or not (is_band or has_figures)
                or ((has_total or is_gap) and not follows_on and (has_total or not is_band))
            ):
                return
            has_total, is_gap = has_total or (is_margin(label) and not is_measure(label)), False
            yield row

    def _title_rows(self, header: int, columns: range) -> list[int]:
        """The nearest first."""
        rows: list[int] = []
        for row in range(header - 1, max(header - 3 * _MOST_TITLES, 0) - 1, -1):
            texts = [text for text in self.texts(row)[columns.start : columns.stop] if text]
            if (
                (row, columns.start) in self._taken
                or len(texts) > 3
                or any(map(is_figure, texts))
                or len(rows) == _MOST_TITLES
            ):
                break
            rows += [row] * bool(texts)
        return rows


def _follows(before: Band, after: Band) -> bool:
    """With no gap between them. Single numbers need only rise."""
    if not before.start < after.start <= _OLDEST:
        return False
    return before.end is None or abs(after.start - before.end) <= 1
