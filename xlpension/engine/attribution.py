"""The part of each benefit that the unit credit methods count as earned by a given time."""

import math

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.scopes import CareerScope
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.views import View
from xlpension.model.formula.grid import Grid, apply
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
    credited_until = by if attribution.rule == "formula" else math.inf
    whole = Amount.of(term.scope.viewed(View(credited_until, pay_until), keep=keep), term.benefit.amount)
    if attribution.rule == "formula":
        return whole
    scope = term.scope
    if attribution.rule == "prorate_excess":
        accrued = Amount.of(scope.viewed(View(by, pay_until), keep=keep), attribution.limits[0])
        with np.errstate(all="ignore"):
            grid = apply(_with_excess_prorated, whole.grid, accrued.grid, _share(scope, Attribution("prorate"), by))
        return Amount(grid, (*whole.sources, *accrued.sources, (scope, scope.today["credited"])))
    sources = ((scope, node) for node in (scope.today["credited"], *attribution.limits))
    with np.errstate(all="ignore"):
        return Amount(whole.grid * _share(scope, attribution, by), (*whole.sources, *sources))


def _with_excess_prorated(whole: Floats, accrued: Floats, share: Floats) -> Floats:
    """A + share x (whole - A), where A is the lesser of the whole and the accrued (26 CFR 1.430(d)-1(c)(1)(ii)(D))."""
    return whole - (1 - share) * np.maximum(whole - accrued, 0)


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
