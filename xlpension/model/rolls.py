"""What a benefit roll is projected from: a typical group, each year's exits, and the terms of their pensions."""

from dataclasses import dataclass

from xlpension.cells import Floats
from xlpension.life.mortality import Mortality


@dataclass(frozen=True)
class Group:
    """Lives by age last birthday, with the yearly pension of each."""

    ages: Floats
    counts: Floats
    pensions: Floats
    is_present: bool  # on the books at time 0, as opposed to leaving service during a year


@dataclass(frozen=True)
class ExitIndex:
    """Each year's exits as multiples of the typical group: of its number, and of its pensions."""

    count_index: Floats
    pension_index: Floats


@dataclass(frozen=True)
class PensionTerms:
    """When a pension starts, and what ends it."""

    mortality: Mortality
    start_age: int = 0
    remarriage: Mortality | None = None


@dataclass(frozen=True)
class Widows:
    """Who is left when a pensioner dies. Each row holds from its age at death up to the next."""

    death_ages: Floats
    chances: Floats  # [row, under or over]: of leaving a widow under the start age, and one at or over it
    ages: Floats  # [row, under or over]: her average age
    share: float  # of his pension
    terms: PensionTerms
