"""Formulas read at moments of a career, perhaps with service or pay frozen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension.cells import Floats, show
from xlpension.engine import running_totals
from xlpension.engine.career import Career, PayScale, Span, Times
from xlpension.errors import Problem
from xlpension.model.census import past_pay_columns
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.calls import number
from xlpension.model.formula.grid import Grid, apply
from xlpension.model.formula.nodes import Node
from xlpension.model.formula.scope import Limits, Scope

_PAY_GROWTH = Limits("pay_growth", -0.999, 0.999, "Give a yearly rate under 100%, such as 3%.", "pay_growth")


@dataclass(frozen=True)
class View:
    """How a cost method or a measure bends a formula. Times are whole years from today."""

    credited_until: float = math.inf  # and deposits to ACCRUE
    pay_until: float = math.inf
    served: float | None = None  # service to add to today's, in place of the time to the exit
    least_service: float = 0.0
    built_from_entry: bool = False  # ACCRUE ignores its opening balance
    terminating: bool = False

    @cached_property
    def changes(self) -> frozenset[str]:
        """The variables that it bends."""
        return frozenset(
            ("credited",) * (self.credited_until < math.inf)
            + ("pay",) * (self.pay_until < math.inf)
            + ("service", "credited") * (self.served is not None or self.least_service > 0)
            + ("account",) * self.built_from_entry
            + ("terminating",) * self.terminating
        )


PLAIN = View()


class Timeline:
    """A career with its pay scale, and the scopes that read formulas at the start of each of its years."""

    def __init__(self, career: Career) -> None:
        self.career = career
        self._yearly: dict[Span, MomentScope] = {}

    @cached_property
    def now(self) -> "MomentScope":
        today = np.zeros_like(self.career.age)
        return MomentScope(self, Times(today, np.zeros((1, 1), np.intp), self.career.future))

    @cached_property
    def pay_years(self) -> "MomentScope":
        return MomentScope(self, self.career.pay_years)

    @cached_property
    def pay_growth(self) -> "MomentScope":
        return MomentScope(self, self.career.pay_years, blends_rates=True)

    @cached_property
    def growth(self) -> Floats:
        """A rate that a table lacks is NaN here: it is an error only if that year's pay is used."""
        career, formula = self.career, self.career.basis.pay_growth
        served = (career.years + 1 > -career.history) & (career.years <= career.last_year)
        return self.pay_growth.require(formula, served & ~np.isnan(self.pay_growth.shared(formula)), _PAY_GROWTH)

    @cached_property
    def pay_scale(self) -> PayScale:
        with np.errstate(all="ignore"):
            return PayScale(self.career, self.growth)

    def forget_views(self) -> None:
        """Free what was worked out under other views, when running through many."""
        for scope in (*self._yearly.values(), self.now):
            scope.forget_views()

    def account_rate(self, scope: "MomentScope", account: Node, argument: int) -> Grid:
        """An ACCRUE's yearly amount (1) or growth (2). A forecast replaces those of the years that have gone by."""
        return scope.value(account.args[argument])

    def yearly(self, span: Span) -> "MomentScope":
        """At the start of each year, with `pay` as its average."""
        if span not in self._yearly:
            moments = Times(span.start, span.years, span, (span.start, span.start + span.length))
            self._yearly[span] = MomentScope(self, moments)
        return self._yearly[span]


class MomentScope(Scope):
    """Formulas at each of some moments. What its view leaves unchanged, it takes from the plain scope."""

    def __init__(
        self,
        timeline: Timeline,
        moments: Times,
        view: View = PLAIN,
        plain: "MomentScope | None" = None,
        *,
        blends_rates: bool = False,
    ) -> None:
        super().__init__(timeline.career.cohorts, timeline.career.basis.today)
        self.timeline, self.career, self.moments, self.view = timeline, timeline.career, moments, view
        self.blends_rates = blends_rates and self.career.basis.ages == "exact"
        self._plain = plain
        self._views: dict[View, MomentScope] = {}
        self._variables: dict[str, Grid] = {}

    def viewed(self, view: View, *, keep: bool = True) -> "MomentScope":
        """The same moments under another view. Pass `keep` False when running through many."""
        plain = self._plain or self
        if view == PLAIN:
            return plain
        scope = plain._views.get(view) or MomentScope(self.timeline, self.moments, view, plain)
        return plain._views.setdefault(view, scope) if keep else scope

    def forget_views(self) -> None:
        """A scope and its kept views refer to each other, so their arrays would wait for the garbage collector."""
        self._views.clear()

    def read_at(self, moments: Times) -> "MomentScope":
        return MomentScope(self.timeline, moments).viewed(self.view, keep=False)

    def value(self, node: Node) -> Grid:
        if node.fixed:
            return self.career.today.value(node)
        if self._plain is not None and node.reads.isdisjoint(self.view.changes):
            return self._plain.value(node)
        return super().value(node)

    def variable(self, name: str) -> Grid:
        if name not in self._variables:
            with np.errstate(all="ignore"):
                self._variables[name] = self._pay() if name == "pay" else self._moved(name)
        return self._variables[name]

    def over_years(self, node: Node) -> Grid:
        return (running_totals.average_pay if node.op == "average_pay" else running_totals.accrue)(self, node)

    @cached_property
    def pay_moments(self) -> Times:
        """Where pay is read: a moment in a year after the freeze is read as at the freeze."""
        moments, until = self.moments, self.view.pay_until
        if until == math.inf:
            return moments
        frozen = moments.year >= until
        if frozen.all():
            return replace(moments, time=np.full((1, 1), until), year=np.full((1, 1), int(until)), pay_over=None)
        over = moments.pay_over and (
            np.where(frozen, until, moments.pay_over[0]),
            np.where(frozen, until, moments.pay_over[1]),
        )
        return Times(np.where(frozen, until, moments.time), np.minimum(moments.year, int(until)), moments.span, over)

    def _moved(self, name: str) -> Grid:
        time, view, now = self.moments.time, self.view, super().variable(name)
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
        moments, scale = self.pay_moments, self.timeline.pay_scale
        index = (
            scale.average(moments.year, *moments.pay_over)
            if moments.pay_over
            else scale.rate(moments.year, moments.time)
        )
        pay = super().variable("pay") * Grid(index)
        return self._with_past_pay(pay) if moments.span is None else pay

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
        return Grid(self.moments.time).at(member, int(self.cohorts.cohort[member]), moment)

    def year_at(self, member: int, moment: int) -> int:
        return int(Grid(self.pay_moments.year.astype(float)).at(member, int(self.cohorts.cohort[member]), moment))

    def whom(self, member: int, moment: int = 0) -> str:
        time, age = self.time_at(member, moment), float(self.career.age[self.cohorts.cohort[member], 0])
        past = " (looking back over past service)" if time < 0 else ""
        return f"{super().whom(member)} at age {show(round(age + time, 4))}{past}"

    def explain_in_time(self, node: Node, member: int, moment: int) -> Problem:
        if node.op != "variable":
            return running_totals.explain(self, node, member, moment)
        if node.value != "pay" or np.isnan(self.at(self.today["pay"], member)):
            return super().explain_in_time(node, member, moment)
        growth, formula = self.timeline.pay_growth, self.career.basis.pay_growth
        year = self.year_at(member, moment)
        between = [*range(0, year + 1), *range(-1, min(year, -1) - 1, -1)]
        columns = (year - self.career.first_year for year in between)
        return growth.explain(formula, member, next(n for n in columns if np.isnan(growth.at(formula, member, n))))
