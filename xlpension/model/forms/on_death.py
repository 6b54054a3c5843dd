"""What the forms that pay a lump sum on a later death have in common."""

import math
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.life.mortality import SLACK


def period_edges(years: Floats, steps: int) -> Floats:
    """0, 1 / steps, 2 / steps and so on, over enough whole years for the longest of `years`."""
    return np.arange(max(math.ceil(years.max() - SLACK), 1) * steps + 1) / steps


class DeathClaims(NamedTuple):
    """`alive` is the chance of reaching each period and the end of the last, [exit, period + 1].

    `worth` is the value today of what a death in each period brings, [exit, period].
    """

    alive: Floats
    worth: Floats

    def by_year(self, steps: int) -> "DeathClaims":
        """Each year's periods as one, with the same expected value."""
        deaths = -np.diff(self.alive)
        expected, dying = (each.reshape(len(each), -1, steps).sum(axis=2) for each in (deaths * self.worth, deaths))
        return DeathClaims(self.alive[:, ::steps], np.divide(expected, dying, out=0 * dying, where=dying > 0))

    def paid(self, count: Ints | None) -> Floats:
        """For each outcome, from how many of `alive` it reaches, as `lifetimes.one_lifetime` counts them."""
        worth = np.pad(self.worth, ((0, 0), (1, 1)))
        return worth if count is None else np.take_along_axis(worth, count, axis=1)
