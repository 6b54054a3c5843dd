"""Rates that are published for each year. `roll` leaves the Basis as it is, so the user must vouch for them afresh."""

from xlpension.books.roll import MISSING
from xlpension.templates.client.details import IS_FINAL, NOT_FINAL
from xlpension.templates.client.inputs import AWAITED, Inputs
from xlpension.templates.kit import GENERAL, PERCENT, Sheet

_IS_NAMED = f'AND(Rates_Source<>"",Rates_Source<>"{MISSING}")'


def add(inputs: Inputs, advice: str) -> None:
    sheet = inputs.sheet
    sheet.section("Published rates and tables")
    sheet.line(None, "Interest, from the Basis", "=[Workings!interest]", PERCENT, span=2)
    inputs.cell("Rates_Source", "Source of this year's rates", MISSING, span=5)
    inputs.cell("Mortality_Source", "Source of the mortality", span=5)
    sheet.note(f"These two are for your file: the report takes its words from the Basis. {advice}")
    claim = "A final report has the source of this year's rates in Rates_Source"
    sheet.check(claim, f"={_IS_NAMED}", when=IS_FINAL, why_not=NOT_FINAL)
    inputs.carry("Rates_Source", "Source of the rates", AWAITED, GENERAL)


def require_own_interest(inputs: Inputs) -> None:
    """Beside other reports, a blank in the Basis takes the value column's rate, which a standard is not free to use."""
    if inputs.sheet.book.part.is_prefixed:
        claim = "A final report has its own interest, in its column of the Basis"
        inputs.sheet.check(claim, '=IFERROR(Interest<>"",TRUE)', when=IS_FINAL, why_not=NOT_FINAL)


def alert(summary: Sheet) -> None:
    message = "The rates may not be this year's: check them in the Basis, and fill in Rates_Source."
    summary.alert(f'=IF({_IS_NAMED}," ","{message}")', key="stale_rates")
