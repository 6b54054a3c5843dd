"""Real cells in LibreOffice. One run of it calculates every workbook here, with no saved value to go by."""

import datetime as dt
import re

import openpyxl
import pytest
from host_cases import FUNCTIONS, RATES, cases
from libreoffice_calc import (
    assert_same,
    differences,
    headless_values,
    private_office,
    recalculate,
    require_libreoffice,
    values,
    without_values,
)
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula

from xlpension.cells import ErrorValue
from xlpension.hosts import self_test

KINDS_OF_CELL = {
    "date": ("=PEN_ANNUITY(A1:B4,D1,0)", 1.5),
    "blanks in a range": ("=PEN_ANNUITY(A1:B9,100,0)", 1.75),
    "skipped arguments": ("=PEN_ANNUITY(A1:B4,100,0,,)", 1.75),
    "skipped required argument": ("=PEN_ANNUITY(A1:B4,100,)", "#VALUE!"),
    "a failure is not summed away": ("=SUM(1,PEN_ANNUITY(A1:B4,20,0))", "#VALUE!"),
    "an option with no value": ('=PEN_ANNUITY(A1:B4,100,0,"improvement")', "#VALUE!"),
    "text compared as the docs advise": ('=IF(D4&""=D5,MATCH(D5,INDEX(D4:D5&"",0),0),"unequal")', 1),
    # These three differ from the other programs, and docs/jobs/add-ins.md says so.
    "a lone blank cell is 0": ("=PEN_ANNUITY(A1:B4,100,D9)", 1.75),
    "TRUE is 1": ('=PEN_ANNUITY(A1:B4,100,0,"defer",D2)', 0.75),
    "an error cell is passed on": ('=PEN_ANNUITY(A1:B4,100,D3,"errors","text")', "#N/A"),
}


def block(sheet, top, left, rows):
    """Write a value or rows, and give their address."""
    rows = rows if isinstance(rows, list) else [[rows]]
    for row, cells in enumerate(rows, top):
        for column, value in enumerate(cells, left):
            cell = sheet.cell(row, column, value.text if isinstance(value, ErrorValue) else value)
            if isinstance(value, str):
                cell.data_type = "s"
    return f"{get_column_letter(left)}{top}:{get_column_letter(left + len(rows[0]) - 1)}{top + len(rows) - 1}"


def case_books():
    """A workbook that makes each case on a sheet of its own, and one that holds what it should come to."""
    live, expected = openpyxl.Workbook(), openpyxl.Workbook()
    for function in FUNCTIONS:
        for number, case in enumerate(cases(function.cell_name)):
            sheet, answers = (book.create_sheet(f"{function.cell_name}.{number}") for book in (live, expected))
            result = block(answers, 1, 1, case.expected)
            addresses = []
            for argument in case.arguments:
                top = answers.max_row + 2
                addresses.append(block(sheet, top, 1, argument))
                block(answers, top, 1, argument)
            sheet["A1"] = ArrayFormula(result, f"={case.name}({','.join(addresses)})")
    return live, expected


def kinds_book():
    book = openpyxl.Workbook()
    sheet = book.active
    block(sheet, 1, 1, RATES)
    sheet["D1"], sheet["D2"], sheet["D3"] = dt.date(1900, 4, 10), True, "=NA()"
    sheet["D4"], sheet["D5"] = '=PEN_ANNUITY(A1:B4,20,0,"errors","text")', '=D4&""'
    for row, (formula, _) in enumerate(KINDS_OF_CELL.values(), 1):
        sheet[f"F{row}"] = formula
    return book


def book_of_1904():
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["=PEN_ANNUITY(826,65,0.05)", '=PEN_ANNUITY(826,65,0.05,"errors","text")'])
    return book


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """Each workbook as LibreOffice saved it, by name."""
    folder = tmp_path_factory.mktemp("calc")
    require_libreoffice(folder)
    made = {"cases": case_books()[0], "kinds": kinds_book(), "1904": book_of_1904(), "self-test": self_test.workbook()}
    for name, book in made.items():
        book.save(folder / f"{name}.xlsx")
    books = [folder / f"{name}.xlsx" for name in made]
    calc = private_office(folder)
    saved = {path.stem: path for path in recalculate(calc, books, folder)}
    (saved["by way of ods"],) = calc.convert(calc.convert([saved["self-test"]], folder, "ods"), folder / "back")
    return saved


@pytest.mark.slow
def test_every_function_gives_the_headless_answers_and_errors(live):
    assert_same(values(case_books()[1]), values(live["cases"]))


@pytest.mark.slow
@pytest.mark.parametrize(("row", "kind"), list(enumerate(KINDS_OF_CELL, 1)))
def test_each_kind_of_cell(live, row, kind):
    assert values(live["kinds"])[f"Sheet!F{row}"] == KINDS_OF_CELL[kind][1]


@pytest.mark.slow
def test_a_workbook_with_1904_dates_is_refused(live):
    cells = values(live["1904"])
    assert cells["Sheet!A1"] == "#VALUE!" and "1899-12-30" in cells["Sheet!B1"]


@pytest.mark.slow
def test_the_self_test_passes(live):
    assert re.fullmatch(r"All \d+ tests pass\.", values(live["self-test"])["Self-test!A2"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["self-test", "by way of ods"])
def test_a_workbook_that_libreoffice_saved_still_calculates_headless(live, name, tmp_path):
    assert_same(headless_values(without_values(live[name], tmp_path / "emptied.xlsx")), values(live["self-test"]))


@pytest.mark.slow
def test_saved_values_are_really_removed(live, tmp_path):
    emptied = values(without_values(live["cases"], tmp_path / "emptied.xlsx"))
    assert emptied == {address: value for address, value in values(case_books()[0]).items() if address[-3:] != "!A1"}


def test_differences_are_found():
    assert len(differences({"a": 1.0, "b": "x", "c": 2.0}, {"a": 1.000001, "b": "#VALUE!", "d": 0.0})) == 4
