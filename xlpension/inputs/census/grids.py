"""The grids that a report prints, as lists of members: a row for each cell that has lives, with its average amount."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from xlpension.cells import column_letters, show
from xlpension.errors import Place, Problem, Severity
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.bands import band_of
from xlpension.inputs.census.grid_layout import Grid, is_figure, is_margin, is_measure, sex_in
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.census.headers import Heading, with_units
from xlpension.inputs.census.layout import Block
from xlpension.inputs.census.options import Options
from xlpension.inputs.census_source import sheet_of_rows
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.tables.keys import parse_band
from xlpension.inputs.text import is_dash, is_missing
from xlpension.inputs.vocabulary import statuses_in

_TOTAL = "total"  # in place of a band, for a row or column that adds up the others
_LEAST_AMOUNT = 1000  # a typical figure below this is a count
_YOUNGEST = 14  # a run of bands that starts lower is of service
_SAYS_COUNT = about.NUMBER | {"distribution", "counts", "numbers"}
_COLUMNS = ("status", "sex", "age", "service", "count", "grid")


class _Key(NamedTuple):
    status: str
    sex: str
    down: str
    across: str


class _Figure(NamedTuple):
    value: float
    row: int
    column: int


@dataclass
class _Layer:
    """The figures of one kind in one grid: its counts, or its pay, or its benefits."""

    grid: Grid
    label: str  # what says that they are amounts; empty for counts
    figures: dict[_Key, _Figure] = field(default_factory=dict)

    @property
    def cells(self) -> dict[_Key, _Figure]:
        return {key: figure for key, figure in self.figures.items() if _TOTAL not in key}


def blocks_of_grids(grids: list[Grid], options: Options, name_the_sheet: bool) -> tuple[list[Block], list[Problem]]:
    """A list for each grid of counts, with the amounts that stand in it or in the next grid of the same cells."""
    reader = _Reader(options, name_the_sheet)
    amounts: defaultdict[int, list[_Layer]] = defaultdict(list)
    layers = [layer for grid in grids for layer in reader.layers(grid, has_counts=grid is not grids[0])]
    counts = [layer for layer in layers if not layer.label]
    for layer in (layer for layer in layers if layer.label):
        fitting = [at for at, each in enumerate(counts) if _goes_with(layer, each, amounts[at])]
        own = [at for at in fitting if counts[at].grid is layer.grid]
        if fitting:
            amounts[(own or fitting)[0]].append(layer)
        else:
            message = (
                f"This grid is read as amounts ({show(layer.label)}), but no grid of counts has the same bands, "
                "sex and status. Add one, or give it a title such as Number of members."
            )
            reader.say(layer.grid, message)
    for first, second in itertools.pairwise(counts):
        if (
            {key[:2] for key in first.cells} & {key[:2] for key in second.cells}
            or _is_whole_of(second, counts)
            or _is_whole_of(first, counts)
        ):
            message = (
                f"This grid and the one at {reader.place(first.grid)} are both valued as counts. If one holds amounts, "
                "give it a title such as Average pay. If one repeats the other's members, take it out."
            )
            reader.say(second.grid, message, "warning")
    blocks = [reader.block(layer, amounts[at], at + 1) for at, layer in enumerate(counts)]
    return [block for block in blocks if len(block.rows)], reader.problems


def _goes_with(amounts: _Layer, counts: _Layer, taken: list[_Layer]) -> bool:
    """A grid of amounts need not repeat the title's status and sex."""
    if amounts.grid is counts.grid:
        return True
    is_free = all(_kind(other, "") != _kind(amounts, "") for other in taken)
    return is_free and any(_look_up(amounts, key) for key in counts.cells)


def _look_up(amounts: _Layer, key: _Key) -> _Figure | None:
    keys = (key, key._replace(status=""), key._replace(sex=""), key._replace(status="", sex=""))
    return next((amounts.figures[each] for each in keys if each in amounts.figures), None)


def _is_whole_of(whole: _Layer, layers: list[_Layer]) -> bool:
    """Whether it has as many lives as the others together, as a grid of all does beside men's and women's."""
    others = [figure.value for layer in layers if layer is not whole for figure in layer.cells.values()]
    return len(layers) > 2 and math.isclose(sum(others), sum(figure.value for figure in whole.cells.values()))


def _kind(amounts: _Layer, status: str) -> str:
    for text in (amounts.label, *amounts.grid.titles):
        words = {*header_words(text)}
        if words & about.PAY or (words & about.BENEFIT and not words & {"plan", "scheme", "fund"}):
            return "pay" if words & about.PAY else "benefit"
    return "pay" if status in ("", "active") else "benefit"


def _without_group(label: str) -> str:
    """Men's and women's columns of amounts are one kind of figure."""
    return " ".join(word for word in label.split() if not sex_in(word) and not statuses_in(word))


def _names_amount(text: str) -> bool:
    return bool({*header_words(text)} & (about.PAY | about.BENEFIT | about.AVERAGE | {"amount", "amounts"}))


class _Reader:
    def __init__(self, options: Options, name_the_sheet: bool) -> None:
        self.options, self.name_the_sheet = options, name_the_sheet
        self.problems: list[Problem] = []

    def place(self, grid: Grid, row: int | None = None, column: int | None = None) -> Place:
        number = grid.sheet.row_number(grid.header if row is None else row)
        position = 1 + (grid.key if column is None else column)
        return Place("Census", number, position, sheet=grid.sheet.name if self.name_the_sheet else "")

    def say(self, grid: Grid, message: str, severity: Severity = "error", *cell: int) -> None:
        self.problems.append(Problem(message, self.place(grid, *cell), "grid", severity))

    def layers(self, grid: Grid, has_counts: bool) -> list[_Layer]:
        """`has_counts` says that an earlier grid may hold the counts of this one's members."""
        status = next((found.pop() for found in map(statuses_in, grid.titles) if len(found) == 1), "")
        sex = next(filter(None, map(sex_in, grid.titles)), "")
        keys = self._columns(grid, status, sex)
        label_columns = [at for at in grid.labels if at not in keys and not any(grid.labels[at])]
        layers: dict[str, _Layer] = {}
        down, seen = "", 0
        for row in grid.rows:
            text = grid.text(row, grid.key)
            if parse_band(text) or (is_margin(text) and not (is_measure(text) and seen == 1 and down != _TOTAL)):
                down, seen, text = text if parse_band(text) else _TOTAL, 0, "" if parse_band(text) else text
            elif (text and not is_measure(text)) or not down:
                self.say(grid, f"{show(text)} is no band. Give one such as 45-49, or Total.", "error", row)
                continue
            row_label = " ".join(filter(None, (text, *(grid.text(row, at) for at in label_columns))))
            for column, (key, column_label) in keys.items():
                label = next(
                    filter(_names_amount, (row_label, column_label)), "" if not seen or is_measure(row_label) else "?"
                )
                label = next((each for each in layers if each and _is_same_amount(each, label, down)), label)
                self._add(layers.setdefault(label, _Layer(grid, label)), key._replace(down=down), row, column)
            seen += 1
        found = [layer for layer in layers.values() if layer.figures]
        if len(found) == 1 and not found[0].label:
            found[0].label = self._title_of_amounts(found[0], has_counts)
        return found

    def _columns(self, grid: Grid, status: str, sex: str) -> dict[int, tuple[_Key, str]]:
        """For each column of figures: whose they are, and the label that says what they are."""
        columns = {}
        for column, (top, own) in grid.labels.items():
            statuses = statuses_in(f"{top} {own}")
            its_sex, is_group = sex_in(top) or sex_in(own), len(statuses) == 1 and not is_margin(top)
            whose = _Key(statuses.pop() if is_group else status, its_sex or sex, "", "")
            if parse_band(top) and (not own or is_measure(own) or its_sex):
                columns[column] = whose._replace(across=top), own
            elif its_sex or is_group:
                columns[column] = whose, _without_group(f"{top} {own}")
            elif is_margin(top) or (is_measure(top) and _names_amount(f"{top} {own}")):
                columns[column] = (
                    whose._replace(across=_TOTAL),
                    own if is_measure(own) and is_margin(top) else f"{top} {own}".strip(),
                )
            elif top or own or any(is_figure(grid.text(row, column)) for row in grid.rows):
                label = show(f"{top} {own}".strip())
                message = f"Skipped column {column_letters(column + 1)}, {label}: it is no band, sex, status or total."
                self.say(grid, message, "warning", grid.header, column)
        return columns

    def _add(self, layer: _Layer, key: _Key, row: int, column: int) -> None:
        cell = layer.grid.sheet.columns[column].cell(row)
        if isinstance(cell, str):
            if is_missing(cell) or is_dash(cell):
                return
            cell = self._number(cell)
        if cell is None:
            return
        if isinstance(cell, str):
            self.say(layer.grid, cell, "error", row, column)
        elif key in layer.figures and _TOTAL not in key:
            self.say(
                layer.grid,
                f"The grid has a second figure for {key.down} and {key.across or 'this column'}. Keep one.",
                "error",
                row,
                column,
            )
        else:
            layer.figures.setdefault(key, _Figure(cell, row, column))

    def _number(self, text: str) -> float | str:
        """Or why it is none. As in a list, 52,000 is thousands and 52.000 needs decimal_mark."""
        number = parse_number(text)
        readings = {"point": number.point, "comma": number.comma} if number and not number.percent else {}
        readings = {mark: value for mark, value in readings.items() if not math.isnan(value)}
        mark = self.options.decimal_mark or ("point" if "," in text and "point" in readings else "")
        if mark in readings or len(set(readings.values())) == 1:
            return readings.get(mark, next(iter(readings.values())))
        fix = "Set decimal_mark in the Basis to point or comma." if readings else "Correct it or clear it."
        return f"{show(text)} is {'two numbers' if readings else 'not a number'}. {fix}"

    def _title_of_amounts(self, layer: _Layer, has_counts: bool) -> str:
        """What says that a grid with no labels of its own holds amounts. Empty if it holds counts."""
        values = [figure.value for figure in layer.cells.values() if figure.value]
        is_large = bool(values) and statistics.median(values) >= _LEAST_AMOUNT
        for title in layer.grid.titles:
            words = {*header_words(title)}
            if (
                _names_amount(title)
                and not words & {"plan", "scheme", "fund"}
                and (is_large or not words & _SAYS_COUNT)
            ):
                return title
            if words & (_SAYS_COUNT - {"distribution"}):
                return ""
        return "?" if has_counts and is_large else ""

    def block(self, counts: _Layer, amounts: list[_Layer], number: int) -> Block:
        grid, cells = counts.grid, {key: figure for key, figure in counts.cells.items() if figure.value}
        self._tie(counts)
        is_turned = _is_service([key.down for key in counts.cells]) and not _is_service(
            [key.across for key in counts.cells]
        )
        bands = [_as_bands([key[axis] for key in counts.cells]) for axis in (2, 3)]
        if not all(band_of(band) for axis in bands for band in axis.values() if band):
            message = "The grid's single numbers are read as exact years. If each starts a band, write it as 25-29."
            self.say(grid, message, "warning")
        status = next((key.status for key in cells if key.status), "")
        columns: dict[str, tuple[Heading, dict[_Key, float]]] = {}
        for layer in sorted(amounts, key=lambda layer: (not layer.cells, not _is_totals(layer))):
            name = _kind(layer, status)
            if name not in columns:
                columns[name] = self._averages(layer, counts, Heading(len(_COLUMNS) + len(columns), layer.label, name))
        unnamed = (
            "" if ("benefit" in columns and "pay" not in columns) or "blank" in self.options.status_codes else "active"
        )
        rows = []
        for key, figure in cells.items():
            age, service = (bands[0][key.down], bands[1][key.across])[:: -1 if is_turned else 1]
            averages = (found.get(key) for _, found in columns.values())
            rows.append([key.status or unnamed, key.sex, age, service, figure.value, float(number), *averages])
        read = " and ".join(["counts", *(f"average {name}" for name in columns)])
        whose = ", ".join(dict.fromkeys(f"{row[0]} {row[1]}".strip() for row in rows))
        lives, down = sum(figure.value for figure in cells.values()), "service" if is_turned else "age"
        self.say(grid, f"Read a grid of {read}, with {down} down: {lives:,g} lives ({whose or 'no status'}).", "note")
        sheet = replace(
            sheet_of_rows(grid.sheet.name, rows),
            row_numbers=grid.sheet.row_numbers[[figure.row for figure in cells.values()]],
        )
        headings = [Heading(at, name, name, 2) for at, name in enumerate(_COLUMNS)] + [
            heading for heading, _ in columns.values()
        ]
        cell_columns = np.array([figure.column + 1 for figure in cells.values()], dtype=np.intp)
        return Block(
            sheet, self.place(grid), headings, [], len(headings), np.arange(len(rows)), cell_columns=cell_columns
        )

    def _averages(self, amounts: _Layer, counts: _Layer, heading: Heading) -> tuple[Heading, dict[_Key, float]]:
        """The amount for one life in each cell. One that is given for a whole row holds for each of its cells."""
        is_totals, averages = _is_totals(amounts), {}
        for key, count in counts.cells.items():
            figure, lives = _look_up(amounts, key), count.value
            if not amounts.cells:
                figure = _look_up(amounts, key._replace(across=_TOTAL))
                lives = sum(other.value for each, other in counts.cells.items() if each.down == key.down)
            if figure and lives:
                averages[key] = figure.value / (lives if is_totals else 1)
        with_lives = {(key.down, key.across) for key, count in counts.cells.items() if count.value}
        for key, figure in amounts.cells.items():
            if figure.value and (key.down, key.across) not in with_lives:
                message = f"The amount {show(figure.value)} has no lives in the grid of counts. Correct one of them."
                self.say(amounts.grid, message, "error", figure.row, figure.column)
        if amounts.label == "?":
            message = (
                f"The figures with no label are read as {'total' if is_totals else 'average'} {heading.name}. To "
                "settle it, label them Average pay, Total pay, Average benefit or Total benefit."
            )
            self.say(amounts.grid, message, "warning")
        # Where neither the label nor a total says, the amounts are questioned as those of a list are.
        heading = replace(heading, text=amounts.label.strip("?") or heading.name, rank=1 if is_totals is None else 2)
        return with_units(heading, heading.text), averages

    def _tie(self, counts: _Layer) -> None:
        for key, figure in counts.figures.items():
            if _TOTAL in key and abs(figure.value - (found := _sum_under(counts, key))) > 0.5:
                message = f"The total is {show(figure.value)}, but the counts read add to {found:,g}. Is a cell wrong?"
                self.say(counts.grid, message, "warning", figure.row, figure.column)


def _is_same_amount(earlier: str, label: str, down: str) -> bool:
    """A row of totals often words its label differently from the rows above it."""
    return down == _TOTAL and bool(label) and _kind_words(earlier) >= _kind_words(label)


def _kind_words(label: str) -> set[str]:
    return {*header_words(label)} & (about.PAY | about.BENEFIT | about.AVERAGE)


def _parts(layer: _Layer, margin: _Key) -> Iterator[float]:
    for key, figure in layer.cells.items():
        is_across = margin.across == _TOTAL or (margin.status, margin.sex, margin.across) == (
            key.status,
            key.sex,
            key.across,
        )
        if is_across and margin.down in (_TOTAL, key.down):
            yield figure.value


def _sum_under(layer: _Layer, margin: _Key) -> float:
    return math.fsum(_parts(layer, margin))


def _is_totals(amounts: _Layer) -> bool | None:
    """Whether each amount is for all the lives of its cell. None if neither the label nor the grid's totals show it."""
    words = {*header_words(amounts.label)}
    if words & (about.AVERAGE | about.TOTAL | {"payroll"}):
        return not words & about.AVERAGE
    for key, figure in amounts.figures.items():
        if _TOTAL in key and sum(map(bool, _parts(amounts, key))) > 1:
            return math.isclose(figure.value, _sum_under(amounts, key), rel_tol=0.01)
    return None


def _is_service(labels: list[str]) -> bool:
    bands = [band for label in labels if (band := parse_band(label))]
    return any((band.start if band.start > -math.inf else (band.end or 0) - 1) < _YOUNGEST for band in bands)


def _as_bands(labels: list[str]) -> dict[str, str]:
    """Among bands, a single number is that completed year: 0, 1, 2, 3, 4, 5-9."""
    is_banded = any(map(band_of, labels))
    return {label: f"{label} to {label}" if is_banded and label.isdecimal() else label for label in labels}
