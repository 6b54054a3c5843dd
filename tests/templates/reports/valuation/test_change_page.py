"""The valuation workbook's page on the change since last year."""

import datetime as dt

import pytest
from edited_books import EditedBook
from template_books import shipped

from xlpension.books.roll import roll

HEADER = ["id", "status", "sex", "age", "service", "pay", "benefit"]
PLAN = [["name", "on", "amount", "form"], ["lump_sum", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = [["interest", 0.05], ["valuation_date", dt.date(2026, 1, 1)], ["retirement_age", 65], ["mortality", 826]]
FIRST = [HEADER, ["a", "active", "F", 40, 10, 50_000, None], ["b", "active", "M", 50, 20, 60_000, None]]
SECOND = [HEADER, ["a", "active", "F", 41, 11, 55_000, None], ["c", "active", "M", 30, 0.5, 40_000, None]]


def account(book):
    return book.book.get("Change!A3")


def test_the_example_year_agrees_with_the_function_and_is_all_explained():
    book = shipped("valuation")
    gains = book.evaluate(
        '=PEN_GAINS(Prior_Census,Prior_Plan,Prior_Basis,Prior_Tables,Census,"PUC","assets",Prior_Assets,'
        '"next_assets",Assets,"contributions",Contributions_Paid,"payments",Benefits_Paid,"expenses",Expenses_Paid)'
    )
    gains = dict(map(tuple, gains))
    assert book["Change!investment"] == pytest.approx(gains["investment"])
    assert book["Change!year_gain"] == pytest.approx(gains["total"])
    assert book["Change!basis"] > book["Change!plan"] > 0
    assert book["Change!unexplained"] == 0 == book["rolled.queries.amount"]


def test_from_a_plan_of_ones_own_through_two_rolls():
    """One book throughout, since each roll calculates it afresh."""
    book = EditedBook("valuation")
    for name, rows in {"Tables": None, "Census": FIRST, "Plan": PLAN, "Basis": [*BASIS, ["death", 0]]}.items():
        book.book[name] = rows
    book.book["Assets"] = 30_000
    assert "still the made-up example's" in account(book) and book.failures() == []

    roll(book.book)
    book.book["Census"], book.book["Assets"] = SECOND, 35_000
    assert book.failures() == [] and "enter the contributions and benefits" in account(book)
    assert book["Change!by_pay"] == pytest.approx(-5500 / 1.05**24)
    assert book["Change!by_data_changes"] == pytest.approx(126_000 / 1.05**14)
    assert (book["to_query.id@1"], book["to_query.query@1"]) == ("b ", "vanished ")

    book.fill_in(Method="FIL", Contributions_Paid=3000, Contributions_Date=dt.date(2026, 1, 1), Benefits_Paid=0)
    assert book["Change!investment"] == pytest.approx(35_000 - 33_000 * 1.05)
    assert book.failures() == [] and book["Change!restated"] > 1000

    roll(book.book)
    book.book["Census"] = [HEADER, ["a", "active", "F", 42, 12, 56_000, None], ["c", "paid_out", "M", 31, *[None] * 3]]
    book.fill_in(Assets=40_000, Contributions_Paid=3000, Benefits_Paid=0)
    assert book.failures() == []
    assert book["Change!spread"] == pytest.approx(book["Change!year_gain"], abs=0.02)  # the unfunded is frozen
    assert book["Change!closing"] == pytest.approx(book["Change!foreseen"], abs=0.02)

    book.fill_in(Prior_Census=[HEADER])
    assert "no members for last year" in account(book) and book.failures() == []


@pytest.mark.slow
def test_segment_rates_that_stand_still_are_no_change_of_assumption():
    """The lump sum is due in 25 years, and then in 24: at 6% throughout, but for the year of 4% that was to pass."""
    rates = [["interest", "4%/5%/6%"], *BASIS[2:], ["death", 0]]
    raised = [PLAN[0], ["lump_sum", "retirement", "11% * pay * credited", "lump sum"]]
    book = EditedBook("valuation")
    last_year = {"Prior_Census": FIRST[:2], "Prior_Plan": PLAN, "Prior_Basis": rates, "Prior_Tables": []}
    book.fill_in(**last_year, Census=SECOND[:2], Plan=raised, Basis=rates, Tables=[])
    earned = 0.11 * 55_000 * 11
    assert book["Change!curve"] == pytest.approx(earned * (1.06**-24 - 1.04 * 1.06**-25))
    assert (book["Change!basis"], book.failures()) == (0, [])
    book.fill_in(Basis=[["interest", "4%/5%/7%"], *rates[1:]])
    assert book["Change!basis"] == pytest.approx(earned * (1.07**-24 - 1.06**-24), abs=1e-3)
