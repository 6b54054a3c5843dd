"""A lump sum when someone who has left service later dies: `death benefit`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.life.interest import Interest
from xlpension.life.lattice import increased
from xlpension.life.lifetimes import longest_payment
from xlpension.life.streams import Life, Stream
from xlpension.model.decrements import status_after
from xlpension.model.forms.legs import Annuity, Leg
from xlpension.model.forms.on_death import DeathClaims, period_edges
from xlpension.model.forms.payout import BenefitAtExits, ByLifetime, Payout, in_mid_year
from xlpension.model.forms.words import Word

DEATH_BENEFIT = Word(
    "death benefit",
    synonyms="(?:postretirement|retiree)?(?:lumpsum)?death(?:benefit|grant)(?:only)?|lumpsumondeath|funeralbenefit",
)
_MOST_OUTCOMES_A_YEAR = 12


class _Cover(NamedTuple):
    """A stretch of cover on one table, with the survival to it from the payout's start, and its first amount."""

    stream: Stream
    survival: Floats
    amount: Floats


@dataclass(frozen=True, eq=False)
class DeathBenefit(Payout):
    """Value = the sum over periods k of q(k) x v(k) x the amount then.

    q(k) is the chance from the exit of dying in period k, within the cover, and v(k) the discount from its end. Until
    a leaver's pension begins, the table and the increase are the deferred ones. Periods count afresh from then.
    """

    example = "death benefit"
    words = (DEATH_BENEFIT,)
    recipient = None
    is_pension = False
    is_rider = True
    takes_start_age = False
    scales_with_increases = False
    times = (*Payout.times, "pension_starts")

    pension_starts: Floats

    @classmethod
    def misfit(cls, on: str, numbered: Collection[Word]) -> str | None:
        return "lump sum" if on == "death" else None

    @classmethod
    def own_fields(cls, benefit: BenefitAtExits) -> dict[str, Floats]:
        if status_after(benefit.on) != "deferred":
            return {"pension_starts": benefit.exit}
        return {"pension_starts": np.maximum(benefit.usual_start_age() - benefit.age, benefit.exit)}

    def _survival(self, begin: Floats, end: Floats) -> Floats:
        change = np.clip(self.pension_starts, begin, np.maximum(begin, end))
        deferred = self.while_deferred.survival(self.age, self.year, begin, change)
        return np.where(deferred == 0, 0.0, deferred * self.in_payment.survival(self.age, self.year, change, end))

    def survival_to_start(self) -> Floats:
        return self._survival(self.exit, self.start)

    def _covers(self) -> tuple[_Cover, _Cover]:
        """Before the pension begins, and after."""
        change = np.clip(self.pension_starts, self.start, np.maximum(self.start, self.end))
        ones = np.ones(len(change))
        deferred = Life(self.while_deferred, self.age, self.year)
        revalued = (1 + self.deferred_increase) ** (change - self.start)
        return (
            _Cover(Stream((deferred,), self.start, change, self.deferred_increase), ones, ones),
            _Cover(replace(self.stream(self.member), start=change), self._survival(self.start, change), revalued),
        )

    def legs(self) -> Iterator[Leg]:
        starting = self.first_amount * self.survival_to_start()
        for stream, survival, amount in self._covers():
            multiple = np.where(starting == 0, 0.0, starting * survival * amount)
            if len(some := np.flatnonzero((multiple != 0) & (stream.end > stream.start))):
                life = Life(stream.lives[0].mortality, self.age[some], self.year_of(some))
                covered = Stream((life,), stream.start[some], stream.end[some], stream.increase[some], stream.simple)
                yield Annuity(some, multiple[some], covered, self.rule.for_deaths)

    def table_at_fault(self, at: int) -> tuple[str, float]:
        until = np.maximum(np.minimum(self.pension_starts, self.end), self.exit)
        if np.isnan(self.while_deferred.survival(self.age, self.year, self.exit, until)[at]):
            return "while_deferred", self.age[at] + self.exit[at]
        return "in_payment", self.age[at] + until[at]

    def starting_given(self, first_pension: Floats | None) -> Floats:
        """Over 1 if the cover begins before the pension that is known to have begun."""
        own = self.survival_to_start()
        return np.ones(len(own)) if first_pension is None else own / first_pension

    def by_lifetime(self, starting: Floats, interest: Interest, by_year: bool) -> ByLifetime:
        """Deaths before a pension that is known to have begun count at their mean."""
        steps, lag = self.rule.death_periods
        steps = min(steps, _MOST_OUTCOMES_A_YEAR)
        before, after = (self._claims(cover, steps, lag, interest) for cover in self._covers())
        alive, worth = np.hstack([before.alive[:, :-1], after.alive]) * starting, np.hstack([before.worth, after.worth])
        at_mean = (-np.diff(np.maximum(alive, 1)) * worth).sum(axis=1)[:, None]
        claims = DeathClaims(np.minimum(alive, 1), worth)
        claims = claims.by_year(steps) if by_year else claims
        return ByLifetime([claims.alive], [], lambda member, _: (claims.paid(member[0]) + at_mean)[:, :, None])

    def _claims(self, cover: _Cover, steps: int, lag: float, interest: Interest) -> DeathClaims:
        stream, year = cover.stream, self.year_of(np.arange(len(self.age))[:, None])
        start, increase = stream.start[:, None], stream.increase[:, None]
        edges = period_edges(longest_payment(stream, interest), steps)
        until = np.minimum(start + edges, stream.end[:, None])
        alive = stream.lives[0].mortality.survival(self.age[:, None], year, start, until) * cover.survival[:, None]
        amounts = cover.amount[:, None] * increased(increase, np.floor(edges[:-1]), stream.simple)
        return DeathClaims(np.nan_to_num(alive), amounts * interest.discount(start + edges[:-1] + lag / steps))

    def outcome_keys(self) -> tuple[list[Floats], list[Floats]]:
        return [self.start, self.age, self.end, self.pension_starts], [self.increase, self.deferred_increase]

    def after_first_year(self) -> Self:
        growth = np.where(self.start < 1, self.amount_next_year() / self.first_amount, 1.0)
        increase = np.where(self.simple & (self._deferred_part == 0), self.increase / growth, self.increase)
        start, amount = np.maximum(self.start, 1.0), self.first_amount * growth
        return replace(self, exit=np.ones(len(start)), start=start, first_amount=amount, increase=increase)

    @property
    def _deferred_part(self) -> Floats:
        """Of the coming year."""
        return np.minimum(np.maximum(self.start, self.pension_starts), 1.0)

    def amount_next_year(self) -> Floats:
        return np.where(self._deferred_part > 0, (1 + self.deferred_increase) ** self._deferred_part, 1 + self.increase)

    def survival_for_a_year(self) -> Floats:
        return self._survival(np.zeros(len(self.start)), np.ones(len(self.start)))

    def restarts(self) -> Bools:
        return super().restarts() | in_mid_year(self.pension_starts)
