"""Ages and service, as given or from dates."""

from collections.abc import Callable, Mapping

import numpy as np

from xlpension.cells import Bools, Floats, from_serial
from xlpension.inputs.census.dates import DateColumn
from xlpension.inputs.census.headers import DATES
from xlpension.inputs.census.numbers import read_numbers
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.date_text import show_date, years_between
from xlpension.model.census import MOST_YEARS


def read_ages(roster: Roster, active: Bools, valued: Bools) -> dict[str, Floats]:
    """The dates, and `age`, `service` and `credited`; `spouse_age` and `start_age` too, if given."""
    dates = {name: DateColumn(roster, name).read() for name in DATES if name in roster.raw}
    columns = {"age": _age(roster, "age", "birth_date", dates, valued)}
    _require(roster, valued & np.isnan(columns["age"]), "age", "birth_date", "DOB")
    columns["service"], columns["credited"] = _service(roster, dates, active, columns["age"])
    if roster.raw.keys() & {"spouse_age", "spouse_birth_date"}:
        columns["spouse_age"] = _age(roster, "spouse_age", "spouse_birth_date", dates, valued)
    if roster.raw.keys() & {"start_age", "start_date"}:
        columns["start_age"] = _start_age(roster, dates, columns["age"], valued & ~active)
    return dates | columns


def _years(roster: Roster, name: str) -> Floats:
    years = read_numbers(roster, name, "years")
    for heading, _, members in roster.headings(name):
        if heading.scale != 1:
            years[members] /= round(1 / heading.scale)
            roster.say(name, f'"{heading.text}" is in months, and is divided by 12.', "converted", "note")
    wrong = (years < 0) | (years > MOST_YEARS)
    message = (
        f"is not from 0 to {MOST_YEARS} years. Correct it; a date belongs in a column of dates. "
        "A spreadsheet makes one of a band such as 5-9: type '5-9."
    )
    roster.flag(wrong, name, lambda at: f"{roster.found(at, name)} {message}", "number")
    years[wrong] = np.nan
    if name.endswith("age"):
        years[years == 0] = np.nan  # how a blank arrives
    return years


def _years_since(roster: Roster, name: str, serials: Floats, needed: Bools, event: str) -> Floats:
    today = roster.valuation_date
    if today is None:
        message = f"{name} needs a date to count to. Add valuation_date to the Basis."
        roster.flag_first(needed & ~np.isnan(serials), name, message, "valuation date")
        return np.full(roster.size, np.nan)

    def too_late(member: int) -> str:
        earlier = from_serial(serials[member]).year - 100
        cure = f"was {earlier} meant?" if serials[member] - today > 366 or event == "Born" else "leave the member out."
        return f"{event} after the valuation date, on {show_date(serials[member])}: {cure}"

    roster.flag((serials > today) & needed, name, too_late, "date")
    years = years_between(np.where(serials > today, np.nan, serials), today)
    roster.flag(years > MOST_YEARS, name, lambda at: f"{show_date(serials[at])} is too long ago. Correct it.", "date")
    return years


def _age(roster: Roster, name: str, born: str, dates: Mapping[str, Floats], valued: Bools) -> Floats:
    """A birth date comes before an age beside it, which may be rounded or as at another day."""
    given = _years(roster, name)
    if born not in dates:
        return given
    needed = valued & np.isnan(given) if roster.valuation_date is None else valued
    exact = _years_since(roster, born, dates[born], needed, "Born")
    roster.flag(
        np.abs(exact - given) > 1,
        name,
        lambda at: f"The {name} is {given[at]:g}, but {born} gives {exact[at]:.2f}, which is used.",
        "age",
        "warning",
    )
    return np.where(np.isnan(exact), given, exact)


def _service(roster: Roster, dates: Mapping[str, Floats], active: Bools, age: Floats) -> tuple[Floats, Floats]:
    """Stated service comes before a hire date, since breaks make them differ."""
    service, credited = _years(roster, "service"), _years(roster, "credited")
    if "hire_date" in dates:
        hired, blank = dates["hire_date"], np.isnan(service)
        both = ~blank & ~np.isnan(hired)
        message = f"service is used where hire_date is given too ({how_many(both)})."
        roster.flag_first(both, "service", message, "converted", "note")
        since_hire = _years_since(roster, "hire_date", hired, active & blank, "Hired")
        # A leaver's service stopped on leaving, so the hire date alone does not give it.
        left = dates.get("termination_date")
        to_leaving = np.nan if left is None else years_between(np.where(hired <= left, hired, np.nan), left)
        service = np.where(blank, np.where(active, since_hire, to_leaving), service)
        zero = active & (service == 0) & (since_hire > 1)
        message = "The service is 0, though the member was hired over a year ago. Clear it to count from hire_date."
        roster.flag(zero, "service", message, "service", "warning")
    elif "service" not in roster.raw and "credited" in roster.raw:
        roster.say("credited", "There is no service or hire_date column, so service is credited.", "defaulted", "note")
        service = credited.copy()
    if roster.options.are_entrants:
        service = np.where(np.isnan(service) & ~roster.refused("service", "hire_date"), 0.0, service)
    _require(roster, active & np.isnan(service) & ~roster.refused("credited"), "service", "hire_date", "Joined")
    roster.flag(
        active & (service > age),
        "service" if "service" in roster.raw else "hire_date",
        lambda at: f"{service[at]:.4g} years of service at age {age[at]:.4g} began before birth. Correct one of them.",
        "service",
    )
    if "credited" in roster.raw:
        defaulted = active & np.isnan(credited) & ~roster.refused("credited")
        message = f"credited is blank, so service is used ({how_many(defaulted)})."
        roster.flag_first(defaulted, "credited", message, "defaulted", "note")
    return service, np.where(np.isnan(credited), service, credited)


def _start_age(roster: Roster, dates: Mapping[str, Floats], age: Floats, inactive: Bools) -> Floats:
    given = _years(roster, "start_age")
    if "start_date" not in dates:
        return given
    starts, today = dates["start_date"], roster.valuation_date
    from_date = np.full(roster.size, np.nan)
    if today is None:
        message = "start_date needs a date to count from. Add valuation_date to the Basis."
        roster.flag_first(inactive & np.isnan(given) & ~np.isnan(starts), "start_date", message, "valuation date")
    else:
        from_date = age - years_between(starts, today)
        if "birth_date" in dates:
            exact = years_between(dates["birth_date"], starts)
            from_date = np.where(np.isnan(exact), from_date, exact)
    wrong = inactive & ((from_date < 0) | (from_date > MOST_YEARS))
    message = "is not within the member's life. Correct it."
    roster.flag(wrong, "start_date", lambda at: f"{show_date(starts[at])} {message}", "date")
    return np.where(np.isnan(given) & inactive, from_date, given)


def _require(roster: Roster, lacking: Bools, name: str, date: str, example: str) -> None:
    if not lacking.any():
        return
    lacking = lacking & ~roster.refused(name, date, "status")
    who = "Active members need" if name == "service" else "Members need"
    for block, members in roster.spans():
        here = roster.among(members, lacking[members])
        column = next((column for column in (date, name) if block.positions(column)), None)
        if column is None:
            others = ", ".join(heading.text for heading in block.headings if not heading.rank)[:200]
            message = (
                f"{who} {name} or {date}, and there is no such column{f' among {others}' if others else ''}. "
                f'Add one, or name it with census_columns in the Basis, such as "{example} = {date}".'
            )
            if name == "service" and not block.positions("status"):
                message += ' If they are not active, set status_codes to "blank = " and their status.'
            roster.flag_first(here, name, message, "columns")
        else:
            roster.flag(here, column, _blank_message(roster, column, f"{who} {name} or {date}"), "blank")


def _blank_message(roster: Roster, column: str, need: str) -> Callable[[int], str]:
    return lambda member: f"{need}, and {column} is {roster.found(member, column)}. Fill it in."
