"""Pay and benefit, made yearly and tied to the file's own totals."""

from dataclasses import replace

import numpy as np

from xlpension.cells import Bools, Cell, Floats, show
from xlpension.errors import Problem
from xlpension.inputs.census.header_words import AVERAGE, BENEFIT, PAY, header_words
from xlpension.inputs.census.headers import Heading, is_past_pay, mapping_key
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.numbers import read_numbers
from xlpension.inputs.census.options import BY_COLUMN
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.spellings import PERIODS, PERIODS_A_YEAR
from xlpension.inputs.text import squeezed
from xlpension.life.choices import MOST_MONEY
from xlpension.model.census import TextColumn

_LETTERS = {"a": "yearly", "y": "yearly", "q": "quarterly", "m": "monthly", "w": "weekly", "h": "hourly"}
_MOST_TOTALS = 500
LEAST_YEARLY = {"pay": 10_000, "benefit": 1_500}  # a lower median looks monthly, in dollars, pounds or euros
_MOST_USUAL = 300_000  # a higher median looks like a group's total
_PLURALS = frozenset(("salaries", "benefits", "pensions", "allowances", "annuities"))


def read_amount(roster: Roster, name: str, status: TextColumn, counts: Floats, is_banded: Bools) -> Floats:
    """`pay`, `benefit` or a past year's pay, for one life and for a year."""
    amounts = read_numbers(roster, name, "money")
    if name not in roster.raw:
        return amounts
    if not roster.refused(name).any():
        tie_to_totals(roster, name, amounts, counts, status)
    roster.flag(amounts < 0, name, lambda at: f"{roster.found(at, name)} is negative. Correct it.", "number")
    message = f"is too large to be an amount. Give at most {MOST_MONEY:.0e}."
    roster.flag(amounts > MOST_MONEY, name, lambda at: f"{roster.found(at, name)} {message}", "number")
    amounts[amounts > MOST_MONEY] = np.nan
    kind = "pay" if is_past_pay(name) else name
    setting, headings = roster.options.periods[kind], list(roster.headings(name))
    for heading, block, members in headings:
        given = roster.among(members, amounts[members] > 0)
        if _is_for_all_lives(roster, heading, block, amounts, counts, given, bool(is_banded[members].any())):
            amounts[given] /= np.where(counts[given] > 0, counts[given], np.nan)
            message = f"{show(heading.text)} is for all the lives of a row, and is divided by count."
            roster.flag_first(given, name, message, "converted", "note")
        factor = _periods_a_year(roster, kind, heading, block, given)
        if isinstance(factor, np.ndarray):
            amounts[given] *= factor[given] * heading.scale
        elif factor * heading.scale != 1:
            amounts[members] *= factor * heading.scale
            message = f"{show(heading.text)} is multiplied by {factor * heading.scale:,g} to make it yearly"
            roster.flag_first(given, name, f"{message} ({how_many(given)}).", "converted", "note")
    stated = {PERIODS_A_YEAR.get(heading.period) for heading, _, _ in headings}
    if setting and name == kind and None not in stated and (setting == BY_COLUMN or float(setting) not in stated):
        message = f"The header says {headings[0][0].period}, and {kind}_period says otherwise. Change one of them."
        roster.say(name, message, "unit")
    return amounts


def _is_for_all_lives(
    roster: Roster, heading: Heading, block: Section, amounts: Floats, counts: Floats, given: Bools, is_banded: bool
) -> bool:
    """Whether a group's amount is its total. A published table may print either, under much the same header."""
    if heading.is_total and not block.positions("count"):
        roster.say(
            heading.name, f"total_{heading.name} needs a count to share it among. Add a count column.", "columns"
        )
    words, several = {*header_words(heading.text)}, given & (counts > 1)
    if heading.is_total or heading.rank != 1 or words & AVERAGE or not several.any():
        return heading.is_total
    stated = [reading for total in block.totals for reading in _readings(total.cells[heading.position])]
    plain, weighted = amounts[given].sum(), (amounts * counts)[given].sum()
    if any(
        abs(total - weighted) <= 0.01 * weighted or abs(total * counts[given].sum() - weighted) <= 0.01 * weighted
        for total in stated
    ):
        return False
    if is_banded and any(abs(total - plain) <= 0.001 * plain for total in stated):
        return True
    yearly = amounts[several] * heading.scale * PERIODS_A_YEAR.get(heading.period, 1)
    is_vague = "amount" in words and not words & (PAY | BENEFIT)
    looks_total = bool(words & _PLURALS) or is_vague or np.median(yearly) > _MOST_USUAL
    if looks_total or (is_banded and yearly.sum() / counts[several].sum() >= LEAST_YEARLY[heading.name]):
        key, name, is_refused = mapping_key(heading, block.headings), heading.name, looks_total and is_banded
        fix = f'Set census_columns in the Basis to "{key} = total_{name}" if it is a total, or to "{key} = {name}".'
        message = f"{show(heading.text)} may be for each life or for all in the row"
        message += ". " if is_refused else ", and is valued as for each. "
        message += fix if block.cell_columns is None else "Put Total or Average in its label."
        roster.flag_first(several, heading.name, message, "unit", "error" if is_refused else "warning")
    return False


def _periods_a_year(roster: Roster, kind: str, heading: Heading, block: Section, given: Bools) -> float | Floats:
    """The header's word comes first, since each sheet may have its own; then the setting."""
    setting, name = roster.options.periods[kind], heading.name
    if heading.period in PERIODS_A_YEAR:
        return PERIODS_A_YEAR[heading.period]
    if setting not in ("", BY_COLUMN) and (not heading.period or float(setting) > max(PERIODS_A_YEAR.values())):
        return float(setting)
    if heading.period == "hourly" and block.positions("annual_hours"):
        message = f"{show(heading.text)} is multiplied by annual_hours ({how_many(given)})."
        roster.flag_first(given, name, message, "converted", "note")
        return _hours(roster, given)
    if heading.period:
        unit, usual = ("hours", 2080) if heading.period == "hourly" else ("days", 260)
        message = f"{show(heading.text)} is {heading.period}. Set {kind}_period in the Basis to the {unit} in a year"
        roster.flag_first(given, name, f"{message}, such as {usual}.", "unit")
        return 1.0
    frequency = next((column for column in (f"{kind}_frequency", "frequency") if block.positions(column)), None)
    if frequency is not None:
        return _by_frequency(roster, kind, name, frequency, given)
    if setting:
        message = (
            f"{kind}_period is {BY_COLUMN}, but there is no {kind}_frequency column. Name one with census_columns."
        )
        roster.flag_first(given, name, message, "unit")
    return 1.0


def _hours(roster: Roster, hourly: Bools) -> Floats:
    hours = read_numbers(roster, "annual_hours", "money")
    message = "Hourly pay needs the hours in a year. Give them in a column annual_hours."
    roster.flag(hourly & ~(hours > 0), "annual_hours", message, "unit")
    return hours


def _by_frequency(roster: Roster, kind: str, name: str, frequency: str, given: Bools) -> float | Floats:
    column = roster.raw[frequency].as_text()
    counts = {str(count): period for period, count in PERIODS_A_YEAR.items()}
    periods = [(PERIODS | _LETTERS | counts).get(squeezed(text).removeprefix("per"), "") for text in column.texts]
    factors = np.array([PERIODS_A_YEAR.get(period, np.nan) for period in periods])[column.codes]
    if roster.options.periods[kind] != BY_COLUMN:
        # Such a column may give the unit of the amount, or only how often a yearly amount is paid.
        doubtful = given & column.filled & (factors != 1)
        message = (
            f"The frequency is {roster.found(int(doubtful.argmax()), frequency)}, so {name} may not be yearly. In the "
            f"Basis, set {kind}_period to {BY_COLUMN} if each amount is for its period, or to yearly if all are yearly."
        )
        roster.flag_first(doubtful, name, message, "unit")
        return 1.0
    hourly = given & np.array([period == "hourly" for period in periods])[column.codes]
    if hourly.any():
        factors[hourly] = _hours(roster, hourly)[hourly]
    choices = f"Give {', '.join(PERIODS_A_YEAR)} or hourly."
    unknown = given & ~hourly & np.isnan(factors)
    roster.flag(unknown, frequency, lambda at: f"The frequency is {roster.found(at, frequency)}. {choices}", "unit")
    changed = given & (factors != 1)
    roster.flag_first(changed, name, f"Made yearly by the frequency column ({how_many(changed)}).", "converted", "note")
    return factors


def tie_to_totals(roster: Roster, name: str, amounts: Floats, counts: Floats, status: TextColumn) -> None:
    """A total may be of the rows since the last one, of all above it, of one status, or of the whole census."""
    for heading, block, members in roster.headings(name):
        if not block.totals:
            continue
        known = np.nan_to_num(amounts)
        weighted = known * counts
        others = [known.sum(), weighted.sum(), *np.bincount(status.codes[members], known[members])]
        if (counts != 1).any():  # a table of groups may end in their average
            others += [weighted[members].sum(), weighted[members].sum() / max(counts[members].sum(), 1)]
        slack = 0.5 if name == "count" else 1
        running = np.concatenate([[0.0], np.cumsum(known[members])])
        previous = 0
        for total in block.totals[:_MOST_TOTALS]:
            above = int(np.searchsorted(block.rows, total.row))
            section = running[above] - running[previous] if above > previous else running[above or -1]
            previous, cell = above, total.cells[heading.position]
            stated = _readings(cell)
            if stated and not any(abs(a - b) <= slack for a in stated for b in (section, running[above], *others)):
                place = replace(block.place, row=block.sheet.row_number(total.row), column=heading.position + 1)
                message = f"The total is {show(cell)}, but the {name} read adds to {section:,.2f}. Are members missing?"
                roster.problems.append(Problem(message, place, "total", "warning"))


def _readings(cell: Cell) -> list[float]:
    number = parse_number(cell) if isinstance(cell, str) else None
    return [number.point, number.comma] if number else [cell] if isinstance(cell, float) else []
