"""The cost with no fund, and Calvert's warning against a level cost struck over too few years."""

from xlpension.templates.kit import COUNT, DECIMAL, MONEY_CENTS, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.series import YEARS, dry_year, fund_column, value_column, year_column


def add(book: Template) -> None:
    subtitle = "Every figure on this sheet starts from no fund"
    sheet = book.sheet("Pay as you go", "Pay as you go", subtitle, column_width=12.5, label_columns=4, landscape=False)
    sheet.section("Inputs")
    sheet.input("Yearly_Hours", "Hours paid for an employee in a year", 2000, COUNT, between=(1, 8784))
    sheet.input("Short_Horizon", "Years in the short horizon", 20, WHOLE, choices=range(1, 61))

    sheet.section("A level cost for each hour (Calvert)", {"short": "Short horizon", "long": "All time"})
    within = "SUMPRODUCT([costs.{}]*[costs.discount]*([costs.year]<First_Year+Short_Horizon))"
    short = f"=100*{within.format('outgo')}/{within.format('hours')}"
    sheet.line("level_cents", "Cents an hour", [short, "=100*[ahead.outgo@first]/[hours_ahead.hours@first]"], DECIMAL)
    plain = 'SUMIF([costs.year],"<"&First_Year+Short_Horizon,[costs.{}])'
    spread = {"short": f"=100*{plain.format('outgo')}/{plain.format('hours')}"}
    sheet.line("runs_dry", "The fund runs dry in", lambda horizon: dry_year("costs", horizon), WHOLE)
    sheet.line("plain_cents", "Cents an hour, ignoring interest, as in the case he cites", spread, DECIMAL)
    sheet.check_equal(
        "Pay as you go: the short horizon's fund is spent at its end", "=INDEX([costs.short],Short_Horizon)", 0, 1
    )
    series = {"Pay as you go": "costs.cents"}
    sheet.chart("line", "Pay-as-you-go cost, in cents an hour", "costs.year", series, rows=14)
    _add_table(sheet)

    book["Workings"].section("Hours ahead, from the start of each year")
    book["Workings"].schedule("hours_ahead", [value_column("hours", "Value of hours", "[costs.hours@row]")], rows=YEARS)


def _add_table(sheet: Sheet) -> None:
    def fund(key: str, heading: str, cents: str) -> Column:
        net_income = f"{cents}/100*[hours]-[fund.outgo@row]"
        if key == "none":
            net_income = f"ROUND({net_income},2)"
        return fund_column(key, heading, net_income, opening="0", is_spent=key == "short")

    sheet.section("Year by year")
    sheet.schedule(
        "costs",
        [
            year_column(),
            Column("outgo", "Payments", "=[rolls.outgo@row]"),
            Column("payroll", "Payroll", "=[estimates.payroll@row]"),
            Column("hours", "Hours paid for", "=[employees]*Yearly_Hours", COUNT),
            Column("employees", "Employees", "=[workforce.employees@row]", COUNT),
            Column("share", "Cost to payroll", "=[outgo]/[payroll]", PERCENT),
            Column("cents", "Cents an hour", "=100*[outgo]/[hours]", DECIMAL),
            Column("each", "Cost for an employee", "=[outgo]/[employees]", MONEY_CENTS),
            fund("none", "Fund, paying as you go", "[cents]"),
            fund("short", "Fund, on the short horizon's cost", "[level_cents.short]"),
            fund("long", "Fund, on the cost for all time", "[level_cents.long]"),
            Column("discount", "Discount", "=(1+Interest)^(0.5-[#])", "0.0000_)"),
        ],
        rows=YEARS,
        freeze=True,
    )
    sheet.check_equal("Pay as you go: the fund stays at 0", "=MAX([costs.none])-MIN([costs.none],0)", 0, 1)
