"""PEN_VALUATION's `by`, and the item pvfnc."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_years import random_year
from sample_plan import BASIS, PLAN, TABLES, make_census

import xlpension
from xlpension.engine import valuation

AVERAGES = ["normal_cost_rate", "future_service", "duration"]
HEADER, *ROWS = make_census(40, seed=5)
CENSUS = pd.DataFrame(ROWS, columns=HEADER).assign(Tier=[1, 2, 10, None] * 10)
INPUTS = CENSUS, PLAN, BASIS, TABLES
POOLINGS = [
    {"pooling": "individual", "confidence": 0.7},
    {"pooling": "group", "confidence": 0.7, "distribution": "normal"},
]


def table(*inputs, **options):
    return xlpension.valuation(*inputs or INPUTS, **options).set_index("item")


@settings(max_examples=16)
@given(
    st.integers(0, 10**6),
    st.sampled_from(["UC", "PUC", "EAN", "ILP", "AGG"]),
    st.sampled_from(["decrement", "benefit", "status", "10 * INT(age / 10)"]),
    st.sampled_from([{}, {"where": 'sex = "M"'}]),
    st.sampled_from([{}, {}, *POOLINGS]),
)
def test_the_groups_add_up_to_the_total(seed, method, by, where, pooling):
    options = {"methods": method, "assets": 1e5} | where | pooling
    inputs = random_year(seed, size=10)[:4]
    found, whole = table(*inputs, by=by, **options), table(*inputs, **options)[method]
    np.testing.assert_array_equal(found.pop("total"), whole)
    split = found.drop(AVERAGES).dropna(how="all")
    assert {"pvfb", "pvab", "pvfec", *["liability", "normal_cost"] * (method != "AGG")} <= set(split.index)
    np.testing.assert_allclose(split.sum(axis=1, skipna=False), whole[split.index], rtol=1e-10, atol=1e-6)


@pytest.mark.parametrize("rate", ["individual", "average"])
def test_a_group_is_what_its_filter_gives(rate):
    options = {"methods": "EAN", "entry_age_rate": rate}
    by_status, by_benefit = table(by="status", **options), table(by="benefit", where="age < 50", **options)
    for status in by_status.columns[:-1]:
        expected = table(where=f'status = "{status}"', **options).EAN
        np.testing.assert_allclose(by_status[status], expected, rtol=1e-10)
    for name in by_benefit.columns[:-1]:
        found = by_benefit[name].dropna()
        expected = table(benefit_name=name, where="age < 50", **options).EAN
        np.testing.assert_allclose(found, expected[found.index], rtol=1e-10)


def test_by_decrement_is_the_trace_by_exit_and_takes_one_pass(monkeypatch):
    passes, blocks = [], valuation.Valuation._blocks_to_prepare
    monkeypatch.setattr(valuation.Valuation, "_blocks_to_prepare", lambda self: passes.append(1) or blocks(self))
    found = table(by="decrement", methods="EAN", interest=0.0412)
    assert len(passes) == 1
    lines = [xlpension.trace(*INPUTS, member, interest=0.0412) for member in CENSUS.id]
    for group in found.columns[:-1].drop("contribution", errors="ignore"):
        assert found[group]["pvfb"] == pytest.approx(sum(each.value[each.exit == group].sum() for each in lines))
    assert np.isnan(found.retirement["payroll"])


@pytest.mark.parametrize(
    ("by", "labels"),
    [
        ("Tier", ["1", "2", "10", "blank"]),
        ("age >= 50", ["FALSE", "TRUE"]),
        ('IF(age < 50, "young", "Old")', ["Old", "young"]),
        ("sex", ["F", "M"]),
    ],
)
def test_groups_are_named_by_their_values(by, labels):
    assert list(table(by=by, methods="UC").columns) == [*labels, "total"]


def test_a_number_picks_the_group_and_not_the_position():
    picked = xlpension.valuation(*INPUTS, by="tier", methods="UC", row="pvfb", column=2)
    assert picked == table(by="tier", methods="UC")["2"]["pvfb"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"by": "status"}, "needs one cost method"),
        ({"by": "teir", "methods": "UC"}, "Did you mean"),
        ({"by": 3, "methods": "UC"}, "Give decrement, benefit"),
        ({"by": "pay > 50000", "methods": "UC"}, "tested on every member"),
        ({"by": '"Total"', "methods": "UC"}, "so is a column"),
    ],
)
def test_what_cannot_be_grouped_is_refused(options, said):
    with pytest.raises(xlpension.PensionError, match=said):
        table(**options)


@pytest.mark.parametrize("method", ["EAN", "ILP", "AGG"])
def test_pvfnc_is_the_rate_times_future_pay(method):
    def value(item):
        return xlpension.value(CENSUS[CENSUS.status == "active"][:1], *INPUTS[1:], method, item, assets=1000)

    assert value("pvfnc") == pytest.approx(value("normal_cost_rate") * value("pvfs"))
    assert "pvfnc" not in table().index
