"""The seven cost methods: how the value of benefits is split between the past, this year and later years."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, canonical, show
from xlpension.engine.measures import NOT_AVAILABLE, Valuation
from xlpension.errors import PensionError, suggest
from xlpension.model.case import Case
from xlpension.model.census import CARRIED_LIABILITY

METHODS = {
    "UC": "unit_credit",
    "PUC": "projected_unit_credit",
    "EAN": "entry_age_normal",
    "ILP": "individual_level_premium",
    "FIL": "frozen_initial_liability",
    "AAN": "attained_age_normal",
    "AGG": "aggregate",
}
UNIT_CREDIT_METHODS = ("UC", "PUC")
SPREAD_METHODS = ("FIL", "AAN", "AGG")
_LEVEL_MEASURES = ("pvfb", "pvfec", "pvfs", "pv_pay_year")
_ENTRY_MEASURES = ("pvfb_entry", "pvfec_entry", "pvfs_entry")


@dataclass(frozen=True)
class Fund:
    """What the plan holds, and the unfunded liability that FIL and AAN carry from last year."""

    assets: float | None = None
    frozen_unfunded: float | None = None

    def needed_assets(self, figure: str) -> float:
        if self.assets is None:
            raise PensionError(f'{figure} needs the assets. Add the option "assets", amount.', kind=NOT_AVAILABLE)
        return self.assets


class MemberCosts(NamedTuple):
    """For one life of each row. The normal cost is at the start of the year, net of members' contributions."""

    liability: Floats
    normal_cost: Floats


class PlanCosts(NamedTuple):
    liability: float
    normal_cost: float


def read_method(method: object) -> str:
    """A method's short name, from either of its names."""
    names = {name.lower(): short for short, long in METHODS.items() for name in (short, long)}
    if canonical(str(method)) not in names:
        hint = suggest(canonical(str(method)), [*METHODS, *METHODS.values()]) or f" Use one of {', '.join(METHODS)}."
        raise PensionError(f"The cost method is {show(method)}.{hint}")
    return names[canonical(str(method))]


def first_method(case: Case, method: str) -> str:
    """The method whose liability a frozen one starts from."""
    return "EAN" if method == "FIL" else case.basis.initial_method


def measures_for(valuation: Valuation, method: str, fund: Fund) -> tuple[str, ...]:
    """What a method's costs read, so that one pass can prepare them."""
    if method in UNIT_CREDIT_METHODS:
        return method, f"{method}_next", "pv_contributions_year"
    if method in ("FIL", "AAN") and fund.frozen_unfunded is None:
        return *_LEVEL_MEASURES, *measures_for(valuation, first_method(valuation.case, method), fund)
    return (*_LEVEL_MEASURES, *_ENTRY_MEASURES) if method == "EAN" else _LEVEL_MEASURES


def member_costs(valuation: Valuation, method: str) -> MemberCosts:
    if method in SPREAD_METHODS:
        raise PensionError(
            f"{METHODS[method]} has costs for the whole plan only. Use UC, PUC, EAN or ILP for a member's.",
            kind=NOT_AVAILABLE,
        )
    valuation.prepare(measures_for(valuation, method, Fund()))
    if method in UNIT_CREDIT_METHODS:
        accrued = valuation[method]
        return MemberCosts(accrued, valuation[f"{method}_next"] - accrued - valuation["pv_contributions_year"])
    rate = level_rates(valuation, method)
    liability = valuation["pvfb"] - valuation["pvfec"] - rate * valuation["pvfs"]
    if method == "ILP":  # exactly what is carried, not that and a rounding error
        liability = np.where(valuation["pvfs"] != 0, carried_liability(valuation), liability)
    return MemberCosts(liability, rate * valuation["pv_pay_year"])


def level_rates(valuation: Valuation, method: str) -> Floats:
    """Each member's cost as a share of pay, or for each head, under EAN or ILP."""
    if method == "ILP":
        return ratio(valuation["pvfb"] - valuation["pvfec"] - carried_liability(valuation), valuation["pvfs"])
    rule = valuation.entry_age_rate
    plan = valuation if rule == "individual" else valuation.whole or valuation
    plan.prepare((*_LEVEL_MEASURES, *_ENTRY_MEASURES))
    benefits, pay = plan["pvfb_entry"] - plan["pvfec_entry"], plan["pvfs_entry"]
    if rule == "individual":
        return ratio(benefits, pay)
    if rule == "average":
        benefits, pay = ratio(benefits, pay) * plan["pv_pay_year"], plan["pv_pay_year"]
    return np.full(len(valuation.count), ratio(plan.total(benefits), plan.total(pay)))


def plan_costs(valuation: Valuation, method: str, fund: Fund) -> PlanCosts:
    if method not in SPREAD_METHODS:
        return PlanCosts(*map(valuation.total, member_costs(valuation, method)))
    if valuation.filtered:
        raise PensionError(
            f"{METHODS[method]} has costs for the whole plan only. Leave out where and benefit_name.",
            kind=NOT_AVAILABLE,
        )
    valuation.prepare(measures_for(valuation, method, fund))
    if method == "AGG":
        liability = fund.needed_assets("The aggregate method")
    elif fund.frozen_unfunded is not None:
        liability = fund.needed_assets(f"{method} with frozen_unfunded") + fund.frozen_unfunded
    else:
        liability = plan_costs(valuation, first_method(valuation.case, method), fund).liability
    to_spread, future_pay = valuation.total("pvfb") - valuation.total("pvfec") - liability, valuation.total("pvfs")
    if future_pay == 0 and abs(to_spread) > 1e-9 * abs(liability):
        raise PensionError(
            f"{METHODS[method]} spreads its cost over future service, and there is none. Use UC or PUC.",
            kind=NOT_AVAILABLE,
        )
    return PlanCosts(liability, float(ratio(to_spread, future_pay)) * valuation.total("pv_pay_year"))


def timed_measures_for(valuation: Valuation, method: str) -> list[str]:
    """What `timed_liability` reads, beside the method's own measures."""
    if method in UNIT_CREDIT_METHODS:
        return [f"{method}_timed"]
    if method != "EAN":
        return ["pvfb_timed"] * (method == "ILP")
    names = ["pvfb", "pvfec", "pvfs", *_ENTRY_MEASURES, *["pv_pay_year"] * (valuation.entry_age_rate == "average")]
    return ["since_entry", *(f"{name}_timed" for name in names)]


def timed_liability(valuation: Valuation, method: str) -> Floats:
    """How fast each member's liability falls as the force of interest rises: its payments, weighted by their times.

    A level cost rate falls too. Holding it fixed would more than double the duration of an active's liability.
    """
    if valuation.pooling:
        message = "A percentile is not a stream of payments, so it has no duration. Leave out pooling."
        raise PensionError(message, kind=NOT_AVAILABLE)
    if method in SPREAD_METHODS:
        raise PensionError(
            f"The liability of {METHODS[method]} is not a stream of payments, so it has no duration.",
            kind=NOT_AVAILABLE,
        )
    if method in UNIT_CREDIT_METHODS:
        return valuation[f"{method}_timed"]
    if method == "ILP":  # what is carried does not move
        return np.where(valuation["pvfs"] != 0, 0.0, valuation["pvfb_timed"])
    costs = level_rates(valuation, method) * valuation["pvfs_timed"] + _timed_rates(valuation) * valuation["pvfs"]
    return valuation["pvfb_timed"] - valuation["pvfec_timed"] - costs


def _timed_rates(valuation: Valuation) -> Floats:
    """How fast the entry age rates fall as the force of interest rises, by the quotient rule."""
    rule = valuation.entry_age_rate
    plan = valuation if rule == "individual" else valuation.whole or valuation
    plan.prepare(timed_measures_for(plan, "EAN"))
    benefits, pay = plan["pvfb_entry"] - plan["pvfec_entry"], plan["pvfs_entry"]
    timed_benefits = plan["pvfb_entry_timed"] - plan["pvfec_entry_timed"] + plan["since_entry"] * benefits
    timed_pay = plan["pvfs_entry_timed"] + plan["since_entry"] * pay
    if rule != "totals":
        rates = ratio(benefits, pay)
        timed_rates = ratio(timed_benefits - rates * timed_pay, pay)
        if rule == "individual":
            return timed_rates
        pay, timed_pay = plan["pv_pay_year"], plan["pv_pay_year_timed"]
        timed_benefits = timed_rates * pay + rates * timed_pay
    return ratio(plan.total(timed_benefits) - level_rates(valuation, "EAN") * plan.total(timed_pay), plan.total(pay))


def gross_shares(valuation: Valuation, method: str) -> tuple[Floats, Floats] | None:
    """Each member's liability, and cost before contributions, as shares of the value of all benefits.

    A level cost method splits payments this way. None under the unit credit methods, which split each benefit itself.
    """
    liability, normal_cost = member_costs(valuation, method)
    if method in UNIT_CREDIT_METHODS:
        return None
    accruing = normal_cost + valuation["pv_contributions_year"]
    return ratio(liability, valuation["pvfb"]), ratio(accruing, valuation["pvfb"])


def next_carried_liability(valuation: Valuation) -> Floats:
    """The ILP liability, a year on, of each life that is then still active. It is next year's `carried_liability`."""
    liability, normal_cost = member_costs(valuation, "ILP")
    valuation.prepare(("pv_contributions_year", "year_exits", "staying"))
    return ratio(
        liability + normal_cost + valuation["pv_contributions_year"] - valuation["year_exits"], valuation["staying"]
    )


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """0 where there is nothing to divide by."""
    return np.where(bottom == 0, 0.0, top / np.where(bottom == 0, 1.0, bottom))


def carried_liability(valuation: Valuation) -> Floats:
    """A member with none is new to the method, and starts from 0."""
    census = valuation.case.census
    column = census.columns.get(CARRIED_LIABILITY, np.zeros(len(census)))
    if not isinstance(column, np.ndarray):
        member = int(np.flatnonzero(~column.equals(""))[0]) if (~column.equals("")).any() else 0
        raise PensionError("This column holds text. Give amounts.", census.place(member, CARRIED_LIABILITY))
    if valuation.benefit_name is not None and np.nan_to_num(column).any():
        message = f"{CARRIED_LIABILITY} is not split by benefit. Leave out benefit_name."
        raise PensionError(message, kind=NOT_AVAILABLE)
    return np.nan_to_num(column)
