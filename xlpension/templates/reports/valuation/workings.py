"""The one valuation that the exhibits read, the figures of the chosen method, and what that carries from last year."""

from xlpension.inputs.prior_members import COLUMNS
from xlpension.templates.client import Report
from xlpension.templates.client.workings import ITEM_ROWS
from xlpension.templates.kit import DECIMAL, GENERAL, INPUTS, TRUE_OR_FALSE, WHOLE, Column, Sheet
from xlpension.templates.kit.input_sheets import input_table
from xlpension.templates.reports.valuation.methods import CARRIED, METHODS

_BY_MEMBER = '=IF([method]="FIL","EAN",IF([method]="AAN","UC",IF([method]="AGG","PUC",[method])))'


def add(report: Report) -> None:
    report.assets("Assets on the valuation date")
    report.inputs.cell("Method", "Cost method", "PUC", remark='=IFERROR([method_name]," ")', choices=list(METHODS))
    call = f'=PEN_VALUATION({INPUTS},"assets",Assets,{CARRIED})'
    report.workings.block("valuation", "The whole plan", call, ITEM_ROWS, 1 + len(METHODS), name="Results")
    _chosen(report.workings.sheet)
    _carried(report.workings.sheet)
    hint = "Only under individual level premium: last year's results by member, which xlpension roll fills in."
    input_table(report.book, "Prior_Members", hint, report.inputs.rows("Prior_Members") or [COLUMNS], "#,##0.00")
    report.method_name = "[method_name]"
    report.trace(_BY_MEMBER, ',"prior_members",Prior_Members')


def _chosen(sheet: Sheet) -> None:
    sheet.section("The chosen method")
    place = '=IFERROR(MATCH(Method,[short_name@all],0),MATCH(SUBSTITUTE(Method,"_"," "),[short_name@header],0))'
    sheet.line("place", "Its place among the seven", place, WHOLE)
    sheet.line("method", "Cost method", "=INDEX([short_name@all],1,[place])", GENERAL)
    sheet.line("method_name", "In full", "=INDEX([short_name@header],1,[place])", GENERAL, span=2)
    for item, label in {"liability": "Liability", "normal_cost": "Normal cost"}.items():
        figure = f"INDEX([Methods!{item}@all],1,[place])"
        sheet.line(item, label, f"=IF(ISNUMBER({figure}),{figure},NA())")
    sheet.check("The chosen cost method gives a liability and a normal cost", "=COUNT([liability],[normal_cost])=2")


def _carried(sheet: Sheet) -> None:
    """FIL and AAN carry their unfunded forward only if the method is the same as last year's."""
    sheet.section("What the cost method carries from last year")
    frozen = '=IFERROR(AND(Prior_Method=[method],OR([method]="FIL",[method]="AAN")),FALSE)'
    sheet.line("is_frozen", "The unfunded is frozen", frozen, TRUE_OR_FALSE)
    # The valuation reads these lines, so they cannot read its date.
    start, paid_on = "EDATE([date],-12)", "Contributions_Date"
    dated = f'IF(AND({paid_on}>={start},{paid_on}<EDATE([date],12)),1-MIN(1,YEARFRAC({start},{paid_on}))," ")'
    earning = f'=IFERROR(IF({paid_on}="",0.5,{dated})," ")'
    sheet.line("earning", "Years of interest on the contributions", earning, DECIMAL)
    paid = "Contributions_Paid*(1+Prior_Funding_Interest)^[earning]"
    expected = f"(Prior_Unfunded+Prior_Normal_Cost)*(1+Prior_Funding_Interest)-{paid}"
    expected = f'=IF(COUNT(Contributions_Paid,[earning])=2,IFERROR({expected},"missing"),"missing")'
    sheet.line("expected", "Expected unfunded", expected)
    in_force = '=IF([is_frozen],IF(ISNUMBER([expected]),[expected]+Frozen_Change,[expected]),"")'
    option = Column("option", "Option for the valuation", ['=IF([is_frozen],"frozen_unfunded","")'], text=True)
    sheet.schedule("frozen_option", [option, Column("value", "Value", [in_force])])
    has_column = 'IFERROR(COUNT(INDEX(Census,0,MATCH("carried?liability",INDEX(Census,1,0),0)))>0,FALSE)'
    sheet.line("is_carried", "ILP has liabilities", f"=OR(COUNT(Prior_Members)>0,{has_column})", TRUE_OR_FALSE)
    sheet.line("lacks_carried", "ILP has lost them", '=AND(Prior_Method="ILP",NOT([is_carried]))', TRUE_OR_FALSE)
    sheet.check(
        "FIL or AAN, if used last year too, has that year's contributions",
        "=ISNUMBER([expected])",
        when="=[is_frozen]",
        why_not="No frozen unfunded is carried from last year",
    )
    sheet.check(
        "ILP, if used last year too, has each member's liability carried from it",
        "=[is_carried]",
        when='=AND(Prior_Method="ILP",[method]="ILP")',
        why_not="ILP is not the method of both years",
    )
