"""Reading a census from a file: delimited text, or a workbook."""

import os
from pathlib import Path

from xlpension.books.census_files.text import read_text
from xlpension.books.census_files.workbook import read_workbook
from xlpension.errors import PensionError
from xlpension.inputs.census_source import CensusSource

MOST_BYTES = 2 * 1024**3  # of a file, and of a workbook once unpacked
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_census_file(path: str | os.PathLike[str]) -> CensusSource:
    """The file's content says what it is, since payroll systems give text files the ending .xls."""
    path = Path(path)
    try:
        if path.stat().st_size > MOST_BYTES:
            raise PensionError(f"{path.name} is over {MOST_BYTES >> 30} GB, the most that can be read.", kind="size")
        content = path.read_bytes()
    except OSError as error:
        raise PensionError(f"The file {path} cannot be read: {error.strerror}.", kind="file") from error
    if content.startswith(_WORKBOOK_SIGNATURES):
        return read_workbook(content, path.name, MOST_BYTES)
    return read_text(content, path.name)
