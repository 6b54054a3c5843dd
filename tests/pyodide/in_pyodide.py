"""The built wheel in real Pyodide. Only `.ci/check-pyodide` runs this, since it first fetches what is needed.

The headless mode calculates each workbook, and sends its PEN_ calls to Pyodide.
"""

import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from host_cases import FUNCTIONS, cases, unwrapped
from project_paths import WORKBOOKS

import xlpension
from xlpension import templates
from xlpension.errors import Problem
from xlpension.hosts import calls, self_test
from xlpension.hosts.lite import tables_wheel

IN_CPYTHON = calls.call


@pytest.fixture(scope="module")
def browser():
    folder = Path(os.environ["XLPENSION_PYODIDE"])
    tables = folder / tables_wheel.file_name()
    tables_wheel.write(tables)
    command = ["node", Path(__file__).with_name("browser.cjs"), folder, tables, *folder.glob("xlpension-*.whl")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as node:

        def call(name, arguments):
            given = [each.value if isinstance(each, calls.Prepared) else each for each in arguments]
            ranges = [each if isinstance(each, list | tuple | None) else [[each]] for each in given]
            print(json.dumps([name, ranges], default=str), file=node.stdin, flush=True)
            line = node.stdout.readline()
            assert line, "Pyodide stopped: see its standard error."
            return json.loads(line)

        yield call


def assert_as_in_cpython(name, arguments, answer):
    """Another numpy adds up in another order, which a residual in a table, such as `unexplained`, shows."""
    result = IN_CPYTHON(name, arguments)
    expected = np.array("#VALUE!" if isinstance(result, calls.Failure) else result, object)
    got, noise = np.array(answer, object), 1e-6 if isinstance(result, list) else 0
    assert got.shape == expected.shape, name
    for one, other in zip(got.flat, expected.flat, strict=True):
        assert one == other or math.isclose(one, other, rel_tol=1e-9, abs_tol=noise), name


def send_calls(monkeypatch, browser):
    """Returns the list to which each call and its answer are added."""
    made = []

    def call(name, arguments, noticed):
        made.append((name, arguments, answer := browser(name, arguments)))
        return calls.Failure((Problem("Refused."),)) if answer == "#VALUE!" else answer

    monkeypatch.setattr(calls, "call", call)
    return made


def test_it_is_webassembly_with_no_pandas(browser):
    assert browser("about", []) == ["emscripten", 4, ["micropip", "numpy", "pymort", "xlpension", "xlwings"]]


def test_every_example_gives_its_documented_value(browser, monkeypatch):
    made = send_calls(monkeypatch, browser)
    book = xlpension.Book(self_test.workbook())
    assert book.failed_checks() == []
    assert book["'Self-test'!A2"].startswith("All ")
    assert {name for name, _, _ in made} == {function.cell_name for function in FUNCTIONS}
    for call in made:
        assert_as_in_cpython(*call)


@pytest.mark.parametrize("name", [function.cell_name for function in FUNCTIONS])
def test_whole_tables_and_refusals(browser, name):
    for case in cases(name):
        assert_as_in_cpython(name, case.arguments, browser(name, case.arguments))


@pytest.mark.parametrize("name", templates.NAMES)
def test_every_call_of_a_template(browser, monkeypatch, name):
    made = send_calls(monkeypatch, browser)
    book = xlpension.Book(WORKBOOKS / f"{name}.xlsx")
    assert book.errors() + book.failed_checks() == []
    assert made
    for call in made:
        assert_as_in_cpython(*call)


def test_a_large_census_with_large_ids_and_amounts(browser):
    """Ids and totals pass 2**31, where numpy's usual integer ends in WebAssembly."""
    random, size = np.random.default_rng(1), 100_000
    columns = 10**11 + np.arange(size), random.integers(40, 64, size), random.integers(1, 20, size)
    members = np.column_stack([*columns, random.integers(10**6, 10**8, size)]).astype(float)
    header = ["id", "age", "service", "pay"]
    plan = [["name", "on", "amount", "form"], ["cash", "retirement", "10% * pay * credited", "lump sum"]]
    basis = [["interest", 0.05], ["mortality", 826], ["death", 0], ["retirement_age", 65], ["pay_growth", 0]]
    inputs = [[header, *members.tolist()], plan, basis, ""]
    _, age, service, pay = members.T
    by_hand = np.sum(0.1 * pay * service / 1.05 ** (65 - age))
    assert unwrapped(browser("PEN_VALUE", [*inputs, "UC", "liability"])) == pytest.approx(by_hand, rel=1e-9)
    later = [*inputs, [header, *(members[:0:-1] + np.array([0, 1, 1, 0])).tolist()], "UC", "show", "queries"]
    assert [row[:3] for row in browser("PEN_GAINS", later)[1:]] == [["100000000000", "vanished", 1]]


def test_members_who_differ_never_share_a_cohort(browser):
    """65,537 ages by 65,536 entry ages: in 32 bits, the first member and the last would be numbered alike."""
    ages, services = np.linspace(30, 62, 2**16 + 1), np.append(np.full(2**16, 10), 42)
    census = [["age", "service"], *np.column_stack([ages, services]).tolist()]
    plan = [["name", "on", "amount", "form"], ["cash", "retirement", 1000, "lump sum"]]
    basis = [["interest", 0.05], ["mortality", 826], ["death", 0], ["retirement_age", 65], ["ages", "exact"]]
    asked = [census, plan, basis, "", "UC", "column", "pvfb"]
    assert_as_in_cpython("PEN_MEMBERS", asked, browser("PEN_MEMBERS", asked))
