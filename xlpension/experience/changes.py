"""This year's plan on last year's assumptions: the step between a change of plan and a change of basis."""

import re
from collections.abc import Iterable

from xlpension.model.case import Case, plan_formulas
from xlpension.model.formula.nodes import Source
from xlpension.model.settings import is_given

_SPOUSES = ("married", "spouse_age_difference")


def with_plan_of(old: Case, new: Case) -> Case:
    """The new plan on the old basis.

    A table that only the Plan reads is part of the plan. A name that the old Basis lacks is taken from the new.
    """
    defined = {row.name for row in new.rows if "on" not in row.cells}
    in_plan, in_basis = _words(plan_formulas(new.rows)), _words(old.settings.items())
    added = {
        name: source for name, source in new.settings.items() if name in _SPOUSES or not is_given(name, new.settings)
    }
    settings = {name: source for name, source in {**added, **old.settings}.items() if name not in defined}
    dropped = [row for row in old.rows if "on" not in row.cells and row.name not in {*defined, *settings}]
    tables = {**new.tables, **old.tables, **{name: new.tables[name] for name in (in_plan - in_basis) & set(new.tables)}}
    needed = in_basis | (_words(plan_formulas(dropped)) if in_basis & {row.name for row in dropped} else set())
    rows = [*new.rows, *(row for row in dropped if row.name in needed)]
    return Case.build(new.census, rows, settings, tables).at_interest(old.basis.interest)


def _words(formulas: Iterable[tuple[str, Source]]) -> set[str]:
    """The names, tables and functions that some formulas mention."""
    texts = (source.value.casefold() for _, source in formulas if isinstance(source.value, str))
    return {word for text in texts for word in re.findall(r"[^\W\d]\w*", text)}


def is_same(first: Case, second: Case) -> bool:
    """Whether two cases have the same plan, basis and tables, so that one valuation serves for both."""
    return _written(first) == _written(second)


def _written(case: Case) -> tuple[object, ...]:
    rows = [{column: source.value for column, source in row.cells.items()} for row in case.rows]
    tables = {
        name: (table.values.tobytes(), table.linear, [(key.name, tuple(key.values), key.end) for key in table.keys])
        for name, table in case.tables.items()
    }
    return rows, {name: source.value for name, source in case.settings.items()}, tables, case.basis.interest
