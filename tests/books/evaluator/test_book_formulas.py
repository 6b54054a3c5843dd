"""Ordinary formulas give what a spreadsheet gives, or are refused with their address."""

import csv
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.worksheet.formula import ArrayFormula
from users_books import workbook

from xlpension import Book, PensionError
from xlpension.books.addresses import Area
from xlpension.books.evaluator import corrections, signatures
from xlpension.books.evaluator.engine import Engine
from xlpension.cells import ErrorValue

COLUMNS = {
    "nums": [1, 2, 3, 4, 5, 6],
    "vals": [10.5, -20.25, 30, 41, 55, 62.75],
    "words": ["apple", "Bob", "cat", "apple", '=""', "Dog e"],
    "mixed": [1, "x", None, True, "7", 2.5],
    "errs": [1, "=1/0", 3, "=NA()", 5, 6],
    "dates": [45000, 45100, 45300, 45700, 46000, 46500],
    "flows": [-100, 20, 30, 40, 50, 10],
}
NAMES = {name: f"D!${letter}$1:${letter}$6" for name, letter in zip(COLUMNS, "ABCDEFG", strict=True)} | {
    "blank": "D!$D$3",
    "txt": "D!$C$1",
    "tab": "D!$A$1:$C$6",
    "dyn": "OFFSET(D!$A$1,0,0,3,1)",
    "pair": "{1,2}",
    "loop": "loop+1",
}


def book_of(formulas):
    """A formula a row down column A of sheet F; one in braces is an array formula."""
    cells = {
        f"A{row}": ArrayFormula(f"A{row}", f"={text[1:-1]}") if text.startswith("{") else f"={text}"
        for row, text in enumerate(formulas, start=1)
    }
    hidden = [[1], [2], [3], [4], [5], [6], ["=SUBTOTAL(9,A1:A6)"]]
    book = workbook({"F": cells, "D": list(zip(*COLUMNS.values(), strict=True)), "E": hidden}, **NAMES)
    book["E"].row_dimensions[3].hidden = True
    return Book(book)


def test_formulas_agree_with_libreoffice():
    """The values in the CSV were calculated by LibreOffice 25.2, from the same cells."""
    with Path(__file__).with_name("libreoffice_values.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    values = book_of([case["formula"] for case in cases]).get(f"F!A1:A{len(cases)}")

    def agrees(case, value):
        if case["kind"] == "number":
            return isinstance(value, float) and math.isclose(value, float(case["value"]), rel_tol=1e-8, abs_tol=1e-13)
        return isinstance(value, {"text": str, "truth": bool, "error": ErrorValue}[case["kind"]]) and (
            str(value) == case["value"]
        )

    assert len(cases) > 600
    assert [(case, value) for case, (value,) in zip(cases, values, strict=True) if not agrees(case, value)] == []


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUMPRODUCT(--ISNUMBER(mixed))", 2),  # LibreOffice counts TRUE as a number
        ("SUMPRODUCT(mixed,nums)", 1 + 2.5 * 6),
        ("SUMPRODUCT(nums>2,vals)", 0),
        ("IPMT(5%,2,10,-1000,0,1)", 0.05 * (1000 - 1000 / sum(1.05**-k for k in range(10)))),
        ("CORREL(nums,mixed)", 1),
        ("LET(_xlpm.x,2,_xlpm.y,nums,SUM(_xlpm.y*_xlpm.x))", 42),
        ("{SUM(_xlfn.VSTACK(nums,_xlfn.TAKE(vals,-2)))}", 21 + 55 + 62.75),
        ("_xlfn.SINGLE(nums)", 1),
        ("+".join(["D!A2"] * 700) + "-1", 1399),
        ("SUM('D:E'!A1:A2)", 6),
    ],
    ids=lambda case: str(case)[:30],
)
def test_formulas_worked_by_hand(formula, expected):
    assert book_of([formula])["F!A1"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("PRICE(45000,48000,5%,4%,100,2)", "PRICE is not among"),
        ("YIELD(45000,48000,5%,98,100,2)", "YIELD is not among"),
        ("MDURATION(45000,48000,5%,4%,2)", "MDURATION is not among"),
        ('COUNTIF(errs,"#DIV/0!")', "cannot be a criterion"),
        ('SUMIF(errs,"<>#N/A")', "cannot be a criterion"),
        ("_xlfn.LAMBDA(_xlpm.x,_xlpm.x)(1)", "LAMBDA"),
        ('TEXT(1.5,"# ?/?")', "fraction"),
        ("_xlfn.AGGREGATE(9,5,E!A1:A6)", "hidden rows"),
        ("SUMPRODUCT(SUM(OFFSET(D!A1,nums,0)))", "one position at a time"),
        ('"03/04/2020"+0', "the day or the month first"),
        ('YEAR("3-4-20")', "the day or the month first"),
        ('DATEVALUE("03/04/2020")', "the day or the month first"),
        ('VALUE("12/1/2020 9:30")', "the day or the month first"),
        ('TEXT("03/04/2020","yyyy-mm")', "the day or the month first"),
        ('COUNTIF(nums,">03/04/2020")', "the day or the month first"),
        ("[1]Rates!A1", "another workbook"),
        ('WEBSERVICE("x")', "WEBSERVICE is not among"),
        ("PEN_ANUITY(826,65,5%)", "Did you mean PEN_ANNUITY?"),
        ("SUM(wordz)", "Did you mean words?"),
        ("SUMPRODUCT(ABS(D!A2:ZZ60000))", "more than 5,000,000 cells"),
        ("Nowhere!A1", "no sheet Nowhere"),
        ("loop", "by way of itself"),
        ("(" * 65 + "1" + ")" * 65, "nests more than 64"),
        ("1+" * 4200 + "1", "limit is 8,192"),
    ],
    ids=lambda case: case[:30],
)
def test_a_refusal_names_its_cell_and_no_iferror_hides_it(formula, reason):
    book = book_of(["1", f"IFERROR({formula},0)"])
    assert isinstance(book["F!A2"], ErrorValue)
    assert any(str(error).startswith("F!A2: ") and reason in str(error) for error in book.errors())


def test_the_engine_has_every_function_that_is_listed():
    engine = Engine(["S"])
    names = sorted(signatures.SUPPORTED - corrections.REPLACEMENTS.keys())
    for row, name in enumerate(names, start=1):
        engine.put_formula(Area.cell("S", row, 1), f"{name}()")
    engine.calculate()
    values = {name: engine.value(Area.cell("S", row, 1)) for row, name in enumerate(names, start=1)}
    assert [name for name, value in values.items() if value == ErrorValue("#NAME?")] == []


@pytest.mark.parametrize("prefix", ["", "[1]!", "_xll.", "_xludf.", "_xldudf_", "'C:\\Add-ins\\xlpension.xlam'!"])
def test_a_call_saved_with_an_add_in_prefix_calculates(prefix):
    assert book_of([f"_xlfn.SINGLE({prefix}PEN_QX(826,65))"])["F!A1"] == 0.015592


def test_names_that_expand_without_end_are_refused():
    names = {f"level_{n}": "+".join([f"level_{n + 1}"] * 10) for n in range(12)} | {"level_12": "1"}
    (error,) = Book(workbook({"S": [["=level_0"]]}, **names)).errors()
    assert "too long" in error.message


PIECES = (
    "SUM( IF( INDEX( TEXT( PEN_QX( LET( ROW( OFFSET( LOOKUP( SUMIF( SUBTOTAL( INDIRECT( MMULT( IPMT( ) ) ) , , : ! # @"
)
PIECES += """ % + - * ^ & = < A1 B:B 2:3 nums tab blank 1 0 826 1e308 "a" "0.0" " ' {1,2} { [ ] T[a] #N/A D! é"""


@pytest.fixture(scope="module")
def data():
    return book_of([])


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9), st.integers(0, 2))
def test_any_text_gives_a_value_or_a_refusal(data, pieces, brackets):
    try:
        result = data.evaluate("".join(pieces) + ")" * brackets)
    except PensionError as error:
        assert str(error)
    else:
        assert isinstance(result, float | str | bool | list)


@given(st.decimals(-1e9, 1e9, places=4), st.integers(0, 3))
def test_text_rounds_half_away_from_zero(data, number, places):
    rounded = number.quantize(type(number)(1).scaleb(-places), "ROUND_HALF_UP") + 0
    code = "#,##0" + "." * bool(places) + "0" * places
    assert data.evaluate(f'TEXT({number:f},"{code}")') == f"{rounded:,f}"
