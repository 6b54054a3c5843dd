"""A spreadsheet shows only #VALUE! for a failed call. This formula repeats the call to get its message."""

from collections.abc import Sequence

from xlpension.books.addresses import Area
from xlpension.templates.kit.page import Position, address
from xlpension.templates.kit.references import References

Calls = Sequence[tuple[Area, str]]  # each block, and the call that fills it

FAILED = "Not calculated"
_NO_MESSAGE = "an input cell holds an error value, or the PEN_ functions are not set up (run: xlpension addin)."


def first_failure(calls: Calls, references: References, seen_from: str, otherwise: str) -> str:
    """Blocks are tried in the order they were added. A call is repeated only when its block has failed."""
    formula = otherwise.removeprefix("=")
    for area, call in reversed(calls):
        corner = address(area.corner, seen_from)
        again = references.resolve(call[1:-1] + ',"errors","text")', Position(seen_from, home=area.sheet))
        formula = f'IF(ISERROR({corner}),"{FAILED}: "&{again},{formula})'
    return f'=IFERROR({formula},"{FAILED}: {_NO_MESSAGE}")'
