"""Factors that are shared between exits, cohorts and blocks are those of each member valued alone."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_plan import BASIS, TABLES, make_census

import xlpension
from xlpension.engine import cohorts, factor_tables
from xlpension.functions._cache import forget

CENSUS = make_census(45, seed=11)
HEADER = ["name", "on", "if", "amount", "starts", "form", "increase"]
IMPROVED = {"improvement": 'IF(sex = "M", 3482, 3481)', "base_year": 2010, "married": 0.8, "spouse_age_difference": 3}
FACTORS = [
    "1",
    'ANNUITY(IF(sex = "M", 826, 825), age, 5%, "frequency", 12) / 10',
    "JOINT_ANNUITY(826, age, 825, spouse_age + age - age_now, 5%) / 10",
    "ANNUITY(826, age, 3% + pay_now / 10000000) / 10",
    "ANNUITY(826, age + service / 10, 5%) / 10",
]


def figures(plan, basis):
    forget()
    members = xlpension.members(CENSUS, plan, basis, TABLES, "EAN").select_dtypes("number").to_numpy()
    return members, xlpension.cash_flows(CENSUS, plan, basis, TABLES, years=60).to_numpy()


@settings(max_examples=12)
@given(
    factor=st.sampled_from(FACTORS),
    starts=st.sampled_from([65, "IF(service >= 20, 60, 65)", "MAX(age + 2, 60)", 'IF(sex = "M", 65, 60)']),
    form=st.sampled_from(["life", "joint(50%) certain(10)", "lump sum", "joint(IF(age > 60, 100%, 50%))"]),
    increase=st.sampled_from([None, "IF(year > 2035, 1%, 2%)", "IF(service > 10, 2%, 0)"]),
    timing=st.sampled_from(["start", "middle", "continuous"]),
    last_age=st.sampled_from([65, 64.5]),
)
def test_any_plan_is_valued_as_if_each_member_were_alone(factor, starts, form, increase, timing, last_age):
    amount = f"1% * AVERAGE_PAY(3) * credited * {factor}"
    increase = None if form == "lump sum" else increase
    plan = [
        HEADER,
        ["pension", "retirement", None, amount, None, form, increase],
        ["vested", "withdrawal", "service >= 5", amount, starts, form, increase],
    ]
    basis = BASIS | IMPROVED | {"exit_timing": timing, "retirement_age": last_age}
    together = figures(plan, basis)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cohorts, "_MOST_MEMBERS", 1)
        patch.setattr(factor_tables, "_MOST_CELLS", 0)
        alone = figures(plan, basis)
    for one, other in zip(together, alone, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-9, atol=1e-6)


def test_the_factors_are_priced_once_for_all_blocks(monkeypatch):
    priced, price = [], factor_tables._priced
    monkeypatch.setattr(factor_tables, "_priced", lambda *given: priced.append(given[0].name) or price(*given))
    monkeypatch.setattr(cohorts, "_MOST_MEMBERS", 5)
    figures([HEADER, ["pension", "retirement", None, "1000 * credited", None, "life", None]], BASIS)
    assert priced == ["pension"]


@pytest.mark.parametrize("increase", ["IF(age < 60, 500%, 2%)", "IF(age < 60, 50%, 2%)"])
def test_a_figure_at_an_exit_that_cannot_happen_is_neither_refused_nor_warned_of(increase, recwarn):
    census = [["id", "age", "service"], ["A", 55, 20]]
    plan = [HEADER, ["pension", "retirement", None, 1000, None, "life", increase]]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65}
    expected = 1000 * xlpension.annuity(826, 55, 0.05, defer=10, increase=0.02)
    assert xlpension.value(census, plan, basis, "", "UC", "pvfb") == pytest.approx(expected)
    assert [each.message.problem.kind for each in recwarn].count("unusual increase") == 0


def test_an_account_needs_no_rate_for_a_year_that_is_not_begun():
    census = [["id", "age", "service"], ["A", 63, 5]]
    plan = [HEADER, ["cash", "retirement", None, "ACCRUE(100, 0, IF(age < 64, 4%, 1 / 0))", None, "lump sum", None]]
    basis = {"interest": 0, "mortality": 826, "death": 0, "retirement_age": 70, "exit_timing": "start"}
    assert xlpension.value(census, plan, basis | {"retirement": "age >= 64"}, "", "UC", "pvfb") == pytest.approx(104)


def test_an_account_can_be_lost_in_the_year_of_exit():
    census = [["id", "age", "service"], ["A", 64, 5]]
    plan = [HEADER, ["cash", "retirement", None, "ACCRUE(100, 7, -100%)", None, "lump sum", None]]
    basis = {"interest": 0, "mortality": 826, "death": 0, "retirement_age": 65}
    assert xlpension.value(census, plan, basis, "", "UC", "pvfb") == pytest.approx(7)


def test_a_new_hire_has_no_entry_age_duration():
    census = [["id", "sex", "age", "service", "pay"], *([age, "F", age, 0, 1234.5 * age] for age in range(20, 60))]
    plan = [HEADER, ["pension", "retirement", None, "1% * AVERAGE_PAY(3) * credited", None, "life", None]]
    found = xlpension.members(census, plan, BASIS, TABLES, "EAN")
    assert found.liability.abs().max() < 1e-6 and not found.duration.any()


def test_a_spouse_too_young_for_the_table_is_said_to_be_so_in_the_past():
    census = [["id", "sex", "age", "service", "spouse_age"], ["A", "F", 42, 21, 37]]
    plan = [HEADER, ["widower", "death", None, 1000, None, "spouse", None]]
    basis = {"interest": 0.05, "mortality": "Pri-2012 Male Employee", "last_age": "close", "retirement_age": 65}
    with pytest.raises(xlpension.PensionError, match=r"spouse .* age 16.5 \(looking back over past service\)"):
        xlpension.value(census, plan, basis, "", "EAN", "liability")
