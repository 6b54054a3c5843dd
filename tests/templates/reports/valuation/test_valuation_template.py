"""The valuation book as a user meets it: with a census, a plan and a basis of their own."""

from datetime import date

import pytest
from pymort_rates import rates
from template_books import TemplateBook, shipped

from xlpension.templates.kit import Workforce, made_up_census

HEADER = ["id", "status", "sex", "age", "service", "pay", "benefit"]
ACTIVES = [
    [7, "active", "M", 15, 0, 12_000, None],
    [3, "active", "F", 44.5, 20.25, 80_000, None],
    [1, "active", "M", 78, 55, 50_000, None],
    [2, "active", "F", 110, 2, 20_000, None],
]
INACTIVES = [
    ["d1", "deferred", "F", 21, None, None, 300],
    ["d2", "deferred", "M", 85, None, None, 4_000],
    ["r1", "retired", "M", 41, None, None, 9_000],
    ["r2", "retired", "F", 110, None, None, 2_000],
    ["i1", "disabled", "M", 15, None, None, 5_000],
    ["b1", "beneficiary", "F", 4, None, None, 3_000],
    ["x1", "dead", "M", 80, None, None, None],
]
OWN_PLAN = [["name", "on", "amount"], ["flat", "retirement", "600 * credited"]]
OWN_BASIS = [["retirement_age", 65], ["mortality", 826], ["interest", 0.05]]


pytestmark = pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")  # of the extreme ages


@pytest.fixture(scope="module")
def opened():
    return TemplateBook("valuation")


@pytest.fixture
def book(opened):
    """One copy for the module, with the inputs that tests change put back."""
    for name in ("Plan", "Basis", "Tables", "Assets", "Method", "Traced_Member"):
        opened.book.set(name, shipped("valuation").book.get(name))
    opened.book.set("Census", [HEADER, ACTIVES[1], INACTIVES[2]])
    return opened


def assert_sound(book):
    assert not book.book.errors()
    assert not book.book.failed_checks()
    assert book["warning"] == " "
    assert book["finding"].startswith("Under the")


def test_the_example_has_every_status_and_is_plausibly_funded():
    book = shipped("valuation")
    assert all(book.column("by_status.count"))
    assert 0.7 < book["Summary!funded.now"] < 1
    assert 0.04 < book["Summary!cost_rate.now"] < 0.2


def test_the_members_page_agrees_with_the_census():
    book = shipped("valuation")
    members = [row for row in book.book.get("Census")[1:] if row[0]]
    assert book["by_status.count@total"] == sum(row[1] not in ("dead", "paid_out") for row in members)
    assert book["by_status.payroll@total"] == pytest.approx(sum(row[5] or 0 for row in members))


@pytest.mark.parametrize(
    "members",
    [ACTIVES + INACTIVES, ACTIVES[:1], INACTIVES[::-1]],
    ids=["every age", "one member", "no actives"],
)
def test_it_values_any_plain_census(book, members):
    book.book.set("Census", [HEADER, *members])
    book["Traced_Member"] = 1
    assert_sound(book)
    assert book["member.chosen"] == str(members[0][0])
    assert book["valuation.pvfb.PUC"] > 0  # a new hire has no liability yet


def test_it_values_a_full_census_and_notices_one_member_more(book):
    book.book.set("Census", made_up_census(date(2026, 1, 1), Workforce(3000, 700, 1000, 100, 200)))
    assert_sound(book)
    assert book["by_status.count@total"] == 5000
    book.book.set("Census!A5002", "one more")
    try:
        assert "Do not rely" in book["warning"]
    finally:
        book.book.set("Census!A5002", None)


@pytest.mark.slow
def test_a_census_too_large_to_copy_in_is_not_missing(tmp_path, monkeypatch):
    monkeypatch.setattr("xlpension.books.limits.CENSUS_ROWS_WRITTEN", 2)
    (tmp_path / "large.csv").write_text("sex,id,age,status,benefit\nM,a,70,retired,900\nF,b,71,retired,800\n")
    book = TemplateBook("valuation")
    book.book.use_census(tmp_path / "large.csv")
    assert_sound(book)
    assert book["by_status.count@total"] == 2 and "old order" not in str(book.book.warnings())


def test_a_plan_and_basis_of_ones_own_give_the_figures_of_a_plain_loop(book):
    book.book.set("Census", [HEADER, ["a", "active", "M", 45, 10, 50_000, None], ["r", "retired", "M", 70, 0, 0, 9000]])
    book.book.set("Plan", OWN_PLAN)
    book.book.set("Basis", OWN_BASIS)
    book.book.set("Tables", [[None]])
    book.book.set("Interest", 0.03)
    q, v = rates(826), 1 / 1.03

    def annuity(age, start):
        value, alive = 0, 1
        for attained in range(age, 111):
            value += alive * v ** (attained - age) * (attained >= start)
            alive *= 1 - q[attained]
        return value

    assert_sound(book)
    assert book["Workings!interest"] == 0.03
    assert book["Summary!active.amount"] == pytest.approx(6000 * annuity(45, 65))
    assert book["Summary!in_payment.amount"] == pytest.approx(9000 * annuity(70, 70))
    assert book["Summary!normal_cost.now"] == pytest.approx(600 * annuity(45, 65))
    assert book["payments.total@first"] == pytest.approx(9000)
    assert book["earned_later.EAN"] == pytest.approx(19 * 600 * annuity(45, 65))


def test_on_a_yield_curve_entry_age_is_blank_and_says_why(book):
    book.book.set("Interest", "4.75%/5%/5.25%")
    assert_sound(book)
    assert book["Methods!liability.EAN"] == book["resources.EAN"] == " "  # LibreOffice drops a stored empty text
    assert "flat rate" in book["why_blank"]
    book["Method"] = "entry_age_normal"
    assert book["finding"].startswith("Not calculated")
    assert book.book.failed_checks()


def test_a_surplus_stands_with_the_obligations(book):
    book["Assets"] = 90_000_000
    assert_sound(book)
    assert book["surplus.PUC"] == pytest.approx(90_000_000 - book["Workings!liability"])
    assert book["Balance!shortfall.PUC"] == 0
    assert book["towards.start"] == -book["Contribution!cost.start"]


def test_the_summary_says_why_a_call_failed(book):
    book.book.set("Plan", [OWN_PLAN[0], ["flat", "retirement", "600 * creditted"]])
    assert book["finding"].startswith("Not calculated")
    assert "creditted" in book["finding"]
    assert "Do not rely" in book["warning"]


def test_missing_assets_are_not_taken_for_none(book):
    book["Assets"] = None
    assert book["warning"] == "Missing: Assets."
    assert book.book.failed_checks()


def test_what_is_left_of_the_example_is_named_beside_a_census_of_ones_own(book):
    def left():
        return set(book["leftovers"].split(", "))

    assert "Census" in shipped("valuation")["leftovers"].split(", ")
    assert {"Plan_Name", "Assets", "Tables turnover", "Plan accrued", "Basis interest"} <= left()
    assert book["prior_left_over"] and not left() & {"Census", "Forecast_Hires"}
    book["Assets"] = 1_000_000
    book.book.set("Basis", OWN_BASIS)
    assert not left() & {"Assets", "Tables turnover", "Basis interest"}
    book["Own_Figures"] = "plan accrued,Plan_Name"
    assert not left() & {"Plan accrued", "Plan_Name"} and "Plan pension" in left()
    book["Own_Figures"] = None


def test_an_examples_note_or_table_is_still_named_when_only_part_of_it_is_changed(book):
    book.book["Plan!D5"], book.book["Tables!B5"] = "2% * pay * credited", 0.2
    assert {"Plan accrued", "Plan ill_health", "Tables turnover"} <= set(book["leftovers"].split(", "))
    book.book["Plan!G5"] = "2% of pay for each year."
    assert "Plan accrued" not in book["leftovers"]


def test_a_long_certification_runs_on_with_no_word_lost(book):
    words = [f"word{number}" for number in range(480)]
    book["Certified_Opinion"] = " ".join(words)
    rows = [row[0] for row in book.book["Certification!A1:A40"] if "word" in str(row[0])]
    book["Certified_Opinion"] = None
    assert " ".join(rows).split() == words and max(map(len, rows)) < 1020


def test_members_contributions_cannot_be_ignored_unnoticed(book):
    book.book.set("Plan", [*OWN_PLAN, ["paid", "contribution", "5% * pay"]])
    book.book.set("Basis", [*OWN_BASIS, ["contribution_rows", "ignore"]])
    assert "contribution_rows" in str(book.book.failed_checks())


def test_a_setting_pasted_over_the_heading_of_the_basis_is_noticed(book):
    book.book.set("Basis!A4:B4", [["pay_growth", 0.04]])
    try:
        assert ["outside the range Basis" in str(check) for check in book.book.failed_checks()] == [True]
    finally:
        book.book.set("Basis!A4:B4", [["name", "value"]])


def test_a_plan_with_no_pay_is_told_how_to_have_the_other_methods(book):
    book.book.set("Census", [HEADER[:5], ACTIVES[1][:5]])
    book.book.set("Plan", OWN_PLAN)
    book["Method"] = "EAN"
    assert "Methods sheet" in book["finding"]
    assert "level" in book["why_blank"]
    assert book["by_status.payroll@total"] == " "
    book.book.set("Basis", [*OWN_BASIS, ["level", "amount"]])
    assert_sound(book)
    assert {warning.message for warning in book.book.warnings()} == {
        "This is blank. The benefits do not need it, but figures that rest on pay are left out."
    }


def test_a_member_to_trace_who_is_not_there_is_named_as_the_cause(book):
    book["Traced_Member"] = 99
    assert ["Traced_Member" in str(check) for check in book.book.failed_checks()] == [True]


@pytest.mark.parametrize(
    ("name", "value", "hint"),
    [
        ("Interest", "4.75%, 5%, 5.25%", "with slashes"),
        ("Plan", [OWN_PLAN[0], ["refund", "death", "contributions"]], "Nothing is named contributions. Define it"),
    ],
)
def test_a_likely_slip_gets_the_right_hint(book, name, value, hint):
    book.book.set(name, value)
    assert hint in book["finding"]
