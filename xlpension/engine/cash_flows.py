"""Expected payments: the engine's terms, with each annuity opened into its instalments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlpension.cells import Floats, Ints
from xlpension.engine.arithmetic import without_noise
from xlpension.engine.methods.base import Allocation, CostMethod
from xlpension.engine.terms import Block, Income
from xlpension.engine.valuation import Valuation
from xlpension.life.distinct import distinct_rows
from xlpension.life.interest import Interest
from xlpension.life.streams import Payments
from xlpension.model.forms.legs import Leg
from xlpension.model.forms.payout import Payout
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.grid import cohort_sums

_AMOUNTS = ("payments", "past_service", "this_year")
_VALUES = ("present_value", "past_service_pv", "this_year_pv")
COLUMNS = ("payments", "payroll", "contributions", "present_value")
METHOD_COLUMNS = ("past_service", "this_year", "later_service", "past_service_pv", "this_year_pv")


class Entries(NamedTuple):
    """Amounts at some times, each with the year that it is shown in."""

    times: Floats
    years: Ints
    columns: dict[str, Floats]


def payments_by_leg(payout: Payout, awarded: Floats, interest: Interest) -> Iterator[tuple[Leg, Payments]]:
    """The payments that follow from the amounts expected to be awarded, given as [set, cohort, moment]."""
    weights = awarded[:, payout.cohorts, payout.moments]
    with np.errstate(all="ignore"):
        legs = list(payout.legs())
    return ((leg, leg.payments(weights, interest)) for leg in legs)


def cash_flows(valuation: Valuation, method: CostMethod | None, by_time: bool) -> Entries:
    """Totals for each year from 0, or for each distinct time. With a method, payments are split by service too."""
    valuation.prepare(["pvfb", "payroll", "pvfec", "pvfs"])
    valuation["pvfb"], valuation["pvfec"]  # refuse now what cannot be valued
    allocation = method.for_members().allocation(valuation) if method else None
    batches: list[Entries] = []
    valuation.prepare((), lambda block: batches.append(_merged(list(_entries(valuation, block, allocation)), by_time)))
    times, years, columns = _merged(batches, by_time)
    names = (*COLUMNS, *(METHOD_COLUMNS if method else ()))
    columns = {name: columns.get(name, np.zeros(len(times))) for name in (*names, *_AMOUNTS)}
    later = columns["payments"] - columns["past_service"] - columns["this_year"]
    columns["later_service"] = without_noise(later, columns["payments"])
    return Entries(times, years, {name: columns[name] for name in names})


def _entries(valuation: Valuation, block: Block, allocation: Allocation | None) -> Iterator[Entries]:
    members = block.cohorts.members
    lives = valuation.count[members]
    for term in block.terms:
        sets = [(term.amount().grid, lives)]
        if allocation:
            sets += [(amounts, lives * share[members]) for amounts, share in allocation(block, term)]
        with np.errstate(all="ignore"):
            weight = term.probability * (term.factor != 0)
            awarded = np.array([cohort_sums(block.cohorts, grid, count, weight) for grid, count in sets])
        if allocation:
            awarded[2] -= awarded[1]
        awarded, interest = term.exits.gathered(awarded), block.basis.interest
        legs = (leg for payout in term.exits.distinct_payouts for leg in payments_by_leg(payout, awarded, interest))
        for _, (times, years, amounts, values) in legs:
            yield Entries(
                times, years, dict(zip(_AMOUNTS, amounts, strict=False)) | dict(zip(_VALUES, values, strict=False))
            )
    if block.active:
        yield _income(block, block.pay(block.future), lives, "payroll")
        yield from (_income(block, flow, lives, "contributions") for flow in block.contributions(block.future))


def _income(block: Block, flow: Income, lives: Floats, name: str) -> Entries:
    """Payroll is NaN, and so left out, if the plan needs no pay and the census lacks some."""
    with np.errstate(all="ignore"):
        amounts = cohort_sums(block.cohorts, flow.scope.value(flow.node), lives, flow.years)
    when, due = flow.scope.when, amounts != 0
    return Entries(when.time[due], np.broadcast_to(when.year, due.shape)[due], {name: amounts[due]})


def totals(rows: Ints, amounts: Floats, count: int) -> Floats:
    return np.bincount(rows, amounts, count).astype(float)


def _merged(batches: list[Entries], by_time: bool) -> Entries:
    batches = [Entries(np.zeros(1), np.zeros(1, np.intp), {}), *batches]
    times, years = np.concatenate([b.times for b in batches]), np.concatenate([b.years for b in batches])
    if by_time:
        examples, rows = distinct_rows([np.round(times / NEAR)], len(times))
        times, years = times[examples], years[examples]
    else:
        rows, years = years, np.arange(years.max() + 1)
        times = years.astype(float)
    columns: dict[str, Floats] = {}
    for batch, places in zip(batches, np.split(rows, np.cumsum([len(b.times) for b in batches])), strict=False):
        for name, amounts in batch.columns.items():
            columns[name] = columns.get(name, 0.0) + totals(places, amounts, len(times))
    return Entries(times, years, columns)
