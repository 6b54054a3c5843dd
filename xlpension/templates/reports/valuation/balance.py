"""The actuarial balance summary, after Crosson (1979)."""

from xlpension.templates.client import Report
from xlpension.templates.reports.valuation.methods import METHODS, WIDE_PAGE, unless_blank


def add(report: Report) -> None:
    subtitle = "The plan's resources against its obligations, as present values"
    sheet = report.sheet("Balance", "Actuarial balance summary", subtitle, **WIDE_PAGE)

    sheet.section("Resources", columns=METHODS)
    sheet.line("held", "Assets", unless_blank("[assets]"))
    sheet.subheading("Future funding")
    sheet.line("by_members", "By members", unless_blank("[Methods!pvfec]"), indent=1)
    sheet.line("shortfall", "Unfunded liability", unless_blank("MAX(0,[Methods!unfunded])"), indent=1)
    sheet.line("cost_now", "This year's normal cost", unless_blank("N([Methods!normal_cost])"), indent=1)
    sheet.line("cost_later", "Later normal costs", unless_blank("[Methods!future_costs]-[cost_now]"), indent=1)
    sheet.total("resources", "Total resources", unless_blank("[held]+SUM([by_members:cost_later])"))

    sheet.section("Obligations and surplus", columns=list(METHODS))
    sheet.subheading("Accrued benefits")
    sheet.line("vested", "Vested", unless_blank("[cover_pvvb.value]"), indent=1)
    sheet.line("unvested", "Not yet vested", unless_blank('IF([vested]=" "," ",[accrued]-[vested])'), indent=1)
    sheet.line("accrued", "All accrued", unless_blank("[valuation.pvab.UC]"), indent=1)
    sheet.subheading("Benefits still to be earned")
    sheet.line("earned_now", "This year", unless_blank("[this_years]"), indent=1)
    sheet.line("earned_later", "In later years", unless_blank("[later_years]"), indent=1)
    sheet.total("benefits", "All benefits", unless_blank("[accrued]+[earned_now]+[earned_later]"))
    sheet.line("surplus", "Actuarial surplus", unless_blank("MAX(0,-[Methods!unfunded])"))
    sheet.total("obligations", "Total obligations and surplus", unless_blank("[benefits]+[surplus]"))

    sheet.alert("=[Methods!why_blank]", lines=2)
    sheet.note(
        "A cost method only divides the employer's future funding between the unfunded liability and the normal costs. "
        "The layout follows the generalized actuarial balance summary of Crosson (1979)."
    )

    workings = report.workings.sheet
    workings.section("Benefits still to be earned, from the expected payments")
    workings.line("this_years", "This year's", "=SUM([flows.this_year_pv])")
    workings.line(
        "later_years", "Later years'", "=SUM([flows.present_value])-SUM([flows.past_service_pv])-[this_years]"
    )
