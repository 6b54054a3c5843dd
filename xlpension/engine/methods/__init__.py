"""The cost methods: how the value of benefits is split between the past, this year and later years.

Each is written once, on present values by name. Valuations, forecasts and gains all call the same code.
"""

from xlpension.cells import canonical, show
from xlpension.engine.methods.aggregate import Aggregate
from xlpension.engine.methods.attained_age import AttainedAgeNormal
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.methods.entry_age import EntryAgeNormal
from xlpension.engine.methods.frozen_initial_liability import FrozenInitialLiability
from xlpension.engine.methods.level_premium import IndividualLevelPremium
from xlpension.engine.methods.projected_unit_credit import ProjectedUnitCredit
from xlpension.engine.methods.unit_credit import UnitCredit
from xlpension.errors import PensionError, suggest

COST_METHODS: tuple[CostMethod, ...] = (
    UnitCredit(),
    ProjectedUnitCredit(),
    EntryAgeNormal(),
    IndividualLevelPremium(),
    FrozenInitialLiability(),
    AttainedAgeNormal(),
    Aggregate(),
)
METHODS = {method.name: method.long_name for method in COST_METHODS}


def read_method(given: object) -> CostMethod:
    """A method, from either of its names."""
    name = canonical(str(given))
    for method in COST_METHODS:
        if name in (method.name.lower(), method.long_name):
            return method
    hint = suggest(name, [*METHODS, *METHODS.values()]) or f" Use one of {', '.join(METHODS)}."
    raise PensionError(f"The cost method is {show(given)}.{hint}")
