"""Legal limits on pay and on pensions, and rises that are negotiated but not yet in force."""

from xlpension.templates.kit import MONEY, MONEY_CENTS, WHOLE, Template
from xlpension.templates.papers.puc.careers import CareerSchedule, from_entry, new_member
from xlpension.templates.papers.puc.topic import PlanRows, Topic, topic_sheet

_CAPS: PlanRows = [
    {"name": "yearly", "amount": "rate * AVERAGE_PAY(3)"},
    {"name": "no_limit", "on": "retirement", "amount": "yearly * credited"},
    {"name": "pay_capped", "on": "retirement", "amount": "rate * AVERAGE_PAY(3, MIN(pay, pay_cap)) * credited"},
    {"name": "canadian", "on": "retirement", "amount": "MIN(yearly, year_cap) * credited"},
]
_RISES: PlanRows = [
    {"name": "rate_then", "amount": "monthly + rise * MIN(rises, INT(age - settled))"},
    {"name": "rate_now", "amount": "monthly + rise * MIN(rises, INT(age_now - settled))"},
    {"name": "at_once", "on": "retirement", "amount": "12 * rate_then * credited"},
    {"name": "as_they_start", "on": "retirement", "amount": "12 * rate_now * credited"},
]


def add_caps(book: Template) -> None:
    subtitle = "The United States capped the pay that counts. Canada capped the pension for each year of service."
    sheet = topic_sheet(book, "Caps", "Limits on pay and on the pension", subtitle)
    topic = Topic(sheet, "Cap", {})
    member = new_member(topic, entry_age=30, pay=50_000)
    topic.assume_pensions()
    topic.assume("rate", "Accrual", 0.02)
    topic.assume("pay_cap", "Most pay that counts, as in 1989", 200_000, MONEY)
    topic.assume("year_cap", "Most pension for a year of service, as in 1991", 1722.22, MONEY_CENTS)
    topic.plan(_CAPS)
    career = from_entry(topic, member)
    titles = {"no_limit": "No limit", "pay_capped": "Pay capped", "canadian": "Canadian limit"}
    courses = [career.course(key, title) for key, title in titles.items()]

    sheet.section("At retirement", titles)
    annuity = "PEN_ANNUITY(Cap_Mortality,Cap_Retirement_Age,Cap_Interest)"
    sheet.line(
        "pension", "Yearly pension", lambda key: f"={career.at(key, 'Cap_Retirement_Age')}/{annuity}", MONEY_CENTS
    )
    career.show(courses)
    career.check_costs_build_up(courses, "Cap_Interest")
    topic.finish()


def add_negotiated_rises(book: Template) -> None:
    subtitle = "FASB counts every agreed rise at once. Canada allowed each to be counted as it starts."
    sheet = topic_sheet(book, "Negotiated rises", "Negotiated rises in a flat pension", subtitle)
    topic = Topic(sheet, "Deal", {})
    sheet.section("The member and the assumptions")
    age = topic.assume("settled", "Age when the rises are agreed", 50, WHOLE)
    service = topic.given("service", "Service by then", 20, WHOLE)
    pay = topic.given("pay", "Pay, level, for any row that you add", 30_000)
    retires = topic.assume("retirement_age", "Age at retirement", 65, WHOLE)
    topic.assume_pensions()
    topic.assume("monthly", "Monthly pension for a year of service", 30, MONEY_CENTS)
    topic.assume("rise", "Rise in it, on each anniversary", 2, MONEY_CENTS)
    rises = topic.assume("rises", "Number of rises", 3, WHOLE)
    topic.plan(_RISES)
    sheet.note(
        "A rise that is counted as it starts is an amendment: it adds to the liability, outside the normal cost."
    )
    career = CareerSchedule(topic, age, retires, {"service": f"={service}+[years]", "pay": f"={pay}"})
    courses = [career.course("at_once", "At once"), career.course("as_they_start", "As they start")]
    career.show(courses, ages=(45, 70))
    career.check_costs_build_up(courses[:1], "Deal_Interest")
    last = f"MIN({age}+{rises},{retires})"
    first, second = (f"={career.at(each.key, last)}" for each in courses)
    sheet.check_equal("Negotiated rises: the two agree after the last rise", first, second)
    topic.finish()
