"""The discussants' measures, on the census: Gibson's yardsticks and bounds, and Walls's level cost for ever."""

from xlpension.templates.kit import GENERAL, INPUTS, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.own_inputs import flag
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.workings import add_forecast, net_payments

NOTICE = "NOT([has_trend])", "Yardsticks withholds the level amount for ever: payments a century on have no trend."
_LONG = 100
_ABLE = 'OR(status = "retired", AND(status = "active", OR(age >= 65, AND(age >= 55, service >= 10))))'


def add(book: Template) -> None:
    source = f"Gibson's and Walls's discussions of {PAPER}"
    sheet = book.sheet("Yardsticks", "Other yardsticks", label_columns=4, source=source)
    sheet.section("Today's members")
    sheet.input("Able_To_Retire", "Those retired or able to retire", _ABLE, GENERAL, span=3)
    sheet.page.cells[sheet.row - 1, 4].style = {**sheet.page.cells[sheet.row - 1, 4].style, "text_wrap": True}
    retiring_now = '"where",Able_To_Retire,"retirement_age",1'
    sheet.line(
        "matured", "Value of their pensions, if all retired today", f'=PEN_VALUE({INPUTS},"UC","pvfb",{retiring_now})'
    )
    sheet.line("vested_today", "Vested benefits", "=[closed.0.pvvb]")
    sheet.line("undiscounted", "All future payments, undiscounted", f'=PEN_VALUE({INPUTS},"UC","pvfb","interest",0)')
    sheet.line("all_benefits", "Their present value", "=[closed.0.pvfb]", indent=1)
    added = f'=PEN_VALUE({INPUTS},"UC","pvfb","where","status <> ""active""")'
    sheet.line("left_already", "Of which, for those who have left", added, indent=2)
    per_hire = "=([undiscounted_hires.1.pvfb]-[undiscounted_closed.1.pvfb])/[undiscounted_hires.1.hires]"
    sheet.line("per_hire", "Undiscounted payments that each of next year's hires adds", f'=IFERROR({per_hire[1:]},"")')
    for key, growth in (("hires", "Fast_Growth"), ("closed", '"closed"')):
        options = '"interest",0,"objectives","none"'
        add_forecast(book, f"undiscounted_{key}", f"A year at no interest: {key}", options, growth=growth, years=1)

    sheet.section("Terminal funding: the value of benefits as members leave", [f"Year {n}" for n in (1, 5, 10)])
    sheet.line("terminal", "Cost for the chosen group", [f"=[chosen.{n - 1}.awards]" for n in (1, 5, 10)])

    sheet.section("Bounds on the contribution")
    sheet.line("remaining", "Value of benefits, less assets", "=[all_benefits]-[closed.0.pvfec]-Assets")
    bounds(sheet, "[remaining]", "Interest", "")
    _for_ever(book, sheet)


def bounds(sheet: Sheet, unfunded: str, interest: str, prefix: str, shown: str = "#,##0") -> None:
    """Gibson's limits, for payments at the end of the year. The first call adds the inputs."""
    if not prefix:
        sheet.input("Least_Paid_Off", "Least share to pay off each year", 0.01, PERCENT)
        sheet.input("Most_Paid_Off", "Most", 0.04, PERCENT)
        sheet.input("Longest_Period", "Years for a level payment", 40, WHOLE)
    for key, label, formula in (
        ("interest_only", "Interest alone", f"={unfunded}*{interest}"),
        ("least", "With the least share", f"={unfunded}*({interest}+Least_Paid_Off)"),
        ("most", "With the most", f"={unfunded}*({interest}+Most_Paid_Off)"),
        ("level_payment", "The level payment, in arrears", f"=-PMT({interest},Longest_Period,{unfunded})"),
    ):
        sheet.line(prefix + key, label, formula, shown)


def _for_ever(book: Template, sheet: Sheet) -> None:
    add_forecast(
        book, "century", "A level group for a century", '"method","UC","objectives","none"', growth="0", years=_LONG
    )
    columns = [Column("worth", "Value of payments", f"={net_payments('century')}*(1+Interest)^(1-[#])")]
    book["Workings"].section("Its payments, discounted")
    book["Workings"].schedule("far", columns, rows=_LONG)

    sheet.section("A level amount for ever, for a level group")
    last, earlier = "[far.worth@last]", f"[far.worth@{_LONG - 10}]"
    flag(book["Workings"], "has_trend", "Something is paid in the two years compared", f"MIN({last},{earlier})>0")
    sheet.line("first_century", "Value of payments for a century", "=SUM([far.worth])")
    with sheet.withheld_unless("=[has_trend]", "The payments have no trend"):
        trend = f"=({last}/{earlier})^(1/10)*(1+Interest)-1"
        sheet.line("trend", "Yearly growth of payments, a century from now", trend, PERCENT)
        later = f'=IF([trend]<Interest,{last}*(1+[trend])/(Interest-[trend]),"No limit")'
        sheet.line("later", "Value of later payments, growing at that rate", later)
        amount = '=IF(ISNUMBER([later]),([first_century]+[later]-Assets)*Interest/(1+Interest),"None suffices")'
        sheet.total("for_ever", "Level amount as each year starts", amount)

    def level(years: int) -> str:
        paid = f"SUM([far.worth@first:far.worth@{years}])"
        return f"=-PMT(Interest,{years},{paid}+[century.{years}.liability]*(1+Interest)^-{years}-Assets,0,1)"

    periods = (YEARS // 2, YEARS, _LONG)
    sheet.gap()
    sheet.columns([f"{years} years" for years in periods])
    sheet.line("level_amount", "Level amount that funds accrued benefits in", [level(years) for years in periods])
