"""The calls to the engine that the exhibits read."""

from collections.abc import Mapping

from xlpension.templates.kit import (
    DATE,
    GENERAL,
    INPUTS,
    MONEY,
    MONEY_CENTS,
    PERCENT,
    RATE,
    WHOLE,
    Column,
    Sheet,
    Template,
    pick,
    settings,
)
from xlpension.templates.kit.page import cell_at

SHEET = "Workings"
_IN_PAYMENT = 'OR(status=""retired"",status=""disabled"",status=""beneficiary"")'
GROUPS = {
    "active": ("Active members", 'status=""active""'),
    "deferred": ("Deferred members", 'status=""deferred""'),
    "in_payment": ("Members and beneficiaries in payment", _IN_PAYMENT),
}
NAMES_INTEREST = "If this fails, a formula names interest: give the rate that it means a Basis name of its own"
_LABEL_COLUMNS = 3
_ITEM_ROWS = 24


def start(book: Template) -> Sheet:
    subtitle = "The results that the exhibits read. Only the first part is printed."
    sheet = book.sheet(SHEET, SHEET, subtitle, columns=9, label_columns=_LABEL_COLUMNS, widths={0: 28}, at_back=True)
    sheet.section("In force")
    stated = setting("valuation_date")
    sheet.line("date", "Valuation date", f"=IF(ISNUMBER({stated}),{stated},Valuation_Date)", DATE)
    year = f"=IF(ISNUMBER({setting('year')}),{setting('year')},YEAR([date]))"
    sheet.line("this_year", "Year, for mortality improvement", year, WHOLE)
    sheet.line("interest", "Interest", f"={setting('interest')}", PERCENT, span=2)
    sheet.line("assets", "Assets at market value", "=IF(ISNUMBER(Assets),Assets,NA())")
    sheet.line("cent", "Tolerance of the checks", "=MAX(0.01,ROUND(ABS([liability])/10^8,2))", MONEY_CENTS)
    # The check reads a line, since LibreOffice without the extension cannot read a block.
    sheet.line("shift", "Shift of interest", f"={setting('interest_shift')}", PERCENT)
    sheet.check("The Basis has no interest_shift: the rates reported must be those used", "=[shift]=0")
    sheet.line("contribution_rows", "Members' contributions", f'={setting("contribution_rows")}&""', GENERAL)
    label = "The Basis does not set contribution_rows to ignore: the standard says where members' contributions count"
    sheet.check(label, '=[contribution_rows]="value"')
    return sheet


def setting(name: str) -> str:
    """A setting in force, found by its name, since a user's Basis may come in any order."""
    return pick("settings", name, "value")


def given(name: str, default: float | str) -> str:
    """What the Basis gives for the setting that the formula `name` names, or else `default`."""
    return (
        f'IF({pick("settings", "=" + name, "source")}&""="default",{default},{pick("settings", "=" + name, "value")})'
    )


def headlines(sheet: Sheet, figures: Mapping[str, str]) -> None:
    sheet.end_of_print()
    sheet.section("What the commands new and report print")
    figures = {**figures, "Status": '=IF(Illustration="no","","illustration")'}
    labels = Column("label", "Item", list(figures), text=True)
    sheet.schedule("headlines", [labels, Column("figure", "Figure", list(figures.values()))])
    sheet.book.define("Headlines", f"{SHEET}!headlines")


def call(sheet: Sheet, key: str, label: str, formula: str, format: str = MONEY) -> None:
    """A line that is one PEN_ call. If it fails, the Summary shows why."""
    sheet.line(key, label, formula, format)
    sheet.book.calls.append((cell_at(SHEET, sheet.row - 1, _LABEL_COLUMNS), formula))


def value(method: str, options: str = "", inputs: str = INPUTS) -> str:
    return f'=PEN_VALUE({inputs},"{method}","liability"{options})'


def main_figures(sheet: Sheet, method: str) -> None:
    sheet.line("liability", "Liability", f"=[valuation.liability.{method}]")
    sheet.line("normal_cost", "Normal cost", f"=[valuation.normal_cost.{method}]")


def single_rate(
    sheet: Sheet, method: str, amounts: str = '"past_service"', target: str = "[liability]", all_due: str = ""
) -> None:
    """The flat rate that gives the same value as the Basis does, found from every payment at its own date.

    If the whole liability is payable today, any rate would do: `all_due` is the one to show.
    """
    payments = f'PEN_CASH_FLOWS({INPUTS},"method","{method}","step","payment")'
    solved = f'PEN_SINGLE_RATE({payments},{target},"column",{amounts})'
    if all_due:
        solved = f"IF(AND([liability]>0,N([valuation.duration.{method}])<1E-9),{all_due},{solved})"
    sheet.line("single_rate", "Single rate", f"=IF(ISNUMBER([interest]),[interest],{solved})", "0.0000%_)")
    flat = value(method, ',"interest",[single_rate]')[1:]
    sheet.line("at_single_rate", "Liability at that rate", f"=IF(ISNUMBER([interest]),[liability],{flat})")
    label = f"The single rate gives the same liability. {NAMES_INTEREST}"
    sheet.check_equal(label, "=[at_single_rate]", "=[liability]", "=[cent]", when="=NOT(ISNUMBER([interest]))")


def valuation_blocks(sheet: Sheet, method: str, options: str = "") -> None:
    sheet.section("The whole plan")
    whole = f'=PEN_VALUATION({INPUTS},"methods","{method}"{options}'
    sheet.block("valuation", whole + ")", rows=_ITEM_ROWS, columns=2, name="Results")
    for key, (label, condition) in GROUPS.items():
        sheet.section(label)
        sheet.block(f"of_{key}", f'{whole},"where","{condition}")', rows=_ITEM_ROWS, columns=2)


def flows_block(sheet: Sheet, years: int, method: str | None = None) -> None:
    sheet.section(f"Expected cash flows. The last of the {years} years holds all later ones.")
    split = f',"method","{method}"' if method else ""
    flows = f'=PEN_CASH_FLOWS({INPUTS}{split},"years",{years})'
    sheet.block("flows", flows, rows=years + 1, columns=10 if method else 5, format=["0", MONEY], pad=False)
    if method:
        label = "The payments for past service, discounted, equal the liability"
        sheet.check_equal(label, "=SUM([flows.past_service_pv])", "=[liability]", "=[cent]")


def discount_block(sheet: Sheet, years: int, first: float = 0) -> None:
    """The engine discounts 1 a year certain from the time `first`, so the Basis's interest may take any form."""
    sheet.section("Payments of 1 a year, at the Basis's interest")
    curve, age = given('"curve"', '""'), 50
    names = ["interest", f'=IF({curve}="","","curve")', "mortality", "retirement_age"]
    basis = [Column("name", "name", names, text=True), Column("value", "value", ["=[interest]", f"={curve}", 0, age])]
    sheet.schedule("unit_basis", basis)
    sheet.gap()
    payer = f'{{"id","status","age";"payer","retired",{age}}}'
    plan = f'{{"name","on","amount","starts","ends";"unit","retired",1,{age + first},{age + first + years}}}'
    flows = f'=PEN_CASH_FLOWS({payer},{plan},[unit_basis],Tables,"years",{years})'
    sheet.block("discounts", flows, rows=years + 1, columns=5, format=["0", RATE], pad=False)


def settings_sheet(book: Template) -> None:
    settings.add(book)
    book.calls.insert(0, book.calls.pop())
    # The Summary shows the first failure in this order, which puts each call before those that use its result.
    book.calls.sort(key=lambda call: call[0].size == 1)
