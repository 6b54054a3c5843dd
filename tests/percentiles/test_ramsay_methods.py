"""Ramsay's methods that his example does not work: individual level premium, the 13/24 form, and a rate of retiring."""

import numpy as np
import pytest

import xlpension
from xlpension.templates.papers.ramsay import example

BASIS = {name: getattr(value, "value", value) for name, value in example.BASIS.items()}
TERMS = example.PLAN, BASIS, example.TABLES
HEADER = ["id", "age", "service", "pay", "benefit", "carried_liability"]
AT_65 = 8.638290  # Table A-2


@pytest.mark.parametrize(
    ("pooling", "ratio"),
    [({}, 1), ({"pooling": "individual", "confidence": 0.9}, 1.331976)],  # Table 5
)
def test_level_premiums_fund_each_rise_from_when_it_comes(pooling, ratio):
    """Equations 25-28, level in amount and with no exits. The pension is 1,000 at 60, and is raised at 62."""
    plan = [["name", "on", "amount"], ["pension", "retirement", "benefit"]]
    basis = BASIS | {"death": 0, "withdrawal": 0, "level": "amount"}
    first, rise = (
        amount * AT_65 * ratio / sum(1.08 ** np.arange(1, 66 - age)) for age, amount in ((60, 1000), (62, 300))
    )
    carried, fund = None, 0
    for age in range(60, 65):
        census = [HEADER, [1, age, age - 40, 30_000, 1000 + 300 * (age >= 62), carried]]
        found = xlpension.members(census, plan, basis, example.TABLES, "ILP", **pooling).iloc[0]
        cost = first + rise * (age >= 62)
        assert (found.liability, found.normal_cost) == pytest.approx((fund, cost))
        carried, fund = found.next_carried_liability, (fund + cost) * 1.08
    assert (found.liability + found.normal_cost) * 1.08 == pytest.approx(1300 * AT_65 * ratio)


def test_a_level_premium_from_hire_is_the_entry_age_cost():
    hire = [HEADER, [1, 25, 0, 20_000, 0, None]]
    premium, entry_age = (xlpension.members(hire, *TERMS, method).iloc[0] for method in ("ILP", "EAN"))
    assert premium.normal_cost == pytest.approx(entry_age.normal_cost)
    a_year_on = [HEADER, [1, 26, 1, 20_000 * 0.0756 / 0.0673, 300, None]]
    assert premium.next_carried_liability == pytest.approx(xlpension.value(a_year_on, *TERMS, "EAN", "liability"))


def test_the_shortcut_gives_the_payment_gain_of_equation_97():
    header = ["id", "status", "age", "benefit"]
    census, later = ([header, [1, "retired", age, 12_000]] for age in (70, 71))
    options = {"approximation": "woolhouse2", "payments": [[1, 12_500]], "row": "payments", "column": "gain"}
    expected = 12_000 * (1 + 13 / 24 * 0.08 - 11 / 24 * xlpension.qx(826, 70)) - 12_500
    assert xlpension.gains(census, *TERMS, later, "PUC", **options) == pytest.approx(expected)


def test_a_rate_that_retires_all_at_65_gives_the_single_age_figures():
    """Those who neither die nor leave at 64 retire at the year's end, though the last age is 66."""
    rates = {"retirement_age": 66, "retirement": "IF(age = 64, 1 - dying(age), 0)", "where": 'status = "active"'}
    found = xlpension.distribution(example.CENSUS, *TERMS, random="lifetimes", distribution="haldane", **rates)
    mean, sd, skewness = found["value"][:3]
    assert [mean, sd] == pytest.approx([10_829_519.97, 269_523.31], abs=0.1)  # Table A-6
    assert skewness == pytest.approx(-0.152726, abs=1e-6)
