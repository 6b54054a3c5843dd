"""A workbook of all the reports gives what workbooks of one do, on the same inputs, year after year."""

from datetime import date

import openpyxl
import pandas as pd
import pytest
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values

from xlpension import Book
from xlpension.books.book import contents
from xlpension.books.member_results import write_member_results
from xlpension.books.roll import filled_rows, roll
from xlpension.templates import starting
from xlpension.templates.catalogue import REPORTS

pytestmark = pytest.mark.slow

INTEREST = {
    "valuation": (0.06, 0.0575, 0.0575),
    "irc430": ("4.75%/5.25%/5.75%", "4.75%/5%/5.5%", "5%/5.25%/5.5%"),
    "asc715": (0.055, 0.05, 0.052),
    "ias19": (0.054, 0.049, 0.051),
    "gasb": (0.07, 0.07, 0.0675),
    "public": (0.07, 0.0675, 0.0675),
    "benefits": (0.06, 0.06, 0.06),
    "experience": (0.05, 0.05, 0.05),
    "compare": (0.045, 0.05, 0.05),
}
INTEREST["risk"] = INTEREST["public"]
ASSETS = (400_000, 430_000, 415_000, 470_000)  # a year before the first valuation, and then at each
PAID_IN, PAID_OUT = 30_000, 12_000
BASIS = [["valuation_date", "=Valuation_Date"], ["retirement_age", 65], ["mortality", 826], ["pay_growth", 0.03]]
BASIS += [["withdrawal", 0.02]]
OPENING = {
    "Prior_Assets": ASSETS[0],
    "Prior_Liability": 520_000,
    "Prior_Service_Cost": 15_000,
    "Prior_Discount_Rate": 0.055,
}
FIRST = {
    "valuation": {"Method": "ILP"},
    "irc430": {"Expected_Expenses": 1000, "Prior_Effective_Rate": 0.052, "Prior_Minimum": 25_000, "Prior_Shortfall": 0}
    | {"Prior_Quarterly": 0, "Prior_Attainment": 1, "Prior_Funded": 1, "Prior_Carryover": 0, "Prior_Prefunding": 0}
    | {"Prior_Balances_Used": 0},
    "asc715": OPENING
    | {"Expected_Return": 0.06, "Smoothing_Years": 3, "Lump_Sums_Paid": 0, "Prior_Market_Related": ASSETS[0]}
    | {"Prior_Net_Loss": 90_000, "Prior_Expected_Return": 0.06, "Prior_Expected_Payments": PAID_OUT}
    | {"Prior_Expected_Contributions": PAID_IN, "Prior_Period": 12},
    "ias19": OPENING | {"Prior_Ceiling_Effect": 0},
    "gasb": OPENING
    | {"Employer_Rate": 0.02, "New_Hire_Cost": 0.02, "Payroll_Growth": 0.03, "Expense_Rate": 0.01}
    | {"Prior_Expected_Return": 0.07, "Prior_Period": 8},
    "public": {},
    "risk": {"Volatility": 0.1, "Paths": 200},
    "benefits": {"Normal_Age": 65, "Member": "a", "Joint_Forms": "no", "Conversion_Table": 826}
    | {"Conversion_Interest": 0.05},
    "experience": {},
    "compare": {},
}


def census(year):
    rows = [["id", "status", "sex", "birth_date", "hire_date", "pay", "benefit"]]
    rows += [["a", "active", "F", date(1970, 3, 1), date(1995, 6, 1), 90_000 * 1.05**year, None]]
    rows += [["r", "retired", "M", date(1952, 5, 9), None, None, PAID_OUT]]
    stays = ["b", "active", "M", date(1984, 8, 20), date(2012, 2, 1), 60_000 * 1.02**year, None]
    rows += [stays if year < 2 else ["b", "deferred", "M", date(1984, 8, 20), None, None, 17_000]]
    return rows + [["c", "active", "F", date(1996, 1, 5), date(2026, 7, 1), 45_000, None]] * (year > 0)


def plan(year):
    """The accrual is raised in the second year."""
    accrued = ["accrued", None, f"{'2%' if year else '1.75%'} * pay * credited", None]
    return [["name", "on", "amount", "starts"], accrued, ["pension", "retirement, withdrawal", "accrued", 65]]


def inputs(report, year):
    assets = ASSETS[year + 1]
    fund = {"Contributions": PAID_IN, "Member_Contributions": 0, "Benefits_Paid": PAID_OUT, "Expenses_Paid": 0}
    fund["Investment_Return"] = assets - ASSETS[year] - PAID_IN + PAID_OUT
    yearly = {
        "valuation": {"Contributions_Paid": PAID_IN, "Benefits_Paid": PAID_OUT},
        "irc430": {"Actual_Return": 0.03, "Contributions": [[date(2025 + year, 4, 15), PAID_IN]]},
        "asc715": fund | {"Expected_Contributions": PAID_IN},
        "ias19": fund | {"Expected_Contributions": PAID_IN, "Paid_By_Employer": 0},
        "gasb": fund | {"Covered_Payroll": 150_000, "Bond_Rate": 0.04},
        "public": {"Contributions_Paid": PAID_IN, "Members_Paid": 0, "Benefits_Paid": PAID_OUT, "Expenses_Paid": 0},
        "benefits": {"Joint_Forms": "no"},
    }
    own = yearly.get(report, {}) | ({} if year else FIRST[report])
    return own if report in ("benefits", "experience", "risk") else {"Assets": assets} | own


def fill_in(book, reports, year):
    if len(reports) > 1:
        columns = [report for report in reports if report != "risk"]  # which reads public's
        interest = ["interest", None, *(INTEREST[report][year] for report in columns)]
        book["Basis"] = [["name", "value", *columns], interest, *BASIS]
    else:
        book["Basis"] = [["interest", INTEREST[reports[0]][year]], *BASIS]
    book["Census"], book["Plan"] = census(year), plan(year)
    basis = contents(book).area("Basis")
    book[str(basis.cell(basis.sheet, basis.top + 1 + (len(reports) > 1), 2))] = "=Valuation_Date"
    if not year:
        book["Valuation_Date"] = date(2026, 1, 1)
        book["Tables"] = [["age", "unused"], [0, 1]]  # or only a book with irc430 would have any
    for report in reports:
        for name, value in inputs(report, year).items():
            book[f"{report}_{name}" if len(reports) > 1 else name] = value
    assert [str(problem) for problem in book.errors() + book.failed_checks()] == []


def numbers(workbook, sheet):
    cells = (cell for row in workbook[sheet].iter_rows() for cell in row)
    return {cell.coordinate: cell.value for cell in cells if type(cell.value) in (int, float)}


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    """The combined workbook of each of three years."""
    folder, book = tmp_path_factory.mktemp("combined"), starting.blank(",".join(REPORTS))
    for year in range(3):
        if year:
            roll(book)
        fill_in(book, REPORTS, year)
        book.save(folder / f"year{year}.xlsx")
    return [folder / f"year{year}.xlsx" for year in range(3)]


@pytest.fixture(scope="module")
def stored(years):
    return [openpyxl.load_workbook(path, data_only=True) for path in years]


@pytest.mark.parametrize("report", [report for report in REPORTS if report != "risk"])  # test_risk_workbook.py has it
def test_every_figure_is_the_same_to_the_cent_through_two_rolls_and_an_amendment(stored, report):
    book = starting.blank(report)
    for year, combined in enumerate(stored):
        if year:
            roll(book)
        fill_in(book, [report], year)
        alone = book.to_openpyxl()
        sheets = [name.removeprefix(f"{report} ") for name in combined.sheetnames if name.startswith(f"{report} ")]
        assert {"Summary", "Workings", "Trace"} < set(sheets)
        for sheet in set(sheets) - {"Columns"}:  # that one lays out the Basis itself
            assert numbers(combined, f"{report} {sheet}") == pytest.approx(numbers(alone, sheet), abs=0.005), sheet


def test_one_amendment_reaches_every_report(stored):
    """Each liability for the active members rose by 2 / 1.75, so an eighth of it is the amendment."""

    def figure(sheet, label):
        row = next(row for row in stored[1][sheet].iter_rows(values_only=True) if row[0] == label)
        return [cell for cell in row if type(cell) in (int, float)]

    for report, sheet, label in [
        ("asc715", "Obligation", "Plan amendments"),
        ("ias19", "Movements", "Past service cost"),
    ]:
        assert figure(f"{report} {sheet}", label)[0] == pytest.approx(
            figure(f"{report} Summary", "Active members")[1] / 8
        )
    assert figure("gasb Liability", "Changes of benefit terms")[0] > 0


def test_the_members_add_up_to_each_report(years, tmp_path):
    book = Book(years[2])
    write_member_results(book, tmp_path / "members.csv")
    members = pd.read_csv(tmp_path / "members.csv")
    liability = book["Next_valuation_Prior_Unfunded"] + book["valuation_Assets"]
    assert members["valuation_liability"].sum() == pytest.approx(liability, abs=0.01)
    assert members["public_liability"].sum() == pytest.approx(book["public_Unfunded"] + book["public_Assets"], abs=0.01)
    for name in ("irc430_Funding_Target", "asc715_PBO", "ias19_Obligation", "gasb_Total_Liability"):
        assert members[f"{name.partition('_')[0]}_liability"].sum() == pytest.approx(book[name], abs=0.01)


def test_a_final_standard_may_not_take_the_funding_rate_for_want_of_its_own(years):
    book = Book(years[0])
    book["Illustration"], book["Interest"] = "no", 0.06
    for report in ("irc430", "asc715", "gasb"):
        book[f"{report}_Interest"] = None
    failed = [
        problem.message.split(": ")[1] for problem in book.failed_checks() if "its own interest" in problem.message
    ]
    assert failed == ["irc430", "asc715"]


def test_a_report_can_be_taken_out_into_a_workbook_of_its_own(years):
    combined = Book(years[2])
    alone, _, notes = starting.brought_forward(combined, "asc715")
    assert alone["Expense"] == pytest.approx(combined["asc715_Expense"], abs=0.005)
    assert ["interest", INTEREST["asc715"][2]] in filled_rows(alone, "Basis")
    assert "irc430_Prior_Bases" in notes[0] and not any("changed" in note for note in notes)


def test_libreoffice_agrees_in_every_cell_of_each_year(years, tmp_path):
    require_libreoffice(tmp_path)
    for headless, live in zip(years, recalculate(private_office(tmp_path), years, tmp_path), strict=True):
        assert_same(values(headless), values(live))
