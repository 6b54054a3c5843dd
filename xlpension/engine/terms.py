"""The engine. For each member, moment of exit and benefit there is a term: probability x discount x factor x amount.

A cohort is the members of a block whose rates and factors are the same. A moment is one of the times at which they can
leave. Probabilities and factors are [cohort, moment]; only amounts differ by member.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.engine.career import Times
from xlpension.engine.cohorts import cohorts_of
from xlpension.engine.decrements import Decrements
from xlpension.engine.exits_paid import ExitsPaid
from xlpension.engine.factor_tables import FactorTables
from xlpension.engine.payouts import Pricing, expected_value
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.engine.service import ServiceTables
from xlpension.engine.views import PLAIN, View
from xlpension.errors import PensionError, Place, Problem
from xlpension.model.case import Case
from xlpension.model.census import INACTIVE_STATUSES
from xlpension.model.forms.payout import Payout
from xlpension.model.formula.grid import Cohorts, Grid, weighted_totals
from xlpension.model.formula.life_tables import alike
from xlpension.model.formula.nodes import Node, constant
from xlpension.model.formula.scope import MOST_EXPLAINED, one_for_each_place
from xlpension.model.plan import Benefit
from xlpension.model.vested import VestedCase

PAY = Node("variable", value="pay", text="pay", reads=frozenset({"pay"}))
BenefitTest = Callable[[Benefit], bool]
_ONE = constant(1.0)
_FULL_SERVICE = View(served=100.0, terminating=True)
# Enough to vest in most plans. Full service would also give every leaver a rule of 85 or a long-service subsidy.
_VESTING_SERVICE = View(least_service=10.0, terminating=True)


class Amount(NamedTuple):
    """Amounts by member and moment, and the formulas to ask if one is missing."""

    grid: Grid
    sources: tuple[tuple[CareerScope, Node], ...]

    @classmethod
    def of(cls, scope: CareerScope, node: Node) -> "Amount":
        return cls(scope.value(node), ((scope, node),))


@dataclass(frozen=True, eq=False)
class Term:
    """One benefit on one cause, at every moment of exit. Arrays are [cohort, moment]."""

    benefit: Benefit
    scope: CareerScope
    probability: Floats  # of leaving then, and being eligible
    factor: Floats  # the value today of a benefit of 1
    timed_factor: Floats  # with each payment weighted by its time
    exits: ExitsPaid

    @property
    def payouts(self) -> tuple[Payout, ...]:
        return self.exits.payouts

    @cached_property
    def weight(self) -> Floats:
        return self.probability * self.factor

    def amount(self, view: View = PLAIN) -> Amount:
        return Amount.of(self.scope.viewed(view), self.benefit.amount)


class Income(NamedTuple):
    """Pay, or a contribution. Its expected total is the sum over moments of the formula `node` x `years`.

    `years` is the expected time worked, in years, that each moment stands for: [cohort, moment].
    """

    scope: CareerScope
    node: Node
    years: Floats


class Block:
    """Some members of one status, and the terms of their valuation. Everything is worked out when first asked for."""

    def __init__(
        self,
        case: Case,
        status: str,
        cohorts: Cohorts,
        benefit_name: str | None,
        price: Pricing,
        timeline: Timeline | None = None,
        service: ServiceTables | None = None,
    ) -> None:
        self.case, self.basis, self.status, self.cohorts = case, case.basis, status, cohorts
        self.active = status == "active"
        self._benefits, self._benefit_name, self._price = case.paid_to(status), benefit_name, price
        self._service = service or ServiceTables(case, cohorts, self.active, timeline)
        self.warnings = self._service.warnings
        self._discounts: dict[Times, Floats] = {}

    def under(self, case: Case, timeline: Timeline | None = None) -> "Block":
        """The same members under another case, and perhaps another salary scale. The cohorts must suit both."""
        return Block(case, self.status, self.cohorts, self._benefit_name, self._price, timeline)

    def repriced(self, case: Case) -> "Block":
        """Under this block's own case with another interest, which no formula reads. Only discounting is done again."""
        return Block(case, self.status, self.cohorts, self._benefit_name, self._price, service=self._service)

    @property
    def timeline(self) -> Timeline:
        return self._service.timeline

    @property
    def future(self) -> Decrements:
        """The decrements from today to retirement. Only actives have them."""
        return self._service.future

    @property
    def past(self) -> Decrements:
        """The decrements from entry to today."""
        return self._service.past

    @cached_property
    def terms(self) -> list[Term]:
        """Every benefit still to be paid."""
        return list(map(self._priced, self._once(self._future_exits)))

    @cached_property
    def past_terms(self) -> list[Term]:
        """The exits between entry and today, with their probabilities at entry. Values are accumulated to today."""
        return list(map(self._priced, self._once(self._past_exits)))

    @cached_property
    def vested_terms(self) -> list[Term]:
        """`terms`, with each `if` tested on today's service."""
        if not self.active:
            return self.terms
        usual = {term.benefit: term for term in self.terms}

        def term(exits: ExitsPaid) -> Term:
            known = usual.get(exits.benefit)
            if known is None or ((exits.probability != 0) & (known.probability == 0)).any():
                return self._priced(exits)
            return replace(known, probability=exits.probability, exits=exits)

        return list(map(term, self._once(self._vested_exits)))

    @cached_property
    def termination_terms(self) -> list[Term]:
        """The terms if all leave today, vested. One with no withdrawal benefit gets a pension from `retirement_age`."""
        return list(map(self._priced, self._once(self._termination_exits))) if self.active else self.terms

    def _once(self, find: Callable[[], list[ExitsPaid]]) -> list[ExitsPaid]:
        known = self._service.exits_paid
        if find.__name__ not in known:
            known[find.__name__] = find()
        return known[find.__name__]

    def _future_exits(self) -> list[ExitsPaid]:
        if self.active:
            if not isinstance(self.case, VestedCase):
                self._warn_of_forfeits()
            return self._exits_paid(self.future.exit_scope, self.future.exits)
        self.refuse_unpaid()
        return self._exits_paid(self.timeline.now, {self.status: np.ones((len(self.cohorts), 1))})

    def _past_exits(self) -> list[ExitsPaid]:
        return self._exits_paid(self.past.exit_scope, self.past.exits)

    def _vested_exits(self) -> list[ExitsPaid]:
        return self._exits_paid(self.future.exit_scope, self.future.exits, View(served=0.0))

    def _termination_exits(self) -> list[ExitsPaid]:
        scope, leaving, waiting = self.terminations(1)
        return self._exits_if_vested(scope, leaving | {"retirement": leaving["retirement"] + waiting(0)})

    def terms_if_vested(self, scope: CareerScope, exits: dict[str, Floats]) -> list[Term]:
        return list(map(self._priced, self._exits_if_vested(scope, exits)))

    def _exits_if_vested(self, scope: CareerScope, exits: dict[str, Floats]) -> list[ExitsPaid]:
        """The benefits of some exits if the plan ends, so that everyone is vested.

        A withdrawal's `if` is tested on at least 10 years of service, if that earns a pension. Any other is tested on
        full service.
        """
        leaving = exits.get("withdrawal", np.zeros(scope.when.time.shape))
        vested = leaving * self._vests(scope, leaving != 0)
        chances = dict(self.chances(scope.viewed(_FULL_SERVICE), exits | {"withdrawal": leaving - vested}))
        for benefit, chance in self.chances(scope.viewed(_VESTING_SERVICE), {"withdrawal": vested}):
            chances[benefit] = chances.get(benefit, 0) + chance
        return [ExitsPaid(benefit, scope, chance) for benefit, chance in chances.items()]

    def _vests(self, scope: CareerScope, leaving: Bools) -> Bools:
        return self._paid("withdrawal", scope.viewed(_VESTING_SERVICE), leaving, as_pension=True)

    def terminations(self, years: int) -> tuple[CareerScope, dict[str, Floats], Callable[[int], Floats]]:
        """The exits if the plan ends at the start of one of the coming `years`. Arrays are [cohort, years + 1].

        The moments are the start of each year, then `retirement_age`. The result is their scope; for each decrement,
        1 where an active leaves by it; and a function that gives, if the plan ends in a year, the probability that
        an active with no withdrawal benefit survives to retire at the last moment.
        """
        career, starts = self.timeline.career, np.arange(years) + np.zeros_like(self.timeline.career.last_year)
        times = np.hstack([starts, career.to_retirement])
        scope = CareerScope(self.timeline, Times(times, np.hstack([starts, career.last_year]), career.future))
        due, leaving = np.zeros((2, *times.shape), dtype=bool)
        due[:, :1] = career.to_retirement == 0
        leaving[:, :-1] = (starts <= career.last_year) & ~due[:, :1]
        unpaid = leaving & ~self._vests(scope, leaving)
        unpaid &= ~self._paid("withdrawal", scope.viewed(_FULL_SERVICE), unpaid)
        deferral, survival = self.basis.mortality("mortality_deferred"), np.zeros(times.shape)
        for member, some in alike(career.today, deferral.parts, unpaid_at := np.flatnonzero(unpaid.any(axis=1))):
            rows, table = unpaid_at[some], deferral.of(career.today, member)
            year = career.calendar_year(rows[:, None])
            survival[rows] = table.survival(career.age[rows], year, times[rows], career.to_retirement[rows])

        def waiting(year: int) -> Floats:
            chance = np.zeros(times.shape)
            chance[:, -1] = np.where(unpaid[:, year], survival[:, year], 0.0)
            return chance

        return scope, {"retirement": due * 1.0, "withdrawal": leaving * 1.0}, waiting

    def discount(self, when: Times) -> Floats:
        if when not in self._discounts:
            self._discounts[when] = self.basis.interest.discount(when.time)
        return self._discounts[when]

    def pay(self, decrements: Decrements) -> Income:
        scope, years = self._service.working(decrements)
        return Income(scope, PAY, years)

    def spread_over(self, decrements: Decrements) -> Income:
        """What level costs are level against: pay, or 1 a year."""
        return self.pay(decrements)._replace(node=PAY if self.basis.level == "pay" else _ONE)

    def contributions(self, decrements: Decrements) -> list[Income]:
        scope, years = self._service.working(decrements)
        rows = [benefit for benefit in self._chosen() if benefit.on == "contribution"]
        return [Income(scope, row.amount, years * _eligible(row, scope, years != 0)) for row in rows]

    def total(self, parts: Iterable[tuple[Amount, Floats]]) -> Floats:
        """For each member, the sum over parts and moments of amount x weight. A weight is [cohort, moment].

        Refuses if an amount that has any weight is missing.
        """
        parts = list(parts)
        with np.errstate(all="ignore"):
            totals = weighted_totals(self.cohorts, ((amount.grid, weight) for amount, weight in parts))
        if not np.isfinite(totals).all():
            members = np.flatnonzero(~np.isfinite(totals))[:MOST_EXPLAINED]
            raise PensionError(one_for_each_place(self._explain(parts, int(member)) for member in members))
        return totals

    def _explain(self, parts: Sequence[tuple[Amount, Floats]], member: int) -> Problem:
        cohort = self.cohorts.cohort[member]
        for amount, weight in parts:
            for scope, node in amount.sources:
                grid = scope.value(node)
                row = grid.shared[min(cohort, len(grid.shared) - 1)] * (1 if grid.own is None else grid.own[member])
                for moment in np.flatnonzero(np.isnan(row) & (weight[cohort] != 0))[:1]:
                    return scope.explain(node, member, int(moment))
        place = self.case.census.place(int(self.cohorts.members[member]))
        return Problem("This member's value is too large to hold. Look for an input that is far out of scale.", place)

    def _chosen(self) -> list[Benefit]:
        return [benefit for benefit in self._benefits if self._benefit_name in (None, benefit.name)]

    def _paid(self, cause: str, tests: CareerScope, possible: Bools, *, as_pension: bool = False) -> Bools:
        """Where the member is eligible under some row that pays on this cause: [cohort, moment]."""
        paid = np.zeros_like(possible)
        for benefit in self._benefits:
            if benefit.on == cause and (benefit.form.may_be_pension if as_pension else self._counts_as_paying(benefit)):
                paid |= _eligible(benefit, tests, possible)
        return paid

    def _counts_as_paying(self, benefit: Benefit) -> bool:
        """Any row but a rider does. So does a death benefit, in a plan that pays actives who leave only riders."""
        if not benefit.form.is_rider:
            return True
        on_leaving = (row for row in self._benefits if row.on in ("retirement", "withdrawal"))
        return self.active and not benefit.form.is_spouses and all(row.form.is_rider for row in on_leaving)

    def _exits_paid(self, scope: CareerScope, exits: dict[str, Floats], tested: View = PLAIN) -> list[ExitsPaid]:
        return [
            ExitsPaid(benefit, scope, chance)
            for benefit, chance in self.chances(scope.viewed(tested, keep=False), exits)
        ]

    def exits_as_paid(self, tests: CareerScope, exits: dict[str, Floats]) -> dict[str, Floats]:
        """The chances of each exit, with a retirement that no retirement row pays counted as a withdrawal."""
        if "retirement" not in exits:
            return exits
        unpaid = exits["retirement"] * ~self._paid("retirement", tests, exits["retirement"] != 0)
        return exits | {"retirement": exits["retirement"] - unpaid, "withdrawal": exits.get("withdrawal", 0) + unpaid}

    def chances(self, tests: CareerScope, exits: dict[str, Floats]) -> Iterator[tuple[Benefit, Floats]]:
        """Each benefit that can fall due, and the chance at each moment of leaving then and being eligible."""
        exits = self.exits_as_paid(tests, exits)
        for benefit in self._chosen():
            if benefit.on in exits and (due := _eligible(benefit, tests, exits[benefit.on] != 0)).any():
                yield benefit, exits[benefit.on] * due

    def term(self, benefit: Benefit, scope: CareerScope, probability: Floats) -> Term:
        """The term of a benefit that is awarded with this probability, [cohort, moment], with its annuity factors."""
        return self._priced(ExitsPaid(benefit, scope, probability))

    def _priced(self, exits: ExitsPaid) -> Term:
        factor, timed_factor = exits.factors(self._price, self.basis.interest)
        return Term(exits.benefit, exits.scope, exits.probability, factor, timed_factor, exits)

    def _warn_of_forfeits(self) -> None:
        scope, retiring = self.future.exit_scope, self.future.exits["retirement"] != 0
        unpaid = retiring & ~self._paid("retirement", scope, retiring)
        unpaid &= ~self._paid("withdrawal", scope, unpaid)
        for cohort, moment in np.argwhere(unpaid)[:1]:
            whom = scope.whom(int(self.cohorts.first[cohort]), moment)
            message = f"No row pays on the retirement of {whom}, so that exit is valued at 0. Check each row's `if`."
            self.warnings.append(Problem(message, Place("Plan"), "retirement with no benefit", "warning"))

    def refuse_unpaid(self) -> None:
        """A pension in the census must not vanish because no row's `if` is true."""
        paid = self._paid(self.status, self.timeline.now, np.ones((len(self.cohorts), 1), dtype=bool))
        census, unpaid = self.case.census, self.cohorts.members[~paid[self.cohorts.cohort, 0]]
        message = (
            f"No row on {self.status} pays this benefit. Add one whose `if` is true, with amount 0 if none is due."
        )
        owed = unpaid[census.numbers("benefit")[unpaid] > 0]
        if len(owed):
            raise PensionError(Problem(message, census.place(member, "benefit"), "unpaid benefit") for member in owed)


class FilteredBlock(Block):
    """A block with only the Plan's rows that pass a test. It shares all that the whole block has worked out."""

    def __init__(self, whole: Block, test: BenefitTest) -> None:
        name, price = whole._benefit_name, whole._price
        super().__init__(whole.case, whole.status, whole.cohorts, name, price, service=whole._service)
        self._whole, self._test = whole, test

    @cached_property
    def terms(self) -> list[Term]:
        return self._some(self._whole.terms)

    @cached_property
    def past_terms(self) -> list[Term]:
        return self._some(self._whole.past_terms)

    @cached_property
    def vested_terms(self) -> list[Term]:
        return self._some(self._whole.vested_terms)

    @cached_property
    def termination_terms(self) -> list[Term]:
        return self._some(self._whole.termination_terms)

    def _some(self, terms: list[Term]) -> list[Term]:
        return [term for term in terms if self._test(term.benefit)]

    def _chosen(self) -> list[Benefit]:
        return list(filter(self._test, super()._chosen()))


def blocks(case: Case, benefit_name: str | None = None, price: Pricing = expected_value) -> Iterator[Block]:
    """Every member who has a liability, a block at a time."""
    for status in ("active", *INACTIVE_STATUSES):
        found, factors = list(cohorts_of(case, status)), None
        if status == "active" and found and case.basis.ages != "exact":
            factors = FactorTables(case, np.concatenate([cohorts.members[cohorts.first] for cohorts in found]))
        for cohorts in found:
            service = ServiceTables(case, cohorts, status == "active", factors=factors)
            yield Block(case, status, cohorts, benefit_name, price, service=service)


def _eligible(benefit: Benefit, scope: CareerScope, possible: Bools) -> Bools:
    if benefit.condition is None:
        return possible
    return np.asarray(possible & (scope.require(benefit.condition, possible) != 0))
