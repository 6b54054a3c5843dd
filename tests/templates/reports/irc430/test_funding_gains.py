"""The sheet Gains of irc430, over a rolled year with known events, against plain loops."""

from dataclasses import replace
from datetime import date

import pytest
from edited_books import EditedBook
from standards_books import assert_figures, assert_sound, failures
from standards_loops import TABLE, Member, census, death_rate, exits, flat_rate, pension

from xlpension.books.roll import roll
from xlpension.experience.analysis import Analysis

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

LEAVING = 0.05
THEN = [
    Member("A1", "active", 40, 10, 50_000),
    Member("A2", "active", 58, 20, 70_000),
    Member("D1", "deferred", 52, benefit=6_000),
    Member("R1", "retired", 74, benefit=21_000),
    Member("R2", "retired", 80, benefit=9_000),
]
LEAVER, HIRE = Member("A2", "deferred", 59, benefit=12_300), Member("A3", "active", 30, 1, 40_000)
NOW = [THEN[0].a_year_on(), LEAVER, THEN[2].a_year_on(), THEN[3].a_year_on(), Member("R2", "dead", 81), HIRE]
PAID = [[date(2026, 7, 2), 20_000], [date(2027, 3, 1), 10_000]]


def plan(unit):
    return [["name", "on", "amount", "starts"], ["pension", "retirement, withdrawal", f"{unit} * credited", 65]]


def basis(interest, **more):
    settings = {"interest": interest, "mortality": TABLE, "retirement_age": 65, "withdrawal": LEAVING, **more}
    return [list(setting) for setting in settings.items()]


def segments(*rates):
    return lambda time: (1 + rates[(time >= 5) + (time >= 20)]) ** -time


OLD, NEW = segments(0.04, 0.05, 0.06), segments(0.045, 0.052, 0.055)


def implied(time):
    return OLD(time + 1) / OLD(1)


def flows(member, unit=600, years=0, setback=0):
    """Expected payments of the benefit that is earned by so many years from today."""
    age, last = member.age - setback, 65 - setback
    if member.status != "active":
        return pension(member.benefit, age, 0, last) if member.benefit else []
    return [
        (when, chance * amount)
        for time, cause, chance in exits(age, member.service, last, lambda *_: {"withdrawal": LEAVING})[0]
        for when, amount in pension(unit * (member.service + min(years, time)), age + time, time, last)
        if cause != "death"
    ]


def worth(members, discount, **terms):
    return sum(amount * discount(time) for member in members for time, amount in flows(member, **terms))


@pytest.fixture(scope="module")
def book():
    book = EditedBook("irc430")
    book.fill_in(Census=census(THEN), Plan=plan(600), Basis=basis("4%/5%/6%"), Prior_Census=[[None]])
    book.fill_in(**dict.fromkeys(["Prior_Minimum", "Prior_Shortfall", "Prior_Quarterly", "Actual_Return"], 0))
    book.fill_in(Prior_Bases=[[None]], Contributions=[[None, 0]], Prior_Prefunding=10_000, Averaging_Years=0)
    book.fill_in(Assets=300_000, Expected_Expenses=0, Segment_Rates=[[None]], Benefits_Paid=None, Expenses_Paid=None)
    assert book["why_not"] == "The sheet Prior Census is empty, as in a first year."
    assert (book["target_now"], book["market_gain"], book["shortfall_now"]) == (" ", " ", " ")
    roll(book.book)
    book.fill_in(Census=census(NOW), Plan=plan(650), Basis=basis("4.5%/5.2%/5.5%", setback=1))
    book.fill_in(Assets=310_000, Actual_Return=0.08, Contributions=PAID, Excess_Added=0)
    book.fill_in(Benefits_Paid=30_500, Expenses_Paid=2_000)
    return book


def test_each_step_of_the_funding_target(book):
    def a_year_on(member):
        return worth([member.a_year_on()], implied)

    def award(member):
        deferred = pension(600 * (member.service + 0.5), member.age + 0.5, 0.5, 65)
        return 1.04 * sum(amount * OLD(time) for time, amount in deferred)

    opening, with_accruals = worth(THEN, OLD), worth(THEN, OLD, years=1)
    expected_leavers = sum(LEAVING * (award(member) - a_year_on(member)) for member in THEN[:2])
    figures = {
        "target_then": opening,
        "year_accruals": with_accruals - opening,
        "year_interest": 0.04 * with_accruals,
        "year_benefits": -30_500 * 1.04,
        "loss_on_payments": 500 * 1.04,
        "loss_on_withdrawal": worth([LEAVER], implied) - a_year_on(THEN[1]) - expected_leavers,
        "loss_on_death": sum(death_rate(member.age) * a_year_on(member) for member in THEN) - a_year_on(THEN[4]),
        "loss_on_new_entrants": worth([HIRE], implied),
        "loss_on_retirement": 0,
        "loss_on_data_changes": 0,
        "by_amendment": worth(NOW, implied, unit=650) - worth(NOW, implied),
        "by_curve": worth(NOW, OLD, unit=650) - worth(NOW, implied, unit=650),
        "by_assumptions": worth(NOW, OLD, unit=650, setback=1) - worth(NOW, OLD, unit=650),
        "by_rates": worth(NOW, NEW, unit=650, setback=1) - worth(NOW, OLD, unit=650, setback=1),
        "target_now": worth(NOW, NEW, unit=650, setback=1),
    }
    assert_sound(book)
    assert {key: book[key] for key in figures} == pytest.approx(figures, abs=1e-3)


def test_the_gain_on_assets_and_the_shortfall(book):
    opening = worth(THEN, OLD)
    growth = 1 + flat_rate([flow for member in THEN for flow in flows(member)], opening)
    receivable = 10_000 / growth ** (59 / 365)
    expected = 300_000 * growth + 20_000 * growth ** (183 / 365) + receivable - 32_500 * growth**0.5
    gain = 310_000 + receivable - expected
    shortfall = worth(NOW, NEW, unit=650, setback=1) - (310_000 + receivable - 10_800)
    figures = {"market_gain": gain, "by_asset_loss": -gain, "by_averaging": 0, "by_balances": 800}
    assert_figures(
        book, figures | {"shortfall_then": opening - 290_000, "by_restatement": 0, "shortfall_now": shortfall}
    )


def test_an_at_risk_part_in_last_years_target_is_no_gain(book):
    loaded = {name: book.book[name] + 25_000 for name in ("Prior_Funding_Target", "Prior_Shortfall")}
    with book.changed(**loaded):
        assert book["by_restatement"] == pytest.approx(-25_000)
        assert book["shortfall_now"] == pytest.approx(book["shortfall"])
    with book.changed(Prior_Funding_Target=loaded["Prior_Funding_Target"]):
        assert "lead to this year's shortfall" in failures(book)


def test_without_the_years_transactions(book):
    with book.changed(Benefits_Paid=None):
        assert book["fund_year_lacks"] == " Benefits_Paid"
        figures = {"year_benefits": -30_000 * 1.04, "by_averaging": 300_000 - book["with_receivable"]}
        assert_figures(book, figures | {"shortfall_now": book["shortfall"]})


def test_a_yield_curve_is_not_split_from_the_other_assumptions(book):
    curve = [["years", "spot"], [0, 0.045], [5, 0.052], [20, 0.055]]
    together = book["by_assumptions"] + book["by_rates"]
    with book.changed(Tables=curve, Basis=basis("spot", setback=1)):
        assert_figures(book, {"by_assumptions": together, "by_rates": 0})


def test_a_legal_figure_that_last_years_tables_lack_is_a_change_to_the_plan(book):
    by_law, header = plan("unit(YEAR(valuation_date))"), ["year (listed only)", "unit"]
    then = {"Prior_Plan": by_law, "Prior_Basis": basis("4%/5%/6%", valuation_date=date(2026, 1, 1))}
    now = {"Plan": by_law, "Basis": basis("4.5%/5.2%/5.5%", setback=1, valuation_date=date(2027, 1, 1))}
    tables = {"Prior_Tables": [header, [2026, 600]], "Tables": [header, [2026, 600], [2027, 650]]}
    figures = {key: book[key] for key in ("experience_loss", "by_amendment", "by_rates", "target_now")}
    with book.changed(**then, **now, **tables):
        assert_figures(book, figures | {"by_curve": worth(NOW, OLD) - worth(NOW, implied)})


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"Prior_Basis": basis("4%/5%/6%", mortality="no such table")}, "no such table"),
        ({"Prior_Census": [row[1:] for row in census(THEN)]}, "has no id column"),
        ({"Prior_Census": census([replace(THEN[0], id=f"X{n}") for n in range(12)])}, "not of the same plan"),
    ],
)
def test_a_last_year_that_cannot_be_used_leaves_the_minimum(book, change, reason):
    figures = {key: book[key] for key in ("minimum", "market_gain")}
    with book.changed(**change):
        assert reason in book["why_not"]
        assert (book["target_now"], book["shortfall_now"]) == (" ", " ")
        assert_figures(book, figures)


def test_with_no_last_year_nothing_is_analysed(book, monkeypatch):
    monkeypatch.setattr(Analysis, "__init__", lambda *_: pytest.fail("It was analysed"))
    with book.changed(Prior_Census=census([])):
        assert_sound(book)
        assert not book["is_analysed"]


def test_a_source_that_is_wrong_fails_the_check(book):
    book["by_amendment"] = 0  # so this test comes last
    assert "Last year's funding target, and each source" in failures(book)
