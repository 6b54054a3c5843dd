"""Checks that no input lies outside its range. They hold however rows and columns are inserted, deleted or sorted."""

from dataclasses import dataclass

from xlsxwriter.utility import quote_sheetname

from xlpension.books.addresses import Area
from xlpension.templates.kit.checks import Check
from xlpension.templates.kit.page import Page, address, cell_at, on_page


def nothing_outside(page: Page, name: str, top: int) -> Check:
    """For a sheet that holds one range, which starts in row `top` under any captions.

    A reference to the whole sheet is the only one that an inserted row or column cannot move. Each caption is allowed
    for only while it is still there, so deleting one leaves no room for a stray cell.
    """
    allowed = []
    for (row, column), cell in page.cells.items():
        cell_address = address(cell_at(page.name, row, column))
        if row == top - 1:  # a header that touches the range is easily typed over, or sorted into it
            allowed.append(f'IFERROR(IF({cell_address}="{cell.value}",1,0),0)')
        elif row < top:  # LibreOffice's ISTEXT of a deleted cell can be true
            allowed.append(f'IFERROR(IF({cell_address}="",0,1),0)')
    outside = f"COUNTA({quote_sheetname(page.name)}!$1:$1048576)-COUNTA({name})"
    label = f"Nothing on the sheet {page.name} lies outside the range {name}, where it would be ignored"
    return Check(label, page.name, f"={outside}<={'+'.join(allowed) or 0}", is_literal=True)


@dataclass
class InputTable:
    """A table of inputs that shares its sheet with other things."""

    body: Area
    heading: str  # of its first column of inputs
    name: str | None = None  # if formulas read it whole by this name, so that rows may be inserted inside it


def nothing_added(page: Page, tables: list[InputTable]) -> list[Check]:
    """For the tables of one sheet, from the top down. Several may have the same heading, so they are numbered."""
    return [
        _nothing_added(page, table, f"input table {number}" if len(tables) > 1 else "the input table")
        for number, table in enumerate(tables, 1)
    ]


def _nothing_added(page: Page, table: InputTable, called: str) -> Check:
    """The span from a table's header to the row below it takes in any row that is inserted at either end."""
    body, heading, name = table.body, table.heading, table.name
    span = body._replace(top=body.top - 1, bottom=body.bottom + 1)
    top, left, bottom, right = on_page(span)
    ends = [(row, column) for row in (top, bottom) for column in range(left, right + 1)]
    written = sum(place in page.cells and page.cells[place].value not in (None, "") for place in ends)
    if name:
        label = f"Nothing lies just outside the range {name}, where it would be ignored"
        holds = f"COUNTA({address(span)})-COUNTA({name})<={written}"
    else:
        label = f'No row is added to {called} ("{heading}") on the sheet {page.name}, where formulas would miss it'
        holds = f"COUNTA({address(span)})-COUNTA({address(body)})<={written}"
        holds = f"AND({holds},ROWS({address(body)})<={body.height})"
    return Check(label, page.name, f"={holds}", is_literal=True)
