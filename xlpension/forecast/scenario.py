"""What is forecast: the plan in force each year, and what happens beside what the valuation assumes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlpension.cells import Bools, Floats, Ints, show
from xlpension.errors import PensionError, Place, suggest
from xlpension.forecast.accounts import accounts_of, carried_over
from xlpension.forecast.limits import (
    INCREASES,
    named_in,
    names_behind,
    refuse_amendment,
    refuse_experience,
    refuse_tests_on_accounts,
    terms_read,
)
from xlpension.life.interest import Interest
from xlpension.life.mortality import TABLE_OPTIONS
from xlpension.model.case import OPTION, Case, names_used, plan_formulas
from xlpension.model.census import Census
from xlpension.model.decrements import EXITS
from xlpension.model.formula.nodes import Node, Source
from xlpension.model.formula.syntax import parse
from xlpension.model.plan import PlanRow
from xlpension.model.settings import DEFAULTS, MORTALITY_DEFAULTS, REQUIRED, is_given, is_setting, with_own_names

_TABLES = ("mortality", *MORTALITY_DEFAULTS, *TABLE_OPTIONS)
_RATES = (*EXITS, "pay_growth", *_TABLES)
_NEVER = 10**6


@dataclass(frozen=True, eq=False)
class Stage:
    """A plan, and the years in which it is valued and pays those who leave."""

    valued: Case
    actual: Case  # the same object, if experience is as assumed
    late: Case  # `valued`, but with the experience's retirement_age
    first: int
    beyond: int
    changed: frozenset[str]  # the names to which the experience gives another value
    before: "Stage | None"

    @cached_property
    def amended_accounts(self) -> dict[Node, Node]:
        """For each ACCRUE of `actual` that an amendment alters, what it ran as until then."""
        return carried_over(self.before.actual, self.actual) if self.before and self.first else {}

    @cached_property
    def actual_accounts(self) -> dict[Node, Node]:
        """For each ACCRUE of `valued`, that of `actual`; none if they all run as assumed."""
        read = names_behind(self.valued, (name for text in accounts_of(self.valued) for name in parse(text).names()))
        if self.actual is self.valued or not (self.amended_accounts or read & self.changed):
            return {}
        valued, actual = accounts_of(self.valued), accounts_of(self.actual)
        return {node: actual[text][0] for text in valued.keys() & actual.keys() for node in valued[text]}

    def covers(self, years: Ints) -> Bools:
        return (years >= self.first) & (years < self.beyond)


@dataclass(frozen=True, eq=False)
class Scenario:
    plans: tuple[tuple[Case, int], ...]  # each with its first year
    changes: Mapping[str, Source]  # the experience, but for its interest
    interest: Interest  # the valuation's, from today
    returns: Interest  # the experience's
    benefit_name: str | None = None

    @property
    def case(self) -> Case:
        return self.plans[0][0]

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        stages: list[Stage] = []
        changes, ends = _but(self.changes, "retirement_age"), [*(year for _, year in self.plans[1:]), _NEVER]
        for (plan, first), beyond in zip(self.plans, ends, strict=True):
            late, actual = plan, _with_basis(_with(plan, changes), interest=plan.basis.interest) if changes else plan
            if "retirement_age" in self.changes:  # it moves the exits, and not the formulas that name it
                age = _with(plan, self.changes).basis.retirement_age
                late, actual = (_with_basis(case, retirement_age=age) for case in (plan, actual))
            stages.append(Stage(plan, actual, late, first, beyond, frozenset(changes), stages[-1] if stages else None))
        return tuple(stages)

    @cached_property
    def pay_differs(self) -> bool:
        return bool(names_behind(self.case, ["pay_growth"]) & self.stages[0].changed)

    @cached_property
    def mortality_differs(self) -> bool:
        own = (name for plan, _ in self.plans for name in named_in(plan.rows, ("mortality", "mortality_deferred")))
        return bool(names_behind(self.case, [*_TABLES, *own]) & self.stages[0].changed)

    @cached_property
    def increases_differ(self) -> bool:
        return any(terms_read(stage.valued, stage.valued.rows, INCREASES) & stage.changed for stage in self.stages)

    def on(self, census: Census, interest: Interest | None = None) -> "Scenario":
        """The same for other members, who may discount from a later date."""
        plans = [(_with_basis(p.changed(census), interest=interest or self.interest), year) for p, year in self.plans]
        return replace(self, plans=tuple(plans))

    def yearly_returns(self, rows: int) -> Floats:
        discount = self.returns.discount(np.arange(rows + 1))
        return np.asarray(discount[:-1] / discount[1:] - 1)


def make_scenario(
    case: Case,
    benefit_name: str | None,
    experience: Mapping[str, Source],
    amendment: tuple[Sequence[PlanRow], int] | None,
) -> Scenario:
    """Refuses what a forecast cannot follow rightly."""
    plans = [(case, 0)]
    if amendment is not None:
        plans.append((Case.build(case.census, amendment[0], case.settings, case.tables), amendment[1]))
        refuse_amendment(case, plans[1][0])
    changes = _changes([plan for plan, _ in plans], experience)
    rates = _but(changes, "interest", "curve")
    for plan, _ in plans:
        refuse_experience(plan, _but(rates, "retirement_age"))
    scenario = Scenario(tuple(plans), rates, case.basis.interest, _returns(case, changes), benefit_name)
    for stage in scenario.stages:
        if stage.amended_accounts:
            refuse_tests_on_accounts(stage.valued, "the amendment")
        if stage.actual_accounts or scenario.pay_differs:
            refuse_tests_on_accounts(stage.valued, "the experience")
    return scenario


def _but(changes: Mapping[str, Source], *names: str) -> dict[str, Source]:
    return {name: source for name, source in changes.items() if name not in names}


def _with(case: Case, changes: Mapping[str, Source]) -> Case:
    return Case.build(case.census, case.rows, {**case.settings, **changes}, case.tables)


def _with_basis(case: Case, **fields: Any) -> Case:
    return replace(case, basis=replace(case.basis, **fields))


def _returns(case: Case, changes: Mapping[str, Source]) -> Interest:
    """An interest of the experience's own is what is earned in each year, and is not shifted with the valuation's."""
    if "interest" in changes:
        place = changes["interest"].place
        changes = {"curve": Source("forward", place), "interest_shift": Source(0.0, place), **changes}
    return (_with(case, changes) if changes else case).basis.interest


def _changes(plans: Sequence[Case], experience: Mapping[str, Source]) -> dict[str, Source]:
    """The names to which the experience gives another value."""
    settings = plans[0].settings
    used = names_used([*(pair for plan in plans for pair in plan_formulas(plan.rows)), *experience.items()])
    for name, source in experience.items():
        if not is_setting(name) and name not in settings and name in plans[0].tables:
            message = f"{name} is a column of Tables. Change the rate that reads it, as in withdrawal, 2 * {name}(age)."
            raise PensionError(message, source.place)
        if not is_setting(name) and name not in settings and name not in used:
            hint = suggest(name, [*DEFAULTS, *settings]) or " Take it out, or use it in a formula."
            raise PensionError(f"{name} is not a setting, and no formula uses it.{hint}", source.place, "unknown name")
    left_out = [n for n in _RATES if n in settings and n not in experience and settings[n].place.source != OPTION]
    if left_out and all(name in experience for name in REQUIRED):
        raise PensionError(
            f"This looks like a whole Basis, but it lacks {left_out[0]}, which the valuation's has. Give that too "
            "(0 for none), or give only the names that differ.",
            Place("experience"),
        )
    own = {name for name, source in settings.items() if source.is_own_name} | (used - settings.keys())
    changes = with_own_names({n: s for n, s in experience.items() if s.value != _value(settings, n)}, own)
    for name, source in changes.items():
        if is_given(name, changes) and name not in ("interest", "curve", "retirement_age", *_RATES):
            raise PensionError(
                f"{name} is {show(source.value)}, but experience can differ from the valuation only in interest, "
                "pay_growth, retirement_age, the exit rates, mortality and your own names. Give it the valuation's "
                "value, or leave it out.",
                source.place,
            )
    return changes


def _value(settings: Mapping[str, Source], name: str) -> Any:
    if name in settings:
        return settings[name].value
    return None if name not in DEFAULTS or name in _TABLES[:5] else DEFAULTS[name]
