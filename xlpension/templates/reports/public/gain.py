"""The change in the unfunded liability since last year, in total. It needs last year's results, and not its census."""

from xlpension.templates.client import Report
from xlpension.templates.client.inputs import Inputs, listed
from xlpension.templates.kit import GENERAL, PERCENT, TRUE_OR_FALSE, Sheet, waterfall
from xlpension.templates.reports.funding_policy.assets import interest_from
from xlpension.templates.reports.funding_policy.inputs import ACCOUNTS, TIMINGS, WIDE, time_of

LAYOUT = WIDE | {"label_columns": 4}
_LAST_YEAR = {
    "Prior_Liability": ("Actuarial accrued liability", "=[Workings!liability]"),
    "Prior_Normal_Cost": ("Employer's normal cost, at the start of the year", "=[Workings!normal_cost]"),
    "Prior_Expenses": ("Expenses allowed for, at the start of the year", "=[Contribution!expenses.amount]"),
    "Prior_Contribution": ("Actuarially determined contribution", "=Contribution"),
}
_CHANGES = {
    "plan": "Changes to the plan",
    "assumptions": "Changes of assumption",
    "method": "Change of cost method, or restatement",
}
_HOW = (
    '=IF([is_analysed],"The changes are measured from last year\'s census, plan and assumptions.","The loss on the '
    "liability is what is left of its change, so it takes in any change that is not entered, and any error in last "
    "year's figures. It is not split by source. \"&[why_not])"
)
_UNLISTED = (
    'IF([unlisted]>0.0001*Prior_Liability,"The changes of plan and assumption entered for bases of their own differ '
    'from those measured. The difference is in the base for experience."," ")'
)
_RESTATED = (
    "Last year's census does not give the figures entered, and Changes has no change of method for the difference. "
    "Is Prior_Liability or Prior_Normal_Cost mistyped?"
)
_BASES_OFF = (
    "The earlier bases do not add up to the expected unfunded liability. The difference is in this year's base for "
    "experience. Is a base missing from Prior_Bases?"
)
_NEW_RATE = (
    'IF(AND([rate]<>Prior_Funding_Interest,[typed_assumptions]=0),"The interest assumed has changed, but Changes has '
    'no change of assumptions: its effect is in the loss on the liability."," ")'
)


def add(report: Report) -> None:
    _inputs(report.inputs)
    _workings(report.workings.sheet)
    subtitle = "The unfunded liability a year ago, what was expected of it, and what happened instead"
    sheet = report.sheet("Gain", "The year's gain or loss", subtitle, **LAYOUT, printed_if="=[has_gain]")
    sheet.text('=IF([has_gain]," ",[no_gain])')
    with sheet.withheld_unless("=[has_gain]", "=[no_gain]"):
        _unfunded(sheet)
        _liability(sheet)
    sheet.note(f'=IF([has_gain],{_HOW[1:]}," ")', lines=3)
    sheet.alert(f'=IF([has_gain],IF([is_analysed],{_UNLISTED},{_NEW_RATE})," ")', lines=2, key="changes_warning")
    # No check: a change of cost method has the same effect, and last year's method is not known.
    is_restated = "AND([is_analysed],ABS([of_method]-[typed_method])>0.0001*Prior_Liability)"
    sheet.alert(f'=IF(IFERROR({is_restated},FALSE),"{_RESTATED}"," ")', lines=2, key="restated_warning")
    # Last year's policy pays the bases down to the expected unfunded liability, unless a surplus ended them.
    is_off = "AND([has_gain],[opening]>0,[earlier]<>0,ABS([earlier]-[foreseen])>0.005*Prior_Liability)"
    sheet.alert(f'=IF(IFERROR({is_off},FALSE),"{_BASES_OFF}"," ")', lines=2, key="bases_warning")
    bars = {
        "Last year": "[opening]",
        "Expected": "[foreseen]-[opening]",
        "Assets": "[on_assets]",
        "Liability": "[on_liability]",
        "Paid in and out": "[underpaid]+[on_expenses]",
        "Changes": "SUM([of_plan:of_method])",
        "Now": "[closing]",
    }
    steps = {label: f'=IF([has_gain],{formula}," ")' for label, formula in bars.items()}
    waterfall(sheet, "steps", "From last year's unfunded liability to this year's", steps, rows=12)


def _inputs(inputs: Inputs) -> None:
    inputs.sheet.section("Last year's valuation")
    inputs.sheet.note("For the gain or loss. xlpension roll fills these in. Leave them empty at a first valuation.")
    for name, (label, carried) in _LAST_YEAR.items():
        inputs.optional(name, label)
        inputs.carry(name, label, carried)
    inputs.check_not_negative("Prior_Liability", "Prior_Expenses", "Prior_Contribution")
    inputs.choice("Prior_Timing", "When in the year that was due", TIMINGS)
    inputs.carry("Prior_Timing", "When it is due", "=Contribution_Timing", GENERAL)


def _workings(sheet: Sheet) -> None:
    sheet.section("The gain or loss")
    lacks = {sheet.book.part.defined_name(name): f"NOT(ISNUMBER({name}))" for name in (*ACCOUNTS, *_LAST_YEAR)}
    names = listed(sheet, "gain_needs", lacks, "Not given")
    sheet.line("has_gain", "It can be worked out", "=SUM([gain_needs.holds])=0", TRUE_OR_FALSE)
    sheet.line("no_gain", "Or else", f'="For the year\'s gain or loss, enter "&{names}&"."', GENERAL)
    with sheet.withheld_unless("=[has_gain]", "=[no_gain]"):
        sheet.line("was_due_at", "When last year's was due", time_of("Prior_Timing"), GENERAL)
        sheet.line("since_due", "Interest from then", f"={interest_from('[was_due_at]')}", PERCENT)
        for kind, label in _CHANGES.items():
            sheet.line(f"typed_{kind}", f"{label}, as entered", f'=SUMIF([Changes.kind],"{kind}",[Changes.balance])')
        unlisted = "=ABS([of_plan]-[typed_plan])+ABS([of_assumptions]-[typed_assumptions])"
        sheet.line("unlisted", "Differences from those measured", unlisted)


def _unfunded(sheet: Sheet) -> None:
    sheet.section("The unfunded liability")
    sheet.line("opening", "Unfunded liability (surplus) last year", "=Prior_Liability-Prior_Smoothed_Assets")
    sheet.line("cost", "Employer's normal cost, and expenses", "=Prior_Normal_Cost+Prior_Expenses")
    sheet.line("year_interest", "Interest on those", "=([opening]+[cost])*Prior_Funding_Interest")
    sheet.line("was_due", "Actuarially determined contribution, with interest", "=-Prior_Contribution*(1+[since_due])")
    sheet.total("foreseen", "Expected unfunded liability (surplus)", "=SUM([opening:was_due])")
    sheet.line("on_assets", "Loss (gain) on the smoothed assets", "=[expected_assets.smooth]-[smoothed]")
    sheet.line("on_liability", "Loss (gain) on the liability", "=[liability_loss]")
    underpaid = "=-[was_due]-Contributions_Paid*(1+[since_paid])"
    sheet.line("underpaid", "Contributions below (above) those determined, with interest", underpaid)
    on_expenses = "=Expenses_Paid*(1+[half_year])-Prior_Expenses*(1+Prior_Funding_Interest)"
    sheet.line("on_expenses", "Expenses above (below) those allowed for, with interest", on_expenses)
    for kind, label in _CHANGES.items():
        sheet.line(f"of_{kind}", label, f"=IF([is_analysed],[measured_{kind}],[typed_{kind}])")
    sheet.total("closing", "Unfunded liability (surplus) now", "=SUM([foreseen:of_method])")


def _liability(sheet: Sheet) -> None:
    sheet.section("The loss on the liability")
    brought = "=(Prior_Liability+Prior_Normal_Cost)*(1+Prior_Funding_Interest)"
    sheet.line("brought", "Last year's liability and employer's normal cost, with interest", brought)
    sheet.line("from_members", "Members' contributions, with interest", "=Members_Paid*(1+[half_year])")
    sheet.line("paid_out", "Benefits and refunds, with interest", "=-Benefits_Paid*(1+[half_year])")
    sheet.total("expected_liability", "Expected liability", "=SUM([brought:paid_out])")
    sheet.line("unchanged", "Liability now, before the changes", "=[Workings!liability]-SUM([of_plan:of_method])")
    sheet.total("liability_loss", "Loss (gain)", "=[unchanged]-[expected_liability]")
