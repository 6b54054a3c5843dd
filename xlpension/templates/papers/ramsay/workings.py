"""The valuations that the exhibits read: two dates, each on three bases."""

from xlpension.templates.kit import Template
from xlpension.templates.papers.ramsay.example import FIRST_INPUTS, SECOND_INPUTS

SHEET = "Workings"
BASES = {"traditional": "Traditional", "individual": "Individual percentile", "group": "Group percentile"}
POOLED = {
    "traditional": '"pooling","none"',
    "individual": '"pooling","individual","confidence",Confidence',
    "group": '"pooling","group","confidence",Confidence,"random",Random,"distribution",Distribution',
}
YEARS = {"first": (FIRST_INPUTS, "Assets"), "second": (SECOND_INPUTS, "Second_Assets")}
ACTIVES, RETIREES = '"where","status=""active"""', '"where","status<>""active"""'
_ITEM_ROWS = 21


def add(book: Template) -> None:
    subtitle = "The results that the exhibits read. Only the first line is printed."
    sheet = book.sheet(SHEET, SHEET, subtitle, columns=6, label_columns=2, widths={0: 22}, at_back=True)
    sheet.line("paid_in", "The contribution, with interest", "=Contribution*(1+Interest)^(1-Contribution_Time)")
    sheet.end_of_print()
    for year, (inputs, assets) in YEARS.items():
        for basis, heading in BASES.items():
            sheet.section(f"{heading}, {year} valuation: the plan")
            call = f'=PEN_VALUATION({inputs},"methods","PUC,EAN,FIL,AAN,AGG","assets",{assets},{POOLED[basis]})'
            sheet.block(f"{year}_{basis}", call, rows=_ITEM_ROWS, columns=6)
            sheet.section(f"{heading}, {year} valuation: active members")
            call = f'=PEN_VALUATION({inputs},"methods","PUC,EAN",{ACTIVES},{POOLED[basis]})'
            sheet.block(f"{year}_{basis}_actives", call, rows=_ITEM_ROWS, columns=3)


def by_basis(formula: str) -> dict[str, str]:
    """A line's formulas, with each basis in place of {basis} and its options in place of {pooled}."""
    return {basis: formula.format(basis=basis, pooled=POOLED[basis]) for basis in BASES}
