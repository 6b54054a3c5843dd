"""All that one member's liability and normal cost are made of, so that a reviewer can rebuild them with SUMPRODUCT."""

from collections.abc import Iterator, Mapping

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.attribution import earned
from xlpension.engine.career import Times
from xlpension.engine.decrements import Decrements
from xlpension.engine.methods.base import CostMethod, IndividualMethod
from xlpension.engine.methods.unit_credit import UnitCredit
from xlpension.engine.terms import Amount, Block, Term
from xlpension.engine.valuation import Valuation
from xlpension.engine.views import View
from xlpension.model.formula.grid import Grid

PART_COLUMNS = (
    *("time", "age", "exit", "name", "count", "probability", "discount", "factor", "amount", "accrued", "accrued_next"),
    *("pay", "contribution", "first_year", "entry_probability", "entry_discount", "entry_amount"),
)
_Line = dict[str, float | str]


def trace_parts(valuation: Valuation, method: CostMethod | None) -> list[_Line]:
    """A line for each benefit at each exit, and for pay and each contribution in each year.

    With w = count x probability x discount: pvfb is the sum of w x factor x amount, pvfs of w x pay and pvfec of
    w x contribution. The unit credit methods fill in `accrued` and `accrued_next`, the amounts earned by today and by
    a year from now. A method that looks back to entry adds the years since, and w as it stood at entry.
    """
    valuation["pvfb"]  # refuse now what cannot be valued
    if isinstance(method, IndividualMethod):
        method.member_costs(valuation)
    lines: list[_Line] = []

    def add(block: Block) -> None:
        for member in range(len(block.cohorts.members)):
            lines.extend(sorted(_MemberParts(block, member, method).lines(), key=lambda line: line["time"]))

    valuation.prepare((), add)
    return lines


class _MemberParts:
    def __init__(self, block: Block, member: int, method: CostMethod | None) -> None:
        self._block, self._member, self._cohort = block, member, int(block.cohorts.cohort[member])
        self._method = method
        self._from_entry = bool(method and method.values_at_entry and block.active)

    def lines(self) -> Iterator[_Line]:
        block = self._block
        for term in block.terms:
            yield from self._benefit(term, is_past=False)
        if block.active:
            yield from self._income(block.future, is_past=False)
        if self._from_entry:
            for term in block.past_terms:
                yield from self._benefit(term, is_past=True)
            yield from self._income(block.past, is_past=True)

    def _benefit(self, term: Term, is_past: bool) -> Iterator[_Line]:
        block, when = self._block, term.scope.when
        amounts: dict[str, Grid | Floats] = {"factor": term.factor / block.basis.interest.discount(when.time)}
        if not is_past:
            amounts["amount"] = term.amount().grid
        if isinstance(self._method, UnitCredit):
            for name, by in (("accrued", 0), ("accrued_next", 1)):
                amounts[name] = earned(block, term, by, projected=self._method.projects_pay).grid
        if self._from_entry:
            amounts["entry_amount"] = term.amount(View(built_from_entry=block.basis.entry_balance == "formula")).grid
        labels = {"exit": term.benefit.on, "name": term.benefit.name}
        return self._lines(when, term.probability * (term.factor != 0), amounts, labels, is_past)

    def _income(self, decrements: Decrements, is_past: bool) -> Iterator[_Line]:
        """Here the probability is the expected time worked, in years."""
        block = self._block
        incomes = [
            ("pay", block.spread_over(decrements)),
            *(("contribution", income) for income in block.contributions(decrements)),
        ]
        for name, (scope, node, years) in incomes:
            amounts = {name: Amount.of(scope, node).grid, "first_year": (scope.when.year == 0) * 1.0}
            yield from self._lines(scope.when, years, amounts, {"exit": "", "name": name}, is_past)

    def _lines(
        self,
        when: Times,
        chance: Floats,
        amounts: Mapping[str, Grid | Floats],
        labels: Mapping[str, str],
        is_past: bool,
    ) -> Iterator[_Line]:
        block, career = self._block, self._block.timeline.career
        count = float(block.case.census.numbers("count")[block.cohorts.members[self._member]])
        for moment in map(int, np.flatnonzero(chance[self._cohort])):
            time, probability = self._at(when.time, moment), self._at(chance, moment)
            line: _Line = {"time": time, "age": self._at(career.age, 0) + time, "count": count, **labels}
            line |= {name: self._at(values, moment) for name, values in amounts.items()}
            if not is_past:
                line |= {"probability": probability, "discount": float(block.basis.interest.discount(time))}
            if self._from_entry and self._at(career.to_retirement, 0) > 0:
                stayed = 1.0 if is_past else float(block.past.in_service[self._cohort, -1])
                discount = float(block.basis.interest.discount(time + self._at(career.since_entry, 0)))
                line |= {"entry_probability": stayed * probability, "entry_discount": discount}
            yield line

    def _at(self, values: Grid | Floats, moment: int) -> float:
        return (values if isinstance(values, Grid) else Grid(values)).at(self._member, self._cohort, moment)
