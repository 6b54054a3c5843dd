"""What every form of payment must say of itself, with the answers of a pension that the member draws."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.life.interest import Interest
from xlpension.life.lifetimes import Claims, Schedule
from xlpension.life.mortality import SLACK, Mortality
from xlpension.life.streams import Life, PaymentRule, Stream
from xlpension.model.decrements import status_after
from xlpension.model.forms.legs import Annuity, Leg
from xlpension.model.forms.words import Word

TABLES = ("in_payment", "while_deferred", "spouse_table")
Counts = Sequence[Ints | None]


def in_mid_year(time: Floats) -> Bools:
    return (time > SLACK) & (time < 1 - SLACK)


class BenefitAtExits(Protocol):
    """A Plan row, at the exits where it is paid in one form. Each array has an entry for each exit."""

    on: str
    age: Floats  # today
    exit: Floats
    start: Floats
    increase: Floats
    commencement: Floats  # `start`, or for a pensioner when the pension began

    def amount(self) -> Floats:
        """The row's amount. Only a form that `reads_amount` may ask."""

    def number(self, word: Word) -> Floats:
        """The number beside one of the form's words, or 0."""

    def married(self, among: Bools) -> Floats: ...
    def spouse_age(self, among: Bools) -> Floats: ...

    def usual_start_age(self) -> Floats:
        """The age at which a leaver's own pension would begin."""

    def warn(self, among: Bools, message: str, kind: str) -> None: ...

    def refuse(self, among: Bools, message: str, kind: str) -> None:
        """Refuse the census form of the members at these exits, if there are any."""


class ByLifetime(NamedTuple):
    """What a payout costs, for each length of the member's life and of the spouse's.

    `member` and `spouse` hold runs of falling chances, [exit, step], such as that of being alive for each instalment.
    `value` is told how many steps of each run an outcome reaches, as by `lifetimes.one_lifetime`. It gives values that
    broadcast to [exit, member's outcome, spouse's outcome], on any scale: they are used as multiples of their mean.
    """

    member: list[Floats]
    spouse: list[Floats]
    value: Callable[[Counts, Counts], Floats]


def all_or_nothing(starting: Floats) -> ByLifetime:
    """The outcomes of a benefit whose cost is certain once it begins."""
    claims = Claims(np.ones_like(starting), starting)
    return ByLifetime([starting], [], lambda member, _: claims.paid(member[0])[:, :, None])


@dataclass(frozen=True, eq=False)
class Payout(ABC):
    """A benefit of 1, in one form, at some exits that share their mortality tables.

    Each array has an entry for each exit. Times are years from today, and ages are today's. The member is alive at the
    exit, unless it is a death.
    """

    example: ClassVar[str]  # for messages
    words: ClassVar[tuple[Word, ...]] = ()  # it is written with all of these
    optional_words: ClassVar[tuple[Word, ...]] = ()
    in_census: ClassVar[bool] = True  # whether a census can give it as a member's form
    unused_columns: ClassVar[tuple[str, ...]] = ()  # of the Plan
    recipient: ClassVar[Literal["member", "spouse"] | None] = "member"
    is_pension: ClassVar[bool] = True  # regular payments that start at `start`
    is_rider: ClassVar[bool] = False  # it is paid beside the member's own pension, and not in its place
    is_temporary: ClassVar[bool] = False
    takes_start_age: ClassVar[bool] = True  # from the census, if the row gives no `starts`
    reads_amount: ClassVar[bool] = False  # its value is not in proportion to the amount
    scales_with_increases: ClassVar[bool] = True  # its value after an increase is in proportion to the pension
    has_spouse: ClassVar[bool] = False
    changes_if_widowed: ClassVar[bool] = False  # the member's own pension does
    lives: ClassVar[int] = 1  # that its outcomes depend on
    times: ClassVar[tuple[str, ...]] = ("exit", "start", "end")  # its fields that are times
    ages: ClassVar[tuple[str, ...]] = ("age",)

    cohorts: Ints
    moments: Ints
    on: str
    year: Floats | float | None  # today's calendar year
    age: Floats
    exit: Floats
    start: Floats
    end: Floats
    first_amount: Floats  # 1, with the increases between the exit and the start
    deferred_increase: Floats
    increase: Floats
    simple: bool  # each increase is on the first year's amount
    rule: PaymentRule
    in_payment: Mortality
    while_deferred: Mortality
    spouse_table: Mortality | None

    # Reading the Plan

    @classmethod
    def misfit(cls, on: str, numbered: Collection[Word]) -> str | None:
        """The form to use instead, if this one cannot be paid on that cause. `numbered` are its words with a number."""
        return None

    @classmethod
    def own_fields(cls, benefit: BenefitAtExits) -> dict[str, Floats]:
        """The fields that a subclass adds."""
        return {}

    @classmethod
    def needs_tables(cls, benefit: BenefitAtExits) -> bool:
        return True

    def as_paid(self) -> Iterator["Payout"]:
        """The same exits, each in the simplest form that pays the same."""
        yield self

    # Value and payments

    @abstractmethod
    def legs(self) -> Iterator[Leg]:
        """Streams and lump sums that add up to its expected payments."""

    def survival_to_start(self) -> Floats:
        """The chance that it begins: that the member lives from the exit to the start."""
        if not (self.start > self.exit).any():
            return np.ones(len(self.start))
        return self.while_deferred.survival(self.age, self.year, self.exit, self.start)

    def table_at_fault(self, at: int) -> tuple[str, float]:
        """For an exit that cannot be valued: which of TABLES falls short, and from what age."""
        if np.isnan(self.survival_to_start()[at]):
            return "while_deferred", self.age[at] + self.exit[at]
        return "in_payment", self.age[at] + self.start[at]

    # Outcomes

    @abstractmethod
    def by_lifetime(self, starting: Floats, interest: Interest, by_year: bool) -> ByLifetime:
        """`starting` is the chance that it begins, [exit, 1]. With `by_year`, a year's instalments are one step."""

    @abstractmethod
    def outcome_keys(self) -> tuple[list[Floats], list[Floats]]:
        """All that `by_lifetime` depends on: ages and times, and then the rest."""

    def starting_given(self, first_pension: Floats | None) -> Floats:
        """The chance that it begins, given something with this chance: that the exit's first pension does.

        None if the exit brings no pension, and survival to the start counts at its mean.
        """
        own = self.survival_to_start()
        return np.ones(len(own)) if first_pension is None else np.minimum(own / first_pension, 1)

    def percentile(self, confidence: float, interest: Interest) -> Floats | None:
        """A percentile of the value of a pension of 1 that has begun. None if it is to be found from the outcomes."""
        return None

    # Head count

    def awaited_by(self) -> Life | None:
        """Who counts as deferred between the exit and the start."""
        return Life(self.while_deferred, self.age, self.year)

    def spouses_covered(self) -> Floats | float:
        """The share of members whose spouse it counts too."""
        return 0.0

    def one_each(self) -> "Payout":
        """A payout of a level 1 a year to each person who draws this one."""
        level = np.zeros(len(self.start))
        return replace(self, first_amount=level + 1, increase=level, deferred_increase=level)

    # A year on, for those who have left

    @property
    def yearly_increase(self) -> Floats:
        """From one year to the next, once it has started."""
        return self.increase

    def first_year(self) -> Self:
        """Only what is paid in the coming year."""
        return replace(self, end=np.minimum(self.end, 1.0))

    def after_first_year(self) -> Self:
        """The payments from next year on, if the member and any spouse are then alive."""
        period, begun = self.rule.period, self.start < 1 - SLACK
        resumes = self.start + np.ceil((1 - self.start - SLACK) / period) * period if period else np.ones(len(begun))
        start = np.where(begun, resumes, self.start)
        growth = np.where(start >= self.start + 1 - SLACK, 1 + self.yearly_increase, 1.0)
        return replace(
            self,
            exit=np.ones(len(start)),
            start=start,
            first_amount=self.first_amount * growth,
            increase=self.increase / growth if self.simple else self.increase,
        )

    def amount_next_year(self) -> Floats:
        """The amount that next year's census should show, for each 1 in this year's."""
        waits = self.start > SLACK
        revalued = self.first_amount ** (np.minimum(self.start, 1) / np.where(waits, self.start, 1.0))
        return np.where(waits, revalued, 1 + self.yearly_increase)

    def survival_for_a_year(self) -> Floats | None:
        """The member's chance of living through the coming year, on this benefit's tables. None if they do not say."""
        starts = np.minimum(self.start, 1.0)
        deferred = self.while_deferred.survival(self.age, self.year, 0, starts)
        return deferred * self.in_payment.survival(self.age, self.year, starts, 1)

    def restarts(self) -> Bools:
        """Where its payment dates or its increases will count from another date in next year's valuation."""
        return np.asarray(in_mid_year(self.start) | (self.simple & (self.increase != 0)))

    def is_guaranteed(self) -> Bools:
        """Where some of its value depends on when the pension began."""
        return np.zeros(len(self.start), dtype=bool)

    # Helpers

    @property
    def member(self) -> Life:
        return Life(self.in_payment, self.age, self.year)

    @property
    def is_of_a_leaver(self) -> bool:
        """Whether the member has left with a pension that is yet to begin."""
        return status_after(self.on) == "deferred"

    def year_of(self, exits: Ints | int) -> Floats | float | None:
        return self.year[exits] if isinstance(self.year, np.ndarray) else self.year

    def arrays(self) -> dict[str, Any]:
        return {each.name: a for each in fields(self) if isinstance(a := getattr(self, each.name), np.ndarray)}

    def take(self, exits: Ints | Bools) -> Self:
        return replace(self, **{name: array[exits] for name, array in self.arrays().items()})

    def as_form(self, form: type["Payout"]) -> "Payout":
        """In another form, whose fields this one has."""
        return form(**{each.name: getattr(self, each.name) for each in fields(form)})

    def later(self, years: Floats, year: float | None) -> Self:
        """As seen some years earlier, in the calendar year `year`."""
        times: dict[str, Any] = {name: getattr(self, name) + years for name in self.times}
        return replace(self, **times, **{name: getattr(self, name) - years for name in self.ages}, year=year)

    def stream(self, life: Life) -> Stream:
        return Stream((life,), self.start, self.end, self.increase, self.simple)

    def schedule(self, life: Life, interest: Interest) -> Schedule:
        return Schedule(self.stream(life), interest, self.rule)

    def annuity(self, multiple: Floats, lives: tuple[Life, ...], begin: Floats, end: Floats) -> Iterator[Annuity]:
        """Payments between two times while all the lives, alive at the start, are alive.

        They are those from the start to `end`, less those from the start to `begin`.
        """
        for sign, until in ((1, end), (-1, begin)):
            paid = np.flatnonzero((multiple != 0) & (end > begin) & (until > self.start))
            if len(paid):
                some = tuple(Life(life.mortality, life.age[paid], self.year_of(paid)) for life in lives)
                stream = Stream(some, self.start[paid], until[paid], self.increase[paid], self.simple)
                yield Annuity(paid, sign * multiple[paid], stream, self.rule)
