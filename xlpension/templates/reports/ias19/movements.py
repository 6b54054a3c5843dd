"""Paragraphs 120 and 140-141: the year's cost, and each balance from the start of the year to its end."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import Workings, value
from xlpension.templates.kit import DASH_ZERO, Sheet, waterfall
from xlpension.templates.reports.accounting import accounts, experience

_COLUMNS = {"obligation": "Obligation", "fund": "Plan assets", "ceiling": "Asset ceiling", "net": "Net liability"}


def add(report: Report) -> None:
    _one_change_at_a_time(report.workings)
    subtitle = "Liabilities and costs are positive; assets and income are in brackets"
    sheet = report.sheet(
        "Movements", "Movements in the year", subtitle, columns=8, label_columns=4, widths=dict.fromkeys(range(4), 10.5)
    )
    _reconciliation(sheet)
    bars = {
        "Opening": "=[opening.net]",
        "Service and other costs": "=[profit_or_loss.net]-[net_interest.net]",
        "Net interest": "=[net_interest.net]",
        "Remeasurements": "=[remeasurements.net]",
        "Paid by employer": "=[from_employer.net]+[direct.net]",
        "Closing": "=[closing.net]",
    }
    waterfall(sheet, "steps", "Net liability", bars, rows=14)
    _balance_sheet(sheet)
    _next_year(sheet)
    paid = "(Benefits_Paid+Paid_By_Employer-Member_Contributions)*(1+Prior_Discount_Rate/2)"
    experience.add(report, "PUC", ",Prior_Financial", "[Movements!experience.net]", "Prior_Service_Cost", paid)


def _one_change_at_a_time(workings: Workings) -> None:
    old_financial = accounts.AT_OPENING_RATE + ",Prior_Financial"
    workings.sheet.section("This year's census, valued with one change at a time")
    for key, label, options, inputs in (
        ("as_before", "Last year's plan and assumptions", old_financial, accounts.AS_LAST_YEAR),
        ("new_demographic", "This year's demographic assumptions", old_financial, accounts.ON_LAST_YEARS_PLAN),
        ("new_financial", "This year's financial assumptions too", accounts.MIXING_YEARS, accounts.ON_LAST_YEARS_PLAN),
    ):
        workings.call(key, label, value("PUC", options, inputs))


def _reconciliation(sheet: Sheet) -> None:
    def move(key: str, label: str, **amounts: str) -> None:
        parts = {column: amounts.get(column, 0) for column in ("obligation", "fund", "ceiling")}
        net = f"=[{key}.obligation]+[{key}.fund]+[{key}.ceiling]"
        sheet.line(key, label, {**parts, "net": net}, DASH_ZERO, indent=int(key != "opening"))

    sheet.section("Reconciliation", columns=_COLUMNS)
    move(
        "opening",
        "At the start of the year",
        obligation="=Prior_Liability",
        fund="=-Prior_Assets",
        ceiling="=Prior_Ceiling_Effect",
    )
    move("service", "Current service cost", obligation="=Prior_Service_Cost+0")
    move("past_service", "Past service cost", obligation="=[liability]-[new_financial]")
    move("administration", "Administration", fund="=Expenses_Paid+0")
    move(
        "net_interest",
        "Net interest",
        obligation="=Prior_Discount_Rate*([opening]+[cash]/2)",
        fund="=Prior_Discount_Rate*([opening]+([cash]+[administration])/2)",
        ceiling="=Prior_Discount_Rate*[opening]",
    )
    sheet.total("profit_or_loss", "In profit or loss", "=SUM([service:net_interest])", DASH_ZERO)
    move("experience", "Experience", obligation="=[as_before]-([opening]+[service]+[net_interest]+[cash])")
    move("demographic", "Changes in demographic assumptions", obligation="=[new_demographic]-[as_before]")
    move("financial", "Changes in financial assumptions", obligation="=[new_financial]-[new_demographic]")
    move("asset_return", "Return on assets, beyond interest", fund="=-Investment_Return-[net_interest]")
    move(
        "ceiling_change",
        "Change in the ceiling's effect, beyond interest",
        ceiling="=[ceiling_effect]-[opening]-[net_interest]",
    )
    sheet.total("remeasurements", "In other comprehensive income", "=SUM([experience:ceiling_change])", DASH_ZERO)
    move("from_employer", "Employer contributions", fund="=-Contributions")
    move("from_members", "Member contributions", obligation="=Member_Contributions+0", fund="=-Member_Contributions")
    move("paid", "Benefits paid from the fund", obligation="=-Benefits_Paid", fund="=Benefits_Paid+0")
    move("direct", "Benefits paid by the employer", obligation="=-Paid_By_Employer")
    sheet.total("cash", "Contributions and payments", "=SUM([from_employer:direct])", DASH_ZERO)
    sheet.total("closing", "At the end of the year", "=[opening]+[profit_or_loss]+[remeasurements]+[cash]", DASH_ZERO)
    sheet.note("Contributions and payments are taken to fall at mid-year, and a plan amendment at the year's end.")
    accounts.note_unsplit(sheet)


def _balance_sheet(sheet: Sheet) -> None:
    sheet.section("Statement of financial position")
    sheet.columns(start=7)
    sheet.line("held", "Fair value of plan assets", "=[Workings!assets]")
    sheet.line("owed", "Less defined benefit obligation", "=[liability]", name="Obligation")
    sheet.total("surplus", "Surplus (deficit)", "=[held]-[owed]")
    effect = "=IF([surplus]>0,IF(ISNUMBER(Asset_Ceiling),MAX(0,[surplus]-MAX(0,Asset_Ceiling)),NA()),0)"
    sheet.line("ceiling_effect", "Less the part of a surplus above the asset ceiling", effect)
    net = "=[ceiling_effect]-[surplus]"
    sheet.line("net_liability", "Net defined benefit liability (asset)", net, total=True, name="Net_Liability")


def _next_year(sheet: Sheet) -> None:
    sheet.section("Expected cost for next year")
    sheet.columns(start=7)
    sheet.line("next_service", "Current service cost", "=[normal_cost]*(1+[single_rate])")
    sheet.line("next_interest", "Net interest", "=[single_rate]*([net_liability]-Expected_Contributions/2)")
    sheet.total("next_cost", "In profit or loss, before administration", "=[next_service]+[next_interest]")
