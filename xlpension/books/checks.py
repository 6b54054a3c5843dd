"""A workbook's own checks: the TRUE and FALSE cells in the name Checks."""

from collections.abc import Callable

from xlpension.books import editing
from xlpension.books.addresses import Area
from xlpension.books.diagnosis import Diagnosis, at
from xlpension.cells import Cell, ErrorValue, Rows, is_blank, show
from xlpension.errors import Problem

INHERITED = "check on an error"
NOT_RUN = "not run"  # a check's result when it does not apply. The cell to its right says why


def failed_checks(diagnosis: Diagnosis, values: Callable[[Area], Rows]) -> list[Problem]:
    document = diagnosis.calculation.document
    problems = []
    for name in document.names:
        if name.name.casefold() == "checks":
            area, _ = editing.find(document, f"{name.sheet}!Checks" if name.sheet else "Checks")
            if area is None:
                problems.append(at("Checks", f"The name must be one fixed range of cells, not {name.text}.", "check"))
            else:
                problems += _failures(document.sheets[area.sheet].in_use(area), values, diagnosis)
    return problems


def checks_not_run(area: Area, values: Callable[[Area], Rows]) -> list[str]:
    """Each one's label and reason, from the cells on its left and right."""
    rows = values(area._replace(left=1, right=area.right + 1))
    return [
        f"{row[0]} ({str(row[place + 1] or 'no reason is given').strip().rstrip('.')})"
        for row in rows
        for place in range(area.left - 1, area.right)
        if row[place] == NOT_RUN
    ]


def _failures(area: Area, values: Callable[[Area], Rows], diagnosis: Diagnosis) -> list[Problem]:
    rows = values(area._replace(left=1))
    cells = {(row, column): rows[row - area.top][column - 1] for row, column in area.positions()}
    # The name may take in labels and figures too. A column with a verdict in it holds nothing else but a heading.
    verdicts = {column for (_, column), cell in cells.items() if isinstance(cell, bool)}
    problems = []
    for (row, column), cell in cells.items():
        if _fails(cell, among_verdicts=column in verdicts or area.width == 1):
            before = rows[row - area.top][: column - 1]
            label = next((text for text in before if isinstance(text, str) and not is_blank(text)), "")
            message = ("Check failed" if cell is False else f"Check gives {show(cell)}") + (label and f": {label}")
            place = Area.cell(area.sheet, row, column)
            problems.append(at(place, message, INHERITED if diagnosis.rests_on_error(place) else "check"))
    if not verdicts and not problems:
        problems.append(at(area, "The name Checks holds no TRUE or FALSE cell, so nothing is checked.", "check"))
    return problems


def _fails(cell: Cell, among_verdicts: bool) -> bool:
    if isinstance(cell, str):
        return cell.strip().upper() == "FALSE"
    return cell is False or isinstance(cell, ErrorValue) or (among_verdicts and isinstance(cell, float))
