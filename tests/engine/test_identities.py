"""What must hold for any plan: the roll-forward, cash flows that discount to the value, and traces that add to it."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_plan import BASIS, PLAN, TABLES, make_census

import xlpension

RICH_PLAN = pd.DataFrame(
    [
        {"name": "accrued", "amount": "1.5% * AVERAGE_PAY(3, MIN(pay, 70000)) * MIN(credited, 30)"},
        {"name": "pension", "on": "retirement", "if": "age >= 55", "amount": "accrued", "increase": 0.02}
        | {"form": "joint(60%) certain(5)"},
        {"name": "bridge", "on": "retirement", "amount": "100 * credited", "ends": 62, "attribution": "prorate(0, 25)"},
        {"name": "vested", "on": "withdrawal", "if": "service >= 5", "amount": "accrued", "starts": 65}
        | {"deferred_increase": 0.01, "increase": "simple(3%)", "attribution": "prorate"},
        {
            "name": "widow",
            "on": "death, withdrawal",
            "amount": "married * 50% * accrued",
            "form": "spouse",
            "starts": 55,
        },
        {"name": "cash", "on": "disability", "amount": "accrued * ANNUITY(826, age, 4%)", "form": "lump sum"},
        {"name": "refund", "on": "death", "amount": "ACCRUE(balance, 5% * pay, 3%)", "form": "lump sum"},
        {"name": "popup", "on": "retirement", "amount": "10% * accrued", "form": "joint(50%) popup(1.1)"},
        {"name": "term", "on": "death, withdrawal", "amount": "20 * credited", "form": "certain only(5)", "starts": 55},
        {"name": "own", "on": "disability", "amount": "MAX(accrued, 9000)", "attribution": "prorate_excess(accrued)"}
        | {"form": "refund(3 * pay)"},
        {"name": "funeral", "on": "withdrawal, retirement", "amount": 5000, "form": "death benefit"},
        {"name": "member", "on": "contribution", "amount": "5% * MIN(pay, 70000)"},
        {"name": "paid", "on": "retired", "amount": "benefit", "increase": 0.02},
    ]
)
RICH_BASIS = BASIS | {"married": 0.8, "spouse_age_difference": 3, "frequency": 12, "pay_growth": "inflation"}
ACTIVES = pd.DataFrame(
    {
        "id": list("abcde"),
        "sex": list("MFMFM"),
        "age": [25.0, 38.3, 54.0, 61.7, 47.2],
        "service": [0.0, 4.4, 9.0, 33.1, 2.0],
        "pay": [30000.0, 52000, 68000, 90000, 41000],
        "balance": [0.0, 9000, 30000, 150000, 4000],
    }
)


def a_year_on(census, continuous):
    deposit = 0.05 * census["pay"] * (0.025 / np.log(1.025) if continuous else 1)
    return census.assign(
        age=census["age"] + 1,
        service=census["service"] + 1,
        pay=census["pay"] * 1.025,
        balance=census["balance"] * 1.03 + deposit,
    )


def first_year(basis, member):
    """The value of the benefits of the year's exits, and discount x survival."""
    lines = xlpension.trace(ACTIVES, RICH_PLAN, basis, TABLES, member)
    marker = pd.DataFrame([{"name": "any", "on": "retirement, withdrawal, disability, death", "amount": "1"}])
    marker = pd.concat([marker, pd.DataFrame([{"name": "x", "on": "contribution", "amount": "0"}])])
    exits = xlpension.trace(ACTIVES, marker, basis, TABLES, member)
    return lines["value"][lines["year"] == 0].sum(), (1 - exits["probability"][exits["year"] == 0].sum()) / 1.055


@pytest.mark.parametrize(
    ("timing", "ages", "exit_rates", "pay"),
    [
        ("middle", "nearest", "probabilities", "yearly"),
        ("start", "last", "independent", "yearly"),
        ("end", "exact", "forces", "yearly"),
        ("continuous", "nearest", "forces", "continuous"),
        ("middle", "exact", "probabilities", "continuous"),
        ("each its own", "nearest", "independent", "continuous"),
        ("each its own", "exact", "probabilities", "yearly"),
    ],
)
def test_liability_and_cost_roll_forward(timing, ages, exit_rates, pay):
    basis = RICH_BASIS | {"exit_timing": timing, "ages": ages, "exit_rates": exit_rates, "pay_increases": pay}
    basis |= {"pay_timing": "continuous" if pay == "continuous" else "start", "entry_balance": "formula"}
    if timing == "each its own":
        basis |= {"exit_timing": "continuous", "withdrawal_timing": "start", "retirement_timing": "end"}
        basis |= {"disability_timing": "middle", "timing": "period_end"}
    exits, staying = np.transpose([first_year(basis, member) for member in ACTIVES["id"]])
    later = a_year_on(ACTIVES, pay == "continuous")
    for method, level in [("UC", "pay"), ("PUC", "pay"), *itertools.product(["EAN", "ILP"], ["pay", "amount"])]:
        now = xlpension.members(ACTIVES, RICH_PLAN, basis, TABLES, method, level=level)
        census = later.assign(carried_liability=now["next_carried_liability"]) if method == "ILP" else later
        then = xlpension.members(census, RICH_PLAN, basis, TABLES, method, level=level)
        income = now["liability"] + now["normal_cost"] + now["pv_contributions_year"]
        np.testing.assert_allclose(income, exits + staying * then["liability"], rtol=1e-10, err_msg=method)
        if method in ("EAN", "ILP"):  # the cost stays level
            np.testing.assert_allclose(now["normal_cost_rate"], then["normal_cost_rate"], rtol=1e-9, err_msg=method)


@pytest.mark.parametrize("method", ["FIL", "AAN", "AGG"])
def test_a_spread_method_keeps_its_rate_when_all_goes_as_assumed(method):
    exits, staying = np.transpose([first_year(RICH_BASIS, member) for member in ACTIVES["id"]])
    now = xlpension.valuation(ACTIVES, RICH_PLAN, RICH_BASIS, TABLES, assets=200000).set_index("item")[method]
    assets = (200000 + now["normal_cost"] + now["pv_contributions_year"] - exits.sum()) * 1.055
    later = a_year_on(ACTIVES, False).assign(count=staying * 1.055)
    fund = {"assets": assets, "frozen_unfunded": now["unfunded"] * 1.055}
    then = xlpension.value(later, RICH_PLAN, RICH_BASIS, TABLES, method, "normal_cost_rate", **fund)
    assert then == pytest.approx(now["normal_cost_rate"], rel=1e-10)


def test_the_census_entry_balance_drifts_only_a_little():
    exits, staying = np.transpose([first_year(RICH_BASIS, member) for member in ACTIVES["id"]])
    now, then = (
        xlpension.members(c, RICH_PLAN, RICH_BASIS, TABLES, "EAN") for c in (ACTIVES, a_year_on(ACTIVES, False))
    )
    income = now["liability"] + now["normal_cost"] + now["pv_contributions_year"]
    assert income.sum() == pytest.approx((exits + staying * then["liability"]).sum(), rel=1e-5)


CENSUS = make_census(45, seed=2)
IMPROVING = {"improvement": 'IF(sex = "M", 3610, 3609)', "base_year": 2010}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"interest": "4.75%/5%/5.25%", **IMPROVING},
        {"timing": "immediate", "approximation": "woolhouse2", "exit_timing": "end"},
        {"timing": "continuous", "ages": "exact", "frequency": 1},
    ],
)
def test_cash_flows_discount_to_the_values(options):
    inputs = (CENSUS, RICH_PLAN, RICH_BASIS, TABLES)
    values = xlpension.valuation(*inputs, methods="PUC", **options).set_index("item")["PUC"]
    flows = xlpension.cash_flows(*inputs, method="PUC", step="payment", **options)
    time = flows["time"]
    rate = np.select([time < 5 - 1e-9, time < 20 - 1e-9], [0.0475, 0.05], 0.0525) if "interest" in options else 0.055
    worth = flows.mul((1 + rate) ** -time, axis=0).sum()
    assert worth["payments"] == pytest.approx(values["pvfb"], rel=1e-11)
    assert worth["past_service"] == pytest.approx(values["liability"], rel=1e-11)
    assert worth["this_year"] == pytest.approx(values["normal_cost"] + values["pv_contributions_year"], rel=1e-10)
    assert worth["payroll"] == pytest.approx(values["pvfs"], rel=1e-11)
    assert worth["contributions"] == pytest.approx(values["pvfec"], rel=1e-11)
    timed = (flows["past_service"] * time * (1 + rate) ** -time).sum()
    assert timed / worth["past_service"] == pytest.approx(values["duration"], rel=1e-10)
    yearly = xlpension.cash_flows(*inputs, years=30, **options)
    assert list(yearly["year"]) == list(range(30))
    assert yearly["present_value"].sum() == pytest.approx(values["pvfb"], rel=1e-11)
    assert yearly["payments"].sum() == pytest.approx(flows["payments"].sum(), rel=1e-11)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("ILP", {}),
        ("EAN", {}),
        ("EAN", {"entry_age_rate": "average", "pay_timing": "continuous", "level": "amount"}),
        ("EAN", {"entry_age_rate": "totals", "entry_balance": "formula", "where": 'sex = "M"'}),
    ],
)
def test_duration_is_how_the_liability_moves_with_interest(method, options):
    def figure(item, interest):
        return xlpension.value(CENSUS, RICH_PLAN, RICH_BASIS, TABLES, method, item, interest=interest, **options)

    slope = np.log(figure("liability", 0.05499) / figure("liability", 0.05501)) / 0.00002
    assert figure("duration", 0.055) == pytest.approx(slope * 1.055, rel=1e-6)


def test_yearly_payments_in_advance_fall_at_the_start_of_their_row():
    flows = xlpension.cash_flows(CENSUS, PLAN, BASIS, TABLES, exit_timing="end", method="EAN")
    values = xlpension.valuation(CENSUS, PLAN, BASIS, TABLES, exit_timing="end").set_index("item")["EAN"]
    assert (flows["payments"] * 1.055 ** -flows["year"]).sum() == pytest.approx(values["pvfb"], rel=1e-12)
    assert flows["past_service_pv"].sum() == pytest.approx(values["liability"], rel=1e-12)


@pytest.mark.parametrize("method", ["UC", "PUC", "EAN", "ILP"])
def test_a_trace_adds_to_the_members_figures(method):
    table = xlpension.members(CENSUS, RICH_PLAN, RICH_BASIS, TABLES, method).set_index("id")
    for member in ("M1", "M3", "M6", "M8", "M15"):
        lines = xlpension.trace(CENSUS, RICH_PLAN, RICH_BASIS, TABLES, member, method=method)
        product = lines[["count", "probability", "discount", "amount", "factor"]].dropna().prod(axis=1)
        sums = [product.sum(), *(lines[column].sum() for column in ("value", "liability", "normal_cost"))]
        assert sums == pytest.approx(list(table.loc[member, ["pvfb", "pvfb", "liability", "normal_cost"]]), abs=1e-6)


@settings(max_examples=8)
@given(st.integers(0, 10_000), st.sampled_from(["UC", "PUC", "EAN"]), st.sampled_from(["nearest", "exact"]))
def test_a_member_is_worth_the_same_in_any_company(seed, method, ages):
    header, *rows = make_census(24, seed)
    columns = ["pvfb", "pvvb", "pvab_termination", "liability", "normal_cost"]
    together = xlpension.members([header, *rows], RICH_PLAN, RICH_BASIS, TABLES, method, ages=ages)
    apart = xlpension.members([header, *rows[:-6:-1]], RICH_PLAN, RICH_BASIS, TABLES, method, ages=ages)
    np.testing.assert_allclose(apart[columns], together[columns][:-6:-1], rtol=1e-10, atol=1e-7)


def test_filters_and_counts_add_up():
    def liability(census=CENSUS, **options):
        return xlpension.value(census, PLAN, BASIS, TABLES, "EAN", "liability", entry_age_rate="average", **options)

    assert liability(where='sex = "M"') + liability(where='sex <> "m"') == pytest.approx(liability(), rel=1e-12)
    names = ("pension", "vested", "ill health", "death_grant", "deferred", "retired", "disabled", "beneficiary")
    assert sum(liability(benefit_name=name) for name in names) == pytest.approx(liability(), rel=1e-12)
    trebled = [[*CENSUS[0], "count"], *([*row, 3] for row in CENSUS[1:])]
    assert liability(trebled) == pytest.approx(3 * liability(), rel=1e-12)
    assert liability(where="age > 200") == 0
