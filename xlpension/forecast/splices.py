"""Experience up to a valuation, joined to the assumptions from then on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.career import PayScale, pick
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.life.mortality import Mortality
from xlpension.model.forms.legs import Annuity, Leg
from xlpension.model.formula.grid import Grid
from xlpension.model.formula.life_tables import TableChoice
from xlpension.model.formula.nodes import Node
from xlpension.model.formula.scope import Scope

_NONE_LEFT = 1e-14
# For some ACCRUEs: another whose amounts and growth it has, from today until a year.
AccountHistory = Mapping[Node, tuple[Node, float | Ints]]


class SplicedCareer(Timeline):
    """Pay that grows as in `actual` from today until a year, and before and after that as in `assumed`."""

    def __init__(
        self, own: Timeline, assumed: Timeline, actual: Timeline, until: float, accounts: AccountHistory
    ) -> None:
        super().__init__(own.career)
        self._assumed, self._actual, self._until, self._accounts = assumed, actual, until, accounts

    @cached_property
    def growth(self) -> Floats:
        career = self._actual.career
        actual = (career.years >= 0) & (career.years < self._until)
        self._actual.pay_growth.require(career.basis.pay_growth, actual & (career.years < career.last_year))
        # Under another retirement_age the two careers end in different years.
        columns = self.career.years - career.first_year
        return np.where(pick(actual, columns), pick(self._actual.growth, columns), self._assumed.growth)

    def account_rate(self, scope: CareerScope, account: Node, argument: int) -> Grid:
        own = super().account_rate(scope, account, argument)
        if account not in self._accounts:
            return own
        earlier, until = self._accounts[account]
        gone_by = (scope.when.year >= 0) & (scope.when.year < until)
        return self.account_rate(scope, earlier, argument).only(gone_by) + own.only(~gone_by)

    @property
    def pay_growth(self) -> CareerScope:
        return self._assumed.pay_growth


class BackProjectedPay(Timeline):
    """Pay as entry age normal sees it in a future year: that year's actual pay, moved along the assumed salary scale.

    AVERAGE_PAY still reads the pay that was actually earned.
    """

    def __init__(self, assumed: Timeline, spliced: Timeline, year: int) -> None:
        super().__init__(assumed.career)
        self._assumed, self._spliced, self._year = assumed, spliced, np.full((1, 1), year)

    @cached_property
    def pay_years(self) -> CareerScope:
        return self._spliced.pay_years

    @cached_property
    def pay_scale(self) -> PayScale:
        actual, assumed = (t.pay_scale.rate(self._year, self._year * 1.0) for t in (self._spliced, self._assumed))
        with np.errstate(all="ignore"):
            return _ScaledPay(self._assumed, actual / assumed)


class _ScaledPay(PayScale):
    def __init__(self, timeline: Timeline, multiple: Floats) -> None:
        super().__init__(timeline.career, timeline.growth)
        self._multiple = multiple

    def rate(self, year: Ints, time: Floats) -> Floats:
        return super().rate(year, time) * self._multiple


@dataclass(frozen=True)
class SplicedMortality:
    """Survival on the actual table until a time, and on the assumed one after it."""

    actual: Mortality
    assumed: Mortality
    until: float = 0.0

    @property
    def limit(self) -> float:
        return self.assumed.limit

    @property
    def last_age(self) -> str | None:
        return self.assumed.last_age

    def survival(self, age: Floats, year: Any, start: Floats, end: Floats) -> Floats:
        join = np.clip(self.until, start, np.maximum(start, end))
        before = self.actual.survival(age, year, start, join)
        return np.where(before == 0, 0.0, before * self.assumed.survival(age, year, join, end))

    def excess(self, age: Floats, year: Any, start: Floats) -> Floats:
        """Actual over assumed survival, from `start` to the time at which the tables change."""
        join = np.maximum(start, self.until)
        actual, assumed = (table.unchecked_survival(age, year, start, join) for table in (self.actual, self.assumed))
        return np.where(assumed > _NONE_LEFT, actual / np.maximum(assumed, _NONE_LEFT), 0.0)


def on_assumed_tables(leg: Leg) -> Leg:
    """A leg with the same payments after the tables change: those on the assumed tables x `excess`."""
    if not isinstance(leg, Annuity):
        return leg
    multiple, lives = leg.multiple, []
    for life in leg.stream.lives:
        table: Any = life.mortality
        if isinstance(table, SplicedMortality):
            multiple, table = multiple * table.excess(life.age, life.year, leg.stream.start), table.assumed
        lives.append(life._replace(mortality=table))
    return leg._replace(multiple=multiple, stream=replace(leg.stream, lives=tuple(lives)))


@dataclass(frozen=True)
class SplicedChoice:
    """A benefit's choice of table, which gives each member a SplicedMortality."""

    actual: TableChoice
    assumed: TableChoice

    @property
    def parts(self) -> list[Node]:
        return [*self.actual.parts, *self.assumed.parts]

    def of(self, scope: Scope, member: int) -> SplicedMortality:
        return SplicedMortality(self.actual.of(scope, member), self.assumed.of(scope, member))
