"""How many lives each row stands for."""

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.inputs.census.amounts import tie_to_totals
from xlpension.inputs.census.headers import AMOUNTS
from xlpension.inputs.census.numbers import read_numbers
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.model.census import STATUSES, Census, TextColumn

_MOST_LIVES = 1_000_000_000


def read_counts(roster: Roster, status: TextColumn, is_banded: Bools) -> Floats:
    """1 where none is given. In a table by bands, a row with no count and no amount has no lives."""
    if "count" not in roster.raw:
        return np.ones(roster.size)
    counts = read_numbers(roster, "count", "other")
    roster.flag(counts < 0, "count", lambda at: f"{roster.found(at, 'count')} is negative. Correct it.", "number")
    too_many = f"is more lives than a row can stand for. Give at most {_MOST_LIVES:,}."
    roster.flag(counts > _MOST_LIVES, "count", lambda at: f"{roster.found(at, 'count')} {too_many}", "number")
    has_column = np.zeros(roster.size, dtype=bool)
    for _, _, members in roster.headings("count"):
        has_column[members] = True
    in_table = is_banded & has_column
    empty = in_table & ~(counts > 0)
    if empty.any() and not roster.refused("count").any():  # one doubtful decimal mark leaves the whole column unread
        message = "The band has an amount but no lives. Give its count."
        roster.flag(empty & _has_amount(roster), "count", message, "count")
    counts[empty] = 0
    blank, none = np.isnan(counts) & ~roster.refused("count"), (counts == 0) & ~in_table
    roster.flag_first(blank, "count", f"count is blank, so 1 is used ({how_many(blank)}).", "defaulted", "note")
    roster.flag_first(none, "count", f"count is 0, so nothing is valued ({how_many(none)}).", "count", "warning")
    counts = np.where(blank | roster.refused("count"), 1.0, counts)
    if not roster.refused("count").any():
        tie_to_totals(roster, "count", counts, np.ones(roster.size), status)
    return counts


def _has_amount(roster: Roster) -> Bools:
    """The rows whose pay or benefit, as yet unread, is more than 0."""
    found = np.zeros(roster.size, dtype=bool)
    for name in roster.raw.keys() & set(AMOUNTS):
        found |= roster.raw[name].numbers > 0
        found |= roster.raw[name].where(lambda text: any(digit in text for digit in "123456789"))
    return found


def warn_of_overlaps(roster: Roster, census: Census, sections: Ints) -> None:
    """A report often prints the same members twice: by age and by service, by sex and in all, or for two years."""
    seen: dict[tuple[int, int], int] = {}  # the first member of each status and sex
    for section in range(1, int(sections.max()) + 1):
        members = np.flatnonzero((sections == section) & ~roster.refused("status"))
        groups = {(census.status.codes[at], census.text("sex").codes[at]): at for at in members[::-1].tolist()}
        for group in groups.keys() & seen.keys():
            message = (
                f"This table has {STATUSES[group[0]]} members, as has the one at {roster.place(seen[group])}, and both "
                "are valued. Unless they are different people, such as two tiers, take one out."
            )
            roster.flag_first(np.arange(roster.size) == groups[group], "count", message, "overlap", "warning")
        seen = groups | seen


def repeated_in_summary(roster: Roster, census: Census, is_banded: Bools) -> Bools:
    """The rows in bands that only sum up members who are also listed one by one, and must not be valued twice."""
    repeated, singly = np.zeros((2, roster.size), dtype=bool)
    for block, members in roster.spans() if is_banded.any() else ():
        singly[members] = not block.positions("count")
    for status in STATUSES if singly.any() else ():
        listed, grouped = (census.status.equals(status) & each for each in (singly, is_banded & ~singly))
        if listed.any() and grouped.any():
            lives = census.numbers("count")[grouped].sum()
            found = f"These bands hold {lives:,g} {status} lives, and {listed.sum():,} are listed one by one."
            if lives == listed.sum():
                repeated |= grouped
                message = f"{found} They are skipped as a summary. To value both, give the list a count column."
                roster.flag_first(grouped, "count", message, "summary", "warning")
            else:
                message = (
                    f"{found} If they are other people, give the list a count column. If not, take one of them out."
                )
                roster.flag_first(grouped, "count", message, "summary")
    return repeated
