"""Ramsay (1993) and Bailey's discussion, read from the workbook. Errata stand at their recomputed values."""

import numpy as np
import pytest
from paper_figures import corrected, label_of
from template_books import TemplateBook, shipped

from xlpension.life.approximations import Haldane, Moments

BASES = ("traditional", "individual", "group")


def printed(prefix):
    """{row: {column: figure}}, without the cells that were lost."""
    rows = corrected("ramsay1993", prefix)
    return {label_of(row): {column: float(row[column]) for column in list(row)[1:] if row[column]} for row in rows}


@pytest.fixture(scope="module")
def book():
    return shipped("ramsay")


def assert_schedule(book, key, table, tolerance, names=None):
    for column in dict.fromkeys(column for row in table.values() for column in row):
        found = book.column(f"{key}.{(names or {}).get(column, column)}")
        for figure, (label, row) in zip(found, table.items(), strict=True):
            if column in row:
                allowed = tolerance[column] if isinstance(tolerance, dict) else tolerance
                assert figure == pytest.approx(row[column], abs=allowed), (label, column)


@pytest.mark.parametrize("number", range(1, 9))
def test_tables_1_to_8(book, number):
    table = printed(f"table_0{number}")
    assert book.column(f"table_{number}.age") == [float(age) for age in table]
    assert_schedule(book, f"table_{number}", table, 1e-4 if number == 1 else 1e-6)


def test_pensioners_factors(book):
    assert_schedule(book, "table_a2", printed("table_a02"), 1e-6)


@pytest.mark.parametrize(
    ("number", "key"),
    [
        ("03", "first_traditional"),
        ("04", "first_individual"),
        ("11", "second_traditional"),
        ("12", "second_individual"),
    ],
)
def test_each_life(book, number, key):
    table = printed(f"table_a{number}")
    assert book.column(f"{key}_lives.entry_age") == [float(label.split("/")[0]) for label in table]
    assert_schedule(book, f"{key}_lives", table, 0.01)


@pytest.mark.parametrize(("number", "year", "tolerance"), [("05", "first", 1), ("13", "second", 0.01)])
def test_the_actives_totals(book, number, year, tolerance):
    for item, row in printed(f"table_a{number}").items():
        line = f"Members!{year}_{item.replace('percentile', 'individual')}"
        assert {method: book[f"{line}.{method}"] for method in row} == pytest.approx(row, abs=tolerance), item


def test_the_groups_moments(book):
    years = {"t0": "first", "t1": "second"}
    for item, row in printed("table_a06_group_moments").items():
        found = {key: book[f"Group!{years[key[-2:]]}_{item}.{key[:-3]}"] for key in row}
        assert found == pytest.approx(row, abs=1e-6 if item == "skewness" else 0.1), item
    lines = {"group_pvfb": "percentile", "traditional_pvfb": "mean", "psi": "psi"}
    for item, row in printed("table_a06_group_pvfb").items():
        found = {key: book[f"Group!{years[key]}_{lines[item]}.plan"] for key in row}
        assert found == pytest.approx(row, abs=1e-8 if item == "psi" else 0.1), item
    for item, row in printed("table_a07").items():
        found = {key: book[f"Group!start_{item.removesuffix('_50')}.{key}"] for key in row}
        assert found == pytest.approx(row, abs=1e-6 if item == "skewness" else 0.1), item


@pytest.mark.parametrize(("sheet", "first"), [("First year", 8), ("Second year", 14)])
@pytest.mark.parametrize(("place", "method"), list(enumerate(["FIL", "AAN", "AGG"])))
def test_the_spread_methods(book, sheet, first, place, method):
    for item, row in printed(f"table_a{first + place:02}").items():
        line, scale = ("rate", 100) if item == "u_pct" else (item, 1)
        found = {basis: scale * book[f"{sheet}!{method}_{line}.{basis}"] for basis in BASES}
        assert found == pytest.approx(row, abs={"u_pct": 1e-6, "pvfs": 2}.get(item, 1)), item


@pytest.mark.parametrize(("number", "group", "tolerance"), [(1, "actives", 500), (2, "retirees", 110)])
def test_baileys_percentiles(book, number, group, tolerance):
    names = {"haldane": f"{group}_approximate", "exact": f"{group}_true", "haldane_relative_error": f"{group}_error"}
    table = printed(f"bailey_table_{number}")
    assert book.column("bailey.probability") == [float(label) for label in table]
    tolerances = {"haldane": tolerance, "exact": tolerance, "haldane_relative_error": 1e-4}
    assert_schedule(book, "bailey", table, tolerances, names)


def test_baileys_summary(book):
    table = printed("bailey_summary")
    for item, line in {"mean": "first_mean", "sd": "first_sd", "mean_abs_deviation": "deviation"}.items():
        for group in ("actives", "retirees"):
            assert book[f"Group!{line}.{group}"] == pytest.approx(table[item][f"{group}_exact"], abs=2.5)


@pytest.mark.parametrize("group", ["actives", "retirees"])
def test_the_moments_of_haldanes_curve_itself(book, group):
    moments = Moments(*(book[f"Group!first_{item}.{group}"] for item in Moments._fields))
    edges = moments.mean + moments.sd * np.linspace(-9, 7, 20_001)
    chances, amounts = np.diff(list(map(Haldane(moments).chance, edges))), (edges[1:] + edges[:-1]) / 2
    departures = amounts - chances @ amounts
    found = [chances @ amounts, (chances @ departures**2) ** 0.5, chances @ abs(departures)]
    table = printed("bailey_summary")
    expected = [table[item][f"{group}_haldane"] for item in ("mean", "sd", "mean_abs_deviation")]
    assert found == pytest.approx(expected, abs=2.5)


def test_baileys_combined_median(book):
    table = {item: row["value"] for item, row in printed("bailey_combined").items()}
    assert book["Group!ratio.plan"] == pytest.approx(table.pop("ratio"), abs=1e-6)
    found = {
        "combined_median": book["Group!median.plan"],
        "sum_of_separate_medians": book["Group!median.actives"] + book["Group!median.retirees"],
        "actives_share": book["Group!share.actives"],
        "retirees_share": book["Group!share.retirees"],
    }
    assert found == pytest.approx(table, abs=110)


def test_a_bare_call_gives_the_papers_figures(book):
    call = '=PEN_VALUE(Census,Plan,Basis,Tables,"AAN","normal_cost"{})'
    assert book.evaluate(call.format("")) == pytest.approx(383252.72, abs=1)
    assert book.evaluate(call.format(',"pooling","group","confidence",0.5')) == pytest.approx(383164.82, abs=1)
    entry_age = '=PEN_VALUE(Census,Plan,Basis,Tables,"EAN","liability","entry_age_rate","totals","where","age<65")'
    assert book.evaluate(entry_age) == pytest.approx(7_383_238, abs=1)


def test_the_charts(book):
    for model in ("lifetimes", "all"):
        assert sum(book.column(f"bands.{model}")) == pytest.approx(1, abs=0.001)
    middle = book.column("costs.confidence").index(0.5)
    assert {basis: book.column(f"costs.{basis}")[middle] for basis in BASES} == pytest.approx(
        printed("table_a10")["nc"], abs=1
    )


def test_hattendorffs_theorem(book):
    whole = book.evaluate("=PEN_ANNUITY_SD(826,65,0.08)^2")
    assert book["hattendorff.today@total"] == pytest.approx(whole, rel=1e-12)


def test_a_member_whose_id_is_a_number_has_its_ages():
    book = TemplateBook("ramsay")
    census = book.book.get("Census")
    census[1][0] = 101
    book.book.set("Census", census)
    assert (book["first_traditional_lives.entry_age@1"], book["first_traditional_lives.age@1"]) == (25, 27)
