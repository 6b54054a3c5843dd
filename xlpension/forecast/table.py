"""The forecast's columns, from its totals."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import without_noise
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.methods.entry_age import EntryAgeNormal
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.engine.results import without_pay
from xlpension.errors import NOT_AVAILABLE, PensionError, Problem, warn
from xlpension.forecast.after_exit import PAYMENTS_BY_DECREMENT
from xlpension.forecast.fund_flows import FundFlows
from xlpension.forecast.funding import FundPaths, run_fund
from xlpension.forecast.scenario import Scenario
from xlpension.forecast.totals import PlanValues, Totals
from xlpension.model.census import IN_PAYMENT_STATUSES
from xlpension.model.funding import OBJECTIVES, Policy

_COSTS = ("liability", "normal_cost")
_FLOWS = ("payments", *PAYMENTS_BY_DECREMENT.values(), "lump_sums", "contributions", "pv_payments_year", "awards")


def forecast_columns(scenario: Scenario, totals: Totals, *, objectives: bool) -> dict[str, Floats]:
    """All but those of a method and a fund. As in a valuation's table, a figure that does not exist is NaN."""
    census, plan = scenario.case.census, PlanValues(totals)

    def optional(name: str, find: Callable[[], Floats] | None = None) -> Floats:
        try:
            return find() if find else totals[name]
        except PensionError as error:
            first = error.problems[0]
            if first.kind == "missing pay":
                warn(without_pay(first))
            elif first.kind != NOT_AVAILABLE:
                warn(Problem(f"{name} is left out. {first.message}", first.place, first.kind, "warning"))
            return np.full(totals.rows, np.nan)

    def heads(name: str, statuses: tuple[str, ...]) -> Floats:
        """Today's are the census's, whatever falls due today."""
        today = sum(census.numbers("count") @ census.status.equals(status) for status in statuses)
        return np.append(today, totals[name][1:].clip(0))

    columns = {
        "year": np.arange(totals.rows, dtype=float),
        "actives": totals["actives"],
        "hires": totals["hires"],
        "payroll": optional("payroll"),
        "deferreds": heads("deferreds", ("deferred",)),
        "pensioners": heads("pensioners", IN_PAYMENT_STATUSES),
        **{name: totals[name] for name in _FLOWS},
        "pvfb": plan["pvfb"],
        **{name: optional(name) for name in ("pvfs", "pvfec", "pv_pay_year")},
    }
    if objectives:
        columns |= {name: optional(name, partial(objective_values, scenario, totals, name)) for name in OBJECTIVES}
    if not np.isfinite(columns["pvfb"] + columns["payments"]).all():
        year = int(np.argmin(np.isfinite(columns["pvfb"] + columns["payments"])))
        raise PensionError(f"The figures for year {year} cannot be found. Check that the tables reach that far.")
    return columns


def objective_values(scenario: Scenario, totals: Totals, name: str, method: CostMethod | None = None) -> Floats:
    """One of the four funding objectives by year, or the `liability` under an individual cost method."""
    if name in ("liability", "ean_liability"):
        individual = method.for_members() if method and name == "liability" else EntryAgeNormal()
        return PlanValues(totals).costs(individual, scenario.case.basis).liability
    return PlanValues(totals)["UC" if name == "pvab" else name]


def funding_columns(
    scenario: Scenario, totals: Totals, method: CostMethod | None, policy: Policy, returns: Floats
) -> dict[str, Floats]:
    """The method's columns, and with assets the fund's on this one path of returns."""
    if policy.fund.assets is None:
        return dict(zip(_COSTS, _costs(scenario, totals, method, policy), strict=True)) if method else {}
    fund = FundPaths(*(each[:, 0].copy() for each in run_fund(scenario, totals, method, policy, 1 + returns[:, None])))
    for year in np.flatnonzero(fund.shortfall)[:1]:
        message = (
            f"The fund runs dry in year {year + 1}, counting the coming year as 1: it falls "
            f"{fund.shortfall[year]:,.0f} short of that year's payments. What the sponsor must add is in the column "
            f"shortfall, from row {year}, since the rows count from 0."
        )
        warn(Problem(message, None, "fund runs dry", "warning"))
    columns = fund._asdict() | {"unfunded": without_noise(fund.liability - fund.smoothed_assets, fund.assets)}
    shown: tuple[str, ...] = (*_COSTS, "assets", "unfunded") if method else ("assets",)
    shown += ("sponsor_contribution", "shortfall", *["smoothed_assets"] * (policy.smoothing is not None))
    return {name: columns[name] for name in shown}


def _costs(scenario: Scenario, totals: Totals, method: CostMethod, policy: Policy) -> tuple[Floats, Floats]:
    """The liability and normal cost, when no assets are given."""
    individual = method.rests_on(scenario.case.basis, policy.fund)
    if individual is None:
        message = f'liability and normal_cost are left out: {method.name} needs the assets here. Add "assets", amount.'
        warn(Problem(message, None, "no assets", "warning"))
        return np.full(totals.rows, np.nan), np.full(totals.rows, np.nan)
    if not isinstance(method, SpreadGain):
        return PlanValues(totals).costs(individual, scenario.case.basis)
    fund = run_fund(scenario, totals, method, policy, FundFlows(scenario, totals, policy).assumed[:, None])
    return fund.liability[:, 0], fund.normal_cost[:, 0]
