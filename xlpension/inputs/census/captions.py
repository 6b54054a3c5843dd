"""The status and sex of a published table, from the titles over it and the captions within it."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Ints, show
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.options import code_key
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.raw_column import blank_column, text_column
from xlpension.inputs.spellings import sex_in, statuses_in

_IN_PAYMENT = frozenset(("retired", "disabled", "beneficiary"))


class _Section(NamedTuple):
    """The rows of a table from one caption to the next."""

    members: Bools
    captions: list[str]  # its own, the nearest first


def read_captions(roster: Roster, is_banded: Bools) -> Ints:
    """Fills in the status and sex that the rows leave blank. Gives each member's section, from 1; 0 for other lists."""
    tables = [(block, members) for block, members in roster.spans() if is_banded[members].any() or _is_of_groups(block)]
    sections = [(block, section) for block, members in tables for section in _sections(roster, block, members)]
    numbers, statuses, sexes = np.zeros(roster.size, np.intp), [""], [""]
    for number, (block, (members, captions)) in enumerate(sections, 1):
        numbers[members] = number
        counted = [heading.text for heading in block.headings if heading.name == "count"]
        titles = [*captions, *block.titles, *counted, block.sheet.name]
        lacks_status = members & ~roster.raw["status"].filled if "status" in roster.raw else members
        is_open = lacks_status.any() and (block.cell_columns is not None or not block.positions("status"))
        statuses.append(_status(roster, block, members, titles, captions, len(sections)) if is_open else "")
        sexes.append(next(filter(None, map(sex_in, titles)), ""))
    for name, texts in (("status", statuses), ("sex", sexes)):
        if any(texts):
            given, implied = roster.raw.get(name, blank_column(roster.size)), text_column(numbers, texts)
            roster.raw[name], taken = given.overlaid(implied), implied.filled & ~given.filled
            message = f"The {name} comes from each table's title: {', '.join(implied.texts[1:])} ({how_many(taken)})."
            roster.flag_first(taken, name, message, "defaulted", "note")
    return numbers


def _is_of_groups(block: Section) -> bool:
    """A published table may go by single ages."""
    return any(heading.is_total or (heading.name == "count" and heading.alias) for heading in block.headings)


def _sections(roster: Roster, block: Section, members: slice) -> Iterator[_Section]:
    within = [(row, text) for row, text in block.captions if row > block.rows[0] and not text.startswith("Page")]
    starts = np.searchsorted(block.rows, [row for row, _ in within]).tolist()
    edges = sorted({0, *starts, len(block.rows)})
    for start, end in itertools.pairwise(edges):
        captions = [text for first, (_, text) in zip(starts, within, strict=True) if first == start]
        yield _Section(roster.among(slice(members.start + start, members.start + end)), captions[::-1])


def _status(
    roster: Roster, block: Section, members: Bools, titles: Sequence[str], captions: Sequence[str], sections: int
) -> str:
    """A status; or a title that names no one status, for status_codes to explain; or nothing."""
    codes = roster.options.status_codes
    title = next((text for text in titles if text and (code_key(text) in codes or statuses_in(text))), "")
    found = {codes[code_key(title)]} if title and code_key(title) in codes else statuses_in(title)
    if not found and "blank" not in codes and _has_figures_of_actives(roster, members):
        return "active"
    unexplained = [text for text in captions if not sex_in(text)] if title not in captions else []
    if unexplained and found != {"active"}:  # Total, say, after a table of beneficiaries
        return unexplained[0]
    if len(found) > 1 and found <= _IN_PAYMENT:
        message = (
            f"The table {show(title)} is valued as retired. To confirm or change that, set status_codes in the Basis "
            f'to "{title} = " and a status.'
        )
        roster.flag_first(members, "status", message, "status", "warning")
        return "retired"
    if found:
        return found.pop() if len(found) == 1 else title
    # One setting for a blank status must not cover two tables that have different titles.
    return next(iter(block.titles), "") if sections > 1 or "blank" not in codes else ""


def _has_figures_of_actives(roster: Roster, members: Bools) -> bool:
    def has(name: str) -> bool:
        return name in roster.raw and bool(roster.raw[name].filled[members].any())

    return has("pay") or (has("service") and not has("benefit"))
