"""The real plan, beside release 1 on the same work. It needs the repository's history, and LibreOffice for two rows."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.libreoffice import after_a_change
from benchmarks.timing import Figure
from xlpension.hosts.libreoffice import extension

RELEASE_1 = "223e6b0"
_ROOT = Path(__file__).resolve().parents[1]
_MOST_MEGABYTES = 400
_BOOKS = {"1": "in a first year", "2": "with the analysis of gains"}
# The work, how many times faster it is to be, and its arguments for real_work.py.
_WORK = (
    ("PEN_VALUATION of 500 lives, nothing cached", 3, "valuation", "500"),
    ("Of 5,000", 3, "valuation", "5000"),
    ("Of 100,000", 2.5, "valuation", "100000"),
    ("The 5,000 at another interest rate", 6, "another_rate"),
    ("The 5,000 on a Plan of 100 rows", None, "hundred_rows"),
    *(
        (f"A new interest rate in `valuation`, headless, {b}", 5, "changed_input", n, "interest")
        for n, b in _BOOKS.items()
    ),
    *((f"A new disability rate, {b}", 5, "changed_input", n, "disability") for n, b in _BOOKS.items()),
    ("10,000 PEN_ANNUITY cells, each with its own age", 4, "annuity_cells", "age"),
    ("Each with its own rate", 4, "annuity_cells", "rate"),
)


def _run(source: Path, *arguments: str) -> Any:
    command = [sys.executable, str(Path(__file__).with_name("real_work.py")), *arguments]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True, env=os.environ | {"PYTHONPATH": str(source)})
    run = json.loads(done.stdout)
    assert source.samefile(run["source"])
    return run


def _compared(release: Path, work: str, times: float | None, *arguments: str) -> Iterator[Figure]:
    """The short pieces of work are run three times, in turn, and the best of each counts."""
    tries = 3 if arguments[0] in ("valuation", "another_rate") else 1
    runs = [[_run(source, *arguments) for source in (_ROOT, release)] for _ in range(tries)]
    ours, then = (min(each, key=lambda run: run["seconds"]) for each in zip(*runs, strict=True))
    np.testing.assert_allclose(ours["figures"], then["figures"], rtol=1e-9)
    yield Figure(work, ours["seconds"], "release 1", then["seconds"], times and 1 / times)
    if arguments in (("valuation", "100000"), ("hundred_rows",)):
        reach = _MOST_MEGABYTES / then["megabytes"]
        yield Figure("Its peak memory", ours["megabytes"], "release 1", then["megabytes"], reach, "MB")


def _in_libreoffice(source: Path, years: str, book: Path) -> dict[str, float]:
    _run(source, "saved", years, str(book))
    serve = f"import sys; sys.path.insert(0, {str(source)!r}); from {extension.WORKER[-1]} import serve; serve()"
    run = after_a_change(book, "Results", (*extension.WORKER[:-2], "-c", serve))
    assert isinstance(run["results"][1][1], float)
    return dict(run["seconds"])


def measure() -> Iterator[Figure]:
    archive = subprocess.run(["git", "archive", RELEASE_1], cwd=_ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        release = Path(folder, "release")
        files.extractall(release, filter="data")
        for row in _WORK:
            yield from _compared(release, *row)
        for years, book in _BOOKS.items():
            ours, then = (_in_libreoffice(source, years, Path(folder, "book.xlsx")) for source in (_ROOT, release))
            work = f"A new interest rate in LibreOffice, {book}"
            yield Figure(work, sum(ours.values()), "release 1", sum(then.values()), 1 / 3)
            yield Figure("Of which LibreOffice's own", ours["calc"], "release 1", then["calc"])
