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
from xlpension.inputs.census.bands import DATE_OF, in_any, read_bands, spread
from xlpension.inputs.census.blocks import find_blocks
from xlpension.inputs.census.captions import read_captions
from xlpension.inputs.census.codes import read_form, read_sex, read_status
from xlpension.inputs.census.counts import read_counts, repeated_in_summary, warn_of_overlaps
from xlpension.inputs.census.headers import AMOUNTS, is_past_pay
from xlpension.inputs.census.ids import read_ids
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.options import Options, read_options
from xlpension.inputs.census.other_columns import read_other
from xlpension.inputs.census.plausibility import check_plausibility
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.census.sheets import with_way_to_skip
from xlpension.inputs.census.unread import doubts, headers_of
from xlpension.inputs.census_source import CensusSource, sheets_of
from xlpension.model.census import STATUSES, Census, Column, TextColumn


def inspect_census(
    source: Any,
    settings: Mapping[str, Cell],
    valuation_date: float | None,
    *,
    kept: frozenset[str] = frozenset(),
    are_entrants: bool = False,
) -> tuple[Census | None, list[Problem]]:
    """The census, or None if it has errors; and every error, warning and note."""
    census, _, problems = survey_census(source, settings, valuation_date, kept=kept, are_entrants=are_entrants)
    return None if any(problem.severity == "error" for problem in problems) else census, problems


def survey_census(
    source: Any,
    settings: Mapping[str, Cell],
    valuation_date: float | None,
    *,
    kept: frozenset[str] = frozenset(),
    are_entrants: bool = False,
) -> tuple[Census | None, int, list[Problem]]:
    """The members whose rows have no error, how many others there are, and every problem. Not for valuing.

    `kept` are columns that formulas name, and that are therefore not taken for standard ones.
    """
    try:
        options = replace(read_options(settings), kept=kept, are_entrants=are_entrants)
        blocks, problems = find_blocks(sheets_of(source), options)
    except PensionError as error:
        return None, 0, list(error.problems)
    roster = Roster(blocks, options, None if valuation_date is None else float(math.floor(valuation_date)))
    roster.problems[:0] = [*_problems_of_file(source, blocks, options), *problems]
    headers = headers_of(roster)
    bands = {name: found for name in DATE_OF if (found := read_bands(roster, name))}
    is_banded = in_any(bands, roster.size)
    sections = read_captions(roster, is_banded)
    census = _census(roster, is_banded)
    warn_of_overlaps(roster, census, sections)
    check_plausibility(roster, census, is_banded)
    census = replace(census, headers=headers, doubts=tuple(doubts(roster, census, is_banded)))
    left_out = repeated_in_summary(roster, census, is_banded) | (is_banded & (census.numbers("count") == 0))
    unread = roster.unread()
    if not (valued := ~(unread | left_out)).all():
        census = census.take(valued)
    if is_banded.any():
        census = spread(roster, census, bands, valued)
    problems = list(dict.fromkeys(roster.problems))
    problems = problems if options.sheets else with_way_to_skip(problems, blocks)
    return replace(census, problems=tuple(problems)), int(unread.sum()), problems


def _problems_of_file(source: Any, blocks: list[Section], options: Options) -> list[Problem]:
    """Those met in opening it, except on the sheets that census_sheets leaves out."""
    if not isinstance(source, CensusSource):
        return []
    unread = {sheet.name for sheet in source.sheets} - {block.sheet.name for block in blocks}
    return [each for each in source.problems if not (options.sheets and each.place and each.place.sheet in unread)]


def _census(roster: Roster, is_banded: Bools) -> Census:
    status = read_status(roster)
    ids = read_ids(roster, status)
    counts = read_counts(roster, status, is_banded)
    known = ~roster.refused("status") & ~(is_banded & (counts == 0))
    active, valued = known & (status.codes == 0), known & (status.codes < STATUSES.index("dead"))
    columns: dict[str, Column] = {"status": status, "sex": read_sex(roster, "sex"), "count": counts}
    columns |= read_ages(roster, active, valued)
    names = (*AMOUNTS, *filter(is_past_pay, roster.raw))
    amounts = {name: read_amount(roster, name, status, counts, is_banded) for name in names}
    _blank_zeros(roster, "pay", amounts["pay"], active)
    _blank_zeros(roster, "benefit", amounts["benefit"], valued & ~active)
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
    for heading in (heading for block in roster.blocks for heading in block.headings):
        if heading.alias and heading.alias not in columns:
            columns[heading.alias] = read_other(roster, heading.name)
    if "spouse_death_date" in columns:
        columns |= _without_dead_spouses(roster, columns)
    return Census(ids, columns, roster.rows, _positions(roster), _sheets(roster))


def _without_dead_spouses(roster: Roster, columns: Mapping[str, Column]) -> dict[str, Column]:
    """`married` is 0 where the spouse has died, so that a joint pension is valued on the member's life alone."""
    name, married = "spouse_death_date", columns.get("married", np.full(roster.size, np.nan))
    if not isinstance(married, np.ndarray):
        return {}  # formulas refuse text there
    died = np.asarray(columns[name])
    has_died, later = died <= (roster.valuation_date or np.inf), died > (roster.valuation_date or np.inf)
    roster.flag_first(
        has_died, name, f"The spouse has died, so none is valued ({how_many(has_died)}).", "converted", "note"
    )
    roster.flag(later, name, "The spouse died after the valuation date, and is valued as living.", "status", "warning")
    message = "The spouse has died, so none is valued, though married says otherwise. For a new spouse, clear the date."
    roster.flag(has_died & (married > 0), name, message, "status", "warning")
    return {"married": np.where(has_died, 0.0, married)}


def _blank_zeros(roster: Roster, name: str, amounts: Floats, members: Bools) -> None:
    """Payroll systems write 0 for a blank. As a blank it is refused if the plan needs it; as 0 it would be valued."""
    zero = members & (amounts == 0)
    roster.flag_first(zero, name, f"A {name} of 0 is read as blank ({how_many(zero)}).", "blank", "warning")
    amounts[zero] = np.nan


def _positions(roster: Roster) -> dict[str, int]:
    """The column of each name that has the same one in every block."""
    if any(block.cell_columns is not None for block in roster.blocks):
        return {}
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
