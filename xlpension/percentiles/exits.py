"""A block's terms, gathered into exits. A member makes one at most, and its benefits hang on the same lives."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.attribution import earned
from xlpension.engine.measures import ON_TERMINATION
from xlpension.engine.scopes import View
from xlpension.engine.terms import Amount, Block, Term
from xlpension.life.distinct import distinct_rows
from xlpension.model.basis import Basis
from xlpension.model.formula.grid import Grid
from xlpension.percentiles.outcomes import (
    KINDS,
    LUMP_SUM,
    RIDER,
    Award,
    Outcomes,
    chance_of_starting,
    kinds_of,
    outcomes_of,
    part_of,
)

# What is left to chance. Under `lifetimes`, leaving and living until the first pension count at their means.
MODELS = ("lifetimes", "all")
RANDOM_MEASURES = ("pvfb", "UC", "PUC", "pvvb", "pvab_termination", "pvfb_entry")


class Batch(NamedTuple):
    """Some exits, the terms that they bring, and each exit's case among the outcomes."""

    cohorts: Ints
    moments: Ints
    terms: list[int]
    case: Ints
    outcomes: Outcomes


class Cause:
    """The terms on one cause of exit. Arrays are [cohort, moment]."""

    def __init__(self, terms: list[Term], basis: Basis, model: str) -> None:
        self.terms, self._basis = terms, basis
        shape = terms[0].factor.shape
        self._groups: list[tuple[Ints, Ints, dict[int, Award]]] = []
        # Dying before any benefit begins is the same as no exit. Set apart, it lets many exits share their outcomes.
        self.starting: Floats = np.ones(shape)
        for cohorts, moments, awards in self._awards():
            pensions = [award for award in awards.values() if model == "all" or award.kind not in (LUMP_SUM, RIDER)]
            first = np.max([award.reaching for award in pensions or awards.values()], axis=0)
            for n, award in awards.items():
                certain = not pensions and award.kind == LUMP_SUM
                awards[n] = award._replace(reaching=np.maximum(np.minimum(award.reaching / first, 1), certain))
            self.starting[cohorts, moments] = first if model == "all" else 1
            self._groups.append((cohorts, moments, awards))
        self.probability: Floats = np.max([term.probability for term in terms], axis=0) * self.starting

    def _awards(self) -> Iterator[tuple[Ints, Ints, dict[int, Award]]]:
        """The exits, in groups that bring the same kinds of payout on the same tables."""
        keys, rows = np.full((2, len(self.terms), *self.terms[0].factor.shape), -1)
        for n, term in enumerate(self.terms):
            for number, payout in enumerate(term.payouts):
                keys[n, payout.cohorts, payout.moments] = number * len(KINDS) + kinds_of(payout)
                rows[n, payout.cohorts, payout.moments] = np.arange(len(payout.start))
            keys[n, term.weight == 0] = -1
        cohorts, moments = np.nonzero((keys >= 0).any(axis=0))
        if not len(cohorts):
            return
        keys, rows = keys[:, cohorts, moments], rows[:, cohorts, moments]
        examples, group = distinct_rows(keys, len(cohorts))
        for number, example in enumerate(examples):
            exits, awards = np.flatnonzero(group == number), {}
            for n in map(int, np.flatnonzero(keys[:, example] >= 0)):
                which, kind = divmod(int(keys[n, example]), len(KINDS))
                payout = part_of(self.terms[n].payouts[which], rows[n, exits])
                awards[n] = Award(kind, payout, chance_of_starting(kind, payout))
            yield cohorts[exits], moments[exits], awards

    def batches(self) -> Iterator[Batch]:
        has_many_exits = self.starting.shape[1] > 1  # pensioners are quick enough one by one
        for cohorts, moments, awards in self._groups:
            for exits, case, outcomes in outcomes_of(list(awards.values()), self._basis, may_band=has_many_exits):
                yield Batch(cohorts[exits], moments[exits], list(awards), case, outcomes)

    @cached_property
    def comoments(self) -> dict[tuple[int, ...], Floats]:
        """For two or three terms, the mean product of their departures from expected, as shares of expected."""
        found: dict[tuple[int, ...], Floats] = {}
        for cohorts, moments, terms, case, (chances, values) in self.batches():
            departures = {n: np.subtract(value, 1, out=value) for n, value in zip(terms, values, strict=True)}
            for one, other in combinations_with_replacement(terms, 2):
                product = chances * departures[one]
                product *= departures[other]
                means: dict[tuple[int, ...], Floats] = {(one, other): product.sum(axis=1)}
                means |= {(one, other, n): np.einsum("ij,ij->i", product, departures[n]) for n in terms if n >= other}
                for key, mean in means.items():
                    if mean.any():
                        found.setdefault(key, np.zeros(self.starting.shape))[cohorts, moments] = mean[case]
        return found


class Exits(NamedTuple):
    """The exits on one cause, as one measure counts them."""

    cause: Cause
    probability: Floats
    values: list[Grid]  # each term's expected value, given the exit


class BlockExits:
    def __init__(self, block: Block, model: str) -> None:
        self.block, self.model = block, model
        self._causes: dict[int, list[Cause]] = {}

    def of(self, measure: str) -> list[Exits]:
        block = self.block
        if measure == "pvfb":
            return self._exits(block.terms, Term.amount)
        if measure == "pvfb_entry":
            return self._at_entry() if block.active else []
        if measure == "pvab_termination" and block.active:
            return self._exits(block.termination_terms, lambda term: term.amount(ON_TERMINATION))
        terms = block.vested_terms if measure == "pvvb" else block.terms
        return self._exits(terms, lambda term: earned(block, term, 0, projected=measure == "PUC"))

    def _at_entry(self) -> list[Exits]:
        block, career = self.block, self.block.timeline.career
        view = View(built_from_entry=block.basis.entry_balance == "formula")
        to_entry = Grid((career.to_retirement > 0) / block.basis.interest.discount(-career.since_entry))
        return [
            Exits(cause, probability * staying, [value * to_entry for value in values])
            for terms, staying in ((block.past_terms, 1.0), (block.terms, block.past.in_service[:, -1:]))
            for cause, probability, values in self._exits(terms, lambda term: term.amount(view))
        ]

    def _exits(self, terms: list[Term], amount: Callable[[Term], Amount]) -> list[Exits]:
        if id(terms) not in self._causes:
            self._causes[id(terms)] = [
                Cause([term for term in terms if term.benefit.on == on], self.block.basis, self.model)
                for on in dict.fromkeys(term.benefit.on for term in terms)
            ]
        return [
            Exits(cause, cause.probability, [_value(amount(term).grid, term, cause) for term in cause.terms])
            for cause in self._causes[id(terms)]
        ]


def _value(amount: Grid, term: Term, cause: Cause) -> Grid:
    """The measure has been valued by now, so a missing amount is one that does not count."""
    with np.errstate(all="ignore"):
        shared = np.where(term.weight != 0, amount.shared * term.factor / cause.starting, 0.0)
    own = amount.own
    if own is not None and not np.isfinite(own).all():
        own = np.where(np.isfinite(own), own, 0.0)
    return Grid(np.where(np.isfinite(shared), shared, 0.0), own, amount.cohort)
