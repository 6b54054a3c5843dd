"""From formulas such as IF(sex = "M", 826, 825) to each member's mortality table, and from a table to a curve."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from xlpension.cells import Ints, Rows, show
from xlpension.errors import PensionError, Place, Problem, warn, with_warnings
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.improvement import load_scale
from xlpension.life.mortality import Mortality, constant_table, make_mortality, read_between, table_from_rates
from xlpension.life.sample_ages import interpolated
from xlpension.life.tables import load_table
from xlpension.model.formula.evaluator import Evaluator
from xlpension.model.formula.nodes import Node, member_parts, walk
from xlpension.model.tables import Key, RateTable

_LAST_FORMULA_AGE = 120  # where a formula in age, which has no end of its own, is closed
_EXTREME_AGE = 100
_LEAST_FACTOR = 0.25  # a table with nothing smaller holds loadings, not rates of death
_ARITHMETIC = ("+", "-", "*", "/", "sum", "average")


@dataclass(frozen=True, eq=False)
class TableChoice:
    """A mortality table and its options, each a formula that may differ from member to member."""

    table: Node
    options: Mapping[str, Node]
    named_in: Literal["Basis", "Plan", "formula"] = "formula"  # the first two take the Basis's options
    _chosen: dict[tuple[float, ...], tuple[Mortality, list[Problem]]] = field(default_factory=dict, repr=False)

    @property
    def nodes(self) -> list[Node]:
        return [self.table, *self.options.values()]

    @cached_property
    def parts(self) -> list[Node]:
        return member_parts(self.nodes)

    def of(self, scope: Evaluator, member: int) -> Mortality:
        key = tuple(scope.at(part, member) for part in self.parts)
        if key not in self._chosen:
            mortality, found = with_warnings(lambda: self._choose(scope, member))
            self._chosen[key] = mortality, [self._placed(problem) for problem in found]
        mortality, warnings = self._chosen[key]
        warn(*warnings)
        return mortality

    def _placed(self, problem: Problem) -> Problem:
        option = self.options.get(problem.kind.removeprefix("unusual "), self.table)
        return replace(problem, place=problem.place or option.place)

    def _choose(self, scope: Evaluator, member: int) -> Mortality:
        table, options = branch(scope, self.table, member), dict(self.options)
        if table.op == "mortality":
            options |= zip(table.value, table.args, strict=True)
            table = options.pop("table")
        between = options.pop("between", None)
        with placed(between.place if between else None):
            way = read_between(between and setting(scope, between, member))
        with placed(table.place or self.table.place):
            base = load_table(_table(scope, table, member, way), between=way)
        if base.irs and self.named_in != "formula":  # the Basis's improvement is for its other tables
            for name in ("improvement", "base_year"):
                if options.get(name) is self.options.get(name):
                    options.pop(name, None)
        readers: dict[str, Callable[[Evaluator, Node, int], Any]] = {
            "fallback": partial(_table, between=way),
            "improvement": _scale,
        }
        values = {}
        for name, node in options.items():
            with placed(node.place):
                values[name] = readers.get(name, setting)(scope, node, member)
        with placed(table.place or self.table.place), _placed_by_option(options):
            mortality = make_mortality(base, between=way, **values)
        takes_improvement = self.named_in != "formula" and options.get("improvement") is self.options.get("improvement")
        if mortality.generational and takes_improvement and not base.irs:
            _warn_if_static(mortality, is_a_rows_own=self.named_in == "Plan")
        return mortality


def _warn_if_static(mortality: Mortality, is_a_rows_own: bool) -> None:
    """The Basis's improvement applies to every table, though a static one has its improvement built in."""
    name, year = mortality.table.name, str(mortality.base_year)
    if re.search(r"static|applicable|417\(e\)|projected", name, re.IGNORECASE) or (is_a_rows_own and year not in name):
        message = (
            f"The Basis's improvement is applied to {name}, from {year}. If the table is static, write "
            'MORTALITY(table, "improvement", 0). If it is to be improved, give its own improvement and base_year there.'
        )
        warn(Problem(message, None, "improved table", "warning"))


def alike(scope: Evaluator, parts: Sequence[Node], cohorts: Ints) -> Iterator[tuple[int, Ints]]:
    """Group a list of cohorts by some member parts. Gives one member of each group, and its places in the list."""
    if not len(cohorts):
        return
    groups = scope.groups(parts).take(cohorts)
    order = np.argsort(groups, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        yield int(scope.cohorts.first[cohorts[places[0]]]), places


def branch(scope: Evaluator, node: Node, member: int) -> Node:
    """What is left of a formula once the IFs that turn on the member alone are settled."""
    while node.op == "if" and node.args[0].fixed:
        node = node.args[1 if _number(scope, node.args[0], member) else 2]
    return node


def setting(scope: Evaluator, node: Node, member: int) -> Any:
    """A member's number, text or range."""
    node = branch(scope, node, member)
    if node.op in ("constant", "given"):
        return node.value
    if not node.fixed or node.kind == "other":
        raise PensionError(f"{show(node.text)} cannot be used for this setting. Give one fixed value.", node.place)
    return scope.text_at(node, member) if node.kind == "text" else _number(scope, node, member)


def whole_table(node: Node) -> RateTable | None:
    """The table, if the formula is just its name."""
    return node.value if node.op == "lookup" and node.text == node.value.name else None


def curve_rows(table: RateTable) -> Rows:
    years = table.keys[0].values
    if len(table.keys) > 1 or isinstance(years, tuple):
        raise PensionError(
            f"{table.name} cannot be a yield curve. Give a table whose one key is the year.", table.place
        )
    given = ~np.isnan(table.values)
    return [["year", "rate"], *np.column_stack([np.maximum(years, 0), table.values])[given].tolist()]


@contextmanager
def placed(place: Place | None) -> Iterator[None]:
    """Give a place to the problems that were found without one."""
    try:
        yield
    except PensionError as error:
        raise PensionError(replace(problem, place=problem.place or place) for problem in error.problems) from None


@contextmanager
def _placed_by_option(options: Mapping[str, Node]) -> Iterator[None]:
    """The refusal of an option's value begins with its name."""
    try:
        yield
    except PensionError as error:
        option = options.get(error.problems[0].message.partition(" is ")[0])
        with placed(option.place if option else None):
            raise


def _number(scope: Evaluator, node: Node, member: int) -> float:
    value = scope.at(node, member)
    if np.isnan(value):
        raise PensionError([scope.explain(node, member)])
    return value


def _id_or_rate(scope: Evaluator, node: Node, member: int) -> Any:
    """Arithmetic on an id, meant to blend or adjust a table, would land on some other table."""
    value = setting(scope, node, member)
    if node.op in _ARITHMETIC and abs(value) > 1:
        raise PensionError(
            f"{show(node.text)} does arithmetic on a table's id, and gives {show(value)}. To adjust a table use "
            "setback or multiplier. To blend two, put their rates in Tables and blend those columns.",
            node.place,
        )
    return value


def _table(scope: Evaluator, node: Node, member: int, between: str | None) -> Any:
    """An id, a name, a range, one rate for every age, or a formula in age."""
    node = branch(scope, node, member)
    if node.fixed:
        value = _id_or_rate(scope, node, member)
        return constant_table(value) if isinstance(value, float) and 0 <= value < 1 else value
    if node.kind != "number" or node.reads - {"member", "age"}:
        raise PensionError(
            f"The mortality {show(node.text)} changes with time. It can depend on age and the census; "
            "use fallback for the ages that a table lacks, and improvement for calendar years.",
            node.place,
        )
    node = with_sample_ages_interpolated(node, between)
    ages = np.arange(max(_LAST_FORMULA_AGE, *map(_last_age, walk([node]))) + 1)
    today = {"age": Node("series", value=ages)}
    rates = np.broadcast_to(scope.alone(member, today).shared(_with_tables(node, _ending, {})), (1, len(ages)))[0]
    known = np.flatnonzero(~np.isnan(rates))
    if not len(known):
        raise PensionError([scope.alone(member, today).explain(node, 0, len(ages) // 2)])
    if node.op != "lookup":  # a law such as Makeham's, or a loaded table, passes 1 in extreme old age
        rates = np.where(ages >= _EXTREME_AGE, np.minimum(rates, 1), rates)
    name = f"the table {node.text}" if whole_table(node) else f"the mortality {show(node.text)}"
    return table_from_rates(name, int(known[0]), rates[known[0] : known[-1] + 1])


def _last_age(node: Node) -> float:
    return min(max((key.end - 1 for key in _age_keys(node) if key.end < np.inf), default=0.0), 150.0)


def _age_keys(node: Node) -> list[Key]:
    """A lookup's keys, closed after the last if they are single ages: a mortality table does not run on."""
    keys = list(node.value.keys) if node.op == "lookup" else []
    for position, (key, arg) in enumerate(zip(keys, node.args, strict=False)):
        if "age" in arg.reads and not isinstance(key.values, tuple) and np.diff(key.values[-2:]).tolist() == [1]:
            keys[position] = replace(key, end=min(key.end, key.values[-1] + 1))
    return keys


def with_sample_ages_interpolated(node: Node, between: str | None) -> Node:
    return _with_tables(node, partial(_interpolated, between=between), {})


def _with_tables(node: Node, change: Callable[[Node], RateTable], done: dict[Node, Node]) -> Node:
    """The same formula, with each table that it reads by age changed."""
    if node.fixed:
        return node
    if node not in done:
        args = tuple(_with_tables(arg, change, done) for arg in node.args)
        done[node] = replace(node, args=args, value=change(node) if node.op == "lookup" else node.value)
    return done[node]


def _ending(lookup: Node) -> RateTable:
    """The table, with no rate past its last age."""
    table: RateTable = lookup.value
    return replace(table, keys=tuple(_age_keys(lookup)))


def _interpolated(lookup: Node, between: str | None) -> RateTable:
    """The table, with a rate at every age if it has rates of death only at sample ages."""
    table: RateTable = lookup.value
    axis = next((axis for axis, arg in enumerate(lookup.args) if "age" in arg.reads), 0)
    key, rates = table.keys[axis], table.values[~np.isnan(table.values)]
    if isinstance(key.values, tuple) or key.has_bands or not len(rates) or rates.min() >= _LEAST_FACTOR:
        return table
    if not between:
        if not table.linear and len(key.values) > 2 and np.median(np.diff(key.values)) > 1:
            message = (
                "This table of mortality skips ages, so each rate holds up to the next age given, and the last to 120. "
                "If these are sample ages, set between in the Basis to geometric or linear. If bands, write 60-64."
            )
            warn(Problem(message, table.place, "sample ages", "warning"))
        return table
    samples = np.where(np.isfinite(key.values), key.values, 0.0)
    ages = np.arange(np.ceil(samples[0]), min(samples[-1], OLDEST_AGE) + 1)
    with placed(table.place):
        values = np.apply_along_axis(lambda column: interpolated(samples, column, ages, between), axis, table.values)
    keys = (*table.keys[:axis], Key(key.name, ages, ages[-1] + 1), *table.keys[axis + 1 :])
    return replace(table, keys=keys, values=values, linear=False)


def _scale(scope: Evaluator, node: Node, member: int) -> Any:
    """An id, a name, a range, one rate, or a table by age or by age and year."""
    node = branch(scope, node, member)
    if node.op != "lookup" or node.fixed:
        return load_scale(_id_or_rate(scope, node, member), "improvement") or 0.0
    table: RateTable = node.value
    if any(isinstance(key.values, tuple) for key in table.keys):
        raise PensionError(f"{table.name} has a text key. Give a scale by age, or by age and year.", table.place)
    ages, *years = (_whole_keys(key) for key in table.keys)
    rates = table.values[table.keys[0].band(ages)]
    rates = rates[:, table.keys[1].band(years[0])] if years else rates[:, None]
    header = ["age", *years[0].tolist()] if years else ["age", "rate"]
    return load_scale([header, *np.column_stack([ages, rates]).tolist()], table.name)


def _whole_keys(key: Key) -> np.ndarray:
    values = np.asarray(key.values, dtype=float)
    first = values[0] if np.isfinite(values[0]) else values[min(1, len(values) - 1)] - 1
    return np.arange(np.ceil(max(first, 0)), min(values[-1], 3000) + 1)
