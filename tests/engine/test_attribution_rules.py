"""What the panel and Crosson say must hold between the attributions, and the identities for awkward provisions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension

BASIS = {"interest": 0.06, "mortality": 826, "retirement_age": 65, "pay_growth": 0.04, "withdrawal": 0.05}
PEOPLE = pd.DataFrame(
    {
        "id": list("abcdef"),
        "sex": list("MFMMFM"),
        "age": [25.0, 44, 44, 44, 58, 63],
        "service": [0.0, 12, 12, 12, 33, 4],
        "pay": [30_000.0, 50_000, 50_000, 90_000, 70_000, 40_000],
        "balance": [0.0, 5000, 60_000, 20_000, 90_000, 9000],
        "spouse_age": [np.nan, 50, 30, np.nan, 58, 70],
        "elected": ["life", "joint(50%)", "certain(10)", "lump sum", "joint(100%) certain(5)", "joint(75%)"],
        "cola": [0, 0.02, 0.03, 0.02, 0.01, 0.03],
    }
)


def costs(amount, attribution, census=PEOPLE):
    plan = [{"name": "pension", "on": "retirement, withdrawal", "amount": amount, "attribution": attribution}]
    return xlpension.members(census, plan, BASIS, "", "PUC")[["liability", "normal_cost"]]


@pytest.mark.parametrize(
    ("amount", "attribution"),
    [
        ("2% * AVERAGE_PAY(5) * credited", "prorate"),
        ("2% * AVERAGE_PAY(5) * MIN(credited, 30)", "prorate(0, 30)"),
        ("60% * AVERAGE_PAY(5) * credited / (65 - entry_age)", "prorate"),
        ("500 * MAX(0, MIN(credited, 25) - 10)", "prorate(10, 25)"),
        ("500 * MIN(credited, 25)", "prorate(-5, 25)"),
    ],
)
def test_prorating_equals_the_formula_when_accrual_is_even(amount, attribution):
    np.testing.assert_allclose(costs(amount, attribution), costs(amount, "formula"), rtol=1e-11, atol=1e-8)


def test_a_cap_left_out_of_the_ratio_spreads_the_cost_past_it():
    capped = "2% * AVERAGE_PAY(5) * MIN(credited, 30)"
    assert costs(capped, "formula")["normal_cost"][4] == 0 < costs(capped, "prorate")["normal_cost"][4]


@settings(max_examples=5)
@given(st.floats(0.001, 0.1))
def test_members_paying_a_share_of_pay_lower_the_employers_rate_by_it(share):
    pension = {"name": "pension", "on": "retirement", "amount": "2% * AVERAGE_PAY(5) * credited"}
    plans = [pension], [pension, {"name": "member", "on": "contribution", "amount": f"{share:.12f} * pay"}]
    free, paying = (xlpension.valuation(PEOPLE, plan, BASIS, "", assets=250_000).set_index("item") for plan in plans)
    np.testing.assert_allclose(free.loc["normal_cost_rate"] - paying.loc["normal_cost_rate"], share, atol=1e-11)


AWKWARD = [
    {"name": "accrued", "amount": "1.5% * AVERAGE_PAY(3) * credited"},
    {"name": "account", "amount": "ACCRUE(balance, 5% * pay, 3%)"},
    {"name": "equal", "amount": "ANNUITY(826, age, 5%) / JOINT_ANNUITY(826, age, 825, spouse_age + age - age_now, 5%)"},
    {"name": "pension", "on": "retirement", "amount": "accrued * equal", "form": "elected", "increase": "cola"},
    {"name": "vested", "on": "withdrawal", "if": "6 * accrued > account", "amount": "accrued", "starts": 65}
    | {"form": "joint(60%) certain(10)", "increase": "simple(cola)", "deferred_increase": 0.015, "ends": 95},
    {"name": "refund", "on": "withdrawal", "if": "6 * accrued <= account", "amount": "account", "form": "lump sum"},
    {"name": "widow", "on": "death, withdrawal", "amount": "married * accrued / 2", "form": "spouse", "starts": 55}
    | {"increase": "cola", "deferred_increase": 0.015},
    {"name": "ill", "on": "disability", "amount": "30% * pay", "mortality": 831, "attribution": "prorate(0, 20)"},
]
AWKWARD_BASIS = BASIS | {"married": 0.8, "spouse_age_difference": 3, "frequency": 12, "disability": 0.004}
AWKWARD_BASIS |= {"improvement": 3610, "base_year": 2010, "year": 2026, "entry_balance": "formula"}


def test_a_member_of_an_awkward_plan_is_worth_the_same_alone():
    def figures(census):
        found = xlpension.members(census, AWKWARD, AWKWARD_BASIS, "", "PUC", interest="4%/5%/6%")
        return found[["pvfb", "liability", "normal_cost"]].to_numpy()

    apart = np.vstack([figures(PEOPLE.iloc[[row]]) for row in (1, 2, 3)])
    np.testing.assert_allclose(figures(PEOPLE)[1:4], apart, rtol=1e-11)


def test_an_awkward_plan_rolls_forward_with_improving_mortality():
    census = PEOPLE.iloc[[1, 4]]
    later = census.assign(pay=census["pay"] * 1.04, balance=census["balance"] * 1.03 + 0.05 * census["pay"])
    later[["age", "service", "spouse_age"]] += 1
    traces = [xlpension.trace(census, AWKWARD, AWKWARD_BASIS, "", member) for member in census["id"]]
    exits = [lines["value"][lines["year"] == 0].sum() for lines in traces]
    dying = xlpension.qx(826, census["age"].tolist(), improvement=3610, base_year=2010, year=2026)
    for method in ("UC", "PUC"):
        now = xlpension.members(census, AWKWARD, AWKWARD_BASIS, "", method)
        then = xlpension.members(later, AWKWARD, AWKWARD_BASIS, "", method, year=2027)
        expected = exits + (0.946 - np.ravel(dying)) / 1.06 * then["liability"]
        np.testing.assert_allclose(now["liability"] + now["normal_cost"], expected, rtol=1e-10, err_msg=method)


def test_a_forecast_follows_a_spouses_pension_that_starts_with_each_years_deaths():
    def forecast(**rise):
        widow = {"name": "widow", "on": "withdrawal", "amount": 1000, "form": "spouse", **rise}
        plan = [{"name": "pension", "on": "retirement", "amount": 0}, widow]
        basis = BASIS | {"spouse_age_difference": 3}
        return xlpension.projection(PEOPLE[4:5], plan, basis, "", 4, method="PUC", experience={"multiplier": 3})

    level = forecast()
    # A rise too small to matter is valued year by year, and must come to the same.
    np.testing.assert_allclose(forecast(increase=1e-12)["liability"], level["liability"], rtol=1e-9)
    np.testing.assert_allclose(forecast(deferred_increase=0.05)["pensioners"], level["pensioners"], atol=1e-12)


@pytest.mark.parametrize(
    ("amount", "exit_age", "target", "cost"),
    [
        ("MAX(accrued, 10000)", 64, 8990, 402.5),  # printed in Example 3
        ("accrued", 64, 5960, 800),  # nothing is in excess
        ("MAX(1% * average_pay(3) * credited, 5000)", 64, 5960, 800),
        ("5000", 64, 5000, 0),  # it is all accrued
        ("1% * 54000 * (credited + 65 - age)", 63, 5960 + 3220 * 12 / 15, 800 + 2420 * 13 / 15 - 3220 * 12 / 15),
    ],
)
def test_only_the_excess_over_the_accrued_benefit_is_prorated(amount, exit_age, target, cost):
    """The member of 26 CFR 1.430(d)-1(f)(9), Examples 1 and 3, whose accrued benefit is 5,960 and will be 6,760."""
    census = [["age", "service", "pay", "pay_1", "pay_2", "pay_3"], [60, 12, 54_000, 52_000, 50_000, 47_000]]
    plan = [
        ["name", "on", "amount", "form", "attribution"],
        ["accrued", None, "1% * AVERAGE_PAY(3) * credited"],
        ["grant", "death", amount, "lump sum", "prorate_excess(accrued)"],
    ]
    basis = {"interest": 0, "mortality": 826, "retirement_age": 65, "exit_timing": "start"}
    found = xlpension.members(census, plan, basis, "", "UC", death=f"IF(age = {exit_age}, 1, 0)").iloc[0]
    assert (found.liability, found.normal_cost) == pytest.approx((target, cost))


@pytest.mark.parametrize("amount", ["2% * AVERAGE_PAY(5) * MIN(credited, 20)", "ACCRUE(balance, 5% * pay, 3%)"])
def test_prorate_excess_runs_from_prorate_to_the_formula(amount):
    np.testing.assert_allclose(costs(amount, "prorate_excess(0)"), costs(amount, "prorate"), rtol=1e-11, atol=1e-8)
    np.testing.assert_allclose(costs(amount, f"prorate_excess({amount})"), costs(amount, "formula"), rtol=1e-11)


@pytest.mark.parametrize("method", ["UC", "PUC"])
def test_prorate_excess_and_a_floor_on_mortality_roll_forward_in_a_forecast(method):
    row = {"name": "pension", "on": "retirement, withdrawal", "amount": "MAX(accrued, 15000)", "starts": 65}
    plan = [{"name": "accrued", "amount": "1% * pay * credited"}, row | {"attribution": "prorate_excess(accrued)"}]
    inputs = PEOPLE, plan, BASIS | {"minimum": 0.004}, ""
    liability = xlpension.value(*inputs, method, "liability")
    forecast = xlpension.projection(*inputs, 30, method=method, assets=liability)
    assert forecast.unfunded.abs().max() < 1e-9 * liability
    assert forecast.actives[1] == pytest.approx(sum(0.95 - max(xlpension.qx(826, age), 0.004) for age in PEOPLE.age))
    mean = xlpension.distribution(*inputs, method=method, distribution="normal", row="mean", column="value")
    assert mean == pytest.approx(liability)
