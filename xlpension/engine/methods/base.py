"""What a cost method must say, and what the individual methods share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from xlpension.cells import Floats
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.valuation import Valuation
from xlpension.model.basis import Basis
from xlpension.model.formula.grid import Grid
from xlpension.model.funding import Fund

# A term's amounts that belong to past service, then to service up to a year from now; each with a multiple by member.
Allocation = Callable[[Block, Term], list[tuple[Grid, Floats]]]


class PresentValues(Protocol):
    """The measures of `engine.measures` by name: for each member of a valuation, or for each year of a forecast."""

    def __getitem__(self, name: str, /) -> Floats: ...


class Costs(NamedTuple):
    """The normal cost is at the start of the year, and net of members' contributions."""

    liability: Floats
    normal_cost: Floats


class PlanCosts(NamedTuple):
    liability: float
    normal_cost: float


@dataclass(frozen=True)
class CostMethod(ABC):
    name: ClassVar[str]
    long_name: ClassVar[str]
    values_at_entry: ClassVar[bool] = False  # whether it may look back to entry, which needs rates for past years

    @abstractmethod
    def measures(self, basis: Basis, fund: Fund) -> tuple[str, ...]:
        """What its costs read, so that one pass over the members can prepare them."""

    @abstractmethod
    def plan_costs(self, valuation: Valuation, fund: Fund) -> PlanCosts: ...

    @abstractmethod
    def rests_on(self, basis: Basis, fund: Fund) -> "IndividualMethod | None":
        """The individual method that gives its liability. None if the fund does."""

    @abstractmethod
    def for_members(self) -> "IndividualMethod":
        """Itself, or a refusal if it gives a member no costs."""

    def plan_rate(self, valuation: Valuation, fund: Fund) -> float | None:
        """The one cost rate of all members, if it has one."""
        return None

    def timed_measures(self, valuation: Valuation) -> list[str]:
        """What `timed_liability` reads, beside `measures`."""
        return []

    @abstractmethod
    def timed_liability(self, valuation: Valuation) -> Floats:
        """For each member, -d(liability) / d(force of interest). Over the liability, it is Macaulay's duration."""


class IndividualMethod(CostMethod):
    """The plan's costs are the sum of its members'. Arrays are for one life of each row of the census."""

    @abstractmethod
    def member_costs(self, valuation: Valuation) -> Costs: ...

    def liability(self, valuation: Valuation) -> Floats:
        return self.member_costs(valuation).liability

    def plan_costs(self, valuation: Valuation, fund: Fund) -> PlanCosts:
        return PlanCosts(*map(valuation.total, self.member_costs(valuation)))

    def rests_on(self, basis: Basis, fund: Fund) -> "IndividualMethod":
        return self

    def for_members(self) -> "IndividualMethod":
        return self

    @abstractmethod
    def allocation(self, valuation: Valuation) -> Allocation:
        """How it splits each benefit by service, before members' contributions, for traces and cash flows."""

    # From one year to the next

    def funded(self, values: PresentValues, costs: Costs) -> Floats:
        """The liability + the year's normal cost + the member's contributions: what is rolled forward."""
        return costs.liability + costs.normal_cost + values["pv_contributions_year"]

    def carried_forward(self, valuation: Valuation) -> dict[str, Floats]:
        """The census columns that next year's valuation needs from this one."""
        return {}

    @abstractmethod
    def amount_funded(self, block: Block, term: Term) -> Amount:
        """The part of a benefit that `funded` and `later_income` provide for."""

    def later_income(self, valuation: Valuation) -> Floats | float:
        """The normal costs and contributions after this year, if the liability is net of them."""
        return 0.0

    def drift(self, opening: Valuation, aged: Valuation) -> Floats | float:
        """How far the liability of the same members a year on falls only because their cost rate is found afresh."""
        return 0.0

    # Forecasts

    @abstractmethod
    def summands(self, values: PresentValues, basis: Basis) -> dict[str, Floats]:
        """For each active member, figures by name whose totals give the plan's costs through `costs_of_totals`."""

    @abstractmethod
    def costs_of_totals(self, totals: PresentValues, basis: Basis) -> Costs: ...
