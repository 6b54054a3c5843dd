"""The range in which each assumption usually lies. One outside it is used as given, with a warning."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlpension.errors import Place, Problem, warn

_NEAR = 1e-9
_LEAST_INTEREST = 0.001  # less, but not 0, is more often 0.05 typed into a cell of percentages


class Usual(NamedTuple):
    low: float
    high: float
    is_rate: bool = True


USUAL = {
    "interest": Usual(-0.02, 0.15),
    "pay_growth": Usual(-0.1, 0.25),
    "increase": Usual(-0.05, 0.1),
    "growth": Usual(-0.2, 0.2),
    "improvement": Usual(-0.02, 0.04),
    "withdrawal": Usual(0, 0.6),
    "disability": Usual(0, 0.1),
    "death": Usual(0, 0.2),
    "mortality": Usual(0, 0.2),
    "mortality at 90": Usual(0.03, 1),
    "minimum": Usual(0, 0.005),
    "multiplier": Usual(0.25, 4, is_rate=False),
    "setback": Usual(-15, 15, is_rate=False),
    "retirement_age": Usual(35, 85, is_rate=False),
    "spouse_age_difference": Usual(-15, 15, is_rate=False),
}


def warn_if_unusual(name: str, values: ArrayLike, place: Place | None = None, like: str = "") -> None:
    """Names the value that is farthest out. `like` is the entry of USUAL, if that is not `name`."""
    usual, numbers = USUAL[like or name], np.asarray(values, dtype=float)
    if not numbers.size:
        return
    least, most = float(np.fmin.reduce(numbers, axis=None)), float(np.fmax.reduce(numbers, axis=None))
    is_tiny = name == "interest" and 0 < max(most, -least) < _LEAST_INTEREST
    if most > usual.high + _NEAR or least < usual.low - _NEAR or is_tiny:
        found = least if least < usual.low else most
        shown, low, high = (f"{100 * each:.4g}%" if usual.is_rate else f"{each:.4g}" for each in (found, *usual[:2]))
        far = "far below the usual" if is_tiny else f"where {low} to {high} is usual"
        verb = "is" if least == most else "reaches"
        message = f"{name} {verb} {shown}, {far}. It is used as given: correct it if it is a slip."
        warn(Problem(message, place, f"unusual {name}", "warning"))
