"""Schedules of filled-down formulas give what a plain loop gives, wherever they lie and however they are changed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from users_books import workbook

from xlpension import Book


def schedule(top, amounts):
    """Under a title: a heading, then a row for each amount with its double and a running total. Nothing lies below."""
    cells = {"A1": "Title"} | {f"{column}{top - 1}": "heading" for column in "ABC"}
    for row, amount in enumerate(amounts, start=top):
        cells |= {f"A{row}": amount, f"B{row}": f"=A{row}*2", f"C{row}": f"=SUM(B${top}:B{row})"}
    return cells


def by_hand(amounts):
    return [[2 * amount, 2 * sum(amounts[: row + 1])] for row, amount in enumerate(amounts)]


@pytest.mark.parametrize("top", [3, 35, 200])
def test_every_row_is_calculated_down_to_the_last(top):
    lengths = range(10, 24)
    book = Book(workbook({f"Of{length}": schedule(top, range(1, length + 1)) for length in lengths}))
    for length in lengths:
        assert book[f"Of{length}!B{top}:C{top + length - 1}"] == by_hand(range(1, length + 1))


@settings(max_examples=25)
@given(st.integers(3, 150), st.integers(2, 40), st.data())
def test_a_schedule_follows_its_changes(top, length, data):
    amounts = list(range(1, length + 1))
    book = Book(workbook({"S": schedule(top, amounts)}))
    for row, amount in data.draw(st.lists(st.tuples(st.integers(0, length - 1), st.integers(0, 9)), max_size=5)):
        assert book.evaluate(f"C{top + length - 1}") == 2 * sum(amounts)
        book[f"A{top + row}"] = data.draw(st.sampled_from([amount, amount or None, f"={amount}"]))
        amounts[row] = amount
    assert book[f"B{top}:C{top + length - 1}"] == by_hand(amounts)


def test_a_column_is_found_by_its_heading_on_each_sheet_and_after_a_change():
    find = '=INDEX($A$2:$B$2,MATCH("pay",$A$1:$B$1,0))'
    far = """=MATCH("pay",INDEX('Other one'!$A$1:$B$1&"",0),0)+XMATCH("pay",$A$1:$B$1,0)"""
    book = Book(workbook({"One": [["age", "pay"], [40, 9, find, far]], "Other one": [["pay", "age"], [7, 50, find]]}))
    assert (book["One!C2:D2"], book["Other one!C2"]) == ([[9, 1 + 2]], 7)
    book["Other one!A1"], book["Other one!B1"] = "age", "pay"
    assert (book["One!C2:D2"], book["Other one!C2"]) == ([[9, 2 + 2]], 50)
    book["Other one!B1"] = "=1/0"
    assert [str(error.place) for error in book.errors()] == ["'Other one'!B1"]
