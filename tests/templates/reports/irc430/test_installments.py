"""Dated payments, unpaid minimums, averaged assets and the corridor, against plain loops and figures by hand."""

from datetime import date, timedelta

import pytest
from funding_books import funding_year
from funding_loops import Account, years_between
from hypothesis import given, settings
from hypothesis import strategies as st


def payments(most, largest):
    """Amounts on days from 1 January 2025 to 15 September 2026, in order. Due dates are likely."""
    days = st.integers(0, 622) | st.sampled_from([104, 195, 287, 379, 622])
    payment = st.tuples(days.map(lambda count: date(2025, 1, 1) + timedelta(count)), st.integers(1, largest))
    return st.lists(payment, max_size=most).map(sorted)


def rows(pairs):
    return [list(pair) for pair in pairs] or [[None]]


LAST_YEAR = {"Prior_Minimum": 100_000, "Prior_Quarterly": 22_500, "Prior_Effective_Rate": 0.055}


@settings(max_examples=15)
@given(payments(3, 20_000), payments(6, 30_000))
def test_any_elections_and_contributions_are_credited_as_a_loop_credits_them(elections, paid):
    account = Account(2025, 0.055, 100_000, 22_500)
    offset, worth = account.settle(elections, paid)
    listed = {"Prior_Elections": rows(elections), "Contributions": rows(paid) if paid else [[None, 0]]}
    with funding_year(**LAST_YEAR, **listed, Prior_Carryover=60_000) as book:
        assert book.failures() == []
        found = [book[key] for key in ("was_used", "was_paid", "Balances!unpaid", "spent.both")]
        assert found == pytest.approx([offset, worth, account.unpaid, sum(amount for _, amount in elections)])


def test_corrections_go_to_the_earliest_year_and_to_its_late_installments_first():
    earlier, last = Account(2024, 0.05, 80_000, 18_000), Account(2025, 0.055, 100_000, 22_500)
    earlier.pay(date(2024, 5, 1), 25_000)
    last.pay(date(2025, 4, 15), 30_000)
    inputs = {"Prior_Unpaid": [[earlier.unpaid, 0.05, 18_000, sum(earlier.owed)]], **LAST_YEAR}
    days = [date(2026, 3, 1), date(2026, 11, 1), date(2027, 2, 1)]
    earlier.pay(days[0], 20_000)
    last.pay(days[1], 70_000 - earlier.correct(days[1]))
    carried = [last.unpaid, 0.055, 22_500, sum(last.owed)]
    amount = last.correct(days[2])
    corrections = [[days[0], 20_000], [days[1], 70_000], [days[2], amount]]
    with funding_year(**inputs, Contributions=[[date(2025, 4, 15), 30_000]], Corrections=corrections) as book:
        assert book.failures() == []
        assert (book["corrections.applied@3"], book["arrears.left@total"]) == pytest.approx((amount, 0), abs=1e-6)
        assert book["Minimum!receivable"] == pytest.approx(20_000 / 1.05 ** years_between(date(2026, 1, 1), days[0]))
        assert book.rows("Next_Prior_Unpaid") == [pytest.approx(carried)]
        assert [row[1] for row in book.rows("Next_Corrections")] == [pytest.approx(amount)]


AVERAGED = {"Averaging_Years": 2, "Prior_Market_Value": 1_000_000, "Benefits_Paid": 70_000, "Expenses_Paid": 10_000}
AVERAGED |= {"Assumed_Return": 0.07, "Prior_Third_Rate": 0.06, "Prior_Asset_Gain": 30_000}


@pytest.mark.parametrize(("years", "market"), [(1, 900_000), (2, 900_000), (2, 600_000), (1, 1_500_000)])
def test_the_average_defers_thirds_or_a_half_of_each_gain_within_a_tenth_of_market_value(years, market):
    paid = [[date(2025, 7, 2), 50_000], [date(2026, 4, 1), 20_000]]
    receivable = 20_000 / 1.05 ** (90 / 365)
    gain = market - (1_060_000 + 50_000 * 1.06 ** (183 / 365) - 75_000 * 1.06**0.5)
    average = market + receivable - (gain / 2 if years == 1 else gain * 2 / 3 + 30_000 / 3)
    inputs = AVERAGED | {"Averaging_Years": years, "Assets": market, "Contributions": paid, "Other_Receipts": 5_000}
    with funding_year(**inputs) as book:
        assert book.failures() == []
        limits = [(market + receivable) * share for share in (0.9, 1.1)]
        assert book["Minimum!value"] == pytest.approx(sorted([average, *limits])[1])
        assert book.book["Next_Prior_Asset_Gain"] == pytest.approx(gain)


def test_an_average_that_lacks_a_figure_gives_no_minimum_and_names_it():
    with funding_year(**AVERAGED | {"Prior_Asset_Gain": None, "Benefits_Paid": None}) as book:
        assert book["Summary!warning"] == "Missing: Benefits_Paid, Prior_Asset_Gain."
        assert book.evaluate("=IF(ISERROR([minimum]),1,0)") == 1


@pytest.mark.parametrize(
    ("year", "held"),
    [
        (2019, "4.14%/5.00%/6.60%"),
        (2020, "4.75%/5.00%/6.30%"),
        (2030, "4.75%/5.00%/6.30%"),
        (2031, "4.50%/5.00%/6.60%"),
        (2034, "3.75%/5.00%/7.50%"),
        (2040, "3.50%/5.00%/7.80%"),
    ],
)
def test_the_corridor_of_each_year(year, held):
    """The first average is under the floor of 5%, which applies from 2020."""
    with funding_year(year, Segment_Rates=[[0.0205, 0.046], [0.05, 0.051], [0.0801, 0.06]]) as book:
        assert (book.book["Stabilized_Rates"], book["unadjusted_rates"]) == (held, "2.05%/5.00%/8.01%")
        assert book["rates_differ"] and held in book["Summary!cautions"]
        with book.changed(Interest=held):
            assert not book["rates_differ"] and book.failures() == []


def test_a_late_use_of_the_prefunding_balance_is_refused_if_last_year_would_then_have_had_a_base():
    for assets, rests_on_it in ((1_010_000, 1), (1_070_000, 0), (990_000, 0)):
        with funding_year(Assets=assets, Prior_Prefunding=60_000) as book:
            assert book.book["Next_Prior_Exemption"] == rests_on_it
    late = {"Prior_Minimum": 5_000, "Prior_Prefunding": 60_000, "Prior_Elections": [[date(2026, 3, 1), 5_000]]}
    with funding_year(**late, Prior_Exemption=1) as book:
        assert "roll that again" in " ".join(book.failures())
    with funding_year(**late, Prior_Exemption=1, Prior_Carryover=5_000) as book:
        assert book.failures() == []


TWICE = [[date(2026, 4, 15), 7_000]]


@pytest.mark.parametrize(
    ("inputs", "key", "words"),
    [
        ({"Contributions": TWICE, "Contributions_This_Year": TWICE}, "twice", "both last year and this"),
        ({**AVERAGED, "Assets": 1_016_000}, "return", "near 10.0%"),
        ({"Premium_Participants": 0}, "count", "under half"),
        ({"Prior_Deemed_Missed": 985_407}, "deemed", "985,407"),
    ],
)
def test_a_likely_slip_brings_a_caution(inputs, key, words):
    with funding_year() as book:
        assert book[f"{key}_caution"] == " "
    with funding_year(**inputs) as book:
        assert words in book[f"{key}_caution"]


@pytest.mark.parametrize(
    ("inputs", "check"),
    [
        ({"Amortization_Years": 7}, "15 from 2022"),
        ({"year": 2018, "Amortization_Years": 15}, "15 from 2022"),
        ({"Prior_Shortfall": 1, "Prior_Bases": [[5_000, 7]]}, "no base is from before 2019"),
        ({"Expected_Expenses": -5}, "Expected_Expenses is entered without"),
        ({"Prior_Minimum": 1_000, "Prior_Quarterly": 900}, "Prior_Quarterly is one installment"),
        ({**AVERAGED, "Corrections": [[date(2025, 11, 1), 5]]}, "Other_Receipts is given"),
        ({"Prior_Deemed_Missed": 5, "Illustration": "no"}, "Prior_Deemed_Missed is 0"),
        ({"Interest_Periods": "months"}, "days or half-months"),
        ({"Valuation_Date": date(2025, 12, 31)}, "starts the plan year"),
        ({"Prior_Carryover": 9, "Elections": [[date(2025, 12, 31), 5]]}, "each of Elections"),
        ({"Prior_Carryover": 90, "Elections": [[date(2026, 3, 1), 5, 5]]}, "one amount"),
        ({"Prior_Carryover": 9, "Prior_Elections": [[None, 5]]}, "each of Prior_Elections"),
        ({"Contributions_This_Year": [[date(2027, 9, 16), 5]]}, "Contributions_This_Year are above 0"),
        ({"Excess_Added_On": date(2026, 9, 16)}, "Excess_Added_On is from"),
        ({"Given_Up_On": date(2027, 1, 1)}, "within this plan year"),
        ({"Prior_Unpaid": [[5_000, 5.5]]}, "5%, not 5"),
        ({"Prior_Unpaid": [[None], [None], [5_000, 0.05]]}, "no room for it next year"),
        ({**AVERAGED, "Averaged_Assets": 5}, "Averaged_Assets is empty"),
        ({**AVERAGED, "Prior_Third_Rate": 6}, "type 5%, not 5"),
        ({**AVERAGED, "Benefits_Paid": -5}, "minus sign"),
        ({"Segment_Rates": [[4.5], [5], [5.5]]}, "type 5%, not 5"),
        ({"Segment_Rates": [[0.045], [0.05]]}, "three rates"),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(inputs, check):
    with funding_year(**inputs) as book:
        assert check in " ".join(book.failures())
