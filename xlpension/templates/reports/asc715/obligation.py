"""The obligation and the assets through the year, and the payments to come."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import Workings, value
from xlpension.templates.kit import DECIMAL, INPUTS, Column, Sheet
from xlpension.templates.reports.accounting import accounts, experience


def add(report: Report) -> None:
    _valuations(report.workings)
    sheet = report.sheet("Obligation", "Obligation and assets", "", columns=7, label_columns=5)
    _obligation(sheet)
    _assets(sheet)
    _position(sheet)
    _payments(sheet)
    paid = "Benefits_Paid+Lump_Sums_Paid-Member_Contributions+Prior_Discount_Rate*Prior_Expected_Payments/2"
    experience.add(report, "PUC", "", "[Obligation!experience]", "Prior_Service_Cost*(1+Prior_Discount_Rate)", paid)


def _valuations(workings: Workings) -> None:
    sheet = workings.sheet
    sheet.section("This year's census, valued with one change at a time")
    for key, label, options, inputs in (
        ("as_before", "Last year's plan and assumptions", accounts.AT_OPENING_RATE, accounts.AS_LAST_YEAR),
        (
            "new_assumptions",
            "This year's, but for the discount rate",
            accounts.AT_OPENING_RATE,
            accounts.ON_LAST_YEARS_PLAN,
        ),
        ("new_rates", "This year's discount rates too", accounts.MIXING_YEARS, accounts.ON_LAST_YEARS_PLAN),
        ("rates_down", "This year's plan, with every rate 1 point lower", ',"interest_shift",-0.01', INPUTS),
        ("rates_up", "With every rate 1 point higher", ',"interest_shift",0.01', INPUTS),
    ):
        workings.call(key, label, value("PUC", options, inputs))
    # Spot rates charge less interest than the single rate. It comes back as a loss on the rates, not on the members.
    at_single_rate = "Prior_Discount_Rate*(Prior_Liability+Prior_Service_Cost-Prior_Expected_Payments/2)"
    sheet.line("spot_saving", "Interest at the single rate, less that charged", f"={at_single_rate}-[unwound]")


def _obligation(sheet: Sheet) -> None:
    sheet.section("Change in the projected benefit obligation")
    sheet.line("opening", "At the start of the year", "=Prior_Liability+0")
    sheet.line("accrued", "Service cost", "=[service_cost.ended]", indent=1)
    sheet.line("unwound", "Interest cost", "=[interest_cost.ended]", indent=1)
    sheet.line("from_members", "Member contributions", "=Member_Contributions+0", indent=1)
    sheet.line("paid", "Benefits paid", "=-Benefits_Paid", indent=1)
    sheet.line("lump_sums", "Lump sums and annuity purchases", "=-Lump_Sums_Paid", indent=1)
    sheet.total("expected", "Expected at the end of the year", "=SUM([opening:lump_sums])")
    sheet.line("experience", "Loss (gain) from experience", "=[as_before]-[expected]-[spot_saving]", indent=1)
    sheet.line("assumed", "Loss (gain) from other assumptions", "=[new_assumptions]-[as_before]", indent=1)
    from_rates = "=[new_rates]-[new_assumptions]+[spot_saving]"
    sheet.line("from_rates", "Loss (gain) from the discount rates", from_rates, indent=1)
    sheet.line("amendment", "Plan amendments", "=[liability]-[new_rates]", indent=1)
    sheet.line("closing", "At the end of the year", "=SUM([expected:amendment])", total=True)
    accounts.note_unsplit(sheet)


def _assets(sheet: Sheet) -> None:
    sheet.section("Change in plan assets")
    sheet.line("fund_opening", "At the start of the year", "=Prior_Assets+0")
    sheet.line("actual_return", "Actual return, net of expenses", "=Investment_Return-Expenses_Paid", indent=1)
    sheet.line(None, "Employer contributions", "=Contributions+0", indent=1)
    sheet.line(None, "Member contributions", "=[from_members]", indent=1)
    sheet.line("fund_paid", "Benefits, lump sums and annuity purchases", "=[paid]+[lump_sums]", indent=1)
    sheet.total("fund_closing", "At the end of the year", "=SUM([fund_opening:fund_paid])")


def _position(sheet: Sheet) -> None:
    sheet.section("At the end of the year")
    sheet.line("funded_status", "Funded status", "=[Workings!assets]-[liability]", total=True, name="Funded_Status")
    sheet.line("pbo", "Projected benefit obligation", "=[liability]", name="PBO")
    sheet.line(None, "With every discount rate 1 point lower", "=[rates_down]", indent=1)
    sheet.line(None, "With every discount rate 1 point higher", "=[rates_up]", indent=1)
    sheet.line("abo", "Accumulated benefit obligation", "=[valuation.pvab.PUC]", name="ABO")
    sheet.line("vbo", "Vested benefit obligation", "=[valuation.pvvb.PUC]")
    sheet.line("equivalent", "Single equivalent discount rate", "=[single_rate]", "0.00%_)", name="Discount_Rate")
    sheet.line("duration", "Duration, in years", "=[valuation.duration.PUC]", DECIMAL)


def _payments(sheet: Sheet) -> None:
    sheet.section("Expected benefit payments, with future service")
    sheet.schedule(
        "ten_years",
        [
            Column("year", "Year ending in", "=YEAR(EDATE([date]-1,12*[#]))", "0_)"),
            Column("payments", "Payments", "=[flows.payments@row]", total=True),
        ],
        rows=10,
    )
    sheet.gap()
    sheet.line(
        "second_five", "The sixth to the tenth year together", "=SUM([ten_years.payments@6:ten_years.payments@10])"
    )
    sheet.chart("column", "Expected benefit payments", "ten_years.year", {"Payments": "ten_years.payments"}, rows=14)
