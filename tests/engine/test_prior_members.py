"""Individual level premium, carried by id from last year's results."""

import pytest

import xlpension
from xlpension import PensionError

PLAN = [["name", "on", "amount", "form"], ["grant", "retirement", "1000", "lump sum"]]
TERMS = PLAN, {"interest": 0, "retirement_age": 65, "mortality": 826, "death": 0, "level": "amount"}, ""
HEADER = ["id", "status", "age", "service", "pay", "count"]
FIRST = [HEADER, ["007", "active", 55, 5, 1, 3], ["b", "active", 60, 5, 1, 1]]  # each pays 100, and 200, a year
SECOND = [
    [*HEADER, "prior_id", "carried_liability"],
    ["new", "active", 45, 1, 1, 1, None, 30],
    ["c", "active", 61, 6, 1, 1, "b", None],
    [7, "active", 56, 6, 1, 3, None, None],
]


def members(census, **options):
    return xlpension.members(census, *TERMS, "ILP", **options)


def test_it_follows_renumbered_members_and_groups_into_a_third_year():
    second = members(SECOND, prior_members=members(FIRST))
    assert second.liability.tolist() == pytest.approx([30, 200, 3 * 100])
    third = [HEADER, ["7", "active", 57, 7, 1, 3], ["c", "active", 62, 7, 1, 1], ["new", "active", 46, 2, 1, 1]]
    assert members(third, prior_members=second).liability.tolist() == pytest.approx([600, 400, 30 + 970 / 20])
    rolled = xlpension.gains(SECOND, *TERMS, third, "ILP", prior_members=second, show="roll_forward")
    assert rolled.set_index("item").amount[["prior_liability", "liability"]].tolist() == pytest.approx([530, 1078.5])


@pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")
def test_a_blank_in_the_later_census_is_not_a_gain():
    gain = xlpension.gains(FIRST, *TERMS, SECOND, "ILP", next_plan=PLAN).set_index("source").gain
    assert gain[gain.abs() > 1e-9].to_dict() == pytest.approx({"new_entrants": -30, "total": -30})


@pytest.mark.parametrize(
    ("census", "method", "message"),
    [
        ([*SECOND[:3], [*SECOND[3][:-1], 5]], "ILP", "row 4.*This is 5.00, but prior_members carries 100.00"),
        ([row[1:] for row in FIRST], "ILP", "no id column"),
        (SECOND, "PUC", "PEN_MEMBERS under ILP"),
    ],
)
def test_refusals(census, method, message):
    with pytest.raises(PensionError, match=message):
        members(census, prior_members=xlpension.members(FIRST, *TERMS, method))
