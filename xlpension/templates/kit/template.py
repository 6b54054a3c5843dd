"""A whole workbook: its sheets in order, its defined names and its checks."""

import copy
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import BinaryIO

from xlpension.books.addresses import Area
from xlpension.templates.kit import checks, failures, printing
from xlpension.templates.kit.definitions import Definitions
from xlpension.templates.kit.guards import nothing_added
from xlpension.templates.kit.page import Page, Position, Tabs, TemplateError, address
from xlpension.templates.kit.parts import ReportPart
from xlpension.templates.kit.references import References
from xlpension.templates.kit.sheet import SheetWriter
from xlpension.templates.kit.writer import write_workbook

_LONGEST_SHEET_NAME = 31


class Sheet(SheetWriter):
    """A sheet that can reach the others in its workbook."""

    book: "Template"


class Template(Definitions):
    """With `is_report`, only the sheets up to the appendix print, and each must do so at 8 points or more."""

    def __init__(self, title: str, *, is_report: bool = False) -> None:
        super().__init__()
        self.title, self.is_report = title, is_report
        self._sheets: dict[str, Sheet] = {}

    def with_part(self, part: ReportPart) -> "Template":
        """The same workbook, as one of its reports sees it."""
        view = copy.copy(self)
        view.part, view.calls = part, []
        return view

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
        tabs: Tabs = Tabs.EXHIBITS,
        printed_if: str | None = None,
        source: str = "",
    ) -> Sheet:
        """Add a sheet at least `columns` wide. Sheets keep the order they were added in, within their `tabs`.

        A `source`, such as a paper's table, is shown under the title and in the contents.
        """
        full = self.part.sheet_name(name)
        if full.lower() in (taken.lower() for taken in (*self._sheets, checks.SHEET, failures.SHEET)):
            raise TemplateError(f"There is already a sheet named {full!r}.")
        if len(full) > _LONGEST_SHEET_NAME:
            raise TemplateError(f"A sheet's name has at most {_LONGEST_SHEET_NAME} characters: shorten {full!r}.")
        page = Page(full, column_width, dict(widths or {}), columns, landscape=landscape, printed_if=printed_if)
        page.part, page.tabs = self.part, Tabs.WORKINGS if at_back else tabs
        page.title = name if not title or title.startswith("=") else title
        page.source = source
        sheet = self._sheets[full] = Sheet(self, page, label_columns)
        if source:
            subtitle = f'="{source}. "&{subtitle[1:]}' if subtitle.startswith("=") else f"{source}. {subtitle}".strip()
        if title != "":
            sheet.title(title or name, subtitle)
        return sheet

    def __getitem__(self, name: str) -> Sheet:
        return self._sheets.get(self.part.sheet_name(name)) or self._sheets[name]

    def __contains__(self, name: str) -> bool:
        return self.part.sheet_name(name) in self._sheets

    def area(self, name: str) -> Area:
        """Where a name defined so far lies."""
        defined = self.names[self.part.names.get(name.lower(), name)]
        if isinstance(defined.target, Area):
            return defined.target
        return References(self._added()).area(defined.target, Position("", part=defined.part))

    def formula(self, formula: str) -> str:
        """A formula with addresses in place of its [references], for tests to evaluate."""
        return References(self._added()).resolve(formula, self._outside())

    def address(self, reference: str) -> str:
        return address(References(self._added()).area(reference, self._outside()), fixed=False)

    def break_headings(self, but_on: Collection[str] = ()) -> None:
        """Break the exhibits' column headings a little early, since one that fills its column runs into the next.

        That changes their text, so leave out any sheet whose headings a formula looks up.
        """
        for page in self._added().values():
            if page.tabs <= Tabs.APPENDIX and page.name not in but_on:
                printing.break_headings(page)

    def pages(self) -> dict[str, Page]:
        """Every sheet in its order, with the two that the toolkit adds."""
        pages = self._added()
        if self.alerts:
            pages[failures.SHEET] = failures.messages_page()
        for alert in self.alerts:
            failures.add_message(pages[failures.SHEET], *alert)
        if self.checks:
            pages[checks.SHEET] = checks.checks_page([*self.checks, *self._guards()], pages)
        for name in pages.keys() & {failures.SHEET, checks.SHEET}:
            pages[name].tabs = Tabs.WORKINGS
        return pages

    def write(self, path: str | Path | BinaryIO) -> None:
        """Write the workbook uncalculated."""
        pages = self.pages()
        names = {
            name: each.target if str(each.target).startswith("=") else "=" + address(self.area(name))
            for name, each in self.names.items()
        }
        if self.checks:
            names["Checks"] = "=" + address(checks.results(pages[checks.SHEET]))
        write_workbook(path, self.title, pages, {name: str(text) for name, text in names.items()}, self.is_report)

    def _guards(self) -> list[checks.Check]:
        tables = self.input_tables.values()
        return [
            guard
            for name, page in self._added().items()
            for guard in nothing_added(page, [table for table in tables if table.body.sheet == name])
        ]

    def _outside(self) -> Position:
        """In a workbook of one report, that report's keys are seen from outside too."""
        parts = {sheet.page.part for sheet in self._sheets.values() if sheet.page.part.name}
        return Position("", part=parts.pop() if len(parts) == 1 else self.part)

    def _added(self) -> dict[str, Page]:
        return {page.name: page for page in sorted((each.page for each in self._sheets.values()), key=lambda p: p.tabs)}
