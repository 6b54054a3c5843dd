"""A mortality table or improvement scale as its publisher lays it out, made into plain rows of ages and rates.

Rows that are left out are emptied and not removed, so that a later message still gives the right row.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlpension.cells import Cell, Rows, as_cell, is_blank, is_range, show
from xlpension.errors import PensionError, Place, Problem, warn
from xlpension.inputs.frames import rows_of
from xlpension.inputs.spellings import by_spelling
from xlpension.inputs.tables.blocks import filled, has_years_across
from xlpension.inputs.tables.keys import Band, parse_band
from xlpension.inputs.tables.rates import is_rate, percent_doubt, read_label, read_rates
from xlpension.inputs.tables.soa_export import Part, parts_of
from xlpension.inputs.text import squeezed, words
from xlpension.life.age_rows import OLDEST_AGE

_NOT_DEATH_RATES = by_spelling(
    {"chances of living": "px, survival", "numbers living": "lx", "central rates": "mx", "forces": "mu, mux, μx"}
)


@dataclass(frozen=True)
class _Range:
    source: str
    rows: Rows
    ages: int  # the column that holds them
    body: range  # the rows from the first age to the last
    columns: list[int]  # those with rates

    def labels(self, column: int) -> list[Cell]:
        """What is written over a column, the nearest first. A label above the header may span several columns."""
        above = [row for row in reversed(self.rows[: self.body.start]) if filled(row[self.ages + 1 :])]
        spanning = [filled(row[self.ages + 1 : column + 1])[-1:] for row in above[1:]]
        return filled([row[column] for row in above[:1]] + [cell for cells in spanning for cell in cells])

    def name(self, column: int) -> str:
        return " ".join(words(" ".join(map(str, reversed(self.labels(column))))))

    def rates(self, column: int) -> list[Cell]:
        titles = [cell for row in self.rows[: self.body.start] for cell in row[: self.ages + 1]]
        per = next(filter(None, (read_label(cell).per for cell in (*self.labels(column), *titles))), None)
        cells = [self.rows[row][column] for row in self.body]

        def place(index: int) -> Place:
            row = self.body[index]
            return Place(self.source, row + 1, column + 1, f"age {show(self.rows[row][self.ages])}")

        if doubt := percent_doubt(cells, per):
            warn(Problem(doubt, Place(self.source), "unit", "warning"))
        return [None if math.isnan(rate) else rate for rate in read_rates(cells, per, place).tolist()]


def mortality_rows(value: Any, source: str, column: Any = None) -> Any:
    """Ages and one rate. `column` chooses among several, by words of its header or by its position in the range.

    What is no range, or is past making sense of, comes back as it is for the loader to read or refuse.
    """
    value = _as_cells(value)
    if is_range(value) and (parts := parts_of(value, source)):
        value, column = _part_for_mortality(value, parts, source, as_cell(column)), None
    found = _survey(value, source, plain_width=None if column is not None else 2)
    if found is None:
        if column is not None:
            raise PensionError(f"{source} is not a range of ages and rates, so it has no column {show(column)}.")
        return value
    chosen = _chosen(found, as_cell(column))
    if held := _NOT_DEATH_RATES.get(squeezed(str(next(iter(found.labels(chosen)), "")))):
        message = f"The header says that these are {held}. Give q, the probability of dying within each year."
        raise PensionError(message, Place(source, column=chosen + 1))
    rates = found.rates(chosen)
    known = np.flatnonzero([rate is not None for rate in rates])
    kept = range(known[0], known[-1] + 1)  # ages before and after are missing; a blank between is an error
    return _by_whole_age(found, [[rate] if index in kept else None for index, rate in enumerate(rates)], [])


def has_column(value: Any, name: Any) -> bool:
    """Whether this is text that names a column of rates in the range."""
    found = _survey(_as_cells(value), "table", plain_width=2) if isinstance(name, str) else None
    return found is not None and bool(_matches(found, name))


def improvement_rows(value: Any, source: str) -> Any:
    """Ages and one rate, or ages and a rate for each year under a header of years."""
    value = _as_cells(value)
    if is_range(value) and (parts := parts_of(value, source)):
        if len(parts) > 1:
            raise PensionError(f"The range holds {len(parts)} tables. Give one scale.", Place(source))
        value = _only(value, parts[0])
    found = _survey(value, source, plain_width=2)
    if found is None:
        return value
    years = next((row for row in found.rows[: found.body.start] if has_years_across(row)), None)
    header: list[Cell] = ["age", *(years[column] for column in found.columns)] if years else []
    rates = zip(*map(found.rates, found.columns), strict=True)
    return _by_whole_age(found, [list(row) for row in rates], header)


def _part_for_mortality(rows: Rows, parts: list[Part], source: str, wanted: Cell) -> Rows:
    """Of an export from the SOA's site. A select and ultimate table gives its ultimate rates, as its id does."""
    by_age = [part for part in parts if part.keys == ("age",)]
    if isinstance(wanted, float):
        chosen = [part for number, part in enumerate(by_age, 1) if number == wanted]
    else:
        chosen = [part for part in by_age if {*words(str(wanted or ""))} <= {*words(part.name)}]
    if len(chosen) != 1:
        choices = "; ".join(f"{number} {part.name}" for number, part in enumerate(by_age, 1))
        fix = f"Choose with the option table_column: {choices}." if by_age else "Give a table of mortality."
        raise PensionError(f"The range has {len(by_age)} tables of rates by age alone. {fix}", Place(source))
    return _only(rows, chosen[0])


def _only(rows: Rows, part: Part) -> Rows:
    """The rows of one table of an export, with the others emptied."""
    blank: list[Cell] = [None] * len(rows[0])
    header: list[Cell] = ["age", *(rows[part.header][1:] if len(part.keys) == 2 else ["rate", *blank[2:]])]
    return [*[blank] * part.header, header, *rows[part.header + 1 : part.end]]


def _as_cells(value: Any) -> Any:
    return rows_of(value) if is_range(value) else value


def _survey(rows: Any, source: str, plain_width: int | None) -> _Range | None:
    """None for a range that needs no cleaning, or that cannot be cleaned."""
    if (
        not is_range(rows)
        or not rows
        or (len(rows[0]) == plain_width and all(type(cell) is float for row in rows for cell in row))
    ):
        return None
    for ages in range(len(rows[0])):
        aged = [index for index, row in enumerate(rows) if parse_band(row[ages]) and not has_years_across(row)]
        if aged:
            break
    else:
        return None
    body = range(aged[0], aged[-1] + 1)
    outside = (row for row in (*rows[: body.start], *rows[body.stop :]) if not has_years_across(row))
    columns = [at for at in range(ages + 1, len(rows[0])) if any(is_rate(rows[row][at]) for row in body)]
    if not columns or any(is_rate(row[column]) for row in outside for column in columns):
        return None
    return _Range(source, rows, ages, body, columns)


def _matches(found: _Range, name: str) -> list[int]:
    """The columns whose labels hold all these words. Male finds Males, but not Females."""

    def stems(text: str) -> set[str]:
        return {word.removesuffix("s") for word in words(text)}

    holding = [column for column in found.columns if stems(name) and stems(name) <= stems(found.name(column))]
    return [column for column in holding if stems(name) == stems(found.name(column))] or holding


def _chosen(found: _Range, wanted: Cell) -> int:
    if isinstance(wanted, float):
        matches = [column for column in found.columns if column + 1 == wanted]
    else:
        matches = found.columns if wanted is None else _matches(found, str(wanted))
    if len(matches) == 1:
        return matches[0]
    choices = "; ".join(f"{column + 1} {found.name(column)}".strip() for column in (matches or found.columns)[:12])
    if wanted is None:
        message = (
            f"The range has {len(matches)} columns of rates. Give two columns, ages and one rate, "
            f"or choose with the option table_column: {choices}."
        )
    else:
        message = f"{show(wanted)} names {len(matches) or 'no'} columns of rates. Choose from: {choices}."
    raise PensionError(message, Place(found.source))


def _by_whole_age(found: _Range, rates: list[list[Cell] | None], header: list[Cell]) -> Rows:
    """A band gives its rates to each of its ages."""
    cleaned: Rows = [[] for _ in range(found.body.start)]
    if header:
        cleaned[-1] = header
    for row, values in zip(found.body, rates, strict=True):
        cell = found.rows[row][found.ages]
        if values is None or (is_blank(cell) and not filled(values)):
            cleaned.append([])
        else:
            cleaned += [[age, *values] for age in _ages(cell, parse_band(cell), values)]
    return cleaned


def _ages(cell: Cell, band: Band | None, values: list[Cell]) -> list[Cell]:
    if band is None or band.end is None:
        return [band.start if band else cell]
    first, end = max(band.start, 0), min(band.end, band.start + 1 if values == [1] else math.inf, OLDEST_AGE + 1)
    return [float(age) for age in range(int(first), int(end))] if first % 1 == end % 1 == 0 and first < end else [cell]
