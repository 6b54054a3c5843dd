"""Pop-up, cash refund, certain only and the death benefit: their spellings, their refusals, and a year as assumed."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_years import random_year

import xlpension
from xlpension import PensionError, PensionWarning

BASIS = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "married": 1, "spouse_age_difference": 3}
NO_ROWS = [{"name": "none", "on": "retirement", "amount": 0}]
PENSIONER = {"id": "A", "status": "retired", "sex": "M", "age": 70, "benefit": 1000, "start_age": 70}


def pvfb(member=None, plan=NO_ROWS, **options):
    return xlpension.value(pd.DataFrame([PENSIONER | (member or {})]), plan, BASIS, "", "PUC", "pvfb", **options)


def paid_as(form):
    return [{"name": "paid", "on": "retired", "amount": "benefit", "form": form}]


@pytest.mark.parametrize(
    ("form", "spellings"),
    [
        ("certain only(10)", ["10 year certain only", "Certain Only 10", "120 months certain only", "10 CO"]),
        ("certain only(15)", ["15-yr term certain", "certain_only(15)", "Period certain only (15 years)"]),
        (
            "joint(50%) popup(1.1)",
            ["50% J&S pop-up 1.1", "J&S 50 with Pop Up (110%)", "popup(1.1) joint(50%)", "50% J&S w/ pop-up 1.1"],
        ),
        (
            "refund(9000)",
            [
                "Cash refund (9000)",
                "MCR 9000",
                "Cash refund ($9,000.00)",
                "life with cash refund (9000)",
                "refund(9000)",
            ],
        ),
        ("death benefit", ["Death Benefit", "death-benefit", "Lump sum death benefit", "death grant"]),
    ],
)
def test_a_usual_spelling_is_the_same_form_in_the_census_and_the_plan(form, spellings):
    expected, pension = pvfb({"form": form}), pvfb() * (form == "death benefit")  # in the Plan it is a rider
    assert expected != pytest.approx(pvfb())
    for text in spellings:
        assert (pvfb({"form": text}), pvfb(plan=paid_as(text)) - pension) == pytest.approx((expected, expected)), text


@pytest.mark.parametrize(
    ("member", "said"),
    [
        ({"form": "Refund"}, "no one meaning"),
        ({"form": "10 year certain"}, "no one meaning"),
        *(({"form": text}, "no one meaning") for text in ("refund(-5)", "refund(50%)", "MCR 10", "pop-up 110%")),
        *(({"form": text}, "Add a popup_factor column") for text in ("50% Pop-Up", "Pop-up 100%")),
        ({"form": "pop-up"}, "no one meaning"),
        ({"form": "J&S 50 pop-up"}, "Add a popup_factor column"),
        ({"form": "pop-up 100% J&S", "popup": 1}, "Add a popup_factor column"),
        ({"form": "J&S 50 pop-up", "popup_factor": 0.1}, "The pop-up is 0.1 for member A"),
        ({"form": "J&S 50 pop-up", "popup_factor": "Y"}, "popup_factor holds text"),
        ({"form": "Cash refund"}, "Add a refund_amount column"),
        ({"form": "Cash refund", "refund_amount": None}, "blank"),
        ({"form": "joint(50%) popup(1.1)", "status": "beneficiary"}, "already the survivor"),
    ],
)
def test_a_census_form_that_lacks_something_is_refused(member, said):
    with pytest.raises(PensionError, match=said):
        pvfb(member)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"form": "popup(1.1)"}, "is not a form"),
        ({"form": "joint(50%) popup"}, "is not a form"),
        ({"form": "refund"}, "is not a form"),
        ({"form": "refund(5000) certain(5)"}, "is not a form"),
        ({"form": "refund(-1)"}, "The refund is -1"),
        ({"form": "certain only(0)"}, "The period certain is 0"),
        ({"form": "death benefit", "on": "death"}, "Use lump sum"),
    ],
)
def test_a_plan_form_that_cannot_be_paid_is_refused(row, said):
    with pytest.raises(PensionError, match=said):
        pvfb(plan=[paid_as("life")[0] | row])


def test_a_pensioner_with_no_start_or_none_left_is_warned_of():
    with pytest.warns(PensionWarning, match="has run out"):
        assert pvfb({"form": "certain only(5)", "start_age": 60}) == 0
    with pytest.warns(PensionWarning, match="none of the refund's amount"):
        assert pvfb({"form": "refund(5000)", "start_age": None}) == pvfb({"form": "refund(5000)"})


def test_continuous_payment_pays_at_the_moment_of_death():
    force, interest, basis = -np.log(0.9), np.log(1.05), {"mortality": 0.1, "fractional": "constant_force"}
    both, options = force + interest, basis | {"timing": "continuous"}
    assert pvfb(plan=paid_as("death benefit"), **options) == pytest.approx(1000 * (1 + force) / both, rel=1e-6)
    decreasing = force * (8 / both - (1 - np.exp(-8 * both)) / both**2)
    assert pvfb({"form": "refund(8000)"}, **options) == pytest.approx(1000 * (1 / both + decreasing), rel=1e-6)


def q(age):
    return xlpension.qx(826, age)


PLAN = [
    ["name", "on", "amount", "form", "increase", "starts"],
    ["paid", "retired, beneficiary, deferred", "benefit", None, 0.02, None],
    ["funeral", "retired, deferred, retirement", 5000, "death benefit", None, None],
    ["pension", "retirement", "1% * pay * credited", "refund(2 * pay)", 0.02, None],
]
MEMBERS = [
    {"id": "refund", "age": 80, "start_age": 77, "form": "refund(12000)"},
    {"id": "certain", "age": 75, "start_age": 71, "form": "certain only(7)"},
    {"id": "popup", "age": 72, "start_age": 65, "form": "joint(50%) popup(1.2)", "spouse_age": 75},
    {"id": "waits", "age": 60, "start_age": 65, "form": "refund(9000)", "status": "deferred"},
]


def today():
    return [{"status": "retired", "sex": "M", "benefit": 1000.0, "count": 100.0} | member for member in MEMBERS]


def a_year_on(people):
    """Each group splits in just the proportions assumed. What is certain goes on to an heir, of the same age."""
    later = []
    for person in (person for person in people if person["status"] != "dead"):
        count, dies, is_paid = person["count"], q(person["age"]), person["status"] != "deferred"
        older = person | {"age": person["age"] + 1, "benefit": person["benefit"] * (1.02 if is_paid else 1)}
        spouse = older.pop("spouse_age", 0) + 1
        heir = older | {"status": "beneficiary", "count": count * dies}
        if person["id"] == "certain":
            later += [older | {"count": count * (1 - dies)}, heir] if person["status"] == "retired" else [older]
        elif "spouse_age" in person:
            widowed, renamed = q(person["spouse_age"]), {"id": "widower", "prior_id": person["id"], "form": "life"}
            later += [
                older | {"count": count * (1 - dies) * (1 - widowed), "spouse_age": spouse},
                older | renamed | {"count": count * (1 - dies) * widowed, "benefit": older["benefit"] * 1.2},
                heir
                | {"count": count * dies * (1 - widowed), "form": "life", "benefit": older["benefit"] / 2}
                | {"age": spouse, "sex": "F"},
                heir | {"status": "dead", "count": count * dies * widowed},
            ]
        else:
            later += [older | {"count": count * (1 - dies)}, heir | {"status": "dead"}]
    return later


@pytest.mark.parametrize(
    "paid", [{}, {"frequency": 12, "timing": "period_end"}, {"frequency": 4, "timing": "immediate"}]
)
def test_a_year_as_assumed_gives_no_gain(paid):
    inputs = pd.DataFrame(today()), PLAN, BASIS | paid, "", pd.DataFrame(a_year_on(today())), "PUC"
    gains = xlpension.gains(*inputs, show="members").set_index("id").loc[:, "gain":]
    assert gains.abs().max(axis=None) < 1e-6


def test_a_death_costs_its_lump_sums():
    """A year's pension is paid, then what is left of the refund and the funeral benefit."""
    member = pd.DataFrame([today()[0] | {"count": 1}])
    inputs = member, PLAN, BASIS, "", member.assign(status="dead", age=81), "PUC"
    gains = xlpension.gains(*inputs).set_index("source").gain
    refund = 12000 - sum(1000 / 1.02**back for back in range(4))
    expected = (xlpension.value(*inputs[:4], "PUC", "pvfb") - 1000) * 1.05 - refund - 5000
    assert gains[["pensioner_deaths", "total"]].tolist() == pytest.approx([expected, expected])


@pytest.mark.parametrize("multiplier", [1, 1.5])
def test_a_forecast_finds_each_later_valuation(multiplier, monkeypatch):
    forecast = xlpension.projection(pd.DataFrame(today()), PLAN, BASIS, "", 4, experience={"multiplier": multiplier})
    monkeypatch.setitem(globals(), "q", lambda age: xlpension.qx(826, age, multiplier=multiplier))
    people = today()
    for year in range(1, 5):
        people = a_year_on(people)
        census = pd.DataFrame(people).assign(id=range(len(people)))
        assert forecast.pvfb[year] == pytest.approx(xlpension.value(census, PLAN, BASIS, "", "PUC", "pvfb"), rel=1e-10)
        drawing = census.status.isin(["retired", "beneficiary"]) & ~(census.form.str.contains("only") & (year >= 3))
        assert forecast.pensioners[year] == pytest.approx(census["count"][drawing].sum())
    refund = 12000 - sum(1000 / 1.02**back for back in range(4))
    assert forecast.lump_sums[0] == pytest.approx(100 * (refund * q(80) + 5000 * sum(map(q, (80, 75, 72, 60)))))


def test_experience_cannot_change_the_increase_of_a_refund():
    plan = [["name", "on", "amount", "form", "increase"], ["paid", "retired", "benefit", "refund(9000)", "cola"]]
    with pytest.raises(PensionError, match="that of a refund"):
        xlpension.projection(pd.DataFrame([PENSIONER]), plan, BASIS | {"cola": 0.02}, "", 2, experience={"cola": 0.03})


def test_a_death_benefit_may_be_all_that_a_plan_pays():
    active, insured = {"status": "active", "age": 65, "service": 9}, {"name": "funeral", "on": "retirement"}
    insured |= {"amount": 1000, "form": "death benefit"}
    assert pvfb(active, [insured]) == pytest.approx(1000 * xlpension.insurance(826, 65, 0.05))
    vested = {"name": "vested", "on": "withdrawal", "amount": 1}  # it pays a retirement that no row does
    assert pvfb(active, [insured, vested]) == pytest.approx(xlpension.annuity(826, 65, 0.05))


@pytest.mark.parametrize(("header", "value"), [("Pop-up", "Y"), ("Pop Up Factor", 1.1), ("Refund amount", 9000)])
def test_a_column_that_the_form_does_not_read_is_warned_of(header, value):
    with pytest.warns(PensionWarning, match=r"popup_factor|refund_amount"):
        pvfb({"form": "J&S 50", header: value})


@pytest.mark.parametrize("text", ["CO 10", "Fixed term 12 months"])
def test_a_company_or_a_contract_is_not_taken_for_a_form(text):
    assert pvfb({"Xq": text}) == pvfb()


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({"form": "J&S 50", "popup_factor": 1.1}, "The form is no popup"),
        ({"form": "life", "refund_amount": 9000}, "The form is no cash refund"),
        ({"status": "beneficiary", "form": "10 C&L"}, "the beneficiary's own life"),
        ({"status": "beneficiary", "form": "certain only(10)", "age": 40}, "give its start_date"),
    ],
)
def test_a_row_that_is_probably_meant_otherwise_is_warned_of(other, said):
    rows = [{"form": "50% pop-up", "popup_factor": 1.1}, {"form": "MCR", "refund_amount": 9000}, other]
    census = pd.DataFrame([PENSIONER | row | {"id": n, "benefit": 12_000} for n, row in enumerate(rows)])
    listed = xlpension.problems(census, NO_ROWS, BASIS, "").query("severity == 'warning'")
    assert [(row, said in message) for row, message in zip(listed.row, listed.message, strict=True)] == [(4, True)]


_ANY_FORM = st.sampled_from(["certain only(7.5)", "joint(60%) certain(3) popup(1.2)", "refund(9000)", "death benefit"])


@settings(max_examples=8)
@given(st.integers(0, 10**6), _ANY_FORM, _ANY_FORM, st.sampled_from(["UC", "PUC", "EAN"]))
def test_any_plan_with_these_forms_adds_up(seed, for_actives, for_others, method):
    census, plan, basis, tables, later = random_year(seed, size=10)
    attribution = "prorate_excess(accrued)"
    plan += [
        ["extra", "retirement, withdrawal", None, "MAX(accrued, 900)", 60, for_actives, 0.02, 0.01, attribution],
        ["further", "retired, disabled", None, 700, None, for_others, None, None, None],
    ]
    inputs = census, plan, basis | {"withdrawal_timing": "start", "retirement_timing": "end"}, tables
    pvfb = xlpension.value(*inputs, method, "pvfb")
    assert xlpension.cash_flows(*inputs).present_value.sum() == pytest.approx(pvfb, rel=1e-9)
    assert xlpension.gains(*inputs, later, method, show="members").unexplained.abs().max() < 0.005
    assert 0 < xlpension.distribution(*inputs, distribution="normal", row="sd", column="value") < pvfb
    forecast = xlpension.projection(*inputs, 3, objectives="none")
    rolled = (forecast.pvfb - forecast.pv_payments_year) * (1 + basis["interest"])
    np.testing.assert_allclose(forecast.pvfb[1:], rolled[:-1], rtol=1e-9)
