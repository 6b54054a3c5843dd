"""What a block of members shares at every rate of interest."""

import weakref
from functools import cached_property

from xlpension.cells import Floats
from xlpension.engine.career import Career, Span
from xlpension.engine.decrements import Decrements
from xlpension.engine.exits_paid import ExitsPaid
from xlpension.engine.scopes import CareerScope, Tabled, Timeline
from xlpension.errors import Problem
from xlpension.model.case import Case
from xlpension.model.formula.grid import Cohorts


class ServiceTables:
    """The salary scale, the decrements, and the exits that each benefit is paid at. Their scopes hold the amounts."""

    def __init__(
        self,
        case: Case,
        cohorts: Cohorts,
        active: bool,
        timeline: Timeline | None = None,
        factors: Tabled | None = None,
    ) -> None:
        self._case, self._cohorts, self._active = case, cohorts, active
        self._timeline, self._factors = timeline, factors
        self._working: dict[Span, tuple[CareerScope, Floats]] = {}
        self.exits_paid: dict[str, list[ExitsPaid]] = {}
        self.warnings: list[Problem] = []

    @cached_property
    def timeline(self) -> Timeline:
        if self._timeline:
            return self._timeline
        timeline = Timeline(Career(self._case, self._cohorts, self._active), self._factors)
        weakref.finalize(self, timeline.forget)
        return timeline

    @cached_property
    def future(self) -> Decrements:
        return Decrements(self.timeline, self.timeline.career.future)

    @cached_property
    def past(self) -> Decrements:
        return Decrements(self.timeline, self.timeline.career.past)

    def working(self, decrements: Decrements) -> tuple[CareerScope, Floats]:
        """`Decrements.working`, at the Basis's timing of pay."""
        if decrements.span not in self._working:
            self._working[decrements.span] = decrements.working(self._case.basis.pay_timing)
        return self._working[decrements.span]
