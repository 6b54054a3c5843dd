"""The valuation template's Data and Problems sheets."""

import pytest
from template_books import TemplateBook

CENSUS = [
    ["Acme census", None, None, None, None, None, None],
    ["EE ID", "Status", "Gender", "Age", "YOS", "Salary", "Monthly Pension"],
    ["001", "A", "M", 24, 0.5, "$30,000", None],
    ["002", "Act", "F", 62, 41, "$70,000", None],
    ["003", "Ret", "F", 70, None, "N/A", 1_000],
    ["004", "D", "M", 50, None, None, 200],
    ["Total", None, None, None, None, 100_000, 1_200],
]


@pytest.fixture(scope="module")
def book():
    book = TemplateBook("valuation")
    book.book["Census"] = CENSUS
    return book


def test_the_totals_and_the_grid_stand_though_a_row_has_an_error(book):
    assert book.column("read.rows") == [2, 0, 1, 0, 0, 0, 0, 1]
    assert (book["read.pay@total"], book["read.benefit@total"]) == (100_000, 12_000)
    assert (book["grid.band_1@first"], book["grid.band_10@9"], book["grid.all@total"]) == (1, 1, 2)


def test_the_error_is_listed_first_and_then_what_was_skipped_and_converted(book):
    assert [book[f"problems.{key}@first"].strip() for key in ("severity", "row", "column")] == ["error", "6", "2"]
    messages = "\n".join(book.column("problems.message"))
    for said in ("status_codes", "Skipped a total", "Acme census", "multiplied by 12"):
        assert said in messages
    assert "Do not rely" in book["warning"]
