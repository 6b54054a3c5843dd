"""The total and net pension liability: how they changed in the year, and at one point either way."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import NAMES_INTEREST, Workings, value
from xlpension.templates.kit import DASH_ZERO, INPUTS, PERCENT, Sheet, decimals
from xlpension.templates.reports.accounting import accounts, experience

# The standards allow only this form of entry age, whatever the Basis uses for funding, and spread the benefits alone.
ENTRY_AGE = ',"level","pay","entry_age_rate","individual","contribution_rows","ignore"'
_COLUMNS = {"total": "Total pension liability", "fund": "Fiduciary net position", "net": "Net pension liability"}


def add(report: Report) -> None:
    _valuations(report.workings)
    subtitle = "Individual entry age, level as a share of pay"
    sheet = report.sheet("Liability", "Net pension liability", subtitle, columns=7, label_columns=4)
    _changes(sheet)
    _sensitivity(sheet)
    _other_figures(sheet)
    service, paid = "Prior_Service_Cost*(1+Prior_Discount_Rate)", "Benefits_Paid*(1+Prior_Discount_Rate/2)"
    experience.add(report, "EAN", ENTRY_AGE, "[Liability!experience.total]", service, paid)


def _valuations(workings: Workings) -> None:
    sheet = workings.sheet
    sheet.section("This year's census, valued with one change at a time")
    for key, label, options, inputs in (
        ("as_before", "Last year's plan and assumptions", accounts.AT_OPENING_RATE, accounts.AS_LAST_YEAR),
        ("new_plan", "This year's plan", accounts.AT_OPENING_RATE, accounts.ON_LAST_YEARS_BASIS),
        ("rate_down", "This year's assumptions, at 1 point less", ',"interest",[single_rate]-0.01', INPUTS),
        ("rate_up", "At 1 point more", ',"interest",[single_rate]+0.01', INPUTS),
    ):
        workings.call(key, label, value("EAN", ENTRY_AGE + options, inputs))
    in_one_row = '"years",1,"row",0,"column","payments"'
    payments = f'=PEN_CASH_FLOWS({INPUTS},"interest",[single_rate]+0.01,{in_one_row})'
    sheet.line("all_payments", "All payments, not discounted, at 1 point more", payments)
    label = f"The payments do not move with the discount rate. {NAMES_INTEREST}"
    sheet.check_equal(label, "=[all_payments]", "=SUM([flows.payments])", "=[cent]")


def _changes(sheet: Sheet) -> None:
    sheet.section("Changes in the year", columns=_COLUMNS)
    expected = "[opening]+[service]+[unwound]+[paid]"
    for key, label, total, fund in (
        ("opening", "At the start of the year", "=Prior_Liability+0", "=Prior_Assets+0"),
        ("service", "Service cost", "=Prior_Service_Cost+0", 0),
        ("unwound", "Interest", "=Prior_Discount_Rate*([opening]+[service]+[paid]/2)", 0),
        ("terms", "Changes of benefit terms", "=[new_plan]-[as_before]", 0),
        ("experience", "Differences between expected and actual experience", f"=[as_before]-({expected})", 0),
        ("assumed", "Changes of assumptions", "=[liability]-[new_plan]", 0),
        ("from_employer", "Employer contributions", 0, "=Contributions+0"),
        ("from_members", "Member contributions", 0, "=Member_Contributions+0"),
        ("earned", "Net investment income", 0, "=Investment_Return+0"),
        ("paid", "Benefit payments and refunds", "=-Benefits_Paid", "=-Benefits_Paid"),
        ("administration", "Administrative expense", 0, "=-Expenses_Paid"),
    ):
        net = f"=[{key}.total]-[{key}.fund]"
        sheet.line(key, label, [total, fund, net], DASH_ZERO, indent=int(key != "opening"))
    sheet.total("closing", "At the end of the year", "=SUM([opening:administration])")
    accounts.note_unsplit(sheet)


def _sensitivity(sheet: Sheet) -> None:
    headings = {"down": "1 point lower", "now": "Single rate", "up": "1 point higher"}
    sheet.section("Sensitivity to the discount rate", columns=headings)
    sheet.line("rate", "Discount rate", ["=[single_rate]-0.01", "=[single_rate]", "=[single_rate]+0.01"], PERCENT)
    sheet.line("total_liability", "Total pension liability", ["=[rate_down]", "=[liability]", "=[rate_up]"])
    sheet.line("held", "Less fiduciary net position", "=[Workings!assets]")
    sheet.total("net_liability", "Net pension liability (asset)", "=[total_liability]-[held]")
    sheet.book.define("Total_Liability", "Liability!total_liability.now")
    sheet.book.define("Net_Liability", "Liability!net_liability.now")


def _other_figures(sheet: Sheet) -> None:
    sheet.section("Ratios, and figures for next year")
    sheet.columns(start=6)
    funded = '=IF([liability]>0,[Workings!assets]/[liability]," ")'
    sheet.line("funded", "Fiduciary net position as a share of the total liability", funded, PERCENT)
    of_pay = '=IF(Covered_Payroll+0>0,[net_liability.now]/Covered_Payroll," ")'
    sheet.line("of_payroll", "Net pension liability as a share of covered payroll", of_pay, PERCENT)
    sheet.line("next_service", "Service cost for next year, with the members' part", "=[normal_cost]")
    period = "=[valuation.future_service.EAN]*[of_active.count.EAN]/[lives]"
    sheet.line("next_period", "Average future service of all members, in years", period, decimals(2))
