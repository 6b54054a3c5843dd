"""Section 436 in the irc430 template, against the examples of 26 CFR 1.436-1 and a loop over the days of the year."""

from datetime import date, timedelta
from fractions import Fraction

import pytest
from funding_books import NO_PAST, as_date
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from standards_books import assert_figures, assert_sound, enter, failures, next_year, opened
from standards_loops import TABLE

from xlpension.templates import starting

pytestmark = pytest.mark.slow

LIMITS = ("events", "amendments", "lump_sums", "accruals")
FREE = ("allowed",) * 4
UNDER_80 = ("allowed", "barred", "limited", "allowed")
UNDER_60 = ("barred",) * 4
ZEROS = "Prior_Carryover Prior_Balances_Used Balances_Used Balances_Given_Up"
ZEROS += " Annuities_Bought Prior_Annuities_Bought Excess_Added"
EMPTY = "First_Plan_Year Prior_AFTAP Prior_Certified_On AFTAP_Certified_On Earlier_AFTAP Earlier_Certified_On"
EMPTY += " Target_Increase At_Risk_Increase Section_436_Date Highest_Segment_Rate"
PLAN = [
    ["name", "on", "amount", "form", "starts", "mortality_deferred"],
    ["cash", "deferred", "ROUND(benefit, 0)", "lump sum", 70, 0],
]
PLAIN = {
    **NO_PAST,
    **dict.fromkeys(ZEROS.split(), 0),
    **dict.fromkeys(EMPTY.split()),
    **dict.fromkeys(["Frozen_Since_2005", "Collectively_Bargained", "Sponsor_Bankrupt"], "no"),
    "Offers_Lump_Sums": "yes",
    "Increase_From": "amendment",
    "Interest_Periods": "half-months",
    "Illustration": "yes",
    "Interest": 0.055,
    "Prior_Attainment": 0.95,
    "Excess_Added_On": None,
    "Prior_Participants": None,
}


def unadjusted(rate):
    return {"Segment_Rates": [[rate]] * 3}


def census(age, benefit):
    return [["id", "status", "age", "benefit"], ["D1", "deferred", age, benefit]]


def one_payment():
    """One member, who is paid a lump sum today or at 70, so that the funding target is known."""
    basis = {"interest": 0.05, "mortality": TABLE, "retirement_age": 65}
    return opened("irc430", Census=census(70, 1), Plan=PLAN, Basis=basis)


def filled(book, target=1_000_000, year=2011, age=70, **inputs):
    inputs = {**PLAIN, "Amortization_Years": 7, "Census": census(age, target), **inputs}
    # Setting either of these values the plan again.
    if book.evaluate(f"=AND(Valuation_Date=DATE({year},1,1),Interest={inputs['Interest']})"):
        del inputs["Interest"]
    else:
        inputs["Valuation_Date"] = date(year, 1, 1)
    enter(book, **inputs)
    return book


@pytest.fixture(scope="module")
def plan():
    book = one_payment()
    return lambda *facts, **inputs: filled(book, *facts, **inputs)


def limits(book):
    return tuple(book[f"limit_{key}"] for key in LIMITS)


def printed(book, assets="adjusted_assets", target="adjusted_target", shown="aftap"):
    """The regulation rounds a percentage to the nearest 0.01, and the book cuts it off there."""
    percent = 100 * book[assets] / book[target]
    assert 0 <= round(percent - 100 * book[shown], 9) < 0.01
    return round(percent, 2)


def in_force(book):
    """(month, day, AFTAP, what is restricted) for each period. 0 stands for under 60%."""
    rows = zip(*(book.column(f"in_force.{key}") for key in ("from", "aftap", *LIMITS)), strict=True)
    dated = [(as_date(day), aftap, rest) for day, aftap, *rest in rows if day != " "]
    return [(day.month, day.day, round(100 * aftap, 2), tuple(rest)) for day, aftap, rest in dated]


def dollars(book, *references):
    assert_sound(book)
    return [round(book[reference]) for reference in references]


PLAN_S = {"year": 2008, "Assets": 2_100_000, "Prior_Carryover": 200_000, "Prior_Annuities_Bought": 100_000}


def test_j10_examples_1_and_2_annuities_and_a_balance(plan):
    book = plan(2_500_000, **PLAN_S)
    assert dollars(book, "adjusted_assets", "adjusted_target", "deemed_given_up") == [2_000_000, 2_600_000, 80_000]
    assert printed(book) == 76.92
    assert "enter 80,000 in Balances_Given_Up" in book["aftap_warning"]
    enter(book, Illustration="no")
    assert "all that section 436 deems given up" in failures(book)
    enter(book, Balances_Given_Up=80_000)
    assert "section 436" not in failures(book)
    assert (book["adjusted_assets"], book.book.get("AFTAP")) == (2_080_000, 0.8)
    assert (book["aftap_warning"], book["restricted"], limits(book)) == (" ", " ", FREE)


def test_j10_example_4_assets_short_of_the_target(plan):
    balances = {"Prior_Carryover": 150_000, "Prior_Prefunding": 50_000}
    book = plan(3_200_000, 2009, Assets=3_000_000, Annuities_Bought=400_000, **balances)
    assert dollars(book, "adjusted_assets", "adjusted_target") == [3_200_000, 3_600_000]
    assert printed(book) == 88.89


PLAN_Z = {"Assets": 2_000_000, "Target_Increase": 400_000, "Section_436_Date": date(2011, 5, 1)}


def test_f4_example_1_an_amendment_under_80_percent(plan):
    book = plan(2_550_000, **PLAN_Z, AFTAP_Certified_On=date(2011, 3, 1))
    assert (printed(book), book["lift_verdict.certified"], book["lift_verdict.presumed"]) == (78.43, "barred", " ")
    assert dollars(book, "for_increase.certified", "for_increase_paid.certified") == [400_000, 407_203]


def test_f4_example_2_a_plan_at_risk(plan):
    book = plan(2_550_000, **PLAN_Z, AFTAP_Certified_On=date(2011, 3, 1))
    enter(book, Prior_Participants=501, Prior_Attainment=0.65, Prior_At_Risk=[[1], [1], [0], [0]])
    enter(book, At_Risk_Age=70, At_Risk_Service=0, At_Risk_Deferred_Age="none")
    assert_sound(book)
    assert book["target"] > 2_550_000
    assert book["for_increase_paid.certified"] == "enter At_Risk_Increase"
    enter(book, At_Risk_Increase=440_000)
    assert (printed(book), round(book["for_increase_paid.certified"])) == (78.43, 447_923)


def test_f4_example_3_before_the_effective_rate_is_known(plan):
    dates = {"Prior_Certified_On": date(2010, 9, 30), "AFTAP_Certified_On": date(2011, 9, 1)}
    book = plan(2_550_000, **PLAN_Z, **dates, Prior_AFTAP=0.82, Highest_Segment_Rate=0.06)
    assert (book["lift_aftap.presumed"], book["lift_verdict.presumed"]) == (0.72, "barred")
    assert dollars(book, "for_increase.presumed", "for_increase_paid.presumed") == [400_000, 407_845]


def test_g6_examples_1_to_3_a_presumption_costs_balances_for_good(plan):
    dates = {"Prior_Certified_On": date(2010, 6, 1), "AFTAP_Certified_On": date(2011, 7, 1)}
    book = plan(3_700_000, Assets=3_300_000, Prior_Prefunding=300_000, Prior_AFTAP=0.75, **dates)
    figures = ("period_assets", "period_target", "period_deemed_80", "period_given_up")
    assert dollars(book, *(f"{key}.prior" for key in figures)) == [3_000_000, 4_000_000, 200_000, 200_000]
    assert dollars(book, *(f"{key}.fourth" for key in figures)) == [3_200_000, 4_571_429, 457_143, 200_000]
    periods = [(1, 1, 80, FREE), (4, 1, 70, UNDER_80), (7, 1, 86.48, FREE)]
    assert (printed(book), round(book["deemed_given_up"]), in_force(book)) == (81.08, 200_000, periods)
    enter(book, Balances_Given_Up=200_000)
    assert (printed(book), book["aftap_warning"], in_force(book)) == (86.49, " ", periods)
    assert book["restricted"] == "Limits can apply earlier in the year, before the AFTAP is certified. "


PLAN_B = {
    "Assets": 2_500_000,
    "Prior_Prefunding": 150_000,
    "Collectively_Bargained": "yes",
    "Prior_AFTAP": 0.83,
    "Prior_Certified_On": date(2010, 8, 14),
    "AFTAP_Certified_On": date(2011, 7, 1),
    "Target_Increase": 350_000,
    "Section_436_Date": date(2011, 2, 1),
    "Highest_Segment_Rate": 0.0625,
    "Interest": 0.0525,
}


def test_g6_examples_4_to_6_an_amendment_before_certification(plan):
    book = plan(2_700_000, **PLAN_B)
    figures = ("inclusive_assets", "inclusive_target", "inclusive_aftap")
    presumed = (f"{key}.presumed" for key in ("lift_target", "inclusive_target", "lift_deemed", "for_increase"))
    assert dollars(book, *presumed) == [2_831_325, 3_181_325, 0, 195_060]
    assert printed(book, *(f"{key}.presumed" for key in figures)) == 73.87
    assert (printed(book), printed(book, *(f"{key}.certified" for key in figures))) == (87.04, 77.05)
    paid = dollars(book, "for_increase_paid.presumed", "for_increase.certified", "for_increase_paid.certified")
    assert paid == [196_048, 90_000, 90_385]


def test_g6_example_7_the_certified_aftap_is_under_80_percent(plan):
    """The example passes over the deemed election, which a plan with lump sums would make on certification."""
    book = plan(3_000_000, **PLAN_B, Offers_Lump_Sums="no")
    assert (printed(book), *dollars(book, "for_increase.certified")) == (78.33, 350_000)


def test_a5_example_a_bargained_plan_gives_up_balances_for_an_amendment(plan):
    book = plan(Assets=900_000, Prior_Prefunding=90_000, Target_Increase=80_000, Collectively_Bargained="yes")
    assert_figures(book, {"aftap": 0.81, "inclusive_aftap.certified": 0.75, "lift_deemed.certified": 54_000})
    assert (book["lift_verdict.certified"], book["for_increase.certified"]) == ("allowed", 0)
    enter(book, Collectively_Bargained="no")
    assert_figures(book, {"lift_deemed.certified": 0, "for_increase.certified": 54_000})


JULY = date(2010, 7, 15)
START_65, DROP_55, TENTH = (1, 1, 65, UNDER_80), (4, 1, 55, UNDER_60), (10, 1, 0, UNDER_60)
UNCERTIFIED = (1, 1, 0, UNDER_60)
H5 = {
    "1": (2011, 65, JULY, 80, date(2011, 3, 1), [START_65, (3, 1, 80, FREE)]),
    "2": (2011, 65, JULY, 66, date(2011, 6, 1), [START_65, DROP_55, (6, 1, 66, UNDER_80)]),
    "3": (2011, 65, JULY, 72, date(2011, 11, 15), [START_65, DROP_55, TENTH]),
    "3, next year": (2012, 72, date(2011, 11, 15), 72, None, [(1, 1, 72, UNDER_80), TENTH]),
    "4": (2012, 65, date(2012, 2, 1), 72, None, [UNCERTIFIED, (2, 1, 65, UNDER_80), DROP_55, TENTH]),
    "5": (2012, 65, date(2012, 5, 1), 72, None, [UNCERTIFIED, (5, 1, 55, UNDER_60), TENTH]),
    "6": (2011, 69, JULY, 71, date(2011, 6, 1), [(1, 1, 69, UNDER_80), (4, 1, 59, UNDER_60), (6, 1, 71, UNDER_80)]),
}


@pytest.mark.parametrize("number", H5)
def test_h5_examples_of_the_presumptions(plan, number):
    year, prior, prior_on, actual, on, periods = H5[number]
    book = plan(year=year, Assets=actual * 10_000, Prior_AFTAP=prior / 100, Prior_Certified_On=prior_on)
    enter(book, AFTAP_Certified_On=on)
    assert_sound(book)
    assert in_force(book) == periods
    assert ("too late" in book["restricted"], limits(book) == UNDER_60) == (number == "3",) * 2


def test_h6_examples_1_and_2_a_range_and_a_revised_certification(plan):
    book = plan(Assets=758_600, Prior_AFTAP=0.65, Prior_Certified_On=date(2010, 6, 15))
    enter(book, Earlier_AFTAP=0.6, Earlier_Certified_On=date(2011, 3, 21), AFTAP_Certified_On=date(2011, 8, 1))
    assert in_force(book) == [START_65, (3, 21, 60, UNDER_80), (8, 1, 75.86, UNDER_80)]
    enter(book, Contributions=[[date(2011, 9, 1), 51_400 * 1.05 ** (8 / 12) + 10]], Prior_Effective_Rate=0.05)
    assert "paid after AFTAP_Certified_On" in book["aftap_warning"]
    enter(book, Illustration="no")
    assert "before a contribution that the AFTAP counts" in failures(book)
    enter(book, Illustration="yes", AFTAP_Certified_On=date(2011, 9, 1))
    assert_sound(book)
    assert (in_force(book)[-1], book["aftap_warning"]) == ((9, 1, 81, FREE), " ")
    enter(book, AFTAP_Certified_On=date(2011, 12, 31))
    assert in_force(book)[1:] == [(3, 21, 60, UNDER_80), (12, 31, 81, FREE)]
    enter(book, AFTAP_Certified_On=date(2012, 1, 1))
    assert in_force(book)[1:] == [(3, 21, 60, UNDER_80), TENTH]


def test_balances_stay_in_assets_that_cover_the_target(plan):
    book = plan(Assets=1_000_000, Prior_Prefunding=450_000, Offers_Lump_Sums="no", Target_Increase=10_000)
    assert_figures(book, {"aftap": 1, "inclusive_aftap.certified": 0.5445, "for_increase.certified": 10_000})
    enter(book, Assets=999_999)
    assert_figures(book, {"aftap": 0.5499, "deemed_given_up": 0, "for_accruals.certified": 1})
    assert plan(0.1, Assets=0)["aftap"] == 1, "the Plan rounds the target to 0"


@pytest.mark.parametrize(
    ("inputs", "deemed", "restricted"),
    [
        ({"Prior_Prefunding": 0}, 0, UNDER_80),
        ({}, 150_000, UNDER_80),
        ({"Assets": 800_000}, 250_000, FREE),
        ({"Assets": 599_999}, 0, UNDER_60),
        ({"Assets": 599_999, "First_Plan_Year": 2006}, 0, UNDER_60),
        ({"Assets": 599_999, "First_Plan_Year": 2007}, 0, ("allowed", "allowed", "barred", "allowed")),
        ({"Frozen_Since_2005": "yes"}, 0, ("barred", "barred", "allowed", "barred")),
        ({"Offers_Lump_Sums": "no"}, 0, ("barred", "barred", "not offered", "barred")),
        (
            {"Offers_Lump_Sums": "no", "Collectively_Bargained": "yes", "Assets": 800_000},
            50_000,
            ("allowed", "barred", "not offered", "allowed"),
        ),
        ({"Assets": 800_000, "AFTAP_Certified_On": date(2011, 10, 1)}, 0, UNDER_60),
        ({"Prior_Prefunding": 750_000}, 650_000, UNDER_80),
    ],
)
def test_what_is_deemed_given_up_and_what_is_then_restricted(plan, inputs, deemed, restricted):
    book = plan(**{"Assets": 700_000, "Prior_Prefunding": 250_000, **inputs})
    assert_figures(book, {"deemed_given_up": deemed})
    assert limits(book) == restricted


def test_in_bankruptcy_lump_sums_need_100_percent_without_the_corridor(plan):
    book = plan(age=60, Assets=650_000, Sponsor_Bankrupt="yes")
    assert book["aftap"] > 1
    assert "bars: lump sums. To test for 100%" in book["restricted"]
    enter(book, **unadjusted(0.04))
    assert_figures(book, {"aftap_unadjusted": int(6_500 * 1.04**10) / 10_000})
    assert book["restricted"] == "Section 436 bars: lump sums. "
    enter(book, **unadjusted(0.05))
    assert (limits(book), book["restricted"]) == (FREE, " ")


def test_under_60_percent_an_event_or_accruals_can_be_paid_for_but_no_amendment(plan):
    book = plan(Assets=550_000, Target_Increase=30_000, Section_436_Date=date(2011, 7, 1), Interest_Periods="days")
    enter(book, Prior_AFTAP=0.5, Prior_Certified_On=JULY)
    assert book["for_increase_paid.certified"] == book["for_increase_paid.presumed"] == "none lifts it"
    enter(book, Increase_From="event")
    growth = 1.055 ** (181 / 365)
    expected = {"for_accruals_paid.certified": 50_000 * growth, "for_accruals.presumed": 110_000}
    assert_figures(book, {**expected, "for_increase_paid.certified": 30_000 * growth})
    enter(book, Section_436_Date=date(2011, 10, 1), Assets=610_000)
    assert_figures(book, {"for_increase.presumed": 30_000, "for_increase.certified": 8_000})
    assert book["for_accruals.presumed"] == "none lifts it"
    enter(book, First_Plan_Year=2010)
    assert_figures(book, {"for_increase.presumed": 0, "for_increase.certified": 0, "for_accruals.presumed": 0})


def test_interim_assets_leave_out_contributions_not_yet_paid_and_the_excess_added(plan):
    book = plan(Assets=900_000, Prior_Prefunding=200_000, Prior_AFTAP=0.75, Prior_Certified_On=JULY)
    enter(book, Contributions=[[date(2011, 3, 1), 20_000], [date(2011, 9, 1), 50_000]], Excess_Added="all")
    enter(book, Prior_Effective_Rate=0)
    first = 700_000 * (80 / 75 - 1)
    assert_figures(book, {"period_deemed.prior": first, "period_deemed.fourth": (720_000 + first) / 7})
    assert "First enter AFTAP_Certified_On" in book["aftap_warning"]
    enter(book, Excess_Added=20_000, Excess_Added_On=date(2011, 3, 1))
    assert_figures(book, {"period_deemed.prior": first, "period_deemed.fourth": (700_000 + first) / 7})


def test_the_presumptions_are_withheld_without_last_years_certification(plan):
    book = plan(Assets=900_000, Prior_Prefunding=50_000, Prior_Attainment=0.85, Section_436_Date=date(2011, 2, 1))
    for inputs in ({}, {"Prior_AFTAP": 0.85, "Prior_Certified_On": date(2009, 12, 31)}):
        enter(book, **inputs)
        assert_sound(book)
        assert (in_force(book), "Prior_Certified_On" in book["presumption_withheld"]) == ([], True)
        assert "it is withheld" in book["aftap_warning"]
    enter(book, Prior_Certified_On=JULY, AFTAP_Certified_On=JULY)
    assert (in_force(book), "AFTAP_Certified_On" in book["presumption_withheld"]) == ([], True)


def day_by_day(assets, balance, prior, prior_on, on):
    """The AFTAP in force on each day of 2011, for a target of 1,000,000, and the balance that is left."""
    aftap, days = 0, []
    for day in (date(2011, 1, 1) + timedelta(count) for count in range(365)):
        fresh = None
        if day == on and day < date(2011, 10, 1):
            fresh = Fraction(assets - balance * (assets < 1_000_000), 1_000_000)
        elif day == date(2011, 10, 1) and day <= on:
            aftap = 0
        elif day < min(on, date(2011, 10, 1)):
            if day == max(prior_on, date(2011, 1, 1)):
                fresh = prior
            if day == max(prior_on, date(2011, 4, 1)):
                last = aftap if fresh is None else fresh
                fresh = last - Fraction(1, 10) if int(10 * last) in (6, 8) else fresh
        if fresh is not None:
            aftap, target = fresh, (assets - balance) / fresh
            for threshold in (Fraction(8, 10), Fraction(6, 10)):
                if aftap < threshold <= assets / target:
                    aftap, balance = threshold, assets - threshold * target
        days.append(int(10_000 * aftap) / 100)
    return days, balance


DAYS = st.builds(lambda month, day: date(2011, month, day), st.integers(1, 12), st.sampled_from([1, 15]))


@settings(max_examples=25, phases=[Phase.explicit, Phase.generate])
@example(50, 5, 54, date(2011, 4, 1), date(2011, 4, 15))
@given(st.integers(50, 105), st.integers(0, 30), st.integers(50, 95), st.just(JULY) | DAYS, DAYS)
def test_the_aftap_in_force_agrees_with_a_loop_over_the_days(plan, assets, balance, prior, prior_on, on):
    book = plan(Assets=assets * 10_000, Prior_Prefunding=balance * 10_000, Prior_AFTAP=prior / 100)
    enter(book, Prior_Certified_On=prior_on, AFTAP_Certified_On=on)
    days, left = day_by_day(assets * 10_000, balance * 10_000, Fraction(prior, 100), prior_on, on)
    assert book["deemed_given_up"] == pytest.approx(float(balance * 10_000 - left), abs=1e-6)
    starts = {date(2011, month, day).timetuple().tm_yday - 1: aftap for month, day, aftap, _ in in_force(book)}
    assert [starts[max(start for start in starts if start <= day)] for day in range(365)] == days
    enter(book, Balances_Given_Up=book["to_give_up"])
    assert book["aftap_warning"] == " "


def test_roll_carries_the_certification_and_clears_the_rest():
    book = filled(one_payment(), 2_550_000, **PLAN_Z, Annuities_Bought=450_000, Highest_Segment_Rate=0.06)
    enter(book, AFTAP_Certified_On=date(2011, 3, 1), Earlier_AFTAP=0.8, Earlier_Certified_On=date(2011, 2, 1))
    next_year(book)
    carried = {"Prior_AFTAP": 0.8166, "Prior_Annuities_Bought": 450_000, "Annuities_Bought": "missing"}
    assert {name: book.book.get(name) for name in carried} == carried
    assert book.evaluate("=Prior_Certified_On=DATE(2011,3,1)") is True
    assert [name for name in EMPTY.split() if book.book.get(name)] == ["Prior_AFTAP", "Prior_Certified_On"]


@pytest.mark.parametrize(
    "wrong",
    [
        dict.fromkeys(["Offers_Lump_Sums", "Frozen_Since_2005", "Collectively_Bargained", "Sponsor_Bankrupt"], "y"),
        dict.fromkeys([*EMPTY.split(), "Increase_From", "Annuities_Bought", "Prior_Annuities_Bought"], "some"),
        dict.fromkeys(["Target_Increase", "At_Risk_Increase", "Annuities_Bought", "Prior_Annuities_Bought"], -1),
        {"Prior_AFTAP": 85, "Earlier_AFTAP": 80, "Highest_Segment_Rate": 6, "First_Plan_Year": 2012},
        {"Earlier_Certified_On": date(2011, 10, 1), "Section_436_Date": date(2012, 1, 1)},
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(plan, wrong):
    failed = failures(plan(Assets=900_000, **wrong))
    assert [name for name in wrong if f"{name} is " not in failed] == []
    assert ("given together" in failed) == (len({"Earlier_AFTAP", "Earlier_Certified_On"} & set(wrong)) == 1)


def test_a_combined_book_has_its_aftap_from_its_own_column():
    book = starting.blank("valuation,irc430")
    rows = [["interest", 0.08, 0.055], ["mortality", TABLE, None], ["retirement_age", 65, None]]
    book["Basis"], book["Plan"] = [["name", "value", "irc430"], *rows], PLAN
    book["Census"], book["Valuation_Date"] = census(60, 1_000_000), date(2011, 1, 1)
    inputs = {**PLAIN, **unadjusted(0.04), "Assets": 650_000, "Prior_Effective_Rate": 0.05, "Sponsor_Bankrupt": "yes"}
    for name, cell in (inputs | {"Prior_Funded": 0.9, "Expected_Expenses": 0}).items():
        book[f"irc430_{name}"] = cell
    assert book["irc430_AFTAP"] == int(6_500 * 1.055**10) / 10_000


def test_libreoffice_agrees_with_the_presumptions_shown_and_withheld(plan, tmp_path):
    require_libreoffice(tmp_path)
    paths = [tmp_path / "presumed.xlsx", tmp_path / "withheld.xlsx"]
    plan(2_700_000, **PLAN_B | {"Prior_Prefunding": 400_000}).book.save(paths[0])
    plan(age=60, Assets=300_000, Sponsor_Bankrupt="yes", Target_Increase=5, **unadjusted(0.04)).book.save(paths[1])
    for headless, live in zip(paths, recalculate(private_office(tmp_path), paths, tmp_path), strict=True):
        assert_same(values(headless), values(live))
