"""The year's experience by source, from last year's census. It is what makes the roll-forward a proof."""

from collections.abc import Mapping

from xlpension.templates.client import Report
from xlpension.templates.client.workings import Workings
from xlpension.templates.reports import gain_analysis
from xlpension.templates.reports.accounting import accounts

_OBSTACLES = {
    "ISERROR([as_before])": "The valuation is not calculated: see the Summary.",
    "AND(MONTH([date])=2,DAY([date])=29)": "The year has an extra day, 29 February.",
}
_FINDING = (
    "=IF([is_analysed],\"Members are matched by id to last year's census, on last year's plan and assumptions. Each "
    'line is worked out on its own, and a check compares their total with the accounts.","The experience is not split, '
    'so it is only what is left of the change in the liability, and would hide an error in the opening figures. "&'
    "[why_not])"
)
_OPENING_TOLERANCE = 0.01  # leaves room for a figure that another actuary's system gave


def add(
    report: Report,
    method: str,
    options: str,
    reported: str,
    service: str,
    paid: str,
    obstacles: Mapping[str, str] | None = None,
) -> None:
    """`reported` is the experience in the accounts; `service` and `paid` are as those have them, with interest.

    `obstacles` are the report's own reasons not to split it, as {condition: reason}.
    """
    subtitle = "Losses are positive. Each is at the end of the year."
    sheet = report.sheet("Experience", "Experience by source", subtitle, label_columns=6, printed_if="=[is_analysed]")
    sheet.gap()
    sheet.text(_FINDING, lines=4)

    def line(key: str, label: str, formula: str, total: bool = False) -> None:
        sheet.line(key, label, f'=IF([is_analysed],{formula}," ")', total=total)

    def last(item: str) -> str:
        return f"[last_year.{item}.amount]"

    sheet.section("Loss (gain) by source")
    for place, (label, sources) in enumerate(gain_analysis.SOURCE_GROUPS.items()):
        line(f"source_{place}", label, gain_analysis.loss(*sources))
    due = f"{last('payments_with_interest')}-{last('member_contributions_with_interest')}"
    line("on_payments", "Payments, against those due for the year's exits and pensions", f"{paid}-({due})")
    growth = "(1+Prior_Discount_Rate)"
    cost = f"{last('prior_normal_cost')}*{growth}-{service}"
    line("on_service", "Service cost of last year's census at the opening rate, less that booked", cost)
    opening = f"({last('prior_liability')}-Prior_Liability)*{growth}"
    line("on_opening", "Liability of last year's census, less the opening figure", opening)
    line("by_source", "All sources", "SUM([source_0:on_opening])", total=True)
    sheet.line("in_accounts", "Experience in the accounts", f"={reported}")
    sheet.note("To have a leaver counted under the right source, keep the row in the census, as dead or paid_out.")

    analysed, why_not = "=[is_analysed]", "=[why_not]"
    label = "The sources of experience add up to the experience in the accounts"
    sheet.check_equal(label, "=[by_source]", "=[in_accounts]", "=[cent]", when=analysed, why_not=why_not)
    label = f"Prior_Liability is the value of last year's census on last year's basis, within {_OPENING_TOLERANCE:.0%}"
    within = f"=[cent]+ROUND({_OPENING_TOLERANCE}*ABS(Prior_Liability),0)"
    sheet.check_equal(label, "=Prior_Liability", f"={last('prior_liability')}", within, when=analysed, why_not=why_not)
    _analysis(report.workings, method, options, {**(obstacles or {}), **_OBSTACLES})


def _analysis(workings: Workings, method: str, options: str, obstacles: Mapping[str, str]) -> None:
    """A census that cannot be matched must not stop the accounts, so the calls give their refusal as text."""
    sheet = workings.sheet
    sheet.section("The experience")
    obstacle = gain_analysis.obstacle("The sheet Prior Census is empty.", obstacles)
    gain_analysis.add_conditions(sheet, obstacle, f'"{method}"')
    a_year_ago = '"valuation_date",EDATE([date],-12),"year",[Workings!this_year]-1,"interest",Prior_Discount_Rate'
    call = (
        f"=PEN_GAINS(Prior_Census,{accounts.LAST_YEARS_TERMS},Census,[analysed_method],{a_year_ago}{accounts.MIXING_YEARS}"
        f',"next_census_basis",Basis{options},"errors","text"'
    )
    gain_analysis.add_blocks(workings, call, "last_year")
