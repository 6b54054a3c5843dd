"""A client's workbook with no example in it: blank, or with the inputs of an earlier workbook."""

from pathlib import Path

from xlpension.books import limits
from xlpension.books.book import Book
from xlpension.books.census_files import read_census_file
from xlpension.errors import PensionError
from xlpension.templates.catalogue import REPORTS, client_book, opened, reports
from xlpension.templates.client.given import Given
from xlpension.templates.earlier_book import EarlierBook


def blank(names: str) -> Book:
    return opened(client_book(reports(names), Given.blank()))


def brought_forward(old: Book, names: str | None) -> tuple[Book, str, list[str]]:
    """The new workbook, its reports, and what to tell the user. Without `names`, it has the reports of `old`."""
    earlier = EarlierBook(old)
    if names is None and not (earlier.reports and set(earlier.reports) <= set(REPORTS)):
        has = f"has the reports {', '.join(earlier.reports)}" if earlier.reports else "is not one of the reports"
        raise PensionError(f"The earlier workbook {has}. Give --template, with the .py file of any report of your own.")
    chosen = reports(names or ",".join(earlier.reports))
    new = opened(client_book(chosen, earlier.given(client_book(chosen, Given.blank()))))
    return new, ",".join(chosen), list(earlier.notes(new, list(chosen)))


def put_census(book: Book, path: Path) -> None:
    """The range keeps its spare rows, which `Book.use_census` would take away."""
    census = read_census_file(path)
    if census.height > limits.CENSUS_ROWS_WRITTEN or census.height * census.width > limits.CENSUS_CELLS_WRITTEN:
        book.use_census(path)
    else:
        book.set("Census", census.rows())
