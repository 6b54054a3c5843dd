"""The year's gain, worked out twice: source by source, and from the two valuations alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property, partial

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio, without_noise
from xlpension.engine.methods.base import CostMethod, PlanCosts
from xlpension.engine.methods.level_cost import AtOneRate
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.engine.valuation import Valuation
from xlpension.errors import PensionError
from xlpension.experience import member_gains
from xlpension.experience.ageing import a_year_on
from xlpension.experience.changes import is_same, with_plan_of
from xlpension.experience.interest import at_year_end, payments_at_year_end, year_of_interest
from xlpension.experience.matching import match
from xlpension.experience.member_gains import MemberGains
from xlpension.model.case import Case
from xlpension.model.census import CARRIED_LIABILITY, Census
from xlpension.model.fund_year import Accounts
from xlpension.model.funding import Fund
from xlpension.percentiles.pooling import AtFixedPsi, GroupValuation, Pooling, pooled

_FUND_SOURCES = ("investment", "contributions", "member_contributions", "expenses", "payments")
SOURCES = (*_FUND_SOURCES, *member_gains.SOURCES)


@contextmanager
def _step(what: str) -> Iterator[None]:
    """The inputs of two years are in play, so a refusal says which were being valued."""
    try:
        yield
    except PensionError as error:
        said = (replace(found, message=f"{found.message} This was in valuing {what}.") for found in error.problems)
        raise PensionError(said) from None


class Analysis:
    """The year on last year's plan and basis, which `completed` finishes. Amounts are at the year's end."""

    def __init__(
        self,
        prior: Case,
        census: Census,
        method: CostMethod,
        accounts: Accounts,
        pooling: Pooling | None,
    ) -> None:
        self._method, self._accounts, self._basis, self._pooling = method, accounts, prior.basis, pooling
        self.matching, self._growth = match(prior.census, census), year_of_interest(prior.basis)
        self.opening, fund = self._value(prior), Fund(accounts.assets, accounts.frozen_unfunded)
        self._costs = method.plan_costs(self.opening, fund)
        # Where the plan has one cost rate, a life is worth its benefits less future costs at last year's rate.
        self._rate, self._is_spread = method.plan_rate(self.opening, fund), isinstance(method, SpreadGain)
        self._measure = method.for_members() if self._rate is None else AtOneRate(self._rate)
        psi = self.opening.psi() if isinstance(self.opening, GroupValuation) else None
        value = self._value if psi is None else partial(AtFixedPsi, psi=psi)
        opening = self.opening if psi is None else value(prior)
        with _step("the members a year on, by last year's plan and basis"):
            self.members = MemberGains(opening, self.matching, self._measure, value, 1.0 if psi is None else psi)
        self.ledger, self.closing = self.members.ledger, self.members.closing
        self._liability = self._measure.liability(self.closing)
        if psi is not None:
            self._reset_psi(opening)
        self._remeasure("entry_age_drift")  # a rate for the whole plan moves with its members

    def completed(self, revised: Case | None, value: Callable[[Case], Valuation], *, has_tables: bool) -> "Analysis":
        """A copy, with the changes of plan and basis. `revised` is this year's case, if given, which `value` values.

        Unless it `has_tables` of its own, it takes last year's a year on.
        """
        analysis, prior = copy(self), self.opening.case
        analysis.ledger = deepcopy(self.ledger)
        if revised is not None:
            analysis._revise(revised, value, has_tables)
        elif prior.basis.interest.flat_rate is None:  # a curve that stays put is not the one that was assumed
            analysis._change("assumption_change", a_year_on(prior, self.closing.case.census))
        return analysis

    def _value(self, case: Case) -> Valuation:
        return pooled(Valuation(case), self._pooling)

    def _funded(self, valuation: Valuation) -> Floats:
        return self._measure.funded(valuation, self._measure.member_costs(valuation))

    def _reset_psi(self, at_fixed_psi: Valuation) -> None:
        """From last year's ratio of percentile to mean to this year's. New entrants come in at this year's."""
        unshared = self._funded(self.opening) - self._funded(at_fixed_psi)  # UC and PUC only
        self.ledger.post_old("psi_change", self.opening.count * unshared * self._growth)
        self.closing = self._value(self.closing.case)
        liability, joined = self._measure.liability(self.closing), self.closing.active & (self.matching.origin < 0)
        for source, rows in (("new_entrants", joined), ("psi_change", ~joined)):
            self.ledger.post(source, self.closing.count * (self._liability - liability) * rows)
        self._liability = liability

    def _revise(self, revised: Case, value: Callable[[Case], Valuation], has_tables: bool) -> None:
        old = self.closing.case
        if self._is_spread and revised.basis.level != old.basis.level:
            raise PensionError(
                f"{self._method.name}'s gain is a change in its cost rate. Give both years the same level."
            )
        carried = {name: column for name, column in old.census.columns.items() if name == CARRIED_LIABILITY}
        tables = revised.tables if has_tables else old.tables
        revised = Case.build(revised.census.with_columns(**carried), revised.rows, revised.settings, tables)
        with _step("this year's plan on last year's basis"):
            self._change("plan_change", with_plan_of(old, revised))
        with _step("this year's plan on this year's basis"):
            self._change("assumption_change", revised, value)

    def _change(self, source: str, case: Case, value: Callable[[Case], Valuation] = Valuation) -> None:
        if not is_same(case, self.closing.case):
            self.closing = pooled(value(case), self._pooling)
            self._remeasure(source)

    def _remeasure(self, source: str) -> None:
        """At the rate that the closing valuation sets. A spread gain method's stays, since its change is the gain."""
        liability = (self._measure if self._is_spread else self._method.for_members()).liability(self.closing)
        self.ledger.post(source, self.closing.count * (self._liability - liability))
        self._liability = liability

    @cached_property
    def _expected_contributions(self) -> float:
        return self.opening.total("pv_contributions_year") * self._growth

    @cached_property
    def _member_contributions(self) -> float:
        given = self._accounts.member_contributions
        return self._expected_contributions if given is None else at_year_end(given, self._basis)

    @cached_property
    def _payments(self) -> float:
        given = self._accounts.payments
        return float(self.members.payments.sum()) if given is None else payments_at_year_end(given, self._basis)

    @cached_property
    def _expected_liability(self) -> float:
        return sum(self._costs) * self._growth + self._expected_contributions - self._payments

    @cached_property
    def _expected_unfunded(self) -> float | None:
        accounts = self._accounts
        if accounts.assets is None or accounts.next_assets is None:
            return None
        return (sum(self._costs) - accounts.assets) * self._growth - at_year_end(accounts.contributions, self._basis)

    def by_source(self) -> dict[str, float]:
        gains = self._fund_gains() | {source: float(gain.sum()) for source, gain in self.ledger.gains.items()}
        total = self.total()
        unexplained = without_noise(total - sum(gains.values()), self._closing_costs.liability)
        return gains | {"unexplained": float(unexplained), "total": total}

    def _fund_gains(self) -> dict[str, float]:
        accounts, gains = self._accounts, dict.fromkeys(_FUND_SOURCES, 0.0)
        gains["payments"] = float(self.members.payments.sum()) - self._payments
        if accounts.assets is None or accounts.next_assets is None:
            return gains
        is_all_spread = isinstance(self._method, SpreadGain) and not self._method.keeps_unfunded
        paid_in, expenses = (at_year_end(paid, self._basis) for paid in (accounts.contributions, accounts.expenses))
        expected = accounts.assets * self._growth + paid_in + self._member_contributions - self._payments - expenses
        return gains | {
            "investment": accounts.next_assets - expected,
            "contributions": paid_in - self._costs.normal_cost * self._growth if is_all_spread else 0.0,
            "member_contributions": self._member_contributions - self._expected_contributions,
            "expenses": 0.0 - expenses,
        }

    @cached_property
    def _closing_costs(self) -> PlanCosts:
        assets, unfunded = self._accounts.next_assets, self._expected_unfunded
        if assets is None and self._is_spread:
            assets, unfunded = self._expected_liability, 0.0  # only their sum sets the rate
        return self._method.plan_costs(self.closing, Fund(assets, unfunded))

    def total(self) -> float:
        """Expected less actual unfunded; under a spread method, the fall in the cost rate times future pay."""
        liability, normal_cost = self._closing_costs
        if self._is_spread:
            assert self._rate is not None
            rate = float(ratio(normal_cost, self.closing.total("pv_pay_year")))
            return (self._rate - rate) * self.closing.total("pvfs")
        if self._expected_unfunded is None or self._accounts.next_assets is None:
            return self._expected_liability - liability
        return self._expected_unfunded - (liability - self._accounts.next_assets)

    def roll_forward(self) -> dict[str, float | None]:
        """The figures that the total comes from. Those that need the fund's accounts are None without them."""
        assets, unfunded = self._accounts.next_assets, self._expected_unfunded
        paid_in = at_year_end(self._accounts.contributions, self._basis)
        return {
            "interest_rate": self._growth - 1,
            "prior_liability": self._costs.liability,
            "prior_normal_cost": self._costs.normal_cost,
            "prior_normal_cost_rate": self._rate if self._is_spread else None,
            "member_contributions_with_interest": self._expected_contributions,
            "payments_with_interest": self._payments,
            "expected_liability": self._expected_liability,
            "liability": self._closing_costs.liability,
            "contributions_with_interest": None if unfunded is None else paid_in,
            "expected_unfunded": None if unfunded is None else unfunded,
            "unfunded": None if assets is None else self._closing_costs.liability - assets,
        }

    def by_member(self) -> dict[str, Floats]:
        """For each line of the ledger. The gain is expected less actual liability, whatever the sources add to."""
        funded = self.opening.count * self._funded(self.opening) * self._growth
        expected = self.ledger.of_old(funded) - self.members.payments
        liability = self.ledger.of_new(self.closing.count * self._liability)
        gain, sources = expected - liability, self.ledger.gains
        figures = {"expected_liability": expected, "liability": liability, "gain": gain}
        return figures | sources | {"unexplained": gain - sum(sources.values())}
