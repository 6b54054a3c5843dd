"""The sheet Contents, which links to every other, and the list of sheets that `report --pdf` prints."""

from collections.abc import Callable, Sequence

from xlpension.books.printing import NO, PRINTED_SHEETS, WHOLE_LIST, YES
from xlpension.templates.kit import formats
from xlpension.templates.kit.page import Entry, Page, Position, Tabs
from xlpension.templates.kit.schedules import Column
from xlpension.templates.kit.template import Sheet, Template

_GROUPS = {
    Tabs.APPENDIX: "Data, provisions and assumptions",
    Tabs.INPUTS: "Inputs",
    Tabs.WORKINGS: "Workings and checks",
}
_WRAPPED: formats.Style = {"text_wrap": True}


def add_contents(book: Template, workings: Sheet, heading_of: Callable[[Page], str] = lambda _: "Exhibits") -> None:
    """Add it last, so that it links to every other sheet. If any sheet names its source, that has a column."""
    has_sources = any(page.source for page in book.pages().values())
    widths = dict(enumerate((18, 36, 38, 7) if has_sources else (28, 50, 10)))
    sheet = book.sheet("Contents", columns=len(widths), widths=widths, tabs=Tabs.FRONT)
    pages = list(book.pages().values())
    printed = [page for page in pages if page.tabs <= Tabs.APPENDIX]
    _printed_sheets(workings, printed)
    group = None
    for page in (page for page in pages if page.tabs > Tabs.FRONT):
        heading = _GROUPS.get(page.tabs) or heading_of(page)
        if heading != group:
            if page.tabs == Tabs.INPUTS:
                sheet.end_of_print()
            sheet.section(group := heading)
        cells = [Entry(page.name, formats.LINK, link=page.name), Entry(page.title, _WRAPPED)]
        cells += [Entry(page.source, _WRAPPED)] * has_sources
        if page.tabs <= Tabs.APPENDIX:
            number, how = (f"[printed.{key}@{printed.index(page) + 1}]" for key in ("page", "how"))
            formula = f'=IF({how}="{NO}","left out",IF({number}=""," ",{number}))'
            cells.append(Entry(formula, formats.figure(formats.WHOLE), Position(sheet.name)))
        for column, cell in enumerate(cells):
            sheet.page.put(sheet.row, column, cell)
        sheet.row += 1
    sheet.page.put(sheet.row + 1, 0, Entry(pages[0].name, formats.LINK, link=pages[0].name))


def _printed_sheets(sheet: Sheet, pages: Sequence[Page]) -> None:
    sheet.section("What report --pdf prints. It fills in the pages, in its own copy.")
    columns = [
        Column("sheet", "Sheet", [page.name for page in pages], text=True),
        Column("how", "Printed", [WHOLE_LIST if page.is_list else YES for page in pages], formats.GENERAL),
        Column("page", "Page", [], formats.WHOLE),
    ]
    top = sheet.row + 1
    sheet.schedule("printed", columns)
    sheet.book.define(PRINTED_SHEETS, f"{sheet.name}!printed")
    for row, page in enumerate(pages, top):
        if page.printed_if:
            cell = sheet.page.cells[row, 1]
            cell.value = f'=IF(IFERROR({page.printed_if[1:]},TRUE),"{cell.value}","{NO}")'
            cell.scope = Position(sheet.name, home=page.name)
