"""The small ranges that describe a benefit roll: a group by age, exits by year, widows, and rates of remarriage."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Cell, Floats, as_rows, canonical, is_blank, show
from xlpension.errors import CollectedWarnings, PensionError, Place, Problem, suggest
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.choices import FIRST_YEAR, LAST_YEAR, MOST_MONEY, as_number
from xlpension.life.mortality import Mortality, make_mortality, table_from_rates
from xlpension.model.rolls import ExitIndex, Group, PensionTerms, Widows

_ROUNDING = 1e-9
_LATEST_DURATION = 10  # years that are not the calendar's count from 0 or 1


class _Field(NamedTuple):
    highest: float
    fix: str
    is_key: bool = False  # whole numbers in rising order
    unless_none: str = ""  # it may be blank where this field is 0
    is_optional: bool = False


_AGE_FIX = f"Give an age from 0 to {OLDEST_AGE}."
_COUNT = _Field(1e12, "Give a number of lives, 0 or more, up to 1e12.")
_PENSION = _Field(
    MOST_MONEY, "Give the average yearly pension, 0 or more, up to 1e18.", unless_none="count", is_optional=True
)
_CHANCE = _Field(1, "Give a probability from 0 to 1.")
_AGE_BAND = _Field(OLDEST_AGE, f"Give a whole age from 0 to {OLDEST_AGE}.", is_key=True)

_GROUP = {"age": _Field(OLDEST_AGE, _AGE_FIX, unless_none="count"), "count": _COUNT, "pension": _PENSION}
_EXITS = {"year": _Field(LAST_YEAR + 300, "Give a whole year.", is_key=True), "count": _COUNT, "pension": _PENSION}
_REMARRIAGE = {"age": _AGE_BAND, "rate": _CHANCE}
_WIDOWS = {
    "age": _AGE_BAND,
    "under": _CHANCE,
    "under_age": _Field(OLDEST_AGE, _AGE_FIX, unless_none="under"),
    "over": _CHANCE,
    "over_age": _Field(OLDEST_AGE, _AGE_FIX, unless_none="over"),
}


class Numbers(NamedTuple):
    """A range's columns by name, and where each figure stands in it."""

    source: str
    rows: list[int]
    places: dict[str, int]
    columns: dict[str, Floats]

    def refusal(self, message: str, position: int, name: str) -> PensionError:
        return PensionError(message, Place(self.source, self.rows[position], self.places[name] + 1))


def read_group(value: Any, *, is_present: bool) -> tuple[Group, bool]:
    """The group, and whether it has pensions. Without them, each life is given a pension of 1."""
    columns = _read("group", value, _GROUP).columns
    filled = columns["count"] > 0
    pensions = columns.get("pension", np.ones(filled.size))
    return Group(columns["age"][filled], columns["count"][filled], pensions[filled], is_present), "pension" in columns


def read_exits(value: Any, group: Group, years: int) -> tuple[ExitIndex, int, bool]:
    """The exits of each year, the first year, and whether they have pensions. A row holds until the next one."""
    numbers = _read("exits", value, _EXITS)
    columns, first_year = numbers.columns, int(numbers.columns["year"][0])
    if _LATEST_DURATION < first_year < FIRST_YEAR:  # most likely a count, in a range that has no years
        raise numbers.refusal(f"The year is {first_year}. Give calendar years, then the counts.", 0, "year")
    in_force = columns["year"].searchsorted(first_year + np.arange(years), side="right") - 1
    count_index = _index(numbers, "count", columns["count"], group.counts.sum())[in_force]
    if "pension" not in columns:
        return ExitIndex(count_index, count_index), first_year, False
    typical_pensions = float(group.counts @ group.pensions)
    pension_index = _index(numbers, "pension", columns["count"] * columns["pension"], typical_pensions)
    return ExitIndex(count_index, pension_index[in_force]), first_year, True


def _index(numbers: Numbers, name: str, amounts: Floats, typical: float) -> Floats:
    if not typical and amounts.any():
        message = f"Every {name} in group is 0, so this {name} cannot be shared out by age. Fill in the typical group."
        raise numbers.refusal(message, int(np.flatnonzero(amounts)[0]), name)
    return amounts / typical if typical else amounts


def read_remarriage(value: Any) -> Mortality:
    """Yearly rates that end a pension as death does. A row holds until the next one."""
    columns = _read("remarriage", value, _REMARRIAGE).columns
    ages = np.arange(columns["age"][0], OLDEST_AGE + 1)
    rates = columns["rate"][columns["age"].searchsorted(ages, side="right") - 1]
    with CollectedWarnings():  # they would say that these are unlike rates of death
        return make_mortality(table_from_rates("remarriage", int(ages[0]), rates), last_age="extend")


def read_widows(value: Any, share: float, terms: PensionTerms) -> Widows:
    numbers = _read("widows", value, _WIDOWS)
    columns, start = numbers.columns, terms.start_age
    under, over = columns["under"], columns["over"]
    faults = {
        "over": (under + over > 1 + _ROUNDING, "under and over add to more than 1. Give shares of all who die."),
        "under_age": ((under > 0) & (columns["under_age"] >= start), f"under_age must be below start_age2, {start}."),
        "over_age": ((over > 0) & (columns["over_age"] < start), f"over_age must be start_age2, {start}, or more."),
    }
    for name, (is_wrong, message) in faults.items():
        if is_wrong.any():
            position = int(is_wrong.argmax())
            raise numbers.refusal(f"{name} is {show(columns[name][position])}, but {message}", position, name)
    ages = np.column_stack([columns["under_age"], columns["over_age"]])
    return Widows(columns["age"], np.column_stack([under, over]), ages, share, terms)


def _read(source: str, value: Any, fields: Mapping[str, _Field]) -> Numbers:
    """Columns are found by their header if there is one, and otherwise by position. Empty rows are skipped."""
    rows = {number: row for number, row in enumerate(as_rows(value), 1) if not all(map(is_blank, row))}
    width = max((place for row in rows.values() for place, cell in enumerate(row, 1) if not is_blank(cell)), default=0)
    first = next(iter(rows), 0)
    if rows and all(isinstance(cell, str) and as_number(cell) is None for cell in rows[first][:width]):
        places = _header(source, first, rows.pop(first)[:width], fields)
    else:
        given = max(width, sum(not field.is_optional for field in fields.values()))
        places = {name: place for place, name in enumerate(fields) if place < given and width}
    needed = [name for name, field in fields.items() if not field.is_optional]
    fits = all(place < len(row) for row in rows.values() for place in places.values())
    if not rows or not fits or width > len(fields) or any(name not in places for name in needed):
        names = ", ".join(name + (" (optional)" if field.is_optional else "") for name, field in fields.items())
        raise PensionError(f"Give a range of one row or more, with the columns {names}.", Place(source))

    cells = {number: {name: row[place] for name, place in places.items()} for number, row in rows.items()}
    problems = [
        Problem(f"The {name} is {show(row[name])}. {fields[name].fix}", Place(source, number, place + 1))
        for number, row in cells.items()
        for name, place in places.items()
        if not _is_valid(row, name, fields[name])
    ]
    if problems:
        raise PensionError(problems[:5])
    columns = {name: np.array([as_number(row[name]) or 0.0 for row in cells.values()]) for name in places}
    numbers = Numbers(source, list(rows), places, columns)
    for name in places:
        if fields[name].is_key:
            _check_rising(numbers, name)
    return numbers


def _header(source: str, row: int, cells: list[Cell], fields: Mapping[str, _Field]) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, cell in enumerate(cells):
        name = canonical(str(cell))
        if name not in fields or name in places:
            message = f"The heading is {show(cell)}. Use each of {', '.join(fields)} once, or leave the header out."
            raise PensionError(message + suggest(name, fields.keys() - places.keys()), Place(source, row, place + 1))
        places[name] = place
    return places


def _is_valid(row: Mapping[str, Cell], name: str, field: _Field) -> bool:
    if is_blank(row[name]) and field.unless_none:
        return as_number(row[field.unless_none]) == 0
    number = as_number(row[name])
    return number is not None and 0 <= number <= field.highest and (number.is_integer() or not field.is_key)


def _check_rising(numbers: Numbers, name: str) -> None:
    for position, (before, key) in enumerate(pairwise(numbers.columns[name]), 1):
        if key <= before:
            message = f"The {name} {key:g} follows {before:g}. Give each {name} once, in rising order."
            raise numbers.refusal(message, position, name)
