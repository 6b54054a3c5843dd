"""The options `row`, `column` and `rows`, which every table result takes."""

import re
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension.cells import as_cell, canonical, show
from xlpension.errors import PensionError, counted, suggest
from xlpension.functions._table import ResultTable

_MOST_ROWS = 1_048_576  # a sheet's height
_POSITION = re.compile(r"position_(\d+)")


def pick(table: ResultTable, **picks: Any) -> Any:
    """The part of a table that was asked for: one value if both a row and one column are."""
    if "row" in picks:
        position = _row_position(table, picks["row"])
        table = replace(table.only(np.array([position])), index=position)
    if "column" in picks:
        header, *others = _headers(table, picks["column"])
        if "row" in picks and not others:
            value = as_cell(table.column(header)[0])
            if value is None:
                raise PensionError(
                    f"The table leaves out {header} for {show(picks['row'])}. It needs an option, such as assets, "
                    "or does not apply; PEN_VALUE says which."
                )
            return value
        table = replace(table, columns={name: table.columns[name] for name in (header, *others)})
    return _padded(table, picks["rows"]) if "rows" in picks else table


def _row_position(table: ResultTable, row: Any) -> int:
    first = next(iter(table.columns))
    labels, wanted = table.column(first), as_cell(row)
    if isinstance(wanted, str) and (position := _POSITION.fullmatch(canonical(wanted))):
        if not 1 <= int(position[1]) <= len(table):
            raise PensionError(f"The option row is {show(wanted)}, but the table has {counted(len(table), 'row')}.")
        return int(position[1]) - 1
    if isinstance(wanted, str):
        name = canonical(wanted)
        found = np.flatnonzero([canonical(str(label)) == name for label in labels.tolist()])
    elif isinstance(wanted, float) and _are_numbers(labels):
        found = np.flatnonzero(labels == wanted)
    elif isinstance(wanted, float) and (is_id := labels == f"{wanted:.15g}").any():  # an id typed as a number
        found = np.flatnonzero(is_id)
    elif isinstance(wanted, float) and wanted.is_integer() and 1 <= wanted <= len(table):
        return int(wanted) - 1
    elif isinstance(wanted, float) and 0 < wanted < 1:  # a percentile's row
        found = np.flatnonzero(labels == f"{100 * wanted:.10g}%")
    else:
        raise PensionError(
            f"The option row is {show(wanted)}. Give a row's label, or a position from 1 to {len(table)}."
        )
    if len(found) > 1:
        raise PensionError(f"{len(found)} rows begin with {show(wanted)}. Take the whole table and pick from that.")
    if not len(found):
        hint = suggest(wanted, map(str, labels[:1000].tolist())) if isinstance(wanted, str) else ""
        raise PensionError(f"No row of the table has {first} {show(wanted)}.{hint}")
    return int(found[0])


def _are_numbers(labels: NDArray[Any]) -> bool:
    return labels.dtype.kind in "fiu" or (len(labels) > 0 and all(isinstance(label, Real) for label in labels))


def _headers(table: ResultTable, column: Any) -> list[str]:
    """One column, or several with commas. A header may itself hold a comma."""
    try:
        return [_header(table, column)]
    except PensionError:
        if not isinstance(wanted := as_cell(column), str) or "," not in wanted:
            raise
    headers = [_header(table, name.strip()) for name in wanted.split(",")]
    if len(set(headers)) < len(headers):
        raise PensionError(f"The option column is {show(wanted)}, which names a column twice. Give each once.")
    return headers


def _header(table: ResultTable, column: Any) -> str:
    headers, wanted = list(table.columns), as_cell(column)
    if isinstance(wanted, float) and table.attrs.get("numbered"):  # tier 2 must not be taken for the second column
        wanted = f"{wanted:.15g}"
    if wanted in headers:
        return str(wanted)
    if isinstance(wanted, float) and wanted.is_integer() and 1 <= wanted <= len(headers):
        return headers[int(wanted) - 1]
    # A table may know other spellings of its headers, such as a cost method's long name.
    spellings = {canonical(header): header for header in headers}
    spellings |= {name: header for name, header in table.attrs.get("aliases", {}).items() if header in headers}
    if canonical(str(wanted)) in spellings:
        return spellings[canonical(str(wanted))]
    hint = suggest(str(wanted), headers) or f" Its columns are {', '.join(headers)}."
    raise PensionError(f"The table has no column {show(wanted)}.{hint}")


def _padded(table: ResultTable, rows: Any) -> ResultTable:
    height, needed = as_cell(rows), len(table) + 1
    if not isinstance(height, float) or not height.is_integer() or not 1 <= height <= _MOST_ROWS:
        raise PensionError(f"The option rows is {show(height)}. Give the height of the block, as a whole number.")
    if height < needed:
        raise PensionError(
            f"The table has {needed:,} rows with its header, but the option rows is {height:,.0f}. "
            "Make the block taller and raise rows to match."
        )
    return replace(table, height=int(height) - 1)
