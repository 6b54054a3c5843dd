"""The present values that the cost methods are made of, each for one life, as sums of the engine's terms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.attribution import earned
from xlpension.engine.decrements import Decrements
from xlpension.engine.terms import Amount, Block, Income, Term
from xlpension.engine.views import View
from xlpension.errors import NOT_AVAILABLE, PensionError

Incomes = Callable[[Block, Decrements], list[Income]]
ON_TERMINATION = View(credited_until=0, pay_until=0, served=0.0, terminating=True)


def _weight(term: Term, timed: bool) -> Floats:
    return term.probability * term.timed_factor if timed else term.weight


def _benefits(block: Block, timed: bool = False) -> Floats:
    """pvfb: the sum of probability x discount x factor x amount, over all exits."""
    return block.total((term.amount(), _weight(term, timed)) for term in block.terms)


def _year_exits(block: Block) -> Floats:
    """The part of pvfb that is for the exits of the coming year."""
    return block.total((term.amount(), term.weight * (term.scope.when.year == 0)) for term in block.terms)


def _accrued(block: Block, by: float, projected: bool, timed: bool = False) -> Floats:
    """pvfb with each amount cut to the part earned `by` years from today."""
    return block.total((earned(block, term, by, projected=projected), _weight(term, timed)) for term in block.terms)


def _vested(block: Block) -> Floats:
    """The accrued benefits, with each `if` tested on today's service."""
    return block.total((earned(block, term, 0, projected=False), term.weight) for term in block.vested_terms)


def _on_termination(block: Block) -> Floats:
    if not block.active:
        return _accrued(block, 0, projected=False)
    return block.total((term.amount(ON_TERMINATION), term.weight) for term in block.termination_terms)


def _spread(block: Block, decrements: Decrements) -> list[Income]:
    return [block.spread_over(decrements)]


def _flows_value(block: Block, flows: list[Income], *, first_year: bool = False, timed: bool = False) -> Floats:
    """The sum of expected years worked x discount x the yearly amount."""
    parts = []
    for scope, node, years in flows:
        weight = years * block.discount(scope.when)
        weight = weight * (scope.when.year == 0) if first_year else weight
        weight = weight * scope.when.time if timed else weight
        parts.append((Amount.of(scope, node), weight))
    return block.total(parts)


def _future(block: Block, flows: Incomes, **how: bool) -> Floats:
    return _flows_value(block, flows(block, block.future), **how)


def at_entry(block: Block, before_today: Callable[[], Floats], today: Floats) -> Floats:
    """A value as at entry: (before_today + p x today) / (1 + i)^n, by member.

    n is the years since entry and p the survival in service over them. Both values given are as at today.
    """
    if block.basis.interest.flat_rate is None:
        raise PensionError(
            'Entry age normal looks back to entry, and a yield curve has no past. Give one rate, as in "interest", 5%.',
            block.case.settings["interest"].place,
            NOT_AVAILABLE,
        )
    career, cohort = block.timeline.career, block.cohorts.cohort
    to_entry = (career.to_retirement > 0) / block.basis.interest.discount(-career.since_entry)
    return np.asarray((before_today() + block.past.in_service[cohort, -1] * today) * to_entry[cohort, 0])


def _benefits_at_entry(block: Block, timed: bool = False) -> Floats:
    view = View(built_from_entry=block.basis.entry_balance == "formula")

    def value(terms: list[Term]) -> Floats:
        return block.total((term.amount(view), _weight(term, timed)) for term in terms)

    return at_entry(block, lambda: value(block.past_terms), value(block.terms))


def _flows_at_entry(block: Block, flows: Incomes, timed: bool = False) -> Floats:
    today = _future(block, flows, timed=timed)
    return at_entry(block, lambda: _flows_value(block, flows(block, block.past), timed=timed), today)


def _since_entry(block: Block) -> Floats:
    return np.asarray(block.timeline.career.since_entry[block.cohorts.cohort, 0])


def _payroll(block: Block) -> Floats:
    pay = block.pay(block.future)
    year = block.timeline.now if block.basis.pay_year == "last" else pay.scope
    node = pay.node if block.basis.pay_year == "last" else block.basis.today["pay"]
    return block.total([(Amount.of(year, node), np.ones((len(block.cohorts), 1)))])


def _future_service(block: Block) -> Floats:
    """The sum of probability x time, over all exits."""
    years = sum(block.future.exits.values()) * block.future.exit_scope.when.time
    return np.asarray(years.sum(axis=1)[block.cohorts.cohort])


def _pure_endowment(block: Block) -> Floats:
    """The value today of 1 in a year's time, if still in service and not yet retired."""
    return np.asarray((block.future.active_in(1) * block.basis.interest.discount(1))[block.cohorts.cohort])


def _also_timed(**measures: Callable[..., Floats]) -> dict[str, Callable[[Block], Floats]]:
    """Each measure, and the same with every payment weighted by its time from today."""
    return measures | {f"{name}_timed": partial(measure, timed=True) for name, measure in measures.items()}


FOR_ALL: dict[str, Callable[[Block], Floats]] = {
    "pvvb": _vested,
    "pvab_termination": _on_termination,
    "UC_next": partial(_accrued, by=1, projected=False),
    "PUC_next": partial(_accrued, by=1, projected=True),
    **_also_timed(
        pvfb=_benefits, UC=partial(_accrued, by=0, projected=False), PUC=partial(_accrued, by=0, projected=True)
    ),
}
# 0 for everyone else.
_FOR_ACTIVES: dict[str, Callable[[Block], Floats]] = {
    "payroll": _payroll,
    "future_service": _future_service,
    "year_exits": _year_exits,
    "pure_endowment": _pure_endowment,
    "since_entry": _since_entry,
    "pv_contributions_year": partial(_future, flows=Block.contributions, first_year=True),
    **_also_timed(
        pvfs=partial(_future, flows=_spread),
        pv_pay_year=partial(_future, flows=_spread, first_year=True),
        pvfec=partial(_future, flows=Block.contributions),
        pvfb_entry=_benefits_at_entry,
        pvfs_entry=partial(_flows_at_entry, flows=_spread),
        pvfec_entry=partial(_flows_at_entry, flows=Block.contributions),
    ),
}
MEASURES = {**FOR_ALL, **_FOR_ACTIVES}
_OF_MEMBERS = (
    "count",
    "payroll",
    "future_service",
    "pure_endowment",
    "since_entry",
    "pvfs",
    "pv_pay_year",
    "pvfs_entry",
)
ACCRUED_MEASURES = ("UC", "PUC", "pvvb", "pvab_termination")


def is_of_benefits(name: str) -> bool:
    """Whether a measure or an item is a sum over the Plan's rows, and not of pay, service or lives."""
    return name.removesuffix("_timed") not in _OF_MEMBERS
