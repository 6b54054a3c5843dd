"""Which reports a client's workbook holds, and the prefix that each gives its defined names."""

from xlpension.books.book import Book

REPORTS = "Reports"


def report_names(book: Book) -> list[str]:
    """None, for a workbook that does not list them."""
    listed = book.get(REPORTS) if REPORTS in book.names else None
    return [name.strip() for name in listed.split(",")] if isinstance(listed, str) else []


def prefixes(book: Book) -> list[str]:
    """Only a workbook of several reports has any but the empty one."""
    names = report_names(book)
    return [f"{name}_" for name in names] if len(names) > 1 and f"{names[0]}_Results" in book.names else [""]
