"""A sheet as plain data: cells at their places, and the things that formulas can refer to by name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum

from xlsxwriter.utility import quote_sheetname

from xlpension.books.addresses import Area
from xlpension.templates.kit.formats import Style
from xlpension.templates.kit.parts import ReportPart
from xlpension.templates.kit.result_shapes import Shape

Value = float | str | bool | date | None


class TemplateError(Exception):
    """A mistake in a template's code, as opposed to one in a user's inputs."""


def area_at(sheet: str, top: int, left: int, bottom: int, right: int) -> Area:
    """From a page's rows and columns, which count from 0, as XlsxWriter's do. An Area counts from 1."""
    return Area(sheet, top + 1, left + 1, bottom + 1, right + 1)


def cell_at(sheet: str, row: int, column: int) -> Area:
    return area_at(sheet, row, column, row, column)


def on_page(area: Area) -> tuple[int, int, int, int]:
    """An area's top, left, bottom and right as a page counts them."""
    return area.top - 1, area.left - 1, area.bottom - 1, area.right - 1


def address(area: Area, seen_from: str = "", *, fixed: bool = True) -> str:
    cells = area.a1("$" * fixed)
    return cells if seen_from == area.sheet else f"{quote_sheetname(area.sheet)}!{cells}"


@dataclass(frozen=True)
class Line:
    """A labelled row. `columns` maps each value column's key to its place; a lone value has the key ""."""

    sheet: str
    row: int
    columns: dict[str, int]
    name: str | None = None
    heading_row: int | None = None


@dataclass(frozen=True)
class Table:
    """A schedule or a grid. `top` and `bottom` are the rows of its body."""

    sheet: str
    top: int
    bottom: int
    columns: dict[str, int]
    has_total: bool = False


@dataclass(frozen=True)
class ResultBlock:
    """A table result with its header row."""

    area: Area
    shape: Shape


Target = Line | Table | ResultBlock


@dataclass(frozen=True)
class Position:
    """Where a formula stands, which decides what a short reference means."""

    sheet: str
    column: str = ""
    heading: Area | None = None
    table: Table | None = None
    position: int | None = None
    home: str | None = None  # the sheet whose keys come first, if not the formula's own
    has_addresses: bool = False  # only the toolkit's own formulas may
    part: ReportPart | None = None  # by default, that of the sheet whose keys come first


@dataclass
class Entry:
    """One cell. It holds a formula when it has a scope, and otherwise a constant, whatever that looks like."""

    value: Value
    style: Style
    scope: Position | None = None
    span: int = 1
    array: Area | None = None
    least_lines: int = 1
    link: str | None = None  # the sheet that a click leads to


TO_THE_EDGE = 0  # a span that reaches the last column of the page


@dataclass(frozen=True)
class Chart:
    kind: str
    title: str
    x: str
    series: Sequence[tuple[str, str]]
    format: str
    x_format: str | None
    x_title: str
    y_title: str
    y_range: tuple[float | None, float | None]
    row: int
    rows: int
    side: str
    x_range: tuple[float | None, float | None] = (None, None)


class Tabs(IntEnum):
    """The groups that a workbook's sheets stand in, from the first to the last."""

    FRONT = 0
    EXHIBITS = 1
    APPENDIX = 2
    INPUTS = 3
    WORKINGS = 4


@dataclass
class Page:
    name: str
    column_width: float
    widths: dict[int, float] = field(default_factory=dict)
    columns: int = 1
    cells: dict[tuple[int, int], Entry] = field(default_factory=dict)
    targets: dict[str, Target] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    validations: list[tuple[Area, dict[str, object]]] = field(default_factory=list)
    highlights: list[tuple[Area, dict[str, object], Style]] = field(default_factory=list)
    column_styles: dict[int, Style] = field(default_factory=dict)
    section_rows: list[int] = field(default_factory=list)
    forced_breaks: list[int] = field(default_factory=list)
    header_row: int | None = None
    last_printed_row: int | None = None
    printed_columns: int | None = None
    is_input: bool = False
    lists_members: bool = False
    landscape: bool | None = None
    title: str = ""
    source: str = ""  # the table or section of a paper that it follows
    part: ReportPart = field(default_factory=ReportPart)
    tabs: Tabs = Tabs.EXHIBITS
    fitted_rows: set[int] = field(default_factory=set)  # whose height the spreadsheet fits to their text
    is_list: bool = False  # it goes on below its print area, for as many rows as are filled
    printed_if: str | None = None  # a formula that is FALSE when a report has nothing to show here

    def put(self, row: int, column: int, entry: Entry) -> None:
        self.cells[row, column] = entry
        self.columns = max(self.columns, column + max(entry.span, 1))

    def add_target(self, key: str, target: Target) -> None:
        if not re.fullmatch(r"\w+", key):
            raise TemplateError(f"{self.name}: the key {key!r} must be letters, digits and underscores.")
        if key in self.targets:
            raise TemplateError(f"{self.name}: the key {key!r} is used twice.")
        self.targets[key] = target

    def width(self, first: int, count: int) -> float:
        """The width of some columns together, in characters."""
        return sum(self.widths.get(column, self.column_width) for column in range(first, first + count))

    @property
    def edge(self) -> int:
        """How many columns the printed page has."""
        return self.printed_columns or self.columns

    def span(self, column: int, entry: Entry) -> int:
        return max(self.edge - column, 1) if entry.span == TO_THE_EDGE else entry.span


def quoted(text: str) -> str:
    """Text as a formula writes it."""
    return '"' + text.replace('"', '""') + '"'


def operand(text: str) -> str:
    """A formula without its equals sign, or other text in quotes, to go inside another formula."""
    return text[1:] if text.startswith("=") else quoted(text)


def entry(value: Value, style: Style, scope: Position, span: int = 1) -> Entry:
    """A cell of an exhibit, where text that starts with = is a formula."""
    is_formula = isinstance(value, str) and value.startswith("=")
    return Entry(value, style, scope if is_formula else None, span)
