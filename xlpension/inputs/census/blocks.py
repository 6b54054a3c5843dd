"""The lists of members in all the sheets of a census."""

import re
from dataclasses import replace

import numpy as np

from xlpension.cells import column_letters, show
from xlpension.errors import PensionError, Place, Problem, Severity, counted, suggest
from xlpension.inputs.census.grid_layout import find_grids, is_figure, without_grids
from xlpension.inputs.census.grids import blocks_of_grids
from xlpension.inputs.census.headers import HeaderReader, header_text
from xlpension.inputs.census.layout import AGE_NAMES, Layout, Section
from xlpension.inputs.census.options import Options
from xlpension.inputs.census.rows import could_be_member, is_code, is_name
from xlpension.inputs.census.sheets import chosen_sheets, doubtful_sheets
from xlpension.inputs.census_source import CensusSheet
from xlpension.inputs.date_text import is_written_date
from xlpension.inputs.spellings import status_of_title
from xlpension.inputs.text import masked

_SAMPLE = 50
_PERSONAL = ("hire_date", "spouse_birth_date", "termination_date", "start_date")
_NAME_THEM = 'Name the columns with census_columns in the Basis, such as "Born = birth_date, Wage = pay".'


def find_blocks(sheets: list[CensusSheet], options: Options) -> tuple[list[Section], list[Problem]]:
    """Every block that holds members, and what was skipped to find them."""
    reader, name_the_sheet = HeaderReader(options.columns, options.kept), len(sheets) > 1
    sheets, problems = chosen_sheets(sheets, options.sheets)
    grids = [find_grids(sheet) for sheet in sheets]
    of_grids, found = blocks_of_grids([grid for each in grids for grid in each], options.decimal_mark, name_the_sheet)
    rests = [without_grids(each) if each else sheet for sheet, each in zip(sheets, grids, strict=True)]
    layouts = [Layout(sheet, reader, options, name_the_sheet) for sheet in rests]
    blocks = [block for layout in layouts for block in layout.blocks]
    if not blocks and not any(grids):
        raise PensionError(_no_header(layouts), Place("Census"), "layout")
    problems += [*found, *(problem for layout in layouts for problem in layout.problems)]
    for layout, its_grids in zip(layouts, grids, strict=True):
        if not layout.blocks and layout.filled.any():
            problems.append(_unread_sheet(layout, blocks, bool(its_grids)))
    for header in reader.unmatched():
        # Pay 2024 is near to Pay 2025, but is not what was meant.
        alike = [seen for seen in reader.seen if re.findall(r"\d+", seen) == re.findall(r"\d+", header)]
        hint = suggest(header, alike) or f" The headers are {', '.join(sorted(reader.seen))[:300] or 'those of grids'}."
        message = f"No column is headed {show(header)}.{hint}"
        problems.append(Problem(message, Place("Basis", label="census_columns"), "census setting"))
    has_ages = any(block.positions(*AGE_NAMES) for block in (*blocks, *of_grids))
    kept = []
    for block in (block for block in blocks if len(block.rows)):
        if has_ages and not block.positions("id", *AGE_NAMES, *_PERSONAL) and not _holds_people(block):
            message = (
                f"Skipped {counted(len(block.rows), 'row')} under this header, which has no id, age or birth date."
            )
            problems.append(Problem(message, block.place, "skipped", "warning"))
        else:
            kept.append(block)
            problems += [*block.problems, *_renamings(block), *_cells_with_no_header(block)]
    kept = sorted([*of_grids, *kept], key=lambda block: [sheet.name for sheet in sheets].index(block.sheet.name))
    if not kept:
        errors = [problem for problem in problems if problem.severity == "error"]
        place = blocks[0].place if blocks else Place("Census")
        raise PensionError(errors or [Problem("There is a header, but no members under it.", place, "layout")])
    return kept, problems + ([] if options.sheets else doubtful_sheets(kept))


def _holds_people(block: Section) -> bool:
    """As against a summary by status or department."""
    return bool(status_of_title(block.sheet.name)) or any(
        sum(map(is_name, column.texts[:_SAMPLE])) > min(len(column.texts), _SAMPLE) / 2 - 1 > 0
        for column in (block.sheet.columns[heading.position].take(block.rows) for heading in block.headings)
    )


def _no_header(layouts: list[Layout]) -> str:
    for layout in layouts:
        if layout.filled.any() or layout.sheet.header:
            cells = layout.sheet.header or layout.sheet.row(int(layout.filled.argmax()))
            found = show(masked(", ".join(filter(None, map(header_text, cells)))))
            return (
                "No header was found: that is a row with two or more names such as id, status, sex, birth_date, "
                f"age, service, pay and benefit. The fullest row is {found}. {_NAME_THEM}"
            )
    return "The census is empty. Give a header row, then a row for each member."


def _unread_sheet(layout: Layout, blocks: list[Section], has_grids: bool) -> Problem:
    """What a sheet holds, besides any grids, when it has no census header."""
    filled = np.flatnonzero(layout.filled).tolist()
    rows, place = counted(len(filled), "row"), layout.place
    is_table = bool((layout.filled >= 3).sum() >= 2)
    full = [layout.texts(row) for row in filled[:_SAMPLE] if layout.filled[row] >= 3]
    has_members = any(
        could_be_member(block.headings, texts, least_facts=3) for block in blocks for texts in full
    ) or any(
        any(is_code("sex", text) for text in texts) and any(is_written_date(text) or is_name(text) for text in texts)
        for texts in full
    )
    if has_grids and not has_members:
        found = layout.quoted(filled[0])
        place = replace(place, row=layout.sheet.row_number(filled[0]))
        has_figures = any(is_figure(text) for row in filled[:_SAMPLE] for text in layout.texts(row))
        return Problem(
            f"Skipped {rows} outside the grids, from {found}.", place, "skipped", "warning" if has_figures else "note"
        )
    if has_members or (is_table and status_of_title(layout.sheet.name)):
        skip = " To skip the sheet, list the others in census_sheets." * bool(layout.sheet.name)
        return Problem(f"The sheet has {rows} but no census header. {_NAME_THEM}{skip}", place, "layout")
    severity: Severity = "warning" if is_table else "note"
    return Problem(f"Skipped the sheet ({rows}): it has no census header.", place, "skipped", severity)


def _renamings(block: Section) -> list[Problem]:
    renamed = [
        f"{show(heading.text)} as {'total_' * heading.is_total}{heading.name}"
        for heading in block.headings
        if heading.text.casefold().replace(" ", "_") != heading.name
    ]
    messages = [f"Read {', '.join(renamed)}."] * bool(renamed)
    messages += [f"Left out {', '.join(map(str, block.ignored))}, as census_columns says."] * bool(block.ignored)
    return [Problem(message, block.place, "columns", "note") for message in messages]


def _cells_with_no_header(block: Section) -> list[Problem]:
    problems = []
    for position in block.unheaded:
        column = block.sheet.columns[position]
        if column.is_blank or not len(rows := block.rows[column.filled[block.rows]]):
            continue
        found = show(masked(header_text(column.cell(int(rows[0])))))
        place = replace(block.place, row=block.sheet.row_number(int(rows[0])), column=position + 1)
        letter = column_letters(position + 1)
        if position == block.width and column.has_digit[rows].all() and " " not in found:
            message = (
                f"{found} is past the last header, so the row may have slipped: a comma in 52,000 does that in a CSV "
                f'file. Correct the row, give the column a header, or set census_columns to "column {letter} = ignore".'
            )
            problems.append(Problem(message, place, "layout"))
        else:
            message = f"Skipped column {letter}, which has no header but holds {found} ({counted(len(rows), 'cell')})."
            problems.append(Problem(message, place, "skipped", "warning"))
    return problems
