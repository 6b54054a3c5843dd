"""The `benefits` workbook, on a plan of the test's own, against arithmetic by hand and a plain loop."""

import csv
from datetime import date

import numpy as np
import pytest
from edited_books import EditedBook
from libreoffice_calc import require_libreoffice
from project_paths import WORKBOOKS
from pypdf import PdfReader
from typer.testing import CliRunner

import xlpension
from xlpension.books.statements import statement_pages
from xlpension.cells import to_serial
from xlpension.cli.app import app

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")]

HEADER = ["id", "status", "sex", "birth_date", "hire_date", "pay", "benefit", "married", "spouse_birth_date", "pay_1"]
CENSUS = [
    HEADER,
    ["Ann", "active", "F", date(1965, 1, 1), date(2006, 1, 1), 60_000, 23_200, "Y", date(1962, 1, 1), 58_000],
    ["Bo", "active", "M", date(1986, 1, 1), date(2022, 1, 1), 40_000, 3_000, "N", None, 39_000],
    ["Cy", "active", "M", date(1960, 1, 1), date(2016, 1, 1), 50_000, None, None, None, None],
    ["Di", "deferred", "F", date(1976, 1, 1), None, None, 5_000, "N", None, None],
    ["Ed", "retired", "M", date(1950, 1, 1), None, None, 9_000, None, None, None],
    ["Flo", "dead", "F", date(1940, 1, 1), None, None, None, None, None, None],
]
PLAN = [
    ["name", "on", "if", "amount", "starts", "form"],
    ["earned", None, None, "2% * AVERAGE_PAY(1) * credited", None, None],
    ["pension", "retirement", "age >= 55", "earned * MIN(1, 1 - 5% * (65 - age))", None, "life"],
    ["vested", "withdrawal", "service >= 3", "earned * MIN(1, 20% * (service - 2))", 65, "life"],
]
BASIS = [["interest", 0.05], ["valuation_date", date(2026, 1, 1)], ["retirement_age", 70], ["mortality", 826]]
OWN = {
    "Census": CENSUS,
    "Plan": PLAN,
    "Basis": BASIS,
    "Accrued_Benefit": "earned",
    "Average_Pay": "AVERAGE_PAY(1)",
    "Conversion_Table": 826,
    "Conversion_Spouse_Table": 825,
    "Conversion_Interest": 0.07,
    "Payments_A_Year": 1,
    "Forms": [["life"], ["50% J&S"], ["joint(100%) popup"], ["10 C&L"], ["lump sum"], ["level income(65)"]],
    "Social_Security": 12_000,
    "Member": "Ann",
    "Facts_Of": "Ann",
}


def annuity(*lives, after=0):
    """Yearly in advance at 7%, while all the (table, age) live."""
    total, alive = 0.0, 1.0
    for year in range(111 - max(age for _, age in lives)):
        total += alive / 1.07**year * (year >= after)
        for table, age in lives:
            alive *= 1 - xlpension.qx(table, age + year)
    return total


@pytest.fixture(scope="module")
def book():
    book = EditedBook("benefits")
    book.fill_in(**OWN, US_Rules="no")
    return book


def test_the_calculation_line_by_line(book):
    assert book.failures() == []
    keys = ("service_then", "average", "accrued_then", "vested_share", "reduction", "first_payment", "estimated")
    assert [book[key] for key in keys] == pytest.approx([20, 58_000, 23_200, 1, 0.8, 18_560, 0])
    assert book.column("Calculation!listed.name")[:3] == ["earned", "pension", " "]
    with book.changed(Leaving_Date=date(2028, 1, 1)):
        assert [book[key] for key in keys] == pytest.approx([22, 60_000, 26_400, 1, 0.9, 23_760, 1])


def test_each_form_is_worth_the_life_pension_by_a_plain_loop(book):
    ann, spouse = (826, 61), (825, 64)
    life, reversion, both = annuity(ann), annuity(spouse) - annuity(ann, spouse), annuity(ann, spouse)
    certain = (1 - 1.07**-10) / (0.07 / 1.07) + annuity(ann, after=10)
    joint, popup = 18_560 * life / (life + reversion / 2), 18_560 * both / (both + reversion)
    level = 18_560 + 12_000 * annuity(ann, after=4) / life
    expected = [18_560, joint, popup, 18_560 * life / certain, 18_560 * life, level, " ", " "]
    assert book.column("forms.amount") == pytest.approx(expected)
    assert book.column("forms.survivor")[:4] == pytest.approx([" ", joint / 2, popup, " "])
    assert book.column("forms.later")[:6] == pytest.approx([" ", " ", 18_560, " ", " ", level - 12_000])
    with book.changed(Social_Security=90_000):
        temporary = 18_560 * life / (life - annuity(ann, after=4))
        assert (book.column("forms.amount")[5], book.column("forms.later")[5]) == pytest.approx((temporary, 0))


def test_a_normal_form_other_than_life_is_converted_from(book):
    with book.changed(Plan=[*PLAN[:2], [*PLAN[2][:5], "certain(10)"], PLAN[3]]):
        assert book.column("forms.amount")[3] == pytest.approx(18_560) and book["life_pension"] > 19_000
    joint = [*PLAN[:2], [*PLAN[2][:5], "joint(50%) certain(10)"], PLAN[3]]
    with book.changed(Plan=joint, Basis=[*BASIS, ["married", 0.8], ["spouse_age_difference", 3]]):
        with book.changed(Member="Bo", Leaving_Date=date(2051, 1, 1)):
            assert book["normal_form"] == "certain(10)" and book.failures() == []
        with book.changed(Member="Cy"):
            assert book["life_pension"] == " " and "Member Cy" in book["why_not_converted"]


def test_a_leaver_is_partly_vested_and_waits_and_so_does_a_deferred_member(book):
    with book.changed(Member="Bo"):
        assert [book[key] for key in ("vested_share", "first_payment", "starting_age")] == pytest.approx(
            [0.4, 1248, 65]
        )
        assert book["starts_on"] == to_serial(date(2051, 1, 1))
        amounts = book.column("forms.amount")
        assert [*amounts[:3], amounts[4]] == pytest.approx([1248, " ", " ", 1248 * annuity((826, 65))])
        assert book.failures() == []
    with book.changed(Member="Di"):
        assert (book["life_pension"], book["starts_on"]) == (5000, to_serial(date(2041, 1, 1)))
    with book.changed(Member="Ed"):
        assert "in payment" in book["why_not_converted"] and book.failures() == []


def test_a_deferred_pension_that_starts_at_once_keeps_its_value(book):
    with book.changed(Member="Di", Deferred_Starts="at once", Leaving_Date=date(2027, 1, 1)):
        value = 5000 * annuity((826, 51), after=14)
        assert book["first_payment"] == pytest.approx(value / annuity((826, 51)))
        assert book.column("forms.amount")[4] == pytest.approx(value)
        assert book["starts_on"] == to_serial(date(2027, 1, 1)) and book.failures() == []


APPLICABLE = "IRS 2026 417(e)"
US = {"US_Rules": "yes", "Applicable_Table": APPLICABLE, "Payments_A_Year": 12, "Lump_Sum_Of": "normal"}
US |= {"First_Segment_Rate": 0.04, "Second_Segment_Rate": 0.05, "Third_Segment_Rate": 0.06}


@pytest.mark.parametrize(("member", "months", "pension"), [("Bo", 40 * 12 + 1, None), ("Di", 50 * 12 + 1, 5000)])
def test_a_leavers_lump_sum_today_puts_each_payment_in_its_segment(book, member, months, pension):
    with book.changed(Member=member, Leaving_Date=date(2026, 2, 1), Deferred_Starts="at once", **US):
        times = np.arange(65 * 12 - months, 120 * 12 - months) / 12
        rates = np.select([times < 5, times < 20], [0.04, 0.05], 0.06)
        factor = np.ravel(xlpension.survival(APPLICABLE, months / 12, times)) @ (1 + rates) ** -times / 12
        assert book.book["Minimum_Lump_Sum"] == pytest.approx((pension or book["vested_accrued"]) * factor, rel=1e-4)
        assert book["us_has_limit"] == (member == "Bo")  # the census has no service or pay of Di's


def test_a_plan_that_converts_its_accrued_benefit_must_say_so_and_then_has_the_same_minimum(book):
    factor = 'CONVERSION(826, age, 7%, "certain(10)", "frequency", 12)'
    converted = [*PLAN[:2], [*PLAN[2][:3], f"{PLAN[2][3]} * {factor}", None, "certain(10)"], PLAN[3]]
    with book.changed(**US):
        minimum, limit = book.book["Minimum_Lump_Sum"], book.book["Benefit_Limit"]
        with book.changed(Plan=converted):
            assert "enter Accrued_Form" in book["conflict"] and book.book["Minimum_Lump_Sum"] == " "
            with book.changed(Accrued_Form="life"):
                assert (book.book["Minimum_Lump_Sum"], book.book["Benefit_Limit"]) == pytest.approx((minimum, limit))
                assert book["us_plan_ratio"] == pytest.approx(0.8 / 0.85) and book.failures() == []
        with book.changed(Applicable_Table=831):
            assert "enter IRS 2026 417(e)" in book["us_other_table"]


def test_a_social_security_number_is_masked_in_print_and_a_name_is_shown(book):
    with book.changed(
        Census=[[*HEADER, "First name", "Last name"], ["123-45-6789", *CENSUS[2][1:], "Bo", "Li"]], Member="123-45-6789"
    ):
        pages = str(
            [book.book[f"{sheet}!A1:G60"] for sheet in ("Summary", "Calculation", "Forms", "Statement", "Accrued")]
        )
        assert pages.count("***-**-6789") == 5 and "123-45" not in pages and pages.count("Bo Li") == 2


def test_one_members_social_security_is_not_given_to_another(book):
    with book.changed(Member="Bo"):
        assert book.column("forms.amount")[5] == " "


@pytest.mark.parametrize(
    ("inputs", "said", "words"),
    [
        ({"Member": "Cy"}, "spouse_lacking", "Member Cy has no spouse's age"),
        ({"Member": "Anne"}, "why_not_found", 'No member has the id "Anne"'),
        ({"Leaving_Date": date(2005, 1, 1)}, "why_not_found", "member Ann"),
        ({"Accrued_Benefit": "earned / 12"}, "conflict", "must be yearly"),
        ({"Normal_Age": 62}, "conflict", "At the normal age"),
        ({"Member": "Bo", "Vesting": 1}, "conflict", "Correct Vesting"),
        ({"Member": "Di", "Leaving_Date": date(2015, 1, 1)}, "conflict", "from the valuation date on"),
        ({"Conversion_Interest": 7}, "why_not_converted", "interest"),
    ],
)
def test_what_cannot_be_calculated_fails_a_check_and_says_why(book, inputs, said, words):
    with book.changed(**inputs):
        assert words in book[said] and book.book.errors() == [] and book.book.failed_checks()


def test_the_census_ties_to_the_administrators(book):
    assert book.column("Accrued!earned.accrued")[:3] == pytest.approx([23_200 + 3_120 + 10_000, 5_000, 9_000])
    assert book["Accrued!earned.vested@first"] == pytest.approx(23_200 + 1_248 + 10_000)
    assert [book[key] for key in ("compared", "theirs", "ours", "differ")] == pytest.approx([2, 26_200, 26_320, 1])
    assert book.column("largest.id")[:2] == ["Bo", " "]


def test_each_statement_is_the_page_for_that_member(book, tmp_path):
    book.book.save(tmp_path / "review.xlsx", review=True)
    pages = list(statement_pages(book.book, xlpension.Book(tmp_path / "review.xlsx")))
    area = f"Statement!A1:F{len(pages[0])}"
    for member, page in zip(("Ann", "Bo", "Cy", "Di", "Ed"), pages, strict=True):
        with book.changed(Member=member):
            assert page == book.book[area]
    assert [row[4] for row in pages[1] if row[0] == "Your pension then"] == [pytest.approx(0.02 * 40_000 * 29)]


def test_statements_and_members_from_the_command_line(tmp_path):
    require_libreoffice(tmp_path)
    with (tmp_path / "census.csv").open("w", newline="") as file:
        csv.writer(file).writerows(CENSUS)
    files = ["--statements", tmp_path / "all.pdf", "--members", tmp_path / "members.csv"]
    command = ["report", WORKBOOKS / "benefits.xlsx", "-o", tmp_path / "out.xlsx", "--census", tmp_path / "census.csv"]
    ran = CliRunner().invoke(app, list(map(str, [*command, *files])))
    assert ran.exit_code == 0, ran.output
    pages = [page.extract_text() for page in PdfReader(tmp_path / "all.pdf").pages]
    assert [[row[0] for row in CENSUS if f" {row[0]}\n" in page] for page in pages] == [[row[0]] for row in CENSUS[1:6]]
    assert "9,000" in pages[4] and "750" in pages[4]
    with (tmp_path / "members.csv").open() as file:
        assert [row["vested"] for row in csv.DictReader(file)][1::2] == ["0", "5000", ""]
    refused = CliRunner().invoke(app, list(map(str, [*command, "--set", "Member=nobody", *files[:2]])))
    assert refused.exit_code == 1 and "was not written" in refused.output
