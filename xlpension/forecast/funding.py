"""Each cost method's liability and normal cost in every year, and the fund that they lead to."""

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio, without_noise
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.methods.level_cost import LEVEL_MEASURES, net_benefits
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.errors import Problem, warn
from xlpension.forecast.scenario import Scenario
from xlpension.forecast.totals import PlanValues, Totals
from xlpension.model.funding import Policy

_DUST = 1e-9  # of the largest amount in sight


def funding(scenario: Scenario, totals: Totals, method: CostMethod | None, policy: Policy) -> dict[str, Floats]:
    """The method's columns, and with assets the fund's."""
    fund, basis = policy.fund, scenario.case.basis
    spread = method if isinstance(method, SpreadGain) else None
    liability, normal_cost = np.zeros((2, totals.rows))
    if method and (individual := method.rests_on(basis, fund)):
        liability, normal_cost = map(np.array, PlanValues(totals).costs(individual, basis))
    elif spread and fund.assets is None:
        message = f'liability and normal_cost are left out: {spread.name} needs the assets here. Add "assets", amount.'
        warn(Problem(message, None, "no assets", "warning"))
        return {name: np.full(totals.rows, np.nan) for name in ("liability", "normal_cost")}
    elif spread:
        liability[0] = spread.liability_of(fund)
    if fund.assets is None and not spread:
        return {"liability": liability, "normal_cost": normal_cost} if method else {}
    columns = _run_fund(scenario, totals, spread, policy, liability, normal_cost)
    if fund.assets is None:
        return {name: columns[name] for name in ("liability", "normal_cost")}
    for year in np.flatnonzero(columns["shortfall"])[:1]:
        message = (
            f"The fund runs dry in year {year}: it falls {columns['shortfall'][year]:,.0f} short of that year's "
            "payments. The column shortfall holds what the sponsor must add."
        )
        warn(Problem(message, None, "fund runs dry", "warning"))
    return {n: c for n, c in columns.items() if method or n not in ("liability", "normal_cost", "unfunded")}


def _run_fund(
    scenario: Scenario,
    totals: Totals,
    spread: SpreadGain | None,
    policy: Policy,
    liability: Floats,
    normal_cost: Floats,
) -> dict[str, Floats]:
    """Next year's assets = (assets + contributions) x (1 + return) - payments with the return for the rest of the year.

    Under a spread gain method, each year's liability and normal cost follow from that year's assets.
    """
    rows, plan = totals.rows, PlanValues(totals)
    longest = max([policy.amortization or 0, *(years for _, years in policy.bases or ())])
    discount = scenario.interest.discount(np.arange(rows + longest + 1))
    assumed = discount[:rows] / discount[1 : rows + 1]
    growth = assumed if policy.fund.assets is None else 1 + policy.returns
    # A payment misses the return for the rest of its year. At the assumed rate this is exact.
    left_of_year = 1 - ratio(totals["payments_timed"], totals["payments"])
    paid_out = totals["pv_payments_year"] * assumed * (growth / assumed) ** left_of_year
    values = {name: plan[name] for name in (LEVEL_MEASURES if spread else ())}
    assets, paid_in, shortfall = np.zeros((3, rows + 1))
    # Without assets, a frozen method's own figures are those of a fund that starts level with its liability.
    assets[0] = liability[0] if policy.fund.assets is None else policy.fund.assets
    frozen, instalments = liability[0] - assets[0], np.zeros(len(discount))
    rising = np.power(1 + policy.amortization_growth, np.arange(longest), dtype=np.float64)
    for payment, years in policy.bases or ():
        instalments[:years] += payment * rising[:years]
    for year in range(rows):
        if spread:
            then = {name: by_year[year] for name, by_year in values.items()}
            if year:  # once the last active has gone, there is nothing to spread a cost over
                liability[year] = assets[year] + frozen if then["pvfs"] else net_benefits(then)
            normal_cost[year] = spread.normal_cost(then, liability[year])
        if policy.amortization:
            _amortize(
                policy, year, liability[year] - assets[year], instalments, discount, rising[: policy.amortization]
            )
        if policy.contribution_rate is not None:
            paid_in[year] = policy.contribution_rate[year] * totals["payroll"][year]
        else:
            due = normal_cost[year] + instalments[year]
            paid_in[year] = due if policy.fund.assets is None else max(due, 0.0)
        closing = (assets[year] + paid_in[year] + totals["contributions_value"][year]) * growth[year] - paid_out[year]
        if policy.fund.assets is not None and closing < 0:
            shortfall[year], closing = -closing * (-closing > _DUST * assets.max()), 0.0
        assets[year + 1] = closing
        if spread and spread.keeps_unfunded:
            frozen = (frozen + normal_cost[year] - paid_in[year]) * assumed[year] - shortfall[year]
    return {
        "liability": liability,
        "normal_cost": normal_cost,
        "assets": assets[:-1],
        "unfunded": without_noise(liability - assets[:-1], assets[:-1]),
        "sponsor_contribution": paid_in[:-1],
        "shortfall": shortfall[:-1],
    }


def _amortize(
    policy: Policy, year: int, unfunded: float, instalments: Floats, discount: Floats, rising: Floats
) -> None:
    """Whatever the instalments already set do not cover becomes a new base, and its instalments are added to them.

    With `bases`, today's is among those given, no year pays more than the unfunded, and a surplus ends every base.
    """
    period = slice(year, year + len(rising))
    if year or policy.bases is None:
        fresh = unfunded * discount[year] - instalments[year:] @ discount[year:]
        instalments[period] += rising * fresh / (rising @ discount[period])
    if policy.bases is not None:
        if unfunded <= 0:
            instalments[year:] = 0
        instalments[year] = min(instalments[year], unfunded)
