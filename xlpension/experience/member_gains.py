"""The gains from members' experience: decrements, new members, and changes in pay, pensions and data."""

from collections.abc import Callable, Iterable

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.engine.arithmetic import ratio
from xlpension.engine.methods.base import IndividualMethod
from xlpension.engine.valuation import Valuation
from xlpension.experience.ageing import a_year_on
from xlpension.experience.causes import CAUSES, RETIREMENT, causes_of_change
from xlpension.experience.expected import ExpectedYear
from xlpension.experience.interest import year_of_interest
from xlpension.experience.matching import ACTIVE, BENEFICIARY, DISABLED, RETIRED, Matching
from xlpension.model.case import Case
from xlpension.model.census import CARRIED_LIABILITY, Census, past_pay_columns
from xlpension.model.decrements import EXITS
from xlpension.model.forms.grammar import forms_where

SOURCES = (
    *EXITS,
    *("pensioner_deaths", "new_beneficiaries", "cash_outs", "pay", "balances", "pension_increases", "new_entrants"),
    *("data_changes", "entry_age_drift", "rebasing", "percentile_margin", "psi_change"),
    *("plan_change", "assumption_change"),
)
_FROM_DATES, _A_DAY = ("age", "service", "credited"), 1.01 / 365
Value = Callable[[Case], Valuation]


class Ledger:
    """Gains by source, at the year's end, with a line for each of last year's rows and then each new row."""

    def __init__(self, matching: Matching) -> None:
        new = matching.origin < 0
        self.new_rows: Ints = np.flatnonzero(new)
        self.line: Ints = np.where(new, len(matching.before) + np.cumsum(new) - 1, matching.origin)
        self.size = len(matching.before) + len(self.new_rows)
        self.gains = {source: np.zeros(self.size) for source in SOURCES}

    def of_old(self, amounts: Floats) -> Floats:
        return np.concatenate([amounts, np.zeros(len(self.new_rows))])

    def of_new(self, amounts: Floats) -> Floats:
        return np.bincount(self.line, amounts, self.size).astype(float)

    def post_old(self, source: str, amounts: Floats) -> None:
        self.gains[source] += self.of_old(amounts)

    def post(self, source: str, amounts: Floats) -> None:
        """Amounts for each row of this year's census."""
        self.gains[source] += self.of_new(amounts)


class MemberGains:
    """Gains by source, on last year's plan and basis. Each is a difference between two values of the same lives.

    With L the expected liability a year on of a life that stays, a decrement's gain is
    (actual exits x L - their cost) - (expected exits x L - their expected cost).
    L comes from last year's census, aged and valued afresh. Where that disagrees with last year's terms, the
    difference is left unexplained.
    """

    def __init__(
        self, opening: Valuation, matching: Matching, method: IndividualMethod, value: Value, psi: float
    ) -> None:
        self._opening, self._matching, self._method, self._value = opening, matching, method, value
        self._year, self._growth = ExpectedYear(opening, method), year_of_interest(opening.case.basis)
        self.ledger, self._psi = Ledger(matching), psi
        self._carried = method.carried_forward(opening)
        self._aged = self._year.ageing.census((self._year.survival == 0) & ~opening.active, self._carried)
        self._older = aged = self._valued(self._aged)
        self._as_aged, self._drift = method.liability(aged), np.zeros(len(opening.count)) + method.drift(opening, aged)
        self._expected = self._released_by_exit()
        self.carried_for = 0  # under ILP, how many of this year's rows were given last year's carried liability
        self.closing = self._valued(self._with_carried(matching.after))
        self._actual = method.liability(self.closing)
        self.payments = self.ledger.of_old(opening.count * self._year.pensions * self._growth)
        self._post_expected()
        self._post_leavers()
        self._post_continuing()
        self._post_new_members()

    def as_expected(self) -> dict[str, Floats]:
        """For each of last year's rows, its lives, and the values a year on of one life that stays."""
        count, matching, older = self._opening.count, self._matching, self._older
        stayed = self.ledger.of_new(matching.lives * matching.stays)[: len(count)]
        lives = {"count": count, "expected_to_stay": count * self._year.survival, "stayed": stayed}
        values = {name: older[name] if older.has(name) else np.full(len(count), np.nan) for name in ("pvfb", "pvfs")}
        amounts = {name: self._aged.numbers(name) for name in ("pay", "benefit")}
        return lives | amounts | values | {"liability": self._expected}

    def _valued(self, census: Census) -> Valuation:
        case = self._opening.case
        return self._value(a_year_on(case, census).at_interest(case.basis.interest.rolled_forward(1)))

    def _released_by_exit(self) -> Floats:
        """L: the liability a year on of a life that stays. If all were to retire, the value of that pension."""
        year = self._year
        pension = ratio(year.awards[RETIREMENT], year.leaving[RETIREMENT]) * self._growth * self._psi
        return np.where((year.survival == 0) & (year.leaving[RETIREMENT] > 0), pension, self._as_aged + self._drift)

    def _from_origin(self, by_old_row: Floats) -> Floats:
        return np.where(self._matching.origin >= 0, by_old_row[..., self._matching.origin], 0.0)

    def _with_carried(self, census: Census) -> Census:
        """Under ILP, a member with no carried liability is given what last year's valuation carried."""
        given = census.columns.get(CARRIED_LIABILITY, np.full(len(census), np.nan))
        if not self._carried or not isinstance(given, np.ndarray):
            return census
        carried = self._from_origin(self._aged.numbers(CARRIED_LIABILITY)) * self._matching.stays
        self.carried_for = int(np.count_nonzero(carried[np.isnan(given)]))
        return census.with_columns(**{CARRIED_LIABILITY: np.where(np.isnan(given), carried, given)})

    def _post_expected(self) -> None:
        """Expected cost of the exits and deaths - their probability x L."""
        year, count, post = self._year, self._opening.count, self.ledger.post_old
        growth = self._growth * self._psi
        for cause, awards, chance in zip(EXITS, year.awards, year.leaving, strict=True):
            post(cause, count * (awards * growth - chance * self._expected))
        dying = (1 - year.survival) * ~self._opening.active
        post("pensioner_deaths", count * (year.survivors * growth - dying * self._expected))
        post("percentile_margin", count * (year.margin * growth + year.pensions * (growth - self._growth)))
        later = year.later * growth - self._method.later_income(self._opening) * self._growth
        post("rebasing", count * year.ageing.rebased * (later - year.survival * self._expected))

    def _post_leavers(self) -> None:
        """For each actual leaver: L - this year's liability - the payments that the exit brought."""
        matching, year = self._matching, self._year
        causes, lives = causes_of_change(matching, year.leaving), matching.lives * ~matching.stays
        released = lives * self._from_origin(self._expected)
        cost = np.where(matching.is_survivor, self.closing.count, lives) * self._actual
        paid_on = dict(zip(EXITS, ratio(year.awards_paid, year.leaving), strict=True))
        paid_on["pensioner_deaths"] = ratio(year.death_benefits, 1 - year.survival)
        for position, source in enumerate(CAUSES):
            if (rows := causes == position).any():
                paid = lives * rows * (self._from_origin(paid_on[source]) * self._growth if source in paid_on else 0.0)
                self.payments += self.ledger.of_new(paid)
                self.ledger.post(source, (released - cost) * rows - paid)

    def _post_continuing(self) -> None:
        """For those whose status is unchanged: the fall in liability as each kind of actual data replaces the expected.

        Pay comes first, then balances and pensions, then everything else.
        """
        matching, ageing, post = self._matching, self._year.ageing, self.ledger.post
        lives, active = matching.lives * matching.stays, matching.now == ACTIVE
        post("retirement", lives * self._from_origin(self._expected - self._as_aged - self._drift))  # put off
        post("entry_age_drift", lives * self._from_origin(self._drift))
        census, liability = self._aged.take(matching.origin.clip(0)), self._from_origin(self._as_aged)
        pay = ["pay", *past_pay_columns(census).values()]
        widowed = self._widowed()
        popped_up = widowed & (self._from_origin(self._year.changes_if_widowed * 1.0) > 0)
        steps = (
            ("rebasing", _FROM_DATES, self._only_leap_days(census)),
            ("pay", pay, active),
            ("balances", ageing.balance_columns, active),
            ("pension_increases", ageing.pension_columns, ~active & ~popped_up),
        )
        for source, names, among in steps:
            census, changed = _updated(census, matching.after, names, among & (lives > 0))
            if changed.any():
                revalued = liability.copy()
                revalued[changed] = self._method.liability(self._valued(census.take(changed)))
                post(source, lives * (liability - revalued))
                liability = revalued
        rest = lives * (liability - self._actual)
        post("pensioner_deaths", rest * widowed)
        post("data_changes", rest * ~widowed)

    def _only_leap_days(self, aged: Census) -> Bools:
        """Whose dates are as they were, but give an age or service that is up to a day out."""
        actual, same = self._matching.after, np.ones(len(aged), dtype=bool)
        dates = [name for name in ("birth_date", "hire_date") if name in aged.columns and name in actual.columns]
        for names, slack in ((dates, 0.0), (_FROM_DATES, _A_DAY)):
            for name in names:
                same &= ~(np.abs(aged.numbers(name) - actual.numbers(name)) > slack)
        return same & bool(dates)

    def _widowed(self) -> Bools:
        """Pensioners whose form no longer covers a spouse."""
        matching = self._matching
        before, after = (_covers_spouse(census) for census in (matching.before, matching.after))
        return np.asarray(before[matching.origin] & ~after & np.isin(matching.now, (RETIRED, DISABLED)))

    def _post_new_members(self) -> None:
        """The liability of lives that last year's census lacks is a loss, and that of lives that vanished a gain."""
        matching = self._matching
        cost, new = matching.extra * self._actual, matching.origin < 0
        joined, bereaved = new & (matching.now == ACTIVE), matching.now == BENEFICIARY
        self.ledger.post("new_entrants", -cost * joined)
        self.ledger.post("new_beneficiaries", -cost * bereaved)
        self.ledger.post("data_changes", -cost * ~(joined | bereaved))
        self.ledger.post_old("data_changes", matching.vanished * self._expected)


def _updated(census: Census, actual: Census, names: Iterable[str], among: Bools) -> tuple[Census, Bools]:
    """The census with some members' actual values in some columns, and whose values that changes."""
    changed, columns = np.zeros(len(census), dtype=bool), {}
    for name in names:
        old, new = census.columns[name], actual.columns.get(name, np.full(len(census), np.nan))
        if isinstance(old, np.ndarray) and isinstance(new, np.ndarray):
            differs = among & (old != new) & (~np.isnan(new) | (name.startswith("pay_") & ~np.isnan(old)))
            changed, columns[name] = changed | differs, np.where(differs, new, old)
    return census.with_columns(**columns), changed


def _covers_spouse(census: Census) -> Bools:
    form, married = census.columns.get("form"), census.columns.get("married")
    covered = np.ones(len(census), dtype=bool)
    if form is not None and not isinstance(form, np.ndarray):
        covered &= forms_where(form, lambda written: written.kind.has_spouse)
    return covered & (married != 0) if isinstance(married, np.ndarray) else covered
