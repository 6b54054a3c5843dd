"""What the reports that analyse the year just ended share: the calls of PEN_GAINS, and when they cannot be made."""

from collections.abc import Mapping

from xlpension.experience.analysis import SOURCES
from xlpension.templates.client.workings import Workings
from xlpension.templates.kit import GENERAL, TRUE_OR_FALSE, Sheet

LAST_YEAR = "Prior_Census,Prior_Plan,Prior_Basis,Prior_Tables"
THIS_YEARS_TERMS = '"next_plan",Plan,"next_basis",Basis,"next_tables",Tables'
LAST_YEARS_INTEREST = f'PEN_SETTINGS({LAST_YEAR},"row","interest","column","value","errors","text")'
SOURCE_GROUPS = {
    "Retirements": ("retirement",),
    "Withdrawals, disabilities and cash-outs": ("withdrawal", "disability", "cash_outs"),
    "Deaths": ("death", "pensioner_deaths", "new_beneficiaries"),
    "Pay and account balances": ("pay", "balances"),
    "Changes to pensions": ("pension_increases",),
    "New and rehired members": ("new_entrants",),
    "Changes to the data, and leavers with no row in the census": ("data_changes",),
    "Cost rates and formulas that start afresh at each valuation": ("entry_age_drift", "rebasing"),
}
_ROLL_FORWARD_ROWS = 13


def gain(source: str) -> str:
    return f"[gains.{source}.gain]"


def loss(*sources: str) -> str:
    return "".join(f"-{gain(source)}" for source in sources)


def obstacle(if_no_members: str, others: Mapping[str, str]) -> str:
    """A formula for the first reason not to analyse the year, or a space. `others` is {condition: reason}."""
    reasons = {
        "COUNTA(Prior_Census)=COUNTA(INDEX(Prior_Census,1,0))": if_no_members,
        "[prior_left_over]=1": "Last year's census is still the made-up example's.",
        **others,
    }
    tests = "".join(f'IF({condition},"{reason}",' for condition, reason in reasons.items())
    return f'={tests}" "' + ")" * len(reasons)


def add_conditions(sheet: Sheet, obstacle: str, method: str) -> None:
    """The lines [obstacle], [analysed_method], [is_analysed] and [why_not], which may be the engine's refusal.

    While there is an obstacle the calls name no cost method, and so are refused before anything is valued.
    """
    sheet.line("obstacle", "Why it cannot be analysed", obstacle, GENERAL)
    sheet.line("analysed_method", "Method to analyse", f'=IF([obstacle]=" ",{method},"none")', GENERAL)
    sheet.line("is_analysed", "It is analysed", "=ISNUMBER([gains.total.gain])", TRUE_OR_FALSE)
    sheet.line("why_not", "Or else", '=IF([obstacle]=" ",[gains@corner]&"",[obstacle])', GENERAL)


def add_blocks(workings: Workings, call: str, expected: str, name: str | None = None) -> None:
    """The block `gains`, and the roll-forward under the key `expected`. `call` lacks its closing bracket."""
    workings.block("gains", "The gain by source", call + ")", len(SOURCES) + 3, 2, name=name)
    workings.block(expected, "What was expected", call + ',"show","roll_forward")', _ROLL_FORWARD_ROWS, 2)


def add_unrolled(sheet: Sheet, call: str, interest: str) -> None:
    """The line [unrolled]. `call` is PEN_GAINS on last year's terms, without its = and its closing bracket.

    Last year's curve implied other rates for this year. Quoting it again is a gain or loss, but no change of Basis.
    It is measured on this year's Plan, unless that needs names that last year's Basis lacks.
    """
    sheet.line(
        "had_curve", "Last year's interest was a curve", f"=IF([is_analysed],ISTEXT({interest}),FALSE)", TRUE_OR_FALSE
    )
    still = f'{call},"next_census_basis",Basis,"unused_names","allow","row","assumption_change","column","gain"'
    on_this_plan = f'=IF([had_curve],{still},"next_plan",Plan,"errors","text"),0)'
    sheet.line("on_this_plan", "Gain from that curve standing still", on_this_plan)
    sheet.line("unrolled", "Or else, on last year's Plan", f"=IF(ISNUMBER([on_this_plan]),[on_this_plan],{still}))")
