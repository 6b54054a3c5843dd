"""A call's census, plan, basis, tables and options, read into one Case."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlpension.cells import Cell, as_cell
from xlpension.errors import PensionError, Place, Problem, suggest
from xlpension.inputs.basis import BASIS_COLUMN, read_basis, read_basis_columns, read_overrides
from xlpension.inputs.census import inspect_census
from xlpension.inputs.census.header_words import likely_name
from xlpension.inputs.census.headers import STANDARD
from xlpension.inputs.plan import read_plan
from xlpension.model.case import OPTION, UNUSED_NAME, Case, names_used, plan_formulas
from xlpension.model.census import Census
from xlpension.model.census_settings import CENSUS_SETTINGS
from xlpension.model.decrements import DECREMENTS
from xlpension.model.formula.names import COLUMN_PREFIX
from xlpension.model.formula.nodes import Source
from xlpension.model.plan import PlanRow
from xlpension.model.settings import DEFAULTS, is_setting, with_own_names
from xlpension.model.standard_names import allows_unused_names
from xlpension.model.tables import Tables

CENSUS_BASIS = "census_basis"
READING_OPTIONS = (CENSUS_BASIS, BASIS_COLUMN)  # every function that takes a Basis takes these
_TIMINGS = {f"{spelling}_timing": each.timing for each in DECREMENTS for spelling in each.spellings}


@dataclass(frozen=True)
class PlanAndBasis:
    """The Plan and the settings in force: all that is read before the census, since it says how to read that."""

    rows: Sequence[PlanRow]
    settings: Mapping[str, Source]
    column: Any = None  # the option basis_column
    notes: Sequence[Problem] = ()
    used_by_any_column: frozenset[str] = frozenset()

    def case(self, census: Census, tables: Tables) -> Case:
        case = Case.build(census, self.rows, self.settings, tables)
        used = {row.cells["amount"].place for row in self.rows if row.name in self.used_by_any_column}
        return replace(case, problems=tuple(p for p in case.problems if p.kind != UNUSED_NAME or p.place not in used))

    @property
    def census_settings(self) -> dict[str, Cell]:
        return {name: as_cell(source.value) for name, source in self.settings.items() if name in CENSUS_SETTINGS}

    @property
    def kept_columns(self) -> frozenset[str]:
        """Columns to which formulas give their own meaning. One that they multiply by must not be the count too."""
        assumptions = [(name, source) for name, source in self.settings.items() if name not in CENSUS_SETTINGS]
        used = {name.removeprefix(COLUMN_PREFIX) for name in names_used([*plan_formulas(self.rows), *assumptions])}
        return frozenset(filter(likely_name, used - STANDARD))

    def with_census_settings_of(self, basis: Any, option: str) -> "PlanAndBasis":
        """The same terms, but for how the census is read. An option of the call still comes first."""
        try:
            own = {name: source for name, source in read_basis(basis, self.column).items() if name in CENSUS_SETTINGS}
        except PensionError as error:
            raise PensionError(
                replace(each, place=replace(each.place or Place(""), source=option)) for each in error.problems
            ) from None
        others = {n: s for n, s in self.settings.items() if n not in CENSUS_SETTINGS or s.place.source == OPTION}
        return replace(self, settings=own | others)

    @property
    def valuation_date(self) -> float | None:
        date = self.settings.get("valuation_date")
        return date.value if date and isinstance(date.value, float) else None


def read_plan_and_basis(
    plan: Any, basis: Any, overrides: Mapping[str, Any], formulas: Iterable[Any] = (), options: Iterable[str] = ()
) -> PlanAndBasis:
    """`formulas` are the call's own, such as `where`, which may be all that uses a name.

    `options` are the function's own, for suggesting what a misspelt one was meant to be.
    """
    terms, unknown = inspect_plan_and_basis(plan, basis, overrides, formulas, options)
    if unknown:
        raise PensionError(unknown)
    return terms


def inspect_plan_and_basis(
    plan: Any, basis: Any, overrides: Mapping[str, Any], formulas: Iterable[Any] = (), options: Iterable[str] = ()
) -> tuple[PlanAndBasis, list[Problem]]:
    """The terms, and the names in them that nothing knows."""
    problems: list[Problem] = []
    parts: list[Any] = []
    column = as_cell(overrides[BASIS_COLUMN]) if BASIS_COLUMN in overrides else None

    def read_chosen_column(source: Any) -> tuple[dict[str, Source], list[Problem], set[str]]:
        columns = read_basis_columns(source)
        return columns.settings(column), columns.notes(column), names_used(columns.formulas())

    own_values = {name: value for name, value in overrides.items() if name not in READING_OPTIONS}
    for read, source in ((read_plan, plan), (read_chosen_column, basis), (read_overrides, own_values)):
        try:
            parts.append(read(source))
        except PensionError as error:
            problems += error.problems
    if problems:
        raise PensionError(problems)
    rows, (settings, notes, used_by_basis), given = parts
    of_the_call = [("", Source(as_cell(formula), Place(OPTION))) for formula in formulas]
    used = names_used([*plan_formulas(rows), *settings.items(), *given.items(), *of_the_call]) | used_by_basis
    terms = PlanAndBasis(rows, _with_own_names({**settings, **given}, used), column, notes, frozenset(used_by_basis))
    defined = {row.name for row in rows if "on" not in row.cells}
    if allows_unused_names({**settings, **given}):
        used = used | (set(settings) - set(given))
    for name, source in {**settings, **given}.items():
        if is_setting(name) or name in used:
            continue
        is_option = source.place.source == OPTION
        known = [*DEFAULTS, *CENSUS_SETTINGS, *(used - defined), *((*options, *READING_OPTIONS) if is_option else ())]
        what = "an option or a Basis name" if is_option else "a setting"
        hint = suggest(_TIMINGS.get(name, name), known) or " Take it out, or use it in a formula."
        problems.append(Problem(f"{name} is not {what}, and no formula uses it.{hint}", source.place, "unknown name"))
    if CENSUS_BASIS in overrides:
        terms = terms.with_census_settings_of(overrides[CENSUS_BASIS], CENSUS_BASIS)
    return terms, problems


def _with_own_names(settings: Mapping[str, Source], used: set[str]) -> dict[str, Source]:
    """With another Plan, nothing may read the user's own `minimum`. It is then known by being no rate of death."""
    minimum = settings["minimum"].value if "minimum" in settings else None
    is_amount = isinstance(minimum, float) and minimum >= 1 and allows_unused_names(settings)
    return with_own_names(settings, used | {"minimum"} if is_amount else used)


def inspect_members(
    census: Any, terms: PlanAndBasis, are_entrants: bool = False
) -> tuple[Census | None, list[Problem]]:
    settings, date = terms.census_settings, terms.valuation_date
    return inspect_census(census, settings, date, kept=terms.kept_columns, are_entrants=are_entrants)
