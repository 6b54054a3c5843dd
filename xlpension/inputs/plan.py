"""The Plan range, read into rows."""

from collections.abc import Iterator, Mapping
from typing import Any

from xlpension.cells import Cell, Rows, as_rows, canonical, is_blank, is_range, show
from xlpension.errors import PensionError, Place, Problem, suggest
from xlpension.model.formula.nodes import Source
from xlpension.model.plan import COLUMNS, PlanRow

NOTE_HEADERS = ("note", "notes", "comment", "comments", "description", "source")
_REQUIRED = ("name", "on", "amount")
_SHAPE = "Give a header row with name, on and amount, then a row for each benefit."


def read_plan(source: Any) -> list[PlanRow]:
    """From rows of cells, a DataFrame, a dict of columns or a list of records."""
    if not is_range(source):
        raise PensionError(f"This is {show(source)}. {_SHAPE}", Place("Plan"))
    filled = [(number, row) for number, row in enumerate(_rows(source), 1) if not all(map(is_blank, row))]
    if not filled:
        raise PensionError(f"This is empty. {_SHAPE}", Place("Plan"))
    (header_row, header), *body = filled
    columns = [None if is_blank(cell) else canonical(str(cell)) for cell in header]
    problems = list(_header_problems(columns, header_row))
    if problems:
        raise PensionError(problems)
    rows = [row for number, cells in body if (row := _read_row(number, columns, cells, problems))]
    if problems:
        raise PensionError(problems)
    return rows


def _rows(source: Any) -> Rows:
    if isinstance(source, Mapping):
        return as_rows([list(source), *zip(*source.values(), strict=True)])
    if isinstance(source, list | tuple) and source and all(isinstance(record, Mapping) for record in source):
        header = list(dict.fromkeys(name for record in source for name in record))
        return as_rows([header, *([record.get(name) for name in header] for record in source)])
    return as_rows(source)


def _header_problems(columns: list[str | None], row: int) -> Iterator[Problem]:
    for position, name in enumerate(columns, 1):
        if name is not None and name not in (*COLUMNS, *NOTE_HEADERS):
            hint = suggest(name, COLUMNS) or f" The columns are {', '.join(COLUMNS)} and note."
            yield Problem(f"{show(name)} is not a column of a Plan.{hint}", Place("Plan", row, position))
        elif name in COLUMNS and name in columns[: position - 1]:
            yield Problem(f"There are two columns headed {name}. Keep one.", Place("Plan", row, position))
    for name in (name for name in _REQUIRED if name not in columns):
        yield Problem(f"There is no column headed {name}. {_SHAPE}", Place("Plan", row))


def _read_row(number: int, columns: list[str | None], row: list[Cell], problems: list[Problem]) -> PlanRow | None:
    written = row[columns.index("name")]
    name, cells = "" if is_blank(written) else canonical(show(written).strip('"')), {}
    for position, (column, cell) in enumerate(zip(columns, row, strict=True), 1):
        if is_blank(cell) or column in NOTE_HEADERS:
            continue
        place = Place("Plan", number, position, f"{column} of {name}" if column and name else "")
        if column is None:
            problems.append(Problem(f"{show(cell)} is in a column with no header. Head it, or clear it.", place))
        else:
            cells[column] = Source(cell, place)
    if not cells:
        return None
    for column in (column for column in ("name", "amount") if column not in cells):
        place = Place("Plan", number, columns.index(column) + 1, name)
        problems.append(Problem(f"The {column} is blank. Fill it in, or clear the row.", place))
    extra = next((column for column in cells if column not in _REQUIRED), None)
    if "on" not in cells and extra:
        message = f"This row has {extra} but no `on`, so it only defines a name. Fill in `on`, or clear this cell."
        problems.append(Problem(message, cells[extra].place))
    notes = [cell for column, cell in zip(columns, row, strict=True) if column in NOTE_HEADERS and not is_blank(cell)]
    note = " ".join(cell.strip() if isinstance(cell, str) else show(cell) for cell in notes)
    return PlanRow(name, cells, Place("Plan", number, columns.index("name") + 1, name), note)
