"""What the three accounting standards share: a year's transactions, and last year's plan and assumptions."""

from collections.abc import Mapping

from xlpension.templates._standards.inputs import MISSING, Inputs
from xlpension.templates.kit import Sheet, Template, input_sheets

_LAST_YEARS = {
    name: f"IF(COUNTA(Prior_{name})=0,{name},Prior_{name})" for name in ("Plan", "Basis", "Tables")
}  # an empty sheet means that nothing changed
LAST_YEARS_TERMS = "{Plan},{Basis},{Tables}".format(**_LAST_YEARS)
AS_LAST_YEAR = f"Census,{LAST_YEARS_TERMS}"
ON_LAST_YEARS_PLAN = "Census,{Plan},Basis,Tables".format(**_LAST_YEARS)
ON_LAST_YEARS_BASIS = "Census,Plan,{Basis},{Tables}".format(**_LAST_YEARS)
# One year's Basis may have names that only the same year's Plan uses.
MIXING_YEARS = ',"unused_names","allow"'
# For this year's census, which is read with this year's settings whichever Basis values it.
AT_OPENING_RATE = (
    ',"valuation_date",[date],"year",[Workings!this_year],"interest",Prior_Discount_Rate'
    f'{MIXING_YEARS},"census_basis",Basis'
)

OPENING_NOTE = (
    "Copy these from last year's report; xlpension roll does so from then on. If the plan or other assumptions have "
    "changed since, put last year's on the sheets Prior Plan, Prior Basis and Prior Tables. With its census on "
    "Prior Census, these figures are checked."
)
CAUTION = {"Opening figures": '=IF([experience_warning]="","","do not fit")'}  # for the headlines
_LARGE_EXPERIENCE = 0.1


def last_years_sheets(book: Template) -> None:
    input_sheets(book, census=[[]], plan=[[]], basis={}, tables=[], prefix="Prior_")
    for name in _LAST_YEARS:
        hint = book[f"Prior {name}"].page.cells[1, 0]
        hint.value = f"Last year's {name}, which xlpension roll copies here. Left empty, it is taken to be this year's."


def fund_transactions(inputs: Inputs, amounts: Mapping[str, float]) -> None:
    """The year's receipts and payments, which must lead from last year's assets to this year's."""
    labels = {
        "Contributions": ("Employer contributions", "+"),
        "Member_Contributions": ("Member contributions", "+"),
        "Investment_Return": ("Investment return, net of investment costs", "+"),
        "Benefits_Paid": ("Benefits paid from the fund", "-"),
        "Lump_Sums_Paid": ("Lump sums and annuity purchases, besides those", "-"),
        "Expenses_Paid": ("Administration paid from the fund", "-"),
    }
    inputs.sheet.section("The year that ends on that date")
    for name, value in amounts.items():
        carried = f"IF({name}=0,0,{MISSING})"  # a 0 may stay, since the check below would find it out
        if name == "Investment_Return":
            inputs.opening(name, labels[name][0], value, f"={carried}", remark="A loss is negative")
        else:
            inputs.yearly(name, labels[name][0], value, carried=carried)
    closing = "=Prior_Assets" + "".join(labels[name][1] + name for name in amounts)
    label = "The opening assets and the year's transactions add up to the closing assets"
    inputs.sheet.check_equal(label, closing, "=[Workings!assets]", 0.5)


def experience_alert(sheet: Sheet, experience: str) -> None:
    """Without last year's census to check them by, another plan's opening figures would end up in the experience."""
    is_large = f"AND(NOT([is_analysed]),ABS({experience})>{_LARGE_EXPERIENCE}*Prior_Liability)"
    message = (
        f"Experience is over {_LARGE_EXPERIENCE:.0%} of the opening liability. Check that the opening figures on "
        "the Inputs sheet belong to this plan and census."
    )
    sheet.alert(f'=IF(IFERROR({is_large},FALSE),"{message}","")', lines=2, key="experience_warning")
