"""The measures of one case, for all its members: each worked out when first needed, and then kept."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import chain

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.engine.measures import FOR_ALL, MEASURES, is_of_benefits
from xlpension.engine.payouts import Pricing, expected_value
from xlpension.engine.terms import BenefitTest, Block, FilteredBlock, blocks
from xlpension.errors import NOT_AVAILABLE, CollectedWarnings, PensionError, Place, Problem
from xlpension.model.case import Case
from xlpension.model.census import CARRIED_LIABILITY
from xlpension.model.formula.scope import one_for_each_place


class Valuation:
    """`whole` is the valuation of the whole plan, when this one is of some members only.

    `kept_blocks` gives blocks that outlast a pass over the members, and may have been worked on already.
    """

    pooling: str | None = None  # individual or group, for a valuation at percentiles

    def __init__(
        self,
        case: Case,
        benefit_name: str | None = None,
        price: Pricing = expected_value,
        whole: "Valuation | None" = None,
        kept_blocks: Callable[[], Iterable[Block]] | None = None,
    ) -> None:
        self._kept_blocks = kept_blocks
        self.case, self.benefit_name, self.price, self.whole = case, benefit_name, price, whole
        self.count = case.census.numbers("count")
        self.active = case.census.status.equals("active")
        self._warnings: dict[str, list[Problem]] = {}  # by status
        self._values: dict[str, Floats] = {}
        self._refused: dict[str, list[Problem]] = {}

    @property
    def filtered(self) -> bool:
        return self.whole is not None or self.is_of_some_benefits

    @property
    def is_of_some_benefits(self) -> bool:
        return self.benefit_name is not None

    @property
    def entry_age_rate(self) -> str:
        return self.case.basis.entry_age_rate

    @property
    def warnings(self) -> list[Problem]:
        return [*self.case.problems, *one_for_each_place(chain(*self._warnings.values()))]

    def blocks(self) -> Iterable[Block]:
        """Fresh ones. Kept ones are reached through `prepare` alone, which records the warnings of work on them."""
        return blocks(self.case, self.benefit_name, self.price)

    def _blocks_to_prepare(self) -> Iterable[Block]:
        return self._kept_blocks() if self._kept_blocks else self.blocks()

    def prepare(self, names: Iterable[str], also: Callable[[Block], None] | None = None) -> None:
        """Work out several measures in one pass over the members. A refusal waits until that measure is read.

        `also` is shown each block, while its terms are at hand.
        """
        sums = _Sums(self, names)
        for block in self._blocks_to_prepare() if sums.values or also else ():
            with CollectedWarnings() as noticed:
                try:
                    sums.add(block)
                    if also:
                        also(block)
                finally:
                    _add_new(block.warnings, noticed)
            _add_new(self._warnings.setdefault(block.status, []), block.warnings)
        sums.keep()

    def split(self, groups: Mapping[str, BenefitTest], names: Iterable[str]) -> dict[str, "Valuation"]:
        """A valuation of each group of the Plan's rows, with some measures worked out for them all in one pass."""
        names = list(names)
        wholes = self.whole.split(groups, ()) if self.whole else {}
        parts = {label: _BenefitGroup(self, test, wholes.get(label)) for label, test in groups.items()}
        sums = [(_Sums(part, filter(is_of_benefits, names)), part.test) for part in parts.values()]

        def add(block: Block) -> None:
            for each, test in sums:
                if any(map(test, self.case.paid_to(block.status))):
                    each.add(FilteredBlock(block, test))

        self.prepare(names, add if names else None)
        for each, _ in sums:
            each.keep()
        return dict(parts)

    def has(self, name: str) -> bool:
        """Whether a measure can be valued."""
        self.prepare([name])
        return name not in self._refused

    def __getitem__(self, name: str) -> Floats:
        """A measure for one life of each member's row."""
        if name == CARRIED_LIABILITY:
            return self._carried_liability()
        if name not in self._values:
            self.prepare([name])
        if name in self._refused:
            raise PensionError(self._refused[name])
        return self._values[name]

    def _carried_liability(self) -> Floats:
        """A member with none is new to individual level premium, and starts from 0."""
        census = self.case.census
        column = census.columns.get(CARRIED_LIABILITY, np.zeros(len(census)))
        if not isinstance(column, np.ndarray):
            member = int(np.argmin(column.equals("")))
            raise PensionError("This column holds text. Give amounts.", census.place(member, CARRIED_LIABILITY))
        if self.is_of_some_benefits and np.nan_to_num(column).any():
            message = f"{CARRIED_LIABILITY} is not split by benefit. Leave out benefit_name."
            raise PensionError(message, kind=NOT_AVAILABLE)
        return np.nan_to_num(column)

    def total(self, per_life: Floats | str) -> float:
        with np.errstate(over="ignore"):
            total = float(np.sum((self[per_life] if isinstance(per_life, str) else per_life) * self.count))
        if math.isinf(total):
            raise PensionError("The total is too large to hold. Look for an amount that is far out of scale.")
        return total


class _Sums:
    """Some measures that a valuation lacks, filled in block by block."""

    def __init__(self, valuation: Valuation, names: Iterable[str]) -> None:
        self._valuation, known = valuation, valuation._values | valuation._refused
        self.values = {name: np.zeros(len(valuation.count)) for name in names if name not in known}
        self._refused: dict[str, list[Problem]] = {}

    def add(self, block: Block) -> None:
        for name, by_member in self.values.items():
            if block.active or name in FOR_ALL:
                try:
                    by_member[block.cohorts.members] = MEASURES[name](block)
                except PensionError as error:
                    self._refused.setdefault(name, []).extend(error.problems)

    def keep(self) -> None:
        valuation, refused = self._valuation, self._refused
        valuation._refused |= {
            name: sorted(one_for_each_place(found), key=_position) for name, found in refused.items()
        }
        valuation._values |= {name: by_member for name, by_member in self.values.items() if name not in refused}


class _BenefitGroup(Valuation):
    """Of the Plan's rows that pass a test. The measures of pay and service are those of the valuation it is part of."""

    def __init__(self, parent: Valuation, test: BenefitTest, whole: Valuation | None) -> None:
        super().__init__(parent.case, parent.benefit_name, parent.price, whole)
        self._parent, self.test, self.pooling = parent, test, parent.pooling

    @property
    def is_of_some_benefits(self) -> bool:
        return True

    def blocks(self) -> Iterable[Block]:
        return (FilteredBlock(block, self.test) for block in self._parent.blocks())

    def _blocks_to_prepare(self) -> Iterable[Block]:
        return (FilteredBlock(block, self.test) for block in self._parent._blocks_to_prepare())

    def prepare(self, names: Iterable[str], also: Callable[[Block], None] | None = None) -> None:
        super().prepare(filter(is_of_benefits, names), also)

    def __getitem__(self, name: str) -> Floats:
        return super().__getitem__(name) if is_of_benefits(name) else self._parent[name]


class MembersChosen(Valuation):
    """Of some members. If they are all who have their statuses, it takes the whole plan's measures where it can."""

    def __init__(self, whole: Valuation, chosen: Bools) -> None:
        super().__init__(whole.case.only(chosen), whole.benefit_name, whole=whole)
        self._plan, self._chosen, status = whole, chosen, whole.case.census.status
        self._statuses = [name for name in status.values if (status.equals(name) & chosen).any()]
        self._is_by_status = all(chosen[status.equals(name)].all() for name in self._statuses)

    def prepare(self, names: Iterable[str], also: Callable[[Block], None] | None = None) -> None:
        plan, names = self._plan, [name for name in names if name not in self._values]
        if self._is_by_status and names:
            if "active" in self._statuses:  # they are most of the work
                plan.prepare(names)
            self._values |= {name: plan._values[name][self._chosen] for name in names if name in plan._values}
            for status in self._statuses:
                _add_new(self._warnings.setdefault(status, []), plan._warnings.get(status, []))
        super().prepare(names, also)


def _add_new(known: list[Problem], found: list[Problem]) -> None:
    known[:] = dict.fromkeys([*known, *found])


def _position(problem: Problem) -> tuple[bool, str, int]:
    place = problem.place or Place("")
    return place.source == "Census", place.source, place.row or 0
