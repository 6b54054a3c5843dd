"""A defined name that finds its cell by the label of its row, so that it holds however the rows are sorted."""

import re
from collections.abc import Iterator

from xlpension.books.addresses import Area
from xlpension.books.evaluator import references
from xlpension.books.xlsx.document import DefinedName, Document
from xlpension.cells import Cell, canonical
from xlpension.errors import PensionError

_LABELLED = re.compile(
    r'INDEX\((\w+),MATCH\("([^"]+)",INDEX\(\1,0,1\),0\),(?:2|MATCH\("([^"]+)",INDEX\(\1,1,0\),0\))\)', re.IGNORECASE
)
_REPEATED = re.compile(r'IF\(INDEX\((\w+),(\d+),(\d+)\)="","",INDEX\(\1,\2,\3\)\)', re.IGNORECASE)
_ONCE_FIXED = {"interest": "Basis", "second_interest": "Second_Basis"}


def labelled_cell(table: str, label: str, heading: str | None = None) -> str:
    """The formula for the cell beside `label` in a named range, or for the one under `heading`."""
    column = f'MATCH("{heading}",INDEX({table},1,0),0)' if heading else 2
    return f'=INDEX({table},MATCH("{label}",INDEX({table},0,1),0),{column})'


def find_labelled(document: Document, name: DefinedName, named: Area | None) -> Area | None:
    """The cell that such a name stands for. Any other name keeps its cells, `named`.

    Release 1 gave Interest and Second_Interest fixed cells, which rows in another order leave on some other setting.
    """
    if found := _LABELLED.fullmatch(name.text.replace(" ", "")):
        table = references.named_areas(document).get(found[1])
        return table and _cell(document, name.name, table, found[2], found[3])
    if named is not None and named.size == 1 and name.name.casefold() in _ONCE_FIXED:
        basis = references.named_areas(document).get(_ONCE_FIXED[name.name.casefold()])
        if basis is not None and basis.overlaps(named) and named.left == basis.left + 1:
            return _cell(document, name.name, basis, "interest", None)
    return named


def _labels(document: Document, among: Area) -> Iterator[tuple[int, int, Cell]]:
    """Those that are typed, and those that repeat a typed cell of a named range, as a second Basis does the first."""
    sheet, named = document.sheets[among.sheet], references.named_areas(document)
    yield from sheet.constants_in(among)
    for formula in sheet.formulas_in(among):
        if (found := _REPEATED.fullmatch(formula.text.replace(" ", ""))) and (first := named.get(found[1])):
            place = first.top + int(found[2]) - 1, first.left + int(found[3]) - 1
            yield formula.area.top, formula.area.left, document.sheets[first.sheet].constant(*place)


def _cell(document: Document, name: str, table: Area, label: str, heading: str | None) -> Area:
    def find(text: str, among: Area, what: str) -> tuple[int, int]:
        for row, column, cell in _labels(document, among):
            if canonical(str(cell)) == canonical(text):
                return row, column
        raise PensionError(f"The name {name} lies in the Basis ({table}), but that has no {what} {text}. Add one.")

    row = find(label, table.sized(table.height, 1), "row labelled")[0]
    column = find(heading, table.sized(1, table.width), "column headed")[1] if heading else table.left + 1
    return Area.cell(table.sheet, row, column)
