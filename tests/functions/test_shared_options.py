"""The options that the valuation functions share, and what their tables leave out."""

import math

import pytest

import xlpension
from xlpension import PensionError, PensionWarning

CENSUS = [
    ["id", "status", "sex", "age", "service", "pay", "benefit"],
    [3, "active", "M", 45, 10, 50_000, None],
    [1, "retired", "F", 70, None, None, 9_000],
    [2, "retired", "M", 70, None, None, 4_000],
    [40, "paid_out", None, None, None, None, None],
]
PLAN = [["name", "on", "amount"], ["pension", "retirement", "1% * pay * credited"]]
BASIS = {"interest": 0.05, "mortality": 'IF(sex = "M", 826, 825)', "retirement_age": 65}
INPUTS = CENSUS, PLAN, BASIS, ""


@pytest.mark.parametrize(
    ("row", "member"), [(1, "1"), (3, "3"), (40, "40"), ("2", "2"), (4, "40"), ("Position 1", "3")]
)
def test_a_number_picks_the_member_with_that_id_before_the_one_at_that_position(row, member):
    assert xlpension.members(*INPUTS, "UC", row=row, column="id") == member


def test_a_position_past_the_end_is_refused():
    with pytest.raises(PensionError, match="the table has 4 rows"):
        xlpension.members(*INPUTS, "UC", row="position 5")


def test_where_needs_nothing_of_a_member_with_no_liability():
    assert xlpension.value(*INPUTS, "UC", "count", where="age > 50") == 2
    woman = xlpension.value(*INPUTS, "UC", "liability", where='sex = "F"')
    assert woman == pytest.approx(9_000 * xlpension.annuity(825, 70, 0.05))
    assert xlpension.value(*INPUTS, "UC", "count", where='status = "paid_out"') == 1


def test_where_on_a_column_that_pensioners_lack_gives_a_cure_that_works():
    with pytest.raises(PensionError, match=r'AND\(status = "active"'):
        xlpension.value(*INPUTS, "UC", "count", where="pay > 0")
    assert xlpension.value(*INPUTS, "UC", "count", where='AND(status = "active", pay > 0)') == 1


@pytest.mark.parametrize("method", ["FIL", "AAN", "AGG"])
def test_members_under_a_spread_method_have_present_values_and_no_costs(method):
    with pytest.warns(PensionWarning, match="whole plan only"):
        table = xlpension.members(*INPUTS, method)
    assert table["pvfb"][2] == pytest.approx(4_000 * xlpension.annuity(826, 70, 0.05))
    assert table[["liability", "normal_cost"]].isna().all(axis=None)


def test_a_forecast_leaves_out_what_needs_assets():
    with pytest.warns(PensionWarning, match="needs the assets"):
        table = xlpension.projection(*INPUTS, 2, method="AGG")
    assert table["payments"][0] == pytest.approx(13_000)
    assert table[["liability", "normal_cost"]].isna().all(axis=None)


def test_problems_takes_the_options_of_the_call_that_it_explains():
    def errors(**options):
        return " ".join(xlpension.problems(*INPUTS, **options).query("severity == 'error'")["message"])

    assert errors(assets=5, where="age > 50", benefit_name="pension", pooling="individual", confidence=0.6) == ""
    assert "Did you mean pension" in errors(benefit_name="pensoin")
    assert "not negative" in errors(assets=-1)


@pytest.mark.parametrize(
    "truth",
    [
        "MROUND(1.3, 0.2) = 1.4",
        "MROUND(-10, -3) = -9",
        "MROUND(7, 0) = 0",
        "QUOTIENT(-10, 3) = -3",
        "LOG(8, 2) + LOG(100) + LOG10(1000) = 8",
        "PRODUCT(2, 3, 4) = 24",
        "AND(XOR(2, 0), NOT(XOR(1, 1)))",
    ],
)
def test_arithmetic_is_excels(truth):
    assert xlpension.value(*INPUTS, "UC", "count", where=truth) == 4


def test_a_curve_takes_its_unit_from_its_header():
    value = xlpension.pv([[1, 100], [10, 100]], [["Year", "Rate (%)"], [0, 0.5], [5, "4%"], [10, 5]])
    assert math.isclose(value, 100 / 1.005 + 100 / 1.05**10)
    with pytest.raises(PensionError, match="The header says %"):
        xlpension.pv([[1, 100]], [["year", "rate %"], [0, 0.04]])


def test_one_wrong_setting_does_not_hide_the_other_problems():
    basis = BASIS | {"interest": 5, "exit_timing": "late", "frequency": 0, "withdrawal": "5%%", "pay_growht": 0.03}
    plan = [*PLAN, ["extra", "retirement", "1 +"]]
    errors = xlpension.problems(CENSUS, plan, basis, "").query("severity == 'error'")
    wrong = ["amount of extra", "exit_timing", "frequency", "interest", "pay_growht", "withdrawal"]
    assert sorted(errors["item"]) == wrong
