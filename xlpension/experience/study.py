"""An experience study: several years' exposures, summed by group into ratios and proposed rates."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.experience.exposure import PAY, STUDIED, Exposure, StudyYear
from xlpension.experience.ratios import Groups, Ratios, exit_ratios, pay_ratios, quotient
from xlpension.model.formula.nodes import Source
from xlpension.model.labels import label_order, members_by_label

ALL = "all"
_NUMBER = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?")


class Study:
    """The rows of each year's opening census are numbered in one run, from the earliest year's."""

    def __init__(self, years: Sequence[StudyYear]) -> None:
        self.years = years
        *self._starts, self._size = accumulate((len(year.case.census) for year in years), initial=0)
        by_year = list(zip(self._starts, (year.exposures for year in years), strict=True))
        self.exposures = {
            name: Exposure.joined([replace(found[name], row=found[name].row + start) for start, found in by_year])
            for name in STUDIED
        }

    @cached_property
    def _member(self) -> Ints:
        """For each row, the first row of the same member."""
        first = np.arange(self._size)
        for year, start, later in zip(self.years, self._starts, self._starts[1:], strict=False):
            origin = year.matching.origin
            first[later + np.flatnonzero(origin >= 0)] = first[start + origin[origin >= 0]]
        return first

    def groups(self, by: Source | None) -> tuple[list[str | float], Ints]:
        """The values of a formula as each year starts, in order, and each row's place among them."""
        place = np.zeros(self._size, np.intp)
        if by is None:
            return [ALL], place
        by_year = [members_by_label(year.case, by, may_be_blank=True) for year in self.years]
        values = {label: _as_value(label) for found in by_year for label in found}
        labels = sorted(values, key=lambda label: _order(values[label]))
        for start, found in zip(self._starts, by_year, strict=True):
            for label, members in found.items():
                place[start + members] = labels.index(label)
        return [values[label] for label in labels], place

    def ratios(self, name: str, groups: Groups, full: float) -> Ratios:
        """`groups` has an entry for each row, and `full` is the number of exits that is fully credible."""
        return self._ratios(name, self.exposures[name], groups, full)

    def _ratios(self, name: str, exposed: Exposure, groups: Groups, full: float) -> Ratios:
        groups = Groups(groups.of_entry[exposed.row], groups.size)
        if name == PAY:
            return pay_ratios(exposed, groups, full, self._member[exposed.row])
        return exit_ratios(exposed, groups, full)

    def proposals(self, name: str, groups: Groups, full: float) -> dict[str, Floats]:
        """factor = 1 + credibility x (ratio - 1), and proposed = factor x the average rate assumed.

        Only lives whose expected exits follow the Basis's rate are counted. A group with none keeps its rate. If no
        one in it had a rate either, it has none: a 0 may only mean that they failed the Basis's test of eligibility.
        """
        everyone = self.exposures[name]
        exposed = everyone.take(everyone.follows_rate)
        found = self._ratios(name, exposed, groups, full)
        weight = np.nan_to_num(found.credibility)
        factor = 1 + weight * np.nan_to_num(found.ratio - 1)
        unchanged = _average_rate(everyone.take(everyone.assumed != 0), groups)
        assumed = np.where(found.exposure > 0, _average_rate(exposed, groups), unchanged)
        if np.isnan(everyone.assumed).any():
            assumed[:] = np.nan
        proposed = assumed * factor
        if name == PAY:  # where no rise was expected there is no ratio, but there is still a rate
            proposed = assumed + weight * quotient(found.actual - found.expected, found.exposure)
        return found._asdict() | {"assumed": assumed, "factor": factor, "proposed": proposed.clip(max=self._most(name))}

    def _most(self, name: str) -> float:
        return np.inf if name == PAY or self.years[0].case.basis.exit_rates == "forces" else 1.0

    def are_exposed(self, name: str, groups: Groups) -> Ints:
        """The groups that have any exposure."""
        return np.flatnonzero(np.bincount(groups.of_entry[self.exposures[name].row]))


def _average_rate(exposed: Exposure, groups: Groups) -> Floats:
    groups, weights = Groups(groups.of_entry[exposed.row], groups.size), exposed.lives * exposed.amount
    return quotient(groups.sum(weights * exposed.assumed), groups.sum(weights))


def _as_value(label: str) -> str | float:
    """A number, unless it is a code such as 007."""
    return float(label) if _NUMBER.fullmatch(label) else label


def _order(value: str | float) -> tuple[object, ...]:
    return (1, *label_order(value)) if isinstance(value, str) else (0, value)
