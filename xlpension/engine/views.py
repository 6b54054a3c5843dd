"""The ways that a measure or a cost method alters what a benefit formula reads."""

import math
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class View:
    """Service or pay frozen, or an account rebuilt, as for an accrued benefit. Times are whole years from today."""

    credited_until: float = math.inf  # and deposits to ACCRUE
    pay_until: float = math.inf
    served: float | None = None  # service to add to today's, in place of the time to the exit
    least_service: float = 0.0
    built_from_entry: bool = False  # ACCRUE ignores its opening balance
    terminating: bool = False

    @cached_property
    def changes(self) -> frozenset[str]:
        """The variables that it alters."""
        return frozenset(
            ("credited",) * (self.credited_until < math.inf)
            + ("pay",) * (self.pay_until < math.inf)
            + ("service", "credited") * (self.served is not None or self.least_service > 0)
            + ("account",) * self.built_from_entry
            + ("terminating",) * self.terminating
        )


PLAIN = View()
