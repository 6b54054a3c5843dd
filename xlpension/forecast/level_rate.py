"""The level share of payroll that meets an objective at the horizon (Schnitzer) with a chosen confidence (Ramsay)."""

import math
from collections.abc import Sequence

import numpy as np

from xlpension.cells import Floats
from xlpension.errors import Problem, warn
from xlpension.forecast.fund_flows import FundFlows
from xlpension.forecast.sampling import interval
from xlpension.model.formula.builtins import NEAR


def least_rates(flows: FundFlows, assets: float, payroll: Floats, target: float, growth: Floats) -> Floats:
    """Each path's least rate, not below 0. `growth` is 1 + the return, [year, path], up to the horizon.

    Until it runs dry, the fund at a rate r is F + r P, where F is the fund with no contributions and P is the payroll
    with its returns. So r is at least -F / P at each year's end, and (target - F) / P at the horizon.
    """
    paths = growth.shape[1]
    unaided, earned, rates = np.full(paths, assets), np.zeros(paths), np.zeros(paths)
    for year, grown in enumerate(growth):
        unaided = flows.closing(year, unaided, 0.0, grown)
        earned = earned * grown + flows.at_end(payroll[year], grown)
        rates = np.maximum(rates, -unaided / earned)
    return np.asarray(np.maximum(rates, (target - unaided) / earned))


def at_confidences(rates: Floats, confidences: Sequence[float], is_certain: bool) -> dict[str, Floats]:
    """The least rate that is enough for each share of the paths, and its 95% sampling interval."""
    ordered, paths = np.sort(rates), len(rates)
    found = np.full((len(confidences), 3), ordered[0])
    for row, confidence in enumerate(() if is_certain else confidences):
        is_resolved = min(confidence, 1 - confidence) * paths > 1 - NEAR  # a whole path lies on each side
        needed = math.ceil(confidence * paths - NEAR)  # so that 55% of 100 paths is 55 of them
        rate = ordered[needed - 1] if is_resolved else np.nan
        found[row] = rate, *map(float, interval(ordered, confidence))
    for row in np.flatnonzero(np.isnan(found).any(axis=1))[:1]:
        message = (
            f"There are too few paths, {paths:,}, for a confidence of {100 * confidences[row]:.10g}%. What they cannot "
            "resolve is left out. Give more paths, or a confidence nearer 50%."
        )
        warn(Problem(message, None, "too few paths", "warning"))
    return {"confidence": np.array(confidences), "rate": found[:, 0], "low": found[:, 1], "high": found[:, 2]}
