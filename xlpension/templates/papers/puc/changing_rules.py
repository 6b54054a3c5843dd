"""Rules that change when a member can retire early: Atteridg's Chart 6 and Table 1, and Smith's question."""

from xlpension.templates.kit import PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import from_entry, new_member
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
_EXITS = 11


def _assume_formula(topic: Topic) -> None:
    topic.assume("rate", "Accrual", 0.02)
    topic.assume("cap", "Most years that count", 30, WHOLE)
    topic.assume("early_age", "Earliest retirement age", 55, WHOLE)
    topic.assume("normal_age", "Normal retirement age", 65, WHOLE)


def add_accrual_rules(book: Template) -> None:
    subtitle = "A leaver's pension is projected and prorated by the plan itself; a retirer's accrues in full. Chart 6."
    sheet = topic_sheet(book, "Accrual rules", "Accrual rules that change", subtitle)
    topic = Topic(sheet, "Rule", UNDISCOUNTED | {"retirement_age": "leaves"})
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    _assume_formula(topic)
    topic.plan(_RULES)
    sheet.note("There is no interest or mortality here, so each value is the benefit itself.")
    leaves = f"=MAX([age],Rule_Early_Age-{_EXITS // 2 + 1}+[#])"
    topic.census(_EXITS, {"age": f"={age}", "service": f"={service}", "pay": "=100000", "leaves": leaves})

    sheet.section("Each exit is valued by the rule that will then apply: shares of pay at the exit")
    items = {"pvfb": "Pension at the exit", "liability": "For past service", "normal_cost": "For the coming year"}
    shares = [
        Column(item, title, f"={topic.figure(item)}/[{topic.members}.pay@row]", PERCENT)
        for item, title in items.items()
    ]
    sheet.schedule(
        "exits", [Column("age", "Age at the exit", f"=[{topic.members}.leaves@row]", WHOLE), *shares], rows=_EXITS
    )
    series = {"For past service": "exits.liability", "For the coming year": "exits.normal_cost"}
    sheet.chart("column", "Attributed today, by age at the exit", "exits.age", series, format="0%", rows=14)
    sheet.note(
        "Case C on the sheet Subsidy shows the other way: the better rule counts only once the member reaches it."
    )
    topic.finish()


def add_subsidy(book: Template) -> None:
    subtitle = "A counts the early retirement factor only once it is earned; B counts it in advance. Table 1."
    sheet = topic_sheet(book, "Subsidy", "An early retirement subsidy", subtitle)
    topic = Topic(sheet, "Early", {})
    member = new_member(topic, retiring=55)
    topic.assume_pensions()
    _assume_formula(topic)
    topic.assume("unsubsidized", "Factor at that retirement age, for a leaver", 0.4)
    topic.assume("subsidized", "The same, for one who retires from service", 0.7)
    topic.plan(_SUBSIDY)
    sheet.note(
        "The method freezes credited, so earned is true only once the frozen date reaches the earliest retirement age. "
        "C takes the factor in advance, but the accrual rule of the sheet Accrual rules only when earned."
    )
    career = from_entry(topic, member)
    titles = {key: f"Case {key.upper()}" for key in "abc"}
    courses = [career.course(key, title) for key, title in titles.items()]
    career.show(courses)
    career.check_costs_build_up(courses, "Early_Interest")
    topic.finish()
