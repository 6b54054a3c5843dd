"""PEN_BENEFITS under two designs, against closed forms: a flat rate of death makes each annuity a geometric series."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension as xp
from xlpension.errors import PensionError

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")

CENSUS = [
    ["id", "status", "sex", "age", "service", "pay", "benefit", "count"],
    ["a", "active", "F", 30, 2, 40_000, None, 3],
    ["b", "active", "M", 52.5, 21, 60_000, None, 1],
    ["c", "active", "M", 67, 30, 50_000, None, 1],
    ["r", "retired", "M", 70, None, None, 9_000, 1],
]
SERVICE = [37, 33.5, 30]  # at 65, or today if older
HEADER = ["name", "on", "if", "amount", "starts", "form", "increase"]
BASIS = [
    ["name", "value", "rich", "dear", "misspelt", "linked"],
    ["interest", 0.05, None, 0.02, None, None],
    ["mortality", 0.04, None, 0.02, None, None],
    ["retirement_age", 65, None, None, None, None],
    ["pay_growth", "inflation", None, 0.06, None, None],
    ["inflation", 0.03, None, None, None, 0.04],
    ["unit", 600, 660, None, None, None],
    ["units", None, None, None, 660, None],
]
KEPT = 0.96 / 1.05  # a year's survival and discount
ANNUITY = 1 / (1 - KEPT)


def plan(amount="unit * credited", starts=None, form=None, increase=None):
    return [HEADER, ["pension", "retirement", None, amount, starts, form, increase]]


def changes(present=None, show="changes", census=CENSUS, **options):
    return xp.benefits(census, present or plan(), BASIS, "", show=show, age="MAX(age, 65)", **options)


def test_a_plain_pension_is_its_own_equivalent_and_only_active_members_are_listed():
    found = changes(new_column="rich")
    assert list(found.id) == ["a", "b", "c"]
    assert list(found.equivalent) == pytest.approx([600 * years for years in SERVICE])
    assert list(found.change) == pytest.approx([60 * years for years in SERVICE])


@pytest.mark.parametrize(
    ("design", "worth"),
    [
        (plan(f"unit * credited * {ANNUITY}", form="lump sum"), 1),
        (plan(starts="age + 2"), KEPT**2),
        (plan(increase=0.02), (1 - KEPT) / (1 - 1.02 * KEPT)),
        (plan(form="certain only(10)"), (1 - 1.05**-10) / (1 - 1 / 1.05) / ANNUITY),
        ([HEADER, [*plan()[1][:2], "age > 99", 1], ["left", "withdrawal", None, "unit * credited", "age + 1"]], KEPT),
    ],
)
def test_any_form_or_start_is_turned_into_a_pension_for_life_of_the_same_value(design, worth):
    design = [[*row, *[None] * (len(HEADER) - len(row))] for row in design]
    assert list(changes(new_plan=design).new_equivalent) == pytest.approx([600 * n * worth for n in SERVICE], rel=1e-6)


def test_nobody_gains_or_loses_by_a_change_of_assumption():
    found = changes(plan("unit * pay / 100", form="lump sum"), new_column="dear")
    assert list(found.change) == [0, 0, 0]


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(20, 75), st.integers(0, 45), st.integers(1, 4)), min_size=1, max_size=8))
def test_the_totals_are_those_of_a_plain_loop(members):
    members = [(age, min(service, age - 18), count) for age, service, count in members]
    census = [["id", "age", "service", "count"], *([f"m{n}", *each] for n, each in enumerate(members))]
    found = changes(show="change_totals", census=census, new_plan=plan("21000")).set_index("band")
    for band, holds in {"total": lambda *_: True, "age under 25": lambda age, _: age < 25}.items():
        lives = [(600 * (service + max(65 - age, 0)), count) for age, service, count in members if holds(age, service)]
        signs = [sum(count for old, count in lives if (old > 21000) - (old < 21000) == sign) for sign in (-1, 0, 1)]
        assert list(found.loc[band, ["gain", "same", "lose"]]) == signs
        assert found.equivalent[band] == pytest.approx(sum(old * count for old, count in lives))
    assert found.new_equivalent.filter(like="service").sum() == pytest.approx(21000 * sum(each[2] for each in members))


def test_the_grid_and_the_list_of_those_who_lose_most():
    found = changes(show="change_totals", new_plan=plan("19000")).set_index("band")
    assert found.loc["age 50 to 54", "20 to 24"] == pytest.approx(19000 / 20100 - 1)
    assert list(changes(new_plan=plan("40000 - unit * credited"), most=2).id) == ["a", "b"]
    assert changes(show="change_totals", census=[CENSUS[0], CENSUS[-1]], new_column="rich")["count"].sum() == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "need a new design"),
        ({"show": "summary", "new_column": "rich"}, "is for the changes"),
        ({"new_column": "misspelt"}, "gives units, but no formula.*Did you mean"),
        ({"new_column": "linked"}, "changes inflation, which an assumption reads"),
        ({"new_plan": plan("nothing")}, "In the new design: Nothing is named nothing"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(PensionError, match=message):
        changes(**options)
