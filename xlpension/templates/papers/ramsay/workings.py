"""The valuations that the exhibits read: two dates, each on three bases."""

from contextlib import AbstractContextManager, nullcontext

from xlpension.templates.kit import WHOLE, Column, Sheet, Template
from xlpension.templates.kit.input_sheets import setting
from xlpension.templates.papers.own_inputs import flag, has_rows, is_example
from xlpension.templates.papers.ramsay import example
from xlpension.templates.papers.ramsay.example import FIRST_INPUTS, SECOND_INPUTS

SHEET = "Workings"
PAPER = "Ramsay (1993)"
SECOND = "=[has_second]", "There is no second valuation"
NOTICE = (
    "NOT([has_second])",
    "The second valuation is withheld, with Gains, Sources, Expected and Separate funds: Second Census is empty, or "
    "still holds Ramsay's members. Paste your own, a year later.",
)
BASES = {"traditional": "Traditional", "individual": "Individual percentile", "group": "Group percentile"}
POOLED = {
    "traditional": '"pooling","none"',
    "individual": '"pooling","individual","confidence",Confidence',
    "group": '"pooling","group","confidence",Confidence,"random",Random,"distribution",Distribution',
}
YEARS = {"first": (FIRST_INPUTS, "Assets"), "second": (SECOND_INPUTS, "Second_Assets")}
DATED = {"first": "", "second": ",[Workings!moved.name:moved.value]"}  # the options that move the Basis on a year
ACTIVES, RETIREES = '"where","status=""active"""', '"where","status<>""active"""'
_ITEM_ROWS = 21
_MOVED = {"valuation_date": "EDATE([given],12)", "year": "[given]+1"}


def add(book: Template) -> None:
    sheet = book.sheet(SHEET, "The results that the exhibits read", columns=6, widths={0: 22}, at_back=True)
    sheet.section("What the inputs allow")
    flag(sheet, "is_own", "Census is the user's own", f"NOT({is_example('Census', example.CENSUS)})")
    flag(sheet, "is_ramsays", "Second Census is Ramsay's", is_example("Second_Census", example.SECOND_CENSUS))
    is_filled = has_rows("Second_Census")
    flag(sheet, "has_second", "There is a second valuation", f"AND({is_filled},NOT(AND([is_own],[is_ramsays])))")
    sheet.line("frequency", "Payments a year", f"={setting('frequency')}", WHOLE)
    with sheet.withheld_unless(*SECOND):
        sheet.check("The gains need one rate of interest: give it as a number in the Basis", "=ISNUMBER(Interest)")
        sheet.line("paid_in", "The contribution, with interest", "=Contribution*(1+Interest)^(1-Contribution_Time)")
    _year_on(sheet)
    for year, (inputs, assets) in YEARS.items():
        when = SECOND[0] if year == "second" else None
        for basis, heading in BASES.items():
            sheet.section(f"{heading}, {year} valuation: the plan")
            options = POOLED[basis] + DATED[year]
            call = f'=PEN_VALUATION({inputs},"methods","PUC,EAN,FIL,AAN,AGG","assets",{assets},{options})'
            sheet.block(f"{year}_{basis}", call, rows=_ITEM_ROWS, columns=6, when=when)
            sheet.section(f"{heading}, {year} valuation: active members")
            call = f'=PEN_VALUATION({inputs},"methods","PUC,EAN",{ACTIVES},{options})'
            sheet.block(f"{year}_{basis}_actives", call, rows=_ITEM_ROWS, columns=3, when=when)


def _year_on(sheet: Sheet) -> None:
    """As options: the date and the calendar year of the second valuation, if the Basis gives those of the first."""
    sheet.section("The second valuation is a year later")
    columns = [
        Column("name", "name", [f'=IF([value]="","","{name}")' for name in _MOVED], text=True),
        Column("value", "value", [f'=IF(ISNUMBER([given]),{moved},"")' for moved in _MOVED.values()], WHOLE),
        Column("given", "In the Basis", [f"={setting(name)}" for name in _MOVED], WHOLE),
    ]
    sheet.schedule("moved", columns)
    sheet.gap()


def in_year(sheet: Sheet, year: str) -> AbstractContextManager[None]:
    """What is written of the second valuation is withheld while there is none."""
    return sheet.withheld_unless(*SECOND) if year == "second" else nullcontext()


def by_basis(formula: str) -> dict[str, str]:
    """A line's formulas, with each basis in place of {basis} and its options in place of {pooled}."""
    return {basis: formula.format(basis=basis, pooled=POOLED[basis]) for basis in BASES}
