"""One member followed from age to age, with everything going as assumed."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from xlpension.templates.kit import WHOLE, Column, Sheet
from xlpension.templates.papers.puc.topic import BLANK, WIDTH, Topic

_MOST_YEARS = 45


class AttributionPath(NamedTuple):
    """One way of attributing a benefit. Its figures are formula text for a row of the schedule."""

    key: str
    title: str
    liability: str
    cost: str


class CareerSchedule:
    """The census has the member at each age. Rows beyond the last age repeat it, and are not shown."""

    def __init__(self, topic: Topic, first_age: str, last_age: str, columns: Mapping[str, str | Sequence[str]]) -> None:
        """In a column's formula, [years] is the time since the first age."""
        self.topic, self.sheet, self.years = topic, topic.sheet, f"({last_age}-({first_age}))"
        self._first_age, self.rows = first_age, _MOST_YEARS + 1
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

    def course(self, benefit: str, title: str, method: str = "PUC") -> AttributionPath:
        figures = (self.topic.figure(item, benefit, method) for item in ("liability", "normal_cost"))
        return AttributionPath(benefit, title, *figures)

    def at(self, column: str, age: str) -> str:
        """Formula text for the schedule's figure at one age."""
        return f"INDEX([{self.sheet.name}!career.{column}],{age}-({self._first_age})+1)"

    def chart(
        self,
        title: str,
        series: Mapping[str, str],
        ages: tuple[int, int],
        on: Sheet | None = None,
        side: Literal["full", "left", "right"] = "full",
    ) -> None:
        """Of the schedule's columns, as {legend: key}, for each year worked. It may go `on` another sheet."""
        points, row = f"{self.topic.prefix.lower()}_points", f"MAX(1,MIN([#],{self.years}))"
        columns = [
            Column(key, legend, f"=INDEX([{self.sheet.name}!career.{key}],{row})")
            for legend, key in {"Age": "age", **series}.items()
        ]
        self.topic.workings.gap()
        self.topic.workings.schedule(points, columns, rows=_MOST_YEARS)
        lines = {legend: f"{points}.{key}" for legend, key in series.items()}
        (on or self.sheet).chart("curve", title, f"{points}.age", lines, x_format="0", x_range=ages, side=side)

    def schedule(self, columns: Sequence[tuple[str, str, str]], *, last_age: bool = True) -> None:
        """Each column is a key, a heading and formula text."""
        age = f"=IF([#]<={self.years}+{int(last_age)},[{self.topic.members}.age@row],{BLANK})"
        span = (WIDTH - 1) // len(columns)
        shown = [Column(key, title, f"=IF(ISNUMBER([age]),{text},{BLANK})", span=span) for key, title, text in columns]
        self.sheet.schedule("career", [Column("age", "Age", age, WHOLE), *shown], rows=self.rows - (not last_age))

    def show(
        self,
        courses: Sequence[AttributionPath],
        words: tuple[str, str] = ("liability", "normal cost"),
        ages: tuple[int, int] = (20, 70),
    ) -> None:
        """The chart of cost by age, and the schedule behind it."""
        self.chart(f"{words[1].capitalize()} by age", {each.title: f"{each.key}_cost" for each in courses}, ages)
        self.sheet.section("At the start of each year")
        columns = []
        for key, title, liability, cost in courses:
            columns += [(key, f"{title}: {words[0]}", liability), (f"{key}_cost", f"{title}: {words[1]}", cost)]
        self.schedule(columns)

    def check_costs_build_up(
        self, courses: Sequence[AttributionPath], interest: str, when: str | None = None, why_not: str = ""
    ) -> None:
        """For a member who cannot leave early, so that nothing is paid or released on the way."""
        for key, title, *_ in courses:
            self.sheet.check_equal(
                f"{self.sheet.name}. {title}: the costs with interest build up to the last liability",
                f"=([career.{key}@first]+NPV({interest},[career.{key}_cost])*(1+{interest}))*(1+{interest})^{self.years}",
                f"=INDEX([career.{key}],{self.years}+1)",
                when=when,
                why_not=why_not,
            )


def new_member(topic: Topic, entry_age: int = 25, pay: float = 30_000, retiring: int = 65) -> dict[str, str]:
    """The inputs for someone followed from entry, and their census columns."""
    topic.sheet.section("The member and the assumptions")
    topic.given("entry_age", "Age at entry", entry_age, WHOLE)
    topic.assume("retirement_age", "Age at retirement", retiring, WHOLE)
    first_pay, growth = topic.given("pay", "Pay at entry", pay), topic.assume("pay_growth", "Pay increases", 0.05)
    return {"service": "=[years]", "pay": f"={first_pay}*(1+{growth})^[years]"}


def from_entry(topic: Topic, columns: Mapping[str, str | Sequence[str]]) -> CareerSchedule:
    return CareerSchedule(topic, f"{topic.prefix}_Entry_Age", f"{topic.prefix}_Retirement_Age", columns)
