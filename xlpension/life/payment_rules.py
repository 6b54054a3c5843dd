"""When the instalments of a year's payment of 1 fall, or are taken to fall."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.errors import PensionError
from xlpension.life.choices import read_number, read_word
from xlpension.life.mortality import SLACK

PAYMENT_OPTIONS = ("frequency", "timing", "approximation")
TIMINGS = ("due", "immediate", "continuous")
APPROXIMATIONS = ("none", "woolhouse2", "woolhouse3", "irs")

_GAUSS_POINTS = 8  # on each smooth piece of a year; good to 1e-9 for forces up to 7


class Instalments(NamedTuple):
    """Points in a payment year, with a row for each case or one row for all."""

    offsets: Floats  # years from its start
    amounts: Floats
    in_arrears: Bools  # a value a column: the point belongs to the period that it ends


@dataclass(frozen=True)
class PaymentRule:
    frequency: int = 1
    timing: str = "due"
    approximation: str = "none"

    def __post_init__(self) -> None:
        fix = "Give the number of payments a year, from 1 to 365."
        object.__setattr__(self, "frequency", int(read_number("frequency", self.frequency, 1, 365, fix, whole=True)))
        object.__setattr__(self, "timing", read_word("timing", self.timing, TIMINGS))
        object.__setattr__(self, "approximation", read_word("approximation", self.approximation, APPROXIMATIONS))

    @property
    def period(self) -> float:
        """The years that one instalment pays for."""
        return 0.0 if self.timing == "continuous" else 1 / self.frequency

    @property
    def survival_lag(self) -> float:
        """How long after its period begins a life must be alive for an instalment."""
        return self.period * (self.timing == "immediate")

    @functools.cached_property
    def exact(self) -> "PaymentRule":
        return PaymentRule(self.frequency, self.timing)

    def for_lives(self, lives: int) -> "PaymentRule":
        """The rule in effect: yearly payments need no approximation, nor do payments certain need Woolhouse's."""
        return self.exact if self.period == 1 or (not lives and self.approximation != "irs") else self

    def split(self, term: Floats) -> tuple[Floats, Floats]:
        """A finite term as whole years and a part-year, rounded up to whole instalments."""
        if self.timing == "continuous":
            whole = np.floor(term + SLACK)
            return whole, np.where(term - whole > SLACK, term - whole, 0.0)
        count = np.ceil((term - SLACK) * self.frequency)
        whole = np.floor(count / self.frequency)
        return whole, (count - whole * self.frequency) / self.frequency

    def last_payment(self, whole: Floats, part: Floats) -> Floats:
        """How long after its start a term's last payment is taken to fall."""
        if self.timing != "due":
            return whole + part
        return whole + part - self.period * ((part > 0) | (self.approximation == "none"))

    def instalments(self, length: Floats, breaks: Sequence[Floats] = ()) -> Instalments:
        """The payments in the first `length` of a year. An approximation is for whole years only.

        `breaks` are the offsets at which survival or discount is not smooth, for continuous payment.
        """
        if self.approximation != "none":
            early = 0.5 + self.period / 2 * (1 if self.timing == "due" else -1)
            return Instalments(np.array([[0.0, 1.0]]), np.array([[early, 1 - early]]), np.array([False, True]))
        if self.timing == "continuous":
            edges = np.sort(np.minimum(np.stack(np.broadcast_arrays(0.0, *breaks, length), 1), length[:, None]))
            offsets, amounts = gauss_points(edges)
            return Instalments(offsets, amounts, np.zeros(offsets.shape[1], np.bool_))
        begins, in_arrears = np.arange(self.frequency)[None, :], self.timing == "immediate"
        paid = begins < length[:, None] * self.frequency - 0.5
        offsets = (begins + float(in_arrears)) / self.frequency
        return Instalments(offsets, np.where(paid, self.period, 0.0), np.full(begins.size, in_arrears))


def read_payment_rule(given: Mapping[str, Any]) -> PaymentRule:
    """From those of PAYMENT_OPTIONS that are given. A refusal's kind is the option to correct."""
    options: dict[str, Any] = {}
    for name in (name for name in PAYMENT_OPTIONS if name in given):
        options[name] = given[name]
        try:
            PaymentRule(**options)
        except PensionError as error:
            raise PensionError(replace(problem, kind=name) for problem in error.problems) from None
    rule = PaymentRule(**options)
    if rule.approximation == "irs" and rule.period == 1 and "frequency" not in given:
        message = 'The irs approximation is for monthly payments, but the default is yearly. Add "frequency", 12.'
        raise PensionError(message, kind="approximation")
    return rule


def gauss_points(edges: Floats) -> tuple[Floats, Floats]:
    """Points and weights that integrate over the pieces between the edges along the last axis."""
    points, weights = _gauss_legendre()
    widths = np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + widths * points).reshape(shape), (widths * weights).reshape(shape)


@functools.cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    return (points + 1) / 2, weights / 2
