"""The worked examples of 26 CFR 1.430(d)-1(f)(9) and 1.430(h)(2)-1(g), through the irc430 workbook."""

import math
from datetime import date

import pymort_rates
import pytest
from standards_books import enter, failures, opened

HEADER = ["name", "on", "if", "amount", "starts", "ends", "form", "attribution"]
ACCRUED = {"name": "accrued", "amount": "1% * AVERAGE_PAY(3) * credited"}
PAID = ["id", "status", "sex", "age", "service", "pay", "pay_1", "pay_2", "pay_3"]
A = [PAID, ["A", "active", "M", 60, 12, 54_000, 52_000, 50_000, 47_000]]
B, C = ([PAID[:5], [name, "active", "M", age, service]] for name, age, service in (("B", 55, 20), ("C", 60, 14)))
D = [["id", "status", "sex", "age", "benefit"], ["D", "retired", "M", 72, 1_200]]
E = [["id", "status", "sex", "age", "service", "earned"], ["E", "active", "M", 46, 20, 23_000]]
F = [["id", "status", "sex", "age", "service", "balance"], ["F", "active", "M", 61, 20, 150_000]]

# With no interest and no other exit, the funding target and the normal cost are the amounts that Examples 1 to 6 print.
CERTAIN = {"interest": 0, "mortality": 0, "retirement_age": 65, "exit_timing": "start"}
# The 2009 tables for men, and September 2008's rates. 3166 is the 417(e) table.
OF_2009 = {
    "interest": "5.07%/6.09%/6.56%",
    "mortality": 3160,
    "mortality_retired": 3161,
    "retirement_age": 65,
    "exit_timing": "start",
    "frequency": 12,
    "approximation": "irs",
}
SUBSTITUTED = "SUBSTITUTED_ANNUITY(3166, 65)"
AT_PLAN_RATE = 'ANNUITY(3166, age, 6.25%, "defer", 65 - age, "frequency", 12, "approximation", "irs")'
ACCOUNT = "ACCRUE(balance, 0, 7%)"
TO_65 = math.prod(1 - pymort_rates.rates(3160)[age] for age in range(61, 65)) / 1.0507**4


@pytest.fixture(scope="module")
def book():
    return opened("irc430", Valuation_Date=date(2009, 1, 1))


def value(book, census, basis, *rows):
    enter(book, Census=census, Basis=basis, Plan=[HEADER, *([row.get(name) for name in HEADER] for row in rows)])
    assert "single rate" not in failures(book)
    return book["liability"]


def row(on, amount, **cells):
    return {"name": f"on_{on}", "on": on, "amount": amount, "form": "lump sum", **cells}


def amounts(book, census, age, benefit):
    """Those in the funding target and in the target normal cost, for an exit at this age."""
    reads_accrued = "accrued" in f"{benefit['amount']}"
    value(book, census, {**CERTAIN, benefit["on"]: f"age = {age}"}, *[ACCRUED] * reads_accrued, benefit)
    assert book["plan_cautions"] == " "
    return book["liability"], book["normal_cost"]


@pytest.mark.parametrize(("age", "printed"), [(60, (4_172, 0)), (61, (4_529.60, 608))])
@pytest.mark.slow
def test_example_1_early_retirement(book, age, printed):
    assert amounts(book, A, age, row("retirement", "accrued * (1 - 6% * (65 - age))")) == pytest.approx(printed)


def test_example_2_a_supplement_is_prorated(book):
    supplement = row("retirement", 6_000, form="life", ends=62, attribution="prorate")
    supplement["if"] = "AND(age >= 60, service >= 15)"
    assert amounts(book, B, 60, supplement) == pytest.approx((2 * 4_800, 2 * 240)), "it is paid for two years"
    target, cost = amounts(book, B, 61, supplement)
    assert (round(target), round(cost, 2)) == (4_615, 230.77)
    assert amounts(book, C, 61, supplement)[0] == pytest.approx(5_600)


def test_example_3_a_least_death_benefit(book):
    benefit = row("death", "MAX(accrued, 10000)", attribution="prorate_excess(accrued)")
    assert amounts(book, A, 64, benefit) == pytest.approx((8_990, 402.50))


def test_example_4_a_death_benefit_on_projected_service(book):
    projected = "100 / 12 * 1% * AVERAGE_PAY(3) * (credited + 65 - age)"
    benefit = row("death", f"MAX(100 / 12 * accrued, {projected})", attribution="prorate_excess(100 / 12 * accrued)")
    # The regulation rounds each step to the dollar, and prints 65,188 and 5,229.
    target, cost = amounts(book, A, 64, benefit)
    accrued, whole = (5_960 / 0.12, 6_760 / 0.12), (17 * 149_000 / 36, 17 * 156_000 / 36)
    assert [round(each) for each in (*accrued, *whole)] == [49_667, 56_333, 70_361, 73_667]
    assert target == pytest.approx(accrued[0] + (whole[0] - accrued[0]) * 12 / 16)
    assert target + cost == pytest.approx(accrued[1] + (whole[1] - accrued[1]) * 13 / 16)
    assert (round(target, 1), round(cost)) == (65_187.5, 5_229)


@pytest.mark.parametrize(("age", "printed"), [(63, 8_536), (64, 8_375)])
@pytest.mark.slow
def test_example_5_disability_on_service_to_65(book, age, printed):
    amount = "MAX(accrued, 1% * pay * (credited + 65 - age))"
    benefit = row("disability", amount, attribution="prorate_excess(accrued)", **{"if": "service >= 15"})
    assert amounts(book, A, age, benefit)[0] == pytest.approx(printed)


@pytest.mark.parametrize("age", [63, 64])
@pytest.mark.slow
def test_example_6_disability_on_the_accrued_benefit(book, age):
    benefit = row("disability", "accrued", **{"if": "service >= 15"})
    assert amounts(book, A, age, benefit) == pytest.approx((5_960, 800))


@pytest.mark.slow
def test_example_7_a_pensioner(book):
    assert round(value(book, D, OF_2009, row("retired", "benefit", form="life")), 2) == 10_535.79


def leaving(chance=1):
    """The examples' exit at 50 is of those alive then, so deaths come after it."""
    return {**OF_2009, "withdrawal": f"{chance} * (age = 50)", "exit_rates": "independent", "death_timing": "end"}


@pytest.mark.parametrize(
    ("example", "benefit", "whole", "share", "printed"),
    [
        (8, {"amount": "earned", "starts": 65, "form": "life"}, 68_396.75, 1, 3_419.84),
        (9, {"amount": f"earned * {SUBSTITUTED}", "starts": 65}, 70_052.30, 0.7, 2_451.83),
        (10, {"amount": f"earned * {SUBSTITUTED}"}, 68_908.39, 0.7, 2_411.79),
        (12, {"amount": f"earned * MAX({SUBSTITUTED}, {AT_PLAN_RATE})"}, 77_391.88, 0.7, 2_708.72),
    ],
)
@pytest.mark.slow
def test_examples_8_to_12_a_withdrawal_at_50(book, example, benefit, whole, share, printed):
    assert round(value(book, E, leaving(), row("withdrawal", **benefit)), 2) == whole
    elected = row("withdrawal", **benefit | {"amount": f"{share} * {benefit['amount']}", "if": "age = 50"})
    assert round(value(book, E, leaving(0.05), elected), 2) == printed
    assert book["plan_cautions"] == " "


@pytest.mark.parametrize(("ends", "printed"), [(66, [5_897.88]), (68, [5_897.88, 5_524.69, 5_164.63])])
@pytest.mark.slow
def test_example_11_the_years_that_it_prints_on_the_yield_curve(book, ends, printed):
    enter(book, Tables=[["year", "spot"], [0, 0.0697], [20, 0.069], [21, 0.0684]])
    benefit = row("withdrawal", "earned", starts=65, ends=ends, form="life")
    target = value(book, E, leaving() | {"interest": "spot"}, benefit)
    assert target == pytest.approx(sum(printed), abs=0.005 * len(printed))


@pytest.mark.slow
def test_example_13_an_account(book):
    """It prints 158,525.81, which is 4 cents less than its own steps give on the published table."""
    target = value(book, F, OF_2009, row("retirement", ACCOUNT))
    assert (target, round(target)) == (pytest.approx(196_619.40 * TO_65, abs=0.005), 158_526)


def test_example_14_an_account_that_buys_an_annuity(book):
    factor = value(book, F, OF_2009, row("retirement", "CONVERSION_ANNUITY(3166)")) / TO_65
    assert round(factor, 4) == 10.8321
    target = value(book, F, OF_2009, row("retirement", f"{ACCOUNT} / CONVERSION_ANNUITY(3166)", form="life"))
    assert round(target) == 149_120, "it prints 149,120.41, from the factor as rounded"
    assert book["plan_cautions"] == " "


@pytest.mark.parametrize(
    ("factor", "target", "rate"),
    [(SUBSTITUTED, 68_908, 6.52805), (f"MAX({SUBSTITUTED}, {AT_PLAN_RATE})", 77_392, 6.0771)],
)
def test_the_effective_rate_in_examples_1_and_2_of_h_2(book, factor, target, rate):
    assert round(value(book, E, leaving(), row("withdrawal", f"earned * {factor}"))) == target
    assert 100 * book["effective"] == pytest.approx(rate, abs=0.00005)
    at_printed_rate = book.evaluate(f'=PEN_VALUE(Census,Plan,Basis,Tables,"UC","liability","interest",{rate}%)')
    assert round(at_printed_rate) == target


def test_the_check_of_the_effective_rate_can_fail(book):
    value(book, F, OF_2009, row("retirement", ACCOUNT))
    enter(book, Basis={**OF_2009, "interest_shift": 0.01})
    assert "The single rate gives the same liability" in failures(book)


def test_the_first_page_names_each_doubtful_row(book):
    at_segment_rates = 'earned * ANNUITY(3166, age, "5.07%/6.09%/6.56%", "defer", 65 - age)'
    value(book, E, leaving(), row("withdrawal", at_segment_rates), row("death", "MAX(earned, 10000)"))
    attribution, substitution = book["plan_cautions"].split("A lump sum")
    assert "row on_death. Give the attribution prorate" in attribution
    assert "row on_withdrawal. Write SUBSTITUTED_ANNUITY" in substitution
