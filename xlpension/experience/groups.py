"""Grouped rows that have no ids: a group is known by its sex, age and service."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.errors import PensionError, Problem
from xlpension.model.census import Census

AGE_SLACK = 0.02  # years: an age worked out from a date moves by a year, give or take a leap day


def with_group_ids(before: Census, after: Census, has_left: Bools) -> Census:
    """Each of this year's rows takes the id of the group that it came from. `has_left` marks a stated exit."""
    ids, unsure = after.ids + len(before), []
    for row in range(len(after)):
        found = _groups(before, after, row, bool(has_left[row]))
        if len(found) > 1:
            message = (
                f"This group could have come from row {before.rows[found[0]]} or row {before.rows[found[1]]} of last "
                "year's census. Add an id column to both, and give a group's leavers its id."
            )
            unsure.append(Problem(message, after.place(row), "unmatched group"))
        elif len(found):
            ids[row] = before.ids[found[0]]
    if unsure:
        raise PensionError(unsure)
    return replace(after, ids=ids)


def _groups(before: Census, after: Census, row: int, has_left: bool) -> Ints:
    status, sex = (after.text(name)[row : row + 1].texts()[0] for name in ("status", "sex"))
    age, service = after.numbers("age")[row], after.numbers("service")[row]
    active, served = before.status.equals("active"), service - before.numbers("service")
    full_year = ~_apart(served, 1)
    fits = ~(before.status.equals("dead") | before.status.equals("paid_out") | _apart(age - before.numbers("age"), 1))
    fits &= before.text("sex").equals(sex) | (sex == "")
    if status == "active":
        return np.flatnonzero(fits & active & full_year)
    if status == "beneficiary":  # a new survivor's age says nothing of the member's
        fits &= before.status.equals(status)
    fits &= ~(active & ((served < -AGE_SLACK) | (served > 1 + AGE_SLACK)))

    def clues() -> Iterator[Bools]:
        if status != "dead":
            yield active if has_left and status != "paid_out" else before.status.equals(status)
        yield before.numbers("benefit") == after.numbers("benefit")[row]
        yield active & full_year & ~np.isnan(served)

    for clue in clues():
        fits = fits & clue if (fits & clue).any() else fits
    return np.flatnonzero(fits)


def _apart(first: Floats, second: float) -> Bools:
    """False where either is blank."""
    return np.asarray(np.abs(first - second) > AGE_SLACK)
