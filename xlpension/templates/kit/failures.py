"""A spreadsheet shows only #VALUE! for a failed call. The sheet Messages repeats the call to get its reason."""

from collections.abc import Sequence
from dataclasses import replace

from xlpension.templates.kit import formats
from xlpension.templates.kit.page import Entry, Line, Page, Position

SHEET = "Messages"
FAILED = "Not calculated"
NO_REASON = f"[{SHEET}!no_reason]"

Calls = Sequence[tuple[str, str]]  # the reference of a cell, and the call that fills it


def messages_page() -> Page:
    page = Page(SHEET, 120, {0: 34}, columns=2, title="Why a call failed", last_printed_row=2)
    page.heights[0] = 28
    page.put(0, 0, Entry("Why a call failed", formats.TITLE))
    page.put(1, 0, Entry("A call is repeated here only if it has failed, and none above it has.", formats.SUBTITLE))
    page.put(2, 0, Entry("If it gives no reason", {}))
    page.put(
        2, 1, Entry("an input cell holds an error value, or the PEN_ functions are not set up (xlpension addin).", {})
    )
    page.add_target("no_reason", Line(SHEET, 2, {"": 1}))
    return page


def add_message(page: Page, key: str, calls: Calls, otherwise: str, scope: Position) -> None:
    """Under `key`: the reason for the first of `calls` that failed, or else the formula `otherwise`.

    Each row hands on the one above it. None is ever empty text, which LibreOffice calculates again on opening.
    """
    row, above = max(row for row, _ in page.cells) + 2, '" "'
    scope = replace(scope, sheet=SHEET, home=scope.home or scope.sheet)

    def put(label: str, formula: str, target: str) -> str:
        nonlocal row
        page.put(row, 0, Entry(label, {}))
        page.put(row, 1, Entry(formula, {}, scope))
        page.add_target(target, Line(SHEET, row, {"": 1}))
        row += 1
        return f"[{SHEET}!{target}]"

    for number, (cell, call) in enumerate(calls):
        is_first = f'AND({above}=" ",ISERROR([{cell}]))' if number else f"ISERROR([{cell}])"
        formula = f'=IF({is_first},IFERROR({call[1:-1]},"errors","text"),{NO_REASON})&"",{above})'
        above = put(cell.removesuffix("@corner"), formula, f"{key}_{number}")
    usual = put("If none has failed", f'=IFERROR({otherwise[1:]},"{FAILED}: "&{NO_REASON})', f"{key}_otherwise")
    put(f"Shown on {scope.home}", f'=IF({above}=" ",{usual},"{FAILED}: "&{above})', key)
