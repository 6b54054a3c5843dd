"""Unit credit: the liability is the value of the benefits earned so far, on pay so far."""

from typing import ClassVar

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.attribution import earned
from xlpension.engine.methods.base import Allocation, Costs, IndividualMethod, PresentValues
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.valuation import Valuation
from xlpension.model.basis import Basis
from xlpension.model.funding import Fund


class UnitCredit(IndividualMethod):
    """Liability = V(0). Normal cost = V(1) - V(0) - the year's contributions.

    V(c) is the value of the benefits earned by c years from now. V(0) is the measure of the method's own name.
    """

    name, long_name = "UC", "unit_credit"
    projects_pay: ClassVar[bool] = False

    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        return self.name, f"{self.name}_next", "pv_contributions_year"

    def member_costs(self, valuation: Valuation) -> Costs:
        valuation.prepare(self.measures(valuation.case.basis, Fund()))
        return self.costs_of_totals(valuation, valuation.case.basis)

    def liability(self, valuation: Valuation) -> Floats:
        return valuation[self.name]

    def timed_measures(self, valuation: Valuation) -> list[str]:
        return [f"{self.name}_timed"]

    def timed_liability(self, valuation: Valuation) -> Floats:
        return valuation[f"{self.name}_timed"]

    def allocation(self, valuation: Valuation) -> Allocation:
        self.member_costs(valuation)  # refuse now what cannot be valued
        whole = np.ones(len(valuation.count))
        return lambda block, term: [(earned(block, term, by, projected=self.projects_pay).grid, whole) for by in (0, 1)]

    def amount_funded(self, block: Block, term: Term) -> Amount:
        return earned(block, term, 1, projected=self.projects_pay)

    def summands(self, values: PresentValues, basis: Basis) -> dict[str, Floats]:
        return {name: values[name] for name in (self.name, f"{self.name}_next")}

    def costs_of_totals(self, totals: PresentValues, basis: Basis) -> Costs:
        accrued = totals[self.name]
        return Costs(accrued, totals[f"{self.name}_next"] - accrued - totals["pv_contributions_year"])
