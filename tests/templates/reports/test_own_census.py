"""Each template values a client's file, with its own headers and codes, on the Plan and Basis that it ships with."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest
from project_paths import WORKBOOKS
from template_books import layout
from typer.testing import CliRunner

import xlpension
from xlpension.cli.app import app

CLIENT = """Member listing
EE ID,Status,Gender,DOB,DOH,Annual Salary,Accrued Ben,Balance
001,A,F,3/25/1971,6/1/1999,"$88,000.00","14,200","96,000"
002,A,M,11/30/1988,2/15/2014,"$61,500.00","2,900","31,000"
003,TV,M,7/14/1968,,,"7,800",
004,Ret,F,1/20/1949,,,"18,600",
"""
TIDY = [
    ["id", "status", "sex", "birth_date", "hire_date", "pay", "benefit", "balance"],
    ["1", "active", "F", dt.date(1971, 3, 25), dt.date(1999, 6, 1), 88_000, 14_200, 96_000],
    ["2", "active", "M", dt.date(1988, 11, 30), dt.date(2014, 2, 15), 61_500, 2_900, 31_000],
    ["3", "deferred", "M", dt.date(1968, 7, 14), None, None, 7_800, None],
    ["4", "retired", "F", dt.date(1949, 1, 20), None, None, 18_600, None],
]


def stored(workbook, name, reference):
    sheet, cell = layout(name).address(reference).rsplit("!", 1)
    return workbook[sheet.strip("'")][cell.replace("$", "")].value


@pytest.mark.parametrize(("name", "method"), [("irc430", "UC"), ("asc715", "PUC"), ("ias19", "PUC"), ("gasb", "EAN")])
def test_report_with_a_clients_census(tmp_path, name, method):
    source, report = tmp_path / "client.csv", tmp_path / "report.xlsx"
    source.write_text(CLIENT)
    arguments = ["report", str(WORKBOOKS / f"{name}.xlsx"), "--census", str(source), "-o", str(report)]
    arguments += ["--members", str(tmp_path / "members.csv")]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0, result.output

    written = openpyxl.load_workbook(report, read_only=True, data_only=True)
    plan, basis, tables = (
        [list(row) for row in written[sheet].iter_rows(min_row=top, values_only=True)]
        for sheet, top in (("Plan", 4), ("Basis", 4), ("Tables", 4))
    )
    rate = {"interest": stored(written, name, "single_rate")} if name == "gasb" else {}
    expected = xlpension.value(TIDY, plan, basis, tables, method, "liability", **rate)
    assert stored(written, name, "all_members.amount") == pytest.approx(expected)
    assert stored(written, name, "all_members.count") == 4
    assert pd.read_csv(tmp_path / "members.csv").eval("count * liability").sum() == pytest.approx(expected)
    left = stored(written, name, "leftovers").split(", ")
    assert {"Assets", "Plan_Name", "Basis interest"} <= set(left) and "Census" not in left
    if name == "irc430":
        assert {"Prior_Prefunding", "Contributions", "Prior_Bases"} <= set(left)
        assert stored(written, name, "mortality_caution") == " "
    else:
        assert "could not be split" in stored(written, name, "not_split")
    assert "illustration" in result.output and "old order" not in result.output
    assert "do not fit" in result.output
    assert "opening figures" in stored(written, name, "Summary!cautions" if name == "irc430" else "experience_warning")
    written.close()
