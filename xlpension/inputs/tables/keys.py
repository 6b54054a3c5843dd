"""The keys of a rate table: numbers, bands such as 20-24 and 65+, or texts."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlpension.cells import Cell, from_serial, is_blank, show
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.date_text import DateParts, parse_date
from xlpension.inputs.spellings import SEX_CODES, STATUS_CODES
from xlpension.inputs.text import plain, squeezed
from xlpension.model.tables import Key

_N = r"(\d{1,3}(?:,\d{3})+|\d{1,15}(?:[.,]\d{1,9})?)"
_UP = r"(?:\+|plus|(?:and|or|&) (?:over|above|up|older|more|later|after))"
_SINGLE = re.compile(rf"(-?){_N}")
_THROUGH = re.compile(rf"{_N} ?(?:-|to|through|thru) ?{_N}")
_UP_TO = re.compile(rf"{_N} ?(?:-|to|but|and) ?(?:<|under|less than) ?{_N}")
_BELOW = re.compile(rf"(?:<|under|below|less than|before) ?{_N}")
_AT_MOST = re.compile(rf"(?:≤|<=) ?{_N}|{_N} (?:and|or|&) (?:under|below|less|younger|earlier)")
_AT_LEAST = re.compile(rf"(?:≥|>=|from) ?{_N}|{_N} ?{_UP}")
_ABOVE = re.compile(rf"(?:>|over|above|more than|after) ?{_N}")
_ULTIMATE = re.compile(r"ult(?:imate)?\.?|thereafter")
_UNIT = re.compile(r"\bages? ?(?=\d)|(?<=[\d+]) ?(?:years?|yrs?)\b")
_MONTH_AND_NUMBER = re.compile(r"\d{1,2}-[a-z]{3}|[a-z]{3}-\d{1,2}")
_IN_YEARS = re.compile(r"(?:^|_)(?:ages?|service|credited|years?|duration)(?:_|$)")
_CODES = {"sex": SEX_CODES, "status": STATUS_CODES}


class Band(NamedTuple):
    start: float
    end: float | None = None  # the first number past it; None for a single number, which holds up to the next key


def _number(text: str) -> float:
    return float(text.replace(",", "" if re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+", text) else "."))


def _after(text: str) -> float:
    """The next number at the precision written: 25 after 24, and after 24.99."""
    value = _number(text)
    places = len(f"{value:.9f}".rstrip("0").partition(".")[2])
    return round(value + 10.0**-places, places)


def parse_band(cell: Cell) -> Band | None:
    if isinstance(cell, float):
        return Band(cell) if math.isfinite(cell) else None
    if not isinstance(cell, str):
        return None
    text = _UNIT.sub("", " ".join(plain(cell).casefold().split()))
    if found := _SINGLE.fullmatch(text):
        return Band(-_number(found[2]) if found[1] else _number(found[2]))
    if found := _THROUGH.fullmatch(text):
        return Band(_number(found[1]), _after(found[2]))
    if found := _UP_TO.fullmatch(text):
        return Band(_number(found[1]), _number(found[2]))
    if found := _BELOW.fullmatch(text):
        return Band(-math.inf, _number(found[1]))
    if found := _AT_MOST.fullmatch(text):
        return Band(-math.inf, _after(found[1] or found[2]))
    if found := _AT_LEAST.fullmatch(text):
        return Band(_number(found[1] or found[2]), math.inf)
    if found := _ABOVE.fullmatch(text):
        return Band(_after(found[1]), math.inf)
    return None


def is_in_years(name: str) -> bool:
    return _IN_YEARS.search(name) is not None


def read_key(name: str, cells: Sequence[Cell], places: Sequence[Place]) -> tuple[Key, bool]:
    """The key, and whether the cells run from high to low and so have been turned round."""
    bands: list[Band | None] = []
    for cell in cells:
        band = parse_band(cell) or _date(cell)
        if bands and bands[-1] and isinstance(cell, str) and _ULTIMATE.fullmatch(plain(cell).casefold()):
            band = Band(bands[-1].end or bands[-1].start + 1, math.inf)
        bands.append(band)
    has_bands = any(band and band.end is not None for band in bands)
    if None in bands and not has_bands and not is_in_years(name):
        return _text_key(name, cells, places), False
    small = is_in_years(name) or any(band and band.end is not None and abs(band.end) < 100 for band in bands)
    problems = [
        Problem(message, place, "table key")
        for cell, band, place in zip(cells, bands, places, strict=True)
        if (message := _fault(name, cell, band, small))
    ]
    if problems:
        raise PensionError(problems)
    keyed = [(band, cell, place) for band, cell, place in zip(bands, cells, places, strict=True) if band]
    falling = len(keyed) > 1 and all(a[0].start > b[0].start for a, b in itertools.pairwise(keyed))
    if falling:
        keyed.reverse()
    _check_sequence(keyed)
    is_banded = any(math.isfinite((band.end or math.inf) - band.start) for band, _, _ in keyed)
    return Key(name, np.array([band.start for band, _, _ in keyed]), keyed[-1][0].end or math.inf, is_banded), falling


def _date(cell: Cell) -> Band | None:
    parts = parse_date(cell) if isinstance(cell, str) else None
    return Band(parts.serial()) if isinstance(parts, DateParts) and parts.is_possible and not parts.short_year else None


def _fault(name: str, cell: Cell, band: Band | None, small: bool) -> str:
    text = plain(str(cell)).casefold()
    cure = "Excel turns a band such as 5-9 into a date. Format the cell as text, or type '5-9."
    if band is not None and small and band.end is None and 10_000 < band.start < 100_000:
        return f"The {name} is the date {from_serial(band.start)}. {cure}"
    if band is not None:
        return (
            f"The band {show(cell)} ends before it starts." if band.end is not None and band.end <= band.start else ""
        )
    if _MONTH_AND_NUMBER.fullmatch(text):
        return f"The {name} is {show(cell)}. {cure}"
    if re.fullmatch(r"(?:year|yr) ?\d+\+?", text):
        return f"{show(cell)} may count from 0 or from 1. Give completed years: the first year is 0."
    return (
        f"The {name} is {show(cell)}. Give a number or a band such as 20-24, <25 or 65+. "
        "If another table starts here, put an empty row above it."
    )


def _check_sequence(keyed: list[tuple[Band, Cell, Place]]) -> None:
    problems = []
    for (before, earlier, _), (band, cell, place) in itertools.pairwise(keyed):
        if band.start <= before.start:
            message = f"{show(cell)} follows {show(earlier)}. Put the keys in order, each once."
        elif before.end is not None and band.start < before.end:
            message = f"{show(cell)} overlaps {show(earlier)}. Write bands as 20-24, 25-29."
        elif before.end is not None and band.start > before.end:
            message = f"There is a gap between {show(earlier)} and {show(cell)}. Give a rate for {before.end:g}."
        else:
            continue
        problems.append(Problem(message, place, "table key"))
    if problems:
        raise PensionError(problems)


def _text_key(name: str, cells: Sequence[Cell], places: Sequence[Place]) -> Key:
    """Spelled as formulas have them: a column headed Male is for the sex "M"."""
    codes = _CODES.get(name.removeprefix("spouse_"), {})
    texts: dict[str, str] = {}
    for cell, place in zip(cells, places, strict=True):
        if is_blank(cell):
            raise PensionError(f"The {name} is blank. Fill it in.", place, "table key")
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
        text = codes.get(squeezed(text)) or text
        if text.casefold() in texts:
            raise PensionError(f"The {name} {show(cell)} is there twice. Remove one.", place, "table key")
        texts[text.casefold()] = text
    return Key(name, tuple(texts.values()))
