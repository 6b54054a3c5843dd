"""PEN_TRACE in parts, from which a method can be rebuilt."""

import pytest

import xlpension

CENSUS = [["id", "status", "sex", "age", "service", "pay"], ["a", "active", "F", 62, 10, 50_000]]
PLAN = [["name", "on", "amount", "form"], ["grant", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = {"interest": 0.05, "mortality": 826, "death": 0, "retirement_age": 65}


def test_the_parts_of_a_trace_are_those_of_a_closed_form():
    parts = xlpension.trace(CENSUS, PLAN, BASIS, "", "a", show="parts", method="PUC").replace("", 0).fillna(0)
    weight = parts["count"] * parts["probability"] * parts["discount"]
    assert (weight * parts["factor"] * parts["accrued"]).sum() == pytest.approx(50_000 / 1.05**3)
    assert (weight * parts["factor"] * parts["accrued_next"]).sum() == pytest.approx(55_000 / 1.05**3)
    assert (weight * parts["pay"]).sum() == pytest.approx(50_000 * (1 + 1 / 1.05 + 1 / 1.05**2))
