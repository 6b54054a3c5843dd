"""Each check of the papers' workbooks is made to fail: by a wrong result or input, or by an exhibit typed over."""

from datetime import date

import pytest
from edited_books import EditedBook
from failing_checks import failed, never_failed, stray_cells, with_wrong_results

from xlpension.templates import NAMES
from xlpension.templates.catalogue import REPORTS
from xlpension.templates.papers.crosson.report import METHODS, METHODS_WITH_BASES, YEARS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

ESTABLISHED = date(1970, 1, 1)
NO_EXITS = [f"{cause}@{row}" for cause in ("withdrawals", "deaths") for row in range(3, 8)]
PUC_CAREERS = ("Step", "Early", "Average", "Disabled", "Shutdown", "Paying", "Cap", "Deal")


def brought_forward(table, rows):
    return {f"Brought_{method}_{table}": rows for method in METHODS_WITH_BASES}


WRONG = {
    "factors": [{"Death_Before_Retirement": "perhaps", "Joint_Form": "joint", "Single_Life_Forms": [["joint"] * 6]}],
    "crosson": [
        {"Contributions": [[5, date(1970, 1, 1)]], "Initial_Years": 14.5, "Changes_Apart": "perhaps"},
        {"Assets": None, "Second_Assets": None},
        {"Second_Interest": "4%/5%/6%"},
        {"Values!date.second": date(1980, 7, 1), **brought_forward("Bases", [[ESTABLISHED, "Loss", 5, 9]] * 40)},
        {
            "Second_Interest": 0.04,
            "Brought_Valuations": [[1] * 5],
            "Brought_Deduction_Limitation": [[9e9] * 5],
            **brought_forward("Bases", [[ESTABLISHED, "Loss", 5, 9]] * 40),
            **brought_forward("Ten_Year_Bases", [[ESTABLISHED, 9e6, 9e6, 5]] * 40),
        },
        brought_forward("Ten_Year_Bases", [[None] * 4, [ESTABLISHED, 50, 50, 5]]),
    ],
    "puc": [
        {f"{career}_Retirement_Age": 64.5 for career in PUC_CAREERS},
        {"Floor_Retirement_Age": [[64.5] * 5], "Solvency_Years": 2.5, "Front_Entry_A": 70},
        {"Step_Age": 40.5, "Step_Cap": 0, "Average_Update_Age": 40.5, "Disabled_Onset": 90, "Paying_Age": 40.5},
    ],
    "ramsay": [{"Transfer_Time": 2}, {"Interest": "4%/5%/6%"}],
    "schnitzer": [
        {"Following_Years": 2.5, "Fixed_Spread": 40, "Paper_Interest": 0.07},
        {"Spread_Rule": "minimum"},
        {"Entrant_Census": [["id", "sex", "age", "service", "pay"], ["hire", "M", 25, 0, 10]]},
        {"Rate_In_Force": 0.03, "Short_Spread": 2.5, "Short_Additions": [[1980, None]], "Test_Return": None},
        {
            **{"Objective_End": 2005, "Rate_In_Force": 0.03, "Expected_Deficit": 0, "Spread_Rule": "Short spread"},
            **{
                "Prior_Year": 1976,
                "Prior_Level_In": "heads",
                "Short_Additions": [[y, 0.001] for y in range(1981, 2001)],
            },
        },
    ],
    "niessen": [
        {"Interest": -0.01, "Service!staff.retirement@40": 1},
        {"Largest_Gap": 0, "Employer_Rate": 0, "Group_Withdrawals": 400},
        {"Service!staff.pay@3": -1, "Service!staff.retirement@last": 0.5, "Simple!Steady_Age.deferred": 65},
        {f"Age and service!history.{cell}": 0 for cell in (*NO_EXITS, "census@8")},
    ],
}
# A check that balanced on one of these cells would go on passing.
TYPED_OVER = {
    "crosson": [
        *(f"{method} {year}!normal_cost" for method in METHODS for year in YEARS),
    ],
    "puc": [
        "Negative costs!career.prorated@3",
        "Negative costs!career.prorated_cost@3",
        "Canada!special",
        "Canada!extra",
    ],
    "schnitzer": ["Fund!fund.paid_in@3", "Renewal!addition.end_date", "Adverse experience!test_years.closing@3"],
    "niessen": [
        "Group annuity!ages.lives@10",
        "Workforce!workforce.entrants@last",
        "Widows!widowed.count@total",
        "Fund!fund.interest@last",
        *(f"Financing!financing.{fund}@3" for fund in ("planned", "frozen", "amortized", "capped")),
        *(f"Cases!cases.{fund}@3" for fund in ("scaled", "more_interest", "less_interest", "low", "high")),
        "Pay as you go!level_cents.short",
        "Pay as you go!costs.cents@3",
        "Roll forward!forward.paid@3",
        "Simple!steady.respread@3",
        *(f"Group annuity!contract.{key}@12" for key in ("income", "retired", "future", "past", "refund")),
        "Group annuity!contract.refund@last",
    ],
}
OUTGROWN = {"crosson": ["Plan", "Basis", "Tables"]}
# A row of totals lies under these, so only an inserted row can fail them: see test_ranges_edited_in_libreoffice.py.
OVER_TOTALS = ('("Withdrawals") on the sheet Worksheet', '("In the census") on the sheet Age and service')


@pytest.mark.parametrize("name", [name for name in NAMES if name not in REPORTS])
def test_every_check_of_a_paper_can_fail(name, tmp_path):
    book = EditedBook(name)
    assert book.failures() == []
    seen = failed(with_wrong_results(book.book, tmp_path / "example.xlsx"))
    for inputs in WRONG.get(name, []):
        with book.changed(**{book.layout.address(key) if "!" in key else key: each for key, each in inputs.items()}):
            seen |= failed(book.book)
    typed = {book.layout.address(reference): book[reference] + 100_000 for reference in TYPED_OVER.get(name, [])}
    for cells in (typed, stray_cells(book.layout)):
        book.fill_in(**cells)
        seen |= failed(book.book)
    for input_range in OUTGROWN.get(name, []):
        book.book[input_range] = [*book.book[input_range], ["one more row"]]
    seen |= failed(book.book)
    assert [label for label in never_failed(book.book, seen) if not any(each in label for each in OVER_TOTALS)] == []


@pytest.mark.parametrize(
    ("line", "check"),
    [
        ("UC first!normal_cost", "UC first: resources equal obligations"),
        ("FIL first!ratio", "FIL first: resources equal obligations"),
        ("AGG second!ratio", "AGG second: resources equal obligations"),
        ("EAN second!ratio", "EAN second: the liability agrees"),  # the liability moves with it, and so balances
    ],
)
def test_nothing_in_crossons_balance_takes_up_a_figure_typed_over(line, check):
    book = EditedBook("crosson")
    book[line] = book[line] * 1.01
    assert any(check in each for each in book.failures())
