"""Benefits with no natural service to date: career average (Chart 7), disability (Chart 8) and shutdown."""

from xlpension.templates.kit import DECIMAL, MONEY, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import (
    AttributionPath,
    CareerSchedule,
    Step,
    at_retirement,
    average_pay_at_mid_year,
    from_entry,
    new_member,
    pay_from_entry,
    service_since,
)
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
    subtitle = "By its formula the method is plain unit credit, so most actuaries prorate."
    sheet = topic_sheet(book, "Career average", "Career average, and an update", subtitle, "Atteridg's Chart 7")
    topic = Topic(sheet, "Average", {})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("rate", "Accrual, on each year's pay", 0.02)
    topic.assume("update_rate", "The update: of pay then, for each past year", 0.015)
    when = topic.given("update_age", "Age at the update", 45, WHOLE)
    topic.require(
        "the update is at a whole age in the career",
        f"AND({when}>=Average_Entry_Age,{when}<=Average_Retirement_Age,MOD({when},1)=0)",
    )
    accrued = CareerSchedule.running("=0", "=[benefit@prev]+Average_Rate*[pay@prev]*([years]-[years@prev])")
    career = from_entry(topic, member | {"benefit": accrued})
    at_retirement(topic)
    sheet.line("projected", "Yearly pension", "=FV(Average_Pay_Growth,[all_service],-Average_Rate*Average_Pay)")

    def then(column: str) -> str:
        return career.at(column, when, "pensions")

    sheet.section("Where the value of the update goes", {"update": "By formula", "update_spread": "Prorated"})
    rise = f"=MAX(0,Average_Update_Rate*{then('pay')}*{then('service')}-{then('by_formula')})"
    sheet.line("rise", "Rise in the yearly pension", rise)
    sheet.line("whole", "Its value", f"=[rise]*{career.at('factor', when)}")
    sheet.line("ratio", "Share that is for past service", [1, f"=({when}-Average_Entry_Age)/[all_service]"], PERCENT)
    sheet.total("past", "Into the liability, at once", "=[whole]*[ratio]")
    sheet.line("later", "Into later normal costs", "=[whole]-[past]")
    for key in ("update", "update_spread"):
        by_function = f"INDEX([{topic.valued('liability', key)}@body],{when}-Average_Entry_Age+1)"
        topic.compare(f"The row {key}", f"[past.{key}]", by_function)
    topic.plan(_CAREER_AVERAGE)
    sheet.note("The chart and the schedules are for the plan with no update.")
    paths = [
        AttributionPath("by_formula", "By formula", "Average_Rate*(SUM([pay@so_far])-[pay])"),
        AttributionPath("prorated", "Prorated", "[projected]*[service]/[all_service]"),
    ]
    career.value([service_since("Average_Entry_Age"), pay_from_entry("Average")], paths)
    topic.finish()


def add_disability(book: Template) -> None:
    subtitle = "The pension counts service to retirement, on pay at disablement."
    sheet = topic_sheet(book, "Disability", "Disability with continued accrual", subtitle, "Atteridg's Chart 8")
    basis = UNDISCOUNTED | {"disability": "IF(age >= disabled_at, 1, 0)", "exit_timing": "start"}
    topic = Topic(sheet, "Disabled", basis)
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    pay = topic.given("pay", "Pay at disablement", 30_000)
    onset = topic.given("onset", "Age at disablement, for the schedule", 40, WHOLE)
    retires = topic.assume("retirement_age", "Age at retirement", 65, WHOLE)
    topic.assume("rate", "Accrual", 0.02)
    topic.require("each age is within the career", f"AND(MAX({age},{onset})<{retires},{onset}>={age}-{service})")
    sheet.line("entry", "Age at entry", f"={age}-{service}", WHOLE)
    sheet.line("accrual", "Pension, as a share of pay", f"=Disabled_Rate*({retires}-[entry])", PERCENT)
    sheet.line("pension", "Yearly pension", f"=[accrual]*{pay}")

    def share(years: str, until: str) -> str:
        return f"IF({years}>={until}-[entry],1,{years}/({until}-[entry]))"

    sheet.section("Attributed to past service today, as a share of pay")
    columns = [
        Column("age", "If disabled at", f"=MIN({age}+[#]-1,{retires}-1)", WHOLE, span=2),
        Column("prorated", "Prorated to disablement", f"=[accrual]*{share(service, '[age]')}", PERCENT, span=2),
        Column("continued", "Accruals continue", f"=[accrual]*{share(service, retires)}", PERCENT, span=2),
    ]
    sheet.schedule("onsets", columns, rows=_DISABLING_AGES)
    topic.plan(_DISABILITY)
    sheet.note("There is no interest or mortality here, so each value is the benefit itself.")

    member = {"service": "=[years]", "pay": f"={pay}", "disabled_at": f"={onset}"}
    career = CareerSchedule(
        topic, f"{age}-{service}", retires, member | {"status": f'=IF([age]>{onset},"disabled","active")'}
    )
    paths = [
        AttributionPath("prorated", "Prorated", f"[pension]*{share('[service]', onset)}"),
        AttributionPath("continued", "Accruing", f"[pension]*{share('[service]', retires)}"),
    ]
    career.chart("Pension attributed to each year of age", {path.title: f"{path.key}_cost" for path in paths})
    career.attribute("The yearly pension attributed, at the start of each year", [service_since("[entry]")], paths)
    career.compare({path.key: path.title for path in paths})
    topic.finish()


def add_shutdown(book: Template) -> None:
    subtitle = "The supplement is earned evenly up to the exit. The unreduced early pension follows the formula."
    sheet = topic_sheet(book, "Shutdown", "Shutdown benefits", subtitle, "Daskais, after Table 6")
    topic = Topic(sheet, "Shutdown", {"frequency": 12})
    member = new_member(topic)
    topic.assume_pensions()
    topic.assume("retirement", "Yearly chance of a shutdown", 0.01)
    topic.assume("rate", "Accrual", 0.015)
    topic.assume("least_age", "Least age for shutdown benefits", 50, WHOLE)
    topic.assume("least_service", "Least service for them", 20, WHOLE)
    topic.assume("bridge", "Yearly supplement, or bridge", 6000, MONEY)
    topic.assume("until", "Age at which it stops", 62, WHOLE)
    topic.plan(_SHUTDOWN)
    sheet.note("A shutdown is the only early exit here, and falls at mid-year. Pensions are paid monthly.")
    career = from_entry(topic, member)
    titles = {"enhanced": "Early pension", "supplement": "Supplement"}
    career.chart("Normal cost by age", {title: f"{key}_cost" for key, title in titles.items()})
    career.schedule("For each year of service, the value of a shutdown's benefits", _shutdown_steps(), "awards")
    chance = "Shutdown_Retirement/SQRT(1+Shutdown_Interest)"
    steps = []
    for key, title in titles.items():
        # One who leaves at mid-year has served only half of the year.
        cost = f"[awards.{key}@row]-{chance}*[awards.{key}_award@row]/2"
        steps.append(Step(key, f"{title}: liability", f"[awards.service@row]*[awards.{key}@row]"))
        steps.append(Step(f"{key}_cost", f"{title}: normal cost", cost, last="0"))
    career.schedule("The liability and the normal cost that follow", steps)
    career.compare(titles)
    topic.finish()


def _shutdown_steps() -> list[Step]:
    """For a year of service: the award A[x] on a shutdown at age x + 1/2, and the value of those from age x on.

    V[x] = q v^(1/2) A[x] + (1 - q) v V[x + 1], where q is the yearly chance of a shutdown.
    """

    def annuity(until: str) -> str:
        call = f'PEN_ANNUITY(Shutdown_Mortality,[exit],Shutdown_Interest,"term",{until}-[exit],"frequency",12)'
        qualifies = f"[exit]<{until},[exit]>=Shutdown_Least_Age,[exit]-Shutdown_Entry_Age>=Shutdown_Least_Service"
        return f"IF(AND({qualifies}),{call},0)"

    def from_now(key: str, title: str) -> Step:
        later = f"(1-Shutdown_Retirement)*[{key}@next]/(1+Shutdown_Interest)"
        figure = f"Shutdown_Retirement*[{key}_award]/SQRT(1+Shutdown_Interest)+{later}"
        return Step(key, f"{title}: from now on", figure, last=f"[{key}_award]")

    average = average_pay_at_mid_year("[pay]", "Shutdown_Pay_Growth", "[service]")
    enhanced = f"Shutdown_Rate*[average]*{annuity('Shutdown_Retirement_Age')}"
    supplement = f"Shutdown_Bridge*{annuity('Shutdown_Until')}/([exit]-Shutdown_Entry_Age)"
    return [
        service_since("Shutdown_Entry_Age"),
        pay_from_entry("Shutdown"),
        Step("exit", "Age at the exit", "[age]+0.5", DECIMAL, last="[age]"),
        Step("average", "Average pay then", average, last="0"),
        Step("enhanced_award", "Pension: award", enhanced),
        Step("supplement_award", "Bridge: award", supplement),
        from_now("enhanced", "Pension"),
        from_now("supplement", "Bridge"),
    ]
