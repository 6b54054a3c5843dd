"""Sze's two ways of valuing a plan that owes at least the member's contributions with interest."""

from xlpension.templates.kit import PERCENT, RATE, WHOLE, Template
from xlpension.templates.papers.puc.careers import AttributionPath, CareerSchedule, from_entry, new_member
from xlpension.templates.papers.puc.topic import PlanRows, Topic, topic_sheet

_LEAVING = "retirement, withdrawal"
_PLAN: PlanRows = [
    {"name": "accrued", "amount": "rate * AVERAGE_PAY(5) * credited"},
    {"name": "account", "amount": "ACCRUE(balance, member_rate * pay, credit)"},
    {"name": "normal", "amount": "retirement_age"},
    {"name": "worth", "amount": 'accrued * ANNUITY(mortality, age, interest, "defer", normal - age)'},
    {"name": "pension", "on": _LEAVING, "amount": "accrued", "starts": "normal"},
    {"name": "refund", "on": _LEAVING, "amount": "account", "form": "lump sum"},
    {"name": "better", "on": _LEAVING, "amount": "MAX(worth, account)", "form": "lump sum"},
    {"name": "member", "on": "contribution", "amount": "member_rate * pay"},
]


def add(book: Template) -> None:
    subtitle = "The benefit is compared with the member's account once, today, or at each exit."
    sheet = topic_sheet(book, "Contributory", "A contributory plan", subtitle)
    topic = Topic(sheet, "Paying", {})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("withdrawal", "Yearly rate of leaving", 0.04)
    topic.assume("rate", "Accrual", 0.015)
    topic.assume("member_rate", "The member's contribution", 0.04)
    topic.assume("credit", "Interest credited on it", 0.05)
    topic.given("roll_up", "Prescribed interest, to roll the account up to retirement", 0.05, PERCENT)
    topic.given("conversion", "Prescribed pension bought there by 1", 0.1, RATE)
    age = topic.given("age", "Age for the comparison below", 40, WHOLE)
    within = f"AND({age}>=Paying_Entry_Age,{age}<=Paying_Retirement_Age,MOD({age},1)=0)"
    topic.require("the comparison is at a whole age in the career", within)
    topic.plan(_PLAN)
    credited = "[balance@prev]*Paying_Credit+Paying_Member_Rate*[pay@prev]"
    balance = CareerSchedule.running("=0", f"=[balance@prev]+({credited})*([years]-[years@prev])")
    career = from_entry(topic, member | {"balance": balance})
    row = f"{age}-Paying_Entry_Age+1"
    _comparison(topic, row)
    sheet.page_break()
    _shares(topic, row)

    paid = topic.figure("pv_contributions_year", "member")
    pension, better = career.course("pension", ""), career.course("better", "")
    once = AttributionPath(
        "once", "Tested once", f"MAX({pension.liability},[{topic.members}.balance@row])", f"{pension.cost}-{paid}"
    )
    each = AttributionPath("each", "Tested at each exit", better.liability, f"{better.cost}-{paid}")
    career.show([once, each], ("liability", "employer's cost"))
    topic.finish()


def _comparison(topic: Topic, row: str) -> None:
    sheet = topic.sheet

    def figure(item: str, benefit: str) -> str:
        return f"={topic.figure(item, benefit, row=row)}"

    sheet.section('="At age "&Paying_Age', {"once": "Tested once", "each": "At each exit"})
    sheet.line("benefit", "Value of the attributed benefit alone", figure("liability", "pension"))
    account = [f"=INDEX([{topic.members}.balance],{row})", figure("liability", "refund")]
    sheet.line("account", "The account today, or the value of its refund alone", account)
    sheet.total("liability", "Liability", ["=MAX([benefit],[account])", figure("liability", "better")])
    sheet.line("gross", "Normal cost", [figure("normal_cost", "pension"), figure("normal_cost", "better")])
    sheet.line("paid", "Less the member's contribution", figure("pv_contributions_year", "member"))
    sheet.total("employer", "The employer's normal cost", "=[gross]-[paid]")
    sheet.check(
        "Contributory: testing at each exit gives at least the benefit alone and the refund alone",
        "=[liability.each]>=MAX([benefit.each],[account.each])-0.01",
    )


def _shares(topic: Topic, row: str) -> None:
    sheet = topic.sheet
    sheet.section("Who has bought the yearly pension attributed so far")
    left = "(Paying_Retirement_Age-Paying_Age)"
    sheet.line("bought", "The member", f"=[account.once]*(1+Paying_Roll_Up)^{left}*Paying_Conversion")
    sheet.line("provided", "The employer", "=MAX(0,[attributed]-[bought])")
    sheet.total("shares", "In all", "=[bought]+[provided]")
    call = topic.call("liability", "pension", "PUC").removesuffix(")")
    at_retirement = f'{call},"row","position "&{row},"withdrawal",0)*(1+Paying_Interest)^{left}'
    annuity = "PEN_ANNUITY(Paying_Mortality,Paying_Retirement_Age,Paying_Interest)"
    sheet.line("attributed", "By the plan's formula, on pay at retirement", f"={at_retirement}/{annuity}")
