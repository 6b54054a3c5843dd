"""A census, a plan, a basis and their tables, checked against each other."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlpension.cells import Bools, Cell, Floats
from xlpension.errors import PensionError, Place, Problem, suggest
from xlpension.life.interest import Interest
from xlpension.model.basis import Basis
from xlpension.model.cautions import cautions, unread_assumptions
from xlpension.model.census import INACTIVE_STATUSES, Census
from xlpension.model.census_settings import is_census_setting
from xlpension.model.decrements import EXITS
from xlpension.model.formula.calls import number
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.names import RESERVED
from xlpension.model.formula.nodes import Node, Source
from xlpension.model.formula.scope import Scope
from xlpension.model.formula.syntax import MalformedFormula, parse
from xlpension.model.plan import Benefit, PlanRow, benefits_of, census_benefit
from xlpension.model.settings import DECREMENT_TIMINGS, LATER_SETTINGS, PLAIN_WORDS, REQUIRED, is_given, is_setting
from xlpension.model.standard_names import FIXED_NAMES, build_names
from xlpension.model.substitution import factors_in
from xlpension.model.tables import Tables

OPTION = "Option"  # the source of a setting that a call overrides
UNUSED_NAME = "unused name"
INTEREST_SETTINGS = ("interest", "interest_shift", "curve")


@dataclass(frozen=True, eq=False)
class Case:
    """All that a valuation needs. Make one with `build`."""

    census: Census
    basis: Basis
    benefits: tuple[Benefit, ...]
    problems: tuple[Problem, ...]  # warnings
    rows: tuple[PlanRow, ...]
    settings: Mapping[str, Source]
    tables: Tables

    @classmethod
    def build(cls, census: Census, rows: Sequence[PlanRow], settings: Mapping[str, Source], tables: Tables) -> "Case":
        """Resolve every formula, and refuse with all that are wrong."""
        definitions = _definitions(rows, settings)
        names = build_names(census, tables, settings, definitions)
        words = [name for name in DECREMENT_TIMINGS if is_given(name, settings)]
        formulas = [name for name in names.definitions if not is_census_setting(name) and name not in words]
        _attempt_all(partial(names.named, name) for name in formulas)
        basis = Basis.build(names, settings)
        benefits: list[Benefit] = []
        _attempt_all(partial(benefits.extend, benefits_of(row, basis)) for row in rows if "on" in row.cells)
        if basis.contribution_rows == "ignore":
            benefits = [benefit for benefit in benefits if benefit.on != "contribution"]
        own = {benefit.on for benefit in benefits if not benefit.form.is_rider}
        unplanned = [status for status in INACTIVE_STATUSES if status not in own]
        benefits += [census_benefit(status, basis) for status in unplanned]
        used = names_used([*plan_formulas(rows), *settings.items()])
        mentioned = used | names_used(("", settings[name]) for name in settings if name not in PLAIN_WORDS)
        warnings = (
            *_unused_definitions(definitions, used),
            *unread_assumptions(census, tables, settings, mentioned),
            *cautions(census, basis, benefits, unplanned),
        )
        return cls(census, basis, tuple(benefits), warnings, tuple(rows), settings, tables)

    def changed(self, census: Census | None = None, **settings: Cell) -> "Case":
        """The same plan with another census, or with some settings replaced. A date is a serial."""
        given = {name: Source(value, Place(OPTION, label=name)) for name, value in settings.items()}
        return Case.build(census or self.census, self.rows, {**self.settings, **given}, self.tables)

    def at_interest(self, interest: Interest) -> "Case":
        """Discounted at another interest. A formula that reads `interest` keeps the value that it had."""
        return replace(self, basis=replace(self.basis, interest=interest))

    def only(self, members: Bools) -> "Case":
        return replace(self, census=self.census.take(members))

    def matching(self, where: Source) -> Bools:
        """Which members a formula is true for today."""
        node = number(self.basis.names.formula(where), where.place, "")
        return np.asarray(np.nan_to_num(self.values_today(node, where.place)) != 0)

    def scope_today(self) -> Scope:
        """In which a formula has a value for each member, at the valuation date."""
        return Scope(Cohorts.singly(self.census, np.arange(len(self.census))), self.basis.today)

    def values_today(self, node: Node, place: Place) -> Floats:
        """A formula's value for each member. One with no liability need not have what it reads, and is then NaN."""
        is_valued = np.any([self.census.status.equals(status) for status in ("active", *INACTIVE_STATUSES)], axis=0)
        try:
            return self.scope_today().require(node, np.asarray(is_valued)[:, None])[:, 0]
        except PensionError as error:
            if not any(problem.kind.startswith("missing") for problem in error.problems):
                raise
            test = 'AND(status = "active", ...)' if place.label == "where" else 'IF(status = "active", ..., 0)'
            cure = f"This is tested on every member. If some lack what it reads, write {test}."
            raise PensionError([Problem(cure, place, "formula"), *error.problems]) from None

    @property
    def moves_with_interest(self) -> bool:
        """Whether the payments themselves do, and not only their discount."""
        others = [(name, source) for name, source in self.settings.items() if name not in INTEREST_SETTINGS]
        named = names_used([*plan_formulas(self.rows), *others])
        return bool(named.intersection(INTEREST_SETTINGS) or factors_in(*(row.amount for row in self.benefits)))

    def paid_to(self, status: str) -> list[Benefit]:
        causes = (*EXITS, "contribution") if status == "active" else (status,)
        return [benefit for benefit in self.benefits if benefit.on in causes]


def names_used(sources: Iterable[tuple[str, Source]]) -> set[str]:
    """The names that some formulas mention, other than their own."""
    used: set[str] = set()
    for name, source in sources:
        if isinstance(source.value, str) and name not in PLAIN_WORDS:
            with suppress(MalformedFormula):
                used |= set(parse(source.value).names()) - {name}
            if name == "form":  # two forms side by side are not one formula
                used |= set(source.value.casefold().replace("(", " ").replace(")", " ").replace(",", " ").split())
    return used


def plan_formulas(rows: Iterable[PlanRow]) -> Iterator[tuple[str, Source]]:
    for row in rows:
        for column, source in row.cells.items():
            if column not in ("name", "on"):
                yield ("form" if column == "form" else row.name if "on" not in row.cells else ""), source


def _attempt_all(steps: Iterable[Callable[[], object]]) -> None:
    problems: list[Problem] = []
    for step in steps:
        try:
            step()
        except PensionError as error:
            problems += [problem for problem in error.problems if problem not in problems]
    if problems:
        raise PensionError(problems)


def _definitions(rows: Sequence[PlanRow], settings: Mapping[str, Source]) -> dict[str, Source]:
    definitions: dict[str, Source] = {}
    problems = [
        Problem(f"{name} is required, and has no default. Add it.{_near(name, settings)}", Place("Basis"))
        for name in REQUIRED
        if name not in settings
    ]
    for row in rows:
        if "on" in row.cells:
            continue
        earlier = definitions.get(row.name) or settings.get(row.name)
        if earlier:
            problems.append(Problem(f"{row.name} is also defined at {earlier.place}. Keep one.", row.place))
        elif is_setting(row.name) and row.name not in LATER_SETTINGS:
            problems.append(Problem(f"{row.name} is a Basis setting. Move it there, or rename it.", row.place))
        definitions[row.name] = replace(row.cells["amount"], is_own_name=True)
    for name, source in {**settings, **definitions}.items():
        if name in (*RESERVED, *FIXED_NAMES) and not (name == "year" and name in settings):
            problems.append(Problem(f"{name} already has a meaning in formulas. Choose another name.", source.place))
    if problems:
        raise PensionError(problems)
    return definitions


def _near(name: str, settings: Mapping[str, Source]) -> str:
    hint = suggest(name, (given for given in settings if not is_setting(given)))
    return hint.replace("Did you mean", "Is it misspelt as")


def _unused_definitions(definitions: Mapping[str, Source], used: set[str]) -> Iterator[Problem]:
    for name in (name for name in definitions if name not in used):
        message = f"Nothing uses {name}, so it pays nothing. If it is a benefit, fill in its `on`."
        yield Problem(message, definitions[name].place, UNUSED_NAME, "warning")
