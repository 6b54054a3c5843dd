"""The names of the IRS's mortality tables from 2024: 26 CFR 1.430(h)(3)-1, and the unisex table of section 417(e)."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from xlpension.cells import show
from xlpension.errors import PensionError
from xlpension.life.table_names import meaningful, words_of

FIRST_YEAR = 2024  # the regulation applies from it, and only its static tables are printed there
_LAST_YEAR = 2099
_LISTED_YEARS = range(FIRST_YEAR, 2028)  # a search lists a later year's tables if it names the year
_OPTIONAL = {"417(e)": {"static", "unisex", "applicable"}, "Small Plan": {"static", "combined"}}
# tests/life/test_irs_tables.py measures both figures.
_DIFFERENCE = "a rate may differ by 0.00001, an annuity at 65 by 0.01%"

Kind = Literal["Non-Annuitant", "Annuitant", "Small Plan", "417(e)"]
Sex = Literal["Male", "Female"]
SEXES: tuple[Sex, ...] = ("Male", "Female")


class IrsTable(NamedTuple):
    year: int
    kind: Kind
    sex: Sex | None = None  # the 417(e) table is unisex

    @property
    def name(self) -> str:
        return " ".join(filter(None, (f"IRS {self.year}", "Generational" * self.is_generational, self.kind, self.sex)))

    @property
    def is_generational(self) -> bool:
        return self.kind in ("Non-Annuitant", "Annuitant")

    @property
    def is_built(self) -> bool:
        """Worked out by the regulation's rule, and not copied from the IRS's notice for its year."""
        return self.year > FIRST_YEAR

    @property
    def description(self) -> str:
        if self.is_generational:
            return "with its own base year and scale; give year"
        return f"static, built and not the printed table: {_DIFFERENCE}" if self.is_built else "static, as printed"


def find(name: str) -> IrsTable | None:
    """The table of this name. None if the name is not that of an IRS table from 2024; a near miss is refused."""
    wanted, year = meaningful(name), _year_in(name)
    if "irs" not in wanted or (year is None and "generational" not in wanted):
        return None
    for table in _of_year(year or FIRST_YEAR):
        if wanted - _OPTIONAL.get(table.kind, set()) == meaningful(table.name):
            return table
    example = year or FIRST_YEAR
    raise PensionError(
        f'No IRS table is named {show(name)}. Give "IRS {FIRST_YEAR} Generational Annuitant Male" (or Non-Annuitant, '
        f'or Female), which serves every year from {FIRST_YEAR}; "IRS {example} Small Plan Male" (or Female); or '
        f'"IRS {example} 417(e)".'
    )


def search(words: str = "") -> list[IrsTable]:
    """The tables whose names hold the start of every word given."""
    years = sorted({*_LISTED_YEARS, _year_in(words) or FIRST_YEAR})

    def fits(table: IrsTable) -> bool:
        known = words_of(table.name) | _OPTIONAL.get(table.kind, set())
        return all(any(word.startswith(part) for word in known) for part in meaningful(words))

    return [table for year in years for table in _of_year(year) if fits(table)]


def built_sentence(tables: Iterable[IrsTable]) -> str:
    """What must be said wherever any of these tables is used; "" if none is built."""
    built = sorted({table for table in tables if table.is_built}, key=lambda table: table.name)
    if not built:
        return ""
    years = ", ".join(dict.fromkeys(str(table.year) for table in built))
    subject = f"{built[0].name} is" if len(built) == 1 else f"The IRS {years} static tables are"
    return f"{subject} built, not as printed: {_DIFFERENCE}."


def _year_in(name: str) -> int | None:
    years = (int(digits) for digits in re.findall(r"\d+", name) if len(digits) == 4)
    return next((year for year in years if FIRST_YEAR <= year <= _LAST_YEAR), None)


def _of_year(year: int) -> list[IrsTable]:
    kinds: tuple[Kind, ...] = ("Non-Annuitant", "Annuitant", "Small Plan") if year == FIRST_YEAR else ("Small Plan",)
    return [*(IrsTable(year, kind, sex) for kind in kinds for sex in SEXES), IrsTable(year, "417(e)")]
