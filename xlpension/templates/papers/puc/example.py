"""The made-up plan that Summary and Canada value. The panel's own examples do not depend on it."""

from datetime import date

from xlpension.templates.kit import Input, Template, Workforce, input_sheets, made_up_census
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.rate_blocks import percentages

ASSETS = 14_200_000
_VALUATION_DATE = date(2026, 1, 1)
PLAN: InputRows = [
    ["name", "on", "if", "amount", "starts", "ends", "attribution"],
    ["accrued", "", "", "AVERAGE_PAY(5) * (2% * MIN(credited, 20) + 1% * MAX(0, credited - 20))"],
    ["early", "", "", "AND(age >= 55, service >= 10)"],
    ["pension", "retirement", "OR(age >= 65, early)", "accrued * (1 - 3% * MAX(0, 62 - age))"],
    ["bridge", "retirement", "early", "180 * credited", "", 65],
    ["shutdown", "retirement", "AND(terminating, age >= 50, service >= 20)", 3600, "", 62, "prorate"],
    ["vested", "withdrawal", "service >= 2", "accrued", 65],
]


def census() -> InputRows:
    return made_up_census(_VALUATION_DATE, Workforce(90, 15, 30, 0, 5), seed=91)


def add(book: Template) -> None:
    basis: dict[str, InputCell] = {
        "interest": 0.06,
        "valuation_date": _VALUATION_DATE,
        "pay_growth": Input(0.035, "0.00%"),
        "retirement_age": 65,
        "retirement": "retiring(age)",
        "withdrawal": "turnover(age)",
        "mortality": 'IF(sex = "M", 826, 825)',
        "frequency": 12,
    }
    rates = [(15, 0.1, 0), (30, 0.06, 0), (45, 0.03, 0), (55, 0, 0.04), (62, 0, 0.2)]
    tables = [percentages(["age", "turnover", "retiring"], rates)]
    input_sheets(book, census=census(), plan=PLAN, basis=basis, tables=tables)
