"""The fund year by year, and its turning points (Niessen's questions 1-5)."""

from xlpension.templates.kit import COUNT, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.series import (
    HALF_YEAR,
    NEVER,
    YEARS,
    dry_year,
    first_year_below,
    peak_year,
    present_value,
    value_column,
    year_column,
    yearly_sheet,
)

_SETTLED_YEARS = 20


def add(book: Template) -> None:
    _add_workings(book)
    subtitle = "Contributions and payments fall at mid-year"
    sheet = yearly_sheet(book, "Fund", "The fund", subtitle, "Niessen (1950), questions 1 to 5")
    sheet.section("The employer's rate")
    level = "=([ahead.outgo@first]-Assets)/[ahead.payroll@first]"
    sheet.line(
        "level_rate",
        "Level rate for all time, employees included",
        level,
        PERCENT,
        remark="The last year's payroll and payments go on for ever",
    )
    employer = '=IF(Employer_Rate="level",[level_rate]-Employee_Rate,Employer_Rate)'
    sheet.line("employer_rate", "Employer's rate in this table", employer, PERCENT)
    _add_turning_points(sheet)
    _add_ultimate(sheet)
    _add_table(sheet)


def _add_workings(book: Template) -> None:
    columns = [
        year_column(),
        value_column("outgo", "Value of payments", "[rolls.outgo@row]"),
        value_column("payroll", "Value of payroll", "[estimates.payroll@row]"),
        Column("margin", "Contributions less payments", "=[fund.employee@row]+[fund.employer@row]-[fund.outgo@row]"),
        Column(
            "unsettled",
            "Payments off their last level (1 if so)",
            "=IF(ABS([fund.outgo@row]-[fund.outgo@last])>Maturity_Margin*[fund.outgo@last],1,0)",
            WHOLE,
        ),
    ]
    book["Workings"].section("Looking ahead from the start of each year")
    book["Workings"].schedule("ahead", columns, rows=YEARS)


def _add_turning_points(sheet: Sheet) -> None:
    sheet.section("Turning points")
    sheet.input("Maturity_Margin", "Mature once payments stay this near the last year's", 0.05, PERCENT, between=(0, 1))
    sheet.line("crossover", "Payments first exceed contributions", first_year_below("ahead", "margin"), WHOLE)
    since = "IF(MAX([ahead.unsettled])=0,First_Year,MAXIFS([ahead.year],[ahead.unsettled],1)+1)"
    # The last few years are near the last one even while payments are still growing.
    settled = f'=IF({since}>[fund.year@last]-{_SETTLED_YEARS},"not by "&[fund.year@last],{since})'
    sheet.line("maturity", "The plan is mature", settled, WHOLE)
    sheet.line("peak", "The fund is at its highest", peak_year("fund", "closing"), WHOLE)
    remark = "The last year's contributions and payments go on"
    sheet.line("dry_year", "The fund runs dry", dry_year("fund", "closing"), WHOLE, remark=remark)
    then = 'IF([dry_year]>[fund.year@last],", if the last year\'s figures go on.",", and then shows a debt.")'
    message = f'=IF([dry_year]="{NEVER}","","The fund runs dry in "&[dry_year]&{then})'
    sheet.alert(message, key="dry_message")
    label = '="Fund: it does not run dry in the years projected. "&IFERROR([dry_message],"")'
    sheet.check(label, "=MIN([fund.closing])>=-1")


def _add_ultimate(sheet: Sheet) -> None:
    sheet.section("In the last year")
    payroll, outgo = "[estimates.payroll@last]", "[fund.outgo@last]"
    contributions = "[fund.employee@last]+[fund.employer@last]"
    sheet.line("last_pensioners", "Numbers on the rolls", "=[numbers.pensioners@last]", COUNT)
    sheet.line("last_outgo", "Payments", f"={outgo}")
    sheet.line("load", "Payments as a share of payroll: the pay-as-you-go rate", f"={outgo}/{payroll}", PERCENT)
    sheet.line(
        "relief", "Interest as a share of payroll: what the fund saves", f"=[fund.interest@last]/{payroll}", PERCENT
    )
    sheet.line("reserve", "Fund", "=[fund.closing@last]")
    needed = f"=({outgo}-({contributions}))*{HALF_YEAR}/Interest"
    sheet.line("reserve_needed", "Fund whose interest would meet what contributions do not", needed)
    label = "Fund: on the level rate, contributions and interest come to equal the payments"
    sheet.check_equal(
        label,
        f"={contributions}+[fund.interest@last]",
        f"={outgo}",
        1,
        when='=Employer_Rate="level"',
        why_not="The employer does not pay the level rate",
    )


def _add_table(sheet: Sheet) -> None:
    sheet.page_break()
    sheet.section("Year by year")
    interest = f"=[opening]*Interest+([employee]+[employer]-[outgo])*({HALF_YEAR}-1)"
    sheet.schedule(
        "fund",
        [
            year_column(),
            Column("opening", "Fund at start", "=[closing@prev]", first="=Assets"),
            Column("employee", "Employees' contributions", "=Employee_Rate*[estimates.payroll@row]"),
            Column("employer", "Employer's contributions", "=[employer_rate]*[estimates.payroll@row]"),
            Column("interest", "Interest", interest),
            Column("outgo", "All payments", "=[rolls.outgo@row]"),
            Column("closing", "Fund at end", "=[opening]+SUM([employee:interest])-[outgo]"),
        ],
        rows=YEARS,
        freeze=True,
    )
    sheet.check_equal(
        "Fund: assets and contributions have the value of the payments and the final fund",
        f"=Assets+{present_value('[fund.employee]')}+{present_value('[fund.employer]')}",
        f"={present_value('[rolls.outgo]')}+[fund.closing@last]/(1+Interest)^{YEARS}",
        1,
    )
