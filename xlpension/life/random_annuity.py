"""One life's annuity as a random amount: its spread, its percentiles, and the chance that a sum is enough."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlpension.cells import Floats
from xlpension.life.annuities import once_for_each
from xlpension.life.interest import Interest
from xlpension.life.lifetimes import Claims, Schedule, one_lifetime, percentile_value
from xlpension.life.mortality import Mortality
from xlpension.life.streams import Life, PaymentRule, Stream

_PIECES = 360  # of a year of continuous payment; the moments are then good to 1e-7
_INSTALMENTS_AT_ONCE = 2_000  # in a year, over all the cases in hand
_HALVINGS = 44
_SLACK = 1e-12


@dataclass(frozen=True)
class _Cases:
    """Flat arrays of one length. `given` is each case's confidence or amount."""

    stream: Stream
    certain_until: Floats
    to_commencement: Floats
    interest: Interest | Floats
    rule: PaymentRule
    given: Floats

    def outcomes(self) -> tuple[Floats, Floats]:
        """The chances and the values, [case, outcome]."""
        schedule = Schedule(self.stream, self.interest, self.rule, _PIECES)
        schedule.lasting(self.certain_until - self.stream.start)
        alive = np.where(schedule.before(self.certain_until), 1.0, schedule.alive(self.stream.lives[0]))
        claims = Claims(schedule.worth(), self.to_commencement[:, None] * alive)
        return one_lifetime([claims.chance])[0], claims.paid()

    def moments(self) -> tuple[Floats, Floats]:
        """The standard deviation, and the skewness, which is 0 if nothing is left to chance."""
        chances, values = self.outcomes()
        mean = (chances * values).sum(axis=1)
        departures = values - mean[:, None]
        weighted = chances * departures**2
        sd = np.sqrt(weighted.sum(axis=1).clip(0))
        random = sd > _SLACK * mean
        return sd * random, np.where(random, (weighted * departures).sum(axis=1) / sd**3, 0.0)

    def percentile(self, confidence: Floats) -> Floats:
        outliving = (1 - confidence) / self.to_commencement
        value = percentile_value(self.stream, self.certain_until, outliving, self.interest, self.rule)
        return np.where((outliving < 1) | (self.to_commencement == 1), value, 0.0)

    def chance(self) -> Floats:
        enough = self.given * (1 + _SLACK)
        if self.rule.timing != "continuous":
            chances, values = self.outcomes()
            return np.asarray((chances * (values <= enough[:, None])).sum(axis=1).clip(0, 1))
        low, high = np.zeros(len(enough)), np.ones(len(enough))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            pays = self.percentile(middle) <= enough
            low, high = np.where(pays, middle, low), np.where(pays, high, middle)
        return np.where(high == 1, 1.0, low)


FIGURES: dict[str, Callable[[_Cases], Floats]] = {
    "sd": lambda cases: cases.moments()[0],
    "skewness": lambda cases: cases.moments()[1],
    "percentile": lambda cases: cases.percentile(cases.given),
    "chance": _Cases.chance,
}


def annuity_figure(
    figure: str,
    life: Life,
    interest: Any,
    rule: PaymentRule,
    given: Any = 0,
    *,
    deferral: Mortality | None = None,
    defer: Any = 0,
    term: Any = np.inf,
    certain: Any = 0,
    increase: Any = 0,
) -> Floats:
    """One of FIGURES, for ages that `annuity_factor` can value on the same terms. The arrays broadcast."""
    curve = interest if isinstance(interest, Interest) else None

    def some(columns: Floats) -> Floats:
        age, year, rates, given, defer, term, certain, increase = columns
        lives = (Life(life.mortality, age, None if life.year is None else year),)
        to_commencement = (deferral or life.mortality).survival(age, lives[0].year, 0, defer)
        stream = Stream(lives, defer, defer + term, increase)
        found = FIGURES[figure](_Cases(stream, defer + certain, to_commencement, curve or rates, rule, given))
        return np.where(to_commencement == 0, float(figure == "chance"), found)

    def value(*arrays: Floats) -> Floats:
        columns = np.array(np.broadcast_arrays(*arrays))
        size = max(_INSTALMENTS_AT_ONCE // (_PIECES if rule.timing == "continuous" else rule.frequency), 1)
        with np.errstate(all="ignore"):
            return np.concatenate([some(columns[:, n : n + size]) for n in range(0, columns.shape[1], size)])

    year = 0 if life.year is None else life.year
    return once_for_each(value, life.age, year, 0 if curve else interest, given, defer, term, certain, increase)
