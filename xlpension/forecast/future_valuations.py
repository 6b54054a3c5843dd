"""The present values that future valuations will find for a block of actives.

A valuation in year k values the exits from k on. So it is today's terms from that year on, divided by v(k) x p(k), the
discount and the survival in service. Values here are for one life and before that division, but for those at entry.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.engine.attribution import earned
from xlpension.engine.career import Times
from xlpension.engine.measures import MEASURES, at_entry
from xlpension.engine.running_totals import scaled_to
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.engine.terms import PAY, Amount, Block, Income, Term
from xlpension.engine.views import View
from xlpension.forecast.splices import BackProjectedPay
from xlpension.model.formula.grid import Grid
from xlpension.model.formula.nodes import Node
from xlpension.model.plan import Benefit

_BUILT = View(built_from_entry=True)


class _ByYear(NamedTuple):
    """Values as at today, [year, member]: of what falls in each year, and of that year and all later ones."""

    in_year: Floats
    from_year: Floats


class _ExitsFrom(CareerScope):
    """Some columns of a scope, with any time before `year` moved up to it. `reached` marks those that were not moved.

    A formula frozen at that year then has one value for all the columns, and is evaluated once.
    """

    def __init__(self, whole: CareerScope, columns: slice, year: int) -> None:
        time, years = (np.maximum(a[:, columns], year) for a in (whole.when.time, whole.when.year))
        super().__init__(whole.timeline, Times(time, years, whole.when.span))
        self._whole, self.columns = whole, columns
        self.reached = whole.when.year[:, columns] >= year

    def value(self, node: Node) -> Grid:
        if node not in self._known:
            grid = self._whole.value(node)
            shared, own = (a if a is None or a.shape[1] == 1 else a[:, self.columns] for a in (grid.shared, grid.own))
            self._known[node] = replace(grid, shared=shared, own=own)  # type: ignore[arg-type]
        return self._known[node]


class _ScaledAccounts(CareerScope):
    """Each ACCRUE built from entry, and scaled to meet its balance in a later year."""

    def __init__(self, plain: CareerScope, actual: CareerScope, built: CareerScope) -> None:
        super().__init__(plain.timeline, plain.when, _BUILT, plain)
        self._unscaled, self._then = plain.viewed(_BUILT), (actual, built)

    def over_years(self, node: Node) -> Grid:
        if node.op != "accrue":
            return super().over_years(node)
        return scaled_to(self._unscaled.value(node), *(scope.value(node) for scope in self._then))


def as_year_starts(timeline: Timeline, year: int) -> CareerScope:
    career = timeline.career
    return CareerScope(timeline, Times(np.full(career.age.shape, year * 1.0), np.full((1, 1), year), career.future))


class FutureFactors:
    """The probabilities and factors of the valuations in the coming `years`. Any salary scale can share them."""

    def __init__(self, block: Block, years: range) -> None:
        self.block, self.years = block, years
        self.points = (block.future.exit_scope.when.time.shape[1] - 1) // block.future.span.years.shape[1]

    @cached_property
    def vested(self) -> dict[int, list[tuple[Term, Floats]] | None]:
        """Each year's terms and weights from then on, with `if` tested on its service. None once all are vested."""
        block, scope = self.block, self.block.future.exit_scope
        chances, possible = [], dict[Benefit, Bools]()
        for year in self.years:
            later = _ExitsFrom(scope, slice(year * self.points, None), year)
            exits = {cause: chance[:, later.columns] * later.reached for cause, chance in block.future.exits.items()}
            chances.append(list(block.chances(later.viewed(View(served=float(year)), keep=False), exits)))
            for benefit, chance in chances[-1]:
                possible.setdefault(benefit, np.zeros(scope.when.time.shape, bool))[:, later.columns] |= chance != 0
        terms = {term.benefit: term for term in block.terms}
        for benefit, due in possible.items():
            if benefit not in terms or (due & (terms[benefit].probability == 0)).any():
                terms[benefit] = block.term(benefit, scope, due.astype(float))
        usual = {term.benefit: term.probability for term in block.terms}

        def weights(year: int, found: list[tuple[Benefit, Floats]]) -> list[tuple[Term, Floats]] | None:
            first = year * self.points
            reached = scope.when.year[:, first:] >= year
            if len(found) == len(usual) and all(
                benefit in usual and np.array_equal(chance, usual[benefit][:, first:] * reached)
                for benefit, chance in found
            ):
                return None
            return [(terms[benefit], chance * terms[benefit].factor[:, first:]) for benefit, chance in found]

        return {year: weights(year, found) for year, found in zip(self.years, chances, strict=True)}

    @cached_property
    def terminations(self) -> tuple[list[Term], list[Term], Callable[[int], Floats]]:
        """The terms of those who leave as the plan ends and of those who wait to retire, and each year's `waiting`."""
        block = self.block
        scope, leaving, waiting = block.terminations(self.years.stop)
        may_wait = sum(waiting(year) for year in self.years) != 0
        later = block.terms_if_vested(scope, {"retirement": np.asarray(may_wait * 1.0)})
        return block.terms_if_vested(scope, leaving), later, waiting

    @cached_property
    def flows(self) -> dict[str, list[Income]]:
        """Pay and members' contributions, with their years discounted."""
        return self.discounted_flows(past=False)

    def discounted_flows(self, *, past: bool) -> dict[str, list[Income]]:
        block, span = self.block, self.block.past if past else self.block.future
        return {
            name: [f._replace(years=f.years * block.basis.interest.discount(f.scope.when.time)) for f in flows]
            for name, flows in (("pvfs", [block.spread_over(span)]), ("pvfec", block.contributions(span)))
        }

    @cached_property
    def entry_values(self) -> dict[str, Floats]:
        """As today's valuation finds them."""
        return {name: MEASURES[name](self.block) for name in ("pvfb_entry", "pvfec_entry", "pvfs_entry")}


class FutureValuations:
    """Those factors times the amounts, with pay and accounts as in `timeline`."""

    def __init__(self, factors: FutureFactors, timeline: Timeline) -> None:
        self.factors, self.block, self.timeline = factors, factors.block, timeline
        self._scopes: dict[tuple[Timeline, CareerScope], CareerScope] = {}
        self._flows: dict[str, _ByYear] = {}
        self._later: dict[int, _ExitsFrom] = {}
        self._accrued: dict[tuple[int, bool], Floats] = {}

    def done_with(self, year: int) -> None:
        """Free what only the valuations up to this year needed."""
        if year in self._later:
            self._later.pop(year).forget_views()
        self._accrued = {key: values for key, values in self._accrued.items() if key[0] > year}
        self.timeline.forget_views()

    def _on(self, scope: CareerScope, timeline: Timeline | None = None) -> CareerScope:
        """The same moments on this path of pay, or on another."""
        timeline = timeline or self.timeline
        if scope.timeline is not timeline and (timeline, scope) not in self._scopes:
            self._scopes[timeline, scope] = CareerScope(timeline, scope.when)
        return self._scopes.get((timeline, scope), scope)

    def _exits_from(self, year: int) -> _ExitsFrom:
        if year not in self._later:
            columns = slice(year * self.factors.points, None)
            self._later[year] = _ExitsFrom(self._on(self.block.future.exit_scope), columns, year)
        return self._later[year]

    def _weights_from(self, year: int) -> list[tuple[Term, Floats]]:
        later = self._exits_from(year)
        return [(term, term.weight[:, later.columns] * later.reached) for term in self.block.terms]

    def _earned(self, scope: CareerScope, weights: Iterable[tuple[Term, Floats]], by: int, projected: bool) -> Floats:
        return self.block.total(
            (earned(self.block, replace(term, scope=scope), by, projected=projected), weight)
            for term, weight in weights
        )

    def _by_year(self, parts: list[tuple[Amount, Floats]], last_year: Ints | None = None) -> _ByYear:
        """Amount x weight, summed by year. Each year has the same number of moments.

        With `last_year`, [cohort, 1], there is one more moment, `retirement_age`, which falls in that year.
        """
        block, cohort = self.block, self.block.cohorts.cohort
        block.total(parts)  # refuse what is missing
        years = block.future.span.years.shape[1]
        in_year = np.zeros((years + 1, len(cohort)))
        for amount, weight in parts:
            with np.errstate(all="ignore"):
                worth = (amount.grid * Grid(weight)).only(weight != 0).by_member(cohort)
            worth = np.nan_to_num(np.broadcast_to(worth, (len(cohort), weight.shape[1])), posinf=0, neginf=0)
            if last_year is not None:
                in_year[last_year[cohort, 0], np.arange(len(cohort))] += worth[:, -1]
                worth = worth[:, :-1]
            in_year[:-1] += (worth if worth.shape[1] == years else worth.reshape(len(cohort), years, -1).sum(axis=2)).T
        return _ByYear(in_year, np.cumsum(in_year[::-1], axis=0)[::-1])

    @cached_property
    def benefits(self) -> _ByYear:
        scope = self._on(self.block.future.exit_scope)
        parts = [(Amount.of(scope, term.benefit.amount), term.weight) for term in self.block.terms]
        return self._by_year(parts, self.timeline.career.last_year)

    def flow(self, name: str) -> _ByYear:
        """`pvfs` or `pvfec`."""
        if name not in self._flows:
            flows = self.factors.flows[name]
            self._flows[name] = self._by_year(
                [(Amount.of(self._on(scope), node), worth) for scope, node, worth in flows]
            )
        return self._flows[name]

    def expected_today(self, name: str, year: int) -> Floats:
        """A measure as at a later year, times the chance of being in service then, discounted to today."""
        block = self.block
        finders: dict[str, Callable[[], Floats]] = {
            "pvfb": lambda: self.benefits.from_year[year],
            "year_exits": lambda: self.benefits.in_year[year],
            "pvfs": lambda: self.flow("pvfs").from_year[year],
            "pv_pay_year": lambda: self.flow("pvfs").in_year[year],
            "pvfec": lambda: self.flow("pvfec").from_year[year],
            "pv_contributions_year": lambda: self.flow("pvfec").in_year[year],
            "UC": lambda: self.accrued(year, projected=False),
            "PUC": lambda: self.accrued(year, projected=True),
            "UC_next": lambda: self.accrued_next(year, projected=False),
            "PUC_next": lambda: self.accrued_next(year, projected=True),
            "pvvb": lambda: self.vested(year),
            "pure_endowment": lambda: (
                block.future.active_in(year + 1)[block.cohorts.cohort] * block.basis.interest.discount(year + 1)
            ),
        }
        return finders[name]()

    def accrued(self, year: int, projected: bool) -> Floats:
        if (year, projected) not in self._accrued:
            self._accrued[year, projected] = self._earned(
                self._exits_from(year), self._weights_from(year), year, projected
            )
        return self._accrued[year, projected]

    def accrued_next(self, year: int, projected: bool) -> Floats:
        """What will have been earned a year on, by those who leave in the year and by those who stay."""
        value, later = self.benefits.in_year[year] + self.accrued(year + 1, projected), self._exits_from(year)
        for term in self.block.terms:
            if term.benefit.attribution and term.benefit.attribution.rule == "accruing":
                leaving = term.weight[:, later.columns] * later.reached * (later.when.year == year)
                value = value + self._earned(later, [(term, leaving)], year + 1, projected)
                value = value - self.block.total([(Amount.of(later, term.benefit.amount), leaving)])
        return np.asarray(value)

    def vested(self, year: int) -> Floats:
        weights = self.factors.vested[year]
        if weights is None:
            return self.accrued(year, projected=False)
        return self._earned(self._exits_from(year), weights, year, projected=False)

    def on_termination(self, year: int) -> Floats:
        """pvab_termination in a future year, times v(year) alone: it is for a life that is then in service."""
        at_once, later, waiting = self.factors.terminations
        parts, now, last = [], slice(year, year + 1), slice(-1, None)
        for term in at_once:
            scope = _ExitsFrom(self._on(term.scope).viewed(View(terminating=True)), now, year)
            parts.append((Amount.of(scope, term.benefit.amount), term.weight[:, now]))
        for term in later:
            scope = _ExitsFrom(self._on(term.scope), last, year)
            frozen = scope.viewed(View(year, year, served=float(year), terminating=True), keep=False)
            parts.append((Amount.of(frozen, term.benefit.amount), (term.weight * waiting(year))[:, last]))
        return self.block.total(parts)

    def pay(self, year: int, present: Floats) -> Floats:
        return self.block.total([(Amount.of(as_year_starts(self.timeline, year), PAY), present)])

    def entry_values(self, year: int, present: Floats) -> dict[str, Floats]:
        """The values at entry, as that year's valuation finds them. They move with actual pay and accounts."""
        block = self.block
        scaled = block.basis.entry_balance == "census" and any("account" in t.benefit.amount.reads for t in block.terms)
        if year == 0 or (self.timeline is block.timeline and not scaled):
            return self.factors.entry_values
        back = block.timeline
        if self.timeline is not back and not isinstance(back, BackProjectedPay):
            back = BackProjectedPay(back, self.timeline, year)
        then = as_year_starts(self.timeline, year), as_year_starts(back, year).viewed(_BUILT, keep=False)

        def benefits(terms: list[Term]) -> Floats:
            if not terms:
                return block.total([])
            plain = self._on(terms[0].scope, back)
            scope = _ScaledAccounts(plain, *then) if scaled else plain.viewed(_BUILT)
            wanted = present * (plain.when.year < year) if scaled else present
            return block.total((Amount.of(scope, term.benefit.amount), term.weight * wanted) for term in terms)

        def income(flows: list[Income]) -> Floats:
            return block.total(
                (Amount.of(self._on(scope, back), node), worth * present) for scope, node, worth in flows
            )

        past, future = self.factors.discounted_flows(past=True), self.factors.flows
        from_today = benefits(block.terms) + (self.benefits.from_year[year] if scaled else 0)
        return {
            "pvfb_entry": at_entry(block, partial(benefits, block.past_terms), from_today),
            **{f"{name}_entry": at_entry(block, partial(income, past[name]), income(future[name])) for name in past},
        }
