"""The member whom docs/reference/engine.md works by hand."""

import re

import pytest
from project_paths import DOCS

import xlpension

TEXT = (DOCS / "reference" / "engine.md").read_text("utf-8").split("\n## ")[1]
INPUTS = (
    [["id", "age", "service", "pay"], ["A", 62, 20, 50_000]],
    [["name", "on", "amount", "starts"], ["pension", "retirement, withdrawal", "2% * pay * credited", 65]],
    {"interest": 0.05, "pay_growth": 0.04, "retirement_age": 65, "withdrawal": 0.1, "exit_timing": "end"}
    | {"mortality": 0.01, "mortality_deferred": 0, "mortality_retired": 0.1},
    "",
)


def as_printed(text):
    return pytest.approx(float(text.replace(",", "")), abs=0.5 * 10 ** -len(text.partition(".")[2]))


def test_the_table_is_the_trace():
    header, _, *rows = ([cell.strip().lower() for cell in line.split("|")[1:-1]] for line in re.findall(r"\|.*", TEXT))
    trace = xlpension.trace(*INPUTS, "A").sort_values(["time", "probability"])
    trace["pay"] = trace["amount"] / (0.02 * trace["service"])
    for row, (_, line) in zip(rows, trace.iterrows(), strict=True):
        assert line[header].tolist() == [row[0], *map(as_printed, row[1:])]


@pytest.mark.parametrize("item", ["pvfb", "liability", "normal cost", "pvfnc"])
def test_the_totals_are_the_valuation(item):
    printed = re.search(rf"(?:`{item}` of|{item} +=.*=) +([\d,]+\.\d\d)", TEXT)[1]
    assert xlpension.value(*INPUTS, "PUC", item) == as_printed(printed)
