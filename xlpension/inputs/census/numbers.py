"""A column of numbers, with one decimal mark for the whole of it."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.inputs.census.headers import AMOUNTS, YEARS
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.number_text import parse_numbers
from xlpension.inputs.raw_column import RawColumn
from xlpension.inputs.text import is_dash, stands_for_blank

Measure = Literal["money", "years", "other"]
_PLAIN = re.compile(r"(?:[0-9]{4,15}+|0)\.[0-9]+|[0-9]{1,15}|[0-9]{1,3}\.(?:[0-9]{1,2}|[0-9]{4,20})")
_YEARS_UNIT = re.compile(r" ?(?:years?|yrs?\.?|y)$", re.IGNORECASE)

_SET_MARK = "Set decimal_mark in the Basis to point or comma."


@dataclass(frozen=True)
class Readings:
    """For each distinct text of a column."""

    point: Floats
    comma: Floats
    percent: Bools
    unreadable: Bools
    currencies: frozenset[str]

    @property
    def only_point(self) -> Bools:
        return np.isnan(self.comma) & ~np.isnan(self.point)

    @property
    def only_comma(self) -> Bools:
        return np.isnan(self.point) & ~np.isnan(self.comma)

    @property
    def doubtful(self) -> Bools:
        return np.asarray(np.abs(self.point - self.comma) > 0)


def read_texts(column: RawColumn, measure: Measure) -> Readings:
    size = len(column.texts)
    plain = [
        text if found else "nan" for text, found in zip(column.texts, map(_PLAIN.fullmatch, column.texts), strict=True)
    ]
    point = np.fromiter(map(float, plain), float, size)
    comma = np.where(np.fromiter(map(str.isdigit, plain), bool, size), point, np.nan)
    percent, unreadable, currencies = np.zeros(size, bool), np.zeros(size, bool), set()
    codes = np.flatnonzero(np.isnan(point))
    texts = [column.texts[code] for code in codes.tolist()]
    numbers = parse_numbers([_YEARS_UNIT.sub("", text) for text in texts] if measure == "years" else texts)
    for code, text, number in zip(codes.tolist(), texts, numbers, strict=True):
        if number is None:
            unreadable[code] = not stands_for_blank(text)
        elif measure == "years" and (number.currency or is_dash(text)):
            unreadable[code] = bool(number.currency)
        else:
            point[code], comma[code], percent[code], currency = number
            currencies.add(currency)
    return Readings(point, comma, percent, unreadable, frozenset(currencies - {""}))


def read_numbers(roster: Roster, name: str, measure: Measure, readings: Readings | None = None) -> Floats:
    """NaN for a blank, and for a cell that has been refused."""
    column = roster.raw.get(name)
    if column is None:
        return np.full(roster.size, np.nan)
    values = column.numbers.copy()
    unreadable = np.isinf(values)
    if column.has_text:
        readings = readings or read_texts(column, measure)
        unreadable |= (readings.unreadable | (readings.percent & (measure != "other")))[column.codes]
        values = np.where(column.is_number, values, _by_mark(roster, name, measure, readings)[column.codes])
        if len(readings.currencies) > 1:
            currencies = ", ".join(sorted(readings.currencies))
            roster.say(name, f"The amounts are marked {currencies}, and are added as they stand.", "unit", "warning")
    roster.flag(
        unreadable, name, lambda at: f"{roster.found(at, name)} is not a number. Correct it or clear it.", "number"
    )
    values[unreadable] = np.nan
    return values


def _by_mark(roster: Roster, name: str, measure: Measure, readings: Readings) -> Floats:
    column = roster.raw[name]
    mark: str | None = roster.options.decimal_mark
    if mark:
        roster.flag(
            (readings.only_comma if mark == "point" else readings.only_point)[column.codes],
            name,
            lambda at: f"{roster.found(at, name)} does not fit decimal_mark, which is {mark}. Correct one of them.",
            "number",
        )
        return readings.point if mark == "point" else readings.comma
    if measure == "years":  # nobody is thousands of years old, so either mark is a decimal one
        return np.fmin(readings.point, readings.comma)
    mark = decimal_mark(roster, column, measure, readings)
    if mark is None:
        members, message = mark_problem(column, readings)
        roster.flag_first(members, name, message, "decimal mark")
        return np.full(len(column.texts), np.nan)
    if mark == "comma" or readings.doubtful.any():
        changed = (readings.doubtful | readings.only_comma)[column.codes]
        first = int(changed.argmax())
        value = (readings.point if mark == "point" else readings.comma)[column.codes[first]]
        message = f"Read with a decimal {mark} for {how_many(changed)}: {roster.found(first, name)} is {value:.15g}."
        roster.flag_first(changed, name, message, "converted", "note")
    return readings.point if mark == "point" else readings.comma


def decimal_mark(roster: Roster, column: RawColumn, measure: Measure, readings: Readings) -> str | None:
    """The mark that the column shows, or None if it could be either."""
    point, comma = readings.only_point.any(), readings.only_comma.any()
    if point or comma:
        return None if point and comma else "point" if point else "comma"
    separators = {"," if "," in column.texts[code] else "." for code in np.flatnonzero(readings.doubtful).tolist()}
    if not separators:
        return "point"
    # Money has no third decimal, so 52,000 is thousands; but not if the file writes 12,5 elsewhere.
    if _writes_decimal_commas(roster):
        return "comma" if separators == {"."} and measure == "money" else None
    return None if "." in separators and measure == "money" else "point"


def _writes_decimal_commas(roster: Roster) -> bool:
    columns = (roster.raw[name] for name in (*AMOUNTS, *YEARS) if name in roster.raw)
    return any("," in column.joined and read_texts(column, "other").only_comma.any() for column in columns)


def mark_problem(column: RawColumn, readings: Readings) -> tuple[Bools, str]:
    """The members whose numbers wait on the decimal mark, and why."""
    members = (readings.doubtful | readings.only_point | readings.only_comma)[column.codes]
    if readings.only_point.any():
        point, comma = (column.texts[int(only.argmax())] for only in (readings.only_point, readings.only_comma))
        return members, f'"{point}" has a decimal point and "{comma}" a decimal comma. Correct one. {_SET_MARK}'
    code = column.codes[members.argmax()]
    either = f"{readings.point[code]:.15g} or {readings.comma[code]:.15g}"
    return members, f'"{column.texts[code]}" could be {either}. {_SET_MARK}'
