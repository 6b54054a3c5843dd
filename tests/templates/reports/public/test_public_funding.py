"""The `public` report's assets, bases, contribution and gain, against printed figures, closed forms and loops."""

from datetime import date

import pytest
from failing_checks import failed, never_failed, with_wrong_results
from hypothesis import given, settings
from hypothesis import strategies as st
from public_books import PAY, PLAN, basis, census, costs, figures, small_book
from template_books import shipped

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

LIABILITY, NORMAL_COST = costs()
YEAR = {
    **{"Prior_Assets": 30_000, "Prior_Smoothed_Assets": 31_000, "Prior_Funding_Interest": 0.05},
    **{"Contributions_Paid": 9_000, "Members_Paid": 400, "Benefits_Paid": 700, "Expenses_Paid": 100},
}
LAST_VALUATION = {
    **dict(zip(("Prior_Liability", "Prior_Normal_Cost"), costs(year=-1), strict=True)),
    **{"Prior_Expenses": 80, "Prior_Contribution": 10_000},
}
LAST_CENSUS = {"Prior_Census": census(-1), "Prior_Plan": PLAN, "Prior_Basis": basis(year=-1)}
HALF = 1.05**0.5


@pytest.fixture(scope="module")
def book():
    return small_book()


def factor(years, growth=0.0, timing=0.5, wait=0):
    return sum((1 + growth) ** k / 1.05 ** (wait + k + timing) for k in range(years))


def test_floridas_smoothed_assets(book):
    """Florida Retirement System, valuation at 1 July 2022 (Milliman), Table 2-3."""
    year = dict.fromkeys(YEAR, 0) | {"Prior_Smoothed_Assets": 174_898_452_216, "Benefits_Paid": 7_615_598_682}
    policy = {"Smoothing_Years": 5, "Smoothing_Method": "gap", "Corridor": 0.2, "Cash_Flow_Interest": "simple"}
    with book.changed(**year | policy | {"Prior_Funding_Interest": 0.068, "Assets": 180_226_404_807}):
        assert book.failures() == []
        assert round(book["Assets!expected_assets.smooth"]) == 178_917_017_930
        assert round(book.book["Smoothed_Assets"]) == 179_178_895_305


def test_floridas_amortization_factors(book):
    """The same, Table 4-2."""
    for interest, printed in ((0.067, [6.1536, 14.4249]), (0.068, [14.3052])):
        earlier = [[None, 1_000, 7]] * (len(printed) - 1)
        with book.changed(Basis=basis(interest), Amortization_Growth=0.0325, Prior_Bases=earlier):
            assert [round(each, 4) for each in figures(book, "Bases!bases.factor")] == printed


def test_a_first_valuation_says_what_the_other_exhibits_need(book):
    assert book.failures() == []
    assert book.book["Contribution"] == pytest.approx(NORMAL_COST * HALF + (LIABILITY - 40_000) / factor(20))
    assert book["Bases!bases.description@1"] == "Initial unfunded liability"
    assert all(name in book["no_gain"] for name in (*YEAR, *LAST_VALUATION))
    assert book.book["Funding_Period"] == book["Gain!closing"] == book["Sources!by_source"] == " "


@pytest.mark.parametrize(
    ("earlier", "corridor", "smoothed"), [(-20_000, 0.1, 44_000), (20_000, 0.1, 36_000), (20_000, 0, 40_000)]
)
def test_deferred_gains_and_the_corridor(book, earlier, corridor, smoothed):
    gain = 40_000 - 30_000 * 1.05 - 8_600 * HALF
    with book.changed(**YEAR, Smoothing_Years=4, Prior_Gains=[[earlier], [1_000], [7_777]], Corridor=corridor):
        assert book["before_corridor"] == pytest.approx(40_000 - gain * 3 / 4 - earlier * 2 / 4 - 1_000 / 4)
        assert book.book["Smoothed_Assets"] == pytest.approx(smoothed)
        assert figures(book, "to_take.taken") == pytest.approx(
            [(gain + earlier + 1_000) / 4, (gain + earlier) / 4, gain / 4]
        )
        assert book.failures() == []


def test_gains_that_do_not_lead_to_last_years_value_are_pointed_out(book):
    for gain, is_noted in ((-2_000, False), (-200, True)):
        with book.changed(**YEAR, Smoothing_Years=2, Prior_Gains=[[gain]]):
            assert ("check Prior_Gains" in book["gains_warning"]) == is_noted


def test_many_bases_and_a_change_with_its_own_period(book):
    earlier = [[date(1980 + n, 6, 30), (-1) ** n * 90 * n, 1 + n % 30, n % 3, f"Layer {n}"] for n in range(1, 46)]
    changes = [[None], ["plan", 5_000, 10, "New formula"], ["assumptions", -800, 25]]
    policy = {"Amortization_Growth": 0.03, "Amortization_Lag": 0, "Expense_Share": 0.01, "Contribution_Timing": "end"}
    with book.changed(Prior_Bases=[*earlier[:20], [None], *earlier[20:]], Changes=changes, **policy):
        rest = LIABILITY - 40_000 - 4_200 - sum(base[1] for base in earlier)
        bases = [*(base[1:4] for base in earlier), (5_000, 10, 0), (-800, 25, 0), (rest, 20, 0)]
        payments = [balance / factor(years, 0.03, 1, wait) for balance, years, wait in bases]
        assert figures(book, "bases.payment") + figures(book, "more_bases.payment") == pytest.approx(payments)
        names = [name for name in book.column("more_bases.description") if name != " "]
        assert names[-3:] == ["New formula", "Change of assumptions", "Experience"]
        due = sum(payment for payment, base in zip(payments, bases, strict=True) if not base[2])
        assert book.book["Contribution"] == pytest.approx((NORMAL_COST + 0.01 * PAY) * 1.05 + due)
        assert book.failures() == []


@pytest.mark.parametrize(
    ("rule", "surplus", "due"),
    [
        ("hold", 500, NORMAL_COST * HALF),
        ("offset", 500, (NORMAL_COST - 500) * HALF),
        ("offset", 50_000, 0),
        ("amortize", 500, NORMAL_COST * HALF + 3_000 / factor(2) - 3_500 / factor(20)),
        ("hold", -100, (NORMAL_COST + 100) * HALF),
    ],
)
def test_a_surplus(book, rule, surplus, due):
    with book.changed(Assets=LIABILITY + surplus, Surplus_Rule=rule, Prior_Bases=[[None, 3_000, 2]]):
        assert book.book["Contribution"] == pytest.approx(due)
        assert book.failures() == []


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(rate=st.integers(10, 30), growth=st.sampled_from([-0.02, 0, 0.03, 0.05, 0.06]))
def test_the_funding_period_is_when_a_loop_pays_off_the_unfunded(book, rate, growth):
    owed, left, years = LIABILITY - 40_000, rate / 100 * PAY - NORMAL_COST * HALF, 0
    while owed > 0 and years < 2_000:
        owed, left, years = owed * 1.05 - left * HALF, left * (1 + growth), years + 1
    with book.changed(Statutory_Rate=rate / 100, Payroll_Growth=growth):
        period = book.book["Funding_Period"]
        assert period == "never" if owed > 0 else years - 1 < period <= years


def test_the_funding_period_at_its_edges(book):
    def rate_for(payment):
        return (payment + NORMAL_COST * HALF) / PAY

    owed = LIABILITY - 40_000
    for inputs, period in (
        ({"Statutory_Rate": rate_for(owed / factor(17, 0.03))}, pytest.approx(17)),
        ({"Statutory_Rate": rate_for(0.99 * owed * 0.02 / HALF)}, "never"),
        ({"Statutory_Rate": 0}, "never"),
        ({"Statutory_Rate": 0.2, "Assets": LIABILITY + 1}, 0),
    ):
        with book.changed(Payroll_Growth=0.03, **inputs):
            assert book.book["Funding_Period"] == period
            assert ("never pays off" in book["Summary!finding"]) == (period == "never")
            assert book.failures() == []


def test_the_gain_in_total_and_by_source(book):
    """Interest falls from 5% to 4%. The member goes on as assumed, so only the cash flows give a loss."""
    changed = costs(0.04)[0] - LIABILITY
    expected = {
        "on_assets": 31_000 * 1.05 + 8_600 * HALF - 40_000,
        "on_liability": 300 * HALF,
        "underpaid": 1_000 * HALF,
        "on_expenses": 100 * HALF - 80 * 1.05,
        "of_assumptions": changed,
        "closing": costs(0.04)[0] - 40_000,
    }
    for known in ({"Changes": [["assumptions", changed, 20]]}, LAST_CENSUS):
        with book.changed(**YEAR, **LAST_VALUATION, **known, Basis=basis(0.04)):
            assert {key: book[f"Gain!{key}"] for key in expected} == pytest.approx(expected)
            assert book["is_analysed"] == (known is LAST_CENSUS) == ("differ" in book["changes_warning"])
            assert book.failures() == []
    with book.changed(**YEAR, **LAST_VALUATION, Basis=basis(0.04)):
        assert "interest assumed has changed" in book["changes_warning"]
        assert "this plan's?" in book["experience_warning"]


def test_a_change_of_method_is_not_experience(book):
    with book.changed(**YEAR, **LAST_VALUATION, **LAST_CENSUS, Method="EAN"):
        assert book["Gain!of_method"] > 1_000
        assert book["Gain!on_liability"] == pytest.approx(300 * HALF, abs=0.01)
        assert book.failures() == []


def test_a_mistyped_normal_cost_is_questioned_unless_it_is_entered_as_a_change_of_method(book):
    cost = LAST_VALUATION["Prior_Normal_Cost"]
    with book.changed(**YEAR, **LAST_VALUATION, **LAST_CENSUS):
        assert book["restated_warning"] == " "
        with book.changed(Prior_Normal_Cost=cost - 500):
            assert book["Gain!of_method"] == pytest.approx(500 * 1.05)
            assert "Prior_Normal_Cost mistyped?" in book["restated_warning"]
            with book.changed(Changes=[["method", 500 * 1.05, 20]]):
                assert book["restated_warning"] == " "


def test_other_members_calculate(book):
    retired = [["id", "status", "age", "benefit"], ["r", "retired", 70, 9_000]]
    hiring = {"Forecast_Growth": 0, "Statutory_Rate": 0.1, "Method": "EAN"}
    undated = [row for row in basis() if row[0] != "valuation_date"]
    for inputs in ({"Census": retired}, {"Census": census(-10)}, {"Basis": undated}):
        with book.changed(**hiring, **inputs):
            assert book.failures() == []


WRONG = [
    *({name: "x"} for name in ("Method", "Contribution_Timing", "Surplus_Rule", "Smoothing_Method", "Paid_Timing")),
    *({name: "x"} for name in ("Cash_Flow_Interest", "Prior_Timing", "Prior_Period")),
    *({name: 7} for name in ("Expense_Share", "Amortization_Growth", "Statutory_Rate", "Payroll_Growth")),
    *({name: 7} for name in ("Prior_Funding_Interest", "Corridor", "Amortization_Lag")),
    *({name: -1} for name in (*YEAR, "Prior_Liability", "Prior_Expenses", "Prior_Contribution")),
    *({name: 2.5} for name in ("Amortization_Years", "Smoothing_Years")),
    {"Corridor": 0.8},
    {"Prior_Gains": [["some"]]},
    {"Prior_Gains": [], "Smoothing_Years": 3, **YEAR},
    *({"Prior_Bases": [row]} for row in ([2019, 5, 5], [None, "5", 5], [None, 5], [None, 5, 5, 0.5], [None, None, 5])),
    {"Prior_Bases": [[None, 5, 5]] * 75},
    *({"Changes": [row]} for row in (["benefits", 5, 5], ["plan", None, 5], ["plan", 5])),
    {"Basis": basis("4%/5%/6%")},
]


def test_each_wrong_input_fails_a_check_that_names_it(book, tmp_path):
    seen = set()
    for inputs in WRONG:
        with book.changed(**inputs):
            assert any(next(iter(inputs)) in str(each) for each in book.book.failed_checks()), inputs
            seen |= failed(book.book)
    with book.changed(**YEAR, **LAST_VALUATION, **LAST_CENSUS, Statutory_Rate=0.1):
        seen |= failed(with_wrong_results(book.book, tmp_path / "wrong.xlsx"))
    homes = ("Layers", "Sources", "Projection")
    ours = {check.label for check in book.layout.checks if check.home in homes}
    assert ours & set(never_failed(book.book, seen)) == set()


@pytest.mark.parametrize(
    ("inputs", "lacking"),
    [
        ({"Smoothing_Years": 2}, "Prior_Assets"),
        ({"Statutory_Rate": 0.1, "Payroll_Growth": None}, "Payroll_Growth"),
        ({"Statutory_Rate": "ten"}, "Statutory_Rate"),
        ({"Benefits_Paid": "missing"}, "Benefits_Paid"),
    ],
)
def test_what_is_needed_is_named(book, inputs, lacking):
    with book.changed(**inputs):
        assert lacking in book["Workings!missing"]
        assert book.book.failed_checks()


def test_the_example_has_a_history_that_fits_it():
    example = shipped("public")
    assert example["Gain!of_method"] == 0
    assert example["gains_warning"] == example["changes_warning"] == example["experience_warning"] == " "
    assert example["Bases!earlier"] == pytest.approx(example["Gain!foreseen"], abs=1_000)
