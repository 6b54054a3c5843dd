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
        Case(name, [*refused, "nonsense"]),
        Case(name, [*refused, *_flat(options), "errors", "text"]),
    ]
    assert not isinstance(found[0].expected, ErrorValue) and isinstance(found[-2].expected, ErrorValue)
    return found


def _flat(options):
    return [part for option in options for part in option]
