"""One payment: `lump sum`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.life.interest import Interest
from xlpension.life.mortality import SLACK
from xlpension.model.forms.legs import Leg, LumpSums
from xlpension.model.forms.payout import BenefitAtExits, ByLifetime, Payout, all_or_nothing
from xlpension.model.forms.words import Word


@dataclass(frozen=True, eq=False)
class LumpSum(Payout):
    """Value = v(start) x the survival to the start. On a death in service no one need survive."""

    example = "lump sum"
    words = (Word("lump sum", synonyms="lumpsum|lump|ls"),)
    unused_columns = ("ends", "increase", "mortality")
    is_pension = False

    @classmethod
    def needs_tables(cls, benefit: BenefitAtExits) -> bool:
        return bool((benefit.start > benefit.exit).any())

    def legs(self) -> Iterator[Leg]:
        amount = self.first_amount * self.survival_to_start()
        if len(paid := np.flatnonzero(amount != 0)):
            yield LumpSums(paid, amount[paid], self.start[paid, None], np.ones((len(paid), 1)))

    def survival_to_start(self) -> Floats:
        return np.ones(len(self.start)) if self.on == "death" else super().survival_to_start()

    def by_lifetime(self, starting: Floats, interest: Interest, by_year: bool) -> ByLifetime:
        return all_or_nothing(starting)

    def outcome_keys(self) -> tuple[list[Floats], list[Floats]]:
        return [], []

    def first_year(self) -> Self:
        return replace(self, first_amount=np.where(self._in_first_year, self.first_amount, 0.0))

    def after_first_year(self) -> Self:
        unpaid = np.where(self._in_first_year, 0.0, self.first_amount)
        return replace(self, exit=np.ones(len(unpaid)), start=np.maximum(self.start, 1.0), first_amount=unpaid)

    def amount_next_year(self) -> Floats:
        return np.where(self.start < 1 - SLACK, 0.0, super().amount_next_year())

    def survival_for_a_year(self) -> Floats:
        return self.while_deferred.survival(self.age, self.year, 0, np.minimum(self.start, 1.0))

    @property
    def _in_first_year(self) -> Bools:
        """One that is paid on an exit at the very end of the year belongs to that year."""
        return np.asarray((self.start < 1 - SLACK) | (self.start <= self.exit + SLACK))
