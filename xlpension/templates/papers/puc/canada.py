"""Going-concern and solvency funding of the book's own plan, by Ontario's rules as Sze described them in 1991."""

from xlpension.templates.kit import (
    COUNT,
    DECIMAL,
    GENERAL,
    INPUTS,
    MONEY,
    PERCENT,
    TRUE_OR_FALSE,
    WHOLE,
    Column,
    Sheet,
    Template,
)
from xlpension.templates.papers.puc.example import ASSETS
from xlpension.templates.papers.puc.topic import PANEL, WORKINGS, plan_sheet

_LONGEST = 15
_SOLVENCY = f'PEN_SOLVENCY({INPUTS},"interest",Solvency_Interest,"grow_in",Grow_In_Points)'
_PERIODS = "Going_Concern_Years,Solvency_Years,Credited_Years,Transfer_Years"
_WHOLE_PERIODS = (
    f"AND(MIN(Going_Concern_Years,Solvency_Years,Transfer_Years)>=1,Credited_Years>=0,MAX({_PERIODS})<={_LONGEST},"
    + "+".join(f"MOD({name},1)" for name in _PERIODS.split(","))
    + "=0)"
)
_TOO_YOUNG = "AND([youngest]>0,[youngest]<50)"
_RETIRES_YOUNG = (
    '"Solvency has a member retire at "&INT([youngest])&". If the plan does not allow that, give its retirement rows '
    'an if, such as age >= 55."'
)
NOTICE = _TOO_YOUNG, f"={_RETIRES_YOUNG}"
_CONFLICT = (
    "The surplus bars a contribution, yet there is a solvency deficiency. The panel does not say which rule yields."
)


def add(book: Template) -> None:
    subtitle = (
        "For the Census, Plan and Basis of this book, by the rules of 1991 as the panel gave them. Not today's law."
    )
    source = f"{PANEL}, Sze's discussion of funding"
    sheet = plan_sheet(book, "Canada", "Canada: going concern and solvency", subtitle, source)
    book[WORKINGS].section("Canada")
    book[WORKINGS].block("solvency", f"={_SOLVENCY}", rows=7, columns=5)
    book[WORKINGS].line("whole_periods", "Periods are whole years (1 or 0)", f"=IF({_WHOLE_PERIODS},1,0)", WHOLE)
    ages = f'{_SOLVENCY.removesuffix(")")},"by","member","column","retiring_age")'
    book[WORKINGS].line("youngest", "Youngest age at which a member retires", f"=IFERROR(MIN({ages}),0)", DECIMAL)
    book[WORKINGS].line("too_young", "If that is unlikely", f'=IF({_TOO_YOUNG},{_RETIRES_YOUNG}," ")', GENERAL)
    message = f'IF([whole_periods]=0,"Give each period in whole years, up to {_LONGEST}.",'
    message += 'IF(NOT(ISNUMBER(Interest)),"The payments need one going-concern rate. Give one in the Basis.",'
    message += f'IF(IFERROR(AND([barred],[deficiency]>0),FALSE),"{_CONFLICT}",[too_young])))'
    sheet.alert("=" + sheet.failure(f"={message}", [("solvency@corner", f"={_SOLVENCY}")]), lines=2, key="alert")
    sheet.check(f"Canada: each period is whole years, up to {_LONGEST}", "=[whole_periods]=1")
    for part in (_inputs, _going_concern, _solvency, _contribution, _transfers, _pensions, _payments):
        part(sheet)


def _inputs(sheet: Sheet) -> None:
    sheet.section("Inputs")
    sheet.input("Assets", "Assets", ASSETS, between=(0, 1e15))
    sheet.input("Solvency_Interest", "Market interest, for solvency", 0.045, PERCENT, between=(-0.05, 0.3))
    sheet.input("Grow_In_Points", "Age plus service needed to grow in", 55, WHOLE, between=(0, 200))
    periods = {
        "Going_Concern_Years": ("Years to pay off the unfunded liability", 15),
        "Solvency_Years": ("Years to pay off a solvency deficiency", 5),
        "Credited_Years": ("Years of going-concern payments counted as assets", 5),
        "Transfer_Years": ("Years to make up a transfer", 5),
    }
    for name, (label, years) in periods.items():
        sheet.input(name, label, years, WHOLE, between=(0, _LONGEST))
    sheet.input("Surplus_Years", "Years of normal cost that a surplus may reach", 2, DECIMAL, between=(0, 100))
    sheet.input("Transfer_Value", "A leaver's lump sum", 10_000, between=(0, 1e15))


def _going_concern(sheet: Sheet) -> None:
    sheet.section("Going concern, by projected unit credit")
    sheet.line("liability", "Liability", "=[valuation.liability.PUC]")
    sheet.line(None, "Assets", "=Assets")
    sheet.total("unfunded", "Unfunded liability (surplus)", "=[liability]-Assets")
    sheet.line(
        "special", "Yearly payment on it, in advance", "=-PMT(Interest,Going_Concern_Years,MAX(0,[unfunded]),0,1)"
    )


def _solvency(sheet: Sheet) -> None:
    sheet.section("Solvency: the plan ends today")
    lines = {
        "Active members, vested and leaving today": "=[solvency.active.on_leaving]",
        "More, for retiring at the dearest age": "=[solvency.active.without_grow_in]-[solvency.active.on_leaving]",
        "More, for growing into later benefits": "=[solvency.active.liability]-[solvency.active.without_grow_in]",
        "Deferred members and pensioners": "=[solvency.total.liability]-[solvency.active.liability]",
    }
    for key, (label, formula) in zip(("leaving", "dearest", "grow_in", "left"), lines.items(), strict=True):
        sheet.line(key, label, formula, indent=1)
    sheet.line("wind_up", "Solvency liability", "=SUM([leaving:left])", total=True, name="Solvency_Liability")
    sheet.line(None, "Assets", "=Assets", indent=1)
    credit = "=PV(Solvency_Interest,MIN(Credited_Years,Going_Concern_Years),-[special],0,1)"
    sheet.line("credit", "Value of going-concern payments counted", credit, indent=1)
    sheet.total("deficiency", "Solvency deficiency", "=MAX(0,[wind_up]-Assets-[credit])")
    sheet.line("extra", "Yearly payment on it, in advance", "=-PMT(Solvency_Interest,Solvency_Years,[deficiency],0,1)")


def _contribution(sheet: Sheet) -> None:
    sheet.section("The employer's contribution, at the start of the year")
    sheet.line("cost", "Normal cost", "=MAX(0,[valuation.normal_cost.PUC])", indent=1)
    sheet.line(None, "Going-concern payment", "=[special]", indent=1)
    sheet.line(None, "Solvency payment", "=[extra]", indent=1)
    sheet.line(
        "barred", "Barred, because the surplus is above its limit", "=-[unfunded]>Surplus_Years*[cost]", TRUE_OR_FALSE
    )
    total = "=IF([barred],0,[cost]+[special]+[extra])"
    sheet.line("contribution", "Contribution", total, total=True, name="Contribution")


def _transfers(sheet: Sheet) -> None:
    sheet.section("Transfers")
    ratio = "=IF([wind_up]>0,Assets/[wind_up],1)"
    sheet.line("ratio", "Transfer ratio: assets over the solvency liability", ratio, PERCENT, name="Transfer_Ratio")
    sheet.line("paid_now", "Paid to the leaver now", "=Transfer_Value*MIN(1,[ratio])")
    sheet.line("held", "Held back until the employer makes it up", "=Transfer_Value-[paid_now]")
    sheet.line("make_up", "Yearly payment to do so, in advance", "=-PMT(Solvency_Interest,Transfer_Years,[held],0,1)")


def _pensions(sheet: Sheet) -> None:
    sheet.section("The same holdback, on pensions", {"one": "One pensioner", "plan": "All benefits"})
    sheet.input("Pension_Due", "A pensioner's yearly pension", 12_000, between=(0, 1e15))
    due = f'=PEN_CASH_FLOWS({INPUTS},"row",0,"column","payments")'
    sheet.line("due", "Due in the coming year", ["=Pension_Due", due])
    sheet.line("pension_paid", "Paid as it falls due", "=[due]*MIN(1,[ratio])")
    sheet.line("pension_held", "Held back until the employer makes it up", "=[due]-[pension_paid]")
    make_up = "=-PMT(Solvency_Interest,Transfer_Years,[pension_held],0,1)"
    sheet.line("pension_make_up", "Yearly payment to do so, in advance", make_up)
    sheet.note(
        "What is held back is paid as the employer makes it up. Each later year's payments have their own holdback."
    )


def _payments(sheet: Sheet) -> None:
    sheet.page_break()
    sheet.section("Special payments, at the start of each year")
    discounted = "/(1+Solvency_Interest)^([year]-1)"
    sheet.schedule(
        "payments",
        [
            Column("year", "Year", range(1, _LONGEST + 1), COUNT),
            Column("going", "Going concern", "=IF([year]<=Going_Concern_Years,[special],0)", MONEY, total=True),
            Column("solvent", "Solvency", "=IF([year]<=Solvency_Years,[extra],0)", total=True),
            Column("going_value", "Their value: going concern", "=[going]/(1+Interest)^([year]-1)", total=True),
            Column(
                "counted",
                "Counted as solvency assets",
                f"=IF([year]<=Credited_Years,[going],0){discounted}",
                total=True,
            ),
            Column("solvent_value", "Their value: solvency", f"=[solvent]{discounted}", total=True),
        ],
    )
    series = {"Going concern": "payments.going", "Solvency": "payments.solvent"}
    sheet.chart("stacked", "Special payments in each year", "payments.year", series, rows=14)
    sheet.check_equal(
        "Canada: the going-concern payments discount to the unfunded liability",
        "=[payments.going_value@total]",
        "=MAX(0,[unfunded])",
    )
    sheet.check_equal(
        "Canada: assets and the payments counted meet the solvency liability",
        "=Assets+[payments.counted@total]+[payments.solvent_value@total]",
        "=[solvency.total.liability]",
        when="=[deficiency]>0",
        why_not="There is no solvency deficiency",
    )
