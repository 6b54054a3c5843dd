"""What the benefits of one exit can turn out to cost: an outcome for each length of the member's and spouse's lives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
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


def outcomes_of(
    awards: Sequence[Award], interest: Interest, *, may_band: bool = False
) -> Iterator[tuple[Ints, Ints, Outcomes]]:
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
        begin, count = begin + count, max(_OUTCOMES_AT_ONCE // found.chances.shape[1], 1)


def _outcomes(awards: Sequence[Award], interest: Interest) -> Outcomes:
    """The two lives are independent. They make outcomes by the square, so a year's instalments are then one step."""
    two_lives = any(award.payout.lives == 2 for award in awards)
    parts = [payout.by_lifetime(starting[:, None], interest, two_lives) for payout, starting in awards]
    chances, member_counts = one_lifetime([run for part in parts for run in part.member])
    chances, spouse_counts = chances[:, :, None], list[Ints | None]()
    if two_lives:
        spouse_chances, spouse_counts = one_lifetime([run for part in parts for run in part.spouse])
        chances = chances * spouse_chances[:, None, :]
    members, spouses, values = iter(member_counts), iter(spouse_counts), []
    flat = chances.reshape(len(chances), -1)
    for part in parts:
        value = part.value(list(islice(members, len(part.member))), list(islice(spouses, len(part.spouse))))
        if value.shape != chances.shape:
            value = np.broadcast_to(value, chances.shape).copy()
        value = value.reshape(flat.shape)
        mean = np.einsum("ij,ij->i", flat, value)[:, None]
        value *= np.where(mean > 0, 1 / mean, 0.0)
        value[mean[:, 0] <= 0] = 1
        values.append(value)
    return Outcomes(flat, values)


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
        for exits, case, (chances, (values,)) in outcomes_of([award], interest):
            order, cases = np.argsort(values, axis=1), np.arange(len(values))
            short = np.cumsum(np.take_along_axis(chances, order, axis=1), axis=1)[:, :-1] < self.confidence
            multiples[exits] = values[cases, order[cases, short.sum(axis=1)]][case]
        return multiples
