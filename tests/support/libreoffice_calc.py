"""Recalculate workbooks in a LibreOffice profile of their own, and compare every cell with the headless result.

    python tests/support/libreoffice_calc.py BOOK_OR_TEMPLATE ... [--keep FOLDER] [--pdf]

It lists the cells that differ, and exits 1 if there are any. Nothing outside the profile's folder is changed.
"""

import argparse
import contextlib
import math
import os
import re
import subprocess
import sys
import tempfile
import uuid
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from xlpension.errors import PensionError
from xlpension.hosts.libreoffice import addin, bridge, extension, office

_RECALCULATE_ON_LOAD = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>
"""


def private_environment(folder):
    """Variables that put LibreOffice's profile in `folder`, and its all-users extensions too, where root's go."""
    (folder / "shared").mkdir(parents=True, exist_ok=True)
    return {"UserInstallation": (folder / "profile").as_uri(), "UNO_SHARED_PACKAGES": (folder / "shared").as_uri()}


def private_office(folder, worker=extension.WORKER):
    """A LibreOffice with the extension, which recalculates every workbook it opens."""
    calc = office.find(bridge.as_from_the_desktop(os.environ) | private_environment(folder))
    settings = folder / "profile" / "user" / "registrymodifications.xcu"
    if not settings.exists():
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(_RECALCULATE_ON_LOAD)
    addin.add(calc, worker)
    return calc


@contextlib.contextmanager
def listening(calc):
    """Starts LibreOffice for a driver, which must end it. Gives the name of its pipe, and its process group."""
    pipe = f"xlpension-{uuid.uuid4().hex}"
    command = [calc.soffice, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    with subprocess.Popen(command, env=calc.environment, process_group=0, stderr=subprocess.DEVNULL) as running:
        try:
            yield pipe, running.pid
        except BaseException:
            os.killpg(running.pid, 9)
            raise


def require_libreoffice(folder):
    """Skip the test on a machine without LibreOffice, but never in CI."""
    try:
        office.find(os.environ | private_environment(folder))
    except PensionError as error:
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(str(error))


def without_values(source, target):
    """Copy a workbook, leaving out the saved value of every formula and of every cell of an array formula."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            is_sheet = re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)
            new.writestr(name, _sheet_without_values(old.read(name).decode()) if is_sheet else old.read(name))
    return target


def _sheet_without_values(xml):
    arrays = [re.search(r'ref="([^"]+)"', tag)[1] for tag in re.findall(r'<f [^>]*t="array"[^>]*>', xml)]
    in_arrays = {
        f"{openpyxl.utils.get_column_letter(column)}{row}"
        for array in arrays
        for row, column in openpyxl.worksheet.cell_range.CellRange(array).cells
    }

    def emptied(cell):
        attributes, content = cell.groups()
        if "<f" not in content and re.search(r'\br="(\w+)"', attributes)[1] not in in_arrays:
            return cell[0]
        attributes = re.sub(r' t="\w+"', "", attributes)
        return f"<c{attributes}>{re.sub(r'<v>.*?</v>|<v ?/>|<is>.*?</is>', '', content, flags=re.DOTALL)}</c>"

    return re.sub(r"<c( [^>]*[^/])>(.*?)</c>", emptied, xml, flags=re.DOTALL)


def recalculate(calc, books, folder):
    """The workbooks as LibreOffice saves them, having been given none of their values. It starts once for all."""
    (folder / "emptied").mkdir(parents=True, exist_ok=True)
    emptied = [without_values(book, folder / "emptied" / book.name) for book in books]
    for book in books:
        (folder / "calculated" / book.name).unlink(missing_ok=True)
    return calc.convert(emptied, folder / "calculated", seconds=1200)


def values(book):
    """Each value of a saved or an openpyxl workbook, by address. Dates are serials, and empty text is left out."""
    if not isinstance(book, openpyxl.Workbook):
        book = openpyxl.load_workbook(book, data_only=True)
    return {
        f"{sheet.title}!{cell.coordinate}": to_excel(cell.value) if hasattr(cell.value, "resolution") else cell.value
        for sheet in book.worksheets
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def differences(headless, live):
    """A line for each cell whose two values differ."""
    return [
        f"{address}: headless {headless.get(address)!r}, LibreOffice {live.get(address)!r}"
        for address in {**headless, **live}
        if not same(headless.get(address), live.get(address))
    ]


def assert_same(headless, in_libreoffice):
    assert headless
    if found := differences(headless, in_libreoffice):
        pytest.fail("\n".join([f"{len(found)} cells differ:", *found[:20]]))


def same(one, other):
    """LibreOffice saves 15 digits, and makes 0 of a difference that is only rounding, as in a check of two totals."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-10, abs_tol=1e-6 if 0 in (one, other) else 1e-9)
    return one == other


def headless_values(path):
    from xlpension import Book

    return values(Book(path).to_openpyxl())


def _workbook(name, folder):
    if Path(name).suffix:
        return Path(name).resolve()
    from xlpension import templates

    templates.write(name, folder / f"{name}.xlsx")
    return folder / f"{name}.xlsx"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", nargs="+", help="workbooks, or the names of templates")
    parser.add_argument("--keep", type=Path, help="a folder for the profile and LibreOffice's copies")
    parser.add_argument("--pdf", action="store_true", help="also print each workbook to a PDF in that folder")
    given = parser.parse_args()
    if given.pdf and not given.keep:
        parser.error("--pdf needs --keep")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (given.keep or Path(temporary)).resolve()
        calc = private_office(folder)
        books = [_workbook(name, folder) for name in given.books]
        differing = 0
        for book, saved in zip(books, recalculate(calc, books, folder), strict=True):
            headless = headless_values(book)
            found = differences(headless, values(saved))
            print(f"{book.name}: {len(found)} of {len(headless)} cells differ", *found[:40], sep="\n  ")
            differing += len(found)
        if given.pdf:
            print(*calc.convert(books, folder, "pdf", seconds=1200), sep="\n")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
