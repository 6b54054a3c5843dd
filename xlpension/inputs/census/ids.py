"""Members' ids, and members who are listed twice."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension.cells import Bools, Ints
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.raw_column import text_column
from xlpension.model.census import TextColumn

_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d+|\d[.,]\d+[eE]\d+")
_POINT_ZERO = re.compile(r"^(\d+)\.0+$")
_ERROR_VALUE = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")


def read_ids(roster: Roster, status: TextColumn) -> NDArray[Any]:
    """Whole numbers if they all are, since making them text is slow; otherwise text."""
    if "id" not in roster.raw:
        roster.say("id", "There is no id column, so members are numbered from 1.", "defaulted", "note")
        return np.arange(1, roster.size + 1)
    column = roster.raw["id"]
    lost = np.abs(column.numbers) >= 1e15
    if "+" in column.joined or "." in column.joined or "," in column.joined:
        lost |= column.where(_EXPONENT.fullmatch)
    message = "has lost digits: a spreadsheet made the id a number. Export the file again with the ids as text."
    roster.flag(lost, "id", lambda at: f"{roster.found(at, 'id')} {message}", "id")
    if not lost.any() and (column.numbers == np.floor(column.numbers)).all():
        whole = column.numbers.astype(np.int64)
        _report_repeats(roster, whole, np.ones(roster.size, dtype=bool), status)
        return whole
    column = column.as_text()
    if ".0" in column.joined or "#" in column.joined or not column.joined.isascii():
        column = text_column(column.codes, [_tidy(text) for text in column.texts])
    _report_repeats(roster, column.codes, column.filled & ~lost, status)
    ids = np.array(column.texts, dtype=object)[column.codes]
    blank = ~column.filled
    ids[blank] = [f"row {member + 1}" for member in np.flatnonzero(blank).tolist()]
    for block, members in roster.spans():
        blank[members] &= block.cell_columns is None and not (block.positions("count") and not block.positions("id"))
    message = (
        f'The id is blank for {how_many(blank)}. Each is valued, and called "row" and its place among the members.'
    )
    roster.flag_first(blank, "id", message, "id", "warning")
    return ids


def _tidy(text: str) -> str:
    return "" if _ERROR_VALUE.fullmatch(text) else _POINT_ZERO.sub(r"\1", unicodedata.normalize("NFC", text))


def _earlier(keys: NDArray[Any]) -> Ints:
    """For each member, the first with the same key."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first[inverse]


def _report_repeats(roster: Roster, keys: NDArray[Any], counts: Bools, status: TextColumn) -> None:
    if (keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys[counts])).all():
        return
    members, same_id = np.arange(roster.size), _earlier(keys)
    same_status = _earlier(same_id * len(status.values) + status.codes)
    counts = counts & ~roster.refused("status")
    if "count" in roster.raw:  # a group's leavers keep its id
        counts &= ~(status.equals("dead") | status.equals("paid_out"))

    def row(member: int) -> str:
        place = roster.place(member)
        return f"row {place.row}" + (f" of sheet {place.sheet}" if place.sheet else "")

    def twice(member: int) -> str:
        other = int(same_status[member])
        if all(column.cell(member) == column.cell(other) for column in roster.raw.values()):
            return f"The same member is in {row(other)} and {row(member)}. Delete one."
        return f"The same id and status are in {row(other)} and {row(member)}. Delete one, or give each its own id."

    def two_statuses(member: int) -> str:
        other = int(same_id[member])
        first, second = (status.values[status.codes[at]] for at in (other, member))
        return f"The same id is {first} in {row(other)} and {second} in {row(member)}. Both are valued."

    roster.flag(counts & (same_status != members), "id", twice, "duplicate")
    roster.flag(counts & (same_id != members), "id", two_statuses, "duplicate", "warning")
