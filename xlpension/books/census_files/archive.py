"""A look through a zipped workbook before it is read: its size, its date system and its faulty cells."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from xlpension.books.addresses import column_number
from xlpension.cells import column_letters
from xlpension.errors import PensionError
from xlpension.inputs.census_source import MOST_COLUMNS, check_size, with_gaps_closed

_PIECE = 1 << 22
_SMALL_SPAN = 100_000  # cells: so few cost nothing, however empty they are
_USUAL_COLUMNS = 26  # A to Z are not told apart, which makes the survey quick
_ROW = re.compile(rb'<(?:\w+:)?row r="(\d+)"[^>]*(?<!/)>')
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_CELL_ROW = re.compile(rb' r="[A-Z]+(\d{7,})"')
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c [^>]*/>")
_ADDRESS = re.compile(rb' r="([A-Z]+)(\d+)"')
_ERROR_CELL = re.compile(rb'r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>(#[^<]*)<')
_NO_SAVED_VALUE = re.compile(
    rb'r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
UNCALCULATED = "#UNCALCULATED"
_ODS_ERROR = b'office:string-value="" calcext:value-type="error"'
_ODS_FILLED = b"office:value-type"
_ODS_TABLE = re.compile(rb'<table:table [^>]*?table:name=("[^"]*").*?</table:table>', re.DOTALL)
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*?)(?:/>|>(.*?)</table:table-row>)", re.DOTALL)
_ODS_CELL = re.compile(
    rb"<table:(?:covered-)?table-cell\b([^>]*?)(?:/>|>(.*?)</table:(?:covered-)?table-cell>)", re.DOTALL
)
_ODS_REPEATS = re.compile(rb' table:number-(?:rows|columns)-repeated="(\d+)"')
_ODS_TALL_GAP = re.compile(rb'number-rows-repeated="\d{2,}"')
_ODS_WIDE_GAP = re.compile(rb'number-columns-repeated="\d{2,}"')


class Numbering(NamedTuple):
    """The real number of each row and column of a sheet whose gaps were closed."""

    rows: list[int]
    columns: list[int]


@dataclass
class ArchiveSurvey:
    """What the reading library does not tell: it gives an error, or a formula with no value, as a blank."""

    is_1904: bool = False
    faults: dict[str, list[tuple[int, int, str]]] = field(default_factory=dict)  # by sheet: row, column, text
    closed_up: dict[str, Numbering] = field(default_factory=dict)  # by sheet


def survey_archive(content: bytes, name: str, most_bytes: int) -> tuple[bytes, ArchiveSurvey]:
    """The workbook to read, and what was found.

    The library sets memory aside for every cell from A1 to the farthest, so a sheet that is mostly empty is given to
    it with its gaps closed.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > most_bytes:
            raise PensionError(f"{name} unpacks to over {most_bytes >> 30} GB, the most that can be read.", kind="size")
        survey, changed = ArchiveSurvey(), {}
        if "content.xml" in archive.namelist():
            changed = _survey_ods(archive, survey)
        elif "xl/workbook.xml" in archive.namelist():
            changed = _survey_xlsx(archive, survey)
        if not changed:
            return content, survey
        repacked = io.BytesIO()
        with zipfile.ZipFile(repacked, "w") as copy:
            for part in archive.namelist():
                copy.writestr(part, changed.get(part) or archive.read(part))
        return repacked.getvalue(), survey


def _survey_ods(archive: zipfile.ZipFile, survey: ArchiveSurvey) -> dict[str, bytes]:
    """The parts to replace."""

    def closed_up(table: re.Match[bytes]) -> bytes:
        if not _has_long_gap(table[0]):
            return table[0]
        name = ElementTree.fromstring(b"<a name=%s/>" % table[1]).attrib["name"]
        xml, survey.closed_up[name] = _ods_closed_up(table[0], name)
        return b"<table:table table:name=" + table[1] + b">" + xml + b"</table:table>"

    xml = archive.read("content.xml")
    survey.is_1904 = b'null-date table:date-value="1904' in xml
    # With no value given for an error, the library reads the text shown.
    changed = _ODS_TABLE.sub(closed_up, xml).replace(_ODS_ERROR, b"")
    return {} if changed == xml else {"content.xml": changed}


def _has_long_gap(table: bytes) -> bool:
    """Empty rows and columns are repeated to the sheet's edge, so only those before a value count."""
    filled = table[: table.rfind(_ODS_FILLED) + len(_ODS_FILLED)] if _ODS_FILLED in table else b""
    rows = filled.split(b"</table:table-row>")
    return _ODS_TALL_GAP.search(filled) is not None or any(
        _ODS_WIDE_GAP.search(row, max(row.find(b"<table:table-row"), 0), row.rfind(_ODS_FILLED)) for row in rows
    )


def _ods_closed_up(table: bytes, name: str) -> tuple[bytes, Numbering]:
    cells: dict[int, dict[int, bytes]] = {}
    for rows, _, row_xml in _ods_filled(_ODS_ROW, table):
        row: dict[int, bytes] = {}
        for columns, attributes, inner in _ods_filled(_ODS_CELL, row_xml):
            check_size(len(cells) + len(rows), len(row) + len(columns), f"Sheet {name}")
            row |= dict.fromkeys(columns, b"<table:table-cell%s>%s</table:table-cell>" % (attributes, inner))
        cells |= dict.fromkeys(rows, row)
    used = Numbering(with_gaps_closed(cells), sorted({column for row in cells.values() for column in row}))
    check_size(len(used.rows), len(used.columns), f"Sheet {name}")
    lines = (b"".join(cells.get(row, {}).get(at, b"<table:table-cell/>") for at in used.columns) for row in used.rows)
    return b"".join(b"<table:table-row>%s</table:table-row>" % line for line in lines), used


def _ods_filled(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[range, bytes, bytes]]:
    """Each row or cell that holds a value: the numbers that it is repeated over, its attributes and its content."""
    first = 1
    for found in pattern.finditer(xml):
        repeats = int(stated[1]) if (stated := _ODS_REPEATS.search(found[1])) else 1
        if _ODS_FILLED in found[0]:
            yield range(first, first + repeats), _ODS_REPEATS.sub(b"", found[1]), found[2] or b""
        first += repeats


def _survey_xlsx(archive: zipfile.ZipFile, survey: ArchiveSurvey) -> dict[str, bytes]:
    """The parts to replace."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    survey.is_1904 = any(about.get("date1904") in ("1", "true") for about in book.iterfind("{*}workbookPr"))
    changed = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        name = sheet.attrib["name"]
        part = targets[next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)]
        survey.faults[name], is_sparse = _survey_sheet(_pieces(archive, part))
        if is_sparse:
            changed[part], survey.closed_up[name] = _xlsx_closed_up(archive.read(part), name)
            survey.faults[name], _ = _survey_sheet([changed[part]])
    return changed


def _xlsx_closed_up(xml: bytes, name: str) -> tuple[bytes, Numbering]:
    """A cell's own address places it, so the rows' numbers can stay as they are."""
    xml = _EMPTY_CELL.sub(b"", xml)
    rows, letters = set(), set()
    for cell in _ADDRESS.finditer(xml):
        letters.add(cell[1])
        rows.add(int(cell[2]))
    used = Numbering(with_gaps_closed(rows), sorted(column_number(each.decode()) for each in letters))
    check_size(len(used.rows), len(used.columns), f"Sheet {name}")
    down = {row: new for new, row in enumerate(used.rows, 1)}
    across = {column_letters(old).encode(): column_letters(new).encode() for new, old in enumerate(used.columns, 1)}
    return _ADDRESS.sub(lambda cell: b' r="%s%d"' % (across[cell[1]], down[int(cell[2])]), xml), used


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A sheet's XML, cut between rows."""
    with archive.open(part) as xml:
        rest = b""
        while piece := xml.read(_PIECE):
            whole, end, after = piece.rpartition(b"row>")
            yield rest + whole + end
            rest = after if end else b""
            if not end:
                yield after
        yield rest


def _survey_sheet(pieces: Iterable[bytes]) -> tuple[list[tuple[int, int, str]], bool]:
    """The faulty cells, and whether the sheet is mostly empty."""
    faults, rows, columns, cells, has_addresses = [], 0, _USUAL_COLUMNS, 0, False
    for piece in pieces:
        rows = max([rows, *map(int, _ROW.findall(piece)), *map(int, _CELL_ROW.findall(piece))])
        columns = max([columns, *(column_number(letters.decode()) for letters in set(_FAR_CELL.findall(piece)))])
        cells += piece.count(b"</c>") + piece.count(b":c>")
        has_addresses = has_addresses or _ADDRESS.search(piece) is not None
        found = _ERROR_CELL.findall(piece) if b't="e"' in piece else []
        found += [(*cell, UNCALCULATED.encode()) for cell in _NO_SAVED_VALUE.findall(piece)] if b"<f" in piece else []
        faults += [(int(row) - 1, column_number(letters.decode()) - 1, text.decode()) for letters, row, text in found]
    is_sparse = rows * columns > _SMALL_SPAN + _USUAL_COLUMNS * cells / 2 or columns > MOST_COLUMNS
    return faults, is_sparse and has_addresses
