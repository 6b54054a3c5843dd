"""Live cells in LibreOffice: a sheet of 10,000 annuities, and one changed input in the valuation template.

The work is spread over LibreOffice and the worker, so this adds the CPU time of both. It needs Linux.
"""

import json
import math
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

import xlpension
from benchmarks.books import template_of, valuation_seconds
from benchmarks.timing import Figure
from tests.support.libreoffice_calc import listening, private_office
from xlpension.hosts.libreoffice import extension

CELLS = 10_000
EMPTY_WORKER = (
    *extension.WORKER[:-2],
    "-c",
    "from xlpension.hosts.libreoffice.worker import serve; serve(lambda name, arguments: 1.0)",
)
_DRIVER = Path(__file__).with_name("libreoffice_driver.py")


def after_a_change(book: Path, result: str, worker: tuple[str, ...] = extension.WORKER) -> Any:
    """The seconds that a change of interest took, the new rate, and the values of the range named `result`."""
    with tempfile.TemporaryDirectory() as folder, listening(private_office(Path(folder), worker)) as (pipe, group):
        driver = ["/usr/bin/python3", "-I", _DRIVER, pipe, str(group), book.as_uri(), result]
        return json.loads(subprocess.run(driver, stdout=subprocess.PIPE, check=True).stdout)


def _annuities(path: Path) -> Figure:
    """Every cell differs: 50 ages by 100 rates for each sex."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for row in range(CELLS):
        table, age, margin = 825 + row % 2, 40 + row // 2 % 50, 0.0005 * (row // 100)
        sheet.append([age, margin, f"=PEN_ANNUITY({table},A{row + 1},Interest+B{row + 1})"])
    sheet["D1"], sheet["E1"] = 0.02, f'=COUNTIF(C1:C{CELLS},">0")'
    for name, cell in {"Interest": "$D$1", "Calculated": "$E$1"}.items():
        book.defined_names.add(DefinedName(name, attr_text=f"{sheet.title}!{cell}"))
    book.save(path)
    runs = [after_a_change(path, "Calculated", worker) for worker in (extension.WORKER, EMPTY_WORKER)]
    assert all(run["results"] == [[CELLS]] for run in runs)
    ours, empty = (sum(run["seconds"].values()) for run in runs)
    return Figure("10,000 PEN_ANNUITY cells in LibreOffice", ours, "an empty function, same link", empty, reach=3)


def _one_change(path: Path) -> list[Figure]:
    book = template_of(5_000)
    book.save(path)
    run = after_a_change(path, "Results")
    book["Interest"] = run["interest"]
    live, headless = ({row[0]: row[1] for row in rows}["pvfb"] for rows in (run["results"], book["Results"]))
    assert math.isclose(live, headless, rel_tol=1e-9)
    seconds, one = run["seconds"], valuation_seconds(book["Census"], book)
    parts = {
        "Changing the interest rate in the valuation template, 5,000 lives, in LibreOffice": sum(seconds.values()),
        "of which LibreOffice: its formulas, and handing over each call's ranges": seconds["calc"],
        "of which the functions": seconds["worker"],
    }
    return [Figure(work, ours, "one PEN_VALUATION of it", one) for work, ours in parts.items()]


def measure() -> list[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=xlpension.PensionWarning),
    ):
        return [_annuities(Path(folder, "factors.xlsx")), *_one_change(Path(folder, "valuation.xlsx"))]
