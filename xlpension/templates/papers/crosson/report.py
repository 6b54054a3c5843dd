"""One valuation under one method: lettered sections of numbered lines, whose labels cite one another."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from xlpension.templates.kit import MONEY_CENTS, Sheet, method_titles

PAPER = "Crosson (1979)"
METHODS = method_titles("UC", "EAN", "FIL", "AGG", "AAN")
METHODS_WITH_BASES = ("UC", "EAN", "FIL", "AAN")
YEARS = ("first", "second")
BROUGHT, CARRIED = "Brought forward", "Carried forward"
RATIO = "0.000%_);(0.000%)"
RULES = "These are the United States funding and deduction rules of 1979, as Crosson applied them: not today's law."

_CITATION = re.compile(r"\{(\w+)\}")


def sheet_name(method: str, year: str) -> str:
    return f"{method} {year}"


def cents(amount: str) -> str:
    return f"ROUND({amount},Money_Digits)"


def amortization_factor(interest: str, years: str) -> str:
    """The level payment at the start of each year that pays off 1."""
    return f"ROUND(-PMT({interest},{years},1,0,1),Factor_Digits)"


@dataclass(frozen=True)
class Row:
    """A numbered line. In its label, {key} cites another line: by number in the same section, else by section."""

    number: str
    key: str | None
    label: str
    formulas: str | Mapping[str, str]
    format: str | Sequence[str] = MONEY_CENTS
    total: bool = False


@dataclass(frozen=True)
class ReportSection:
    title: str
    rows: Sequence[Row]
    columns: Mapping[str, str] = field(default_factory=dict)
    then: Callable[[Sheet], None] | None = None  # adds whatever follows the lines


@dataclass(frozen=True)
class MethodReport:
    """Which report is being written, and where its figures come from."""

    method: str
    year: str

    @property
    def is_frozen(self) -> bool:
        return self.method in ("FIL", "AAN")

    @property
    def has_gains(self) -> bool:
        return self.method in ("UC", "EAN")

    @property
    def has_bases(self) -> bool:
        return self.method in METHODS_WITH_BASES

    @property
    def cost_name(self) -> str:
        return "Current service cost" if self.method == "UC" else "Normal cost"

    @property
    def source(self) -> str:
        """The sheet that holds what the previous valuation left."""
        return BROUGHT if self.year == "first" else CARRIED

    @property
    def is_plans_first(self) -> str:
        return f"{self.previous('valuations')}=0"

    @property
    def was_fully_funded(self) -> str:
        return f"{self.previous('full_funding_credit')}>0"

    @property
    def changes(self) -> str:
        return f"({self.previous('plan_change')}+{self.previous('assumption_change')})"

    def value(self, key: str) -> str:
        return f"[Values!{key}.{self.year}]"

    def previous(self, key: str) -> str:
        return f"[{self.source}!{key}.{self.method}]"

    def with_interest(self, amount: str) -> str:
        """An amount at the previous valuation, brought to this one at the rate assumed then."""
        return cents(f"{amount}*(1+{self.previous('interest')})")

    def number(self, first: str, second: str) -> str:
        """Crosson numbers some lines differently in his two years."""
        return first if self.year == "first" else second


def write_sections(sheet: Sheet, sections: Sequence[ReportSection]) -> None:
    lettered = list(zip(ascii_uppercase, sections, strict=False))
    places = {row.key: (letter, row.number) for letter, section in lettered for row in section.rows if row.key}
    for letter, section in lettered:
        sheet.section(f"{letter}. {section.title}", section.columns)
        for row in section.rows:
            text = _with_citations(row.label, letter, places)
            label = f'="{row.number}. "&{text[1:]}' if text.startswith("=") else f"{row.number}. {text}"
            sheet.line(row.key, label, row.formulas, row.format, total=row.total)
        if section.then:
            section.then(sheet)


def _with_citations(label: str, letter: str, places: Mapping[str, tuple[str, str]]) -> str:
    def cite(match: re.Match[str]) -> str:
        section, number = places[match[1]]
        return f"({number})" if section == letter else f"({section}.{number})"

    return _CITATION.sub(cite, label)
