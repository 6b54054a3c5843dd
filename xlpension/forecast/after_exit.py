"""Those who have left, or will: their payments, and what each later valuation holds for them.

Times here run from today, for hires too.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.attribution import earned
from xlpension.engine.cash_flows import payments_by_leg
from xlpension.engine.payouts import payouts_of
from xlpension.engine.terms import Term
from xlpension.forecast.in_service import ForecastBlock
from xlpension.forecast.limits import INCREASES
from xlpension.forecast.scenario import Scenario
from xlpension.forecast.splices import SplicedChoice, SplicedMortality, on_assumed_tables
from xlpension.forecast.totals import Totals
from xlpension.life.distinct import distinct_rows
from xlpension.model.decrements import EXITS, decrement_behind
from xlpension.model.forms.legs import LumpSums
from xlpension.model.forms.payout import TABLES, Payout
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import Grid, cohort_sums
from xlpension.model.plan import Benefit

PAYMENTS_BY_DECREMENT = {decrement: f"{decrement}_payments" for decrement in EXITS}


@dataclass(frozen=True, eq=False)
class Awards:
    """The benefits that one term awards, on the experience's decrements and pay. Arrays are [cohort, moment]."""

    members: ForecastBlock
    term: Term
    scenario: Scenario

    @cached_property
    def years(self) -> Ints:
        """The year of each exit: [cohort, moment]. It is -1 for those who left before today."""
        years = self.term.scope.when.year + self.members.hired_in - (not self.members.actual.active)
        return np.broadcast_to(years, self.term.probability.shape)

    @cached_property
    def chance(self) -> Floats:
        within = self.members.stage.covers(self.years) | (self.years < 0)
        return np.asarray(self.term.probability * (self.term.factor != 0) * within)

    def expected(self, amounts: Grid) -> Floats:
        """The sum over each cohort's lives of probability x amount."""
        with np.errstate(all="ignore"):
            return cohort_sums(self.members.actual.cohorts, amounts, self.members.lives, self.chance)

    @cached_property
    def amounts(self) -> Floats:
        return self.expected(self.term.amount().grid)

    @cached_property
    def payouts(self) -> list[Payout]:
        return [self.from_today(payout) for payout in self.term.payouts]

    def from_today(self, payout: Payout) -> Payout:
        if not self.members.hired_in.any():
            return payout
        return payout.later(self.members.hired_in[payout.cohorts, 0], self.scenario.case.basis.year)

    @cached_property
    def assumed(self) -> Benefit:
        """The benefit as awarded, but on the valuation's tables and increases."""
        own, valued, actual = self.term.benefit, self.members.valued.case, self.members.actual.case
        assumed = valued.benefits[actual.benefits.index(own)]
        changes = {name: getattr(assumed, name) for name in (*TABLES[:2], *INCREASES)}
        return replace(own, **changes, spouse=own.spouse and (assumed.spouse or own.spouse))

    @property
    def differs_from_assumed(self) -> bool:
        """Whether what is paid after the exit differs from what the valuations expect."""
        return self.scenario.mortality_differs or self.scenario.increases_differ

    @cached_property
    def _distinct(self) -> list[tuple[Payout, Payout, Ints]]:
        """For each payout: itself, its distinct exits, and where each exit is among those.

        Increases are as assumed, and so is mortality after the year that `value_in` sets.
        """
        payouts, own, assumed = self.payouts, self.term.benefit, self.assumed
        if self.scenario.mortality_differs:
            tables: dict[str, Any] = {n: SplicedChoice(getattr(own, n), getattr(assumed, n)) for n in TABLES[:2]}
            if own.spouse and assumed.spouse:
                spouse: Any = SplicedChoice(own.spouse.mortality, assumed.spouse.mortality)
                tables["spouse"] = replace(own.spouse, mortality=spouse)
            assumed = replace(assumed, **tables)
        if self.differs_from_assumed:
            payouts = [self.from_today(p) for p in payouts_of(assumed, self.term.scope, self.term.probability != 0)]
        found = ((payout, *distinct_exits(payout)) for payout in payouts)
        return [(payout, payout.take(examples), places) for payout, examples, places in found]

    def _actual_over_assumed_increases(self, year: int) -> Floats:
        """The increases granted by a year, over those assumed: [cohort, moment]."""
        multiple = np.ones(self.chance.shape)
        for power, payouts in ((1, self.payouts), (-1, [payout for payout, _, _ in self._distinct])):
            for each in payouts:
                waited, paid = np.clip(year, each.exit, each.start) - each.exit, np.floor(year - each.start + NEAR)
                growth = (1 + each.deferred_increase) ** waited * (1 + each.increase) ** paid.clip(0)
                multiple[each.cohorts, each.moments] *= growth**power
        return multiple

    def value_in(self, year: int, amounts: Floats) -> Floats:
        """The liability in a year for those who have left by then: their later payments, discounted to that year.

        `amounts` is [set, cohort, moment], and the result has a value for each set.
        """
        value, interest = np.zeros(len(amounts)), self.scenario.interest
        amounts = (
            amounts
            * (self.years < year)
            * (self._actual_over_assumed_increases(year) if self.scenario.increases_differ else 1)
        )
        for payout, distinct, places in self._distinct:
            sets = amounts[:, payout.cohorts, payout.moments]
            if not sets.any():
                continue
            weights = np.array([np.bincount(places, each, len(distinct.start)) for each in sets], dtype=float)
            tables: dict[str, Any] = {name: getattr(distinct, name) for name in TABLES}
            tables |= {name: replace(t, until=year) for name, t in tables.items() if isinstance(t, SplicedMortality)}
            with np.errstate(all="ignore"):
                legs = [on_assumed_tables(leg) for leg in replace(distinct, **tables).legs()]
            for payments in (leg.payments(weights, interest) for leg in legs):
                to_come = np.isnan(payments.amounts) | (payments.years >= year)
                value += np.where(to_come, payments.present_values, 0).sum(axis=1)
        return np.asarray(value / interest.discount(year))


def distinct_exits(payout: Payout, *also: Ints) -> tuple[Ints, Ints]:
    """One of each set of a payout's exits that are alike, in `also` too, and each exit's place among those."""
    keys = [np.clip(a * 1.0, -1e9, 1e9) for name, a in payout.arrays().items() if name not in ("cohorts", "moments")]
    return distinct_rows([*keys, *also], len(payout.start))


def add_after_exit(awards: Awards, totals: Totals) -> None:
    """Add each year's payments, the value of its awards, and the liability for those who have left."""
    interest, years = awards.scenario.interest, np.arange(totals.rows)
    to_come = _add_payments(awards, totals)
    factor = awards.term.factor
    if awards.differs_from_assumed:
        factor = awards.members.valued.term(awards.assumed, awards.term.scope, awards.term.probability).factor
    awarded = awards.amounts * factor * interest.discount(awards.members.hired_in)
    by_year = _by_year(awards.years + 1, awarded, totals.rows + 1)[1:]
    totals.add("awards", years, by_year[:-1] / interest.discount(years))
    if awards.differs_from_assumed:
        held = np.array([awards.value_in(year, awards.amounts[None])[0] for year in range(totals.rows)])
    else:  # all the payments still to come, less those of the exits still to come
        tails = np.cumsum(np.stack([to_come, by_year])[:, ::-1], axis=1)[:, :0:-1]
        held = (tails[0] - tails[1]) / interest.discount(years)
        held[np.abs(tails[0] - tails[1]) < 1e-12 * np.abs(tails[0])] = 0
    totals.add("inactive_pvfb", years, held)
    attribution = awards.term.benefit.attribution
    if attribution and attribution.rule == "accruing":
        for year, values in _unearned(awards, totals.rows):
            totals.add("unearned", np.array([year]), values[:1])
            totals.add("unearned_next", np.array([year]), values[1:])


def _by_year(years: Ints, amounts: Floats, rows: int) -> Floats:
    """With one more row, for all later years."""
    return np.bincount(np.minimum(years, rows).ravel(), amounts.ravel(), rows + 1).astype(float)


def _add_payments(awards: Awards, totals: Totals) -> Floats:
    """Gives today's value of each year's payments."""
    interest, values = awards.scenario.interest, np.zeros(totals.rows + 1)
    column = PAYMENTS_BY_DECREMENT[decrement_behind(awards.term.benefit.on)]
    amounts = awards.term.exits.gathered(awards.amounts[None])
    for payout in map(awards.from_today, awards.term.exits.distinct_payouts):
        for leg, (times, years, paid, worth) in payments_by_leg(payout, amounts, interest):
            for name in ("payments", column, *["lump_sums"] * (isinstance(leg, LumpSums) or leg.on_death)):
                totals.add(name, years, paid[0])
            totals.add("payments_timed", years, paid[0] * (times - years))
            totals.add("pv_payments_year", years, worth[0] / interest.discount(years))
            values += _by_year(years, worth[0], totals.rows)
    return values


def _unearned(awards: Awards, rows: int) -> Iterator[tuple[int, Floats]]:
    """Each year's value of what those who have left have yet to earn, then and a year on."""
    block, hired_in = awards.members.actual, awards.members.hired_in[:, 0]
    left: list[Floats] = []
    while len(left) <= rows and (not left or left[-1].any()):
        amount = earned(block, awards.term, len(left), projected=True, keep=False)
        block.total([(amount, awards.term.weight)])
        remainder = awards.amounts - awards.expected(amount.grid)
        left.append(np.where(np.abs(remainder) > 1e-12 * np.abs(awards.amounts), remainder, 0.0))
    by_duration, cohorts = np.array(left), np.arange(len(hired_in))
    for year in range(min(rows, len(left) + int(hired_in.max()))):
        sets = [by_duration[np.clip(by - hired_in, 0, len(left) - 1), cohorts] for by in (year, year + 1)]
        yield year, awards.value_in(year, np.array(sets))
