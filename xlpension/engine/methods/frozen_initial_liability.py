"""Frozen initial liability: a spread gain method that starts from the entry age normal liability."""

from xlpension.engine.methods.base import IndividualMethod
from xlpension.engine.methods.entry_age import EntryAgeNormal
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.model.basis import Basis


class FrozenInitialLiability(SpreadGain):
    name, long_name = "FIL", "frozen_initial_liability"
    values_at_entry = True

    def initial_method(self, basis: Basis) -> IndividualMethod:
        return EntryAgeNormal()
