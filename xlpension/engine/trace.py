"""One member's terms, laid out so that a reviewer can multiply them across and add them down."""

from collections.abc import Iterator

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.methods.base import Allocation, CostMethod
from xlpension.engine.terms import Block, Term
from xlpension.engine.valuation import Valuation
from xlpension.model.formula.grid import Grid

_COLUMNS = ("year", "time", "age", "service", "exit", "benefit", "probability", "discount", "amount", "factor", "value")
Line = dict[str, float | str]


def trace(valuation: Valuation, method: CostMethod | None) -> tuple[list[str], list[Line]]:
    """The header, and a line for each exit and benefit in order of time.

    value = count x probability x discount x amount x factor. Under a level cost method, a term's liability and cost
    are its share, by value, of the member's. Costs are before members' contributions, which have a line of their own.
    """
    valuation["pvfb"]
    allocation = method.for_members().allocation(valuation) if method else None
    lines: list[Line] = []
    for block in valuation.blocks():
        for member in range(len(block.cohorts.members)):
            found = [line for term in block.terms for line in _lines(block, term, member, allocation)]
            lines += sorted(found, key=lambda line: line["time"])
    contributed = valuation.total("pv_contributions_year") if method else 0
    if contributed:
        blank: Line = dict.fromkeys(_COLUMNS, np.nan)
        lines.append(
            blank | {"exit": "", "benefit": "less contributions", "liability": 0.0, "normal_cost": -contributed}
        )
    return [*_COLUMNS, *(("liability", "normal_cost") if method else ()), "count"], lines


def _lines(block: Block, term: Term, member: int, allocation: Allocation | None) -> Iterator[Line]:
    career, cohort = block.timeline.career, int(block.cohorts.cohort[member])
    row = block.cohorts.members[member]
    count = float(block.case.census.numbers("count")[row])

    def at(values: Grid | Floats, moment: int) -> float:
        return (values if isinstance(values, Grid) else Grid(values)).at(member, cohort, moment)

    for moment in map(int, np.flatnonzero(term.weight[cohort])):
        time, amount = at(term.scope.when.time, moment), at(term.amount().grid, moment)
        discount, weight = float(block.basis.interest.discount(time)), count * at(term.weight, moment)
        line: Line = {
            "year": at(term.scope.when.year.astype(float), moment),
            "time": time,
            "age": at(career.age, 0) + time,
            "service": at(career.service, 0) + time,
            "exit": term.benefit.on,
            "benefit": term.benefit.name,
            "probability": at(term.probability, moment),
            "discount": discount,
            "amount": amount,
            "factor": at(term.factor, moment) / discount,
            "value": weight * amount,
            "count": count,
        }
        if allocation:
            now, then = (at(amounts, moment) * float(share[row]) for amounts, share in allocation(block, term))
            line |= {"liability": weight * now, "normal_cost": weight * (then - now)}
        yield line
