"""Schnitzer's plan and assumptions, on a census that is made up: his own was never published."""

from datetime import date
from itertools import pairwise

from xlpension.templates.kit import Template, input_sheets
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.rate_blocks import percentages
from xlpension.templates.papers.schnitzer import printed

FIRST_YEAR, WAGE_BASE = 1976, 15_300
_ACCRUAL = "ACCRUE(benefit, {} * pay + 1.4% * MAX(0, pay - wage_base), 0)"
_REDUCED = "accrued * (1 - MIN(5, MAX(0, 65 - age)) / 15 - MAX(0, 60 - age) / 30)"


def _plan(accrual: str) -> InputRows:
    return [
        ["name", "on", "if", "amount", "starts"],
        ["wage_base", "", "", f"{WAGE_BASE} * 1.05 ^ (year - {FIRST_YEAR})"],
        ["accrued", "", "", _ACCRUAL.format(accrual)],
        ["pension", "retirement", "OR(age >= 65, AND(age >= 55, service >= 10))", _REDUCED],
        ["vested", "withdrawal", "service >= 10", "accrued", 65],
    ]


PLAN, AMENDED_PLAN = _plan("1%"), _plan("1.25%")
BASIS: dict[str, InputCell] = {
    "interest": 0.06,
    "valuation_date": date(FIRST_YEAR, 1, 1),
    "retirement_age": 65,
    "pay_growth": "5%",
    "mortality": 809,
    "setback": 'IF(sex = "M", 2, 7)',
    "retires_at_year_end": "AND(age >= 54, service >= 9)",
    "retirement": "IF(retires_at_year_end, leaving(age), 0)",
    "withdrawal": "IF(retires_at_year_end, 0, leaving(age))",
    "exit_timing": "end",
    "frequency": 12,
    "entry_balance": "formula",
    "benefit_period": "yearly",
}
# His first year's totals, which the made-up census is scaled to meet.
_ACTIVES, _PAYROLL, _VESTED, _RETIREES, _PENSIONS = 1209, 15_681_000, 317, 79, 66_000
_SEXES = {"M": (0.6, 1.15), "F": (0.4, 0.8)}  # share, and relative pay


def _shared_out(total: int, weights: list[float]) -> list[int]:
    """Whole numbers in proportion to the weights, which add to the total."""
    edges = [round(total * sum(weights[:end]) / sum(weights)) for end in range(len(weights) + 1)]
    return [high - low for low, high in pairwise(edges)]


def census() -> InputRows:
    cells = [(sex, age, round((age - 21) * part)) for age in range(23, 65, 2) for part in (0.12, 0.5) for sex in _SEXES]
    counts = _shared_out(_ACTIVES, [_SEXES[sex][0] * 0.945 ** abs(age - 28) for sex, age, _ in cells])
    scale = [_SEXES[sex][1] * 1.014 ** min(age, 50) * 1.015**service for sex, age, service in cells]
    unit = _PAYROLL / sum(count * pay for count, pay in zip(counts, scale, strict=True))
    rows: list[list[InputCell]] = []
    for (sex, age, service), count, pay in zip(cells, counts, scale, strict=True):
        accrued = sum(0.0105 * unit * pay / 1.05**back for back in range(1, service + 1))
        rows.append(["active", sex, age, service, round(unit * pay), round(accrued), count])
    for status, total, ages, benefit in (
        ("deferred", _VESTED, range(35, 63, 3), 600),
        ("retired", _RETIREES, range(62, 80, 3), round(_PENSIONS / _RETIREES)),
    ):
        groups = [(sex, age) for age in ages for sex in _SEXES]
        counts = _shared_out(total, [_SEXES[sex][0] * 0.96**age for sex, age in groups])
        rows += [[status, sex, age, None, None, benefit, n] for (sex, age), n in zip(groups, counts, strict=True)]
    header: list[InputCell] = ["id", "status", "sex", "age", "service", "pay", "benefit", "count"]
    return [header, *([f"G{number:03}", *row] for number, row in enumerate(rows, 1))]


def entrants() -> InputRows:
    rows: list[list[InputCell]] = [["id", "sex", "age", "pay", "count"]]
    for age, *shares in printed.ENTRANTS:
        for (sex, (_, level)), share in zip(_SEXES.items(), shares, strict=True):
            rows.append([f"{sex}{age}", sex, age, round(72 * level * 1.014 ** min(age, 50)) * 100, share])
    return rows


def add(book: Template) -> None:
    tables = [percentages(["age", "leaving"], [(age, round(rate / 100, 3)) for age, rate in printed.LEAVING.items()])]
    input_sheets(book, census=census(), plan=PLAN, basis=BASIS, tables=tables)
    input_sheets(book, census=entrants(), prefix="Entrant_", census_room=200)
    input_sheets(book, plan=AMENDED_PLAN, prefix="Amended_")
    input_sheets(book, basis={"interest": 0.025, "pay_growth": "7.5%"}, prefix="Experience_")
