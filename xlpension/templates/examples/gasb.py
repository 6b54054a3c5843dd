"""A made-up city plan with two tiers, whose fund is projected to fall short."""

from datetime import date

from xlpension.templates.client.given import VALUATION_DATE, ExampleClient, Figure, Year
from xlpension.templates.examples import assumptions
from xlpension.templates.examples.last_year import Leavers, year_before
from xlpension.templates.kit import Input, Workforce, made_up_census
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.rate_blocks import all_ages, percentages

NAME = "City of Example Employees' Retirement System"
DATE = date(2026, 6, 30)

PLAN: InputRows = [
    ["name", "on", "if", "amount", "starts", "form", "increase"],
    ["first_tier", "", "", "hire_date < DATE(2011, 1, 1)"],
    ["normal_age", "", "", "IF(first_tier, 60, 65)"],
    ["can_retire", "", "", "AND(age >= normal_age - 5, service >= 5)"],
    ["accrued", "", "", "IF(first_tier, 2.25% * AVERAGE_PAY(3), 1.75% * AVERAGE_PAY(5)) * MIN(credited, 35)"],
    ["member_rate", "", "", "IF(first_tier, 7%, 6%)"],
    ["paid_in", "", "", "member_rate * AVERAGE_PAY(60) * credited"],
    ["member", "contribution", "", "member_rate * pay"],
    ["pension", "retirement", "can_retire", "accrued * MIN(1, 1 - 5% * (normal_age - age))", "", "life", "cola"],
    ["vested", "withdrawal", "service >= 5", "accrued", "normal_age", "life", "cola"],
    ["refund", "withdrawal, disability", "service < 5", "paid_in", "", "lump sum"],
    ["ill_health", "disability", "service >= 5", "accrued", "", "life", "cola"],
    ["death_refund", "death", "", "paid_in", "", "lump sum"],
    ["inactive", "deferred, retired, disabled, beneficiary", "", "benefit", "", "", "cola"],
]

_BY_AGE = [(0, 0.11, 0.0002, 0.030), (30, 0.07, 0.0005, 0.018), (40, 0.04, 0.0014, 0.008), (50, 0.025, 0.004, 0.002)]

FIGURES: dict[str, Figure] = {
    "Assets": 46_000_000,
    "Covered_Payroll": 13_600_000,
    "Bond_Rate": 0.045,
    "Rates_Source": "Made up: the expected return (the Basis's interest) and the bond yield.",
    "Mortality_Source": "Society of Actuaries: PubG-2010, projected generationally by Scale MP-2020",
    "Employer_Rate": 0.135,
    "New_Hire_Cost": 0.045,
    "Payroll_Growth": 0.03,
    "Expense_Rate": 0.018,
    "Contributions": 1_830_000,
    "Member_Contributions": 860_000,
    "Investment_Return": 3_650_000,
    "Benefits_Paid": 4_450_000,
    "Expenses_Paid": 90_000,
    "Prior_Liability": 86_400_000,
    "Prior_Assets": 44_200_000,
    "Prior_Service_Cost": 1_700_000,
    "Prior_Discount_Rate": 0.0605,
    "Prior_Expected_Return": 0.07,
    "Prior_Period": 6.9,
    "Prior_Layers": [
        [6.9, 640_000, -1_150_000, -1_300_000],
        [7.0, -410_000, 720_000, -950_000],
        [7.0, 980_000, 0, -400_000],
        [7.1, -260_000, 3_900_000, 6_600_000],
        [7.2, 350_000, 0, -5_900_000],
    ],
    "Prior_Bond_Rate": 0.042,
    "Prior_Expense": 3_420_000,
}


def example() -> ExampleClient:
    tables = ("PubG-2010 {sex} Employee", "PubG-2010 {sex} Retiree", "PubNS-2010 {sex} Disabled Retiree")
    basis: dict[str, InputCell] = {
        "interest": 0.07,
        "valuation_date": VALUATION_DATE,
        "cola": Input(0.02, "0.00%"),
        "pay_growth": "3% + merit(age)",
        "retirement_age": 'IF(status = "active", 70, 62)',
        "retirement": "IF(can_retire, IF(age >= normal_age, 25%, 6%), 0)",
        "withdrawal": "IF(can_retire, 0, turnover(age))",
        "disability": "IF(can_retire, 0, disablement(age))",
        **assumptions.mortality(*tables, 2010),
        "frequency": 12,
    }
    whole_life = all_ages({"Pub-2010 {sex} Juvenile": range(18), tables[0]: range(18, 81), tables[1]: range(81, 121)})
    rates = percentages(["age", "turnover", "disablement", "merit"], _BY_AGE)
    force = Workforce(200, 40, 130, 8, 18, starting_pay=48_000, accrual=0.0225, retirement_age=62)
    prior_census, census = year_before(
        made_up_census(DATE, force, seed=68), DATE, Leavers(accrual=0.021, increase=0.02)
    )
    this_year = Year(census, PLAN, basis, [rates, whole_life])
    last_year = Year(prior_census, PLAN, basis | {"valuation_date": date(2025, 6, 30)}, this_year.tables)
    return ExampleClient("gasb", NAME, DATE, this_year, last_year, {"gasb": FIGURES})
