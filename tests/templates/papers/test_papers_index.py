"""docs/papers/index.md numbers every method, and names only sheets and tests that exist."""

import re

import pytest
from project_paths import DOCS, TESTS
from template_books import layout

PAPERS = {"ramsay": ("R", 29), "crosson": ("C", 23), "schnitzer": ("S", 18), "niessen": ("N", 19), "puc": ("P", 19)}


def rows(name):
    """Each as its number, its sheets and its tests."""
    sections = (DOCS / "papers" / "index.md").read_text("utf-8").split("\n## ")
    (section,) = (each for each in sections if f"--template {name}`" in each)
    _, _, *table = (line.split("|")[1:-1] for line in section.splitlines() if line.startswith("|"))
    return [(number.strip(), *(re.findall("`(.+?)`", cell) for cell in named)) for number, _, _, *named in table]


@pytest.mark.parametrize("name", PAPERS)
def test_the_numbers_run_without_a_gap(name):
    letter, last = PAPERS[name]
    assert [number for number, _, _ in rows(name)] == [f"{letter}{n}" for n in range(1, last + 1)]


@pytest.mark.parametrize("name", PAPERS)
def test_each_sheet_named_is_in_the_workbook(name):
    missing = {sheet for _, sheets, _ in rows(name) for sheet in sheets} - layout(name).pages().keys()
    assert not missing, f"No such sheets: {sorted(missing)}"


def test_each_method_names_tests_that_are_defined():
    source = "\n".join(path.read_text("utf-8") for path in TESTS.rglob("test_*.py"))
    named = [tests for name in PAPERS for _, _, tests in rows(name)]
    assert all(named)
    missing = set().union(*named) - set(re.findall(r"^def (test_\w+)", source, re.MULTILINE))
    assert not missing, f"No such tests: {sorted(missing)}"
