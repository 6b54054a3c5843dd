"""Plan and Basis formulas, evaluated at times in a career, perhaps with service or pay frozen."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Protocol
from weakref import WeakSet

import numpy as np

from xlpension.cells import Floats, show
from xlpension.engine import running_totals
from xlpension.engine.career import Career, PayScale, Span, Times
from xlpension.engine.substitution import explain_factor, factor_values
from xlpension.engine.views import PLAIN, View
from xlpension.errors import Problem
from xlpension.life.interest import Interest
from xlpension.model.census import past_pay_columns
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.calls import number
from xlpension.model.formula.grid import Grid, apply
from xlpension.model.formula.limits import Limits
from xlpension.model.formula.nodes import Node
from xlpension.model.formula.scope import Scope
from xlpension.model.plan import Benefit
from xlpension.model.substitution import FACTORS

_PAY_GROWTH = Limits("pay_growth", -0.999, 0.999, "Give a yearly rate under 100%, such as 3%.", "pay_growth")


class Tabled(Protocol):
    """`factor_tables.FactorTables`. Each method gives None for what it has no table of."""

    def of_formula(self, node: Node, scope: "CareerScope") -> Floats | None: ...
    def of_benefit(self, benefit: Benefit, scope: "CareerScope", interest: Interest) -> Floats | None: ...


class Timeline:
    """A career with its pay scale, and the scopes that read formulas at the start of each of its years."""

    def __init__(self, career: Career, factors: Tabled | None = None) -> None:
        self.career, self.factors = career, factors
        self._yearly: dict[Span, CareerScope] = {}
        self._pay_histories: dict[Node, running_totals.PayHistory] = {}
        self.viewed_scopes: WeakSet[CareerScope] = WeakSet()

    @cached_property
    def now(self) -> "CareerScope":
        today = np.zeros_like(self.career.age)
        return CareerScope(self, Times(today, np.zeros((1, 1), np.intp), self.career.future))

    @cached_property
    def pay_years(self) -> "CareerScope":
        return CareerScope(self, self.career.pay_years)

    @property
    def pay_growth(self) -> "CareerScope":
        return CareerScope(self, self.career.pay_years, blends_rates=True)

    @cached_property
    def growth(self) -> Floats:
        """The salary scale's yearly rates, [cohort, year]. One that a table lacks is NaN, and an error only if used."""
        career, formula = self.career, self.career.basis.pay_growth
        served = (career.years + 1 > -career.history) & (career.years <= career.last_year)
        scope = self.pay_growth
        return scope.require(formula, served & ~np.isnan(scope.shared(formula)), _PAY_GROWTH)

    @cached_property
    def pay_scale(self) -> PayScale:
        with np.errstate(all="ignore"):
            return PayScale(self.career, self.growth)

    def pay_history(self, yearly_pay: Node) -> running_totals.PayHistory:
        if yearly_pay not in self._pay_histories:
            self._pay_histories[yearly_pay] = running_totals.PayHistory(self.career, self.pay_years.value(yearly_pay))
        return self._pay_histories[yearly_pay]

    def forget_views(self) -> None:
        """Free what was worked out under other views, when running through many."""
        for scope in (*self._yearly.values(), self.now):
            scope.forget_views()

    def forget(self) -> None:
        """Free the scopes. They and the timeline refer to each other, and would wait for the garbage collector."""
        for scope in self.viewed_scopes:
            scope.forget_views()
        self._yearly.clear()
        for name in ("now", "pay_years"):
            vars(self).pop(name, None)

    def account_rate(self, scope: "CareerScope", account: Node, argument: int) -> Grid:
        """An ACCRUE's yearly amount (1) or growth (2). A forecast replaces those of the years that have gone by."""
        return scope.value(account.args[argument])

    def yearly(self, span: Span) -> "CareerScope":
        """At the start of each year, with `pay` as its average."""
        if span not in self._yearly:
            when = Times(span.start, span.years, span, (span.start, span.start + span.length))
            self._yearly[span] = CareerScope(self, when)
        return self._yearly[span]


class CareerScope(Scope):
    """Evaluates formulas for a block's members at the times `when`, as a Grid of [member, moment].

    Under a view, a formula that reads nothing the view alters is taken from the plain scope, and not evaluated again.
    """

    def __init__(
        self,
        timeline: Timeline,
        when: Times,
        view: View = PLAIN,
        plain: "CareerScope | None" = None,
        *,
        blends_rates: bool = False,
    ) -> None:
        super().__init__(timeline.career.cohorts, timeline.career.basis.today)
        self.timeline, self.career, self.when, self.view = timeline, timeline.career, when, view
        self.blends_rates = blends_rates and self.career.basis.ages == "exact"
        self._plain = plain
        self._views: dict[View, CareerScope] = {}
        self._variables: dict[str, Grid] = {}
        self._growths: dict[Node, running_totals.Growth] = {}

    def viewed(self, view: View, *, keep: bool = True) -> "CareerScope":
        """The same moments under another view. Pass `keep` False when running through many."""
        plain = self._plain or self
        if view == PLAIN:
            return plain
        scope = plain._views.get(view) or CareerScope(self.timeline, self.when, view, plain)
        if keep:
            plain._views[view] = scope
            self.timeline.viewed_scopes.add(plain)
        return scope

    def forget_views(self) -> None:
        """A scope and its kept views refer to each other, so their arrays would wait for the garbage collector."""
        self._views.clear()

    def read_at(self, when: Times) -> "CareerScope":
        return CareerScope(self.timeline, when).viewed(self.view, keep=False)

    def value(self, node: Node) -> Grid:
        if node.fixed:
            return self.career.today.value(node)
        if self._plain is not None and node.reads.isdisjoint(self.view.changes):
            return self._plain.value(node)
        if node.op in FACTORS and node not in self._known:
            with np.errstate(all="ignore"):
                self._known[node] = factor_values(self, self.career, node)
        is_new_annuity = node.op == "annuity" and node not in self._known
        if (
            is_new_annuity
            and (tables := self.timeline.factors)
            and (found := tables.of_formula(node, self)) is not None
        ):
            self._known[node] = Grid(found)
        return super().value(node)

    def variable(self, name: str) -> Grid:
        if name not in self._variables:
            with np.errstate(all="ignore"):
                self._variables[name] = self._pay() if name == "pay" else self._moved(name)
        return self._variables[name]

    def over_years(self, node: Node) -> Grid:
        if node.op == "accrue":
            return self._accrue(node)
        years, pay = self.shared(node.args[0]), self.timeline.pay_history(node.args[1])
        return running_totals.average_pay(self.career, self.timeline.pay_scale, self.pay_times, years, pay)

    def _accrue(self, node: Node) -> Grid:
        """Future exits start from today's balance. Past ones take a balance built from entry and scaled to meet it."""
        is_past, nothing = self.when.span is not None and self.when.span.is_past, Grid.of(0)
        opening = self.timeline.now.value(node.args[0])
        if not is_past and not self.view.built_from_entry:
            return self._balance(node, opening)
        if is_past and self.view.built_from_entry:
            return self._balance(node, nothing)
        today = Times(np.zeros_like(self.career.age), np.full((1, 1), -1), self.career.past)
        built = self.read_at(today)._balance(node, nothing)
        if is_past:
            return running_totals.scaled_to(self._balance(node, nothing), opening, built)
        return self._balance(node, built)

    def _balance(self, node: Node, opening: Grid) -> Grid:
        when, timeline = self.when, self.timeline
        assert when.span is not None
        yearly = timeline.yearly(when.span).viewed(self.view)
        amounts, rates = (timeline.account_rate(yearly, node, argument) for argument in (1, 2))

        def over_part_worked() -> Grid:
            worked = replace(when, time=when.year_start, pay_over=(when.year_start, when.time))
            return timeline.account_rate(self.read_at(worked), node, 1)

        last_amount = over_part_worked if self.career.basis.pay_increases == "continuous" else None
        growths = (self._plain or self)._growths  # most views leave the rates as they are
        if node not in growths or growths[node].rates is not rates:
            growths[node] = running_totals.Growth(when, rates)
        return running_totals.balance(when, opening, amounts, growths[node], last_amount, self.view.credited_until)

    @cached_property
    def pay_times(self) -> Times:
        """Where pay is read: a moment in a year after the freeze is read as at the freeze."""
        when, until = self.when, self.view.pay_until
        if until == math.inf:
            return when
        frozen = when.year >= until
        if frozen.all():
            return replace(when, time=np.full((1, 1), until), year=np.full((1, 1), int(until)), pay_over=None)
        over = when.pay_over and (
            np.where(frozen, until, when.pay_over[0]),
            np.where(frozen, until, when.pay_over[1]),
        )
        return Times(np.where(frozen, until, when.time), np.minimum(when.year, int(until)), when.span, over)

    def _moved(self, name: str) -> Grid:
        time, view, now = self.when.time, self.view, super().variable(name)
        if name == "terminating":
            return Grid.of(view.terminating)
        if name == "year":
            return now + Grid(np.floor(self.career.basis.year_gone + time + NEAR))
        if name == "age":
            return now + Grid(time)
        if view.served is not None:
            time = np.full((1, 1), view.served)
        if name == "credited" and view.credited_until < math.inf:
            time = np.minimum(time, view.credited_until)
            time = time[:1, :1] if time.min() == time.max() else time
        if time.min() >= 0 and not view.least_service:
            return now + Grid(time)
        return apply(lambda years: np.maximum(years, view.least_service), now + Grid(time))

    def _pay(self) -> Grid:
        when, scale = self.pay_times, self.timeline.pay_scale
        index = scale.average(when.year, *when.pay_over) if when.pay_over else scale.rate(when.year, when.time)
        pay = super().variable("pay") * Grid(index)
        return self._with_past_pay(pay) if when.span is None else pay

    def _with_past_pay(self, pay: Grid) -> Grid:
        """Pay that the census gives for past years replaces the scale's."""
        basis, years = self.career.basis, self.career.years
        known = {
            back + (basis.pay_year == "last"): name for back, name in past_pay_columns(self.cohorts.census).items()
        }
        for back, name in known.items():
            column = number(basis.names.named(f"census.{name}"), None, name)

            def recorded(scaled: Floats, given: Floats, back: int = back) -> Floats:
                return np.where((years == -back) & ~np.isnan(given), given, scaled)

            pay = apply(recorded, pay, self.value(column))
        return pay

    def time_at(self, member: int, moment: int) -> float:
        return Grid(self.when.time).at(member, int(self.cohorts.cohort[member]), moment)

    def year_at(self, member: int, moment: int) -> int:
        return int(Grid(self.pay_times.year.astype(float)).at(member, int(self.cohorts.cohort[member]), moment))

    def whom(self, member: int, moment: int = 0) -> str:
        time, age = self.time_at(member, moment), float(self.career.age[self.cohorts.cohort[member], 0])
        past = " (looking back over past service)" if time < 0 else ""
        return f"{super().whom(member)} at age {show(round(age + time, 4))}{past}"

    def explain(self, node: Node, member: int, moment: int = 0) -> Problem:
        if node.op in FACTORS:
            return explain_factor(self, self.career, node, member, moment)
        return super().explain(node, member, moment)

    def explain_in_time(self, node: Node, member: int, moment: int) -> Problem:
        if node.op != "variable":
            return self._explain_running_total(node, member, moment)
        if node.value != "pay" or np.isnan(self.at(self.today["pay"], member)):
            return super().explain_in_time(node, member, moment)
        growth, formula = self.timeline.pay_growth, self.career.basis.pay_growth
        year = self.year_at(member, moment)
        between = [*range(0, year + 1), *range(-1, min(year, -1) - 1, -1)]
        columns = (year - self.career.first_year for year in between)
        return growth.explain(formula, member, next(n for n in columns if np.isnan(growth.at(formula, member, n))))

    def _explain_running_total(self, node: Node, member: int, moment: int) -> Problem:
        """The first thing that an AVERAGE_PAY or an ACCRUE reads and that has no value."""
        timeline, career = self.timeline, self.career
        if node.op == "average_pay":
            last = self.year_at(member, moment) - career.first_year
            suspects = [(self, node.args[0], moment), (self, self.today["service"], moment)]
            if self.at(node.args[0], member, moment) > 0:
                suspects += [(timeline.pay_years, node.args[1], column) for column in range(last, -1, -1)]
        else:
            suspects = [(timeline.now, node.args[0], 0)] + [
                (timeline.yearly(span), arg, int(column))
                for span in filter(None, (self.when.span, career.past))
                for column in np.flatnonzero(span.length[self.cohorts.cohort[member]])
                for arg in node.args[1:]
            ]
        for where, suspect, column in suspects:
            if np.isnan(where.at(suspect, member, column)):
                return where.explain(suspect, member, column)
        fix = "Average over more than 0 years." if node.op == "average_pay" else "Give growth above -100%."
        return Problem(f"{show(node.text)} has no value for {self.whom(member, moment)}. {fix}", node.place, "formula")
