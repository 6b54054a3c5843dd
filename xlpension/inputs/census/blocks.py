"""The lists of members in all the sheets of a census."""

from dataclasses import replace

import numpy as np

from xlpension.cells import column_letters, show
from xlpension.errors import PensionError, Place, Problem, Severity, counted, suggest
from xlpension.inputs.census.headers import HeaderReader, header_text
from xlpension.inputs.census.layout import AGE_NAMES, Block, Layout
from xlpension.inputs.census.options import Options
from xlpension.inputs.census_source import Sheet
from xlpension.inputs.text import masked
from xlpension.inputs.vocabulary import status_of_title

_NAME_THEM = 'Name the columns with census_columns in the Basis, such as "Born = birth_date, Wage = pay".'


def find_blocks(sheets: list[Sheet], options: Options) -> tuple[list[Block], list[Problem]]:
    """Every block that holds members, and what was skipped to find them."""
    reader = HeaderReader(options.columns)
    layouts = [Layout(sheet, reader, name_the_sheet=len(sheets) > 1) for sheet in sheets]
    blocks = [block for layout in layouts for block in layout.blocks]
    if not blocks:
        raise PensionError(_no_header(layouts), Place("Census"), "layout")
    problems = [problem for layout in layouts for problem in layout.problems]
    problems += [_unread_sheet(layout) for layout in layouts if not layout.blocks and layout.filled.any()]
    for header in reader.unmatched():
        message = f"No column is headed {show(header)}.{suggest(header, reader.seen)}"
        problems.append(Problem(message, Place("Basis", label="census_columns"), "census setting"))
    has_ages = any(block.positions(*AGE_NAMES) for block in blocks)
    kept = []
    for block in (block for block in blocks if len(block.rows)):
        if has_ages and not block.positions("id", *AGE_NAMES) and not status_of_title(block.sheet.name):
            message = (
                f"Skipped {counted(len(block.rows), 'row')} under this header, which has no id, age or birth date."
            )
            problems.append(Problem(message, block.place, "skipped", "warning"))
        else:
            kept.append(block)
            problems += [*block.problems, *_renamings(block), *_cells_with_no_header(block)]
    if not kept:
        raise PensionError("There is a header, but no members under it.", blocks[0].place, "layout")
    return kept, problems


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


def _unread_sheet(layout: Layout) -> Problem:
    rows = counted(int(np.count_nonzero(layout.filled)), "row")
    is_table = bool((layout.filled >= 3).sum() >= 2)
    if is_table and status_of_title(layout.sheet.name):
        return Problem(f"The sheet has {rows} but no census header. {_NAME_THEM}", layout.place, "layout")
    severity: Severity = "warning" if is_table else "note"
    return Problem(f"Skipped the sheet ({rows}): it has no census header.", layout.place, "skipped", severity)


def _renamings(block: Block) -> list[Problem]:
    renamed = [
        f"{show(heading.text)} as {heading.name}"
        for heading in block.headings
        if heading.text.casefold().replace(" ", "_") != heading.name
    ]
    return [Problem(f"Read {', '.join(renamed)}.", block.place, "columns", "note")] if renamed else []


def _cells_with_no_header(block: Block) -> list[Problem]:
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
