"""Row heights, and a print set-up that is one page wide and splits no section or chart that would fit on a page."""

import textwrap
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from xlpension.books.printing import EMPTY_COLUMN
from xlpension.templates.kit import formats
from xlpension.templates.kit.page import Entry, Page, Tabs, TemplateError

ROW_HEIGHT = 15.0
_LINE_HEIGHT = 12.75
_WIDEST_PORTRAIT = 125  # characters
_LISTED_ROWS, _LISTED_COLUMNS, _SMALL_PRINT = 60, 10, 60  # the last is a percentage
# The printable width and height in points of whichever of A4 and Letter holds fewer rows.
_PORTRAIT, _LANDSCAPE = (540, 680), (770, 485)
# The widest sheets, in pixels, whose text of 10 points still prints at 8 on both papers. That allows for a machine
# without Arial, where LibreOffice makes every column a fifth wider.
_LEGIBLE_PORTRAIT, _LEGIBLE_LANDSCAPE = 735, 1005


def pixels(page: Page, first: int, count: int) -> int:
    return round(page.width(first, count) * 7 + 5 * count)


def break_headings(page: Page) -> None:
    for (_, column), cell in page.cells.items():
        if cell.style == formats.HEADING and cell.scope is None and isinstance(cell.value, str):
            room = int(page.width(column, cell.span)) - 1
            lines = (
                textwrap.fill(line, room, break_long_words=False, break_on_hyphens=False)
                for line in cell.value.split("\n")
            )
            cell.value = "\n".join(lines)


def row_heights(page: Page) -> dict[int, float]:
    """Spreadsheets do not fit a row to wrapped text in merged cells, so the height is estimated here."""
    last = max([row for row, _ in page.cells] + [chart.row + chart.rows for chart in page.charts], default=0)
    heights = {} if page.is_input else dict.fromkeys(range(last + 1), ROW_HEIGHT)
    for (row, column), entry in page.cells.items():
        span = page.span(column, entry)
        if (lines := _lines(entry, page.width(column, span))) > 1 and (span > 1 or not page.is_input):
            heights[row] = max(heights.get(row, 0), lines * _LINE_HEIGHT + 3)
    return heights | page.heights


def _lines(entry: Entry, width: float) -> int:
    if entry.scope is not None or not isinstance(entry.value, str) or not entry.style.get("text_wrap"):
        return entry.least_lines
    density = 1.0 if entry.style.get("bold") else 1.1
    room = max(1, int(width * density) - (2 if entry.style.get("indent") else 0))
    return max(entry.least_lines, sum(len(textwrap.wrap(part, room)) or 1 for part in entry.value.split("\n")))


def set_up_print(worksheet: Any, page: Page, heights: Mapping[int, float], title: str, is_report: bool) -> None:
    if is_report and page.tabs > Tabs.APPENDIX:
        worksheet.print_area(0, EMPTY_COLUMN, 0, EMPTY_COLUMN)
        return
    landscape = page.width(0, page.edge) > _WIDEST_PORTRAIT if page.landscape is None else page.landscape
    if is_report:
        landscape = _needs_landscape(page)
    if landscape:
        worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    worksheet.set_margins(left=0.4, right=0.4, top=0.6, bottom=0.75)
    small = f'&"Arial,Regular"&{10 if is_report else 8} '  # LibreOffice shrinks the footer with the page
    named = "&A" if is_report else f"{title.replace('&', '&&')}&C{small}&A"
    footer = f"&L{small}{named}&R{small}Page &P of &N"
    worksheet.set_footer(footer, {"scale_with_doc": False})
    if page.header_row is not None:
        worksheet.repeat_rows(page.header_row)
    if page.is_input:
        _set_up_input(worksheet, page, small)
        return
    last = max(heights) if page.last_printed_row is None else page.last_printed_row
    worksheet.print_area(0, 0, last, page.edge - 1)
    paper_width, paper_height = _LANDSCAPE if landscape else _PORTRAIT
    scale = min(1.0, paper_width / (pixels(page, 0, page.edge) * 0.75))
    worksheet.set_h_pagebreaks(_page_breaks(page, heights, last, paper_height / scale))


def _needs_landscape(page: Page) -> bool:
    width = pixels(page, 0, page.edge)
    if width > _LEGIBLE_LANDSCAPE:
        raise TemplateError(f"{page.name} is too wide to print at 8 points. Split it, or add it with at_back=True.")
    return width > _LEGIBLE_PORTRAIT


def _set_up_input(worksheet: Any, page: Page, small: str) -> None:
    """An input sheet prints whatever the user has filled in, but a report does not list thousands of members."""
    if page.lists_members:
        columns = max(_LISTED_COLUMNS, page.columns)
        worksheet.print_area(0, 0, _LISTED_ROWS - 1, columns - 1)
        worksheet.fit_to_pages(1, 1)
        extent = f"rows 1 to {_LISTED_ROWS} and the first {columns} columns"
        worksheet.set_header(f"&L{small}&A: only {extent} are printed. To print more, clear the print area.")
    elif max((row for row, _ in page.cells), default=0) > _LISTED_ROWS:
        worksheet.set_print_scale(_SMALL_PRINT)


def _page_breaks(page: Page, heights: Mapping[int, float], last: int, room: float) -> list[int]:
    starts = {0, last + 1, *(row for row in (*page.section_rows, *page.forced_breaks) if row <= last)}
    for chart in page.charts:
        if chart.row <= last and not any(0 < chart.row - start <= 4 for start in starts):
            starts.add(chart.row)
    breaks, used = [], 0.0
    for start, end in pairwise(sorted(starts)):
        height = sum(heights.get(row, ROW_HEIGHT) for row in range(start, end))
        needed = height if height <= room else room / 4  # a section longer than a page need only start well
        if start in page.forced_breaks or (used + needed > room and used > room / 5):
            breaks.append(start)
            used = 0.0
        used = (used + height) % room if used + height > room else used + height
    return breaks
