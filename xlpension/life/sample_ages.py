"""Rates of death that are printed only at sample ages, interpolated to every age."""

import numpy as np

from xlpension.cells import Floats
from xlpension.errors import PensionError

BETWEEN = ("linear", "geometric")
BETWEEN_FIX = "If these are sample ages, give the option between: geometric or linear."


def interpolated(ages: Floats, rates: Floats, wanted: Floats, between: str) -> Floats:
    """The rate at each wanted age x, from the sample ages a and b on either side. NaN outside the samples.

    With s = (x - a) / (b - a): linear is (1 - s) q(a) + s q(b), and geometric is q(a)^(1 - s) q(b)^s.
    """
    ages, rates = ages[~np.isnan(rates)], rates[~np.isnan(rates)]
    if not len(ages):
        return np.full(wanted.shape, np.nan)
    below = np.clip(np.searchsorted(ages, wanted, side="right") - 1, 0, len(ages) - 1)
    above = np.minimum(below + 1, len(ages) - 1)
    share = np.clip((wanted - ages[below]) / np.maximum(ages[above] - ages[below], 1e-9), 0, 1) * (above > below)
    if between == "linear":
        found = (1 - share) * rates[below] + share * rates[above]
    else:
        for age in ages[rates <= 0][:1] if (np.diff(ages) > 1).any() else ():
            raise PensionError(f"The rate at age {age:g} is not above 0, so between cannot be geometric. Give linear.")
        found = rates[below] ** (1 - share) * rates[above] ** share
    return np.where((wanted >= ages[0]) & (wanted <= ages[-1]), found, np.nan)
