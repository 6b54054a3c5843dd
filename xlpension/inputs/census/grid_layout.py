"""Finding the grids of a sheet: tables with ages down, and with service, sex or status across.

A grid may also be turned on its side, with service down and ages across.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.band_text import band_of, has_bands
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.census.headers import header_text
from xlpension.inputs.census_source import CensusSheet
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.raw_column import column_of_cells
from xlpension.inputs.spellings import sex_in, statuses_in
from xlpension.inputs.tables.keys import Band, parse_band
from xlpension.inputs.text import is_dash, is_missing
from xlpension.model.census import MOST_YEARS

_ROWS_SEARCHED = 500  # at each end of a sheet
_MOST_TITLES, _MOST_HEADER_ROWS = 4, 3
_REACH = 4  # the rows under a header, and the columns before it, in which a grid's first band is looked for
_AGE_BY_SERVICE = re.compile(r"^(?=.*\bages?\b)(?=.*\b(?:service|svc)\b).*[/\\]", re.IGNORECASE | re.MULTILINE)
_MARGIN = about.TOTAL | {"all", "grand", "combined", "both"}
_MEASURES = about.NUMBER | about.PEOPLE | about.PAY | about.BENEFIT | about.AVERAGE | {"amount"}
_OF_A_MARGIN = _MARGIN | _MEASURES | about.AGE | about.SERVICE | about.FILLER


@dataclass
class AgeServiceGrid:
    """Rows and columns are indexes into the sheet."""

    sheet: CensusSheet
    titles: list[str]  # the corner, then the lines above it, the nearest first
    top: int  # the row of the farthest title
    header: int
    key: int  # the column of the bands that run down
    labels: dict[int, list[str]]  # over each further column, from the top down
    rows: list[int]  # under the header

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


def is_nothing(text: str) -> bool:
    """What a report prints in a cell that is empty, or whose figure is withheld."""
    return is_missing(text) or is_dash(text.replace(" ", "")) or set(text) == {"*"}


def find_grids(sheet: CensusSheet) -> list[AgeServiceGrid]:
    """Their sheet has a DataFrame's header among its cells."""
    filled = [column for column in sheet.columns if not column.is_blank]
    filled += [column_of_cells(sheet.header)] if sheet.header else []
    is_likely = any(map(has_bands, filled)) or any(
        _AGE_BY_SERVICE.search(column.joined) for column in filled if len(column.texts) < _ROWS_SEARCHED
    )
    return list(_Finder(sheet.with_header_row()).grids()) if is_likely else []


def without_grids(grids: list[AgeServiceGrid]) -> CensusSheet:
    """The rest of their sheet, which may hold a list of members."""
    sheet = grids[0].sheet
    columns = list(sheet.columns)
    for grid in grids:
        taken = np.zeros(len(sheet), dtype=bool)
        taken[grid.top : grid.rows[-1] + 1] = True
        for position in grid.columns:
            columns[position] = columns[position].blanked(taken)
    return CensusSheet(sheet.name, columns, sheet.row_numbers)


class _Finder:
    def __init__(self, sheet: CensusSheet) -> None:
        self.sheet, self.width = sheet, len(sheet.columns)
        self._texts: dict[int, list[str]] = {}
        self._taken: set[tuple[int, int]] = set()

    def texts(self, row: int) -> list[str]:
        if row not in self._texts:
            cells = self.sheet.row(row) if 0 <= row < len(self.sheet) else [None] * self.width
            self._texts[row] = list(map(header_text, cells))
        return self._texts[row]

    def grids(self) -> Iterator[AgeServiceGrid]:
        size = len(self.sheet)
        for row in sorted({*range(min(size, _ROWS_SEARCHED)), *range(max(size - _ROWS_SEARCHED, 0), size)}):
            firsts = [*_runs_of_bands(self.texts(row)), *_groups_across(self.texts(row))]
            keys = {key for first in firsts if (key := self._key_before(row, first)) is not None}
            for key, end in itertools.pairwise([*sorted(keys), self.width]):
                if (row, key) not in self._taken and (grid := self._grid(row, key, end)):
                    self._taken |= set(itertools.product(range(grid.top, grid.rows[-1] + 1), grid.columns))
                    yield grid

    def _key_before(self, header: int, first: int) -> int | None:
        """The column of bands left of the labels. One of totals, or of labels such as No., may lie between."""
        before = [
            key for key in range(first - 1, max(first - _REACH, -1), -1) if not parse_band(self.texts(header)[key])
        ]
        for is_key in (band_of, parse_band):
            for key in before:
                below = [text for row in range(header + 1, header + 2 + _REACH) if (text := self.texts(row)[key])]
                if any(map(is_key, below[:_MOST_HEADER_ROWS])):
                    return key
        return None

    def _grid(self, header: int, key: int, end: int) -> AgeServiceGrid | None:
        def is_of_header(row: int) -> bool:
            cells = self.texts(row)[key:end]
            return any(cells) and not any(parse_band(cell) or is_figure(cell) for cell in cells)

        first = header + 1 + len(list(itertools.takewhile(is_of_header, range(header + 1, header + _MOST_HEADER_ROWS))))
        labels = self._labels(range(header, first), range(key + 1, end))
        rows = list(self._body(first, key, key + 1 + len(labels)))
        if not rows or not labels:
            return None
        span = slice(key, key + 1 + len(labels))
        title_rows = self._title_rows(header, span)
        corner = " ".join(filter(None, (self.texts(row)[key] for row in range(header, first))))
        lines = [" ".join(filter(None, self.texts(row)[span])) for row in title_rows]
        return AgeServiceGrid(self.sheet, [corner, *lines], min(title_rows, default=header), header, key, labels, rows)

    def _labels(self, header: range, columns: range) -> dict[int, list[str]]:
        """Up to the first empty column. A label spans the blank cells after it that have a label of their own below."""
        labels: dict[int, list[str]] = {}
        spanning = [""] * len(header)
        for column in columns:
            own = [self.texts(row)[column] for row in header]
            if not any(self.texts(row)[column] for row in range(header.start, header.stop + _REACH)) and labels:
                break
            start = next((at for at, text in enumerate(own) if text), None)
            spanning = own if start is None else spanning[:start] + own[start:]
            # A last column's label may begin in the row above: Totals, over No. and Payroll.
            above = self.texts(header.start - 1)[column]
            is_begun_above = (is_margin(above) or is_measure(above)) and not _split_band(own[0])[0] and len(labels) > 1
            labels[column] = [above] * is_begun_above + [
                part for text in spanning for part in _split_band(text) if part
            ]
        return labels

    def _body(self, first: int, key: int, end: int) -> Iterator[int]:
        """Down to the last row of totals, or to a title, another header or a gap that no band follows."""
        has_total = is_gap = False
        for row in range(first, len(self.sheet)):
            label, *cells = self.texts(row)[key:end]
            if not (label or any(cells)):
                is_gap = True
                continue
            if parse_band(label):
                belongs = not has_total
            else:
                has_figures = any(is_figure(cell) or (cell and is_nothing(cell)) for cell in cells)
                is_header = any(map(band_of, cells)) or _AGE_BY_SERVICE.search(label)
                follows_on = not label or is_margin(label) or (not is_gap and (is_measure(label) or not has_total))
                belongs = has_figures and not is_header and follows_on
            if not belongs:
                return
            has_total, is_gap = has_total or (is_margin(label) and not is_measure(label)), False
            yield row

    def _title_rows(self, header: int, span: slice) -> list[int]:
        """The nearest first."""
        rows: list[int] = []
        for row in range(header - 1, max(header - 3 * _MOST_TITLES, 0) - 1, -1):
            texts = list(filter(None, self.texts(row)[span]))
            is_other = (row, span.start) in self._taken or len(texts) > 3 or any(map(is_figure, texts))
            if is_other or len(rows) == _MOST_TITLES:
                break
            rows += [row] * bool(texts)
        return rows


def _split_band(text: str) -> tuple[str, str]:
    """A label's band, and the rest. pandas joins the two rows of a header into one: 5-9 Avg. Comp."""
    if parse_band(text):
        return text, ""
    words = text.split() if is_measure(text) else []
    for size in range(len(words) - 1, 0, -1):
        if band_of(band := " ".join(words[:size])):
            return band, " ".join(words[size:])
    return "", text


def _runs_of_bands(texts: list[str]) -> Iterator[int]:
    """The column in which each run of consecutive bands begins."""
    cells = [(at, parse_band(_split_band(text)[0])) for at, text in enumerate(texts) if text]
    for _, run in itertools.groupby(cells, lambda cell: cell[1] is None):
        found = [(at, band) for at, band in run if band]
        bands = [band for band, _ in itertools.groupby(band for _, band in found)]
        if len(bands) > 1 and all(itertools.starmap(_follows, itertools.pairwise(bands))):
            true_bands = sum(band.end is not None for band in bands)
            is_labelled = any(map(_AGE_BY_SERVICE.search, texts[: found[0][0]]))
            if true_bands > 1 or (true_bands and bands[0].start <= 1) or is_labelled:
                yield found[0][0]


def _follows(before: Band, after: Band) -> bool:
    """With no gap between them. Single numbers need only rise."""
    return before.start < after.start <= MOST_YEARS and (before.end is None or abs(after.start - before.end) <= 1)


def _groups_across(texts: list[str]) -> list[int]:
    """The column of the first of several labels of sex or status, in a row of labels alone."""
    if any(is_figure(text) or band_of(text) for text in texts):
        return []
    groups = {at: (sex_in(text), *statuses_in(text)) for at, text in enumerate(texts) if text}
    groups = {at: group for at, group in groups.items() if any(group)}
    return [min(groups)] if len(set(groups.values())) > 1 else []
