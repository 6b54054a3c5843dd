"""The workbooks of each release, kept as they shipped, still recalculate to their stored figures and still roll."""

import openpyxl
import pytest
from libreoffice_calc import assert_same, values
from project_paths import RELEASES

from xlpension import Book
from xlpension.books.roll import roll

BOOKS = sorted(RELEASES.glob("*/*.xlsx"))
LISTS_PROBLEMS = ("Problems", "Workings")  # a later release may have more to say about the same inputs
ROLLED = ("valuation", "crosson", "irc430", "asc715", "ias19", "gasb")


def figures(book):
    found = values(book)
    return {at: cell for at, cell in found.items() if not (at.startswith(LISTS_PROBLEMS) and isinstance(cell, str))}


@pytest.mark.slow
@pytest.mark.parametrize("path", BOOKS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_workbook_keeps_its_figures(path):
    book = Book(path)
    assert book.errors() == book.failed_checks() == []
    stored, fresh = figures(openpyxl.load_workbook(path, data_only=True)), figures(book.to_openpyxl())
    assert_same(stored, {at: cell for at, cell in fresh.items() if at in stored or not at.startswith(LISTS_PROBLEMS)})
    if path.stem in ROLLED:
        assert "Missing until you fill them in" in roll(book)[-1]
