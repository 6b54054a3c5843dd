"""A census in a workbook: every sheet, hidden rows and all."""

import io
import re
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from xlpension.books.census_files.archive import UNCALCULATED, ArchiveSurvey, survey_archive
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.census.headers import DATES, standard_name
from xlpension.inputs.census_source import (
    CensusSheet,
    CensusSource,
    check_size,
    sheet_of_cells,
    sheet_of_rows,
    with_real_numbering,
)
from xlpension.inputs.date_text import FIRST_SERIAL, LAST_SERIAL

_DAYS_FROM_1900_TO_1904 = 1462
_HEADER_ROWS = 50


def read_workbook(content: bytes, name: str, most_bytes: int) -> CensusSource:
    try:
        if content.startswith(b"PK"):
            content, survey = survey_archive(content, name, most_bytes)
            sheets = list(_zipped_sheets(content, survey))
        else:
            sheets = list(_xls_sheets(content))
    except (PensionError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # the libraries fail in many ways on a damaged file, and a panic is no Exception
        message = f"{name} cannot be opened: it is damaged, cut short or has a password. Save it again as .xlsx or CSV."
        raise PensionError(message, kind="file") from error
    problems = [problem for sheet in sheets for problem in _uncalculated(sheet)]
    return CensusSource(tuple(sheets), tuple(problems))


def _zipped_sheets(content: bytes, survey: ArchiveSurvey) -> Iterator[CensusSheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for name in (about.name for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(name)
        if sheet.end:
            check_size(sheet.end[0] + 1, sheet.end[1] + 1, f"Sheet {name}")
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for row, column, text in survey.faults.get(name, ()):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        if rows:
            read = sheet_of_rows(name, _from_1904(rows) if survey.is_1904 else rows)
            yield with_real_numbering(read, *survey.closed_up[name]) if name in survey.closed_up else read


def _xls_sheets(content: bytes) -> Iterator[CensusSheet]:
    """Through xlrd, which unlike calamine tells an error from a blank, and gives the date system."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 3 <= cell.value <= LAST_SERIAL:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        rows = [list(map(value, row)) for row in sheet.get_rows()]
        filled = enumerate(_from_1904(rows) if book.datemode else rows, 1)
        if cells := {number: dict(enumerate(row, 1)) for number, row in filled if row}:
            yield sheet_of_cells(sheet.name, cells)


def _uncalculated(sheet: CensusSheet) -> list[Problem]:
    message = "Formulas here have no saved values. Open the file in a spreadsheet program, and save it."
    for position, column in enumerate(sheet.columns, 1):
        if UNCALCULATED in column.texts:
            row = sheet.row_number(int(column.where(UNCALCULATED.__eq__).argmax()))
            return [Problem(message, Place("Census", row, position, sheet=sheet.name), "file", "warning")]
    return []


def _from_1904(rows: list[list[Any]]) -> list[list[Any]]:
    """Date cells arrive right, but a serial with no date format still counts from 1904."""
    dated = {
        column
        for row in rows[:_HEADER_ROWS]
        for column, cell in enumerate(row)
        if isinstance(cell, str)
        and (standard_name(cell) in DATES or re.search(r"(?:\b|_)(?:date|born)\b", cell.lower()))
    }
    for row in rows:
        for column in dated:
            if column < len(row) and type(row[column]) in (int, float) and FIRST_SERIAL <= row[column] <= LAST_SERIAL:
                row[column] += _DAYS_FROM_1900_TO_1904
    return rows
