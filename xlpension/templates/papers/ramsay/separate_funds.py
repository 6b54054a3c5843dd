"""A fund for active members and another for pensioners, and the retirement gains that pass between them."""

from xlpension.templates.kit import DECIMAL, Sheet, Template
from xlpension.templates.papers.own_inputs import flag, say_if_withheld
from xlpension.templates.papers.ramsay import workings
from xlpension.templates.papers.ramsay.gains import INDIVIDUAL_METHODS, TWO_BASES, call
from xlpension.templates.papers.ramsay.workings import BASES, PAPER

SHEET = "Separate funds"
NOTICE = (
    "AND([is_analysed],NOT([has_funds]))",
    f"{SHEET} is withheld: fill in its accounts, which are empty or still the example's.",
)
_FIRST_FUND, _SECOND_FUND = 1_000_000, 2_845_000
_ACCOUNTS = "Pensioners_Fund,Second_Pensioners_Fund,Transfer,Transfer_Time,New_Pensions_Paid"
_COLUMNS = {f"{method}_{basis}": f"{method}, {basis}" for method in INDIVIDUAL_METHODS for basis in TWO_BASES}
_GROWN = "(1+Interest)"


def add(book: Template) -> None:
    subtitle = "A loss is in brackets. The paper has no accounts for this, so those of the example are made up."
    source = f"{PAPER}, sections 3.3, 4.3 and 5, equations 35, 93, 96 and 109"
    title = "Separate funds for actives and pensioners"
    sheet = book.sheet(SHEET, title, subtitle, source=source, printed_if="=[has_funds]")
    sheet.section("The pensioners' fund. The rest of the assets are the actives' fund.")
    sheet.columns(start=4)
    sheet.input("Pensioners_Fund", "At the first valuation", _FIRST_FUND)
    sheet.input("Second_Pensioners_Fund", "At the second valuation", _SECOND_FUND)
    sheet.input("Transfer", "Transferred to it for those who left service", 1_900_000)
    sheet.input("Transfer_Time", "When, in years after the first valuation", 1, DECIMAL, between=(0, 1))
    sheet.input("New_Pensions_Paid", "Of the year's pensions, those paid to them", 0)
    _workings(book[workings.SHEET])
    say_if_withheld(sheet, "has_funds")
    with sheet.withheld_unless("=[has_funds]", f"{SHEET} is withheld"):
        is_possible = "=AND(Transfer_Time>=0,Transfer_Time<=1,New_Pensions_Paid>=0,New_Pensions_Paid<=Pensions_Paid)"
        sheet.check("Transfer_Time is from 0 to 1, and New_Pensions_Paid from 0 to Pensions_Paid", is_possible)
        _retirements(sheet)
        _actives(sheet)
        _pensioners(sheet)


def _workings(sheet: Sheet) -> None:
    sheet.section(SHEET)
    is_left_over = f"AND([is_own],Pensioners_Fund={_FIRST_FUND},Second_Pensioners_Fund={_SECOND_FUND})"
    flag(sheet, "has_funds", "It is shown", f"AND([is_analysed],COUNT({_ACCOUNTS})=5,NOT({is_left_over}))")
    sheet.columns(TWO_BASES)

    def total(basis: str, column: str) -> str:
        status, figure = (
            call("PUC", basis, f'"show","members","column","{name}"', with_accounts=False)
            for name in ("prior_status", column)
        )
        # Every other status sorts after active. A new member has none.
        return f'=SUMPRODUCT(--({status}&"">"active"),{figure})'

    with sheet.withheld_unless("=[has_funds]", f"{SHEET} is withheld"):
        for column in ("expected_liability", "liability", "gain"):
            label = f"Last year's pensioners: {column.replace('_', ' ')}"
            sheet.line(f"old_{column}", label, [total(basis, column) for basis in TWO_BASES])


def _pensioners_liability(year: str, basis: str) -> str:
    return f"([{year}_{basis}.liability.PUC]-[{year}_{basis}_actives.liability.PUC])"


def _retirements(sheet: Sheet) -> None:
    """In a group, each pension is held at psi times its mean (equation 105)."""
    sheet.section("The gain on retirements", BASES)
    sheet.line("moved", "The transfer, with interest", f"=Transfer*{_GROWN}^(1-Transfer_Time)")
    new = {basis: f"={_pensioners_liability('second', basis)}-[old_liability.{basis}]" for basis in TWO_BASES}
    sheet.line("set_up", "The new pensioners' liability", new | {"group": "=[set_up.traditional]*[second_psi]"})
    paid = "=IF(Pensions_Paid=0,0,[Workings!paid_out]*New_Pensions_Paid/Pensions_Paid)"
    sheet.line("paid_new", "Payments to them, with interest", paid)
    sheet.total("to_pensioners", "Pensioners' gain (equations 96, 93, 109)", "=[moved]-[set_up]-[paid_new]")
    sheet.total("to_actives", "Actives' gain (equation 35)", "=[set_up]+[paid_new]-[moved]")
    sheet.note(
        "The pensioners gain the transfer less the two lines under it, and the actives lose as much. "
        "Pensioners are all who have left service. A pension that is not "
        "the one expected is the actives' own gain or loss, among their other sources."
    )


def _across(formula: str) -> dict[str, str]:
    """A line's formulas, with each method in place of {m} and each basis in place of {b}."""
    return {f"{m}_{b}": formula.format(m=m, b=b) for m in INDIVIDUAL_METHODS for b in TWO_BASES}


def _actives(sheet: Sheet) -> None:
    first, second = "(Assets-Pensioners_Fund)", "(Second_Assets-Second_Pensioners_Fund)"
    sheet.section("The actives' fund (equations 30 to 37)", _COLUMNS)
    owed = f"=([first_{{b}}_actives.liability.{{m}}]+[first_{{b}}.normal_cost.{{m}}]-{first})*{_GROWN}"
    sheet.line("a_owed", "Unfunded and normal cost, with interest", _across(owed))
    sheet.line("a_paid", "Less the contribution, with interest", "=-[Workings!paid_in]")
    sheet.line("a_now", "Less this year's unfunded", _across(f"={second}-[second_{{b}}_actives.liability.{{m}}]"))
    sheet.total("a_gain", "Gain", "=SUM([a_owed:a_now])")
    members = f"[first_traditional.pv_contributions_year.PUC]*{_GROWN}"
    interest = f"={second}-{first}*{_GROWN}-[Workings!paid_in]-{members}+[moved.{{b}}]"
    other = "[Sources!{m}_other.{b}]-[p_other.{b}]+[Sources!{m}_pension_payments.{b}]-[p_payments.{b}]"
    for key, label, formula in (
        ("a_interest", "Interest", interest),
        ("a_deaths", "Deaths", "=[Sources!{m}_active_mortality.{b}]"),
        ("a_terminations", "Terminations", "=[Sources!{m}_terminations.{b}]"),
        ("a_retirements", "Retirements", "=[to_actives.{b}]"),
        ("a_entrants", "New entrants", "=[Sources!{m}_new_entrants.{b}]"),
        ("a_pay", "Pay", "=[Sources!{m}_salary_changes.{b}]"),
        ("a_other", "Other sources", f"=ROUND({other},4)"),
    ):
        sheet.line(key, label, _across(formula), indent=1)
    sheet.total("a_explained", "Explained", "=SUM([a_interest:a_other])")
    for key, heading in _COLUMNS.items():
        label = f"The actives' fund, {heading}: the sources add up to the gain"
        sheet.check_equal(label, f"=[a_explained.{key}]", f"=[a_gain.{key}]")


def _pensioners(sheet: Sheet) -> None:
    def line(key: str, label: str, formula: str, indent: int = 0) -> None:
        figures = {
            b: formula.format(b=b, first=_pensioners_liability("first", b), second=_pensioners_liability("second", b))
            for b in TWO_BASES
        }
        sheet.line(key, label, figures, indent=indent)

    sheet.section("The pensioners' fund (equations 90 to 97)", TWO_BASES)
    line("p_owed", "Unfunded, with interest", f"=({{first}}-Pensioners_Fund)*{_GROWN}")
    line("p_now", "Less this year's unfunded", "=Second_Pensioners_Fund-{second}")
    sheet.total("p_gain", "Gain", "=[p_owed]+[p_now]")
    interest = f"=Second_Pensioners_Fund-Pensioners_Fund*{_GROWN}-[moved]+[Workings!paid_out]"
    margin = "[gains_PUC_{b}.percentile_margin.gain]"
    payments = f"={{first}}*{_GROWN}-[old_expected_liability]+{margin}-[Workings!paid_out]+[paid_new]"
    for key, label, formula in (
        ("p_interest", "Interest", interest),
        ("p_deaths", "Deaths", "=[Sources!PUC_retiree_mortality]"),
        ("p_retirements", "Retirements", "=[to_pensioners]"),
        ("p_payments", "Pension payments", payments),
        ("p_changes", "Changes to pensions", "=[Sources!PUC_retiree_benefit_changes]"),
        ("p_other", "Other sources", f"=ROUND([old_gain]-[p_deaths]-[p_changes]-{margin},4)"),
    ):
        line(key, label, formula, indent=1)
    sheet.total("p_explained", "Explained", "=SUM([p_interest:p_other])")
    for basis in TWO_BASES:
        label = f"The pensioners' fund, {basis}: the sources add up to the gain"
        sheet.check_equal(label, f"=[p_explained.{basis}]", f"=[p_gain.{basis}]")
    sheet.section("The two funds together (section 5)", _COLUMNS)
    sheet.total("both", "Gain, as in Tables A-17 and A-18", _across("=[a_gain]+[p_gain.{b}]"))
