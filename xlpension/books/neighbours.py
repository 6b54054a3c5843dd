"""Filled cells that lie just outside an input range, on any of its four sides, and so would be left out.

A line of them that touches the range and looks like more of it is an error. One that only touches it, or only looks
like it, is a warning. Titles, totals, headed notes and the results of PEN_ functions are neither.
"""

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlpension.books.addresses import LAST_COLUMN, LAST_ROW, Area
from xlpension.books.diagnosis import at
from xlpension.books.evaluator import references
from xlpension.books.evaluator.calculation import Calculation
from xlpension.books.evaluator.pen_calls import CENSUS_ROLES
from xlpension.books.xlsx.sheets import StoredFormula, StoredSheet
from xlpension.cells import Cell, canonical, column_letters, is_blank, show
from xlpension.errors import Problem, counted, suggest
from xlpension.functions.registry import PREFIX
from xlpension.inputs.basis import BASIS_HEADERS
from xlpension.inputs.census.header_words import NUMBER, header_words, likely_name
from xlpension.inputs.census.headers import Heading, header_text, is_past_pay, standard_name
from xlpension.inputs.census.meanings import names_a_form
from xlpension.inputs.census.rows import could_be_member, is_name
from xlpension.inputs.plan import NOTE_HEADERS
from xlpension.inputs.tables.keys import parse_band
from xlpension.inputs.text import masked
from xlpension.model.plan import CAUSES, COLUMNS
from xlpension.model.settings import is_setting

_KINDS = {
    **dict.fromkeys(CENSUS_ROLES, "census"),
    **dict.fromkeys(("plan", "next_plan", "amendment"), "plan"),
    **dict.fromkeys(("basis", "next_basis", "census_basis", "next_census_basis", "experience"), "basis"),
    **dict.fromkeys(("tables", "next_tables"), "tables"),
}
_TOTAL = re.compile(r"\W*(?:(?:(?:grand|sub)[- ]?)?totals?|averages?)\b|.*\btotals?\W*$", re.IGNORECASE)
_NOTE = re.compile(r"\W*(?:notes?|source)\b", re.IGNORECASE)
_SUM = re.compile(r"=?(?:SUM|SUBTOTAL|AVERAGE|COUNTA?)\(", re.IGNORECASE)
_HEADER_ROWS, _SAMPLE = 20, 50
_WORDS = {
    "above": ("row", "above the top of"),
    "below": ("row", "below the end of"),
    "left": ("column", "to the left of"),
    "right": ("column", "to the right of"),
}

Line = dict[int, Cell | StoredFormula]  # the filled cells of a row by column, or of a column by row


class InputRange(NamedTuple):
    area: Area
    name: str  # empty if it is given by its address
    kind: str  # census, plan, basis, tables or options; empty for any other, such as a table of rates
    looks_further: bool  # for more of it beyond a gap, as for an input that usually has a sheet to itself


def cells_beside_inputs(calculation: Calculation) -> Iterator[Problem]:
    inputs: dict[Area, InputRange] = {}
    taken = {area for area in references.named_areas(calculation.document).values() if area.width > 1}
    for call in (call for entry in calculation.entries.values() for call in entry.calls):
        for role, piece in zip(call.roles, call.arguments, strict=True):
            area, name = piece.area, piece.name
            if area is None or area.width == 1:
                continue
            taken.add(area)
            is_checked = area not in calculation.stand_ins and (name or (role in _KINDS and area not in inputs))
            if is_checked:
                kind = _KINDS.get(role, "") if role else "options"
                inputs[area] = InputRange(area, name, kind, bool(name) and role.endswith(("census", "plan", "basis")))
    for given in inputs.values():
        sheet = calculation.document.sheets[given.area.sheet]
        others = [area for area in taken if area.sheet == sheet.name and area != given.area]
        yield from _Surroundings(sheet, given, others).problems()


@dataclass
class _Surroundings:
    sheet: StoredSheet
    given: InputRange
    others: list[Area]  # ranges with a use of their own

    def problems(self) -> Iterator[Problem]:
        area, _, kind, looks_further = self.given
        sides = {
            "above": (area._replace(top=1, bottom=area.top - 1), area.top - 1, -1),
            "below": (area._replace(top=area.bottom + 1, bottom=LAST_ROW), area.bottom + 1, 1),
            "left": (area._replace(left=1, right=area.left - 1), area.left - 1, -1),
            "right": (area._replace(left=area.right + 1, right=LAST_COLUMN), area.right + 1, 1),
        }
        for side, (beyond, first, step) in sides.items():
            is_row = side in ("above", "below")
            edge = beyond._replace(top=first, bottom=first) if is_row else beyond._replace(left=first, right=first)
            # Two columns out of a wider table are the usual way to give rates.
            if beyond.size and (is_row or kind in _KINDS.values()) and (looks_further or self._lines(edge, is_row)):
                lines = self._lines(beyond, is_row)
                touching = list(itertools.takewhile(lines.__contains__, itertools.count(first, step)))
                near = lines if looks_further else {number: lines[number] for number in touching}
                yield from self._on_side(side, near, touching)

    def _on_side(self, side: str, lines: dict[int, Line], touching: list[int]) -> Iterator[Problem]:
        lines = {number: line for number, line in lines.items() if not self._is_harmless(line, side)}
        is_more = self._is_a_column_of_it if side in ("left", "right") else self._is_a_row_of_it
        adjoining = set(touching)
        alike = {number for number, line in lines.items() if len(line) > 1 and is_more(line, side, number in adjoining)}
        nearest = {number for number in touching[:1] if number in lines and self.given.kind in _KINDS.values()}
        if named := sorted(alike | nearest):
            problem = self._problem(side, named, lines[named[0]])
            cells = (cell for number in alike & adjoining for cell in lines[number].values())
            is_error = self.given.name and not all(isinstance(cell, StoredFormula) for cell in cells)
            yield problem if is_error else replace(problem, severity="warning")

    def _lines(self, beyond: Area, is_row: bool) -> dict[int, Line]:
        cells: list[tuple[int, int, Cell | StoredFormula]] = [*self.sheet.constants_in(beyond)]
        if not is_row and beyond.top > 1:  # a Basis's header may stand above its range
            heads = self.sheet.constants_in(beyond._replace(top=beyond.top - 1, bottom=beyond.top - 1))
            notes = {column for _, column, cell in heads if canonical(str(cell)) in NOTE_HEADERS}
            cells = [cell for cell in cells if cell[1] not in notes]
        cells += [(each.area.top, each.area.left, each) for each in self.sheet.formulas_in(beyond)]
        others = [area for area in self.others if area.overlaps(beyond)]
        lines: dict[int, Line] = {}
        for row, column, cell in sorted(cells, key=lambda cell: cell[:2]):
            if not is_blank(cell) and beyond.holds(row, column) and not any(area.holds(row, column) for area in others):
                lines.setdefault(row if is_row else column, {})[column if is_row else row] = cell
        return lines

    @functools.cached_property
    def _header(self) -> tuple[int, list[Heading]]:
        """The row of the range's header, which titles may come before, and a census's standard columns in it."""
        area, rows = self.given.area, defaultdict[int, dict[int, Cell]](dict)
        for row, column, cell in self.sheet.constants_in(area.sized(min(area.height, _HEADER_ROWS), area.width)):
            rows[row][column - area.left] = cell
        row = next((row for row, cells in rows.items() if len(cells) > 1), area.top)
        texts = {position: header_text(cell) for position, cell in rows[row].items()}
        return row, [Heading(position, text, standard_name(text) or "") for position, text in texts.items()]

    def _head(self, line: Line, side: str) -> str:
        """The text that is level with the range's first column, or with its header."""
        cell = line.get(self.given.area.left if side in ("above", "below") else self._header[0])
        return cell if isinstance(cell, str) else ""

    def _is_harmless(self, line: Line, side: str) -> bool:
        kind, head, (first, *rest) = self.given.kind, self._head(line, side), line.values()
        if any(isinstance(cell, StoredFormula) and PREFIX in cell.text.upper() for cell in line.values()):
            return True
        if side in ("left", "right"):
            return canonical(head) in NOTE_HEADERS
        if not rest and isinstance(first, str):  # a title or a footnote, unless it heads a column of a census
            return (side == "above" and (bool(head) or kind != "census")) or (" " in head and not is_name(head))
        is_header = canonical(head) in BASIS_HEADERS or (bool(rest) and canonical(str(rest[0])) == "value")
        if _NOTE.match(head) or (side == "above" and is_header and kind in ("basis", "options")):
            return True
        is_sums = all(isinstance(cell, StoredFormula) and _SUM.match(cell.text) for cell in line.values())
        return kind not in ("plan", "basis") and (is_sums or (isinstance(first, str) and bool(_TOTAL.match(first))))

    def _is_a_column_of_it(self, line: Line, side: str, is_touching: bool) -> bool:
        kind, head = self.given.kind, self._head(line, side)
        typed = [cell for cell in line.values() if not isinstance(cell, StoredFormula)]
        if kind == "plan":
            return canonical(head) in COLUMNS or (is_touching and bool(suggest(head, COLUMNS)))
        if kind == "census" and len(typed) > 1:
            is_likely = likely_name(head) and not {*header_words(head)} <= NUMBER  # No. may only number the rows
            is_known = standard_name(head) or is_likely or is_past_pay(canonical(head)) or canonical(head) == "married"
            return bool(is_known) or any(names_a_form(cell) for cell in typed[:_SAMPLE] if isinstance(cell, str))
        if kind == "basis":
            return is_touching and any(is_setting(canonical(str(cell))) for cell in typed)
        return kind == "tables" and sum(isinstance(cell, float) for cell in typed) > 1

    def _is_a_row_of_it(self, line: Line, side: str, is_touching: bool) -> bool:
        area, kind, head = self.given.area, self.given.kind, self._head(line, side)
        typed = [cell for cell in line.values() if not isinstance(cell, StoredFormula)]
        is_next = side == "below" and is_touching
        if kind == "census":
            return self._could_be_member(line) or (is_next and len(line) >= len(self._header[1]) // 2)
        if kind in ("basis", "options"):
            may_be_named = is_next or (kind == "options" and any(isinstance(cell, float) for cell in typed))
            return is_setting(canonical(head)) or (may_be_named and len(head.split()) == 1)
        if kind == "plan":
            on = [line.get(area.left + each.position) for each in self._header[1] if canonical(each.text) == "on"]
            return is_next or any(canonical(str(cell).split(",")[0]) in CAUSES for cell in on)
        # Rates or cash flows, typed or filled down. A label with a formula is a result.
        has_key = area.left in line and (not head or parse_band(head) is not None or (is_next and kind == "tables"))
        return has_key and (is_next or (len(typed) > 1 and all(isinstance(cell, float) for cell in typed)))

    def _could_be_member(self, line: Line) -> bool:
        left = self.given.area.left
        cells = [line.get(column) for column in range(left, max(line) + 1)]
        return could_be_member(self._header[1], ["" if isinstance(c, StoredFormula) else header_text(c) for c in cells])

    def _problem(self, side: str, numbers: list[int], first: Line) -> Problem:
        (unit, where), (area, name, *_) = _WORDS[side], self.given
        far = numbers[0] if side in ("above", "left") else numbers[-1]
        if unit == "row":
            cells, edge = area._replace(top=numbers[0], bottom=numbers[-1]), f"{far:,}"
        else:
            cells = area._replace(top=min(first), bottom=max(first), left=numbers[0], right=numbers[-1])
            edge = column_letters(far)
        found = " | ".join(
            f"={cell.text}" if isinstance(cell, StoredFormula) else show(cell).strip('"')
            for cell in list(first.values())[:4]
        )
        called = f"{name} ({area})" if name else area
        message = (
            f"{counted(len(numbers), unit)} lie{'s' * (len(numbers) == 1)} {where} {called} "
            f"and would be left out: {show(masked(found))}. Extend the {'name' if name else 'range'} to {unit} {edge}, "
            "or move what does not belong."
        )
        return at(cells, message, "beside the range")
