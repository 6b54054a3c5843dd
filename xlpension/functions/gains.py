"""PEN_GAINS: why the liability is not what last year's valuation expected."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from xlpension.cells import as_cell, from_serial
from xlpension.engine.methods import read_method
from xlpension.errors import PensionError, Place, Problem
from xlpension.experience.ageing import is_the_date, settings_a_year_on
from xlpension.experience.analysis import Analysis
from xlpension.experience.matching import Query
from xlpension.functions._cache import fingerprint, remembered
from xlpension.functions._kept_blocks import census_fingerprint, kept_valuation
from xlpension.functions._pooling import POOLING, read_pooling
from xlpension.functions._table import ResultTable
from xlpension.functions._valuation_inputs import (
    ARGUMENTS,
    CATEGORY,
    EXAMPLE,
    METHOD,
    open_case,
    read_members,
    read_tables,
    warn_of,
)
from xlpension.functions.registry import Example, register
from xlpension.inputs.accounts import read_accounts
from xlpension.inputs.basis import BASIS_COLUMN
from xlpension.inputs.case import CENSUS_BASIS, PlanAndBasis, read_plan_and_basis
from xlpension.inputs.prior_members import PRIOR_MEMBERS
from xlpension.inputs.text import masked
from xlpension.life.choices import read_number, read_word
from xlpension.model.case import OPTION, Case
from xlpension.model.census import CARRIED_LIABILITY, STATUSES, Census
from xlpension.model.formula.nodes import Source
from xlpension.model.fund_year import Accounts
from xlpension.model.unread import unread_warnings

_NEXT_CENSUS_BASIS = "next_census_basis"
_TIMED = "One total, or rows of time (0 to 1) and amount."
_OPTIONS = {
    "assets": "The assets at last year's valuation.",
    "next_assets": "The assets now. It needs assets, contributions and payments. Without it, the liability alone.",
    "contributions": f"The employer's, in the year. {_TIMED} A total is paid at mid-year.",
    "member_contributions": "The members', as for contributions. By default, those expected.",
    "payments": f"The benefits paid in the year. {_TIMED} A total is paid in instalments, as the Basis pays pensions.",
    "expenses": "Those paid from the fund, as for contributions. By default they are part of the investment return.",
    "frozen_unfunded": "The unfunded liability of FIL or AAN at last year's valuation, if it was carried into it.",
    PRIOR_MEMBERS: "Under ILP, last year's PEN_MEMBERS, which gives the liabilities that the year began with.",
    "next_plan": "This year's Plan, if it has changed.",
    "next_basis": "This year's Basis, if it has changed.",
    _NEXT_CENSUS_BASIS: "The Basis that says how to read next_census, if that is not the one that values it.",
    "next_tables": "This year's Tables, if they have changed.",
    "show": '"sources" (the default), "members", "expected", "statuses", "queries" or "roll_forward".',
    "where": 'With "show", "expected": keeps the members for whom a formula was true last year.',
    "first": "Keeps only this many rows of the table.",
} | POOLING
_DISPLAY = ("show", "where", "first")
_REVISED = ("next_plan", "next_basis", "next_tables")
_NAMED_IN_A_WARNING = 5
_A_YEAR_ON = '{"id","age","service","pay";"A1",56,12,50000}'


@register(
    CATEGORY,
    ARGUMENTS
    | {
        "census": "Who was in the plan at last year's valuation. The plan, basis and tables are last year's too.",
        "next_census": "Who is in it a year later. Members are matched by id, and a leaver's row gives the new status.",
        "method": METHOD,
    },
    _OPTIONS,
    examples=[
        Example(
            f'=PEN_GAINS({EXAMPLE},{_A_YEAR_ON},"PUC","row","data_changes","column","gain")',
            -6585.02,
            "The member turns out to have a year more service.",
        )
    ],
    returns_table=True,
    takes_basis_names=True,
)
def gains(
    census: Any, plan: Any, basis: Any, tables: Any, next_census: Any, method: Any, **options: Any
) -> ResultTable:
    """The year's gain by source, at the year's end. Positive is favourable."""
    method, accounts = read_method(as_cell(method)), read_accounts(options)
    shown = read_word("show", options.get("show", "sources"), tuple(_TABLES))
    if "where" in options and shown != "expected":
        raise PensionError('Gains are for the whole plan. For some members, leave out where and add "show", "members".')
    first = None
    if "first" in options:
        first = int(read_number("first", options["first"], 1, 1e9, "Give a whole number of rows.", whole=True))
    opened = open_case((census, plan, basis, tables), options, _OPTIONS, is_last_year=True)

    def analyse() -> tuple[Analysis, list[Problem]]:
        members, revised, found = _this_year(opened.case, (next_census, plan, basis), options)
        pooling = read_pooling(options)
        # Most of the work is on last year's basis, and stands whatever this year's becomes.
        experience = remembered(
            ("experience", opened.key, method, pooling, census_fingerprint(members), fingerprint(accounts)),
            lambda: Analysis(opened.case, members, method, accounts, pooling),
            lambda found: 8 * found.ledger.size,
        )
        analysis = experience.completed(revised, kept_valuation, has_tables="next_tables" in options)
        return analysis, [*found, *_cautions(analysis, accounts, options)]

    asked = {name: value for name, value in options.items() if name in _OPTIONS and name not in _DISPLAY}
    key = ("gains", opened.key, method, fingerprint(next_census, asked))
    analysis, cautions = remembered(key, analyse, lambda found: 8 * found[0].ledger.size)
    warn_of([*analysis.opening.warnings, *cautions])
    table = _TABLES[shown](analysis)
    if "where" in options:
        where = Source(as_cell(options["where"]), Place(OPTION, label="where"))
        table = table.only(np.flatnonzero(opened.case.matching(where)))
    return table if first is None else table.only(np.arange(min(first, len(table))))


def _this_year(
    prior: Case, inputs: tuple[Any, Any, Any], options: Mapping[str, Any]
) -> tuple[Census, Case | None, list[Problem]]:
    """The later census, this year's case if it is not last year's a year on, and the warnings from reading them."""
    census, plan, basis = inputs
    settings = settings_a_year_on(prior)
    terms = PlanAndBasis(prior.rows, settings, options.get(BASIS_COLUMN))
    rate_tables, problems = prior.tables, list[Problem]()
    with _as_next_year():
        if "next_plan" in options or "next_basis" in options:
            overrides = {name: value for name, value in options.items() if name not in (*_OPTIONS, CENSUS_BASIS)}
            terms = read_plan_and_basis(options.get("next_plan", plan), options.get("next_basis", basis), overrides)
            moved = [name for name in ("valuation_date", "year") if name in settings]
            kept = [name for name in moved if "next_basis" not in options or name in overrides]
            terms = replace(terms, settings={**terms.settings, **{name: settings[name] for name in kept}})
            _require_a_year_between(PlanAndBasis((), settings).valuation_date, terms)
        if _NEXT_CENSUS_BASIS in options:
            terms = terms.with_census_settings_of(options[_NEXT_CENSUS_BASIS], _NEXT_CENSUS_BASIS)
        elif CENSUS_BASIS in options and "next_basis" not in options:
            terms = terms.with_census_settings_of(basis, "Basis")
        if "next_tables" in options:
            rate_tables, problems = read_tables(options["next_tables"], fingerprint(options["next_tables"]))
        members, found = read_members(census, fingerprint(census), terms)
        problems = [*problems, *found]
        if members is None or any(problem.severity == "error" for problem in problems):
            raise PensionError(problem for problem in problems if problem.severity == "error")
        members = replace(members, source="Next census")
        later = terms.case(members, rate_tables)
        revised = later if any(name in options for name in _REVISED) else None
        problems += unread_warnings(later)
    # The leavers of a group share its id, and so do a member and a survivor.
    return members, revised, [_next_years(problem) for problem in problems if problem.kind != "duplicate"]


def _require_a_year_between(due: float | None, terms: PlanAndBasis) -> None:
    given = terms.valuation_date
    if due is not None and given is not None and not is_the_date(given, due):
        raise PensionError(
            f"This is {from_serial(given)}, but a year after the earlier valuation is {from_serial(due)}. "
            "Gains are analysed a year at a time.",
            terms.settings["valuation_date"].place,
        )


@contextmanager
def _as_next_year() -> Iterator[None]:
    try:
        yield
    except PensionError as error:
        raise PensionError(map(_next_years, error.problems)) from None


def _next_years(problem: Problem) -> Problem:
    place = problem.place
    if place is None or place.source not in ("Census", "Plan", "Basis", "Tables"):
        return problem
    return replace(problem, place=replace(place, source=f"Next {place.source.lower()}"))


def _cautions(analysis: Analysis, accounts: Accounts, options: Mapping[str, Any]) -> Iterator[Problem]:
    def caution(message: str, kind: str) -> Problem:
        return Problem(message, None, kind, "warning")

    yield from analysis.matching.problems
    if queries := list(islice(analysis.matching.queries(), _NAMED_IN_A_WARNING + 1)):
        named = ", ".join(f"{masked(query.id)} ({query.query})" for query in queries[:_NAMED_IN_A_WARNING])
        more = " and more" * (len(queries) > _NAMED_IN_A_WARNING)
        yield caution(f'The two censuses disagree on {named}{more}. "show", "queries" lists them.', "queries")
    has_members_pay = analysis.opening.total("pv_contributions_year") != 0
    if has_members_pay and accounts.next_assets is not None and accounts.member_contributions is None:
        yield caution("Members are taken to have paid what was expected. Give member_contributions.", "contributions")
    if analysis.members.carried_for and PRIOR_MEMBERS not in options:
        message = (
            f"Last year's {CARRIED_LIABILITY} is carried on for the members who have none in the later census. To "
            f"value that census by ILP, give the option {PRIOR_MEMBERS}."
        )
        yield caution(message, "not carried")


def _sources(analysis: Analysis) -> ResultTable:
    gains = analysis.by_source()
    if abs(gains["unexplained"]) > max(0.01, 1e-10 * analysis.opening.total("pvfb")):
        message = f'{gains["unexplained"]:,.2f} of the gain is unexplained. "show", "members" says whose it is.'
        warn_of([Problem(message, None, "unexplained", "warning")])
    return ResultTable.of_rows(["source", "gain"], gains.items())


def _roll_forward(analysis: Analysis) -> ResultTable:
    figures = analysis.roll_forward() | {"queries": float(sum(1 for _ in analysis.matching.queries()))}
    return ResultTable.of_rows(["item", "amount"], figures.items())


def _members(analysis: Analysis) -> ResultTable:
    ledger, before, after = analysis.ledger, analysis.matching.before, analysis.matching.after
    statuses = np.full(ledger.size, "", dtype=object)
    order = np.argsort(
        after.numbers("count") + analysis.matching.lives, kind="stable"
    )  # a group shows its largest part
    statuses[ledger.line[order]] = after.status.texts()[order]
    who = {
        "id": np.concatenate([before.id_texts(), after.id_texts()[ledger.new_rows]]),
        "prior_status": np.concatenate([before.status.texts(), np.full(len(ledger.new_rows), "", dtype=object)]),
        "status": statuses,
    }
    return ResultTable(who | analysis.by_member())


def _expected(analysis: Analysis) -> ResultTable:
    before = analysis.matching.before
    return ResultTable({"id": before.id_texts(), "status": before.status.texts(), **analysis.members.as_expected()})


def _statuses(analysis: Analysis) -> ResultTable:
    lives = dict(zip([*STATUSES, "vanished"], analysis.matching.status_table().T, strict=True))
    return ResultTable({"prior_status": [*STATUSES, "new"], **lives})


def _queries(analysis: Analysis) -> ResultTable:
    return ResultTable.of_rows(Query._fields, analysis.matching.queries())


_TABLES: dict[str, Callable[[Analysis], ResultTable]] = {
    "sources": _sources,
    "members": _members,
    "expected": _expected,
    "statuses": _statuses,
    "queries": _queries,
    "roll_forward": _roll_forward,
}
