"""Which member, and the Plan's formulas that the report reads. PEN_BENEFITS does the rest."""

from xlpension.books.roll import MISSING
from xlpension.books.statements import CALCULATION
from xlpension.engine.benefit_summary import SUMMARY_COLUMNS
from xlpension.templates.client import Report
from xlpension.templates.client.inputs import EMPTIED
from xlpension.templates.client.workings import GROUPS
from xlpension.templates.kit import DATE, GENERAL, INPUTS, MONEY_CENTS, TRUE_OR_FALSE, Column, spaced, spelt_id

SUMMARY_WIDTH = len(SUMMARY_COLUMNS) + 1  # with average_pay
WITH_TERMS = ',"formulas",[terms]'
OF_MEMBER = ',"member",[member_name],"errors","text"'
LEAVING = ',"date",[leaves_on],"on",Leaves_By'
_ROWS_OF_AN_ID = 4  # one person may be in the census again, as a beneficiary
_TERMS = {
    "accrued": ("Accrued_Benefit", "The accrued benefit", "accrued", "Yearly, from the normal retirement age"),
    "normal_age": ("Normal_Age", "The normal retirement age", MISSING, "An age, or a name or formula"),
    "vesting": ("Vesting", "The vested share", None, "Empty to go by the Plan's withdrawal rows"),
    "average_pay": ("Average_Pay", "Average pay", None, "Such as AVERAGE_PAY(5). Only for showing"),
}


def add(report: Report) -> None:
    report.value("UC")
    _inputs(report)
    sheet = report.workings.sheet
    sheet.section("The Plan's formulas that the report reads")
    if_empty = {key: "0" if key == "average_pay" else '""' for key in _TERMS}
    formulas = [f'=IF({name}="",{if_empty[key]},{name})' for key, (name, *_) in _TERMS.items()]
    sheet.schedule(
        "terms", [Column("name", "name", list(_TERMS), text=True), Column("formula", "formula", formulas, GENERAL)]
    )

    sheet.section("The member")
    first = f'"where","{GROUPS["active"][1]}","row","position 1","column","id","errors","text"'
    sheet.line("first_active", "The first active member", f'=PEN_MEMBERS({INPUTS},"UC",{first})', GENERAL)
    has_member = '=OR(Member<>"",N([of_active.count.UC])>0)'
    sheet.line("has_member", "There is a member to calculate", has_member, TRUE_OR_FALSE)
    sheet.line("member_name", "Member", '=IF(Member<>"",Member,IF([has_member],[first_active]&"","none"))', GENERAL)
    sheet.line("member_shown", "As it is printed", "=" + spelt_id("[member_name]"), GENERAL)
    # A sample member's own figures must not be bound into a valuation report unasked.
    is_printed = '=Member<>""' if report.book.part.is_prefixed else "=[has_member]"
    sheet.line("prints_member", "The member's pages are printed", is_printed, TRUE_OR_FALSE)
    sheet.line("leaves_on", "Date of leaving", '=IF(Leaving_Date="",[date],Leaving_Date)', DATE)
    summary_block(report, "leaver", "The member, on leaving", LEAVING, CALCULATION)


def _inputs(report: Report) -> None:
    inputs = report.inputs
    inputs.sheet.section("The member to calculate")
    inputs.cell("Member", "Id in the Census", remark="Empty for the first active member, as a sample")
    inputs.optional(
        "Leaving_Date", "Date of leaving", DATE, "The day after the last worked. Empty for the valuation date"
    )
    inputs.sheet.note("For a deferred member, that is the date of the calculation, and not the day that they left.")
    inputs.carry("Leaving_Date", "Date of leaving", EMPTIED, DATE)
    inputs.choice(
        "Leaves_By", "Leaves by", ("retirement", "withdrawal", "disability"), "One who cannot retire withdraws"
    )
    remark = "at once: reduced on the basis of conversion, as for a lump sum now"
    inputs.choice("Deferred_Starts", "A deferred pension starts", ("when due", "at once"), remark)
    inputs.cell("Facts_Of", "The id of the member whose own figures are below", remark="So that no other gets them")
    inputs.carry("Facts_Of", "The member whose own figures are given", EMPTIED, GENERAL)
    inputs.sheet.section("What the Plan calls these")
    inputs.sheet.note("Each is a name in the Plan, or a formula in its language. Type it as text, with no equals sign.")
    for name, label, default, remark in _TERMS.values():
        inputs.cell(name, label, default, remark=remark, span=2)
        if default:
            inputs.required[name] = f'IF(OR({name}="",{name}="{MISSING}"),"",0)'
    remark = "Empty for the form of the Plan's row. Such as life"
    inputs.cell("Accrued_Form", "The form that the accrued benefit is stated in", remark=remark, span=2)


def summary_block(report: Report, key: str, title: str, options: str, name: str) -> None:
    """The member's summary, or in its corner why there is none. `figure` reads it."""
    call = f'=PEN_BENEFITS({INPUTS},"show","summary"{WITH_TERMS}{options}{OF_MEMBER})'
    report.workings.block(key, title, call, _ROWS_OF_AN_ID + 1, SUMMARY_WIDTH, MONEY_CENTS, name)


def figure(block: str, column: str) -> str:
    """A formula for one figure of a member's summary: a space if it is blank."""
    return "=" + spaced(f"[{block}.{column}@1]")


def member_figure(column: str, options: str = LEAVING, formulas: str = "[terms]") -> str:
    """A formula for one column of the member's summary under other options, or for why it has none."""
    picked = f'"row","position 1","column","{column}"'
    return f'=PEN_BENEFITS({INPUTS},"show","summary","formulas",{formulas}{options},{picked}{OF_MEMBER})'


def member_formula(formula: str) -> str:
    """A formula for the value, as the member leaves, of a formula in the Plan's language such as AVERAGE_PAY(3)."""
    return member_figure("wanted", formulas=f'{{"wanted","{formula}"}}')
