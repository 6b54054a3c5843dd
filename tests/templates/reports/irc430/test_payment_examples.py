"""The examples of 26 CFR 1.430(f)-1(g), 1.430(j)-1(f) and 54.4971(c)-1(g), through the workbook."""

from datetime import date

import pytest
from funding_books import as_date, assert_dollars, funding_year

HALF_MONTHS = {"Interest_Periods": "half-months"}

# 1.430(f)-1(g). Plan P's 2010 is last year to the valuation of 2011, and its 2011 to that of 2012.
PLAN_P = {"year": 2011, "Prior_Carryover": 25_000, "Actual_Return": 0.02, "Prior_Effective_Rate": 0.06}
PLAN_P |= {"Prior_Minimum": 100_000, **HALF_MONTHS}
USED_LATE = {"Prior_Elections": [[date(2011, 2, 1), 15_000]]}
IN_2012 = {"year": 2012, "Prior_Carryover": 10_200, "Prior_Prefunding": 58_573, "Actual_Return": 0.07}
IN_2012 |= {"Prior_Effective_Rate": 0.065, "Prior_Minimum": 50_000, **HALF_MONTHS}
USED_FOR_2011 = {"Prior_Elections": [[date(2012, 2, 1), 50_000]]}


def test_balances_example_1_an_excess_contribution():
    with funding_year(**PLAN_P, Contributions=[[date(2010, 12, 1), 150_000]]) as book:
        assert_dollars(book, {"was_paid": 142_198, "Balances!excess": 42_198, "available": 44_730})
        assert_dollars(book, {"balance.carryover": 25_500})


def test_balances_example_2_paid_after_the_year():
    with funding_year(**PLAN_P, Contributions=[[date(2011, 2, 1), 150_000]]) as book:
        assert_dollars(book, {"was_paid": 140_824, "available": 43_273, "balance.both": 68_773})


def test_balances_example_3_the_carryover_pays_part():
    with funding_year(**PLAN_P, **USED_LATE, Contributions=[[date(2011, 2, 1), 90_539]]) as book:
        assert_dollars(book, {"was_paid": 85_000, "available": 0, "earned.carryover": 200, "balance.both": 10_200})
        assert book["arrears.unpaid@total"] == 0


def test_balances_example_4_an_excess_that_arose_from_using_the_carryover():
    with funding_year(**PLAN_P, **USED_LATE, Contributions=[[date(2011, 2, 1), 150_000]]) as book:
        assert_dollars(book, {"Balances!excess": 55_824, "on_balances": 300, "available": 58_573})
        assert_dollars(book, {"balance.carryover": 10_200, "balance.both": 68_773})


def test_balances_example_7_the_carryover_goes_first():
    with funding_year(**IN_2012, **USED_FOR_2011, Elections=[[date(2012, 4, 15), 20_000]]) as book:
        assert_dollars(book, {"spent.carryover": 10_200, "spent.prefunding": 39_800, "balance.prefunding": 20_087})


def test_balances_example_8_a_deemed_reduction_comes_before_an_election():
    deemed = {"Balances_Given_Up": 15_000, "Given_Up_On": date(2012, 7, 1)}
    with funding_year(**IN_2012, **USED_FOR_2011, **deemed, Elections=[[date(2012, 4, 15), 20_000]]) as book:
        assert round(book["balance.both"]) == round(book["usable.both"]) == 5_087
        assert "no more than the balances" in " ".join(book.failures())


def test_balances_example_9_what_is_left_for_a_late_election():
    with funding_year(**IN_2012, Balances_Given_Up=68_500) as book:
        assert_dollars(book, {"before.carryover": 10_914, "before.prefunding": 62_673, "given_up.prefunding": 57_586})
        assert_dollars(book, {"balance.prefunding": 5_087, "left_for_last": 4_754})
    with funding_year(**IN_2012, Balances_Given_Up=68_500, Prior_Elections=[[date(2012, 8, 1), 4_754]]) as book:
        assert_dollars(book, {"before.carryover": 5_827, "balance.both": 0})


def test_a_late_election_takes_more_from_the_balance_than_from_the_minimum():
    """1.430(f)-1(d)(1)(i)(B)."""
    year = {"Interest": 0.06, "Prior_Minimum": 81_000, "Prior_Shortfall": 1, "Expected_Expenses": 100_000}
    late = [[date(2026, 7, 1), None, 20_250]]
    with funding_year(**year, **HALF_MONTHS, Prior_Carryover=30_000, Elections=late) as book:
        assert_dollars(book, {"quarterly": 20_250, "used": 19_481, "usable.carryover": 19_669})


# 1.430(j)-1(f). Assets less the balances equal the target, so the minimum is the normal cost.
def plan_a(minimum=125_000, last_minimum=100_000, balance=0, year=2017, **inputs):
    last_year = {"Prior_Minimum": last_minimum, "Contributions": [[date(year - 1, 1, 1), last_minimum]]}
    last_year |= {"Prior_Shortfall": 1, "Prior_Carryover": balance}
    this_year = {"Interest": 0.059, "Expected_Expenses": minimum, "Assets": 1_000_000 + balance}
    return funding_year(year, **this_year | last_year | HALF_MONTHS | inputs)


ELECTED = {"balance": 17_000, "Elections": [[date(2017, 3, 15), 17_000]]}
SHORT = [[date(2017, 4, 15), 7_713], [date(2017, 7, 15), 25_000], [date(2017, 10, 15), 25_000]]
SHORT += [[date(2018, 1, 15), 10_000]]


def a_year_later(paid):
    last_year = {"Prior_Minimum": 125_000, "Prior_Quarterly": 25_000, "Prior_Effective_Rate": 0.059}
    last_year |= {"Prior_Carryover": 17_000, "Prior_Elections": ELECTED["Elections"], "Contributions": paid}
    return funding_year(2018, **last_year, **HALF_MONTHS)


def test_payment_example_1_four_installments_and_the_rest():
    with plan_a() as book:
        worth = {f"schedule.worth@{row}": each for row, each in enumerate((24_585, 24_236, 23_891, 23_551, 28_737), 1)}
        assert_dollars(book, {"quarterly": 25_000, **worth, "schedule.in_cash@last": 31_694})
        days = [as_date(serial) for serial in book.column("schedule.due")]
    assert days == [date(2017, 4, 15), date(2017, 7, 15), date(2017, 10, 15), date(2018, 1, 15), date(2018, 9, 15)]


def test_payment_example_2_last_years_use_of_a_balance_leaves_the_installments_alone():
    last_year = {
        "Prior_Carryover": 15_000,
        "Prior_Balances_Used": 15_000,
        "Contributions": [[date(2016, 1, 1), 85_000]],
    }
    with plan_a(**last_year) as book:
        assert_dollars(book, {"quarterly": 25_000, "Balances!unpaid": 0})


def test_payment_example_3_a_balance_earns_interest_until_the_installment():
    for elected in (ELECTED, {"balance": 17_000, "Balances_Used": 17_000}):
        with plan_a(**elected) as book:
            assert_dollars(book, {"schedule.met@1": 17_287, "schedule.in_cash@1": 7_713})


def test_payment_example_4_an_early_contribution():
    paid = [SHORT[0], [date(2017, 6, 30), 200_000]]
    with plan_a(**ELECTED, Contributions_This_Year=paid) as book:
        worth = {"paid_now.worth@1": 7_585, "paid_now.worth@2": 194_349, "now_paid": 201_934}
        assert_dollars(book, {**worth, "cash": 108_000, "now_excess": 93_934})
    with a_year_later(paid) as book:
        assert_dollars(book, {"was_paid": 201_934, "Balances!excess": 93_934, "credited.penalty@total": 0})


def test_payment_example_5_a_late_installment():
    paid = [*SHORT, [date(2018, 9, 15), 55_000]]
    with plan_a(**ELECTED, Contributions_This_Year=paid) as book:
        assert_dollars(book, {"paid_now.worth@4": 9_420, "paid_now.worth@5": 13_189 + 36_268, "now_paid": 114_589})
    with a_year_later(paid) as book:
        assert_dollars(book, {"was_paid": 114_589})


def test_payment_example_6_an_unpaid_minimum():
    with plan_a(**ELECTED, Contributions_This_Year=SHORT) as book:
        assert_dollars(book, {"now_paid": 65_132, "still_to_pay": 42_868})
    with a_year_later(SHORT) as book:
        assert_dollars(book, {"arrears.unpaid@1": 42_868, "arrears.overdue@1": 15_000})


def test_payment_example_8_a_plan_year_from_10_august():
    start = date(2017, 8, 10)
    with funding_year(2017, Valuation_Date=start, Plan_Year_Start=start) as book:
        assert book.failures() == []
        days = [as_date(serial) for serial in book.column("schedule.due")]
    assert days == [date(2017, 11, 24), date(2018, 2, 24), date(2018, 5, 24), date(2018, 8, 24), date(2019, 4, 24)]


def test_payment_example_9_a_standing_election():
    """It is entered as the elections that it brings about."""
    first = [date(2017, 4, 15), None, 30_000]
    with plan_a(100_000, 120_000, 65_000, Elections=[first]) as book:
        values = {"quarterly": 22_500, "elected.taken@2": 29_503}
        assert_dollars(book, {**values, "schedule.met@2": 7_608, "schedule.in_cash@2": 14_892})
    with plan_a(100_000, 120_000, 65_000, Elections=[first, [date(2017, 7, 15), None, 14_892]]) as book:
        assert_dollars(book, {"elected.taken@3": 14_437, "schedule.in_cash@2": 0})


def test_payment_example_10_an_excess_cannot_be_used_before_it_is_added():
    with plan_a(100_000, 120_000, 20_000, Elections=[[date(2017, 4, 15), 20_000]]) as book:
        assert_dollars(book, {"schedule.met@1": 20_337, "schedule.in_cash@1": 2_163})
    excess = {"Contributions": [[date(2016, 1, 1), 130_000]], "Elections": [[date(2017, 4, 15), None, 22_500]]}
    with plan_a(100_000, 120_000, 20_000, **excess, Excess_Added_On=date(2017, 4, 15)) as book:
        assert book.failures() == []
    with plan_a(100_000, 120_000, 20_000, **excess, Excess_Added_On=date(2017, 4, 16)) as book:
        assert "before Excess_Added_On" in " ".join(book.failures())


def test_payment_example_15_the_rest_of_a_late_payment_earns_interest():
    """Its other figures are at a valuation date of 31 December."""
    with plan_a(200_000, 120_000, Contributions_This_Year=[[date(2017, 5, 15), 40_000]]) as book:
        assert_dollars(book, {"quarterly": 30_000, "schedule.met@2": 10_096, "schedule.in_cash@2": 19_904})


def test_payment_example_16_five_days_early():
    with plan_a(100_000, 40_000, year=2016, Contributions_This_Year=[[date(2016, 4, 10), 9_993]]) as book:
        assert book["schedule.in_cash@1"] == 0
        assert round(book["schedule.met@1"] + book["schedule.met@2"]) == 10_001


def test_payment_example_17_five_days_late():
    for periods, credited in (("days", 7_858), ("half-months", 7_856)):
        paid = [[date(2016, 4, 20), 8_000]]
        with plan_a(100_000, 40_000, year=2016, Contributions_This_Year=paid, Interest_Periods=periods) as book:
            assert (round(book["now_paid"]), book["schedule.in_cash@1"]) == (credited, 2_000)


def test_payment_example_18_last_years_election_takes_the_carryover_first():
    last_year = {"Prior_Carryover": 15_000, "Prior_Prefunding": 50_000, "Prior_Effective_Rate": 0.054}
    last_year |= {"Prior_Elections": [[date(2017, 9, 15), None, 40_000]], "Contributions": [[date(2016, 1, 1), 63_437]]}
    with plan_a(**last_year, Elections=[[date(2017, 4, 15), None, 25_000]]) as book:
        assert_dollars(book, {"spent.both": 36_563, "balance.carryover": 0, "usable.prefunding": 24_585})


# 54.4971(c)-1(g).
UNPAID = {"Prior_Minimum": 250_000, "Prior_Effective_Rate": 0.059, "Contributions": [[date(2009, 7, 1), 200_000]]}


def test_unpaid_examples_1_and_2_a_later_payment_corrects_the_earlier_year():
    paid = date(2010, 12, 31)
    with funding_year(2010, **UNPAID, **HALF_MONTHS, Contributions_This_Year=[[paid, 175_000]]) as book:
        assert round(book["arrears.left@total"]) == 55_651
        assert "list it in Corrections" in " ".join(book.failures())
    with funding_year(2010, **UNPAID, **HALF_MONTHS, Corrections=[[paid, 175_000]]) as book:
        assert round(book["corrections.surplus@total"]) == 112_588
        assert "All of Corrections is needed" in " ".join(book.failures())
    with funding_year(2010, **UNPAID, **HALF_MONTHS, Corrections=[[paid, "all"]]) as book:
        assert round(book["corrections.amount@1"]) == 62_412
        assert "replace the word all" in " ".join(book.failures())
    split = {"Corrections": [[paid, 62_412]], "Contributions_This_Year": [[paid, 112_588]]}
    with funding_year(2010, **UNPAID, **HALF_MONTHS, **split) as book:
        assert_dollars(book, {"arrears.left@total": 0})
        assert book.book["Next_Other_Receipts"] == "missing"


def test_unpaid_example_5_late_installments():
    """Its accumulated funding deficiency, which takes the first 107,500, is from before section 430."""
    year = {"Interest": 0.0575, "Contributions_This_Year": [[date(2008, 12, 31), 42_500]]}
    with plan_a(year=2008, **year) as book:
        first, second = 25_000 / 1.1075 ** (8.5 / 12) / 1.0575 ** (3.5 / 12), 17_500 / 1.1075 ** (5.5 / 12)
        second /= 1.0575 ** (6.5 / 12)
        assert (round(first), round(second)) == (22_880, 16_202), "as printed, and then added"
        assert book["still_to_pay"] == pytest.approx(125_000 - first - second)
