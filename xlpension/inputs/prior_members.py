"""Last year's results by member, from which individual level premium carries each one's liability."""

from typing import Any

import numpy as np

from xlpension.cells import Cell, Rows, canonical, is_blank, is_empty_row, show
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.frames import rows_of
from xlpension.life.choices import as_number
from xlpension.model.census import CARRIED_LIABILITY, Census
from xlpension.model.ids import are_unrelated, earlier_ids, has_ids

PRIOR_MEMBERS = "prior_members"
COLUMNS = ("id", "status", "count", "liability", f"next_{CARRIED_LIABILITY}")
_ROUNDING = 0.5


def filled_rows(table: Any) -> Rows:
    """Nothing at all if there is only a header, as in a first year."""
    rows = [row for row in rows_of(table) if not is_empty_row(row) and not all(map(is_blank, row))]
    if rows and not set(COLUMNS) <= {canonical(str(cell)) for cell in rows[0]}:
        message = f"Give last year's PEN_MEMBERS under ILP, with its header row. It needs {', '.join(COLUMNS)}."
        raise PensionError(message, Place(PRIOR_MEMBERS))
    return rows if len(rows) > 1 else []


def with_carried(census: Census, rows: Rows, is_last_year: bool) -> Census:
    """Those active in both years get what was carried to this one; in last year's own census, their liability then."""
    given = census.columns.get(CARRIED_LIABILITY, np.full(len(census), np.nan))
    if not isinstance(given, np.ndarray):
        return census  # the cost method refuses text there
    known, amounts = _read(rows, is_last_year)
    if not has_ids(census):
        raise PensionError(f"{census.source} has no id column, and {PRIOR_MEMBERS} is matched by id. Add one.")
    ids = census.id_texts() if is_last_year else earlier_ids(known, census)[0]
    found = len(amounts.keys() & set(ids))
    if are_unrelated(len(amounts), found):
        message = f"Only {found:,} of its {len(amounts):,} active members are in the census. Check ids, or empty it."
        raise PensionError(message, Place(PRIOR_MEMBERS))
    carried = np.where(census.status.equals("active"), [amounts.get(text, np.nan) for text in ids], np.nan)
    if not is_last_year and len(differing := np.flatnonzero(np.abs(given - carried) > _ROUNDING)):
        raise PensionError(
            Problem(
                f"This is {given[row]:,.2f}, but {PRIOR_MEMBERS} carries {carried[row]:,.2f}. Clear this cell.",
                census.place(int(row), CARRIED_LIABILITY),
                "two carried liabilities",
            )
            for row in differing[:200]
        )
    return census.with_columns(**{CARRIED_LIABILITY: np.where(np.isnan(carried), given, carried)})


def _read(rows: Rows, is_last_year: bool) -> tuple[set[str], dict[str, float]]:
    """Every id, and the amount for one life of each active row."""
    header = [canonical(str(cell)) for cell in rows[0]]
    places = [header.index(column) for column in COLUMNS]
    known, amounts = set(), {}
    for number, row in enumerate(rows[1:], 2):
        name, status = _text(row[places[0]]), canonical(_text(row[places[1]]))
        known.add(name)
        if status == "active":
            count, liability, following = (_amount(row, number, place) for place in places[2:])
            if name in amounts:
                raise PensionError("This member is in an earlier row too. Delete one.", Place(PRIOR_MEMBERS, number))
            amounts[name] = liability / (count or 1) if is_last_year else following
    return known, amounts


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _amount(row: list[Cell], number: int, place: int) -> float:
    amount = as_number(row[place])
    if amount is None:
        raise PensionError(f"This is {show(row[place])}. Give a number.", Place(PRIOR_MEMBERS, number, place + 1))
    return amount
