"""Whether a row that does not look like the other members' could be a person all the same."""

import itertools
import math
import re
from collections.abc import Sequence

from xlpension.inputs.census.headers import AMOUNTS, DATES, YEARS, Heading
from xlpension.inputs.date_text import parse_date
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.spellings import SEX_CODES, STATUS_CODES, status_of_title
from xlpension.inputs.tables.keys import parse_band
from xlpension.inputs.text import squeezed, stands_for_blank, words
from xlpension.model.census import MOST_YEARS, YOUNGEST_HIRE

_PARTICLES = frozenset(("de", "del", "della", "da", "di", "du", "la", "le", "van", "von", "der", "den", "bin", "al"))
_NAME_PART = re.compile(r"[^\W\d_](?:[^\W\d_]|['’.-])*,?")
_NO_NAME = frozenset(
    """as at of by on for and the to date year period plan scheme fund pension benefit benefits pay total totals
    subtotal average averages all report run printed prepared source note notes census data valuation end file list
    members member employees staff participants group section division department office others other confidential
    draft continued salaried hourly union tier""".split()  # noqa: SIM905
)


def is_name(text: str) -> bool:
    """Two to five words with capitals, such as Ann Lee or LEE, ANN, and no caption."""
    parts = text.replace(",", ", ").split()
    if not 2 <= len(parts) <= 5 or not all(map(_NAME_PART.fullmatch, parts)) or _NO_NAME & {*words(text)}:
        return False
    return all(not part[0].islower() or part in _PARTICLES for part in parts) and not status_of_title(text)


def is_code(name: str, text: str) -> bool:
    return bool({"sex": SEX_CODES, "status": STATUS_CODES}.get(name, {}).get(squeezed(text)))


def _fits(name: str, text: str) -> bool | None:
    """Whether a member could have this in that column. None if it shows nothing either way."""
    if stands_for_blank(text) or re.fullmatch(r"(?:19|20)\d\d", text):
        return None
    if name in DATES:
        return parse_date(text) is not None
    if name in YEARS:
        band = parse_band(text)
        if band is None or not (band.start == -math.inf or 0 <= band.start <= MOST_YEARS):
            return False
        return None if name == "age" and band.end is None and band.start < YOUNGEST_HIRE else True
    if name in (*AMOUNTS, "count"):
        return parse_number(text) is not None
    return is_code(name, text) or None


def could_be_member(headings: Sequence[Heading], texts: Sequence[str], least_facts: int = 0) -> bool:
    """Whether the row's cells suit the headers over them: two facts about a person, or one with a name or amount."""
    filled = [text for text in texts if text]
    is_numbering = len(filled) > 2 and all(
        a.isdecimal() and b == str(int(a) + 1) for a, b in itertools.pairwise(filled)
    )
    if len(filled) < 2 or filled[0].endswith(":") or is_numbering:
        return False
    cells = [(heading.name, texts[heading.position]) for heading in headings if heading.position < len(texts)]
    verdicts = [(name, _fits(name, text)) for name, text in cells]
    misfits = sum(fits is False for _, fits in verdicts)
    amounts = sum(bool(fits) for name, fits in verdicts if name in (*AMOUNTS, "count"))
    facts = [name for name, fits in verdicts if fits and name not in (*AMOUNTS, "count")]
    if len(facts) >= max(2, least_facts):
        return misfits < len(facts)
    has_id = any(name == "id" and re.search(r"\d", text) and " " not in text for name, text in cells)
    is_named = has_id or any(map(is_name, filled))
    if misfits or len(facts) < least_facts:
        return False
    return bool(facts or amounts) if is_named else bool(amounts and facts and facts != ["status"])
