"""One member followed from age to age, with everything going as assumed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlpension.templates.kit import DECIMAL, FACTOR, MONEY, WHOLE, Column
from xlpension.templates.papers.puc.topic import BLANK, WIDTH, Topic

_MOST_YEARS = 45


class Step(NamedTuple):
    """A column of a schedule by age. Its figure is formula text, and so are those of its first and last ages."""

    key: str
    heading: str
    figure: str
    format: str = MONEY
    first: str = ""
    last: str = ""


class AttributionPath(NamedTuple):
    """One way of attributing a yearly pension, under the name of its row of the plan."""

    key: str
    title: str
    to_date: str
    for_the_year: str = ""  # by default, next year's `to_date` less this year's


class CareerSchedule:
    """The census has the member at each age. Rows beyond the last age repeat it, and are not shown."""

    def __init__(self, topic: Topic, first_age: str, last_age: str, columns: Mapping[str, str | Sequence[str]]) -> None:
        """In a column's formula, [years] is the time since the first age."""
        self.topic, self.sheet, self.years = topic, topic.sheet, f"({last_age}-({first_age}))"
        self._first_age, self._last_age, self.rows = first_age, last_age, _MOST_YEARS + 1
        topic.require(
            f"the career is 1 to {_MOST_YEARS} years between whole ages",
            f"AND({self.years}>=1,{self.years}<={_MOST_YEARS},MOD({first_age},1)=0,MOD({last_age},1)=0)",
        )
        time = {"years": f"=MAX(0,MIN([#]-1,{self.years}))", "age": f"={first_age}+[years]"}
        topic.census(self.rows, time | dict(columns))

    @staticmethod
    def running(opening: str, following: str) -> list[str]:
        """A census column that starts at `opening`, and then follows from the row above."""
        return [opening, *[following] * _MOST_YEARS]

    def at(self, column: str, age: str, schedule: str = "career") -> str:
        """Formula text for a schedule's figure at one age."""
        return f"INDEX([{self.sheet.name}!{schedule}.{column}],{age}-({self._first_age})+1)"

    def chart(self, title: str, series: Mapping[str, str], ages: tuple[int, int] = (20, 70), rows: int = 13) -> None:
        """Of the schedule's columns, as {legend: key}, for each year worked."""
        points, row = f"{self.topic.prefix.lower()}_points", f"MAX(1,MIN([#],{self.years}))"
        columns = [
            Column(key, legend, f"=INDEX([{self.sheet.name}!career.{key}],{row})")
            for legend, key in {"Age": "age", **series}.items()
        ]
        self.topic.workings.gap()
        self.topic.workings.schedule(points, columns, rows=_MOST_YEARS)
        lines = {legend: f"{points}.{key}" for legend, key in series.items()}
        self.sheet.chart("curve", title, f"{points}.age", lines, x_format="0", x_range=ages, rows=rows)

    def schedule(self, title: str, steps: Sequence[Step], key: str = "career", *, last_age: bool = True) -> None:
        """A row for each age. At the last age a step's `last` stands in, so its figure may read the next row."""
        rows, end = self.rows - (not last_age), self._last_age + "-1" * (not last_age)
        older = f"=IF(AND(ISNUMBER([age@prev]),N([age@prev])<{end}),[age@prev]+1,{BLANK})"
        columns = [Column("age", "Age", older, WHOLE, first=f"={self._first_age}")]
        for step in steps:
            figure = f"IF([age]={end},{step.last},{step.figure})" if step.last else step.figure
            formula, last = (f"=IF([age]={BLANK},{BLANK},{text})" for text in (figure, step.last))
            columns.append(
                Column(
                    step.key,
                    step.heading,
                    formula,
                    step.format,
                    first=f"={step.first}" if step.first else None,
                    last=last if step.last else None,
                    span=(WIDTH - 1) // len(steps),
                )
            )
        self.sheet.section(title)
        self.sheet.schedule(key, columns, rows=rows)

    def attribute(
        self, title: str, steps: Sequence[Step], paths: Sequence[AttributionPath], key: str = "career"
    ) -> None:
        """After some first steps, the pension that each path gives to past service and to the coming year."""
        steps = list(steps)
        for path in paths:
            year = path.for_the_year or f"[{path.key}@next]-[{path.key}]"
            steps.append(Step(path.key, f"{path.title}:\nto date", path.to_date))
            steps.append(Step(f"{path.key}_cost", f"{path.title}:\nthis year", year, last="0"))
        self.schedule(title, steps, key)

    def value(self, steps: Sequence[Step], paths: Sequence[AttributionPath], ages: tuple[int, int] = (20, 70)) -> None:
        """For a member who cannot leave early: the attributed pensions, each times the value of 1 from retirement."""
        prefix = self.topic.prefix
        self.chart("Normal cost by age", {path.title: f"{path.key}_cost" for path in paths}, ages)
        self.attribute("The yearly pension attributed, at the start of each year", steps, paths, "pensions")
        values = [
            Step("factor", "Value of 1 a year", f"[annuity]/(1+{prefix}_Interest)^({self._last_age}-[age])", FACTOR)
        ]
        for key, title, *_ in paths:
            values.append(Step(key, f"{title}: liability", f"[pensions.{key}@row]*[factor]"))
            values.append(Step(f"{key}_cost", f"{title}: normal cost", f"[pensions.{key}_cost@row]*[factor]"))
        self.schedule("Its value: the pension attributed, times the value of 1 a year from retirement", values)
        self.compare({path.key: path.title for path in paths})

    def compare(self, titles: Mapping[str, str]) -> None:
        """Check the liabilities and normal costs of some rows of the plan, given by name, against PEN_MEMBERS."""
        for key, title in titles.items():
            for column, item in {key: "liability", f"{key}_cost": "normal_cost"}.items():
                self.compare_column(f"{title}, {item.replace('_', ' ')}", f"SUM([career.{column}])", item, key)

    def compare_column(self, what: str, total: str, item: str, benefit: str, method: str = "PUC") -> None:
        """The two are compared by their totals over the career's ages."""
        shown = f"([{self.topic.members}.id]<={self.years}+1)"
        self.topic.compare(what, total, f"SUMPRODUCT([{self.topic.valued(item, benefit, method)}@body]*{shown})")


def new_member(topic: Topic, entry_age: int = 25, pay: float = 30_000, retiring: int = 65) -> dict[str, str]:
    """The inputs for someone followed from entry, and their census columns."""
    topic.sheet.section("The member and the assumptions")
    topic.given("entry_age", "Age at entry", entry_age, WHOLE)
    topic.assume("retirement_age", "Age at retirement", retiring, WHOLE)
    first_pay, growth = topic.given("pay", "Pay at entry", pay), topic.assume("pay_growth", "Pay increases", 0.05)
    return {"service": "=[years]", "pay": f"={first_pay}*(1+{growth})^[years]"}


def from_entry(topic: Topic, columns: Mapping[str, str | Sequence[str]]) -> CareerSchedule:
    return CareerSchedule(topic, f"{topic.prefix}_Entry_Age", f"{topic.prefix}_Retirement_Age", columns)


def service_since(entry_age: str) -> Step:
    return Step("service", "Service", f"[age]-{entry_age}", WHOLE)


def pay_from_entry(prefix: str) -> Step:
    return Step("pay", "Pay", f"[pay@prev]*(1+{prefix}_Pay_Growth)", first=f"{prefix}_Pay")


def average_pay(next_pay: str, growth: str, years: str) -> str:
    """The average of the pay in the whole years before one in which it is `next_pay`."""
    return f"{next_pay}*PV({growth},{years},-1)/{years}"


def average_pay_at_mid_year(pay: str, growth: str, service: str) -> str:
    """Over the last five years, or all service: half of this year's pay, four whole years, and half of a fifth."""
    earlier = f"PV({growth},MIN({service},4),-1)+IF({service}>4,0.5/(1+{growth})^5,0)"
    return f"{pay}*(0.5+{earlier})/MIN(5,{service}+0.5)"


def at_retirement(topic: Topic, averaged: int = 0) -> None:
    """Adds [annuity]; for a member followed from entry, [all_service]; and if pay is `averaged`, [final_pay]."""
    sheet, p = topic.sheet, topic.prefix
    sheet.section("At retirement")
    annuity = f"=PEN_ANNUITY({p}_Mortality,{p}_Retirement_Age,{p}_Interest)"
    sheet.line("annuity", "Value of 1 a year for life", annuity, FACTOR)
    if f"{p}_Entry_Age" in sheet.book.names:
        sheet.line("all_service", "Service", f"={p}_Retirement_Age-{p}_Entry_Age", DECIMAL)
    if averaged:
        next_pay = f"{p}_Pay*(1+{p}_Pay_Growth)^[all_service]"
        final = average_pay(next_pay, f"{p}_Pay_Growth", f"MIN({averaged},[all_service])")
        sheet.line("final_pay", f"Average pay of the last {averaged} years", f"={final}")
