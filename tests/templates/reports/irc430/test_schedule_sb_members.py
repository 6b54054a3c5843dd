"""Schedule SB's table of active members and its weighted retirement age, against plain loops."""

from collections import Counter
from datetime import date

import numpy as np
import pytest
from edited_books import EditedBook
from failing_checks import with_wrong_results
from hypothesis import given, settings
from hypothesis import strategies as st
from standards_books import assert_figures, assert_sound, failures
from standards_loops import TABLE

import xlpension

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

PLAN = [["name", "on", "amount"], ["pension", "retirement", "600 * credited"], ["early", None, 60]]
BASIS = {"interest": 0.05, "mortality": TABLE, "retirement_age": 65, "withdrawal": 0.05}
BASIS["retirement"] = "IF(AND(age >= early, service >= 10), 20%, 0)"
LIMITS = [["year", "limit_401a17"], [2025, 350_000], [2026, 360_000]]
HEADER = ["id", "status", "age", "service", "credited", "pay", "count", "Cash Account", "benefit"]
ROWS = [
    ["a", "active", 29.9, 6, 4.99, 40_000, 965, 5_000, None],
    ["b", "active", 45, 12, 10, 100_000, 15, 80_000, None],
    ["c", "active", 49.6, 20, 14.9, 500_000, 5, None, None],
    ["d", "active", 70, 0.5, 0.5, 30_000, 19, 100, None],
    ["e", "retired", 70, None, None, None, 8, None, 9_000],
]
CELLS = ("band_2@2", "band_4@6", "band_1@11")


def pairs(basis):
    return [list(setting) for setting in basis.items()]


@pytest.fixture(scope="module")
def book():
    book = EditedBook("irc430")
    book.fill_in(Census=[HEADER, *ROWS], Plan=PLAN, Basis=pairs(BASIS), Tables=LIMITS, Prior_Census=[[None]])
    book.fill_in(Account_Column="Cash Account", Averaging_Years=0, Segment_Rates=[[None]])
    return book


def cells(book, table):
    return [book[f"sb_{table}.{cell}"] for cell in CELLS]


def test_a_large_plan_has_limited_pay_in_groups_of_twenty(book):
    assert cells(book, "lives") == [965, 20, 19]
    assert cells(book, "pay") == [40_000, (15 * 100_000 + 5 * 360_000) / 20, "–"]
    assert cells(book, "account") == [5_000, 15 * 80_000 / 20, "–"]
    assert_figures(book, {"sb_lives.all@total": 1_004})
    with book.changed(Basis=pairs(BASIS | {"pay_year": "last"})):
        assert cells(book, "pay")[1] == (15 * 100_000 + 5 * 350_000) / 20


def test_a_small_plan_has_no_averages_unless_asked(book):
    with book.changed(Census=[HEADER, *ROWS[1:]]):
        assert cells(book, "pay") == cells(book, "account") == [" "] * 3
        with book.changed(Averages_Shown="always"):
            assert cells(book, "pay") == [" ", 165_000, 30_000]
        with book.changed(Averages_Shown="yes"):
            assert "Averages_Shown is" in failures(book)


def test_what_an_average_lacks_is_named(book):
    with book.changed(Tables=[[None]], Account_Column="balance"):
        assert "limit_401a17" in book["pay_refusal"] and "Account_Column" in book["account_refusal"]
        assert cells(book, "pay") == [" "] * 3
        assert_sound(book)


def test_bands_with_no_pay(book):
    with book.changed(Census=[["age", "service", "count"], ["25-29", "1-4", 1_000], ["45-49", "10-14", 20]]):
        assert cells(book, "lives") == pytest.approx([1_000, 20, 0])
        assert cells(book, "pay") == ["–", "–", " "]
        assert_sound(book)


def test_ages_are_exact_on_the_eve_of_a_birthday():
    rows = [[date(1996, 1, 2), date(2021, 1, 2)], [date(1996, 1, 1), date(2021, 1, 1)]]
    basis = BASIS | {"valuation_date": date(2026, 1, 1)}
    grid = xlpension.problems([["birth_date", "hire_date"], *rows], PLAN, basis, "", show="credited_grid")
    assert (grid["1 to 4"][1], grid["5 to 9"][2]) == (1, 1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"sum_of": "pay"}, "is for a grid"), ({"show": "grid", "sum_of": "status"}, "no amount")],
)
def test_sum_of_needs_a_grid_and_an_amount(options, reason):
    with pytest.raises(xlpension.PensionError, match=reason):
        xlpension.problems([HEADER, *ROWS], PLAN, BASIS, "", **options)


def retirements(members):
    """Lives in service, and retiring, by age. `members` are (whole age, whole service, lives)."""
    present, retiring = Counter(), Counter()
    for age, service, lives in members:
        for at in range(age, max(age, 65) + 1):
            rate = 1 if at >= 65 else 0.2 * (at >= 60 and service + at - age >= 10)
            present[at] += lives
            retiring[at] += lives * rate
            lives *= 1 - rate
    return [[age, present[age], retiring[age]] for age in sorted(retiring) if retiring[age]]


def test_the_weighted_retirement_age(book):
    ages, _, retiring = np.array(retirements([(30, 6, 965), (45, 12, 15), (50, 20, 5), (70, 1, 19)])).T
    assert book.column("retirement_ages.age")[:8] == [*ages, " "]
    assert book.column("retirement_ages.rate")[:7] == pytest.approx([0.2] * 5 + [1, 1])
    assert_figures(book, {"mean_retirement_age": ages @ retiring / 1_004, "weighted_retirement_age": 63})
    with book.changed(Census=[HEADER, ROWS[-1]]):
        assert (book["weighted_retirement_age"], book["none_retire"]) == (" ", "There are no active members.")
        assert_sound(book)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(40, 72), st.integers(0, 20), st.integers(1, 9)), min_size=1, max_size=5),
    st.sampled_from(["start", "middle", "end", "continuous"]),
)
def test_retirements_by_age_at_any_timing(members, timing):
    basis = BASIS | {"withdrawal": 0, "death": 0, "exit_timing": timing}
    found = xlpension.problems([["age", "service", "count"], *map(list, members)], PLAN, basis, "", show="retirements")
    assert found.to_numpy() == pytest.approx(np.array(retirements(members)))


def test_wrong_results_fail_the_checks_on_members(book, tmp_path):
    failed = " ".join(map(str, with_wrong_results(book.book, tmp_path / "wrong.xlsx").failed_checks()))
    assert "holds every active member valued" in failed
    assert "retirement ages accounts for every active member" in failed
