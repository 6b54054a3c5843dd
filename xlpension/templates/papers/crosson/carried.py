"""What one valuation hands to the next.

The second valuation reads Carried forward. The first reads Brought forward, which has the same shape and is typed in,
or filled from Carried forward by `xlpension roll`.
"""

from collections.abc import Mapping

from xlpension.templates.kit import DATE, GENERAL, MONEY_CENTS, RATE, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.crosson import amortization, ten_year
from xlpension.templates.papers.crosson.report import BROUGHT, CARRIED, METHODS, METHODS_WITH_BASES, PAPER, sheet_name

_ITEMS = {
    "valuations": "Valuations made so far",
    "interest": "Interest assumed at the last",
    "unfunded": "Its unfunded supplemental present value",
    "normal_cost": "Its normal cost",
    "account": "Its credit balance or (deficiency)",
    "charges": "Its amortization charges",
    "credits": "Its amortization credits",
    "full_funding_credit": "Its full funding credit",
    "maximum": "Its maximum deduction",
    "deduction_limitation": "Its full funding limitation for deductions",
    "carry_forward": "The deduction carried into its year",
    "paid": "Contributions for its year",
    "paid_with_interest": "The same with interest to the year's end",
    "plan_change": "Liability added since by a change of plan",
    "assumption_change": "Liability added since by a change of assumptions",
}
_SOURCE = f"{PAPER}, 1980 sections on the previous year"
_FORMATS = {"valuations": WHOLE, "interest": RATE}
_BASE_COLUMNS = {
    "established": ("Established", DATE),
    "kind": ("Type", GENERAL),
    "balance": ("Balance now", MONEY_CENTS),
    "period": ("Years left", WHOLE),
}
_TEN_YEAR_COLUMNS = {
    "established": ("Established", DATE),
    "base": ("Base", MONEY_CENTS),
    "balance": ("Unamortized a year ago", MONEY_CENTS),
    "adjustment": ("Adjustment a year ago", MONEY_CENTS),
}
_TABLES = {
    "bases": ("amortization bases", "Bases", _BASE_COLUMNS, amortization.ROOM),
    "ten_year": ("ten-year bases", "Ten_Year_Bases", _TEN_YEAR_COLUMNS, ten_year.ROOM),
}
# A change is measured on the method that set the first unfunded. The aggregate method gets no base.
_MEASURED_BY = {"UC": "UC", "AAN": "UC", "EAN": "EAN", "FIL": "EAN"}


def add_brought_forward(book: Template) -> None:
    hint = (
        "What the valuation before the first one left. For a new plan leave it at 0. For a plan with a history, fill "
        "it in for the method in use; xlpension roll does so for all five. Credits are negative bases."
    )
    sheet = book.sheet(BROUGHT, BROUGHT, hint, columns=8, column_width=16, source=_SOURCE)
    sheet.section("Figures", {method: method for method in METHODS})
    for key, label in _ITEMS.items():
        name = f"Brought_{key.title()}"
        sheet.input(name, label, [0] * len(METHODS), _FORMATS.get(key, MONEY_CENTS))
        sheet.page.add_target(key, sheet.page.targets[name])
        book.define(f"Next_{name}", f"{CARRIED}!{key}@all")
    sheet.end_of_print()
    for method in METHODS_WITH_BASES:
        for table, (title, suffix, columns, room) in _TABLES.items():
            key, name = f"{table}_{method}", f"Brought_{method}_{suffix}"
            sheet.section(f"{METHODS[method]}: {title}")
            empty = [Column(k, heading, [], shown, input=True) for k, (heading, shown) in columns.items()]
            sheet.schedule(key, empty, rows=room)
            book.define(name, f"{BROUGHT}!{key}")
            book.define(f"Next_{name}", f"{CARRIED}!{key}.established:{key}.{list(columns)[-1]}")


def add_carried_forward(book: Template) -> None:
    sheet = book.sheet(
        CARRIED, CARRIED, "What the first valuation hands to the second.", columns=8, column_width=16, source=_SOURCE
    )
    sheet.section("Figures", {method: method for method in METHODS})
    for key, label in _ITEMS.items():
        sheet.line(key, label, [_carried(key, method) for method in METHODS], _FORMATS.get(key, MONEY_CENTS))
    sheet.end_of_print()
    for method in METHODS_WITH_BASES:
        _carry_bases(sheet, method)
        _carry_ten_year_bases(sheet, method)


def _carried(key: str, method: str) -> str:
    report = sheet_name(method, "first")
    if method == "AGG" and key in ("unfunded", "charges", "credits", "plan_change", "assumption_change"):
        return "=0"
    return {
        "valuations": f"=[{BROUGHT}!valuations.{method}]+1",
        "interest": "=[Values!interest.first]",
        "account": f"=[{report}!account.amount]",
        "paid": "=[Inputs!paid]",
        "paid_with_interest": "=[Inputs!paid_with_interest]",
        "plan_change": f"=[Values!plan_change.{_MEASURED_BY.get(method)}]",
        "assumption_change": f"=[Values!assumption_change.{_MEASURED_BY.get(method)}]",
    }.get(key, f"=[{report}!{key}]")


def _carry_bases(sheet: Sheet, method: str) -> None:
    report = sheet_name(method, "first")
    period = f"[{report}!bases.period@row]"
    kept = f'IF({period}="",FALSE,AND({period}>1,[{report}!full_funding_credit]=0))'
    sources = {"established": "established", "kind": "kind", "balance": "closing", "period": "period"}
    cells = {key: f"INDEX([{report}!bases.{source}],[from_row])" for key, source in sources.items()}
    cells["period"] += "-1"
    _closed_up(sheet, "bases", method, kept, {key: f'=IF([from_row]="","",{cell})' for key, cell in cells.items()})


def _carry_ten_year_bases(sheet: Sheet, method: str) -> None:
    """The earlier bases that still have a balance, then the first valuation's new one."""
    report, key = sheet_name(method, "first"), f"ten_year_{method}"
    balance, count = f"[{report}!ten_year.balance@row]", f"[{key}.running@last]"
    new = {
        "established": "[Values!date.first]",
        "base": f"[{report}!ten_year_base.new]",
        "balance": f"[{report}!unamortized.new]",
        "adjustment": f"[{report}!adjustment.new]",
    }
    is_new = f"AND([#]={count}+1,{new['balance']}<>0)"
    cells = {
        column: f'=IF([from_row]="",IF({is_new},{value},""),INDEX([{report}!ten_year.{column}],[from_row]))'
        for column, value in new.items()
    }
    _closed_up(sheet, "ten_year", method, f'IF({balance}="",FALSE,{balance}<>0)', cells)
    sheet.check(f"{METHODS[method]}: there is room to carry every ten-year base", f"={count}<{ten_year.ROOM}")


def _closed_up(sheet: Sheet, table: str, method: str, kept: str, cells: Mapping[str, str]) -> None:
    """The rows of the first valuation's workings for which `kept` holds, moved up to close the gaps."""
    title, _, columns, room = _TABLES[table]
    sheet.section(f"{METHODS[method]}: {title}")
    shown = [Column(key, heading, cells[key], number_format) for key, (heading, number_format) in columns.items()]
    running = f"=[running@prev]+IF({kept},1,0)"
    helpers = [
        Column("from_row", "From row", '=IF([#]>[running@last],"",MATCH([#],[running@all],0))', WHOLE),
        Column("running", "Rows kept so far", running, WHOLE, first=f"=IF({kept},1,0)"),
    ]
    sheet.schedule(f"{table}_{method}", shown + helpers, rows=room)
