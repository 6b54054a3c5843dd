"""The plan ends today, and each active member takes the accrued benefit in the way that costs most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.career import Times
from xlpension.engine.decrements import outside_table
from xlpension.engine.scopes import CareerScope
from xlpension.engine.terms import Block
from xlpension.engine.valuation import Valuation
from xlpension.engine.views import View
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.life_tables import alike
from xlpension.model.plan import Benefit

_GROWING_IN = View(credited_until=0, pay_until=0, terminating=True)
_SERVICE_STOPS = replace(_GROWING_IN, served=0.0)


class WindUp(NamedTuple):
    """For one life of each member's row."""

    on_leaving: Floats  # everyone is vested, and leaves today
    without_grow_in: Floats  # or retires at the most valuable age, if already able to retire
    liability: Floats  # or does so with service still counting for eligibility, given the points
    retiring_age: Floats  # NaN where leaving today costs most


def wind_up(valuation: Valuation, points: float) -> WindUp:
    """A member whose age and service add to `points` grows into benefits that longer service would have opened."""
    on_leaving = valuation["pvab_termination"]
    result = WindUp(on_leaving, on_leaving.copy(), on_leaving.copy(), np.full(len(on_leaving), np.nan))
    census = valuation.case.census
    for block in (block for block in valuation.blocks() if block.active):
        members, cohort = block.cohorts.members, block.cohorts.cohort
        scope, alive = _birthdays(block)
        ages = (block.timeline.career.age + scope.when.time)[cohort]
        able = np.zeros(len(alive), dtype=bool)
        for _, chance in _retirements(block, scope, alive * (scope.when.time == 0), _SERVICE_STOPS):
            able |= chance.any(axis=1)
        grows_in = (census.numbers("age") + census.numbers("service"))[members] >= points - NEAR
        retired = _by_retiring_age(block, scope, alive * able[:, None], _SERVICE_STOPS)
        result.without_grow_in[members] = np.maximum(on_leaving[members], retired.max(axis=1))
        some = np.bincount(cohort, grows_in, len(alive))[:, None] > 0
        grown = _by_retiring_age(block, scope, alive * some, _GROWING_IN)
        retired = np.where(grows_in[:, None], np.maximum(grown, retired), retired)
        most_valuable = retired.max(axis=1)
        result.liability[members] = np.maximum(on_leaving[members], most_valuable)
        retires = (most_valuable > 0) & (most_valuable >= on_leaving[members] * (1 - NEAR))
        result.retiring_age[members] = np.where(retires, ages[np.arange(len(ages)), retired.argmax(axis=1)], np.nan)
    return result


def _birthdays(block: Block) -> tuple[CareerScope, Floats]:
    """Today, each birthday before `retirement_age`, and that age; with the chance of living until each."""
    career = block.timeline.career
    steps = np.arange(career.last_year.max() + 3)
    times = np.clip(np.floor(career.age + NEAR) + steps - career.age, 0, career.to_retirement)
    years = np.maximum(np.ceil(times - NEAR) - 1, 0).astype(np.intp)
    choice, alive = block.basis.mortality("mortality_deferred"), np.empty(times.shape)
    for member, rows in alike(career.today, choice.parts, np.arange(len(times))):
        year = career.calendar_year(rows[:, None])
        alive[rows] = choice.of(career.today, member).survival(career.age[rows], year, 0, times[rows])
    alive[times == 0] = 1
    for cohort, moment in np.argwhere(np.isnan(alive))[:1]:
        raise outside_table(career, choice, cohort, career.age[cohort, 0] + times[cohort, moment])
    alive[:, 1:] *= np.diff(times) > 0
    return CareerScope(block.timeline, Times(times, years, career.future)), alive


def _retirements(block: Block, scope: CareerScope, alive: Floats, view: View) -> list[tuple[Benefit, Floats]]:
    """The retirement benefits, each with the probability that it is taken at each moment."""
    chances = block.chances(scope.viewed(view), {"retirement": alive})
    return [(benefit, chance) for benefit, chance in chances if benefit.on == "retirement"]


def _by_retiring_age(block: Block, scope: CareerScope, alive: Floats, view: View) -> Floats:
    """For each member and moment, the value today of the accrued benefits of retiring then."""
    terms = [block.term(benefit, scope, chance) for benefit, chance in _retirements(block, scope, alive, view)]
    values = np.zeros((len(block.cohorts.members), alive.shape[1]))
    for moment in np.flatnonzero(alive.any(axis=0)) if terms else ():
        chosen = np.arange(alive.shape[1]) == moment
        values[:, moment] = block.total((term.amount(view), term.weight * chosen) for term in terms)
    return values
