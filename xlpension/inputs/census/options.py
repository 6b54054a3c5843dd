"""The Basis's census settings, checked."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from xlpension.cells import Cell, canonical, is_blank, show
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.census.forms import parse_form
from xlpension.inputs.date_text import ORDERS
from xlpension.inputs.spellings import PERIODS, PERIODS_A_YEAR, SEX_CODES, STATUS_CODES
from xlpension.inputs.tables.keys import Band, parse_band
from xlpension.inputs.text import formula_name, plain, squeezed
from xlpension.model.census import MOST_YEARS, STATUSES

BY_COLUMN = "column"
_PAIR = re.compile(r"\s*([^=]+)=([^=,;\n]+)(?:[,;\n]\s*|$)")
_ORDERS = {order: order for order in ORDERS} | {
    **dict.fromkeys(("dayfirst", "ddmmyyyy", "ddmmyy", "daymonthyear"), "dmy"),
    **dict.fromkeys(("monthfirst", "mmddyyyy", "mmddyy", "monthdayyear"), "mdy"),
    **dict.fromkeys(("yearfirst", "yyyymmdd", "yymmdd", "yearmonthday"), "ymd"),
}
_BAND_FIX = "a number of years, or a band with both its ends"
Key = TypeVar("Key")
Meaning = TypeVar("Meaning")
_MARKS = {".": "point", "point": "point", "dot": "point", "period": "point", ",": "comma", "comma": "comma"}


@dataclass(frozen=True)
class Options:
    """Empty text is a setting that was not given."""

    columns: Mapping[str, str]  # from a header as the user wrote it
    status_codes: Mapping[str, str]  # these three, from a `code_key`
    sex_codes: Mapping[str, str]
    form_codes: Mapping[str, str]
    default_sex: str
    date_order: str
    decimal_mark: str
    periods: Mapping[str, str]  # for pay and benefit: a number of periods a year, or BY_COLUMN
    sheets: str
    band_spread: str
    bands: Mapping[str, Mapping[Band, tuple[float, float]]]  # for age and service: where each band is said to run
    kept: frozenset[str] = frozenset()  # columns that formulas name, and that are taken for nothing else
    are_entrants: bool = False  # their service is 0 unless it is given


def code_key(code: str) -> str:
    """Codes match whatever their case and spacing, and 01 is 1. Punctuation counts: A+ is not A."""
    key = "".join(plain(code).casefold().split())
    number = re.fullmatch(r"0*(\d+)(?:\.0*)?", key)
    return number[1] if number else key or "blank"


def read_options(settings: Mapping[str, Cell]) -> Options:
    reader = _SettingsReader({canonical(name): value for name, value in settings.items() if not is_blank(value)})
    period_choices = f"{', '.join(PERIODS_A_YEAR)}, a number of periods a year, or {BY_COLUMN}"
    options = Options(
        reader.pairs("census_columns", str.strip, lambda name: formula_name(name) or None, "Pay 2025 = pay", "a name"),
        reader.pairs("status_codes", code_key, _known(STATUS_CODES), "D = deferred", ", ".join(STATUSES)),
        reader.pairs("sex_codes", code_key, _known(SEX_CODES), "1 = M, 2 = F", "M, F or unknown"),
        reader.pairs("form_codes", code_key, _form, "1 = life", "life, lump sum, certain(10) or joint(50%)"),
        reader.choice("default_sex", lambda text: SEX_CODES.get(squeezed(text)) or None, "M or F"),
        reader.choice("date_order", _known(_ORDERS), "dmy, mdy or ymd"),
        reader.choice("decimal_mark", lambda text: _MARKS.get(text.strip().casefold()), "point or comma"),
        {name: reader.choice(f"{name}_period", _period, period_choices) for name in ("pay", "benefit")},
        reader.text("census_sheets"),
        reader.choice("band_spread", _known({"even": "even", "middle": "middle"}), "even or middle") or "even",
        {
            name: reader.pairs(f"{name}_bands", _band, _limits, f"{example} & up = {example}-{example + 9}", _BAND_FIX)
            for name, example in (("age", 65), ("service", 30))
        },
    )
    if reader.problems:
        raise PensionError(reader.problems)
    return options


def _known(meanings: Mapping[str, str]) -> Callable[[str], str | None]:
    return lambda text: meanings.get(squeezed(text))


def _form(text: str) -> str | None:
    return text.strip() if parse_form(text) else None


def _band(text: str) -> Band:
    return parse_band(text) or Band(math.nan)


def _limits(text: str) -> tuple[float, float] | None:
    """A number is a band of no width."""
    band = parse_band(text)
    if band is None or not 0 <= band.start <= (band.end or band.start) <= MOST_YEARS:
        return None
    return band.start, band.end or band.start


def _period(text: str) -> str | None:
    if re.fullmatch(r"[1-9]\d{0,3}(?:\.\d+)?", text.strip()):
        return text
    if squeezed(text) == BY_COLUMN:
        return BY_COLUMN
    period = PERIODS.get(squeezed(text), "")
    return str(PERIODS_A_YEAR[period]) if period in PERIODS_A_YEAR else None


class _SettingsReader:
    def __init__(self, settings: Mapping[str, Cell]) -> None:
        self.settings = settings
        self.problems: list[Problem] = []

    def refuse(self, name: str, message: str) -> None:
        self.problems.append(Problem(message, Place("Basis", label=name), "census setting"))

    def text(self, name: str) -> str:
        value = self.settings.get(name, "")
        return f"{value:.15g}" if isinstance(value, float) else str(value).strip()

    def choice(self, name: str, meaning: Callable[[str], str | None], choices: str) -> str:
        if name not in self.settings:
            return ""
        chosen = meaning(str(self.settings[name]))
        if chosen is None:
            self.refuse(name, f"{name} is {show(self.settings[name])}. Give {choices}.")
        return chosen or ""

    def pairs(
        self, name: str, key: Callable[[str], Key], meaning: Callable[[str], Meaning | None], example: str, choices: str
    ) -> dict[Key, Meaning]:
        text, position = self.text(name), 0
        pairs: dict[Key, Meaning] = {}
        while position < len(text):
            pair = _PAIR.match(text, position)
            if pair is None:
                self.refuse(name, f'{show(text[position:])} is not a pair. Write "{example}", with commas between.')
                break
            position = pair.end()
            code, chosen = pair[1].strip().strip('"'), meaning(pair[2])
            if chosen is None:
                self.refuse(name, f"{show(code)} is set to {show(pair[2].strip())}. Give {choices}.")
            elif pairs.setdefault(key(code), chosen) != chosen:
                self.refuse(name, f"{show(code)} is given two meanings. Remove one.")
        return pairs
