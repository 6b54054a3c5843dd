"""The total and net pension liability: how they changed in the year, and at one point either way."""

from xlpension.templates.client import Report
from xlpension.templates.kit import DASH_ZERO, PERCENT, Sheet, decimals
from xlpension.templates.reports.accounting import accounts, experience
from xlpension.templates.reports.gasb.update import ENTRY_AGE

_ROLLED = {"OR([is_rolled],N(Prior_Months_Rolled)>0)": "A liability is rolled forward, so a census is of another date."}
_COST_TOLERANCE = 0.05  # leaves room for last year's rate applied to the pay that was then earned
_WIDTHS = dict(enumerate((10, 10, 10, 11, 18, 18, 18)))  # for a state's twelve digits
_COLUMNS = {"total": "Total pension liability", "fund": "Fiduciary net position", "net": "Net pension liability"}


def add(report: Report) -> None:
    subtitle = "Individual entry age, level as a share of pay"
    sheet = report.sheet("Liability", "Net pension liability", subtitle, label_columns=4, widths=_WIDTHS)
    _changes(sheet)
    _sensitivity(sheet)
    _other_figures(sheet)
    workings = report.workings.sheet
    workings.section("Interest on the service cost")
    workings.line("cost_years", "Years of it", '=IF(Service_Cost_Interest="half year",0.5,1)', decimals(1))
    service = "Prior_Service_Cost*(1+Prior_Discount_Rate*[cost_years])"
    paid = "Benefits_Paid*(1+Prior_Discount_Rate/2)"
    experience.add(report, "EAN", ENTRY_AGE, "[Liability!experience.total]", service, paid, _ROLLED)
    _check_service_cost(sheet)


def _check_service_cost(sheet: Sheet) -> None:
    """An error in it would be deferred as experience, and the sources of experience would still add up."""
    label = f"Prior_Service_Cost is that of last year's census on last year's basis, within {_COST_TOLERANCE:.0%}"
    valued = "[last_year.prior_normal_cost.amount]*(1+Prior_Discount_Rate)/(1+Prior_Discount_Rate*[cost_years])"
    within = f"=[cent]+ROUND({_COST_TOLERANCE}*ABS(Prior_Service_Cost),0)"
    sheet.check_equal(label, "=Prior_Service_Cost", f"={valued}", within, when="=[is_analysed]", why_not="=[why_not]")


def _changes(sheet: Sheet) -> None:
    sheet.section("Changes in the year", columns=_COLUMNS)
    expected = "[opening]+[service]+[unwound]+[paid]"
    for key, label, total, fund in (
        ("opening", "At the start of the year", "=Prior_Liability+0", "=Prior_Assets+0"),
        ("service", "Service cost", "=Prior_Service_Cost+0", 0),
        ("unwound", "Interest", "=Prior_Discount_Rate*([opening]+[service]*[cost_years]+[paid]/2)", 0),
        ("terms", "Changes of benefit terms", "=[measured.new_plan]-[measured.as_before]", 0),
        ("experience", "Differences between expected and actual experience", f"=[measured.as_before]-({expected})", 0),
        ("assumed", "Changes of assumptions", "=[measured.now]-[measured.new_plan]", 0),
        ("from_employer", "Employer contributions", 0, "=Contributions+0"),
        ("from_others", "Non-employer entities' contributions", 0, "=Nonemployer_Contributions+0"),
        ("from_members", "Member contributions", 0, "=Member_Contributions+0"),
        ("earned", "Net investment income", 0, "=Investment_Return+0"),
        ("paid", "Benefit payments and refunds", "=-Benefits_Paid", "=-Benefits_Paid"),
        ("administration", "Administrative expense", 0, "=-Expenses_Paid"),
        ("other", "Other changes", 0, "=Other_Changes+0"),
    ):
        net = f"=[{key}.total]-[{key}.fund]"
        sheet.line(key, label, [total, fund, net], DASH_ZERO, indent=int(key != "opening"))
    sheet.total("closing", "At the end of the year", "=SUM([opening:other])")
    accounts.note_unsplit(sheet)


def _sensitivity(sheet: Sheet) -> None:
    headings = {"down": "1 point lower", "now": "Single rate", "up": "1 point higher"}
    sheet.section("Sensitivity to the discount rate", columns=headings)
    sheet.line("rate", "Discount rate", ["=[single_rate]-0.01", "=[single_rate]", "=[single_rate]+0.01"], PERCENT)
    totals = ["=[measured.rate_down]", "=[measured.now]", "=[measured.rate_up]"]
    sheet.line("total_liability", "Total pension liability", totals)
    sheet.line("held", "Less fiduciary net position", "=[Workings!assets]")
    sheet.total("net_liability", "Net pension liability (asset)", "=[total_liability]-[held]")
    sheet.book.define("Total_Liability", "Liability!total_liability.now")
    sheet.book.define("Net_Liability", "Liability!net_liability.now")


def _other_figures(sheet: Sheet) -> None:
    sheet.section("Ratios, and figures for next year")
    sheet.columns(start=6)
    funded = '=IF([measured.now]>0,[Workings!assets]/[measured.now]," ")'
    sheet.line("funded", "Fiduciary net position as a share of the total liability", funded, PERCENT)
    of_pay = '=IF(Covered_Payroll+0>0,[net_liability.now]/Covered_Payroll," ")'
    sheet.line("of_payroll", "Net pension liability as a share of covered payroll", of_pay, PERCENT)
    # With half a year's interest it is a mid-year amount, which comes to the same by the year's end.
    cost = "=[normal_cost]*[step_index.next]*(1+[single_rate])/(1+[single_rate]*[cost_years])"
    sheet.line("next_service", "Service cost for next year, with the members' part", cost)
    period = "=[valuation.future_service.EAN]*[of_active.count.EAN]/[lives]"
    sheet.line("next_period", "Average future service of all members, in years", period, decimals(2))
