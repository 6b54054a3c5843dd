"""Attained age normal: a spread gain method that starts from a unit credit liability."""

from xlpension.engine.methods.base import IndividualMethod
from xlpension.engine.methods.projected_unit_credit import ProjectedUnitCredit
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.engine.methods.unit_credit import UnitCredit
from xlpension.model.basis import Basis


class AttainedAgeNormal(SpreadGain):
    name, long_name = "AAN", "attained_age_normal"

    def initial_method(self, basis: Basis) -> IndividualMethod:
        return ProjectedUnitCredit() if basis.initial_method == ProjectedUnitCredit.name else UnitCredit()
