"""PEN_SOLVENCY against a loop over each member's possible retiring ages."""

import numpy as np
import pytest
from sample_plan import BASIS, PLAN, TABLES, make_census

import xlpension

RATE = 0.04
WIND_UP_PLAN = [
    ["name", "on", "if", "amount", "starts", "ends"],
    ["accrued", None, None, "600 * credited", None, None],
    ["reduction", None, None, "IF(age + service >= 85, 0, 7% * MAX(0, 65 - age))", None, None],
    ["pension", "retirement", "OR(age >= 65, AND(age >= 55, service >= 10))", "accrued * (1 - reduction)", None, None],
    ["shutdown", "retirement", "AND(terminating, age >= 58, service >= 30)", "100 * credited", None, 62],
    ["vested", "withdrawal", "service >= 5", "accrued", 65, None],
    ["grant", "death", None, 50_000, None, None],
]
WIND_UP_BASIS = {"interest": RATE, "mortality": 826, "retirement_age": 65, "withdrawal": 0.1, "pay_growth": 0.03}
PEOPLE = [(30, 3), (40, 14), (40, 15), (45, 25), (52, 2), (54, 1), (57, 12), (57, 25), (60, 35), (64, 4), (68, 20)]
CENSUS = [["id", "age", "service", "count"], *([f"M{n}", *person, 2] for n, person in enumerate(PEOPLE))]


def pension_from(age, start, **options):
    return xlpension.annuity(826, age, RATE, defer=start - age, **options)


def retiring(age, service, at, grows_in):
    served = service + (at - age) * grows_in
    if at < 65 and (at < 55 or served < 10):
        return 0
    factor = 1 if at + served >= 85 else 1 - 0.07 * max(0, 65 - at)
    bridge = pension_from(age, at, term=62 - at) if 58 <= at < 62 and served >= 30 else 0
    return 600 * service * factor * pension_from(age, at) + 100 * service * bridge


def dearest(age, service, grows_in):
    leaving = 600 * service * pension_from(age, max(age, 65))
    ages = range(age, max(age, 65) + 1) if grows_in or retiring(age, service, age, False) else ()
    return max([leaving, *(retiring(age, service, at, grows_in) for at in ages)])


def test_each_member_takes_the_dearest_age():
    found = xlpension.solvency(CENSUS, WIND_UP_PLAN, WIND_UP_BASIS, "", grow_in=55, by="member")
    np.testing.assert_allclose(found["without_grow_in"], [2 * dearest(*each, False) for each in PEOPLE], rtol=1e-11)
    expected = [2 * dearest(age, service, age + service >= 55) for age, service in PEOPLE]
    np.testing.assert_allclose(found["liability"], expected, rtol=1e-11)
    assert np.isnan(found["retiring_age"][1])  # 54 points
    assert list(found["retiring_age"][[2, 3, 7, 8, 10]]) == [55, 55, 59, 60, 68]


def test_with_no_points_given_no_one_grows_in():
    found = xlpension.solvency(CENSUS, WIND_UP_PLAN, WIND_UP_BASIS, "").set_index("status")
    assert found["liability"]["total"] == pytest.approx(sum(2 * dearest(*each, False) for each in PEOPLE), rel=1e-11)


@pytest.mark.parametrize("ages", ["nearest", "exact"])
def test_a_member_is_worth_the_same_alone_and_those_who_have_left_keep_their_value(ages):
    header, *rows = make_census(30, seed=4)
    inputs, options = (PLAN, BASIS, TABLES), {"ages": ages, "grow_in": 55, "by": "member"}
    together = xlpension.solvency([header, *rows], *inputs, **options)
    apart = xlpension.solvency([header, *rows[:4]], *inputs, **options)
    np.testing.assert_allclose(apart["liability"], together["liability"][:4], rtol=1e-11)
    left = together["status"] != "active"
    pvfb = xlpension.members([header, *rows], *inputs, "UC", ages=ages)["pvfb"]
    np.testing.assert_allclose(together["liability"][left], pvfb[left], rtol=1e-12)
    assert (together["liability"] > together["without_grow_in"]).any()


def test_points_must_be_a_number():
    with pytest.raises(xlpension.PensionError, match="age plus service"):
        xlpension.solvency(CENSUS, WIND_UP_PLAN, WIND_UP_BASIS, "", grow_in="yes")


@pytest.mark.parametrize(
    ("vesting", "age", "service", "starts"),
    [(5, 45, 3, 65), (5, 45, 19, 65), (5, 45, 20, 60), (5, 58, 27, 58), (15, 45, 19, 65)],
)
def test_vesting_on_a_wind_up_does_not_hand_out_long_service_terms(vesting, age, service, starts):
    leaver = {"on": "withdrawal", "amount": "100 * credited"}
    plan = [
        {"name": "pension", "on": "retirement", "amount": "100 * credited"},
        leaver | {"name": "refund", "if": f"service < {vesting}", "form": "lump sum"},
        leaver | {"name": "vested", "if": f"AND(service >= {vesting}, service < 20)", "starts": 65},
        leaver | {"name": "long", "if": "AND(service >= 20, age + service < 85)", "starts": 60},
        leaver | {"name": "unreduced", "if": "age + service >= 85"},
    ]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65}
    inputs = ([{"id": 1, "age": age, "service": service}], plan, basis, "")
    expected = 100 * service * xlpension.annuity(826, age, 0.05, defer=starts - age)
    assert xlpension.value(*inputs, "UC", "pvab_termination") == pytest.approx(expected)
    assert xlpension.projection(*inputs, 1)["pvab_termination"][0] == pytest.approx(expected)
