"""Each correction of formualizer, with a case that shows the need for it.

When a new formualizer gets a case right, its test fails here: delete that correction, and then its line. The right
values are worked by hand from Excel's definitions.
"""

import math

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from users_books import workbook

from xlpension import Book
from xlpension.books.addresses import Area
from xlpension.books.evaluator import (
    corrections,
    engine,
    error_guards,
    false_cycles,
    rewrites,
    signatures,
    translated_calls,
)
from xlpension.books.evaluator.arrays import flat
from xlpension.cells import ErrorValue

NULL, NA, REF = ErrorValue("#NULL!"), ErrorValue("#N/A"), ErrorValue("#REF!")
DATA = [  # A to H
    [1.0, -100.0, "from", "F", 1.0, NULL, "$1,200", 45292.0],
    [2.0, None, 0.0, "m", NULL, True, "7", 45658.0],
    [3.0, 121.0, 45.0, "M", 3.0, None, "1960-05-06", 46023.0],
]
ADVANCE = 1000 / sum(1.05**-year for year in range(10))  # the payment at 5% for ten years, in advance
INTEREST = 0.05 * (1000 - ADVANCE)
PAIR = '{1,2,3,4},{2,"",6,9}'  # the pairs (1, 2), (3, 6) and (4, 9)
EACH = {"ISBLANK": "B1:B3", "ISERR": "E1:E3", "ISERROR": "E1:E3", "ISLOGICAL": "F1:F3", "ISNA": "IF({1;0;1},1,NA())"}
EACH |= {"ISNONTEXT": 'IF({1;0;1},"a",1)', "ISNUMBER": 'IF({1;0;1},"a",1)', "ISTEXT": 'IF({1;0;1},1,"a")'}


def cases(names, formula, right):
    return {name: (formula.replace("@", name), right) for name in names.split()}


CASES = {
    "REPLACEMENTS": {
        **cases("CEILING CEILING.MATH CEILING.PRECISE", "@(0.1+0.2,0.1)", 0.3),
        **cases("FLOOR FLOOR.MATH FLOOR.PRECISE", "@(0.3,0.1)", 0.3),
        "CHOOSECOLS": ("CHOOSECOLS(A3:C3,{-1,1})", [45, 3]),
        "CHOOSEROWS": ("CHOOSEROWS(A1:A3,{-1,1})", [3, 1]),
        "DATEDIF": ('DATEDIF(DATE(1996,2,29),DATE(2022,3,10),"YD")', 9),
        "FILTER": ("FILTER(A1:A3,E1:E3>0)", NULL),
        "FREQUENCY": ("FREQUENCY(A1:A3,{2.5;0})", [2, 0, 1]),
        "FVSCHEDULE": ("FVSCHEDULE(100,{0.1,0.2})", 132),
        "IPMT": ("IPMT(5%,2,10,-1000,0,1)", INTEREST),
        "LOOKUP": ("LOOKUP(0,C1:C9,A1:A3)", 2),
        "MDETERM": ("MDETERM({1,2;3,4})", -2),
        "MINVERSE": ("MINVERSE({1,2;3,4})", [-2, 1, 1.5, -0.5]),
        "MMULT": ("MMULT({1,2},{3;4})", 11),
        "MOD": ("MOD(A1:A3,2)", [1, 0, 1]),
        "PPMT": ("PPMT(5%,2,10,-1000,0,1)", ADVANCE - INTEREST),
        "SORT": ('SORT({"Zed";"Émile";"Ann"})', ["Ann", "Émile", "Zed"]),
        "SORTBY": ('SORTBY(A1:A3,{"Zed";"Émile";"Ann"})', [3, 2, 1]),
        "SUMPRODUCT": ("SUMPRODUCT(A1:A3>1,A1:A3)", 0),
        "TAKE": ("TAKE(A1:A3,5)", [1, 2, 3]),
        "UNIQUE": ("UNIQUE(D1:D3)", ["F", "m"]),
        "VALUE": ('VALUE("1,234.5")', 1234.5),
    },
    "TESTS": {name: (f"{name}({cells})", [False, True, False]) for name, cells in EACH.items()},
    "HELPERS": {
        "APPLY": ("ABS(A1:A3-2)", [1, 0, 1]),
        "AS_TEXT": ('0.07*100&"%"', "7%"),
        "COMPARE": ("0.1+0.2=0.3", True),
        "CONDITIONAL": ('SUMIFS(A1:A3,D1:D3,{"F","M"})', [1, 5]),
        "DIGITS": ("INT(4.35*100)", 435),
        "LAST_SUM": ("0.1+0.2-0.3", 0),
        "NEAREST": ("MATCH(4,{5,4,4,4,1},-1)", 4),
        "NO_BLANKS": ("AVERAGE(IF(A1:A3>0,B1:B3))", 7),  # as is reported of Excel; LibreOffice gives 10.5
        "NO_ERRORS": ("AGGREGATE(14,6,A1:A3/(A1:A3<3),1)", 2),
        "NUMBERS": ("IRR(B1:B3)", 0.21),
        "PAIRED": (f"SUMXMY2({PAIR})", 35),
        "XLOOKUP": ("XLOOKUP(50,C1:C9,A1:A9,,-1)", 3),
        "XMATCH": ("XMATCH(0,B1:B3,1)", 3),
    },
    "MAY_REFUSE": {
        "CRITERION": ('COUNTIF(A1:A3,">150%")', 2),
        "NUMBER": ("G1*2", 2400),
        "ONLY": ("SUM(OFFSET(A1,{0,1},0))", 3),
        "TEXT": ('TEXT(12345,"0.0E+00")', "1.2E+04"),
    },
    "REWRITES": {
        **cases("SUMIFS AVERAGEIFS", '@(E1:E3,D1:D3,"M")', NULL),
        **cases("MAXIFS MINIFS", "@(A1:A3,C1:C9,0)", ErrorValue("#VALUE!")),
        "COUNTIF": ('COUNTIF(D1:D3,{"F","M"})', [1, 2]),
        "COUNTIFS": ('COUNTIFS(D1:D30,"<>F",A1:A30,"<>2")', 28),
        "MATCH": ("MATCH(4,{5,4,4,4,1},-1)", 4),
        "VLOOKUP": ("VLOOKUP(9E+99,{1;3;2},1)", 2),
        "HLOOKUP": ("HLOOKUP(9E+99,{1,3,2},1)", 2),
        "SUMX2MY2": (f"SUMX2MY2({PAIR})", 26 - 121),
        "SUMX2PY2": (f"SUMX2PY2({PAIR})", 26 + 121),
        "SUMXMY2": (f"SUMXMY2({PAIR})", 35),
        "CONCAT": ("CONCAT(0.07*100)", "7"),
        "TEXTJOIN": ('TEXTJOIN(",",TRUE,0.07*100,1)', "7,1"),
        "TREND": ("TREND({3;5;7},,4)", 9),
        "GROWTH": ("GROWTH({2;4;8},,4)", 16),
        "LINEST": ("LINEST({3;5;7},,TRUE)", [2, 1]),
        "LOGEST": ("LOGEST({2;4;8},,TRUE)", [2, 1]),
        "IRR": ("IRR(B1:B3)", 0.21),
        "MIRR": ("MIRR(B1:B3,5%,5%)", 0.21),
        "NPV": ('NPV(10%,IF(A1:A3=2,"",A1:A3))', 1 / 1.1 + 3 / 1.21),
        **cases("TEXTAFTER TEXTBEFORE", '@("a","-",1,0,0,"none")', "none"),
        "XLOOKUP": ("XLOOKUP(50,C1:C9,A1:A9,,-1)", 3),
        "XMATCH": ("XMATCH(0,B1:B3,1)", 3),
        **cases("ROWS COLUMNS", "@(#REF!)", REF),
        "DOLLAR": ("DOLLAR(1.005)", "$1.01"),
        "FIXED": ("FIXED(1.005,2)", "1.01"),
        "COUNT": ("COUNT(INDEX(G1:G3,2),1/0)", 0),
        "LARGE": ("LARGE(A1:A3,1.5)", 2),
        "OFFSET": ("SUM(OFFSET(A3,0,0,-2))", 5),
        "SUBTOTAL": ("SUBTOTAL(2,E1:E3)", 2),
        "TEXT": ('TEXT(12345,"0.0E+00")', "1.2E+04"),
        "TYPE": ("TYPE(1/0)", 16),
    },
    "SPECIAL": {
        "AGGREGATE": ("AGGREGATE(14,6,A1:A3/(A1:A3<3),1)", 2),
        "COLUMN": ("COLUMN(A1:C1)", [1, 2, 3]),
        "INDIRECT": ('INDIRECT("R3C3",FALSE)', 45),
        "ISFORMULA": ("ISFORMULA(A1:A2)", [False, False]),
        "ROW": ("ROW(A1:A3)", [1, 2, 3]),
        "SINGLE": ("SINGLE(A1:A3)", 1),
    },
    "DEFAULTS": {
        "ADDRESS": ('ADDRESS(3,3,,,"D")', "D!$C$3"),
        "NETWORKDAYS.INTL": ("NETWORKDAYS.INTL(H1,H1+6,,H1)", 4),
        "WORKDAY.INTL": ("WORKDAY.INTL(H1,5,,H1+1)", 45300),
        "FIXED": ("FIXED(1234.5,,TRUE)", "1234.50"),
        "SEQUENCE": ("SEQUENCE(,2)", [1, 2]),
        "LINEST": ("INDEX(LINEST({3;5;7.5},{1;2;3},,TRUE),1,2)", 2 / 3),
        "LOGEST": ("LOGEST({6;12;24},{1;2;3},,FALSE)", [2, 3]),
        "TREND": ("TREND({3;5;7},{1;2;3},4,)", 9),
        "GROWTH": ("GROWTH({6;12;24},{1;2;3},4,)", 48),
    },
    "LOSE_ERRORS": {
        **cases("NETWORKDAYS WORKDAY", "@(H1,9,E1:E3)", NULL),
        **cases("NETWORKDAYS.INTL WORKDAY.INTL", "@(H1,9,1,E1:E3)", NULL),
        **cases("FORECAST FORECAST.LINEAR", "@(F1,A1:A3,H1:H3)", NULL),
        **cases("RANK RANK.AVG RANK.EQ", "@(1,A1:A3,F1)", NULL),
        **cases("LARGE SMALL PERCENTILE PERCENTILE.EXC PERCENTILE.INC", "@(A1:A3,F1)", NULL),
        **cases("PERCENTRANK PERCENTRANK.EXC PERCENTRANK.INC QUARTILE QUARTILE.EXC QUARTILE.INC", "@(A1:A3,F1)", NULL),
        "HYPERLINK": ('HYPERLINK(F1,"a")', NULL),
        "INDEX": ("INDEX(A1:B3,1,1,F1)", NULL),
        "XIRR": ("XIRR(E1:E3,H1:H3)", NULL),
        "XNPV": ("XNPV(5%,E1:E3,H1:H3)", NULL),
    },
    "GUARDS": {"a range": ("MATCH(1,#REF!,0)", REF)},
    "FALSE_CYCLES": {  # the formula is in J1
        **cases("SUMIFS AVERAGEIFS MAXIFS MINIFS", "@(H1:J1,A1:C1,1)", 45292),
        **cases("MATCH XMATCH", "@(1,A1:J1,0)", 1),
        "INDEX": ("INDEX(A1:J1,NA())", NA),
        "HLOOKUP": ("HLOOKUP(1,A1:J2,2,FALSE)", 2),
        "VLOOKUP": ("VLOOKUP(2,A1:J2,4,FALSE)", "m"),
        **cases("LOOKUP XLOOKUP", "@(1,{1,2,3},H1:J1)", 45292),
    },
}
IN_THE_CODE = {
    "REPLACEMENTS": corrections.REPLACEMENTS,
    "TESTS": corrections.TESTS,
    "HELPERS": corrections.HELPERS,
    "MAY_REFUSE": corrections.MAY_REFUSE,
    "REWRITES": rewrites._REWRITES,
    "SPECIAL": translated_calls._SPECIAL,
    "DEFAULTS": signatures.DEFAULTS.keys() - corrections.REPLACEMENTS.keys() - {"XLOOKUP"},  # those serve our own
    "LOSE_ERRORS": error_guards.LOSE_ERRORS,
    "GUARDS": {"a range"},
    "FALSE_CYCLES": false_cycles._FORMS,
}
# These would be needed with a faultless engine: it is given no names, no arrays that spill, and no regional settings.
OUR_OWN_WAYS = {
    "HELPERS": {"FIRST", "POSITION"},
    "MAY_REFUSE": {"UNAMBIGUOUS"},
    "REWRITES": {"COUNTA", "DATEVALUE", "INDEX", "ISREF", "VALUE"},
    "SPECIAL": {"ANCHORARRAY", "LET"},
}
REFUSED = {"ONLY", "TEXTAFTER", "TEXTBEFORE"}
J1 = Area.cell("D", 1, 10)


def test_every_correction_has_a_case():
    for table, names in IN_THE_CODE.items():
        assert CASES[table].keys() == set(names) - OUR_OWN_WAYS.get(table, set()), table


def uncorrected(formula):
    alone, given = engine.Engine(["D"]), []
    alone.register("XL_NOTE", given.append)
    alone.put_rows(Area.cell("D", 1, 1), DATA)
    assert alone.put_formula(J1, f"XL_NOTE({formula})") is None
    alone.calculate()
    return outcome if isinstance(outcome := alone.value(J1), ErrorValue) else given[-1]


def agrees(value, right):
    cells, right = flat(value), right if isinstance(right, list) else [right]
    return len(cells) == len(right) and all(
        math.isclose(cell, each, rel_tol=1e-9) if type(cell) is float and type(each) in (int, float) else cell == each
        for cell, each in zip(cells, right, strict=True)
    )


@pytest.mark.parametrize(("table", "name"), [(table, name) for table in CASES for name in CASES[table]])
def test_the_correction_is_right_and_is_still_needed(table, name):
    formula, right = CASES[table][name]
    source = workbook({"D": [[f"={cell}" if isinstance(cell, ErrorValue) else cell for cell in row] for row in DATA]})
    height = len(right) if isinstance(right, list) else 1
    source["D"]["J1"] = ArrayFormula(f"J1:J{height}", f"=TOCOL({formula})" if height > 1 else f"={formula}")
    book = Book(source)
    assert "here" in str(book.errors()) if name in REFUSED else agrees(book[f"D!J1:J{height}"], right)
    assert not agrees(uncorrected(formula), right), f"formualizer has this right now: delete {name} from {table}"


def calculated(formulas, values=()):
    """Column A of a bare formualizer workbook, set up as Engine sets it up."""
    alone = engine.Engine(["D"])
    book = alone._book
    if values:
        book.set_values_batch("D", 1, 1, [[value] for value in values])
    book.set_formulas_batch("D", 1, 1, [[f"={formula}"] for formula in formulas])
    book.evaluate_all()
    return [alone.value(Area.cell("D", row, 1)) for row in range(1, len(formulas) + 1)]


def test_a_cell_that_reaches_itself_by_indirect_is_still_missed():
    assert calculated(['INDIRECT("A1")+1']) == [1], "delete EngineFormula.follows_to_itself"


def test_a_cell_not_yet_calculated_still_leads_into_a_false_cycle():
    assert engine.CIRCULAR in calculated(["IF(A2=0,A1,5)", "IF(TRUE,1,A1)"]), (
        "delete the retries of Calculation._cycles"
    )


def test_a_value_still_hides_a_formula_that_is_entered_over_it():
    total = calculated([*["1+1"] * 3000, "SUM(A1:A3000)"], values=[7.0] * 3000)[-1]
    assert total != 6000, "simplify Engine._load"


def test_a_long_chain_of_indirect_still_needs_several_passes():
    chain = ["1"]
    for row in range(1, 60, 3):  # each address is known before the cell at it has been calculated
        chain += [f"A{row}+1", f"A{row + 1}+1", f'INDIRECT("A"&A{row}+2)+1']
    assert Book(workbook({"S": [[f"={formula}"] for formula in chain]}))["A61"] == 61
    with pytest.raises(Exception, match="did not converge"):  # when it does not, simplify Engine._settle
        calculated(chain)


def test_a_long_sum_is_still_too_much():
    assert engine.Engine(["D"]).put_formula(J1, "+".join(["A1"] * 700)), "delete translation._in_runs"
