"""Individual level premium: whatever a member's liability does not yet cover is funded from now to the exit."""

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio
from xlpension.engine.methods.base import Costs, PresentValues
from xlpension.engine.methods.level_cost import LEVEL_MEASURES, LevelCost, costs_at, rate_to_fund
from xlpension.engine.valuation import Valuation
from xlpension.model.basis import Basis
from xlpension.model.census import CARRIED_LIABILITY
from xlpension.model.funding import Fund


class IndividualLevelPremium(LevelCost):
    """Rate = (pvfb - pvfec - the liability carried from last year) / pvfs."""

    name, long_name = "ILP", "individual_level_premium"

    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        return *LEVEL_MEASURES, "pv_contributions_year", "year_exits", "pure_endowment"

    def own_rates(self, values: PresentValues) -> Floats:
        return rate_to_fund(values, values[CARRIED_LIABILITY])

    def member_costs(self, valuation: Valuation) -> Costs:
        """The liability is exactly what is carried, and not that with a rounding error."""
        liability, normal_cost = super().member_costs(valuation)
        return Costs(np.where(valuation["pvfs"] != 0, valuation[CARRIED_LIABILITY], liability), normal_cost)

    def timed_measures(self, valuation: Valuation) -> list[str]:
        return ["pvfb_timed"]

    def timed_liability(self, valuation: Valuation) -> Floats:
        """What is carried does not move with interest."""
        return np.where(valuation["pvfs"] != 0, 0.0, valuation["pvfb_timed"])

    def next_liability(self, values: PresentValues) -> Floats:
        """Of a life still active in a year: (liability + cost + contributions - the year's exits) / (v x p)."""
        funded = self.funded(values, costs_at(values, self.own_rates(values)))
        return ratio(funded - values["year_exits"], values["pure_endowment"])

    def carried_forward(self, valuation: Valuation) -> dict[str, Floats]:
        valuation.prepare(self.measures(valuation.case.basis, Fund()))
        return {CARRIED_LIABILITY: self.next_liability(valuation)}
