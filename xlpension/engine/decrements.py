"""Who is still in service, and when and why the rest leave."""

from functools import cached_property

import numpy as np

from xlpension.cells import Bools, Floats, show
from xlpension.engine.career import Career, Span, Times
from xlpension.engine.scopes import CareerScope, Timeline
from xlpension.errors import PensionError
from xlpension.life.usual import USUAL
from xlpension.model.formula.life_tables import TableChoice, alike
from xlpension.model.formula.scope import Limits

_points, _weights = np.polynomial.legendre.leggauss(3)
_GAUSS = ((_points + 1) / 2, _weights / 2)
_EXIT_POINTS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_CERTAIN = 1e12  # the force of a rate of 1
_SLACK = 1e-9


class Decrements:
    """The service table over a span of years, for a life in service when it begins.

    `in_service` is p[t] = (1 - q[0]) ... (1 - q[t - 1]), with q the total of all decrements: [cohort, year + 1].
    Over the future, whoever is left retires at the last moment.
    """

    def __init__(self, timeline: Timeline, span: Span) -> None:
        self.timeline, self.career, self.span = timeline, timeline.career, span
        basis = self.career.basis
        self._scope = CareerScope(timeline, Times(span.start, span.years, span), blends_rates=True)
        self._adds = basis.exit_rates == "probabilities"
        timing = basis.exit_timing
        self._points = _GAUSS if timing == "continuous" else (np.array([_EXIT_POINTS[timing]]), np.ones(1))
        with np.errstate(all="ignore"):
            yearly = {cause: self._scope.shared(formula) for cause, formula in basis.exit_formulas.items()}
            if "death" not in yearly:
                deaths = 1 - self._table_survival(basis.mortality("mortality"))
                yearly["death"] = _force(deaths) if basis.exit_rates == "forces" else deaths
            # Rates that add, or else forces, over each year's own length.
            self._rates = {cause: np.nan_to_num(rate * span.length).clip(0) for cause, rate in yearly.items()}
            if basis.exit_rates == "independent":
                self._rates = {cause: _force(rate) for cause, rate in self._rates.items()}
        self._total: Floats = sum(self._rates.values(), np.zeros(span.length.shape))
        self._survival = (1 - self._total).clip(0) if self._adds else np.exp(-self._total)
        self._survival[self._survival < 1e-14] = 0
        self.in_service = np.ones((len(span.length), span.length.shape[1] + 1))  # as each year starts, and at the end
        np.cumprod(self._survival, axis=1, out=self.in_service[:, 1:])
        self._refuse_bad_rates(yearly)

    def _table_survival(self, choice: TableChoice) -> Floats:
        career, start = self.career, self.span.start
        survival = np.empty(start.shape)
        for member, cohorts in alike(career.today, choice.parts, np.arange(len(start))):
            table = choice.of(career.today, member)
            year = career.calendar_year(cohorts[:, None])
            survival[cohorts] = table.survival(career.age[cohorts], year, start[cohorts], start[cohorts] + 1)
        return survival

    def _refuse_bad_rates(self, yearly: dict[str, Floats]) -> None:
        """Only in the years that someone can reach."""
        basis, reached = self.career.basis, (self.in_service[:, :-1] > 0) & (self.span.length > 0)
        for cause, formula in basis.exit_formulas.items():
            most, fix = 1.0, "Give a yearly rate from 0 to 1, such as 5%."
            if basis.exit_rates == "forces":
                most, fix = np.inf, "Give a force that is not negative."
            self._scope.require(formula, reached, Limits(f"The {cause} rate", 0, most, fix, cause * (cause in USUAL)))
        for cohort, year in np.argwhere(reached & np.isnan(yearly["death"]))[:1]:
            choice = basis.mortality("mortality")
            raise outside_table(self.career, choice, cohort, self.career.age[cohort, 0] + self.span.start[cohort, year])
        for cohort, year in np.argwhere(reached & (self._total > 1 + _SLACK) & self._adds)[:1]:
            rates = {cause: rate[cohort, year] for cause, rate in self._rates.items()}
            formula = basis.exit_formulas[max(basis.exit_formulas, key=rates.__getitem__)]
            raise PensionError(
                f"The exit rates add to {self._total[cohort, year]:.6g} for "
                f"{self._scope.whom(self.career.cohorts.first[cohort], year)} "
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
        career, (time, year) = self.career, self._within_years(self._points[0])
        if not self.span.is_past:
            time = np.hstack([time, career.to_retirement])
            year = np.hstack([np.broadcast_to(year, (len(time), year.shape[1])), career.last_year])
        return CareerScope(self.timeline, Times(time, year, self.span))

    @cached_property
    def exits(self) -> dict[str, Floats]:
        """For each cause, the chance of leaving at each moment of `exit_scope`."""
        points, weights = self._points
        leaving, timing = self.in_service[:, :-1], weights[None, None, :]
        if not self._adds:
            leaving = leaving * -np.expm1(-self._total) / np.where(self._total > 0, self._total, 1.0)
            timing = weights * np.exp(-self._total[:, :, None] * (points - points[0]))
            timing = timing / timing.sum(axis=2, keepdims=True)
        rates = {"retirement": np.zeros(1)} | self._rates
        exits = {
            cause: ((leaving * rate)[:, :, None] * timing).reshape(len(leaving), -1) for cause, rate in rates.items()
        }
        if self.span.is_past:
            return exits
        left = self.in_service[:, -1:]
        return {cause: np.hstack([chance, left * (cause == "retirement")]) for cause, chance in exits.items()}

    def working(self, pay_timing: str) -> tuple[CareerScope, Floats]:
        """Moments at which pay falls, and the expected years' worth of it at each."""
        span, at_start = self.span, self.in_service[:, :-1] * self.span.length
        if pay_timing == "start":
            return CareerScope(self.timeline, Times(span.start, span.years, span)), at_start
        points, weights = _GAUSS
        if len(self._points[0]) > 1:
            gone = self._total[:, :, None] * points
            survival = 1 - gone if self._adds else np.exp(-gone)
        else:
            exit_at = self._points[0][0]
            after: Bools = np.repeat([False, True], len(points))
            points = np.concatenate([exit_at * points, exit_at + (1 - exit_at) * points])
            weights = np.concatenate([exit_at * weights, (1 - exit_at) * weights])
            survival = np.where(after, self._survival[:, :, None], 1.0)
        years = (at_start[:, :, None] * survival * weights).reshape(len(at_start), -1)
        return CareerScope(self.timeline, Times(*self._within_years(points), span)), years


def outside_table(career: Career, choice: TableChoice, cohort: int, age: float, who: str = "") -> PensionError:
    member = int(career.cohorts.first[cohort])
    table = choice.of(career.today, member)
    needed = f"a rate at age {show(round(float(age), 4))}"
    if table.youngest <= age < table.limit:
        needed = "rates beyond its last age"
    return PensionError(
        f"{who}{career.today.whom(member)} needs {needed}, but {table.coverage()}. Check the age, or give a fallback "
        "table for the ages that this one lacks.".replace(f"{who}member", f"{who}member" if who else "Member", 1),
        choice.table.place,
        "outside a table",
    )


def _force(rate: Floats) -> Floats:
    return np.where(rate >= 1, _CERTAIN, -np.log1p(-rate))
