"""Ramsay's (1993) percentile cost methods: valuations whose benefits are at a percentile, not at their mean."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.terms import BenefitTest, Block
from xlpension.engine.valuation import Valuation
from xlpension.errors import NOT_AVAILABLE, PensionError, Problem
from xlpension.life.approximations import MOST_SKEWNESS, NEGLIGIBLE_SKEWNESS, Distribution, Haldane, Moments, Normal
from xlpension.life.convolution import Exact
from xlpension.model.case import Case
from xlpension.percentiles.exact import exact_distribution
from xlpension.percentiles.exits import RANDOM_MEASURES, BlockExits
from xlpension.percentiles.moments import group_moments, life_moments
from xlpension.percentiles.outcomes import PercentilePrice

POOLINGS = ("individual", "group")
DISTRIBUTIONS = ("approximate", "haldane", "normal", "exact")
TOO_SKEW = "too skew"
USE_EXACT = 'Use the exact distribution: "distribution", "exact".'
_BENEFITS = ("pvfb", "year_exits", "UC", "UC_next", "PUC", "PUC_next")
_NAMES = {"UC": "pvab", "PUC": "the benefits earned under PUC"}


@dataclass(frozen=True)
class Pooling:
    """Whether each life or the whole group is funded to the confidence. The last two are for a group."""

    kind: str
    confidence: float
    random: str = "lifetimes"
    distribution: str = "approximate"


class Risk:
    """The measures of a valuation at expected values, as random amounts."""

    def __init__(self, valuation: Valuation, model: str) -> None:
        self._valuation, self._model = valuation, model
        self._known = _KNOWN.setdefault(valuation, {}).setdefault(model, _Known({}, {}, {}))

    def prepare(self, names: Iterable[str]) -> None:
        """Work out some measures, and in the same pass the moments of those that are random."""
        names, valuation, known = list(names), self._valuation, self._known
        totals = {n: np.zeros(3) for n in names if n in RANDOM_MEASURES and n not in {*known.moments, *known.refused}}

        def add(block: Block) -> None:
            exits, lives = BlockExits(block, self._model), valuation.count[block.cohorts.members]
            for name, total in totals.items():
                try:
                    with np.errstate(all="ignore"):
                        total += life_moments(block.cohorts, exits.of(name), self._model).total(lives)
                except PensionError as error:
                    known.refused.setdefault(name, error.problems)

        valuation.prepare(names, add if totals else None)
        known.moments |= {name: group_moments(total) for name, total in totals.items() if name not in known.refused}

    def moments(self, measure: str) -> Moments:
        self.prepare([measure])
        mean = self._valuation.total(measure)
        if measure in self._known.refused:
            raise PensionError(self._known.refused[measure])
        return self._known.moments[measure]._replace(mean=mean)

    def exact(self, measure: str) -> Exact:
        count, census = self._valuation.count, self._valuation.case.census
        for member in np.flatnonzero(count % 1)[:1]:
            raise PensionError(
                f"The count is {count[member]:g}, but the exact distribution is of whole lives. Give whole numbers, "
                'or use "distribution", "haldane".',
                census.place(int(member), "count"),
            )
        if measure not in self._known.exact:
            blocks = (BlockExits(block, self._model) for block in self._valuation.blocks())
            self._known.exact[measure] = exact_distribution(blocks, measure, count, self.moments(measure))
        return self._known.exact[measure]

    def distribution(self, measure: str, how: str) -> Distribution:
        """`approximate` is Ramsay's equation 75, which has no answer beyond the skewness that Haldane's can take."""
        if how == "exact":
            return self.exact(measure)
        moments = self.moments(measure)
        if how == "approximate" and (problem := self.too_skew(measure)):
            raise PensionError(problem.message, kind=TOO_SKEW)
        symmetric = how == "approximate" and abs(moments.skewness) <= NEGLIGIBLE_SKEWNESS
        return Normal(moments) if how == "normal" or symmetric or not moments.sd else Haldane(moments)

    def too_skew(self, measure: str) -> Problem | None:
        skewness = self.moments(measure).skewness
        if abs(skewness) <= MOST_SKEWNESS:
            return None
        message = (
            f"The skewness of {_NAMES.get(measure, measure)} is {skewness:.3f}. Haldane's approximation holds only "
            f"within {MOST_SKEWNESS} of 0, and the normal curve within less. {USE_EXACT}"
        )
        return Problem(message, None, TOO_SKEW, "warning")


@dataclass
class _Known:
    """Kept for as long as its valuation is, so that one more confidence costs next to nothing."""

    moments: dict[str, Moments]
    exact: dict[str, Exact]
    refused: dict[str, tuple[Problem, ...]]


_KNOWN: WeakKeyDictionary[Valuation, dict[str, _Known]] = WeakKeyDictionary()


class GroupValuation(Valuation):
    """Each value of benefits is the whole plan's percentile, shared out in proportion to expected values.

    `expected` is of the members and benefit to show; `plan` is of them all.
    """

    pooling = "group"

    def __init__(self, expected: Valuation, plan: Valuation, terms: Pooling) -> None:
        whole = None if expected.whole is None else GroupValuation(expected.whole, plan, terms)
        super().__init__(expected.case, expected.benefit_name, expected.price, whole)
        self.expected, self._plan, self._terms, self._risk = expected, plan, terms, Risk(plan, terms.random)
        self._too_skew: dict[str, Problem | None] = {}

    @property
    def entry_age_rate(self) -> str:
        return "totals"

    @property
    def warnings(self) -> list[Problem]:
        return [*self.expected.warnings, *filter(None, self._too_skew.values())]

    def prepare(self, names: Iterable[str], also: Callable[[Block], None] | None = None) -> None:
        names = list(names)
        self._risk.prepare(name for name in ("pvfb", *names) if self.expected is self._plan or name in RANDOM_MEASURES)
        self.expected.prepare(names, also)

    @property
    def is_of_some_benefits(self) -> bool:
        return self.expected.is_of_some_benefits

    def split(self, groups: Mapping[str, BenefitTest], names: Iterable[str]) -> dict[str, Valuation]:
        parts = self.expected.split(groups, names)
        return {label: GroupValuation(part, self._plan, self._terms) for label, part in parts.items()}

    def has(self, name: str) -> bool:
        return self.expected.has(name)

    def psi(self, measure: str = "pvfb") -> float:
        """The plan's percentile over its mean."""
        mean, how = self._risk.moments(measure).mean, self._terms.distribution
        percentile = self._risk.distribution(measure, how).percentile(self._terms.confidence)
        if how != "exact":
            self._too_skew[measure] = self._risk.too_skew(measure)
        if math.isnan(percentile) or (percentile < 0 < mean and how != "exact"):
            raise PensionError(f"The approximation has no percentile this far out. {USE_EXACT}", kind=TOO_SKEW)
        if percentile and not mean:
            raise PensionError("The benefits' values add to 0, so no percentile can be shared.", kind=NOT_AVAILABLE)
        return percentile / mean if mean else 1.0

    def __getitem__(self, name: str) -> Floats:
        values = self.expected[name]
        if name in ("pvfb", "year_exits", "pvfb_entry"):
            return values * self.psi("pvfb" if name == "year_exits" else name)
        if name in RANDOM_MEASURES:
            return values * self._accrued_multiples(name)
        if (now := name.removesuffix("_next")) != name:
            return self[now] + self.psi() * (values - self.expected[now])
        return values

    def _accrued_multiples(self, measure: str) -> Floats | float:
        """Those who have left are worth the same under every method, and the actives have the rest."""
        plan, psi = self._plan, self.psi(measure)
        actives = plan.total(plan[measure] * plan.active)
        if not actives:
            return psi
        others = plan.total(plan[measure] * ~plan.active)
        return np.where(self.active, psi + (psi - self.psi()) * others / actives, self.psi())


class AtFixedPsi(Valuation):
    """Benefits at a fixed multiple of their mean, so that a life's share of a group percentile is its own."""

    def __init__(self, case: Case, psi: float) -> None:
        super().__init__(case)
        self._psi = psi

    def __getitem__(self, name: str) -> Floats:
        return super().__getitem__(name) * (self._psi if name in _BENEFITS else 1.0)


class IndividualValuation(Valuation):
    pooling = "individual"

    def __init__(self, expected: Valuation, confidence: float) -> None:
        whole = None if expected.whole is None else IndividualValuation(expected.whole, confidence)
        super().__init__(expected.case, expected.benefit_name, PercentilePrice(confidence), whole)


def pooled(expected: Valuation, pooling: Pooling | None, plan: Valuation | None = None) -> Valuation:
    """A valuation at expected values, at percentiles instead. `plan` is that of every member and benefit."""
    if pooling is None:
        return expected
    if pooling.kind == "individual":
        return IndividualValuation(expected, pooling.confidence)
    if plan is None:
        plan = expected.whole or expected
        plan = plan if plan.benefit_name is None else Valuation(plan.case)
    return GroupValuation(expected, plan, pooling)
