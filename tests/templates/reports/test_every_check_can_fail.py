"""Each check of each report is made to fail: by a wrong input, or by a result of the engine's that is not right."""

from datetime import date

import pytest
from edited_books import EditedBook
from failing_checks import failed, never_failed, stray_cells, with_wrong_results

from xlpension.templates.catalogue import REPORTS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

HEADER = ["id", "status", "sex", "age", "service", "pay", "benefit", "balance"]
ACTIVE = ["a", "active", "F", 45, 10, 50_000, 4_000, 20_000]
INACTIVE = [["d", "deferred", "M", 50, None, None, 900, None], ["r", "retired", "M", 70, None, None, 9_000, None]]
PLAN = [["name", "on", "amount"], ["flat", "retirement", "600 * credited"]]
BASIS = [["interest", 0.05], ["valuation_date", date(2026, 1, 1)], ["retirement_age", 65], ["mortality", 826]]
SMALL = {"Census": [HEADER, ACTIVE, *INACTIVE], "Plan": PLAN, "Basis": BASIS}
OF_ALL = [
    {"Illustration": "no", "Plan_Name": "missing", "Traced_Member": 9999},
    {"Traced_Member": "the first", "Certified_Data": "word " * 801},
    {**SMALL, "Plan": [*PLAN, ["paid", "contribution", "3 * pay"]]},
    {**SMALL, "Basis": [*BASIS, ["interest_shift", 0.01], ["contribution_rows", "ignore"]]},
]
OF_STANDARDS = [{"Illustration": "no", "Rates_Source": None}]
LAST_YEAR = {
    "Prior_Census": [HEADER, [*ACTIVE[:3], 44, 9, *ACTIVE[5:]]],
    "Prior_Plan": PLAN,
    "Prior_Basis": [BASIS[0], ["valuation_date", date(2025, 1, 1)], *BASIS[2:]],
}
FIFTY = [
    ["id", "birth_date", "hire_date", "pay"],
    *([f"a{n}", date(1980, 1, 1), date(2010, 1, 1), 9000] for n in range(50)),
]
OF_SECTION_436 = """Offers_Lump_Sums Frozen_Since_2005 Collectively_Bargained Sponsor_Bankrupt Increase_From
    First_Plan_Year Annuities_Bought Prior_Annuities_Bought Prior_AFTAP Prior_Certified_On AFTAP_Certified_On
    Earlier_AFTAP Earlier_Certified_On Target_Increase At_Risk_Increase Section_436_Date Highest_Segment_Rate"""
OF_A_POLICY = [
    dict.fromkeys(
        ["Method", "Contribution_Timing", "Surplus_Rule", "Smoothing_Method", "Paid_Timing", "Cash_Flow_Interest"], "x"
    ),
    {"Corridor": 0.8, "Amortization_Lag": 7, "Amortization_Years": 2.5, "Prior_Date": date(2020, 1, 1)},
    {"Smoothing_Years": 2.5, "Prior_Bases": [[2019, 5, 5]], "Changes": [["benefits", 5, 5]]},
    {"Prior_Gains": [["some"]], "Prior_Bases": [[None, 5, 5]] * 75},
    {**SMALL, "Basis": [["interest", "4%/5%/6%"], *BASIS[1:]]},
]
OF_US_RULES = """Minimum_Applies Lump_Sum_Of Pay_Limit_Applies Forfeited_At_Death Increases_Capped Small_Employer
    Never_In_DC_Plan No_Age_Reduction High_Three_Pay Participation_Years Service_Years Plan_Age_Ratio Earlier_Age_Limit
    Employee_Accrued First_Segment_Rate Second_Segment_Rate Third_Segment_Rate US_Rules"""
WRONG = {
    "benefits": [
        dict.fromkeys([*OF_US_RULES.split(), "Leaves_By", "Deferred_Starts", "Conversion_Ages", "Joint_Forms"], "x"),
        {"Member": "nobody"},
        {"Accrued_Benefit": "accrued / 12", "Normal_Age": 130},
        {"Applicable_Table": "no such table", "Forms": [["joint"]]},
        {"QJSA_Form": "lump sum"},
        {"Conversion_Interest": 7},
        {**SMALL, "Accrued_Benefit": "600 * credited", "Member": "a", "Leaving_Date": date(2046, 1, 1)},
    ],
    "public": [
        *OF_A_POLICY,
        {"Prior_Timing": "x", "Prior_Period": "x", "Tier": "teir", "Member_Balances": -5, "Low_Risk_Method": "AGG"},
        {"Low_Risk_Rate": 4, "Low_Risk_Commentary": "word " * 201, "Illustration": "no", "Low_Risk_Source": None},
        {**SMALL, "Plan": [PLAN[0], ["pension", "retirement", "pay * interest"]]},
    ],
    "risk": [
        *OF_A_POLICY,
        dict.fromkeys(["Fund_Return_Is", "Employer_Pays", "Objective", "Seed", "Paths", "Objective_Years"], "x"),
        {"Shock_Margins": [[-30, "low"]], "Return_Paths": [[0.05] * 30]},
        dict.fromkeys(["Low_Funded_Ratio", "High_Contribution", "Objective_Share", "Confidence"], 50),
    ],
    "compare": [
        {
            **SMALL,
            "Basis": [
                ["name", "value", "design_1", "new_basis"],
                *BASIS,
                ["pay_growth", "inflation"],
                ["inflation", 0.02, 0.03],
                ["withdrawal", "turnover"],
                ["turnover", None, None, 0.5],
            ],
            "Designs": [[name, "present", "design_1"] for name in "ABC"],
        },
        {"Measure": "assets", "Method": "AGG", "Compared_Age": 6.5, "Listed_Design": 4, "Amortization_Years": 0.5},
        {
            "Designs": [["A", "other"], ["B", "other"], ["C", "other"]],
            "Bridge_To": "last",
            "Bridge_Steps": [["x", "y"]],
        },
    ],
    "experience": [
        {"Study_Years": 2.5, "Full_Credibility": -1},
        {"Decrement": "sickness"},
        {**SMALL, **LAST_YEAR, "Census": FIFTY, "Prior_Census": FIFTY},
        {"'Census history'!A2": "soon"},
        {**SMALL, "Own_Figures": "History"},
    ],
    "valuation": [
        {"Amortization_Years": 14.5, "Prior_Normal_Cost": None, "Prior_Bases": [["last year"]]},
        {"Confidences": [["half"]], "Forecast_Margins": [["low"]]},
        {"Method": "FIL", "Prior_Method": "FIL", "Contributions_Paid": None},
        {"Method": "ILP", "Prior_Method": "ILP"},
    ],
    "irc430": [
        {"Amortization_Years": 14.5, "Prior_Funded": 85, "Waiver_Installment": 10, "Balances_Given_Up": 9e9},
        {"Valuation_Date": date(2026, 1, 2), "Prior_Balances_Used": 9e9, "Balances_Used": 9e9},
        {"Excess_Added": 9e9, "Waiver_Granted": 9e9},
        {"Interest_Periods": "months", "Averaging_Years": 3},
        {"Prior_Shortfall": 0, "Prior_Bases": [["some", 3], *[[5, 15]] * 13], "Contributions": [[date(2020, 1, 1), 5]]},
        {"Prior_Bases": [[5, 7]] * 14, "Contributions": [["April", 5]], "Segment_Rates": [[4.5], ["some"]]},
        {name: [["April", 5]] for name in ("Elections", "Prior_Elections", "Contributions_This_Year", "Corrections")},
        {"Prior_Waivers": [["some"]], "Prior_Unpaid": [[5, 5, "some"], [None], [5, 0.05]], "Averages_Shown": "yes"},
        {"Excess_Added_On": date(2027, 1, 1), "Given_Up_On": date(2020, 1, 1), "Balances_Used": 250_000},
        {"Averaging_Years": 1, "Averaged_Assets": 5, "Assumed_Return": 6, "Prior_Third_Rate": 6},
        {"Illustration": "no", "Basis": [*BASIS[:3], ["mortality", "IRS 2025 Small Plan Male"]], "Plan": PLAN},
        {"Illustration": "no", "Prior_Prefunding": 1_200_000, "AFTAP_Certified_On": date(2026, 2, 1)},
        {"Prior_Participants": -1, "Prior_At_Risk_Attainment": 69, "Prior_At_Risk": [[2]], "At_Risk_Age": 0.5},
        {"At_Risk_Service": 99, "At_Risk_Deferred_Age": 99, "At_Risk_Alternative": "both", "Earlier_AFTAP": 0.8},
        {"Prior_Participants": 600, "Prior_Attainment": 0.75, "Not_Yet_Deducted": 9e9},
        {"Prior_Participants": 600, "Prior_Attainment": 0.6},
        {"Not_Yet_Deducted": 9e9},
        {**SMALL, "HCE_Increases": 9e9, "HCE_Increases_Projected": 9e9},
        {**SMALL, **LAST_YEAR, "Prior_Funding_Target": 1},
        dict.fromkeys(OF_SECTION_436.split(), "x"),
        dict.fromkeys(["PBGC_Covered", "Premium_Method", "Small_Plan_Year", "Premium_Participants"], "x"),
        {"Premium_Employees": -1, "Prior_Unfunded_Vested": -1},
        {"Prior_Exemption": 1, "Prior_Balances_Used": 5, "Prior_Quarterly": 9e9, "Prior_Deemed_Missed": 5},
        {"Averaging_Years": 1, "Corrections": [[date(2025, 11, 1), "all"]]},
        {"Illustration": "no", "Prior_Deemed_Missed": 5},
        {"Basis!C5": 5},
        {"Basis!C8": 0.09},
    ],
    "asc715": [
        {"Corridor": 0.2, "Smoothing_Years": 6, "Prior_Amendments": [[500, None], ["some"]], "Investment_Return": 1},
        {"Interest_By": "both", "Amortize_Over": -1, "Prior_Asset_Gains": [["some"]]},
        {**SMALL, "Prior_Plan": [PLAN[0], ["flat", "retirement", 1]], "Prior_Amendments": [[500, 1]] * 25},
        {**SMALL, "Census": [HEADER, ACTIVE], "Amortize_Over": "life expectancy"},
    ],
    "ias19": [{"Prior_Ceiling_Effect": 9e9, "Investment_Return": 1}],
    "gasb": [
        {"Prior_Layers": [["some", 1, 1, 1], [None, 5, 0, 0], *[[40, 1, 1, 1]] * 22], "Investment_Return": 1},
        {**SMALL, "Basis": [["interest", "4%/5%/6%"], *BASIS[1:]]},
        {"Measurement_Date": date(2029, 6, 30), "Employer_Year_End": date(2031, 6, 30), "Prior_Measurement_Date": 400},
        {"Service_Cost_Interest": "none", "Benefits_Since_Valuation": 5, "Own_Contributions": 9e9, "Support_Paid": 5},
        {"Proportion": 50, "Prior_Proportion": 1, "Own_Contributions": 5, "Investment_Return": 1},
        {"Prior_Own_Layers": [["some", 1], *[[1, 1]] * 8]},
        {
            **SMALL,
            "Census": [HEADER, ["a", "active", "F", 20, 1, 50_000, None, None]],
            "Plan": [[*PLAN[0], "form"], [*PLAN[1], "certain only(90)"]],
        },
    ],
}
# Formulas that work one figure out in two ways, so that only a cell typed over can part them.
TYPED_OVER = {
    "risk": ["Workings!end_short", "Workings!end_dry"],
    "gasb": ["Expense!deferred_flows.outflows"],
    "irc430": ["base_schedule.worth@1", "sb_waived", "sb_active.count"],
}


def out_of_bounds(book):
    """Every rate as a whole percentage, and then every amount of the year with a minus sign."""
    labels = [check.label for check in book.layout.checks]
    rates = [label.split()[0] for label in labels if "100%: type 5%, not 5" in label]
    amounts = [label.split()[0] for label in labels if "without a minus sign" in label]
    return [dict.fromkeys(rates, 5), dict.fromkeys(amounts, -1)]


@pytest.mark.parametrize("name", REPORTS)
def test_every_check_of_a_report_can_fail(name, tmp_path):
    book = EditedBook(name)
    assert book.failures() == []
    seen = failed(with_wrong_results(book.book, tmp_path / "example.xlsx"))
    if name == "irc430":
        with book.changed(**SMALL, **LAST_YEAR):
            seen |= failed(with_wrong_results(book.book, tmp_path / "second.xlsx"))
    on_a_curve = {**SMALL, "Basis": [["interest", "4%/5%/6%"], *BASIS[1:]]}
    with book.changed(**SMALL if name == "gasb" else on_a_curve):
        seen |= failed(with_wrong_results(book.book, tmp_path / "small.xlsx"))
    for inputs in [*OF_ALL, *OF_STANDARDS * ("Rates_Source" in book.book.names), *WRONG[name], *out_of_bounds(book)]:
        with book.changed(**inputs):
            seen |= failed(book.book)
    for address, value in stray_cells(book.layout).items():
        book.book[address] = value
    for reference in TYPED_OVER.get(name, ()):
        book[reference] = -100
    seen |= failed(book.book)
    assert never_failed(book.book, seen) == []
