"""Section O, the gain by source."""

import datetime as dt
from math import exp

import pytest
from edited_books import EditedBook
from project_paths import WORKBOOKS
from template_books import shipped

from xlpension import Book

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")

HEADER = ["id", "status", "sex", "birth_date", "hire_date", "credited", "pay", "benefit"]
DOOR = ["W. T. Door", "active", "M", dt.date(1934, 1, 1), dt.date(1956, 1, 1)]
PENSIONER = ["P", "retired", "F", dt.date(1909, 1, 1), None, None, None, 1200]


@pytest.fixture(scope="module")
def own():
    return EditedBook("crosson")


def test_section_o_splits_the_gain_by_source():
    book = shipped("crosson")
    assert book.book["'UC second'!A1:A200"].count(["O. Analysis of actuarial gain"]) == 1
    # His member stayed. The accrued 3,000 and a year's accrual at the assumed pay would have been worth `expected`.
    accrued = 3000 + 200 * (exp(0.045) - 1) / 0.045
    expected = 9372.20 / 3210.34 * accrued
    assert book["UC second!on_fund"] == pytest.approx(1893.47 - 1837.51)
    assert book["UC second!on_pay"] == pytest.approx(expected - 9372.20, abs=0.02)
    exits = sum(book[f"UC second!on_{cause}"] for cause in ("withdrawal", "disability", "death"))
    assert exits == pytest.approx((8321.14 + 542.70) * exp(0.06) - expected, abs=0.03)
    assert book["UC second!on_death"] < 0 < book["UC second!on_disability"]
    assert book["UC second!explained"] == pytest.approx(95.71, abs=0.02)
    assert book["EAN second!explained"] == pytest.approx(-621.07, abs=1)  # he rounds the ratio to five places


@pytest.mark.slow
def test_a_pensioner_who_lives_and_the_benefits_paid(own):
    first, second = [HEADER, [*DOOR, 20, 10_000, 3000], PENSIONER], [HEADER, [*DOOR, 21, 11_051.71, 3210.34], PENSIONER]
    with own.changed(Census=first, Second_Census=second, Assets=12_000, Second_Assets=13_000):
        paid, unsplit = 1200 * (exp(0.06) - 1) / 0.06, own["UC second!on_fund"]
        with own.changed(Benefits_Paid=1200):
            assert own.failures() == []
            assert own["UC second!on_fund"] == pytest.approx(13_000 - 12_000 * exp(0.06) - 1837.51 + paid, abs=0.02)
            assert own["UC second!on_fund"] + own["UC second!on_payments"] == pytest.approx(unsplit, abs=0.02)
            on_her_life = own["UC second!on_pensioner_deaths"] + own["UC second!on_payments"]
            assert on_her_life == pytest.approx(12_000 * exp(0.06) - paid - 12_000, abs=0.02)


@pytest.mark.slow
def test_censuses_that_cannot_be_compared_withhold_only_that_section(own):
    first, second = ([HEADER, *([f"{prefix}{n}", *DOOR[1:], 20, 10_000, 3000] for n in range(12))] for prefix in "AB")
    with own.changed(Census=first, Second_Census=second):
        assert own.failures() == []
        assert own["UC second!explained"] == " " and own["Summary!withheld"].startswith(
            "The gain by source is withheld"
        )


@pytest.mark.slow
@pytest.mark.parametrize("folder", [WORKBOOKS, WORKBOOKS.parent / "tests" / "releases" / "1"], ids=["now", "release 1"])
def test_second_interest_is_found_by_its_label(folder):
    book = Book(folder / "crosson.xlsx")
    _, *others = (row for row in book["Basis"] if row[0])
    book["Basis"] = [*others, ["interest", 0.06]]
    book["Second_Interest"] = 0.07
    second = dict(row for row in book["Second_Basis"] if row[0])
    assert [second["interest"], second["valuation_date"], book["Interest"]] == [0.07, others[0][1] + 365, 0.06]
