"""Evaluating formulas for some members, and saying why one has no value."""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from xlpension.cells import Bools, Floats, Ints, show
from xlpension.errors import PensionError, Problem
from xlpension.life.distinct import distinct_rows, sortable
from xlpension.life.usual import warn_if_unusual
from xlpension.model.census import TextColumn
from xlpension.model.formula.annuities import annuity_values, explain_annuity
from xlpension.model.formula.builtins import BUILTINS, NEAR
from xlpension.model.formula.grid import Cohorts, Grid, apply, choose
from xlpension.model.formula.limits import Limits
from xlpension.model.formula.lookup import look_up
from xlpension.model.formula.nodes import Node, text_code, walk
from xlpension.model.tables import Key, RateTable

_ARITHMETIC: dict[str, Callable[[Grid, Grid], Grid]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_NEVER_BLANK = ("sex", "spouse_sex")  # or a blank would pass for "not M"
MOST_EXPLAINED = 200  # members at a time
_AS_BLANK = {
    "pay": " 0, a dash and N/A count as blank.",
    "sex": " U and X count as blank: give default_sex or sex_codes in the Basis, or use a unisex table.",
}
_ANY = Limits("The value", -np.inf, np.inf, "")


def one_for_each_place(problems: Iterable[Problem]) -> list[Problem]:
    """One bad cell can spoil many members. Name the first."""
    first: dict[object, Problem] = {}
    for problem in problems:
        first.setdefault((problem.place, problem.kind), problem)
    return list(first.values())


class Scope:
    """Formulas as they stand today. `today` holds each variable's value now; subclasses move them through time."""

    blends_rates = False

    def __init__(self, cohorts: Cohorts, today: Mapping[str, Node]) -> None:
        self.cohorts, self.today = cohorts, today
        self._known: dict[Node, Grid] = {}
        self._groups: dict[tuple[Node, ...], Ints] = {}

    def value(self, node: Node) -> Grid:
        grid = self._known.get(node)
        if grid is None:
            with np.errstate(all="ignore"):
                grid = self._evaluate(node)
            if node.fixed and grid.own is not None and node.op != "column":
                grid = self.cohorts.grid(grid.by_member(self.cohorts.cohort)[:, 0])
            self._known[node] = grid
        return grid

    def shared(self, node: Node) -> Floats:
        """The values, by cohort, of a formula whose member parts the cohorts were sorted on."""
        grid = self.value(node)
        assert grid.own is None, node.text
        return grid.shared

    def groups(self, parts: Iterable[Node]) -> Ints:
        """A number from 0 for each cohort, the same for those that are alike in some formulas that have one moment."""
        key = tuple(dict.fromkeys(parts))
        if key not in self._groups:
            columns = [sortable(self.shared(part)[:, 0]) for part in key]
            self._groups[key] = distinct_rows(columns, len(self.cohorts))[1]
        return self._groups[key]

    def each(self, node: Node) -> Floats:
        """Each member's value of a formula that has one moment."""
        return np.broadcast_to(self.value(node).by_member(self.cohorts.cohort)[:, 0], len(self.cohorts.members))

    def may_hold(self, node: Node | None) -> Bools:
        """For each member, whether a formula is other than 0 today. It may be, if it runs over years or is left out."""
        if node is None or any(part.op in ("average_pay", "accrue") for part in walk([node])):
            return np.ones(len(self.cohorts.members), dtype=bool)
        return np.asarray(self.each(node) != 0)

    def at(self, node: Node, member: int, moment: int = 0) -> float:
        return self.value(node).at(member, int(self.cohorts.cohort[member]), moment)

    def text_at(self, node: Node, member: int) -> str:
        """The text itself, where `value` gives its code."""
        while node.op == "if":
            node = node.args[1 if self.at(node.args[0], member) else 2]
        if node.op != "column":
            return str(node.value)
        column = self._text_column(node.value)
        return column.values[int(column.codes[member])]

    def alone(self, member: int, today: Mapping[str, Node]) -> "Scope":
        """One member, with other values for the variables."""
        return Scope(Cohorts.singly(self.cohorts.census, self.cohorts.members[member : member + 1]), today)

    def require(self, node: Node, needed: Bools, limits: Limits = _ANY) -> Floats:
        """`shared`, as an array of the shape of `needed`; refuses a needed value that is missing or out of bounds."""
        found = self.shared(node)
        values, is_allowed = np.broadcast_to(found, needed.shape), (found >= limits.low) & (found <= limits.high)
        if is_allowed.all() or not (wrong := needed & ~is_allowed).any():
            if limits.usual:  # a rate of 100% says on purpose that no one is left
                warn_if_unusual(limits.usual, values[needed & (values != 1)], node.place)
            return values
        problems = []
        for cohort in np.flatnonzero(wrong.any(axis=1))[:MOST_EXPLAINED]:
            moment, first = int(wrong[cohort].argmax()), int(self.cohorts.first[cohort])
            if np.isnan(values[cohort, moment]):
                members = np.flatnonzero(self.cohorts.cohort == cohort)[:MOST_EXPLAINED]
                problems += [self.explain(node, int(member), moment) for member in members]
            else:
                what = f"{limits.what} is {show(values[cohort, moment])} for {self.whom(first, moment)}."
                problems.append(Problem(f"{what} {limits.fix}", node.place, limits.what))
        raise PensionError(one_for_each_place(problems))

    def variable(self, name: str) -> Grid:
        return self.value(self.today[name])

    def over_years(self, node: Node) -> Grid:
        """AVERAGE_PAY or ACCRUE."""
        raise PensionError(f"{show(node.text)} runs over years, so it cannot be used here.", node.place, "formula")

    def _evaluate(self, node: Node) -> Grid:
        op = node.op
        if op == "constant":
            return Grid.of(text_code(node.value) if node.kind == "text" else node.value)
        if op == "variable":
            return self.variable(node.value)
        if op in ("column", "coded", "isblank"):
            return self.cohorts.grid(self._column(node))
        if op in ("average_pay", "accrue"):
            return self.over_years(node)
        if op == "annuity":
            return annuity_values(self, node)
        if op == "missing":
            return Grid.of(np.nan)
        if op == "series":
            return Grid(node.value[None, :])
        args = [self._argument(arg, node) for arg in node.args]
        if op == "if":
            return choose(*args)
        if op == "lookup":
            blended = [self.blends_rates and bool(arg.reads & {"age", "service"}) for arg in node.args]
            return apply(partial(_read, node.value, blended), *args)
        return _ARITHMETIC[op](*args) if op in _ARITHMETIC else apply(BUILTINS[op].function, *args)

    def _argument(self, node: Node, of: Node) -> Grid:
        """A step's value is not kept if only `of` needs it. A view that alters just the rest of `of` needs it again."""
        is_known, grid = node in self._known, self.value(node)
        if not (is_known or node.fixed or node.uses > 1 or (node.reads != of.reads and node.depth > 2)):
            self._known.pop(node, None)
        return grid

    def _text_column(self, name: str) -> TextColumn:
        census, members = self.cohorts.census, self.cohorts.members
        if name == "id":
            return TextColumn(np.arange(len(members)), tuple(census.id_texts()[members]))
        column = census.columns.get(name)
        return column[members] if isinstance(column, TextColumn) else TextColumn(np.zeros(len(members), int), ("",))

    def _column(self, node: Node) -> Floats:
        column = node if node.op == "column" else node.args[0]
        if column.kind == "number":
            census, members = self.cohorts.census, self.cohorts.members
            known = column.value in census.columns
            numbers = census.numbers(column.value)[members] if known else np.full(len(members), np.nan)
            return np.isnan(numbers).astype(float) if node.op == "isblank" else numbers
        texts = self._text_column(column.value)
        if node.op == "column":
            blank = np.nan if column.value in _NEVER_BLANK else 0.0
            codes = [text_code(text) if text else blank for text in texts.values]
        else:
            codes = [node.value(text) if node.op == "coded" else not text for text in texts.values]
        return np.array(codes, dtype=float).take(texts.codes)

    def whom(self, member: int, moment: int = 0) -> str:
        return f"member {self.cohorts.census.shown_id(int(self.cohorts.members[member]))}"

    def explain(self, node: Node, member: int, moment: int = 0) -> Problem:
        """Why a node is NaN for this member at this moment: the first cause, with its place."""
        if node.op in ("variable", "average_pay", "accrue"):
            return self.explain_in_time(node, member, moment)
        if node.op in ("column", "coded"):
            return self._explain_column(node, member)
        args = node.args
        if node.op == "if":
            args = (args[0], args[1 if self.at(args[0], member, moment) else 2])
        if node.op == "annuity":
            return explain_annuity(self, node, member, moment)
        for arg in args:
            if np.isnan(self.at(arg, member, moment)):
                return self.explain(arg, member, moment)
        whom = self.whom(member, moment)
        if node.op == "missing":
            return Problem(f"For {whom}, {node.value}", node.place, "missing setting")
        if node.op == "lookup":
            return self._explain_lookup(node, member, moment)
        if node.op == "/":
            return Problem(f"{show(node.text)} divides by 0 for {whom}. Guard it with IF.", node.place, "formula")
        values = ", ".join(show(self.at(arg, member, moment)) for arg in args)
        message = f"{show(node.text)} has no value for {whom}, where it is given {values}. Guard it with IF."
        return Problem(message, node.place, "formula")

    def explain_in_time(self, node: Node, member: int, moment: int) -> Problem:
        return self.explain(self.today[node.value], member)

    def _explain_column(self, node: Node, member: int) -> Problem:
        column = node if node.op == "column" else node.args[0]
        place = self.cohorts.census.place(int(self.cohorts.members[member]), column.value)
        if node.op == "coded":
            return Problem(f"{show(self.text_at(column, member))} {node.text}", place, f"unknown {column.value}")
        absent = f"Add a {column.value} column, or say which it is with census_columns in the Basis."
        blank = f"Fill it in.{_AS_BLANK.get(column.value, '')}"
        census = self.cohorts.census
        fix = blank if column.value in census.positions or column.value in census.headers else absent
        fix += _AS_BLANK["sex"] * (fix == absent and column.value == "sex")
        return Problem(f"This is blank, but the valuation needs it. {fix}", place, f"missing {column.value}")

    def _explain_lookup(self, node: Node, member: int, moment: int) -> Problem:
        table: RateTable = node.value
        if (key := table.keys[0]).is_listed_only:
            year = f"{key.name} {np.floor(self.at(node.args[0], member, moment) + NEAR):.0f}"
            message = (
                f"The table {table.name} has no figure for {year}, which {node.place or 'the valuation'} needs. It "
                f"lists {key.values[0]:g} to {key.values[-1]:g}, and no figure stands for another {key.name}. "
                f"If that is published, enter it in its block. A later year's is not to be foreseen: see the cookbook."
            )
            return Problem(message, table.place, "outside a table")
        wanted = " and ".join(
            f"{key.name} {show(self.text_at(arg, member) if arg.kind == 'text' else self.at(arg, member, moment))}"
            for key, arg in zip(table.keys, node.args, strict=True)
        )
        message = (
            f"The table {table.name} has no value at {wanted}, which {node.place or 'the valuation'} needs for "
            f"{self.whom(member, moment)}. It has {' and '.join(map(_coverage, table.keys))}. "
            "Add a row for that key, or fill in its empty cell."
        )
        return Problem(message, table.place, "outside a table")


def _read(table: RateTable, blended: list[bool], *keys: Floats) -> Floats:
    return look_up(table, keys, blended)


def _coverage(key: Key) -> str:
    if isinstance(key.values, tuple):
        return f"{key.name} {', '.join(key.values[:12])}"
    return f"{key.name} from {key.values[0]:g}" + (f" to under {key.end:g}" if key.end < np.inf else "")
