"""Cases that Crosson's example never meets. Expected figures are worked from his printed ones."""

import datetime as dt
from math import exp

import pytest
from edited_books import EditedBook
from hypothesis import given, settings
from hypothesis import strategies as st

from xlpension.cells import ErrorValue

pytestmark = pytest.mark.slow

METHODS = ("UC", "EAN", "FIL", "AGG", "AAN")
GROWTH = exp(0.06)
START, MIDDLE = dt.date(1979, 1, 1), dt.date(1979, 7, 1)
ACCRUAL = "'Second Plan'!D5"


def near(value, within=0.03):
    return pytest.approx(value, abs=within)


def annuity(years, growth=0.0):
    return sum(((1 + growth) / GROWTH) ** year for year in range(years))


@pytest.fixture(scope="module")
def book():
    book = EditedBook("crosson")
    book.book["Interest"] = GROWTH - 1
    return book


def test_a_shortfall_is_a_deficiency_that_is_due_next_year(book):
    with book.changed(Contributions=[[500, START]], Second_Assets=500 * GROWTH):
        deficiency = (1123.25 - 500) * GROWTH
        gain = (8321.14 + 542.70) * GROWTH - 9372.20
        assert book["UC second!account.amount"] == near(-deficiency)
        assert book["UC second!gain"] == near(gain)
        assert book["UC second!minimum"] == near(631.71 + 580.55 - gain / annuity(15) + deficiency)
        assert book["UC second!maximum"] >= book["UC second!minimum"]
        assert book.failures() == []


def test_the_aggregate_method_charges_a_shortfall_once(book):
    with book.changed(Contributions=[[0, None]], Second_Assets=0):
        ratio = (18335.36 - 1837.51) / 97199.86
        assert book["AGG second!minimum"] == near(round(ratio, 5) * 10542.99 + 1837.51)
        assert book.failures() == []


def test_a_payment_in_mid_year_is_deducted_or_carried(book):
    with book.changed(Contributions=[[2000, MIDDLE]]):
        deducted = 1716.69 / exp(0.03)
        assert book["UC first!deductible_cost.middle"] == near(deducted)
        assert book["UC second!deducted.amount"] == near(deducted)
        assert book["UC second!carry_forward"] == near(2000 - deducted)
        assert book["UC second!account.amount"] == near(2000 * exp(0.03) - 1192.71)
        assert book.failures() == []


def test_several_payments_earn_interest_until_the_year_ends_and_no_longer(book):
    payments = [[400, dt.date(1979, 4, 1)], [400, dt.date(1979, 12, 31)], [400, dt.date(1980, 9, 15)]]
    with book.changed(Contributions=payments):
        assert book["Inputs!paid_with_interest"] == near(400 * exp(0.045) + 800)


@pytest.mark.parametrize(
    "payments",
    [
        [[None, None]],
        [[100, None]],
        [[100, dt.date(1978, 12, 31)]],
        [[100, dt.date(1980, 9, 16)]],
        [[100, START], ["1,000", MIDDLE]],
        [[100, "July"]],
    ],
)
def test_a_contribution_that_cannot_be_placed_gives_no_minimum(book, payments):
    with book.changed(Contributions=payments):
        assert all(isinstance(book[f"{method} second!minimum"], ErrorValue) for method in METHODS)
        assert any("Each contribution" in failure for failure in book.failures())


def test_ample_assets_leave_nothing_to_pay_or_deduct(book):
    with book.changed(Assets=30_000, Second_Assets=32_000, Contributions=[[0, None]]):
        for sheet in (f"{method} {year}" for method in METHODS for year in ("first", "second")):
            assert (book[f"{sheet}!minimum"], book[f"{sheet}!maximum"]) == (0, 0), sheet
        assert book["AGG first!surplus"] == near(30_000 - 16239.04)
        assert book["UC first!surplus"] == near(30_000 - 8321.14)
        assert book.failures() == []


def test_a_binding_limit_earns_a_credit_and_clears_the_bases(book):
    limit = 542.70 + 8321.14 - 8500
    with book.changed(Assets=8500, Second_Assets=9000, Contributions=[[limit, START]]):
        assert [book["UC first!minimum"], book["UC first!maximum"]] == near([limit, limit])
        assert book["UC second!account.amount"] == near(0)
        assert book.column("UC second!bases.kind")[:2] == ["Restart", ""]
        assert book["UC second!minimum"] == near(631.71 + 372.20 / annuity(15))
        assert book["UC second!maximum"] == near(631.71 + 372.20 / annuity(10))
        assert book.failures() == []


def test_the_limit_takes_the_lesser_asset_value(book):
    for market, lesser in ((1000, 1000), (5000, 1893.47)):
        with book.changed(Second_Market_Assets=market):
            assert book["UC second!limitation"] == near(631.71 + 9372.20 - lesser)
            assert book["FIL second!limitation"] == near(356.56 + 15048.06 - lesser)


def test_the_alternative_minimum_is_the_lesser_cost_once_accrued_benefits_are_covered(book):
    with book.changed(Assets=8000, Market_Assets=8400):
        assert book["EAN first!regular"] == near(322.63 + 5211.50 / annuity(30))
        assert book["EAN first!minimum"] == near(322.63)
        assert book["FIL first!minimum"] == book["EAN first!regular"]


@pytest.mark.parametrize("growth", [0, 0.045, GROWTH - 1])
def test_other_funding_programmes_pay_off_the_unfunded(book, growth):
    with book.changed(Programme_Years=30, Programme_Growth=growth):
        assert book["UC first!level_programme.start"] == near(1123.25)
        assert book["UC first!rising_programme.start"] == near(542.70 + 8321.14 / annuity(30, growth))


def test_members_contributions_lower_each_methods_cost_by_their_rate(book):
    with book.changed(Plan=[*book.rows("Plan"), ["members", "contribution", None, "2% * pay"]]):
        for method, ratio in {"EAN": 0.03382, "FIL": 0.03382, "AGG": 0.18140, "AAN": 0.08845}.items():
            assert book[f"{method} first!ratio"] == pytest.approx(ratio - 0.02)
        assert book["UC first!normal_cost"] == near(542.70 - 0.02 * 9539.69)
        assert book["UC first!accrual_1"] == near(124.40)
        assert book.failures() == []


def two_lives(*pays):
    return [
        ["id", "status", "sex", "age", "service", "pay", "benefit"],
        ["a", "active", "M", 45, 20, pays[0], 3000],
        ["b", "active", "F", 55, 15, pays[1], 2000],
    ]


def test_costs_level_by_head_equal_those_level_by_pay_when_pay_is_equal_and_flat(book):
    costs = {}
    for level in ("pay", "amount"):
        basis = book.basis_with(pay_growth=0, level=level)
        with book.changed(Census=two_lives(10_000, 10_000), Basis=basis, Ratio_Digits=12):
            costs[level] = [book[f"{method} first!{key}"] for method in METHODS for key in ("normal_cost", "minimum")]
            assert book.failures() == []
    assert costs["amount"] == near(costs["pay"])


def test_the_entry_age_ratio_is_the_average_of_each_lifes(book):
    census, ratios = two_lives(10_000, 30_000), []
    for member in census[1:]:
        with book.changed(Census=[census[0], member]):
            ratios.append(book["Values!pvfb_entry.first"] / book["Values!pvfs_entry.first"])
    with book.changed(Census=census):
        assert book["EAN first!ratio"] == round((ratios[0] + 3 * ratios[1]) / 4, 5)


def test_a_second_valuation_of_his_member_is_not_passed_off_as_ones_own(book):
    assert book.column("headlines.figure")[5].startswith("558.0")
    with book.changed(Census=two_lives(10_000, 30_000)):
        assert "still holds Crosson's member" in book["Summary!notice"]
        assert book.column("headlines.figure")[5:] == ["needs Second_Census"] * 5
        assert book.failures() == []


def test_a_plan_and_census_of_ones_own(book):
    """No exits before 65 and no rises in pay, so that each value is a product."""
    plan = [["name", "on", "amount", "form"], ["lump_sum", "retirement", "10% * pay * credited", "lump sum"]]
    basis = [["interest", 0.05], ["valuation date", START], ["retirement_age", 65], ["death", 0], ["mortality", "0.1"]]
    header = ["id", "status", "sex", "age", "service", "pay", "benefit", "count"]

    def census(years):
        active = ["a", "active", "F", 50 + years, 10 + years, 40_000, None, 100]
        return [header, active, ["r", "retired", "M", 70 + years, None, None, 1000, 10]]

    with book.changed(Plan=plan, Basis=basis, Census=census(0), Second_Census=census(1), Assets=1_000_000):
        pensions = 10_000 / (1 - 0.9 / 1.05)
        accrual = 100 * 4000 / 1.05**15
        assert book["UC first!pvab_1"] == near(10 * accrual)
        assert book["UC first!pvab_other"] == near(pensions)
        unfunded = 10 * accrual + pensions - 1_000_000
        assert book["UC first!minimum"] == near(accrual + unfunded * 0.061954)
        assert book.failures() == []


def test_with_no_active_members_what_is_unfunded_is_still_charged(book):
    retired = [["id", "status", "sex", "age", "benefit"], ["r", "retired", "M", 70, 1000]]
    with book.changed(Census=retired, Second_Census=retired, Assets=4000):
        assert book["AGG first!minimum"] == near(6000)
        assert book["AAN first!minimum"] == near(6000 / annuity(30))
        assert book.failures() == []


@settings(max_examples=6)
@given(*[st.integers(0, 20_000)] * 3)
def test_the_balance_equation_holds_whatever_is_held_and_paid(book, assets, second_assets, paid):
    with book.changed(Assets=assets, Second_Assets=second_assets, Contributions=[[paid / 4, MIDDLE]]):
        for method in ("UC", "EAN", "FIL", "AAN"):
            owed = book[f"{method} second!bases.balance@total"] - book[f"{method} second!account.amount"]
            assert owed == near(book[f"{method} second!unfunded"], 0.05)
            assert 0 <= book[f"{method} second!minimum"] <= book[f"{method} second!maximum"]


def test_changes_of_plan_and_assumptions_make_bases_of_their_own():
    book = EditedBook("crosson")
    book.book[ACCRUAL], book.book["Second_Interest"] = "1.1 * ACCRUE(benefit, 2% * pay, 0)", 0.05
    for method, on, liability in (
        ("UC", "UC", 9372.20),
        ("AAN", "UC", 9372.20),
        ("EAN", "EAN", 15048.06),
        ("FIL", "EAN", 15048.06),
    ):
        after = book.book.evaluate(f'=1.1*PEN_VALUE(Second_Census,Plan,Second_Basis,Tables,"{on}","liability")')
        assert book[f"{method} second!new_plan.amount"] == near(liability / 10)
        assert book[f"{method} second!new_assumptions.amount"] == near(
            after - 1.1 * liability, 0.3
        )  # his rounded ratio
    assert book["UC second!gain"] == near(95.71)
    assert book.column("UC second!bases.kind")[:5] == ["Initial", "Gain", "Plan", "Assumptions", ""]
    assert book.column("UC second!bases.period")[:4] == [29, 15, 30, 30]
    assert book["UC second!account.amount"] == near(644.80)  # last year earns last year's interest
    assert book["AGG second!due_charges"] == 0
    assert book.failures() == []
