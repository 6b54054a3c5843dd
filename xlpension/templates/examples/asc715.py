"""A made-up frozen plan that offers lump sums, valued on a yield curve."""

from datetime import date

from xlpension.templates.client.given import VALUATION_DATE, ExampleClient, Figure, Year
from xlpension.templates.examples import assumptions
from xlpension.templates.examples.last_year import Leavers, year_before
from xlpension.templates.kit import Input, Workforce, made_up_census
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.page import Value
from xlpension.templates.kit.rate_blocks import percentages

NAME = "Example Foods Retirement Plan"
DATE = date(2025, 12, 31)
_FROZEN_ON = date(2018, 12, 31)
_IRS_2016_UNISEX = 3159

_CASH = 'ANNUITY(lump_sum_table, age, lump_sum_rate, "frequency", 12{})'
PLAN: InputRows = [
    ["name", "on", "if", "amount", "starts", "form"],
    ["frozen", "", "", "benefit"],
    ["reduced", "", "", "frozen * MIN(1, 1 - 5% * (65 - age))"],
    ["pension", "retirement", "age >= 55", "(1 - take_cash) * reduced", "", "life"],
    ["retirement_cash", "retirement", "age >= 55", f"take_cash * reduced * {_CASH.format('')}", "", "lump sum"],
    ["frozen_value", "", "", "frozen * " + _CASH.format(', "defer", MAX(0, 65 - age)')],
    ["vested", "withdrawal", "", "(1 - take_cash) * frozen", 65, "life"],
    ["vested_cash", "withdrawal", "", "take_cash * frozen_value", "", "lump sum"],
    ["death_benefit", "death", "", "50% * frozen_value", "", "lump sum"],
]

_CURVE = [(0.5, 0.0415), (2, 0.0405), (5, 0.0442), (10, 0.0511), (15, 0.0552), (20, 0.0578), (30, 0.0592)]

FIGURES: dict[str, Figure] = {
    "Assets": 33_150_000,
    "Expected_Return": 0.06,
    "Expected_Contributions": 950_000,
    "Rates_Source": "A made-up spot curve, in Tables. Use high-quality bond yields.",
    "Mortality_Source": assumptions.PRIVATE_MORTALITY,
    "Smoothing_Years": 5,
    "Contributions": 900_000,
    "Member_Contributions": 0,
    "Investment_Return": 2_310_000,
    "Benefits_Paid": 2_290_000,
    "Lump_Sums_Paid": 640_000,
    "Expenses_Paid": 130_000,
    "Prior_Liability": 36_100_000,
    "Prior_Assets": 33_000_000,
    "Prior_Market_Related": 34_212_000,
    "Prior_Net_Loss": 7_400_000,
    "Prior_Service_Cost": 0,
    "Prior_Discount_Rate": 0.0552,
    "Prior_Expected_Return": 0.0625,
    "Prior_Expected_Payments": 2_900_000,
    "Prior_Expected_Contributions": 900_000,
    "Prior_Period": 10.9,
    "Prior_Asset_Gains": [[610_000], [1_240_000], [-6_900_000], [1_580_000]],
    "Prior_Amendments": [[186_000, 31_000]],
    "Prior_ABO": 36_100_000,
    "Prior_Expense": 152_000,
}


def example() -> ExampleClient:
    basis: dict[str, InputCell] = {
        "interest": "yield_curve",
        "curve": "linear",
        "valuation_date": VALUATION_DATE,
        "retirement_age": 65,
        "retirement": "IF(age >= 55, retiring(age), 0)",
        "withdrawal": "IF(age >= 55, 0, turnover(age))",
        "take_cash": Input(0.6, "0%"),
        "lump_sum_rate": Input(0.052, "0.00%"),
        "lump_sum_table": _IRS_2016_UNISEX,
        **assumptions.private_mortality(),
        "frequency": 12,
    }
    tables = [
        percentages(["year", "yield_curve"], _CURVE),
        *assumptions.private_exits(),
        assumptions.private_all_ages(),
    ]
    exits = Leavers(disabled=0, paid_out=3, pensioners_died=8, service=(9, 20), accrual=0.008, is_frozen=True)
    prior_census, census = year_before(_census(), DATE, exits)
    last_year = Year(prior_census, PLAN, basis | {"valuation_date": date(2024, 12, 31)}, tables)
    return ExampleClient("asc715", NAME, DATE, Year(census, PLAN, basis, tables), last_year, {"asc715": FIGURES})


def _census() -> list[list[Value]]:
    """An active's benefit is 1.5% of final average pay for each year of service, both as at the freeze."""
    force = Workforce(actives=190, deferreds=90, retirees=130, disabled=0, beneficiaries=20)
    header, *members = made_up_census(DATE, force, seed=715)
    rows = [header]
    for *details, hired, pay, benefit in members:
        if isinstance(hired, date) and isinstance(pay, int):
            service = (_FROZEN_ON - hired).days / 365.25
            if service < 1:
                continue
            benefit = round(0.015 * pay / 1.035**9 * service / 12) * 12
        rows.append([*details, hired, pay, benefit])
    return rows
