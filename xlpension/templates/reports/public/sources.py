"""The loss on the liability by source, from last year's census."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import Workings
from xlpension.templates.reports import gain_analysis
from xlpension.templates.reports.public.gain import LAYOUT

_CALL = (
    f'=PEN_GAINS({gain_analysis.LAST_YEAR},Census,[analysed_method],{gain_analysis.THIS_YEARS_TERMS},"errors","text"'
)
_OBSTACLE = gain_analysis.obstacle(
    "The book holds no members for last year.",
    {
        "ISERROR([liability])": "This year's valuation is not calculated: see the Summary.",
        "NOT([has_gain])": "Last year's results are not all given.",
    },
)


def add(report: Report) -> None:
    _workings(report.workings)
    subtitle = "Losses are positive. Each is at the end of the year, on last year's plan and assumptions."
    sheet = report.sheet("Sources", "The loss on the liability", subtitle, **LAYOUT, printed_if="=[is_analysed]")
    sheet.text('=IF([is_analysed]," ","It is not split by source. "&[why_not])')
    sheet.section("Loss (gain) by source")
    with sheet.withheld_unless("=[is_analysed]", "=[why_not]"):
        for place, (label, sources) in enumerate(gain_analysis.SOURCE_GROUPS.items()):
            sheet.line(f"source_{place}", label, f"=ROUND({gain_analysis.loss(*sources)},4)")
        label = "Payments, against those due for the year's exits and pensions"
        sheet.line("on_payments", label, f"=-[paid_out]-{_last('payments_with_interest')}")
        on_members = f"={_last('member_contributions_with_interest')}-[from_members]"
        sheet.line("on_members", "Members' contributions, against those expected", on_members)
        sheet.total("by_source", "All sources", "=SUM([source_0:on_members])")
        claim = "The sources add up to the loss on the liability"
        sheet.check_equal(claim, "=[by_source]", "=[liability_loss]", "=[cent]")
    sheet.note(
        "Members are matched by id to last year's census. To have a leaver counted under the right source, keep the "
        "row in the census, as dead or paid_out."
    )


def _last(item: str) -> str:
    return f"[rolled.{item}.amount]"


def _workings(workings: Workings) -> None:
    sheet = workings.sheet
    sheet.section("The loss by source")
    gain_analysis.add_conditions(sheet, _OBSTACLE, "[method]")
    with sheet.withheld_unless("=[is_analysed]", "=[why_not]"):
        sheet.line("measured_plan", "Changes to the plan", f"={gain_analysis.loss('plan_change')}")
        sheet.line("measured_assumptions", "Changes of assumption", f"={gain_analysis.loss('assumption_change')}")
        valued = f"=({_last('prior_liability')}+{_last('prior_normal_cost')})*(1+{_last('interest_rate')})"
        sheet.line("revalued", "Last year's census, with interest", valued)
        sheet.line("measured_method", "Less the figures entered", "=ROUND([revalued]-[brought],2)")
    gain_analysis.add_blocks(workings, _CALL, "rolled", name="Gains")
