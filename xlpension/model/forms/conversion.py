"""Actuarial equivalence: what 1 a year for life buys in another form. Each form is valued from its own legs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlpension.cells import Bools, Floats
from xlpension.life.annuities import YEARLY, once_for_each, while_alive
from xlpension.life.interest import Interest, make_interest
from xlpension.life.mortality import Mortality
from xlpension.life.streams import Life, PaymentRule
from xlpension.model.forms.conversion_forms import ConversionForm, LevelIncome, has_spouse
from xlpension.model.forms.grammar import WrittenForm
from xlpension.model.forms.legs import Annuity, Leg
from xlpension.model.forms.life import LifeAnnuity
from xlpension.model.forms.lump_sum import LumpSum
from xlpension.model.forms.payout import Payout
from xlpension.model.forms.words import Word

NO_EQUIVALENT = (
    "No one amount in that form is worth the life pension at that age. In a refund, the amount is for each 1 a year of "
    "life pension, as in refund(5), and a bare refund needs interest above 0."
)
_TOLERANCE = 1e-13  # of the life pension's value
_MOST_STEPS = 50
_LEAST_SLOPE = 1e-4  # below it, very different pensions are worth the same


def conversion_factor(
    form: ConversionForm,
    member: Life,
    spouse: Life | None,
    interest: Any,
    *,
    rule: PaymentRule = YEARLY,
    defer: Any = 0,
    deferral: Mortality | None = None,
    increase: Any = 0,
) -> Floats:
    """The amount in a form that is worth 1 a year for life, or NaN where there is none. The arrays broadcast.

    `interest` is an `Interest` or flat rates. Both pensions start in `defer` years, with the member and the spouse
    then alive. A lump sum is paid today, so it alone allows for death before then, on `deferral` if that is given.
    """
    curve = interest if isinstance(interest, Interest) else None
    second = spouse if spouse and has_spouse(form) else member
    year = member.year if second.year is None else second.year

    def factors(*columns: Floats) -> Floats:
        rates, ages, spouse_ages, years, starts, increases = np.broadcast_arrays(*columns)
        found = np.full(len(rates), np.nan)
        for rate in np.unique(rates[np.abs(rates) < 1]):
            some = (rates == rate) & (starts >= 0)
            dated = None if year is None else years[some]
            lives = Life(member.mortality, ages[some], dated), Life(second.mortality, spouse_ages[some], dated)
            basis = _Equivalence(*lives, starts[some], increases[some], curve or make_interest(float(rate)), rule)
            found[some] = basis.factor(form, deferral or member.mortality)
        return np.where(np.isfinite(found), found, np.nan)

    with np.errstate(all="ignore"):
        rates = 0 if curve else interest
        return once_for_each(factors, rates, member.age, second.age, 0 if year is None else year, defer, increase)


@dataclass(frozen=True, eq=False)
class _Equivalence:
    """Members who retire at `start`, and the basis that their pensions are valued on. Arrays have an entry for each."""

    member: Life
    spouse: Life
    start: Floats
    increase: Floats
    interest: Interest
    rule: PaymentRule
    _annuities: dict[tuple[object, ...], Floats] = field(default_factory=dict)

    def factor(self, form: ConversionForm, deferral: Mortality) -> Floats:
        _, age, year = self.member
        life = self.value(LifeAnnuity, {})
        if isinstance(form, LevelIncome):  # the instalments from that age on, over all of them
            return 1 - self.value(LifeAnnuity, {}, end=form.age - age) / life
        if form.kind is LumpSum:
            return life * deferral.survival(age, year, 0, self.start)
        is_alive = self.spouse.mortality.covers(self.spouse.age, year, self.start, self.start)
        return np.where(is_alive, self._worth(form, life), np.nan)

    def _worth(self, form: WrittenForm, life: Floats) -> Floats:
        """The pension f with value(f) = life. It is life / value(1), unless the form's terms depend on f.

        If they do, the value is linear in f (a pop-up) or convex (a refund), and secants from above settle on f.
        """
        bare = {word: word.if_converted for word in form.numbers if word.if_converted and form.numbers[word] is None}
        at_start = life / self.interest.discount(self.start)

        def excess(pension: Floats) -> Floats:
            numbers = {**form.numbers, **{word: number(pension, at_start) for word, number in bare.items()}}
            return self.value(form.kind, numbers, pension) / life - 1

        last = np.ones(len(life))
        last_excess = excess(last)
        pension, slope = 1 / (1 + last_excess), np.ones(len(life))
        if not bare and not form.kind.reads_amount:
            return pension
        for _ in range(_MOST_STEPS):
            over = excess(pension)
            if not (unsettled := np.abs(over) > _TOLERANCE).any():
                break
            slope = np.where(unsettled, (over - last_excess) / (pension - last), slope)
            last, last_excess, pension = pension, over, np.where(unsettled, pension - over / slope, pension)
            pension = np.where((pension > 0) & (slope > _LEAST_SLOPE), pension, np.nan)
        return np.where(np.abs(over) <= _TOLERANCE, pension, np.nan)

    def value(self, kind: type[Payout], numbers: Mapping[Word, Any], pension: Any = 1.0, end: Any = np.inf) -> Floats:
        """The value today of a pension in one form, given that it starts."""
        total = np.zeros(len(self.start))
        for leg in self._legs(kind, numbers, total + pension, total + end):
            total[leg.exits] += self._annuity(leg) if isinstance(leg, Annuity) else leg.values(self.interest)[0]
        return np.asarray(pension * total)

    def _annuity(self, leg: Annuity) -> Floats:
        """The same annuities come again, in one form and from step to step, so each is valued once."""
        stream = leg.stream
        arrays = (leg.exits, stream.start, stream.end, stream.increase, *(life.age for life in stream.lives))
        key = (leg.rule, *(life.mortality for life in stream.lives), *(array.tobytes() for array in arrays))
        if key not in self._annuities:
            self._annuities[key] = while_alive(stream, self.interest, leg.rule)
        return leg.multiple * self._annuities[key]

    def _legs(self, kind: type[Payout], numbers: Mapping[Word, Any], pension: Floats, end: Floats) -> Iterator[Leg]:
        retirement, each = _Retirement(self, numbers, pension), np.arange(len(self.start))
        return kind(
            **kind.own_fields(retirement),
            cohorts=each,
            moments=each,
            on=retirement.on,
            year=self.member.year,
            age=self.member.age,
            exit=self.start,
            start=self.start,
            end=end,
            first_amount=np.ones(len(each)),
            deferred_increase=np.zeros(len(each)),
            increase=self.increase,
            simple=False,
            rule=self.rule,
            in_payment=self.member.mortality,
            while_deferred=self.member.mortality,
            spouse_table=self.spouse.mortality,
        ).legs()


class _Retirement:
    """What a form asks of a Plan's row (`payout.BenefitAtExits`), for a married member whose pension starts at once."""

    on = "retirement"

    def __init__(self, basis: _Equivalence, numbers: Mapping[Word, Any], pension: Floats) -> None:
        self._spouse_age, self._numbers, self._pension = basis.spouse.age, numbers, pension
        self.age: Floats = basis.member.age
        self.exit = self.start = self.commencement = basis.start
        self.increase = basis.increase

    def amount(self) -> Floats:
        return self._pension

    def number(self, word: Word) -> Floats:
        number = self._numbers.get(word)
        return np.full(len(self.age), 0.0 if number is None else number)

    def married(self, among: Bools) -> Floats:
        return np.ones(len(self.age))

    def spouse_age(self, among: Bools) -> Floats:
        return np.asarray(self._spouse_age)

    def usual_start_age(self) -> Floats:
        return self.age + self.start

    def warn(self, among: Bools, message: str, kind: str) -> None:
        """The forms warn, and refuse, only of those whose pensions have begun."""

    refuse = warn
