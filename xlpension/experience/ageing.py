"""Last year's census a year on, as its Basis expected it to be."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from xlpension.cells import Bools, Floats, Ints, anniversary, canonical, from_serial, to_serial
from xlpension.engine.career import Times
from xlpension.engine.scopes import CareerScope
from xlpension.engine.terms import Block, Term
from xlpension.experience.first_year import pay_rise
from xlpension.model.case import Case, names_used, plan_formulas
from xlpension.model.census import Census, TextColumn, past_pay_columns
from xlpension.model.formula.builtins import NEAR
from xlpension.model.formula.nodes import Node, Source, walk
from xlpension.model.plan import Benefit
from xlpension.model.tables import RateTable

_MOVING_COLUMNS = ("age", "service", "credited", "pay", "spouse_age")
_AS_AT_TODAY = {
    *("age_now", "service_now", "credited_now", "pay_now", "spouse_age", "valuation_date", "start_age"),
    *(f"census.{name}" for name in _MOVING_COLUMNS),
}


def settings_a_year_on(case: Case) -> dict[str, Source]:
    settings = dict(case.settings)
    if date := settings.get("valuation_date"):
        settings["valuation_date"] = Source(to_serial(anniversary(from_serial(float(str(date.value))))), date.place)
    if "year" in settings and case.basis.year is not None:
        settings["year"] = Source(case.basis.year + 1, settings["year"].place)
    return settings


def is_the_date(given: float, due: float) -> bool:
    """Whether a date is the anniversary that is due. In February it may be a day out, for a leap year."""
    return abs(given - due) <= (from_serial(due).month == 2)


def a_year_on(case: Case, census: Census) -> Case:
    """Last year's plan and basis at this year's date, with another census."""
    tables = {name: _held_for_a_year(table) for name, table in case.tables.items()}
    return Case.build(census, case.rows, settings_a_year_on(case), tables)


def _held_for_a_year(table: RateTable) -> RateTable:
    """Last year's Tables may end before this year's legal figure. Its valuation assumed that none would rise."""
    key = table.keys[0]
    if not key.is_listed_only:
        return table
    years = np.asarray(key.values)
    longer = replace(key, values=np.append(years, years[-1] + 1))
    return replace(table, keys=(longer,), values=np.append(table.values, table.values[-1]))


class Ageing:
    """Collects, block by block, the pay, balances and pensions of members whose status has not changed in a year.

    `rebased` marks those whose valuation starts afresh from each valuation date, so that no census can carry it on:
    a formula that reads `age_now`, a simple increase.
    """

    def __init__(self, case: Case) -> None:
        self._case, self._census = case, case.census
        self._columns: dict[str, Floats] = {}
        self.balance_columns: set[str] = set()
        self.pension_columns = {"benefit"}
        used = names_used([*plan_formulas(case.rows), *case.settings.items()])
        used |= {canonical(key.name) for name, table in case.tables.items() if name in used for key in table.keys}
        dated = used & {*_AS_AT_TODAY, *past_pay_columns(case.census).values()}
        self.rebased: Bools = np.full(len(case.census), bool(dated))

    def add(self, block: Block) -> None:
        if block.active:
            self._add_pay(block)
            self._add_balances(block)
        else:
            self._add_pensions(block)
        if block.active or any(_is_accruing(term.benefit) for term in block.terms):
            for name in ("service", "credited") if block.active else ("credited",):
                self._set(name, block.cohorts.members, self._census.numbers(name)[block.cohorts.members] + 1)

    def census(self, gone: Bools, more: Mapping[str, Floats]) -> Census:
        """Those who are `gone` cannot be valued a year older."""
        census, status = self._census, self._census.status
        older = {name: census.numbers(name) + 1 for name in ("age", "spouse_age") if name in census.columns}
        history = {back: census.columns[name] for back, name in past_pay_columns(census).items()}
        # A blank is read from the pay scale, which is just what was expected.
        pay = {f"pay_{back}": np.full(len(census), np.nan) for back in history}
        earlier = {f"pay_{back + 1}": column for back, column in history.items()}
        codes = np.where(gone, status.values.index("dead"), status.codes)
        columns = {**older, **pay, **earlier, **self._columns, **more}
        return census.with_columns(status=TextColumn(codes, status.values), **columns)

    def _set(self, name: str, members: Ints, values: Floats) -> None:
        """A value is missing only for a member who was to retire within the year, and it then stands still."""
        if name not in self._columns:
            self._columns[name] = self._census.numbers(name).copy()
        self._columns[name][members] = np.where(np.isnan(values), self._census.numbers(name)[members], values)

    def _add_pay(self, block: Block) -> None:
        members, rise = block.cohorts.members, pay_rise(block)[block.cohorts.cohort]
        self._set("pay", members, self._census.numbers("pay")[members] * (1 + rise))

    def _add_balances(self, block: Block) -> None:
        """A balance is carried if it opens from a census column that has no other use."""
        career, members, basis = block.timeline.career, block.cohorts.members, block.basis
        formulas = [node for benefit in self._case.paid_to("active") for node in _formulas(benefit)]
        nodes = list(walk([*formulas, basis.retirement_age, basis.pay_growth, *basis.exit_formulas.values()]))
        accounts = [node for node in nodes if node.op == "accrue"]
        other_uses = [arg for node in nodes for arg in node.args[node.op == "accrue" :]]
        used = {node.value for node in (*formulas, *other_uses) if node.op == "column"}
        year_end = CareerScope(
            block.timeline, Times(np.ones_like(career.age), np.zeros((1, 1), np.intp), career.future)
        )
        closing: dict[str, Floats] = {}
        for account in accounts:
            name = account.args[0].value if account.args[0].op == "column" else None
            if name is None or name in _MOVING_COLUMNS or name in used:
                self.rebased[members] = True
            if name is not None and name not in _MOVING_COLUMNS:
                balance = year_end.each(account)
                self.rebased[members] |= ~np.isclose(closing.setdefault(name, balance), balance, 1e-12, equal_nan=True)
        for name, balance in closing.items():
            self._set(name, members, balance)
        self.balance_columns |= set(closing)

    def _add_pensions(self, block: Block) -> None:
        """A pension is carried if its amount is a census column, which the first row that pays it then raises."""
        members, cohort = block.cohorts.members, block.cohorts.cohort
        multiples: dict[str, Floats] = {}
        by_term = [(term, _next_years_multiple(term)[cohort]) for term in block.terms]
        for term, multiple in by_term:
            amount = term.benefit.amount
            if amount.op == "column" and amount.value not in _MOVING_COLUMNS:
                earlier = multiples.get(amount.value, multiple)
                multiples[amount.value] = np.where(np.isnan(earlier), multiple, earlier)
        multiples = {name: np.nan_to_num(multiple, nan=1.0) for name, multiple in multiples.items()}
        for name, multiple in multiples.items():
            self._set(name, members, self._census.numbers(name)[members] * multiple)
        self.pension_columns |= set(multiples)
        for term, multiple in by_term:
            amount, paid = term.benefit.amount, ~np.isnan(multiple)
            carried = multiples.get(amount.value, 1.0) if amount.op == "column" else 1.0
            others = [node for node in _formulas(term.benefit) if node is not amount or node.op != "column"]
            moved = [
                multiples[node.value] != 1 for node in walk(others) if node.op == "column" and node.value in multiples
            ]
            self.rebased[members] |= paid & ((carried != multiple) | _restarts(block, term))
            self.rebased[members] |= np.any(moved, axis=0)
        self.rebased[members] |= any(map(_reads_today, self._case.paid_to(block.status)))


def _formulas(benefit: Benefit) -> Iterator[Node]:
    nodes = (benefit.condition, *benefit.amounts, benefit.starts, benefit.ends, benefit.increase)
    return (node for node in (*nodes, benefit.deferred_increase, *benefit.form.nodes) if node is not None)


def _is_accruing(benefit: Benefit) -> bool:
    return benefit.attribution is not None and benefit.attribution.rule == "accruing"


def _reads_today(benefit: Benefit) -> bool:
    """For a member who has left, a formula's age and year are the valuation date's."""
    own = [node for node in (benefit.amount, benefit.condition, benefit.increase, benefit.ends) if node is not None]
    dated = any(node.op == "column" and node.value in _MOVING_COLUMNS for node in walk(own))
    return dated or not all(node.fixed for node in _formulas(benefit))


def _next_years_multiple(term: Term) -> Floats:
    """For each cohort, next year's amount over this year's: NaN if none is paid, and 0 for a lump sum now due."""
    multiple = np.full(len(term.probability), np.nan)
    for payout in term.payouts:
        multiple[payout.cohorts] = payout.amount_next_year()
    return multiple


def _restarts(block: Block, term: Term) -> Bools:
    """Whose instalments, increases or period certain will be counted from another date next year."""
    census, members = block.case.census, block.cohorts.members
    shifted, certain = np.zeros((2, len(block.cohorts)), dtype=bool)
    for payout in term.payouts:
        shifted[payout.cohorts] = payout.restarts()
        certain[payout.cohorts] = payout.is_guaranteed() & (payout.start < 1 - NEAR)
    wait = (
        census.numbers("start_age") - census.numbers("age") if "start_age" in census.columns else census.rows * np.nan
    )
    has_begun = (wait[members] <= 0) & (block.status != "deferred")
    is_due = (wait[members] > 0) & (wait[members] <= 1 + NEAR)
    return np.asarray(shifted[block.cohorts.cohort] | (certain[block.cohorts.cohort] & ~has_begun) | is_due)
