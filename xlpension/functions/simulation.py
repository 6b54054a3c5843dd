"""The fund under thousands of paths of returns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlpension.cells import Floats, as_cell
from xlpension.engine.methods import read_method
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.errors import PensionError, Problem, warn
from xlpension.forecast.fund_flows import FundFlows
from xlpension.forecast.funding import FundPaths, run_fund
from xlpension.forecast.level_rate import at_confidences, least_rates
from xlpension.forecast.outcomes import by_percentile, chances, sampling_error
from xlpension.forecast.sampling import lognormal_growth, percentile
from xlpension.forecast.table import objective_values
from xlpension.functions._forecast_inputs import (
    FORECAST_ARGUMENTS,
    FORECAST_OPTIONS,
    Forecast,
    open_forecast,
    read_rows,
    refuse_fund_without_contributions,
    wants_objectives,
)
from xlpension.functions._table import ResultTable
from xlpension.functions._valuation_inputs import CATEGORY, EXAMPLE, FILTERS, read_fund
from xlpension.functions.registry import Example, register
from xlpension.inputs.return_paths import PATHS, SEED, read_paths
from xlpension.inputs.simulation_tables import Chances, LevelRate, Percentiles, read_table
from xlpension.model.funding import Lognormal

_OPTIONS = {name: text for name, text in FORECAST_OPTIONS.items() if name not in FILTERS} | {
    "method": "The cost method, for the funded ratio and the contribution: UC, PUC, EAN, ILP, FIL, AAN or AGG.",
    "assets": "Today's assets, at market value. They must be given.",
    "returns": "The median return; by default the experience's interest. One rate, or rates by year.",
    "objectives": '"all" lets this share the work of a PEN_PROJECTION that has them. It changes no figure.',
    "volatility": "The standard deviation of log(1 + return), in each year independently, such as 12%.",
    "paths": f"How many paths of returns to draw; {PATHS:,} by default.",
    "seed": f"A whole number, {SEED} by default. The same seed gives the same paths.",
    "return_paths": "Your own returns in place of those: a row a path, a column a year from 0, and no headings.",
    "show": '"percentiles" (the default), their "sampling_error", "chances" or "level_rate".',
    "percentiles": "A run of them, in place of 5%, 25%, 50%, 75% and 95%.",
    "shortfall": '"show" adds the column total_contribution, with what the sponsor must add to a dry fund.',
    "funded_below": "For chances: the funded ratio that counts as low; 100% by default.",
    "contribution_above": "For chances: the share of payroll that counts as high.",
    "objective": "For level_rate: liability (the default), pvab, pvab_termination, pvvb or ean_liability.",
    "funded_target": "For level_rate: the share of the objective to hold in the last year; 100% by default.",
    "confidence": "For level_rate: the share of paths that must succeed, or a run; 50%, 75%, 90% and 95% by default.",
}
_DRY = '"assets",100000,"contribution_rate",0,"volatility",0.12,"show","chances","row",30,"column","dry"'


@register(
    CATEGORY,
    FORECAST_ARGUMENTS,
    _OPTIONS,
    examples=[Example(f"=PEN_SIMULATION({EXAMPLE},30,{_DRY})", 0.6537, "The chance of running dry.")],
    returns_table=True,
    takes_basis_names=True,
)
def simulation(census: Any, plan: Any, basis: Any, tables: Any, years: Any, **options: Any) -> ResultTable:
    """The fund under random returns: its percentiles, the chances of bad outcomes, or a level rate at a confidence."""
    rows = read_rows(years)
    paths, table = read_paths(options, rows - 1), read_table(options)
    assets = read_fund(options).needed_assets("A simulation")
    if isinstance(table, LevelRate):
        objectives = _check_objective(table.objective, options)
    else:
        refuse_fund_without_contributions(options)
        objectives = wants_objectives(options, "none")
    forecast = open_forecast((census, plan, basis, tables), options, _OPTIONS.keys(), rows, objectives)
    if isinstance(paths, Lognormal):
        growth, is_certain = lognormal_growth(forecast.returns, paths), paths.volatility == 0
    else:
        growth, is_certain = 1 + paths, paths.shape[1] == 1
    if isinstance(table, LevelRate):
        columns = at_confidences(_least_rates(forecast, table, assets, growth), table.confidences, is_certain)
    elif isinstance(table, Chances):
        columns = _chances(forecast, table, _fund(forecast, growth))
    else:
        columns = _percentiles(table, _fund(forecast, growth))
    forecast.warn_of_members()
    return ResultTable(columns)


def _fund(forecast: Forecast, growth: Floats) -> FundPaths:
    if isinstance(forecast.method, SpreadGain):
        message = (
            f"The liability under {forecast.method.name} moves with the fund, so the funded ratio hides the risk. "
            "Read the contribution, or use EAN or PUC."
        )
        warn(Problem(message, None, "funded ratio of a spread gain method", "warning"))
    return run_fund(forecast.scenario, forecast.totals, forecast.method, forecast.policy, growth)


def _percentiles(table: Percentiles, fund: FundPaths) -> dict[str, Any]:
    (rows, paths), is_short = fund.assets.shape, fund.shortfall > 0
    for year in np.flatnonzero(is_short.any(axis=1))[:1]:
        message = (
            f"The fund runs dry on {is_short.any(axis=0).sum():,} of {paths:,} paths, first in year {year + 1}, "
            "counting the coming year as 1. What the sponsor must then add is only in total_contribution, "
            'which "shortfall", "show" gives.'
        )
        warn(Problem(message, None, "fund runs dry", "warning"))
    labels = {"year": np.arange(rows).repeat(len(table.shares)), "percentile": np.tile(table.shares, rows)}
    columns = by_percentile(fund, table.shares, sampling_error if table.shows_error else percentile)
    return labels | {name: each for name, each in columns.items() if table.has_total or name != "total_contribution"}


def _chances(forecast: Forecast, table: Chances, fund: FundPaths) -> dict[str, Any]:
    most_paid = None if table.contribution_above is None else table.contribution_above * forecast.totals["payroll"]
    funded_below = table.funded_below if forecast.method else None
    return {"year": np.arange(len(fund.assets))} | chances(fund, funded_below, most_paid)


def _check_objective(objective: str, options: Mapping[str, Any]) -> bool:
    """Whether the members' projection must find the four objectives."""
    if objective != "liability":
        if not wants_objectives(options, "all"):
            raise PensionError(f'The objective {objective} is among those that "objectives", "none" leaves out.')
        return True
    if "method" not in options:
        raise PensionError("The objective is the liability, which needs a cost method. Add method, or an objective.")
    method = read_method(as_cell(options["method"]))
    if isinstance(method, SpreadGain):
        raise PensionError(
            f"The liability under {method.name} moves with the fund, so it cannot be the objective. Give another "
            'method, or "objective", "ean_liability".'
        )
    return wants_objectives(options, "none")


def _least_rates(forecast: Forecast, table: LevelRate, assets: float, growth: Floats) -> Floats:
    scenario, totals = forecast.scenario, forecast.totals
    if totals["payroll"][0] <= 0:
        raise PensionError("The level rate is a share of payroll, and there is none. It needs active members with pay.")
    target = table.funded_target * objective_values(scenario, totals, table.objective, forecast.method)[-1]
    return least_rates(FundFlows(scenario, totals, forecast.policy), assets, totals["payroll"], target, growth[:-1])
