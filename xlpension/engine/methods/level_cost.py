"""What the methods share whose normal cost is level, as a share of pay or as an amount a head."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio
from xlpension.engine.methods.base import Allocation, Costs, IndividualMethod, PresentValues
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.valuation import Valuation
from xlpension.model.basis import Basis
from xlpension.model.funding import Fund

LEVEL_MEASURES = ("pvfb", "pvfec", "pvfs", "pv_pay_year")


def net_benefits(values: PresentValues) -> Floats:
    """pvfb - pvfec: what the liability and the future normal costs must add up to."""
    return values["pvfb"] - values["pvfec"]


def rate_to_fund(values: PresentValues, liability: Floats | float) -> Floats:
    """(pvfb - pvfec - liability) / pvfs: the level rate that pays for the rest."""
    return ratio(net_benefits(values) - liability, values["pvfs"])


def costs_at(values: PresentValues, rate: Floats) -> Costs:
    """Liability = pvfb - pvfec - rate x pvfs. Normal cost = rate x pv_pay_year."""
    return Costs(net_benefits(values) - rate * values["pvfs"], rate * values["pv_pay_year"])


class LevelCost(IndividualMethod):
    @abstractmethod
    def own_rates(self, values: PresentValues) -> Floats:
        """Each member's cost rate, from that member's values alone."""

    def rates(self, valuation: Valuation) -> Floats:
        """The rate that each member is costed at."""
        return self.own_rates(valuation)

    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        return LEVEL_MEASURES

    def member_costs(self, valuation: Valuation) -> Costs:
        valuation.prepare(self.measures(valuation.case.basis, Fund()))
        return costs_at(valuation, self.rates(valuation))

    def timed_liability(self, valuation: Valuation) -> Floats:
        """With the cost rates held fixed."""
        return valuation["pvfb_timed"] - valuation["pvfec_timed"] - self.rates(valuation) * valuation["pvfs_timed"]

    def allocation(self, valuation: Valuation) -> Allocation:
        """Each of a member's payments is split as the member's pvfb is."""
        costs = self.member_costs(valuation)
        shares = [ratio(part, valuation["pvfb"]) for part in (costs.liability, self.funded(valuation, costs))]
        return lambda block, term: [(term.amount().grid, share) for share in shares]

    def amount_funded(self, block: Block, term: Term) -> Amount:
        return term.amount()

    def later_income(self, valuation: Valuation) -> Floats:
        contributions = valuation["pvfec"] - valuation["pv_contributions_year"]
        return contributions + self.rates(valuation) * (valuation["pvfs"] - valuation["pv_pay_year"])

    def summands(self, values: PresentValues, basis: Basis) -> dict[str, Floats]:
        rates = self.own_rates(values)
        return {f"{self.name}_future_costs": rates * values["pvfs"], f"{self.name}_cost": rates * values["pv_pay_year"]}

    def costs_of_totals(self, totals: PresentValues, basis: Basis) -> Costs:
        return Costs(net_benefits(totals) - totals[f"{self.name}_future_costs"], totals[f"{self.name}_cost"])


@dataclass(frozen=True)
class AtOneRate(LevelCost):
    """Every member at a given rate. Where a method has one rate for the plan, each member's gain is measured so."""

    rate: float

    def own_rates(self, values: PresentValues) -> Floats:
        return np.full(len(values["pvfs"]), self.rate)
