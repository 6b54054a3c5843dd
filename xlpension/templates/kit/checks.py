"""The Checks sheet: every claim that a workbook makes about itself. Each is TRUE, FALSE, or not run for a reason."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlpension.books.addresses import Area
from xlpension.books.checks import NOT_RUN
from xlpension.templates.kit import formats
from xlpension.templates.kit.page import (
    TO_THE_EDGE,
    Entry,
    Page,
    Position,
    TemplateError,
    address,
    area_at,
    cell_at,
    entry,
    operand,
)

SHEET = "Checks"
ANY_FAILED = f'COUNTIF(Checks,TRUE)+COUNTIF(Checks,"{NOT_RUN}")<ROWS(Checks)'
TALLY = (
    f'"Checks: "&COUNTIF(Checks,TRUE)&" passed, "&COUNTIF(Checks,FALSE)&" failed and "&COUNTIF(Checks,"{NOT_RUN}")'
    '&" not run. The workbook lists them, on its sheet Checks."'
)
_HEADER_ROW = 3
_HEADINGS = ("Check", "Holds", "Why it was not run", "Figure", "Should equal", "Tolerance")
_ABOUT = f'Each line reads TRUE, FALSE or "{NOT_RUN}". One that cannot be calculated reads FALSE.'


@dataclass(frozen=True)
class Check:
    """A condition in `left` alone, or two figures that must agree. References are read as on the sheet `home`."""

    label: str
    home: str
    left: str
    right: str | float | None = None
    tolerance: str | float = 0.0
    when: str | None = None
    why_not: str = ""  # text or a formula, shown while `when` is FALSE
    format: str = formats.MONEY_CENTS
    is_literal: bool = False  # the toolkit's own checks, which hold addresses

    def __post_init__(self) -> None:
        if bool(self.when) != bool(self.why_not):
            raise TemplateError(f"A check that may not be run must say why: give {self.label!r} `when` and `why_not`.")


def checks_page(checks: Sequence[Check], pages: Mapping[str, Page]) -> Page:
    page = Page(SHEET, 17, {0: 70, 1: 9, 2: 36, 5: 11}, header_row=_HEADER_ROW, title="Checks")
    page.heights[0] = 28
    page.put(0, 0, Entry("Checks", formats.TITLE, span=TO_THE_EDGE))
    page.put(1, 0, Entry(_ABOUT, formats.SUBTITLE))
    for place, heading in enumerate(_HEADINGS):
        page.put(_HEADER_ROW, place, Entry(heading, {**formats.HEADING, **(formats.LEFT if place in (0, 2) else {})}))
    for row, check in enumerate(checks, _HEADER_ROW + 1):
        part = pages[check.home].part
        label = check.label
        if part.is_prefixed:
            label = f'="{part.name}: "&{label[1:]}' if label.startswith("=") else f"{part.name}: {label}"
        page.put(row, 0, entry(label, {"text_wrap": True}, Position(SHEET, home=check.home)))
        _put_check(page, row, check)
    failed: dict[str, object] = {"type": "cell", "criteria": "==", "value": "FALSE"}
    page.highlights.append((results(page), failed, {"font_color": "#FFFFFF", "bg_color": formats.RED}))
    return page


def results(page: Page) -> Area:
    return area_at(SHEET, _HEADER_ROW + 1, 1, max(row for row, _ in page.cells), 1)


def _put_check(page: Page, row: int, check: Check) -> None:
    scope = Position(SHEET, home=check.home, has_addresses=check.is_literal)
    with_addresses = Position(SHEET, home=check.home, has_addresses=True)
    result, left, right, tolerance = (address(cell_at(SHEET, row, n), SHEET, fixed=False) for n in (1, 3, 4, 5))
    condition = check.left.removeprefix("=")
    if check.right is not None:
        for place, value in enumerate((check.left, check.right, check.tolerance), 3):
            is_guarded = check.when and isinstance(value, str)
            shown = f'=IF({str(check.when)[1:]},{str(value)[1:]}," ")' if is_guarded else value
            page.put(row, place, entry(shown, formats.figure(check.format if place < 5 else formats.GENERAL), scope))
        condition, scope = f"IF(COUNT({left},{right})=2,ABS({left}-{right})<={tolerance},FALSE)", with_addresses
    verdict = f"IF({condition},TRUE,FALSE)"
    if check.when:
        verdict = f'IF({check.when[1:]},{verdict},"{NOT_RUN}")'
        why = entry(
            f'=IF({result}&""="{NOT_RUN}",{operand(check.why_not)}," ")',
            {**formats.NOTE, "valign": "vcenter", "indent": 1},
            with_addresses,
        )
        page.put(row, 2, why)
        page.fitted_rows.add(row)
    page.put(
        row, 1, entry(f"=IFERROR({verdict},FALSE)", {"bold": True, **formats.figure(formats.TRUE_OR_FALSE)}, scope)
    )
