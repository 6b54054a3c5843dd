"""Rows and columns are inserted, deleted and sorted in LibreOffice. The figure stays, or something says why not."""

import json
import subprocess

import pytest
from libreoffice_calc import listening, private_office, require_libreoffice
from project_paths import SUPPORT, WORKBOOKS
from template_books import layout
from users_books import BASIS, CENSUS, PLAN, liability, saved, workbook

from xlpension import Book
from xlpension.templates.kit import INPUTS, Template, input_sheets

pytestmark = pytest.mark.slow

MEMBER = ["A3", "F", 30, 2, 40000]
# Each is a sheet, and edits that leave an input outside its range. `top` is the range's first row.
LEFT_OUT = {
    "a column before the Plan": lambda top: ("Plan", ["insert columns", 1], ["type", f"A{top}", ["increase"], [0.03]]),
    "a column before the Census": lambda top: ("Census", ["insert columns", 1], ["type", "A1", ["count"], [5], [7]]),
    "a row over the Census": lambda top: ("Census", ["insert rows", 1], ["type", "A1", MEMBER]),
    "a row over the Plan": lambda top: ("Plan", ["insert rows", top], ["type", f"A{top}", ["more", "death", 1]]),
    "a row over the Basis": lambda top: ("Basis", ["insert rows", top], ["type", f"A{top}", ["multiplier", 0.8]]),
    "a column after a narrowed Plan": lambda top: ("Plan", ["delete columns", 5, 10], ["type", f"E{top}", ["if"], [0]]),
    "a row under a shortened Census": lambda top: ("Census", ["delete rows", 4, 6000], ["type", "A4", MEMBER]),
    "a row under a shortened Basis": lambda top: (
        "Basis",
        ["delete rows", top + 4, 200],
        ["type", f"A{top + 4}", ["setback", 2]],
    ),
}
OF_A_TEMPLATE = {
    "the titles deleted": ("Basis", ["delete rows", 1, 2], ["insert rows", 3], ["type", "A3", ["multiplier", 0.8]]),
    "the header sorted into the Basis": ("Basis", ["sort", "A4:B8", 0]),
    "a row after a table of inputs": ("Results", ["insert rows", 7], ["type", "A7", [0.07]]),
    "a row before a table of inputs": ("Results", ["insert rows", 5], ["type", "A5", [0.07]]),
}
OVER_TOTALS = [("Worksheet", "group"), ("Age and service", "history")]
HARMLESS = [
    ["Census", "insert columns", 1],
    ["Census", "insert rows", 1, 3],
    ["Census", "sort", "B5:F6", 2],
    ["Plan", "insert columns", 3],
    ["Plan", "insert rows", 1],
    ["Basis", "insert columns", 1],
]


def _template(path):
    book = Template("Guards")
    sheet = book.sheet("Results", "")
    sheet.line(None, "Liability", f'=PEN_VALUE({INPUTS},"UC","liability")', name="Liability")
    sheet.row = 3
    sheet.grid("Rates", ["rate"], [[0.05], [0.06]])
    input_sheets(book, census=CENSUS, plan=PLAN, basis=dict(BASIS), tables=[])
    book.write(path)
    return path


def _home_made(path):
    sheets = {"Results": [['=PEN_VALUE(Census,Plan,Basis,"","UC","liability")']], "Census": CENSUS, "Plan": PLAN}
    ranges = {"Census": "Census!$A$1:$E$3", "Plan": "Plan!$A$1:$D$2", "Basis": "Basis!$A$1:$B$4"}
    return saved(workbook(sheets | {"Basis": BASIS}, Liability="Results!$A$1", **ranges), path)


def _on(sheet, *edits):
    return [[sheet, *edit] for edit in edits]


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    """For each case, the checks that fail in LibreOffice, and the workbook as it saved it."""
    folder = tmp_path_factory.mktemp("edited")
    require_libreoffice(folder)
    template, home_made = _template(folder / "template.xlsx"), _home_made(folder / "home_made.xlsx")
    cases = {("template", name): (template, _on(*edits)) for name, edits in OF_A_TEMPLATE.items()}
    for name, edits in LEFT_OUT.items():
        cases["template", name] = template, _on(*edits({"Plan": 4, "Basis": 5}.get(edits(1)[0], 1)))
        cases["home-made", name] = home_made, _on(*edits(1))
    cases["template", "harmless"] = template, [*HARMLESS, ["Basis", "delete rows", 1, 2]]
    cases["home-made", "harmless"] = home_made, HARMLESS
    cases["home-made", "sorted"] = home_made, [["Census", "sort", "A1:E3", 2]]
    for release, books in (("now", WORKBOOKS), ("1", WORKBOOKS.parent / "tests" / "releases" / "1")):
        column = _on("Plan", ["insert columns", 1], ["type", "A4", ["increase"], [0.03]])
        row = _on(*OF_A_TEMPLATE["the titles deleted"])
        cases["valuation", release] = books / "valuation.xlsx", column + row
    over_totals = [layout("niessen").input_tables[table].body for table in OVER_TOTALS]
    inserted = [[body.sheet, "insert rows", body.bottom] for body in over_totals]
    cases["niessen", "now"] = WORKBOOKS / "niessen.xlsx", inserted
    copies = {case: folder / f"{number}.xlsx" for number, case in enumerate(cases)}
    jobs = json.dumps([[book.as_uri(), copies[case].as_uri(), edits] for case, (book, edits) in cases.items()])
    with listening(private_office(folder)) as (pipe, _):
        driver = ["/usr/bin/python3", "-I", SUPPORT / "libreoffice_edits.py", pipe]
        ran = subprocess.run(driver, input=jobs, stdout=subprocess.PIPE, text=True, check=True, timeout=600)
    return {case: (failed, copies[case]) for case, failed in zip(cases, json.loads(ran.stdout), strict=True)}


@pytest.mark.parametrize("name", [*LEFT_OUT, *OF_A_TEMPLATE])
def test_a_templates_check_fails_there_and_headless(edited, name):
    failed, path = edited["template", name]
    assert len(failed) == 1
    assert "outside the range" in failed[0]
    assert [problem.message for problem in Book(path).failed_checks()] == [f"Check failed: {failed[0]}"]


@pytest.mark.parametrize("name", LEFT_OUT)
def test_a_home_made_book_has_an_error(edited, name):
    (error,) = Book(edited["home-made", name][1]).errors()
    assert "would be left out" in error.message
    assert error.place.source.startswith(LEFT_OUT[name](1)[0])


@pytest.mark.parametrize("kind", ["template", "home-made"])
def test_harmless_edits_change_nothing(edited, kind):
    failed, path = edited[kind, "harmless"]
    book = Book(path)
    assert failed == book.errors() == book.failed_checks() == book.warnings() == []
    assert book["Liability"] == pytest.approx(liability(CENSUS[1:]))


def test_a_header_sorted_among_the_members_is_an_error(edited):
    assert "2 rows above the header" in str(*Book(edited["home-made", "sorted"][1]).errors())


def test_the_valuation_workbook(edited):
    assert [label.split()[4] for label in edited["valuation", "now"][0]] == ["Plan", "Basis"]


def test_a_row_inserted_in_a_table_with_totals(edited):
    added = [label for label in edited["niessen", "now"][0] if label.startswith("No row is added")]
    assert [label.partition(" on the sheet ")[2].partition(",")[0] for label in added] == list(dict(OVER_TOTALS))


@pytest.mark.parametrize("release", ["now", "1"])
def test_the_headless_mode_guards_the_workbooks_of_every_release(edited, release):
    errors = " ".join(map(str, Book(edited["valuation", release][1]).errors()))
    assert "to the left of Plan" in errors
    assert "above the top of Basis" in errors
