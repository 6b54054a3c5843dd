"""Other ways to finance the same payments (Niessen's questions 6, 7 and 9)."""

from xlpension.templates.kit import FACTOR, MONEY_CENTS, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.comparison import Financing, compare
from xlpension.templates.papers.niessen.series import HALF_YEAR, YEARS, present_value, year_column, yearly_sheet
from xlpension.templates.papers.niessen.typical import ROLLS_OF

_SOURCE = "Niessen (1950), questions 6, 7 and 9"
_COURSES = [
    Financing(key, title, f"paid_in.{key}", "fund.outgo")
    for key, title in {
        "planned": "As on the sheet Fund",
        "frozen": "Interest only on past service",
        "amortized": "Past service amortized",
        "capped": "Fund held to a cap",
    }.items()
]
_TYPICAL_PENSIONS = {
    "retirement": "SUMPRODUCT([typical.retirements]*[typical.pension])",
    "withdrawal": "SUMPRODUCT([typical.withdrawals]*[typical.pension])",
    "widow": "SUMPRODUCT([widowed.count]*[widowed.pension])",
}


def add(book: Template) -> None:
    subtitle = "Contributions here are the employees' and the employer's together"
    sheet = yearly_sheet(book, "Financing", "Financing compared", subtitle, _SOURCE)
    sheet.section("Inputs")
    sheet.input("Amortization_Years", "Years to pay off past service", 30, WHOLE, choices=range(1, 61))
    sheet.input("Fund_Cap", "Cap on the fund", 25_000_000, remark="Once there, contributions just hold it")
    sheet.section("The four schedules")
    compare(sheet, "schedules", "financing", _COURSES)
    _add_past_service(sheet)
    _add_table(sheet)


def _add_past_service(sheet: Sheet) -> None:
    sheet.section(
        "The cost of one entrant", {"retirement": "Retirement", "withdrawal": "Withdrawal", "widow": "Death in service"}
    )

    def factor(exit_kind: str) -> str:
        values = "+".join(f"NPV(Interest,[typical_{roll}.payments])" for roll in ROLLS_OF[exit_kind])
        return "=" + calls.average(f"({values})*(1+Interest)", _TYPICAL_PENSIONS[exit_kind])

    sheet.line("factor", "Value at exit of 1 a year, with widows", factor, FACTOR)
    sheet.line(
        "cost",
        "Value at entry of the benefits",
        lambda kind: f"=[factor]*{present_value(f'[entrant.{kind}_pensions]')}",
        MONEY_CENTS,
    )
    sheet.section("Past service")
    sheet.line(
        "normal_rate",
        "Normal rate: an entrant's cost to pay",
        f"=SUM([cost@all])/({present_value('[entrant.payroll]')})",
        PERCENT,
    )
    remark = "All payments, less normal contributions and assets"
    sheet.line("past_service", "Unfunded past service", "=[financing.liability@first]-Assets", remark=remark)
    sheet.line("interest_only", "Its interest, at mid-year", f"=[past_service]*Interest/{HALF_YEAR}")
    sheet.line("instalment", "The instalment that pays it off", "=[interest_only]/(1-(1+Interest)^-Amortization_Years)")
    sheet.note(
        "Interest alone leaves the unfunded amount where it was, long after the last employee with past service has "
        "gone. That is why the rate never falls to the normal rate (question 6)."
    )


def _add_table(sheet: Sheet) -> None:
    def capped(opening: str) -> str:
        to_cap = f"[fund.outgo@row]+(Fund_Cap-{opening}*(1+Interest))/{HALF_YEAR}"
        return f"=MAX(0,IF({opening}>Fund_Cap-1,{to_cap},MIN([planned],{to_cap})))"

    normal = "[normal_rate]*[estimates.payroll@row]"
    contributions = {
        "planned": ["=[fund.employee@row]+[fund.employer@row]"] * YEARS,
        "frozen": [f"={normal}+[interest_only]"] * YEARS,
        "amortized": [f"={normal}+IF([#]<=Amortization_Years,[instalment],0)"] * YEARS,
        "capped": [capped("Assets"), *(capped(f"[financing.capped@{year}]") for year in range(1, YEARS))],
    }
    subtitle = "The employees' and the employer's together"
    paid_in = yearly_sheet(
        sheet.book, "Contributions", "Contributions under each schedule", subtitle, _SOURCE, columns=5
    )
    paid_in.section("Year by year")
    columns = [Column(course.key, course.title, contributions[course.key]) for course in _COURSES]
    paid_in.schedule("paid_in", [year_column(), *columns], freeze=True)

    columns = [
        year_column(),
        *(course.fund() for course in _COURSES),
        Column("liability", "Liability at start", "=[ahead.outgo@row]-[normal_rate]*[ahead.payroll@row]"),
        Column(
            "unfunded", "Unfunded at start, on interest only", "=[liability]-[frozen@prev]", first="=[past_service]"
        ),
    ]
    sheet.section("Year by year")
    sheet.schedule("financing", columns, rows=YEARS, freeze=True)
    label = "Financing: interest alone leaves the unfunded amount level"
    sheet.check_equal(label, "=MAX([financing.unfunded])", "=MIN([financing.unfunded])", 1)
    sheet.check_equal(
        "Financing: after the last instalment the fund equals the liability",
        "=INDEX([financing.amortized],Amortization_Years)",
        "=INDEX([financing.liability],Amortization_Years+1)",
        1,
    )
