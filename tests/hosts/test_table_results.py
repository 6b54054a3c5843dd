"""A table is rows for a cell, and a DataFrame for Python."""

import inspect
import subprocess
import sys
import typing

import pandas as pd
import pytest
from project_paths import WORKBOOKS
from users_books import BASIS, CENSUS, PLAN

import xlpension
from xlpension.hosts.calls import call

INPUTS = CENSUS, PLAN, BASIS, ""
WHOLE = pd.DataFrame({"id": ["A1", "A2"], "status": "active", "count": 1.0, "payroll": [50000.0, 60000.0]})


@pytest.mark.parametrize(
    ("picks", "expected"),
    [
        ({}, WHOLE),
        ({"row": "a2"}, WHOLE.iloc[[1]]),
        ({"column": "payroll"}, WHOLE[["payroll"]]),
        ({"column": "Payroll, id"}, WHOLE[["payroll", "id"]]),
        ({"row": "a2", "column": "id,count"}, WHOLE.iloc[[1]][["id", "count"]]),
        ({"row": 2, "rows": 3}, pd.DataFrame([WHOLE.iloc[1].tolist(), [""] * 4], columns=WHOLE.columns, dtype=object)),
    ],
)
def test_a_part_of_a_table_has_pandas_index_and_dtypes(picks, expected):
    pd.testing.assert_frame_equal(xlpension.members(*INPUTS, "UC", **picks).iloc[:, :4], expected)
    rows = call("PEN_MEMBERS", [*INPUTS, "UC", *(part for pick in picks.items() for part in pick)])
    assert [row[:4] for row in rows] == [list(expected.columns), *expected.to_numpy().tolist()]


def test_python_is_told_that_it_gets_a_dataframe():
    assert typing.get_type_hints(xlpension.members)["return"] is pd.DataFrame
    assert inspect.signature(xlpension.members).return_annotation is pd.DataFrame
    assert typing.get_type_hints(xlpension.value)["return"] is float


@pytest.mark.slow
def test_a_report_is_calculated_with_no_pandas():
    program = "import sys, xlpension; print(xlpension.Book(sys.argv[1]).errors(), 'pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program, WORKBOOKS / "valuation.xlsx"]).split() == [
        b"[]",
        b"False",
    ]


@pytest.mark.parametrize(("column", "said"), [("id, payrol", "Did you mean payroll"), ("id, ID", "a column twice")])
def test_a_list_of_columns_with_a_mistake_is_refused(column, said):
    with pytest.raises(xlpension.PensionError, match=said):
        xlpension.members(*INPUTS, "UC", column=column)
