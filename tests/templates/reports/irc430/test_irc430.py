"""The minimum of the irc430 report, against published notes and figures worked by hand."""

from datetime import date

import pytest
from funding_books import NO_PAST, as_date, funding_year
from funding_loops import segments, years_between
from standards_books import assert_figures, assert_sound, failures, opened
from standards_loops import TABLE, Member, census, exits, flat_rate, worth


def annuity(years):
    return sum(1.05**-time for time in range(years))


@pytest.mark.parametrize(
    ("rates", "years", "factor", "installment"),
    [
        ("4.75%/5%/5.74%", 15, 10.91933, 11_285.12),
        ("5%/5.5%/6%", 15, 10.63045, 11_591.80),
        ("5%/5.5%/6%", 7, 6.03633, 20_414.06),
    ],
)
def test_the_installments_in_actuarial_systems_corporation_faq_833(rates, years, factor, installment):
    with funding_year(2021, Interest=rates, Amortization_Years=years, Assets=1_000_000 - 123_226) as book:
        assert_sound(book)
        assert (round(book["new_factor"], 5), round(book["new_installment"], 2)) == (factor, installment)
        assert round(book["minimum"], 2) == 50_000 + installment
        assert book["effective"] == pytest.approx(float(rates.split("%")[0]) / 100), "all is due today: the first rate"


def test_the_yield_curve_example_in_actuarial_systems_corporation_faq_906():
    percents = [0.60, 1.06, 1.32, 1.50, 1.68, 1.87, 2.08, 2.28, 2.45, 2.61, 2.74, 2.84, 2.92, 2.97]
    curve = [["year", "spot"], *([year, percent / 100] for year, percent in enumerate(percents, 1))]
    earlier = {"Prior_Shortfall": 1, "Prior_Bases": [[50_000, 14]]}
    with funding_year(**earlier, Tables=curve, Interest="spot", Assets=600_000) as book:
        assert_sound(book)
        assert (round(book["new_factor"], 6), round(book["Bases!old"])) == (12.778588, 605_738)
        assert round(book["new_base"]) == 400_000 - 605_738
        assert book["sb_rates.1"] == "yield curve"


def test_a_pasted_table_and_scale_take_the_place_of_the_bundled_ones():
    rates = [["age", "pasted"], *([age, 0.2] for age in range(100, 103)), [103, 1]]
    tables = [*rates, [], ["age", "scale"], [20, 0.1], [120, 0.1]]
    basis = {"interest": 0.05, "valuation_date": date(2026, 1, 1), "retirement_age": 65}
    basis |= {"mortality": "pasted", "improvement": "scale", "base_year": 2025}
    plan = [["name", "on", "amount"], ["pension", "retired", "benefit"]]
    members = census([Member("R1", "retired", 101, benefit=1_000)])
    with funding_year(Census=members, Plan=plan, Basis=[*map(list, basis.items())], Tables=tables) as book:
        first, second = 1 - 0.2 * 0.9, 1 - 0.2 * 0.81
        assert_figures(book, {"Minimum!target": 1_000 * (1 + first / 1.05 + first * second / 1.05**2)})
        assert book["mortality_caution"] == " "


def test_the_prefunding_balance_spoils_the_exemption_only_if_some_is_used():
    balances = {"Prior_Prefunding": 60_000, "Prior_Carryover": 5_000}
    with funding_year(Assets=1_010_000, **balances, Prior_Bases=[[2_000, 9]], Prior_Shortfall=1) as book:
        assert_figures(book, {"shortfall": 55_000, "new_base": 0, "minimum": 52_000})
        with book.changed(Balances_Used=5_000):
            assert_figures(book, {"new_base": 0, "usable.carryover": 5_000, "cash": 47_000})
        with book.changed(Balances_Used=5_001):
            assert_figures(book, {"new_base": 55_000 - 2_000 * annuity(9), "usable.prefunding": 1})


@pytest.mark.parametrize(("assets", "shown"), [(799_960, 0.7999), (800_000, 0.8)])
def test_a_percentage_just_under_a_threshold_is_not_rounded_up_to_it(assets, shown):
    with funding_year(Assets=assets) as book:
        assert_figures(book, {"attainment": shown, "funded": shown})


@pytest.mark.parametrize(("averaged", "value"), [(700_000, 810_000), (950_000, 950_000), (1_200_000, 990_000)])
def test_averaged_assets_stay_within_a_tenth_of_market_value(averaged, value):
    with funding_year(Averaged_Assets=averaged) as book:
        assert_figures(book, {"Minimum!value": value})


def test_paying_the_schedule_meets_the_minimum_with_nothing_late():
    with funding_year(Prior_Shortfall=1, Prior_Minimum=40_000, Prior_Carryover=14_000, Balances_Used=14_000) as book:
        days, cash = [as_date(serial) for serial in book.column("schedule.due")], book.column("schedule.in_cash")
        flows = [(years_between(date(2026, 1, 1), day), amount) for day, amount in zip(days, cash, strict=True)]
        assert worth(flows, 0.05) == pytest.approx(50_000 + 114_000 / annuity(15) - 14_000)
        paid = [[day, amount] for day, amount in zip(days, cash, strict=True) if amount]
        with book.changed(Contributions_This_Year=paid):
            left = (book["still_to_pay"], book["now_excess"], book["paid_now.penalty@total"])
            assert left == pytest.approx((0, 0, 0), abs=1e-6)
            assert (book["sb_in_time"], book["sb_unpaid_now"]) == ("yes", 0)


def test_schedule_sb_adds_up_in_whole_dollars():
    """Last year: 1.430(f)-1(g), Example 4. This year: a late election, a waiver, and too little paid."""
    last_year = {"Prior_Carryover": 25_000, "Actual_Return": 0.02, "Prior_Effective_Rate": 0.06, "Prior_Shortfall": 1}
    last_year |= {"Prior_Minimum": 100_000, "Prior_Balances_Used": 15_000, "Interest_Periods": "half-months"}
    last_year |= {"Contributions": [[date(2026, 2, 1), 150_000]], "Prior_Unpaid": [[9_000, 0.04]]}
    this_year = {"Assets": 700_000, "Balances_Given_Up": 200.4, "Waiver_Granted": 1_000}
    this_year |= {"Elections": [[date(2026, 7, 1), 12_000]], "Contributions_This_Year": [[date(2026, 12, 1), 5_000]]}
    # Last year's contribution is paid on the day of the first correction, so it follows it.
    this_year |= {"Corrections": [[date(2026, 2, 1), 9_000 * 1.04 ** (25 / 12)]]}
    with funding_year(**last_year, **this_year) as book:
        assert_sound(book)
        value = 700_000 + 150_000 / 1.06 ** (1 / 12) + 9_000 * 1.04**2
        installment = (1_000_000 - value + 68_773.4 - 200.4) / annuity(15)
        as_late = 12_000 * 1.05**0.5 / 1.1 ** (2.5 / 12) / 1.05 ** (3.5 / 12)
        expected = {"market": value, "target.count": 1, "target.vested": 1_000_000, "target.whole": 1_000_000}
        expected |= {"excess": 55_824, "on_cash": 2_449, "on_balances": 300}
        expected |= {"available": 58_573, "balance.carryover": 10_000, "balance.prefunding": 58_573}
        expected |= {"bases.charge": installment, "required": 49_000 + installment, "arrears": 0}
        expected |= {"used.both": as_late, "used.carryover": 10_000, "used.prefunding": as_late - 10_000}
        assert {key: book[f"sb_{key}"] for key in expected} == {key: round(each) for key, each in expected.items()}
        assert book["sb_unpaid_all"] == book["sb_required"] - book["sb_used.both"] - book["sb_credited"] > 0
        assert book["sb_in_time"] == "no"


def test_cautions_that_do_not_fit_the_first_page_point_to_their_own():
    plan = [["name", "on", "amount"], ["flat", "retirement", 900]]
    members = [["id", "status", "age", "service"], ["A1", "active", 50, 10]]
    with funding_year(Plan=plan, Census=members, Prior_Minimum=5_000) as book:
        assert book["Summary!cautions"].startswith("The mortality is not what the IRS prescribes")
        assert book["Summary!cautions"].endswith("The sheet Cautions has them all.")
        assert "row flat" in book["plan_caution"] and "unpaid by 5,000" in book["arrears_caution"]


@pytest.mark.parametrize(
    ("inputs", "check"),
    [
        ({"Prior_Prefunding": 9_000, "Balances_Used": 1_000, "Prior_Funded": 0.799}, "under 80% funded"),
        ({"Prior_Prefunding": 9_000, "Balances_Used": 9_001}, "no more than the balances"),
        ({"Balances_Given_Up": 1}, "cover what is given up"),
        ({"Excess_Added": 10}, "no more than is available"),
        ({"Contributions": [[date(2026, 9, 16), 1]]}, "8½ months"),
        ({"Contributions": [[date(2025, 6, 1), 1], [date(2025, 5, 1), 1]]}, "in order of date"),
        ({"Prior_Bases": [[5_000, None]]}, "from 1 to 14"),
        ({"Prior_Bases": [["5,000 or so", 3]]}, "holds only numbers"),
        ({"Prior_Bases": [[5_000, 9]]}, "need a Prior_Shortfall"),
        ({"Prior_Shortfall": 1, "Prior_Attainment": 1.01}, "type 85%, not 85"),
        ({"Prior_Shortfall": 1, "Prior_Attainment": 8.5, "Prior_At_Risk": [[1]]}, "type 85%, not 85"),
        ({"Prior_Shortfall": 1, "Prior_Funded": 75}, "type 85%, not 85"),
        ({"Illustration": "no", "Rates_Source": "missing"}, "source of this year's rates"),
        ({"Actual_Return": 6.8}, "type 5%, not 5"),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(inputs, check):
    with funding_year(**inputs) as book:
        assert check in failures(book)


def test_a_plan_that_was_at_risk_may_have_had_a_shortfall_above_100_percent():
    with funding_year(Prior_Shortfall=1, Prior_Attainment=1.01, Prior_At_Risk=[[1]]) as book:
        assert_sound(book)


def test_a_new_plan_takes_its_effective_rate_from_the_years_accruals():
    members = census([Member("A1", "active", 50, 5, 100_000)])
    plan = [["name", "on", "amount", "form"], ["cash", "retirement, death", "ACCRUE(0, 5% * pay, 4%)", "lump sum"]]
    basis = {"interest": "4%/5%/6%", "mortality": TABLE, "retirement_age": 65}
    book = opened("irc430", Census=members, Plan=plan, Basis=basis, Assets=0, **NO_PAST)
    leaving = exits(50, 5, 65, lambda age, service: {})[0]
    flows = [(time, chance * 5_000 * min(1, time) * 1.04 ** max(0, time - 1)) for time, _, chance in leaving]
    accruals = worth(flows, segments(0.04, 0.05, 0.06))
    assert_figures(book, {"Minimum!target": 0, "attainment": 1, "minimum": accruals + 85_000})
    assert book["effective"] == pytest.approx(flat_rate(flows, accruals))
