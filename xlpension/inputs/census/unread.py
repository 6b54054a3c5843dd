"""Columns that are not standard, but whose header or values look as if they bear on the liability."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, from_serial, show
from xlpension.errors import Problem
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.header_words import header_words, likely_name, word_set
from xlpension.inputs.census.headers import AMOUNTS, Heading, mapping_key, standard_name
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.meanings import names_a_form
from xlpension.inputs.census.roster import Roster
from xlpension.inputs.date_text import FIRST_SERIAL, LAST_SERIAL, is_written_date
from xlpension.inputs.raw_column import RawColumn
from xlpension.inputs.spellings import SEX_CODES, STATUS_CODES
from xlpension.inputs.text import squeezed
from xlpension.model.census import YEAR_TO_YEAR_COLUMNS, Census, Doubt, TextColumn
from xlpension.model.unread import UNREAD

_SAMPLE = 200  # distinct texts
_YEARS_APART = 20  # a spouse's age is usually this near the member's
_PAY_APART = 0.25
_FIRST_CAREER_DATE = 16  # the age before which a date is no event of the member's own
_SHARES = (0.5, 0.55, 0.6, 0.66, 0.67, 0.7, 0.75, 1.0)
_LATER = frozenset(("next", "new", "projected", "proposed", "revised", "current", "latest", "revalued"))
_MONEY = about.PAY | about.BENEFIT | {"amount", "amt", "bonus", "overtime", "balance", "contribution", "contributions"}
_MEASURES = word_set(
    "hours hrs days weeks months years year fte rating score vesting vested step row seq index unnamed"
)
_COUNTS = about.NUMBER | about.PEOPLE | {"weight", "weighting", "qty", "quantity", "size", "multiplicity"}
_START = frozenset(("commencement", "commence", "start", "starts", "payable", "nra", "nrd", "npa", "npd"))
_FURTHER_PENSION = frozenset(("bridge", "temporary", "supplement", "supplemental", "qdro"))
_OF_A_SECOND_LIFE = (
    (about.BIRTH, "birth date", "spouse_birth_date"),
    (about.AGE, "age", "spouse_age"),
    (about.SEX, "sex", "spouse_sex"),
    (about.SHARE, "share of the pension", "survivor_share"),
)
_BY_FORMULA = "use it in a formula of the Plan"
_LATEST_YEAR = 2060  # so that the 65 of Pension at 65 is no year


class Suspicion(NamedTuple):
    what: str  # completes "it may be ..."
    name: str = ""  # the standard column that it would then be
    fix: str = ""  # where naming it is not the cure
    needs: str = ""  # it matters only to a valuation that reads this standard column


@dataclass
class _Column:
    """One such column of one block, with the block's members."""

    heading: Heading
    block: Section
    cells: RawColumn
    census: Census
    today: float | None
    is_banded: bool

    @cached_property
    def words(self) -> set[str]:
        return {*header_words(self.heading.text)}

    @property
    def says_nothing(self) -> bool:
        """Whether the header leaves it open what the values are."""
        return not self.words & (about.LABEL | _MONEY | _MEASURES | about.SERVICE | about.AGE)

    @cached_property
    def numbers(self) -> Floats:
        values = self.census.columns[self.heading.name]
        return np.full(len(values), np.nan) if isinstance(values, TextColumn) else values

    @property
    def has_figures(self) -> bool:
        return not np.isnan(self.numbers).all()

    @cached_property
    def is_dates(self) -> bool:
        """A date cell in a range is only a number, so the header counts too."""
        is_written_so = any(is_written_date(text) for text in self.cells.texts[1:3])
        return self.cells.is_dated or is_written_so or bool(self.words & (about.DATE | {"review"}))

    @property
    def few_texts(self) -> Sequence[str]:
        """None, if they are too many to be codes."""
        return self.cells.texts[1:] if len(self.cells.texts) <= _SAMPLE else ()

    @cached_property
    def has_left(self) -> Bools:
        return ~self.census.status.equals("active")

    def lacks(self, *names: str) -> bool:
        return not self.block.positions(*names)


def doubts(roster: Roster, census: Census, is_banded: Bools) -> Iterator[Doubt]:
    """A warning for each such column, to be given unless a formula reads it."""
    for block, members in roster.spans():
        its_members, has_bands = census.take(members), bool(is_banded[members].any())
        for heading in (heading for heading in block.headings if not heading.rank):
            cells = roster.raw[heading.name].take(members)
            if not cells.is_blank and heading.name not in ("married", *YEAR_TO_YEAR_COLUMNS):
                column = _Column(heading, block, cells, its_members, roster.valuation_date, has_bands)
                if found := next(filter(None, (test(column) for test in _TESTS)), None):
                    yield Doubt(heading.name, found.needs, _problem(heading, block, found))


def _problem(heading: Heading, block: Section, found: Suspicion) -> Problem:
    key = mapping_key(heading, block.headings)
    fix = found.fix or f'set census_columns in the Basis to "{key} = {found.name}"'
    ignore = f'{"set census_columns in the Basis " if found.fix else ""}to "{key} = ignore"'
    message = f"Nothing reads column {heading}, but it may be {found.what}. If it is, {fix}; if not, {ignore}."
    return Problem(message, replace(block.place, column=heading.position + 1), UNREAD, "warning")


def _year(heading: Heading) -> int | None:
    """2026 from Pay 2026, FY26 Pay or Pay 2025/26."""
    years = [int(word) for word in header_words(heading.text) if re.fullmatch(r"(?:19|20)?\d\d", word)]
    return max((year + 2000 * (year < 100) for year in years), default=None)


def _later_figure(column: _Column) -> Suspicion | None:
    """Pay 2026, where Pay 2025 is valued. A figure with no year in its header is taken to be last year's."""
    heading, words, year = column.heading, column.words, _year(column.heading)
    last_year = None if column.today is None else from_serial(column.today - 1).year - 1
    for read in (other for other in column.block.headings if other.rank and other.name != "id"):
        topic = {"pay": about.PAY, "benefit": about.BENEFIT}.get(read.name, frozenset())
        is_same_topic = words & topic and column.has_figures and not column.is_dates and not words & about.LABEL
        if is_same_topic or standard_name(heading.text) == read.name or _undated(heading) == _undated(read):
            is_later = (_year(read) or last_year or 0) < year < _LATEST_YEAR if year else words & _LATER
            if is_later:
                fix = f"name it {read.name} in that one's place, with census_columns in the Basis"
                return Suspicion(f"a later {read.name} than {read}, which is valued", fix=fix)
    return None


def _undated(heading: Heading) -> list[str]:
    return [word for word in header_words(heading.text) if not word.isdigit()]


def _rival(column: _Column) -> Suspicion | None:
    """Two columns for one thing, of which the one with the standard name was read."""
    name, block, cells = standard_name(column.heading.text), column.block, column.cells
    read = next((other for other in block.headings if other.name == name and other.rank < 3), None)
    if read is None or name == "id" or _year(column.heading):
        return None
    other = block.sheet.columns[read.position].take(block.rows)
    if all(cells.cell(row) == other.cell(row) for row in np.flatnonzero(cells.filled)[:_SAMPLE].tolist()):
        return None
    return Suspicion(f"the {name}, for which {read} is read", read.name)


def _second_life(column: _Column) -> Suspicion | None:
    words = column.words
    if words & about.MARITAL and not words & about.DATE:
        return Suspicion("who is married, for which the Basis's share is used", "married", needs="married")
    if not words & (about.SECOND_LIFE | about.OTHER_LIFE):
        return None
    if words & (about.DEATH | {"alive", "living", "status"}):
        fix = "give the date as spouse_death_date, or N in a column married"
        return Suspicion("whether a spouse has died", fix=fix)
    # An active member's children and nominees are in many a plain file.
    is_plain = not words & about.SECOND_LIFE and not column.has_left[column.cells.filled].any()
    for topic, what, name in _OF_A_SECOND_LIFE:
        if words & topic:
            return Suspicion(f"a second life's {what}", name, needs="spouse_age" * is_plain)
    is_label = words & (about.LABEL - {"type", "code"} | about.NUMBER)
    if words & about.SECOND_LIFE and not is_label and (column.has_figures or words & about.SURVIVOR):
        return Suspicion("what a survivor is paid", fix=f"name it form or survivor_share, or {_BY_FORMULA}")
    return None


def _form(column: _Column) -> Suspicion | None:
    words, texts = column.words, column.few_texts
    if "popup" in words or words >= {"pop", "up"}:
        return Suspicion("a pop-up", fix=f"write J&S pop-up as the form with a column popup_factor, or {_BY_FORMULA}")
    if "refund" in words and column.has_figures and column.has_left[column.cells.filled].any():
        fix = f"write cash refund as the form with a column refund_amount, or {_BY_FORMULA}"
        return Suspicion("a refund on death", fix=fix)
    if words & about.GUARANTEE:
        return Suspicion("a period certain", fix=f"give it in the form, as in certain(10), or {_BY_FORMULA}")
    if words & _FURTHER_PENSION and column.has_figures:
        return Suspicion("a part of the pension that is valued in another way", fix=_BY_FORMULA)
    is_headed_so = words & about.FORM or ("type" in words and words & (about.BENEFIT | {"payment", "payout"}))
    is_yes_or_no = texts and all(squeezed(text) in ("y", "n", "yes", "no") for text in texts)
    is_other = words & (about.DATE | {"stock", "tax", "w", "amount", "factor"}) or is_yes_or_no
    if any(map(names_a_form, texts)) or (is_headed_so and not is_other and column.lacks("form")):
        return Suspicion("the form of payment", "form")
    return None


def _count(column: _Column) -> Suspicion | None:
    words, numbers = column.words, column.numbers
    is_rising = len(numbers) > 1 and (np.diff(numbers) > 0).all()
    is_ids = is_rising and (column.heading.position == 0 or (np.diff(numbers) == 1).all())
    if not column.has_figures or not column.lacks("count") or is_ids:
        return None
    # Employee Number is an id, and Number of Dependants is not of members.
    is_headed_so = words & _COUNTS and words <= _COUNTS | about.PERSON | about.TOTAL | about.FILLER | about.BAND
    is_headed_so = is_headed_so and (column.lacks("birth_date") or not words <= about.NUMBER | about.PERSON)
    is_whole = (numbers % 1 == 0).all() and numbers.max() > 1
    is_of_groups = column.lacks("id", "birth_date", "hire_date") and (column.is_banded or column.says_nothing)
    if is_headed_so or (is_whole and is_of_groups and not words & (_MONEY | about.SERVICE | about.AGE)):
        return Suspicion("how many lives each row stands for", "count")
    return None


def _other_figure(column: _Column) -> Suspicion | None:
    words, likely = column.words, likely_name(column.heading.text)
    if not column.has_figures:
        return None
    is_start = words & _START and words & (about.AGE | about.DATE | _START - {"start"})
    if is_start and column.lacks("start_age", "start_date"):
        return Suspicion("when the pension starts", "start_date" if column.is_dates else "start_age", needs="start_age")
    if likely in AMOUNTS and column.lacks(likely):
        return Suspicion(f"each member's {likely}", likely, needs=likely)
    if likely in ("age", "service") and words & about.AVERAGE:
        return Suspicion(f"a more exact {likely}", likely)
    return None


def _by_texts(column: _Column) -> Suspicion | None:
    texts = [squeezed(text) for text in column.few_texts]
    if any(STATUS_CODES.get(text) == "dead" for text in texts):
        fix = "give those members the status dead, or N in a column married for a spouse"
        return Suspicion("who has died", fix=fix)
    name = "sex" if column.lacks("sex") else "spouse_sex"
    if texts and all(SEX_CODES.get(text) and text != "w" for text in texts) and column.says_nothing:
        return Suspicion(f"the {name}", name, needs=name) if column.lacks(name) else None
    return None


def _by_numbers(column: _Column) -> Suspicion | None:
    filled = np.nan_to_num(column.numbers) != 0
    if not filled.any() or not column.says_nothing:
        return None
    values, has_left = column.numbers[filled], column.has_left[filled].all()
    age, pay = (column.census.numbers(name)[filled] for name in ("age", "pay"))
    if not column.is_dates and (np.abs(values - pay) < _PAY_APART * pay).all():
        return Suspicion("another year's pay", fix="name it pay, or pay_1 for the year before, with census_columns")
    if column.today is not None and ((values >= FIRST_SERIAL) & (values <= LAST_SERIAL) & (values % 1 == 0)).all():
        then = age - (column.today - values) / 365.25  # the member's age on that date
        latest = _YEARS_APART + 10 if has_left else _FIRST_CAREER_DATE
        is_birth = -2 * _YEARS_APART < np.median(then) < latest and np.abs(then).max() > 0.1
        found = Suspicion("a second life's birth date", "spouse_birth_date", needs="spouse_age")
        return found if is_birth and column.lacks("spouse_birth_date") else None
    is_shares = np.isin(np.round(values / (100 if values.max() > 1 else 1), 2), _SHARES).all() and (values != 1).any()
    if has_left and is_shares and column.lacks("survivor_share"):
        return Suspicion("a survivor's share of the pension", "survivor_share")
    if (np.abs(values - age) < _YEARS_APART).all() and column.lacks("spouse_age", "spouse_birth_date"):
        return Suspicion("a second life's age", "spouse_age", needs="spouse_age")
    return None


_TESTS = (_later_figure, _rival, _second_life, _form, _count, _other_figure, _by_texts, _by_numbers)


def headers_of(roster: Roster) -> Mapping[str, str]:
    """How a message calls each of the user's columns that holds anything. A grid has none but its amounts."""
    called = {
        name: [
            str(heading) if block.cell_columns is None else show(heading.text)
            for heading, block, _ in roster.headings(name)
            if block.cell_columns is None or name in AMOUNTS
        ]
        for name, column in roster.raw.items()
        if not column.is_blank
    }
    return {name: " and ".join(dict.fromkeys(headers)) for name, headers in called.items() if headers}
