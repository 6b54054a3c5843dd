"""What the benefits of one exit can turn out to cost: an outcome for each length of the member's and spouse's lives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.payouts import Payout, expected_value
from xlpension.life.distinct import distinct_rows
from xlpension.life.lifetimes import Claims, Schedule, longest_payment, one_lifetime, percentile_value
from xlpension.life.mortality import SLACK
from xlpension.life.streams import Life, Stream
from xlpension.model.basis import Basis

# A widow's pension on a death in service hangs on one life; a rider waits for the member to die.
LUMP_SUM, LIFE, WIDOW, JOINT, RIDER = KINDS = range(5)
_OUTCOMES_AT_ONCE = 100_000  # larger arrays fall out of the processor's cache
_MANY_CASES = 2_000
_BANDS_TO_A_YEAR, _BANDS_OF_CHANCE = 4, 100


class Award(NamedTuple):
    """Payouts of one kind, and the chance that each begins."""

    kind: int
    payout: Payout
    reaching: Floats

    def take(self, rows: Ints) -> "Award":
        return Award(self.kind, part_of(self.payout, rows), self.reaching[rows])

    def columns(self, *, banded: bool = False) -> list[Floats]:
        """All that its outcomes depend on. Banded, ages and times are by the quarter, and the chance is within 1%."""
        p, times, others = self.payout, [], []
        if self.kind != LUMP_SUM:
            times = [p.start, p.spouse_age if self.kind == WIDOW else p.age, p.end, p.certain_until]
            others = [p.increase, np.asarray(0.0 if p.year is None else p.year)]
        if self.kind == JOINT:
            times, others = [*times, p.spouse_age], [*others, p.joint, p.married]
        if self.kind == RIDER:
            times += [p.spouse_age, p.exit, p.dies_before]
        reaching = self.reaching.round(13)
        if banded:
            times = [np.floor(time * _BANDS_TO_A_YEAR + SLACK) for time in times]
            reaching = np.floor(np.log(np.maximum(reaching, 1e-300)) * _BANDS_OF_CHANCE)
        return [np.minimum(column, 1e300) for column in (*times, reaching, *others)]


class Outcomes(NamedTuple):
    chances: Floats  # [case, outcome]
    values: list[Floats]  # the same for each award, as multiples of its expected value


class _Survivor(NamedTuple):
    """A spouse's instalments. Each is paid if the member lived to be covered, but not to that instalment."""

    claims: Claims
    member_alive: Floats
    covered: Floats


def part_of(payout: Payout, rows: Ints) -> Payout:
    columns = {field.name: getattr(payout, field.name) for field in fields(payout)}
    some: dict[str, Any] = {name: column[rows] for name, column in columns.items() if isinstance(column, np.ndarray)}
    return replace(payout, **some)


def kinds_of(payout: Payout) -> Ints:
    kinds = np.where(payout.lump_sum, LUMP_SUM, LIFE)
    if payout.spouse_table is None:
        return kinds
    outlived = (payout.spouse_age + payout.start >= payout.spouse_table.limit) & (
        payout.spouse_table.last_age == "close"
    )
    kinds[(kinds == LIFE) & (payout.joint * payout.married != 0) & ~outlived] = JOINT
    return np.where(payout.spouse_only, WIDOW if payout.on == "death" else RIDER, kinds)


def chance_of_starting(kind: int, payout: Payout) -> Floats:
    if kind == RIDER:
        return np.ones(len(payout.start))
    if kind == WIDOW:
        assert payout.spouse_table is not None
        return payout.spouse_table.survival(payout.spouse_age, payout.year, payout.exit, payout.start)
    return payout.reaching()


def outcomes_of(
    awards: Sequence[Award], basis: Basis, *, may_band: bool = False
) -> Iterator[tuple[Ints, Ints, Outcomes]]:
    """The outcomes of exits that each bring all these awards: some of the exits, the case of each, and its outcomes.

    Exact ages make every exit a case of its own. With `may_band`, neighbours then share one's multiples.
    """

    def cases(banded: bool) -> tuple[Ints, Ints]:
        columns = [column for award in awards for column in award.columns(banded=banded)]
        return distinct_rows(columns, len(awards[0].reaching))

    examples, case = cases(False)
    if may_band and len(examples) > _MANY_CASES:
        case = cases(True)[1]
        sizes = np.bincount(case)
        examples = np.argsort(case, kind="stable")[
            np.cumsum(sizes) - sizes // 2 - 1
        ]  # the middle, if they are in order
    order = np.argsort(case, kind="stable")
    in_order, begin, count = case[order], 0, 16
    while begin < len(examples):
        with np.errstate(all="ignore"):
            found = _outcomes([award.take(examples[begin : begin + count]) for award in awards], basis)
        exits = order[slice(*np.searchsorted(in_order, [begin, begin + count]))]
        yield exits, case[exits] - begin, found
        begin, count = begin + count, max(_OUTCOMES_AT_ONCE // found.chances.shape[1], 1)


def _outcomes(awards: Sequence[Award], basis: Basis) -> Outcomes:
    two_lives = any(award.kind in (JOINT, RIDER) for award in awards)
    own, survivors = zip(*(_claims(award, basis, two_lives) for award in awards), strict=True)
    spouses = [survivor for survivor in survivors if survivor is not None]
    runs = [claims.chance for claims in own]
    chances, counts = one_lifetime([*runs, *(run for s in spouses for run in (s.member_alive, s.covered))])
    values = [claims.paid(count) for claims, count in zip(own, counts, strict=False)]
    if two_lives:
        spouse_chances, spouse_counts = one_lifetime([survivor.claims.chance for survivor in spouses])
        waits, lasts = iter(counts[len(own) :]), iter(spouse_counts)
        for n, survivor in enumerate(survivors):
            widowed = np.zeros((1, 1, spouse_chances.shape[1]))
            if survivor is not None:
                missed, covered = survivor.claims.paid(next(waits)), next(waits)
                missed[(np.arange(2)[None, :] if covered is None else covered) == 0] = np.inf
                widowed = survivor.claims.paid(next(lasts))[:, None, :] - missed[:, :, None]
                np.maximum(widowed, 0, out=widowed)
            values[n] = (widowed + values[n][:, :, None]).reshape(len(chances), -1)
        chances = (chances[:, :, None] * spouse_chances[:, None, :]).reshape(len(chances), -1)
    for value in values:
        mean = np.einsum("ij,ij->i", chances, value)[:, None]
        value *= np.where(mean > 0, 1 / mean, 0.0)
        value[mean[:, 0] <= 0] = 1
    return Outcomes(chances, values)


def _stream(payout: Payout, life: Life) -> Stream:
    return Stream((life,), payout.start, payout.end, payout.increase, payout.simple)


def _lives(payout: Payout) -> tuple[Life, Life]:
    spouse_table = payout.spouse_table or payout.in_payment
    return Life(payout.in_payment, payout.age, payout.year), Life(spouse_table, payout.spouse_age, payout.year)


def _claims(award: Award, basis: Basis, by_year: bool) -> tuple[Claims, _Survivor | None]:
    """Two lives make outcomes by the square, so then a year's instalments are taken together."""
    kind, payout, reaching = award.kind, award.payout, award.reaching[:, None]
    if kind == LUMP_SUM:
        return Claims(np.ones_like(reaching), reaching), None
    member, spouse = _lives(payout)
    life = spouse if kind in (WIDOW, RIDER) else member
    schedule = Schedule(_stream(payout, life), basis.interest, basis.payment_rule)
    guaranteed = np.minimum(payout.certain_until, payout.end) if life is member else payout.start
    schedule.lasting(guaranteed - payout.start)
    if kind == JOINT:
        schedule.lasting(longest_payment(_stream(payout, spouse), basis.interest))
    worth, alive = schedule.worth(), schedule.alive(life)

    def claims(chance: Floats, worth: Floats = worth) -> Claims:
        return Claims(worth, chance).by_year(schedule.steps) if by_year else Claims(worth, chance)

    if kind == RIDER:
        table, limited = payout.until_widowed, np.isfinite(payout.dies_before)
        at_start = table.survival(payout.age, payout.year, payout.exit, payout.start)
        outlives = table.survival(payout.age, payout.year, payout.exit, np.where(limited, payout.dies_before, 0))
        member_alive = np.nan_to_num(at_start[:, None] * schedule.alive(Life(table, payout.age, payout.year)))
        member_alive = np.maximum(member_alive, np.nan_to_num(outlives * limited)[:, None])
        living = spouse.mortality.survival(spouse.age, spouse.year, payout.exit, payout.start)[:, None]
        rider = _Survivor(claims(np.nan_to_num(living) * alive), claims(member_alive).chance, reaching)
        return Claims(np.zeros_like(reaching), reaching), rider
    if (guaranteed > payout.start).any():
        alive[schedule.before(guaranteed)] = 1
    own = claims(np.multiply(alive, reaching, out=alive))
    if kind != JOINT:
        return own, None
    survivor = claims(schedule.alive(spouse) * payout.married[:, None], worth * payout.joint[:, None])
    return own, _Survivor(survivor, own.chance, reaching)


@dataclass(frozen=True)
class PercentilePrice:
    """Ramsay's individual percentiles: each pension at the percentile of its value, given that it begins."""

    confidence: float

    def __call__(self, payout: Payout, basis: Basis) -> tuple[Floats, Floats]:
        value, timed = expected_value(payout, basis)
        kinds = np.where(value > 0, kinds_of(payout), LUMP_SUM)
        for kind in (LIFE, WIDOW, JOINT):
            if len(rows := np.flatnonzero(kinds == kind)):
                award = Award(kind, part_of(payout, rows), np.ones(len(rows)))
                if kind == JOINT:
                    value[rows] *= self._of_two_lives(award, basis)
                else:
                    starting = award.payout.scale * chance_of_starting(kind, award.payout)
                    value[rows] = starting * self._of_one_life(award, basis)
        return value, timed

    def _of_one_life(self, award: Award, basis: Basis) -> Floats:
        examples, case = distinct_rows(award.columns(), len(award.reaching))
        payout, widow = part_of(award.payout, examples), award.kind == WIDOW
        stream, guaranteed = _stream(payout, _lives(payout)[widow]), payout.start if widow else payout.certain_until
        outliving = np.array(1 - self.confidence)
        return percentile_value(stream, guaranteed, outliving, basis.interest, basis.payment_rule)[case]

    def _of_two_lives(self, award: Award, basis: Basis) -> Floats:
        multiples = np.empty(len(award.reaching))
        for exits, case, (chances, (values,)) in outcomes_of([award], basis):
            order, cases = np.argsort(values, axis=1), np.arange(len(values))
            short = np.cumsum(np.take_along_axis(chances, order, axis=1), axis=1)[:, :-1] < self.confidence
            multiples[exits] = values[cases, order[cases, short.sum(axis=1)]][case]
        return multiples
