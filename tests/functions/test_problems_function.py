"""PEN_PROBLEMS."""

import pytest
from census_reading import actives

import xlpension
from xlpension.errors import PensionError
from xlpension.hosts.calls import call

PLAN = [["name", "on", "amount"], ["pension", "retirement", "1% * pay * credited"]]
BASIS = {"interest": 0.05, "mortality": 826, "retirement_age": 65}
SOUND = actives(age=[40.0, 50.0])


def lines(census=SOUND, plan=PLAN, basis=BASIS, tables="", **options):
    return xlpension.problems(census, plan, basis, tables, **options)


def test_sound_inputs_give_just_a_header():
    basis = [list(item) for item in BASIS.items()]
    assert call("PEN_PROBLEMS", [SOUND, PLAN, basis, ""]) == [
        ["severity", "kind", "input", "row", "column", "item", "message"]
    ]


def test_a_fault_in_one_input_does_not_hide_those_in_the_others():
    census = actives(birth_date=["03/04/1965", "31/02/1970"])
    basis = BASIS | {"valuation_date": "2026-01-01", "date_order": "dmy", "intrest": 0.05}
    found = lines(census, basis=basis, tables=[["age", "q"], [30, 0.1], [30, 0.1]])
    errors = found[found.severity == "error"]
    assert errors.input.tolist() == ["Census", "Basis", "Tables"]
    assert errors.iloc[0, 3:6].tolist() == [3, 6, "birth_date of member E2"]


def test_what_the_plan_needs_is_listed_beside_errors_of_reading():
    found = lines(actives(age=["x", 40.0, 85.0], pay=[5e4, None, 5e4], sex=["male"] * 3))
    assert list(zip(found.severity, found.row, strict=True)) == [
        ("error", 2),
        ("error", 3),
        ("warning", 4),
        ("note", 1),
    ]


@pytest.mark.parametrize("wrong", ["", 5.0, None, [[None]], [["a", "b"], [1, 2]], []])
@pytest.mark.parametrize("name", ["census", "plan", "basis"])
def test_it_does_not_fail_itself(name, wrong):
    assert lines(**{name: wrong}).severity[0] == "error"


def test_like_is_grouped_with_like_and_cut_fairly():
    census = actives(age=["x", 40.0, 85.0] * 20, service=[1.0, None, 1.0] * 20)
    assert lines(census).kind.tolist() == ["number"] * 20 + ["blank"] * 20 + ["age"] * 20
    short = lines(census, most=10)
    assert short.kind.tolist() == ["number"] * 3 + ["blank"] * 3 + ["age"] * 3
    assert short.message[2].startswith("There are 18 more")
    assert len(lines(census, most=4)) == 4


CENSUS = actives(
    status=["A", "A", "R", "Deceased", "A"],
    age=[24.9, 25.0, 70.0, None, "x"],
    service=[0.5, 5.0, None, None, 1.0],
    pay=[30_000.0, 40_000.0, None, None, 1.0],
    count=[1.0, 3.0, 2.0, 1.0, 1.0],
    **{"Monthly Benefit": [None, 100.0, 1_000.0, None, None]},
)


def test_totals_by_status_are_shown_even_when_there_are_errors():
    totals = lines(CENSUS, plan="", show="totals").set_index("status")
    assert totals.loc["active"].tolist() == pytest.approx([2, 4, 150_000, 3_600, 24.975, 3.875])
    assert totals.loc["retired", ["rows", "count", "benefit"]].tolist() == [1, 2, 24_000]
    assert (totals.loc["dead", "count"], totals.loc["not read", "rows"], totals["rows"].sum()) == (1, 1, 5)


def test_the_grid():
    grid = lines(CENSUS, show="grid").set_index("age")
    assert (grid.loc["under 25", "under 1"], grid.loc["25 to 29", "5 to 9"], grid.sum().sum()) == (1, 3, 4)


def test_a_census_with_no_members_has_no_totals():
    with pytest.raises(PensionError, match="no members"):
        lines(SOUND[:1], show="totals")
