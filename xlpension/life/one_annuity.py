"""One annuity, summed payment by payment. A sheet asks for one at a time, and `annuities.py` is built for many."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Self

import numpy as np

from xlpension.cells import Floats
from xlpension.life.interest import Interest
from xlpension.life.lattice import increased
from xlpension.life.mortality import Mortality
from xlpension.life.payment_rules import PaymentRule

AtAge = Callable[[float], float]
_MOST_PAYMENTS_A_YEAR = 52
_MOST_AGES = 128  # remembered at each rate
_TOO_LARGE, _TOO_FEW = 1e100, 1e-100


@dataclass(frozen=True, eq=False)
class AnnuityPayments:
    """The payments of 1 a year from `defer` years on, for any age and interest. The arrays have an entry a payment."""

    mortality: Mortality
    deferral: Mortality
    year: float | None  # today's calendar year
    defer: float
    times: Floats
    amounts: Floats
    alive_at: Floats  # the time that the life must reach
    rated_at: Floats | None  # the time whose spot rate applies, if it is not the payment's own

    @classmethod
    def of(
        cls,
        mortality: Mortality,
        deferral: Mortality | None,
        year: float | None,
        rule: PaymentRule,
        defer: float = 0.0,
        term: float = math.inf,
        certain: float = 0.0,
        increase: float = 0.0,
    ) -> Self | None:
        """None unless there are few payments, each with a plain chance, and any term is of whole years."""
        rule, tables = rule.for_lives(1), (mortality, deferral or mortality)
        if (
            any(table.last_age != "close" or table.fractional != "udd" for table in tables)
            or rule.period < 1 / _MOST_PAYMENTS_A_YEAR
            or rule.approximation == "woolhouse3"
            or term % 1 > 0
            or certain % 1 > 0
            or (certain and rule.approximation != "none")
        ):
            return None
        years = np.arange(min(max(math.ceil(mortality.limit), certain), term))[:, None]
        instalments, starts = rule.instalments(np.ones(1)), defer + years
        times = starts + instalments.offsets
        alive_at = times if instalments.alive_at is None else starts + instalments.alive_at
        amounts = increased(np.array(increase), years, simple=False) * instalments.amounts
        rated_at = np.broadcast_to(starts, times.shape).ravel() if rule.approximation == "irs" else None
        alive_at = np.where(years < certain, defer, alive_at)
        return cls(*tables, year, defer, times.ravel(), amounts.ravel(), alive_at.ravel(), rated_at)

    def at(self, interest: Interest) -> AtAge | None:
        """The value at each age x: the sum of amount x v(t) x l(x + t) / l(x). NaN where the tables cannot say."""
        with np.errstate(all="ignore"):
            worth = self.amounts * interest.discount(self.times, self.rated_at)
        return lru_cache(_MOST_AGES)(partial(self._value, worth)) if worth.max() < _TOO_LARGE else None

    def _value(self, worth: Floats, age: float) -> float:
        ages, living = self.mortality.number_living(age, self.year)
        to_start = 1.0
        if self.defer:
            waiting = self.deferral.number_living(age, self.year)
            to_start = _living_at(age + self.defer, *waiting) / _living_at(age, *waiting)
        paid = self.alive_at.searchsorted(self.mortality.limit - age)
        expected = float(np.interp(age + self.alive_at[:paid], ages, living) @ worth[:paid])
        return to_start * expected / _living_at(age + self.defer, ages, living)


def _living_at(age: float, ages: Floats, living: Floats) -> float:
    """NaN outside the table, and so near its end that dividing would lose digits."""
    number = float(np.interp(age, ages, living, left=0.0))
    return number if number > _TOO_FEW and age < ages[-1] - 1 else math.nan
