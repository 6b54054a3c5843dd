"""What the benefits of one exit can turn out to cost: an outcome for each length of the member's and spouse's lives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.payouts import expected_value
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import Interest
from xlpension.life.lifetimes import one_lifetime
from xlpension.life.mortality import SLACK
from xlpension.model.forms.payout import Payout

_OUTCOMES_AT_ONCE = 100_000  # larger arrays fall out of the processor's cache
_MANY_CASES = 2_000
_BANDS_TO_A_YEAR, _BANDS_OF_CHANCE = 4, 100


class Award(NamedTuple):
    """A payout, and the chance that it begins at each exit."""

    payout: Payout
    starting: Floats

    def take(self, exits: Ints) -> "Award":
        return Award(self.payout.take(exits), self.starting[exits])

    def keys(self, *, banded: bool = False) -> list[Floats]:
        """All that its outcomes depend on. Banded, ages and times are by the quarter, and the chance is within 1%."""
        (times, others), starting = self.payout.outcome_keys(), self.starting.round(13)
        if times and self.payout.year is not None:
            others = [*others, np.asarray(self.payout.year)]
        if banded:
            times = [np.floor(time * _BANDS_TO_A_YEAR + SLACK) for time in times]
            starting = np.floor(np.log(np.maximum(starting, 1e-300)) * _BANDS_OF_CHANCE)
        return [np.minimum(column, 1e300) for column in (*times, starting, *others)]


class Outcomes(NamedTuple):
    chances: Floats  # [case, outcome]
    values: list[Floats]  # the same for each award, as multiples of its expected value


@dataclass(frozen=True, eq=False)
class OutcomeGrid:
    """What some awards cost for each length of the member's life and of the spouse's, which are independent."""

    member: Floats  # the chances, [case, member's outcome]
    spouse: Floats  # [case, spouse's outcome]
    values: list[Floats]  # for each award, on any scale. They broadcast to [case, member's, spouse's]

    @property
    def size(self) -> int:
        """The outcomes of each case."""
        return int(self.member.shape[1] * self.spouse.shape[1])

    def listed(self) -> Outcomes:
        """With each pair of lengths as one outcome."""
        chances = self.member[:, :, None] * self.spouse[:, None, :]
        multiples = (np.broadcast_to(self._over_mean(value), chances.shape) for value in self.values)
        return Outcomes(chances.reshape(len(chances), -1), [each.reshape(len(chances), -1) for each in multiples])

    def comoments(self) -> dict[tuple[int, ...], Floats]:
        """E[(X - 1)(Y - 1)] and E[(X - 1)(Y - 1)(Z - 1)] by case, each an award's value over its mean."""
        departures = [np.subtract(each, 1, out=each) for each in map(self._over_mean, self.values)]
        products: dict[tuple[int, ...], Floats] = {(): np.ones((1, 1, 1))} | {
            (n,): each for n, each in enumerate(departures)
        }
        on_both: dict[tuple[int, ...], Floats] = {}  # the mean over the spouse's outcomes
        found = {}
        for awards in (each for n in (2, 3) for each in combinations_with_replacement(range(len(departures)), n)):
            both = tuple(n for n in awards if departures[n].shape[2] > 1)
            own = tuple(n for n in awards if n not in both)
            for some in (both, own):
                if some not in products:
                    products[some] = products[some[:-1]] * departures[some[-1]]
            if both not in on_both:
                on_both[both] = self.member * self._over_spouses(products[both])
            found[awards] = np.einsum("ij,ij->i", on_both[both], products[own][:, :, 0])
        return found

    def _over_spouses(self, values: Floats) -> Floats:
        return np.asarray((values if values.shape[2] == 1 else values @ self.spouse[:, :, None])[:, :, 0])

    def _over_mean(self, value: Floats) -> Floats:
        """1 throughout, where the mean is 0."""
        mean = np.einsum("ij,ij->i", self.member, self._over_spouses(value))
        multiples: Floats = value * np.divide(1, mean, out=np.zeros(len(mean)), where=mean > 0)[:, None, None]
        multiples[mean <= 0] = 1
        return multiples


def outcomes_of(
    awards: Sequence[Award], interest: Interest, *, may_band: bool = False
) -> Iterator[tuple[Ints, Ints, OutcomeGrid]]:
    """The outcomes of exits that each bring all these awards: some of the exits, the case of each, and its outcomes.

    Exact ages make every exit a case of its own. With `may_band`, neighbours then share one's multiples.
    """

    def cases(banded: bool) -> tuple[Ints, Ints]:
        keys = [key for award in awards for key in award.keys(banded=banded)]
        return distinct_rows(keys, len(awards[0].starting))

    examples, case = cases(False)
    if may_band and len(examples) > _MANY_CASES:
        case = cases(True)[1]
        sizes = np.bincount(case)
        middles = np.cumsum(sizes) - sizes // 2 - 1
        examples = np.argsort(case, kind="stable")[middles]
    order = np.argsort(case, kind="stable")
    in_order, begin, count = case[order], 0, 16
    while begin < len(examples):
        with np.errstate(all="ignore"):
            found = _outcomes([award.take(examples[begin : begin + count]) for award in awards], interest)
        exits = order[slice(*np.searchsorted(in_order, [begin, begin + count]))]
        yield exits, case[exits] - begin, found
        begin, count = begin + count, max(_OUTCOMES_AT_ONCE // found.size, 1)


def _outcomes(awards: Sequence[Award], interest: Interest) -> OutcomeGrid:
    """Two lives make outcomes by the square, so a year's instalments are then one step."""
    two_lives = any(award.payout.lives == 2 for award in awards)
    parts = [payout.by_lifetime(starting[:, None], interest, two_lives) for payout, starting in awards]
    member, member_counts = one_lifetime([run for part in parts for run in part.member])
    spouse, spouse_counts = np.ones((len(member), 1)), list[Ints | None]()
    if two_lives:
        spouse, spouse_counts = one_lifetime([run for part in parts for run in part.spouse])
    members, spouses = iter(member_counts), iter(spouse_counts)
    values = [
        part.value(list(islice(members, len(part.member))), list(islice(spouses, len(part.spouse)))) for part in parts
    ]
    return OutcomeGrid(member, spouse, values)


@dataclass(frozen=True)
class PercentilePrice:
    """Ramsay's individual percentiles: each pension at the percentile of its value, given that it begins."""

    confidence: float

    def __call__(self, payout: Payout, interest: Interest) -> tuple[Floats, Floats]:
        value, timed = expected_value(payout, interest)
        if payout.is_pension and len(paid := np.flatnonzero(value > 0)):
            award = Award(payout.take(paid), np.ones(len(paid)))
            examples, case = distinct_rows(award.keys(), len(paid))
            percentiles = award.payout.take(examples).percentile(self.confidence, interest)
            if percentiles is None:
                value[paid] *= self._over_the_mean(award, interest)
            else:
                value[paid] = award.payout.first_amount * award.payout.survival_to_start() * percentiles[case]
        return value, timed

    def _over_the_mean(self, award: Award, interest: Interest) -> Floats:
        """The least outcome that is enough with this confidence, as a multiple of the mean."""
        multiples = np.empty(len(award.starting))
        for exits, case, outcomes in outcomes_of([award], interest):
            chances, (values,) = outcomes.listed()
            order, cases = np.argsort(values, axis=1), np.arange(len(values))
            short = np.cumsum(np.take_along_axis(chances, order, axis=1), axis=1)[:, :-1] < self.confidence
            multiples[exits] = values[cases, order[cases, short.sum(axis=1)]][case]
        return multiples
