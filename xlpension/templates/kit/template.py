"""A whole workbook: its sheets in order, its defined names and its checks."""

from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from xlpension.books.addresses import Area
from xlpension.templates.kit import checks
from xlpension.templates.kit.definitions import Definitions
from xlpension.templates.kit.guards import nothing_added
from xlpension.templates.kit.page import Page, Position, TemplateError, address
from xlpension.templates.kit.references import References
from xlpension.templates.kit.sheet import SheetWriter
from xlpension.templates.kit.writer import write_workbook


class Sheet(SheetWriter):
    """A sheet that can reach the others in its workbook."""

    book: "Template"


class Template(Definitions):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self._sheets: dict[str, Sheet] = {}
        self._at_back: set[str] = set()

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

    def area(self, name: str) -> Area:
        """Where a name defined so far lies."""
        where = self._names[name]
        return where if isinstance(where, Area) else References(self._pages()).area(where, Position(""))

    def formula(self, formula: str) -> str:
        """A formula with addresses in place of its [references], for tests to evaluate."""
        return References(self._pages()).resolve(formula, Position(""))

    def address(self, reference: str) -> str:
        return address(References(self._pages()).area(reference, Position("")), fixed=False)

    def write(self, path: str | Path | BinaryIO) -> None:
        """Write the workbook uncalculated."""
        pages = self._pages()
        references = References(pages)
        names = {
            name: where if isinstance(where, Area) else references.area(where, Position(""))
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
