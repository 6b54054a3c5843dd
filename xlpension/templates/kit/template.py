"""A whole workbook: its sheets in order, its defined names and its checks."""

from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from xlpension.templates.kit import checks
from xlpension.templates.kit.guards import InputTable, nothing_added
from xlpension.templates.kit.page import Area, Page, Scope, TemplateError
from xlpension.templates.kit.portable import check_name
from xlpension.templates.kit.references import References
from xlpension.templates.kit.sheet import Sheet
from xlpension.templates.kit.writer import write_workbook


class Template:
    def __init__(self, title: str) -> None:
        self.title = title
        self.checks: list[checks.Check] = []
        self.calls: list[tuple[Area, str]] = []
        self.input_tables: dict[tuple[str, str], InputTable] = {}  # by sheet and key
        self._sheets: dict[str, Sheet] = {}
        self._at_back: set[str] = set()
        self._names: dict[str, Area | str] = {}

    def sheet(
        self,
        name: str,
        title: str | None = None,
        subtitle: str = "",
        *,
        columns: int = 7,
        label_columns: int = 3,
        column_width: float = 14,
        widths: Mapping[int, float] | None = None,
        landscape: bool | None = None,
        at_back: bool = False,
    ) -> Sheet:
        """Add a sheet at least `columns` wide. Sheets keep the order they were added in, those `at_back` last."""
        if name.lower() in (taken.lower() for taken in (*self._sheets, checks.SHEET)):
            raise TemplateError(f"There is already a sheet named {name!r}.")
        page = Page(name, column_width, dict(widths or {}), columns, landscape=landscape)
        sheet = self._sheets[name] = Sheet(self, page, label_columns)
        if at_back:
            self._at_back.add(name)
        if title != "":
            sheet.title(title or name, subtitle)
        return sheet

    def __getitem__(self, name: str) -> Sheet:
        return self._sheets[name]

    def __contains__(self, name: str) -> bool:
        return name in self._sheets

    def define(self, name: str, reference: Area | str) -> None:
        """Give a defined name to whatever a reference, written without its brackets, points at."""
        check_name(name)
        if name.lower() in (taken.lower() for taken in (*self._names, "Checks")):
            raise TemplateError(f"The name {name!r} is defined twice.")
        self._names[name] = reference

    def area(self, name: str) -> Area:
        """Where a name defined so far lies."""
        where = self._names[name]
        return where if isinstance(where, Area) else References(self._pages()).area(where, Scope(""))

    def formula(self, formula: str) -> str:
        """A formula with addresses in place of its [references], for tests to evaluate."""
        return References(self._pages()).resolve(formula, Scope(""))

    def address(self, reference: str) -> str:
        return References(self._pages()).area(reference, Scope("")).address(fixed=False)

    def write(self, path: str | Path | BinaryIO) -> None:
        """Write the workbook uncalculated."""
        pages = self._pages()
        references = References(pages)
        names = {
            name: where if isinstance(where, Area) else references.area(where, Scope(""))
            for name, where in self._names.items()
        }
        guards = []
        for sheet, page in pages.items():
            guards += nothing_added(page, [table for table in self.input_tables.values() if table.body.sheet == sheet])
        if self.checks:
            pages[checks.SHEET], names["Checks"] = checks.checks_page([*self.checks, *guards])
        write_workbook(path, self.title, pages, names, self.calls)

    def _pages(self) -> dict[str, Page]:
        return {name: self._sheets[name].page for name in sorted(self._sheets, key=self._at_back.__contains__)}
