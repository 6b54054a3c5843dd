"""What the sheets of a workbook add to it besides their cells."""

from dataclasses import dataclass
from typing import NamedTuple

from xlpension.books.addresses import Area
from xlpension.templates.kit.checks import Check
from xlpension.templates.kit.failures import Calls
from xlpension.templates.kit.guards import InputTable
from xlpension.templates.kit.page import Position, TemplateError
from xlpension.templates.kit.parts import ReportPart
from xlpension.templates.kit.portable import check_name


class Alert(NamedTuple):
    """A message that the sheet Messages is to work out."""

    key: str
    calls: Calls
    otherwise: str
    scope: Position


@dataclass(frozen=True)
class Definition:
    target: Area | str  # cells; a reference without its brackets; or a formula, which starts with =
    part: ReportPart


class Definitions:
    def __init__(self) -> None:
        self.part = ReportPart()
        self.checks: list[Check] = []
        self.calls: list[tuple[str, str]] = []  # this part's own
        self.alerts: list[Alert] = []
        self.input_tables: dict[tuple[str, str], InputTable] = {}  # by sheet and key
        self.names: dict[str, Definition] = {}

    def define(self, name: str, reference: Area | str) -> str:
        """Give a defined name to whatever a reference, written without its brackets, points at.

        Returns the name as the workbook has it.
        """
        full = self.part.defined_name(name)
        check_name(full)
        if full.lower() in (taken.lower() for taken in (*self.names, "Checks")):
            raise TemplateError(f"The name {name!r} is defined twice.")
        self.names[full] = Definition(reference, self.part)
        self.part.names[name.lower()] = full
        return full
