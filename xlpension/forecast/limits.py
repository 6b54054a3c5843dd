"""Which names an experience or an amendment affects, and the changes that a forecast refuses."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from xlpension.cells import show
from xlpension.engine.cohorts import shared_formulas
from xlpension.errors import PensionError, Place
from xlpension.model.case import Case, names_used
from xlpension.model.census import INACTIVE_STATUSES
from xlpension.model.decrements import status_after
from xlpension.model.formula.nodes import Node, Source
from xlpension.model.formula.syntax import Expression, MalformedFormula, parse
from xlpension.model.plan import Benefit, PlanRow
from xlpension.model.settings import LATER_SETTINGS, MORTALITY_DEFAULTS, is_setting

INCREASES = ("increase", "deferred_increase")
_AT_EXIT = ("if", "amount", "starts", "ends", "form", "attribution")
_YEARS_GONE = {"year", "service", "credited", "age_now", "entry_age"}


def definitions_of(case: Case) -> dict[str, Source]:
    return {**case.settings, **{row.name: row.cells["amount"] for row in case.rows if "on" not in row.cells}}


def named_in(rows: Iterable[PlanRow], columns: Iterable[str]) -> set[str]:
    return names_used(
        ("form" if column == "form" else "", row.cells[column])
        for column in columns
        for row in rows
        if column in row.cells
    )


def names_behind(case: Case, names: Iterable[str]) -> set[str]:
    """Some names, and all that their definitions use in turn."""
    definitions = definitions_of(case)
    found, fresh = set[str](), set(names)
    while fresh:
        found |= fresh
        following = {MORTALITY_DEFAULTS[n] for n in fresh if n in MORTALITY_DEFAULTS and n not in definitions}
        fresh = (names_used((name, definitions[name]) for name in fresh if name in definitions) | following) - found
    return found


def terms_read(case: Case, rows: Iterable[PlanRow], columns: Iterable[str] = (*_AT_EXIT, *INCREASES)) -> set[str]:
    """The names behind who is paid what, and when."""
    return names_behind(case, named_in([row for row in rows if "on" in row.cells], columns))


def rate_formulas(case: Case) -> list[Node]:
    """All that decides who leaves, when, and with which benefit."""
    tests = [node for benefit in case.paid_to("active") for node in shared_formulas(benefit)]
    return [*tests, *case.basis.exit_formulas.values()]


def _rows_of(case: Case, chosen: Callable[[Benefit], bool]) -> list[PlanRow]:
    places = {benefit.place for benefit in case.benefits if chosen(benefit)}
    return [row for row in case.rows if row.place in places]


def _is_inactive(benefit: Benefit) -> bool:
    return benefit.on in INACTIVE_STATUSES


def _calls(sources: Iterable[Source]) -> Iterator[Expression]:
    waiting = []
    for source in sources:
        with suppress(MalformedFormula):
            waiting += [parse(source.value)] if isinstance(source.value, str) else []
    while waiting:
        if (expression := waiting.pop()).kind == "call":
            waiting += expression.args
            yield expression


def refuse_experience(case: Case, changes: Mapping[str, Source]) -> None:
    """`changes` leaves out interest and retirement_age: the Plan goes on reading the valuation's."""

    def refuse(names: Collection[str], message: str) -> None:
        for name in sorted(changes.keys() & names):
            raise PensionError(message.format(name=name), changes[name].place)

    terms, definitions = terms_read(case, case.rows), definitions_of(case)
    settled = [
        *(name for name in terms if is_setting(name) and name not in LATER_SETTINGS),
        "retirement_age",
        "married",
        "spouse_age_difference",
    ]
    refuse(
        names_behind(case, settled)
        | terms_read(case, case.rows, ["attribution"])
        | terms_read(case, _rows_of(case, _is_inactive), _AT_EXIT),
        "The Plan's terms, or the benefits of those who have already left, depend on {name}, so experience cannot "
        "change it. Give the Plan a name of its own for that.",
    )
    refuse(
        terms_read(case, _rows_of(case, lambda benefit: benefit.simple_increase), ["increase"])
        | terms_read(case, _rows_of(case, lambda benefit: _needs_assumed_increases(case, benefit)), INCREASES),
        "Experience cannot change {name}: it sets a simple increase, that of a refund or a death benefit, or that of "
        "a leaver's spouse's pension whose increase and deferred_increase differ. Give that row a rate of its own.",
    )
    cells = [row.cells[column] for row in case.rows if "on" in row.cells for column in _AT_EXIT if column in row.cells]
    for call in _calls([*cells, *(definitions[name] for name in sorted(terms & definitions.keys()))]):
        text = show(call.text).replace("{", "{{").replace("}", "}}")
        if call.value == "accrue":
            refuse(names_behind(case, call.args[0].names()), f"Today's balance in {text} cannot change with {{name}}.")
        elif call.value in ("^", "power", "exp") and names_behind(case, call.args[-1].names()) & _YEARS_GONE:
            refuse(
                names_behind(case, call.names()),
                f"{text} compounds {{name}} over the years, so a later valuation would lose the experience so far. "
                "Write it as ACCRUE(today's amount, 0, rate).",
            )


def _needs_assumed_increases(case: Case, benefit: Benefit) -> bool:
    """Whether a later valuation's liability is not just the assumed one x the actual increases over the assumed."""
    if not all(kind.scales_with_increases for kind in benefit.form.kinds):
        return True
    if status_after(benefit.on) != "deferred" or all(kind.recipient != "spouse" for kind in benefit.form.kinds):
        return False
    rows = _rows_of(case, lambda other: other is benefit)
    return any(len({row.cells[name].value if name in row.cells else 0 for name in INCREASES}) > 1 for row in rows)


def refuse_tests_on_accounts(case: Case, cause: str) -> None:
    for node in rate_formulas(case):
        if "account" in node.reads:
            raise PensionError(
                f"{show(node.text)} depends on a balance from ACCRUE, which {cause} changes. Move a test into the "
                "amount, as in IF(balance < 7000, balance, 0). Give a refund an amount that is no balance.",
                node.place,
            )


def refuse_amendment(case: Case, amended: Case) -> None:
    def written(plan: Case, names: set[str]) -> dict[str, Any]:
        return {row.name: row.cells["amount"].value for row in plan.rows if row.name in names and "on" not in row.cells}

    def for_inactives(plan: Case) -> tuple[object, ...]:
        rows = _rows_of(plan, _is_inactive)
        cells = [{column: cell.value for column, cell in row.cells.items()} for row in rows]
        return cells, written(plan, terms_read(plan, rows))

    assumptions = names_behind(case, case.settings)
    old, new = written(case, assumptions), written(amended, assumptions)
    for name in (name for name in old if old[name] != new.get(name)):
        message = f"The Basis uses {name}, which this changes. Give the Basis a name of its own for that."
        raise PensionError(message, Place("amendment"))
    if for_inactives(case) != for_inactives(amended):
        raise PensionError(
            "This changes the benefits of those who have already left, and an amendment applies only to later exits. "
            "Keep the rows on deferred, retired, disabled and beneficiary as they are in the Plan.",
            Place("amendment"),
        )
