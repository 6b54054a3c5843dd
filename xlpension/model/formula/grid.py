"""A value for each member at each moment, held in as few numbers as will do."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.model.census import Census

_ONE = np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Some members, sorted into cohorts. Those in a cohort have the same rates, eligibility and annuity factors."""

    census: Census
    members: Ints  # positions in the census
    first: Ints  # where each cohort begins in `members`

    @classmethod
    def singly(cls, census: Census, members: Ints) -> "Cohorts":
        return cls(census, members, np.arange(len(members)))

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def cohort(self) -> Ints:
        """Each member's cohort."""
        return np.repeat(np.arange(len(self.first)), np.diff(self.first, append=len(self.members)))

    def grid(self, values: Floats) -> "Grid":
        """A value for each member, shared if it is the same throughout each cohort."""
        if len(self.first) == len(self.members):
            return Grid(values[:, None])
        shared = values[self.first]
        if np.array_equal(shared[self.cohort], values, equal_nan=True):
            return Grid(shared[:, None])
        return Grid(_ONE, values[:, None], self.cohort)


@dataclass(frozen=True, eq=False)
class Grid:
    """`shared[cohort, moment] * own[member, moment]`. An axis of length 1 is the same all along it.

    Most amounts are a member's pay times something that the cohort shares, and products keep that form.
    NaN marks an error, which counts only if it reaches a total.
    """

    shared: Floats
    own: Floats | None = None
    cohort: Ints | None = None  # of each member, when there is an `own`

    @classmethod
    def of(cls, number: float) -> "Grid":
        return cls(np.full((1, 1), number, dtype=float))

    @property
    def is_zero(self) -> bool:
        return self.own is None and self.shared.size == 1 and self.shared.item() == 0

    def by_member(self, cohort: Ints) -> Floats:
        if self.own is None:
            return _rows(self.shared, cohort)
        return self.own if self.shared is _ONE else self.own * _rows(self.shared, cohort)

    def at(self, member: int, cohort: int, moment: int) -> float:
        value = _element(self.shared, cohort, moment)
        return value if self.own is None else value * _element(self.own, member, moment)

    def __mul__(self, other: "Grid") -> "Grid":
        shared = other.shared if self.shared is _ONE else self.shared * other.shared
        if self.own is None or other.own is None:
            owner = other if self.own is None else self
            return Grid(shared, owner.own, owner.cohort)
        return Grid(shared, self.own * other.own, self.cohort)

    def __truediv__(self, other: "Grid") -> "Grid":
        shared = self.shared / np.where(other.shared == 0, np.nan, other.shared)
        if other.own is None:
            return Grid(shared, self.own, self.cohort)
        divisor = np.where(other.own == 0, np.nan, other.own)
        return Grid(shared, (1 if self.own is None else self.own) / divisor, other.cohort)

    def __add__(self, other: "Grid") -> "Grid":
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        if self.own is other.own:
            return Grid(self.shared + other.shared, self.own, self.cohort)
        return apply(np.add, self, other)

    def __sub__(self, other: "Grid") -> "Grid":
        if self.own is other.own:
            return Grid(self.shared - other.shared, self.own, self.cohort)
        return apply(np.subtract, self, other)

    def only(self, wanted: Bools) -> "Grid":
        """0, even in place of an error, at the cohorts' moments that are not wanted."""
        return self.linear(lambda values, rows: np.where(rows(wanted), values, 0.0))

    def linear(self, operation: Callable[[Floats, Callable[..., np.ndarray]], Floats]) -> "Grid":
        """Apply an operation along time that a member's constant factor passes through, such as a running sum.

        It is given the values, and a function that brings any array by cohort to the same rows.
        """
        if self.own is None or self.own.shape[1] == 1:
            return Grid(operation(self.shared, lambda array: array), self.own, self.cohort)
        cohort = self.cohort
        assert cohort is not None
        return Grid(_ONE, operation(self.by_member(cohort), lambda array: _rows(array, cohort)), cohort)


def apply(function: Callable[..., Floats], *grids: Grid) -> Grid:
    """Any function of values, worked once a cohort if it can be."""
    cohort = next((grid.cohort for grid in grids if grid.own is not None), None)
    if cohort is None:
        return Grid(function(*(grid.shared for grid in grids)))
    return Grid(_ONE, function(*(grid.by_member(cohort) for grid in grids)), cohort)


def choose(condition: Grid, then: Grid, otherwise: Grid) -> Grid:
    """IF: an error in the branch not taken does not count."""

    def pick(test: Floats, first: Floats, second: Floats) -> Floats:
        picked = np.where(test != 0, first, second)
        return np.where(np.isnan(test), np.nan, picked) if np.isnan(test).any() else picked

    owner = otherwise if then.is_zero else then
    alike = then.own is otherwise.own or then.is_zero or otherwise.is_zero
    if condition.own is None and alike and (owner.own is None or not np.isnan(owner.own).any()):
        return Grid(pick(condition.shared, then.shared, otherwise.shared), owner.own, owner.cohort)
    return apply(pick, condition, then, otherwise)


def weighted_totals(cohorts: Cohorts, pairs: Iterable[tuple[Grid, Floats]]) -> Floats:
    """For each member, the sum over moments of value x weight. An error with no weight does not count."""
    pairs = list(pairs)
    totals = _weighted_totals(cohorts, pairs, np.multiply)
    return totals if np.isfinite(totals).all() else _weighted_totals(cohorts, pairs, _times_weight)


def _times_weight(values: Floats, weight: Floats) -> Floats:
    return np.where(weight != 0, values * weight, 0.0)


def _weighted_totals(
    cohorts: Cohorts, pairs: list[tuple[Grid, Floats]], times: Callable[[Floats, Floats], Floats]
) -> Floats:
    merged: dict[tuple[int, int], tuple[Floats | None, Floats]] = {}
    for grid, weight in pairs:
        product = times(grid.shared, weight)
        key = id(grid.own), product.shape[1]  # past and future have moments of their own
        known = merged.get(key)
        merged[key] = (grid.own, product if known is None else known[1] + product)
    totals = np.zeros(len(cohorts.members))
    for own, weights in merged.values():
        if own is None or own.shape[1] == 1:
            sums = weights.sum(axis=1)[cohorts.cohort]
            totals += sums if own is None else times(own[:, 0], sums)
        elif times is np.multiply:
            totals += np.einsum("ij,ij->i", own, weights.take(cohorts.cohort, axis=0))
        else:
            totals += times(own, weights[cohorts.cohort]).sum(axis=1)
    return totals


def cohort_sums(cohorts: Cohorts, grid: Grid, lives: Floats, weight: Floats) -> Floats:
    """For each cohort and moment, the sum over its members of value x lives x weight."""
    own = lives[:, None] if grid.own is None else np.where(lives[:, None] != 0, grid.own * lives[:, None], 0.0)
    weighted = np.where(weight != 0, grid.shared * weight, 0.0)
    return np.where(weighted != 0, np.add.reduceat(own, cohorts.first, axis=0) * weighted, 0.0)


def _rows(shared: np.ndarray, cohort: Ints) -> np.ndarray:
    return shared if len(shared) == 1 else shared.take(cohort, axis=0)


def _element(array: Floats, row: int, column: int) -> float:
    return float(array[min(row, array.shape[0] - 1), min(column, array.shape[1] - 1)])
