"""Crosson's printed figures, out of the workbook as it is shipped."""

from functools import cache

import pytest
from crosson_reports import METHODS, YEARS, exhibit_lines, figure_for, read_report
from paper_figures import as_printed
from template_books import shipped

TOLERANCE = 0.011  # his totals add parts that were rounded to the cent
ITEMS = {
    "pvab": "pvab",
    "pv_non_accrued": "unaccrued",
    "pvfb": "pvfb",
    "pv_one_year_accrual": "accrual",
    "pv_future_salary": "pvfs",
    "pv_one_year_salary": "pay_year",
    "pvfb_at_entry": "pvfb_entry",
    "pv_future_salary_at_entry": "pvfs_entry",
}
BENEFITS = {"retirement": "_1", "disability": "_2", "withdrawal": "_3", "total": ""}


@cache
def report(method, year):
    return read_report(shipped("crosson").book, METHODS[method], YEARS[year])


def test_the_40_actuarial_values():
    book, rows = shipped("crosson"), as_printed("crosson1979", "actuarial_values")
    keys = [f"Values!{ITEMS[row['quantity']]}{BENEFITS[row['benefit']]}.{YEARS[row['year']]}" for row in rows]
    expected = {key: float(row["value"]) for key, row in zip(keys, rows, strict=True)}
    assert len(expected) == 40
    assert {key: book.book[book.layout.address(key)] for key in keys} == pytest.approx(expected, abs=TOLERANCE)


def test_the_363_exhibit_lines_under_his_letters_and_numbers():
    lines = exhibit_lines()
    assert len(lines) == 363
    for line in lines:
        is_money = line["column"] not in ("factor", "period") and "percent" not in line["label"] + line["column"]
        found = figure_for(line, report(line["method"], line["year"]))
        assert found == pytest.approx(float(line["value"]), abs=TOLERANCE if is_money else 1e-9), line


def test_the_first_frozen_initial_liability_valuation_is_the_entry_age_one():
    book = shipped("crosson")
    for key, value in {"unfunded": 13211.50, "normal_cost": 322.63, "minimum": 1244.37}.items():
        assert book[f"FIL first!{key}"] == pytest.approx(value, abs=TOLERANCE)


@pytest.mark.parametrize(
    ("method", "item", "value"),
    [("UC", "liability", 8321.14), ("UC", "normal_cost", 542.70), ("EAN", "pvfb", 16239.04), ("EAN", "pvfs", 89519.09)],
)
def test_a_bare_call_on_the_usual_names_gives_his_first_valuation(method, item, value):
    found = shipped("crosson").book.evaluate(f'=PEN_VALUE(Census,Plan,Basis,Tables,"{method}","{item}")')
    assert found == pytest.approx(value, abs=TOLERANCE)


@pytest.mark.parametrize(("year", "to_fund"), [("first", 16239.04), ("second", 18335.36 - 1893.47)])
def test_every_method_divides_the_same_future_funding(year, to_fund):
    book = shipped("crosson")
    for method in METHODS.values():
        parts = [book[f"Balance!{key}_{year}.{method}"] for key in ("unfunded", "cost", "later_costs", "rounding")]
        assert sum(parts) == pytest.approx(to_fund, abs=TOLERANCE)
