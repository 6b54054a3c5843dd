"""Which of the census's columns a valuation reads, and what to say of the rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlpension.cells import Bools, Ints
from xlpension.errors import Place, Problem, counted
from xlpension.model.case import Case
from xlpension.model.census import INACTIVE_STATUSES, YEAR_TO_YEAR_COLUMNS, Census, TextColumn, past_pay_columns
from xlpension.model.forms.cash_refund import REFUND
from xlpension.model.forms.grammar import WORDS, forms_where
from xlpension.model.forms.life import CERTAIN
from xlpension.model.forms.words import Word
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.nodes import Node, walk
from xlpension.model.formula.scope import Scope
from xlpension.model.plan import Benefit
from xlpension.model.standard_names import allows_unused_names

UNREAD = "unread column"
# Read by the engine itself, or in reading the census.
_ALWAYS = (
    *("id", "status", "count", "age", "birth_date", "service", "hire_date", "credited", "termination_date", "pay"),
    *("frequency", "pay_frequency", "benefit_frequency", "annual_hours", *YEAR_TO_YEAR_COLUMNS),
)
_READ_AS = {
    "survivor_share": "form",
    "spouse_birth_date": "spouse_age",
    "start_date": "start_age",
    "spouse_death_date": "married",
}
_LISTED_IN_A_LINE = 8


def columns_read(case: Case, status: str) -> set[str]:
    """The census columns that the formulas for one status reach."""
    basis, nodes = case.basis, [node for benefit in case.paid_to(status) for node in benefit.nodes]
    if status == "active":
        nodes += [basis.retirement_age, basis.pay_growth, *basis.exit_formulas.values()]
        nodes += [] if "death" in basis.exit_formulas else basis.mortality("mortality").nodes
    nodes = list(walk(nodes))
    read = {node.value for node in nodes if node.op == "column"}
    if any(node.op == "average_pay" for node in nodes):
        read |= set(past_pay_columns(case.census).values())
    return read


def _by_status(case: Case) -> dict[str, set[str]]:
    present = (status for status in ("active", *INACTIVE_STATUSES) if case.census.status.equals(status).any())
    return {status: columns_read(case, status) for status in present}


def unread_warnings(case: Case) -> Iterator[Problem]:
    """For each column that nothing reads, and that looks as if it bears on the liability."""
    by_status = _by_status(case)
    read = set().union(*by_status.values())
    yield from (doubt.problem for doubt in case.census.doubts if doubt.is_due(read))
    if not allows_unused_names(case.settings):  # that says that the Plan is not the one that the inputs were made for
        for status in (status for status in by_status if status != "active"):
            yield from _passed_over(case.census, status, by_status[status], case.paid_to(status))


def _passed_over(census: Census, status: str, read: set[str], rows: Sequence[Benefit]) -> Iterator[Problem]:
    """What the census says of how a pension is paid, where the valuation goes by something else."""

    def warning(members: Bools, column: str, message: str) -> Iterator[Problem]:
        members = members & census.status.equals(status)
        for member in np.flatnonzero(members)[:1]:
            text = f"{message} ({counted(int(members.sum()), 'member')})."
            yield Problem(text, census.place(int(member), column), UNREAD, "warning")

    forms = census.text("form") if "form" in census.columns else None
    has_form = np.zeros(len(census), dtype=bool) if forms is None else ~forms.equals("")
    ignore = "or ignore the column with census_columns in the Basis"
    if forms is not None and "form" not in read:
        message = f"The Plan's rows on {status} give their own form, so this one is not valued. Clear theirs, {ignore}"
        yield from warning(has_form & ~forms.equals("life"), "form", message)
    if forms is not None and "form" in read:
        for word in (word for word in WORDS.values() if word.column):
            column = word.column_among(census.columns)
            if column in read and isinstance(numbers := census.columns.get(column), np.ndarray):
                message = f"The form is no {word.alone or word.name}, so this is not valued. Correct it, or clear this"
                yield from warning((numbers > 1) & ~_written_with(forms, word), column, message)
        if status == "beneficiary":
            message = (
                "This is valued for the beneficiary's own life. If it is the form that the member had, give what is "
                "left to pay as certain only or lump sum"
            )
            yield from warning(_written_with(forms, CERTAIN) | _written_with(forms, REFUND), "form", message)
    if "start_age" in census.columns and status == "deferred" and "start_age" not in read:
        message = (
            f"The Plan's rows on deferred give their own starts, so this one is not valued. Clear theirs, {ignore}"
        )
        yield from warning(~np.isnan(census.numbers("start_age")), "start_age", message)
    has_own_spouse = any(row.spouse and not row.form.is_from_census for row in rows)
    if "spouse_age" in census.columns and status in ("retired", "disabled") and not has_own_spouse:
        message = f"There is a spouse but no form of payment, so no survivor's pension is valued. Give a form, {ignore}"
        yield from warning(~np.isnan(census.numbers("spouse_age")) & ~has_form, "spouse_age", message)


def _written_with(forms: TextColumn, word: Word) -> Bools:
    return forms_where(forms, lambda form: word in form.numbers)


def notes(case: Case) -> Iterator[Problem]:
    """Every column that nothing reads, and who is valued with the assumed spouse."""
    census, read = case.census, set(_ALWAYS).union(*_by_status(case).values())
    if len(np.unique(census.text("sex").codes)) == 1:  # one table then suits them all
        read.add("sex")
    unread = [header for name, header in census.headers.items() if read.isdisjoint((name, _READ_AS.get(name)))]
    for first in range(0, len(unread), _LISTED_IN_A_LINE):
        listed = unread[first : first + _LISTED_IN_A_LINE]
        message = f"Nothing in the valuation reads column{'s' * (len(listed) > 1)} {', '.join(listed)}."
        yield Problem(message, Place(census.source), UNREAD, "note")
    for whose, statuses in (("of members who have left", INACTIVE_STATUSES), ("for active members", ("active",))):
        members = np.concatenate([_on_assumed_spouse(case, status) for status in statuses])
        if len(members):
            lives = float(census.numbers("count")[members].sum())
            message = (
                f"{lives:,.10g} joint or spouse's pension{'s' * (lives != 1)} {whose} fell back on the assumed spouse, "
                "by married and spouse_age_difference, since the census gives no spouse_birth_date or spouse_age."
            )
            yield Problem(message, census.place(int(members.min())), "assumed spouse", "note")


def _on_assumed_spouse(case: Case, status: str) -> Ints:
    """The members of one status for whom a spouse is valued, though the census gives no age for one."""
    census, rows = case.census, [row for row in case.paid_to(status) if row.spouse]
    lacking = census.status.equals(status) & bool(rows)
    if "spouse_age" in census.columns:
        lacking &= np.isnan(census.numbers("spouse_age"))
    members = np.flatnonzero(lacking)
    if not len(members):
        return members
    scope = Scope(Cohorts.singly(census, members), case.basis.today)

    def holds(node: Node | None) -> Bools:
        """For an active member, what changes with time may hold at some exit."""
        return scope.may_hold(node if node and (node.fixed or status != "active") else None)

    paid = [
        holds(row.condition) & holds(chosen)
        for row in rows
        for kind, chosen in row.form.kinds.items()
        if kind.has_spouse
    ]
    return np.asarray(members[np.any(paid, axis=0) & holds(case.basis.names.named("married"))])
