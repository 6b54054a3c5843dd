"""The same contributions under other benefits, interest and mortality (questions 8 and 10, and Bronson's range)."""

from xlpension.templates.kit import DECIMAL, PERCENT, Column, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.comparison import Financing, compare
from xlpension.templates.papers.niessen.series import YEARS, present_value, year_column, yearly_sheet

_PLANNED = "paid_in.planned"
_COURSES = [
    Financing("scaled", "Benefits changed", _PLANNED, "case_payments.scaled_outgo"),
    Financing("more_interest", "Low cost: interest alone", _PLANNED, "fund.outgo", "Low_Cost_Interest"),
    Financing("less_interest", "High cost: interest alone", _PLANNED, "fund.outgo", "High_Cost_Interest"),
    Financing("low", "Low cost", _PLANNED, "case_payments.low_outgo", "Low_Cost_Interest"),
    Financing("high", "High cost", _PLANNED, "case_payments.high_outgo", "High_Cost_Interest"),
]


def add(book: Template) -> None:
    subtitle = "Contributions stay as on the sheet Fund"
    source = "Niessen (1950), questions 8 and 10, and Bronson's discussion"
    sheet = yearly_sheet(book, "Cases", "Other benefits, and low and high costs", subtitle, source)
    sheet.section("Inputs")
    sheet.input("Benefit_Change", "Change in all benefits", 0.2, PERCENT, between=(-1, 5))
    sheet.input("Low_Cost_Interest", "Low cost: interest", 0.035, PERCENT, between=(0.001, 0.2))
    sheet.input(
        "Low_Cost_Setback", "Low cost: years off every age", -1, DECIMAL, remark="For mortality after leaving service"
    )
    sheet.input("High_Cost_Interest", "High cost: interest", 0.025, PERCENT, between=(0.001, 0.2))
    sheet.input("High_Cost_Setback", "High cost: years off every age", 2, DECIMAL)

    sheet.section("What becomes of the fund")
    compare(sheet, "outcomes", "cases", _COURSES, chart_rows=22)

    sheet.section("The level rate that each would need for all time, employees included")
    for course in _COURSES:
        outgo, payroll = (_for_ever(column, course.rate) for column in (course.outgo, "estimates.payroll"))
        sheet.line(f"{course.key}_rate", course.title, f"=({outgo}-Assets)/({payroll})", PERCENT)

    sheet.section("Year by year")
    sheet.schedule("cases", [year_column(), *(course.fund() for course in _COURSES)], rows=YEARS, freeze=True)

    scaled = Column("scaled_outgo", "Benefits changed: payments", "=[fund.outgo@row]*(1+Benefit_Change)")
    columns = [year_column(), scaled, *(_outgo(book, case) for case in ("low", "high"))]
    book["Workings"].section("The payments behind the sheet Cases")
    book["Workings"].schedule("case_payments", columns, rows=YEARS)


def _for_ever(column: str, rate: str) -> str:
    return f"{present_value(f'[{column}]', rate)}+[{column}@last]/{rate}/(1+{rate})^{YEARS - 0.5}"


def _outgo(book: Template, case: str) -> Column:
    """Other mortality needs every roll again."""
    title, setback = f"{case.capitalize()} cost", f"{case.capitalize()}_Cost_Setback"
    for key, roll in calls.ROLLS.items():
        calls.add_block(book, f"{case}_{key}", f"{title}: {roll.title.lower()}", roll, setback=setback, only="payments")
    return Column(
        f"{case}_outgo", f"{title}: payments", "=" + "+".join(f"[{case}_{key}.payments@row]" for key in calls.ROLLS)
    )
