"""How a benefit of 1 is paid once it is due: its form, opened into streams of payments."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.engine.decrements import outside_table
from xlpension.engine.scopes import MomentScope
from xlpension.errors import PensionError, Problem
from xlpension.life.mortality import Mortality, constant_table, make_mortality
from xlpension.life.streams import Life, Stream, stream_values
from xlpension.model.basis import Basis
from xlpension.model.census import INACTIVE_STATUSES
from xlpension.model.formula.life_tables import alike, placed
from xlpension.model.formula.nodes import Node
from xlpension.model.formula.scope import Limits
from xlpension.model.plan import Benefit

_AGE = Limits("The age", -1, 150, "Give an age, not a date: at most 150.")
_INCREASE = Limits("The increase", -0.999, 0.999, "Give a yearly rate under 100%, such as 2%.", "increase")
_SHARE = Limits("The survivor's share", 0, 1, "Give a share from 0 to 100%, as in joint(50%).")
_MARRIED = Limits("married", 0, 1, "Give a share from 0 to 100%.")
_CERTAIN = Limits("The period certain", 0, 100, "Give years, as in certain(10), up to 100.")
_BEFORE_PENSION = ("withdrawal", "deferred")
_NO_SURVIVOR = (
    "A beneficiary is already the survivor, so a joint form would pay a second one. If it is the form that the member "
    'had, give the survivor\'s own pension as the benefit, and add a row on beneficiary with the form "life".'
)
_IMMORTAL = make_mortality(constant_table(0))


@dataclass(frozen=True, eq=False)
class Payout:
    """A benefit of 1 at some exits that share their mortality tables. Each array has an entry for each exit.

    Times are years from today. The member is alive at the exit, unless it is a death, and so is any spouse of a
    `spouse` form. The spouse of a joint form is there, when the pension starts, with the chance `married`.
    """

    cohorts: Ints
    moments: Ints
    on: str
    year: Floats | float | None  # today's calendar year
    age: Floats  # today
    exit: Floats
    start: Floats
    end: Floats
    scale: Floats  # the increases before payment starts
    deferred_increase: Floats
    increase: Floats
    simple: bool
    arrears: float  # how long after its period begins an instalment is paid
    lump_sum: Bools
    certain_until: Floats
    joint: Floats  # the survivor's share
    married: Floats
    spouse_only: Bools
    dies_before: Floats  # a spouse form pays only if the member dies before this time
    spouse_age: Floats  # today
    in_payment: Mortality
    while_deferred: Mortality
    spouse_table: Mortality | None

    def year_of(self, exits: Ints | int) -> Floats | float | None:
        return self.year[exits] if isinstance(self.year, np.ndarray) else self.year

    def reaching(self) -> Floats:
        """The chance that the member lives from the exit to the start. A lump sum on death needs no one to."""
        if not (self.start > self.exit).any():
            return np.ones(len(self.start))
        chance = self.while_deferred.survival(self.age, self.year, self.exit, self.start)
        return np.where(self.lump_sum, 1.0, chance) if self.on == "death" else chance

    def legs(self) -> Iterator[tuple[Ints, Floats, Stream | None]]:
        """Some of the exits, a multiple for each, and the stream that it multiplies; None is 1 paid at the start."""
        own = np.where(self.spouse_only, 0.0, self.scale * self.reaching())
        pension, guaranteed = np.where(self.lump_sum, 0.0, own), np.minimum(self.certain_until, self.end)
        if len(paid := np.flatnonzero(self.lump_sum & (own != 0))):
            yield paid, own[paid], None
        member = Life(self.in_payment, self.age, self.year)
        yield from self._window(pension, (), self.start, guaranteed)
        yield from self._window(pension, (member,), guaranteed, self.end)
        if self.spouse_table is None:
            return
        spouse = Life(self.spouse_table, self.spouse_age, self.year)
        beyond = (self.spouse_age + self.start >= self.spouse_table.limit) & (self.spouse_table.last_age == "close")
        share = np.where(beyond | (self.joint == 0), 0.0, pension * self.joint * self.married)
        yield from self._window(share, (spouse,), guaranteed, self.end)
        yield from self._window(-share, (member, spouse), guaranteed, self.end)
        if self.spouse_only.any():
            living = self.scale * self.spouse_table.survival(self.spouse_age, self.year, self.exit, self.start)
            yield from self._spouse_legs(np.where(self.spouse_only & ~beyond, living, 0.0), spouse)

    @property
    def until_widowed(self) -> Mortality:
        """The member's table, for a spouse form that waits on the member's death."""
        return self.while_deferred if self.on in _BEFORE_PENSION else self.in_payment

    def _spouse_legs(self, living: Floats, spouse: Life) -> Iterator[tuple[Ints, Floats, Stream]]:
        if self.on == "death":
            yield from self._window(living, (spouse,), self.start, self.end)
            return
        # The instalments before this split fall within the cover; the rest turn only on dying within it.
        cover_ends = np.minimum(self.dies_before - self.arrears, self.end).clip(self.start)
        if self.on in _BEFORE_PENSION:
            stepped = (self.increase != self.deferred_increase) | (self.simple & (self.increase != 0))
            yield from self._legs_by_year_of_death(np.where(stepped, living, 0.0), spouse, cover_ends)
            living = np.where(stepped, 0.0, living)
        yield from self._window(living, (spouse,), self.start, self.end)
        # Less the payments while the member lives, and all of them if the member outlives the cover.
        yield from self._while_both_live(-living, spouse, cover_ends)
        limited = np.isfinite(self.dies_before)
        outlives = self._unwidowed(np.where(limited, self.dies_before, self.exit))
        yield from self._window(np.where(limited, -living * outlives, 0.0), (spouse,), cover_ends, self.end)

    def _legs_by_year_of_death(
        self, living: Floats, spouse: Life, cover_ends: Floats
    ) -> Iterator[tuple[Ints, Floats, Stream]]:
        """When the yearly rise changes at the member's death, each year's deaths start a pension of their own."""
        waiting = replace(self, increase=self.deferred_increase, simple=False)
        yield from waiting._while_both_live(-living, spouse, cover_ends)
        unwidowed = np.ones(len(living))
        for year in range(int(_AGE.high)):
            if not living.any():
                return
            begin = self.start + year
            later = replace(self, start=begin)
            still = self._unwidowed(np.minimum(begin + 1, self.dies_before))
            deaths, rest = (np.where(living == 0, 0.0, living * share) for share in (unwidowed - still, still))
            yield from later._window(deaths, (spouse,), begin, self.end)
            yield from later._window(rest, (spouse,), begin, np.minimum(begin + 1, cover_ends))
            goes_on = (living != 0) & (still != 0) & (begin + 1 < np.minimum(self.dies_before, self.end))
            surviving = spouse.mortality.survival(self.spouse_age, self.year, begin, begin + 1)
            living, unwidowed = np.where(goes_on, living * surviving * (1 + self.deferred_increase), 0.0), still

    def _unwidowed(self, until: Floats) -> Floats:
        return self.until_widowed.survival(self.age, self.year, self.exit, until)

    def _while_both_live(self, living: Floats, spouse: Life, until: Floats) -> Iterator[tuple[Ints, Floats, Stream]]:
        multiple = np.where(living == 0, 0.0, living * self._unwidowed(self.start))
        yield from self._window(multiple, (Life(self.until_widowed, self.age, self.year), spouse), self.start, until)

    def _window(
        self, multiple: Floats, lives: tuple[Life, ...], begin: Floats, end: Floats
    ) -> Iterator[tuple[Ints, Floats, Stream]]:
        """Payments between two times, as those up to the later less those up to the earlier."""
        for sign, until in ((1, end), (-1, begin)):
            paid = np.flatnonzero((multiple != 0) & (end > begin) & (until > self.start))
            if len(paid):
                some = tuple(Life(life.mortality, life.age[paid], self.year_of(paid)) for life in lives)
                stream = Stream(some, self.start[paid], until[paid], self.increase[paid], self.simple)
                yield paid, sign * multiple[paid], stream


# A payout's value today, and the same with each payment weighted by its time.
Pricing = Callable[[Payout, Basis], tuple[Floats, Floats]]


def expected_value(payout: Payout, basis: Basis) -> tuple[Floats, Floats]:
    value, timed = np.zeros((2, len(payout.start)))
    for paid, multiple, stream in payout.legs():
        if stream is None:
            leg = basis.interest.discount(payout.start[paid])
            timed_leg = leg * payout.start[paid]
        else:
            leg, timed_leg = stream_values(stream, basis.interest, basis.payment_rule)
        value[paid] += multiple * leg
        timed[paid] += multiple * timed_leg
    return value, timed


def payouts_of(benefit: Benefit, scope: MomentScope, needed: Bools) -> Iterator[Payout]:
    """The benefit's payouts at the moments where it can fall due."""
    career, form, spouse = scope.career, benefit.form, benefit.spouse
    rule = career.basis.payment_rule
    cohorts, moments = np.nonzero(needed)
    age, time = career.age[cohorts, 0], np.broadcast_to(scope.moments.time, needed.shape)[needed]

    def read(node: Node, limits: Limits, among: Bools | None = None) -> Floats:
        if node.op == "constant" and limits.low <= node.value <= limits.high:
            return np.full(len(age), node.value)
        if among is None:
            return scope.require(node, needed, limits)[needed]
        wanted = np.zeros_like(needed)
        wanted[needed] = among
        return np.where(among, scope.require(node, wanted, limits)[needed], 0.0)

    lump_sum, spouse_only = read(form.lump_sum, _SHARE) != 0, read(form.spouse, _SHARE) != 0
    joint, due = read(form.joint, _SHARE), read(benefit.starts, _AGE) - age
    start, deferred_increase = np.maximum(due, time), read(benefit.deferred_increase, _INCREASE)
    if benefit.on == "beneficiary" and joint.any():
        members = career.cohorts.members[np.isin(career.cohorts.cohort, cohorts[joint != 0])]
        place = career.case.census.place
        raise PensionError(Problem(_NO_SURVIVOR, place(member, "form"), "joint beneficiary") for member in members)
    # A pensioner's period certain runs from when the pension began.
    began = due if benefit.on in INACTIVE_STATUSES[1:] else start
    married = spouse_age = np.zeros(len(age))
    dies_before = np.full(len(age), np.inf)
    if spouse is not None:
        married = read(spouse.married, _MARRIED, joint != 0)
        spouse_age = read(
            spouse.age, _AGE._replace(what="The spouse's age", low=-100), spouse_only | (joint * married != 0)
        )
        last_age = read(form.dies_before, _AGE)
        if benefit.on in _BEFORE_PENSION:
            last_age = np.where(
                last_age > 0, last_age, read(spouse.usual_start_age, _AGE._replace(low=-150), spouse_only)
            )
        dies_before = np.where(last_age > 0, np.maximum(last_age - age, time), np.inf)
    columns = {
        "cohorts": cohorts,
        "moments": moments,
        "age": age,
        "exit": time,
        "start": start,
        "end": np.full(len(age), np.inf) if benefit.ends is None else read(benefit.ends, _AGE) - age,
        "scale": (1 + deferred_increase) ** (start - time),
        "deferred_increase": deferred_increase,
        "increase": read(benefit.increase, _INCREASE),
        "lump_sum": lump_sum,
        "certain_until": np.maximum(began + read(form.certain, _CERTAIN), start),
        "joint": joint,
        "married": married,
        "spouse_only": spouse_only,
        "dies_before": dies_before,
        "spouse_age": spouse_age,
    }
    if lump_sum.all() and not (start > time).any():
        tables = []  # no one's survival matters, so neither does their sex
    else:
        tables = [benefit.in_payment, benefit.while_deferred, *([spouse.mortality] if spouse else [])]
    for member, some in alike(career.today, [part for table in tables for part in table.parts], cohorts):
        chosen = [table.of(career.today, member) for table in tables] or [_IMMORTAL, _IMMORTAL]
        yield Payout(
            **{name: column if len(some) == len(age) else column[some] for name, column in columns.items()},
            on=benefit.on,
            year=career.calendar_year(cohorts[some]),
            simple=benefit.simple_increase,
            arrears=rule.period * (rule.timing == "immediate"),
            in_payment=chosen[0],
            while_deferred=chosen[1],
            spouse_table=chosen[2] if len(chosen) > 2 else None,
        )


def priced(payout: Payout, benefit: Benefit, scope: MomentScope, price: Pricing) -> tuple[Floats, Floats]:
    """The payout's values, or a refusal that names the table which falls short."""
    career = scope.career
    with placed(benefit.place), np.errstate(all="ignore"):
        value, timed = price(payout, career.basis)
    if not np.isnan(value).any():
        return value, timed
    at = int(np.isnan(value).argmax())
    age, leaves, start, cohort = payout.age[at], payout.exit[at], payout.start[at], payout.cohorts[at]
    spouse, table = benefit.spouse, payout.spouse_table
    if spouse and table and (payout.spouse_only[at] or payout.joint[at] * payout.married[at]):
        since = leaves if payout.spouse_only[at] else start
        if not table.covers(payout.spouse_age[at], payout.year_of(at), since, np.inf):
            raise outside_table(career, spouse.mortality, cohort, payout.spouse_age[at] + since, "The spouse of ")
    waits = payout.spouse_only[at] and payout.until_widowed is payout.while_deferred
    if waits or np.isnan(payout.reaching()[at]):
        raise outside_table(career, benefit.while_deferred, cohort, age + leaves)
    raise outside_table(career, benefit.in_payment, cohort, age + start)
