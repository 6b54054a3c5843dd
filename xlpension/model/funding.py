"""The fund on the valuation date, and a forecast's policies for contributions and hiring."""

from dataclasses import dataclass
from typing import NamedTuple

from xlpension.cells import Floats
from xlpension.errors import NOT_AVAILABLE, PensionError
from xlpension.model.census import Census


@dataclass(frozen=True)
class Fund:
    """What the plan holds, and the unfunded liability that FIL and AAN carry from last year."""

    assets: float | None = None
    frozen_unfunded: float | None = None

    def needed_assets(self, figure: str) -> float:
        if self.assets is None:
            raise PensionError(f'{figure} needs the assets. Add the option "assets", amount.', kind=NOT_AVAILABLE)
        return self.assets


@dataclass(frozen=True, eq=False)
class Policy:
    """What the sponsor pays as each year starts: a share of payroll, or else the normal cost and any amortization."""

    fund: Fund
    returns: Floats
    contribution_rate: Floats | None = None
    amortization: int | None = None
    amortization_growth: float = 0.0
    bases: tuple[tuple[float, int], ...] | None = None  # those in force today: this year's payment, and years left


class Hiring(NamedTuple):
    """Rates are by year."""

    entrants: Census
    growth: Floats  # of the number of actives, over each year
    pay_growth: Floats
    like_peers: bool  # hires get the average pay of continuing members of their age and sex
