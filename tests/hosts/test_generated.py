"""What is generated from the registry: it is up to date, and its examples are right."""

import re

import pytest
from host_cases import FUNCTIONS, calculated
from project_paths import ROOT

import xlpension
from xlpension.hosts import generate, self_test
from xlpension.hosts.examples import tolerance

EXAMPLES = [
    pytest.param(example, id=f"{function.cell_name}-{number}")
    for function in FUNCTIONS
    for number, example in enumerate(function.examples, 1)
]


def test_the_generated_files_are_up_to_date():
    assert list(generate.stale_files(ROOT)) == [], "Run `python -m xlpension.hosts.generate`."


def test_a_stale_file_is_noticed(tmp_path):
    for name, content in generate.generated_files().items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    plugin = "xlpension/hosts/lite/plugin.py"
    (tmp_path / plugin).unlink()
    (tmp_path / "docs/reference/functions.md").write_text("old")
    changed = self_test.workbook()
    changed.worksheets[0]["C6"] = 99
    changed.save(tmp_path / "udfs/self-test.xlsx")
    assert set(generate.stale_files(tmp_path)) == {plugin, "docs/reference/functions.md", "udfs/self-test.xlsx"}


def test_every_function_has_an_example():
    assert [function.cell_name for function in FUNCTIONS if not function.examples] == []


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_gives_the_result_shown(example):
    value, _ = calculated(example.formula)
    if isinstance(example.result, str):
        assert value == example.result
    else:
        assert value == pytest.approx(example.result, abs=tolerance(example.result), rel=0)


@pytest.mark.parametrize("example", EXAMPLES)
def test_excel_would_accept_an_example(example):
    """The headless engine is more forgiving, and one such formula would make Excel call the self-test damaged."""
    text = r'"(?:[^"]|"")*"'
    assert len(example.formula) <= 8192
    assert all(len(literal) <= 257 for literal in re.findall(text, example.formula))
    for constant in re.findall(r"\{(.*?)\}", re.sub(text, "0", example.formula)):
        rows = [row.split(",") for row in constant.split(";")]
        assert len({len(row) for row in rows}) == 1
        assert all(re.fullmatch(r"\s*(-?[\d.]+(E[-+]?\d+)?|TRUE|FALSE)\s*", cell) for row in rows for cell in row)


@pytest.mark.parametrize(("result", "expected"), [(11.143, 0.0005), (0.5, 0.05), (12000.0, 0.5), (1.5e-7, 5e-9)])
def test_tolerance_is_half_of_the_last_place(result, expected):
    assert tolerance(result) == pytest.approx(expected)


def test_the_self_test_passes_and_can_fail(tmp_path):
    self_test.workbook().save(tmp_path / "self-test.xlsx")
    book = xlpension.Book(tmp_path / "self-test.xlsx")
    assert re.fullmatch(r"All \d+ tests pass\.", book.get("'Self-test'!A2"))
    book.set("'Self-test'!C6", 1.76)
    assert re.fullmatch(r"1 of \d+ tests FAIL\.", book.get("'Self-test'!A2"))
