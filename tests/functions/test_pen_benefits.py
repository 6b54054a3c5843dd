"""PEN_BENEFITS: against the trace, and against arithmetic done by hand."""

import datetime as dt
import warnings

import numpy as np
import pytest
import sample_plan
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension as pen
from xlpension import PensionError, PensionWarning

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")
HEADER = ["name", "on", "if", "amount", "starts", "ends", "form", "increase", "deferred_increase"]
BASIS = {"valuation_date": dt.date(2026, 1, 1), "interest": 0.05, "mortality": 826, "retirement_age": 65}
ANN = {"id": "Ann", "birth_date": dt.date(1966, 3, 1), "hire_date": dt.date(2017, 9, 1), "pay": 60_000, "sex": "F"}
PENSIONS = [
    ["accrued", "", "", "100 * credited"],
    ["pension", "retirement", "OR(age >= 65, AND(age >= 55, service >= 10))", "accrued * MIN(1, 1 - 5% * (65 - age))"],
    ["vested", "withdrawal", "service >= 5", "accrued", 65],
]


def benefits(rows=PENSIONS, members=(ANN,), basis=None, **options):
    plan = [HEADER, *([*row, *[None] * (len(HEADER) - len(row))] for row in rows)]
    header = list(dict.fromkeys(name for member in members for name in member))
    census = [header, *([member.get(name) for name in header] for member in members)]
    return pen.benefits(census, plan, BASIS | (basis or {}), "", **options)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.sampled_from(["start", "middle", "end", "continuous"]),
    st.sampled_from([{}, {"pay_increases": "continuous"}, {"pay_year": "last"}]),
    st.randoms(use_true_random=False),
)
def test_the_benefit_for_an_exit_is_the_amount_in_the_trace(seed, timing, pay, dice):
    census = sample_plan.make_census(8, seed)
    census = [[*census[0], "pay_1", "pay_2"], *([*row, row[5] and 0.9 * row[5], None] for row in census[1:])]
    inputs = census, sample_plan.PLAN, sample_plan.BASIS | {"exit_timing": timing} | pay, sample_plan.TABLES
    member = dice.choice(census[1:])[0]
    terms = list(pen.trace(*inputs, member, ages="exact").itertuples())
    for term in [*terms[:2], *dice.sample(terms, min(len(terms), 4)), *terms[-1:]]:
        cause = term.exit if term.exit in ("retirement", "withdrawal", "disability", "death") else "retirement"
        found = pen.benefits(*inputs, age=term.age, on=cause, member=member, row=member, column=term.benefit)
        assert found == pytest.approx(term.amount, rel=1e-12)


def test_a_date_gives_the_trace_too_and_each_member_keeps_a_row():
    census = sample_plan.make_census(24, 5)
    inputs = census, sample_plan.PLAN, sample_plan.BASIS | {"exit_timing": "end"}, sample_plan.TABLES
    table = pen.benefits(*inputs, date=dt.date(2028, 1, 1), on="death").set_index("id")
    assert list(table.index) == [row[0] for row in census[1:]]
    assert list(table)[:5] == ["accrued", "pension", "vested", "ill_health", "death_grant"]
    compared = 0
    for member, status, *_, benefit, _balance in census[1:]:
        if status == "active":
            terms = pen.trace(*inputs, member, ages="exact").query("exit == 'death' and time == 2")
            for amount in terms.amount:
                compared += 1
                assert table.death_grant[member] == pytest.approx(amount, rel=1e-12)
        elif status not in ("dead", "paid_out"):
            assert table[status][member] == benefit and np.isnan(table.accrued[member])
    assert compared > 10 and not table.pension.any()


def test_age_and_service_are_exact_on_any_basis():
    service = 8 + 122 / 365
    row = benefits(basis={"ages": "last"}).iloc[0]
    assert list(row[1:]) == pytest.approx([100 * service, 0, 100 * service])


def test_an_anniversary_is_met_on_its_day_and_not_before():
    """Her tenth falls in a year of 365 days by one count and 366 by another."""
    on_the_day = benefits(date=dt.date(2027, 9, 1)).iloc[0]
    assert list(on_the_day[1:]) == pytest.approx([1000, 1000 * (1 - 0.05 * (65 - 61 - 184 / 366)), 0])
    assert benefits(date="2027-08-31").pension[0] == 0
    assert benefits(date=dt.date(2031, 3, 1)).pension[0] == pytest.approx(100 * (13 + 181 / 365))


def test_the_year_is_the_calendars():
    rows, midyear = [["pension", "retirement", "", "year"]], {"valuation_date": dt.date(2026, 7, 1)}
    assert [benefits(rows, basis=midyear, date=day).pension[0] for day in ("2026-12-31", "2027-01-01")] == [2026, 2027]


def test_a_past_date_reads_the_pay_that_the_census_has():
    member = ANN | {"pay_1": 55_000, "pay_2": 41_000, "pay_3": 40_000, "left_on": dt.date(2025, 1, 1)}
    rows = [["final", "", "", "pay"], ["pension", "retirement", "", "AVERAGE_PAY(3)"]]
    row = benefits(rows, [member], {"pay_growth": 0.1}, date="left_on").iloc[0]
    assert list(row[1:]) == pytest.approx([41_000, (41_000 + 40_000 + 60_000 / 1.1**4) / 3])


def test_an_age_may_be_a_formula():
    older = ANN | {"id": "Bo", "birth_date": dt.date(1958, 1, 1)}
    table = benefits([["pension", "retirement", "", "age"]], [ANN, older], age="MAX(age, 65)")
    assert list(table.pension) == pytest.approx([65, 68])


def test_rows_of_one_name_add_and_text_and_clashing_names_are_kept():
    rows = [
        ["tier", "", "", 'IF(age > 60, "old", "new")'],
        ["pension", "", "", "100"],
        ["pension", "retirement", 'tier = "new"', "pension"],
        ["pension", "retirement, death", "", "7"],
        ["paid_in", "contribution", "", "5% * pay"],
    ]
    assert benefits(rows).iloc[0].to_dict() == {"id": "Ann", "tier": "new", "pension": 100, "pension (benefit)": 107}


SPOUSES = [["pension", "retirement", "", "1000 - 10 * (age_now - spouse_age)"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"date": dt.date(2017, 8, 31)}, "member Ann.*before their hire on 2017-09-01"),
        ({"date": dt.date(2016, 1, 1), "members": [ANN | {"service": 20}]}, "member Ann.*before their hire"),
        ({"age": 40, "members": [{"id": "Cy", "age": 50, "service": 3}]}, "member Cy.*before their service began"),
        ({"rows": SPOUSES}, "member Ann.*spouse_age_difference"),
        ({"rows": [*PENSIONS, ["hers", "", "", "spouse_age"]]}, "member Ann.*spouse_age_difference"),
        ({"rows": [["pension", "retirement", "", "pay"]], "members": [ANN | {"pay": None}]}, "pay of member Ann"),
        ({"date": 65}, "date of leaving is 65"),
        ({"date": "1/7/2026"}, "Write a date as"),
        ({"date": dt.date(2126, 1, 1)}, "over 120"),
        ({"age": dt.date(2030, 1, 1)}, "A date goes in the option date"),
        ({"age": 65, "date": "2030-01-01"}, "Keep one"),
        ({"on": "retired"}, "retirement"),
        ({"ages": "nearest"}, "exact"),
        ({"member": "Anne"}, "No member has the id"),
        ({"most": 3}, "for the summary"),
        ({"show": "totals", "rows": SPOUSES, "basis": {"spouse_age_difference": 0}}, "need the accrued benefit"),
        ({"show": "summary", "formulas": {"age": "1"}}, "another name"),
        ({"show": "summary", "formulas": {"accrued": "1", "vesting": "100"}}, "vesting is 100 for member Ann"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(PensionError, match=words):
        benefits(**arguments)


def test_an_assumed_spouse_is_warned_of_by_name_and_a_known_one_is_not():
    with pytest.warns(PensionWarning, match="member Ann.*no spouse's age"):
        assert benefits(SPOUSES, basis={"spouse_age_difference": 3}).pension[0] == pytest.approx(1030)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        married = ANN | {"spouse_birth_date": dt.date(1971, 3, 1)}
        assert benefits(SPOUSES, [married]).pension[0] == pytest.approx(950)


def test_a_name_that_no_benefit_needs_is_left_blank_with_a_warning():
    rows = [["ratio", "", "", "1 / INT(service / 20)"], ["pension", "retirement", "service >= 20", "ratio"]]
    with pytest.warns(PensionWarning, match="ratio is left blank.*member Ann"):
        row = benefits(rows).iloc[0]
    assert np.isnan(row.ratio) and row.pension == 0


MIXED = [
    ["accrued", "", "", "100 * credited"],
    ["pension", "retirement", "age >= 62", "accrued", "", "", "joint(50%) certain(10)", "2%"],
    ["bridge", "retirement", "age >= 62", "300", "", 67],
    ["grant", "retirement", "age >= 62", "5000", "", "", "lump sum"],
    ["vested", "withdrawal", "service >= 5", "accrued * MIN(1, service / 10)", 65, "", "", "", "3%"],
]
TERMS = {"accrued": "accrued", "normal_age": 65}


def test_lines_give_each_rows_start_end_and_form():
    lines = benefits(MIXED, age=63, show="lines").fillna(0)
    accrued = pytest.approx(100 * (8 + 122 / 365 + 63 - 59 - 306 / 365))
    assert [list(line)[1:] for line in lines.itertuples(index=False)] == [
        ["accrued", "", accrued, 0, 0, ""],
        ["pension", "retirement", accrued, 63, 0, "joint(50%) certain(10)"],
        ["bridge", "retirement", 300, 63, 67, "life"],
        ["grant", "retirement", 5000, 63, 0, "lump sum"],
    ]


def test_the_summary_parts_the_pension_for_life_from_the_rest():
    retiring = benefits(MIXED, age=63, show="summary", formulas=TERMS | {"double": "2 * age"}).iloc[0]
    assert list(retiring[["exit", "form", "increase"]]) == ["retirement", "joint(50%) certain(10)", 0.02]
    assert list(retiring[["temporary", "lump_sum", "starts", "double"]]) == pytest.approx([300, 5000, 63, 126])
    assert retiring.pension == retiring.vested == retiring.accrued
    leaving, service = benefits(MIXED, show="summary", formulas=TERMS).iloc[0], 8 + 122 / 365
    assert (leaving.exit, leaving.starts, leaving.vested) == ("withdrawal", 65, pytest.approx(10 * service**2))
    assert leaving.first_payment == pytest.approx(leaving.pension * 1.03 ** (5 + 59 / 365))


@pytest.mark.parametrize(
    "row",
    [["vested", "withdrawal", "", "accrued / 2", 60], ["account", "withdrawal", "", "9 * accrued", "", "", "lump sum"]],
)
def test_vesting_that_the_rows_do_not_settle_is_blank_until_it_is_stated(row):
    rows = [*PENSIONS[:2], row]
    assert np.isnan(benefits(rows, show="summary", formulas=TERMS).vested[0])
    assert benefits(rows, show="totals", formulas=TERMS).unsettled[0] == 1
    stated = benefits(rows, show="summary", formulas=TERMS | {"vesting": "40%"}).iloc[0]
    assert stated.vested == pytest.approx(0.4 * stated.accrued)


def test_a_deferred_pension_starts_when_the_census_says_or_else_at_the_normal_age():
    members = [{"id": n, "status": "deferred", "age": 50, "benefit": 900, "start_age": n or None} for n in (0, 60)]
    table = benefits(members=members, basis={"retirement_age": 70}, show="summary", formulas=TERMS)
    assert list(table.starts) == [65, 60]


def test_pensions_with_two_starts_have_no_one_start():
    rows = [["early", "withdrawal", "", "100", 62], ["late", "withdrawal", "", "50", 65]]
    row = benefits(rows, show="summary").iloc[0]
    assert row.pension == 150 and np.isnan(row.starts) and row.form == "life"


@pytest.mark.parametrize(
    ("known", "when", "years"),
    [({}, "2026-01-01", 3), ({"pay_1": 1, "pay_3": 1}, "2026-01-01", 1), ({"pay_1": 1}, "2028-07-01", 2)],
)
def test_years_of_pay_that_are_estimated_are_counted(known, when, years):
    rows = [["pension", "retirement", "service >= 10", "AVERAGE_PAY(3)"]]  # due or not
    member = ANN | dict.fromkeys(known, 50_000)
    assert benefits(rows, [member], date=when, show="summary").years_estimated[0] == years


def test_totals_weigh_by_count_and_the_largest_difference_comes_first():
    members = [
        {"id": "A", "status": "active", "age": 40, "service": 3, "benefit": 300.5, "count": 1},
        {"id": "B", "status": "active", "age": 40, "service": 6, "benefit": 650, "count": 2},
        {"id": "C", "status": "active", "age": 40, "service": 7, "count": 1},
        {"id": "D", "status": "deferred", "age": 50, "benefit": 900, "count": 1},
    ]
    totals = benefits(members=members, show="totals", formulas=TERMS).set_index("status")
    assert list(totals.loc["active"]) == pytest.approx([4, 2200, 1900, 0, 3, 1600.5, -100.5, 2])
    assert list(totals.loc["deferred"]) == pytest.approx([1, 900, 900, 0, 0, 0, 0, 0])
    assert list(benefits(members=members, show="summary", formulas=TERMS, most=3).id) == ["B", "A", "C"]
