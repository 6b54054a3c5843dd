"""A call from a cell: the one way in for every spreadsheet program, so that all give the same answers and errors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from xlpension.cells import ErrorValue, as_cell, as_rows, is_blank, show
from xlpension.errors import CollectedWarnings, PensionError, Problem, describe, suggest
from xlpension.functions import registry
from xlpension.functions._table import ResultTable

Result = float | str | list[list[float | str]]
_LARGEST_GRID = 5_000_000


@dataclass(frozen=True)
class Failure:
    """A refused call. The host shows #VALUE!, and keeps the message where it can."""

    problems: tuple[Problem, ...]

    @property
    def message(self) -> str:
        return describe(self.problems)


class Prepared:
    """A range that is given to many calls, and so is converted and hashed once."""

    def __init__(self, rows: Sequence[Any]) -> None:
        from xlpension.functions._cache import UnchangingRows  # a factor on a published table starts sooner without it

        self.value = _argument(rows)
        self._hashed = UnchangingRows(self.value) if isinstance(self.value, list) else None


def call(name: str, arguments: Sequence[Any], noticed: list[Problem] | None = None) -> Result | Failure:
    """Run a function on a cell's arguments: its required ones, then "name", value pairs.

    An argument is one value or a sequence of rows; the host has already made its error cells into ErrorValue.
    Anything else, such as a census read from a file, is passed on as it is. Warnings are added to `noticed`.
    """
    with CollectedWarnings() as found:
        result = _attempt(name, [_argument(argument) for argument in arguments])
    if noticed is not None:
        noticed += found
    return result


def _attempt(name: str, arguments: list[Any]) -> Result | Failure:
    try:
        function = registry.find(name)
        if function is None:
            known = [function.cell_name for function in registry.all_functions()]
            raise PensionError(f"There is no function {name}.{suggest(name, known)}")
        required = len(function.arguments)
        if len(arguments) < required:
            wanted = ", ".join(argument.name for argument in function.arguments)
            raise PensionError(f"{function.cell_name} needs {required} arguments ({wanted}) but has {len(arguments)}.")
        options = list(_pairs(arguments[required:]))
        _refuse_error_cells([*zip((a.name for a in function.arguments), arguments, strict=False), *options])
        _refuse_vast_grid([*arguments[:required], *(value for _, value in options)])
        return _result(function.run(arguments[:required], options))
    except PensionError as error:
        problems = error.problems
    except MemoryError:
        problems = (Problem("There is not enough memory for this call. Value fewer members at a time."),)
    except Exception as error:  # a host would lose it, and show an error value with no reason
        problems = (Problem(f"A fault in xlpension; please report it: {type(error).__name__}: {error}", kind="fault"),)
    return describe(problems) if _wants_text(arguments) else Failure(problems)


def _argument(value: Any) -> Any:
    if isinstance(value, Prepared):
        return value.value
    if isinstance(value, list | tuple):
        rows = as_rows(value)
        return rows[0][0] if len(rows) == 1 and len(rows[0]) == 1 else rows
    return as_cell(value) if isinstance(value, str | int | float | np.generic) or hasattr(value, "year") else value


def _pairs(options: list[Any]) -> Iterator[tuple[str, Any]]:
    """Options as names and values. A two-column range stands in for pairs."""
    position = 0
    while position < len(options):
        item = options[position]
        if isinstance(item, list):
            if not item or len(item[0]) != 2:
                raise PensionError("A range of options must have two columns: names, then values.")
            yield from ((_option_name(name), value) for name, value in item if not (is_blank(name) and is_blank(value)))
            position += 1
        elif item is None and all(later is None for later in options[position:]):
            return
        elif position + 1 == len(options):
            raise PensionError(f'The option {_option_name(item)} has no value. Options come as "name", value pairs.')
        else:
            yield _option_name(item), options[position + 1]
            position += 2


def _option_name(name: Any) -> str:
    if not isinstance(name, str) or is_blank(name):
        raise PensionError(
            f'Found {show(name)} where the name of an option belongs. Options come as "name", value pairs, '
            'such as "frequency", 12.'
        )
    return name


def _refuse_error_cells(named: list[tuple[str, Any]]) -> None:
    for name, value in named:
        if isinstance(value, ErrorValue):
            raise PensionError(f"{name} is {value}. Correct the cell that it comes from.", kind="error cell")


def _refuse_vast_grid(values: list[Any]) -> None:
    """A column with a row makes a grid, which may be far larger than either."""
    ranges = [value for value in values if type(value) is list and value]
    if ranges:
        height = max(len(rows) if len(rows[0]) == 1 else 1 for rows in ranges)
        width = max(len(rows[0]) if len(rows) == 1 else 1 for rows in ranges)
        if height * width > _LARGEST_GRID:
            message = f"A grid of {height:,} by {width:,} is more than {_LARGEST_GRID:,} cells, the limit."
            raise PensionError(f"{message} Take a part at a time.", kind="size")


def _wants_text(arguments: list[Any]) -> bool:
    """Whether "errors", "text" is among arguments too broken to read as pairs."""
    words = [argument.casefold() if isinstance(argument, str) else None for argument in arguments]
    return ("errors", "text") in pairwise(words)


def _result(value: Any) -> Result:
    if isinstance(value, ResultTable):
        columns = [[_shown(cell, missing="") for cell in value.column(header).tolist()] for header in value.columns]
        padding = [("",) * len(columns)] * ((value.height or 0) - len(value))
        return list(map(list, [value.columns, *zip(*columns, strict=True), *padding]))
    if isinstance(value, np.ndarray | list) and np.ndim(value) > 0:
        return [[_shown(cell) for cell in row] for row in as_rows(value)]
    return _shown(value.item() if isinstance(value, np.ndarray) else value)


def _shown(value: Any, missing: str | None = None) -> float | str:
    """A float or text. In a table a figure left out is empty text; anywhere else NaN must not reach a cell."""
    cell = value if isinstance(value, str) else as_cell(value)
    if isinstance(cell, str):
        return cell
    if cell is None and missing is not None:
        return missing
    if isinstance(cell, float | bool) and math.isfinite(cell):
        return float(cell)
    raise PensionError("The result is not a finite number. Look for an input that is far too large or small.")
