"""The change in the unfunded liability since last year, and the gains and losses behind it."""

from xlpension.model.census import STATUSES
from xlpension.templates.client import Report, amount
from xlpension.templates.kit import BLANK_ZERO, COUNT, GENERAL, PERCENT, TRUE_OR_FALSE, Column, Sheet, waterfall, worded
from xlpension.templates.reports import gain_analysis
from xlpension.templates.reports.gain_analysis import gain

_LISTED = 100
_GAINS = f'PEN_GAINS({gain_analysis.LAST_YEAR},Census,[analysed_method],"prior_members",Prior_Members,[gain_options]'
_CALL = f'={_GAINS},{gain_analysis.THIS_YEARS_TERMS},"errors","text"'
_ANALYSED = {"when": "=[is_analysed]", "why_not": "=[why_not]"}
_MEMBERS = {
    "retirement": "Retirements",
    "withdrawal": "Withdrawals",
    "disability": "Disabilities",
    "death": "Deaths in service",
    "pensioner_deaths": "Deaths of pensioners and deferred members",
    "new_beneficiaries": "Beneficiaries not linked to a death",
    "cash_outs": "Liability released by cashing out",
    "payments": "Benefit payments",
    "pay": "Pay",
    "balances": "Account balances",
    "pension_increases": "Changes to pensions",
    "new_entrants": "New and rehired members",
    "data_changes": "Changes to the data",
    "entry_age_drift": "Drift in the entry age cost rate",
    "rebasing": "Day counts (a year of service has 365 or 366), and formulas that restart each year",
}
_OBSTACLE = gain_analysis.obstacle(
    "The book holds no members for last year.",
    {
        "ISERROR([liability]+[assets])": "This year's valuation is not calculated: see the Summary.",
        "NOT(ISNUMBER(Prior_Assets))": "Last year's assets are missing.",
        'AND([method]="ILP",NOT([is_carried]))': "Individual level premium starts afresh this year.",
    },
)
_FINDING = (
    f'=IF([is_analysed],"The unfunded liability went from {amount("[reported]")} to {amount("[closing]")}. The '
    f'members\' experience was a "&IF([member_gain]<0,"loss","gain")&" of {amount("ABS([member_gain])")}"'
    f'&IF([has_accounts],", and the fund\'s a "&IF([fund_gain]<0,"loss","gain")&" of {amount("ABS([fund_gain])")}.",'
    '". To split the fund\'s, enter the contributions and benefits paid."),"There is no analysis. "&[why_not])'
)


def add(report: Report) -> None:
    _workings(report)
    subtitle = "The unfunded liability a year ago, what was expected of it, and what happened instead"
    layout = {"columns": 9, "label_columns": 8, "column_width": 10.3, "widths": {0: 11, 8: 15}}
    sheet = report.sheet("Change", "The change since last year", subtitle, **layout, printed_if="=[is_analysed]")
    sheet.text(_FINDING, lines=3)
    _unfunded(sheet)
    _sources(sheet)
    _statuses(sheet)
    _queries(report, sheet)
    report.left_out = '=IF([is_analysed]," ","The change since last year is not analysed. "&[why_not])'


def _if_analysed(formula: str) -> str:
    return f'=IF([is_analysed],{formula}," ")'


def _last(item: str) -> str:
    return f"[rolled.{item}.amount]"


def _workings(report: Report) -> None:
    sheet, block = report.workings.sheet, report.workings.block
    sheet.section("The year just ended")
    gain_analysis.add_conditions(sheet, _OBSTACLE, "[method]")
    optional = ",".join(f'OR(ISNUMBER({name}),{name}="")' for name in ("Members_Paid", "Expenses_Paid"))
    given = f"=AND(COUNT(Contributions_Paid,Benefits_Paid,[earning])=3,{optional})"
    sheet.line("has_accounts", "The fund's accounts are given", given, TRUE_OR_FALSE)
    names = ["assets", '=IF([has_accounts],"payments","")', '=IF([is_frozen],"frozen_unfunded","")']
    values = ["=Prior_Assets", '=IF([has_accounts],Benefits_Paid,"")', '=IF([is_frozen],Prior_Unfunded,"")']
    sheet.schedule("gain_options", [Column("option", "Option", names, text=True), Column("value", "Value", values)])
    gain_analysis.add_unrolled(sheet, _GAINS, gain_analysis.LAST_YEARS_INTEREST)
    gain_analysis.add_blocks(report.workings, _CALL, "rolled", name="Gains")
    block("moves", "Changes of status", f'{_CALL},"show","statuses")', len(STATUSES) + 2, len(STATUSES) + 2)
    block("queried", "Queries", f'{_CALL},"show","queries","first",{_LISTED})', _LISTED + 1, 4, GENERAL)


def _unfunded(sheet: Sheet) -> None:
    def line(key: str, label: str, formula: str) -> None:
        sheet.line(key, label, _if_analysed(formula))

    rate, opening = _last("interest_rate"), f"({_last('prior_liability')}-Prior_Assets)"
    sheet.section("The unfunded liability")
    line("reported", "Unfunded liability (surplus) last year", f"IF(ISNUMBER(Prior_Unfunded),Prior_Unfunded,{opening})")
    line("restated", "Change of cost method, or restatement", f"ROUND({opening}-[reported],3)")
    line("cost", "Normal cost", _last("prior_normal_cost"))
    line("year_interest", "Interest", f"([reported]+[restated]+[cost])*{rate}")
    label = '="Employer\'s contributions, with interest"&IF([has_accounts],""," (not split from the line below)")'
    line("paid_in", label, f"IF([has_accounts],-Contributions_Paid*(1+{rate})^[earning],0)")
    sheet.total("foreseen", "Expected unfunded liability", _if_analysed("SUM([reported:paid_in])"))
    label = '=IF([has_accounts],"Loss (gain) on the fund","Contributions, and the loss (gain) on the fund")'
    line("fund", label, "-[fund_gain]")
    line("members", "Loss (gain) on the members", "-[member_gain]")
    line("plan", "Changes to the plan", f"-{gain('plan_change')}")
    line("curve", "Last year's yield curve or segment rates did not roll forward as they implied", "-[unrolled]")
    line("basis", "Changes of assumption", f"ROUND([unrolled]-{gain('assumption_change')},4)")
    rate_now, future_pay = "INDEX([valuation.normal_cost_rate@across],1,[place])", "[valuation.pvfs.UC]"
    rate_then = _last("prior_normal_cost_rate")
    spread = f"IF(ISNUMBER({rate_then}),({rate_then}-{rate_now})*{future_pay},0)"
    line("spread", "Passed to future normal costs (FIL, AAN and aggregate)", spread)
    # The fund's gain is what is left of the change in the assets, so the proof is on the liability alone.
    explained = f"{_last('expected_liability')}+SUM([members:spread])"
    line("unexplained", "Unexplained", f"ROUND([Workings!liability]-({explained}),2)")
    sheet.total("closing", "Unfunded liability (surplus) now", _if_analysed("[Workings!unfunded]"))
    claim = "Last year's liability, and each source of gain, lead to this year's"
    sheet.check_equal(claim, f"={explained}", "=[Workings!liability]", "=[cent]", **_ANALYSED)
    bars = {
        "Last year": "=[reported]",
        "Cost and interest": _if_analysed("[cost]+[year_interest]"),
        "Paid in": "=[paid_in]",
        "Fund": "=[fund]",
        "Members": "=[members]",
        "Plan": "=[plan]",
        "Assumptions": "=[basis]",
        "Other": _if_analysed("[restated]+[curve]+[spread]+[unexplained]"),
        "Now": "=[closing]",
    }
    waterfall(sheet, "steps", "From last year's unfunded liability to this year's", bars)


def _sources(sheet: Sheet) -> None:
    rate, from_members = _last("interest_rate"), _last("member_contributions_with_interest")
    sheet.section("Gain (loss) by source")
    sheet.subheading("The fund")
    expected = f"Prior_Assets*(1+{rate})-[paid_in]+{from_members}-{_last('payments_with_interest')}"
    investment = f"[Workings!assets]-({expected}+[from_members]+[expenses])"
    label = '=IF([has_accounts],"Investment return","Contributions, investment return and payments, together")'
    sheet.line("investment", label, _if_analysed(investment), indent=1)
    paid = f"IF(AND([has_accounts],ISNUMBER(Members_Paid)),Members_Paid*SQRT(1+{rate})-{from_members},0)"
    sheet.line("from_members", "Members' contributions", _if_analysed(paid), indent=1)
    expenses = f"IF([has_accounts],-N(Expenses_Paid)*SQRT(1+{rate}),0)"
    sheet.line("expenses", "Expenses", _if_analysed(expenses), indent=1)
    sheet.total("fund_gain", "On the fund", _if_analysed("SUM([investment:expenses])"))
    sheet.subheading("The members")
    for source, label in _MEMBERS.items():
        sheet.line(f"by_{source}", label, _if_analysed(f"ROUND({gain(source)},4)"), indent=1)
    first, *_, last = _MEMBERS
    sheet.total("member_gain", "On the members", _if_analysed(f"SUM([by_{first}:by_{last}])"))
    sheet.total("year_gain", "The year's experience", _if_analysed("[fund_gain]+[member_gain]"))
    share = f'IF({_last("prior_liability")}>0,[year_gain]/{_last("prior_liability")}," ")'
    sheet.line(None, "As a share of last year's liability", _if_analysed(share), PERCENT, indent=1)
    sheet.note(
        "Each is at the year's end, on last year's plan and assumptions. The plan is changed next, and the assumptions "
        "last. A leaver with no row in this year's census is a change to the data: keep the row, as dead or paid_out."
    )


def _statuses(sheet: Sheet) -> None:
    def label(status: str) -> str:
        return "No row" if status == "vanished" else status.replace("_", " ").capitalize()

    sheet.section("Members by last year's status (down) and this year's (across)")
    columns = [
        Column(status, label(status), _if_analysed(f"[moves.{status}@row]"), BLANK_ZERO, total=True)
        for status in (*STATUSES, "vanished")
    ]
    sheet.schedule("moved", [Column("was", "Last year", [*map(label, STATUSES), "New"], text=True), *columns])
    counted = f"=SUM([moved.{STATUSES[0]}@total:moved.{STATUSES[-1]}@total])"
    claim = "The table of statuses accounts for this year's census"
    sheet.check_equal(claim, counted, "=[valuation.count.UC]", **_ANALYSED, format=COUNT)


def _queries(report: Report, exhibit: Sheet) -> None:
    """They name members, so they are on a sheet that is not printed."""
    found = _last("queries")
    count = (
        f'IF({found}=0,"No one vanished, came back to life or changed birth date.",'
        f'"Queries to take up with whoever keeps the records: {amount(found)}.")'
    )
    exhibit.text(_if_analysed(count))
    subtitle = f"The first {_LISTED}. PEN_GAINS lists them all."
    sheet = report.sheet("Queries", "Members to query", subtitle, columns=4, widths={1: 24, 3: 70}, at_back=True)
    sheet.text(f'=IF([is_analysed],{count},"There is no analysis. "&[why_not])', lines=2)
    keys = ("id", "query", "lives", "detail")
    columns = [Column(key, key.capitalize(), worded("queried", key), text=True) for key in keys]
    sheet.schedule("to_query", columns, rows=_LISTED)
