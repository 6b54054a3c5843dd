"""The exact distribution of a plan's benefits: each life's outcomes laid on a mesh, and the meshes convolved."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.arithmetic import ratio
from xlpension.life.approximations import Moments
from xlpension.life.convolution import Exact, Mesh, coarser, repeated, share_out, total
from xlpension.model.formula.grid import Cohorts, Grid
from xlpension.percentiles.exits import Batch, BlockExits, Exits
from xlpension.percentiles.moments import life_moments
from xlpension.percentiles.outcomes import Outcomes

_STEPS_TO_AN_SD = 4000
_FEWEST_STEPS = 1500  # on many lives, whose sum is smooth
_MANY_LIVES = 500
_MOST_POINTS = 4_000_000  # in the meshes of one block
# A block with more outcomes than this merges those of nearly equal value, keeping at least so many to an exit.
_MOST_OUTCOMES, _FEWEST_TO_AN_EXIT = 1_500_000, 24
_AT_ONCE = 60_000


class _Possibilities(NamedTuple):
    """Exits of single members. One's outcomes are its `base` plus its `amounts` times its case's values."""

    members: Ints
    probability: Floats
    base: Floats
    amounts: Floats  # [term, exit]
    case: Ints
    outcomes: Outcomes

    def bounds(self) -> tuple[Floats, Floats]:
        ends = np.array([[values.min(axis=1), values.max(axis=1)] for values in self.outcomes.values])
        ends = ends[:, :, self.case] * self.amounts[:, None]
        return self.base + ends.min(axis=1).sum(axis=0), self.base + ends.max(axis=1).sum(axis=0)


def exact_distribution(blocks: Iterable[BlockExits], measure: str, count: Floats, moments: Moments) -> Exact:
    """`count` holds whole numbers of lives."""
    if not moments.sd:
        return Exact(Mesh(moments.mean, np.ones(1)), 0.0, moments)
    step = moments.sd / (_FEWEST_STEPS if np.count_nonzero(count) > _MANY_LIVES else _STEPS_TO_AN_SD)
    so_far = total([], step)
    for block in blocks:
        lives = count[block.block.cohorts.members]
        possibilities = _possibilities(block, measure, lives)
        low, high = np.full(len(lives), np.inf), np.full(len(lives), -np.inf)
        for some in possibilities:
            least, most = some.bounds()
            np.minimum.at(low, some.members, least)
            np.maximum.at(high, some.members, most)
        low, high = np.where(lives > 0, low, 0.0), np.where(lives > 0, high, 0.0)
        if (needed := float((high - low).sum()) / _MOST_POINTS) > step:
            so_far, step = coarser(so_far, needed / step), needed
        meshes = zip(_meshes(possibilities, low, high, step), lives, strict=True)
        so_far = total([so_far, *(repeated(mesh, int(n), step) for mesh, n in meshes if n)], step)
    return Exact(so_far, step, moments)


def _meshes(possibilities: list[_Possibilities], low: Floats, high: Floats, step: float) -> Iterator[Mesh]:
    ends = np.cumsum(((high - low) / step + 1e-6).astype(np.intp) + 2)
    origins, chances = np.append(0, ends[:-1]), np.zeros(ends[-1])
    for members, probability, base, amounts, case, outcomes in possibilities:
        size = max(_AT_ONCE // outcomes.chances.shape[1], 1)
        for some in (slice(begin, begin + size) for begin in range(0, len(members), size)):
            steps = ((base[some] - low[members[some]]) / step)[:, None]
            for amount, values in zip(amounts, outcomes.values, strict=True):
                steps = steps + (amount[some] / step)[:, None] * values[case[some]]
            weights = probability[some, None] * outcomes.chances[case[some]]
            share_out(chances, origins[members[some], None], steps, weights)
    return (Mesh(first, chances[begin:end]) for first, begin, end in zip(low, origins, ends, strict=True))


def _possibilities(block: BlockExits, measure: str, lives: Floats) -> list[_Possibilities]:
    cohorts, causes = block.block.cohorts, block.of(measure)
    exit_count = sum(np.count_nonzero(exits.probability, axis=1)[cohorts.cohort].sum() for exits in causes)
    most = max(_MOST_OUTCOMES // max(int(exit_count), 1), _FEWEST_TO_AN_EXIT)
    found = [_of_members(cohorts, exits, batch, lives, most) for exits in causes for batch in exits.cause.batches()]
    otherwise, left = np.zeros(len(lives)), np.ones(len(lives))  # the value and the chance of making none of them
    if block.model == "lifetimes":
        otherwise, variance, _ = life_moments(cohorts, causes, block.model)
        found = [_standardised(some, otherwise, np.sqrt(variance)) for some in found]
        left[variance > 0] = 0
    else:
        for some in found:
            left -= np.bincount(some.members, some.probability, len(lives))
    members, one = np.flatnonzero((left > 1e-12) & (lives > 0)), np.ones((1, 1))
    nothing = np.zeros((1, len(members)))
    rest = _Possibilities(members, left[members], otherwise[members], nothing, members * 0, Outcomes(one, [one]))
    return [*found, rest]


def _of_members(cohorts: Cohorts, exits: Exits, batch: Batch, lives: Floats, most: int) -> _Possibilities:
    sizes = np.diff(cohorts.first, append=len(cohorts.members))[batch.cohorts]
    which = np.repeat(np.arange(len(sizes)), sizes)
    members = np.arange(len(which)) + (cohorts.first[batch.cohorts] - np.cumsum(sizes) + sizes)[which]
    which, members = which[lives[members] > 0], members[lives[members] > 0]
    cohort, moment = batch.cohorts[which], batch.moments[which]

    def each(grid: Grid) -> Floats:
        if grid.own is None:
            return np.asarray(grid.shared[cohort, moment])
        return np.asarray(grid.shared[cohort, moment] * grid.own[members, np.minimum(moment, grid.own.shape[1] - 1)])

    amounts = np.array([each(exits.values[n]) for n in batch.terms])
    outcomes = _merged(batch.outcomes.listed(), np.abs(amounts).sum(axis=1), most)
    probability = exits.probability[cohort, moment]
    return _Possibilities(members, probability, np.zeros(len(members)), amounts, batch.case[which], outcomes)


def _merged(outcomes: Outcomes, importance: Floats, most: int) -> Outcomes:
    """At most so many outcomes to a case, each the mean of some that are near in value."""
    chances, values = outcomes
    if chances.shape[1] <= most:
        return outcomes
    worth = np.einsum("a,aij->ij", importance, np.array(values))  # a matrix product would wake idle threads
    bands = np.rint(worth * ratio(most - 1, worth.max(axis=1, keepdims=True))).astype(np.intp)
    bands = (bands + most * np.arange(len(chances))[:, None]).ravel()

    def summed(weights: Floats) -> Floats:
        return np.bincount(bands, weights.ravel(), most * len(chances)).reshape(-1, most).astype(float)

    chances = chances.clip(0)
    merged = summed(chances)
    return Outcomes(merged, [np.where(merged > 0, ratio(summed(chances * value), merged), 1.0) for value in values])


def _standardised(some: _Possibilities, mean: Floats, sd: Floats) -> _Possibilities:
    """An exit's outcomes, moved to the life's own mean and standard deviation, and as likely as its share of that."""
    chances, values = some.outcomes
    departures = np.array(values) - 1
    covariance = np.einsum("aij,bij,ij->abi", departures, departures, chances)[:, :, some.case]
    own_sd = np.sqrt(np.abs(np.einsum("ae,be,abe->e", some.amounts, some.amounts, covariance)))
    share = ratio(some.probability * own_sd, sd[some.members])
    amounts = some.amounts * np.where(share > 1e-9, ratio(sd[some.members], own_sd), 0.0)
    base = mean[some.members] - amounts.sum(axis=0)
    return some._replace(probability=share, base=base, amounts=amounts)
