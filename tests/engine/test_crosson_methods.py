"""Crosson's entry age normal on more lives than his one."""

import pytest

import xlpension
from xlpension.templates.papers.ramsay import example


def test_the_average_ratio_on_ramsays_actives():
    basis = {name: getattr(value, "value", value) for name, value in example.BASIS.items()}
    inputs = example.CENSUS[:8], example.PLAN, basis, example.TABLES
    by_life = xlpension.valuation(*inputs, methods="EAN").set_index("item")["EAN"]
    assert by_life["liability"] == pytest.approx(7_472_596, abs=1)  # Ramsay's Table A-5
    expected = by_life["pvfb"] - by_life["normal_cost"] / 9_800_000 * by_life["pvfs"]
    assert expected == pytest.approx(7_242_568, abs=1)
    assert xlpension.value(*inputs, "EAN", "liability", entry_age_rate="average") == pytest.approx(expected)
