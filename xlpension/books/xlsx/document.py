"""A workbook file as read: its sheets, defined names and tables, and the untouched parts they came from."""

import hashlib
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree

from xlpension.books.addresses import Area, parse_area
from xlpension.books.xlsx import package
from xlpension.books.xlsx.package import Parts
from xlpension.books.xlsx.sheets import SheetReader, StoredSheet, text_of
from xlpension.errors import PensionError


@dataclass
class DefinedName:
    name: str
    text: str
    sheet: str = ""  # the one sheet on which it is known, if it is local
    edited: bool = False


@dataclass
class ExcelTable:
    """An Excel table. Its area takes in the header and totals rows."""

    name: str
    part: str
    area: Area
    columns: list[str]
    header_rows: int
    totals_rows: int
    edited: bool = False


@dataclass
class Document:
    parts: Parts = field(default_factory=dict)
    main_part: str = ""
    sheets: dict[str, StoredSheet] = field(default_factory=dict)
    names: list[DefinedName] = field(default_factory=list)  # in the file's order
    tables: list[ExcelTable] = field(default_factory=list)
    iteration: tuple[int, float] | None = None  # the most passes and the change to stop at, if cycles are allowed
    rounds_as_shown: bool = False
    digest: str = ""  # of the file

    def __post_init__(self) -> None:
        self._names = {(name.sheet, name.name.casefold()): name for name in self.names}
        self._sheets = {name.casefold(): name for name in self.sheets}

    def sheet_called(self, name: str) -> str | None:
        return self._sheets.get(name.casefold())

    def name_called(self, name: str, seen_from: str = "") -> DefinedName | None:
        return self._names.get((seen_from, name.casefold())) or self._names.get(("", name.casefold()))

    def table_called(self, name: str) -> ExcelTable | None:
        return next((table for table in self.tables if table.name.casefold() == name.casefold()), None)

    def user_names(self) -> list[str]:
        """The names that someone chose, which leaves out print areas and the like."""
        names = [name.name for name in self.names if not name.name.startswith("_xl")]
        return list(dict.fromkeys([*names, *(table.name for table in self.tables)]))

    def linked(self, kind: str) -> str | None:
        return next((link.part for link in package.links(self.parts, self.main_part) if link.kind == kind), None)


def empty_document() -> Document:
    return Document(sheets={"Sheet1": StoredSheet("Sheet1")})


def read_document(content: bytes) -> Document:
    parts = package.unpack(content)
    try:
        return replace(_read(parts), digest=hashlib.sha256(content).hexdigest())
    except PensionError:
        raise
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise PensionError(f"It is damaged ({error}). Open it in Excel and save it again.") from None


def _read(parts: Parts) -> Document:
    main = next((link.part for link in package.links(parts, "") if link.kind == "officeDocument"), "")
    root = package.parse(parts, main) if main.endswith(".xml") else None
    if root is None or root.find("{*}sheets") is None:
        raise PensionError("It is not an .xlsx or .xlsm workbook. Save it as .xlsx.")
    if any(package.is_true(settings.get("date1904")) for settings in root.iterfind("{*}workbookPr")):
        raise PensionError(
            "It uses the 1904 date system, so the PEN_ functions would read every date four years early. In Excel, "
            'clear "Use 1904 date system" under File > Options > Advanced, then add 1462 to each typed date.'
        )
    sheets = _sheets(parts, main, root)
    tabs = [tab.get("name", "") for tab in root.iterfind("{*}sheets/{*}sheet")]
    names = [
        DefinedName(name.get("name", ""), name.text or "", tabs[int(tab)] if (tab := name.get("localSheetId")) else "")
        for name in root.iterfind("{*}definedNames/{*}definedName")
    ]
    tables = [
        _table(parts, link.part, sheet)
        for sheet in sheets.values()
        for link in package.links(parts, sheet.part)
        if link.kind == "table"
    ]
    settings = next((element.attrib for element in root.iterfind("{*}calcPr")), {})
    iteration = int(settings.get("iterateCount", "100")), float(settings.get("iterateDelta", "0.001"))
    iterates = package.is_true(settings.get("iterate"))
    rounds = not package.is_true(settings.get("fullPrecision", "1"))
    return Document(parts, main, sheets, names, tables, iteration if iterates else None, rounds)


def _sheets(parts: Parts, main: str, root: ElementTree.Element) -> dict[str, StoredSheet]:
    links = {link.id: link for link in package.links(parts, main)}
    stored = [package.parse(parts, link.part) for link in links.values() if link.kind == "sharedStrings"]
    reader = SheetReader([text_of(item) for strings in stored for item in strings.iterfind("{*}si")])
    sheets = {}
    for tab in root.iterfind("{*}sheets/{*}sheet"):
        link = links.get(next((value for key, value in tab.items() if key.endswith("}id")), ""))
        if link is not None and link.kind == "worksheet":
            name = package.decoded(tab.attrib["name"])
            sheets[name] = reader.read(name, link.part, package.checked_xml(parts, link.part))
    if not sheets:
        raise PensionError("It has no worksheet.")
    return sheets


def _table(parts: Parts, part: str, sheet: StoredSheet) -> ExcelTable:
    root = package.parse(parts, part)
    area = parse_area(sheet.name, root.attrib["ref"])
    if area is None:
        raise ValueError(f"the table in {part} has no range")
    sheet.filtered |= root.find("{*}autoFilter/{*}filterColumn") is not None
    columns = [package.decoded(column.get("name", "")) for column in root.iterfind("{*}tableColumns/{*}tableColumn")]
    header_rows, totals_rows = int(root.get("headerRowCount", "1")), int(root.get("totalsRowCount", "0"))
    return ExcelTable(root.get("displayName") or root.get("name", ""), part, area, columns, header_rows, totals_rows)
