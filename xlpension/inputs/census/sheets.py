"""Which sheets of a census file are read."""

from dataclasses import replace

from xlpension.cells import show
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.census.header_words import word_set
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census_source import CensusSheet
from xlpension.inputs.spellings import status_of_title
from xlpension.inputs.text import words

_SETTING = Place("Basis", label="census_sheets")
_HOW_TO_SKIP = "If the sheet is no list of members, name those that are with census_sheets in the Basis."
_WORKING = word_set("working workings work calc calcs calculation calculations scratch temp test example check checks")
_WORKING |= word_set("old prior previous copy backup")


def chosen_sheets(sheets: list[CensusSheet], setting: str) -> tuple[list[CensusSheet], list[Problem]]:
    """Those that census_sheets names, or all, and a note of any that are left out."""
    if not setting:
        return sheets, []
    if not any(sheet.name for sheet in sheets):
        return sheets, [Problem("The census has no sheets, so all of it is read.", _SETTING, "skipped", "note")]
    known, parts, wanted = {_key(sheet.name) for sheet in sheets}, setting.split(","), set()
    while parts:
        # A sheet's own name may hold a comma.
        size = next((size for size in range(len(parts), 0, -1) if _key(",".join(parts[:size])) in known), 0)
        if not size and parts[0].strip():
            names = ", ".join(sheet.name for sheet in sheets)
            message = f"There is no sheet {show(parts[0].strip())} with anything on it. The sheets are {names}."
            raise PensionError(message, _SETTING, "census setting")
        wanted.add(_key(",".join(parts[:size])))
        parts = parts[size or 1 :]
    left_out = ", ".join(sheet.name for sheet in sheets if _key(sheet.name) not in wanted)
    notes = [Problem(f"Left out the sheets {left_out}.", _SETTING, "skipped", "note")] * bool(left_out)
    return [sheet for sheet in sheets if _key(sheet.name) in wanted], notes


def _key(name: str) -> str:
    return " ".join(name.strip().strip("\"'").casefold().split())


def doubtful_sheets(blocks: list[Section]) -> list[Problem]:
    """A working sheet, or last year's, can pass for more members."""
    lists = [block for block in blocks if block.cell_columns is None]
    names = dict.fromkeys(block.sheet.name for block in lists)
    with_ids = {block.sheet.name for block in lists if block.positions("id")}
    return [
        Problem(
            f"This sheet is valued as members too. {_HOW_TO_SKIP}", Place("Census", sheet=name), "sheets", "warning"
        )
        for name in names
        if len(names) > 1
        and (_WORKING & {*words(name)} or (with_ids and name not in with_ids and not status_of_title(name)))
    ]


def with_way_to_skip(problems: list[Problem], blocks: list[Section]) -> list[Problem]:
    """Where only some of the sheets have errors, the first of each says how to leave the sheet out."""
    first: dict[str, Problem] = {}
    for problem in problems:
        if problem.severity == "error" and problem.place and problem.place.sheet:
            first.setdefault(problem.place.sheet, problem)
    if first.keys() >= {block.place.sheet for block in blocks}:
        return problems
    lacking = {problem for problem in first.values() if "census_sheets" not in problem.message}
    return [replace(each, message=f"{each.message} {_HOW_TO_SKIP}") if each in lacking else each for each in problems]
