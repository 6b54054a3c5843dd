"""Notices a Census, Plan, Basis or Tables of the user's own, which the valuation reads and the projection does not."""

from collections.abc import Mapping

from xlpension.templates.kit import GENERAL, Column, Template
from xlpension.templates.kit.input_sheets import InputRows, plain
from xlpension.templates.kit.page import Table, on_page


def add(book: Template, inputs: Mapping[str, InputRows]) -> None:
    """Compare each range, cell by cell, with a copy of the rows that describe the projection's plan."""
    sheet = book["Workings"]
    for name, rows in inputs.items():
        columns = [
            Column(f"c{place}", place + 1, [plain(cell) for cell in cells], GENERAL)
            for place, cells in enumerate(zip(*rows, strict=True))
        ]
        top = on_page(book.area(name))[0]
        places = {column.key: place for place, column in enumerate(columns)}
        book[name].page.add_target("given", Table(name, top, top + len(rows) - 1, places))
        sheet.section(f"{name}, as the projection takes it to be")
        sheet.schedule(f"own_{name}", columns)
        same = f"AND(COUNTA({name})=COUNTA([own_{name}]),SUMPRODUCT(--([{name}!given]<>[own_{name}]))=0)"
        # An error in the copy comes from the projection's own inputs, such as an unknown table.
        changed = f'=IF(IFERROR({same},ISERROR(SUM([own_{name}])))," ","{name}")'
        sheet.line(f"changed_{name}", "Its name, if it differs", changed, GENERAL)

    sheet.section("Changes that the projection does not read")
    names = "TRIM(" + '&" "&'.join(f"[changed_{name}]" for name in inputs) + ")"
    sheet.line("unread", "Sheets", f'=IF({names}="","none",SUBSTITUTE({names}," ",", "))', GENERAL)
    message = (
        '=IF([unread]="none"," ","The projection does not read your changes to "&[unread]&". Only the valuation on '
        'the sheet Reconciliation does. Enter your plan on Inputs, Estimates, Service and Widows.")'
    )
    sheet.line("unread_message", "Message", message, GENERAL)
