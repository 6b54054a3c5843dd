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
WRONG = {
    "valuation": [
        {"Amortization_Years": 14.5, "Prior_Normal_Cost": None, "Prior_Bases": [["last year"]]},
        {"Confidences": [["half"]], "Forecast_Margins": [["low"]]},
        {"Method": "FIL", "Prior_Method": "FIL", "Contributions_Paid": None},
        {"Method": "ILP", "Prior_Method": "ILP"},
    ],
    "irc430": [
        {"Amortization_Years": 14.5, "Prior_Funded": 85, "Waiver_Installment": 10, "Balances_Given_Up": 9e9},
        {"Valuation_Date": date(2026, 1, 2), "Prior_Balances_Used": 9e9, "Balances_Used": 9e9},
        {"Excess_Added": 9e9},
        {"Prior_Shortfall": 0, "Prior_Bases": [["some", 3], *[[5, 15]] * 13], "Contributions": [[date(2020, 1, 1), 5]]},
        {"Prior_Bases": [[5, 9]] * 14, "Contributions": [["April", 5]]},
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
        {
            **SMALL,
            "Census": [HEADER, ["a", "active", "F", 20, 1, 50_000, None, None]],
            "Plan": [[*PLAN[0], "form"], [*PLAN[1], "certain only(90)"]],
        },
    ],
}
# Formulas that work one figure out in two ways, so that only a cell typed over can part them.
TYPED_OVER = {"gasb": "Expense!deferred_flows.outflows"}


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
    on_a_curve = {**SMALL, "Basis": [["interest", "4%/5%/6%"], *BASIS[1:]]}
    with book.changed(**SMALL if name == "gasb" else on_a_curve):
        seen |= failed(with_wrong_results(book.book, tmp_path / "small.xlsx"))
    for inputs in [*OF_ALL, *OF_STANDARDS * (name != "valuation"), *WRONG[name], *out_of_bounds(book)]:
        with book.changed(**inputs):
            seen |= failed(book.book)
    for address, value in stray_cells(book.layout).items():
        book.book[address] = value
    if name in TYPED_OVER:
        book[TYPED_OVER[name]] = 1
    seen |= failed(book.book)
    assert never_failed(book.book, seen) == []
