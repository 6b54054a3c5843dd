"""Later valuations, foreseen from the first: what the seven steps would do under each way of spreading a loss."""

from xlpension.templates.kit import FACTOR, GENERAL, MONEY, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.own_inputs import flag, say_if_withheld
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.level_rates import chosen
from xlpension.templates.papers.schnitzer.seven_steps import RULES, spread_years
from xlpension.templates.papers.schnitzer.workings import net_payments, objective_then, worth

_VALUATIONS = 10
_WHY = 'IF([is_renewal],"it looks ahead from a first valuation.","it has no amendment to adopt.")'
NOTICE = "NOT([is_foreseen])", f'="Renewal is withheld: "&{_WHY}'
_LEFT = "(Objective_Years-Renewal_Year)"
_GROWN = "(1+Interest)"


def _renewed(figure: str) -> str:
    """On the forecast that the second valuation makes: {} stands for its block."""
    return f'=IF(Renewal_Amended="yes",{figure.format("amended")},{figure.format("chosen")})'


def add(book: Template) -> None:
    subtitle = "What later valuations would find, if only the return differs or the amendment is adopted."
    source = f"{PAPER}, section IV"
    sheet = book.sheet(
        "Renewal", "Renewals foreseen", subtitle, columns=9, label_columns=4, source=source, printed_if="=[is_foreseen]"
    )
    sheet.section("What happens")
    sheet.input("Renewal_Year", "Years to the second valuation", 3, WHOLE, between=(1, YEARS))
    sheet.input("Renewal_Return", "Yearly return on the fund until then", 0.02, PERCENT)
    sheet.input(
        "Renewal_Amended", "The amendment is adopted", "no", GENERAL, choices=["no", "yes"], remark="See Changes"
    )
    sheet.note("The years of each spread are those on the sheet Seven steps, which makes a real renewal.")
    is_foreseen = 'AND(NOT([is_renewal]),OR(Renewal_Amended<>"yes",[has_amendment]))'
    book["Workings"].section("Renewal")
    flag(book["Workings"], "is_foreseen", "It is shown", is_foreseen)
    say_if_withheld(sheet, "is_foreseen")
    with sheet.withheld_unless("=[is_foreseen]", "Renewal is withheld"):
        _seven_steps(sheet)
        _every_year(sheet)


def _seven_steps(sheet: Sheet) -> None:
    longest = f"MAX(Renewal_Year+MAX(Fixed_Spread,Short_Spread),MAX(Renewal_Year,{_VALUATIONS})+Minimum_Spread)"
    label = "The second valuation comes before the end date, and each spread ends within the forecast"
    sheet.check(label, f"=AND(Renewal_Year>=1,Renewal_Year<Objective_Years,{longest}<={YEARS + 1})")
    payroll, end = "[chosen.payroll]", "Renewal_Year+[spread_years]"
    sheet.section("The second valuation")
    sheet.line("old_rate", "Rate in force", f"={chosen('share')}", PERCENT)
    earning = "(1+Renewal_Return)^(Renewal_Year-[clock.number])*([clock.number]<Renewal_Year)"
    flows = f"SUMPRODUCT(([old_rate]*{payroll}-{net_payments('{0}', '')})*{earning})"
    sheet.line("fund_then", "Assets then", f"=Assets*(1+Renewal_Return)^Renewal_Year+{_renewed(flows)[1:]}")
    sheet.line(
        "pay_left", "1. Value of payroll to the end date", f"={worth(payroll, 'Renewal_Year', 'Objective_Years')}"
    )
    payments = worth(net_payments("{0}", ""), "Renewal_Year", "Objective_Years")
    sheet.line("payments_left", "Value of net payments to the end date", _renewed(payments), indent=1)
    objective = f'=IF(Renewal_Amended="yes",{objective_then("amended")},{objective_then("chosen")})'
    sheet.line("target", "Objective at the end date", objective, indent=1)
    projected = f"=([fund_then]+[old_rate]*[pay_left]-[payments_left])*{_GROWN}^{_LEFT}"
    sheet.line("projected", "2. Fund at the end date, at the rate in force", projected)
    sheet.line("surprise", "3. Deficit then, where none was expected", "=[target]-[projected]")
    sheet.total("loss", "4. Its value at this valuation", f"=[surprise]/{_GROWN}^{_LEFT}")

    sheet.section("Five ways to spread it", RULES)
    is_special = 'OR(Renewal_Amended="yes",ABS([loss]/[pay_left])>Rate_Bound)'
    sheet.line("spread_years", "Years", [f"={years}" for years in spread_years(_LEFT, is_special)], WHOLE)
    sheet.line("spread_pay", "Value of payroll over them", f"={worth(payroll, 'Renewal_Year', end)}")
    sheet.line("addition", "5. Addition to the rate", "=[loss]/[spread_pay]", "0.000%")
    sheet.total("new_rate", "6. New rate", "=[old_rate]+[addition]", "0.000%")
    sheet.line("reverts", "The addition ends with", f"=[Workings!first_year]+{end}-1", WHOLE, indent=1)
    collected = worth(payroll, "Renewal_Year", f"MIN({end},Objective_Years)")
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
    payments = worth(net_payments("chosen", ""), "[#]", "Objective_Years")
    deficit = f"{objective_then('chosen')}-([assets]+[rate@prev]*[payroll_left]-{payments})*{grown}"
    spread = worth("[chosen.payroll]", "[#]", "MAX(Objective_Years,[#]+Minimum_Spread)")
    columns = [
        Column("year", "Valuation", "=[Workings!first_year]+[#]", WHOLE),
        Column("earned", "Return in the year before", [0.02, 0.02, 0.02, None, None, 0.12, -0.05], PERCENT, input=True),
        column("assets", "Assets", assets, opening),
        column("payroll_left", "Value of payroll left", worth("[chosen.payroll]", "[#]", "Objective_Years"), {}),
        column("deficit", "Deficit at the end date", f"ROUND({deficit},4)", opening),
        column("unexpected", "Of which, unexpected", "ROUND([deficit]-[carried@prev],4)", opening),
        column("added", "Addition", f"[unexpected]/{grown}/({spread})", {}, "0.000%"),
        column("rate", "New rate", "[rate@prev]+[added]", opening, "0.000%"),
        column("carried", "Deficit now expected", f"ROUND([deficit]-[added]*[payroll_left]*{grown},4)", {}),
    ]
    sheet.section("A valuation every year, with the minimum spread")
    sheet.schedule("renewals", columns, rows=_VALUATIONS)
    sheet.note("An empty return is the interest assumed. A year with no surprise leaves the rate as it was.")
