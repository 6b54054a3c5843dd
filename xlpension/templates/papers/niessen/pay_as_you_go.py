"""The cost with no fund, and Calvert's warning against a level cost struck over too few years."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, MONEY_CENTS, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.series import (
    YEARS,
    dry_year,
    fund_column,
    value_column,
    year_column,
    yearly_sheet,
)


def add(book: Template) -> None:
    subtitle = "Every figure on this sheet starts from no fund"
    source = "Niessen (1950), question 5, and Calvert's discussion"
    sheet = yearly_sheet(book, "Pay as you go", "Pay as you go", subtitle, source)
    sheet.section("Inputs")
    sheet.input("Yearly_Hours", "Hours paid for an employee in a year", 2000, COUNT, between=(1, 8784))
    sheet.input("Short_Horizon", "Years in the short horizon", 20, WHOLE, choices=range(1, 61))

    sheet.section("A level cost for each hour (Calvert)", {"short": "Short horizon", "long": "All time"})
    within = "SUMPRODUCT([{}]*[hourly.discount]*([costs.year]<First_Year+Short_Horizon))"
    short = f"=100*{within.format('costs.outgo')}/{within.format('hourly.hours')}"
    sheet.line("level_cents", "Cents an hour", [short, "=100*[ahead.outgo@first]/[hourly.hours_ahead@first]"], DECIMAL)
    plain = 'SUMIF([costs.year],"<"&First_Year+Short_Horizon,[{}])'
    spread = {"short": f"=100*{plain.format('costs.outgo')}/{plain.format('hourly.hours')}"}
    sheet.line("runs_dry", "The fund runs dry in", lambda horizon: dry_year("costs", horizon), WHOLE)
    sheet.line("plain_cents", "Cents an hour, ignoring interest, as in the case he cites", spread, DECIMAL)
    sheet.check_equal(
        "Pay as you go: the short horizon's fund is spent at its end", "=INDEX([costs.short],Short_Horizon)", 0, 1
    )
    series = {"Pay as you go": "costs.cents"}
    sheet.chart("curve", "Pay-as-you-go cost, in cents an hour", "costs.year", series, x_format="0")
    _add_table(sheet)


def _add_table(sheet: Sheet) -> None:
    def fund(key: str, heading: str, cents: str) -> Column:
        net_income = f"{cents}/100*[hourly.hours@row]-[fund.outgo@row]"
        if key == "none":
            net_income = f"ROUND({net_income},2)"
        return fund_column(key, heading, net_income, opening="0", is_spent=key == "short")

    sheet.page_break()
    sheet.section("Year by year")
    sheet.schedule(
        "costs",
        [
            year_column(),
            Column("outgo", "Payments", "=[rolls.outgo@row]"),
            Column("share", "Cost to payroll", "=[outgo]/[estimates.payroll@row]", PERCENT),
            Column("cents", "Cents an hour", "=100*[outgo]/[hourly.hours@row]", DECIMAL),
            Column("each", "Cost for an employee", "=[outgo]/[workforce.employees@row]", MONEY_CENTS),
            fund("short", "Fund, on the short horizon's cost", "[level_cents.short]"),
            fund("long", "Fund, on the cost for all time", "[level_cents.long]"),
        ],
        rows=YEARS,
        freeze=True,
    )
    columns = [
        year_column(),
        Column("hours", "Hours paid for", "=[workforce.employees@row]*Yearly_Hours", COUNT),
        value_column("hours_ahead", "Value of hours ahead", "[hours]"),
        Column("discount", "Discount", "=(1+Interest)^(0.5-[#])", FACTOR),
        fund("none", "Fund, paying as you go", "[costs.cents@row]"),
    ]
    sheet.book["Workings"].section("The hours behind the sheet Pay as you go")
    sheet.book["Workings"].schedule("hourly", columns, rows=YEARS)
    sheet.check_equal("Pay as you go: the fund stays at 0", "=MAX([hourly.none])-MIN([hourly.none],0)", 0, 1)
