"""In a home-made workbook, each filled cell beside an input range is used, or is named."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter
from users_books import BASIS, CENSUS, PLAN, liability, workbook

from xlpension import Book

TABLES = [["age", "turnover"], [20, 0.1], [40, 0.05]]
INPUTS = {"Census": CENSUS, "Plan": PLAN, "Basis": BASIS, "Tables": TABLES}


def opened(sheet, cells, named=True):
    """Each input is on its own sheet, from C4."""
    sheets = {name: [[], [], [], *([None, None, *row] for row in rows)] for name, rows in INPUTS.items()}
    ranges = {
        name: f"{name}!$C$4:${get_column_letter(2 + len(rows[0]))}${3 + len(rows)}" for name, rows in INPUTS.items()
    }
    call = f'=PEN_VALUE({",".join(ranges if named else ranges.values())},"UC","liability")'
    source = workbook({"Results": [[call]], **sheets}, **(ranges if named else {}))
    for address, value in cells.items():
        source[sheet][address] = value
    return Book(source)


@pytest.mark.parametrize(
    ("sheet", "cells", "words"),
    [
        ("Plan", {"G4": "increase", "G5": 0.03}, "Plan!G4:G5: 1 column lies to the right of Plan"),
        ("Plan", {"B4": "Increases", "B5": 0.03}, "Extend the name to column B"),
        ("Plan", {"C6": "rate", "E6": 0.02}, "below the end of Plan"),
        ("Census", {"H4": "No. of Employees", "H5": 9, "H6": 4}, "to the right of Census"),
        ("Census", {"H4": "Notes", "H5": "x", "I4": "Paid as", "I5": "50% J&S"}, "Census!I4:I5"),
        ("Census", {"C3": "A0", "D3": "M", "E3": 50, "F3": 3}, "Extend the name to row 3"),
        ("Basis", {"C3": "multiplier", "D3": 0.8}, "above the top of Basis"),
        ("Basis", {"E4": "setback", "E5": "frequency"}, "to the right of Basis"),
        ("Tables", {"E4": "disability", "E5": 0.01, "E6": 0.02}, "to the right of Tables"),
    ],
)
def test_more_of_the_input_is_an_error_and_by_address_a_warning(sheet, cells, words):
    assert words in str(*opened(sheet, cells).errors())
    by_address = opened(sheet, cells, named=False)
    assert by_address.errors() == []
    assert "would be left out" in str(*by_address.warnings())


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Plan", {"I4": "increase", "I5": 0.03}),
        ("Plan", {"C9": "more", "D9": "death", "E9": 1}),
        ("Basis", {"C20": "multiplier", "D20": 0.8}),
        ("Basis", {"E4": "as last year"}),
        ("Census", {"H4": "Department", "H5": "Sales"}),
        ("Census", {"H4": "benefit", "H5": "=F5*100", "H6": "=F6*100"}),
        ("Census", {"G3": "Monthly"}),
        ("Census", {"C7": "Ann Lee"}),
        ("Census", {"B4": "No.", "B5": 1, "B6": 2}),
        ("Basis", {"C8": "Prepared by", "D8": "JS"}),
    ],
)
def test_what_is_doubtful_or_further_off_is_a_warning(sheet, cells):
    book = opened(sheet, cells)
    assert book.errors() == []
    assert str(*book.warnings()).startswith(f"{sheet}!")


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Census", {"C3": "Members at 1 January", "C7": "Total", "G7": "=SUM(G5:G6)", "C9": "Source: payroll"}),
        ("Census", {"H4": "factor", "H5": "=PEN_QX(826,E5)", "H6": "=PEN_QX(826,E6)"}),
        ("Basis", {"C3": "name", "D3": "value", "E3": "note", "E4": "as last year"}),
        ("Plan", {"G4": "Notes", "G5": "Rule 4.2", "C6": "See the trust deed."}),
    ],
)
def test_titles_totals_notes_and_results_bring_nothing(sheet, cells):
    book = opened(sheet, cells)
    assert book.errors() == book.warnings() == []


@given(st.data(), st.sampled_from(list(INPUTS)), st.sampled_from([0.8, 65, "=1+1", True]))
def test_any_figure_beside_a_range_is_named(data, sheet, value):
    bottom, right = 3 + len(INPUTS[sheet]), 2 + len(INPUTS[sheet][0])
    beside = [(row, column) for row in (3, bottom + 1) for column in range(3, right + 1)]
    beside += [(row, column) for row in range(4, bottom + 1) for column in (2, right + 1)]
    row, column = data.draw(st.sampled_from(beside))
    book = opened(sheet, {f"{get_column_letter(column)}{row}": value})
    (problem,) = book.errors() + book.warnings()
    assert book["Results!A1"] == pytest.approx(liability(CENSUS[1:]))
    assert problem.place.source.startswith(f"{sheet}!")
    assert f"to row {row}," in problem.message or f"to column {get_column_letter(column)}," in problem.message


@pytest.mark.parametrize(
    ("formula", "rows", "errors", "warnings"),
    [
        ("PEN_ANNUITY(826,65,5%,Given)", [["frequency", 12], ["increase", 0.02], ["setback", 3]], 1, 0),
        ("PEN_PV(Given,5%)", [[1, 100], [2, 100], [3, 100]], 1, 0),
        ("PEN_PV(Given,5%)", [[1, 100], [2, 100], ["=A2+1", "=B2*1.02"]], 0, 1),
        ("PEN_PV(Given,5%)", [[1, 100], [2, 100], ["NPV", "=NPV(5%,B1:B2)"]], 0, 0),
    ],
)
def test_a_row_under_another_named_range(formula, rows, errors, warnings):
    book = Book(workbook({"Results": [[f"={formula}"]], "Given": rows}, Given="Given!$A$1:$B$2"))
    assert (len(book.errors()), len(book.warnings())) == (errors, warnings)
