"""The aggregate method: all that the assets do not cover is spread over future pay."""

from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.model.funding import Fund


class Aggregate(SpreadGain):
    name, long_name = "AGG", "aggregate"
    keeps_unfunded = False

    def liability_of(self, fund: Fund) -> float:
        return fund.needed_assets("The aggregate method")
