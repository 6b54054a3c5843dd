"""`xlpension convert`, and the link to the add-in in a review copy. The stored forms are typed out here."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.formatting.rule import ColorScaleRule, FormulaRule
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table, TableColumn, TableFormula
from project_paths import WORKBOOKS
from users_books import parts_of, rewrite_parts, run, saved, workbook

from xlpension import Book
from xlpension.books.call_forms import write_calls_as

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
ADDIN = r"file:///C:\Users\annlee\AppData\Roaming\Microsoft\Excel\XLSTART\xlpension.xlam"
FOLDER = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"><mc:Choice '
    r'Requires="x15"><x15ac:absPath url="C:\Users\annlee\Documents\" xmlns:x15ac="urn:ac"/></mc:Choice>'
    "</mc:AlternateContent>"
)
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
PREFIXES = {"plain": "", "lite": "_xldudf_", "excel": "[1]!"}
Q65 = 0.015592  # the 1983 GAM table for males, as printed


def linked(path, *targets):
    """Adds a link for each (file, name used), as Excel saves them. Parts are numbered backwards: only order counts."""
    parts, listed, related, types = {}, "", "", ""
    for number, (target, name) in zip(range(len(targets), 0, -1), targets, strict=True):
        parts[f"xl/externalLinks/externalLink{number}.xml"] = (
            f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{LINKS}" r:id="rId1"><definedNames>'
            f'<definedName name="{name}"/></definedNames></externalBook></externalLink>'
        ).encode()
        parts[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship '
            f'Id="rId1" Type="{LINKS}/externalLinkPath" Target="{target}" TargetMode="External"/></Relationships>'
        ).encode()
        part = f"externalLinks/externalLink{number}.xml"
        listed += f'<externalReference xmlns:r="{LINKS}" r:id="rId5{number}"/>'
        related += f'<Relationship Id="rId5{number}" Type="{LINKS}/externalLink" Target="{part}"/>'
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
        types += f'<Override PartName="/xl/{part}" ContentType="{kind}"/>'
    listed = f"</sheets><externalReferences>{listed}</externalReferences>"
    parts[BOOK] = lambda xml: xml.replace("</sheets>", listed).replace("<bookViews>", f"{FOLDER}<bookViews>")
    parts["xl/_rels/workbook.xml.rels"] = lambda xml: xml.replace("</Relationships>", f"{related}</Relationships>")
    parts["[Content_Types].xml"] = lambda xml: xml.replace("</Types>", f"{types}</Types>")
    return rewrite_parts(path, parts)


def links_of(path):
    """Each link's file and names, as another library reads them, once the file's lists are found to agree."""
    parts = parts_of(path)
    listed = {each.get("PartName", "/")[1:] for each in ElementTree.fromstring(parts["[Content_Types].xml"])}
    held = {name for name in parts if re.fullmatch(r"xl/externalLinks/\w+\.xml", name)}
    assert {name for name in listed if "externalLink" in name} == held
    assert parts["xl/_rels/workbook.xml.rels"].count(b'/externalLink"') == len(held)
    assert sum("externalLinks/_rels" in name for name in parts) == len(held)
    assert (b"externalReferences" in parts[BOOK]) == bool(held)
    links = openpyxl.load_workbook(path)._external_links
    return [(link.file_link.Target, [name.name for name in link.externalBook.definedNames]) for link in links]


def calls_everywhere(path, prefix):
    """A call in each place that holds a formula, and words like calls where they must be left alone."""
    call = f"{prefix}PEN_QX(826,65)"
    cells = {"A1": f"={call}", "A2": "=Rate*2", "A3": f'="PEN_QX(1) [1]!PEN_QX("&ROUND({call},2)', "A4": "PEN_QX(1)"}
    cells |= {"B1": ArrayFormula("B1:B2", f"={prefix}PEN_ANNUITY(826,{{65;66}},0.05)"), "C1": "=SHARED", "C2": "=NEXT"}
    cells |= {"E1": "rate", "E2": f"={call}"}
    book = workbook({"S": cells}, Rate=call)
    sheet = book["S"]
    column = TableColumn(id=1, name="rate", calculatedColumnFormula=TableFormula(attr_text=call))
    sheet.add_table(Table(displayName="Rates", ref="E1:E2", tableColumns=[column]))
    sheet.conditional_formatting.add("A1", FormulaRule([f"A1>{call}"]))
    sheet.conditional_formatting.add(
        "A2", ColorScaleRule("formula", call, "FF0000", end_type="max", end_color="00FF00")
    )
    sheet.add_data_validation(DataValidation("decimal", call, f"2*{call}", sqref="D1"))
    shared = f'<f t="shared" ref="C1:C2" si="0">{prefix}PEN_QX(826,64+ROW(A1))</f>'
    following = '<f t="shared" si="0"/>'
    change = {SHEET: lambda xml: xml.replace("<f>SHARED</f>", shared).replace("<f>NEXT</f>", following)}
    return rewrite_parts(saved(book, path), change)


def converted(path, form):
    done = run("convert", path, "--to", form)
    assert done.exit_code == 0, done.stderr
    return path.with_name(f"{path.stem}-{form}.xlsx")


@pytest.mark.parametrize("old", PREFIXES)
@pytest.mark.parametrize("new", PREFIXES)
def test_any_form_becomes_any_other_and_calculates_the_same(tmp_path, old, new):
    path = calls_everywhere(tmp_path / "book.xlsx", PREFIXES[old])
    output = converted(linked(path, (ADDIN, "PEN_QX")) if old == "excel" else path, new)
    got, expected = parts_of(output), parts_of(calls_everywhere(tmp_path / "expected.xlsx", PREFIXES[new]))
    for part in (SHEET, "xl/tables/table1.xml", "xl/styles.xml"):
        assert got[part] == expected[part]
    assert openpyxl.load_workbook(output).defined_names["Rate"].value == f"{PREFIXES[new]}PEN_QX(826,65)"
    assert links_of(output) == [("xlpension.xlam", ["PEN_ANNUITY", "PEN_QX"])] * (new == "excel")
    book = Book(output)
    assert book.get("S!A1:E4") == Book(path).get("S!A1:E4")
    assert [book["S!A2"], book["S!C1"], book.errors()] == [pytest.approx(2 * Q65), pytest.approx(Q65), []]


@pytest.mark.parametrize("name", ["factors", "valuation"])
def test_a_template_comes_back_byte_for_byte_with_its_stored_values(tmp_path, name):
    path = tmp_path / "book.xlsx"
    path.write_bytes((WORKBOOKS / f"{name}.xlsx").read_bytes())
    for_excel = converted(path, "excel")
    assert b"[1]!PEN_" in b"".join(parts_of(for_excel).values())
    assert parts_of(converted(converted(for_excel, "lite"), "plain")) == parts_of(path)


def with_other_links(path):
    cells = {"A1": "=[2]!PEN_QX(826,65)+[4]!PEN_QX(826,65)", "A2": "=[1]Old!A1+'[3]Ann''s [3]'!A1+[5]!TAX([3]!Cap)"}
    book = workbook({"S": cells}, Rate="[2]!PEN_QX(826,65)", Far="[3]Pay!$A$1", Typo="[2]!PEN_QZ(1)")
    drawn = {
        "xl/charts/chart1.xml": b"<c:f>[3]Pay!$A$1:$A$9</c:f><c:v>[3]Pay!A1</c:v>",
        "xl/drawings/drawing1.xml": b'<xdr:sp macro="[5]!Run" textlink="[3]Pay!A1"><a:t> macro="[5]!Run"</a:t>',
    }
    renamed = r"file:///C:\Users\annlee\xlpension%20(2).xlam"
    targets = [("old.xlsx", "X"), (ADDIN, "PEN_QX"), ("pay.xlsx", "Cap"), (renamed, "PEN_QX"), ("tax.xlam", "TAX")]
    return linked(rewrite_parts(saved(book, path), drawn), *targets)


OTHER_LINKS = [("old.xlsx", ["X"]), ("pay.xlsx", ["Cap"]), ("tax.xlam", ["TAX"])]
RENUMBERED = "=[1]Old!A1+'[2]Ann''s [3]'!A1+[3]!TAX([2]!Cap)"


def test_other_links_keep_their_files(tmp_path):
    output = converted(with_other_links(tmp_path / "book.xlsx"), "excel")
    assert links_of(output) == [*OTHER_LINKS, ("xlpension.xlam", ["PEN_QX"])]
    book, parts = openpyxl.load_workbook(output), parts_of(output)
    assert [cell.value for cell in book["S"]["A"]] == ["=[4]!PEN_QX(826,65)+[4]!PEN_QX(826,65)", RENUMBERED]
    assert [book.defined_names[name].value for name in ("Far", "Typo")] == ["[2]Pay!$A$1", "PEN_QZ(1)"]
    assert parts["xl/charts/chart1.xml"] == b"<c:f>[2]Pay!$A$1:$A$9</c:f><c:v>[3]Pay!A1</c:v>"
    assert parts["xl/drawings/drawing1.xml"].startswith(
        b'<xdr:sp macro="[3]!Run" textlink="[2]Pay!A1"><a:t> macro="[5]'
    )


def test_a_review_copy_keeps_other_links_and_loses_the_users_name(tmp_path):
    path, output = with_other_links(tmp_path / "book.xlsx"), tmp_path / "review.xlsx"
    assert sum(b"annlee" in part for part in parts_of(path).values()) == 3
    Book(path).save(output, review=True)
    assert not re.search(rb"annlee|xlpension[^ ]|AlternateContent", b"".join(parts_of(output).values()))
    assert links_of(output) == OTHER_LINKS
    assert [cell.value for cell in openpyxl.load_workbook(output)["S"]["A"]] == [pytest.approx(2 * Q65), RENUMBERED]


@pytest.mark.parametrize("prefix", ["[1]!", r"'C:\Users\annlee\xlpension.xlam'!"])
def test_nothing_in_a_review_copy_calls_through_the_link(tmp_path, prefix):
    path = linked(calls_everywhere(tmp_path / "book.xlsx", prefix), (ADDIN, "PEN_QX"))
    assert run("report", path, "-o", tmp_path / "review.xlsx", "--review").exit_code == 0
    whole = b"".join(parts_of(tmp_path / "review.xlsx").values())
    assert not re.search(rb"annlee|xlam|!PEN_QX\(8", whole)
    assert links_of(tmp_path / "review.xlsx") == []
    assert Book(tmp_path / "review.xlsx")["S!A2"] == pytest.approx(2 * Q65)


SPELLINGS = [
    "",
    "[1]!",
    "_xldudf_",
    "_xludf.",
    "_xll.",
    "#REF!",
    "[1]!PenFunctions.",
    "xlpension.xlam!",
    "'C:\\O''Hara\\a.xlam'!",
]
LEFT_ALONE = [
    *('"PEN_QX("', '"a""[1]!PEN_QX(""b"', '"it\'s"', "'PEN_QX(1)'!A1", "'5\" pipe'!A1", "Pay[PEN_QX(a)]", "Pay[1]"),
    *("Pay[[#This Row],[it''s \"]]", "Pay[a'[1']]", "OPEN_QX(1)", "PEN_MINE(1)", "PEN_QX", "VALUE(1)", "_xlfn.XOR(1)"),
]


@given(
    st.lists(st.tuples(st.sampled_from("&<+,"), st.sampled_from([*SPELLINGS, *LEFT_ALONE])), min_size=1, max_size=12),
    st.lists(st.sampled_from(list(PREFIXES)), min_size=1, max_size=3),
    st.sampled_from([{}, {'"': "&quot;"}, {'"': "&#34;", "'": "&apos;"}]),
)
def test_only_calls_change_in_a_formula(pieces, forms, escapes):
    def sheet(prefix=None):
        words = [
            mark + (piece if piece in LEFT_ALONE else f"{piece if prefix is None else prefix}PEN_QX(826,65)")
            for mark, piece in pieces
        ]
        return f"<x:f>{escape('1' + ''.join(words), escapes)}</x:f>".encode()

    parts = parts_of(WORKBOOKS.parent / "udfs/self-test.xlsx") | {SHEET: sheet()}
    for form in forms:
        assert write_calls_as(parts, BOOK, form) == sum(piece in SPELLINGS for _, piece in pieces)
        assert parts[SHEET] == sheet(PREFIXES[form])


def test_the_list_of_links_goes_where_excel_requires_it(tmp_path):
    groups = '<functionGroups builtInGroupCount="19"><functionGroup name="Pension"/></functionGroups>'
    changes = {
        BOOK: lambda xml: xml.replace("</sheets>", f"</sheets>{groups}"),
        SHEET: lambda xml: xml.replace("<f>1</f>", "<f><![CDATA[1<pen_qx(826,65)]]></f>"),
    }
    parts = parts_of(converted(rewrite_parts(saved(workbook({"S": [["=1"]]}), tmp_path / "a.xlsx"), changes), "excel"))
    order = [element.tag.partition("}")[2] for element in ElementTree.fromstring(parts[BOOK])]
    assert order[order.index("sheets") :][:4] == ["sheets", "functionGroups", "externalReferences", "definedNames"]
    assert b"<f>1&lt;[1]!PEN_QX(826,65)</f>" in parts[SHEET]


def test_a_file_is_replaced_only_with_force(tmp_path):
    path = saved(workbook({"S": [["=PEN_QX(826,65)"]]}), tmp_path / "book.xlsx")
    before = path.read_bytes()
    refused = run("convert", path, "--to", "lite", "-o", path)
    assert (refused.exit_code, "--force" in refused.stderr, path.read_bytes()) == (1, True, before)
    assert "with 1 PEN_ call for xlwings Lite" in run("convert", path, "--to", "lite", "-o", path, "--force").stderr
    assert openpyxl.load_workbook(path)["S"]["A1"].value == "=_xldudf_PEN_QX(826,65)"


@pytest.mark.parametrize(
    ("formula", "arguments", "status", "message"),
    [
        ("=1", ["book.xlsx", "--to", "mac"], 2, "'excel', 'lite', 'plain'"),
        ("=1", ["none.xlsx", "--to", "lite"], 1, "Cannot read none.xlsx"),
        ("=1", [__file__, "--to", "lite"], 1, "It is not an .xlsx"),
        ("=1", ["book.xlsx", "--to", "lite", "-o", "out.xlsm"], 1, "must end in .xlsx"),
        ("=1", ["book.xlsx", "--to", "lite", "-o", "no/out.xlsx"], 1, "there is no folder"),
        ("=[1]Sheet1!A1", ["book.xlsx", "--to", "plain"], 1, "=[1]Sheet1!A1 reads a cell of the add-in"),
        pytest.param("=1" + "+PEN_QX(826,65)" * 500, ["book.xlsx", "--to", "lite"], 1, "8,192 characters", id="long"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(tmp_path, monkeypatch, formula, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    path = linked(saved(workbook({"S": [[formula]]}), Path("book.xlsx")), (ADDIN, "PEN_QX"))
    refused = run("convert", *arguments)
    assert (refused.exit_code, list(Path().iterdir())) == (status, [path])
    assert message in refused.stderr
