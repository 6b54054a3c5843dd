"""ANNUITY, JOINT_ANNUITY and CONVERSION in a formula: the factor at each exit, on the plan's own rates."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from xlpension.cells import Floats, show
from xlpension.errors import PensionError, Problem
from xlpension.life.annuities import annuity_factor, joint_life_factor, once_for_each
from xlpension.life.interest import Interest, make_interest
from xlpension.life.mortality import TABLE_OPTIONS, Mortality
from xlpension.life.payment_rules import PAYMENT_OPTIONS
from xlpension.life.streams import Life, PaymentRule
from xlpension.model.forms.conversion import NO_EQUIVALENT
from xlpension.model.forms.conversion_forms import has_spouse
from xlpension.model.formula.calls import ANNUITY_TERMS, SURVIVORS_SHARES
from xlpension.model.formula.conversions import conversions, form_at, form_texts
from xlpension.model.formula.evaluator import Evaluator
from xlpension.model.formula.grid import Grid, apply
from xlpension.model.formula.life_tables import TableChoice, alike, branch, curve_rows, placed, setting, whole_table
from xlpension.model.formula.nodes import Node, member_parts
from xlpension.model.tables import Key

_VARYING = ("age", "age2", *ANNUITY_TERMS, *SURVIVORS_SHARES)
_FIRST_CALENDAR_YEAR = 1000  # a table with keys below this is a curve, not a rate for each calendar year


def annuity_parts(node: Node) -> list[Node]:
    """The member parts that choose the tables and the interest."""
    return member_parts(arg for name, arg in zip(node.value, node.args, strict=True) if name not in _VARYING)


def annuity_values(scope: Evaluator, node: Node) -> Grid:
    """NaN wherever there is no value, since that may be at an exit that cannot happen."""
    result = Grid.of(np.nan)
    for member, cohorts in alike(scope, annuity_parts(node), np.arange(len(scope.cohorts))):
        chosen = np.zeros((len(scope.cohorts), 1))
        chosen[cohorts] = 1
        try:
            factors = _factors(scope, node, member, Grid(np.where(chosen, 1.0, np.nan)))
        except PensionError:
            continue
        result = apply(np.fmax, result, factors)
    return result


def explain_annuity(scope: Evaluator, node: Node, member: int, moment: int) -> Problem:
    named, tables = dict(zip(node.value, node.args, strict=True)), _tables(node)
    try:
        with placed(node.place):
            if "form" in named and not has_spouse(form_at(scope, named, member, moment)):
                named, tables = {name: arg for name, arg in named.items() if name != "age2"}, tables[:1]
            coverage = " and ".join(dict.fromkeys(table.of(scope, member).coverage() for table in tables))
        _factors(scope, node, member, Grid.of(1))
        interest = _interest(scope, named, member)
    except PensionError as error:
        return error.problems[0]
    varying = {name: arg for name, arg in named.items() if name in _VARYING}
    varying |= {"interest": interest} if isinstance(interest, Node) else {}
    values = {name: scope.at(arg, member, moment) for name, arg in varying.items()}
    for name, value in values.items():
        if np.isnan(value):
            return scope.explain(varying[name], member, moment)
    found = ", ".join(f"{name} {show(value)}" for name, value in values.items())
    message = (
        f"{show(node.text)} has no value for {scope.whom(member, moment)}, with {found}. Rates must be under 100%, "
        f"{'shares from 0 to 100%, ' * ('first_alone' in named)}periods not negative, and {coverage}."
    )
    if "form" in named:
        message += f" If those hold: {NO_EQUIVALENT}"
    return Problem(message, node.place, "outside a table")


@lru_cache(maxsize=16)
def _tables(node: Node) -> list[TableChoice]:
    named = dict(zip(node.value, node.args, strict=True))
    options = {name: arg for name, arg in named.items() if name in TABLE_OPTIONS}
    return [TableChoice(named[name], options) for name in ("table", "deferral_table", "table2") if name in named]


def _interest(scope: Evaluator, named: dict[str, Node], member: int) -> Interest | Node:
    """A curve, or the formula of a flat rate."""
    node = branch(scope, named["interest"], member)
    table = whole_table(node)
    is_curve = table is not None and _is_curve(table.keys[0])
    if node.kind == "number" and not is_curve:
        return node
    curve = setting(scope, named["curve"], member) if "curve" in named else "spot"
    return make_interest(curve_rows(node.value) if is_curve else setting(scope, node, member), curve)


def _is_curve(key: Key) -> bool:
    by_number = not isinstance(key.values, tuple) and key.values[-1] < _FIRST_CALENDAR_YEAR
    return bool(by_number) and key.name not in ("age", "service")


def _factors(scope: Evaluator, node: Node, member: int, chosen: Grid) -> Grid:
    """The factors on one member's tables, for the cohorts that `chosen` does not make NaN."""
    named = dict(zip(node.value, node.args, strict=True))
    with placed(node.place):
        mortality, other = _tables(node)[0].of(scope, member), _tables(node)[1:]
        second = partial(other[0].of, scope, member) if other else None
        words = {name: named[name] for name in PAYMENT_OPTIONS if name in named}
        rule = PaymentRule(**{name: setting(scope, arg, member) for name, arg in words.items()})
        interest = _interest(scope, named, member)
        grids = {name: scope.value(arg) for name, arg in named.items() if name in _VARYING}
        grids["age"] *= chosen
        if isinstance(interest, Node):
            grids["interest"] = scope.value(interest)
        if "form" in named:
            grids["form"] = scope.value(named["form"])

        def factor(*arrays: Floats) -> Floats:
            values: dict[str, Any] = {"interest": interest} | dict(zip(grids, arrays, strict=True))
            for name in grids.keys() & {"interest", "increase"}:
                values[name] = np.where(np.abs(values[name]) < 1, values[name], np.nan)
            if "term" in values:
                values["term"] = np.where(values["term"] >= 0, values["term"], np.nan)
            if "form" in named:
                return conversions(form_texts(scope, named["form"], member), mortality, second, rule=rule, **values)
            if second and "table2" in named:
                return _on_two_lives((mortality, second()), rule=rule, **values)
            return annuity_factor(mortality, rule=rule, deferral=second() if second else None, **values)

        # Two lives take three annuities, which would each look for the distinct cases.
        is_joint = "table2" in named and "form" not in named
        return apply(partial(once_for_each, factor) if is_joint else factor, *grids.values())


def _on_two_lives(tables: tuple[Mortality, ...], age: Floats, age2: Floats, year: Any = None, **terms: Any) -> Floats:
    lives = [Life(table, each, year) for table, each in zip(tables, (age, age2), strict=True)]
    shares = [np.asarray(terms.pop(name, 0.0)) for name in SURVIVORS_SHARES]
    total = (1 - sum(shares)) * joint_life_factor(lives, [None, None], **terms)
    for life, share in zip(lives, shares, strict=True):
        if share.any():
            total = total + np.where((share >= 0) & (share <= 1), share, np.nan) * joint_life_factor(
                [life], [None], **terms
            )
    return np.asarray(total)
