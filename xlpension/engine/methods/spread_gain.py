"""What the spread gain methods share: the plan has one cost rate, and a gain changes that and not the unfunded."""

from typing import ClassVar, NoReturn

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio
from xlpension.engine.methods.base import CostMethod, IndividualMethod, PlanCosts, PresentValues
from xlpension.engine.methods.level_cost import LEVEL_MEASURES, costs_at, net_benefits, rate_to_fund
from xlpension.engine.valuation import Valuation
from xlpension.errors import NOT_AVAILABLE, PensionError
from xlpension.model.basis import Basis
from xlpension.model.funding import Fund

_ROUNDING = 1e-9


class SpreadGain(CostMethod):
    """Liability = assets + the frozen unfunded. Rate = (pvfb - pvfec - liability) / pvfs, on the plan's totals."""

    keeps_unfunded: ClassVar[bool] = True

    def initial_method(self, basis: Basis) -> IndividualMethod | None:
        """The method that gives the liability in the first year."""
        return None

    def rests_on(self, basis: Basis, fund: Fund) -> IndividualMethod | None:
        return self.initial_method(basis) if fund.frozen_unfunded is None else None

    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        initial = self.rests_on(basis, fund)
        return *LEVEL_MEASURES, *(initial.measures(basis, fund) if initial else ())

    def liability_of(self, fund: Fund) -> float:
        return fund.needed_assets(f"{self.name} with frozen_unfunded") + (fund.frozen_unfunded or 0.0)

    def normal_cost(self, totals: PresentValues, liability: float) -> float:
        """From the plan's totals on one date."""
        if totals["pvfs"] == 0 and abs(net_benefits(totals) - liability) > _ROUNDING * abs(liability):
            self._refuse("spreads its cost over future service, and there is none. Use UC or PUC.")
        return float(costs_at(totals, rate_to_fund(totals, liability)).normal_cost)

    def plan_costs(self, valuation: Valuation, fund: Fund) -> PlanCosts:
        if valuation.filtered:
            self._refuse("has costs for the whole plan only. Leave out where and benefit_name.")
        valuation.prepare(self.measures(valuation.case.basis, fund))
        initial = self.rests_on(valuation.case.basis, fund)
        liability = initial.plan_costs(valuation, fund).liability if initial else self.liability_of(fund)
        totals = {name: np.array(valuation.total(name)) for name in LEVEL_MEASURES}
        return PlanCosts(liability, self.normal_cost(totals, liability))

    def plan_rate(self, valuation: Valuation, fund: Fund) -> float:
        return float(ratio(self.plan_costs(valuation, fund).normal_cost, valuation.total("pv_pay_year")))

    def for_members(self) -> IndividualMethod:
        self._refuse("has costs for the whole plan only. Use UC, PUC, EAN or ILP for a member's.")

    def timed_liability(self, valuation: Valuation) -> Floats:
        message = f"The liability of {self.long_name} is not a stream of payments, so it has no duration."
        raise PensionError(message, kind=NOT_AVAILABLE)

    def _refuse(self, why: str) -> NoReturn:
        raise PensionError(f"{self.long_name} {why}", kind=NOT_AVAILABLE)
