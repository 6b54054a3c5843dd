"""Results as they are printed on standard output."""

import textwrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlpension.books.book import Book

HEADLINES = "Headlines"
_WIDTH, _WIDEST_FIGURE = 110, 28  # longer text is a list, which wraps
_MOST_CHECKS = 100_000


def as_table(rows: list[list[Any]]) -> str:
    """Columns lined up: numbers to the right, with their headers, and text to the left."""
    from xlpension.books.evaluator.coercion import as_text

    columns = []
    for cells in zip(*rows, strict=True):
        texts = [str(as_text(cell)) for cell in cells]
        width, is_numeric = max(map(len, texts)), any(isinstance(cell, float) for cell in cells)
        columns.append([text.rjust(width) if is_numeric else text.ljust(width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)).rstrip("\n")


def headlines(book: "Book") -> list[str]:
    """A line for each label and figure in the range Headlines, if the workbook has one."""
    from xlpension.cells import ErrorValue, is_blank

    rows = book.get(HEADLINES) if HEADLINES in book.names else None
    filled = [[cell for cell in row if not is_blank(cell)] for row in rows] if isinstance(rows, list) else []
    shown = [cells for cells in filled if len(cells) > 1 and not isinstance(cells[1], ErrorValue)]
    pairs = [(str(cells[0]), _rounded(cells[1]).strip()) for cells in shown]
    left = max((len(label) for label, _ in pairs), default=0)
    right = max((len(figure) for _, figure in pairs if len(figure) <= _WIDEST_FIGURE), default=0)
    lines = [f"  {label:<{left}}  {figure:>{right}}" for label, figure in pairs]
    return [textwrap.fill(line, _WIDTH, subsequent_indent=" " * (left + 4)) for line in lines]


def not_run(book: "Book") -> list[str]:
    """The checks that did not apply, each with its reason."""
    from xlpension.books.book import contents
    from xlpension.books.checks import checks_not_run
    from xlpension.books.evaluator.arrays import grid

    area = contents(book).area("Checks") if "checks" in map(str.lower, book.names) else None
    is_listable = area is not None and area.size <= _MOST_CHECKS
    return checks_not_run(area, lambda cells: grid(book.get(str(cells)))) if area and is_listable else []


def _rounded(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:,.0f}" if abs(cell) >= 1000 else f"{cell:.6g}"
