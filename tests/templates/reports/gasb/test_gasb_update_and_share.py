"""gasb's liability rolled forward to the measurement date, and one employer's share, against plain loops."""

from datetime import date

import pytest
from edited_books import EditedBook
from gasb_loops import MEMBERS, Valuation, left, recognized
from standards_books import assert_figures, assert_sound, enter, failures, is_error, ledger, next_year, opened
from standards_loops import TABLE, census

pytestmark = pytest.mark.slow

BASIS = {"interest": 0.07, "valuation_date": date(2026, 6, 30), "mortality": TABLE, "retirement_age": 66, "cola": 0.02}
BASIS |= {"retirement": "IF(can_retire, 20%, 0)", "withdrawal": "IF(can_retire, 0, 4%)", "pay_growth": 0.03}
FLOWS = {"Contributions": 15_000, "Member_Contributions": 9_000, "Benefits_Paid": 36_000, "Expenses_Paid": 400}
FLOWS |= {"Nonemployer_Contributions": 4_000, "Other_Changes": -700}
YEAR = {"Census": census(MEMBERS), "Basis": BASIS, "Covered_Payroll": 140_000, "Bond_Rate": 0.04}
FIRST = {"Prior_Liability": 900e3, "Prior_Assets": 620e3, "Prior_Service_Cost": 17e3, "Prior_Period": 2.4}
FIRST |= {"Prior_Discount_Rate": 0.062, "Prior_Layers": [[3.5, -7_000, 14_000, 20_000]], "Fixed_Years": 6}
FIRST |= {"Employer_Rate": 0.1, "New_Hire_Cost": 0.06, "Payroll_Growth": 0.02, "Expense_Rate": 0.01}
FIRST |= {"Fixed_Contribution": 5_000, **YEAR, **ledger(620e3, Investment_Return=-70_000, **FLOWS)}
NOW = Valuation(MEMBERS, 2026, 0.02, 0.0175)


@pytest.fixture(scope="module")
def book():
    edited = EditedBook("gasb")
    enter(edited, **FIRST)
    return edited


@pytest.mark.parametrize(
    ("measured", "since", "steps"),
    [
        (date(2026, 7, 1), None, []),
        (date(2026, 12, 31), 17_000, [(0.5, 17_000)]),
        (date(2027, 6, 30), None, [(1, 36_000)]),
        (date(2027, 9, 30), 44_000, [(0.25, 8_000), (1, 36_000)]),
        (date(2028, 6, 30), 71_000, [(1, 35_000), (1, 36_000)]),
    ],
)
def test_every_valuation_and_the_crossover_move_to_the_measurement_date(book, measured, since, steps):
    gap, assets = sum(years for years, _ in steps), FIRST["Assets"]
    rate = NOW.single_rate(assets, 6, gap)
    assert 0.04 < rate < 0.069
    expected = {
        "single_rate": rate,
        "net_liability.down": NOW.rolled(rate - 0.01, steps) - assets,
        "net_liability.now": NOW.rolled(rate, steps) - assets,
        "net_liability.up": NOW.rolled(rate + 0.01, steps) - assets,
        "closing.net": NOW.rolled(rate, steps) - assets,
        "funded": assets / NOW.rolled(rate, steps),
        "experience.total": NOW.rolled(0.062, steps) - (917e3 * 1.062 - 36_000 * 1.031),
        "assumed.total": NOW.rolled(rate, steps) - NOW.rolled(0.062, steps),
        "next_service": NOW.service_cost(rate) * NOW.payroll(gap) / NOW.payroll(0),
        "layers.year@1": measured.year,
    }
    with book.changed(Measurement_Date=measured, Benefits_Since_Valuation=since):
        assert_figures(book, expected)
        assert str(measured.year) in book.book["Summary!A2"]


def test_a_closed_plans_service_cost_follows_its_own_members_pay(book):
    with book.changed(Measurement_Date=date(2027, 6, 30), Payroll_Growth=-1):
        first, second = NOW.yearly("pay", 0)[:2]
        assert_figures(book, {"next_service": NOW.service_cost(book["single_rate"]) * second / first})


@pytest.mark.parametrize("measured", [date(2028, 7, 1), date(2026, 5, 31), date(2026, 10, 15), "next June"])
def test_a_gap_that_is_too_long_backward_or_not_whole_months_gives_no_figure(book, measured):
    with book.changed(Measurement_Date=measured, Benefits_Since_Valuation=40_000):
        assert "Measurement_Date is 0 to 24 whole months" in failures(book)
        assert is_error(book, "net_liability.now")


def test_benefits_since_the_valuation_are_never_guessed(book):
    with book.changed(Measurement_Date=date(2027, 12, 31)):
        assert "Missing: Benefits_Since_Valuation" in book["warning"]
        assert is_error(book, "net_liability.now")


def test_the_employers_year_may_end_30_months_and_a_day_after_the_valuation(book):
    with book.changed(Measurement_Date=date(2028, 6, 30), Benefits_Since_Valuation=71_000):
        with book.changed(Employer_Year_End=date(2028, 12, 31)):
            assert_sound(book)
        with book.changed(Employer_Year_End=date(2029, 1, 1)):
            assert "30 months and 1 day" in failures(book)


def test_half_a_years_interest_and_the_other_flows_reach_the_expense(book):
    with book.changed(Service_Cost_Interest="half year"):
        rate = NOW.single_rate(FIRST["Assets"], 6)
        interest = 0.062 * (900e3 + (17e3 - 36_000) / 2)
        projected = 0.07 * (620e3 + (28_000 - 37_100) / 2)
        losses = NOW.liability(rate) - (917e3 + interest - 36_000)
        taken = losses / 2.4 + (projected + 70_000) / 5 + 7_000 / 3.5 + 20_000 / 5
        expense = 17e3 + interest - 9_000 - projected + 400 + 700 + taken
        assert_figures(book, {"unwound.total": interest, "expense": expense, "closing.fund": FIRST["Assets"]})


@pytest.mark.parametrize("interest", ["whole year", "half year"])
def test_one_valuation_used_for_a_second_year_gives_no_experience(interest):
    book = opened("gasb", **FIRST, Measurement_Date=date(2027, 6, 30), Service_Cost_Interest=interest)
    assets = book["Assets"]
    next_year(book, **YEAR, **ledger(assets, Investment_Return=50_000, **FLOWS | {"Benefits_Paid": 39_000}))
    enter(book, Benefits_Since_Valuation=75_000)
    assert_figures(book, {"months": 24, "experience.total": 0, "terms.total": 0, "layers.year@1": 2028})
    assert "rolled forward" in book["why_not"]
    enter(book, Measurement_Date=None, Benefits_Since_Valuation=None)
    assert "a year after Prior_Measurement_Date" in failures(book)


def test_an_employers_share_through_three_years():
    book = opened("gasb", **FIRST, Prior_Proportion=0.2, Prior_Own_Layers=[[3_000, -500]])
    layers, before = [("own", 2_500, 2025, 3.5)], 0.2
    position = 900e3 - 620e3 - 7_000 * 2.5 / 3.5 - 20_000 * 0.8
    for year, share, paid in [(2026, 0.25, 4_100), (2027, 0.18, 3_900), (2028, 0.19, 2_000)]:
        if year > 2026:
            assets, members = book["Assets"], [member.a_year_on(0.05) for member in MEMBERS]
            next_year(
                book, **YEAR | {"Census": census(members), "Basis": BASIS | {"valuation_date": date(year, 6, 30)}}
            )
            enter(book, **ledger(assets, Investment_Return=60_000, **FLOWS))
            assert "Later_Contributions, Proportion, Own_Contributions" in book["warning"]
            assert book["own_expense"] == " "
        enter(book, Proportion=share, Own_Contributions=paid, Support_Paid=300, Nonemployer_Proportion=0.05)
        enter(book, Later_Contributions=1_234)
        layers.append(("own", (share - before) * position + paid + 300 - share * 19_000, year, book["Prior_Period"]))
        net, expense = book["net_liability.now"], book["expense"]
        outflows, inflows = book["deferred_flows.outflows"], book["deferred_flows.inflows"]
        own = left(layers, year, "own")
        expected = {
            "own_liability.up": share * book["net_liability.up"],
            "supported": 0.05 * net,
            "own_expense": (share + 0.05) * expense + recognized(layers, year),
            "revenue": 0.05 * expense + 300,
            "all_deferred.outflows": share * outflows + sum(max(0, each) for each in own) + 1_234,
            "all_deferred.inflows": share * inflows + sum(max(0, -each) for each in own),
        }
        assert_figures(book, expected)
        future = [share * each + recognized(layers, year + n) for n, each in enumerate(book.column("future.amount"), 1)]
        assert book.column("own_future.amount")[:5] == pytest.approx(future[:5], abs=1e-4)
        before, position = share, net - outflows + inflows


def test_the_balance_on_which_a_colorado_school_districts_change_in_proportion_is_measured(book):
    """CGFOA, Net Pension Liability Calculation, exercise 3. It prints the balance, and leaves the rest to the reader.

    One layer of each sign, half run off, stands for the deferred outflows and inflows.
    """
    opening = {"Prior_Liability": 29_773_867_000 + 620e3, "Prior_Layers": [[2, 2 * 11_028_794_000, -2 * 134_527_000]]}
    share = {"Proportion": 0.020534075591, "Prior_Proportion": 0.020494451936, "Own_Contributions": 0}
    with book.changed(**opening, **share):
        assert round(book["opening_position"]) == 18_879_600_000
        assert book["new_proportion"] == pytest.approx(0.000039623655 * 18_879_600_000)
