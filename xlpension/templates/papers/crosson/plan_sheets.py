"""Census, Plan, Basis and Tables for each valuation. The second repeats the first until a change is typed over it."""

from collections.abc import Callable

from xlpension.books.labelled_cells import labelled_cell
from xlpension.templates.kit import DATE, GENERAL, RATE, Template, formats, input_sheets
from xlpension.templates.kit.guards import nothing_outside
from xlpension.templates.kit.page import Entry, Position, area_at
from xlpension.templates.papers.crosson import example

_TABLES_ROOM = (200, 8)
_HINT = "Each cell repeats the sheet {}. For a change at the second valuation, type over it or add a row."
_BASIS_FORMATS = {0: RATE, 1: DATE}  # by row, as the example has them


def add_plan_sheets(book: Template) -> None:
    input_sheets(
        book, census=example.FIRST_CENSUS, plan=example.PLAN, basis=example.BASIS, tables=[], tables_room=_TABLES_ROOM
    )
    input_sheets(book, census=example.SECOND_CENSUS, prefix="Second_")
    census = book.area("Second_Census")
    book.define("Next_Census", census)
    book.define("Next_Second_Census", census._replace(bottom=census.top))
    _repeat(book, "Plan", _same_cell)
    _repeat(book, "Basis", _basis_cell)
    book.define("Second_Interest", labelled_cell("Second_Basis", "interest"))
    _repeat(book, "Tables", _same_cell)


def _same_cell(name: str, row: int, column: int) -> tuple[str, str]:
    cell = f"INDEX({name},{row + 1},{column + 1})"
    return f'IF({cell}="","",{cell})', GENERAL


def _basis_cell(name: str, row: int, column: int) -> tuple[str, str]:
    same, _ = _same_cell(name, row, column)
    if column == 0:
        return same, GENERAL
    setting, value = (f"INDEX({name},{row + 1},{place})" for place in (1, 2))
    is_date = f'SUBSTITUTE(LOWER(TRIM({setting}))," ","_")="valuation_date"'
    moved = f'IF({is_date},EDATE({value},12),IF(TRIM({setting})="year",{value}+1,{same}))'
    return moved, _BASIS_FORMATS.get(row, GENERAL)


def _repeat(book: Template, name: str, cell: Callable[[str, int, int], tuple[str, str]]) -> None:
    first, title, second = book.area(name), f"Second {name}", f"Second_{name}"
    sheet = book.sheet(title, title, _HINT.format(name), columns=1, at_back=True)
    sheet.page.widths = dict(book[name].page.widths)
    sheet.page.column_width = book[name].page.column_width
    sheet.gap()
    rows, columns = first.height, first.width
    top = sheet.row
    area = area_at(title, top, 0, top + rows - 1, columns - 1)
    for row in range(rows):
        for column in range(columns):
            formula, number_format = cell(name, row, column)
            style = {**formats.LEFT, "num_format": number_format}
            sheet.page.put(top + row, column, Entry(f"={formula}", style, Position(title)))
    sheet.row += min(rows, 30)
    sheet.end_of_print()
    book.define(second, area)
    book.checks.append(nothing_outside(sheet.page, second, top))
    book.define(f"Next_{name}", area)
    fits = f"=AND(ROWS({name})<=ROWS({second}),COLUMNS({name})<=COLUMNS({second}))"
    sheet.check(f"{second} is as large as {name}, so that it repeats all of it", fits)
