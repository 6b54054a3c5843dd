"""Ramsay (1993), Tables A-17 to A-28 and the workings in the text, as the `ramsay` workbook gives them."""

import pytest
from paper_figures import corrected, label_of
from template_books import shipped

METHODS = {23: "PUC", 24: "EAN", 26: "FIL", 27: "AAN", 28: "AGG"}


def printed(prefix):
    """Each figure as (row, column, value)."""
    for row in corrected("ramsay1993", prefix):
        columns = list(row)
        for column in columns if columns[0] == "entry_age" else columns[1:]:
            if row[column]:
                yield label_of(row), column, float(row[column])


def assert_table(pattern, figure, tolerance, count):
    expected = {(row, column): value for row, column, value in printed(pattern)}
    assert len(expected) == count
    assert {place: figure(*place) for place in expected} == pytest.approx(expected, abs=tolerance)


@pytest.fixture(scope="module")
def book():
    return shipped("ramsay")


@pytest.mark.parametrize(("table", "method"), [(17, "PUC"), (18, "EAN")])
def test_the_gain_under_an_individual_method(book, table, method):
    assert_table(f"table_a{table}", lambda row, basis: book[f"Gains!{method}_{row}.{basis}"], 1, 18)


def test_the_gain_under_the_spread_methods(book):
    assert_table("table_a19", lambda row, basis: book[f"Gains!{row[:3].upper()}_gain.{basis}"], 4, 9)


@pytest.mark.parametrize(("table", "count"), [(23, 20), (24, 20), (26, 36), (27, 36), (28, 39)])
def test_the_gain_by_source(book, table, count):
    assert_table(f"table_a{table}", lambda row, basis: book[f"Sources!{METHODS[table]}_{row}.{basis}"], 4, count)
    assert set(book.column(f"Sources!{METHODS[table]}_unexplained@all")) == {0}


def one_life(book, schedule, row, column, years_on):
    entry_age, age = map(float, row.replace("40/51", "45/51").split("/"))
    lives = list(zip(book.column(f"{schedule}.entry_age"), book.column(f"{schedule}.age"), strict=True))
    return book.column(f"{schedule}.{column}")[lives.index((entry_age, age + years_on))]


def test_the_expected_liability_of_each_life(book):
    def figure(row, column):
        method, _, basis = column.partition("_")
        name = f"{method.upper()}_{basis.replace('percentile', 'individual')}" if method in ("puc", "ean") else column
        return one_life(book, "expected_liabilities", row, name, 0)

    assert_table("table_a20", figure, 0.01, 48)


def test_the_expected_present_values_of_each_life(book):
    def figure(row, column):
        return one_life(book, "expected_values", row, column.removesuffix("_at_t0"), 1) - (column == "age_at_t0")

    assert_table("table_a25", figure, 0.1, 35)


@pytest.mark.parametrize(("table", "line", "count"), [(21, "expected", 3), (22, "salary_gain", 4)])
def test_the_totals_for_those_who_stayed(book, table, line, count):
    def figure(row, method):
        return book[f"Expected!{line}_{row.replace('percentile', 'individual')}.{method.upper()}"]

    assert_table(f"table_a{table}", figure, 1, count)


def test_the_workings_in_the_text(book):
    lines = {"retiree_release_expected_age_67": "release_1", "retiree_release_expected_age_70": "release_2"}
    tolerances = {"expected_pvfs_survivors": 12, "salary_change_in_pvfs": 12}
    tolerances |= {"payment_factor_constant": 1e-7, "payment_factor_q_coefficient": 1e-5}
    figures = list(printed("text_gain_workings"))
    assert len(figures) == 32
    for row, basis, value in figures:
        assert book[f"Expected!{lines.get(row, row)}.{basis}"] == pytest.approx(value, abs=tolerances.get(row, 4)), row
