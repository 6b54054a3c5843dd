"""PEN_PENSIONERS against Niessen's (1950) printed figures, his formulae as plain loops, and a simulation."""

import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from project_paths import FIGURES

import xlpension
from xlpension import PensionError

NIESSEN = FIGURES / "niessen1950"
TABLE = 806
RETIREMENTS = [[60, 10, 900], [65, 70, 1200], [68, 20, 1500]]
WITHDRAWALS = [[45, 50, 200], [58, 30, 500], [64, 20, 700]]
FAMILY = [[50, 0.6, 57, 0.1, 66], [70, 0.1, 61.5, 0.5, 70]]
WIDOWS = {"widows": FAMILY, "widow_share": 0.5, "table2": 825, "start_age2": 65}


@functools.cache
def living(age, table=TABLE):
    """l(x), read linearly between whole ages."""
    if age % 1:
        return (living(age - 0.5, table) + living(age + 0.5, table)) / 2
    if age <= 20:
        return 1.0
    before = living(age - 1, table)
    return before and before * (1 - xlpension.qx(table, age - 1))


def roll(group, exits, years=60, **options):
    return xlpension.pensioners(TABLE, group, exits, years, **options)


def test_appendix():
    group = pd.read_csv(NIESSEN / "typical_withdrawal_group.csv")
    years = pd.read_csv(NIESSEN / "calendar_year_projection.csv").fillna(0)
    typical = group[["age_at_withdrawal", "withdrawals"]].to_numpy()
    by_duration = roll(typical, "once", 6, start_age=65)[1:]
    assert list(by_duration.accessions) == pytest.approx(list(group.accessions), abs=0.05)
    assert list(by_duration.pensioners_mid_year) == pytest.approx(list(group.pensioners), abs=0.09)
    assert "payments" not in by_duration

    by_year = roll(typical, years[["year", "withdrawals", "average_pension"]].to_numpy(), 5, start_age=65)
    assert list(by_year.year) == list(years.year)
    assert list(by_year.pensioners_mid_year) == pytest.approx(list(years.pensioners_mid_year), abs=0.44)
    assert list(by_year.payments / 1000) == pytest.approx(list(years.disbursements_thousands), abs=0.52)


def test_present_pensioners_follow_formulae_1_and_2():
    found = roll(RETIREMENTS, "present", year=1950)
    chances = np.array([[living(x + n) / living(x + 0.5) for x, _, _ in RETIREMENTS] for n in range(1, 61)])
    assert found.year[0] == 1950 and not found.accessions.any()
    assert list(found.pensioners_mid_year) == pytest.approx(chances @ [10, 70, 20])
    assert list(found.payments) == pytest.approx(chances @ [9000, 84000, 30000])


@pytest.mark.parametrize("age", [55, 70, 90])
def test_present_payments_discount_to_the_continuous_annuity(age):
    found = roll([[age, 1, 1]], "present", interest=0.04)
    value = found.payments @ 1.04 ** -(found.year + 0.5)
    # The number living bends at each mid-year, so the midpoint rule errs by up to 1/8 of the opening slope.
    rate = xlpension.qx(TABLE, age)
    midpoint_error = (rate / (1 - rate / 2) + 0.04) / 8
    annuity = xlpension.annuity(TABLE, age + 0.5, 0.04, timing="continuous")
    assert value == pytest.approx(annuity, abs=midpoint_error)
    assert found.liability[0] == pytest.approx(value)


def test_present_deferred_pensions_start_at_mid_year():
    found = roll([[62, 100]], "present", 4, start_age=65)
    at_65, at_66 = (100 * living(age) / living(62.5) for age in (65, 66))
    assert list(found.accessions) == pytest.approx([0, 0, at_65, 0])
    assert list(found.pensioners_mid_year) == pytest.approx([0, 0, at_65 / 2, at_66])


def test_typical_retirements_count_half_at_first_and_live_out_their_expectation():
    found = roll(RETIREMENTS, "once").pensioners_mid_year
    assert found[0] == 50
    expected = sum(count * xlpension.expectancy(TABLE, age + 0.5) for age, count, _ in RETIREMENTS)
    assert found.sum() == pytest.approx(expected, rel=1e-3)


def on_the_roll(age, years_since, start_age):
    if age + years_since < start_age:
        return 0
    return living(age + years_since + 0.5) / living(age + 0.5) if years_since else 0.5


@settings(max_examples=25)
@given(
    group=st.lists(st.tuples(st.integers(40, 75), st.integers(1, 99), st.integers(1, 999)), min_size=1, max_size=4),
    exits=st.lists(st.tuples(st.integers(0, 500), st.integers(0, 2000)), min_size=1, max_size=12),
    start_age=st.integers(40, 70),
)
def test_the_roll_is_each_years_cohort_followed_separately(group, exits, start_age):
    years, total = 30, sum(count for _, count, _ in group)
    mean_pension = sum(count * pension for _, count, pension in group) / total
    numbers, payments = np.zeros(years), np.zeros(years)
    for left in range(years):
        leaving, average = exits[min(left, len(exits) - 1)]
        for age, count, pension in group:
            for year in range(left, years):
                lives = leaving * count / total * on_the_roll(age, year - left, start_age)
                numbers[year] += lives
                payments[year] += lives * average * pension / mean_pension
    found = roll(group, [(2030 + year, *row) for year, row in enumerate(exits)], years, start_age=start_age)
    assert list(found.pensioners_mid_year) == pytest.approx(numbers)
    assert list(found.payments) == pytest.approx(payments)


def test_an_average_age_is_shared_between_whole_ages():
    pd.testing.assert_frame_equal(roll([[60.25, 8]], "once"), roll([[60, 6], [61, 2]], "once"))


def test_liabilities_are_annuity_values_of_the_roll():
    found = roll(WITHDRAWALS, [[0, 100]], 11, start_age=65, interest=0.03)
    in_payment = deferred = 0
    for since in range(1, 11):
        for age, count, pension in WITHDRAWALS:
            now, pensions = age + since, count * pension * living(age + since) / living(age + 0.5)
            value = pensions * xlpension.annuity(TABLE, now, 0.03, timing="continuous", defer=max(65 - now, 0))
            in_payment, deferred = in_payment + value * (now >= 65), deferred + value * (now < 65)
    assert found.liability[0] == 0
    assert found.liability_in_payment[10] == pytest.approx(in_payment, rel=1e-3)
    assert found.liability[10] == pytest.approx(in_payment + deferred, rel=1e-3)


@pytest.mark.parametrize("options", [{}, {"start_age": 65}, WIDOWS])
def test_the_liability_is_the_value_of_payments_with_later_exits_set_to_zero(options):
    stopped = roll(RETIREMENTS, [[0, 100], [3, 150], [7, 0]], 130, **options)[7:]
    found = roll(RETIREMENTS, [[0, 100], [3, 150]], 8, interest=0.05, **options)
    assert found.liability[7] == pytest.approx(stopped.payments @ 1.05 ** -(stopped.year - 6.5))


def test_each_years_exits_have_their_own_improvement():
    scale = {"improvement": 3610, "base_year": 2010, "setback": 1}
    found = xlpension.pensioners(3400, [[65, 1]], [[2025, 1], [2026, 0], [2035, 1], [2036, 0]], 21, **scale)

    def survival(year, years):
        return xlpension.survival(3400, 65.5, years, year=year, **scale)

    assert found.pensioners_mid_year[20] == pytest.approx(survival(2025, 20) + survival(2035, 10))


def test_remarriage_ends_a_pension_as_death_does():
    plain = roll([[60, 100]], "once", start_age=65)
    pd.testing.assert_frame_equal(roll([[60, 100]], "once", start_age=65, remarriage=[[0, 0]]), plain)
    found = roll([[60, 100]], "once", start_age=65, remarriage=[[50, 0.3], [55, 0], [61, 0.1], [63, 0]])
    assert list(found.pensioners_mid_year) == pytest.approx(list(0.81 * plain.pensioners_mid_year))


@pytest.mark.parametrize("exits", ["once", "present"])
def test_if_all_leave_a_widow_the_widows_total_the_pensioners(exits):
    found = roll(RETIREMENTS, exits, **WIDOWS | {"widows": [[0, 0.25, 60, 0.75, 70]]})
    assert (found.widowed_under.sum(), found.widowed_over.sum()) == pytest.approx((25, 75))


def test_a_deferred_pensioner_leaves_a_widow_only_once_in_payment():
    found = roll([[60, 100]], "once", start_age=65, **WIDOWS | {"widows": [[0, 0, None, 1, 70]]})
    assert not found.widowed_over[:5].any()
    assert found.widowed_over.sum() == pytest.approx(100 * living(65) / living(60.5))


def test_widows_of_pensioners_match_a_simulation():
    dice, lives = np.random.default_rng(1950), 400_000
    ages = np.arange(40, 112)

    def age_at_death(age, table):
        survivors = np.array([living(int(x), table) for x in ages])
        return np.interp(-dice.random(lives) * np.interp(age, ages, survivors), -survivors, ages)

    his_death = age_at_death(65.5, TABLE)
    year, family = np.floor(his_death - 65), np.array(FAMILY)[(his_death >= 70).astype(int)]
    draw = dice.random(lives)
    is_under, is_married = draw < family[:, 1], draw < family[:, 1] + family[:, 3]
    her_age = np.floor(np.where(is_under, family[:, 2], family[:, 4]) + dice.random(lives)) + 0.5
    her_death = age_at_death(her_age, 825)

    found = roll([[65, 1, 1000]], "once", **WIDOWS)
    for now in (0, 3, 10, 20, 35):
        age_now = her_age + now - year
        counted = is_married * (year <= now) * (age_now > 65) * (age_now < her_death) * np.where(year == now, 0.5, 1)
        assert found.pensioners_mid_year[now] == pytest.approx(counted.mean(), abs=4 * counted.std() / lives**0.5)
    assert found.widowed_under.sum() == pytest.approx(is_under.mean(), abs=0.003)
    assert list(found.payments) == pytest.approx(list(500 * found.pensioners_mid_year))


def test_columns_are_found_by_their_header_and_empty_rows_are_skipped():
    frame = pd.DataFrame(RETIREMENTS, columns=["Age", "Count", "Pension"])[["Pension", "Age", "Count"]]
    padded = [*RETIREMENTS, ["", "", ""], [None, 0, None]]
    pd.testing.assert_frame_equal(roll(frame, "once"), roll(padded, "once"))


@pytest.mark.parametrize(
    ("group", "exits", "options", "message"),
    [
        ([[65, -1]], "once", {}, "group row 1, column 2: The count is -1"),
        ([[65, 1, 9], [66, 1, None]], "once", {}, "group row 2, column 3: The pension is blank"),
        ([[None, 1]], "once", {}, "The age is blank"),
        ([["age", "count", "total pension"], [65, 1, 9]], "once", {}, "heading is .total pension"),
        ([["age", "pension"], [65, 9]], "once", {}, "with the columns age, count"),
        ([65, 66], "once", {}, "with the columns age, count"),
        ([[65, 1, 2, 3]], "once", {}, "with the columns age, count"),
        ("", "once", {}, "one row or more"),
        ([[120, 1]], "present", {}, "aged 120 cannot be followed"),
        ([[65, 1]], "presnt", {}, "Did you mean present"),
        ([[65, 1]], [800, 750], {}, "give a range with the columns year"),
        ([[65, 1]], [[1951, 1], [1950, 1]], {}, "exits row 2, column 1: The year 1950 follows 1951"),
        ([[65, 1]], [[700, 400], [750, 425]], {}, "exits row 1, column 1: The year is 700"),
        ([[65, 0]], [[1950, 5]], {}, "cannot be shared out by age"),
        ([[65, 1]], [[1950, 5]], {"year": 1960}, "exits starts in 1950"),
        ([[65, 1]], "once", {"start_age": 0}, "start_age is 0"),
        ([[65, 1]], "once", {"interest": 0.05}, "there are none"),
        ([[65, 1, 1]], "once", {"interest": 5}, "interest is 5"),
        ([[65, 1]], "once", {"improvement": 0.01, "base_year": 2000}, "needs the calendar year"),
        ([[40, 1]], "once", {"remarriage": [[50, 0.1]]}, "no rate for a widow aged 40"),
        ([[65, 1]], "once", {"table2": 825}, "table2 is for widows"),
        ([[65, 1]], "once", {"widows": FAMILY}, "needs widow_share and table2 and start_age2"),
        ([[45, 1]], "once", WIDOWS, "pensioners die at 45"),
        ([[65, 1]], "once", WIDOWS | {"start_age2": 60}, "widows row 2, column 3: under_age is 61.5"),
        ([[65, 1]], "once", WIDOWS | {"widows": [[0, 0.6, 60, 0.6, 70]]}, "add to more than 1"),
    ],
)
def test_bad_input_is_refused_with_its_place(group, exits, options, message):
    with pytest.raises(PensionError, match=message):
        roll(group, exits, **options)


def test_a_short_table_serves_only_as_far_as_it_goes():
    short = [[age, 0.01] for age in range(60, 71)]
    assert xlpension.pensioners(short, [[60, 1]], "once", 5).pensioners_mid_year[4] == pytest.approx(0.99**4)
    with pytest.raises(PensionError, match="covers ages 60-70"):
        xlpension.pensioners(short, [[60, 1, 1]], "once", 5, interest=0.03)
