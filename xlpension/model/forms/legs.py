"""The parts that a form of payment adds up to. Its value and its expected payments both come from them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.life.interest import Interest
from xlpension.life.mortality import SLACK
from xlpension.life.streams import PaymentRule, Payments, Stream, stream_payments, stream_values


class Annuity(NamedTuple):
    """For some of a payout's exits, `multiple` times a stream of 1 a year, or of 1 on death."""

    exits: Ints
    multiple: Floats
    stream: Stream
    rule: PaymentRule

    @property
    def on_death(self) -> bool:
        """Whether it pays a lump sum on a death, and no pension."""
        return self.rule.on_death

    def values(self, interest: Interest) -> tuple[Floats, Floats]:
        """The value today for each exit, and the same with each payment weighted by its time."""
        value, timed = stream_values(self.stream, interest, self.rule)
        return self.multiple * value, self.multiple * timed

    def payments(self, awarded: Floats, interest: Interest) -> Payments:
        """The expected payments, for each set of amounts awarded: [set, exit of the payout]."""
        return stream_payments(self.stream, _weights(self, awarded), interest, self.rule)


class LumpSums(NamedTuple):
    """For some of a payout's exits, `multiple` times the expected `amounts` at `times`, both [exit, payment]."""

    exits: Ints
    multiple: Floats
    times: Floats
    amounts: Floats
    on_death: bool = False  # paid as the period of a death ends, and counted in that period's year

    def values(self, interest: Interest) -> tuple[Floats, Floats]:
        worth = self.amounts * interest.discount(self.times)
        return self.multiple * worth.sum(axis=1), self.multiple * (worth * self.times).sum(axis=1)

    def payments(self, awarded: Floats, interest: Interest) -> Payments:
        amounts = (_weights(self, awarded)[:, :, None] * self.amounts).reshape(len(awarded), -1)
        times = self.times.ravel()
        years = np.ceil(times - SLACK) - 1 if self.on_death else np.floor(times + SLACK)
        return Payments(times, years.astype(np.intp), amounts, amounts * interest.discount(times))


Leg = Annuity | LumpSums


def value_of(legs: Iterable[Leg], exits: int, interest: Interest) -> tuple[Floats, Floats]:
    """The sum of the legs' `values`, for each of a payout's exits."""
    totals = np.zeros((2, exits))
    for leg in legs:
        for total, values in zip(totals, leg.values(interest), strict=True):
            total[leg.exits] += values
    return totals[0], totals[1]


def _weights(leg: Leg, awarded: Floats) -> Floats:
    """The multiple may be NaN where nothing is awarded."""
    return np.where(awarded[:, leg.exits] != 0, awarded[:, leg.exits] * leg.multiple, 0.0)
