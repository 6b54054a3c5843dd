"""Columns that are not standard, but whose header or values look as if they bear on the liability."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, from_serial, show
from xlpension.errors import Problem
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.header_words import header_words, likely_name
from xlpension.inputs.census.headers import AMOUNTS, Heading, mapping_key, standard_name
from xlpension.inputs.census.layout import Block
from xlpension.inputs.census.meanings import names_a_form, share_of
from xlpension.inputs.census.roster import Roster
from xlpension.inputs.date_text import FIRST_SERIAL, LAST_SERIAL
from xlpension.inputs.raw_column import RawColumn
from xlpension.inputs.text import squeezed
from xlpension.inputs.vocabulary import SEX_CODES, STATUS_CODES
from xlpension.model.census import YEAR_TO_YEAR_COLUMNS, Census, Doubt, TextColumn
from xlpension.model.unread import UNREAD

_SAMPLE = 200  # distinct texts
_YEARS_APART = 20  # a spouse's age is usually this near the member's
_PAY_APART = 0.25
_FIRST_CAREER_DATE = 16  # the age before which a date is no event of the member's own
_SHARES = (0.5, 0.55, 0.6, 0.66, 0.67, 0.7, 0.75, 1.0)
_LATER = frozenset(("next", "new", "projected", "proposed", "revised", "current", "latest"))
_MONEY = about.PAY | about.BENEFIT | {"amount", "amt", "bonus", "overtime", "balance", "contribution", "contributions"}
_MEASURES = frozenset(
    (
        "hours",
        "hrs",
        "days",
        "weeks",
        "months",
        "years",
        "year",
        "fte",
        "rating",
        "score",
        "vesting",
        "vested",
        "step",
        "row",
        "seq",
        "index",
        "unnamed",
    )
)
_COUNTS = about.NUMBER | about.PEOPLE | {"weight", "weighting", "qty", "quantity", "size", "multiplicity"}
_START = frozenset(("commencement", "commence", "start", "starts", "payable", "nra", "nrd", "npa", "npd"))


class Suspicion(NamedTuple):
    what: str  # completes "it may be ..."
    name: str = ""  # the standard column that it would then be
    fix: str = ""  # where naming it is not the cure
    needs: str = ""  # it matters only to a valuation that reads this standard column


def doubts(roster: Roster, census: Census) -> Iterator[Doubt]:
    """A warning for each such column, to be given unless a formula reads it."""
    for block, members in roster.spans():
        for heading in (heading for heading in block.headings if not heading.rank):
            column = roster.raw[heading.name].take(members)
            if column.is_blank or heading.name in ("married", *YEAR_TO_YEAR_COLUMNS):
                continue
            values = census.columns[heading.name][members]
            numbers = np.full(len(column), np.nan) if isinstance(values, TextColumn) else values
            found = (
                _later_figure(heading, block, roster)
                or _rival(heading, block, column)
                or _by_header(heading, block, numbers)
                or _by_texts(heading, block, column)
                or _by_numbers(heading, block, numbers, census.take(members), roster.valuation_date)
            )
            if found:
                yield Doubt(heading.name, found.needs, _problem(heading, block, found))


def _problem(heading: Heading, block: Block, found: Suspicion) -> Problem:
    key = mapping_key(heading, block.headings)
    fix = found.fix or f'set census_columns in the Basis to "{key} = {found.name}"'
    ignore = f'{"set census_columns in the Basis " if found.fix else ""}to "{key} = ignore"'
    message = f"Nothing reads column {heading}, but it may be {found.what}. If it is, {fix}; if not, {ignore}."
    return Problem(message, replace(block.place, column=heading.position + 1), UNREAD, "warning")


def _year(heading: Heading) -> int | None:
    """2026 from Pay 2026, FY26 Pay or Pay 2025/26."""
    years = [int(word) for word in header_words(heading.text) if re.fullmatch(r"(?:19|20)?\d\d", word)]
    return max((year + 2000 * (year < 100) for year in years), default=None)


def _later_figure(heading: Heading, block: Block, roster: Roster) -> Suspicion | None:
    words, year = {*header_words(heading.text)}, _year(heading)
    today = None if roster.valuation_date is None else from_serial(roster.valuation_date - 1).year
    for read in (other for other in block.headings if other.rank and other.name != "id"):
        is_alike = standard_name(heading.text) == read.name or _undated(heading) == _undated(read)
        if is_alike or (
            words & {"pay": about.PAY, "benefit": about.BENEFIT}.get(read.name, set()) and not words & about.LABEL
        ):
            read_year = _year(read) or (today and today - 1)
            if (year > (read_year or 0) and year < 2060) if year else words & _LATER:
                what = f"a later {read.name} than {read}, which is valued"
                return Suspicion(what, fix=f"name it {read.name} in that one's place, with census_columns in the Basis")
    return None


def _undated(heading: Heading) -> list[str]:
    return [word for word in header_words(heading.text) if not word.isdigit()]


def _rival(heading: Heading, block: Block, column: RawColumn) -> Suspicion | None:
    """Two columns for one thing, of which the one with the standard name was read."""
    name = standard_name(heading.text)
    read = next((other for other in block.headings if other.name == name and other.rank < 3), None)
    if read is None or name in ("id", None) or _year(heading):
        return None
    other = block.sheet.columns[read.position].take(block.rows)
    if all(column.cell(row) == other.cell(row) for row in np.flatnonzero(column.filled)[:_SAMPLE].tolist()):
        return None
    return Suspicion(f"the {name}, for which {read} is read", read.name)


def _by_header(heading: Heading, block: Block, numbers: Floats) -> Suspicion | None:
    words, likely = {*header_words(heading.text)}, likely_name(heading.text) or ""
    is_figure = not np.isnan(numbers).all()
    if words & about.MARITAL and not words & about.DATE:
        fix = f'set census_columns in the Basis to "{mapping_key(heading, block.headings)} = married"'
        return Suspicion("who is married, for which the Basis's share is used", fix=fix, needs="married")
    if words & (about.SECOND_LIFE | about.OTHER_LIFE) and (found := _second_life(words, is_figure)):
        return found
    if words & about.GUARANTEE:
        return Suspicion(
            "a period certain", fix="give it in the form, as in certain(10), or name it in a Plan row's form"
        )
    is_form = words & about.FORM or (words & {"payment", "payout", "pension", "benefit"} and "type" in words)
    if is_form and not block.positions("form") and not words & (about.DATE | {"stock", "tax", "w", "amount", "factor"}):
        return Suspicion("the form of payment", "form")
    if not is_figure:
        return None
    if (
        words & _START
        and words & (about.AGE | about.DATE | _START - {"start"})
        and not block.positions("start_age", "start_date")
    ):
        is_age = np.nanmax(numbers) < FIRST_SERIAL
        return Suspicion("when the pension starts", "start_age" if is_age else "start_date", needs="start_age")
    is_count = words & _COUNTS and words <= _COUNTS | about.PERSON | about.TOTAL | about.FILLER | about.BAND | {"cell"}
    is_count = is_count and not (
        words & about.PERSON and words & (about.NUMBER - {"count", "cnt"}) and "of" not in words
    )
    if (is_count or likely == "count") and not block.positions("count") and not _numbers_the_rows(numbers):
        return Suspicion("how many lives each row stands for", "count")
    if likely in AMOUNTS and not block.positions(likely):
        return Suspicion(f"each member's {likely}", likely, needs=likely)
    if likely in ("age", "service") and words & about.AVERAGE:
        return Suspicion(f"a more exact {likely}", likely)
    return None


def _second_life(words: set[str], is_figure: bool) -> Suspicion | None:
    if words & about.DEATH or words & {"alive", "living", "status"}:
        fix = "give the date in a column spouse_death_date, or N in a column married"
        return Suspicion("whether a spouse has died", fix=fix)
    for topic, what, name in (
        (about.BIRTH, "birth date", "spouse_birth_date"),
        (about.AGE, "age", "spouse_age"),
        (about.SEX, "sex", "spouse_sex"),
        (about.SHARE, "share of the pension", "survivor_share"),
    ):
        if words & topic:
            return Suspicion(f"a second life's {what}", name, needs="" if words & about.SECOND_LIFE else "spouse_age")
    if words & about.SECOND_LIFE and not words & about.LABEL - {"type", "code"} and not words & about.NUMBER:
        fix = "give it as form or survivor_share with census_columns in the Basis, or name it in a Plan row"
        return Suspicion("what a survivor is paid", fix=fix) if is_figure or words & about.SURVIVOR else None
    return None


def _by_texts(heading: Heading, block: Block, column: RawColumn) -> Suspicion | None:
    if not column.has_text or len(column.texts) > _SAMPLE:
        return None
    if any(map(names_a_form, column.texts)):
        return Suspicion("the form of payment", "form")
    if any(STATUS_CODES.get(squeezed(text)) == "dead" for text in column.texts):
        return Suspicion(
            "who has died", fix="give those members the status dead, or N in a column married for a spouse"
        )
    is_sexes = share_of(column, lambda text: squeezed(text) != "w" and bool(SEX_CODES.get(squeezed(text))), False) == 1
    if is_sexes and not {*header_words(heading.text)} & about.LABEL:
        name = "spouse_sex" if block.positions("sex") else "sex"
        return None if block.positions(name) else Suspicion(f"the {name}", name, needs=name)
    return None


def _by_numbers(
    heading: Heading, block: Block, numbers: Floats, census: Census, today: float | None
) -> Suspicion | None:
    """Under a header that says nothing of what they are."""
    filled, words = ~np.isnan(numbers) & (numbers != 0), {*header_words(heading.text)}
    if not filled.any() or words & (about.LABEL | _MONEY | _MEASURES | about.SERVICE | about.AGE):
        return None
    values, age, has_left = numbers[filled], census.numbers("age")[filled], ~census.status.equals("active")[filled]
    if (np.abs(values / census.numbers("pay")[filled] - 1) < _PAY_APART).all():
        fix = "name it pay, or pay_1 for the year before, with census_columns in the Basis"
        return Suspicion("another year's pay", fix=fix)
    if today is not None and ((values >= FIRST_SERIAL) & (values <= LAST_SERIAL) & (values % 1 == 0)).all():
        apart = age - (today - values) / 365.25  # the member's age on that date
        is_birth = np.median(apart) < _FIRST_CAREER_DATE or (has_left.all() and np.median(apart) < _YEARS_APART + 10)
        if (
            is_birth
            and np.median(apart) > -2 * _YEARS_APART
            and np.abs(apart).max() > 0.1
            and not block.positions("spouse_birth_date")
        ):
            return Suspicion("a second life's birth date", "spouse_birth_date", needs="spouse_age")
        return None
    shares = np.round(values / (100 if values.max() > 1 else 1), 2)
    if (
        has_left.all()
        and np.isin(shares, _SHARES).all()
        and (values != 1).any()
        and not block.positions("survivor_share")
    ):
        return Suspicion("a survivor's share of the pension", "survivor_share")
    is_group = not block.positions("count", "birth_date", "hire_date") and filled.all() and (values % 1 == 0).all()
    if (
        is_group
        and not block.positions("id")
        and values.min() >= 1
        and values.max() > 1
        and not _numbers_the_rows(values)
    ):
        return Suspicion("how many lives each row stands for", "count")
    if (np.abs(values - age) < _YEARS_APART).all() and not block.positions("spouse_age", "spouse_birth_date"):
        return Suspicion("a second life's age", "spouse_age", needs="spouse_age")
    return None


def _numbers_the_rows(numbers: Floats) -> bool:
    return len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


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
