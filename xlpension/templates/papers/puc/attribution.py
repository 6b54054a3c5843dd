"""Attribution by the formula and by service: Atteridg's Charts 1 to 5, and Daskais's Table 2."""

from xlpension.templates.kit import MONEY_CENTS, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import CareerSchedule
from xlpension.templates.papers.puc.topic import BLANK, UNDISCOUNTED, PlanRows, Topic, topic_sheet

_STEPPED = "first_rate * MIN(credited, step) + later_rate * MAX(0, credited - step)"
_PLAN: PlanRows = [
    {"name": "accrued", "amount": f"pay * ({_STEPPED})"},
    {"name": "by_formula", "on": "retirement", "amount": "accrued", "form": "lump sum", "attribution": "formula"},
    {"name": "prorated", "on": "retirement", "amount": "accrued", "form": "lump sum", "attribution": "prorate"},
]
_AS_BENEFITS = (
    "There is no interest or mortality here, and the form is a lump sum, so each value is the benefit itself."
)
_ENTRY_AGES = {"a": 25, "b": 35, "c": 45}
_SERVICES = range(5, 50, 5)
_STANDARDS = {"GASB": "prorated", "FASB": "by_formula"}


def _assume_rates(topic: Topic, first: float, step: int, later: float) -> None:
    topic.assume("first_rate", "Accrual in the first years", first)
    topic.assume("step", "Years at that rate", step, WHOLE)
    topic.assume("later_rate", "Accrual after them", later)


def add_formula_or_service(book: Template) -> None:
    subtitle = "Service to date on pay at the exit, or the projected benefit times a ratio of service. Charts 1 to 5."
    sheet = topic_sheet(book, "Attribution", "By the formula, or by service", subtitle)
    topic = Topic(sheet, "Step", UNDISCOUNTED | {"pay_increases": "continuous"})
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    pay, growth = topic.given("pay", "Pay today", 30_000), topic.assume("pay_growth", "Pay increases", 0.06)
    leaves = topic.assume("retirement_age", "Age at the exit", 50, WHOLE)
    _assume_rates(topic, 0.015, 10, 0.02)
    topic.plan(_PLAN)
    sheet.note(_AS_BENEFITS)
    columns = {"service": "=[years]", "pay": f"={pay}*(1+{growth})^([age]-{age})"}
    topic.require("today is a whole age, not after the exit", f"AND({age}<={leaves},MOD({age},1)=0)")
    career = CareerSchedule(topic, f"{age}-{service}", leaves, columns)
    courses = [career.course("by_formula", "By formula"), career.course("prorated", "Prorated")]

    sheet.section("The yearly pension, as attributed today", {key: title for key, title, *_ in courses})
    sheet.line("projected", "Projected to the exit", lambda key: f"={career.at(key, leaves)}", MONEY_CENTS)
    sheet.line("accrual", "As a share of pay then", f"=[projected]/({pay}*(1+{growth})^({leaves}-{age}))", PERCENT)
    sheet.line("past", "Attributed to past service", lambda key: f"={career.at(key, age)}", MONEY_CENTS)
    sheet.line("share", "As a share of the projected pension", "=IF([projected]=0,0,[past]/[projected])", PERCENT)
    sheet.line("next", "Attributed to the coming year", lambda key: f"={career.at(f'{key}_cost', age)}", MONEY_CENTS)
    sheet.note("The two agree when the rate is flat. For a cap on service, write prorate(0, 30) to cap the ratio too.")
    career.show(courses, ("pension to date", "pension for the year"))
    career.check_costs_build_up(courses, "0")
    topic.finish()


def add_table_2(book: Template) -> None:
    subtitle = "GASB Statement 5 spreads the benefit evenly over all service. FASB Statement 87 follows the formula."
    sheet = topic_sheet(book, "Table 2", "Table 2: GASB against FASB", subtitle)
    topic = Topic(sheet, "Front", UNDISCOUNTED | {"retirement_age": "retires"})
    sheet.section("The members and the assumptions")
    entries = [
        topic.given(f"entry_{key}", f"Age at entry, member {key.upper()}", age, WHOLE)
        for key, age in _ENTRY_AGES.items()
    ]
    retires = topic.given("retirement_age", "Age at retirement", 65, WHOLE)
    _assume_rates(topic, 0.02, 20, 0.01)
    topic.plan(_PLAN)
    sheet.note(
        f"{_AS_BENEFITS} With a later rate of 0, GASB's column is the even spread past a cap that Canada allowed."
    )
    topic.require("each member enters before retiring", f"MAX({','.join(entries)})<{retires}")

    # For each entry age: a new member, one at the step, and one at each length of service shown.
    services = ["0", "Front_Step", *map(str, _SERVICES)]
    people = [(entry, service) for entry in entries for service in services]
    columns = {
        "service": [
            f"=MIN({service},{100 if service == 'Front_Step' else retires}-{entry})" for entry, service in people
        ],
        "age": [f"={entry}+[service]" for entry, _ in people],
        "retires": [f"=MAX({retires},[age]+{int(service == 'Front_Step')})" for _, service in people],
        "pay": ["=100000"] * len(people),
    }
    topic.census(len(people), columns)

    def accruals(place: int, standard: str) -> list[str]:
        def share(item: str, row: int) -> str:
            member = str(place * len(services) + row)
            return f"{topic.figure(item, _STANDARDS[standard], row=member)}/[{topic.members}.pay@{member}]"

        years, first, later = f"{retires}-{entries[place]}", share("normal_cost", 1), share("normal_cost", 2)
        if standard == "GASB":  # a career that ends before the step has one even rate
            later = f"IF({years}>Front_Step,{later},{first})"
        totals = (f"IF({each}<={years},{share('liability', row)},{BLANK})" for row, each in enumerate(_SERVICES, 3))
        return [f"={text}" for text in (first, later, *totals)]

    sheet.section("Accruals as a share of final average pay, from each age at entry")
    labels = ['="Each year to "&Front_Step', '="Each year over "&Front_Step', *(f"After {n} years" for n in _SERVICES)]
    figures = [
        Column(f"{standard}_{key}", f'="{standard} from "&{entries[place]}', accruals(place, standard), PERCENT)
        for place, key in enumerate(_ENTRY_AGES)
        for standard in _STANDARDS
    ]
    sheet.schedule("accruals", [Column("label", "Accruals", labels, text=True, span=3), *figures])
    _chart_table_2(topic)
    topic.finish()


def _chart_table_2(topic: Topic) -> None:
    rows = range(3, 3 + len(_SERVICES))
    columns = [
        Column(
            standard, standard, [f"=MAX([accruals.{standard}_a@3:accruals.{standard}_a@{n}])" for n in rows], PERCENT
        )
        for standard in _STANDARDS
    ]
    topic.workings.gap()
    topic.workings.schedule("front_points", [Column("service", "Service", _SERVICES, WHOLE), *columns])
    series = {standard: f"front_points.{standard}" for standard in _STANDARDS}
    title = "Attributed to past service, for the first entry age"
    topic.sheet.chart("line", title, "front_points.service", series, format="0%", x_title="Years of service", rows=14)
    topic.sheet.check_equal(
        "Table 2: both standards attribute the same whole benefit",
        f"=[accruals.GASB_a@1]*(Front_Retirement_Age-Front_Entry_A)*[{topic.members}.pay@1]",
        f"={topic.figure('pvfb', 'by_formula', row='1')}",
    )
