"""Rules that change when a member can retire early: Atteridg's Chart 6 and Table 1, and Smith's question."""

from xlpension.templates.kit import PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import (
    AttributionPath,
    Step,
    at_retirement,
    from_entry,
    new_member,
    service_since,
)
from xlpension.templates.papers.puc.topic import UNDISCOUNTED, PlanRows, Topic, topic_sheet

_FRACTIONAL = "rate * MIN(cap, normal_age - entry_age) * credited / (normal_age - entry_age)"
_FLAT = "rate * MIN(credited, cap)"
_RULES: PlanRows = [
    {"name": "vested", "on": "withdrawal", "amount": f"pay * {_FRACTIONAL}", "form": "lump sum"},
    {"name": "early", "on": "retirement", "if": "age >= early_age", "amount": f"pay * {_FLAT}", "form": "lump sum"},
]
_SUBSIDY: PlanRows = [
    {"name": "earned", "amount": "age_now + credited - credited_now >= early_age"},
    {"name": "pro_rata", "amount": f"AVERAGE_PAY(5) * {_FRACTIONAL}"},
    {"name": "flat", "amount": f"AVERAGE_PAY(5) * {_FLAT}"},
    {"name": "a", "on": "retirement", "amount": "flat * IF(earned, subsidized, unsubsidized)"},
    {"name": "b", "on": "retirement", "amount": "flat * IF(age >= early_age, subsidized, unsubsidized)"},
    {
        "name": "c",
        "on": "retirement",
        "amount": "IF(earned, flat, pro_rata) * IF(age >= early_age, subsidized, unsubsidized)",
    },
]
_EXITS, _PAY = 11, 100_000


def _assume_formula(topic: Topic) -> None:
    topic.assume("rate", "Accrual", 0.02)
    topic.assume("cap", "Most years that count", 30, WHOLE)
    topic.assume("early_age", "Earliest retirement age", 55, WHOLE)
    topic.assume("normal_age", "Normal retirement age", 65, WHOLE)


def add_accrual_rules(book: Template) -> None:
    subtitle = "A leaver's pension is projected and prorated by the plan itself; a retirer's accrues in full."
    source = "Atteridg's Chart 6, and Smith's question"
    sheet = topic_sheet(book, "Accrual rules", "Accrual rules that change", subtitle, source)
    topic = Topic(sheet, "Rule", UNDISCOUNTED | {"retirement_age": "leaves"})
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    _assume_formula(topic)
    sheet.line("to_normal", "Service by the normal retirement age", f"={service}+Rule_Normal_Age-{age}", WHOLE)
    sheet.line("pro_rata", "A leaver's accrual for each year", f"={_pro_rata('Rule')}", PERCENT)

    def accrual(years: str) -> str:
        return f"IF([age]>=Rule_Early_Age,Rule_Rate*MIN(Rule_Cap,{years}),[pro_rata]*({years}))"

    sheet.section("Each exit is valued by the rule that will then apply: shares of pay at the exit")
    shares = {
        "pvfb": ("Pension at the exit", accrual("[service]")),
        "liability": ("For past service", accrual(service)),
        "normal_cost": ("For the coming year", f"{accrual(f'MIN([service],{service}+1)')}-[liability]"),
    }
    columns = [
        Column("age", "Age at the exit", f"=MAX({age},Rule_Early_Age-{_EXITS // 2 + 1}+[#])", WHOLE),
        Column("service", "Service then", f"={service}+[age]-{age}", WHOLE, span=2),
        *(Column(item, title, f"={figure}", PERCENT, span=2) for item, (title, figure) in shares.items()),
    ]
    sheet.schedule("exits", columns, rows=_EXITS)
    series = {"For past service": "exits.liability", "For the coming year": "exits.normal_cost"}
    sheet.chart("column", "Attributed today, by age at the exit", "exits.age", series, format="0%", rows=12)
    topic.plan(_RULES)
    sheet.note(
        "There is no interest or mortality here, so each value is the benefit itself. Case C on the sheet Subsidy "
        "shows the other way: the better rule counts only once the member reaches it."
    )
    leaves = "=[Accrual rules!exits.age@row]"
    topic.census(_EXITS, {"age": f"={age}", "service": f"={service}", "pay": f"={_PAY}", "leaves": leaves})
    for item, (title, _) in shares.items():
        topic.compare(title, f"{_PAY}*SUM([exits.{item}])", f"SUM([{topic.valued(item)}@body])")
    topic.finish("leaves")


def _pro_rata(prefix: str) -> str:
    return f"{prefix}_Rate*MIN({prefix}_Cap,[to_normal])/[to_normal]"


def add_subsidy(book: Template) -> None:
    subtitle = "A counts the early retirement factor only once it is earned; B counts it in advance."
    sheet = topic_sheet(book, "Subsidy", "An early retirement subsidy", subtitle, "Atteridg's Table 1")
    topic = Topic(sheet, "Early", {})
    member = new_member(topic, retiring=55)
    topic.assume_pensions()
    _assume_formula(topic)
    topic.assume("unsubsidized", "Factor at retirement, for a leaver", 0.4)
    topic.assume("subsidized", "The same, for one who stays", 0.7)
    topic.caution(
        "OR(Early_Retirement_Age<Early_Normal_Age,Early_Subsidized=1)",
        "The two factors are for the age at retirement, which is no longer early. Set them to 100%.",
    )
    career = from_entry(topic, member)
    at_retirement(topic, averaged=5)
    factor = "IF({}>=Early_Early_Age,Early_Subsidized,Early_Unsubsidized)"
    sheet.line("expected", "The factor that will apply", "=" + factor.format("Early_Retirement_Age"), PERCENT)
    sheet.line("to_normal", "Service by the normal retirement age", "=Early_Normal_Age-Early_Entry_Age", WHOLE)
    sheet.line("pro_rata", "A leaver's accrual for each year", f"={_pro_rata('Early')}", PERCENT)
    topic.plan(_SUBSIDY)
    sheet.note("C takes the factor in advance, but the better rule of the sheet Accrual rules only when earned.")
    flat = Step("flat", "Before the factor", "[final_pay]*Early_Rate*MIN([service],Early_Cap)")
    paths = [
        AttributionPath("a", "Case A", f"[flat]*{factor.format('[age]')}"),
        AttributionPath("b", "Case B", "[flat]*[expected]"),
        AttributionPath("c", "Case C", "IF([age]>=Early_Early_Age,[flat],[final_pay]*[pro_rata]*[service])*[expected]"),
    ]
    career.value([service_since("Early_Entry_Age"), flat], paths)
    topic.finish()
