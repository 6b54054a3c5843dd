"""Sze's two ways of valuing a plan that owes at least the member's contributions with interest."""

from xlpension.templates.kit import DECIMAL, FACTOR, PERCENT, RATE, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import (
    CareerSchedule,
    Step,
    at_retirement,
    average_pay_at_mid_year,
    from_entry,
    new_member,
)
from xlpension.templates.papers.puc.topic import BLANK, PlanRows, Topic, topic_sheet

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
    sheet = topic_sheet(book, "Contributory", "A contributory plan", subtitle, "Sze's discussion of two variations")
    topic = Topic(sheet, "Paying", {})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("withdrawal", "Yearly rate of leaving", 0.04)
    topic.assume("rate", "Accrual", 0.015)
    topic.assume("member_rate", "The member's contribution", 0.04)
    topic.assume("credit", "Interest credited on it", 0.05)
    topic.given("roll_up", "Prescribed interest on it, to retirement", 0.05, PERCENT)
    topic.given("conversion", "Prescribed pension that 1 buys then", 0.1, RATE)
    age = topic.given("age", "Age for the comparison below", 40, WHOLE)
    within = f"AND({age}>=Paying_Entry_Age,{age}<=Paying_Retirement_Age,MOD({age},1)=0)"
    topic.require("the comparison is at a whole age in the career", within)
    credited = "[balance@prev]*Paying_Credit+Paying_Member_Rate*[pay@prev]"
    balance = CareerSchedule.running("=0", f"=[balance@prev]+({credited})*([years]-[years@prev])")
    career = from_entry(topic, member | {"balance": balance})
    at_retirement(topic, averaged=5)
    _comparison(topic)
    _shares(topic)
    topic.plan(_PLAN)
    series = {"Tested once": "once_cost", "Tested at each exit": "each_cost"}
    career.chart("The employer's normal cost by age", series, rows=26)
    _exits(topic, career.rows)

    def valued(item: str, benefit: str) -> str:
        return f"[{topic.valued(item, benefit)}@row]"

    paid = valued("pv_contributions_year", "member")
    steps = [
        Step("once", "Tested once: liability", f"MAX({valued('liability', 'pension')},[{topic.members}.balance@row])"),
        Step("once_cost", "Tested once: employer's cost", f"{valued('normal_cost', 'pension')}-{paid}"),
        Step("each", "At each exit: liability", valued("liability", "better")),
        Step("each_cost", "At each exit: employer's cost", f"{valued('normal_cost', 'better')}-{paid}"),
    ]
    career.schedule("The same arithmetic at every age, done by PEN_MEMBERS from the plan's rows", steps)
    for column, title in {"once": "Tested once", "each": "At each exit"}.items():
        topic.compare(f"{title}, liability", f"[liability.{column}]", career.at(column, age))
        topic.compare(f"{title}, employer's cost", f"[employer.{column}]", career.at(f"{column}_cost", age))
    topic.finish()


def _comparison(topic: Topic) -> None:
    sheet = topic.sheet

    def value(column: str) -> str:
        return f"SUMPRODUCT([exits.weight],[exits.{column}])"

    sheet.section('="At age "&Paying_Age', {"once": "Tested once", "each": "At each exit"})
    sheet.line("served", "Service", {"once": "=Paying_Age-Paying_Entry_Age"}, WHOLE)
    sheet.line("pay_now", "Pay", {"once": "=Paying_Pay*(1+Paying_Pay_Growth)^[served]"})
    sheet.line("benefit", "Value of the attributed benefit alone", f"={value('pension')}")
    net_credit = "(1+Paying_Credit)/(1+Paying_Pay_Growth)-1"
    balance = f"=FV({net_credit},[served],-Paying_Member_Rate*[pay_now]/(1+Paying_Pay_Growth))"
    sheet.line("account", "The account, or its refund's value", [balance, f"={value('refund')}"])
    sheet.total("liability", "Liability", ["=MAX([benefit],[account])", f"={value('better')}"])
    gross = [f"={value('pension_then')}-[benefit]", f"={value('better_then')}-[liability]"]
    sheet.line("gross", "Normal cost", gross)
    paid = "=IF(Paying_Age<Paying_Retirement_Age,Paying_Member_Rate*[pay_now],0)"
    sheet.line("paid", "Less the member's contribution", paid)
    sheet.total("employer", "The employer's normal cost", "=[gross]-[paid]")


def _exits(topic: Topic, rows: int) -> None:
    """Leavers go at mid-year. A part year's contribution is credited at the end of that part."""
    time, is_last = "([exit]-Paying_Age)", "[exit]=Paying_Retirement_Age"
    year = f"MIN(1,{time})"
    pay = "[pay_now]*(1+Paying_Pay_Growth)^([#]-1)"
    average = average_pay_at_mid_year(pay, "Paying_Pay_Growth", "([served]+[#]-1)")
    annuity = 'PEN_ANNUITY(Paying_Mortality,[exit],Paying_Interest,"defer",Paying_Retirement_Age-[exit])'
    chance = f"(1-Paying_Withdrawal)^([#]-1)*IF({is_last},1,Paying_Withdrawal)"
    deposit = f"Paying_Member_Rate*[pay_now]*{year}*(1+Paying_Credit)^({time}-{year})"
    steps = [
        Step("weight", "Chance, discounted", f"{chance}/(1+Paying_Interest)^{time}", FACTOR),
        Step("unit", "Worth of a year's pension", f"Paying_Rate*IF({is_last},[final_pay],{average})*{annuity}"),
        Step("pension", "To date: pension", "[unit]*[served]"),
        Step("refund", "To date: account", f"[account.once]*(1+Paying_Credit)^{time}"),
        Step("better", "To date: greater", "MAX([pension],[refund])"),
        Step("pension_then", "A year on: pension", f"[unit]*([served]+{year})"),
        Step("refund_then", "A year on: account", f"[refund]+{deposit}"),
        Step("better_then", "A year on: greater", "MAX([pension_then],[refund_then])"),
    ]
    age = f"=IF(Paying_Age+[#]-1>Paying_Retirement_Age,{BLANK},MIN(Paying_Age+[#]-0.5,Paying_Retirement_Age))"
    columns = [Column(s.key, s.heading, f"=IF([exit]={BLANK},{BLANK},{s.figure})", s.format) for s in steps]
    topic.sheet.section('="Each exit after age "&Paying_Age&": the benefit and the account, as attributed"')
    topic.sheet.schedule("exits", [Column("exit", "Age at the exit", age, DECIMAL), *columns], rows=rows)


def _shares(topic: Topic) -> None:
    sheet = topic.sheet
    sheet.section("Who has bought the yearly pension attributed so far")
    left = "(Paying_Retirement_Age-Paying_Age)"
    sheet.line("attributed", "By the formula, on pay at retirement", "=Paying_Rate*[final_pay]*[served]")
    sheet.line("bought", "The member", f"=[account.once]*(1+Paying_Roll_Up)^{left}*Paying_Conversion", indent=1)
    sheet.line("provided", "The employer", "=MAX(0,[attributed]-[bought])", indent=1)
    sheet.total("shares", "In all", "=[bought]+[provided]")
