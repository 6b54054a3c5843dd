"""Each figure of the compare report equals a separate valuation, on a Plan and Basis that are written out in full."""

from datetime import date

import pytest
from edited_books import EditedBook
from failing_checks import failed, never_failed, stray_cells, with_wrong_results

import xlpension as xp
from xlpension.books.roll import roll
from xlpension.templates.starting import blank, brought_forward

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

CENSUS = [
    ["id", "status", "sex", "age", "service", "pay", "benefit"],
    ["a", "active", "F", 30, 4, 40_000, None],
    ["b", "active", "M", 58, 25, 70_000, None],
    ["r", "retired", "M", 70, None, None, 9_000],
]
HEADER = ["name", "on", "amount", "form", "increase"]
TODAY = date(2026, 1, 1)
BASIS = [
    ["name", "value", "rich", "cash", "dear", "next"],
    ["interest", 0.05, None, None, "4%/5%/6%", 0.045],
    ["valuation_date", TODAY, None, None, None, None],
    ["mortality", 826, None, None, None, 825],
    ["retirement_age", 65, None, None, None, None],
    ["pay_growth", "2% + IF(age < 40, 1%, 0)", None, None, None, "inflation + 1.5%"],
    ["inflation", None, None, None, None, 0.02],
    ["improvement", None, None, None, None, 0.01],
    ["base_year", None, None, None, None, 2000],
    ["withdrawal", None, None, None, None, 0.02],
    ["accrual", 0.015, 0.02, None, None, None],
    ["credit", None, None, 0.12, None, None],
]
FULL = {"interest": 0.05, "valuation_date": TODAY, "mortality": 826, "retirement_age": 65}
FULL["pay_growth"] = "2% + IF(age < 40, 1%, 0)"


def plan(accrual="accrual", compound='IF(sex = "M", 2%, 0)', simple="simple(0.3%)"):
    return [
        HEADER,
        ["pension", "retirement", f"{accrual} * pay * credited", None, compound],
        ["paid", "retired", "benefit", None, simple],
    ]


def cash(credit="credit"):
    return [HEADER, ["account", "retirement", f"{credit} * pay * credited", "lump sum", None]]


SMALL = {
    "Census": CENSUS,
    "Plan": plan(),
    "Second_Plan": cash(),
    "Basis": BASIS,
    "Tables": [[None]],
    "Assets": 300_000,
    "Method": "PUC",
    "Amortization_Growth": 0.02,
    "Designs": [["Rich", "present", "rich"], ["Cash", "second", "cash"], ["Dear", "present", "dear"]],
    "Bridge_To": "next",
}


def valued(on=None, item="liability", method="PUC", **settings):
    return xp.value(CENSUS, on or plan("1.5%"), FULL | settings, "", method, item)


@pytest.fixture(scope="module")
def book():
    small = EditedBook("compare")
    small.fill_in(**SMALL)
    return small


def test_each_design_is_a_separate_valuation_with_its_unfunded_paid_off(book):
    assert book.failures() == []
    designs = {"present": {}, "d1": {"on": plan("2%")}, "d2": {"on": cash("12%")}, "d3": {"interest": "4%/5%/6%"}}
    for key, design in designs.items():
        liability, cost, rate = (valued(item=item, **design) for item in ("liability", "normal_cost", "effective_rate"))
        unfunded = liability - 300_000
        payment = unfunded / sum((1.02 / (1 + rate)) ** year for year in range(15)) if unfunded > 0 else unfunded
        due = max(0, cost + payment)
        assert [book[f"Costs!{line}.{key}"] for line in ("accrued", "cost", "due")] == pytest.approx(
            [liability, cost, due]
        )
        assert book[f"due_share.{key}"] == pytest.approx(due / 110_000)
    assert book["unfunded.d2"] < 0 < book["unfunded.d1"]
    assert book["accrued_change.d1"] == pytest.approx(valued(plan("2%")) - valued())
    assert book.book[book.layout.address("different")][:4] == [
        ["interest", 0.05, " ", " ", "4%/5%/6%"],
        ["accrual", 0.015, 0.02, " ", " "],
        ["credit", "not given", " ", 0.12, " "],
        [" "] * 5,
    ]


def test_who_gains_and_who_loses(book):
    lump_sum = 0.12 * 70_000 * 1.02**6 * 32
    level, rising = (xp.annuity(826, 65, 0.05, increase=rate) for rate in (0, 0.02))
    assert book["Members 2!by_age.new_equivalent@8"] == pytest.approx(lump_sum / level)
    assert book["Members 2!by_service.equivalent@7"] == pytest.approx(lump_sum / 8 * rising / level)
    counts = [[book[f"Members {n}!by_age.{what}@total"] for what in ("gain", "same", "lose")] for n in (1, 2, 3)]
    assert counts == [[2, 0, 0], [0, 0, 2], [0, 2, 0]]
    assert book["Members 1!shares.band_6@8"] == pytest.approx(1 / 3)
    assert [row[0] for row in book.book["Member_Changes"][:4]] == ["id", "b", "a", ""]


def test_each_sensitivity_is_a_separate_valuation_and_the_tornado_is_sorted(book):
    expected = {
        "interest": [valued(interest=0.04), valued(interest=0.06)],
        "pay": [valued(pay_growth=f"IF(age < 40, {young}%, {young - 1}%)") for young in (2.5, 3.5)],
        "increase": [
            valued(plan("1.5%", 'IF(sex = "M", 1.5%, 0)', None)),
            valued(plan("1.5%", 'IF(sex = "M", 2.5%, 0)', "simple(0.8%)")),
        ],
        "mortality": [valued(multiplier=0.9), valued(multiplier=1.1)],
    }
    for key, figures in expected.items():
        assert [book[f"by_{key}.{way}"] for way in ("down", "up")] == pytest.approx(figures)
    widest_first = sorted(expected.values(), key=lambda figures: -abs(figures[0] - figures[1]))
    assert book.column("tornado.sorted_up") == pytest.approx([up - valued() for _, up in widest_first])


def test_each_step_of_the_bridge_is_a_separate_valuation(book):
    steps = {
        "Interest": {"interest": 0.045},
        "Mortality": {"mortality": 825, "improvement": 0.01, "base_year": 2000},
        "Pay growth": {"pay_growth": 0.035},
        "Withdrawal": {"withdrawal": 0.02},
    }
    assert book.column("steps.label")[:5] == [*steps, " "]
    so_far = {}
    for number, changes in enumerate(steps.values(), 1):
        so_far |= changes
        assert book[f"level_{number}.level"] == pytest.approx(valued(**so_far))
    assert book.column("bridge_bars.bar_level") == pytest.approx([valued(), 0, 0, 0, 0, valued(**so_far), 0, 0, 0, 0])


def test_the_normal_cost_on_a_curve_bridged_backwards_in_the_users_own_steps(book):
    own = [["withdrawal", "People"], ["pay_growth", "People"]]
    curve = [BASIS[0], ["interest", "4%/5%/6%", None, None, 0.05, 0.045], *BASIS[2:]]
    with book.changed(Measure="normal cost", Bridge_From="next", Bridge_To="value", Bridge_Steps=own, Basis=curve):
        assert book.failures() == []
        assert book.column("steps.label")[:4] == ["Interest", "Mortality", "People", " "]
        second = valued(item="normal_cost", interest="4%/5%/6%", pay_growth=0.035, withdrawal=0.02)
        assert book["level_2.level"] == pytest.approx(second)
        assert book["by_interest.up"] == pytest.approx(valued(item="normal_cost", interest="5%/6%/7%"))


def test_what_a_change_would_not_reach_is_withheld_and_what_is_not_asked_for_is_not_valued(book):
    basis = [list(row) for row in (FULL | {"mortality": 'MORTALITY(826, "multiplier", 1.1)'}).items()]
    flat = [HEADER, ["pension", "retirement", "600 * credited"]]
    with book.changed(Basis=basis, Plan=flat, Designs=[[None]], Bridge_To=None, Census=CENSUS[::3]):
        assert book.failures() == []
        assert "does not depend on it" in book["pay_why"]
        assert "No row of the Plan has an increase" in book["increase_why"]
        assert "multiplier of its own" in book["mortality_why"]
        assert [label.split(",")[0] for label in book.column("tornado.sorted_label")] == ["Interest", " ", " ", " "]
        unvalued = ["by_pay.up", "increase_up", "its_liability.d1", "Workings!opening", "steps.valued@1", "d1_said"]
        assert {book[reference] for reference in unvalued} == {" "}


def test_every_check_of_the_reports_own_can_fail(book, tmp_path):
    seen = failed(with_wrong_results(book.book, tmp_path / "wrong.xlsx"))
    misspelt = [*BASIS, ["acrual", None, 0.03], ["turnover", None, None, None, None, 0.5]]
    designs = [["Rich", "present", "rich"], ["Cash", "other", "cash"], ["Dear", "present", "deer"]]
    rates = dict.fromkeys(["Interest_Step", "Pay_Step", "Increase_Step", "Mortality_Step", "Amortization_Growth"], 7)
    wrong = {"Basis": misspelt, "Designs": designs, "Bridge_To": "last", "Bridge_Steps": [["interst", "Rates"]]}
    with book.changed(**wrong, **rates, Compared_Age=6.5, Listed_Design=4, Amortization_Years=0.5):
        seen |= failed(book.book)
        assert "acrual is not an option or a Basis name" in book["refusal.d1"]
        assert "present or second" in book["refusal.d2"]
        assert "no column headed deer" in book["refusal.d3"]
    linked = [BASIS[0], *BASIS[1:5], ["pay_growth", "inflation"], ["inflation", 0.02, 0.03, 0.03, 0.03], *BASIS[7:]]
    with book.changed(Basis=[*linked, ["interest_shift", 0.01], ["contribution_rows", "ignore"]], Assets="some"):
        seen |= failed(book.book)
        assert "changes inflation, which an assumption reads" in book["d1_said"]
    with book.changed(Measure="assets", Method="AGG"):
        seen |= failed(book.book)
    with book.changed(**stray_cells(book.layout)):
        seen |= failed(book.book)
    own = {check.label for check in book.layout.checks if check.home not in ("Trace", "Data", "Client", "Example")}
    assert [label for label in never_failed(book.book, seen) if label in own] == []


def test_beside_another_report_a_blank_cannot_silently_change_an_assumption(book):
    both, _, _ = brought_forward(book.book, "compare,ias19")
    assert both["compare_Second_Plan"][1][:4] == cash()[1][:4]
    assert both["compare_Liabilities"] == [pytest.approx(book.book["Liabilities"][0])]
    both["compare_Interest"] = 0.06
    assert both["compare_Liabilities"][0] == [pytest.approx(valued(interest=0.06)), " ", " ", book["Costs!accrued.d3"]]
    assert any("Design 1 is valued" in str(problem) for problem in both.failed_checks())
    assert any("leaves interest blank" in str(row[0]) for row in both["'compare Costs'!A1:A8"])


def test_a_blank_book_has_no_design_and_roll_keeps_them(book, tmp_path):
    assert not any(cell for row in blank("compare")["Designs"] for cell in row)
    book.book.save(tmp_path / "rolled.xlsx")
    rolled = xp.Book(tmp_path / "rolled.xlsx")
    roll(rolled)
    assert (rolled["Assets"], rolled["Prior_Liability"]) == ("missing", pytest.approx(valued()))
    assert rolled["Designs"] == SMALL["Designs"]
    assert rolled["Second_Plan"][1][2] == cash()[1][2]
