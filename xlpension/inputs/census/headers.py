"""What each column of a census is, from its header."""

import functools
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from xlpension.cells import Cell, column_letters, show
from xlpension.errors import Place, Problem
from xlpension.inputs.census.header_words import MILLIONS, likely_name
from xlpension.inputs.spellings import PERIODS, by_spelling
from xlpension.inputs.text import formula_name, squeezed, words

IGNORED = "ignore"
AMOUNTS = ("pay", "benefit")
YEARS = ("age", "service", "credited", "start_age", "spouse_age")
DATES = ("birth_date", "hire_date", "termination_date", "start_date", "spouse_birth_date", "spouse_death_date")


def _crossed(firsts: str, seconds: str) -> str:
    return ",".join(f"{first} {second}" for first in firsts.split(",") for second in seconds.split(","))


_WHO = "ee, emp, employee, member, participant, staff, person, personnel, payroll"
_SPOUSE = "spouse, spouses, sp, partner, beneficiary, bene, survivor, joint annuitant"
_BORN = "birth date, dob, date of birth, date birth, birth dt, birthday, born"
_PAY = "pay, salary, sal, comp, compensation, earnings, wage, wages"
_CREDITED = _crossed("credited, benefit, pensionable", "service, svc")
_SPELLINGS = {
    "id": _crossed(_WHO, "id, no, num, nbr, number, code, ref") + ", id no, id number, identifier, ssn, "
    "social security no, social security number",
    "status": _crossed(f"{_WHO}, employment, membership, plan", "status") + ", status code, stat",
    "sex": "gender, sex code, gender code, m/f, sex m/f, gender m/f",
    "birth_date": f"{_BORN}, birth, " + _crossed(_WHO, _BORN),
    "age": "attained age, current age, exact age, age last birthday, age nearest birthday, member age, employee age",
    "hire_date": "doh, doj, date of hire, date hired, hired, hire, hire dt, date of joining, joining date, join date, "
    "date joined, employment date, date of employment, original hire date, orig hire date, date joined company, "
    "date joined scheme",
    "service": f"yos, svc, serv, past service, total service, length of service, {_CREDITED}, "
    + _crossed("vesting, eligibility", "service, svc"),
    "credited": "credited",
    "pay": f"{_PAY}, rate of pay, pay rate, " + _crossed("base, basic, gross, current, pensionable, plan", _PAY),
    "benefit": "ben, pension, pension in payment, benefit in payment, "
    + _crossed("accrued, current, deferred, vested, gross", "benefit, ben, pension"),
    "count": "lives, headcount, number of lives, number of members",
    "form": "form of payment, payment form, benefit form, form of benefit, annuity form, form code, payment option, "
    "benefit option, optional form",
    "survivor_share": _crossed("survivor, spouse, j&s, continuation", "share, pct, percent, percentage, fraction"),
    "spouse_birth_date": _crossed(_SPOUSE, _BORN) + ", sdob",
    "spouse_age": _crossed(_SPOUSE, "age"),
    "spouse_sex": _crossed(_SPOUSE, "sex, gender"),
    "start_age": _crossed("commencement, benefit start, pension start, benefit commencement", "age"),
    "start_date": _crossed("commencement, benefit start, pension start, annuity start, benefit commencement", "date")
    + ", bcd, annuity starting date",
    "termination_date": "dot, dol, term date, date of termination, date of leaving, leaving date, date left",
    "pay_frequency": "pay freq, pay period, pay basis, salary frequency, salary basis",
    "benefit_frequency": "benefit freq, pension frequency, payment frequency, benefit period",
    "frequency": "freq",
    "annual_hours": "hours per year, yearly hours",
}
STANDARD = frozenset(_SPELLINGS)
_NAMES = by_spelling(_SPELLINGS)
_CREDITED_KEYS = frozenset(map(squeezed, _CREDITED.split(",")))
_PAST_PAY = re.compile(r"pay_\d{1,2}")
_CURRENCIES = ("usd", "gbp", "eur", "inr", "cad", "aud", "chf", "rs", "dollars")
_THOUSANDS = frozenset(("000", "k", "thousands", "thousand"))
_NOISE = frozenset(
    ("per", "in", "of", "s", "amount", "amt", "years", "yrs", "months", "millions", *_CURRENCIES, *_THOUSANDS)
)
_DATE_FORMAT = re.compile(
    r"\b(?:(?P<dmy>dd?\W?mm?m?\W?y{2,4})|(?P<mdy>mm?\W?dd?\W?y{2,4})|(?P<ymd>y{2,4}\W?mm\W?dd))\b"
)
_AS_OF = re.compile(
    r"(?:\b(?:as of|as at|at|on|fy) ?)?(?:\d{1,2}[-/.]\d{1,2}[-/.])?(?<!\d)((?:19|20)\d\d)(?:-\d\d){0,2}(?!\d)"
)


@dataclass(frozen=True)
class Heading:
    position: int  # from 0
    text: str
    name: str
    rank: int = 0  # 0 for no standard column; 1 by another of its names; 2 by its own; 3 by census_columns
    period: str = ""  # what an amount is per
    scale: float = 1.0  # 1,000 for an amount in thousands; 1/12 for service in months
    date_order: str = ""
    year: int | None = None  # as in "Pay 2024"
    units: str = ""  # its text, with any unit that stands above or below it
    is_total: bool = False  # an amount for all the lives of a row
    alias: str = ""  # its own name, by which formulas know it too, if its meaning was worked out

    def __str__(self) -> str:
        return f"{column_letters(self.position + 1)} ({show(self.text)})"


def is_past_pay(name: str) -> bool:
    return _PAST_PAY.fullmatch(name) is not None


def header_text(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _words(text: str) -> list[str]:
    text = _DATE_FORMAT.sub(" ", MILLIONS.sub(" millions ", text.casefold())).replace("#", " no ").replace("%", " pct ")
    text = re.sub(r"\bp\.([amw])\b", r"p\1", re.sub(r"(bi|semi)[- _]", r"\1", text))
    return words(text)


def is_unit(text: str) -> bool:
    """Whether the text says only what a column is measured in: `$ per month`, `years`, `dd/mm/yyyy`."""
    return all(word in _NOISE or word in PERIODS for word in _words(text))


@functools.lru_cache(maxsize=4096)
def standard_name(text: str) -> str | None:
    """The standard column that a header names, whatever unit or year it adds."""
    if len(text) > 80:
        return None
    if name := _NAMES.get("".join(_words(text))):
        return name
    undated = _words(_AS_OF.sub(" ", text.casefold().replace("_", " ")))
    periods = {PERIODS[word] for word in undated if word in PERIODS}
    key = "".join(word for word in undated if word not in _NOISE and word not in PERIODS)
    if joined := re.fullmatch("(annual|yearly|monthly|weekly|hourly)(.+)", key):
        periods, key = periods | {PERIODS[joined[1]]}, joined[2]
    name = "pay" if key == "rate" and periods else _NAMES.get(key)
    if name in AMOUNTS:
        return name if len(periods) <= 1 and "years" not in undated else None
    return name if name in YEARS and not periods and not {"amount", "amt"} & set(undated) else None


def with_units(heading: Heading, text: str) -> Heading:
    found = set(_words(text))
    if heading.name in AMOUNTS or is_past_pay(heading.name):
        joined = re.match("annual|yearly|monthly|weekly|hourly", squeezed(text))
        periods = {PERIODS[word] for word in (*found, joined[0] if joined else "") if word in PERIODS}
        # In "Prior Year Monthly Pay" the year is no unit.
        period = min(periods - {"yearly"} or periods, default="")
        scale = 1e3 if found & _THOUSANDS else 1e6 if "millions" in found else 1.0
        heading = replace(heading, period=period, scale=scale)
    elif heading.name in YEARS and "months" in found:
        heading = replace(heading, scale=1 / 12)
    date_format, as_of = _DATE_FORMAT.search(text.casefold()), _AS_OF.search(text.casefold())
    order = date_format.lastgroup if date_format else ""
    return replace(heading, units=text, date_order=order or "", year=int(as_of[1]) if as_of else None)


def renamed(heading: Heading, name: str) -> Heading:
    """A column that is none of the usual spellings, as the standard column that it was found to be."""
    return with_units(_per_row(replace(heading, name=name, rank=1, alias=heading.name)), heading.units)


def _per_row(heading: Heading) -> Heading:
    """total_pay is pay, to be shared among the row's lives."""
    name = heading.name.removeprefix("total_")
    return replace(heading, name=name, is_total=True) if name != heading.name and name in AMOUNTS else heading


def mapping_key(heading: Heading, headings: Sequence[Heading]) -> str:
    """How census_columns picks out a column: by its header, or by its letter if that would not do."""
    is_unique = sum(squeezed(other.text) == squeezed(heading.text) for other in headings) == 1
    return heading.text if is_unique and "=" not in heading.text else f"column {column_letters(heading.position + 1)}"


class HeaderReader:
    """Reads header rows, with the user's own mapping ahead of the usual names."""

    def __init__(self, mapping: Mapping[str, str], kept: Collection[str] = ()) -> None:
        self._mapping, self._kept = mapping, kept
        self._by_key = {squeezed(header) or header: header for header in mapping}
        self._used: set[str] = set()
        self.seen: set[str] = set()

    def name_of(self, text: str) -> str | None:
        header = self._by_key.get(squeezed(text) or text) if self._mapping else None
        return standard_name(text) if header is None else self._mapping[header]

    def is_header(self, row: Sequence[str]) -> bool:
        if len({self.name_of(text) for text in row if text} - {None, IGNORED}) >= 2:
            return True
        # A published table may have none of the usual spellings: Age group, Number, Total pensions.
        if any(text[:1].isdigit() and not _AS_OF.match(text) for text in row):
            return False
        names = {self.name_of(text) or likely_name(text) for text in row if text}
        return {"age", "count"} <= names

    def unmatched(self) -> list[str]:
        """Mapped headers that were not found, unless another gave the same name: one Basis may serve two years."""
        found = {self._mapping[header] for header in self._used} | {IGNORED}
        return [header for header, name in self._mapping.items() if name not in found]

    def headings(self, above: Sequence[str], row: Sequence[str], below: Sequence[str]) -> list[Heading]:
        """A heading for each column that has one. The rows above and below may hold part of a header, or be blank."""
        wrapped = sum(map(bool, above)) > max(1, sum(map(bool, row)) / 2)
        headings: list[Heading] = []
        group = ""
        for position, (top, middle, bottom) in enumerate(zip(above, row, below, strict=True)):
            group = top or group
            if not (top or middle or bottom or self._mapping):
                continue
            heading = self._heading(position, top, middle, bottom, wrapped)
            if heading.rank and any(heading.name == earlier.name for earlier in headings):
                # "Spouse" may be merged across "DOB" and "Sex".
                heading = self._heading(position, group, middle, bottom, wrapped)
            if heading.text or heading.rank:
                headings.append(heading)
        self.seen |= {heading.text for heading in headings}
        return headings

    def _heading(self, position: int, top: str, middle: str, bottom: str, wrapped: bool) -> Heading:
        ways = ((top, middle, bottom), (top, middle), (middle, bottom), (bottom,), (middle,), (top * wrapped,))
        texts = (
            [text for parts in ways if (text := " ".join(filter(None, parts)))] if middle or bottom or wrapped else []
        )
        own = " ".join(filter(None, (top * wrapped, middle, "" if is_unit(bottom) else bottom)))
        units = " ".join((top if is_unit(top) else "", middle, bottom))
        for text in (f"column {column_letters(position + 1)}", f"column {position + 1}", *texts):
            if (header := self._by_key.get(squeezed(text) or text)) is not None:
                self._used.add(header)
                heading = Heading(position, own, self._mapping[header], 3)
                return with_units(heading if heading.name in self._kept else _per_row(heading), f"{own} {units}")
        for text in texts:
            if name := standard_name(text):
                rank = 2 if squeezed(text) == squeezed(name) else 1
                return with_units(Heading(position, text, name, rank), f"{text} {units}")
        return with_units(Heading(position, own, formula_name(own) or f"column_{position + 1}"), f"{own} {units}")


def settle_rivals(headings: list[Heading], place: Place) -> tuple[list[Heading], list[Problem]]:
    """Each name for one column only, unless the user gave it to several. The losers keep their own headers."""
    problems: list[Problem] = []
    settled = {heading.position: heading for heading in headings if heading.name != IGNORED or heading.rank < 3}
    for name in dict.fromkeys(heading.name for heading in settled.values() if heading.rank):
        rivals = [heading for heading in settled.values() if heading.name == name and heading.rank]
        best = [heading for heading in rivals if heading.rank == max(rival.rank for rival in rivals)]
        if len(best) > 1 and best[0].rank < 3:
            if name != "id":  # whichever is the id, the figures are the same
                problems.append(Problem(_two_candidates(name, best), place, "columns"))
            best = [min(best, key=lambda heading: is_social_security(heading.text))]
        for loser in (rival for rival in rivals if rival not in best):
            taken = any(heading.name == "credited" for heading in settled.values())
            if not taken and any(key in squeezed(loser.text) for key in _CREDITED_KEYS):
                settled[loser.position] = replace(loser, name="credited")
            else:
                settled[loser.position] = Heading(loser.position, loser.text, formula_name(loser.text))
    uses = Counter(heading.name for heading in settled.values())
    return [
        replace(heading, name=f"{heading.name}_column_{heading.position + 1}")
        if not heading.rank and (uses[heading.name] > 1 or heading.name in STANDARD)
        else heading
        for heading in settled.values()
    ], problems


def is_social_security(header: str) -> bool:
    return squeezed(header).startswith(("ssn", "socialsecurity"))


def _two_candidates(name: str, rivals: list[Heading]) -> str:
    """It gives no example among the columns: the wrong one would be taken for advice."""
    alike = len({squeezed(rival.text) for rival in rivals}) < len(rivals)
    choices = " or ".join(f'"{mapping_key(rival, rivals)} = {name}"' for rival in rivals)
    return (
        f"{'Two' if len(rivals) == 2 else len(rivals)} columns could be {name}: {' and '.join(map(str, rivals))}. "
        f"Name one {name}, or say which with census_columns in the Basis: "
        + (f"{choices}." if alike else f'its header, then "= {name}".')
    )
