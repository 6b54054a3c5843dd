"""A date written as text or as a number, and the years between dates."""

import calendar
import datetime as dt
import math
import re
from typing import NamedTuple

import numpy as np

from xlpension.cells import EPOCH, Floats, from_serial
from xlpension.inputs.text import plain

ORDERS = ("dmy", "mdy", "ymd")
FIRST_SERIAL, LAST_SERIAL = 2201, 99_999  # a smaller number is more likely a year or an age; a larger, yymmdd

_DAY_ZERO = EPOCH.toordinal()
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, len(name))} | {"sept": 9}
_TIME = re.compile(r"(?:[t:]|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]? *")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_COMMONEST = re.compile(r"([0-9]{1,4})([-/])([0-9]{1,2})\2([0-9]{1,4})")  # needs no tidying
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]")
_DAY, _NAME, _GAP = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"[-/., ]"
_NAMED = (
    re.compile(rf"{_DAY}{_GAP}*{_NAME}{_GAP}*'?(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"{_NAME}{_GAP}*{_DAY}{_GAP}+'?(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}*{_NAME}{_GAP}*{_DAY}"),
)
_NUMBER = re.compile(r"\d{1,14}(?:[.,]0*)?|\d{4,5}[.,]\d+")
_PLACEHOLDERS = {(1900, 1, 1), (1900, 1, 0), (1899, 12, 30), (1899, 12, 31), (1, 1, 1), (1753, 1, 1), (0, 0, 0)}


class DateParts(NamedTuple):
    year: int
    month: int
    day: int
    short_year: bool = False  # two digits, so the century is still to be chosen

    @property
    def is_placeholder(self) -> bool:
        return self.year == 9999 or self[:3] in _PLACEHOLDERS

    @property
    def is_possible(self) -> bool:
        year = self.year + 2000 if self.short_year else self.year
        return _is_day(year, self.month, self.day)

    def serial(self, latest: dt.date | None = None) -> float:
        """NaN if there is no such day. A short year takes the latest century that is not after `latest`."""
        year = self.year
        if self.short_year:
            assert latest is not None
            year += latest.year // 100 * 100
            if (year, self.month, self.day) > (latest.year, latest.month, latest.day):
                year -= 100
        if not _is_day(year, self.month, self.day):
            return math.nan
        return float(dt.date(year, self.month, self.day).toordinal() - _DAY_ZERO)


def _is_day(year: int, month: int, day: int) -> bool:
    if not (1800 <= year < 2200 and 1 <= month <= 12):
        return False
    return 1 <= day <= 28 or 1 <= day <= calendar.monthrange(year, month)[1]


def is_written_date(text: str) -> bool:
    """Whether it has a day, a month and a year, unlike a serial number."""
    return isinstance(parse_date(text), dict | DateParts)


def parse_date(text: str) -> float | DateParts | dict[str, DateParts] | None:
    """A bare number; the date's parts; its parts under each order, if that matters; or None if it is no date."""
    if found := _COMMONEST.fullmatch(text):
        return _numeric(found[1], found[3], found[4])
    text = plain(text).casefold()
    if len(text) > 60:
        return None
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    text = _WEEKDAY.sub("", _TIME.sub("", text))
    if re.fullmatch(r"\d{8}", text):
        return DateParts(int(text[:4]), int(text[4:6]), int(text[6:]))
    if found := _EAST_ASIAN.fullmatch(text):
        return DateParts(int(found[1]), int(found[2]), int(found[3]))
    if found := _NUMERIC.fullmatch(text):
        return _numeric(found[1], found[3], found[4])
    for pattern in _NAMED:
        if (found := pattern.fullmatch(text)) and found["month"] in _MONTHS:
            return DateParts(int(found["year"]), _MONTHS[found["month"]], int(found["day"]), len(found["year"]) == 2)
    return None


def _numeric(first: str, middle: str, last: str) -> DateParts | dict[str, DateParts] | None:
    a, b, c = int(first), int(middle), int(last)
    if len(first) == 4 and len(last) <= 2:
        return DateParts(a, b, c)
    if len(first) > 2 or len(last) not in (2, 4):
        return None
    short = len(last) == 2
    orders = {"dmy": DateParts(c, b, a, short), "mdy": DateParts(c, a, b, short)}
    if short and len(first) == 2:
        orders["ymd"] = DateParts(a, b, c, True)
    if (not short and not 1900 < c < 9999) or a == b == c == 0:
        return next((parts for parts in orders.values() if parts.is_placeholder), orders)
    return orders


def serials_of(numbers: Floats) -> Floats:
    """Numbers in a column of dates as whole serials: NaN for a blank or placeholder, and inf for what is no date."""
    serials = np.floor(numbers)
    odd = np.flatnonzero((serials < FIRST_SERIAL) | (serials > LAST_SERIAL))
    if len(odd):
        distinct, codes = np.unique(serials[odd], return_inverse=True)
        serials[odd] = np.array([_odd_serial(number) for number in distinct.tolist()])[codes]
    return serials


def _odd_serial(number: float) -> float:
    if number in (0, 1, 2, 2_958_465):  # how 1/1/1900 and 12/31/9999 arrive from a date cell
        return math.nan
    if not 1e7 <= number < 1e8:
        return math.inf
    parts = DateParts(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    if parts.is_placeholder:
        return math.nan
    return parts.serial() if parts.is_possible else math.inf


def years_between(start: Floats, end: Floats | float) -> Floats:
    """Whole anniversaries, plus the share that has passed of the days to the next one.

    The anniversary of 29 February is 1 March in other years.
    """
    years = np.full(len(start), np.nan)
    known = np.isfinite(start) & np.isfinite(end)
    first = start[known].astype(np.int64)
    if len(first) == 0:
        return years
    if isinstance(end, np.ndarray):
        years[known] = _years(first, end[known].astype(np.int64))
    elif len(first) > np.ptp(first):  # calendar arithmetic is slow, and a large census has more members than days
        years[known] = _years(np.arange(first.min(), first.max() + 1), np.int64(end))[first - first.min()]
    else:
        years[known] = _years(first, np.int64(end))
    return years


def _years(first: "np.typing.NDArray[np.int64]", last: "np.typing.NDArray[np.int64] | np.int64") -> Floats:
    epoch = np.datetime64(EPOCH.date())
    start, end = epoch + first.astype("m8[D]"), epoch + np.asarray(last).astype("m8[D]")
    month = start.astype("M8[M]")
    day = start - month
    whole = (end.astype("M8[Y]") - start.astype("M8[Y]")).astype(np.int64)
    whole -= month + (12 * whole).astype("m8[M]") + day > end
    before, after = (month + (12 * count).astype("m8[M]") + day for count in (whole, whole + 1))
    return np.asarray(whole + (end - before) / (after - before), dtype=float)


def show_date(serial: float) -> str:
    return from_serial(serial).isoformat()
