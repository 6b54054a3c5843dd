"""The law's yearly figures in Tables: which books have them, and what a year that they lack does."""

import warnings

import pytest
from project_paths import RELEASES
from template_books import shipped

import xlpension
from xlpension import Book, PensionError
from xlpension.books.book import contents
from xlpension.books.rate_files import blocks_to_add
from xlpension.books.roll import filled_rows
from xlpension.inputs.tables import inspect_tables
from xlpension.templates import starting
from xlpension.templates.catalogue import layout, opened, reports
from xlpension.templates.client.declared import basis_columns, with_tables
from xlpension.templates.client.given import Year
from xlpension.templates.reports.legal_figures import TABLES

LAW = [row for block in TABLES for row in (*block, [])]
NAMES = {"pbgc_flat_rate", "pbgc_variable_rate", "pbgc_cap", "limit_401a17", "limit_415b", "ss_wage_base"}
RELEASE_1 = RELEASES / "1"
IRC430 = list(reports("irc430").values())


def worked_out(formula, tables=LAW):
    plan = [["name", "on", "amount", "form"], ["cash", "retired", formula, "lump sum"]]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65}
    with warnings.catch_warnings(action="error"):
        return xlpension.value([["id", "status", "age"], ["R", "retired", 70]], plan, basis, tables, "UC", "liability")


def tables_of(year):
    tables, problems = inspect_tables([row for block in with_tables(year, IRC430).tables for row in (*block, [])])
    assert problems == []
    return tables


def test_published_figures():
    figures = {"limit_401a17(2026)": 360_000, "limit_415b(2026)": 290_000, "limit_401a17(1994.5)": 150_000}
    figures |= {"ss_wage_base(2026)": 184_500, "ss_wage_base(1937)": 3000, "pbgc_cap(2023)": 652}
    assert {formula: worked_out(formula) for formula in figures} == figures


@pytest.mark.parametrize(("table", "year"), [("limit_415b", 2027), ("limit_401a17", 1993), ("pbgc_flat_rate", 2022)])
def test_a_year_that_is_not_listed_is_refused_by_name(table, year):
    with pytest.raises(PensionError, match=f"{table} has no figure for year {year}.*enter it in its block"):
        worked_out(f"{table}({year})")


def test_a_year_is_added_by_a_row_in_either_order():
    block = [["Year (Listed only)", "cap"], [2030, 3], [2027, 2], [2026, 1]]
    assert worked_out("cap(2027) + cap(2030)", block) == 5
    with pytest.raises(PensionError, match="year 2028"):
        worked_out("cap(2028)", block)


@pytest.mark.parametrize(
    "block",
    [
        [["year (listed only)", "cap"], ["2020-2024", 1]],
        [["year (listed only)", "cap"], [2020.5, 1]],
        [["year (listed only)", "cap (linear)"], [2020, 1]],
        [["year", "cap (listed only)"], [2020, 1]],
        [["cap(year, age) listed only", 20, 30], [2020, 1, 2]],
    ],
)
def test_listed_only_is_refused_where_it_would_be_ignored(block):
    with pytest.raises(PensionError, match="listed only"):
        worked_out("1", block)


def test_a_name_of_the_users_is_never_taken():
    own = [["year", "Limit 415b"], [2000, 1]]
    plan = [["name", "on", "amount"], ["pbgc_cap", None, 1]]
    tables = tables_of(Year([["id", "SS wage base"]], plan, tables=[own], basis_rows=[["pbgc_variable_rate", 1]]))
    assert set(tables) == {"limit_415b", "limit_401a17", "pbgc_flat_rate"}
    assert tables["limit_415b"].values.tolist() == [1]
    assert tables["limit_401a17"].values[-1] == 360_000


def test_they_are_added_once():
    assert set(tables_of(with_tables(Year(), IRC430))) == NAMES


def test_a_report_of_ones_own_declares_columns_and_blocks(tmp_path):
    path = tmp_path / "own.py"
    path.write_text('TITLE = "Own"\nBASIS_COLUMNS = ["low"]\nTABLES = [[["year", "fee"], [2026, 5]]]\nadd = print\n')
    modules = reports(f"irc430,{path}").values()
    assert basis_columns(modules) == ["pbgc", "low"]
    assert with_tables(Year(), modules).tables[-1][:2] == [["year", "fee"], [2026, 5]]


def test_the_example_reads_them_and_the_cover_does_not_call_them_its_own():
    book = shipped("irc430")
    assert book["flat_premium"] == 111 * book["lives"]
    left = book["leftovers"]
    assert "Basis pbgc interest" in left
    assert not any(name in left for name in (*NAMES, "pay_limit", "Basis mortality"))
    assert "warning" not in book.column("problems.severity")
    printed = {cell for row in book["rates"] for cell in row}
    assert printed & NAMES == {"limit_401a17"}


def test_a_publishers_file_stays_listed_only(tmp_path):
    (tmp_path / "fees.csv").write_text("year (listed only),fee\n2026,5\n")
    with pytest.raises(PensionError, match="fee has no figure for year 2027"):
        worked_out("fee(2027)", blocks_to_add(tmp_path / "fees.csv", {})[0])


@pytest.mark.slow
def test_a_book_of_release_1_gains_them_and_the_column():
    old = Book(RELEASE_1 / "irc430.xlsx")
    new, *_ = starting.brought_forward(old, None)
    own = filled_rows(old, "Tables")
    assert [row[: len(own[0])] for row in filled_rows(new, "Tables")[: len(own)]] == own
    assert set(inspect_tables(new["Tables"])[0]) > NAMES
    assert filled_rows(new, "Basis")[:2] == [["name", "value", "pbgc"], ["interest", old["Interest"], None]]
    assert new["PBGC_Premium"] == " "
    again, *_ = starting.brought_forward(new, None)
    assert all(filled_rows(again, name) == filled_rows(new, name) for name in ("Tables", "Basis"))


@pytest.mark.slow
def test_a_combined_book_values_the_premium_on_the_funding_assumptions():
    book = opened(layout("valuation,irc430"))
    premium = book["irc430_PBGC_Premium"]
    assert premium > 0 and not book.errors() and not book.failed_checks()
    found = book.evaluate('=PEN_SETTINGS(Census,Plan,Basis,Tables,"show","prescribed","basis_column","pbgc")')
    assert not dict(found)["fault"]
    alone, *_ = starting.brought_forward(book, "irc430")
    assert alone["PBGC_Premium"] == premium

    basis, rows = contents(book).area("Basis"), filled_rows(book, "Basis")
    row = basis.top + [row[0] for row in rows].index("mortality_retired")
    book[str(basis.cell(basis.sheet, row, 1 + rows[0].index("pbgc")))] = None  # so it takes the value column's
    assert "has the funding assumptions" in " ".join(map(str, book.failed_checks()))
    assert book["irc430_PBGC_Premium"] == " "
