"""The PBGC premium against 29 CFR 4006, on payments that are certain, so that each target has a closed form."""

import math
from datetime import date

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from standards_books import assert_figures, assert_sound, enter, failures, next_year, opened

from xlpension.books.book import contents
from xlpension.books.roll import filled_rows

pytestmark = pytest.mark.slow

SPOT = "4%/5%/6%"
PLAN = [
    ["name", "on", "if", "amount", "form", "starts"],
    ["cash", "deferred", None, "benefit", "lump sum", 65],
    ["early", "retirement", "service >= 5", "1000 * credited", "lump sum", None],
]
CENSUS = [
    ["id", "status", "age", "service", "benefit"],
    ["D1", "deferred", 62, None, 1_000_000],
    ["D2", "deferred", 55, None, 2_000_000],
    ["D3", "deferred", 40, None, 3_000_000],
    ["vested", "active", 58, 20, None],
    ["not vested", "active", 45, 2, None],
]
BASIS = [
    ["name", "value", "pbgc"],
    ["interest", 0.07, SPOT],
    ["mortality", "no_deaths", None],
    ["retirement_age", 65, None],
]
NO_DEATHS = [["age", "no_deaths"], *([age, int(age == 110)] for age in range(30, 111))]
RATES = [
    ["year (listed only)", "pbgc_flat_rate", "pbgc_variable_rate", "pbgc_cap"],
    [2024, 101, 52, 686],
    [2026, 111, 52, 751],
    [],
    ["year", "other"],
    [2025, 1],
    [2027, 1],
]
USUAL = {
    "Valuation_Date": date(2026, 1, 1),
    "Assets": 2_000_000,
    "Contributions": [[None, 0]],
    "Prior_Bases": [[None, None]],
    **dict.fromkeys(["Prior_Minimum", "Prior_Shortfall", "Prior_Quarterly", "Prior_Prefunding"], 0),
    "PBGC_Covered": "yes",
    "Premium_Method": "standard",
    "Small_Plan_Year": "last year",
    "Premium_Participants": 400,
    **dict.fromkeys(["Premium_Employees", "Prior_Unfunded_Vested", "Prior_Premium_Interest"]),
}


def vested(first, second, third, retires_in=7):
    early = 20_000 / (1 + (first if retires_in < 5 else second)) ** retires_in
    return 1e6 / (1 + first) ** 3 + 2e6 / (1 + second) ** 10 + 3e6 / (1 + third) ** 25 + early


TARGET = vested(0.04, 0.05, 0.06)


def new_book(**inputs):
    book = opened("irc430", Census=CENSUS, Plan=PLAN, Basis=BASIS, Tables=[*NO_DEATHS, [], *RATES], **USUAL)
    enter(book, **inputs)
    return book


@pytest.fixture(scope="module")
def _shared():
    return new_book()


@pytest.fixture
def book(_shared):
    """Each test's changes are undone after it."""
    kept = {}

    class Changing:
        def __getattr__(self, name):
            return getattr(_shared, name)

        def __getitem__(self, reference):
            return _shared[reference]

        def change(self, **inputs):
            for name, value in inputs.items():
                is_table = isinstance(value, list)
                kept.setdefault(name, filled_rows(_shared.book, name) if is_table else _shared.book[name])
            enter(_shared, **inputs)

    yield Changing()
    enter(_shared, **{name: [[None]] if value == [] else value for name, value in kept.items()})


def assert_withheld(book, words):
    assert_sound(book)
    assert book["premium"] == book["variable_premium"] == " "
    assert words in book["premium_withheld"]


def test_the_standard_method_counts_vested_benefits_at_the_spot_rates(book):
    variable = 52 * math.ceil((TARGET - 2e6) / 1000)
    expected = {"premium_target": TARGET, "flat_premium": 44_400, "variable_premium": variable}
    assert_figures(book, expected)
    assert book.book["PBGC_Premium"] == 44_400 + variable


def test_assets_are_at_market_with_late_contributions_and_no_balance_taken_off(book):
    book.change(Averaged_Assets=2_150_000, Prior_Prefunding=50_000, Contributions=[[date(2026, 7, 1), 100_000]])
    receivable = 100_000 / (1 + book.book["Prior_Effective_Rate"]) ** (181 / 365)
    assert book["unfunded_vested"] == pytest.approx(TARGET - 2e6 - receivable)


@pytest.mark.parametrize(("unfunded", "thousands"), [(-5, 0), (0, 0), (0.01, 1), (7000, 7), (7000.01, 8)])
def test_part_of_a_thousand_counts_whole(book, unfunded, thousands):
    book.change(Assets=TARGET - unfunded)
    assert book["variable_premium"] == 52 * thousands


def test_the_small_employer_example_of_4006_3(book):
    book.change(Premium_Participants=20, Premium_Employees=25, Small_Plan_Year="this year")
    assert_figures(book, {"variable_premium": 2000})
    book.change(Premium_Employees=26)
    assert_figures(book, {"variable_premium": 20 * 751})


@seed(4006)
@settings(max_examples=12, deadline=None, database=None)
@given(
    count=st.sampled_from([0, 1, 30, 100, 101, 160, 900]),
    employees=st.none() | st.integers(0, 30),
    goes_by=st.sampled_from(["last year", "this year", "new plan"]),
    last_year=st.integers(0, 3_000_000),
)
def test_any_plan_agrees_with_the_rule(_shared, count, employees, goes_by, last_year):
    inputs = {"Premium_Participants": count, "Premium_Employees": employees, "Small_Plan_Year": goes_by}
    inputs["Prior_Unfunded_Vested"] = last_year
    enter(_shared, **inputs)
    found = _shared["premium"]
    enter(_shared, **{name: USUAL[name] for name in inputs})
    unfunded = TARGET - 2e6
    if count <= 100:
        unfunded = {"last year": last_year, "this year": unfunded, "new plan": 0}[goes_by]
    caps = [751 * count, *([5 * count**2] if employees is not None and employees <= 25 else [])]
    assert found == 111 * count + min(52 * math.ceil(unfunded / 1000), *caps)


def test_the_census_gives_the_count_and_a_small_plan_needs_last_years_figure(book):
    book.change(Premium_Participants=None)
    assert_withheld(book, "Prior_Unfunded_Vested")
    assert (book["flat_premium"], book["unfunded_vested"]) == pytest.approx((5 * 111, TARGET - 2e6))
    assert "from the census" in book["premium_participants@label"]


def test_the_alternative_method_uses_the_rates_without_the_corridor(book):
    book.change(Premium_Method="alternative", Segment_Rates=[[None]])
    assert_withheld(book, "Segment_Rates")
    book.change(Segment_Rates=[[0.03], [0.045], [0.055]])
    assert_figures(book, {"premium_target": vested(0.03, 0.045, 0.055)})


def test_a_plan_that_is_not_covered_owes_nothing(book):
    book.change(PBGC_Covered="no")
    assert_figures(book, {"premium": 0})
    assert book["premium_withheld"] == book["flat_premium"] == book["premium_vested"] == " "


@pytest.mark.parametrize("year", [2008, 2025, 2027])
def test_a_year_that_the_block_lacks_is_named_though_a_later_block_has_it(book, year):
    book.change(Valuation_Date=date(year, 1, 1))
    assert f"for {year}." in book["premium_withheld"]
    assert book["premium"] == book["flat_premium"] == " "


def test_with_no_interest_of_its_own_it_does_not_take_the_funding_rate(book):
    book.change(Basis=[BASIS[0], ["interest", 0.07], *BASIS[2:]])
    assert_withheld(book, "headed pbgc")
    book.change(Basis=[row[:2] for row in BASIS[1:]])
    assert_withheld(book, "headed pbgc")
    assert book["flat_premium"] == 44_400


def test_other_assumptions_must_be_those_of_funding(book):
    book.change(Basis=[*BASIS[:3], ["retirement_age", 65, 65]])
    assert_figures(book, {"premium_target": TARGET})
    book.change(Basis=[*BASIS[:3], ["retirement_age", 65, 66]])
    assert "has the funding assumptions" in failures(book)
    assert book["premium"] == " "


def test_interest_that_cannot_be_used_fails_a_check(book):
    book.change(Basis=[BASIS[0], ["interest", 0.07, 5], *BASIS[2:]])
    assert "can be valued at the interest" in failures(book)
    assert book["premium"] == " " and not book.book.errors()


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("PBGC_Covered", "maybe"),
        ("Premium_Method", None),
        ("Small_Plan_Year", 2025),
        ("Premium_Participants", 20.5),
        ("Premium_Participants", "missing"),
        ("Premium_Employees", -1),
        ("Prior_Unfunded_Vested", -1),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(book, name, wrong):
    book.change(**{name: wrong})
    assert f"{name} is " in failures(book)
    assert book["premium"] == " " and not book.book.errors()


@pytest.mark.parametrize(("history", "loaded", "share"), [((0, 0, 0, 0), 0, 0.2), ((1, 1, 0, 0), 1, 0.6)])
def test_a_plan_at_risk(book, history, loaded, share):
    """4006.4(b)(3). The member of 58 is taken to retire in a year."""
    book.change(Prior_Participants=600, Prior_Attainment=0.6, Prior_At_Risk=[[each] for each in history])
    book.change(At_Risk_Age=None, At_Risk_Service=None, At_Risk_Deferred_Age=None)
    assert book["premium"] == " " and "at risk" in book["premium_withheld"]
    book.change(At_Risk_Age=57, At_Risk_Service=5, At_Risk_Deferred_Age="none")
    whole = vested(0.04, 0.05, 0.06, retires_in=1) + loaded * (700 * 5 + 0.04 * TARGET)
    assert_figures(book, {"premium_target": TARGET + share * (whole - TARGET)})


def test_roll_carries_the_look_back_and_asks_again_for_the_rest():
    book = new_book(Premium_Participants=90, Small_Plan_Year="new plan")
    assert_figures(book, {"premium": 90 * 111})
    next_year(book, Census=CENSUS, Assets=2_500_000, Actual_Return=0, Contributions=[[date(2026, 1, 1), 500_000]])
    assert (book.book["Premium_Participants"], book.book["Small_Plan_Year"]) == ("missing", "last year")
    enter(book, Premium_Participants=90)
    assert_withheld(book, "for 2027")

    enter(book, Tables=[*NO_DEATHS, [], *RATES[:3], [2027, 120, 60, 800]])
    assert_figures(book, {"premium": 90 * 120 + 60 * math.ceil((TARGET - 2e6) / 1000)})
    assert "still last year's" in book["no_premium_target"]
    basis = contents(book.book).area("Basis")
    book.book[str(basis.cell(basis.sheet, basis.top + 1, 3))] = "4%/5%/5%"
    assert_figures(book, {"unfunded_vested": vested(0.04, 0.05, 0.05) - 2_500_000})
