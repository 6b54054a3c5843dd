"""The value of payments as a random amount: what each length of life would cost, and its chance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.life.interest import Interest
from xlpension.life.lattice import Stream, increased, refuse_endless
from xlpension.life.mortality import SLACK
from xlpension.life.payment_rules import PaymentRule
from xlpension.life.payment_years import Life
from xlpension.life.streams import stream_values

LEAST_CONFIDENCE = 1e-9
CONFIDENCE_FIX = "Give a chance above 0 and below 1, such as 0.75 or 75%."
_NEGLIGIBLE = 1e-16
_HALVINGS = 56  # from the longest life to the last digit


class Claims(NamedTuple):
    """Instalments in order, [case, instalment]: each one's value today, and the chance that it is paid."""

    worth: Floats
    chance: Floats

    def by_year(self, steps: int) -> "Claims":
        """Each year's instalments as one, with the same expected value."""
        worth, expected = (
            np.einsum("ijk->ij", each.reshape(len(each), -1, steps)) for each in (self.worth, self.worth * self.chance)
        )
        chance = np.divide(expected, worth, out=self.chance[:, ::steps].copy(), where=worth != 0)
        return Claims(worth, chance)

    def paid(self, count: Ints | None = None) -> Floats:
        """The value of the first so many instalments; of none, one, two and so on, by default."""
        totals = np.zeros((len(self.worth), self.worth.shape[1] + 1))
        np.cumsum(self.worth, axis=1, out=totals[:, 1:])
        return totals if count is None else np.take_along_axis(totals, count, axis=1)


class Schedule:
    """The instalments of streams on one life each, given as flat arrays of one length.

    Continuous payment is cut into `pieces` a year, each paid if the life reaches its middle.
    """

    def __init__(self, stream: Stream, interest: Interest | Floats, rule: PaymentRule, pieces: int = 12) -> None:
        self.stream, self._interest, self._continuous = stream, interest, rule.timing == "continuous"
        self.steps = pieces if self._continuous else rule.frequency
        self.years = max(math.ceil(longest_payment(stream, interest).max() - SLACK), 1)
        lag = 0.5 if self._continuous else float(rule.in_arrears)
        self._offsets = (np.arange(self.steps) + lag) / self.steps
        self._alive_at = np.arange(self.steps) / self.steps if rule.timing == "period_end" else self._offsets
        self._worth: Floats | None = None

    def lasting(self, years: Floats) -> "Schedule":
        """Make room for payments that do not need this life."""
        self.years = max(self.years, math.ceil(years.max() - SLACK))
        return self

    def before(self, time: Floats) -> Bools:
        """Whether each instalment's period begins before a time."""
        return np.asarray(
            np.arange(self.years * self.steps) < ((time - self.stream.start - SLACK) * self.steps)[:, None]
        )

    def worth(self) -> Floats:
        stream, years, interest = self.stream, np.arange(self.years), self._interest
        increase, starts = stream.increase[:, None], stream.start[:, None] + years
        yearly = increased(increase, years, stream.simple) / self.steps
        if isinstance(interest, Interest) and interest.flat_rate is None:
            worth = yearly[:, :, None] * interest.discount(starts[:, :, None] + self._offsets)
        else:
            force = np.log1p(_last_rate(interest)).reshape(-1, 1)
            worth = (yearly * np.exp(-force * starts))[:, :, None] * np.exp(-force * self._offsets)[:, None]
        worth = worth.reshape(len(starts), -1)
        if np.isinf(stream.end).all():
            return np.asarray(worth)
        if not self._continuous:
            return np.asarray(worth * self.before(stream.end))
        periods = (stream.end - stream.start)[:, None] * self.steps
        return np.asarray(worth * (periods - np.arange(worth.shape[1])).clip(0, 1))

    def claims(self, chance: Floats, by_year: bool, share: Floats | None = None) -> Claims:
        """The instalments, or a share of each, paid with these chances. `by_year` takes each year's as one."""
        if self._worth is None or self._worth.shape != chance.shape:
            self._worth = self.worth()
        claims = Claims(self._worth if share is None else self._worth * share[:, None], chance)
        return claims.by_year(self.steps) if by_year else claims

    def alive(self, life: Life) -> Floats:
        """The chance that a life who is alive at the start is alive for each instalment."""
        table, start = life.mortality, self.stream.start
        within = table.survival_within_years(life.age, life.year, start, self.years, self._alive_at[None, :])
        yearly = table.survival_within_years(life.age, life.year, start, self.years, np.ones((1, 1)))
        within[:, 1:] *= np.cumprod(yearly[:, :-1].clip(0), axis=1)
        return np.maximum(within, 0, out=within).reshape(len(start), -1)


def longest_payment(stream: Stream, interest: Interest | Floats) -> Floats:
    """The years from each start until its life's table ends, or until the rest adds nothing to the third moment."""
    (life,) = stream.lives
    years = (life.mortality.limit - life.age - stream.start).clip(0)
    if life.mortality.last_age == "extend":
        growth = (1 + stream.increase * (not stream.simple)) / (1 + _last_rate(interest))
        ratio = np.maximum(growth, growth**3) * (1 - life.mortality.last_rate(life.age, life.year))
        with np.errstate(divide="ignore"):
            years = years + np.where(ratio < 1, 1 + math.log(_NEGLIGIBLE) / np.log(ratio), np.inf)
    years = np.minimum(years + (life.mortality.last_age is None), stream.end - stream.start).clip(0)
    refuse_endless(float(years.max()))
    return np.asarray(years)


def one_lifetime(chances: Sequence[Floats]) -> tuple[Floats, list[Ints | None]]:
    """The outcomes of one lifetime, from several runs of falling chances of being paid, each [case, instalment].

    Whoever is paid an instalment is paid all likelier ones. So the chance of an outcome is the gap between neighbours
    when all the chances are sorted. Gives those gaps, [case, outcome], and for each run how many instalments each
    outcome pays. A count of None is 0, 1, 2 and so on.
    """
    runs: list[Floats] = []
    which = []
    for chance in chances:
        which.append(next((n for n, run in enumerate(runs) if np.array_equal(run, chance)), len(runs)))
        runs += [chance] * (which[-1] == len(runs))
    edges, counts = runs[0], list[Ints | None]([None])
    if len(runs) > 1:
        edges = np.hstack(runs)
        order = np.argsort(-edges, axis=1, kind="stable")
        source = np.repeat(np.arange(len(runs)), [run.shape[1] for run in runs])[order]
        edges = np.take_along_axis(edges, order, axis=1)
        counts = [np.pad(np.cumsum(source == n, axis=1), ((0, 0), (1, 0))) for n in range(len(runs))]
    widths = np.empty((len(edges), edges.shape[1] + 1))
    widths[:, 0], widths[:, -1] = 1 - edges[:, 0], edges[:, -1]
    np.subtract(edges[:, :-1], edges[:, 1:], out=widths[:, 1:-1])
    return widths, [counts[n] for n in which]


def has_reached(count: Ints | None) -> Bools:
    """Which outcomes reach a run of one step, from its count by `one_lifetime`."""
    return np.asarray((np.arange(2)[None, :] if count is None else count) > 0)


def percentile_value(
    stream: Stream, certain_until: Floats, outliving: Floats, interest: Interest | Floats, rule: PaymentRule
) -> Floats:
    """The payments up to the time that the stream's life has the chance `outliving` of passing.

    Between payment dates it runs as an annuity certain does, which is Ramsay's (1993) Definition 3.
    """
    (life,), start, rule = stream.lives, stream.start, rule.exact
    early, late = np.zeros(len(start)), longest_payment(stream, interest) + 2
    for _ in range(_HALVINGS):
        years = (early + late) / 2
        living = life.mortality.unchecked_survival(life.age, life.year, start, start + years) > outliving
        early, late = np.where(living, years, early), np.where(living, late, years)

    def certain(years: Floats) -> Floats:
        end = np.minimum(np.maximum(start + years, certain_until), stream.end)
        return stream_values(Stream((), start, end, stream.increase, stream.simple), interest, rule)[0]

    if rule.timing == "continuous":
        return certain(early)
    whole = np.floor(early * rule.frequency) * rule.period
    force = interest.force(start + early) if isinstance(interest, Interest) else np.log1p(interest)
    force = np.where(force == 0, 1e-30, force)
    part = np.expm1(-force * (early - whole)) / np.expm1(-force * rule.period)
    paid = whole - rule.survival_lag
    return np.asarray((1 - part) * certain(paid) + part * certain(paid + rule.period))


def _last_rate(interest: Interest | Floats) -> Floats:
    return np.array([interest.rates[-1]]) if isinstance(interest, Interest) else interest
