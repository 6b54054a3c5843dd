"""Projected unit credit: unit credit, with pay projected to the exit."""

from xlpension.engine.methods.unit_credit import UnitCredit


class ProjectedUnitCredit(UnitCredit):
    name, long_name = "PUC", "projected_unit_credit"
    projects_pay = True
