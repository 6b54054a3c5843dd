"""A made-up final average pay plan, whose limit on service was raised this year."""

from datetime import date

from xlpension.templates.client.given import VALUATION_DATE, ExampleClient, Figure, Year
from xlpension.templates.examples import assumptions
from xlpension.templates.examples.last_year import Leavers, year_before
from xlpension.templates.kit import made_up_census
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.rate_blocks import percentages

NAME = "Example Manufacturing Pension Plan"
DATE = date(2026, 1, 1)

_CAN_RETIRE = "OR(age >= 65, AND(age >= 55, service >= 10))"

PLAN: InputRows = [
    ["name", "on", "if", "amount", "starts", "form", "note"],
    [
        "accrued",
        "",
        "",
        "1.5% * AVERAGE_PAY(5) * MIN(credited, 35)",
        "",
        "",
        "1.5% of final five-year average pay for each year of service, up to 35.",
    ],
    [
        "pension",
        "retirement",
        _CAN_RETIRE,
        "accrued * MIN(1, 1 - 4% * (65 - age))",
        "",
        "life",
        "At 65, or from 55 with 10 years of service, less 4% for each year early.",
    ],
    ["vested", "withdrawal", "service >= 5", "accrued", 65, "life", "Vested after 5 years."],
    ["ill_health", "disability", "service >= 5", "accrued", "", "life", "The accrued pension, at once and unreduced."],
    ["death_grant", "death", "service >= 5", "5 * accrued", "", "lump sum", "Five times the accrued pension."],
]

BASIS: dict[str, InputCell] = {
    "interest": 0.06,
    "valuation_date": VALUATION_DATE,
    "retirement_age": 70,
    "pay_growth": "3% + merit(age)",
    "retirement": f"IF({_CAN_RETIRE}, retiring(age), 0)",
    "withdrawal": f"IF({_CAN_RETIRE}, 0, IF(service < 3, new_hire_turnover(service), turnover(age)))",
    "disability": "disablement(age)",
    "mortality": 'IF(sex = "M", "Pri-2012 Male Employee", "Pri-2012 Female Employee")',
    "mortality_retired": 'IF(sex = "M", "Pri-2012 Male Retiree", "Pri-2012 Female Retiree")',
    "mortality_disabled": 'IF(sex = "M", "Pri-2012 Male Disabled Retiree", "Pri-2012 Female Disabled Retiree")',
    "fallback": 'IF(sex = "M", all_ages_male, all_ages_female)',
    "improvement": 'IF(sex = "M", "Scale MP-2020 Male", "Scale MP-2020 Female")',
    "base_year": 2012,
    "frequency": 12,
}

_PRIOR_PLAN: InputRows = [PLAN[0], ["accrued", "", "", "1.5% * AVERAGE_PAY(5) * MIN(credited, 33)"], *PLAN[2:]]
_PRIOR_BASIS: dict[str, InputCell] = BASIS | {"interest": 0.0625, "valuation_date": date(2025, 1, 1)}

_BY_AGE = [
    (0, 0.14, 0.0002, 0.030),
    (25, 0.11, 0.0003, 0.025),
    (30, 0.08, 0.0004, 0.020),
    (35, 0.06, 0.0007, 0.015),
    (40, 0.045, 0.0012, 0.010),
    (45, 0.035, 0.0020, 0.007),
    (50, 0.03, 0.0035, 0.004),
    (55, 0.025, 0.0055, 0.002),
    (60, 0.025, 0.0080, 0.0),
    (65, 0.0, 0.0, 0.0),
]
_RETIRING = [(55, 0.04), (60, 0.08), (62, 0.20), (63, 0.15), (65, 0.45), (66, 0.30)]
_NEW_HIRES = [(0, 0.22), (1, 0.17), (2, 0.14)]

FIGURES: dict[str, Figure] = {
    "Assets": 33_500_000,
    "Prior_Assets": 31_400_000,
    "Contributions_Paid": 1_750_000,
    "Benefits_Paid": 1_720_000,
    "Expenses_Paid": 95_000,
    "Prior_Method": "PUC",
    "Prior_Unfunded": 2_264_818.43,
    "Prior_Normal_Cost": 1_103_707.98,
    "Prior_Funding_Interest": 0.0625,
    "Prior_Cost_Rate": 0.0742,
    "Prior_Contribution": 1_326_000,
    "Prior_Expected_Payments": 1_690_000,
    "Prior_Lives": 366,
    "Forecast_Pay_Growth": 0.03,
    "Forecast_Hires": [
        ["id", "sex", "age", "pay", "count"],
        ["H1", "F", 26, 48_000, 3],
        ["H2", "M", 29, 52_000, 4],
        ["H3", "F", 41, 62_000, 2],
        ["H4", "M", 48, 68_000, 1],
    ],
}


def example() -> ExampleClient:
    tables = [
        percentages(["age", "turnover", "disablement", "merit"], _BY_AGE),
        percentages(["service", "new_hire_turnover"], _NEW_HIRES),
        percentages(["age", "retiring"], _RETIRING),
        assumptions.private_all_ages(),
    ]
    prior_census, census = year_before(made_up_census(DATE, seed=53), DATE, Leavers())
    this_year, last_year = Year(census, PLAN, BASIS, tables), Year(prior_census, _PRIOR_PLAN, _PRIOR_BASIS, tables)
    return ExampleClient("valuation", NAME, DATE, this_year, last_year, {"valuation": FIGURES})
