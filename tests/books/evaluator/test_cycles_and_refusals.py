"""A cycle is one that is really followed, and nothing that rests on one, or on a refusal, looks like a result."""

import random

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from users_books import workbook

from xlpension import Book, PensionError
from xlpension.cells import ErrorValue

CIRCULAR, UNKNOWN = ErrorValue("#CIRC!"), ErrorValue("#NAME?")
TABLE = {"A1": 1, "B1": 0.2, "A2": 2, "B2": 0.3, "C2": 7, "A3": 2, "C3": 9}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1-VLOOKUP(A1,$A$1:$C$2,2,FALSE)", 0.8),
        ("VLOOKUP(2,A:C,3,FALSE)", 7),
        ("VLOOKUP(5,A1:C3,A2+1)", 9),
        ("VLOOKUP(2,OFFSET(A1,0,0,3,3),3,0)", 7),
        ("HLOOKUP(1,A1:C2,2,0)", 2),
        ("LOOKUP(2,A1:A2,C1:C2)", 7),
        ("LOOKUP(2,A1:C3)", 9),
        ("_xlfn.XLOOKUP(2,A1:A3,C1:C3)", 7),
        ('_xlfn.XLOOKUP(8,A1:A3,C1:C3,"none")', "none"),
        ("MATCH(0.2,A1:C1,0)", 2),
        ("SUMIF(A:A,2,C:C)", 16),
        ("AVERAGEIF(A1:A3,2,C1:C3)", 8),
        ('INDEX(INDIRECT("A1:C3"),3,3)', 9),
        ("OFFSET(C1,1,0)+ROWS(OFFSET(C1,0,0,2))", 9),
        ("SUM(A1:INDEX(A1:C1,2))", 1.2),
    ],
)
def test_a_range_may_take_in_the_formula_if_its_cell_is_not_read(formula, expected):
    book = Book(workbook({"S": TABLE | {"C1": f"={formula}"}}))
    assert book["C1"] == pytest.approx(expected)
    assert book.errors() == []


@pytest.mark.parametrize(
    "formula",
    [
        "VLOOKUP(1,A1:C2,3,0)",
        "SUMIF(A1:A3,1,C1:C3)",
        "MATCH(99,A1:C1,0)",
        'INDIRECT("C1")+1',
        'IFERROR(SUM(INDIRECT("A1:C1")),0)',
        "OFFSET(A1,0,2)+1",
        "COUNT(OFFSET(C3,0,0,-3))",
        "SUM(A1:INDEX(A1:C1,3))",
        'IFERROR(INDIRECT("D1"),0)',
    ],
)
def test_a_cell_that_is_read_is_circular_and_so_is_what_hides_it(formula):
    book = Book(workbook({"S": TABLE | {"C1": f"={formula}", "D1": "=IFERROR(C1,0)", "E1": "=COUNT(D1)+1"}}))
    assert book["C1:E1"] == [[CIRCULAR] * 3]
    (error,) = book.errors()
    assert str(error).startswith("S!C1") and "Circular" in str(error) and "E1" not in str(error)


def test_a_cycle_comes_and_goes_with_an_input():
    book = Book(workbook({"S": TABLE | {"C1": "=VLOOKUP(E1,A1:C2,3,0)+OFFSET(C3,F1,0)", "E1": 2, "F1": 0}}))
    for key, down, expected in [(2, 0, 16), (1, 0, CIRCULAR), (2, -1, 14), (2, -2, CIRCULAR), (2, 0, 16)]:
        book["E1"], book["F1"] = key, down
        assert book["C1"] == expected


def test_reaching_itself_by_indirect_is_refused_when_iterating():
    source = workbook({"S": [['=INDIRECT("A1")/2+1', "=B1/2+1"]]})
    source.calculation.iterate, source.calculation.iterateDelta = True, 1e-9
    book = Book(source)
    assert book["B1"] == pytest.approx(2)
    assert isinstance(book["A1"], ErrorValue) and "is not iterated here" in str(*book.errors())


@pytest.mark.parametrize("last_year", ["VLOOKUP(A{0}-1,$A$1:$C$60,3,0)", "SUMIF(A:A,A{0}-1,C:C)"])
def test_a_fund_rolled_forward_by_looking_up_its_own_table(last_year):
    rows = [[year, 100 if year == 1 else "=" + last_year.format(year), f"=B{year}*1.05+10"] for year in range(1, 61)]
    assert Book(workbook({"S": rows}))["C60"] == pytest.approx(100 * 1.05**60 + 10 * (1.05**60 - 1) / 0.05)


@pytest.mark.parametrize(
    "last_year", ["VLOOKUP({},A1:C3,3,0)", "INDEX(C1:C3,MATCH({},A1:A3,0))", "_xlfn.XLOOKUP({},A1:A3,C1:C3)"]
)
def test_a_lookup_that_finds_nothing_reads_nothing(last_year):
    rows = [[year, f"=IFERROR({last_year.format(f'A{year}-1')},100)", f"=B{year}*1.05"] for year in (1, 2, 3)]
    assert Book(workbook({"S": rows}))["C3"] == pytest.approx(100 * 1.05**3)


def test_an_iteration_that_stops_short_is_warned_of_and_does_not_carry_on():
    source = workbook({"S": [["=1000+B1*C1", "=A1", 0.99]]})
    source.calculation.iterate = True
    book = Book(source)
    first = book["A1"]
    assert "still changing" in str(*book.warnings())
    book["Z1"] = 1
    assert book["A1"] == first
    book["C1"] = 0.5
    assert book["A1"] == pytest.approx(2000, abs=0.01) and book.warnings() == []


READS = [
    "B{0}",
    "VLOOKUP({0},A1:B12,2,0)",
    "INDEX(B1:B12,MATCH({0},A1:A12,0))",
    "SUMIF(A1:A12,{0},B1:B12)",
    "OFFSET(A1,{0}-1,1)",
    'INDIRECT("B{0}")',
    "LOOKUP({0},A1:A12,B1:B12)",
]


@pytest.mark.parametrize("seed", range(30))
def test_random_chains_agree_with_following_each_by_hand(seed):
    """Each cell of B is 1 more than one of two others, chosen by a third. A few hold a number, or are refused."""
    chance = random.Random(seed)
    plans = {row: chance.choices(range(1, 13), k=3) for row in range(1, 13) if chance.random() < 0.55}
    refused = {row for row in range(1, 13) if row not in plans and chance.random() < 0.15}

    def by_hand(row, passed=()):
        if row in passed or row in refused:
            return None
        if row not in plans:
            return row
        test = by_hand(plans[row][0], (*passed, row))
        value = test and by_hand(plans[row][1 if test > 5 else 2], (*passed, row))
        return value and value + 1

    def cell(row):
        if row not in plans:
            return "=MACRO()" if row in refused else row
        test, one, other = (chance.choice(READS).format(each) for each in plans[row])
        return f"=IF({test}>5,{one},{other})+1"

    values = Book(workbook({"S": [[row, cell(row)] for row in range(1, 13)]}))["B1:B12"]
    assert [None if isinstance(value, ErrorValue) else value for (value,) in values] == list(map(by_hand, range(1, 13)))


HIDERS = [
    "IFERROR(A1*1000,0)",
    "IF(ISNUMBER(A1),A1,0)",
    "COUNT(A1:A2)",
    'COUNTIF(A:A,">0")',
    'SUMIF(A1:A2,">0",B1:B2)',
    "MATCH(5,A1:A2,0)",
    "VLOOKUP(5,A1:B2,2,0)",
    "SUBTOTAL(2,A1:A2)",
    "_xlfn.AGGREGATE(9,6,A1:A2)",
    'IFERROR(INDIRECT("A1"),0)',
    "IFERROR(OFFSET(B2,-1,-1),0)",
    "IFERROR(named,0)",
    "LET(_xlpm.x,A1,IFERROR(_xlpm.x,0))",
    'PEN_QX(826,A1,"errors","text")',
]


@pytest.mark.parametrize("cause", ["MACRO(1)", 'IFERROR(YEAR("03/04/2020"),1)', "[1]Rates!A1"])
def test_nothing_that_rests_on_a_refusal_is_a_value(cause, tmp_path):
    cells = {"A1": f"={cause}", "A2": 5, "B1": 1, "B2": 2, "F1": ArrayFormula("F1:F2", "=IFERROR(A1:A2,0)")}
    for row, formula in enumerate(HIDERS, start=1):
        cells |= {f"C{row}": f"={formula}", f"D{row}": f'=C{row}&""'}
    book = Book(workbook({"S": cells}, named="S!$A$1"))
    assert all(isinstance(cell, ErrorValue) for row in book[f"C1:D{len(HIDERS)}"] + book["F1:F2"] for cell in row)
    assert [str(error)[:6] for error in book.errors()] == ["S!A1: "]
    assert book.to_openpyxl()["S"]["D1"].data_type == "e"
    for formula in ("IFERROR(A1,0)", "D1"):
        with pytest.raises(PensionError, match="S!A1: "):
            book.evaluate(formula)
    book["A1"] = 65
    assert book["C1"] == 65_000 and book.errors() == []


def test_what_does_not_read_the_refused_cell_keeps_its_value():
    formulas = ["=IF(A2=5,1,B1)", "=INDEX(B1:B2,2)", "=VLOOKUP(5,A1:B2,2,0)", "=ROW(B1)", "=IFERROR(C1/0,3)"]
    book = Book(workbook({"S": [[4, "=MACRO()", *formulas], [5, 2]]}))
    assert book["B1:G1"] == [[UNKNOWN, 1, 2, 2, 1, 3]]
    assert book.evaluate("IF(TRUE,1,B1)") == 1
