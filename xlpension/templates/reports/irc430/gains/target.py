"""From last year's funding target to this year's, both without the at-risk rules."""

from xlpension.templates.client.workings import Workings, value
from xlpension.templates.kit import GENERAL, TRUE_OR_FALSE, Column, Sheet
from xlpension.templates.reports import gain_analysis
from xlpension.templates.reports.gain_analysis import loss

_GAINS = f"PEN_GAINS({gain_analysis.LAST_YEAR},Census,[analysed_method],[gains_options]"
_OBSTACLE = gain_analysis.obstacle(
    "The sheet Prior Census is empty, as in a first year.",
    {"ISERROR([liability])": "This year's valuation is not calculated: see the Summary."},
)
_SOURCES = {**gain_analysis.SOURCE_GROUPS, "Benefits paid, against those due for the year's exits": ("payments",)}


def add(workings: Workings, sheet: Sheet) -> None:
    _analysis(workings)
    sheet.section("Funding target, without the at-risk rules")
    sheet.alert('=IF([is_analysed]," ","The change is not analysed. "&[why_not])', lines=2)
    with sheet.withheld_unless("=[is_analysed]", "=[why_not]"):
        _expected(sheet)
        _experience(sheet)
        _changes(sheet)
    sheet.note(
        "Members are matched by id, on last year's plan and assumptions. Keep a leaver's row in the census, as dead or "
        "paid_out. Without Benefits_Paid, the benefits are taken to be those due, and a sum paid to cash out a former "
        "member shows as a gain."
    )


def _is_typed(interest: str) -> str:
    """One rate, or segment rates. A yield curve is only a name, which may stand for other rates in each year."""
    return f'OR(ISNUMBER({interest}),ISNUMBER(SEARCH("%/",SUBSTITUTE({interest}," ",""))))'


def _analysis(workings: Workings) -> None:
    """The analysis stops at this year's Basis with last year's interest. The new rates are a step of their own."""
    sheet = workings.sheet
    sheet.section("The year just ended")
    gain_analysis.add_conditions(sheet, _OBSTACLE, '"UC"')
    earlier = f'=IF([obstacle]=" ",{gain_analysis.LAST_YEARS_INTEREST}," ")'
    sheet.line("old_interest", "Last year's interest", earlier, GENERAL)
    are_typed = f"=IFERROR(AND({_is_typed('[old_interest]')},{_is_typed('[interest]')}),FALSE)"
    sheet.line("rates_are_apart", "The new rates can be valued apart", are_typed, TRUE_OR_FALSE)
    names = ['=IF([rates_are_apart],"interest","")', '=IF(ISNUMBER(Benefits_Paid),"payments","")']
    values = ['=IF([rates_are_apart],[old_interest],"")', '=IF(ISNUMBER(Benefits_Paid),Benefits_Paid,"")']
    columns = [Column("option", "Option", names, text=True), Column("value", "Value", values, GENERAL)]
    sheet.schedule("gains_options", columns)
    gain_analysis.add_blocks(workings, f'={_GAINS},{gain_analysis.THIS_YEARS_TERMS},"errors","text"', "rolled")
    gain_analysis.add_unrolled(sheet, _GAINS, "[old_interest]")
    have_moved = '=IF([is_analysed],AND([rates_are_apart],[old_interest]&""<>[interest]&""),FALSE)'
    sheet.line("rates_have_moved", "The rates have changed", have_moved, TRUE_OR_FALSE)
    revalued = value("UC", ',"interest",[old_interest]')[1:]
    sheet.line(
        "at_old_rates", "Funding target at last year's rates", f"=IF([rates_have_moved],{revalued},N([liability]))"
    )


def _expected(sheet: Sheet) -> None:
    rate, from_members = "[rolled.interest_rate.amount]", "[rolled.member_contributions_with_interest.amount]"
    sheet.line("target_then", "Last year's census, plan and assumptions", "=[rolled.prior_liability.amount]")
    sheet.line("year_accruals", "The year's accruals", f"=[rolled.prior_normal_cost.amount]+{from_members}/(1+{rate})")
    sheet.line(
        "year_interest", "Interest, at last year's rate for the first year", f"=([target_then]+[year_accruals])*{rate}"
    )
    sheet.line("year_benefits", "Benefits paid, with interest", "=-[rolled.payments_with_interest.amount]")
    sheet.total("target_expected", "Expected funding target", "=SUM([target_then:year_benefits])")


def _experience(sheet: Sheet) -> None:
    keys = [f"loss_on_{sources[0]}" for sources in _SOURCES.values()]
    for key, (label, sources) in zip(keys, _SOURCES.items(), strict=True):
        sheet.line(key, label, f"=ROUND({loss(*sources)},4)", indent=1)
    sheet.total("experience_loss", "Loss (gain) from experience", f"=SUM([{keys[0]}:{keys[-1]}])")


def _changes(sheet: Sheet) -> None:
    sheet.line("by_amendment", "Changes to the Plan, and to tables that only it reads", f"={loss('plan_change')}")
    sheet.line("by_curve", "Last year's segment rates did not roll forward as they implied", "=-[unrolled]")
    label = '=IF([rates_are_apart],"Mortality","Interest, mortality")&" and other assumptions for the new year"'
    sheet.line("by_assumptions", label, f"=ROUND([unrolled]{loss('assumption_change')},4)")
    label = '="New segment rates"&IF([rates_are_apart],""," (in the line above)")'
    sheet.line("by_rates", label, "=[liability]-[at_old_rates]")
    sheet.total("target_now", "Funding target now", "=[target_expected]+SUM([experience_loss:by_rates])")
    claim = "Last year's funding target, and each source of change, lead to this year's"
    sheet.check_equal(claim, "=[target_now]", "=[liability]", "=[cent]")
