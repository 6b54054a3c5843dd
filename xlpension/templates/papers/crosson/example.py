"""Crosson's plan, its one member and his assumptions, which are all forces."""

from datetime import date

from xlpension.templates.kit import DATE, RATE, Formula, Input
from xlpension.templates.kit.input_sheets import InputCell, InputRows

FIRST_DATE = date(1979, 1, 1)
CONTRIBUTION, SECOND_ASSETS = 1730.50, 1893.47

_HEADER = ["id", "status", "sex", "birth_date", "hire_date", "credited", "pay", "benefit"]
MEMBER_ID = "W. T. Door"
_MEMBER: list[InputCell] = [MEMBER_ID, "active", "M", date(1934, 1, 1), date(1956, 1, 1)]
FIRST_CENSUS: InputRows = [_HEADER, [*_MEMBER, 20, 10_000, 3_000]]
SECOND_CENSUS: InputRows = [_HEADER, [*_MEMBER, 21, 11_051.71, 3_210.34]]

PLAN: InputRows = [
    ["name", "on", "if", "amount", "starts"],
    ["accrued", None, None, "ACCRUE(benefit, 2% * pay, 0)"],
    ["retirement", "retirement", None, "accrued"],
    ["disability", "disability", "AND(age >= 35, service >= 10)", "accrued"],
    ["withdrawal", "withdrawal", "AND(age >= 32, service >= 10)", "accrued", 65],
]

BASIS: dict[str, InputCell] = {
    "interest": Formula("=EXP(0.06)-1", RATE),
    "valuation_date": Input(FIRST_DATE, DATE, "Valuation_Date"),
    "retirement_age": 65,
    "mortality": "1 - EXP(-0.01)",
    "mortality_retired": "1 - EXP(-0.04)",
    "mortality_disabled": "1 - EXP(-0.10)",
    "withdrawal": 0.05,
    "disability": 0.02,
    "pay_growth": "EXP(0.045) - 1",
    "exit_rates": "forces",
    "exit_timing": "continuous",
    "timing": "continuous",
    "fractional": "constant_force",
    "pay_increases": "continuous",
    "pay_timing": "continuous",
    "entry_balance": "formula",
    "entry_age_rate": "average",
}
