"""Benefits with no natural service to date: career average (Chart 7), disability (Chart 8) and shutdown."""

from xlpension.templates.kit import MONEY, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import CareerSchedule, from_entry, new_member
from xlpension.templates.papers.puc.topic import UNDISCOUNTED, PlanRows, Topic, topic_sheet

_CAREER_AVERAGE: PlanRows = [
    {"name": "accrued", "amount": "ACCRUE(benefit, rate * pay, 0)"},
    {"name": "rise", "amount": "MAX(0, update_rate * pay_now * credited_now - benefit)"},
    {"name": "by_formula", "on": "retirement", "amount": "accrued", "attribution": "formula"},
    {"name": "prorated", "on": "retirement", "amount": "accrued", "attribution": "prorate"},
    {"name": "update", "on": "retirement", "amount": "rise", "attribution": "formula"},
    {"name": "update_spread", "on": "retirement", "amount": "rise", "attribution": "prorate"},
]
_DISABILITY: PlanRows = [
    {"name": "pension", "amount": "rate * pay * (service + MAX(0, retirement_age - age))"},
    *(
        {"name": name, "on": "disability, disabled", "amount": "pension", "form": "lump sum", "attribution": rule}
        for name, rule in (("prorated", "prorate"), ("continued", "accruing(retirement_age)"))
    ),
]
_SHUTDOWN: PlanRows = [
    {"name": "accrued", "amount": "rate * AVERAGE_PAY(5) * credited"},
    {"name": "qualifies", "amount": "AND(age >= least_age, service >= least_service)"},
    {"name": "normal", "amount": "retirement_age"},
    {"name": "pension", "on": "retirement", "amount": "accrued", "starts": "normal"},
    {"name": "enhanced", "on": "retirement", "if": "qualifies", "amount": "accrued", "ends": "normal"},
    {"name": "supplement", "on": "retirement", "if": "qualifies", "amount": "bridge", "ends": "until"}
    | {"attribution": "prorate"},
]
_DISABLING_AGES = 6


def add_career_average(book: Template) -> None:
    subtitle = "By its formula the method is plain unit credit, so most actuaries prorate. Chart 7."
    sheet = topic_sheet(book, "Career average", "Career average, and an update", subtitle)
    topic = Topic(sheet, "Average", {})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("rate", "Accrual, on each year's pay", 0.02)
    topic.assume("update_rate", "The update: for each past year, this share of pay then", 0.015)
    when = topic.given("update_age", "Age at the update", 45, WHOLE)
    topic.require(
        "the update is at a whole age in the career",
        f"AND({when}>=Average_Entry_Age,{when}<=Average_Retirement_Age,MOD({when},1)=0)",
    )
    topic.plan(_CAREER_AVERAGE)
    accrued = CareerSchedule.running("=0", "=[benefit@prev]+Average_Rate*[pay@prev]*([years]-[years@prev])")
    career = from_entry(topic, member | {"benefit": accrued})
    courses = [career.course("by_formula", "By formula"), career.course("prorated", "Prorated")]

    sheet.section("Where the value of the update goes", {"update": "By formula", "update_spread": "Prorated"})
    row = f"{when}-Average_Entry_Age+1"
    sheet.line("past", "Into the liability, at once", lambda key: f"={topic.figure('liability', key, row=row)}")
    sheet.line("later", "Into later normal costs", "=[whole]-[past]")
    sheet.total("whole", "Value of the update", lambda key: f"={topic.figure('pvfb', key, row=row)}")
    sheet.check_equal(
        "Career average: prorating puts past service over all service of an update into the liability",
        "=[past.update_spread]",
        f"=[whole.update]*({when}-Average_Entry_Age)/{career.years}",
    )
    sheet.note("The chart and the schedule are for the plan with no update.")
    career.show(courses)
    career.check_costs_build_up(courses, "Average_Interest")
    topic.finish()


def add_disability(book: Template) -> None:
    subtitle = "The pension counts service to retirement, on pay at disablement. Chart 8."
    sheet = topic_sheet(book, "Disability", "Disability with continued accrual", subtitle)
    basis = UNDISCOUNTED | {"disability": "IF(age >= disabled_at, 1, 0)", "exit_timing": "start"}
    topic = Topic(sheet, "Disabled", basis)
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    pay = topic.given("pay", "Pay at disablement", 30_000)
    onset = topic.given("onset", "Age at disablement, for the chart and the schedule", 40, WHOLE)
    retires = topic.assume("retirement_age", "Age at retirement", 65, WHOLE)
    topic.assume("rate", "Accrual", 0.02)
    topic.require("each age is within the career", f"AND(MAX({age},{onset})<{retires},{onset}>={age}-{service})")
    topic.plan(_DISABILITY)
    sheet.note("There is no interest or mortality here, so each value is the benefit itself.")
    titles = {"prorated": "Prorated", "continued": "Accruals continue"}

    sheet.section("Attributed to past service today, as a share of pay")
    today = Topic(sheet, "Onset", topic.basis, topic.plan_name)
    onsets = f"=MIN([age]+[#]-1,{retires}-1)"
    today.census(_DISABLING_AGES, {"age": f"={age}", "service": f"={service}", "pay": f"={pay}", "disabled_at": onsets})
    shares = [Column(key, title, f"={today.figure('liability', key)}/{pay}", PERCENT) for key, title in titles.items()]
    first = Column("age", "If disabled at", f"=[{today.members}.disabled_at@row]", WHOLE)
    sheet.schedule("onsets", [first, *shares], rows=_DISABLING_AGES)

    columns = {"service": "=[years]", "pay": f"={pay}", "disabled_at": f"={onset}"}
    career = CareerSchedule(
        topic, f"{age}-{service}", retires, columns | {"status": f'=IF([age]>{onset},"disabled","active")'}
    )
    courses = [career.course(key, title) for key, title in titles.items()]
    career.show(courses, ("pension to date", "pension for the year"))
    career.check_costs_build_up(courses, "0")
    topic.finish()


def add_shutdown(book: Template) -> None:
    subtitle = "The supplement is earned evenly up to the exit. The unreduced early pension follows the formula."
    sheet = topic_sheet(book, "Shutdown", "Shutdown benefits", subtitle)
    topic = Topic(sheet, "Shutdown", {"frequency": 12})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("retirement", "Yearly chance of a shutdown", 0.01)
    topic.assume("rate", "Accrual", 0.015)
    topic.assume("least_age", "Least age for the shutdown benefits", 50, WHOLE)
    topic.assume("least_service", "Least service for them", 20, WHOLE)
    topic.assume("bridge", "Yearly supplement", 6000, MONEY)
    topic.assume("until", "Age at which it stops", 62, WHOLE)
    topic.plan(_SHUTDOWN)
    sheet.note("A shutdown is the only early exit here, and falls at mid-year. Pensions are paid monthly.")
    career = from_entry(topic, member)
    career.show([career.course("enhanced", "Unreduced pension"), career.course("supplement", "Supplement")])
    topic.finish()
