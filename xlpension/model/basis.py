"""What is assumed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from xlpension.cells import show
from xlpension.errors import PensionError, Place
from xlpension.life.choices import read_word
from xlpension.life.interest import Interest
from xlpension.life.mortality import TABLE_OPTIONS, read_between, refuse_idle_base_year
from xlpension.life.payment_rules import PAYMENT_OPTIONS, read_payment_rule
from xlpension.life.streams import PaymentRule
from xlpension.model.census import HIRED_IN
from xlpension.model.decrements import DECREMENTS, EXITS
from xlpension.model.formula.calls import number
from xlpension.model.formula.life_tables import TableChoice, placed, with_sample_ages_interpolated
from xlpension.model.formula.names import Names
from xlpension.model.formula.nodes import Node, Source, constant, walk
from xlpension.model.settings import MORTALITY_DEFAULTS, WORDS, is_given
from xlpension.model.standard_names import plan_wide, read_calendar, table_name, word


@dataclass(frozen=True, eq=False)
class Basis:
    """The assumptions, with their formulas resolved against one census. The words are those of `settings.WORDS`."""

    names: Names
    interest: Interest
    payment_rule: PaymentRule
    year: float | None  # the valuation's calendar year
    year_gone: float  # the part of it before the valuation date
    retirement_age: Node
    exit_formulas: Mapping[str, Node]  # yearly rates, for the exits that have one
    timings: Mapping[str, str]  # of the decrements that do not take exit_timing
    pay_growth: Node
    ages: str
    exit_timing: str
    exit_rates: str
    pay_year: str
    pay_increases: str
    pay_timing: str
    entry_balance: str
    attribution: str
    level: str
    entry_age_rate: str
    initial_method: str
    contribution_rows: str

    @classmethod
    def build(cls, names: Names, settings: Mapping[str, Source]) -> "Basis":
        def formula(name: str) -> Node:
            return number(names.named(name), settings[name].place, "")

        retirement_age = formula("retirement_age")
        if not retirement_age.fixed:
            message = f"{show(retirement_age.text)} changes with time. Use age_now, service_now and entry_age."
            raise PensionError(message, settings["retirement_age"].place)
        pay_growth = formula("pay_growth") if "pay_growth" in settings else constant(0.0)
        if pay_growth.reads & {"pay", "account"}:
            raise PensionError("pay_growth cannot depend on pay, which it sets. Use pay_now.", pay_growth.place)
        payment_rule = _payment_rule(names, settings)
        if "base_year" in settings:
            with placed(settings["base_year"].place):
                refuse_idle_base_year(settings)
        exits = {name: formula(name) for name in EXITS if name in settings}
        if "death" in exits and "between" in settings:
            with placed(settings["between"].place):
                between = read_between(plan_wide(names, names.named("between"), "between"))
            exits["death"] = with_sample_ages_interpolated(exits["death"], between) if between else exits["death"]
        year, year_gone = read_calendar(names, settings)
        return cls(
            names,
            _interest(names),
            payment_rule,
            year,
            year_gone,
            retirement_age,
            exits,
            {each.name: _timing(settings, each.timing) for each in DECREMENTS if is_given(each.timing, settings)},
            pay_growth,
            **{name: word(settings, name) for name in WORDS},
        )

    @cached_property
    def hired_in(self) -> Node:
        """Years until the member joins: 0, but for a forecast's hires."""
        is_later = HIRED_IN in self.names.census.columns
        return Node("column", value=HIRED_IN, reads=frozenset({"member"})) if is_later else constant(0.0)

    @cached_property
    def today(self) -> dict[str, Node]:
        """What each variable is on the valuation date."""
        unknown = Node("missing", value="the calendar year is needed. Add valuation_date.", place=Place("Basis"))
        today = {name: self.names.named(f"{name}_now") for name in ("age", "service", "credited", "pay")}
        year = unknown if self.year is None else constant(self.year)
        if self.year is not None and self.hired_in.reads:
            year = Node("+", (year, self.hired_in))
        return today | {"year": year, "terminating": constant(0.0)}

    @cached_property
    def _spouse_names(self) -> Names:
        return self.names.aliased({"sex": self.names.named("spouse_sex"), "age_now": self.names.named("spouse_age")})

    @cached_property
    def _choices(self) -> dict[tuple[str, bool], TableChoice]:
        return {}

    def mortality(self, name: str, *, spouse: bool = False) -> TableChoice:
        """`mortality` or one of its kin, for the member or for the member's spouse."""
        while name not in self.names.definitions:
            name = MORTALITY_DEFAULTS[name]
        if (name, spouse) not in self._choices:
            names = self._spouse_names if spouse else self.names
            self._choices[name, spouse] = _with_options(names, names.named(name))
        return self._choices[name, spouse]

    def other_mortality(self, source: Source, *, spouse: bool = False) -> TableChoice:
        """A table that one benefit names, with the Basis's table options."""
        names = self._spouse_names if spouse else self.names
        table = table_name(names, source) or names.formula(source)
        of_the_basis = {names.named(name) for name in ("mortality", *MORTALITY_DEFAULTS) if name in names.definitions}
        choice = _with_options(names, table)
        return replace(choice, named_in="Plan") if of_the_basis.isdisjoint(walk([table])) else choice


def _with_options(names: Names, table: Node) -> TableChoice:
    given = (name for name in TABLE_OPTIONS if is_given(name, names.definitions))
    return TableChoice(table, {name: names.named(name) for name in given}, "Basis")


def _timing(settings: Mapping[str, Source], name: str) -> str:
    with placed(settings[name].place):
        return read_word(name, settings[name].value, WORDS["exit_timing"])


def _payment_rule(names: Names, settings: Mapping[str, Source]) -> PaymentRule:
    given = {name: plan_wide(names, names.named(name), name) for name in PAYMENT_OPTIONS if name in settings}
    try:
        return read_payment_rule(given)
    except PensionError as error:
        raise PensionError(replace(each, place=settings[each.kind].place) for each in error.problems) from None


def _interest(names: Names) -> Interest:
    node = names.named("interest")
    return node.value if isinstance(node.value, Interest) else Interest((0.0,), (node.value,))
