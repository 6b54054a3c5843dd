"""A Plan row at the exits where it falls due, as payouts in its forms of payment, and their values."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.engine.career import Career
from xlpension.engine.decrements import outside_table
from xlpension.engine.scopes import CareerScope
from xlpension.errors import PensionError, Place, Problem, warn
from xlpension.life.interest import Interest
from xlpension.life.mortality import constant_table, make_mortality
from xlpension.model.census import IN_PAYMENT_STATUSES
from xlpension.model.forms.legs import value_of
from xlpension.model.forms.payout import Payout
from xlpension.model.forms.words import Word
from xlpension.model.formula.life_tables import alike, placed
from xlpension.model.formula.limits import AGE, Limits
from xlpension.model.formula.nodes import Node
from xlpension.model.formula.scope import MOST_EXPLAINED
from xlpension.model.plan import Benefit

_INCREASE = Limits("The increase", -0.999, 0.999, "Give a yearly rate under 100%, such as 2%.", "increase")
_MARRIED = Limits("married", 0, 1, "Give a share from 0 to 100%.")
_AMOUNT = Limits("The amount", 0, np.inf, "In this form of payment it cannot be negative.")
_IMMORTAL = make_mortality(constant_table(0))

# A payout's value today at each exit, and the same with each payment weighted by its time.
Pricing = Callable[[Payout, Interest], tuple[Floats, Floats]]


def expected_value(payout: Payout, interest: Interest) -> tuple[Floats, Floats]:
    return value_of(payout.legs(), len(payout.start), interest)


def payouts_of(benefit: Benefit, scope: CareerScope, needed: Bools) -> Iterator[Payout]:
    """A payout for each form and set of mortality tables. `needed` marks the exits, [cohort, moment]."""
    for kind, chosen in benefit.form.kinds.items():
        exits = needed if chosen.op == "constant" else needed & (scope.require(chosen, needed) != 0)
        if exits.any():
            yield from _BenefitAtExits(benefit, kind, scope, exits).payouts()


class _BenefitAtExits:
    """A row's formulas, read at some exits. It is what `forms.payout.BenefitAtExits` describes."""

    def __init__(self, benefit: Benefit, kind: type[Payout], scope: CareerScope, exits: Bools) -> None:
        self._benefit, self._kind, self._scope, self._exits, self.on = benefit, kind, scope, exits, benefit.on
        self._cohorts, self._moments = np.nonzero(exits)
        self.age: Floats = scope.career.age[self._cohorts, 0]
        self.exit: Floats = np.broadcast_to(scope.when.time, exits.shape)[exits]
        due = self._read(benefit.starts, AGE) - self.age if benefit.states_start or kind.takes_start_age else self.exit
        self.start: Floats = np.maximum(due, self.exit)
        self.commencement: Floats = due if benefit.on in IN_PAYMENT_STATUSES else self.start
        self.increase: Floats = self._read(benefit.increase, _INCREASE)

    def _read(self, node: Node, limits: Limits, among: Bools | None = None) -> Floats:
        """A formula's value at each exit; 0 at those not `among` the ones that need it."""
        if node.op == "constant" and limits.low <= node.value <= limits.high:
            return np.full(len(self.age), node.value) if among is None else np.where(among, node.value, 0.0)
        if among is None:
            return self._scope.require(node, self._exits, limits)[self._exits]
        wanted = np.zeros_like(self._exits)
        wanted[self._exits] = among
        return np.where(among, self._scope.require(node, wanted, limits)[self._exits], 0.0)

    def amount(self) -> Floats:
        assert self._benefit.amount_read is not None
        return self._read(self._benefit.amount_read, _AMOUNT)

    def number(self, word: Word) -> Floats:
        node = self._benefit.form.numbers.get(word)
        return np.zeros(len(self.age)) if node is None or word.limits is None else self._read(node, word.limits)

    def married(self, among: Bools) -> Floats:
        assert self._benefit.spouse is not None
        return self._read(self._benefit.spouse.married, _MARRIED, among)

    def spouse_age(self, among: Bools) -> Floats:
        assert self._benefit.spouse is not None
        return self._read(self._benefit.spouse.age, AGE._replace(what="The spouse's age", low=-100), among)

    def usual_start_age(self) -> Floats:
        assert self._benefit.usual_start_age is not None
        return self._read(self._benefit.usual_start_age, AGE._replace(low=-150))

    def warn(self, among: Bools, message: str, kind: str) -> None:
        warn(*(Problem(message, place, kind, "warning") for place in islice(self._places(among), MOST_EXPLAINED)))

    def refuse(self, among: Bools, message: str, kind: str) -> None:
        if among.any():
            raise PensionError(Problem(message, place, kind) for place in self._places(among))

    def _places(self, among: Bools) -> Iterator[Place]:
        cohorts = self._scope.cohorts
        members = cohorts.members[np.isin(cohorts.cohort, self._cohorts[among])]
        return (cohorts.census.place(member, "form") for member in members)

    def payouts(self) -> Iterator[Payout]:
        benefit, kind, career, size = self._benefit, self._kind, self._scope.career, len(self.age)
        deferred_increase = self._read(benefit.deferred_increase, _INCREASE)
        columns: dict[str, Any] = {
            **kind.own_fields(self),
            "cohorts": self._cohorts,
            "moments": self._moments,
            "age": self.age,
            "exit": self.exit,
            "start": self.start,
            "end": np.full(size, np.inf) if benefit.ends is None else self._read(benefit.ends, AGE) - self.age,
            "first_amount": (1 + deferred_increase) ** (self.start - self.exit),
            "deferred_increase": deferred_increase,
            "increase": self.increase,
        }
        tables = []  # where no one's survival matters, neither does their sex
        if kind.needs_tables(self):
            tables = [benefit.in_payment, benefit.while_deferred]
            tables += [benefit.spouse.mortality] if benefit.spouse and kind.has_spouse else []
        for member, some in alike(career.today, [part for table in tables for part in table.parts], self._cohorts):
            chosen = [table.of(career.today, member) for table in tables] or [_IMMORTAL, _IMMORTAL]
            yield from kind(
                **{name: column if len(some) == size else column[some] for name, column in columns.items()},
                on=benefit.on,
                year=career.calendar_year(self._cohorts[some]),
                simple=benefit.simple_increase,
                rule=career.basis.payment_rule,
                in_payment=chosen[0],
                while_deferred=chosen[1],
                spouse_table=chosen[2] if len(chosen) > 2 else None,
            ).as_paid()


def priced(
    payout: Payout, benefit: Benefit, career: Career, price: Pricing, interest: Interest
) -> tuple[Floats, Floats]:
    """The payout's values, or a refusal that names the table which falls short."""
    with placed(benefit.place), np.errstate(all="ignore"):
        value, timed = price(payout, interest)
    if not np.isnan(value).any():
        return value, timed
    at = int(np.isnan(value).argmax())
    table, age = payout.table_at_fault(at)
    is_past = bool(payout.exit[at] < 0)
    if table == "spouse_table" and benefit.spouse:
        raise outside_table(
            career, benefit.spouse.mortality, payout.cohorts[at], age, "The spouse of ", is_past=is_past
        )
    raise outside_table(career, getattr(benefit, table), payout.cohorts[at], age, is_past=is_past)
