"""Reading a census as payroll clerks send it: what has one meaning is read, and what has two is refused."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlpension.cells import Bools, Cell, Floats
from xlpension.errors import PensionError, Problem
from xlpension.inputs.census.ages import read_ages
from xlpension.inputs.census.amounts import read_amount
from xlpension.inputs.census.blocks import find_blocks
from xlpension.inputs.census.codes import read_form, read_sex, read_status
from xlpension.inputs.census.headers import AMOUNTS, is_past_pay
from xlpension.inputs.census.ids import read_ids
from xlpension.inputs.census.numbers import read_numbers
from xlpension.inputs.census.options import read_options
from xlpension.inputs.census.other_columns import read_other
from xlpension.inputs.census.plausibility import check_plausibility
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.census_source import CensusSource, sheets_of
from xlpension.model.census import STATUSES, Census, Column, TextColumn

_MOST_LIVES = 1_000_000_000


def inspect_census(
    source: Any, settings: Mapping[str, Cell], valuation_date: float | None
) -> tuple[Census | None, list[Problem]]:
    """The census, or None if it has errors; and every error, warning and note."""
    census, _, problems = survey_census(source, settings, valuation_date)
    return None if any(problem.severity == "error" for problem in problems) else census, problems


def survey_census(
    source: Any, settings: Mapping[str, Cell], valuation_date: float | None
) -> tuple[Census | None, int, list[Problem]]:
    """The members whose rows have no error, how many others there are, and every problem. Not for valuing."""
    try:
        options = read_options(settings)
        blocks, problems = find_blocks(sheets_of(source), options)
    except PensionError as error:
        return None, 0, list(error.problems)
    roster = Roster(blocks, options, None if valuation_date is None else float(math.floor(valuation_date)))
    roster.problems[:0] = [*(source.problems if isinstance(source, CensusSource) else ()), *problems]
    census = _census(roster)
    check_plausibility(roster, census)
    problems = list(dict.fromkeys(roster.problems))
    unread = roster.unread()
    census = replace(census.take(~unread) if unread.any() else census, problems=tuple(problems))
    return census, int(unread.sum()), problems


def _census(roster: Roster) -> Census:
    status = read_status(roster)
    ids = read_ids(roster, status)
    known = ~roster.refused("status")
    active, valued = known & (status.codes == 0), status.codes < STATUSES.index("dead")
    columns: dict[str, Column] = {"status": status, "sex": read_sex(roster, "sex"), "count": _counts(roster)}
    columns |= read_ages(roster, active, valued)
    amounts = {name: read_amount(roster, name, status) for name in (*AMOUNTS, *filter(is_past_pay, roster.raw))}
    _blank_zeros(roster, "pay", amounts["pay"], active)
    _blank_zeros(roster, "benefit", amounts["benefit"], known & valued & ~active)
    for name in filter(is_past_pay, amounts):
        # A 0 for a year before hire needs no warning.
        hired = np.asarray(columns["service"]) > int(name.removeprefix("pay_")) - 1
        _blank_zeros(roster, name, amounts[name], active & hired)
    columns |= amounts
    if "spouse_sex" in roster.raw:
        columns["spouse_sex"] = read_sex(roster, "spouse_sex")
    if roster.raw.keys() & {"form", "survivor_share"}:
        columns["form"] = read_form(roster)
    for name in roster.raw:
        if name not in columns and name not in ("id", "survivor_share"):
            columns[name] = read_other(roster, name)
    return Census(ids, columns, roster.rows, _positions(roster), _sheets(roster))


def _counts(roster: Roster) -> Floats:
    if "count" not in roster.raw:
        return np.ones(roster.size)
    counts = read_numbers(roster, "count", "other")
    roster.flag(counts < 0, "count", lambda at: f"{roster.found(at, 'count')} is negative. Correct it.", "number")
    message = f"is more lives than a row can stand for. Give at most {_MOST_LIVES:,}."
    roster.flag(counts > _MOST_LIVES, "count", lambda at: f"{roster.found(at, 'count')} {message}", "number")
    blank, none = np.isnan(counts) & ~roster.refused("count"), counts == 0
    roster.flag_first(blank, "count", f"count is blank, so 1 is used ({how_many(blank)}).", "defaulted", "note")
    roster.flag_first(none, "count", f"count is 0, so nothing is valued ({how_many(none)}).", "count", "warning")
    return np.where(blank, 1.0, counts)


def _blank_zeros(roster: Roster, name: str, amounts: Floats, members: Bools) -> None:
    """Payroll systems write 0 for a blank. As a blank it is refused if the plan needs it; as 0 it would be valued."""
    zero = members & (amounts == 0)
    roster.flag_first(zero, name, f"A {name} of 0 is read as blank ({how_many(zero)}).", "blank", "warning")
    amounts[zero] = np.nan


def _positions(roster: Roster) -> dict[str, int]:
    """The column of each name that has the same one in every block."""
    found = {name: {heading.position + 1 for heading, _, _ in roster.headings(name)} for name in roster.raw}
    positions = {name: min(columns) for name, columns in found.items() if len(columns) == 1}
    sources = {
        "age": "birth_date",
        "service": "hire_date",
        "spouse_age": "spouse_birth_date",
        "start_age": "start_date",
    }
    return {name: positions[date] for name, date in sources.items() if date in positions} | positions


def _sheets(roster: Roster) -> TextColumn | None:
    names = tuple(dict.fromkeys(block.place.sheet for block in roster.blocks))
    if names == ("",):
        return None
    codes = [names.index(block.place.sheet) for block in roster.blocks]
    return TextColumn(np.repeat(codes, [len(block.rows) for block in roster.blocks]), names)
