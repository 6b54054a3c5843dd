"""The made-up plan's terms, its present pensioners, and the actuary's yearly estimates."""

from xlpension.templates.kit import COUNT, DECIMAL, GENERAL, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import YEARS, year_column, yearly_sheet

PRESENT_AGES = range(60, 100)
_PENSIONERS = [2, 3, 5, 6, 8, 24, 31, 35, 36, 38, 34, 30, 27, 23, 20, 17, 14, 12, 10, 8, 7, 5, 4, 3, 3, 2, 2]
_GROWTH = [0.02] * 10 + [0.01] * 10 + [0.0] * (YEARS - 21)


def add(book: Template) -> None:
    sheet = book.sheet("Inputs", "The plan", "Made up for this workbook: the paper gives no plan of its own")
    _add_terms(sheet)
    _add_present_roll(sheet)
    _add_estimates(book)


def _add_terms(sheet: Sheet) -> None:
    sheet.section("Assumptions")
    sheet.input("First_Year", "First year of the projection", 1950, WHOLE, between=(1900, 2200))
    sheet.line(None, "Interest", "=Interest", PERCENT, remark="One rate, above 0. Change it on the sheet Basis")
    sheet.input("Mortality", "Mortality of members", 806, GENERAL, remark="An SOA table's id or name")
    sheet.input("Widow_Mortality", "Mortality of widows", 825, GENERAL)
    sheet.input("Assets", "Fund at the start", 3_000_000)
    sheet.check("Inputs: interest is one rate above 0, as values over all time need", "=AND(Interest>0,Interest<1)")

    sheet.section("Benefits")
    sheet.input("Accrual", "Pension for a year of service", 0.0125, PERCENT, between=(0, 0.1), remark="Of final pay")
    remark = "Exits from this age earn a deferred or a widow's pension"
    sheet.input("Vesting_Age", "Vesting age", 45, WHOLE, between=(15, 75), remark=remark)
    sheet.input("Pension_Age", "Deferred pensions start at", 65, WHOLE, between=(50, 75))
    sheet.input("Widow_Age", "Widows' pensions start at", 65, WHOLE, between=(1, 75), remark="See the sheet Widows")
    sheet.input("Widow_Share", "Widow's share of the pension", 0.5, PERCENT, between=(0, 1))

    sheet.section("Contributions, as a share of payroll")
    sheet.input("Employee_Rate", "Employees", 0.02, PERCENT, between=(0, 1))
    remark = "A rate, or level for the one that will do for all time"
    sheet.input("Employer_Rate", "Employer", "level", PERCENT, remark=remark)


def _add_present_roll(sheet: Sheet) -> None:
    sheet.section("Pensioners at the start")
    counts = _PENSIONERS + [1] * (len(PRESENT_AGES) - len(_PENSIONERS))
    pensions = [1350 - 15 * abs(age - 68) for age in PRESENT_AGES]
    sheet.schedule(
        "pensioners",
        [
            Column("age", "Age last birthday", PRESENT_AGES, WHOLE, input=True),
            Column("count", "Pensioners", counts, COUNT, input=True, total=True),
            Column("pension", "Average pension", pensions, input=True),
            Column("pensions", "All their pensions", "=[count]*[pension]", total=True),
        ],
    )
    sheet.book.define("Present_Roll", "pensioners.age@first:pensioners.pension@last")


def _add_estimates(book: Template) -> None:
    subtitle = "Payroll, and any exits that you would rather judge"
    source = "Niessen (1950), general rule 1"
    sheet = yearly_sheet(book, "Estimates", "Yearly estimates", subtitle, source)
    sheet.note(
        "Pay by age stays as on the sheet Service, so a growing payroll means more employees. Where you leave an "
        "estimate empty, the figure from the service table is used."
    )
    estimates = {
        "retirements": "Retirements",
        "retirement_pensions": "Average pension on retirement",
        "withdrawals": "Vested withdrawals",
        "withdrawal_pensions": "Average pension on withdrawal",
    }
    sheet.schedule(
        "estimates",
        [
            year_column(),
            Column("growth", "Growth in payroll", ['=""', *_GROWTH], PERCENT, input=True),
            Column("payroll", "Payroll", "=[payroll@prev]*(1+[growth])", first=19_400_000, input=True),
            *(Column(key, heading, [], DECIMAL, input=True) for key, heading in estimates.items()),
        ],
        rows=YEARS,
        freeze=True,
    )

    def judged(key: str, expected: str) -> str:
        return f'IF([estimates.{key}@row]="",{expected},[estimates.{key}@row])'

    ranges = {}
    for name, number, pensions in (
        ("Yearly_Retirements", "retirements", "retirement_pensions"),
        ("Yearly_Withdrawals", "withdrawals", "withdrawal_pensions"),
        ("Yearly_Widows", "widows", "widow_pensions"),
    ):
        count = f"[workforce.{number}@row]"
        pension = calls.average(f"[earned.{pensions}@row]", count)
        ranges[name] = (judged(number, count), judged(pensions, pension)) if number in estimates else (count, pension)
    calls.add_exits(book, "exits", "Each year's exits", ranges)
