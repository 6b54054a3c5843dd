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
TIMINGS = ("due", "immediate", "continuous", "period_end")
APPROXIMATIONS = ("none", "woolhouse2", "woolhouse3", "irs")

_GAUSS_POINTS = 8  # on each smooth piece of a year; good to 1e-9 for forces up to 7
_DEATH_PERIODS = 48  # in a year of continuous payment. Paying in the middle of each is good to 1e-7


class Instalments(NamedTuple):
    """Points in a payment year, with a row for each case or one row for all."""

    offsets: Floats  # years from its start
    amounts: Floats
    in_arrears: Bools  # a value a column: the point belongs to the period that it ends
    alive_at: Floats | None = None  # the offsets that the lives must reach, if they are not those of the payments
    dead_by: Floats | None = None  # and those that they must not reach


@dataclass(frozen=True)
class PaymentRule:
    """`period_end` pays as each period ends, for lives that were alive as it began.

    With `on_death`, nothing is paid while they live, and 1 at the end of the period in which the first dies.
    """

    frequency: int = 1
    timing: str = "due"
    approximation: str = "none"
    on_death: bool = False

    def __post_init__(self) -> None:
        fix = "Give the number of payments a year, from 1 to 365."
        object.__setattr__(self, "frequency", int(read_number("frequency", self.frequency, 1, 365, fix, whole=True)))
        object.__setattr__(self, "timing", read_word("timing", self.timing, TIMINGS))
        object.__setattr__(self, "approximation", read_word("approximation", self.approximation, APPROXIMATIONS))
        if self.timing == "period_end" and self.approximation != "none":
            raise PensionError(
                f'The approximation {self.approximation} has no formula for the timing period_end. Give "none".'
            )

    @property
    def period(self) -> float:
        """The years that one instalment pays for."""
        return 0.0 if self.timing == "continuous" else 1 / self.frequency

    @property
    def survival_lag(self) -> float:
        """How long after its period begins a life must be alive for an instalment."""
        return self.period * (self.timing == "immediate")

    @property
    def in_arrears(self) -> bool:
        return self.timing in ("immediate", "period_end")

    @functools.cached_property
    def exact(self) -> "PaymentRule":
        return replace(self, approximation="none")

    @functools.cached_property
    def for_deaths(self) -> "PaymentRule":
        return replace(self.exact, on_death=True)

    @property
    def death_periods(self) -> tuple[int, float]:
        """The periods in a year that deaths are counted by, and how far through its period a death is paid."""
        return (_DEATH_PERIODS, 0.5) if self.timing == "continuous" else (self.frequency, 1.0)

    @property
    def points(self) -> int:
        """About how many points a year takes."""
        if self.on_death:
            return 2 * self.death_periods[0]
        return 24 if self.timing == "continuous" else self.frequency if self.approximation == "none" else 2

    def for_lives(self, lives: int) -> "PaymentRule":
        """The rule in effect: yearly payments need no approximation, nor do payments certain need Woolhouse's."""
        return self.exact if self.period == 1 or (not lives and self.approximation != "irs") else self

    def split(self, term: Floats) -> tuple[Floats, Floats]:
        """A finite term as whole years and a part-year, rounded up to whole instalments if it has any."""
        if self.timing == "continuous" or self.on_death:
            whole = np.floor(term + SLACK)
            return whole, np.where(term - whole > SLACK, term - whole, 0.0)
        count = np.ceil((term - SLACK) * self.frequency)
        whole = np.floor(count / self.frequency)
        return whole, (count - whole * self.frequency) / self.frequency

    def last_payment(self, whole: Floats, part: Floats) -> Floats:
        """How long after its start a term's last payment needs the lives to be followed."""
        if self.timing in ("immediate", "continuous") or self.on_death:
            return whole + part
        return whole + part - self.period * ((part > 0) | (self.approximation == "none"))

    def instalments(self, length: Floats, breaks: Sequence[Floats] = ()) -> Instalments:
        """The payments in the first `length` of a year. An approximation is for whole years only.

        `breaks` are the offsets at which survival or discount is not smooth, for continuous payment.
        """
        if self.on_death:
            count, lag = self.death_periods
            edges, amounts = np.minimum(np.arange(count + 1) / count, length[:, None]), np.ones((1, count))
            paid_at = edges[:, :-1] + lag * (np.diff(edges) if self.timing == "continuous" else self.period)
            return Instalments(paid_at, amounts, np.ones(count, np.bool_), edges[:, :-1], edges[:, 1:])
        if self.approximation != "none":
            early = 0.5 + self.period / 2 * (1 if self.timing == "due" else -1)
            return Instalments(np.array([[0.0, 1.0]]), np.array([[early, 1 - early]]), np.array([False, True]))
        if self.timing == "continuous":
            edges = np.sort(np.minimum(np.stack(np.broadcast_arrays(0.0, *breaks, length), 1), length[:, None]))
            offsets, amounts = gauss_points(edges)
            return Instalments(offsets, amounts, np.zeros(offsets.shape[1], np.bool_))
        begins = np.arange(self.frequency)[None, :]
        paid = begins < length[:, None] * self.frequency - 0.5
        offsets = (begins + float(self.in_arrears)) / self.frequency
        alive_at = begins / self.frequency if self.timing == "period_end" else None
        return Instalments(offsets, np.where(paid, self.period, 0.0), np.full(begins.size, self.in_arrears), alive_at)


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
