"""The inputs of a workbook of any release, read by their defined names, to start a new one with."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from xlpension.books.addresses import Area
from xlpension.books.book import Book, contents
from xlpension.books.report_names import report_names
from xlpension.books.roll import NEXT, filled_rows
from xlpension.cells import ErrorValue, canonical, is_blank
from xlpension.errors import PensionError
from xlpension.templates.client.example_figures import EXAMPLE_INPUTS
from xlpension.templates.client.given import SHARED, VALUATION_DATE, ExampleClient, Figure, Given, Year
from xlpension.templates.client.workbook import ClientBook
from xlpension.templates.examples import example_called
from xlpension.templates.kit.input_sheets import has_header
from xlpension.templates.kit.parts import ReportPart

_RANGES = ("Census", "Plan", "Basis", "Tables")
# Release 1 did not list a book's report. Each has a name that no other template has.
_TELLING_NAMES = {
    "valuation": "Forecast_Growth",
    "irc430": "Funding_Target",
    "asc715": "PBO",
    "ias19": "Remeasurements",
    "gasb": "Total_Liability",
}
# Nor did it name these inputs of `valuation`: their sheet, the heading of their first column, and their size.
_UNNAMED = {"Forecast_Margins": ("Forecast inputs", "A", 20, 3), "Confidences": ("Security", "Chance", 9, 1)}
_GUARD = re.compile(r"outside the range (\w+)|No row is added to (.*), where")
_RETIRED_SHEETS = ("Settings", "Prior funding", "Forecast inputs", "Review")


class EarlierBook:
    def __init__(self, book: Book) -> None:
        self._book, self._contents = book, contents(book)
        self._names = {name.casefold(): name for name in book.names}
        if absent := [name for name in _RANGES[:3] if not self._has(name)]:
            raise PensionError(f"The earlier workbook has no name {', '.join(absent)}, so it has no plan to carry.")
        told = [report for report, name in _TELLING_NAMES.items() if self._has(name)]
        self.reports = report_names(book) or told[:1]
        self._placed: set[str] = set()
        self._fixed: list[str] = []  # inputs whose formulas became values
        self._bases: Mapping[str, str] = {}
        self._heirs: dict[str, str] = {}  # the report that takes over another's inputs and its column of the Basis

    def given(self, blank: ClientBook) -> Given:
        """`blank` has the reports that are wanted, and so tells which inputs to look for."""
        wanted = [report for report in blank.inputs if report != SHARED]
        self._bases, self._heirs = blank.bases, dict(_heirs(blank.bases, self.reports, wanted))
        figures = {report: dict(self._figures(report, inputs.names, wanted)) for report, inputs in blank.inputs.items()}
        now, then = (self._year(prefix, wanted, blank.further_columns) for prefix in ("", "Prior_"))
        if example := self._example(wanted):
            figures[SHARED] |= self._figures(SHARED, EXAMPLE_INPUTS, wanted)  # a blank book has none of these
            own = example.figures
            passed = {heir: {**own.get(old, {}), **own.get(heir, {})} for old, heir in self._heirs.items()}
            example = replace(example, figures={**own, **passed})
        return Given(now, then, figures, example)

    def notes(self, new: Book, wanted: Sequence[str]) -> Iterator[str]:
        """What the user must know of the move. Call it after `given`."""
        kept = {name.casefold() for name in new.names}
        unplaced = (old for old in self._names.values() if old.casefold() not in self._placed)
        now = {old: self._renamed(old, wanted, kept) for old in unplaced}
        left = [old for old, name in now.items() if name.casefold() not in kept and not old.startswith(NEXT)]
        sheets = {*contents(new).sheet_names, *_RETIRED_SHEETS}
        sheets |= {name.split(" ", 1)[-1] for name in sheets} | {f"{each} {name}" for each in wanted for name in sheets}
        settled = [*self.reports, *self._heirs.values(), *(name for name in wanted if self._bases.get(name) in wanted)]
        added = [report for report in wanted if report not in settled] if len(wanted) > 1 else []
        for heading, items in {
            "Not carried, since the new workbook has no place for them": left,
            "Sheets not carried": [name for name in self._contents.sheet_names if name not in sheets],
            "Not carried, since they lie outside their ranges in the earlier workbook": self._strays(),
            "Carried as values, without their formulas": self._fixed,
            "Results that have changed": list(self._changes(new, now, kept)),
            "Until you fill in their columns of the Basis, these take its value column, interest and all": added,
        }.items():
            if items:
                yield f"{heading}: {', '.join(items)}."

    def _strays(self) -> list[str]:
        """From the checks that guard each range of inputs."""
        guards = (_GUARD.search(problem.message) for problem in self._book.failed_checks())
        return [f"cells beside {guard[1] or guard[2]}" for guard in guards if guard]

    def _has(self, name: str) -> bool:
        return name.casefold() in self._names

    def _figures(self, report: str, names: Sequence[str], wanted: Sequence[str]) -> Iterator[tuple[str, Figure]]:
        """Two reports may mean different things by one name, such as Prior_Bases, so each takes only its own."""
        was_there = report == SHARED or report in (self.reports or wanted[: len(wanted) == 1])
        holders = [report] * was_there + [old for old, heir in self._heirs.items() if heir == report]
        parts = [ReportPart(holder, holder != SHARED and len(self.reports) > 1) for holder in holders]
        for name in names if parts else ():
            if old := next(filter(self._has, (part.defined_name(name) for part in parts)), None):
                rows, area = self._rows(old), self._contents.area(old)
                yield name, rows if area and area.size > 1 else rows[0][0] if rows else None
            elif report == "valuation" and name in _UNNAMED and (area := self._under_heading(*_UNNAMED[name])):
                yield name, self._rows(str(area))

    def _under_heading(self, sheet: str, heading: str, rows: int, columns: int) -> Area | None:
        if sheet not in self._contents.sheet_names:
            return None
        cells = self._contents.constants_in(Area(sheet, 1, 1, 200, 20))
        found = (Area.cell(sheet, row + 1, column) for (row, column), cell in cells.items() if cell == heading)
        return next((corner.sized(rows, columns) for corner in found), None)

    def _rows(self, name: str) -> list[list[Any]]:
        if not self._has(name) and "!" not in name:
            return []
        rows, area = filled_rows(self._book, name), self._contents.area(name)
        self._placed.add(name.casefold())
        formulas = self._contents.formulas_in(area) if area else {}
        for cell, text in list(formulas.items()):
            if area and name.endswith("Basis") and text == VALUATION_DATE.text[1:] and cell.top - area.top < len(rows):
                rows[cell.top - area.top][cell.left - area.left] = VALUATION_DATE
                del formulas[cell]
        self._fixed += [name] * bool(formulas)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if isinstance(cell, ErrorValue):
                    where = Area.cell(area.sheet, area.top + down, area.left + across) if area else name
                    raise PensionError(f"{where}, in {name} of the earlier workbook, holds {cell}. Correct it first.")
        return rows

    def _year(self, prefix: str, wanted: Sequence[str], further: Sequence[str]) -> Year:
        census, plan, basis, tables = (self._rows(prefix + name) for name in _RANGES)
        blocks = [list(rows) for is_gap, rows in groupby(tables, lambda row: all(map(is_blank, row))) if not is_gap]
        if has_header(basis):
            basis[0] = [self._heirs.get(canonical(str(cell)), cell) for cell in basis[0]]
        if len(self.reports) > 1 and len(wanted) == 1:
            basis = _for_one_report(basis, wanted[0], further)
        return Year(census or [[]], plan or [[]], tables=blocks, basis_rows=basis)

    def _example(self, wanted: Sequence[str]) -> ExampleClient | None:
        """Every workbook of release 1 began as its report's example."""
        if self._has("Example_Name"):
            return example_called(str(self._book.get("Example_Name")), wanted)
        return example_called(self.reports[0], wanted) if self.reports and not self._has("Reports") else None

    def _renamed(self, old: str, wanted: Sequence[str], kept: set[str]) -> str:
        """The name that the new workbook would have for one of the earlier workbook's."""
        if old in ("Checks", "Headlines", "Reports", "Printed_Sheets", "Example_Name") or not self.reports:
            return old
        report, name = self.reports[0], old
        if len(self.reports) > 1:
            report = next((each for each in self.reports if old.removeprefix(NEXT).startswith(f"{each}_")), SHARED)
            name = old.replace(f"{report}_", "", 1) if report else old
        if heir := self._heirs.get(report):
            inherited = ReportPart(heir, len(wanted) > 1).defined_name(name)
            if inherited.casefold() in kept:
                return inherited
        if report and report not in wanted:
            return ""
        return ReportPart(report, bool(report) and len(wanted) > 1).defined_name(name)

    def _changes(self, new: Book, names: Mapping[str, str], kept: set[str]) -> Iterator[str]:
        for old, name in names.items():
            area = self._contents.area(old) if name.casefold() in kept and "Interest" not in old else None
            if area and area.size == 1 and isinstance(was := self._book.get(old), float):
                now = new.get(name)
                if not (isinstance(now, float) and math.isclose(now, was, abs_tol=0.005 if abs(was) > 10 else 1e-4)):
                    yield f"{old} from {was:,.2f} to {f'{now:,.2f}' if isinstance(now, float) else now}"


def _heirs(bases: Mapping[str, str], before: Sequence[str], wanted: Sequence[str]) -> Iterator[tuple[str, str]]:
    """A report that builds on another holds that one's inputs while it is absent. So they pass as it comes or goes."""
    for report, base in bases.items():
        if base in before and base not in wanted:
            yield base, report
        elif report in before and base in wanted and base not in before:
            yield report, base


def _for_one_report(basis: list[list[Any]], report: str, further: Sequence[str]) -> list[list[Any]]:
    """A book of one report reads the value column, so that takes whatever the report's own column gave."""
    headings = [canonical(str(cell)) for cell in basis[0]] if has_header(basis) else []
    if report not in headings:
        return basis
    own = headings.index(report)
    kept = [place for place, heading in enumerate(headings) if heading in further]
    rows = [[row[0], row[1] if row[own] is None else row[own], *(row[place] for place in kept)] for row in basis[1:]]
    rows = [row for row in rows if any(cell is not None for cell in row[1:])]
    return [["name", "value", *(headings[place] for place in kept)], *rows] if kept else rows
