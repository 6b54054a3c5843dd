"""Rolling a workbook that a user made, with nothing in it but defined names."""

import datetime as dt

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from typer.testing import CliRunner

from xlpension import Book
from xlpension.books.roll import roll
from xlpension.cells import ErrorValue, to_serial
from xlpension.cli.app import app
from xlpension.errors import PensionError

CENSUS = [["id", "birth_date", "pay"], ["007", dt.date(1970, 5, 1), 50_000], ["=B", dt.date(1980, 2, 29), 60_000]]
NAMES = {
    "Valuation_Date": "B1",
    "Assets": "B2",
    "Owed": "B3",
    "Next_Owed": "B4",
    "Unfunded": "B5",
    "Checks": "B6",
    "Prior_Assets": "B7",
    "Next_Prior_Assets": "B2",
    "Basis": "D1:E4",
    "Prior_Basis": "G1:H4",
    "Census": "A20:C25",
    "Prior_Census": "E20:G25",
}
CELLS = {
    **{"B1": dt.date(2024, 2, 29), "B2": 700, "B3": 1000, "B4": "=Owed*1.05-100", "B5": "=Owed-Assets"},
    **{"A6": "Something is owed", "B6": "=Owed>0"},
    **{"D1": "interest", "E1": 0.05, "D2": "Valuation date", "E2": "=Valuation_Date", "D3": "year", "E3": 2024},
}


def workbook(cells=(), names=()):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "My plan"
    for address, value in (CELLS | dict(cells)).items():
        sheet[address] = value
    for row, values in enumerate(CENSUS, 20):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column, value)
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
    for name, address in (NAMES | dict(names)).items():
        if address:
            fixed = openpyxl.utils.absolute_coordinate(address)
            book.defined_names[name] = DefinedName(name, attr_text=f"'My plan'!{fixed}")
    return book


def rolled(cells=(), names=()):
    book = Book(workbook(cells, names))
    roll(book)
    return book


def run(*arguments):
    return CliRunner().invoke(app, ["roll", *map(str, arguments)])


def test_each_next_name_is_read_before_any_is_written():
    book = rolled()
    assert (book["Owed"], book["Next_Owed"], book["Prior_Assets"]) == (950, 897.5, 700)
    swapped = rolled({"J1": 1, "J2": 2}, {"Left": "J1", "Right": "J2", "next_left": "J2", "NEXT_RIGHT": "J1"})
    assert (swapped["Left"], swapped["Right"]) == (2, 1)


def test_this_years_inputs_become_last_years_unchanged():
    before, book = Book(workbook()), rolled({"E25": "left from the year before"})
    assert book["Prior_Census"] == before["Census"]
    assert book["Prior_Basis"] == before["Basis"]
    assert book.to_openpyxl().active["F21"].value == dt.datetime(1970, 5, 1)


def test_the_census_and_assets_are_missing_and_nothing_looks_calculated():
    book = rolled()
    assert book["Census"] == [CENSUS[0], *[[None] * 3] * 5]
    assert book["Assets"] == "missing"
    assert isinstance(book["Unfunded"], ErrorValue)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("=Valuation_Date", dt.date(2025, 2, 28)),
        (dt.date(2024, 7, 1), dt.date(2025, 7, 1)),
        ("=DATE(2024,7,1)", dt.date(2025, 7, 1)),
        ("DATE(2024, 7, 1)", dt.date(2025, 7, 1)),
        ("2024-12-31", dt.date(2025, 12, 31)),
    ],
)
def test_the_date_moves_on_one_year_however_it_is_written(written, expected):
    book = rolled({"E2": written})
    assert book["Valuation_Date"] == to_serial(dt.date(2025, 2, 28))
    assert [row[1] for row in book["Basis"][:3]] == [0.05, to_serial(expected), 2025]
    assert (book.formula("E2") is not None) == (written == "=Valuation_Date")


def test_a_date_named_inside_the_basis_moves_only_once():
    book = rolled({"E2": dt.date(2024, 1, 1)}, {"Valuation_Date": "E2"})
    assert book["Valuation_Date"] == to_serial(dt.date(2025, 1, 1))


def test_a_next_name_overrides_what_roll_would_do():
    book = rolled({"J1": "=Assets*2", "J2": dt.date(2024, 8, 31)}, {"Next_Assets": "J1", "Next_Valuation_Date": "J2"})
    assert book["Assets"] == 1400
    assert book["Valuation_Date"] == book["Basis"][1][1] == to_serial(dt.date(2024, 8, 31))


def test_a_formula_for_the_assets_stays_only_if_it_waits_for_the_new_ones():
    smoothed = rolled({"B2": "=0.9*Market_Assets", "J1": 800}, {"Market_Assets": "J1"})
    assert (smoothed.formula("Assets"), smoothed["Market_Assets"]) == ("=0.9*Market_Assets", "missing")
    assert rolled({"B2": "=SUM(J1:J2)", "J1": 300, "J2": 400})["Assets"] == "missing"


def test_a_shorter_block_leaves_nothing_of_the_old_one():
    cells = {"J1": 1, "J2": 2, "J3": 3, "K1": "=J2", "K2": "=J3", "K3": '=""'}
    assert rolled(cells, {"Layers": "J1:J3", "Next_Layers": "K1:K3"})["Layers"] == [[2], [3], [None]]


@pytest.mark.parametrize(
    ("cells", "names", "message"),
    [
        ({}, {"Next_Owd": "B4"}, "Next_Owd has nowhere to go.*Did you mean Owed"),
        ({}, {"Next_Owed": "B2:B4"}, "Owed holds one value"),
        ({"E22": "a note"}, {"Prior_Census": "E20:G21"}, "Prior_Census.*E22 is in the way"),
        ({"E2": "01/07/2024"}, {}, 'E2 .valuation_date. is "01/07/2024"'),
        ({"B3": -1}, {}, "Something is owed"),
        ({"J1": "=1/0"}, {}, "J1"),
        ({}, {"Census": None, "Next_Owed": None, "Next_Prior_Assets": None}, "nothing to roll"),
    ],
)
def test_what_cannot_be_rolled_is_refused_and_no_file_is_written(tmp_path, cells, names, message):
    with pytest.raises(PensionError, match=message):
        rolled(cells, names)
    workbook(cells, names).save(tmp_path / "now.xlsx")
    result = run(tmp_path / "now.xlsx", "-o", tmp_path / "next.xlsx")
    assert (result.exit_code, type(result.exception)) == (1, SystemExit)
    assert not (tmp_path / "next.xlsx").exists()


def test_the_command_overwrites_only_when_told_and_never_this_years_book(tmp_path):
    now, following = tmp_path / "now.xlsx", tmp_path / "next.xlsx"
    workbook().save(now)
    original = now.read_bytes()
    following.write_bytes(b"a year's work")
    refused = run(now, "-o", following)
    assert (refused.exit_code, following.read_bytes()) == (1, b"a year's work")
    assert "--force" in refused.stderr
    assert run(now, "-o", now, "--force").exit_code == 2

    result = run(now, "-o", following, "--force")
    assert result.exit_code == 0
    assert "Missing until you fill them in: Census, Assets." in result.stderr
    assert (Book(following)["Owed"], now.read_bytes()) == (950, original)
    assert run(following, "-o", tmp_path / "after.xlsx").exit_code == 1  # not until it is filled in


def test_every_column_of_the_basis_is_kept_and_moved_on():
    rows = [["name", "value", "asc715"], ["year", 2024, 2025], ["valuation_date", None, dt.date(2023, 12, 31)]]
    cells = {f"{letter}{10 + n}": cell for n, row in enumerate(rows) for letter, cell in zip("JKL", row, strict=True)}
    names = {"Basis": "J10:L12", "Prior_Basis": "N10:O12"}
    book = rolled(cells, names)
    assert book["Prior_Basis"] == Book(workbook(cells, names))["Basis"]
    assert [row[1:] for row in book["Basis"][1:]] == [[2025, 2026], [None, to_serial(dt.date(2024, 12, 31))]]
