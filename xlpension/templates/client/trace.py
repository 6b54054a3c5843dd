"""Sample members, whose liability and normal cost a reviewer can rebuild from their terms with SUMPRODUCT."""

from xlpension.engine.trace_parts import PART_COLUMNS
from xlpension.templates.client.inputs import Inputs
from xlpension.templates.client.workings import GROUPS, setting
from xlpension.templates.kit import GENERAL, INPUTS, MONEY_CENTS, RATE, WHOLE, Sheet, Template, decimals

SHEET = "Trace"
# Each one's heading, and its room for terms.
_SAMPLES = {"in_payment": ("In payment", 30), "deferred": ("Deferred", 30), "chosen": ("Chosen", 450)}
_HEADINGS = {key: title for key, (title, _) in _SAMPLES.items()}
_FORMATS = [decimals(2)] * 2 + [GENERAL] * 3 + [RATE] * 3 + [MONEY_CENTS] * 5 + ["0", RATE, RATE, MONEY_CENTS]
_OWN = {"id": GENERAL, "status": GENERAL, "count": GENERAL, "liability": MONEY_CENTS, "normal_cost": MONEY_CENTS}
_NOW, _AT_ENTRY = ("count", "probability", "discount"), ("count", "entry_probability", "entry_discount")
_SUMS = {
    "benefits": ("Future benefits", (*_NOW, "factor", "amount")),
    "accrued": ("Benefits earned so far", (*_NOW, "factor", "accrued")),
    "accrued_next": ("Benefits earned a year from now", (*_NOW, "factor", "accrued_next")),
    "pay": ("Future pay", (*_NOW, "pay")),
    "year_pay": ("The coming year's pay", (*_NOW, "pay", "first_year")),
    "paid_in": ("Future contributions", (*_NOW, "contribution")),
    "year_paid_in": ("The coming year's contributions", (*_NOW, "contribution", "first_year")),
    "entry_benefits": ("At entry: benefits", (*_AT_ENTRY, "factor", "entry_amount")),
    "entry_paid_in": ("At entry: contributions", (*_AT_ENTRY, "contribution")),
    "entry_pay": ("At entry: pay", (*_AT_ENTRY, "pay")),
}
_ABOUT = (
    "Each present value is a SUMPRODUCT of the member's terms below. For pay and contributions, the probability is the "
    "time expected to be worked. Under individual level premium the liability is the one carried from last year, and "
    "a cost rate that the whole plan shares is taken as given. Without the PEN_ functions, read the review copy."
)


def add(book: Template, inputs: Inputs, method: str, options: str) -> None:
    """`method` is a formula for a method that gives each member a cost, and `options` are those of the valuation."""
    inputs.sheet.section("The trace")
    remark = "By position in the Census. Empty for the first active member"
    inputs.optional("Traced_Member", "Member to trace", WHOLE, remark)
    subtitle = "Three members, term by term. Choose the last on the Inputs sheet."
    sheet = book.sheet(
        SHEET, "Sample members traced", subtitle, columns=len(PART_COLUMNS), column_width=15, at_back=True
    )
    sheet.note(_ABOUT)
    sheet.line("traced_by", "Cost method", method, GENERAL)
    own_rate = "=1" if '"entry_age_rate"' in options else f'=IF({setting("entry_age_rate")}&""="individual",1,0)'
    sheet.line("has_own_rate", "Each member has an entry age rate (1 or 0)", own_rate, WHOLE)
    _valued(sheet)
    _rebuilt(sheet)
    _own_results(sheet, options)
    for key, (title, room) in _SAMPLES.items():
        _terms(sheet, key, title, room, options)


def _own_results(sheet: Sheet, options: str) -> None:
    """One call a member, since a spreadsheet program hands over the whole census with each.

    A census may lack such a member, so the calls give their refusal as text.
    """
    first_active = f'IF(Traced_Member="","{GROUPS["active"][1]}","TRUE")'
    which = {key: f'"where","{GROUPS[key][1]}","row","position 1"' for key in _SAMPLES if key in GROUPS}
    which["chosen"] = f'"where",{first_active},"row","position "&IF(Traced_Member="",1,Traced_Member)'
    sheet.section("The engine's results, from which As valued is read")
    for key, rows in which.items():
        call = f'=PEN_MEMBERS({INPUTS},[traced_by]{options},{rows},"column","{",".join(_OWN)}","errors","text")'
        sheet.block(f"own_{key}", call, rows=2, columns=len(_OWN), format=list(_OWN.values()))


def _valued(sheet: Sheet) -> None:
    def item(column: str) -> dict[str, str]:
        return {key: f'=IF([is_there]=1,[own_{key}.{column}@1]," ")' for key in _SAMPLES}

    sheet.section("As valued", _HEADINGS)
    counts = {key: f'=IF([own_{key}@corner]&""="id",[own_{key}.count@1],[own_{key}@corner])' for key in _SAMPLES}
    sheet.line("counted", "Lives, or why there are none", counts, GENERAL)
    sheet.line("is_there", "There is such a member (1 or 0)", "=COUNT([counted])", WHOLE)
    sheet.line("member", "Member", item("id"), GENERAL)
    sheet.line("member_status", "Status", item("status"), GENERAL)
    sheet.line("valued", "Liability", item("liability"), MONEY_CENTS)
    sheet.line("valued_cost", "Normal cost", item("normal_cost"), MONEY_CENTS)
    sheet.check("Traced_Member is empty, or a position in the census", '=OR(Traced_Member="",[is_there.chosen]=1)')


def _rebuilt(sheet: Sheet) -> None:
    def traced(formula: str) -> str:
        return f'=IF([is_traced]=1,{formula}," ")'

    sheet.section("The method, rebuilt", _HEADINGS)
    has_terms = [f'=IF([terms_{key}@corner]&""="time",1,0)' for key in _SAMPLES]
    sheet.line("is_traced", "There are terms (1 or 0)", has_terms, WHOLE)
    for key, (label, columns) in _SUMS.items():
        sums = (",".join(f"[terms_{sample}.{column}]" for column in columns) for sample in _SAMPLES)
        sheet.line(key, label, [traced(f"SUMPRODUCT({each})") for each in sums], MONEY_CENTS)
    at_entry = "IF([entry_pay]=0,0,([entry_benefits]-[entry_paid_in])/[entry_pay])"
    shared = "IF([year_pay]=0,0,[valued_cost]/[year_pay])"
    carried = "IF([pay]=0,0,([benefits]-[paid_in]-[valued])/[pay])"
    rate = f'IF([traced_by]="EAN",IF([has_own_rate]=1,{at_entry},{shared}),IF([traced_by]="ILP",{carried}," "))'
    sheet.line("level_rate", "Level cost rate", traced(rate), RATE)
    liability = "IF(ISNUMBER([level_rate]),[benefits]-[paid_in]-[level_rate]*[pay],[accrued])"
    sheet.total("rebuilt", "Liability", traced(liability), MONEY_CENTS)
    cost = "IF(ISNUMBER([level_rate]),[level_rate]*[year_pay],[accrued_next]-[accrued]-[year_paid_in])"
    sheet.total("rebuilt_cost", "Normal cost", traced(cost), MONEY_CENTS)
    sheet.line(
        "off_by", "Differences", traced("ABS([rebuilt]-[valued])+ABS([rebuilt_cost]-[valued_cost])"), MONEY_CENTS
    )
    for key, (title, _) in _SAMPLES.items():
        reason = f'IF([is_there.{key}]=1,[terms_{key}@corner]&"","The census has no such member")'
        sheet.check_equal(
            f"The terms of the traced member ({title.lower()}) give the liability and normal cost valued",
            f"=[off_by.{key}]",
            0,
            when=f"=[is_traced.{key}]=1",
            why_not=f"={reason}",
        )


def _terms(sheet: Sheet, key: str, title: str, room: int, options: str) -> None:
    sheet.section(f"{title}: the member's terms")
    # One person may be in the census twice under one id, as a pensioner who is also a widow.
    same_status = f'"where","status="""&[member_status.{key}]&""""'
    parts = f'"show","parts","method",[traced_by]{options}'
    call = f'=PEN_TRACE({INPUTS},[member.{key}],{parts},{same_status},"errors","text")'
    sheet.block(f"terms_{key}", call, rows=room + 1, columns=len(PART_COLUMNS), format=_FORMATS)
