"""The part of each benefit that the unit credit methods count as earned by a given time."""

import math

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.scopes import CareerScope
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.views import View
from xlpension.model.formula.grid import Grid, apply
from xlpension.model.formula.nodes import Node
from xlpension.model.plan import Attribution


def earned(block: Block, term: Term, by: float, *, projected: bool, keep: bool = True) -> Amount:
    """The amount earned by a whole number of years from today, on pay at the exit if `projected`, else on pay then.

    The Basis's attribution is for projected unit credit alone; a row's own holds under both methods.
    Pass `keep` False when running through many years.
    """
    attribution = term.benefit.attribution or Attribution(block.basis.attribution if projected else "formula")
    if not block.active and attribution.rule != "accruing":
        return term.amount()
    pay_until = math.inf if projected else by
    if attribution.rule == "prorate_excess":
        frozen, at_exit = (term.scope.viewed(View(until, pay_until), keep=keep) for until in (by, math.inf))
        return _with_excess_prorated(term, attribution, _WithAccruedFrozen(at_exit, frozen, attribution.accrued), by)
    credited_until = by if attribution.rule == "formula" else math.inf
    whole = Amount.of(term.scope.viewed(View(credited_until, pay_until), keep=keep), term.benefit.amount)
    if attribution.rule == "formula":
        return whole
    scope = term.scope
    sources = ((scope, node) for node in (scope.today["credited"], *attribution.limits))
    with np.errstate(all="ignore"):
        return Amount(whole.grid * _share(scope, attribution, by), (*whole.sources, *sources))


class _WithAccruedFrozen(CareerScope):
    """Service runs to the exit, but for some parts of a formula, which are read from the scope `frozen`."""

    def __init__(self, at_exit: CareerScope, frozen: CareerScope, parts: frozenset[Node]) -> None:
        super().__init__(at_exit.timeline, at_exit.when, at_exit.view)
        self._at_exit, self.frozen, self._parts = at_exit, frozen, parts

    def value(self, node: Node) -> Grid:
        if node in self._parts:
            return self.frozen.value(node)
        return super().value(node) if "credited" in node.reads else self._at_exit.value(node)


def _with_excess_prorated(term: Term, attribution: Attribution, scope: _WithAccruedFrozen, by: float) -> Amount:
    """min(B, A) + share x max(B - A, 0), as in 26 CFR 1.430(d)-1(c)(1)(ii)(D).

    A is the accrued amount, frozen. B is the row's amount at the exit, with A frozen wherever it reads that.
    """
    whole, accrued = Amount.of(scope, term.benefit.amount), Amount.of(scope.frozen, attribution.limits[0])
    with np.errstate(all="ignore"):
        share = _share(term.scope, Attribution("prorate"), by)
        grid = apply(lambda b, a, share: b - (1 - share) * np.maximum(b - a, 0), whole.grid, accrued.grid, share)
    return Amount(grid, (*whole.sources, *accrued.sources, (term.scope, term.scope.today["credited"])))


def _share(scope: CareerScope, attribution: Attribution, by: float) -> Grid:
    """(s + min(t, by)) / (s + t), for credited service s today and an exit at time t: [member, moment].

    Only service within the row's window counts. The share is 1 where there is none.
    """
    time, limits = Grid(scope.when.time), [scope.value(limit) for limit in attribution.limits]
    if attribution.rule == "accruing":
        time, limits = apply(np.maximum, time, limits[0] - Grid(scope.career.age)), []

    def share(credited: Floats, time: Floats, low: Floats | float = 0.0, high: Floats | float = np.inf) -> Floats:
        so_far, in_all = (np.minimum(np.maximum(credited + t, low), high) - low for t in (np.minimum(time, by), time))
        return np.where(in_all <= 0, 1.0, so_far / in_all)

    return apply(share, scope.value(scope.today["credited"]), time, *limits)
