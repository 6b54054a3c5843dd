"""How many of those who have left are waiting for a benefit, and how many are drawing one.

A person counts once, however many of the Plan's rows pay them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.forecast.after_exit import Awards, distinct_exits
from xlpension.forecast.totals import Totals
from xlpension.life.interest import Interest
from xlpension.life.streams import Life, PaymentRule, Stream, stream_payments
from xlpension.model.forms.legs import Annuity
from xlpension.model.forms.payout import Payout
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import apply
from xlpension.model.formula.nodes import walk
from xlpension.model.plan import Benefit

_NO_INTEREST, _YEARLY = Interest((0.0,), (0.0,)), PaymentRule()


def add_head_counts(awards: Sequence[Awards], totals: Totals) -> None:
    """Count the people paid by the benefits on one cause of exit.

    Someone with several benefits is counted under the first: pensions before lump sums, those for life before
    temporary ones, and a spouse's own pension last, since a joint pension has counted that spouse already.
    """
    found = [(each, payout, paid) for each in awards for paid in [_recipients(each)] for payout in each.payouts]
    found.sort(key=lambda one: _precedence(one[1], one[0].term.benefit))
    counted = {recipient: np.zeros(awards[0].chance.shape) for recipient in ("member", "spouse")}
    first_pension = np.full(awards[0].chance.shape, np.inf)
    for _, payout, paid in found:
        if payout.is_pension and payout.recipient == "member":
            cells = payout.cohorts, payout.moments
            first_pension[cells] = np.minimum(first_pension[cells], np.where(paid[cells] > 0, payout.start, np.inf))
    for each, payout, paid in found:
        if payout.recipient is None:
            continue
        cells = payout.cohorts, payout.moments
        lives = np.maximum(paid[cells] - counted[payout.recipient][cells], 0)
        counted[payout.recipient][cells] += lives
        counted["spouse"][cells] += lives * payout.spouses_covered()
        if payout.is_pension and payout.recipient == "member":
            payout = replace(payout, start=np.minimum(payout.start, first_pension[cells]))
        if lives.any():
            first_year = each.years[cells] + 1
            examples, places = distinct_exits(payout, first_year)
            _add_lives(payout.take(examples), np.bincount(places, lives).astype(float), first_year[examples], totals)


def _precedence(payout: Payout, benefit: Benefit) -> tuple[bool, ...]:
    return payout.recipient == "spouse", not payout.is_pension, payout.is_temporary or benefit.ends is not None


def _recipients(awards: Awards) -> Floats:
    """The expected number to whom the benefit is not 0. A spouse's that is scaled by `married` goes to that share."""
    term = awards.term
    paid = apply(lambda amount: (amount != 0) * 1.0, term.amount().grid)
    married = awards.members.actual.basis.names.named("married")
    if term.benefit.form.is_spouses and married in walk([term.benefit.amount]):
        paid = paid * term.scope.value(married)
    return awards.expected(paid)


def _add_lives(payout: Payout, lives: Floats, first_year: Ints, totals: Totals) -> None:
    if waiting := payout.awaited_by():
        _count("deferreds", Stream((waiting,), payout.exit, payout.start), lives, first_year, totals)
    with np.errstate(all="ignore"):
        legs = [leg for leg in payout.one_each().legs() if isinstance(leg, Annuity)]
    for leg in legs:
        _count("pensioners", leg.stream, lives[leg.exits] * leg.multiple, first_year[leg.exits], totals)


def _count(name: str, stream: Stream, lives: Floats, first_year: Ints, totals: Totals) -> None:
    """Those alive as each year of a stream starts are what 1 a year, paid on those dates, comes to."""
    begin, end = np.maximum(np.ceil(stream.start - NEAR), first_year), np.minimum(stream.end, totals.rows)
    some = np.flatnonzero((lives != 0) & (end > begin + NEAR))
    if not len(some):
        return
    alive = tuple(Life(life.mortality, life.age[some], life.year) for life in stream.lives)
    begin, lives = begin[some], lives[some]
    for life in alive:
        chance = life.mortality.survival(life.age, life.year, stream.start[some], begin)
        lives = lives * np.where(life.mortality.covers(life.age, life.year, begin, begin), chance, 0.0)
    counts = stream_payments(Stream(alive, begin, end[some]), lives[None], _NO_INTEREST, _YEARLY)
    totals.add(name, counts.years, counts.amounts[0])
