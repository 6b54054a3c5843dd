"""Who is still in service, and when and why the rest leave."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, show
from xlpension.engine.career import Career, Span, Times, mean_growth
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.errors import PensionError
from xlpension.life.usual import USUAL
from xlpension.model.basis import Basis
from xlpension.model.formula.life_tables import TableChoice, alike
from xlpension.model.formula.limits import Limits

_points, _weights = np.polynomial.legendre.leggauss(3)
_GAUSS = ((_points + 1) / 2, _weights / 2)
_EXIT_POINTS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_CERTAIN = 1e12  # the force of a rate of 1
_SLACK = 1e-9
_NONE_LEFT = 1e-14


class _Step(NamedTuple):
    """Decrements that act together: at one point of each year, or continuously over a part of it."""

    causes: tuple[str, ...]
    begin: float
    end: float

    @property
    def share(self) -> float:
        """Of their yearly rates."""
        return self.end - self.begin or 1.0

    @property
    def points(self) -> tuple[Floats, Floats]:
        """When in the year their exits are valued, and the weights of those points."""
        if self.begin == self.end:
            return np.array([self.begin]), np.ones(1)
        return self.begin + self.share * _GAUSS[0], _GAUSS[1]


def _steps(timings: Mapping[str, str]) -> list[_Step]:
    """A year's steps, in order of time."""
    causes = {when: tuple(cause for cause in timings if timings[cause] == when) for when in set(timings.values())}
    steps = [_Step(causes[when], point, point) for when, point in _EXIT_POINTS.items() if when in causes]
    if "continuous" in causes:
        steps += [_Step(causes["continuous"], *part) for part in _parts_between(steps)]
    return sorted(steps, key=lambda step: (step.begin, step.end))


def exit_points(basis: Basis) -> Floats:
    """The times within a whole year at which an exit is valued, from 0 and below 1."""
    steps = _steps(_timings(basis, (*basis.exit_formulas, "death")))
    return np.unique(np.concatenate([[0.0], *(step.points[0] for step in steps)]) % 1)


def _timings(basis: Basis, causes: Iterable[str]) -> dict[str, str]:
    return {cause: basis.timings.get(cause, basis.exit_timing) for cause in causes}


def _parts_between(steps: Iterable[_Step]) -> list[tuple[float, float]]:
    return list(pairwise(sorted({0.0, 1.0, *(step.begin for step in steps)})))


class Decrements:
    """The service table over a span of years, for a life in service when it begins.

    `in_service` is p[t] = (1 - q[0]) ... (1 - q[t - 1]), with q the total of all decrements: [cohort, year + 1].
    Over the future, whoever is left retires at the last moment.
    """

    def __init__(self, timeline: Timeline, span: Span) -> None:
        self.timeline, self.career, self.span = timeline, timeline.career, span
        basis = self.career.basis
        scope = CareerScope(timeline, Times(span.start, span.years, span), blends_rates=True)
        self._adds = basis.exit_rates == "probabilities"
        with np.errstate(all="ignore"):
            yearly = {cause: scope.shared(formula) for cause, formula in basis.exit_formulas.items()}
            if "death" not in yearly:
                deaths = 1 - self._table_survival(basis.mortality("mortality"))
                yearly["death"] = _force(deaths) if basis.exit_rates == "forces" else deaths
            # Rates that add, or else forces, over each year's own length.
            self._rates = {cause: np.nan_to_num(rate * span.length).clip(0) for cause, rate in yearly.items()}
            if basis.exit_rates == "independent":
                self._rates = {cause: _force(rate) for cause, rate in self._rates.items()}
        self._steps = _steps(_timings(basis, self._rates))
        self._total: Floats = sum(self._rates.values(), np.zeros(span.length.shape))
        self._survival = (1 - self._total).clip(0) if self._adds else np.exp(-self._total)
        self._survival[self._survival < _NONE_LEFT] = 0
        self.in_service = np.ones((len(span.length), span.length.shape[1] + 1))  # as each year starts, and at the end
        np.cumprod(self._survival, axis=1, out=self.in_service[:, 1:])
        self._refuse_bad_rates(scope, yearly)

    def _table_survival(self, choice: TableChoice) -> Floats:
        career, start = self.career, self.span.start
        survival = np.empty(start.shape)
        for member, cohorts in alike(career.today, choice.parts, np.arange(len(start))):
            table = choice.of(career.today, member)
            year = career.calendar_year(cohorts[:, None])
            survival[cohorts] = table.survival(career.age[cohorts], year, start[cohorts], start[cohorts] + 1)
        return survival

    def _refuse_bad_rates(self, scope: CareerScope, yearly: dict[str, Floats]) -> None:
        """Only in the years that someone can reach."""
        basis, reached = self.career.basis, (self.in_service[:, :-1] > 0) & (self.span.length > 0)
        for cause, formula in basis.exit_formulas.items():
            most, fix = 1.0, "Give a yearly rate from 0 to 1, such as 5%."
            if basis.exit_rates == "forces":
                most, fix = np.inf, "Give a force that is not negative."
            scope.require(formula, reached, Limits(f"The {cause} rate", 0, most, fix, cause * (cause in USUAL)))
        for cohort, year in np.argwhere(reached & np.isnan(yearly["death"]))[:1]:
            choice = basis.mortality("mortality")
            raise outside_table(
                self.career,
                choice,
                cohort,
                self.career.age[cohort, 0] + self.span.start[cohort, year],
                is_past=self.span.is_past,
            )
        for cohort, year in np.argwhere(reached & (self._total > 1 + _SLACK) & self._adds)[:1]:
            rates = {cause: rate[cohort, year] for cause, rate in self._rates.items()}
            formula = basis.exit_formulas[max(basis.exit_formulas, key=rates.__getitem__)]
            raise PensionError(
                f"The exit rates add to {self._total[cohort, year]:.6g} for "
                f"{scope.whom(self.career.cohorts.first[cohort], year)} "
                f"({', '.join(f'{cause} {rate:.6g}' for cause, rate in rates.items())}). Lower them, set exit_rates to "
                "independent if they compete, or make retirement_age the age at which everyone retires.",
                formula.place,
                "rates above 1",
            )

    def active_in(self, year: int) -> Floats:
        """Each cohort's chance of being active as a coming year starts. It is 0 from `retirement_age` on."""
        if year >= self.in_service.shape[1]:
            return np.zeros(len(self.in_service))
        return np.asarray(self.in_service[:, year] * (year <= self.career.last_year[:, 0]))

    def _within_years(self, points: Floats) -> tuple[Floats, np.ndarray]:
        span = self.span
        time = span.start[:, :, None] + span.length[:, :, None] * points
        return time.reshape(len(time), -1), np.repeat(span.years, len(points), axis=1)

    @cached_property
    def exit_scope(self) -> CareerScope:
        career, (time, year) = self.career, self._within_years(np.concatenate([step.points[0] for step in self._steps]))
        if not self.span.is_past:
            time = np.hstack([time, career.to_retirement])
            year = np.hstack([np.broadcast_to(year, (len(time), year.shape[1])), career.last_year])
        return CareerScope(self.timeline, Times(time, year, self.span))

    @cached_property
    def _exposures(self) -> list[tuple[Floats | float, Floats | None]]:
        """For each step: the share exposed as it begins, and the force at which that falls, or None. [cohort, year].

        A decrement's probability is its rate x the exposure. Rates that add are each of all who began the year.
        Forces compete over the whole year, and a timing says only when their exits fall. Independent rates act on
        those whom the earlier steps have left.
        """
        if self._adds:
            return [(1.0, None)] * len(self._steps)
        if self.career.basis.exit_rates == "forces":
            return [(np.exp(-self._total * step.begin * (step.end > step.begin)), self._total) for step in self._steps]
        exposures: list[tuple[Floats | float, Floats | None]] = []
        left: Floats | float = 1.0
        for step in self._steps:
            exposures.append((left, force := self._rate_of(step)))
            left = left * np.exp(-force * step.share)
        return exposures

    def _rate_of(self, step: _Step) -> Floats:
        return sum((self._rates[cause] for cause in step.causes), np.zeros(self.span.length.shape))

    @cached_property
    def exits(self) -> dict[str, Floats]:
        """For each decrement, the probability of leaving by it at each moment of `exit_scope`: [cohort, moment]."""
        shape = self.span.length.shape
        by_step: dict[str, list[Floats]] = {cause: [] for cause in ("retirement", *self._rates)}
        for step, (exposed, force) in zip(self._steps, self._exposures, strict=True):
            points, weights = step.points
            exposure = self.in_service[:, :-1] * (exposed * _time_exposed(force, step.share))
            if force is not None and len(points) > 1:
                weights = weights * np.exp(-force[:, :, None] * (points - points[0]))
                weights = weights / weights.sum(axis=2, keepdims=True)
            for cause, found in by_step.items():
                acts = cause in step.causes
                found.append(
                    (exposure * self._rates[cause])[:, :, None] * weights if acts else np.zeros((*shape, len(points)))
                )
        exits = {cause: np.concatenate(found, axis=2).reshape(shape[0], -1) for cause, found in by_step.items()}
        if self.span.is_past:
            return exits
        left = self.in_service[:, -1:]
        return {cause: np.hstack([chance, left * (cause == "retirement")]) for cause, chance in exits.items()}

    def working(self, pay_timing: str) -> tuple[CareerScope, Floats]:
        """The moments at which pay falls, and the expected years of work that each stands for: [cohort, moment]."""
        span, at_start = self.span, self.in_service[:, :-1] * self.span.length
        if pay_timing == "start":
            return CareerScope(self.timeline, Times(span.start, span.years, span)), at_start
        parts = [_Step((), *part) for part in _parts_between(self._steps)]
        points = np.concatenate([part.points[0] for part in parts])
        weights = np.concatenate([part.share * part.points[1] for part in parts])
        survival = np.ones((*span.length.shape, len(points)))
        for step, (exposed, force) in zip(self._steps, self._exposures, strict=True):
            acted = np.clip(points - step.begin, 0, step.share)
            acted = acted if step.end > step.begin else np.sign(acted)
            exposure = _time_exposed(None if force is None else force[:, :, None], acted)
            survival -= (exposed * self._rate_of(step))[:, :, None] * exposure
        years = (at_start[:, :, None] * np.where(survival < _NONE_LEFT, 0.0, survival) * weights).reshape(
            len(at_start), -1
        )
        return CareerScope(self.timeline, Times(*self._within_years(points), span)), years


def _time_exposed(force: Floats | None, time: Floats | float) -> Floats | float:
    """(1 - exp(-force x time)) / force: the integral of survival from 0 to `time`."""
    if force is None:
        return time
    return time * mean_growth(-force * time)


def outside_table(
    career: Career, choice: TableChoice, cohort: int, age: float, who: str = "", *, is_past: bool = False
) -> PensionError:
    member = int(career.cohorts.first[cohort])
    table = choice.of(career.today, member)
    needed = f"a rate at age {show(round(float(age), 4))}"
    if table.youngest <= age < table.limit:
        needed = "rates beyond its last age"
    needed += " (looking back over past service)" * is_past
    return PensionError(
        f"{who}{career.today.whom(member)} needs {needed}, but {table.coverage()}. Check the age, or give a fallback "
        "table for the ages that this one lacks.".replace(f"{who}member", f"{who}member" if who else "Member", 1),
        choice.table.place,
        "outside a table",
    )


def _force(rate: Floats) -> Floats:
    return np.where(rate >= 1, _CERTAIN, -np.log1p(-rate))
