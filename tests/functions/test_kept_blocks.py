"""Work that is kept from one call for the next changes no result, and loses no warning."""

import warnings

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_plan import BASIS, PLAN, TABLES, make_census

import xlpension
from xlpension.engine import decrements
from xlpension.functions import _cache, _kept_blocks

CENSUS = make_census(40, seed=7)
INDEXED = [*PLAN, ["credits", "retirement", None, "ACCRUE(0, 1% * pay, interest)", None, "lump sum"]]
SUBSTITUTED = [*PLAN, ["cash", "withdrawal", None, "accrued * SUBSTITUTED_ANNUITY(825, 65)", None, "lump sum"]]
CALLS = {
    "all": xlpension.valuation,
    "actives": lambda *inputs, **options: xlpension.valuation(*inputs, where='status = "active"', **options),
    "others": lambda *inputs, **options: xlpension.valuation(*inputs, where='status <> "active"', **options),
    "young": lambda *inputs, **options: xlpension.valuation(*inputs, where="age < 50", **options),
    "vested": lambda *inputs, **options: xlpension.valuation(*inputs, benefits="vested", methods="UC", **options),
    "by": lambda *inputs, **options: xlpension.valuation(*inputs, by="decrement", methods="PUC", **options),
    "flows": lambda *inputs, **options: xlpension.cash_flows(*inputs, method="UC", **options),
    "forecast": lambda *inputs, **options: xlpension.projection(*inputs, 3, method="PUC", objectives="none", **options),
}
OPTIONS = [{}, {"interest": 0.04}, {"interest": "3%/4%/5%"}, {"interest_shift": 0.01}, {"retirement_age": 62}]


def outcome(call, plan, options, basis=BASIS, census=CENSUS):
    with warnings.catch_warnings(record=True, action="always") as noticed:
        try:
            result = CALLS[call](census, plan, basis, TABLES, **options)
        except xlpension.PensionError as error:
            result = pd.DataFrame([str(error)])
    return result, {str(each.message) for each in noticed}


@settings(max_examples=15)
@given(
    st.sampled_from([PLAN, INDEXED, SUBSTITUTED]),
    st.lists(st.tuples(st.sampled_from(list(CALLS)), st.sampled_from(OPTIONS)), min_size=3, max_size=5),
)
def test_a_call_gives_what_it_would_with_nothing_kept(plan, calls):
    _cache.forget()
    in_turn = [outcome(call, plan, options) for call, options in calls]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_kept_blocks, "_MOST_BYTES", 0)
        for (call, options), (result, said) in zip(calls, in_turn, strict=True):
            _cache.forget()
            alone, said_alone = outcome(call, plan, options)
            pd.testing.assert_frame_equal(result, alone, rtol=1e-11)
            assert said == said_alone


@pytest.mark.parametrize(("plan", "tables_made"), [(PLAN, 0), (INDEXED, 2), (SUBSTITUTED, 2)])
def test_a_new_rate_makes_no_service_table_unless_a_benefit_reads_it(monkeypatch, plan, tables_made):
    xlpension.valuation(CENSUS, plan, BASIS, TABLES, interest=0.0511)
    made, make = [], decrements.Decrements.__init__
    monkeypatch.setattr(decrements.Decrements, "__init__", lambda *given: made.append(1) or make(*given))
    xlpension.valuation(CENSUS, plan, BASIS, TABLES, interest=0.0512)
    assert len(made) == tables_made


@pytest.mark.parametrize("first", ["all", "flows", "forecast", "by", "actives"])
def test_a_warning_from_kept_work_is_given_again_at_a_new_rate(first):
    basis = BASIS | {"disability": 0.11}
    _cache.forget()
    for call, rate in ((first, 0.03), ("all", 0.035), ("forecast", 0.04), ("actives", 0.045)):
        assert any("disability is 11%" in said for said in outcome(call, PLAN, {"interest": rate}, basis)[1])
    assert not any("disability is" in said for said in outcome("others", PLAN, {"interest": 0.045}, basis)[1])


def test_actives_are_valued_though_a_pensioner_cannot_be():
    census = [*CENSUS, ["X", "retired", None, CENSUS[1][3], None, None, 1000, None]]
    assert "blank" in outcome("all", PLAN, {}, census=census)[0].iloc[0, 0]
    pd.testing.assert_frame_equal(outcome("actives", PLAN, {}, census=census)[0], outcome("actives", PLAN, {})[0])


def test_what_is_kept_is_bounded(monkeypatch):
    _cache.forget()
    for age in range(60, 66):
        xlpension.value(CENSUS, PLAN, BASIS, TABLES, "UC", "liability", retirement_age=age)
    sizes = [size for _, size in _cache._large.values()]
    assert len(sizes) == 2
    monkeypatch.setattr(_kept_blocks, "_MOST_BYTES", 1.5 * sizes[0])
    xlpension.value(CENSUS, PLAN, BASIS, TABLES, "UC", "liability", retirement_age=66)
    assert len(_cache._large) == 1


def test_tables_given_for_both_years_do_not_gain_a_year_of_a_legal_figure():
    census = [["id", "age", "service"], ["A", 60, 10]]
    later = [["id", "age", "service"], ["A", 61, 11]]
    plan = [["name", "on", "amount"], ["pension", "retirement", "cap(YEAR(valuation_date)) * credited"]]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "valuation_date": "2025-01-01"}
    tables = [["year (listed only)", "cap"], [2024, 90], [2025, 100]]
    inputs, revised = (census, plan, basis, tables, later, "UC"), {"next_plan": plan, "row": "plan_change", "column": 2}
    assert xlpension.gains(*inputs, **revised) == 0
    with pytest.raises(xlpension.PensionError, match="no figure for year 2026"):
        xlpension.gains(*inputs, **revised, next_tables=tables)
