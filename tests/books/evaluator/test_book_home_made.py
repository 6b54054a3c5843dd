"""Formulas of home-made sheets that the engine alone gets wrong without a word. The values are worked by hand."""

import datetime as dt

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from users_books import workbook

from xlpension import Book, PensionError

DATA = [
    ["name", "sex", "pay", "flow", "from", "rate", "typed", "test"],
    ["Ann", "F", 50, -100, 0, 1, "$1,200", 1],
    ["Émile", "m", 60, None, 45, 2, "1960-05-06", "=NA()"],
    ["Zed", "M", 40, 121, 55, 3, "7", 3],
]


@pytest.fixture(scope="module")
def book():
    return Book(workbook({"D": DATA}))


CASES = {
    'COUNTIFS(B2:B30,"<>F")': 28,
    'COUNTIFS(B:B,"",C:C,"")': 1_048_576 - 4,
    'COUNTIFS(B4:B6,"",C2:C4,">0")': 2,
    'COUNTIFS(B2:B30,{"F",""})': [[1, 26]],
    'SUMIF(OFFSET(B2,0,0,3),"M",C2)': 100,
    'SUMIF(IF(TRUE,B2:B4,0),"M",C2)': 100,
    "SUM(OFFSET(IF(TRUE,B2:B3,0),0,1))": 110,
    "SUM(OFFSET(IFS(FALSE,0,TRUE,B2:B3),0,1))": 110,
    "SUM(OFFSET(LET(x,B2:B3,x),0,1))": 110,
    "SUM(C2:IF(TRUE,C4))": 150,
    'ROW(IF(TRUE,C4,""))': 4,
    "AGGREGATE(9,6,IF(TRUE,H2:H4,C2:C4))": 4,
    "IRR(D2:D4)": 0.21,
    "MIRR(D2:D9,5%,5%)": 0.21,
    "SUMX2MY2(C2:C4,D2:D4)": 50**2 - 100**2 + 40**2 - 121**2,
    'MAX(IF(B:B="M",C:C))': 60,
    'XLOOKUP("M",B:B&"",C:C)': 60,
    "XLOOKUP(50,E1:E30,F1:F30,,-1)": 2,
    'XLOOKUP({50,60},E:E,F:F,"none",1)': [[3, "none"]],
    "XLOOKUP(50,E1:E9,B1:C9,,1)": [["M", 40]],
    "XMATCH(45,C1:C9,1)": 2,
    "MATCH(4,{5,4,4,4,1},-1)": 4,
    "LARGE(C2:C4,1.5)": 50,
    "UNIQUE(B2:B4)": [["F"], ["m"]],
    "UNIQUE(B2:B4,,TRUE)": "F",
    "SORT(A2:A5,,-1)": [["Zed"], ["Émile"], ["Ann"], [None]],
    "SORTBY(C2:C4,B2:B4,-1,C2:C4)": [[40], [60], [50]],
    "FILTER(C2:D2,{0,1})": -100,
    'FILTER(C:C,B:B="M")': [[60], [40]],
    "ISNA(SUM(FILTER(C2:C4,H2:H4>0)))": True,
    "FREQUENCY(C2:C4,{55;45})": [[1], [1], [1]],
    "FREQUENCY(C2:C4,{70;45;45})": [[2], [1], [0], [0]],
    "TAKE(E2:F3,,-1)": [[1], [2]],
    "CHOOSECOLS(A2:C2,{-1,1})": [[50, "Ann"]],
    "INDEX(LINEST({3;5;7.5},{1;2;3},,TRUE),1,2)": 2 / 3,
    "TREND({3;5;7},,4)": 9,
    "CEILING.MATH(2.5,)": 3,
    'INDIRECT(ADDRESS(3,3,,,"D"))': 60,
    'SUM(INDIRECT("C3",FALSE))': 150,
    "IFERROR(G2*2,0)": 2400,
    'IFERROR(--SUBSTITUTE("(1,200 pa)"," pa",""),0)': -1200,
    "IFERROR(YEAR(G3),0)": 1960,
    'DATEDIF(G3,"1/1/2026","y")': 65,
    'TEXT(G3,"d mmm")': "6 May",
    'PV("25%",1,-1)': 0.8,
    "COUNT(INDEX(G2:G4,3),INDEX(H2:H4,2),INDEX(H2:H4,9),INDEX(H2:H4,3))": 1,
    "SUBTOTAL(2,H2:H4)": 2,
    'SWITCH("F",B2:B3,1,0)': [[1], [0]],
    'A3<"F"': True,
}


@pytest.mark.parametrize(("formula", "expected"), CASES.items(), ids=list(CASES))
def test_a_formula_gives_what_excel_defines(book, formula, expected):
    assert book.evaluate(formula) == (pytest.approx(expected) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("formula", ["SUM(C2:XLOOKUP(60,C2:C4,C2:C4))", 'TEXTAFTER(A2,"-",,,,"")'])
def test_what_the_engine_cannot_do_is_refused_through_iferror(book, formula):
    with pytest.raises(PensionError, match=" here"):
        book.evaluate(f"IFERROR({formula},0)")


def test_a_plain_formula_takes_the_level_cell_only_where_excel_does():
    zero = "=INDEX(D!C2:C4,D!E2)*2"  # position 0 is the whole column
    cells = {"A1": zero, "A3": zero, "B3": "=SUM(_xlfn.IFS(TRUE,D!C2:C4))", "C3": "=SUM(_xlfn.SWITCH(1,2,0,D!C2:C4))"}
    book = Book(workbook({"S": cells, "D": DATA}))
    assert str(book["S!A1"]) == "#VALUE!"
    assert book["S!A3:C3"] == [[120, 150, 150]]


def test_a_number_set_as_text_is_read_by_a_calculated_book():
    book = Book(workbook({"S": [[1, "=IFERROR(A1+1,0)"]]}))
    assert book["S!B1"] == 2
    book["S!A1"] = "1,000"
    assert book["S!B1"] == 1001
    book["S!A1"] = dt.date(1900, 3, 1)
    assert book["S!B1"] == 62


MEETS = {
    '""': lambda cell: cell is None,
    '"<>1"': lambda cell: cell != 1,
    '"<>"': lambda cell: cell is not None,
    '">1"': lambda cell: cell == 2,
    '"x"': lambda cell: cell == "x",
}
COLUMN = st.lists(st.sampled_from([None, 1, 2, "x"]), max_size=5)
TEST = st.tuples(st.sampled_from("AB"), st.integers(1, 3), st.sampled_from(list(MEETS)))


@settings(max_examples=15)
@given(COLUMN, COLUMN, st.lists(st.tuples(TEST, TEST), min_size=8, max_size=8))
def test_conditional_totals_agree_with_a_loop_wherever_the_sheets_end(one, two, pairs):
    cells = {"A": one, "B": two}
    book = Book(workbook({"V": [[2**row] for row in range(6)], **{s: [[c] for c in cells[s]] for s in cells}}))
    for tests in pairs:
        text = ",".join(f"{sheet}!A{top}:A{top + 5},{criterion}" for sheet, top, criterion in tests)
        rows = [
            row
            for row in range(6)
            if all(MEETS[criterion]((cells[sheet] + [None] * 9)[top - 1 + row]) for sheet, top, criterion in tests)
        ]
        assert book.evaluate(f"COUNTIFS({text})") == len(rows)
        assert book.evaluate(f"SUMIFS(V!A1:A6,{text})") == sum(2**row for row in rows)


def test_a_counter_of_its_own_rows_is_not_circular():
    book = Book(workbook({"S": [["=ROWS(A$1:A1)"], ["=ROWS(A$1:A2)"]]}))
    assert book["S!A1:A2"] == [[1], [2]]


def test_formulas_that_read_a_census_column_by_position_are_told_when_a_file_moves_it(tmp_path):
    totals = ["=SUM(C!B2:B3)", '=VLOOKUP("a",Census,2,0)', '=SUM(INDEX(Census,0,MATCH("pay",C!1:1,0)))', "=C!A2"]
    book = Book(workbook({"S": [totals], "C": [["id", "pay", "age"], ["a", 1, 2], ["b", 3, 4]]}, Census="C!$A$1:$C$3"))
    file = tmp_path / "members.csv"
    file.write_text("id,age,pay\na,50,900\nb,60,800\n")
    book.use_census(file)
    (error,), (warning,) = book.errors(), book.warnings()
    assert str(error).startswith('S!A1: It reads column B of C, which held "pay" and now holds "age"')
    assert str(warning).startswith("S!B1: ")
    file.write_text("ID,Pay,Age\na,900,50\nb,800,60\n")
    book.use_census(file)
    assert book.errors() == book.warnings() == []


@given(st.dates(dt.date(1920, 1, 1), dt.date(2010, 1, 1)), st.integers(0, 20_000))
@example(dt.date(1996, 2, 29), 9506)
def test_datedif_agrees_with_counting_anniversaries(book, start, days):
    end, years = start + dt.timedelta(days), 0

    def anniversary(years):  # 29 February runs on to 1 March
        return dt.date(start.year + years, start.month, 1) + dt.timedelta(start.day - 1)

    while anniversary(years + 1) <= end:
        years += 1
    assert book.evaluate(f'DATEDIF("{start}","{end}",{{"Y","YD","D"}})') == [
        [years, (end - anniversary(years)).days, days]
    ]
