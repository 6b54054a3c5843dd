"""The commands, as a user runs them."""

import csv
import json
import os
import signal
import subprocess
import sys

import openpyxl
import pytest
from users_books import CENSUS, liability, pension_workbook, run, saved, workbook

from xlpension import Book
from xlpension.cli import console
from xlpension.hosts import calls

LIABILITY = liability(CENSUS[1:])


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return saved(pension_workbook(), tmp_path / "book.xlsx")


def write_census(path, members):
    path.write_text("\n".join(",".join(map(str, row)) for row in [CENSUS[0], *members]))
    return path


def test_new_writes_a_calculated_workbook_and_overwrites_only_when_forced(tmp_path):
    path = tmp_path / "factors.xlsx"
    path.write_text("years of work")
    refused = run("new", path, "--template", "factors")
    assert (refused.exit_code, path.read_text()) == (1, "years of work")
    assert "--force" in refused.stderr
    assert run("new", path, "--template", "factors", "--force").exit_code == 0
    assert run("check", path).exit_code == 0


def test_report_with_a_setting_a_census_and_members(book, tmp_path):
    before = book.read_bytes()
    members = [["=cmd", "M", 60, 5, 100], ["Zoë", "F", 50, 8, 200], ["-7", "F", 40, 1, 300]]
    (tmp_path / "c.csv").write_text("\n".join(",".join(map(str, row)) for row in [CENSUS[0], *members]), "utf-8")
    result = run("report", book, "-o", "out.xlsx", "--set", "Interest=3%", "--census", "c.csv", "--members", "m.csv")
    assert (result.exit_code, book.read_bytes()) == (0, before)
    figure = openpyxl.load_workbook("out.xlsx", data_only=True)["Results"]["B1"].value
    assert figure == Book("out.xlsx")["Liability"] == pytest.approx(liability(members, 0.03))
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["'=cmd", "Zoë", "'-7"]
    assert sum(float(row["liability"]) for row in rows) == pytest.approx(figure)
    assert run("report", "out.xlsx", "-o", "out.xlsx", "--members", "m.xlsx").exit_code == 0
    first = openpyxl.load_workbook("m.xlsx").active["A2"]
    assert (first.value, first.data_type) == ("=cmd", "s")


def test_a_failed_check_exits_1_and_still_writes(book):
    result = run("report", book, "-o", "out.xlsx", "--set", "Plan!C2=1000000 * credited")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Results!B3: Check failed: Under a million" in result.stderr
    assert Book("out.xlsx")["Liability"] == pytest.approx(1000 * LIABILITY)


def test_an_error_is_told_once_and_a_workbook_is_not_overwritten_with_it(book):
    before = book.read_bytes()
    result = run("report", book, "-o", book, "--set", "Interest=5")
    assert (result.exit_code, book.read_bytes()) == (1, before)
    assert all(text in result.stderr for text in ("Results!B1", "Basis!B1", "5%"))
    assert "Results!B2" not in result.stderr


def test_a_warning_is_printed_once_and_does_not_fail(book, tmp_path):
    source = pension_workbook()
    source["Results"]["D1"] = '=PEN_VALUE(Census,Plan,Basis,"","UC","count")'
    write_census(tmp_path / "c.csv", [["A1", "M", 30, 20, 50000]])  # hired at 10
    result = run("report", saved(source, book), "-o", "out.xlsx", "--census", "c.csv", "--members", "m.csv")
    assert (result.exit_code, result.stderr.count("Warning:")) == (0, 1)


@pytest.mark.parametrize(
    ("formula", "printed"),
    [("=PEN_QX(826,65)", 0.015592), ("1/3", 1 / 3), ('="a"&1', "a1"), ("={1,2}*{1;10}", [[1, 2], [10, 20]])],
)
def test_eval_as_json(formula, printed):
    assert json.loads(run("eval", formula, "--json").stdout) == printed


def test_eval_in_a_book(book):
    result = run("eval", "=Liability", "--book", book, "--set", "Data!D4=0", "--json")
    assert json.loads(result.stdout) == pytest.approx(liability(CENSUS[2:]))
    assert run("eval", "=Plan!A1:B2", "--book", book).stdout == "name  on\ncash  retirement\n"


@pytest.mark.parametrize(
    ("lines", "status", "message"),
    [
        (f"name,value,tolerance\nLiability,{LIABILITY:.0f},0.5\nInterest,5%,\nResults!A1,Liability", 0, "3 figures"),
        (f'\ufeff=Liability/2;"{LIABILITY / 2:,.2f}";0.01\r\n', 0, "1 figure as expected"),
        (f"Liability,{LIABILITY + 1},0.5", 1, "a difference of -1"),
        ("Liabilty,1,1", 1, "Did you mean Liability?"),
        ("Liability,13,676,1", 1, "too many commas"),
        ("Liability,1,-1", 1, "tolerance"),
        ("Census,1,1", 1, "It is a range"),
        ("name,value,tolerance", 1, "lists no figures"),
    ],
)
def test_check_against_expected_figures(book, tmp_path, lines, status, message):
    (tmp_path / "expect.csv").write_text(lines, "utf-8")
    result = run("check", book, "--expect", "expect.csv")
    assert result.exit_code == status
    assert message in result.stderr


def test_tables_finds_a_table():
    assert "826  1983 GAM Table - Male" in run("tables", "1983 gam").stdout


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("check missing.xlsx", 1, "Cannot read missing.xlsx"),
        ("check c.csv", 1, "not an .xlsx"),
        ("check book.xlsx --census missing.csv", 1, "missing.csv"),
        ("check book.xlsx --set Intrest=5%", 1, "Did you mean Interest?"),
        ("eval PEN_QX(826,200)", 1, "200"),
        ("report book.xlsx -o nowhere/out.xlsx", 1, "no folder"),
        ("report book.xlsx -o out.xlsm", 1, "must end in .xlsx"),
        ("tables zzzz", 1, "No table"),
        ("check book.xlsx --set Interest", 2, "NAME=VALUE"),
        ("eval 1 --set A=1", 2, "--book"),
        ("new x.xlsx --template factor", 2, "Did you mean factors?"),
        ("report book.xlsx", 2, "Missing option"),
        ("report book.xlsx -o book.xlsx --review", 2, "overwrite"),
        ("report book.xlsx -o out.xlsx --census c.csv --members ./c.csv", 2, "overwrite"),
    ],
)
def test_refusals_change_no_file(book, tmp_path, command, status, message):
    write_census(tmp_path / "c.csv", CENSUS[1:])
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(*command.split())
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.fixture
def in_the_foreground():
    """A background job, such as a run of CI, starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_in_a_calculation_stops_it_and_writes_nothing(tmp_path, monkeypatch, in_the_foreground):
    made = []

    def interrupted(*arguments):
        made.append(arguments)
        signal.raise_signal(signal.SIGINT)

    path = saved(workbook({"S": [[f"=IFERROR(PEN_QX(826,{age}),0)"] for age in range(20, 70)]}), tmp_path / "a.xlsx")
    book = Book(path)
    with monkeypatch.context() as patch:
        patch.setattr(calls, "call", interrupted)
        result = run("report", path, "-o", tmp_path / "out.xlsx")
        assert (result.exit_code, len(made), os.listdir(tmp_path)) == (130, 1, ["a.xlsx"])
        with pytest.raises(KeyboardInterrupt):
            book.errors()
    assert book["A46"] == 0.015592


@pytest.mark.parametrize("is_terminal", [True, False])
def test_long_work_shows_progress_on_a_terminal_only(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    spinner = console.Spinner(quiet_seconds=0)
    spinner.update("Reading [bold].xlsx")
    if is_terminal:
        spinner.timer.join()
    spinner.stop()
    assert ("Reading [bold].xlsx" in capsys.readouterr().err) == is_terminal


def test_one_factor_loads_no_slow_library():
    command = [sys.executable, "-X", "importtime", "-m", "xlpension", "eval", "=PEN_QX(826,65)"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == "0.015592\n"
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded.isdisjoint({"pandas", "openpyxl", "xlsxwriter", "rich"})
