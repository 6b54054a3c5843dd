"""The grids that a report prints, as lists of members: a row for each cell that has lives, with its average amounts."""

import math
from dataclasses import replace

import numpy as np

from xlpension.cells import Cell, show
from xlpension.errors import Problem
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.band_text import band_of
from xlpension.inputs.census.grid_figures import PLAN_WORDS, TOTAL, UNLABELLED, Figure, GridCell, GridReader, Layer
from xlpension.inputs.census.grid_layout import AgeServiceGrid
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.census.headers import AMOUNTS, STANDARD, Heading, with_units
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census_source import sheet_of_rows
from xlpension.inputs.spellings import sex_in, statuses_in
from xlpension.inputs.tables.keys import parse_band
from xlpension.model.census import YOUNGEST_HIRE

GRID_COLUMNS = ("status", "sex", "age", "service", "count", "grid")
_NO_NOUNS = about.AVERAGE | about.TOTAL | about.FILLER | about.AGE | about.SERVICE | {"amounts", "by", "and"}


def blocks_of_grids(
    grids: list[AgeServiceGrid], decimal_mark: str, name_the_sheet: bool
) -> tuple[list[Section], list[Problem]]:
    """A list for each grid of counts, with the amounts that stand in it or in a grid of the same cells."""
    reader = GridReader(decimal_mark, name_the_sheet)
    layers = [layer for grid in grids for layer in reader.layers(grid, is_first=grid is grids[0])]
    lists: list[tuple[Layer, list[Layer]]] = [(layer, []) for layer in layers if not layer.label]
    for amounts in (layer for layer in layers if layer.label):
        own = [taken for counts, taken in lists if counts.grid is amounts.grid]
        fitting = own or [taken for counts, taken in lists if _goes_with(amounts, counts, taken)]
        if fitting:
            fitting[0].append(amounts)
        else:
            message = (
                f"This grid is read as amounts ({show(amounts.label)}), but no grid of counts has the same bands, "
                "sex and status. Add one, or give this a title such as Number of members."
            )
            reader.say(amounts.grid, message)
    blocks = [_block(reader, counts, amounts, number) for number, (counts, amounts) in enumerate(lists, 1)]
    return [block for block in blocks if len(block.rows)], reader.problems


def _goes_with(amounts: Layer, counts: Layer, taken: list[Layer]) -> bool:
    """A grid of amounts need not repeat the status and sex in the title of its counts, but must not give others."""
    for named_in in (statuses_in, sex_in):
        its, theirs = (next(filter(None, map(named_in, each.grid.titles)), None) for each in (amounts, counts))
        if its and theirs and its != theirs:
            return False
    is_free = all(_name(other) != _name(amounts) for other in taken)
    return is_free and not _by_band(amounts).keys().isdisjoint(_by_band(counts))


def _by_band(layer: Layer) -> dict[tuple[object, ...], Figure]:
    return {_as_bands(key): figure for key, figure in layer.figures.items()}


def _as_bands(key: GridCell) -> tuple[object, ...]:
    """One grid may print 25-29, and the next 25 to 29."""
    return key.status, key.sex, parse_band(key.down) or key.down, parse_band(key.across) or key.across


def _name(amounts: Layer) -> str:
    """pay or benefit; or else the label's own words, such as account_balance, for formulas to use."""
    own = [word for word in header_words(amounts.label) if word not in _NO_NOUNS and not word.isdigit()]
    for words in ([{*own}] if own else []) or [{*header_words(title)} for title in amounts.grid.titles]:
        if words & about.PAY or (words & about.BENEFIT and not words & PLAN_WORDS):
            return "pay" if words & about.PAY else "benefit"
    if own:
        return "_".join(own) if "_".join(own) not in STANDARD else "amount"
    statuses = {key.status for key in amounts.figures}.union(*map(statuses_in, amounts.grid.titles))
    return "benefit" if statuses - {"", "active"} else "pay"


def _block(reader: GridReader, counts: Layer, amounts: list[Layer], number: int) -> Section:
    grid, cells = counts.grid, {key: figure for key, figure in counts.cells.items() if figure.value}
    _tie_to_totals(reader, counts)
    down, across = (_band_labels([key[axis] for key in counts.cells]) for axis in (2, 3))
    is_turned = _is_service(list(down)) and not _is_service(list(across))
    if not all(band_of(label) for label in (*down.values(), *across.values()) if label):
        message = "The grid's single numbers are read as exact years. If each starts a band, write it as 25-29."
        reader.say(grid, message, "warning")
    headings = [Heading(position, name, name, 2) for position, name in enumerate(GRID_COLUMNS)]
    rows: dict[GridCell, list[Cell]] = {}
    for key, figure in cells.items():
        bands = (across[key.across], down[key.down]) if is_turned else (down[key.down], across[key.across])
        rows[key] = [key.status, key.sex, *bands, figure.value, float(number)]
    # Of two layers of one kind, that by cell is more exact than that by row, and a total than an average.
    for layer in sorted(amounts, key=lambda layer: (not layer.cells, not _is_totals(layer))):
        if all(heading.name != _name(layer) for heading in headings):
            headings.append(_heading(reader, layer, len(headings)))
            averages = _averages(reader, layer, counts)
            rows = {key: [*row, averages.get(key)] for key, row in rows.items()}
    read = " and ".join(["counts", *(f"average {heading.name}" for heading in headings[len(GRID_COLUMNS) :])])
    lives = sum(figure.value for figure in cells.values())
    reader.say(grid, f"Read a grid of {read}, with {'service' if is_turned else 'age'} down: {lives:,g} lives.", "note")
    sheet = sheet_of_rows(grid.sheet.name, list(rows.values()))
    return Section(
        replace(sheet, row_numbers=grid.sheet.row_numbers[[figure.row for figure in cells.values()]]),
        reader.place(grid),
        headings,
        unheaded=[],
        width=len(headings),
        rows=np.arange(len(rows)),
        titles=[*grid.titles[1:], *filter(lambda corner: statuses_in(corner) or sex_in(corner), grid.titles[:1])],
        cell_columns=np.array([figure.column + 1 for figure in cells.values()], dtype=np.intp),
    )


def _heading(reader: GridReader, amounts: Layer, position: int) -> Heading:
    name, is_totals = _name(amounts), _is_totals(amounts)
    if amounts.label == UNLABELLED:
        message = (
            f"The figures with no label are read as {'total' if is_totals else 'average'} {name}. To settle it, "
            "label them Average pay, Total pay, Average benefit or Total benefit."
        )
        reader.say(amounts.grid, message, "warning")
    # Where neither the label nor a total says which they are, the amounts are questioned as those of a list are.
    rank = 1 if is_totals is None and name in AMOUNTS else 2
    text = amounts.label.removeprefix(UNLABELLED) or name
    heading = with_units(Heading(position, text, name, rank), text)
    scaled = (with_units(heading, title) for title in amounts.grid.titles)
    if heading.scale == 1 and (other := next((each for each in scaled if each.scale != 1), None)):
        message = (
            f"A title gives amounts in units of {other.scale:,.0f}, but {show(text)} does not, and is read as it is."
        )
        reader.say(amounts.grid, f"{message} If the unit applies, put it in that label.", "warning")
    return heading


def _averages(reader: GridReader, amounts: Layer, counts: Layer) -> dict[GridCell, float]:
    """The amount for one life in each cell. One that is given for a whole row holds for each of its cells."""
    is_totals, figures, cells = _is_totals(amounts), _by_band(amounts), counts.cells
    is_by_row, averages = not amounts.cells, {}
    for key, count in cells.items():
        figure = figures.get(_as_bands(GridCell("", "", key.down, TOTAL) if is_by_row else key))
        lives = sum(counts.parts_of(key._replace(across=TOTAL))) if is_by_row else count.value
        if figure and lives:
            averages[key] = figure.value / (lives if is_totals else 1)
    with_lives = {_as_bands(key) for key, count in cells.items() if count.value}
    for key, figure in amounts.cells.items():
        if figure.value and _as_bands(key) not in with_lives:
            message = f"The amount {show(figure.value)} has no lives in the grid of counts. Correct one of them."
            reader.say(amounts.grid, message, "error", figure.row, figure.column)
    return averages


def _tie_to_totals(reader: GridReader, counts: Layer) -> None:
    for key, figure in counts.figures.items():
        if TOTAL in key and abs(figure.value - (found := math.fsum(counts.parts_of(key)))) > 0.5:
            message = f"The total is {show(figure.value)}, but the counts read add to {found:,g}. Is a cell wrong?"
            reader.say(counts.grid, message, "warning", figure.row, figure.column)


def _is_totals(amounts: Layer) -> bool | None:
    """Whether each amount is for all the lives of its cell. None if neither the label nor the grid's totals show it."""
    words = {*header_words(amounts.label)}
    if words & (about.AVERAGE | about.TOTAL | {"payroll"}):
        return not words & about.AVERAGE
    for key, figure in amounts.figures.items():
        if TOTAL in key and sum(map(bool, parts := amounts.parts_of(key))) > 1:
            return math.isclose(figure.value, sum(parts), rel_tol=0.01)
    return None


def _is_service(labels: list[str]) -> bool:
    """Whether the bands start too low to be ages."""
    bands = [band for label in labels if (band := parse_band(label))]
    return any((band.start if band.start > -math.inf else (band.end or 0) - 1) < YOUNGEST_HIRE for band in bands)


def _band_labels(labels: list[str]) -> dict[str, str]:
    """Among bands, a single number is that completed year: 0, 1, 2, 3, 4, 5-9."""
    is_banded = any(map(band_of, labels))
    return {label: f"{label} to {label}" if is_banded and label.isdecimal() else label for label in labels}
