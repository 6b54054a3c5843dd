"""What a benefit pays to one couple, given when each dies: for simulating lives, or adding up every way they can die.

Time is in whole months from today, and each death falls in the middle of a month. The man is 50 and his wife 47.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from pymort_rates import rates

AGE, WIFE, MARRIED, YEAR, BASE_YEAR = 50, 47, 0.8, 2026, 2020
DEFERRED, RETIRED, DISABLED, SPOUSE, SCALE = 826, 818, 831, 825, 3610
MONTHS = 12 * 66
_rates = cache(rates)


@dataclass(frozen=True)
class Terms:
    """The assumptions, for the loops here and as a Basis."""

    frequency: int = 1
    in_arrears: bool = False
    segments: tuple[float, float, float] = (0.05, 0.05, 0.05)
    improving: bool = False
    period_of_death: bool = False  # in arrears, it is paid for too

    def basis(self):
        return {
            "valuation_date": f"{YEAR}-01-01",
            "interest": "/".join(f"{rate:.2%}" for rate in self.segments),
            "retirement_age": 65,
            "mortality": DEFERRED,
            "mortality_retired": RETIRED,
            "mortality_disabled": DISABLED,
            "mortality_spouse": f'IF(sex = "F", {SPOUSE}, {RETIRED})',
            "married": MARRIED,
            "spouse_age_difference": AGE - WIFE,
            "frequency": self.frequency,
            "timing": "period_end" if self.period_of_death else "immediate" if self.in_arrears else "due",
        } | ({"improvement": SCALE, "base_year": BASE_YEAR} if self.improving else {})

    def discount(self, month):
        return (1 + np.select([month < 60, month < 240], self.segments[:2], self.segments[2])) ** (-month / 12)


@cache
def living(table, age, improving):
    """The chance of being alive at each month, with deaths even over each year of age."""
    alive, chances, table = 1.0, [], _rates(table)
    for year in range(MONTHS // 12):
        rate = 1.0
        if age + year < max(table):
            past = range(BASE_YEAR + 1, YEAR + year + 1) if improving else ()
            rate = table[age + year] * np.prod([1 - _rates(SCALE)[age + year, min(y, 2036)] for y in past])
        chances += [alive * (1 - rate * month / 12) for month in range(12)]
        alive *= 1 - rate
    return np.array([*chances, 0.0])


@dataclass(frozen=True)
class Award:
    """1 a year, awarded at the month `leaves`. Ages are the man's."""

    leaves: int
    starts: float = 0
    ends: float = 150
    certain: float = 0
    joint: float = 0
    popup: float = 1
    certain_only: bool = False
    refund: float = 0
    lump_sum: bool = False
    death_benefit: float = 0  # the age at which his own pension begins
    widow: str = ""  # "now" if he has died, "deferred" if she is covered until his pension starts, or "retired"
    cover: float = 150
    increase: float = 0
    simple: bool = False
    deferred_increase: float = 0
    tables: tuple[int, int] = (DEFERRED, RETIRED)

    @property
    def start(self):
        return max(self.leaves, round(12 * (self.starts - AGE)))

    @property
    def _pension_start(self):
        return max(self.leaves, round(12 * (self.death_benefit - AGE)))

    def _on_death(self, terms, he_dies):
        """Periods and increases count from the start of the cover, and afresh from that of his pension."""
        step, change = 12 // terms.frequency, max(self._pension_start, self.start)
        origin = np.where(he_dies < change, self.start, change)
        years = (he_dies - origin).clip(0) // 12
        later = 1 + self.increase * years if self.simple else (1 + self.increase) ** years
        amount = np.where(he_dies < change, (1 + self.deferred_increase) ** years, later)
        amount = amount * (1 + self.deferred_increase) ** ((origin - self.leaves) / 12)
        covered = (he_dies >= self.start) & (he_dies < 12 * (self.ends - AGE))
        return amount * covered * terms.discount(origin + ((he_dies - origin) // step + 1) * step)

    def deaths(self, terms):
        """For the man and for his wife, the chance of dying in each month."""
        month = np.arange(MONTHS + 1)
        before, after = (living(table, AGE, terms.improving) for table in self.tables)
        change = self._pension_start if self.death_benefit else self.start
        his = before[month.clip(self.leaves, change)] / before[self.leaves]
        his = his * after[month.clip(change)] / after[change]
        hers, known = living(SPOUSE, WIFE, terms.improving), self.leaves if self.widow else self.start
        return -np.diff(his), -np.diff(hers[month.clip(known)] / hers[known])

    def worth(self, terms, he_dies, she_dies, married):
        """The value today of what is paid, if they die in these months."""
        revalued = (1 + self.deferred_increase) ** ((self.start - self.leaves) / 12)
        if self.lump_sum:
            return revalued * terms.discount(self.start) * (he_dies >= self.start) + 0 * she_dies
        if self.death_benefit:
            return self._on_death(terms, he_dies) + 0 * she_dies
        step = 12 // terms.frequency
        begins = np.arange(self.start, min(MONTHS, 12 * (self.ends - AGE)), step).astype(int)
        due, years = begins + step * terms.in_arrears, (begins - self.start) // 12
        # A row for each number of anniversaries that pass before the pension is in payment.
        waited = np.arange(MONTHS // 12)[:, None]
        rises = (years - waited).clip(0)
        level = 1 + self.increase * rises if self.simple else (1 + self.increase) ** rises
        level = level * revalued * (1 + self.deferred_increase) ** np.minimum(waited, years)
        so_far = np.pad(np.cumsum(level * terms.discount(due) / terms.frequency, axis=1), ((0, 0), (1, 0)))
        his, hers = (
            np.searchsorted(begins if terms.period_of_death else due, dies + 0.5) for dies in (he_dies, she_dies)
        )
        if self.widow == "now":
            return so_far[0, hers] + 0 * his
        if self.widow:
            row = (he_dies - self.start).clip(0) // 12 * (self.widow == "deferred")
            return (so_far[row, np.maximum(hers, his)] - so_far[row, his]) * (he_dies < 12 * (self.cover - AGE))
        full = np.maximum(his, np.searchsorted(begins, self.start + 12 * self.certain))
        if self.certain_only:
            return (
                so_far[0, np.searchsorted(begins, self.start + 12 * self.certain)] * (he_dies >= self.start) + 0 * hers
            )
        drawn = np.append(0, np.cumsum(level[0]) / terms.frequency)[his]
        period_ends = self.start + ((he_dies - self.start) // step + 1) * step
        refund = np.maximum(self.refund - drawn, 0) * terms.discount(period_ends)
        widowed = married * (self.popup - 1) * np.maximum(so_far[0, his] - so_far[0, hers], 0)
        survivor = married * self.joint * (so_far[0, np.maximum(hers, full)] - so_far[0, full])
        return (so_far[0, full] + survivor + widowed + refund) * (he_dies >= self.start)

    def expected(self, terms):
        his, hers = self.deaths(terms)
        month = np.arange(MONTHS)
        return his @ self.worth(terms, month[:, None], month[None, :], MARRIED) @ hers

    def simulated(self, terms, lives=50_000):
        """The mean over some couples, and its standard error."""
        dice = np.random.default_rng(1991)
        deaths = [dice.choice(MONTHS, lives, p=chances / chances.sum()) for chances in self.deaths(terms)]
        worth = self.worth(terms, *deaths, dice.random(lives) < MARRIED)
        return worth.mean(), worth.std() / np.sqrt(lives)

    def spread(self, terms):
        """The standard deviation, over every way that they can die."""
        (his, hers), month = self.deaths(terms), np.arange(MONTHS)
        squares = [his @ self.worth(terms, month[:, None], month[None, :], wed) ** 2 @ hers for wed in (1, 0)]
        return np.sqrt(max(MARRIED * squares[0] + (1 - MARRIED) * squares[1] - self.expected(terms) ** 2, 0))
