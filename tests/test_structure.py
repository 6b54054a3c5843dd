"""The shape that docs/development/architecture.md promises."""

import ast
import json
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from project_paths import TESTS

import xlpension
from xlpension import templates

SOURCE = Path(xlpension.__file__).parent


def modules():
    names = {".".join(path.relative_to(SOURCE.parent).with_suffix("").parts): path for path in SOURCE.rglob("*.py")}
    return {name.removesuffix(".__init__"): ast.parse(path.read_text("utf-8")) for name, path in names.items()}


def test_no_modules_import_each_other():
    trees, imports = modules(), defaultdict(set)
    for name, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                parts = (f"{node.module}.{alias.name}" for alias in node.names)
                imports[name] |= {part if part in trees else node.module for part in parts} & trees.keys()
    assert "xlpension.engine.career" in imports["xlpension.engine.terms"]
    TopologicalSorter(imports).prepare()  # raises an error that names the cycle


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for name, tree in modules().items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(name)
    assert homes["Block"]
    assert {name: found for name, found in homes.items() if len(found) > 1} == {}


def test_the_tests_mirror_the_packages():
    packages = {path.parent.relative_to(SOURCE) for path in SOURCE.rglob("__init__.py")}
    folders = {path.parent.relative_to(TESTS) for path in TESTS.rglob("test_*.py")}
    assert folders - packages - {Path("docs")} == set(), "These folders of tests are named after no package."
    parts = {package for package in packages if len(package.parts) == 1}
    books = {package for package in packages if package.name in templates.NAMES and package.parts[0] == "templates"}
    assert (parts | books) - folders == set(), "These packages have no folder of tests."


WITH_A_FIFTH_DECREMENT = """
import json, sys, types
row = 'Decrement("transfer", "deferred", "none", ()),'
source = open(sys.argv[1]).read().replace("DECREMENTS = (", "DECREMENTS = (" + row)
table = sys.modules["xlpension.model.decrements"] = types.ModuleType("xlpension.model.decrements")
exec(source, table.__dict__)
import xlpension
inputs = (
    [["id", "age", "service", "count"], ["A", 63, 10, 100]],
    [["name", "on", "amount", "form"], ["sum", "transfer", 1000, "lump sum"], ["pension", "retirement", 0, "life"]],
    {"interest": 0.05, "mortality": 826, "death": 0, "retirement_age": 65, "transfer": 0.1, "exit_timing": "end"},
    "",
)
later = [["id", "status", "age", "service", "count", "exit"], ["A", "active", 64, 11, 80, None]]
later.append(["A", "paid_out", 64, 11, 20, "transfer"])
print(json.dumps([
    xlpension.value(*inputs, "PUC", "pvfb"),
    xlpension.projection(*inputs, 2, row=1, column="transfer_payments"),
    xlpension.gains(*inputs, later, "PUC", row="transfer", column="gain"),
]))
"""


def test_a_fifth_decrement_takes_one_row():
    command = [sys.executable, "-c", WITH_A_FIFTH_DECREMENT, SOURCE / "model" / "decrements.py"]
    pvfb, paid, gain = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert pvfb == pytest.approx(10_000 / 1.05 + 9_000 / 1.05**2)
    assert paid == pytest.approx(10_000)  # at the very end of year 0
    assert gain == pytest.approx(-10 * (1000 - 100 / 1.05))
