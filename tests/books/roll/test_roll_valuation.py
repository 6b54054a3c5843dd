"""The valuation workbook's contribution for the year, and what a roll carries of it."""

import datetime as dt

import pytest
from edited_books import EditedBook
from template_books import shipped

from xlpension.books.member_results import member_results
from xlpension.books.roll import roll
from xlpension.cells import ErrorValue, to_serial

pytestmark = pytest.mark.slow

START = dt.date(2026, 1, 1)
PLAN = [["name", "on", "amount", "form"], ["lump_sum", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = {"interest": 0.05, "valuation_date": START, "retirement_age": 65, "mortality": 826, "death": 0}
LIABILITY, NORMAL_COST = 50_000 / 1.05**25, 5_000 / 1.05**25  # 10 years earned at 40, and the next


def census(year, pay=50_000):
    return [["id", "status", "sex", "age", "service", "pay"], ["a", "active", "F", 40 + year, 10 + year, pay]]


def annuity(years, interest=0.05, growth=0.0):
    return sum(((1 + growth) / (1 + interest)) ** year for year in range(years))


def owed(book):
    return [balance for balance in book.column("Contribution!bases.balance") if balance != ""]


@pytest.fixture(scope="module")
def small_plan():
    book = EditedBook("valuation")
    for name in ("Census", "Plan", "Basis", "Tables"):
        book.book[name] = book.book[f"Prior_{name}"] = None
    return book


@pytest.fixture
def book(small_plan):
    """A first valuation of one member, whatever an earlier test left."""
    history = {
        "Prior_Method": None,
        "Prior_Bases": [],
        "Prior_Members": [],
        "Contributions_Paid": None,
        "Contributions_Date": None,
    }
    policy = {"Method": "PUC", "Amortization_Years": 15, "Amortization_Growth": 0, "Frozen_Change": 0}
    basis = [list(setting) for setting in BASIS.items()]
    small_plan.fill_in(Census=census(0), Plan=PLAN, Basis=basis, Assets=4000, Valuation_Date=START, **history, **policy)
    return small_plan


def test_the_shipped_contribution_is_the_normal_cost_and_15_level_payments():
    book = shipped("valuation")
    interest, unfunded = book.book["Interest"], book["valuation.unfunded.PUC"]
    expected = book["valuation.normal_cost.PUC"] + unfunded / annuity(15, interest)
    assert unfunded > 0
    assert book.column("Contribution!due@all") == pytest.approx([expected * (1 + interest) ** t for t in (0, 0.5, 1)])


def test_rising_payments_a_surplus_and_a_curve(book):
    book.fill_in(Amortization_Growth=0.03)
    expected = NORMAL_COST + (LIABILITY - 4000) / annuity(15, growth=0.03)
    assert book.book["Contribution"] == pytest.approx(expected, abs=0.01)
    for surplus, due in ((500, NORMAL_COST - 500), (5000, 0)):
        book.fill_in(Assets=LIABILITY + surplus)
        assert (book.book["Contribution"], owed(book)) == (pytest.approx(due, abs=0.01), [])
    book.fill_in(Interest="3%/4%/6%")
    assert book["Contribution!rate"] == pytest.approx(0.06)  # the one payment is in the last segment
    assert book.failures() == []


def test_a_loss_is_a_new_base_and_each_base_is_paid_off_in_its_term(book):
    book.fill_in(Amortization_Years=2)
    assets, payment = 4000, (LIABILITY - 4000) / annuity(2)
    for year, loss, bases in ((1, 1000, [1000, payment]), (2, 0, [1000 / annuity(2)]), (3, 0, [])):
        paid = book.book["Contribution"]
        assets = (assets + paid) * 1.05 - loss
        roll(book.book)
        book.fill_in(Census=census(year), Assets=assets, Contributions_Paid=paid)
        assert [base for base in owed(book) if abs(base) > 0.02] == pytest.approx(bases, abs=0.02)
        assert year > 1 or book.book["Prior_Bases"][0][0] == to_serial(START)
    assert book.book["Contribution"] == pytest.approx(NORMAL_COST * 1.05**3, abs=0.02)


@pytest.mark.parametrize("method", ["FIL", "AAN"])
def test_a_frozen_unfunded_is_carried_with_the_years_contributions(book, method):
    book.fill_in(Method=method)
    unfunded, cost = book["Workings!liability"] - 4000, book["Workings!normal_cost"]
    roll(book.book)
    book.fill_in(Census=census(1, pay=60_000), Assets=5000)
    assert isinstance(book.book["Contribution"], ErrorValue)
    assert any("that year's contributions" in failure for failure in book.failures())

    book.fill_in(Contributions_Paid=2000, Contributions_Date=dt.date(2026, 10, 1), Frozen_Change=300)
    frozen = (unfunded + cost) * 1.05 - 2000 * 1.05**0.25 + 300
    to_spread = 0.1 * 60_000 * 35 / 1.05**24 - 5000 - frozen
    assert book["Contribution!to_fund"] == pytest.approx(frozen, abs=0.02)
    assert book["Workings!normal_cost"] == pytest.approx(to_spread / annuity(24), abs=0.01)
    assert book.failures() == []


def test_a_rolled_book_shows_no_figure_until_it_is_filled_in_and_ilp_is_carried(book):
    book.fill_in(Method="ILP")
    carried = book["Workings!normal_cost"] * 1.05
    roll(book.book)
    assert book.book["Valuation_Date"] == to_serial(dt.date(2027, 1, 1))
    assert all(isinstance(figure, ErrorValue) for figure in (book.book["Contribution"], book["Workings!unfunded"]))
    assert book["Summary!warning"] == "Missing: Census, Assets."
    assert isinstance(book["payments.total@first"], ErrorValue)

    book.fill_in(Census=census(1, pay=60_000), Assets=5000, Contributions_Paid=1000)
    cost = (0.1 * 60_000 * 35 / 1.05**24 - carried) / annuity(24)
    assert (book["Workings!liability"], book["Workings!normal_cost"]) == pytest.approx((carried, cost))
    header, member = member_results(book.book)[0]
    assert member[header.index("liability")] == pytest.approx(carried)

    roll(book.book)
    book.fill_in(Census=census(2, pay=60_000), Assets=8000, Contributions_Paid=1000)
    assert (book["Workings!liability"], book.failures()) == (pytest.approx((carried + cost) * 1.05), [])
    assert [book["Change!restated"], book["Change!member_gain"]] == pytest.approx([0, 0], abs=0.01)

    book.fill_in(Prior_Members=[])  # the method is then not started again without a word
    assert any("liability carried from it" in failure for failure in book.failures())
    assert isinstance(book.book["Contribution"], ErrorValue)
    assert (book["Methods!liability.ILP"], book["Methods!normal_cost.ILP"]) == (" ", " ")
    assert "no liabilities are carried" in book["Methods!why_blank"]
