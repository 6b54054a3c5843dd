"""The figures of the regulations' examples that the workbook cannot take, through the functions."""

import pytest
from pytest import approx
from us_benefits import GATT, table_of_2003

import xlpension

MONTHLY = {"frequency": 12, "approximation": "woolhouse2"}


def annuity(age, interest, **options):
    return xlpension.annuity(table_of_2003(), age, interest, **MONTHLY, **options)


def joint(table, age, spouse, interest, share):
    return xlpension.conversion(table, age, interest, f"joint({share}%)", table2=table, age2=spouse, **MONTHLY)


def test_415_c_examples_1_2_and_6_on_the_plans_basis():
    assert round(152_619 * annuity(65, 0.05)) == 1_800_002
    assert round(1_800_002 / annuity(65, 0.0525)) == 155_853
    assert round(152_619 * xlpension.conversion(table_of_2003(), 65, 0.05, "certain(10)", **MONTHLY)) == 146_100
    assert round(45_000 * annuity(65, 0.05)) == 530_734


def test_415_c_example_3_a_supplement():
    assert round(100_000 + 10_000 * annuity(62, 0.05, term=3) / annuity(62, 0.05)) == 102_180


def test_415_e_example_1_is_printed_from_a_rounded_annuity():
    assert round(185_000 * 1.05**5 * round(annuity(65, 0.05), 3) / annuity(70, 0.05)) == 271_444


def test_417_e_6_and_7_h_level_income():
    assert [round(annuity(60, 0.06, **span), 3) for span in ({"defer": 5}, {"term": 5})] == [7.800, 4.278]
    share = xlpension.conversion(table_of_2003(), 60, 0.06, "level income(65)", **MONTHLY)
    assert 1_300 + 1_000 * share == approx(1_945.80, abs=0.05)  # printed from the two rounded factors
    temporary, deferred = (
        round(xlpension.annuity("IRS 2024 417(e)", 60, "3%/4%/5%", frequency=12, approximation="irs", **span), 3)
        for span in ({"term": 5}, {"defer": 5})
    )
    assert temporary == 4.604
    assert [1_000 * temporary / each for each in (deferred, temporary + deferred)] == approx(
        [441.33, 306.20], abs=0.005
    )


def test_417_a_3_examples_1_and_3_the_plans_amounts():
    assert [round(joint(GATT, 55, spouse, 0.06, 100), 4) for spouse in (55, 50)] == [0.8996, 0.8763]  # printed .8762
    assert [round(1_000 * joint(GATT, age, age, 0.06, 100)) for age in (55, 60, 65)] == [900, 878, 852]
    assert round(36_000 * annuity(55, 0.055, defer=10)) == 224_293
    assert round(224_293 / 12 * joint(table_of_2003(), 55, 55, 0.055, 100) / annuity(55, 0.055)) == 1_215
    assert [round(36_000 * annuity(55, 0.055)), round(12_000 * annuity(65, 0.055))] == [497_876, 135_759]


@pytest.mark.parametrize(("age", "qjsa", "full"), [(55, 956, 886), (60, 945, 859), (65, 932, 828)])
def test_417_a_3_example_4_a_subsidized_qjsa(age, qjsa, full):
    assert round(1_000 * (1 + joint(GATT, age, age - 3, 0.06, 75)) / 2) == qjsa
    assert round(1_000 * joint(GATT, age, age - 3, 0.06, 100)) == full


def test_417_a_3_example_4_relative_values():
    assert round(497_876 * joint(table_of_2003(), 55, 50, 0.055, 75) / (12 * 2_856.30 * annuity(55, 0.055)), 3) == 0.948
    assert round(3_000 * joint(GATT, 55, 50, 0.06, 75) / 2_856.30, 3) == 0.950
