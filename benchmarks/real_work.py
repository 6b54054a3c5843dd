"""One piece of work on the real plan, in a process of its own: `real_work.py WORK [ARGUMENT ...]`.

It times whichever xlpension is first on PYTHONPATH, which may be release 1's, and prints its results as JSON.
"""

import datetime as dt
import itertools
import json
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import real_plan
from timing import cpu_seconds, peak_megabytes

import xlpension
from xlpension.books.addresses import Area
from xlpension.books.editing import find
from xlpension.hosts.calls import call

SOURCE = Path(xlpension.__file__).parents[1]
Run = tuple[float, list[float]]  # the CPU time, and figures that every release must agree on


def _valued(lives: int, plan: Any, *rates: float) -> Run:
    """The last of some valuations, in a process that has valued nothing else but 20 lives, to load the tables."""
    members, tables = real_plan.census(lives), []

    def value() -> None:
        tables.append(xlpension.valuation(members, plan, real_plan.BASIS, "", interest=rates[len(tables)]))

    xlpension.value(members[:20], real_plan.PLAN, real_plan.BASIS, "", "EAN", "liability")
    seconds = [cpu_seconds(value, runs=1) for _ in rates]
    return seconds[-1], tables[-1].iloc[:, 1:].fillna(0).to_numpy(float).ravel().tolist()


def valuation(lives: str) -> Run:
    return _valued(int(lives), real_plan.PLAN, 0.065)


def another_rate() -> Run:
    return _valued(5_000, real_plan.PLAN, 0.065, 0.06)


def hundred_rows() -> Run:
    """The rows that pay on an exit, over and over, each with an amount of its own."""
    on_exits = [row for row in real_plan.PLAN[1:] if row[1] in ("retirement", "withdrawal", "disability", "death")]
    more = [
        [f"{name}_{n}", on, test, f"{amount} * MIN(1, (credited + {n}) / 100)", *rest]
        for n, (name, on, test, amount, *rest) in zip(range(101 - len(real_plan.PLAN)), itertools.cycle(on_exits))
    ]
    return _valued(5_000, real_plan.PLAN + more, 0.065)


def _workbook(years: str) -> Any:
    book, members = xlpension.Book(SOURCE / "workbooks" / "valuation.xlsx"), real_plan.census(5_000)
    inputs = [("", 2026, members), ("Prior_", 2025, real_plan.a_year_earlier(members))]
    for prefix, year, census in inputs[: int(years)]:
        basis = real_plan.BASIS | {"valuation_date": dt.date(year, 1, 1)}
        book[f"{prefix}Census"], book[f"{prefix}Plan"] = census, real_plan.PLAN
        book[f"{prefix}Basis"] = [list(item) for item in basis.items()]
    book["Assets"] = 800_000_000
    return book


def changed_input(years: str, name: str) -> Run:
    """`years` is 2 for a book that holds last year's census too, and so analyses the gains."""
    book, steps = _workbook(years), itertools.count(1)
    row = [line[0] for line in book["Basis"]].index(name) + 1
    cell = _basis_cell(book, row)

    def change() -> None:
        book[cell] = real_plan.BASIS[name] * (1 + next(steps) / 100)
        assert not book.errors()

    change()
    seconds = cpu_seconds(change, runs=2)
    assert isinstance(book["Gains"][1][1], float) == (years == "2")
    return seconds, [row[2] for row in book["Results"] if row[0] in ("pvfb", "liability", "normal_cost")]


def _basis_cell(book: Any, row: int) -> str:
    area, _ = find(book._document, "Basis")
    return str(Area.cell(area.sheet, area.top + row - 1, area.left + 1))


def saved(years: str, path: str) -> Run:
    _workbook(years).save(path)
    return 0.0, []


def annuity_cells(own: str) -> Run:
    """10,000 monthly annuities, called as a spreadsheet calls them, each with its `own` age or rate."""
    draw, found = np.random.default_rng(1), []
    ages, rates = draw.uniform(40, 90, 10_000), draw.uniform(0.02, 0.08, 10_000)
    cells = np.column_stack([ages, np.full(len(ages), 0.05)] if own == "age" else [ages.round(), rates]).tolist()

    def calculate() -> None:
        found[:] = [call("PEN_ANNUITY", [826.0, age, rate, "frequency", 12.0]) for age, rate in cells]

    return cpu_seconds(calculate, runs=1), found


if __name__ == "__main__":
    warnings.simplefilter("ignore", xlpension.PensionWarning)
    seconds, figures = globals()[sys.argv[1]](*sys.argv[2:])
    print(json.dumps({"source": str(SOURCE), "seconds": seconds, "megabytes": peak_megabytes(), "figures": figures}))
