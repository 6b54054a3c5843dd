"""The regulations' examples, through the workbook. Where one gives an amount, the Plan is made to pay it."""

import pytest
from pytest import approx
from us_benefits import GATT, IRS_2016, by_form, early, forms, member, opened, plan, rates

import xlpension

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")]

FOUR_PERCENT = "1 - 4% * (65 - age)"
OF_2016 = {"Applicable_Table": IRS_2016, **rates(0.0176, 0.0415, 0.0513)}
OF_2024 = {"Applicable_Table": "IRS 2024 417(e)", **rates(0.03, 0.04, 0.05)}


@pytest.fixture(scope="module")
def book():
    return opened()


def dollars(printed):
    return approx(printed, abs=0.5)


def buying(amount, form, age, **spouse):
    """The life pension that the plan's basis turns into that amount."""
    return amount / xlpension.conversion(GATT, age, 0.06, form, frequency=12, **spouse)


@pytest.mark.parametrize(
    ("lump_sum", "by_statute", "by_rates"), [(1_800_002, 159_105, 148_432), (530_734, 46_913, 43_765)]
)
def test_415_c_examples_1_and_6_a_lump_sum(book, lump_sum, by_statute, by_rates):
    """Example 6 prints 46,912 and 43,766; ours are 46,912.53 and 43,765.42."""
    with book.changed(**member(65, buying(lump_sum, "lump sum", 65)), Minimum_Applies="no"):
        assert by_form(book, "raised.amount")["lump sum"] == approx(lump_sum)
        assert by_form(book, "tested.by_statute")["lump sum"] == dollars(by_statute)
        assert by_form(book, "tested.by_rates")["lump sum"] == dollars(by_rates)


def test_415_c_examples_2_5_and_6_a_period_certain_and_a_qjsa(book):
    offered = forms("certain(10)", "joint(100%) certain(10)", "joint(50%)")
    with book.changed(**member(65, buying(146_100, "certain(10)", 65), spouse=62), **offered):
        amounts, tested = by_form(book, "raised.amount"), by_form(book, "tested.by_statute")
        assert tested["certain(10)"] == dollars(152_619)
        both = "joint(100%) certain(10)"
        assert tested[both] / amounts[both] == approx(tested["certain(10)"] / 146_100)
        assert by_form(book, "tested.annual")[both] == approx(book["life_pension"])
        assert by_form(book, "tested.annual")["joint(50%)"] == approx(amounts["joint(50%)"])


def test_415_c_examples_7_8_and_9_a_rising_pension(book):
    rising = {**plan(increase=0.02), "High_Three_Pay": 165_000}
    with book.changed(**member(65, 138_600), **rising):
        assert by_form(book, "tested.annual")["life"] == dollars(165_453)
        assert by_form(book, "payable.amount")["life"] == dollars(138_221)
    with book.changed(**member(65, 165_000), **rising, Increases_Capped="yes"):
        assert by_form(book, "payable.amount")["life"] == approx(165_000)


def test_415_d_examples_1_and_5_at_60(book):
    with book.changed(**member(60, 100_000), **plan(FOUR_PERCENT)):
        assert [book["by_plan"], book["by_statute"], book["for_age"]] == dollars([163_636, 156_229, 156_229])
    pension = buying(77_600, "certain(10)", 60)
    with book.changed(**member(60, pension), **forms("certain(10)")):
        assert by_form(book, "tested.by_statute")["certain(10)"] == dollars(79_416)
        assert by_form(book, "tested.annual")["certain(10)"] == approx(max(pension, 79_416.45))


def test_415_d_example_2_age_is_in_completed_months(book):
    by_months = "1 - 4% * (65 - INT(12 * age + 0.001) / 12)"
    with book.changed(**member(60, 100_000, months=6, days=21), **plan(by_months)):
        assert book["us_age"] == 60.5
        assert book["by_plan"] == dollars(167_727)
        assert book["for_age"] == dollars(161_768)  # printed as 161,769; ours is 161,768.48


def test_415_d_example_3_the_limit_does_not_fall(book):
    unreduced = plan(f"IF(AND(age >= 62, service >= 30), 1, {FOUR_PERCENT})")
    with book.changed(**member(60, 100_000), **unreduced):
        assert book["for_age"] == dollars(144_000)
        with book.changed(Earlier_Age_Limit=155_311):
            assert book["for_age"] == 155_311
    with book.changed(**member(59, 100_000, months=11, service=29), **unreduced, Plan_Age_Ratio=79_667 / 88_000):
        assert [book["by_plan"], book["for_age"]] == dollars([162_955, 155_311])


def test_415_d_examples_4_and_6(book):
    with book.changed(**member(60, 100_000), **plan("1 - 4% * MAX(0, 62 - age)")):
        assert [book["by_plan"], book["for_age"]] == dollars([165_600, 156_229])
        with book.changed(No_Age_Reduction="yes"):
            assert book["for_age"] == 180_000


@pytest.mark.parametrize("accrued", ["earned", "5000 * credited"])
def test_415_e_examples_1_and_2_at_70(book, accrued):
    late = [["name", "on", "amount"], ["pension", "retirement", f"{accrued} * (1 + 6% * MAX(0, age - 65))"]]
    with book.changed(**member(70, 150_000, year=2008, service=35), Plan=late, Accrued_Benefit=accrued):
        assert book["for_age"] == approx(240_500)
        assert book["by_statute"] == dollars(271_446)  # printed as 271,444, from an annuity at 65 of 11.794


def test_415_f_examples_the_10000_rule(book):
    small = {**member(65, 9_500), **forms("life", "certain(10)", "lump sum"), "High_Three_Pay": 6_000}
    with book.changed(**small, Never_In_DC_Plan="yes"):
        before, after = by_form(book, "raised.amount"), by_form(book, "payable.amount")
        assert (after["life"], after["certain(10)"]) == (9_500, before["certain(10)"])
        assert after["lump sum"] == approx(before["lump sum"] * 6_000 / by_form(book, "tested.annual")["lump sum"])
    with book.changed(**small):
        assert by_form(book, "payable.amount")["life"] == approx(6_000)


def test_415_g_examples_fewer_than_ten_years(book):
    with book.changed(**member(65, 50_000, service=7), High_Three_Pay=40_000):
        assert book["limit"] == approx(28_000)
        with book.changed(High_Three_Pay=8_000, Never_In_DC_Plan="yes"):
            assert [book["limit"], by_form(book, "payable.amount")["life"]] == approx([5_600, 7_000])
        with book.changed(High_Three_Pay=200_000, Participation_Years=6):
            assert [book["by_pay"], book["by_dollars"]] == approx([140_000, 180_000 * 0.6])


def test_417_e_3_examples_1_and_2(book):
    """The regulation rounds each factor to three places before it multiplies."""
    with book.changed(**member(60, 24_000, year=2024), **early("0.65"), **OF_2024):
        assert round(book["employers.factor"], 3) == 10.432
        assert by_form(book, "payable.amount")["lump sum"] == approx(250_368, abs=24_000 * 0.0005)
        with book.changed(Employee_Accrued=6_000):
            assert round(book["employees.factor"], 3) == 10.704
            assert book["least_lump_sum.value"] == approx(252_000, abs=24_000 * 0.0005)


def test_417_e_6_level_income_falls_short_and_is_raised(book):
    share = xlpension.conversion(GATT, 60, 0.06, "level income(65)", frequency=12)
    pension = 12 * (1_945.80 - 1_000 * share)
    level = {**forms("level income(65)"), "Social_Security": 12_000}
    with book.changed(**member(60, 24_000, year=2024), **early(pension / 24_000), **OF_2024, **level):
        assert book.column("raised.value")[0] == approx(225_901, abs=12 * (1_945.80 + 945.80) * 0.0005)
        assert book.column("payable.value")[0] == approx(250_368, abs=24_000 * 0.0005)


def test_417_e_7_the_factors_of_2016(book):
    with book.changed(**member(62, 12_000, year=2016), **OF_2016, High_Three_Pay=99_000):
        assert 12_000 * round(book["immediate.factor"], 3) == approx(168_516)
        with book.changed(**member(60, 18_000, year=2016), **early("75%")):
            assert [round(book[f"{key}.factor"], 3) for key in ("immediate", "employees")] == [14.632, 10.209]
            assert book["least_lump_sum.value"] == approx(197_532, abs=13_500 * 0.0005)
        with book.changed(**member(55, 12_000, year=2016)):
            assert round(book["employers.factor"], 3) == 7.602


@pytest.mark.parametrize(
    ("age", "deferred", "immediate", "share"), [(55, 74_764, 165_959, 0.45), (60, 99_792, 151_691, 0.66)]
)
def test_417_a_3_example_3_a_lump_sum_without_the_subsidy(book, age, deferred, immediate, share):
    with book.changed(**member(age, 12_000), **rates(0.055), Lump_Sum_Of="normal"):
        assert by_form(book, "payable.amount")["lump sum"] == dollars(deferred)
        assert by_form(book, "payable.value")["life"] == dollars(immediate)
        assert round(by_form(book, "payable.relative")["lump sum"], 2) == share


@pytest.mark.parametrize(
    ("form", "monthly", "spouse", "value", "lump_sum_of", "share"),
    [
        ("joint(100%)", 2_699, 55, 498_089, "normal", 0.45),
        ("joint(100%)", 2_628.60, 50, 498_896, "normal", 0.45),
        ("joint(75%)", 2_856.30, 50, 525_091, "immediate", None),
    ],
)
def test_417_a_3_examples_the_value_of_the_qjsa(book, form, monthly, spouse, value, lump_sum_of, share):
    pension = buying(12 * monthly, form, 55, table2=GATT, age2=spouse)
    given = {**forms(form, "lump sum"), **rates(0.055), "QJSA_Form": form, "Lump_Sum_Of": lump_sum_of}
    with book.changed(**member(55, pension, spouse=spouse), **given):
        assert by_form(book, "payable.value")[form] == dollars(value)
        assert not share or round(by_form(book, "payable.relative")["lump sum"], 2) == share
