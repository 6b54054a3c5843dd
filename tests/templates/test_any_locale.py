"""No template's formula means something else in French, Dutch or German Excel."""

import re
from xml.etree import ElementTree

import pytest
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from project_paths import WORKBOOKS

from xlpension import Book, templates
from xlpension.books.syntax import Brackets, Call, Chain, Literal, Signed, parse
from xlpension.books.xlsx.document import read_document
from xlpension.templates.kit import spelt_date, spelt_iso_date, spelt_number, spelt_percent

LOCAL_FUNCTIONS = {"VALUE", "DATEVALUE", "TIMEVALUE", "DOLLAR", "CELL", "INFO", "INDIRECT", "ADDRESS"}
WITH_CRITERIA = re.compile(r"(COUNT|SUM|AVERAGE|MAX|MIN)IFS?")
GIVES_TEXT = {"TEXT", "FIXED", "LEFT", "MID", "RIGHT", "TRIM", "SUBSTITUTE"}
READ_BY_LOCALE = re.compile(r"[<>=]*(true|false|#.*[!?A]|[-+]?\d*[.,]\d+%?|\d+[-/.]\d+[-/.]\d+)", re.IGNORECASE)
# Joined into an argument of a PEN_ function, a fraction would have the user's decimal sign. These are not fractions.
WHOLE_OR_TEXT = re.compile(r'"position "|"NOT\("|"status="""')

IN_GERMANY = """<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>de-DE</value></prop></item></oor:items>"""


def parts(node):
    if isinstance(node, Signed):
        return [node.operand]
    return getattr(node, {Call: "arguments", Chain: "operands", Brackets: "items"}.get(type(node), "none"), [])


def quoted(node):
    return node.text[1:-1] if isinstance(node, Literal) and node.text.startswith('"') else None


def is_text(node):
    if isinstance(node, Brackets):
        return is_text(node.items[0])
    is_joined = isinstance(node, Chain) and "&" in node.operators
    return is_joined or quoted(node) is not None or (isinstance(node, Call) and node.name in GIVES_TEXT)


def faults(node, in_pen_call=False):
    is_local = any(READ_BY_LOCALE.fullmatch(quoted(part) or "") for part in parts(node))
    if isinstance(node, Call):
        in_pen_call |= node.name.startswith("PEN_")
        if node.name in LOCAL_FUNCTIONS or (node.name == "NUMBERVALUE" and len(node.arguments) < 3):
            yield node.name
        if node.name == "TEXT" and not re.fullmatch(r"[-+0;%]+", quoted(node.arguments[1]) or ""):
            yield "a format of TEXT"
        if WITH_CRITERIA.fullmatch(node.name) and is_local:
            yield "a criterion"
        if node.name in ("YEAR", "MONTH", "DAY", "EDATE", "EOMONTH", "YEARFRAC") and any(map(is_text, parts(node))):
            yield "text as a date"
    elif isinstance(node, Chain) and "&" in node.operators:
        if in_pen_call and not WHOLE_OR_TEXT.fullmatch(getattr(node.operands[0], "text", "")):
            yield "a value joined into an argument"
    elif isinstance(node, Signed) or (isinstance(node, Chain) and node.operators[0] in "+-*/^"):
        if any(map(is_text, parts(node))):
            yield "text as a number"
    elif isinstance(node, Chain) and is_local:
        yield "a comparison with a value as text"
    for part in parts(node):
        yield from faults(part, in_pen_call)


def formulas(path):
    """Those of cells, names, conditional formats and validations, each with its place."""
    document = read_document(path.read_bytes())
    yield from ((name.name, name.text) for name in document.names if not name.name.startswith("_xl"))
    for sheet in document.sheets.values():
        yield from ((str(formula.area), formula.text) for formula in sheet.formulas.values())
        for rule in re.findall(rb"<formula[12]?>.*?</formula[12]?>", document.parts[sheet.part]):
            yield f"a rule on {sheet.name}", ElementTree.fromstring(rule).text


@pytest.mark.slow
@pytest.mark.parametrize("name", templates.NAMES)
def test_no_formula_depends_on_the_locale(name):
    found = [(place, fault) for place, text in formulas(WORKBOOKS / f"{name}.xlsx") for fault in faults(parse(text))]
    assert not found


@pytest.mark.slow
def test_in_a_german_libreoffice_only_the_decimal_and_thousands_signs_differ(tmp_path):
    def unsigned(cells):
        return {
            at: re.sub(r"(?<=\d)[.,](?=\d)", "|", cell) if isinstance(cell, str) else cell for at, cell in cells.items()
        }

    require_libreoffice(tmp_path)
    calc = private_office(tmp_path)
    settings = tmp_path / "profile" / "user" / "registrymodifications.xcu"
    settings.write_text(settings.read_text().replace("</oor:items>", IN_GERMANY))
    books = [WORKBOOKS / f"{name}.xlsx" for name in ("valuation", "schnitzer")]
    for book, saved in zip(books, recalculate(calc, books, tmp_path), strict=True):
        english, german = values(book), values(saved)
        assert any(isinstance(cell, str) and cell != german.get(at) for at, cell in english.items())
        assert_same(unsigned(english), unsigned(german))


@pytest.mark.parametrize(
    "formula",
    [
        *(f'"at "&TEXT(A1,"{code}")' for code in ("yyyy", "d mmmm", "#,##0", "0.0%", "0.00", "General")),
        "TEXT(A1,B1)",
        'COUNTIF(A1:A9,">0.5")',
        'SUMIFS(A1:A9,B1:B9,"<1/2/2025")',
        'COUNTIF(A1:A9,"TRUE")',
        'IF(A1&""="TRUE",1,0)',
        "VALUE(A1)",
        '1+"0.5"',
        "--LEFT(A1,4)",
        'YEAR("1/2/"&A1)',
        'CELL("row",A1)',
        'INDIRECT("R1C1",FALSE)',
        'PEN_VALUE(Census,Plan,Basis,Tables,"UC","pvfb","where","pay>"&A1)',
    ],
)
def test_the_search_finds(formula):
    assert list(faults(parse(formula)))


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (spelt_number("-1234567.5"), "-1,234,568"),
        (spelt_number("1.005", 2), "1.01"),
        (spelt_percent("0.04125", 2), "4.13%"),
        (spelt_percent('"none"', or_text=True), "none"),
        (spelt_date("DATE(2025,9,1)"), "1 September 2025"),
        (spelt_iso_date("DATE(1979,1,31)", or_text=True), "1979-01-31"),
    ],
)
def test_figures_and_dates_are_spelt_out(formula, text):
    assert Book().evaluate(formula) == text
