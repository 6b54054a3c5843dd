"""The mean, variance and third moment of each life's benefits."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.arithmetic import ratio
from xlpension.life.approximations import Moments
from xlpension.model.formula.grid import Cohorts, Grid, weighted_totals
from xlpension.percentiles.exits import Exits

_NOISE = 1e-13  # a variance this small beside the mean's square is rounding


class LifeMoments(NamedTuple):
    """For one life of each member's row. Lives are independent, so each of these adds."""

    mean: Floats
    variance: Floats
    third: Floats

    def total(self, count: Floats) -> Floats:
        return np.array(self) @ count


def group_moments(totals: Floats) -> Moments:
    mean, variance, third = map(float, totals)
    return Moments(mean, math.sqrt(variance), third / variance / math.sqrt(variance) if variance else 0.0)


def life_moments(cohorts: Cohorts, causes: Sequence[Exits], model: str) -> LifeMoments:
    mean = weighted_totals(cohorts, ((value, exits.probability) for exits in causes for value in exits.values))
    within = [(exits, central_moment(exits, 2), central_moment(exits, 3)) for exits in causes]
    if model == "lifetimes":
        # One life makes all these exits in part, so their standard deviations add. Its skewness is their average.
        sd = weighted_totals(cohorts, ((square_root(second), e.probability) for e, second, _ in within))
        skew = weighted_totals(cohorts, ((_divided(third, second), e.probability) for e, second, third in within))
        variance, third_moment = sd**2, sd**2 * skew
    else:
        squares, cubes = [], []
        for exits, second, third in within:
            value, chance = reduce(add, exits.values), exits.probability
            square = value * value
            squares += [(square, chance), (second, chance)]
            cubes += [(square * value, chance), (value * second, 3 * chance), (third, chance)]
        variance = weighted_totals(cohorts, squares) - mean**2
        third_moment = weighted_totals(cohorts, cubes) - 3 * mean * variance - mean**3
    random = variance > _NOISE * mean**2
    return LifeMoments(mean, np.where(random, variance, 0.0), np.where(random, third_moment, 0.0))


def central_moment(exits: Exits, order: int) -> Grid:
    """Of the value of all an exit's benefits, given that exit."""
    total = Grid.of(0)
    for terms, comoment in exits.cause.comoments.items():
        if len(terms) == order:
            orderings = math.factorial(order) / math.prod(map(math.factorial, Counter(terms).values()))
            total = total + reduce(mul, (exits.values[n] for n in terms), Grid(orderings * comoment))
    return total


def square_root(grid: Grid) -> Grid:
    return Grid(np.sqrt(np.abs(grid.shared)), None if grid.own is None else np.sqrt(np.abs(grid.own)), grid.cohort)


def _divided(top: Grid, bottom: Grid) -> Grid:
    """0 where there is nothing to divide by."""
    own = top.own if bottom.own is None else ratio(1.0 if top.own is None else top.own, bottom.own)
    return Grid(ratio(top.shared, bottom.shared), own, top.cohort if bottom.own is None else bottom.cohort)
