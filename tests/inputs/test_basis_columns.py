"""Columns of the Basis, the floor on mortality, and names that release 1 left to the user."""

import warnings

import pytest

import xlpension
from xlpension import PensionError

CENSUS = [["id", "age", "service", "pay"], ["A", 55, 10, 50_000]]
PLAN = [["name", "on", "amount"], ["pension", "retirement", "1% * pay * credited"]]
BASIS = [
    ["name", "value", "note", "IRC 430", "asc715"],
    ["interest", 0.07, "long term", "4%/5%/6%", 0.05],
    ["mortality", 826, None, 825, None],
    ["retirement_age", 65, None, None, None],
    ["pay_growth", None, None, None, "inflation + 1%"],
    ["inflation", 0.02, None, None, None],
]
PLAIN = {"interest": 0.07, "mortality": 826, "retirement_age": 65}
AS_DICTS = {
    "value": PLAIN,
    "irc 430": PLAIN | {"interest": "4%/5%/6%", "mortality": 825},
    "ASC715": PLAIN | {"interest": 0.05, "pay_growth": 0.03},
}


def liability(basis, plan=PLAN, **options):
    return xlpension.value(CENSUS, plan, basis, "", "PUC", "liability", **options)


@pytest.mark.parametrize("column", AS_DICTS)
def test_a_column_is_the_value_column_with_its_own_cells(column):
    assert liability(BASIS, basis_column=column) == pytest.approx(liability(AS_DICTS[column]))
    assert liability(BASIS, basis_column=column, interest=0.03) == pytest.approx(
        liability(AS_DICTS[column], interest=0.03)
    )


def test_the_value_column_is_the_default_and_the_others_are_named():
    assert liability(BASIS) == liability(PLAIN)
    notes = xlpension.problems(CENSUS, PLAN, BASIS, "").set_index("kind").message
    assert "irc_430, asc715" in notes["other columns"]


def test_a_name_of_the_plan_that_another_column_reads_is_used():
    basis = [*BASIS[:4], ["pay_growth", 0, None, None, "scale"]]
    with warnings.catch_warnings(action="error"):
        liability(basis, [*PLAN, ["scale", None, 0.03]])


def test_forecasts_and_gains_take_the_column():
    later = [CENSUS[0], ["A", 56, 11, 53_000]]
    revised = [[*row[:4], 0.04 if row[0] == "interest" else row[4]] for row in BASIS]
    found = xlpension.gains(CENSUS, PLAN, BASIS, "", later, "PUC", next_basis=revised, basis_column="asc715")
    own = AS_DICTS["ASC715"]
    expected = xlpension.gains(CENSUS, PLAN, own, "", later, "PUC", next_basis=own | {"interest": 0.04})
    assert found.gain.tolist() == pytest.approx(expected.gain.tolist(), abs=1e-6)
    found = xlpension.projection(CENSUS, PLAN, BASIS, "", 3, basis_column="asc715", experience={"inflation": 0.05})
    assert found.payroll[1] / found.actives[1] == pytest.approx(53_000)


@pytest.mark.parametrize(
    ("basis", "options", "said"),
    [
        (BASIS, {"basis_column": "asc751"}, "Did you mean"),
        (PLAIN, {"basis_column": "asc715"}, "no column"),
        (BASIS, {"basis_column": "note"}, "no column"),
        ([["name", "male", "female"], ["mortality", 826, 825]], {}, "one is valued at a time"),
        ([["name", "value", "a", "A"], ["mortality", 826, 825, 1]], {}, "Two columns are headed"),
        ([["name", "value", None], ["mortality", 826, 825]], {}, "beside the value"),
        ([*BASIS, ["timing", None, None, None, None]], {}, "timing is blank"),
        ([*BASIS, ["timng", None, None, None, "due"]], {"basis_column": "asc715"}, r"row 7, column 5.*timng"),
    ],
)
def test_a_doubtful_column_is_refused(basis, options, said):
    with pytest.raises(PensionError, match=said):
        liability(basis, **options)


def test_minimum_is_a_floor_after_improvement_and_the_multiplier():
    options = {"improvement": 0.02, "base_year": 2000, "year": 2030, "multiplier": 0.5}
    for age in (25, 50, 70):
        bare = xlpension.qx(826, age) * 0.5 * 0.98**30
        assert xlpension.qx(826, age, minimum=0.001, **options) == pytest.approx(max(bare, 0.001))


def test_minimum_applies_in_a_valuation():
    floored = liability(PLAIN | {"mortality": 0.02})
    with pytest.warns(xlpension.PensionWarning, match="minimum is 2%"):
        assert liability(PLAIN | {"mortality": 0.01, "minimum": 0.02}) == pytest.approx(floored)
    assert liability(PLAIN | {"mortality": 'MORTALITY(0.01, "minimum", 2%)'}) == pytest.approx(floored)
    none_before = PLAIN | {"mortality": 0, "mortality_retired": 826}
    assert liability(none_before | {"minimum": 0.001}) == liability(none_before)


@pytest.mark.parametrize("name", ["minimum", "death_timing"])
def test_a_name_that_release_1_left_free_is_still_the_users(name):
    plan = [PLAN[0], ["pension", "retirement", f"{name} * pay * credited"]]
    assert liability(PLAIN | {name: 0.01}, plan) == liability(PLAIN)
    assert liability(PLAIN, [*plan, [name, None, 0.01]]) == liability(PLAIN)
    assert liability(PLAIN | {"minimum": 1200}, unused_names="allow") == liability(PLAIN)
    forecast = xlpension.projection(CENSUS, plan, PLAIN | {name: 0.01}, "", 2, experience={name: 0.02})
    assert forecast.actives[1] == pytest.approx(1 - xlpension.qx(826, 55))


def test_columns_may_be_headed_by_years():
    basis = [["name", 2025, 2026], *([name, value, None] for name, value in PLAIN.items()), ["setback", None, 2]]
    assert liability(basis, basis_column=2026) == liability(PLAIN | {"setback": 2})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"minimum": 500}, r"Basis \(minimum\): minimum is 500"),
        ({"termination_timing": "end"}, "mean withdrawal_timing"),
    ],
)
def test_a_slip_is_refused_in_its_own_place(change, said):
    with pytest.raises(PensionError, match=said):
        liability(PLAIN | change)
