"""Sorting members into cohorts, so that rates, eligibility and annuity factors are worked out once for each."""

import math
from collections.abc import Iterator

import numpy as np

from xlpension.life.distinct import distinct_rows, sortable
from xlpension.model.case import Case
from xlpension.model.census import INACTIVE_STATUSES, past_pay_columns
from xlpension.model.formula.annuities import annuity_parts
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.nodes import Node, member_parts, walk
from xlpension.model.formula.scope import Scope
from xlpension.model.plan import Benefit
from xlpension.model.substitution import FACTORS

# A block's arrays stay small enough for the allocator to reuse, and large enough to be worth the Python around them.
_MOST_COHORTS = {True: 700, False: 20_000}  # by whether the members are active
_MOST_MEMBERS = 25_000
_SAMPLE = 1_000  # members
_MOST_MEMBER_ARRAYS = 75_000  # members x `_arrays_by_member`
_MOST_COHORT_BYTES = 120e6
_MEMBER_BYTES, _COHORT_BYTES = 100, 560  # for each of an active's `_arrays_each`, as measured
_ARRAYS_A_ROW = 3  # for its probabilities and factors
_ACTIVE_TO_INACTIVE = 20  # an active's arrays are about this many times as wide as another member's


def cohorts_of(case: Case, status: str, *others: Case) -> Iterator[Cohorts]:
    """The members of one status, a block at a time. A block holds neighbouring ages.

    The cohorts also suit any `others`, which have the same census under another plan or basis.
    """
    members = np.flatnonzero(case.census.status.equals(status))
    if not len(members):
        return
    scope = Scope(Cohorts.singly(case.census, members), case.basis.today)
    keys = [sortable(scope.each(node)) for each in (case, *others) for node in _keys(each, status)]
    examples, cohort = distinct_rows(keys, len(members))
    order = np.argsort(cohort.astype(np.uint16) if len(examples) < 2**16 else cohort, kind="stable")
    members, cohort = members[order], cohort[order]

    def between(begin: int, end: int) -> Cohorts:
        return Cohorts(case.census, members[begin:end], np.flatnonzero(np.diff(cohort[begin:end], prepend=-1)))

    most_cohorts = math.ceil(_MOST_COHORT_BYTES / _COHORT_BYTES / _arrays_each(case, status))
    most_cohorts, most_members = min(most_cohorts, _MOST_COHORTS[status == "active"]), _MOST_MEMBERS
    if status == "active":
        arrays = _arrays_by_member(case, between(len(members) // 2, len(members) // 2 + _SAMPLE))
        most_members = min(most_members, math.ceil(_MOST_MEMBER_ARRAYS / max(arrays, 1)))
    begin = 0
    while begin < len(members):
        end = min(begin + most_members, int(np.searchsorted(cohort, cohort[begin] + most_cohorts)))
        yield between(begin, end)
        begin = end


def bytes_for(case: Case) -> float:
    """About the memory that all of a case's blocks would take. A cohort is taken as 2 members; 1 at exact ages."""
    each = _MEMBER_BYTES + _COHORT_BYTES / (1 if case.basis.ages == "exact" else 2)
    counts = {status: int(case.census.status.equals(status).sum()) for status in ("active", *INACTIVE_STATUSES)}
    return sum(count * each * _arrays_each(case, status) for status, count in counts.items() if count)


def _arrays_each(case: Case, status: str) -> float:
    """A measure of a block's size: the steps of its formulas that change with time, times the exits in a year."""
    benefits = case.paid_to(status)
    formulas = filter(None, (node for row in benefits for node in (row.condition, *row.amounts)))
    steps = sum(not node.fixed for node in walk(formulas)) + _ARRAYS_A_ROW * (len(benefits) + 1)
    return steps * _exits_a_year(case) if status == "active" else steps / _ACTIVE_TO_INACTIVE


def _arrays_by_member(case: Case, sample: Cohorts) -> int:
    """About how many steps of the amounts take a value for each active member at each exit.

    The others are the same throughout a cohort, or are a member's multiple of what is, as most pay is.
    """
    scope, today = Scope(sample, case.basis.today), case.basis.today
    amounts = [node for row in case.paid_to("active") for node in row.amounts]
    own = {part for part in (*member_parts(amounts), today["credited"]) if scope.value(part).own is not None}
    full: set[Node] = set()
    for node in sorted((node for node in walk(amounts) if not node.fixed), key=lambda node: node.depth):
        if node.op == "variable" and node.value == "credited" and today["credited"] in own:
            own.add(node)
            full.add(node)
        elif "pay" in node.reads or not own.isdisjoint(node.args):
            own.add(node)
            is_multiple = node.op in ("*", "/", "variable") or (
                node.op == "average_pay" and not past_pay_columns(case.census)
            )
            if not is_multiple or not full.isdisjoint(node.args):
                full.add(node)
    return len(full) * _exits_a_year(case)


def _exits_a_year(case: Case) -> int:
    timings = {case.basis.exit_timing, *case.basis.timings.values()}
    return len(timings) + 2 * ("continuous" in timings)


def _keys(case: Case, status: str) -> list[Node]:
    """Everything that members must have in common to share a cohort, age first."""
    basis, benefits = case.basis, case.paid_to(status)
    shared = [node for benefit in benefits for node in shared_formulas(benefit)]
    amounts = [node for benefit in benefits for node in benefit.amounts]
    keys = [basis.today["age"], basis.today["service"], basis.names.named("entry_age")]
    keys += [basis.hired_in] * bool(basis.hired_in.reads)
    if status == "active":
        shared += [basis.retirement_age, *basis.exit_formulas.values()]
        keys += [] if "death" in basis.exit_formulas else basis.mortality("mortality").parts
    if status == "active" or any("pay" in node.reads for node in (*shared, *amounts)):
        shared.append(basis.pay_growth)
    for node in walk(amounts):
        if node.op == "average_pay":
            shared.append(node.args[0])
        elif node.op == "annuity":
            keys += annuity_parts(node)
        elif node.op in FACTORS:
            keys += member_parts(node.args)
    keys += [part for node in walk(shared) if node.op == "annuity" for part in annuity_parts(node)]
    reads = frozenset().union(*(node.reads for node in shared))
    keys += [basis.today[name] for name in ("credited", "pay") if name in reads]
    if "pay" in reads:
        keys += [basis.names.named(f"census.{name}") for name in past_pay_columns(case.census).values()]
    keys += [part for benefit in benefits for part in table_parts(benefit)]
    return list(dict.fromkeys([*keys, *member_parts(shared)]))


def shared_formulas(benefit: Benefit) -> list[Node]:
    """The formulas of a row that set its probabilities and factors, and so must be the same throughout a cohort."""
    return [*filter(None, [benefit.condition]), *payout_formulas(benefit)]


def payout_formulas(benefit: Benefit) -> list[Node]:
    """The formulas of a row that set its annuity factors."""
    nodes = [benefit.starts, benefit.ends, benefit.increase, benefit.deferred_increase]
    if benefit.spouse:
        nodes += [benefit.spouse.age, benefit.spouse.married]
    return list(filter(None, (*nodes, benefit.usual_start_age, benefit.amount_read, *benefit.form.nodes)))


def table_parts(benefit: Benefit) -> list[Node]:
    """What chooses a row's mortality tables for a member."""
    tables = (benefit.in_payment, benefit.while_deferred, *([benefit.spouse.mortality] if benefit.spouse else []))
    return [part for table in tables for part in table.parts]
