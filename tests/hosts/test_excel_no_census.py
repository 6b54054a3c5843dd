"""A report whose census was too large to copy keeps its figures when Excel opens it."""

import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from project_paths import WORKBOOKS

from xlpension import Book, PensionWarning
from xlpension.books import limits
from xlpension.cells import ErrorValue

CALL = '=PEN_VALUE(Census,D1:F2,H1:I4,"","UC","liability")'
ELSEWHERE = "C:\\Users\\bob\\xlpension.xlam"


def write_members(path, count):
    rows = (f"R{number},retired,M,1950-01-01,{1000 + number}" for number in range(count))
    path.write_text("\n".join(["id,status,sex,birth_date,benefit", *rows]))
    return path


def part(path, name="xl/workbook.xml"):
    with zipfile.ZipFile(path) as parts:
        return parts.read(name).decode()


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Writes the report of a user's own workbook, which openpyxl saved, after replacing some of its XML."""
    monkeypatch.setattr(limits, "CENSUS_ROWS_WRITTEN", 3)

    def write(*changes, members=3, named="workbook", extra=None):
        made = openpyxl.Workbook()
        sheet = made.active
        sheet.append(["id", "age", None, "name", "on", "amount", None, "valuation_date", 45658, None, CALL, extra])
        sheet.append(["A", 70, None, "pension", "retirement", 0, None, "interest", 0.05])
        sheet["H3"], sheet["I3"], sheet["H4"], sheet["I4"] = "mortality", 826, "retirement_age", 65
        if named == "table":
            sheet.add_table(Table(displayName="Census", ref="A1:B2"))
            sheet["K1"] = CALL.replace("Census", "Census[#All]")
        else:
            names = made.defined_names if named == "workbook" else sheet.defined_names
            names["Census"] = DefinedName("Census", attr_text="Sheet!$A$1:$B$2")
        made.save(tmp_path / "made.xlsx")
        with zipfile.ZipFile(tmp_path / "made.xlsx") as old, zipfile.ZipFile(tmp_path / "own.xlsx", "w") as new:
            for name in old.namelist():
                xml = old.read(name).decode()
                new.writestr(name, re.sub(*changes, xml) if changes else xml)
        book = Book(tmp_path / "own.xlsx")
        if members:
            book.use_census(write_members(tmp_path / "members.csv", members))
            assert not book.errors()
        book.save(tmp_path / "report.xlsx")
        return tmp_path / "report.xlsx"

    return write


@pytest.mark.slow
def test_a_real_report_on_25001_members_is_left_as_it_was_saved(excel, tmp_path):
    census, out = write_members(tmp_path / "all members.csv", 25_001), tmp_path / "report.xlsx"
    command = ["report", WORKBOOKS / "valuation.xlsx", "--census", census, "-o", out]
    subprocess.run([sys.executable, "-m", "xlpension", *command], capture_output=True)
    assert 'calcId="191029"' in part(out) and "fullCalcOnLoad" not in part(out)
    assert excel.open(out) == []
    assert excel.status_bar.endswith("xlpension report BOOK --census all members.csv")
    inputs = [excel.sheet.vba_get("Evaluate", [name]) for name in ("Census", "Plan", "Basis", "Tables")]
    assert "does not hold its census" in excel.call("PEN_VALUATION", *inputs, "errors", "text")


@pytest.mark.parametrize("named", ["workbook", "sheet", "table"])
@pytest.mark.parametrize("links", [[], [ELSEWHERE]])
def test_nothing_is_entered_or_relinked_and_the_status_bar_says_why(excel, report, named, links):
    excel.links = list(links)
    assert excel.open(report(named=named)) == [] and excel.links == links
    assert "does not hold its census" in excel.status_bar and "--census members.csv" in excel.select("K1")
    excel.event("WorkbookDeactivate", excel.book)
    assert excel.status_bar is False
    assert excel.activate() == [] and "does not hold its census" in excel.status_bar


def test_a_workbook_with_its_census_is_repaired_and_keeps_its_settings(excel, report):
    path = report(members=0)
    assert excel.open(path) == ["$K$1"] and excel.status_bar is False
    assert 'fullCalcOnLoad="1"' in part(path)


def test_a_forced_recalculation_is_an_error_with_the_reason(excel, report):
    excel.open(report())
    arguments = [*map(excel.range, ("Census", "D1:F2", "H1:I4")), "", "UC", "liability"]
    assert excel.call("PEN_VALUE", *arguments) == ErrorValue("#VALUE!")
    assert "--census members.csv" in excel.call("PEN_VALUE", *arguments, "errors", "text")


def test_under_manual_calculation_a_changed_input_does_not_leave_the_saved_figure(excel, report):
    excel.open(report())
    excel.knows_functions = False  # so that a call that is calculated is an error
    excel.app.application.vba_set("Calculation", -4135)
    saved = excel.range("K1").vba_get("Value2")
    for address, is_kept in (("N9", True), ("I2", False)):
        excel.range(address).vba_set("Value2", 0.06)
        excel.event("SheetChange", excel.sheet, excel.range(address))
        assert (excel.range("K1").vba_get("Value2") == saved) is is_kept


def test_once_a_census_is_typed_over_the_note_the_calls_are_repaired(excel, report):
    excel.open(report())
    excel.range("A1").vba_set("Value2", "id")
    excel.event("SheetChange", excel.sheet, excel.range("A1"))
    assert excel.entered == ["$K$1"] and excel.select("A2") is False


@pytest.mark.parametrize(
    ("settings", "written"),
    [
        ('<calcPr calcId="124519" fullCalcOnLoad="1"/>', '<calcPr calcId="191029"/>'),  # openpyxl's
        ('<calcPr iterateCount="100" refMode="A1"/>', '<calcPr iterateCount="100" refMode="A1" calcId="191029"/>'),
        ('<calcPr calcId="200000" forceFullCalc="1" calcCompleted="0"/>', '<calcPr calcId="200000"/>'),
        ("", '<calcPr calcId="191029"/>'),
    ],
)
def test_the_file_does_not_ask_to_be_recalculated(report, settings, written):
    assert f"</definedNames>{written}" in part(report(r"<calcPr[^>]*>", settings))


def test_a_call_is_not_marked_to_be_calculated_always(report):
    xml = part(report("<f>", '<f ca="1">', extra="=TODAY()"), "xl/worksheets/sheet1.xml")
    assert "<f>PEN_VALUE" in xml and '<f ca="1">TODAY' in xml


def test_a_volatile_formula_is_named_in_the_warning(report):
    with pytest.warns(PensionWarning, match=r"Sheet!L1 uses OFFSET.*--review"):
        report(extra="=OFFSET(I2,0,0)")
