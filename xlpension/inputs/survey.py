"""Reading a call's inputs as far as each will go, so that one fault does not hide the others."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from xlpension.cells import Cell, as_rows, canonical
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.basis import read_overrides
from xlpension.inputs.case import PlanAndBasis, inspect_plan_and_basis
from xlpension.inputs.census import survey_census
from xlpension.inputs.tables import inspect_tables
from xlpension.model.case import Case
from xlpension.model.census import Census
from xlpension.model.census_settings import is_census_setting
from xlpension.model.decrements import EXITS
from xlpension.model.formula.nodes import Source
from xlpension.model.settings import WORDS

_STAND_INS: dict[str, Cell] = {
    **{name: words[0] for name, words in WORDS.items()},
    **dict.fromkeys((*EXITS, "pay_growth", "interest"), 0.0),
    "retirement_age": 65.0,
    "frequency": 12.0,
    "timing": "due",
    "approximation": "none",
}


@dataclass(frozen=True)
class Survey:
    census: Census | None  # the members whose rows have no error
    unread: int  # how many have one
    case: Case | None  # of those members, if the other inputs have no error
    problems: tuple[Problem, ...]


def survey_inputs(census: Any, plan: Any, basis: Any, tables: Any, overrides: Mapping[str, Any]) -> Survey:
    rate_tables, problems = inspect_tables(tables)
    try:
        terms, unknown = inspect_plan_and_basis(plan, basis, overrides)
    except PensionError as error:
        terms, unknown = _reading_terms(basis, overrides), []
        problems = [*error.problems, *problems]
    members, unread, found = survey_census(census, terms.census_settings, terms.valuation_date, kept=terms.kept_columns)
    survey = Survey(members, unread, None, (*found, *unknown, *problems))
    if not members or any(problem.severity == "error" for problem in problems):
        return survey
    settings = dict(terms.settings)
    while True:
        try:
            case = replace(terms, settings=settings).case(members, rate_tables)
        except PensionError as error:
            survey = replace(survey, problems=(*survey.problems, *error.problems))
            if not _set_aside(settings, error.problems):
                return survey
        else:
            return replace(survey, case=case) if settings == terms.settings and not unknown else survey


def _set_aside(settings: dict[str, Source], problems: Sequence[Problem]) -> bool:
    """Put harmless values in place of the settings at fault, so that the errors behind them show. Were there any?"""
    places = {problem.place for problem in problems}
    stand_ins = {name: Source(value, Place("Basis")) for name, value in _STAND_INS.items() if name in settings}
    wrong = {name: new for name, new in stand_ins.items() if settings[name].place in places and settings[name] != new}
    settings |= wrong
    return bool(wrong)


def _reading_terms(basis: Any, overrides: Mapping[str, Any]) -> PlanAndBasis:
    """Just the settings that say how to read the census, out of a Plan and Basis that have errors."""
    settings: dict[str, Source] = {}
    for row in (*as_rows(basis), *overrides.items()):
        name = canonical(str(row[0])) if len(row) > 1 else ""
        if name == "valuation_date" or is_census_setting(name):
            with suppress(PensionError):
                settings |= read_overrides({name: row[1]})
    return PlanAndBasis((), settings)
