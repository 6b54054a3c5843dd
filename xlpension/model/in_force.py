"""Every setting in force, for a report to show."""

from xlpension.cells import Cell, Rows
from xlpension.model.case import OPTION, Case
from xlpension.model.census_settings import CENSUS_SETTINGS
from xlpension.model.settings import DEFAULTS, LATER_SETTINGS

# Stored workbooks hold this table in a block of fixed size, so later settings add no row unless they are given.
_LISTED_IF_GIVEN = ("between", "census_sheets", "band_spread", "age_bands", "service_bands", *LATER_SETTINGS)
ALWAYS_LISTED = tuple(name for name in (*DEFAULTS, *CENSUS_SETTINGS) if name not in _LISTED_IF_GIVEN)


def settings_in_force(case: Case) -> list[tuple[str, Cell, str]]:
    """Name, value and where it came from: the standard settings, then the user's own."""
    defaults = {**DEFAULTS, **dict.fromkeys(CENSUS_SETTINGS, "as the census shows")}
    listed = []
    for name in dict.fromkeys([*ALWAYS_LISTED, *case.settings]):
        given = case.settings.get(name)
        if given is None:
            listed.append((name, _shown(defaults[name]), "default"))
        else:
            listed.append((name, _shown(given.value), "option" if given.place.source == OPTION else "Basis"))
    flat = case.basis.interest.flat_rate
    if flat is not None and "interest_shift" not in case.settings:  # a number, even if it was written as a formula
        listed = [(name, flat if name == "interest" else value, source) for name, value, source in listed]
    return listed


def _shown(value: Cell | Rows) -> Cell:
    return f"a range of {len(value)} rows" if isinstance(value, list) else value
