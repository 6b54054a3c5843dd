"""Calls from several threads give the figures and the warnings that each would give alone."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from users_books import BASIS, PLAN, liability

from xlpension.hosts.calls import call


def _value(number):
    """Every other census has a member who is active at 81, and so has one warning."""
    members = [[f"A{number}", "M", 30 + number % 30, 5, 50_000], ["B", "F", 81 if number % 2 else 60, 0, 50_000]]
    census, noticed = [["id", "sex", "age", "service", "pay"], *members], []
    found = call("PEN_VALUE", [census, PLAN, BASIS, "", "UC", "liability"], noticed)
    return found, liability(members), [problem.message for problem in noticed]


def test_each_thread_gets_its_own_figures_and_warnings():
    numbers, interval = [number % 90 for number in range(270)], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(_value, numbers))
    finally:
        sys.setswitchinterval(interval)
    for number, (found, expected, warnings) in zip(numbers, results, strict=True):
        assert found == pytest.approx(expected)
        assert warnings == ["Active at age 81."] * (number % 2)
