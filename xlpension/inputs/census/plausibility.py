"""Values that can be, but seldom are. They are valued as given, with a warning."""

import re
from collections.abc import Mapping

import numpy as np

from xlpension.cells import Bools, Floats, from_serial, show
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.amounts import LEAST_YEARLY
from xlpension.inputs.census.header_words import header_words
from xlpension.inputs.census.headers import AMOUNTS
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.date_text import show_date
from xlpension.model.census import STATUSES, YOUNGEST_HIRE, Census

_OLDEST_ACTIVE, _OLDEST = 80, 110
_EARLIEST_PENSION = 40
_FAR_FROM_USUAL = 20  # times the median pay: an hourly or weekly rate among salaries, or a lost decimal mark
_NO_DEATH = (
    about.SECOND_LIFE
    | about.OTHER_LIFE
    | about.BENEFIT
    | about.SERVICE
    | {"amount", "multiple", "cover", "sum", "grant", "insurance"}
)
_DEAD = ("d", "dead", "deceased", "died")
_CURRENCY = re.compile(r"currency(?:_code)?|ccy")
_UNIT = re.compile(
    r"\b(?:amounts?|benefits?|pensions?|pay|salary|salaries|figures)\b.*"
    r"(?:monthly|weekly|per month|thousands|[$£€(' ]000s?\b)"
    r"|(?:monthly|weekly) (?:amount|benefit|pension|pay\b|salar)",
    re.IGNORECASE,
)


def check_plausibility(roster: Roster, census: Census, is_banded: Bools) -> None:
    numbers = {name: column for name, column in census.columns.items() if isinstance(column, np.ndarray)}
    active = census.status.equals("active") & ~roster.refused("status")
    _check_ages(roster, numbers, active, is_banded)
    _check_pay(roster, numbers, active)
    _check_size(roster, "pay", numbers["pay"][active])
    _check_size(roster, "benefit", numbers["benefit"][~active])
    _check_dates(roster, numbers, active, census.status.equals("deferred"))
    _check_headers(roster)
    _check_total_service(roster, is_banded & (numbers["count"] > 1))
    _check_deaths(roster, numbers, census.status.codes < STATUSES.index("beneficiary"))
    _check_units(roster)
    if roster.size > 3 and "count" in roster.raw and (numbers["count"] == np.arange(1, roster.size + 1)).all():
        message = "count runs 1, 2, 3, and each row is valued as that many lives. If it numbers the rows, ignore it"
        roster.say("count", f"{message} with census_columns in the Basis.", "count", "warning")
    if "status" not in roster.raw and "pay" in roster.raw:
        unpaid = active & ~roster.raw["pay"].filled & (numbers["benefit"] > 0)
        message = f"There is a benefit but no pay ({how_many(unpaid)}). If these are not active, add a status column."
        roster.flag_first(unpaid, "pay", message, "status", "warning")


def _column(roster: Roster, *names: str) -> str:
    return next((name for name in names if name in roster.raw), names[0])


def _check_ages(roster: Roster, numbers: Mapping[str, Floats], active: Bools, is_banded: Bools) -> None:
    age, service = numbers["age"], np.fmax(numbers["service"], numbers["credited"])
    roster.flag(
        age - service < np.where(is_banded, YOUNGEST_HIRE / 2, YOUNGEST_HIRE) - 1e-9,  # a band's middle is rough
        _column(roster, "service", "hire_date"),
        lambda at: f"{service[at]:.4g} years of service at age {age[at]:.4g} means hired under {YOUNGEST_HIRE}.",
        "service",
        "warning",
    )
    name = _column(roster, "birth_date", "age")
    old = age > np.where(active, _OLDEST_ACTIVE, _OLDEST)
    roster.flag(old, name, lambda at: f"{'Active' if active[at] else 'Alive'} at age {age[at]:.4g}.", "age", "warning")


def _check_pay(roster: Roster, numbers: Mapping[str, Floats], active: Bools) -> None:
    pay = numbers["pay"]
    known = np.flatnonzero(pay > 0)
    if len(known) > 3 and abs(2 * pay[known[-1]] - pay[known].sum()) <= 1:
        message = "This pay is the sum of all those above it. If the row is a total, call it Total."
        roster.flag(np.arange(len(pay)) == known[-1], "pay", message, "total", "warning")
    if "pay_1" in numbers:
        last = numbers["pay_1"]
        jumped = active & (last > 0) & ((pay >= 1.5 * last) | (pay <= 0.5 * last))
        roster.flag(jumped, "pay", lambda at: f"Pay went from {last[at]:,.0f} to {pay[at]:,.0f}.", "pay", "warning")
    if len(paid := pay[active & (pay > 0)]) > 2:
        middle = _median(paid)
        roster.flag(
            active & (pay > 0) & ((pay < middle / _FAR_FROM_USUAL) | (pay > middle * _FAR_FROM_USUAL)),
            "pay",
            lambda at: f"Pay is {pay[at]:,.2f} where the median is {middle:,.0f}. It is valued as a year's pay.",
            "pay",
            "warning",
        )
    new = active & (numbers["service"] > 0) & (numbers["service"] < 1)
    if new.any() and len(others := pay[active & ~new & (pay > 0)]):
        usual = _median(others)
        roster.flag(
            new & (pay < 0.5 * usual) & (pay < 1.5 * usual * numbers["service"]),
            "pay",
            lambda at: f"A new hire's pay of {pay[at]:,.0f} may be for part of a year. Give the yearly rate.",
            "pay",
            "warning",
        )


def _median(values: Floats) -> float:
    """Of an even sample, when there are many: only its rough size matters."""
    return float(np.median(values[:: max(1, len(values) // 2000)]))


def _check_size(roster: Roster, name: str, amounts: Floats) -> None:
    amounts = amounts[amounts > 0]
    stated = roster.options.periods[name] or all(heading.period for heading, _, _ in roster.headings(name))
    if len(amounts) and not stated and (median := _median(amounts)) < LEAST_YEARLY[name]:
        message = (
            f"The median {name} is {median:,.0f}, which looks monthly. It is valued as yearly. "
            f"Set {name}_period in the Basis to monthly, or to yearly if it is right. For thousands, put $000 in "
            "the header."
        )
        roster.say(name, message, "unit", "warning")


def _check_dates(roster: Roster, numbers: Mapping[str, Floats], active: Bools, deferred: Bools) -> None:
    today = roster.valuation_date
    if today is not None and "termination_date" in numbers:
        left = numbers["termination_date"]
        gone = active & (left < today) & ~(numbers.get("hire_date", left) > left)
        roster.flag(
            gone, "termination_date", lambda at: f"Active, but left on {show_date(left[at])}.", "status", "warning"
        )
    if today is not None and "start_date" in numbers:
        starts, start_age = numbers["start_date"], numbers["start_age"]
        roster.flag(
            deferred & (starts < today) & (start_age < _EARLIEST_PENSION),
            "start_date",
            lambda at: (
                f"A deferred pension cannot have started at age {start_age[at]:.0f}. If this column is the date "
                'of hire, say so with census_columns in the Basis, such as "Start Date = hire_date".'
            ),
            "date",
        )
        message = "The member is deferred, but the pension's start date has passed."
        roster.flag(deferred & (starts < today), "start_date", message, "status", "warning")


def _check_deaths(roster: Roster, numbers: Mapping[str, Floats], living: Bools) -> None:
    """A beneficiary's row often gives the date of the member's death, so it is passed over."""
    for name, column in roster.raw.items():
        words = {word for heading, _, _ in roster.headings(name) for word in header_words(heading.text)}
        if words & _NO_DEATH or not words & (about.DEATH | {"alive", "living"}):
            continue
        marks = _DEAD + (("y", "yes", "true", "x") if words & about.DEATH else ("n", "no", "false"))
        died = living & column.where(lambda text: text.casefold() in marks)  # noqa: B023
        if name not in numbers:
            died |= living & column.has_digit
        elif not words & about.DEATH:
            died |= living & (numbers[name] == 0)
        else:  # a date or a 1; not a placeholder
            died |= (
                living
                & (numbers[name] >= 1)
                & (numbers[name] != 2)
                & (numbers[name] <= (roster.valuation_date or np.inf))
            )
        message = (
            "There is a date of death or a mark of one, but the status is not dead, so the member is valued "
            f"({how_many(died)}). Change the status, or ignore the column with census_columns in the Basis."
        )
        roster.flag_first(died, name, message, "status", "warning")


def _check_units(roster: Roster) -> None:
    """What the file says of its amounts outside their headers is not acted on, but must not go unseen."""
    for name in filter(_CURRENCY.fullmatch, roster.raw):
        if len(currencies := sorted({text.upper() for text in roster.raw[name].texts[1:]})) > 1:
            message = f"The currencies are {', '.join(currencies[:10])}, and amounts are added as they stand."
            roster.say(name, message, "unit", "warning")
    remarks = [problem for problem in roster.problems if problem.kind == "skipped" and _UNIT.search(problem.message)]
    for name in AMOUNTS if remarks else ():
        headings = [heading for heading, _, _ in roster.headings(name)]
        if not roster.options.periods[name] and any(not each.period and each.scale == 1 for each in headings):
            message = (
                f"Row {remarks[0].place.row if remarks[0].place else 1} may give a unit, but {name} is valued as "
                f"yearly and as it stands. Set {name}_period in the Basis to monthly, or to yearly if it is right."
            )
            roster.say(name, message, "unit", "warning")


def _check_total_service(roster: Roster, groups: Bools) -> None:
    for heading, _, members in roster.headings("service"):
        if heading.rank == 1 and about.TOTAL & {*header_words(heading.text)} and groups[members].any():
            message = (
                f"{show(heading.text)} is valued as each life's. If it is the sum for the row, divide it by the count. "
                f'If not, set census_columns in the Basis to "{heading.text} = service".'
            )
            roster.say("service", message, "unit", "warning")


def _check_headers(roster: Roster) -> None:
    year = None if roster.valuation_date is None else from_serial(roster.valuation_date).year
    for block in roster.blocks:
        for heading in block.headings:
            if heading.rank == 1 and heading.year and year and abs(heading.year - year) > 1:
                message = f"{show(heading.text)} is read as today's {heading.name}, in a valuation of {year}."
                roster.say(heading.name, message, "columns", "warning")
