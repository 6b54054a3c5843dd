"""What must hold in any forecast, on plans that the plain loop does not cover."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
import sample_plan
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")

CENSUS = sample_plan.make_census(24, seed=3)
PLAN = [
    [*sample_plan.PLAN[0], "ends", "increase", "attribution"],
    *sample_plan.PLAN[1:3],
    ["bridge", "retirement", "AND(age >= 55, service >= 10)", 3000, None, None, 65],
    ["vested", "withdrawal", "service >= 5", "accrued", 65, "joint(60%) certain(10)", None, 0.02],
    ["ill_health", "disability", None, "accrued", 65, None, None, None, "accruing(65)"],
    ["widow", "death", "service >= 5", "married * accrued / 2", None, "spouse"],
    sample_plan.PLAN[5],
    ["member", "contribution", None, "3% * pay"],
]
BASIS = sample_plan.BASIS | {"married": 0.7, "spouse_age_difference": 2, "entry_balance": "formula"}
INPUTS = CENSUS, PLAN, BASIS, sample_plan.TABLES
ENTRANTS = [["id", "sex", "age", "pay", "count"], ["a", "M", 47.3, 50_000, 2], ["b", "F", 56, 70_000, 1]]
OPEN = {"entrants": ENTRANTS, "growth": 0.03, "entrant_pay_growth": 0.02}
CURVE = {"interest": [["year", "rate"], [0, 0.03], [2, 0.07], [5, 0.05]], "curve": "forward"}

# One pension, no deaths until 70 and none after: small enough for closed forms.
SIMPLE_PLAN = [["name", "on", "amount"], ["pension", "retirement", "2% * pay * credited"]]
SIMPLE_BASIS = {"interest": 0.04, "mortality": "IF(age < 69, 0, 1)", "retirement_age": 65, "exit_timing": "end"}
STAFF = [["id", "sex", "age", "service", "pay", "count"], [1, "M", 62, 10, 1000, 30], [2, "M", 59, 5, 2000, 20]]
SIMPLE = STAFF, SIMPLE_PLAN, SIMPLE_BASIS, ""
AT_60 = [["id", "sex", "age", "pay"], [1, "M", 60, 500]]


@settings(max_examples=7, deadline=None, derandomize=True)
@given(
    method=st.sampled_from(["UC", "PUC", "EAN", "ILP", "FIL", "AAN", "AGG"]),
    ages=st.sampled_from(["nearest", "exact"]),
    exit_timing=st.sampled_from(["start", "middle", "end", "continuous"]),
    pay=st.sampled_from([{}, {"pay_increases": "continuous", "pay_timing": "continuous"}, {"pay_year": "last"}]),
    paid=st.sampled_from(
        [{}, {"frequency": 12, "timing": "immediate"}, {"frequency": 4, "approximation": "woolhouse2"}]
    ),
)
def test_year_0_is_the_valuation_and_the_fund_lands_on_the_liability(method, ages, exit_timing, pay, paid):
    options = {"ages": ages, "exit_timing": exit_timing, "assets": 1e6, **pay, **paid}
    forecast = xlpension.projection(*INPUTS, 12, method=method, amortization=8, **OPEN, **options)
    valuation = xlpension.valuation(*INPUTS, **options).set_index("item")[method]
    items = [item for item in forecast.columns if item in valuation.index]
    assert len(items) == 11
    assert list(forecast.loc[0, items]) == pytest.approx(list(valuation[items]), rel=1e-10, abs=1e-6)
    if method in ("EAN", "ILP", "AGG"):  # under the others, a hire brings a liability for the benefits on death
        assert list(forecast["assets"][8:]) == pytest.approx(list(forecast["liability"][8:]), rel=1e-9)


@pytest.mark.parametrize("method", ["UC", "PUC"])
def test_a_closed_group_has_no_gains_under_unit_credit(method):
    forecast = xlpension.projection(*INPUTS, 50, method=method, assets=0, amortization=3, **CURVE)
    floored = forecast["sponsor_contribution"] == 0
    assert forecast["unfunded"][3:][~floored].abs().max() < 1e-5
    assert forecast["unfunded"][2] > 1e5


def test_a_closed_groups_payments_are_the_valuations():
    forecast, flows = xlpension.projection(*INPUTS, 110), xlpension.cash_flows(*INPUTS, years=111)
    assert list(forecast["payments"]) == pytest.approx(list(flows["payments"]), abs=1e-6)
    kinds = forecast[[f"{kind}_payments" for kind in ("retirement", "withdrawal", "disability", "death")]]
    assert list(kinds.sum(axis=1)) == pytest.approx(list(forecast["payments"]))
    discount, pvfb = 1.055 ** -forecast["year"], xlpension.value(*INPUTS, "UC", "pvfb")
    assert forecast["pv_payments_year"] @ discount == pytest.approx(pvfb)
    left_already = xlpension.value(*INPUTS, "UC", "pvfb", where='status <> "active"')
    assert forecast["awards"] @ discount + left_already == pytest.approx(pvfb)
    late = forecast.iloc[50]
    assert late["actives"] == 0 < late["pvfb"]
    assert list(late[["pvab", "pvab_termination", "pvvb", "ean_liability"]]) == pytest.approx([late["pvfb"]] * 4)


def test_people_count_once_whatever_pays_them():
    plan = [
        ["name", "on", "amount", "starts", "ends", "form"],
        ["cash", "retirement", 5000, None, None, "lump sum"],
        ["bridge", "retirement", 100, None, 67],
        ["pension", "retirement", 100, 67],
        ["grant", "death", 0],
    ]
    forecast = xlpension.projection(STAFF, plan, SIMPLE_BASIS, "", 11)
    assert list(forecast["pensioners"]) == pytest.approx([0, 0, 0, 30, 30, 30, 50, 50, 20, 20, 20, 0], abs=1e-9)
    assert not forecast["deferreds"].any()


def test_only_the_married_leave_a_spouse():
    plan = [*([*row, "form"] for row in SIMPLE_PLAN[:1]), SIMPLE_PLAN[1], ["widow", "death", "married * 9", "spouse"]]
    basis = SIMPLE_BASIS | {"death": 0.1, "married": 0.6, "spouse_age_difference": 3}
    assert xlpension.projection(STAFF, plan, basis, "", 2)["pensioners"][1] == pytest.approx(50 * 0.1 * 0.6)


def test_experience_that_is_written_differently_but_is_the_same_changes_nothing():
    same = {"mortality": 'IF(sex = "F", 825, 826)', "inflation": 0.025, "retirement": "1 * early"}
    plain, spliced = (xlpension.projection(*INPUTS, 4, method="PUC", **OPEN, **x) for x in ({}, {"experience": same}))
    pd.testing.assert_frame_equal(plain, spliced, rtol=1e-9)


def test_a_lower_return_alone_loses_the_shortfall_on_the_fund():
    fund = {"method": "UC", "assets": 200_000}
    assumed, lower = (xlpension.projection(*SIMPLE, 3, **fund, **x) for x in ({}, {"experience": {"interest": 0.01}}))
    assert list(lower["liability"]) == list(assumed["liability"])
    assert assumed["assets"][1] - lower["assets"][1] == pytest.approx(0.03 * (200_000 + lower["normal_cost"][0]))


def test_the_experiences_interest_is_earned_year_by_year_and_leaves_the_valuation_alone():
    fund, earned = {"method": "UC", "assets": 1e6, "interest_shift": 0.01}, CURVE["interest"]
    ours = xlpension.projection(*SIMPLE, 7, **fund, experience={"interest": earned, "withdrawal": "0"})
    pd.testing.assert_frame_equal(ours, xlpension.projection(*SIMPLE, 7, **fund, returns=earned))


def test_hires_on_a_curve_are_valued_at_the_rates_still_to_come():
    forecast = xlpension.projection(*SIMPLE, 6, method="UC", entrants=AT_60, growth=0, **CURVE)
    closed = xlpension.projection(*SIMPLE, 6, method="UC", **CURVE)
    assert forecast["hires"][3] == 30
    five_payments = sum(1.05**-year for year in range(5))
    assert forecast["pvfb"][3] - closed["pvfb"][3] == pytest.approx(30 * 50 * five_payments / 1.07**2 / 1.05**3)


def test_a_level_group_tends_to_the_stationary_one():
    forecast = xlpension.projection(*SIMPLE, 150, entrants=AT_60, growth=0, withdrawal=0.3, objectives="none")
    hires = 50 / sum(0.7**year for year in range(5))
    assert list(forecast["actives"]) == pytest.approx([50] * 151)
    assert list(forecast.loc[150, ["hires", "pensioners"]]) == pytest.approx([hires, 5 * hires * 0.7**5])


def test_growth_and_pay_may_vary_by_year():
    basis = SIMPLE_BASIS | {"valuation_date": dt.date(2030, 1, 1)}
    by_year = {"growth": [["year", "rate"], [2030, 0.1], [2032, 0]], "entrant_pay_growth": [0.5, 0]}
    forecast = xlpension.projection(STAFF, SIMPLE_PLAN, basis, "", 3, entrants=AT_60, **by_year)
    assert list(forecast["actives"]) == pytest.approx([50, 55, 60.5, 60.5])
    assert forecast["payroll"][2] == pytest.approx(70_000 + 10.5 * 750)


def test_hires_can_be_paid_like_their_peers():
    forecast = xlpension.projection(*SIMPLE, 2, entrants=AT_60, growth=0.1, entrant_pay="peers", pay_growth=0.05)
    # In year 1 the 59-year-olds are 60. In year 2 no one is, so hires get the pay given.
    assert list(forecast["payroll"]) == pytest.approx([70_000, 73_500 + 5 * 2100, 84_000 * 1.05 + 5.5 * 500])


def test_a_tier_by_hire_date_takes_in_later_hires():
    plan = [SIMPLE_PLAN[0], ["pension", "retirement", "IF(hire_date >= DATE(2032, 1, 1), 0, 1000)"]]
    inputs = STAFF, plan, SIMPLE_BASIS | {"valuation_date": dt.date(2030, 1, 1)}, ""
    forecast, closed = xlpension.projection(*inputs, 9, entrants=AT_60, growth=0.1), xlpension.projection(*inputs, 9)
    assert forecast["payments"][9] - closed["payments"][9] == pytest.approx(5 * 1000)


def test_groups_add_and_benefits_add():
    whole = xlpension.projection(*INPUTS, 5, method="EAN").drop(columns="year")
    men, women = (xlpension.projection(*INPUTS, 5, method="EAN", where=f'sex = "{sex}"') for sex in "MF")
    np.testing.assert_allclose((men + women).drop(columns="year"), whole, rtol=1e-9)
    widows = xlpension.projection(*INPUTS, 5, benefit_name="widow")
    assert widows["pvfb"][0] == pytest.approx(xlpension.value(*INPUTS, "UC", "pvfb", benefit_name="widow"))


def test_those_with_no_leaving_benefit_wait_for_their_pension_if_the_plan_ends():
    forecast = xlpension.projection(*SIMPLE, 2, pay_growth=0.1)
    value = sum(1.04**-year for year in range(5)) * 0.02 * 1.1**2
    assert forecast["pvab_termination"][2] == pytest.approx(value * (30_000 * 12 / 1.04 + 40_000 * 7 / 1.04**4))


def test_a_dry_fund_is_reported_with_its_year():
    with pytest.warns(xlpension.PensionWarning, match="runs dry in year 5, .* from row 4,"):
        forecast = xlpension.projection(*SIMPLE, 6, assets=10_000, contribution_rate=0, returns=0)
    assert list(forecast["assets"]) == pytest.approx([10_000] * 4 + [2200, 0, 0])
    assert list(forecast["shortfall"][3:6]) == pytest.approx([0, 5600, 7800])


def test_a_plan_that_needs_no_pay_is_forecast_without_it():
    flat = [SIMPLE_PLAN[0], ["pension", "retirement", "10 * credited"]]
    forecast = xlpension.projection([row[:4] for row in STAFF], flat, SIMPLE_BASIS, "", 4, method="UC")
    assert forecast["payroll"].isna().all()
    assert forecast["payments"][3] == 130


HIGHER = [SIMPLE_PLAN[0], ["pension", "retirement", "3% * pay * credited"]]
REFUSALS = {
    "negative hires in year 1": {"growth": -0.1, "entrants": AT_60},
    "growth needs entrants": {"growth": 0},
    r"growth \(year 1\): The rate is 5": {"growth": [0, 5], "entrants": AT_60},
    "Calendar years need a valuation_date": {"growth": [["year", "rate"], [2030, 0]], "entrants": AT_60},
    "entrants row 2.*blank": {"growth": 0, "entrants": [["id", "sex", "age"], [1, "M", 60]]},
    "entrants row 2.*must be active": {"growth": 0, "entrants": [["id", "status", "age"], [1, "retired", 60]]},
    "frequency is 12": {"experience": {"frequency": 12}},
    "experience.*Did you mean withdrawal": {"experience": {"withdrawl": 0.1}},
    "in service at age 63": {"retirement": "IF(age >= 62, 1, 0)", "experience": {"retirement": 0}},
    "go together": {"amendment": HIGHER},
    "amendment row 2": {"amendment": [HIGHER[0], ["pension", "retirement", "3% * pey"]], "amendment_year": 1},
    "already left": {"amendment": [*HIGHER, ["rise", "retired", "1.1 * benefit"]], "amendment_year": 1},
    "A fund needs contributions": {"assets": 1},
    "returns needs the assets": {"returns": 0.05},
    "whole plan only": {"method": "FIL", "where": "age > 60"},
    "yield curve has no past": {"method": "EAN", **CURVE},
}


@pytest.mark.parametrize(("message", "options"), REFUSALS.items(), ids=list(REFUSALS))
def test_refusals(message, options):
    with pytest.raises(xlpension.PensionError, match=message):
        xlpension.projection(*SIMPLE, 5, **options)


def test_a_group_with_no_actives_cannot_grow():
    retired = [["id", "status", "sex", "age", "benefit"], [1, "retired", "M", 66, 9000]]
    with pytest.raises(xlpension.PensionError, match="the Census has none"):
        xlpension.projection(retired, *SIMPLE[1:], 5, growth=0.05, entrants=AT_60)


def test_experience_cannot_change_a_table_or_leave_out_a_rate_unnoticed():
    with pytest.raises(xlpension.PensionError, match="turnover is a column of Tables"):
        xlpension.projection(*INPUTS, 5, experience={"turnover": 0.2})
    with pytest.raises(xlpension.PensionError, match="lacks withdrawal"):
        xlpension.projection(STAFF, SIMPLE_PLAN, SIMPLE_BASIS | {"withdrawal": 0.1}, "", 5, experience=SIMPLE_BASIS)
