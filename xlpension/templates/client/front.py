"""The cover, the contents, and the list of sheets that `report --pdf` prints."""

from collections.abc import Sequence

from xlpension.books.printing import NO, PRINTED_SHEETS, WHOLE_LIST, YES
from xlpension.templates.client.report import Report
from xlpension.templates.kit import GENERAL, WHOLE, Column, Sheet, Template, formats
from xlpension.templates.kit.page import Entry, Page, Position, Tabs
from xlpension.templates.kit.references import with_spare_line
from xlpension.templates.kit.sheet import FITTED, PROSE_WIDTH

_GROUPS = {
    Tabs.APPENDIX: "Data, provisions and assumptions",
    Tabs.INPUTS: "Inputs",
    Tabs.WORKINGS: "Workings and checks",
}


def cover(book: Template, reports: Sequence[Report]) -> None:
    sheet = book.sheet("Cover", "", columns=1, column_width=PROSE_WIDTH, tabs=Tabs.FRONT)
    sheet.page.heights[0], sheet.row = 60, 1
    for formula, size in (("=Plan_Name", 24), ('="Actuarial report at "&TEXT([book_date],"d mmmm yyyy")', 14)):
        sheet.text(formula, lines=FITTED)
        sheet.page.cells[sheet.row - 1, 0].style = {**formats.TITLE, "font_size": size, "text_wrap": True}
    sheet.text("=[in_currency]")
    sheet.gap()
    sheet.alert("=[status]")
    sheet.alert('=IF([leftovers]=" "," ","Still the made-up example\'s:")', lines=FITTED)
    for key in ("shared", *(report.book.part.name for report in reports)):  # one row could not hold them all
        sheet.note("=" + with_spare_line(f"[{key}_leftovers]"), lines=FITTED)
        sheet.page.cells[sheet.row - 1, 0].style = {**formats.NOTE, "font_color": formats.RED}
    for report in reports:
        sheet.section(report.title)
        sheet.page.section_rows.pop()  # its rows are fitted, so where a page would end is not known
        sheet.text(f"=[{report.summary.name}!finding]", lines=FITTED)
        sheet.alert(f"=[{report.summary.name}!warning]", lines=FITTED)


def contents(book: Template, workings: Sheet, reports: Sequence[Report]) -> None:
    """Add it last, so that it links to every other sheet."""
    widths = {0: 28, 1: 50, 2: 10}
    sheet = book.sheet("Contents", columns=3, widths=widths, tabs=Tabs.FRONT)
    pages = list(book.pages().values())
    printed = [page for page in pages if page.tabs <= Tabs.APPENDIX]
    _printed_sheets(workings, printed)
    titles, group = {report.book.part: report.title for report in reports}, None
    for page in (page for page in pages if page.tabs > Tabs.FRONT):
        heading = _GROUPS.get(page.tabs) or titles.get(page.part, "Exhibits")
        if heading != group:
            if page.tabs == Tabs.INPUTS:
                sheet.end_of_print()
            sheet.section(group := heading)
        sheet.page.put(sheet.row, 0, Entry(page.name, formats.LINK, link=page.name))
        sheet.page.put(sheet.row, 1, Entry(page.title, {}))
        if page.tabs <= Tabs.APPENDIX:
            number, how = (f"[printed.{key}@{printed.index(page) + 1}]" for key in ("page", "how"))
            formula = f'=IF({how}="{NO}","left out",IF({number}=""," ",{number}))'
            sheet.page.put(sheet.row, 2, Entry(formula, formats.figure(WHOLE), Position(sheet.name)))
        sheet.row += 1
    sheet.page.put(sheet.row + 1, 0, Entry("Cover", formats.LINK, link="Cover"))


def _printed_sheets(sheet: Sheet, pages: Sequence[Page]) -> None:
    sheet.section("What report --pdf prints. It fills in the pages, in its own copy.")
    columns = [
        Column("sheet", "Sheet", [page.name for page in pages], text=True),
        Column("how", "Printed", [WHOLE_LIST if page.is_list else YES for page in pages], GENERAL),
        Column("page", "Page", [], WHOLE),
    ]
    top = sheet.row + 1
    sheet.schedule("printed", columns)
    sheet.book.define(PRINTED_SHEETS, f"{sheet.name}!printed")
    for row, page in enumerate(pages, top):
        if page.printed_if:
            cell = sheet.page.cells[row, 1]
            cell.value = f'=IF(IFERROR({page.printed_if[1:]},TRUE),"{cell.value}","{NO}")'
            cell.scope = Position(sheet.name, home=page.name)
