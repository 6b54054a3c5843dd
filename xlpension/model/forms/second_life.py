"""What the forms that pay a spouse have in common."""

from dataclasses import dataclass

import numpy as np

from xlpension.cells import Bools, Floats, Ints
from xlpension.life.lifetimes import Claims, has_reached
from xlpension.life.streams import Life
from xlpension.model.forms.payout import Payout


@dataclass(frozen=True, eq=False)
class WithSpouse(Payout):
    has_spouse = True
    ages = (*Payout.ages, "spouse_age")

    spouse_age: Floats

    @property
    def spouse(self) -> Life:
        assert self.spouse_table is not None
        return Life(self.spouse_table, self.spouse_age, self.year)

    @property
    def spouse_is_too_old(self) -> Bools:
        """Where the spouse would be past the end of the table at the start."""
        table = self.spouse.mortality
        return np.asarray((self.spouse_age + self.start >= table.limit) & (table.last_age == "close"))

    def spouse_at_fault(self, at: int, since: Floats) -> tuple[str, float] | None:
        """As `table_at_fault`, if the spouse's table cannot follow that life from a time on."""
        is_covered = self.spouse.mortality.covers(self.spouse_age[at], self.year_of(at), since[at], np.inf)
        return None if is_covered else ("spouse_table", self.spouse_age[at] + since[at])


def to_the_survivor(claims: Claims, member: Ints | None, begun: Ints | None, spouse: Ints | None) -> Floats:
    """The value of the instalments that the spouse lives for and the member does not, if the cover has begun.

    The arguments are counts of instalments, as `ByLifetime.value` is given them. The result is shaped as it gives it.
    """
    missed = claims.paid(member)
    missed[~np.broadcast_to(has_reached(begun), missed.shape)] = np.inf
    value = claims.paid(spouse)[:, None, :] - missed[:, :, None]
    return np.maximum(value, 0, out=value)
