"""The public report's exhibits of the liability and the members, on a plan small enough for plain loops."""

from datetime import date

import pytest
from edited_books import EditedBook
from failing_checks import failed, with_wrong_results
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from standards_books import enter
from standards_loops import TABLE, exits, pension, worth

from xlpension.books.roll import roll

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

HEADER = ["id", "status", "sex", "age", "service", "pay", "benefit", "count", "tier", "paid_in"]
ACTIVES = [
    ["a", "active", "M", 41, 6, 50_000, None, 3, 2, 15_000],
    ["b", "active", "M", 44, 9, 70_000, None, 1, 2, 30_000],
    ["c", "active", "M", 58, 30, 90_000, None, 2, 1, 120_000],
]
DEFERRED = ["d", "deferred", "M", 50, None, None, 8_000, 1, 1, None]
PENSIONERS = [
    ["e", "disabled", "M", 49, None, None, 12_000, 1, 2, None],
    ["f", "retired", "M", 70, None, None, 30_000, 2, 1, None],
    ["g", "beneficiary", "M", 74, None, None, 9_000, 1, 1, None],
    ["h", "retired", "M", 95, None, None, 5_000, 1, 1, None],
]
PLAN = [
    ["name", "on", "amount", "starts"],
    ["pension", "retirement", "2% * pay * credited"],
    ["vested", "withdrawal", "2% * pay * credited", 65],
    ["own", "contribution", "5% * pay"],
]
BASIS = {"interest": 0.07, "valuation_date": date(2026, 6, 30), "mortality": TABLE, "retirement_age": 65}
BASIS |= {"withdrawal": 0.04}
OPTIONAL = ("Tier", "Member_Balances", "Low_Risk_Rate", "Low_Risk_Source", "Low_Risk_Commentary")


def figures(member, cause, rate=0.07):
    """The value of one cause's benefits, and their entry age liability and normal cost. Pay is level."""
    _, _, _, age, service, pay, _, count, *_ = member

    def values(age, service):
        found, staying = exits(age, service, 65, lambda age, service: {"withdrawal": 0.04})
        leaving = [(time, chance * 0.02 * pay * (service + time)) for time, why, chance in found if why == cause]
        benefits = sum(worth(pension(amount, age + time, time, 65), rate) for time, amount in leaving)
        return benefits, worth(list(enumerate(staying)), rate)

    (benefits, years), (at_entry, all_years) = values(age, service), values(age - service, 0)
    cost = at_entry / all_years
    return count * benefits, count * (benefits - cost * years), count * cost


def summed(members, causes=("retirement", "withdrawal"), rate=0.07):
    return [sum(each) for each in zip(*(figures(m, cause, rate) for m in members for cause in causes), strict=True)]


def left(members, rate=0.07):
    return sum(m[7] * worth(pension(m[6], m[3], 0, 65 * (m[1] == "deferred")), rate) for m in members)


def liability(rate=0.07):
    return summed(ACTIVES, rate=rate)[1] + left([DEFERRED, *PENSIONERS], rate)


@pytest.fixture(scope="module")
def book():
    edited = EditedBook("public")
    enter(edited, Census=[HEADER, *ACTIVES, DEFERRED, *PENSIONERS], Plan=PLAN, Basis=BASIS)
    enter(edited, Tier="tier", Member_Balances="paid_in", Low_Risk_Rate=0.04)
    assert edited.failures() == []
    return edited


def test_each_decrement_has_its_own_value_liability_and_normal_cost(book):
    for cause in ("retirement", "withdrawal"):
        amounts = summed(ACTIVES, [cause])
        assert book.column(f"due_{cause}@all") == pytest.approx([*amounts, amounts[2] / 400_000])
    assert book.column("due_death@all") == [0, 0, 0, 0]
    assert book.column("due_contribution@all") == pytest.approx([0, 0, -20_000, -0.05], abs=1e-6)
    assert book["due_in_payment.liability"] == pytest.approx(left(PENSIONERS))


def test_tiers_that_are_numbers_keep_their_own_figures(book):
    assert book.column("by_tier.tier")[:3] == ["1", "2", " "]
    for place, (actives, others, pay) in enumerate(
        [(ACTIVES[2:], [DEFERRED, *PENSIONERS[1:]], 180_000), (ACTIVES[:2], PENSIONERS[:1], 220_000)]
    ):
        benefits, owed, cost = summed(actives)
        expected = {"pvfb": benefits + left(others), "liability": owed + left(others), "share": cost / pay - 0.05}
        assert {key: book.column(f"by_tier.{key}")[place] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("tiers", "is_shown"), [(1, True), (10, True), (11, False)])
def test_there_is_room_for_ten_tiers(book, tiers, is_shown):
    members = [[f"m{n}", *ACTIVES[0][1:8], f"T{n}", 0] for n in range(tiers)]
    with book.changed(Census=[HEADER, *members]):
        assert (book.failures() == []) == is_shown
        assert sum(tier != " " for tier in book.column("by_tier.tier")) == tiers * is_shown


@pytest.mark.parametrize(("balances", "own"), [("paid_in", 315_000), ("5% * pay * service", 346_500), (1_000, 1_000)])
def test_the_assets_cover_each_part_of_the_liability_in_turn(book, balances, own):
    parts = [own, left([DEFERRED, *PENSIONERS]), summed(ACTIVES)[1] - own]
    with book.changed(Member_Balances=balances):
        assert book.column("solvency.amount") == pytest.approx(parts)
        for assets, shares in ((own + parts[1] / 4, [1, 0.25, 0]), (sum(parts) - parts[2] / 2, [1, 1, 0.5])):
            with book.changed(Assets=assets, Smoothing_Years=1):
                assert book.column("solvency.cover") == pytest.approx(shares)


def test_the_low_default_risk_measure_is_the_liability_at_its_own_rate(book):
    assert book.book["Low_Risk_Measure"] == pytest.approx(liability(0.04))
    with book.changed(Low_Risk_Method="UC", Basis=book.basis_with(withdrawal=0)):
        accrued = sum(m[7] * worth(pension(0.02 * m[5] * m[4], m[3], 0, 65), 0.04) for m in ACTIVES)
        assert book.book["Low_Risk_Measure"] == pytest.approx(accrued + left([DEFERRED, *PENSIONERS], 0.04))


def test_the_maturity_ratios(book):
    assets, step = book["Assets"], 1e-6
    expected = {
        "assets_to_pay": assets / 400_000,
        "liability_to_pay": liability() / 400_000,
        "retired_share": left(PENSIONERS) / liability(),
        "support_ratio": 6 / 5,
        "flow_to_assets": (1_830_000 + 860_000 - 4_450_000 - 90_000) / assets,
        "liability_duration": 1.07 * (liability(0.07 - step) - liability(0.07 + step)) / (2 * step * liability()),
    }
    assert {key: book[key] for key in expected} == pytest.approx(expected)


def test_members_by_age(book):
    assert (book["active_lives.band_3@5"], book["active_pay.band_3@5"]) == (4, 55_000)
    assert (book["active_lives.band_8@8"], book["active_pay.band_8@8"]) == (2, 90_000)
    assert book.column("pensioners.lives") == [1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1]
    assert book.column("pensioners.pensions") == pytest.approx([12_000, 0, 0, 0, 0, 69_000, 0, 0, 0, 0, 5_000])


def test_pensions_are_read_as_the_basis_says_and_whatever_their_form(book):
    header = ["id", "status", "sex", "age", "service", "pay", "benefit", "form", "spouse_age"]
    members = [header, [*ACTIVES[0][:7]], ["r", "R", "M", 64.9, None, None, 1_000, "joint(50%)", 60]]
    basis = book.basis_with(benefit_period="monthly", status_codes="R = retired")
    with book.changed(Census=members, Basis=basis, Tier=None, Member_Balances=0):
        assert book.failures() == []
        assert book["pensioners.pensions@4"] == pytest.approx(12_000)


@pytest.mark.parametrize("members", [ACTIVES, PENSIONERS, [DEFERRED], [*ACTIVES, PENSIONERS[1]]])
def test_a_census_may_lack_any_status(book, members):
    with book.changed(Census=[HEADER, *members], Forecast_Growth="closed"):
        assert book.failures() == []


def test_without_its_input_an_exhibit_is_withheld_and_names_it(book):
    with book.changed(**dict.fromkeys(OPTIONAL)):
        assert book.failures() == []
        for key, name in {"tier": "Tier", "solvency": "Member_Balances", "low_risk": "Low_Risk_Rate"}.items():
            assert name in book[f"{key}_obstacle"]
        assert book["solvency.cover@1"] == book["obligation.low"] == book["by_tier.liability@total"] == " "


@pytest.mark.parametrize(
    ("inputs", "claim"),
    [
        ({"Tier": "teir"}, "Tier is a census column"),
        ({"Member_Balances": "benefit"}, "Member_Balances is a total"),
        ({"Member_Balances": -5}, "Member_Balances is a total"),
        ({"Low_Risk_Rate": 4}, "type 4%, not 4"),
        ({"Low_Risk_Rate": "low"}, "type 4%, not 4"),
        ({"Low_Risk_Method": "AGG"}, "Low_Risk_Method is as funded"),
        ({"Low_Risk_Commentary": "word " * 201}, "at most 300 characters"),
        ({"Illustration": "no", "Low_Risk_Source": None}, "has Low_Risk_Source"),
        ({"Plan": [PLAN[0], ["pension", "retirement", "pay * interest"]]}, "do not move with Low_Risk_Rate"),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(book, inputs, claim):
    with book.changed(**inputs):
        assert book.book.errors() == []
        assert claim in " ".join(book.failures())


def test_each_total_is_checked_against_the_valuation(book, tmp_path):
    copy = with_wrong_results(book.book, tmp_path / "wrong.xlsx")
    claims = " ".join(copy[cell.replace("!B", "!A")] for cell in failed(copy))
    assert claims.count("The decrements add up") == claims.count("The tiers add up") == 3
    for claim in ("three parts of the solvency", "table of active members", "table of pensioners", "Its pensions"):
        assert claim in claims


def test_roll_keeps_formulas_and_asks_again_for_the_years_figures():
    book = EditedBook("public")
    book.fill_in(Member_Balances=7_000_000)
    tier = book["Tier"]
    roll(book.book)
    assert [book[name] for name in OPTIONAL] == [tier, "missing", "missing", None, None]


def test_libreoffice_agrees_with_the_exhibits_shown_and_refused(book, tmp_path):
    require_libreoffice(tmp_path)
    paths = [tmp_path / "shown.xlsx", tmp_path / "refused.xlsx"]
    book.book.save(paths[0])
    with book.changed(Tier="teir", Member_Balances=None, Low_Risk_Rate=None, Census=[HEADER, *ACTIVES]):
        book.book.save(paths[1])
    for headless, live in zip(paths, recalculate(private_office(tmp_path), paths, tmp_path), strict=True):
        assert_same(values(headless), values(live))
