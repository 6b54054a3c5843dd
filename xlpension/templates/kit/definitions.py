"""What the sheets of a workbook add to it besides their cells."""

from xlpension.books.addresses import Area
from xlpension.templates.kit.checks import Check
from xlpension.templates.kit.guards import InputTable
from xlpension.templates.kit.page import TemplateError
from xlpension.templates.kit.portable import check_name


class Definitions:
    def __init__(self) -> None:
        self.checks: list[Check] = []
        self.calls: list[tuple[Area, str]] = []
        self.input_tables: dict[tuple[str, str], InputTable] = {}  # by sheet and key
        self._names: dict[str, Area | str] = {}

    def define(self, name: str, reference: Area | str) -> None:
        """Give a defined name to whatever a reference, written without its brackets, points at."""
        check_name(name)
        if name.lower() in (taken.lower() for taken in (*self._names, "Checks")):
            raise TemplateError(f"The name {name!r} is defined twice.")
        self._names[name] = reference
