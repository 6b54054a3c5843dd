"""Attribution by the formula and by service: Atteridg's Charts 1 to 5, and Daskais's Table 2."""

from xlpension.templates.kit import MONEY_CENTS, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.puc.careers import AttributionPath, CareerSchedule, Step
from xlpension.templates.papers.puc.topic import BLANK, UNDISCOUNTED, PlanRows, Topic, topic_sheet

_STEPPED = "first_rate * MIN(credited, step) + later_rate * MAX(0, credited - step)"
_PLAN: PlanRows = [
    {"name": "accrued", "amount": f"pay * ({_STEPPED})"},
    {"name": "by_formula", "on": "retirement", "amount": "accrued", "form": "lump sum", "attribution": "formula"},
    {"name": "prorated", "on": "retirement", "amount": "accrued", "form": "lump sum", "attribution": "prorate"},
]
# The cap applies to the formula, and to the ratio of service too.
_CAPPED_PLAN: PlanRows = [
    {"name": "counted", "amount": "MIN(credited, cap)"},
    {"name": "accrued", "amount": "pay * (first_rate * MIN(counted, step) + later_rate * MAX(0, counted - step))"},
    _PLAN[1],
    {**_PLAN[2], "attribution": "prorate(0, cap)"},
]
_AS_BENEFITS = "There is no interest or mortality here, so each figure is the benefit itself."
_ENTRY_AGES = {"a": 25, "b": 35, "c": 45}
_PAY = 100_000
_SERVICES = range(5, 50, 5)
_STANDARDS = {"GASB": "prorated", "FASB": "by_formula"}


def _assume_rates(topic: Topic, first: float, step: int, later: float) -> None:
    topic.assume("first_rate", "Accrual in the first years", first)
    topic.assume("step", "Years at that rate", step, WHOLE)
    topic.assume("later_rate", "Accrual after them", later)


def _accrual(prefix: str, service: str) -> str:
    """The share of pay that the formula gives for some service."""
    first = f"{prefix}_First_Rate*MIN({service},{prefix}_Step)"
    return f"{first}+{prefix}_Later_Rate*MAX(0,{service}-{prefix}_Step)"


def add_formula_or_service(book: Template) -> None:
    subtitle = "Service to date on pay at the exit, or the projected benefit times a ratio of service."
    sheet = topic_sheet(book, "Attribution", "By the formula, or by service", subtitle, "Atteridg's Charts 1 to 5")
    topic = Topic(sheet, "Step", UNDISCOUNTED | {"pay_increases": "continuous"})
    sheet.section("The member and the assumptions")
    age, service = topic.given("age", "Age today", 35, WHOLE), topic.given("service", "Service today", 10, WHOLE)
    pay, growth = topic.given("pay", "Pay today", 30_000), topic.assume("pay_growth", "Pay increases", 0.06)
    leaves = topic.assume("retirement_age", "Age at the exit", 50, WHOLE)
    _assume_rates(topic, 0.015, 10, 0.02)
    cap = topic.assume("cap", "Most years that count (Chart 3)", 45, WHOLE)
    columns = {"service": "=[years]", "pay": f"={pay}*(1+{growth})^([age]-{age})"}
    topic.require("today is a whole age, not after the exit", f"AND({age}<={leaves},MOD({age},1)=0)")
    topic.require("at least a year counts", f"{cap}>=1")
    career = CareerSchedule(topic, f"{age}-{service}", leaves, columns)

    sheet.section("At the exit")
    sheet.line("final_pay", "Pay", f"={pay}*(1+{growth})^({leaves}-{age})", MONEY_CENTS)
    sheet.line("all_service", "Service that counts", f"=MIN({cap},{service}+{leaves}-{age})", WHOLE)
    sheet.line("accrual", "Pension, as a share of that pay", f"={_accrual('Step', '[all_service]')}", PERCENT)
    sheet.line("projected", "Yearly pension", "=[accrual]*[final_pay]", MONEY_CENTS)
    sheet.section("As attributed today", {"by_formula": "By formula", "prorated": "Prorated"})
    sheet.line("counted", "Service that counts", f"=MIN({cap},{service})", WHOLE)
    sheet.line("earned", "Accrual for it", {"by_formula": f"={_accrual('Step', '[counted]')}"}, PERCENT)
    sheet.line("ratio", "Its ratio to service at the exit", {"prorated": "=[counted]/[all_service]"}, PERCENT)
    past = ["=[earned]*[final_pay]", "=[ratio]*[projected]"]
    sheet.total("past", "Pension for past service", past, MONEY_CENTS)
    sheet.line("share", "As a share of the whole pension", "=IF([projected]=0,0,[past]/[projected])", PERCENT)
    sheet.line("next", "Pension for the coming year", lambda key: f"={career.at(f'{key}_cost', age)}", MONEY_CENTS)
    sheet.note("The two agree when the rate is flat, with a cap on service or without.")
    topic.plan(_CAPPED_PLAN)
    sheet.note(_AS_BENEFITS)

    paths = [
        AttributionPath("by_formula", "By formula", "[accrued]*[final_pay]"),
        AttributionPath("prorated", "Prorated", "[projected]*[service]/[all_service]"),
    ]
    steps = [
        Step("service", "Service that counts", f"MIN({cap},[age]-[age@first])", WHOLE),
        Step("accrued", "Accrual to date", _accrual("Step", "[service]"), PERCENT),
    ]
    career.chart("Pension attributed to each year of age", {path.title: f"{path.key}_cost" for path in paths}, rows=26)
    career.attribute("The yearly pension attributed, at the start of each year", steps, paths)
    career.compare({path.key: path.title for path in paths})
    topic.finish()


def add_table_2(book: Template) -> None:
    subtitle = "GASB Statement 5 spreads the benefit evenly over all service. FASB Statement 87 follows the formula."
    sheet = topic_sheet(book, "Table 2", "Table 2: GASB against FASB", subtitle, "Daskais's Table 2")
    topic = Topic(sheet, "Front", UNDISCOUNTED)
    sheet.section("The members and the assumptions")
    entries = {
        key: topic.given(f"entry_{key}", f"Age at entry, member {key.upper()}", age, WHOLE)
        for key, age in _ENTRY_AGES.items()
    }
    retires = topic.assume("retirement_age", "Age at retirement", 65, WHOLE)
    _assume_rates(topic, 0.02, 20, 0.01)
    topic.require("each member enters before retiring", f"MAX({','.join(entries.values())})<{retires}")
    sheet.section("At retirement", {key: f"Member {key.upper()}" for key in entries})
    sheet.line("all_service", "Service", lambda key: f"={retires}-{entries[key]}", WHOLE)
    sheet.line("whole", "Pension, as a share of final average pay", f"={_accrual('Front', '[all_service]')}", PERCENT)

    def accruals(key: str, standard: str) -> list[str]:
        even = f"[whole.{key}]/[all_service.{key}]"
        yearly = [even, even] if standard == "GASB" else ["Front_First_Rate", "Front_Later_Rate"]
        so_far = {n: f"{n}*{even}" if standard == "GASB" else _accrual("Front", str(n)) for n in _SERVICES}
        totals = (f"IF({n}<=[all_service.{key}],{text},{BLANK})" for n, text in so_far.items())
        return [f"={text}" for text in (*yearly, *totals)]

    sheet.section("Accruals as a share of final average pay, from each age at entry")
    labels = ['="Each year to "&Front_Step', '="Each year over "&Front_Step', *(f"After {n} years" for n in _SERVICES)]
    figures = [
        Column(f"{standard}_{key}", f'="{standard} from "&{entry}', accruals(key, standard), PERCENT)
        for key, entry in entries.items()
        for standard in _STANDARDS
    ]
    sheet.page.heights[sheet.row] = 28.5  # two lines, which the kit cannot foresee of a formula
    sheet.schedule("accruals", [Column("label", "Accruals", labels, text=True, span=3), *figures])
    sheet.note("With a later rate of 0, GASB's column is the even spread past a cap that Canada allowed.")
    _chart_table_2(topic)
    topic.plan(_PLAN)

    people = [(key, n) for key in entries for n in _SERVICES]
    columns = {
        "service": [f"=MIN({n},[Table 2!all_service.{key}])" for key, n in people],
        "age": [f"={entries[key]}+[service]" for key, _ in people],
        "pay": [f"={_PAY}"] * len(people),
        "years": [f"={n}" for _, n in people],
    }
    topic.census(len(people), columns)
    shown = f"([{topic.members}.years]=[{topic.members}.service])"
    for standard, benefit in _STANDARDS.items():
        in_cells = "+".join(f"SUM([accruals.{standard}_{key}@3:accruals.{standard}_{key}@last])" for key in entries)
        by_function = f"SUMPRODUCT([{topic.valued('liability', benefit)}@body]*{shown})"
        topic.compare(standard, f"{_PAY}*({in_cells})", by_function)
    topic.finish("service")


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
    title = "Share of pay attributed to past service, for member A"
    topic.sheet.chart("line", title, "front_points.service", series, format="0%", x_title="Years of service", rows=26)
