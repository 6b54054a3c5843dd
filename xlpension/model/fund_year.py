"""What went into the fund and out of it between two valuations."""

from dataclasses import dataclass
from typing import NamedTuple

from xlpension.cells import Floats


class Paid(NamedTuple):
    amounts: Floats
    times: Floats | None = None  # in years from last year's valuation date; None for one total


@dataclass(frozen=True)
class Accounts:
    """The fund's year. None is a figure that was not given."""

    assets: float | None = None
    frozen_unfunded: float | None = None
    next_assets: float | None = None
    contributions: Paid | None = None
    member_contributions: Paid | None = None
    payments: Paid | None = None
    expenses: Paid | None = None
