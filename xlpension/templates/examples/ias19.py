"""A made-up Indian gratuity scheme."""

from datetime import date

from xlpension.templates.client.given import VALUATION_DATE, ExampleClient, Figure, Year
from xlpension.templates.examples.last_year import Leavers, year_before
from xlpension.templates.kit import Input, Workforce, made_up_census
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.rate_blocks import percentages

NAME = "Example Engineering Gratuity Scheme"
DATE = date(2026, 3, 31)
_INDIAN_ASSURED_LIVES_2006_08 = 2694

PLAN: InputRows = [
    ["name", "on", "if", "amount", "form"],
    ["limit", "", "", 2_000_000],
    ["gratuity", "", "", "MIN(limit, 15/26 * pay/12 * ROUND(credited, 0))"],
    ["on_resigning", "withdrawal", "service >= 5", "gratuity", "lump sum"],
    ["otherwise", "retirement, death, disability", "", "gratuity", "lump sum"],
]

FIGURES: dict[str, Figure] = {
    "Assets": 70_200_000,
    "Asset_Ceiling": 5_000_000,
    "Expected_Contributions": 9_000_000,
    "Rates_Source": "Made up. Use the market yield on the reporting date.",
    "Mortality_Source": "Indian Assured Lives Mortality (2006-08) Ultimate",
    "Contributions": 8_000_000,
    "Member_Contributions": 0,
    "Investment_Return": 4_750_000,
    "Benefits_Paid": 5_480_000,
    "Expenses_Paid": 70_000,
    "Paid_By_Employer": 420_000,
    "Prior_Liability": 75_600_000,
    "Prior_Assets": 63_000_000,
    "Prior_Ceiling_Effect": 0,
    "Prior_Service_Cost": 7_300_000,
    "Prior_Discount_Rate": 0.071,
    "Prior_Financial": [["pay_growth", 0.075]],
    "Prior_Expense": 7_650_000,
    "Prior_Remeasurements": 1_140_000,
    "Prior_Duration": 9.4,
}


def example() -> ExampleClient:
    basis: dict[str, InputCell] = {
        "interest": 0.068,
        "valuation_date": VALUATION_DATE,
        "pay_growth": Input(0.075, "0.00%"),
        "retirement_age": 60,
        "withdrawal": "attrition(age)",
        "mortality": _INDIAN_ASSURED_LIVES_2006_08,
    }
    force = Workforce(320, 0, 0, 0, 0, female_share=0.3, starting_pay=380_000, retirement_age=60)
    exits = Leavers(paid_out=24, pensioners_died=0, service=(2, 16), pay=(350_000, 750_000))
    years = year_before(made_up_census(DATE, force, seed=19), DATE, exits)
    prior_census, census = ([row[:6] for row in rows] for rows in years)  # no one has a pension
    tables = [percentages(["age", "attrition"], [(0, 0.15), (30, 0.09), (40, 0.05), (50, 0.02)])]
    last_year = Year(prior_census, PLAN, basis | {"interest": 0.071, "valuation_date": date(2025, 3, 31)}, tables)
    return ExampleClient("ias19", NAME, DATE, Year(census, PLAN, basis, tables), last_year, {"ias19": FIGURES}, "INR")
