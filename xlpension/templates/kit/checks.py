"""The Checks sheet: every claim that a workbook makes about itself, as TRUE or FALSE."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlpension.books.addresses import Area
from xlpension.templates.kit import formats
from xlpension.templates.kit.page import TO_THE_EDGE, Entry, Page, Position, address, area_at, cell_at, entry

SHEET = "Checks"
_HEADER_ROW = 3
_HEADINGS = ("Check", "Holds", "Figure", "Should equal", "Tolerance")


@dataclass(frozen=True)
class Check:
    """A condition in `left` alone, or two figures that must agree. References are read as on the sheet `home`."""

    label: str
    home: str
    left: str
    right: str | float | None = None
    tolerance: str | float = 0.0
    when: str | None = None
    format: str = formats.MONEY_CENTS
    is_literal: bool = False  # the toolkit's own checks, which hold addresses


def checks_page(checks: Sequence[Check]) -> tuple[Page, Area]:
    page = Page(SHEET, 17, {0: 78, 1: 9, 4: 11}, header_row=_HEADER_ROW, landscape=False)
    page.heights[0] = 28
    page.put(0, 0, Entry("Checks", formats.TITLE, span=TO_THE_EDGE))
    page.put(1, 0, Entry("Each line must read TRUE. One that cannot be calculated reads FALSE.", formats.SUBTITLE))
    for place, heading in enumerate(_HEADINGS):
        page.put(_HEADER_ROW, place, Entry(heading, {**formats.HEADING, **({} if place else formats.LEFT)}))
    for row, check in enumerate(checks, _HEADER_ROW + 1):
        _put_check(page, row, check)
    results = area_at(SHEET, _HEADER_ROW + 1, 1, _HEADER_ROW + len(checks), 1)
    failed: dict[str, object] = {"type": "cell", "criteria": "==", "value": "FALSE"}
    page.highlights.append((results, failed, {"font_color": "#FFFFFF", "bg_color": formats.RED}))
    return page, results


def _put_check(page: Page, row: int, check: Check) -> None:
    scope = Position(SHEET, home=check.home, has_addresses=check.is_literal)
    page.put(row, 0, entry(check.label, {"text_wrap": True}, scope))
    condition = check.left.removeprefix("=")
    if check.right is not None:
        for place, value in enumerate((check.left, check.right, check.tolerance), 2):
            shown = f'=IF({check.when[1:]},{str(value).removeprefix("=")},"")' if check.when and place < 4 else value
            style = formats.figure(check.format if place < 4 else formats.GENERAL)
            page.put(row, place, entry(shown, style, scope))
        left, right, tolerance = (address(cell_at(SHEET, row, place), SHEET, fixed=False) for place in (2, 3, 4))
        condition = f"IF(COUNT({left},{right})=2,ABS({left}-{right})<={tolerance},FALSE)"
        scope = Position(SHEET, home=check.home, has_addresses=True)
    if check.when:
        condition = f"IF({check.when[1:]},{condition},TRUE)"
    style = {"bold": True, **formats.figure(formats.TRUE_OR_FALSE)}
    page.put(row, 1, entry(f"=IFERROR(IF({condition},TRUE,FALSE),FALSE)", style, scope))
