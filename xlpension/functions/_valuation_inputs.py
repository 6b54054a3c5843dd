"""What every valuation function shares: its first four arguments, its options, and the memory of recent calls."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from xlpension.cells import Bools, as_cell, canonical, show
from xlpension.engine.valuation import MembersChosen, Valuation
from xlpension.errors import PensionError, Place, Problem, suggest, warn
from xlpension.functions._cache import fingerprint, remembered
from xlpension.functions._kept_blocks import kept_valuation
from xlpension.functions._pooling import read_pooling
from xlpension.functions.registry import ERRORS, PICKING_OPTIONS
from xlpension.inputs.case import PlanAndBasis, inspect_members, read_plan_and_basis
from xlpension.inputs.prior_members import PRIOR_MEMBERS, filled_rows, with_carried
from xlpension.inputs.tables import inspect_tables
from xlpension.life.choices import MOST_MONEY, read_number, read_word
from xlpension.model.case import OPTION, Case
from xlpension.model.census import Census
from xlpension.model.formula.nodes import Source
from xlpension.model.funding import Fund
from xlpension.model.tables import Tables
from xlpension.model.unread import unread_warnings
from xlpension.model.vested import VestedCase
from xlpension.percentiles.pooling import pooled

CATEGORY = "Valuations"
ARGUMENTS = {
    "census": "Who is in the plan: a header row, then a row a member.",
    "plan": "What it promises: rows of name, on, if, amount, starts and form.",
    "basis": "What is assumed: names and values. Any of its names is also an option, which overrides it for this call.",
    "tables": 'The rate tables that the Plan and Basis use, or "".',
}
METHOD = "The cost method: UC, PUC, EAN, ILP, FIL, AAN or AGG, or its name in full."
FILTERS = {
    "where": 'Values only the members for whom a formula is true, such as status = "active".',
    "benefit_name": "Values only the Plan's rows of this name.",
}
BENEFITS = {
    "benefits": '"all" (the default), or "vested": only what is vested today, by the rules of 29 CFR 4006.4(d).'
}
FUND = {
    "assets": "The plan's assets, for the unfunded liability and the aggregate method.",
    "frozen_unfunded": "The unfunded liability that FIL or AAN carries from last year.",
    PRIOR_MEMBERS: "Last year's PEN_MEMBERS under ILP, from which each active member's liability is carried by id.",
}

# A pension of 1,000 a year of service from 65, for examples that must stand alone.
EXAMPLE = (
    '{"id","age","service","pay";"A1",55,10,50000},'
    '{"name","on","amount";"pension","retirement","1000*credited"},'
    '{"interest",0.05;"mortality",826;"retirement_age",65},""'
)


@dataclass(frozen=True)
class Opened:
    """A call's inputs, read. `key` identifies their content, for remembering further work on them."""

    case: Case
    problems: tuple[Problem, ...]  # warnings and notes from reading
    key: bytes


def open_case(
    inputs: tuple[Any, Any, Any, Any],
    options: Mapping[str, Any],
    own: Iterable[str],
    is_last_year: bool = False,
    formulas: Iterable[Any] = (),
) -> Opened:
    """Read a census, plan, basis and tables. Options that are not the function's `own` override the Basis.

    `formulas` are any that the call itself holds, beside `where` and `by`.
    """
    census, plan, basis, tables = inputs
    own = {*own, *(option.name for option in (*PICKING_OPTIONS, ERRORS))}
    overrides = {name: value for name, value in options.items() if name not in own}
    census_key, tables_key = fingerprint(census), fingerprint(tables)
    # These may be all that uses an option.
    formulas = [*formulas, *(options[name] for name in ("where", "by") if name in own and name in options)]
    formulas = [each for each in formulas if overrides and isinstance(as_cell(each), str)]
    prior = filled_rows(options[PRIOR_MEMBERS]) if PRIOR_MEMBERS in own and PRIOR_MEMBERS in options else []
    key = fingerprint(census_key, plan, basis, tables_key, overrides, formulas, prior, bool(prior) and is_last_year)

    def read() -> Opened:
        terms = read_plan_and_basis(plan, basis, overrides, formulas, own)
        members, found = read_members(census, census_key, terms)
        rate_tables, more = read_tables(tables, tables_key)
        errors = [problem for problem in (*found, *more) if problem.severity == "error"]
        if errors or members is None:
            raise PensionError(errors)
        if prior:
            members = with_carried(members, prior, is_last_year)
        case = terms.case(members, rate_tables)
        return Opened(case, (*found, *unread_warnings(case), *more, *terms.notes), key)

    opened = remembered(("case", key), read, lambda opened: len(opened.case.census))
    warn_of(opened.problems)
    return opened


def read_members(census: Any, census_key: bytes, terms: PlanAndBasis) -> tuple[Census | None, list[Problem]]:
    """A census is read once for each way of reading it, whatever plan and assumptions value it."""
    way = fingerprint(terms.census_settings, terms.valuation_date, sorted(terms.kept_columns))
    return remembered(
        ("census", census_key, way), lambda: inspect_members(census, terms), lambda read: len(read[0] or ())
    )


def read_tables(tables: Any, key: bytes) -> tuple[Tables, list[Problem]]:
    return remembered(("tables", key), lambda: inspect_tables(tables))


def open_valuation(inputs: tuple[Any, Any, Any, Any], options: Mapping[str, Any], own: Iterable[str]) -> Valuation:
    """The valuation of the members and the benefit that the options choose, at percentiles if they ask for that."""
    pooling = read_pooling(options) if "pooling" in own else None
    if not isinstance(as_cell(options.get("benefits", "")), str):  # a number is for a Basis name of the user's own
        own = [name for name in own if name != "benefits"]
    opened = open_case(inputs, options, own)
    if "benefits" in own and read_word("benefits", options.get("benefits", "all"), ("all", "vested")) == "vested":
        opened = replace(opened, case=VestedCase.of(opened.case), key=fingerprint(opened.key, "vested"))
    expected = _chosen(opened, options)
    if pooling is None:
        return expected
    if pooling.kind == "group":
        return pooled(expected, pooling, _chosen(opened, {}))
    key = "percentiles", opened.key, expected.benefit_name, fingerprint(options.get("where")), pooling
    return remembered(key, lambda: pooled(expected, pooling), lambda part: _lives(expected.whole or expected))


def _chosen(opened: Opened, options: Mapping[str, Any]) -> Valuation:
    case, name = opened.case, _benefit_name(opened.case, options)
    whole = remembered(("valuation", opened.key, name), lambda: kept_valuation(case, name), _lives)
    if "where" not in options:
        return whole
    where = Source(as_cell(options["where"]), Place(OPTION, label="where"))
    return remembered(
        ("valuation", opened.key, name, fingerprint(where.value)),
        lambda: MembersChosen(whole, case.matching(where)),
        lambda part: _lives(whole),
    )


def with_id(census: Census, given: Any) -> Bools:
    cell = as_cell(given)
    wanted, ids = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip(), census.id_texts()
    found: Bools = ids == wanted
    if not found.any():
        raise PensionError(f"No member has the id {show(cell)}.{suggest(wanted, ids[:2000]) or ' Check the Census.'}")
    return found


def read_fund(options: Mapping[str, Any]) -> Fund:
    lows = {"assets": 0.0, "frozen_unfunded": -MOST_MONEY}
    fixes = {"assets": "Give an amount that is not negative.", "frozen_unfunded": "Give an amount."}
    return Fund(**{n: read_number(n, options[n], lows[n], MOST_MONEY, fixes[n]) for n in lows if n in options})


def warn_of(problems: Iterable[Problem]) -> None:
    """One warning of each kind for each column: a large census can have thousands, which PEN_PROBLEMS lists."""
    by_kind: dict[tuple[object, ...], list[Problem]] = {}
    for problem in problems:
        if problem.severity == "warning":
            place = problem.place or Place("")
            by_kind.setdefault((problem.kind, place.source, place.sheet, place.column), []).append(problem)
    for first, *rest in by_kind.values():
        warn(
            replace(first, message=f"{first.message} PEN_PROBLEMS lists {len(rest):,} more like it.") if rest else first
        )


def _lives(valuation: Valuation) -> int:
    return len(valuation.count)


def _benefit_name(case: Case, options: Mapping[str, Any]) -> str | None:
    if "benefit_name" not in options:
        return None
    given = as_cell(options["benefit_name"])
    name, known = canonical(show(given).strip('"')), list(dict.fromkeys(benefit.name for benefit in case.benefits))
    if name not in known:
        hint = suggest(name, known) or f" The benefits are {', '.join(known)}."
        raise PensionError(f"The option benefit_name is {show(given)}, but no benefit has that name.{hint}")
    return name
