"""The projection that shows which payments the fund can meet, and the single discount rate that follows."""

from xlpension.templates.client import Report
from xlpension.templates.kit import (
    GENERAL,
    WHOLE,
    Column,
    Sheet,
    decimals,
)
from xlpension.templates.reports.gasb.dates import MOST_MONTHS

YEARS = 121  # a newborn survivor's pension has ended by then
FLOW_YEARS = YEARS + MOST_MONTHS // 12 + 1  # from the valuation date, which may be earlier
_CHARTED = 60
_MILLIONS = '[>=1000000000]#,##0,,"m"_)'  # a state's amounts, grown for a century, would not fit their columns
_AMOUNT = f"{_MILLIONS};#,##0_)"
_DASH_BELOW_ZERO = f'{_MILLIONS};[<0]"–"_);#,##0_)'


def add(report: Report) -> None:
    sheet = report.sheet("Crossover", "The single discount rate", "", columns=7, label_columns=5, widths={4: 6, 5: 18})
    _rate(sheet, report.workings.sheet)
    years, fund, payments = (f"projection.{key}@1:projection.{key}@{_CHARTED}" for key in ("year", "fund", "payments"))
    series = {"Fund at the start of the year": fund, "Benefit payments": payments}
    sheet.chart("line", "The fund and the payments", years, series, x_title="Year", y_range=(0, None), rows=18)
    subtitle = "Current members only, with their future service, from the measurement date. Cash flows are at mid-year."
    layout = {"columns": 12, "column_width": 12.8, "widths": {0: 5.5, 1: 6, 6: 11.3, 7: 14.3, 9: 6}}
    _projection(report.sheet("Projection", "Projection of the fund", subtitle, **layout))
    _shifted(report.sheet("Cash flows", "Cash flows from the measurement date", "For the projection", at_back=True))


def _rate(sheet: Sheet, workings: Sheet) -> None:
    sheet.section("Result")
    first = '=IF(SUM([projection.short])>0,MATCH(1,[projection.short],0),"none")'
    sheet.line("crossover", "First year in which the fund falls short", first, GENERAL)
    sheet.line("at_return", "Payments it covers, at the expected return", "=[projection.funded_value@total]")
    sheet.line("at_bond_rate", "Other payments, at the bond yield", "=[projection.unfunded_value@total]")
    sheet.total("blended", "Present value of all payments", "=[at_return]+[at_bond_rate]")
    flows = "[projection.time:projection.payments]"
    rate = f"=IF([at_bond_rate]>0,PEN_SINGLE_RATE({flows},[blended]),[interest])"
    workings.section("The crossover test")
    workings.line("single_rate", "Single discount rate", rate, "0.0000%_)", name="Discount_Rate")
    sheet.total(None, "Single discount rate", "=[single_rate]", "0.0000%_)")
    again = "=SUMPRODUCT([projection.payments]/(1+[single_rate])^[projection.time])"
    sheet.check_equal("The single rate gives the same present value", again, "=[blended]", "=[cent]")
    last = f"=SUM([flows.payments@{YEARS}:flows.payments@{FLOW_YEARS}])"
    workings.line("last_payments", f"Payments from year {YEARS} on", last)
    sheet.check("The projection runs until the last payment", "=[last_payments]<0.5")


def _shifted(sheet: Sheet) -> None:
    """A year from the measurement date takes its share of each of the two valuation years that it overlaps."""

    def flow(item: str) -> str:
        first, second = (f"INDEX([flows.{item}],[from]{step})" for step in ("", "+1"))
        return f"=(1-[step_part.next])*{first}+[step_part.next]*{second}"

    grown = "[step_pay.early]*(1+Payroll_Growth)^([#]-1+[gap])"
    sheet.schedule(
        "shifted",
        [
            Column("year", "Year", range(1, YEARS + 1), WHOLE),
            Column("from", "Starts in the valuation's year", "=[year]+INT([gap])", WHOLE),
            Column("payments", "Benefit payments", flow("payments")),
            Column("pay", "Pay", flow("payroll")),
            Column("members", "From members", flow("contributions")),
            Column("hires", "Pay of later hires", f"=MAX(0,{grown}-[pay])", first="=MAX(0,[step_payroll.next]-[pay])"),
        ],
        freeze=True,
    )


def _projection(sheet: Sheet) -> None:
    sheet.note(
        "A year's payments are covered if the fund at its start is at least as large. Employer contributions include "
        "those for future hires above their service cost. A dash is a fund below 0, which bears interest. An m is "
        "for millions."
    )
    fixed = "Fixed_Contribution*([year]<=Fixed_Years)"
    employer = f"=Employer_Rate*[pay]+MAX(0,Employer_Rate-New_Hire_Cost)*[shifted.hires@row]+{fixed}"
    net = "[members]+[employer]-[payments]-[expenses]"
    covered, not_covered = "=(1-[short])*[payments]/(1+[interest])^[time]", "=[short]*[payments]/(1+Bond_Rate)^[time]"
    sheet.schedule(
        "projection",
        [
            Column("year", "Year", range(1, YEARS + 1), WHOLE),
            Column("time", "Time", "=[year]-0.5", decimals(1)),
            Column("payments", "Benefit payments", "=[shifted.payments@row]", _AMOUNT),
            Column("pay", "Pay", "=[shifted.pay@row]", _AMOUNT),
            Column("members", "From members", "=[shifted.members@row]", _AMOUNT),
            Column("employer", "From the employer", employer, _AMOUNT),
            Column("expenses", "Admin.", "=Expense_Rate*[payments]", _AMOUNT),
            Column(
                "fund",
                "Fund at the start",
                "=[fund@prev]+[members@prev]+[employer@prev]-[payments@prev]-[expenses@prev]+[earnings@prev]",
                _DASH_BELOW_ZERO,
                first="=[Workings!assets]",
            ),
            Column("earnings", "Earnings", f"=[interest]*[fund]+((1+[interest])^0.5-1)*({net})", _DASH_BELOW_ZERO),
            Column("short", "Falls short", "=IF([payments]>MAX(0,[fund]),1,0)", '"yes";;'),
            Column("funded_value", "Value at the return", covered, _AMOUNT, total=True),
            Column("unfunded_value", "Value at the bond yield", not_covered, _AMOUNT, total=True),
        ],
        freeze=True,
    )
