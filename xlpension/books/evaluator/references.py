"""From the ways a formula can point at cells (addresses, defined names, parts of tables) to the cells themselves."""

import re

from xlpension.books import syntax
from xlpension.books.addresses import LAST_COLUMN, LAST_ROW, Area, parse_area, shifted
from xlpension.books.syntax import Name, Node, Reference, Refusal, TablePart
from xlpension.books.xlsx.document import DefinedName, Document, ExcelTable
from xlpension.errors import suggest

# One item of [[#This Row],[pay]:[bonus]]. A simple column name may have no brackets of its own.
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|((?:'.|[^\[\]',:\s])(?:'.|[^\[\]',:])*)")
_R1C1 = re.compile(r"(?=.)(?:(R)(?:\[(-?\d+)\]|(\d+))?)?(?:(C)(?:\[(-?\d+)\]|(\d+))?)?", re.IGNORECASE)


def sheet_named(document: Document, name: str) -> str:
    found = document.sheet_called(name)
    if found is None:
        hint = suggest(name, document.sheets) or f" The sheets are {', '.join(document.sheets)}."
        raise Refusal(f"There is no sheet {name}.{hint}", "#REF!")
    return found


def areas_of(document: Document, reference: Reference, here: Area, in_name: bool = False) -> list[Area]:
    """One area, or one on each of a run of sheets. A defined name stores its relative addresses as seen from A1."""
    address = reference.address
    if in_name and address.count("$") < 2 * (1 + address.count(":")):
        address = shifted(address, here.top - 1, here.left - 1)
    area = parse_area("", address)
    assert area is not None
    if ":" not in reference.sheet:
        return [Area(sheet_named(document, reference.sheet) if reference.sheet else here.sheet, *area[1:])]
    order = list(document.sheets)
    ends = sorted(order.index(sheet_named(document, sheet)) for sheet in reference.sheet.split(":"))
    return [Area(sheet, *area[1:]) for sheet in order[ends[0] : ends[-1] + 1]]


def definition(document: Document, name: Name, here: Area) -> DefinedName | ExcelTable:
    seen_from = sheet_named(document, name.sheet) if name.sheet else here.sheet
    found = document.name_called(name.name, seen_from) or document.table_called(name.name)
    if found is None:
        hint = suggest(name.name, document.user_names()) or " If it is meant as text, put it in double quotes."
        raise Refusal(f"There is no name {name.name}.{hint}")
    return found


def table_area(document: Document, reference: TablePart, here: Area) -> Area:
    around = (table for table in document.tables if table.area.overlaps(here.corner))
    table = document.table_called(reference.table) if reference.table else next(around, None)
    if table is None:
        hint = suggest(reference.table, (table.name for table in document.tables))
        raise Refusal(f"There is no table {reference.table or 'around this cell'}.{hint}")
    part = reference.part.strip()
    items = ["#This Row"] if part.startswith("@") else []
    part = part.removeprefix("@")
    items += map("".join, _TABLE_ITEM.findall(part)) if part.startswith("[") else [part] * bool(part)
    rows = [row for item in items if item.startswith("#") for row in _table_rows(table, item, here)]
    columns = [_table_column(table, item) for item in items if not item.startswith("#")]
    rows, columns = rows or _table_rows(table, "#Data", here), columns or [table.area.left, table.area.right]
    return Area(table.area.sheet, min(rows), min(columns), max(rows), max(columns))


def _table_rows(table: ExcelTable, item: str, here: Area) -> list[int]:
    first, last = table.area.top + table.header_rows, table.area.bottom - table.totals_rows
    rows = {
        "#all": [table.area.top, table.area.bottom],
        "#data": [first, last],
        "#headers": [table.area.top] * table.header_rows,
        "#totals": [table.area.bottom] * table.totals_rows,
        "#this row": [here.top] * (first <= here.top <= last),
    }.get(item.strip().casefold())
    if not rows:
        raise Refusal(f"The table {table.name} has no {item} here.", "#REF!")
    return rows


def _table_column(table: ExcelTable, item: str) -> int:
    wanted = re.sub(r"'(.)", r"\1", item)
    for offset, column in enumerate(table.columns):
        if column.strip().casefold() == wanted.strip().casefold():
            return table.area.left + offset
    raise Refusal(f"The table {table.name} has no column {wanted}.{suggest(wanted, table.columns)}", "#REF!")


def fixed_area(document: Document, node: Node, here: Area, depth: int = 0) -> Area | None:
    """The cells that an address, name or table part stands for, or None if it takes calculation to tell."""
    if isinstance(node, Reference):
        areas = areas_of(document, node, here, in_name=depth > 0)
        return areas[0] if len(areas) == 1 else None
    if isinstance(node, TablePart):
        return table_area(document, node, here)
    if not isinstance(node, Name) or depth > 8:
        return None
    found = definition(document, node, here)
    if isinstance(found, ExcelTable):
        return table_area(document, TablePart(found.name, ""), here)
    return fixed_area(document, syntax.parse(found.text), here, depth + 1)


def named_areas(document: Document) -> dict[str, Area]:
    """Every chosen name that stands for a fixed range."""
    areas = {table.name: table.area for table in document.tables}
    for name in document.names:
        here = Area.cell(name.sheet or next(iter(document.sheets)), 1, 1)
        try:
            area = None if name.name.startswith("_xl") else fixed_area(document, Name("", name.name), here)
        except Refusal:
            continue
        if area is not None:
            areas[f"{name.sheet}!{name.name}" if name.sheet else name.name] = area
    return areas


def from_r1c1(text: str, here: Area) -> str:
    """R2C3, R[-1]C or a whole R2 or C3 as an A1 address. A name is left as it is."""
    sheet, mark, address = text.rpartition("!")
    corners = [found for corner in address.split(":") if (found := _R1C1.fullmatch(corner))]
    if len(corners) <= address.count(":"):
        return "#REF!" if parse_area("", address) else text
    rows = [int(found[3]) if found[3] else here.top + int(found[2] or 0) for found in corners if found[1]]
    columns = [int(found[6]) if found[6] else here.left + int(found[5] or 0) for found in corners if found[4]]
    rows, columns = rows or [1, LAST_ROW], columns or [1, LAST_COLUMN]
    area = Area("", min(rows), min(columns), max(rows), max(columns))
    return sheet + mark + area.a1() if min(area.top, area.left) > 0 else "#REF!"
