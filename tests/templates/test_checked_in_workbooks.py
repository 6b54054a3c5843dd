"""Every workbook under workbooks/ is what its template makes today, and is sound."""

import math

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from project_paths import WORKBOOKS
from template_books import layout, shipped

from xlpension import templates

REGENERATE = "Run: python -m xlpension.templates {}"

QUICK = ("valuation", "factors")  # the rest are among the slow tests


def contents(path):
    """What was typed: each cell's formula or input and its number format, and the defined names."""
    workbook = openpyxl.load_workbook(path, read_only=True)
    found = {name: defined.attr_text for name, defined in workbook.defined_names.items()}
    found["sheets"] = workbook.sheetnames
    for sheet in workbook:
        results = set()
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            value = cell.value
            if isinstance(value, ArrayFormula):
                results.update(openpyxl.worksheet.cell_range.CellRange(value.ref).cells)
                value = value.ref, value.text
            elif (cell.row, cell.column) in results:
                continue
            found[sheet.title, cell.coordinate] = value, cell.number_format
    return found


def values(workbook):
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in workbook
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def differ(one, other):
    if isinstance(one, int | float) and isinstance(other, int | float):
        return not math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-4)
    return one != other


def differences(found, expected, differ):
    places = found.keys() | expected.keys()
    pairs = {place: (found.get(place), expected.get(place)) for place in places}
    return sorted(((place, *pair) for place, pair in pairs.items() if differ(*pair)), key=str)[:10]


def test_there_is_a_workbook_for_each_template_and_no_other():
    assert sorted(path.stem for path in WORKBOOKS.glob("*.xlsx")) == list(templates.NAMES)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in templates.NAMES]
)
def test_the_checked_in_workbook_is_fresh_and_sound(name, tmp_path):
    checked_in, fresh = WORKBOOKS / f"{name}.xlsx", tmp_path / "fresh.xlsx"
    layout(name).write(fresh)
    assert not differences(contents(checked_in), contents(fresh), lambda a, b: a != b), REGENERATE.format(name)

    book = shipped(name).book
    assert not book.errors()
    assert not book.failed_checks()
    assert book.evaluate("=COUNTIF(Checks,TRUE)") > 0
    cached = values(openpyxl.load_workbook(checked_in, read_only=True, data_only=True))
    assert not differences(cached, values(book.to_openpyxl()), differ), REGENERATE.format(name)
