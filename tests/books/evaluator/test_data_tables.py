"""What-if data tables, stored as Excel stores them. Expected values are closed forms."""

import openpyxl
import pytest
from libreoffice_calc import private_office, require_libreoffice, values
from openpyxl.worksheet.formula import DataTableFormula
from users_books import CENSUS, liability, pension_workbook, run, saved, workbook

from xlpension import Book, PensionError
from xlpension.cells import ErrorValue

RATES, TERMS = [0.03, 0.05, 0.08], [10, 20]


def annuity(rate, years):
    return (1 - (1 + rate) ** -years) / rate


def sensitivities(**changed):
    """Rates down E for two formulas, terms across row 8 for one, and both round the corner E11."""
    cells = {"B1": 0.04, "B2": 15, "B3": "=(1-Other!A1^B2)/B1", "B4": "=SUM(F12:G14)"}
    cells |= {"F1": "=B3", "G1": "=B3*B2", "F2": DataTableFormula("F2:G4", r1="B1")}
    cells |= {"E9": "=B3", "F9": DataTableFormula("F9:G9", dtr=True, r1="B2")}
    cells |= {"E11": "=B3", "F12": DataTableFormula("F12:G14", dt2D=True, dtr=True, r1="B2", r2="B1")}
    cells |= {f"E{top + down}": rate for top in (2, 12) for down, rate in enumerate(RATES)}
    cells |= {f"{column}{row}": years for row in (8, 11) for column, years in zip("FG", TERMS, strict=True)}
    for table in (cell for cell in cells.values() if isinstance(cell, DataTableFormula)):
        table.dt2D, table.dtr = ("1" if flag else None for flag in (table.dt2D, table.dtr))
    return workbook({"S": cells | changed, "Other": [["=1/(1+S!B1)"]]})


def flat(rows):
    return [cell for row in rows for cell in row]


@pytest.mark.parametrize("interest", [0.04, "=0.02*2"])
def test_tables_of_one_input_and_of_two(interest):
    book = Book(sensitivities(B1=interest))
    both = [annuity(rate, years) for rate in RATES for years in TERMS]
    assert flat(book["S!F2:G4"]) == pytest.approx([annuity(rate, 15) * times for rate in RATES for times in (1, 15)])
    assert flat(book["S!F9:G9"]) == pytest.approx([annuity(0.04, years) for years in TERMS])
    assert flat(book["S!F12:G14"]) == pytest.approx(both)
    assert flat(book["S!B1:B4"]) == pytest.approx([0.04, 15, annuity(0.04, 15), sum(both)])
    assert book.errors() == book.warnings() == []
    assert book.formula("S!G13") == "=TABLE(B2,B1)"


def test_a_table_follows_its_inputs_and_is_saved_as_a_table(tmp_path):
    book = Book(sensitivities())
    assert book["S!F2"] == pytest.approx(annuity(0.03, 15))
    book["S!B2"], book["S!E2"] = 30, 0.06
    book.save(tmp_path / "out.xlsx")
    assert values(tmp_path / "out.xlsx")["S!F2"] == pytest.approx(annuity(0.06, 30))
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["S"]["F2"].value.r1 == "B1"
    with pytest.raises(PensionError, match="cannot be set"):
        book["S!G3"] = 1


@pytest.mark.slow
def test_libreoffice_reads_the_same_tables(tmp_path):
    require_libreoffice(tmp_path)
    path = saved(
        sensitivities(B4=None), tmp_path / "book.xlsx"
    )  # with a total above it, LibreOffice leaves a table out
    (listed,) = private_office(tmp_path).convert([path], tmp_path / "out", "csv")
    rows = [line.split(",") for line in listed.read_text().splitlines()]
    book = Book(path)
    for row in (2, 3, 4, 9, 12, 13, 14):
        assert list(map(float, rows[row - 1][5:7])) == pytest.approx(flat(book[f"S!F{row}:G{row}"]))


def valued(rates):
    source = pension_workbook()
    source["Basis"]["E1"], source["Basis"]["E2"] = "=Liability", DataTableFormula("E2:E3", r1="B1")
    source["Basis"]["D2"], source["Basis"]["D3"] = rates
    return source


def test_a_sensitivity_of_a_valuation_with_a_census_file(tmp_path):
    book = Book(valued([0.04, 0.06]))
    assert flat(book["Basis!E2:E3"]) == pytest.approx([liability(CENSUS[1:], rate) for rate in (0.04, 0.06)])
    (tmp_path / "members.csv").write_text("id,sex,age,service,pay\nB,M,60,30,1\n")
    book.use_census(tmp_path / "members.csv")
    assert flat(book["Basis!E1:E3"]) == pytest.approx([30_000 / (1 + rate) ** 5 for rate in (0.05, 0.04, 0.06)])


def test_a_review_copy_fixes_its_tables(tmp_path):
    Book(valued([0.04, 0.06])).save(tmp_path / "one.xlsx", review=True)
    assert openpyxl.load_workbook(tmp_path / "one.xlsx")["Basis"]["E2"].value == pytest.approx(
        liability(CENSUS[1:], 0.04)
    )
    Book(sensitivities()).save(tmp_path / "two.xlsx", review=True)
    assert openpyxl.load_workbook(tmp_path / "two.xlsx")["S"]["F2"].value == pytest.approx(annuity(0.03, 15))


def test_a_case_that_fails_is_named(tmp_path):
    result = run("check", saved(valued([0.04, "high"]), tmp_path / "book.xlsx"))
    assert result.exit_code == 1
    assert 'Basis!E2: The data table gives #VALUE! with "high" in Basis!B1' in " ".join(result.output.split())


def test_values_that_move_with_the_input_cell_bring_a_warning():
    book = Book(sensitivities(E2="=B1-0.01"))
    assert book["S!F2"] == pytest.approx(annuity(0.03, 15))
    assert "depend on an input cell" in str(*book.warnings())


@pytest.mark.parametrize(
    ("changed", "reason"),
    [
        ({"F2": DataTableFormula("F2:G4", r1="B1", del1="1")}, "lost an input cell"),
        ({"G1": "=IFERROR(B4,0)"}, "rests on S!F12. That is a data table too"),
        ({"G1": "=IFERROR(IF(B1>0.07,H1,1),0)", "H1": "=MACRO()"}, "rests on S!H1. MACRO is not among"),
    ],
)
def test_a_table_that_cannot_be_worked_out_is_refused(changed, reason):
    book = Book(sensitivities(**changed))
    assert all(isinstance(cell, ErrorValue) for cell in flat(book["S!F2:G4"]))
    assert any(str(error).startswith("S!F2: ") and reason in str(error) for error in book.errors())
    assert book["S!F12"] == pytest.approx(annuity(0.03, 10))


def test_each_case_of_an_iteration_starts_afresh():
    cells = {"A1": 1, "A2": "=1000/A1+A3/2", "A3": "=A2", "D1": "=A2", "C2": 2, "C3": 0, "C4": 4}
    source = workbook({"S": cells | {"D2": DataTableFormula("D2:D4", r1="A1")}})
    source.calculation.iterate, source.calculation.iterateDelta = True, 1e-9
    assert flat(Book(source)["D2:D4"]) == [pytest.approx(1000), ErrorValue("#DIV/0!"), pytest.approx(500)]
