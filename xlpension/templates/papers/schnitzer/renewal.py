"""Later valuations: the seven steps that adjust the rate, and other ways to spread the loss."""

from xlpension.templates.kit import FACTOR, GENERAL, MONEY, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.schnitzer.inputs import YEARS
from xlpension.templates.papers.schnitzer.level_rates import chosen
from xlpension.templates.papers.schnitzer.workings import net_payments, objective_then

_VALUATIONS = 10
_RULES = {
    "fixed": "Fixed spread",
    "minimum": "Minimum spread",
    "short": "Short spread",
    "end_date": "Keep the end date",
    "bounded": "Unless large or special",
}
_LEFT = "(Objective_Years-Renewal_Year)"
_GROWN = "(1+Interest)"


def _worth(amounts: str, since: str, until: str) -> str:
    """The value, at the start of a period, of the amounts within it."""
    within = f"([clock.number]>={since})*([clock.number]<{until})"
    return f"SUMPRODUCT({amounts}*[clock.discount]*{within})*{_GROWN}^{since}"


def _renewed(figure: str) -> str:
    """On the forecast that the second valuation makes: {} stands for its block."""
    return f'=IF(Renewal_Amended="yes",{figure.format("amended")},{figure.format("chosen")})'


def add(book: Template) -> None:
    subtitle = "The surprise is spread over payroll, and any deficit left at the end date is expected next time"
    sheet = book.sheet("Renewal", "Renewing the rate", subtitle, columns=9, column_width=12, label_columns=4)
    sheet.section("What happens, and how it is spread")
    sheet.input("Renewal_Year", "Years to the second valuation", 3, WHOLE, between=(1, YEARS))
    sheet.input("Renewal_Return", "Yearly return on the fund until then", 0.02, PERCENT)
    sheet.input(
        "Renewal_Amended", "The amendment is adopted", "no", GENERAL, choices=["no", "yes"], remark="See Changes"
    )
    sheet.input("Fixed_Spread", "Years in a fixed spread, or a new period", 20, WHOLE, between=(1, YEARS))
    sheet.input("Minimum_Spread", "Years in a minimum spread", 15, WHOLE, between=(1, YEARS))
    sheet.input("Short_Spread", "Years in a short spread", 5, WHOLE, between=(1, YEARS))
    sheet.input("Rate_Bound", "A change in the rate is large above", 0.005, PERCENT)
    longest = f"MAX(Renewal_Year+MAX(Fixed_Spread,Short_Spread),MAX(Renewal_Year,{_VALUATIONS})+Minimum_Spread)"
    label = "The second valuation comes before the end date, and each spread ends within the forecast"
    sheet.check(label, f"=AND(Renewal_Year>=1,Renewal_Year<Objective_Years,{longest}<={YEARS + 1})")
    _seven_steps(sheet)
    _every_year(sheet)


def _seven_steps(sheet: Sheet) -> None:
    payroll, end = "[chosen.payroll]", "Renewal_Year+[spread_years]"
    sheet.section("The second valuation")
    sheet.line("old_rate", "Rate in force", f"={chosen('share')}", PERCENT)
    earning = "(1+Renewal_Return)^(Renewal_Year-[clock.number])*([clock.number]<Renewal_Year)"
    flows = f"SUMPRODUCT(([old_rate]*{payroll}-{net_payments('{0}', '')})*{earning})"
    sheet.line("fund_then", "Assets then", f"=Assets*(1+Renewal_Return)^Renewal_Year+{_renewed(flows)[1:]}")
    sheet.line(
        "pay_left", "1. Value of payroll to the end date", f"={_worth(payroll, 'Renewal_Year', 'Objective_Years')}"
    )
    payments = _worth(net_payments("{0}", ""), "Renewal_Year", "Objective_Years")
    sheet.line("payments_left", "Value of payments to the end date", _renewed(payments), indent=1)
    objective = f'=IF(Renewal_Amended="yes",{objective_then("amended")},{objective_then("chosen")})'
    sheet.line("target", "Objective at the end date", objective, indent=1)
    projected = f"=([fund_then]+[old_rate]*[pay_left]-[payments_left])*{_GROWN}^{_LEFT}"
    sheet.line("projected", "2. Fund at the end date, at the rate in force", projected)
    sheet.line("surprise", "3. Deficit then, where none was expected", "=[target]-[projected]")
    sheet.total("loss", "4. Its value at this valuation", f"=[surprise]/{_GROWN}^{_LEFT}")

    sheet.section("Five ways to spread it", _RULES)
    is_special = 'OR(Renewal_Amended="yes",ABS([loss]/[pay_left])>Rate_Bound)'
    years = ["=Fixed_Spread", f"=MAX(Minimum_Spread,{_LEFT})", "=Short_Spread", f"={_LEFT}"]
    sheet.line("spread_years", "Years", [*years, f"=IF({is_special},Fixed_Spread,{_LEFT})"], WHOLE)
    sheet.line("spread_pay", "Value of payroll over them", f"={_worth(payroll, 'Renewal_Year', end)}")
    sheet.line("addition", "5. Addition to the rate", "=[loss]/[spread_pay]", "0.000%")
    sheet.total("new_rate", "6. New rate", "=[old_rate]+[addition]", "0.000%")
    sheet.line("reverts", "The addition ends with", f"=[Workings!first_year]+{end}-1", WHOLE, indent=1)
    collected = _worth(payroll, "Renewal_Year", f"MIN({end},Objective_Years)")
    left = f"=ROUND([surprise]-[addition]*{collected}*{_GROWN}^{_LEFT},4)"
    sheet.line("expected", "7. Deficit now expected at the end date", left)
    afresh = f"=([payments_left]+[target]/{_GROWN}^{_LEFT}-[fund_then])/[pay_left]"
    label = "Keeping the end date gives the level rate for the years left"
    sheet.check_equal(label, "=[new_rate.end_date]", afresh, 1e-10, format=FACTOR)
    sheet.note("Until the second valuation, each year's payments are taken at their value as it starts.")


def _every_year(sheet: Sheet) -> None:
    def if_due(formula: str) -> str:
        return f'=IF([#]<Objective_Years,{formula},"")'

    def column(key: str, heading: str, formula: str, carried: dict[str, str], shown: str = MONEY) -> Column:
        """`carried` gives what stands in, at the first renewal, for each column of the row above."""
        first = formula
        for name, value in carried.items():
            first = first.replace(f"[{name}@prev]", value)
        return Column(key, heading, if_due(formula), shown, first=if_due(first))

    opening = {"assets": "Assets", "rate": "[old_rate]", "carried": "0"}
    grown = f"{_GROWN}^(Objective_Years-[#])"
    invested = f"[assets@prev]+[rate@prev]*[chosen.payroll@row]-{net_payments('chosen')}"
    assets = f'({invested})*(1+IF([earned]="",Interest,[earned]))'
    payments = _worth(net_payments("chosen", ""), "[#]", "Objective_Years")
    deficit = f"{objective_then('chosen')}-([assets]+[rate@prev]*[payroll_left]-{payments})*{grown}"
    spread = _worth("[chosen.payroll]", "[#]", "MAX(Objective_Years,[#]+Minimum_Spread)")
    columns = [
        Column("year", "Valuation", "=[Workings!first_year]+[#]", WHOLE),
        Column("earned", "Return in the year before", [0.02, 0.02, 0.02, None, None, 0.12, -0.05], PERCENT, input=True),
        column("assets", "Assets", assets, opening),
        column("payroll_left", "Payroll to the end date", _worth("[chosen.payroll]", "[#]", "Objective_Years"), {}),
        column("deficit", "Deficit at the end date", f"ROUND({deficit},4)", opening),
        column("unexpected", "Of which, unexpected", "ROUND([deficit]-[carried@prev],4)", opening),
        column("added", "Addition", f"[unexpected]/{grown}/({spread})", {}, "0.000%"),
        column("rate", "New rate", "[rate@prev]+[added]", opening, "0.000%"),
        column("carried", "Deficit now expected", f"ROUND([deficit]-[added]*[payroll_left]*{grown},4)", {}),
    ]
    sheet.section("A valuation every year, with the minimum spread")
    sheet.schedule("renewals", columns, rows=_VALUATIONS)
    sheet.note("An empty return is the interest assumed. A year with no surprise leaves the rate as it was.")
