"""The valuation report's forecast."""

import re
from datetime import date

import pytest
from edited_books import EditedBook
from template_books import shipped


def test_it_starts_from_the_valuation_and_as_assumed_is_fully_funded_on_time():
    book = shipped("valuation")
    assert book["outlook.funded_B@first"] == pytest.approx(book["Assets"] / book["Workings!liability"])
    assert book["outlook.payments@2"] == pytest.approx(book["payments.total@2"])
    assert book.column("outlook.funded_A")[15:] == pytest.approx([1] * 5)
    assert book["outlook.funded_B@3"] < book["outlook.funded_C@3"] < book["outlook.funded_A@3"]
    assert book["outlook.paid_B@2"] > book["outlook.paid_A@2"]


@pytest.fixture(scope="module")
def book():
    return EditedBook("valuation")


def test_returns_and_hires_are_the_users_to_change(book):
    with book.changed(Forecast_Margins=[[-0.2, -0.2], [-0.05, -0.05]], Forecast_Growth=0.02, Method="AGG"):
        assert book.column("outlook.paid_A") == pytest.approx(book.column("outlook.paid_B"))
        assert book["path_A.10.actives"] == pytest.approx(book["path_A.0.actives"] * 1.02**10)
        assert book["outlook.paid_A@first"] == pytest.approx(book["Workings!normal_cost"])


def test_it_pays_rising_instalments_on_each_base_as_the_contribution_page_does(book):
    def first_payment(owed, years):
        return owed / sum((1.03 / 1.06) ** year for year in range(years))

    with book.changed(Amortization_Growth=0.03, Prior_Bases=[[date(2020, 1, 1), 900_000, 2]]):
        old, new = first_payment(900_000, 2), first_payment(book["Workings!unfunded"] - 900_000, 15)
        costs = book.column("path_A.normal_cost")
        expected = [costs[0] + old + new, costs[1] + (old + new) * 1.03, costs[2] + new * 1.03**2]
        assert book.column("outlook.paid_A")[:3] == pytest.approx(expected)
        assert book.book["Contribution"] == pytest.approx(expected[0])
        assert book.failures() == []


def test_the_page_and_the_warning_give_the_same_year_in_which_the_fund_runs_dry(book):
    """With no assets, three of fifteen instalments cannot meet a lump sum that is due as the fourth year starts."""
    census = [["id", "status", "age", "benefit", "start_age"], ["a", "deferred", 62, 1000, 65]]
    plan = [["name", "on", "amount", "form"], ["sum", "deferred", "benefit", "lump sum"]]
    basis = [["interest", 0.05], ["valuation_date", date(2026, 1, 1)], ["retirement_age", 65], ["mortality", 826]]
    with book.changed(Census=census, Plan=plan, Basis=basis, Assets=0, Prior_Bases=[]):
        assert book["dry_A"].endswith("the fund runs dry in year 4. ")
        assert set(re.findall(r"runs dry in year (\d+)", " ".join(map(str, book.book.warnings())))) == {"4"}
