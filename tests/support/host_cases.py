"""The same calls for every host, made from the registry's examples, so that a new function is tested in each."""

import functools
import tempfile
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import openpyxl

import xlpension
from xlpension.cells import ErrorValue, canonical
from xlpension.functions.registry import PICKING_OPTIONS, Function, all_functions
from xlpension.hosts.calls import Failure, call

FUNCTIONS = all_functions()
RATES = [["age", "rate"], [100.0, 0.5], [101.0, 0.5], [102.0, 1.0]]  # at 0%, the annuity at 100 is 1 + 1/2 + 1/4


@dataclass(frozen=True)
class Case:
    name: str
    arguments: list

    @functools.cached_property
    def expected(self):
        result = call(self.name, self.arguments)
        return ErrorValue("#VALUE!") if isinstance(result, Failure) else unwrapped(result)


# Blank cells in a column of the Basis, and in the result.
BY_DECREMENT = Case(
    "PEN_VALUATION",
    [
        [
            ["id", "status", "sex", "age", "service", "pay", "benefit", "form", "start_age", "refund_amount"],
            ["A", "active", "M", 55.0, 10.0, 50_000.0, None, None, None, None],
            ["B", "retired", "F", 70.0, None, None, 9000.0, "Cash refund", 65.0, 90_000.0],
            ["C", "deferred", "F", 60.0, None, None, 4000.0, "10 year certain only", None, None],
        ],
        [
            ["name", "on", "amount", "form", "attribution"],
            [
                "pension",
                "retirement",
                "MAX(500 * credited, 9000)",
                "joint(50%) popup(1.1)",
                "prorate_excess(500 * credited)",
            ],
            ["funeral", "withdrawal, retired", 5000.0, "death benefit", None],
        ],
        [
            ["name", "value", "funding"],
            *(["interest", 0.05, 0.04], ["mortality", 826.0, None], ["retirement_age", 65.0, None]),
            *(["married", 0.8, None], ["spouse_age_difference", 3.0, None], ["withdrawal", 0.05, None]),
            *(["withdrawal_timing", None, "start"], ["timing", None, "period_end"], ["minimum", None, 0.005]),
        ],
        *("", "basis_column", "funding", "methods", "PUC", "by", "decrement"),
    ],
)


def unwrapped(result):
    """A table of one cell is that cell."""
    return result[0][0] if isinstance(result, list) and len(result) == len(result[0]) == 1 else result


@functools.cache
def _empty_book():
    with tempfile.TemporaryDirectory() as folder:
        openpyxl.Workbook().save(Path(folder, "empty.xlsx"))
        return xlpension.Book(Path(folder, "empty.xlsx"))


@functools.cache
def calculated(formula):
    """A formula's headless value, and each call it made as (cell name, arguments, options)."""
    calls, run = [], Function.run

    def recorded(function, arguments, options):
        calls.append((function.cell_name, list(arguments), list(options)))
        return run(function, arguments, options)

    with mock.patch.object(Function, "run", recorded):
        return _empty_book().evaluate(formula), calls


@functools.cache
def cases(name):
    """A function's first example, its whole table if it has one, a refusal, and that refusal's reason."""
    function = next(function for function in FUNCTIONS if function.cell_name == name)
    _, calls = calculated(function.examples[0].formula)
    _, arguments, options = next(made for made in calls if made[0] == name)
    picks = {option.name for option in PICKING_OPTIONS}
    whole = [option for option in options if canonical(option[0]) not in picks]
    refused = [[["?", "?"], ["?", "?"]], *arguments[1:]]
    found = [
        Case(name, [*arguments, *_flat(options)]),
        *([Case(name, [*arguments, *_flat(whole)])] if function.returns_table else []),
        *([BY_DECREMENT] if name == BY_DECREMENT.name else []),
        Case(name, [*refused, "nonsense"]),
        Case(name, [*refused, *_flat(options), "errors", "text"]),
    ]
    assert not isinstance(found[0].expected, ErrorValue) and isinstance(found[-2].expected, ErrorValue)
    return found


def _flat(options):
    return [part for option in options for part in option]
