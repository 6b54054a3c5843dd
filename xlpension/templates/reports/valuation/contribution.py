"""The employer's contribution for the year: the normal cost, and the unfunded paid off in layers."""

from xlpension.templates.client import Report
from xlpension.templates.client.inputs import AWAITED, EMPTIED, Inputs
from xlpension.templates.kit import DATE, GENERAL, INPUTS, MONEY, PERCENT, WHOLE, Column, Sheet
from xlpension.templates.reports.funding_policy import amortization
from xlpension.templates.reports.valuation.methods import METHODS

LONGEST = 30  # years, and so rows: each roll moves the bases down one

_NOTICE = (
    "=IF(AND([is_frozen],NOT(ISNUMBER([Workings!expected]))),\"Last year's contributions are missing, or their date "
    'is outside that year: enter them on the Inputs sheet. This method carries its unfunded forward with them.",'
    'IF(IFERROR(AND([lacks_carried],[method]="ILP"),FALSE),[not_carried],'
    'IF(ISNUMBER([due.start])," ","Not calculated: the Summary says what is missing.")))'
)


def add(report: Report) -> None:
    report.inputs.sheet.section("The contribution")
    amortization.add_inputs(report.inputs, 15, LONGEST)
    _last_year(report.inputs)
    single = f'PEN_SINGLE_RATE(PEN_CASH_FLOWS({INPUTS},"step","payment"),[valuation.pvfb.UC],"column","payments")'
    report.workings.sheet.section("The contribution")
    rate = f"=IF(ISNUMBER([interest]),[interest],{single})"
    report.workings.sheet.line("single_rate", "Interest, as one rate", rate, PERCENT)
    sheet = report.sheet(
        "Contribution", "Contribution for the year", "The normal cost, and a payment towards the unfunded"
    )
    sheet.alert(_NOTICE, lines=2)
    _cost(sheet)
    _bases(sheet)


def _last_year(inputs: Inputs) -> None:
    sheet = inputs.sheet
    sheet.section("Last year's valuation")
    sheet.note(
        "xlpension roll fills these in. Type them for a plan with a history; leave them empty for one with none."
    )
    for name, label, shown, source in (
        ("Prior_Method", "Cost method, by its short name", GENERAL, "=[method]"),
        ("Prior_Unfunded", "Unfunded liability", MONEY, "=[to_fund]"),
        ("Prior_Normal_Cost", "Normal cost", MONEY, "=[Workings!normal_cost]"),
        ("Prior_Funding_Interest", "Interest", PERCENT, "=[single_rate]"),
    ):
        inputs.cell(name, label, None, shown, choices=list(METHODS) if name == "Prior_Method" else ())
        inputs.carry(name, label, source, shown)
    sheet.check(
        "Last year's valuation has its method, unfunded liability, normal cost and interest",
        "=AND(COUNTIF([short_name@all],Prior_Method)=1,COUNT([Prior_Unfunded:Prior_Funding_Interest])=3)",
        when='=AND(Prior_Method<>"",COUNTA([Prior_Unfunded:Prior_Funding_Interest])>0)',
        why_not="Last year's valuation is not given",
    )
    sheet.subheading("Its bases, as they stand on this valuation date")
    headings = {"established": ("Set up", DATE), "balance": ("Owed now", MONEY), "years": ("Years left", WHOLE)}
    columns = [Column(key, heading, [], shown, input=True) for key, (heading, shown) in headings.items()]
    inputs.numeric_table("Prior_Bases", columns, LONGEST - 1)
    sheet.book.define("Next_Prior_Bases", "Contribution!bases.dated:bases.years_then")

    sheet.section("The year just ended")
    for name, label, first, shown, remark, carried in (
        ("Prior_Assets", "Assets at its start", None, MONEY, "", "=[Workings!assets]"),
        ("Contributions_Paid", "The employer's contributions", None, MONEY, "Needed by FIL and AAN", AWAITED),
        ("Contributions_Date", "Date paid", None, DATE, "Blank if paid evenly through the year", EMPTIED),
        ("Benefits_Paid", "Benefits paid", None, MONEY, "Lump sums included", AWAITED),
        ("Members_Paid", "Members' contributions", None, MONEY, "Blank for those expected", EMPTIED),
        ("Expenses_Paid", "Expenses paid from the fund", None, MONEY, "Blank if netted from the return", EMPTIED),
        (
            "Frozen_Change",
            "Liability added by changes of plan or basis",
            0,
            MONEY,
            "FIL and AAN only: after less before, on the initial method",
            "=0",
        ),
    ):
        inputs.cell(name, label, first, shown, remark)
        inputs.carry(name, label, carried, shown)


def _cost(sheet: Sheet) -> None:
    def by_date(amount: str) -> list[str]:
        return [f"={amount}", f"={amount}*SQRT(1+[rate])", f"={amount}*(1+[rate])"]

    towards = amortization.within_cost("[amortization]", "[Workings!normal_cost]")
    sheet.section("If paid")
    sheet.columns({"start": "At the start", "middle": "At mid-year", "end": "At the end"}, start=4)
    sheet.line("cost", "Normal cost, net of members' contributions", by_date("[Workings!normal_cost]"))
    sheet.line("towards", "Payment towards the unfunded (surplus used)", by_date(towards))
    sheet.total("due", "The employer's contribution", "=MAX(0,[cost]+[towards])")
    sheet.book.define("Contribution", "Contribution!due.start")
    payroll = "[valuation.payroll.UC]"
    sheet.line(None, "As a share of payroll", f'=IF(N({payroll})>0,[due]/{payroll}," ")', PERCENT, indent=1)
    sheet.note(
        "This is a funding policy, not any country's legal minimum. A surplus clears every base and is set against "
        "the normal cost. The aggregate method has no unfunded, and so no bases."
    )

    sheet.section("This year's base")
    sheet.columns(start=4)
    sheet.line("to_fund", "Unfunded liability (surplus)", "=ROUND([Workings!unfunded],2)")
    sheet.line("earlier", "Less earlier bases still owed", "=IF([to_fund]>0,SUM([Prior_Bases.balance]),0)")
    sheet.total("new_base", "New base", "=MAX(0,[to_fund])-[earlier]")
    sheet.line(
        "amortization", "Payments on all bases, at most the unfunded (surplus)", "=MIN(SUM([bases.payment]),[to_fund])"
    )
    remark = '=IF(COUNT([rate])>COUNT([Workings!interest]),"The one rate that values the benefits alike"," ")'
    sheet.line("rate", "Interest", "=[single_rate]", PERCENT, remark=remark)
    sheet.line(None, "Yearly rise in the payments", "=Amortization_Growth", PERCENT)
    sheet.note("The new base takes in the year's gain or loss, any change, and contributions above or below those due.")


def _bases(sheet: Sheet) -> None:
    def earlier(column: str) -> list[str]:
        cells = [(f"[Prior_Bases.balance@{n}]", f"[Prior_Bases.{column}@{n}]") for n in range(1, LONGEST)]
        return [f'=IF(AND([to_fund]>0,{balance}<>""),{cell},"")' for balance, cell in cells]

    def if_owed(formula: str) -> str:
        return f'=IF([balance]="","",{formula})'

    def if_left(formula: str) -> str:
        return f'=IF(N([years])>1,{formula},"")'

    payment = f"[balance]/{amortization.ANNUITY_DUE}"
    sheet.section("The bases, newest first")
    sheet.note('=IF(COUNT([bases.balance])=0,"There are none."," ")')
    columns = [
        Column("established", "Set up", [if_owed("[Workings!date]"), *earlier("established")], DATE),
        Column("balance", "Owed now", ['=IF([new_base]=0,"",[new_base])', *earlier("balance")]),
        Column("years", "Years left", [if_owed("Amortization_Years"), *earlier("years")], WHOLE),
        Column("payment", "Payment now", if_owed(payment)),
        Column("dated", "Carried on: set up", if_left("[established]"), DATE),
        Column("closing", "Owed in a year", if_left("([balance]-[payment])*(1+[rate])")),
        Column("years_then", "Years left then", if_left("[years]-1"), WHOLE),
    ]
    sheet.schedule("bases", columns)
