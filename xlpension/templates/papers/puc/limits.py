"""Legal limits on pay and on pensions, and rises that are negotiated but not yet in force."""

from xlpension.templates.kit import MONEY, MONEY_CENTS, WHOLE, Template
from xlpension.templates.papers.puc.careers import (
    AttributionPath,
    CareerSchedule,
    Step,
    at_retirement,
    from_entry,
    new_member,
    service_since,
)
from xlpension.templates.papers.puc.topic import PlanRows, Topic, topic_sheet

_SOURCE = "Atteridg's and Sze's discussions of funding and accounting"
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
    sheet = topic_sheet(book, "Caps", "Limits on pay and on the pension", subtitle, _SOURCE)
    topic = Topic(sheet, "Cap", {})
    member = new_member(topic, entry_age=30, pay=50_000)
    topic.assume_pensions()
    topic.assume("rate", "Accrual", 0.02)
    topic.assume("pay_cap", "Most pay that counts, as in 1989", 200_000, MONEY)
    topic.assume("year_cap", "Most pension a year of service, as in 1991", 1722.22, MONEY_CENTS)
    career = from_entry(topic, member)
    at_retirement(topic, averaged=3)
    last_years = [f"Cap_Pay*(1+Cap_Pay_Growth)^([all_service]-{back})" for back in (1, 2, 3)]
    capped = "+".join(f"([all_service]>={back})*MIN(Cap_Pay_Cap,{pay})" for back, pay in enumerate(last_years, 1))
    sheet.line("capped_pay", "The same, with each year's pay capped", f"=({capped})/MIN(3,[all_service])")
    titles = {"no_limit": "No limit", "pay_capped": "Pay capped", "canadian": "Canadian"}
    sheet.section("The yearly pension", titles)
    yearly = ["=Cap_Rate*[final_pay]", "=Cap_Rate*[capped_pay]", "=MIN(Cap_Rate*[final_pay],Cap_Year_Cap)"]
    sheet.line("yearly", "For each year of service", yearly, MONEY_CENTS)
    sheet.total("pension", "For all service", "=[yearly]*[all_service]", "[>=100000]#,##0_);#,##0.00_)")
    topic.plan(_CAPS)
    paths = [AttributionPath(key, title, f"[yearly.{key}]*[service]") for key, title in titles.items()]
    career.value([service_since("Cap_Entry_Age")], paths)
    topic.finish()


def add_negotiated_rises(book: Template) -> None:
    subtitle = "FASB counts every agreed rise at once. Canada allowed each to be counted as it starts."
    sheet = topic_sheet(book, "Negotiated rises", "Negotiated rises in a flat pension", subtitle, _SOURCE)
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
    career = CareerSchedule(topic, age, retires, {"service": f"={service}+[years]", "pay": f"={pay}"})

    def rate(at: str) -> str:
        return f"12*(Deal_Monthly+Deal_Rise*MIN({rises},{at}-{age}))"

    at_retirement(topic)
    sheet.line("final_rate", "Yearly pension for a year of service", f"={rate(retires)}", MONEY_CENTS)
    topic.plan(_RISES)
    sheet.note(
        "A rise that is counted as it starts is an amendment: it adds to the liability, outside the normal cost."
    )
    steps = [service_since(f"{age}+{service}"), Step("rate", "Rate in force", rate("[age]"))]
    paths = [
        AttributionPath("at_once", "At once", "[final_rate]*[service]"),
        AttributionPath("as_they_start", "As they start", "[rate]*[service]", "[rate]"),
    ]
    career.value(steps, paths, ages=(45, 70))
    topic.finish()
