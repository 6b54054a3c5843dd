"""The exits at which a Plan row is paid, with those that bring the same annuity valued once.

Cohorts differ in service, which sets their probabilities. The annuity after an exit seldom depends on that.
"""

from functools import cached_property

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.cohorts import payout_formulas, table_parts
from xlpension.engine.payouts import Pricing, expected_value, payouts_of, priced
from xlpension.engine.scopes import CareerScope
from xlpension.errors import PensionError
from xlpension.life.distinct import distinct_rows, sortable
from xlpension.life.interest import Interest
from xlpension.model.census import INACTIVE_STATUSES
from xlpension.model.forms.payout import Payout
from xlpension.model.plan import Benefit


class ExitsPaid:
    """A benefit, and the chance of its award at each exit: [cohort, moment]. Nothing here depends on interest."""

    def __init__(self, benefit: Benefit, scope: CareerScope, probability: Floats) -> None:
        self.benefit, self.scope, self.probability = benefit, scope, probability

    @cached_property
    def payouts(self) -> tuple[Payout, ...]:
        """Of every exit."""
        return tuple(payouts_of(self.benefit, self.scope, self.probability != 0))

    @cached_property
    def distinct_payouts(self) -> tuple[Payout, ...]:
        """Of one exit for each set of like ones."""
        if self._like is None:
            return self.payouts
        examples = np.zeros(self.probability.size, dtype=bool)
        examples[self._like[1]] = True
        return tuple(payouts_of(self.benefit, self.scope, examples.reshape(self.probability.shape)))

    def factors(self, price: Pricing, interest: Interest) -> Floats:
        """The value today of a benefit of 1, and the same weighted by time: [2, cohort, moment]."""
        tables = self.scope.timeline.factors
        tabled = tables.of_benefit(self.benefit, self.scope, interest) if tables and price is expected_value else None
        if tabled is not None:
            np.copyto(tabled, 0.0, where=self.probability == 0)
            if np.isfinite(tabled).all():
                return tabled
        try:
            factors = self._priced(self.distinct_payouts, price, interest)
        except PensionError:
            return self._priced(self.payouts, price, interest)  # to name every member at fault
        if self._like is not None:
            exits, examples = self._like
            for each in factors.reshape(2, -1):
                each[exits] = each.take(examples)
        return factors

    def gathered(self, amounts: Floats) -> Floats:
        """Amounts by exit, [set, cohort, moment], with like exits added up at the one in `distinct_payouts`."""
        if self._like is None:
            return amounts
        exits, examples = self._like
        sums = [np.bincount(examples, each.take(exits), each.size) for each in amounts]
        return np.reshape(sums, amounts.shape)

    def _priced(self, payouts: tuple[Payout, ...], price: Pricing, interest: Interest) -> Floats:
        factors = np.zeros((2, *self.probability.shape))
        for payout in payouts:
            factors[:, payout.cohorts, payout.moments] = priced(
                payout, self.benefit, self.scope.career, price, interest
            )
        return factors

    @cached_property
    def _like(self) -> tuple[Ints, Ints] | None:
        """The exits, and for each the one that stands for it, as flat positions. None if each stands for itself."""
        scope, career, shape = self.scope, self.scope.career, self.probability.shape
        if self.benefit.on in INACTIVE_STATUSES or shape[0] == 1 or not self.probability.any():
            return None
        nodes = [node for node in (*payout_formulas(self.benefit), *table_parts(self.benefit)) if node.reads]
        today = [career.basis.today["age"], career.basis.hired_in]
        group = career.today.groups([*today, *(node for node in nodes if node.fixed)])
        if group.max() + 1 == shape[0]:
            return None
        exits, (times, time) = np.flatnonzero(self.probability != 0), scope.when.distinct
        keys: list[np.ndarray] = [group[:, None].astype(np.int64) * times + time]
        keys += [sortable(scope.shared(node)) for node in nodes if not node.fixed]
        examples, places = distinct_rows([np.broadcast_to(key, shape).take(exits) for key in keys], len(exits))
        return exits, exits.take(examples).take(places)
