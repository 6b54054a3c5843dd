"""The examples of 26 CFR 1.430(a)-1(g), through the workbook."""

import pytest
from funding_books import assert_dollars, funding_year

RATES = "5.26%/5.82%/6.5%"  # the examples give no third rate, and need none
PLAN_A = {"year": 2016, "target": 2_500_000, "Interest": RATES, "Assets": 1_800_000, "Expected_Expenses": 100_000}
WAIVED_IN_2014 = {"Prior_Waivers": [[None], [70_000]]}
WITH_TWO_BASES = PLAN_A | {"Expected_Expenses": 175_000, "Prior_Shortfall": 1, "Prior_Bases": [[60_000, 6]]}
WITH_TWO_BASES |= {"Waiver_Installment": 25_000, "Waiver_Years": 5}
# Examples 9 and 10 give no rates or bases, but a factor of 5.9887, and installments of 30,000 that are worth 150,000.
SECOND = 0.058432
SIX_LEFT = (150_000 - 30_000 * sum(1.0526**-time for time in range(5))) * (1 + SECOND) ** 5
PLAN_C = {"year": 2016, "target": 1_100_000, "Interest": f"5.26%/{SECOND:.4%}/6.5%", "Assets": 1_150_000}
PLAN_C |= {"Expected_Expenses": 20_000, "Prior_Carryover": 40_000, "Prior_Prefunding": 60_000, "Prior_Shortfall": 1}
PLAN_C |= {"Prior_Bases": [[SIX_LEFT, 6], [30_000 - SIX_LEFT, 5]]}


def test_example_1_a_first_base():
    with funding_year(**PLAN_A) as book:
        assert_dollars(book, {"new_base": 700_000, "new_installment": 116_852})


def test_example_2_an_earlier_waiver():
    with funding_year(**PLAN_A, **WAIVED_IN_2014) as book:
        assert_dollars(book, {"Bases!waived": 259_702, "new_base": 440_298, "new_installment": 73_500})


def test_example_3_the_largest_waiver():
    with funding_year(**PLAN_A, **WAIVED_IN_2014, Waiver_Granted=173_500) as book:
        assert_dollars(book, {"before_waiver": 243_500, "next_waiver": 40_554, "minimum": 70_000})
        assert [round(row[0] or 0) for row in book.book["Next_Prior_Waivers"]] == [40_554, 0, 70_000, 0, 0]
        assert book.book["Next_Prior_Waived"] == 173_500
    with funding_year(**PLAN_A, **WAIVED_IN_2014, Waiver_Granted=173_502) as book:
        assert "cannot be waived" in " ".join(book.failures())


def test_example_4_the_year_after():
    with funding_year(**PLAN_A, **WAIVED_IN_2014, Waiver_Granted=173_500) as book:
        waivers = book.book["Next_Prior_Waivers"]
    earlier = {"Prior_Waivers": [[each or None] for (each,) in waivers], "Prior_Bases": [[73_500, 6]]}
    with funding_year(2017, 2_750_000, Interest="5.5%/6%/6.5%", Assets=1_900_000, Prior_Shortfall=1, **earlier) as book:
        values = {"waivers.worth@3": 199_242, "waivers.worth@1": 182_701, "Bases!old": 386_052}
        # It prints an installment of 13,766, but its own base and rates give 13,765.3.
        factor = sum(1.055**-time for time in range(5)) + 1.06**-5 + 1.06**-6
        assert_dollars(book, {**values, "new_base": 82_005, "new_installment": round(82_005 / factor)})


def test_example_5_a_negative_base():
    with funding_year(**WITH_TWO_BASES | {"Assets": 2_450_000}) as book:
        values = {"Bases!old": 316_696, "Bases!waived": 113_116, "new_base": -379_812, "new_installment": -63_403}
        assert_dollars(book, {**values, "Minimum!charge": 0, "minimum": 200_000})
        assert [[round(cell) for cell in row] for row in book.rows("Next_Prior_Bases")] == [[-63_403, 6], [60_000, 5]]
        assert (book.book["Next_Waiver_Installment"], book.book["Next_Waiver_Years"]) == (25_000, 4)


def test_example_6_no_shortfall_ends_every_base():
    with funding_year(**WITH_TWO_BASES | {"Assets": 2_550_000, "Prior_Waivers": [[None], [9]]}) as book:
        assert_dollars(book, {"new_base": 0, "minimum": 125_000})
        assert book.rows("Next_Prior_Bases") == book.rows("Next_Prior_Waivers") == []
        assert book.book["Next_Waiver_Installment"] == 0


def test_example_8_the_year_after_a_short_one():
    """A last, part installment is a base of that amount, and one of the rest that ends a year sooner."""
    bases = {"Prior_Bases": [[138_750, 7], [185_000 - 138_750, 6]], "Prior_Shortfall": 1}
    with funding_year(2016, 3_000_000, Interest="5.3%/5.8%/6%", **bases) as book:
        assert_dollars(book, {"Bases!old": 1_074_937})


def test_example_9_the_prefunding_balance_cannot_be_reached():
    with funding_year(**PLAN_C, Balances_Used=50_000) as book:
        assert book["new_factor"] == pytest.approx(5.9887, abs=5e-5)
        assert [round(book[key]) for key in ("new_base", "new_installment", "minimum")] == [-100_000, -16_698, 33_302]
        assert "no more than the balances or the minimum" in " ".join(book.failures())
    with funding_year(**PLAN_C, Balances_Used=40_000) as book:
        assert_dollars(book, {"shortfall": 50_000, "new_base": 0, "minimum": 50_000, "cash": 10_000})


def test_example_10_some_carryover_is_given_up():
    with funding_year(**PLAN_C, Balances_Given_Up=9_000, Balances_Used=31_799) as book:
        values = {"shortfall": 41_000, "new_base": -109_000, "new_installment": -18_201, "minimum": 31_799}
        assert_dollars(book, {**values, "usable.carryover": 31_000, "usable.prefunding": 799, "cash": 0})


def test_example_11_a_section_436_contribution_is_not_an_asset_until_next_year():
    with funding_year(**PLAN_A) as book:
        before = book["shortfall"]
    with funding_year(**PLAN_A | {"target": 2_800_000}) as book:
        assert_dollars(book, {"shortfall": before + 300_000})


def test_example_12_the_valuation_date_moves_to_the_first_day():
    with funding_year(2016, 1_200_000, Interest="5.5%/6%/6.5%") as book:
        assert_dollars(book, {"new_base": 300_000, "new_installment": 50_358})
    earlier = {"Prior_Bases": [[50_358, 6]], "Prior_Shortfall": 300_000}
    with funding_year(2017, 2_000_000, Interest="5.75%/6.25%/6.5%", Assets=1_600_000, **earlier) as book:
        values = {"Bases!old": 263_047, "new_base": 136_953, "new_installment": 23_139}
        assert_dollars(book, {**values, "Minimum!charge": 73_497})


def test_example_13_a_waiver_from_before_2008():
    with funding_year(2008, Interest=RATES, Waiver_Installment=70_166, Waiver_Years=4) as book:
        assert_dollars(book, {"Bases!waived": 260_318})
