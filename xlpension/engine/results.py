"""The items of a valuation, for the plan and for each member."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlpension.cells import Floats, Ints, canonical, show
from xlpension.engine.arithmetic import ratio, without_noise
from xlpension.engine.effective_rate import effective_rate
from xlpension.engine.groups import MemberGroup, by_rows
from xlpension.engine.measures import is_of_benefits
from xlpension.engine.methods import COST_METHODS
from xlpension.engine.methods.base import CostMethod, IndividualMethod
from xlpension.engine.valuation import Valuation
from xlpension.errors import NOT_AVAILABLE, PensionError, Problem, suggest, warn
from xlpension.model.funding import Fund

ITEMS = (
    *("count", "payroll", "pvfb", "pvfs", "pvfec", "pvab", "pvvb", "pvab_termination"),
    *("liability", "normal_cost", "normal_cost_rate", "unfunded", "future_service", "duration"),
    *("pv_pay_year", "pv_contributions_year", "pvfb_entry", "pvfs_entry"),
)
# ITEMS are the rows of a table, which stored workbooks hold in a block of fixed size.
ALL_ITEMS = (*ITEMS, "pvfnc", "effective_rate")
_BY_METHOD = ("pvfnc", "effective_rate", "liability", "normal_cost", "normal_cost_rate", "unfunded", "duration")
_AT_ENTRY = ("pvfb_entry", "pvfs_entry")
# A table goes without these, and says so, when a table of rates does not reach the exits that only they assume.
_SIDE_ITEMS = ("pvvb", "pvab_termination")


def read_item(item: object) -> str:
    name = canonical(str(item))
    if name not in ALL_ITEMS:
        hint = suggest(name, ALL_ITEMS) or f" Use one of {', '.join(ALL_ITEMS)}"
        raise PensionError(f"The item is {show(item)}.{hint}")
    return name


def _measure(item: str) -> str:
    return "UC" if item == "pvab" else item


def prepare(valuation: Valuation, methods: Iterable[CostMethod], items: Iterable[str], fund: Fund) -> None:
    """Work out, in one pass, all that some figures need. The benefits come first: nothing stands if they fail."""
    valuation.prepare(_measures_for(valuation, methods, items, fund))
    valuation["pvfb"]


def _measures_for(valuation: Valuation, methods: Iterable[CostMethod], items: Iterable[str], fund: Fund) -> list[str]:
    items = set(items)
    names = ["pvfb", *(_measure(item) for item in items if item not in (*_BY_METHOD, "count"))]
    for method in methods if items & set(_BY_METHOD) else ():
        names += method.measures(valuation.case.basis, fund)
        names += ["pv_pay_year"] * ("normal_cost_rate" in items)
        names += method.timed_measures(valuation) * ("duration" in items and not valuation.pooling)
    return names + ["pvfec"] * ("pvfnc" in items)


def plan_figure(valuation: Valuation, method: CostMethod, item: str, fund: Fund) -> float:
    if item == "count":
        return float(valuation.count.sum())
    if item == "future_service":
        return float(ratio(valuation.total(item), valuation.total(valuation.active.astype(float))))
    if item not in _BY_METHOD:
        return valuation.total(_measure(item))
    if item == "effective_rate":
        return effective_rate(valuation, method)
    if item == "unfunded" and valuation.filtered:
        message = "Assets are not split, so unfunded is for the whole plan only. Leave out where and benefit_name."
        raise PensionError(message, kind=NOT_AVAILABLE)
    liability, normal_cost = method.plan_costs(valuation, fund)
    if item == "pvfnc":
        return valuation.total("pvfb") - valuation.total("pvfec") - liability
    if item == "unfunded":
        return liability - fund.needed_assets("The unfunded liability")
    if item == "normal_cost_rate":
        return float(ratio(normal_cost, valuation.total("pv_pay_year")))
    if item == "duration":
        timed = valuation.total(_timed_liability(valuation, method))
        if liability == 0:
            raise PensionError("The liability is 0, so it has no duration.", kind=NOT_AVAILABLE)
        return timed / liability
    return liability if item == "liability" else normal_cost


def _timed_liability(valuation: Valuation, method: CostMethod) -> Floats:
    if valuation.pooling:
        message = "A percentile is not a stream of payments, so it has no duration. Leave out pooling."
        raise PensionError(message, kind=NOT_AVAILABLE)
    return method.timed_liability(valuation)


def member_figures(valuation: Valuation, method: CostMethod, item: str) -> Floats:
    """A figure for each row of the census. Amounts are for all its lives, so that they add to the plan's."""
    if item == "count":
        return valuation.count
    if item == "future_service":
        return valuation[item]
    if item not in _BY_METHOD:
        return valuation[_measure(item)] * valuation.count
    liability, normal_cost = method.for_members().member_costs(valuation)
    if item == "normal_cost_rate":
        return ratio(normal_cost, valuation["pv_pay_year"])
    if item == "duration":
        return ratio(_timed_liability(valuation, method), without_noise(liability, valuation["pvfb"]))
    return (liability if item == "liability" else normal_cost) * valuation.count


def plan_table(valuation: Valuation, methods: Sequence[CostMethod], fund: Fund) -> dict[str, list[float]]:
    """Every item under each method, with NaN for a figure that these inputs do not give."""
    items = _items_for(methods)
    prepare(valuation, methods, items, fund)
    left_out: dict[str, Problem] = {}
    table = {method.name: _column(valuation, method, items, fund, left_out) for method in methods}
    for problem in left_out.values():
        warn(problem)
    return table


def table_by_rows(valuation: Valuation, by: str, method: CostMethod, fund: Fund) -> dict[str, list[float]]:
    """Every item for each decrement or benefit. Those of pay, service or lives belong to none, and are NaN."""
    items = _items_for([method])
    groups = by_rows(valuation, by, _measures_for(valuation, [method], items, fund))
    return _by_group(groups, method, list(filter(is_of_benefits, items)), fund)


def table_by_members(
    valuation: Valuation, groups: Mapping[str, Ints], method: CostMethod, fund: Fund
) -> dict[str, list[float]]:
    items = _items_for([method])
    prepare(valuation, [method], items, fund)
    return _by_group({label: MemberGroup(valuation, members) for label, members in groups.items()}, method, items, fund)


def _by_group(
    groups: Mapping[str, Valuation], method: CostMethod, items: Sequence[str], fund: Fund
) -> dict[str, list[float]]:
    """What is left out of the total is left out of the groups, and the total says why."""
    return {label: _column(group, method, items, fund, {}) for label, group in groups.items()}


def _column(
    valuation: Valuation, method: CostMethod, items: Sequence[str], fund: Fund, left_out: dict[str, Problem]
) -> list[float]:
    def figure(item: str) -> float:
        try:
            return plan_figure(valuation, method, item, fund) if item in items else np.nan
        except PensionError as error:
            _leave_out(error, item, left_out)
            return np.nan

    return [figure(item) for item in ITEMS]


def member_table(valuation: Valuation, method: CostMethod) -> dict[str, Floats]:
    """Every item that a member has. An individual method's own costs must be there; a spread method's are NaN."""
    items, is_individual = _items_for([method]), isinstance(method, IndividualMethod)
    prepare(valuation, [method] * is_individual, items, Fund())
    if isinstance(method, IndividualMethod):
        method.member_costs(valuation)
    table, left_out = {}, dict[str, Problem]()
    for item in (item for item in items if item != "unfunded"):
        try:
            table[item] = member_figures(valuation, method, item)
        except PensionError as error:
            _leave_out(error, item, left_out)
            table[item] = np.full(len(valuation.count), np.nan)
    if isinstance(method, IndividualMethod):
        table |= {f"next_{name}": column for name, column in method.carried_forward(valuation).items()}
    else:
        message = f"{method.long_name} has costs for the whole plan only, so each member's are left out."
        warn(Problem(message, None, "whole plan only", "warning"))
    for problem in left_out.values():
        warn(problem)
    return table


def problems_of(valuation: Valuation) -> list[Problem]:
    """Everything that valuing by every method brings to light, errors and warnings."""
    found: list[Problem] = []
    try:
        prepare(valuation, COST_METHODS, ITEMS, Fund())
        for item in ("pvab", "pvfec", "pvfs", *_AT_ENTRY):
            try:
                valuation.total(_measure(item))
            except PensionError as error:
                left_out: dict[str, Problem] = {}
                _leave_out(error, item, left_out)
                found += left_out.values()
    except PensionError as error:
        found += error.problems
    return list(dict.fromkeys([*found, *valuation.warnings]))


def _items_for(methods: Sequence[CostMethod]) -> list[str]:
    """Values at entry need rates for past years, which only the methods that use them should ask for."""
    return [item for item in ITEMS if item not in _AT_ENTRY or any(method.values_at_entry for method in methods)]


def without_pay(missing: Problem) -> Problem:
    message = "This is blank. The benefits do not need it, but figures that rest on pay are left out."
    return Problem(message, missing.place, missing.kind, "warning")


def _leave_out(error: PensionError, item: str, left_out: dict[str, Problem]) -> None:
    """Let a table go on without a figure that does not exist, or else raise its error."""
    first, kinds = error.problems[0], {problem.kind for problem in error.problems}
    if kinds == {NOT_AVAILABLE}:
        return
    if kinds == {"missing pay"} and first.kind not in left_out:  # the benefits were valued, so they do not need it
        left_out[first.kind] = without_pay(first)
    elif item in _SIDE_ITEMS:
        left_out[item] = Problem(f"{item} is left out. {first.message}", first.place, first.kind, "warning")
    elif kinds != {"missing pay"}:
        raise error
