"""A column of dates, with one order of day and month for the whole of it."""

import math

import numpy as np

from xlpension.cells import EPOCH, Bools, Floats, from_serial
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.date_text import DateParts, parse_date, serials_of, show_date
from xlpension.inputs.text import stands_for_blank

_Parsed = float | DateParts | dict[str, DateParts] | None
_IN_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SET_ORDER = "Set date_order in the Basis to dmy (day first) or mdy (month first)."
_PAST = ("birth_date", "hire_date", "termination_date", "spouse_birth_date", "spouse_death_date")
_YEARS_AHEAD = 50  # how late a two-digit year may be, in a column whose dates need not be past


class DateColumn:
    """The order is settled when this is made; nothing is reported until `read`."""

    def __init__(self, roster: Roster, name: str) -> None:
        self.roster, self.name, self.column = roster, name, roster.raw[name]
        self.parsed: list[_Parsed] = [
            math.nan if parsed is None and stands_for_blank(text) else parsed
            for text, parsed in zip(self.column.texts, map(parse_date, self.column.texts), strict=True)
        ]
        self.open = {code: parsed for code, parsed in enumerate(self.parsed) if isinstance(parsed, dict)}
        stated = {heading.date_order for heading, _, _ in roster.headings(name)}
        self.stated = roster.options.date_order or (stated.pop() if len(stated) == 1 else "")
        self.order, self.doubt = (self.stated, "") if self.stated else self._shown_order()

    def _shown_order(self) -> tuple[str, str]:
        """The order, or else why there is none."""
        shown: dict[str, str] = {}
        doubtful = ""
        for code, orders in self.open.items():
            possible = [order for order in ("dmy", "mdy") if orders[order].is_possible]
            if len(possible) == 1:
                shown.setdefault(possible[0], self.column.texts[code])
            elif possible and orders["dmy"] != orders["mdy"]:
                doubtful = doubtful or self.column.texts[code]
        if len(shown) == 2:
            return "", f'"{shown["dmy"]}" has the day first and "{shown["mdy"]}" the month. Correct one. {_SET_ORDER}'
        if doubtful and not shown:
            return "", f'"{doubtful}" could be day first or month first, and no date here shows which. {_SET_ORDER}'
        return next(iter(shown), "dmy"), ""

    def _members(self, codes: list[int]) -> Bools:
        chosen = np.zeros(len(self.parsed), dtype=bool)
        chosen[codes] = True
        return chosen[self.column.codes]

    def _parts(self) -> dict[int, DateParts]:
        parts = {code: parsed for code, parsed in enumerate(self.parsed) if isinstance(parsed, DateParts)}
        return parts | {code: orders[self.order] for code, orders in self.open.items() if self.order in orders}

    @property
    def needs_century(self) -> bool:
        return self.roster.valuation_date is None and any(parts.short_year for parts in self._parts().values())

    def serials(self) -> Floats:
        """NaN for a blank, and inf for what is no date."""
        if not self.column.has_text:
            return serials_of(self.column.numbers)
        by_code = serials_of(np.array([each if isinstance(each, float) else np.inf for each in self.parsed]))
        today = self.roster.valuation_date
        latest = None if today is None else from_serial(today + (0 if self.name in _PAST else 365.25 * _YEARS_AHEAD))
        for code, parts in self._parts().items():
            if parts.is_placeholder:
                by_code[code] = np.nan
            elif (latest or not parts.short_year) and not math.isnan(serial := parts.serial(latest)):
                by_code[code] = serial
        return np.where(self.column.is_number, serials_of(self.column.numbers), by_code[self.column.codes])

    def read(self) -> Floats:
        """Serials, with NaN for a blank and for a cell that has been refused."""
        roster, name, serials = self.roster, self.name, self.serials()
        if self.column.has_text:
            self._report_order(serials)
            self._report_century(serials)
        placeholders = np.isnan(serials) & self.column.has_digit
        message = f"{roster.found(int(placeholders.argmax()), name)} stands for no date, and is read as blank"
        roster.flag_first(placeholders, name, f"{message} ({how_many(placeholders)}).", "converted", "note")
        roster.flag(np.isinf(serials), name, self._why_no_date, "date")
        serials[np.isinf(serials)] = np.nan
        return serials

    def _report_order(self, serials: Floats) -> None:
        roster, name, members = self.roster, self.name, self._members(list(self.open))
        if self.doubt:
            roster.flag_first(members, name, self.doubt, "date order")
        elif any(orders["dmy"] != orders["mdy"] for orders in self.open.values()):
            message = f"Dates are read {_IN_WORDS[self.order]} ({how_many(members)})."
            roster.flag_first(members, name, message, "converted", "note")
            swappable = _could_be_swapped(serials) & ~members  # a CSV file saved from such a sheet has them as text
            message = (
                f"Date cells, or dates in another style ({how_many(swappable)}), are mixed with dates left as text. "
                "Excel does that when it opens a file in the wrong date order, and has then swapped day and month in "
                "the date cells. They are read as they stand: use the original file if you have it."
            )
            roster.flag_first(swappable, name, message, "date order", "warning")

    def _report_century(self, serials: Floats) -> None:
        roster, name = self.roster, self.name
        short = self._members([code for code, parts in self._parts().items() if parts.short_year and parts.is_possible])
        if roster.valuation_date is None:
            message = "A two-digit year takes its century from valuation_date. Add valuation_date to the Basis."
            roster.flag_first(short, name, message, "valuation date")
        elif (short := short & np.isfinite(serials)).any():
            span = " to ".join(dict.fromkeys(map(show_date, (serials[short].min(), serials[short].max()))))
            message = f"Two-digit years ({how_many(short)}) are read as {span}. Check the century."
            roster.flag_first(short, name, message, "century", "warning")

    def _why_no_date(self, member: int) -> str:
        found, cell = self.roster.found(member, self.name), self.column.cell(member)
        parsed = cell if isinstance(cell, float) else self.parsed[self.column.codes[member]]
        if isinstance(parsed, float) and 1800 <= parsed <= 2200:
            return f"{found} is a year, not a date. Give the whole date, such as {parsed:.0f}-07-01."
        if isinstance(parsed, float) and 1e6 <= parsed < 1e8:
            return f"{found} is not a date: eight digits are read as yyyymmdd. Correct it."
        if isinstance(parsed, dict) and any(parts.is_possible for parts in parsed.values()):
            cure = "Correct it, or set date_order in the Basis"
            return f"{found} is not a date when read {_IN_WORDS[self.order]}. {cure} (dmy, mdy or ymd)."
        if isinstance(parsed, dict | DateParts):
            return f"{found} is an impossible date. Correct it."
        return f"{found} is not a date. Write it as 1965-01-31."


def _could_be_swapped(numbers: Floats) -> Bools:
    is_serial = (numbers > 2) & (numbers < 1e5)
    days = np.datetime64(EPOCH.date()) + np.where(is_serial, numbers, 0).astype(np.int64).astype("m8[D]")
    months = days.astype("M8[M]")
    day, month = (days - months).astype(int), months.astype(int) % 12
    return np.asarray(is_serial & (day < 12) & (day != month))
