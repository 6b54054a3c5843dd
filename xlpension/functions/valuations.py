"""The functions that value a census."""

import re
from typing import Any

import numpy as np

from xlpension.cells import Cell, as_cell, as_rows, canonical, is_blank, show
from xlpension.engine import cash_flows as flows
from xlpension.engine import results
from xlpension.engine.groups import BY_ROW
from xlpension.engine.methods import METHODS, read_method
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.terms import blocks
from xlpension.engine.trace import trace as trace_lines
from xlpension.engine.trace_parts import PART_COLUMNS, trace_parts
from xlpension.engine.valuation import Valuation
from xlpension.errors import PensionError, Place
from xlpension.functions._cache import fingerprint, remembered
from xlpension.functions._pooling import POOLING, refuse_pooling
from xlpension.functions._table import ResultTable
from xlpension.functions._valuation_inputs import (
    ARGUMENTS,
    BENEFITS,
    CATEGORY,
    EXAMPLE,
    FILTERS,
    FUND,
    METHOD,
    open_case,
    open_valuation,
    read_fund,
    warn_of,
    with_id,
)
from xlpension.functions.registry import Example, register
from xlpension.life.choices import as_number, read_number, read_word
from xlpension.model import in_words, prescribed
from xlpension.model.case import OPTION
from xlpension.model.formula.nodes import Source
from xlpension.model.funding import Fund
from xlpension.model.in_force import settings_in_force
from xlpension.model.labels import members_by_label

_MOST_YEARS = 1000
_PLAN_OPTIONS = FILTERS | BENEFITS | FUND | POOLING


@register(
    CATEGORY,
    ARGUMENTS
    | {"method": METHOD, "item": "The figure, such as liability, normal_cost, pvfb, pvab, duration or effective_rate."},
    _PLAN_OPTIONS,
    examples=[Example(f'=PEN_VALUE({EXAMPLE},"PUC","liability")', 62330.0, "10,000 a year from 65, earned so far.")],
    takes_basis_names=True,
)
def value(census: Any, plan: Any, basis: Any, tables: Any, method: Any, item: Any, **options: Any) -> float:
    """One figure for the plan, under one cost method."""
    method, item, fund = read_method(as_cell(method)), results.read_item(as_cell(item)), read_fund(options)
    valued = open_valuation((census, plan, basis, tables), options, _PLAN_OPTIONS)
    results.prepare(valued, [method], [item], fund)
    figure = results.plan_figure(valued, method, item, fund)
    warn_of(valued.warnings)
    return figure


_VALUATION_OPTIONS = {
    "methods": 'The cost methods to show, such as "UC,EAN"; all seven by default.',
    "by": "Splits one method's figures into columns: by decrement, benefit, a census column or a formula.",
} | _PLAN_OPTIONS


@register(
    CATEGORY,
    ARGUMENTS,
    _VALUATION_OPTIONS,
    examples=[Example(f'=PEN_VALUATION({EXAMPLE},"row","normal_cost","column","PUC")', 6233.0)],
    returns_table=True,
    takes_basis_names=True,
)
def valuation(census: Any, plan: Any, basis: Any, tables: Any, **options: Any) -> ResultTable:
    """Every figure for the plan: items down, cost methods across. One that the inputs do not give is left empty."""
    methods, fund = _methods(options.get("methods", list(METHODS))), read_fund(options)
    valued = open_valuation((census, plan, basis, tables), options, _VALUATION_OPTIONS)
    if "by" in options:
        opened = open_case((census, plan, basis, tables), options, _VALUATION_OPTIONS)
        key = "by", opened.key, fingerprint({name: options[name] for name in _VALUATION_OPTIONS if name in options})
        groups = remembered(key, lambda: _groups(valued, as_cell(options["by"]), methods, fund))
        (total,) = results.plan_table(valued, methods, fund).values()
        numbered = any(as_number(label) is not None for label in groups)
        table = ResultTable({"item": results.ITEMS, **groups, "total": total}, {"numbered": numbered})
    else:
        aliases = {long: short for short, long in METHODS.items()}
        table = ResultTable({"item": results.ITEMS, **results.plan_table(valued, methods, fund)}, {"aliases": aliases})
    warn_of(valued.warnings)
    return table


def _groups(valued: Valuation, by: Cell, methods: list[CostMethod], fund: Fund) -> dict[str, list[float]]:
    place = Place(OPTION, label="by")
    if len(methods) != 1:
        raise PensionError(
            'The groups take the columns, so by needs one cost method. Give it: "methods", "EAN".', place
        )
    if not isinstance(by, str):
        raise PensionError(
            f"This is {show(by)}. Give decrement, benefit, a census column or a formula, as text.", place
        )
    if canonical(by) in BY_ROW:
        groups = results.table_by_rows(valued, canonical(by), methods[0], fund)
    else:
        by = canonical(by) if canonical(by) in valued.case.census.columns else by  # a header, spaces and all
        groups = results.table_by_members(valued, members_by_label(valued.case, Source(by, place)), methods[0], fund)
    for label in (label for label in groups if canonical(label) in ("item", "total")):
        raise PensionError(f"A group is called {show(label)}, and so is a column of the table. Rename it.", place)
    return groups


@register(
    CATEGORY,
    ARGUMENTS | {"method": f"{METHOD} The last three give a member no liability or normal cost."},
    _PLAN_OPTIONS,
    examples=[Example(f'=PEN_MEMBERS({EXAMPLE},"PUC","row","A1","column","pvfb")', 124660.01)],
    returns_table=True,
    takes_basis_names=True,
)
def members(census: Any, plan: Any, basis: Any, tables: Any, method: Any, **options: Any) -> ResultTable:
    """A row for each member, in census order: id, status and the items."""
    method = read_method(as_cell(method))
    valued = open_valuation((census, plan, basis, tables), options, _PLAN_OPTIONS)
    figures, who = results.member_table(valued, method), valued.case.census
    warn_of(valued.warnings)
    return ResultTable({"id": who.id_texts(), "status": who.status.texts(), **figures})


_TRACE_OPTIONS = {
    "method": "Adds each term's liability and normal cost under UC, PUC, EAN or ILP.",
    "show": '"terms" (the default), or "parts": benefits, accruals, pay and contributions, to rebuild the method from.',
} | _PLAN_OPTIONS


@register(
    CATEGORY,
    ARGUMENTS | {"id": "The member's id."},
    _TRACE_OPTIONS,
    examples=[Example(f'=PEN_TRACE({EXAMPLE},"A1","row",9,"column","amount")', 20000.0, "Retiring as year 9 ends.")],
    returns_table=True,
    takes_basis_names=True,
)
def trace(census: Any, plan: Any, basis: Any, tables: Any, id: Any, **options: Any) -> ResultTable:
    """One member's terms, year by year: probability, discount, amount and annuity factor. `value` adds to the pvfb."""
    method = read_method(as_cell(options["method"])) if "method" in options else None
    refuse_pooling(options, ["group"], "a group's percentile is no sum of terms. PEN_MEMBERS gives each one's share.")
    valued = open_valuation((census, plan, basis, tables), options, _TRACE_OPTIONS)
    case = valued.case.only(with_id(valued.case.census, id))
    own_blocks = list(blocks(case, valued.benefit_name, valued.price))
    member = Valuation(case, valued.benefit_name, valued.price, valued.whole or valued, lambda: own_blocks)
    if read_word("show", options.get("show", "terms"), ("terms", "parts")) == "parts":
        header, lines = list(PART_COLUMNS), trace_parts(member, method)
    else:
        header, lines = trace_lines(member, method)
    return ResultTable.of_rows(header, ([line.get(name, np.nan) for name in header] for line in lines))


_FLOW_OPTIONS = {
    "method": "Splits the payments between past service, this year's and later service, under UC, PUC, EAN or ILP.",
    "years": "How many years to show. The last row then holds all later years too.",
    "step": '"year" (the default), or "payment" for a row at each time that anything is paid.',
} | _PLAN_OPTIONS


@register(
    CATEGORY,
    ARGUMENTS,
    _FLOW_OPTIONS,
    examples=[Example(f'=PEN_CASH_FLOWS({EXAMPLE},"row",0,"column","payroll")', 50000.0)],
    returns_table=True,
    takes_basis_names=True,
)
def cash_flows(census: Any, plan: Any, basis: Any, tables: Any, **options: Any) -> ResultTable:
    """Expected payments, payroll and members' contributions in each year, and the payments' present value."""
    method = read_method(as_cell(options["method"])) if "method" in options else None
    by_time = read_word("step", options.get("step", "year"), ("year", "payment")) == "payment"
    if by_time and "years" in options:
        raise PensionError('The option years is for a table by year. Leave out it or "step".')
    refuse_pooling(options, ["individual", "group"], "a percentile has no expected payments. Leave out pooling.")
    valued = open_valuation((census, plan, basis, tables), options, _FLOW_OPTIONS)
    times, years, columns = flows.cash_flows(valued, method, by_time)
    warn_of(valued.warnings)
    if "years" in options:
        fix = f"Give a whole number of years, up to {_MOST_YEARS}."
        count = int(read_number("years", options["years"], 1, _MOST_YEARS, fix, whole=True))
        rows = np.minimum(years, count - 1)
        years, columns = (
            np.arange(count),
            {name: flows.totals(rows, amounts, count) for name, amounts in columns.items()},
        )
    return ResultTable({"time": times, **columns} if by_time else {"year": years, **columns})


_SETTINGS_OPTIONS = {
    "show": '"settings" (the default); or, in words for a report, the "assumptions", "provisions" or "rates". '
    '"prescribed" compares the mortality with the IRS\'s tables.',
}


@register(
    CATEGORY,
    ARGUMENTS,
    _SETTINGS_OPTIONS,
    examples=[Example(f'=PEN_SETTINGS({EXAMPLE},"row","exit_timing","column","value")', "middle")],
    returns_table=True,
    takes_basis_names=True,
)
def settings(census: Any, plan: Any, basis: Any, tables: Any, **options: Any) -> ResultTable:
    """Every setting in force, defaults included: name, value and source."""
    views = ("settings", "assumptions", "provisions", "rates", "prescribed")
    show = read_word("show", options.get("show", "settings"), views)
    case = open_case((census, plan, basis, tables), options, _SETTINGS_OPTIONS).case
    if show == "assumptions":
        return ResultTable.of_rows(["subject", "statement"], in_words.assumptions(case))
    if show == "provisions":
        return ResultTable.of_rows(["name", "on", "statement"], in_words.provisions(case.rows))
    if show == "prescribed":
        return ResultTable.of_rows(["item", "value"], prescribed.findings(case), is_mixed=True)
    if show == "rates":
        header = ["kind", "key", *(f"rate_{number + 1}" for number in range(in_words.RATE_COLUMNS))]
        return ResultTable.of_rows(header, in_words.rates(case))
    return ResultTable.of_rows(["name", "value", "source"], settings_in_force(case), is_mixed=True)


def _methods(given: Any) -> list[CostMethod]:
    cells = [cell for row in as_rows(given) for cell in row if not is_blank(cell)]
    names = [name for cell in cells for name in re.split(r"[,;/]", str(cell)) if name.strip()]
    return list(dict.fromkeys(map(read_method, names or [""])))
