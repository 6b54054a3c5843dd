"""The niessen workbook's ultimate load and reserve, and its pay-as-you-go costs, from the rolls and the payroll."""

import numpy as np
import pytest
from template_books import shipped

GROWTH = 1.03


@pytest.fixture(scope="module")
def book():
    return shipped("niessen")


def test_the_ultimate_reserve_pays_what_contributions_do_not_for_ever(book):
    outgo, payroll = book["rolls.outgo@last"], book["estimates.payroll@last"]
    rate = book["employer_rate"] + 0.02
    reserve = (outgo - rate * payroll) * (GROWTH ** -np.arange(0.5, 2000)).sum()
    assert [book["Fund!reserve"], book["Fund!reserve_needed"]] == pytest.approx([reserve, reserve])
    assert [book["Fund!load"], rate + book["Fund!relief"]] == pytest.approx([outgo / payroll] * 2)


def test_the_cost_by_payroll_and_by_employee_each_raise_the_years_outgo(book):
    for cost, base in (("share", "estimates.payroll"), ("each", "workforce.employees")):
        raised = np.multiply(book.column(f"costs.{cost}"), book.column(base))
        assert raised == pytest.approx(book.column("rolls.outgo"))
