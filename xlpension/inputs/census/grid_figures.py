"""The figures of one grid, sorted into its counts and each kind of amount."""

import math
import statistics
from dataclasses import dataclass, field
from typing import NamedTuple

from xlpension.cells import column_letters, show
from xlpension.errors import Place, Problem, Severity
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.grid_layout import AgeServiceGrid, is_figure, is_margin, is_measure, is_nothing
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.spellings import sex_in, statuses_in
from xlpension.inputs.tables.keys import parse_band

TOTAL = "total"  # in place of a band, for a row or column that adds up the others
UNLABELLED = "?"  # in place of a label, for amounts that have none
_LEAST_AMOUNT = 1000  # a typical figure below this is a count
_SAYS_COUNT = about.NUMBER | {"counts", "numbers"}
_SAYS_AMOUNT = about.PAY | about.BENEFIT | about.AVERAGE | {"amount", "amounts"}
PLAN_WORDS = frozenset(("plan", "scheme", "fund"))  # in Acme Pension Plan, the pension is no amount


class GridCell(NamedTuple):
    """A cell of a grid. Its status and sex are blank unless its column gives them."""

    status: str
    sex: str
    down: str
    across: str


class Figure(NamedTuple):
    value: float
    row: int
    column: int


@dataclass
class Layer:
    """The figures of one kind in one grid."""

    grid: AgeServiceGrid
    label: str  # what says that they are amounts; empty for counts
    figures: dict[GridCell, Figure] = field(default_factory=dict)

    @property
    def cells(self) -> dict[GridCell, Figure]:
        """Without the rows and columns of totals."""
        return {key: figure for key, figure in self.figures.items() if TOTAL not in key}

    def parts_of(self, total: GridCell) -> list[float]:
        """The figures that a cell in a row or column of totals stands for."""
        return [
            figure.value
            for key, figure in self.cells.items()
            if total.down in (TOTAL, key.down) and (total.across == TOTAL or total._replace(down=key.down) == key)
        ]


class GridReader:
    def __init__(self, decimal_mark: str, name_the_sheet: bool) -> None:
        self._decimal_mark, self._name_the_sheet = decimal_mark, name_the_sheet
        self.problems: list[Problem] = []

    def place(self, grid: AgeServiceGrid, row: int | None = None, column: int | None = None) -> Place:
        """Of a cell, or else of the corner."""
        number = grid.sheet.row_number(grid.header if row is None else row)
        position = 1 + (grid.key if column is None else column)
        return Place("Census", number, position, sheet=grid.sheet.name if self._name_the_sheet else "")

    def say(self, grid: AgeServiceGrid, message: str, severity: Severity = "error", *cell: int) -> None:
        self.problems.append(Problem(message, self.place(grid, *cell), "grid", severity))

    def layers(self, grid: AgeServiceGrid, is_first: bool) -> list[Layer]:
        """The first grid of a census has no earlier one whose members its figures could be the pay of."""
        columns = self._columns(grid)
        label_columns = [at for at, labels in grid.labels.items() if at not in columns and not labels]
        layers: dict[str, Layer] = {}
        down, rows_of_band = "", 0
        for row in grid.rows:
            text = grid.text(row, grid.key)
            is_second_row = is_measure(text) and rows_of_band == 1 and down != TOTAL  # such as Total pay
            if parse_band(text):
                down, rows_of_band, text = text, 0, ""
            elif is_margin(text) and not is_second_row:
                down, rows_of_band = TOTAL, 0
            elif (text and not is_measure(text)) or not down:
                self.say(grid, f"{show(text)} is no band. Give one such as 45-49, or Total.", "error", row)
                continue
            row_label = " ".join(filter(None, (text, *(grid.text(row, at) for at in label_columns))))
            is_count = {*header_words(row_label)} & (about.NUMBER | about.PEOPLE) or not (rows_of_band or row_label)
            otherwise = "" if is_count or (down == TOTAL and not rows_of_band) else row_label or UNLABELLED
            for column, (key, column_label) in columns.items():
                label = next(filter(_names_amount, (row_label, column_label)), otherwise)
                if down == TOTAL and label:  # a row of totals often words its label more briefly
                    label = next((each for each in layers if each and _words(each) >= _words(label)), label)
                self._add(layers.setdefault(label, Layer(grid, label)), key._replace(down=down), row, column)
            rows_of_band += 1
        found = [layer for layer in layers.values() if layer.figures]
        if len(found) == 1 and not found[0].label:
            found[0].label = _title_of_amounts(found[0], is_first)
        return found

    def _columns(self, grid: AgeServiceGrid) -> dict[int, tuple[GridCell, str]]:
        """For each column of figures: whose they are, and the label that says what they are."""
        columns = {}
        for column, labels in grid.labels.items():
            band = next(filter(parse_band, labels), "")
            others = [label for label in labels if label != band]
            text = " ".join(others)
            statuses, sex = statuses_in(text), next(filter(None, map(sex_in, others)), "")
            status = statuses.pop() if len(statuses) == 1 and not band and not is_margin(others[0]) else ""
            # Men's and women's amounts are figures of one kind.
            label = " ".join(each for each in others if is_measure(each) or not (sex_in(each) or statuses_in(each)))
            label = " ".join(word for word in label.split() if not (sex_in(word) or statuses_in(word)))
            is_known = not label or is_measure(label) or is_margin(label)
            if (band or sex or status) and is_known:
                columns[column] = GridCell(status, sex, "", band), label
            elif not band and labels and (is_margin(labels[0]) or is_measure(text)):
                # Total over Average pay says whose the figures are, and not that they are totals.
                under = " ".join(labels[1:])
                columns[column] = (
                    GridCell("", "", "", TOTAL),
                    under if is_margin(labels[0]) and _says_which(under) else text,
                )
            elif labels or any(is_figure(grid.text(row, column)) for row in grid.rows):
                message = (
                    f"Skipped column {column_letters(column + 1)}, {show(' '.join(labels))}: it is not understood."
                )
                self.say(
                    grid, f"{message} Head it with a band, a sex, a status or Total.", "warning", grid.header, column
                )
        return columns

    def _add(self, layer: Layer, key: GridCell, row: int, column: int) -> None:
        cell = layer.grid.sheet.columns[column].cell(row)
        if cell is None or (isinstance(cell, str) and is_nothing(cell)):
            return
        value = self._number(cell) if isinstance(cell, str) else cell
        if isinstance(value, str):
            self.say(layer.grid, value, "error", row, column)
        elif key in layer.figures and TOTAL not in key:
            message = f"This is a second figure for {' '.join(filter(None, key))}. Add the two together, or keep one."
            self.say(layer.grid, message, "error", row, column)
        else:
            layer.figures.setdefault(key, Figure(value, row, column))

    def _number(self, text: str) -> float | str:
        """Or why it is none. As in a list, 52,000 is thousands and 52.000 needs decimal_mark."""
        number = parse_number(text)
        readings = {"point": number.point, "comma": number.comma} if number and not number.percent else {}
        readings = {mark: value for mark, value in readings.items() if not math.isnan(value)}
        mark = self._decimal_mark or ("point" if "," in text else "")
        if mark in readings or len(set(readings.values())) == 1:
            return readings.get(mark, next(iter(readings.values())))
        if readings:
            return f"{show(text)} could be two numbers. Set decimal_mark in the Basis to point or comma."
        return f"{show(text)} is not a number. Correct it or clear it."


def _words(label: str) -> set[str]:
    return {*header_words(label)} & _SAYS_AMOUNT


def _names_amount(text: str) -> bool:
    return bool(_words(text))


def _says_which(label: str) -> bool:
    """Whether it makes sense alone, as No. and Average pay do, and Pay does not."""
    return bool({*header_words(label)} & (about.NUMBER | about.AVERAGE | about.TOTAL | {"payroll"}))


def _title_of_amounts(layer: Layer, is_first: bool) -> str:
    """What says that a grid with no labels of its own holds amounts. Empty if it holds counts."""
    values = [figure.value for figure in layer.cells.values() if figure.value]
    is_large = bool(values) and statistics.median(values) >= _LEAST_AMOUNT
    for title in (*layer.grid.titles, layer.grid.sheet.name):
        words = {*header_words(title)}
        says_count = words & (_SAYS_COUNT | {"distribution"})
        if _names_amount(title) and not words & PLAN_WORDS and (is_large or not says_count):
            return title
        if words & _SAYS_COUNT:
            return ""
    return UNLABELLED if is_large and not is_first else ""
