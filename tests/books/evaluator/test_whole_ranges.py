"""Whole columns and rows mean what they say, and only the part in use is worked on."""

import pytest
import xlsxwriter
from libreoffice_calc import same
from random_formulas import Formulas, book_of
from users_books import workbook

from xlpension import Book
from xlpension.books.evaluator import engine, extents
from xlpension.books.evaluator.arrays import flat

ROWS, COLUMNS = 1_048_576, 16_384
DATA = [[2021 + year, 50_000 + 2000 * year, "ab"[year % 2]] for year in range(5)]
CASES = {
    "SUMPRODUCT((ROW(A:A)<=30)*ROW(A:A))": 465,
    "SUMIF(T!1:1,2025,T!2:2)": 58_000,
    'SUMIFS(INDIRECT("T!2:2"),T!1:1,2025)': 58_000,
    'COUNTIFS(INDIRECT("T!1:1"),"",T!3:3,"")': COLUMNS - 5,
    'SUM(COUNTIF(C:C,{"a",""}))': ROWS - 2,
    'COUNTIF(1:1048576,"")': ROWS * COLUMNS - 15,
    'SUMPRODUCT(--(A:A=""))': ROWS - 5,
    "SUMPRODUCT(--ISBLANK(1:1048576))": ROWS * COLUMNS - 15,
    'SUMPRODUCT((C:C={"a","b"})*B:B)': 270_000,
    'SUMPRODUCT((C:C="a")*INDEX(A:C,0,2))': 162_000,
    'SUMPRODUCT((C:C="a")*INDIRECT("D"&"!B:B"))': 162_000,
    'SUMPRODUCT((C:C="a")*OFFSET(A:A,0,1))': 162_000,
    "SUMPRODUCT(A2:A1048576-2021,B1:B1048575)": 50_000 + 2 * 52_000 + 3 * 54_000 + 4 * 56_000 - 2021 * 58_000,
    "SUMPRODUCT(--(MOD(ROW(A:A),2)=0),B:B)": 108_000,
    'SUMPRODUCT(--(C:C="a"),ROW(C:C))': 9,
    'MAX((A:A<>"")*ROW(A:A))': 5,
    "MAX((A:A=Z1)*ROW(A:A))": ROWS,  # Z1 is blank
    "SMALL(IF(A:A=Z1,ROW(A:A)-1),30)": 34,
    "LARGE(IF(T!1:1=Z1,2*COLUMN(T!1:1)),3)": 2 * (COLUMNS - 2),
    'LOOKUP(2,1/(A:A<>""),ROW(A:A))': 5,
    'INDEX(B:B,SMALL(IF(C:C="a",ROW(C:C)-ROW(C1)+1),2))': 54_000,
    'SMALL(IF(C:C="a",ROW(C:C),4^8),40)': 4**8,
    'AGGREGATE(15,6,ROW(C:C)/(C:C="a"),2)': 3,
    'MATCH(TRUE,INDEX(A:A="",0),0)': 6,
    "INDEX(ROW(A:A),100)": 100,
    "ROWS(INDEX(A:C,0,2))": ROWS,
    'TEXTJOIN(",",TRUE,IF(C:C="a",A:A,""))': "2021,2023,2025",
    'VLOOKUP(2030,INDIRECT("A:Z"),2)': 58_000,
    "TAKE(SORT(A:G,2,-1),1,2)": [[2025, 58_000]],
    "HLOOKUP(2021,A:C,30,FALSE)": 0,
    'HLOOKUP(2021,INDIRECT("A:C"),30,FALSE)': 0,
    'VLOOKUP(2022,1:5,30,FALSE)&"!"': "!",
    "LOOKUP(2023,A:J)": 0,  # down column A, though it is wider than its filled part is long
    "SUM(DROP(B:B,1))": 220_000,
    "ROWS(UNIQUE(C:C))": 3,
    "LET(x,A:A,y,x>2022,SUM(y*B:B))": 168_000,
}


def source(**cells):
    return workbook({"D": DATA, "T": list(zip(*DATA, strict=True)), "F": cells})


@pytest.mark.parametrize(("formula", "expected"), CASES.items(), ids=list(CASES))
def test_the_value_is_that_of_the_whole_and_few_cells_are_worked_on(formula, expected, monkeypatch):
    sizes, convert = [], engine._from_engine
    monkeypatch.setattr(engine, "_from_engine", lambda value: sizes.append(len(flat(value))) or convert(value))
    assert Book(source()).evaluate(formula) == expected
    assert max(sizes, default=0) < 500


def test_a_conditional_total_is_not_given_a_whole_row(monkeypatch):
    """The engine's time grows with the square of the row's length."""
    entered, enter = [], engine.Engine.put_formula
    monkeypatch.setattr(engine.Engine, "put_formula", lambda *given: entered.append(given[2]) or enter(*given))
    assert Book(source(A1="=SUMIF(T!1:1,2025,T!2:2)"))["F!A1"] == 58_000
    assert "XFD" not in "".join(entered)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(ROW(A:A))", ROWS * (ROWS + 1) / 2),
        ("SUM(COLUMN(1:1))", COLUMNS * (COLUMNS + 1) / 2),
        ("AVERAGE(IF(T!1:1<2023,1,0))", (COLUMNS - 3) / COLUMNS),
        ('COUNTA(T!1:1&"")', COLUMNS),
        ("SUM(TAKE(T!1:1,,-3))", 0),
        ("SUMPRODUCT((COLUMN(1:1)=9000)*1)", 1),
        ("SUMPRODUCT(--(COLUMN(1:1)-500<=30))", 530),
    ],
)
def test_where_every_cell_counts_all_are_worked_on(formula, expected):
    assert Book(source()).evaluate(formula) == pytest.approx(expected, rel=1e-14)


def test_a_value_set_beyond_the_cells_in_use_is_counted():
    book = Book(source(A1="=SUM(D!B:B)", A2='=SUMPRODUCT(--(D!B:B=""))', A3='=SUMIF(INDIRECT("T!1:1"),7,T!2:2)'))
    assert book["F!A1:A3"] == [[270_000], [ROWS - 5], [0]]
    book["D!B900"], book["T!ZZ1"], book["T!ZZ2"] = 1, 7, 8
    assert book["F!A1:A3"] == [[270_001], [ROWS - 6], [8]]


def test_a_change_that_reaches_further_down_a_column_is_followed():
    book = Book(source(A1=3, A2="=SUMPRODUCT((ROW(D!A:A)<=A1)*ROW(D!A:A))"))
    for last in (3, 200, 10):
        book["F!A1"] = last
        assert book["F!A2"] == last * (last + 1) / 2


@pytest.mark.parametrize("seed", range(2))
def test_random_formulas_give_the_same_cut_and_uncut(seed, monkeypatch):
    """With 70 cells taken for a whole column, working on every cell is quick enough to be the yardstick."""
    made = Formulas(seed, whole=70, wide="BR")
    formulas = [made.formula(["columns", "rows"]) for _ in range(250)]
    uncut = Book(book_of(seed, formulas))["F!A1:A250"]
    monkeypatch.setattr(extents, "TALL", 50)
    monkeypatch.setattr(extents, "WIDE", 50)
    cut = Book(book_of(seed, formulas))["F!A1:A250"]
    assert [case for case in zip(formulas, uncut, cut, strict=True) if not same(*case[1], *case[2])] == []


@pytest.mark.parametrize("formula", ["D!B:B", "_xlfn._xlws.SORT(D!B:B)", 'IF(D!A:A>0,D!B:B,"")'])
def test_a_dynamic_array_of_a_whole_column_spills_no_further_than_its_blanks(formula, tmp_path):
    made = xlsxwriter.Workbook(tmp_path / "book.xlsx")
    made.add_worksheet("F").write_dynamic_array_formula("A1", f"={formula}")
    sheet = made.add_worksheet("D")
    for row, cells in enumerate(DATA):
        sheet.write_row(row, 0, cells)
    made.close()
    book = Book(tmp_path / "book.xlsx")
    assert book["F!A1:A5"] == [[pay] for _, pay, _ in DATA] and book["F!A50"] is None and book.errors() == []
