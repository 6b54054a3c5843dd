"""A forecast's running totals, by name and year."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.measures import ACCRUED_MEASURES
from xlpension.engine.methods.base import Costs, IndividualMethod
from xlpension.errors import PensionError, Problem
from xlpension.model.basis import Basis


class Outputs(NamedTuple):
    """What a forecast is to find, beside the numbers of members, their pay and their benefits."""

    methods: tuple[IndividualMethod, ...]
    objectives: bool


class Totals:
    """Every total is linear in the members, so groups add. A refusal waits until its total is read."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        self.warnings: list[Problem] = []
        self._values: dict[str, Floats] = {}
        self._refused: dict[str, PensionError] = {}

    def add(self, name: str, years: Ints, amounts: Floats) -> None:
        """Years beyond the last row are dropped."""
        if years.size > 1 and years.min() == years.max():  # far quicker than counting into one bin
            years, amounts = years.ravel()[:1], amounts.sum(keepdims=True)
        found = np.bincount(np.minimum(years, self.rows).ravel(), amounts.ravel(), self.rows + 1)[:-1]
        self._values[name] = np.asarray(self._values.get(name, 0.0) + found, dtype=float)

    def wants(self, name: str) -> bool:
        return name not in self._refused

    @contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        try:
            yield
        except PensionError as error:
            self._refused = dict.fromkeys(names, error) | self._refused

    def __getitem__(self, name: str) -> Floats:
        if name in self._refused:
            raise PensionError(self._refused[name].problems)
        return self._values.get(name, np.zeros(self.rows))

    @classmethod
    def combined(cls, parts: Iterable["Totals"], rows: int) -> "Totals":
        whole = cls(rows)
        for part in parts:
            whole.warnings += part.warnings
            whole._refused = part._refused | whole._refused
            for name, values in part._values.items():
                whole.add(name, np.arange(rows), values)
        return whole


class PlanValues:
    """The whole plan's present values in each year, under the names that a valuation gives them."""

    def __init__(self, totals: Totals) -> None:
        self._totals = totals

    def __getitem__(self, name: str) -> Floats:
        """Those who have left are worth their pvfb under every measure, less any benefit that is still accruing."""
        totals = self._totals
        if name == "pvfb":
            return totals["pvfb"] + totals["inactive_pvfb"]
        if name.removesuffix("_next") in ACCRUED_MEASURES:
            unearned = totals["unearned_next" if name.endswith("_next") else "unearned"]
            return totals[name] + totals["inactive_pvfb"] - unearned
        return totals[name]

    def costs(self, method: IndividualMethod, basis: Basis) -> Costs:
        self._totals[costs_key(method)]  # raises the refusal of any of its summands
        return method.costs_of_totals(self, basis)


def costs_key(method: IndividualMethod) -> str:
    """The name under which a refusal of a method's costs waits."""
    return f"{method.name} costs"
