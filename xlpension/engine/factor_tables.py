"""Annuity factors by age today and age at exit, worked out once for all the blocks of a case's active members.

A table is made before it is known which exits are possible. So one that brings any refusal or warning is dropped,
and its factors are found exit by exit, where the message can name the member.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.career import Career, Times
from xlpension.engine.cohorts import payout_formulas, table_parts
from xlpension.engine.decrements import exit_points
from xlpension.engine.payouts import expected_value, payouts_of
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.errors import CollectedWarnings, PensionError
from xlpension.life.interest import Interest
from xlpension.model.case import Case
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.nodes import Node, member_parts, walk
from xlpension.model.plan import Benefit

_BY_AGE = frozenset({"member", "age", "year"})  # all that a tabled formula may read
_MOST_CELLS = 40_000
_Found = TypeVar("_Found")


class _Layout(NamedTuple):
    """A row for each age today and choice of tables. A column for each whole age at exit, at each of `points`."""

    scope: CareerScope
    row: Ints  # by position in the census, for the first member of each cohort
    youngest: float
    points: Floats


class FactorTables:
    """`examples` holds the first member of each cohort. The ages must be whole."""

    def __init__(self, case: Case, examples: Ints) -> None:
        self._case, self._examples = case, examples
        self._cells: WeakKeyDictionary[Times, Ints | None] = WeakKeyDictionary()
        self._formulas: dict[Node, Floats | None] = {}
        self._benefits: dict[Benefit, tuple[Interest, Floats | None]] = {}

    def of_formula(self, node: Node, scope: CareerScope) -> Floats | None:
        """An ANNUITY or its kin, [cohort, moment]. None if it is not tabled for this scope."""
        layout = self._layout
        if layout is None or node not in self._annuities or (cells := self._cells_of(scope, layout)) is None:
            return None
        if any(scope.value(part).own is not None for part in member_parts([node])):
            return None
        if node not in self._formulas:
            shape = layout.scope.when.time.shape
            self._formulas[node] = _if_quiet(lambda: np.broadcast_to(layout.scope.shared(node), shape).ravel())
        table = self._formulas[node]
        return None if table is None else table.take(cells)

    def of_benefit(self, benefit: Benefit, scope: CareerScope, interest: Interest) -> Floats | None:
        """The expected value of a benefit of 1, and the same weighted by time: [2, cohort, moment]. It may hold NaN."""
        layout = self._layout
        if layout is None or benefit not in self._rows or (cells := self._cells_of(scope, layout)) is None:
            return None
        if benefit not in self._benefits or self._benefits[benefit][0] != interest:
            self._benefits[benefit] = interest, _if_quiet(lambda: _priced(benefit, layout.scope, interest))
        table = self._benefits[benefit][1]
        return None if table is None else table.take(cells, axis=1)

    @cached_property
    def _rows(self) -> set[Benefit]:
        rows = (row for row in self._case.paid_to("active") if row.on != "contribution")
        return {row for row in rows if all(node.reads <= _BY_AGE for node in payout_formulas(row))}

    @cached_property
    def _annuities(self) -> set[Node]:
        amounts = walk(node for row in self._case.paid_to("active") for node in row.amounts)
        return {node for node in amounts if node.op == "annuity" and node.reads <= _BY_AGE and not node.fixed}

    @cached_property
    def _layout(self) -> _Layout | None:
        with CollectedWarnings(), suppress(PensionError):  # each block's own career says the same
            return self._laid_out()
        return None

    def _laid_out(self) -> _Layout | None:
        case, basis = self._case, self._case.basis
        everyone = Career(case, Cohorts.singly(case.census, self._examples), True)
        formulas = [*self._annuities, *(node for row in self._rows for node in payout_formulas(row))]
        tables = (part for row in self._rows for part in table_parts(row))
        groups = everyone.today.groups([basis.today["age"], basis.hired_in, *tables, *member_parts(formulas)])
        firsts, points = np.unique(groups, return_index=True)[1], exit_points(basis)
        youngest = np.floor((everyone.age - everyone.since_entry.clip(0)).min())
        ages = np.arange(youngest, (everyone.age + everyone.to_retirement).max() + 1)
        if len(firsts) * len(ages) * len(points) > _MOST_CELLS:
            return None
        career = Career(case, Cohorts.singly(case.census, self._examples[firsts]), True)
        years = np.repeat(ages - career.age, len(points), axis=1)
        when = Times(years + np.tile(points, len(ages)), years.astype(np.intp))
        row = np.zeros(len(case.census), np.intp)
        row[self._examples] = groups
        return _Layout(CareerScope(Timeline(career), when), row, youngest, points)

    def _cells_of(self, scope: CareerScope, layout: _Layout) -> Ints | None:
        """Where each of a scope's moments is in a flattened table. None if any is not there."""
        when, cohorts, table = scope.when, scope.cohorts, layout.scope.when.time
        if when not in self._cells:
            years, width = np.floor(when.time), table.shape[1]
            point = np.searchsorted((layout.points[1:] + layout.points[:-1]) / 2, when.time - years)
            column = (scope.career.age - layout.youngest + years).astype(np.intp) * len(layout.points) + point
            cells = layout.row[cohorts.members[cohorts.first], None] * width + column.clip(0, width - 1)
            self._cells[when] = cells if (table.take(cells) == when.time).all() else None
        return self._cells[when]


def _priced(benefit: Benefit, scope: CareerScope, interest: Interest) -> Floats:
    factors = np.zeros((2, *scope.when.time.shape))
    for payout in payouts_of(benefit, scope, np.ones(scope.when.time.shape, dtype=bool)):
        with np.errstate(all="ignore"):
            factors[:, payout.cohorts, payout.moments] = expected_value(payout, interest)
    return factors.reshape(2, -1)


def _if_quiet(work: Callable[[], _Found]) -> _Found | None:
    with CollectedWarnings() as noticed, suppress(PensionError):
        found = work()
        return None if noticed else found
    return None
