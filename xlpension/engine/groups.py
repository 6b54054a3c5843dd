"""A valuation split into groups that add up to it: of the Plan's rows, or of the members."""

from collections.abc import Callable, Iterable
from operator import attrgetter

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.terms import Block
from xlpension.engine.valuation import Valuation
from xlpension.model.census import INACTIVE_STATUSES
from xlpension.model.decrements import EXITS
from xlpension.model.plan import Benefit

BY_ROW: dict[str, Callable[[Benefit], str]] = {"decrement": attrgetter("on"), "benefit": attrgetter("name")}
_ORDER = (*EXITS, *INACTIVE_STATUSES, "contribution")


def by_rows(valuation: Valuation, by: str, measures: Iterable[str]) -> dict[str, Valuation]:
    """A group for each decrement or status, or for each benefit's name. A status that no one has is left out."""
    case, label_of = valuation.case, BY_ROW[by]
    absent = [status for status in INACTIVE_STATUSES if not case.census.status.equals(status).any()]
    rows = [row for row in case.benefits if row.on not in absent and valuation.benefit_name in (None, row.name)]
    rows = sorted(rows, key=lambda row: _ORDER.index(row.on)) if by == "decrement" else rows

    def is_in(label: str) -> Callable[[Benefit], bool]:
        return lambda benefit: label_of(benefit) == label

    return valuation.split({label: is_in(label) for label in map(label_of, rows)}, measures)


class MemberGroup(Valuation):
    """Some members of a valuation, whose measures it reads."""

    def __init__(self, parent: Valuation, members: Ints) -> None:
        super().__init__(parent.case, parent.benefit_name, parent.price, parent.whole or parent)
        self._parent, self._members, self.pooling = parent, members, parent.pooling
        self.count, self.active = parent.count[members], parent.active[members]

    @property
    def entry_age_rate(self) -> str:
        return self._parent.entry_age_rate

    def prepare(self, names: Iterable[str], also: Callable[[Block], None] | None = None) -> None:
        self._parent.prepare(names, also)

    def __getitem__(self, name: str) -> Floats:
        return np.asarray(self._parent[name][self._members])
