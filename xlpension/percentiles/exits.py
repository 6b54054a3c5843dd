"""A block's terms, grouped by exit. A member makes at most one exit, and all its benefits depend on the same lives."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.attribution import earned
from xlpension.engine.measures import ON_TERMINATION
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.views import View
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import Interest
from xlpension.model.forms.payout import Payout
from xlpension.model.formula.grid import Grid
from xlpension.percentiles.outcomes import Award, OutcomeGrid, outcomes_of

# What is left to chance. Under `lifetimes`, leaving and living until the first pension count at their means.
MODELS = ("lifetimes", "all")
RANDOM_MEASURES = ("pvfb", "UC", "PUC", "pvvb", "pvab_termination", "pvfb_entry")


class Batch(NamedTuple):
    """Some exits, the terms that they bring, and each exit's case among the outcomes."""

    cohorts: Ints
    moments: Ints
    terms: list[int]
    case: Ints
    outcomes: OutcomeGrid


class DecrementTerms:
    """The terms on one cause of exit. Arrays are [cohort, moment]."""

    def __init__(self, terms: list[Term], interest: Interest, model: str) -> None:
        self.terms, self._interest = terms, interest
        shape = terms[0].factor.shape
        self._groups: list[tuple[Ints, Ints, dict[int, Award]]] = []
        # Dying before any benefit begins is the same as no exit. Set apart, it lets many exits share their outcomes.
        self.starting: Floats = np.ones(shape)
        for cohorts, moments, payouts in self._payouts():
            pensions = [payout for payout in payouts.values() if model == "all" or payout.is_pension]
            first = np.max([payout.survival_to_start() for payout in pensions], axis=0) if pensions else None
            if model == "all":
                self.starting[cohorts, moments] = first
            awards = {n: Award(payout, payout.starting_given(first)) for n, payout in payouts.items()}
            self._groups.append((cohorts, moments, awards))
        self.probability: Floats = np.max([term.probability for term in terms], axis=0) * self.starting

    def _payouts(self) -> Iterator[tuple[Ints, Ints, dict[int, Payout]]]:
        """The exits, in groups that bring the same forms on the same tables, with each term's payout."""
        keys, rows = np.full((2, len(self.terms), *self.terms[0].factor.shape), -1)
        for n, term in enumerate(self.terms):
            for number, payout in enumerate(term.payouts):
                keys[n, payout.cohorts, payout.moments] = number
                rows[n, payout.cohorts, payout.moments] = np.arange(len(payout.start))
            keys[n, term.weight == 0] = -1
        cohorts, moments = np.nonzero((keys >= 0).any(axis=0))
        if not len(cohorts):
            return
        keys, rows = keys[:, cohorts, moments], rows[:, cohorts, moments]
        examples, group = distinct_rows(keys, len(cohorts))
        for number, example in enumerate(examples):
            exits, paying = np.flatnonzero(group == number), map(int, np.flatnonzero(keys[:, example] >= 0))
            payouts = {n: self.terms[n].payouts[keys[n, example]].take(rows[n, exits]) for n in paying}
            yield cohorts[exits], moments[exits], payouts

    def batches(self) -> Iterator[Batch]:
        has_many_exits = self.starting.shape[1] > 1  # pensioners are quick enough one by one
        for cohorts, moments, awards in self._groups:
            for exits, case, outcomes in outcomes_of(list(awards.values()), self._interest, may_band=has_many_exits):
                yield Batch(cohorts[exits], moments[exits], list(awards), case, outcomes)

    @cached_property
    def comoments(self) -> dict[tuple[int, ...], Floats]:
        """`OutcomeGrid.comoments` of the terms, given each exit."""
        found: dict[tuple[int, ...], Floats] = {}
        for cohorts, moments, terms, case, outcomes in self.batches():
            for awards, mean in outcomes.comoments().items():
                if mean.any():
                    key = tuple(terms[n] for n in awards)
                    found.setdefault(key, np.zeros(self.starting.shape))[cohorts, moments] = mean[case]
        return found


class Exits(NamedTuple):
    """The exits on one cause, as one measure counts them."""

    cause: DecrementTerms
    probability: Floats
    values: list[Grid]  # each term's expected value, given the exit


class BlockExits:
    def __init__(self, block: Block, model: str) -> None:
        self.block, self.model = block, model
        self._causes: dict[int, list[DecrementTerms]] = {}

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
            Exits(cause, probability * survival, [value * to_entry for value in values])
            for terms, survival in ((block.past_terms, 1.0), (block.terms, block.past.in_service[:, -1:]))
            for cause, probability, values in self._exits(terms, lambda term: term.amount(view))
        ]

    def _exits(self, terms: list[Term], amount: Callable[[Term], Amount]) -> list[Exits]:
        if id(terms) not in self._causes:
            self._causes[id(terms)] = [
                DecrementTerms([term for term in terms if term.benefit.on == on], self.block.basis.interest, self.model)
                for on in dict.fromkeys(term.benefit.on for term in terms)
            ]
        return [
            Exits(cause, cause.probability, [_value(amount(term).grid, term, cause) for term in cause.terms])
            for cause in self._causes[id(terms)]
        ]


def _value(amount: Grid, term: Term, cause: DecrementTerms) -> Grid:
    """The measure has been valued by now, so a missing amount is one that does not count."""
    with np.errstate(all="ignore"):
        shared = np.where(term.weight != 0, amount.shared * term.factor / cause.starting, 0.0)
    own = amount.own
    if own is not None and not np.isfinite(own).all():
        own = np.where(np.isfinite(own), own, 0.0)
    return Grid(np.where(np.isfinite(shared), shared, 0.0), own, amount.cohort)
