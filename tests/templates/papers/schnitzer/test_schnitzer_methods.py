"""Schnitzer's plan, as the workbook holds it, against his appendices in a plain loop."""

import numpy as np
import pandas as pd
import pytest
from paper_figures import corrected
from template_books import shipped

import xlpension

TERMINATION = corrected("schnitzer1977", "termination_and_retirement_rates")
LEAVING = {int(age): float(rate) for age, rate in (row.values() for row in TERMINATION)}


@pytest.fixture(scope="module")
def book():
    return shipped("schnitzer")


@pytest.fixture(scope="module")
def terms(book):
    return [book.book[name] for name in ("Plan", "Basis", "Tables")]


def by_hand(sex, age, service, pay, accrued, interest, year=1976):
    setback, staying, value = 2 if sex == "M" else 7, 1, 0
    exit_ages = np.arange(age + 1, 66)
    deaths = xlpension.qx(809, exit_ages - 1 - setback)
    at_once, from_65 = (
        xlpension.annuity(809, exit_ages - setback, interest, frequency=12, defer=wait) for wait in (0, 65 - exit_ages)
    )
    for n, then in enumerate(exit_ages):
        accrued += 1.05**n * (0.01 * pay + 0.014 * max(0, pay - 15_300 * 1.05 ** (year - 1976)))
        leaving = 1 - deaths[n] if then == 65 else LEAVING[then - 1]
        factor = at_once[n] * (1 - min(5, 65 - then) / 15 - max(0, 60 - then) / 30) if then >= 55 else from_65[n]
        if then == 65 or service + n + 1 >= 10:
            value += staying * leaving * accrued * factor / (1 + interest) ** (n + 1)
        staying *= 1 - leaving - deaths[n]
    return value


@pytest.mark.parametrize("life", [("M", 40, 6, 24_000, 900), ("F", 52, 4, 12_000, 400)])
def test_a_whole_career_follows_the_appendices(terms, life):
    census = [["sex", "age", "service", "pay", "benefit"], list(life)]
    assert xlpension.value(census, *terms, "UC", "pvfb") == pytest.approx(by_hand(*life, 0.06))


@pytest.mark.slow
def test_a_hire_adds_the_undiscounted_payments_of_a_whole_career(book):
    """A hire in 1977 is paid like those of that age and sex, if there are any."""
    staff, hires = (
        pd.DataFrame(rows[1:], columns=rows[0]) for rows in map(book.book.get, ("Census", "Entrant_Census"))
    )
    hires, paid = hires.dropna(subset="age"), []
    for hire in hires.itertuples():
        peers = staff[(staff.status == "active") & (staff.sex == hire.sex) & (staff.age == hire.age - 1)]
        pay = 1.05 * np.average(peers.pay, weights=peers["count"]) if len(peers) else 1.02 * hire.pay
        paid.append(by_hand(hire.sex, int(hire.age), 0, pay, 0, interest=0, year=1977))
    assert book["per_hire"] == pytest.approx(np.average(paid, weights=hires["count"]))
