"""The members of every block in one list, and the problems found while reading them."""

import bisect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from xlpension.cells import Bools, Ints, column_letters, show
from xlpension.errors import Place, Problem, Severity, counted
from xlpension.inputs.census.headers import Heading
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.options import Options
from xlpension.inputs.raw_column import RawColumn, blank_column, stacked
from xlpension.inputs.text import masked

# Of one fault in one column. The rest are counted.
_MOST_LISTED: dict[Severity, int] = {"error": 1000, "warning": 200, "note": 200}


class Roster:
    def __init__(self, blocks: list[Section], options: Options, valuation_date: float | None) -> None:
        self.blocks, self.options, self.valuation_date = blocks, options, valuation_date
        self.problems: list[Problem] = []
        self._starts = list(itertools.accumulate((len(block.rows) for block in blocks), initial=0))
        self.size = self._starts[-1]
        self.rows: Ints = np.concatenate([block.sheet.row_numbers[block.rows] for block in blocks])
        self._refused: dict[str, Bools] = {}
        self.raw: dict[str, RawColumn] = {}
        for name in dict.fromkeys(heading.name for block in blocks for heading in block.headings):
            self.raw[name] = stacked([self._column(block, members, name) for block, members in self.spans()])

    def _column(self, block: Section, members: slice, name: str) -> RawColumn:
        first, *others = [block.sheet.columns[at].take(block.rows) for at in block.positions(name)] or [
            blank_column(len(block.rows))
        ]
        headings = [heading for heading in block.headings if heading.name == name]
        if len({(heading.period or "yearly", heading.scale) for heading in headings}) > 1:
            message = f"{' and '.join(map(str, headings))} are both {name}, but their units differ. Convert one."
            self.problems.append(Problem(message, block.place, "columns"))
        for other in others:
            both = self.among(members, first.filled & other.filled)
            letters = " and ".join(column_letters(heading.position + 1) for heading in headings)
            self.flag(both, name, f"census_columns makes {letters} both {name}, and both are filled.", "columns")
            first = first.overlaid(other)
        return first

    def spans(self) -> Iterator[tuple[Section, slice]]:
        """Each block, with its members."""
        return zip(self.blocks, itertools.starmap(slice, itertools.pairwise(self._starts)), strict=True)

    def headings(self, name: str) -> Iterator[tuple[Heading, Section, slice]]:
        for block, members in self.spans():
            if heading := next((heading for heading in block.headings if heading.name == name), None):
                yield heading, block, members

    def among(self, members: slice, chosen: Bools | bool = True) -> Bools:
        mask = np.zeros(self.size, dtype=bool)
        mask[members] = chosen
        return mask

    def found(self, member: int, name: str) -> str:
        """The cell as a message quotes it."""
        return show(self.raw[name].cell(member)) if name in self.raw else "blank"

    def place(self, member: int, name: str = "") -> Place:
        at = bisect.bisect_right(self._starts, member) - 1
        block = self.blocks[at]
        cell = self.raw["id"].cell(member) if "id" in self.raw else None
        who = "" if cell is None else f"member {masked(f'{cell:.15g}' if isinstance(cell, float) else cell[:40])}"
        column = next((position + 1 for position in block.positions(name)), None)
        if block.cell_columns is not None:
            column = int(block.cell_columns[member - self._starts[at]])
        label = " of ".join(filter(None, (name, who)))
        return replace(block.place, row=int(self.rows[member]), column=column, label=label)

    def header_place(self, name: str) -> Place:
        for heading, block, _ in self.headings(name):
            column = heading.position + 1 if block.cell_columns is None else block.place.column
            return replace(block.place, column=column, label=name)
        return replace(self.blocks[0].place, label=name)

    def say(self, name: str, message: str, kind: str, severity: Severity = "error") -> None:
        """A problem with a whole column."""
        self.problems.append(Problem(message, self.header_place(name), kind, severity))
        if severity == "error":
            self._refused[name] = np.ones(self.size, dtype=bool)

    def flag(
        self, members: Bools, name: str, message: str | Callable[[int], str], kind: str, severity: Severity = "error"
    ) -> None:
        """A problem with each of these members' cells, unless the cell has been refused already."""
        if not members.any():
            return
        members = members & ~self.refused(name)
        found, most = np.flatnonzero(members), _MOST_LISTED[severity]
        for member in found[:most].tolist():
            text = message if isinstance(message, str) else message(member)
            self.problems.append(Problem(text, self.place(member, name), kind, severity))
        if len(found) > most:
            text = f"The same goes for {counted(len(found) - most, 'more member')}, from this one on."
            self.problems.append(Problem(text, self.place(int(found[most]), name), kind, severity))
        if severity == "error":
            self._refused[name] = members | self.refused(name)

    def flag_first(self, members: Bools, name: str, message: str, kind: str, severity: Severity = "error") -> None:
        """One problem for all these members, placed at the first."""
        if members.any():
            self.problems.append(Problem(message, self.place(int(members.argmax()), name), kind, severity))
            if severity == "error":
                self._refused[name] = members | self.refused(name)

    def unread(self) -> Bools:
        """The members with an error in their row, or in the header over it."""
        mask = self.refused(*self._refused)
        for block, members in self.spans():
            mask[members] |= bool(block.problems)
        return mask

    def refused(self, *names: str) -> Bools:
        """The members who already have an error in one of these columns."""
        mask = np.zeros(self.size, dtype=bool)
        for name in self._refused.keys() & names:
            mask |= self._refused[name]
        return mask


def how_many(members: Bools) -> str:
    return counted(int(members.sum()), "member")
