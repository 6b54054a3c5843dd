"""Entry age normal: the cost is level from entry to the exit."""

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio
from xlpension.engine.methods.base import Costs, PresentValues
from xlpension.engine.methods.level_cost import LEVEL_MEASURES, LevelCost, costs_at
from xlpension.engine.valuation import Valuation
from xlpension.model.basis import Basis
from xlpension.model.funding import Fund

_ENTRY_MEASURES = ("pvfb_entry", "pvfec_entry", "pvfs_entry")
# The numerator and the denominator of the plan's rate. As with measures, a name says if it is a value at entry.
_RATE_PARTS = {"average": ("EAN_cost", "EAN_pay"), "totals": ("EAN_benefits_entry", "EAN_pay_entry")}


class EntryAgeNormal(LevelCost):
    """A member's own rate = (pvfb_entry - pvfec_entry) / pvfs_entry.

    The Basis's `entry_age_rate` may give the plan one rate instead: the `average` of the members' own, weighted by the
    year's pay, or the same ratio of the plan's `totals`.
    """

    name, long_name = "EAN", "entry_age_normal"
    values_at_entry = True

    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        return *LEVEL_MEASURES, *_ENTRY_MEASURES

    def own_rates(self, values: PresentValues) -> Floats:
        return ratio(*self._rate_parts(values, "individual"))

    def _rate_parts(self, values: PresentValues, rule: str) -> tuple[Floats, Floats]:
        """Each member's part of the numerator and of the denominator of the rate."""
        if rule == "average":
            return self.own_rates(values) * values["pv_pay_year"], values["pv_pay_year"]
        return values["pvfb_entry"] - values["pvfec_entry"], values["pvfs_entry"]

    def plan_rate(self, valuation: Valuation, fund: Fund) -> float | None:
        """That of the whole plan, even in a valuation of some members, so that the parts add up."""
        if valuation.entry_age_rate == "individual":
            return None
        plan = valuation.whole or valuation
        plan.prepare(self.measures(plan.case.basis, fund))
        return float(ratio(*map(plan.total, self._rate_parts(plan, valuation.entry_age_rate))))

    def rates(self, valuation: Valuation) -> Floats:
        rate = self.plan_rate(valuation, Fund())
        if rate is not None:
            return np.full(len(valuation.count), rate)
        valuation.prepare(self.measures(valuation.case.basis, Fund()))
        return self.own_rates(valuation)

    def timed_measures(self, valuation: Valuation) -> list[str]:
        names = ["pvfb", "pvfec", "pvfs", *_ENTRY_MEASURES, *["pv_pay_year"] * (valuation.entry_age_rate == "average")]
        return ["since_entry", *(f"{name}_timed" for name in names)]

    def timed_liability(self, valuation: Valuation) -> Floats:
        """The rate falls too as interest rises. Holding it fixed would more than double an active's duration."""
        return super().timed_liability(valuation) - self._timed_rates(valuation) * valuation["pvfs"]

    def _timed_rates(self, valuation: Valuation) -> Floats:
        """-d(rate) / d(force of interest). For a rate N / D it is (N' - rate x D') / D, where ' is the same of each."""
        rule = valuation.entry_age_rate
        plan = valuation if rule == "individual" else valuation.whole or valuation
        plan.prepare(self.timed_measures(plan))
        benefits, pay = self._rate_parts(plan, "individual")
        timed_benefits = plan["pvfb_entry_timed"] - plan["pvfec_entry_timed"] + plan["since_entry"] * benefits
        timed_pay = plan["pvfs_entry_timed"] + plan["since_entry"] * pay
        if rule != "totals":
            rates = ratio(benefits, pay)
            timed_rates = ratio(timed_benefits - rates * timed_pay, pay)
            if rule == "individual":
                return timed_rates
            pay, timed_pay = plan["pv_pay_year"], plan["pv_pay_year_timed"]
            timed_benefits = timed_rates * pay + rates * timed_pay
        return ratio(plan.total(timed_benefits) - self.rates(valuation) * plan.total(timed_pay), plan.total(pay))

    def drift(self, opening: Valuation, aged: Valuation) -> Floats:
        return (self.rates(aged) - self.rates(opening)) * aged["pvfs"]

    def summands(self, values: PresentValues, basis: Basis) -> dict[str, Floats]:
        if basis.entry_age_rate == "individual":
            return super().summands(values, basis)
        return dict(zip(_RATE_PARTS[basis.entry_age_rate], self._rate_parts(values, basis.entry_age_rate), strict=True))

    def costs_of_totals(self, totals: PresentValues, basis: Basis) -> Costs:
        if basis.entry_age_rate == "individual":
            return super().costs_of_totals(totals, basis)
        return costs_at(totals, ratio(*(totals[name] for name in _RATE_PARTS[basis.entry_age_rate])))
