"""An error that is given to any function is its result, wherever Excel does not define otherwise."""

import itertools

import pytest
from users_books import workbook

from xlpension import Book
from xlpension.books.evaluator import signatures
from xlpension.cells import ErrorValue

DATA = [[1, -10, 45000, 1], [2, 3, 45400, "=#NULL!"], [3, 5, 45800, 3], [3, 7, 46200, 4]]
BROKEN = {
    "#REF!": "#REF!",
    "deleted": "#REF!",
    'INDIRECT("no where")': "#REF!",
    "OFFSET(D!A1:A4,-1,0)": "#REF!",
    "INDEX(D!A1:B4,0,9)": "#REF!",
    "INDEX(D!A1:B4,0,4+5)": "#REF!",
    "IF(TRUE,#NULL!,D!A1:A4)": "#NULL!",
    "FILTER(D!A1:A4,D!D1:D4>0)": "#NULL!",
}
SEE_ERRORS = {"COUNT", "COUNTA", "ISREF", "TYPE"}  # a count of numbers, or of cells, and tests of a value's kind
# These pick some cells of a range, or use none, so an error elsewhere in it is not read.
PICKED = {"COLUMN", "COLUMNS", "INDEX", "ISREF", "OFFSET", "ROW", "ROWS", "TAKE", "TEXTSPLIT", "FILTER", "XLOOKUP"}
PICKED |= {"AVERAGEIF", "AVERAGEIFS", "LOOKUP", "MAXIFS", "MINIFS", "SUMIF", "SUMIFS"}
SAMPLES = {
    "CHOOSECOLS": ["D!A1:A4", "{1}"],
    "CHOOSEROWS": ["D!A1:A4", "{2}"],
    "DROP": ["D!A1:A4", "{1}"],
    "MDETERM": ["D!A1:B2"],
    "MINVERSE": ["D!A1:B2"],
    "MMULT": ["D!A1:A4", "D!A1:B1"],
    **{name: ["D!A1:A4", "D!B1:B4", "1", "1"] for name in ("T.TEST", "TTEST")},
    **{name: ["45000", "45100", "D!C1:C4"] for name in ("NETWORKDAYS", "WORKDAY")},
    **{name: ["45000", "45100", "1", "D!C1:C4"] for name in ("NETWORKDAYS.INTL", "WORKDAY.INTL")},
}
TAKE_RANGES = sorted(name for name in signatures.SUPPORTED if {"r", "a"} & set(signatures.argument_kinds(name, 4)))


def results(calls):
    """For a function of arrays, the first error in its result."""
    texts = [f"{name}({','.join(arguments)})" for name, arguments in calls]
    cells = [
        [f"=SUMPRODUCT(LEN({text}))" if text.split("(")[0] in signatures.RETURN_ARRAYS else f"={text}"]
        for text in texts
    ]
    return [value for (value,) in Book(workbook({"F": cells, "D": DATA}, deleted="D!#REF!"))[f"F!A1:A{len(cells)}"]]


@pytest.fixture(scope="module")
def sound_calls():
    """For each function that takes a range, the shortest call with a range that gives a value."""
    tried = list(SAMPLES.items())
    for name, count in itertools.product(TAKE_RANGES, range(1, 5)):
        kinds = signatures.argument_kinds(name, count)
        for ranges, value in itertools.product((["D!A1:A4"] * 4, ["D!B1:B4", "D!C1:C4"] * 2), ("1", "0.5", "2")):
            if {"r", "a"} & set(kinds):
                tried.append(
                    (name, [each if kind in "ra" else value for each, kind in zip(ranges, kinds, strict=False)])
                )
    found = {}
    for (name, arguments), value in zip(tried, results(tried), strict=True):
        if not isinstance(value, ErrorValue):
            found.setdefault(name, arguments)
    assert sorted(found) == TAKE_RANGES
    return found


def with_each_range_as(text, calls):
    return [
        (name, place, [*arguments[:place], text, *arguments[place + 1 :]])
        for name, arguments in calls.items()
        for place, argument in enumerate(arguments)
        if argument.startswith("D!")
    ]


@pytest.mark.parametrize(("broken", "error"), BROKEN.items())
def test_an_error_in_place_of_a_range_is_the_result(sound_calls, broken, error):
    needs_reference = {"COLUMN", "OFFSET", "ROW", "SUBTOTAL"}  # refused, with an error of their own, if given none
    calls = [(name, given) for name, _, given in with_each_range_as(broken, sound_calls) if name not in SEE_ERRORS]
    wrong = [
        (call, value)
        for call, value in zip(calls, results(calls), strict=True)
        if value != ErrorValue(error) and not (call[0] in needs_reference and isinstance(value, ErrorValue))
    ]
    assert len(calls) > 150 and wrong == []


def test_an_error_in_a_cell_is_the_result_unless_the_function_is_known_to_hide_it(sound_calls):
    """What is withheld behind a refusal rests on that list."""
    calls = [
        (name, given)
        for name, place, given in with_each_range_as("D!D1:D4", sound_calls)
        if name not in PICKED and not (name in signatures.HIDE_ERRORS and signatures.hides_errors(name, place))
    ]
    wrong = [call for call, value in zip(calls, results(calls), strict=True) if not isinstance(value, ErrorValue)]
    assert len(calls) > 100 and wrong == []


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("IFNA(MATCH(2022,#REF!,0),0)", ErrorValue("#REF!")),
        ("IFNA(RANK(D!D2,D!A1:A4),0)", ErrorValue("#NULL!")),
        ("SUMIF(D!A1:A4,2,deleted)", ErrorValue("#REF!")),
        ("SUMIF(D!A1:A4,3,D!D1:D4)", 7),
        ("MATCH(3,D!D1:D4,0)", 3),
        ("XMATCH(3,D!A1:A4,1,D!D2)", ErrorValue("#NULL!")),
        ("INDIRECT(D!D2)", ErrorValue("#NULL!")),
        ("COUNT(deleted,1)", 1),
        ("COUNTA(deleted,1)", 2),
        ('ISREF(INDIRECT("no where"))', False),
        ("AVERAGE(OFFSET(D!B4,0,0,-3))", 5),
        ("SUM(OFFSET(D!B2,0,0,-2,-2))", -4),
        ("SUM(OFFSET(D!B2,0,0,-3))", ErrorValue("#REF!")),
        ("SUM(OFFSET(D!B2,0,0,0))", ErrorValue("#REF!")),
    ],
)
def test_worked_by_hand(formula, expected):
    assert Book(workbook({"F": [[f"={formula}"]], "D": DATA}, deleted="D!#REF!"))["F!A1"] == expected
