"""The Plan, the Basis and the Tables as a report states them. Every word comes from what was valued."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby

import numpy as np

from xlpension.cells import Cell, Floats, Rows, canonical, from_serial
from xlpension.errors import PensionError
from xlpension.life import catalogue, irs_names
from xlpension.model import irs_tables
from xlpension.model.case import Case, plan_formulas
from xlpension.model.decrements import EXITS
from xlpension.model.plan import PlanRow
from xlpension.model.settings import DEFAULTS, TABLE_NAMES, is_given, is_setting
from xlpension.model.tables import Key, RateTable, Tables

MOST_LINES = 200
RATE_COLUMNS = 5
_MOST_KEYS = 24  # a longer table is shown at sample keys
_BY_SEX = re.compile(r'IF\(\s*sex\s*=\s*"([MF])"\s*,\s*("[^"]*"|\w+)\s*,\s*("[^"]*"|\w+)\s*\)', re.IGNORECASE)

# Each subject is stated if the Basis gives it, and otherwise only if it has words for its default.
_SUBJECTS: dict[str, tuple[str, str]] = {
    "valuation_date": ("Valuation date", ""),
    "interest": ("Interest", ""),
    "curve": ("The curve is read as", ""),
    "interest_shift": ("Added to every rate of interest", ""),
    "pay_growth": ("Salary scale", "None"),
    "retirement_age": ("Age by which all retire", ""),
    **{name: (f"Rate of {name}", "None") for name in EXITS},
    "death": ("Rate of death in service", ""),
    "mortality": ("Mortality", ""),
    "mortality_deferred": ("Mortality until a deferred pension starts", ""),
    "mortality_retired": ("Mortality of pensioners", ""),
    "mortality_disabled": ("Mortality of disabled pensioners", ""),
    "mortality_spouse": ("Mortality of spouses and beneficiaries", ""),
    "fallback": ("Mortality at ages that those tables lack", ""),
    "setback": ("Years by which ages are set back", ""),
    "multiplier": ("Mortality rates are multiplied by", ""),
    "minimum": ("Least rate of mortality", ""),
    "improvement": ("Mortality improvement", "None"),
    "base_year": ("Base year of the tables", ""),
    "year": ("Calendar year of the valuation", ""),
    "married": ("Share of members with a spouse", ""),
    "spouse_age_difference": ("Years by which a man is older than his wife", ""),
    "frequency": ("Payments a year", "1"),
}
_WHEN = {
    "start": "At the start of each year",
    "middle": "At the middle of each year",
    "end": "At the end of each year",
    "continuous": "Throughout each year",
}
# Conventions are always stated. A choice with no words here is given as the Basis has it.
_CONVENTIONS: dict[str, tuple[str, Mapping[str, str]]] = {
    "timing": ("Pensions are paid", {"due": "In advance", "immediate": "In arrears", "continuous": "Continuously"}),
    "ages": ("Age and service", {"nearest": "To the nearest year", "last": "In completed years", "exact": "Exact"}),
    "exit_timing": ("Decrements occur", _WHEN),
    "exit_rates": (
        "Rates of decrement are",
        {"probabilities": "Probabilities", "forces": "Forces", "independent": "Independent rates, which compete"},
    ),
    "pay_year": ("Pay in the census is", {"next": "That of the coming year", "last": "That of the year just ended"}),
    "pay_increases": ("Pay increases", {"yearly": "Once a year", "continuous": "Continuously"}),
    "attribution": (
        "Projected benefits are attributed",
        {"formula": "By the plan's formula", "prorate": "In proportion to service"},
    ),
}
_RATES = ("interest", "interest_shift", "pay_growth", "married", "minimum", "vested", *EXITS)
_TERMS = {
    "if": "Eligible if",
    "amount": "Amount",
    "form": "Form of payment",
    "starts": "Starts at age",
    "ends": "Ends at age",
    "increase": "Increase in payment",
    "deferred_increase": "Increase until it starts",
    "mortality": "Mortality in payment",
    "mortality_deferred": "Mortality until it starts",
    "attribution": "Attribution",
    "vested": "Share that is vested",
}


def assumptions(case: Case) -> Rows:
    """Subject and statement. The settings for reading a census are no assumptions, and are left out."""
    given = {name: source.value for name, source in case.settings.items()}
    standard = {name: value for name, value in given.items() if is_given(name, case.settings)}
    lines: Rows = []
    irs = irs_tables.named(case.basis, case.benefits)
    for name, (subject, default) in _SUBJECTS.items():
        if name in standard or default:
            stated = _stated(name, standard[name], case.tables) if name in standard else default
            if name == "mortality" and (built := irs_names.built_sentence(irs)):  # every Summary prints this line
                stated = f"{stated.removesuffix('.')}. {built}"
            elif name == "improvement" and irs:
                stated = f"{_irs_improvement(irs)} Any other table: {stated if name in standard else 'none.'}"
            lines.append([subject, stated])
    for name, value in given.items():
        if name not in standard or not is_setting(name):
            lines.append([name, _stated("", value, case.tables)])
    for name, (subject, words) in _CONVENTIONS.items():
        choice = str(standard.get(name, DEFAULTS[name]))
        lines.append([subject, words.get(canonical(choice), choice)])
    for name, value in standard.items():
        if name in DEFAULTS and name not in (*_SUBJECTS, *_CONVENTIONS, "unused_names"):
            lines.append([_sentence(name), _stated(name, value, case.tables)])
    return _cut(lines, "the Basis")


def provisions(rows: Sequence[PlanRow]) -> Rows:
    """Name, when it is paid, and its note and terms, for each row of the Plan."""
    lines: Rows = []
    for row in rows:
        cells = {column: source.value for column, source in row.cells.items()}
        on = cells.get("on")
        terms = [
            f"{label if on else 'Formula'}: {_stated(column, cells[column], {})}"
            for column, label in _TERMS.items()
            if column in cells
        ]
        lines.append([row.name, _sentence(str(on or "definition")), "\n".join(filter(None, [row.note, *terms]))])
    return _cut(lines, "the Plan")


def rates(case: Case) -> Rows:
    """Kind ("heading" or ""), key, and up to RATE_COLUMNS rates, as text. The law's figures are given only if read."""
    formulas = (str(source.value) for _, source in (*plan_formulas(case.rows), *case.settings.items()))
    used = set(re.findall(r"\w+", " ".join(formulas).casefold()))
    tables = (table for name, table in case.tables.items() if name in used or not table.keys[0].is_listed_only)
    lines: Rows = []
    for (_, key), block in groupby(tables, lambda table: (table.place.row, table.keys[0].name)):
        listed = list(block)
        columns = [column for table in listed for column in _columns(table)]
        keys = listed[0].keys[0]
        shown = _sample(keys, _MOST_KEYS)
        title = key + (", a sample" if len(shown) < len(keys.values) else "")
        for first in range(0, len(columns), RATE_COLUMNS):
            headings, values = zip(*columns[first : first + RATE_COLUMNS], strict=True)
            lines.append(["heading", title, *headings])
            lines += [["", _key(keys, row), *(_rate(column, row) for column in values)] for row in shown]
    return _cut([[*line, *[""] * (RATE_COLUMNS + 2 - len(line))] for line in lines], "Tables")


def _irs_improvement(tables: Collection[irs_names.IrsTable]) -> str:
    how = {"generational tables: from 2012, by its 2024 Adjusted Scale MP-2021": True, "static tables: built in": False}
    kinds = {table.is_generational for table in tables}
    return " ".join(f"The IRS's {words}." for words, is_generational in how.items() if is_generational in kinds)


def _columns(table: RateTable) -> Iterator[tuple[str, Floats]]:
    if len(table.keys) == 1:
        yield table.name + " (linear)" * table.linear, table.values
        return
    across = table.keys[1]
    for place in _sample(across, 2 * RATE_COLUMNS):
        yield f"{table.name}, {across.name} {_key(across, place)}", table.values[:, place]


def _sample(key: Key, most: int) -> list[int]:
    """Positions: all, or else the ends and the round numbers between."""
    count = len(key.values)
    if count <= most or isinstance(key.values, tuple):
        return list(range(count))
    values = key.values
    step = next((step for step in (5, 10, 20) if 0 < np.sum(values % step == 0) <= most), 0)
    between = np.flatnonzero(values % step == 0) if step else np.arange(0, count, -(-count // most))
    return sorted({0, *map(int, between), count - 1})


def _key(key: Key, place: int) -> str:
    value = key.values[place]
    return value if isinstance(value, str) else "lowest" if value == -np.inf else f"{value:.10g}"


def _rate(column: Floats, row: int) -> str:
    """A column of fractions is shown in percent, to the places that its finest figure needs."""
    known = column[~np.isnan(column)]
    if np.isnan(column[row]):
        return ""
    scale, sign = (100, "%") if np.abs(known).max() <= 1 else (1, "")
    places = next((n for n in range(5) if np.allclose(np.round(known * scale, n), known * scale, 0, 1e-9)), 5)
    return f"{column[row] * scale:,.{places}f}{sign}"


def _stated(name: str, value: Cell | Rows, tables: Tables) -> str:
    if isinstance(value, list):
        return f"A table of {len(value)} rows"
    if isinstance(value, float):
        if name == "valuation_date":
            date = from_serial(value)
            return f"{date.day} {date:%B %Y}"
        if name in TABLE_NAMES and value >= 1:
            return _table_name(name, value)
        is_rate = name in _RATES or (0 < abs(value) < 1 and name not in ("multiplier", "setback", "amount"))
        return f"{value * 100:.10g}%" if is_rate else f"{value:,.12g}" if abs(value) >= 10_000 else f"{value:.12g}"
    text = str(value).strip().removeprefix("=")
    if by_sex := _BY_SEX.fullmatch(text):
        parts = (float(part) if part.isdigit() else part.strip('"') for part in by_sex.groups()[1:])
        men, women = [_stated(name, part, tables) for part in parts][:: 1 if by_sex[1].upper() == "M" else -1]
        return f"Men: {men}. Women: {women}."
    if name == "interest" and text.count("/") == text.count("%") - 1 == 2:
        return "Segment rates of {}, {} and {}".format(*map(str.strip, text.split("/")))
    if canonical(text) in tables:
        return f"The table {text}"
    return _table_name(name, text) if name in TABLE_NAMES else text


def _table_name(setting: str, table: float | str) -> str:
    """A bundled table by its full name, and the Society of Actuaries' number. Anything else stays as it was written."""
    with suppress(PensionError):
        if isinstance(table, str) and (irs := irs_names.find(table)):
            return irs.name
        found = catalogue.find(table, "improvement" if setting == "improvement" else "mortality")
        return f"{found.name} (SOA table {found.id})"
    return table if isinstance(table, str) else f"{table:.12g}"


def _sentence(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _cut(lines: Rows, source: str) -> Rows:
    """A workbook holds these in a block of fixed size."""
    if len(lines) <= MOST_LINES:
        return lines
    more = f"{len(lines) - MOST_LINES + 1} more lines are in {source}."
    return [*lines[: MOST_LINES - 1], ["", more, *[""] * (len(lines[0]) - 2)]]
