"""At-risk status and the maximum deduction, against plain loops and closed forms."""

from datetime import date

import pytest
from funding_books import NO_PAST
from funding_loops import segments
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from standards_books import assert_figures, assert_sound, enter, failures, next_year, opened
from standards_loops import TABLE, Member, census, exits, pension, worth

from xlpension.templates import starting

pytestmark = pytest.mark.slow

MEMBERS = [
    Member("A1", "active", 44, 12, 60_000, count=150),  # reaches 55 the day after the eleventh year ends
    Member("A2", "active", 45, 12, 70_000, count=120),
    Member("A3", "active", 52, 3, 50_000, count=90),  # has ten years only at 59
    Member("A4", "active", 58, 25, 90_000, count=80),
    Member("A5", "active", 66, 30, 80_000, count=5),
    Member("D1", "deferred", 40, benefit=3_000, count=40),
    Member("D2", "deferred", 50, benefit=6_000, count=40),
    Member("D3", "deferred", 60, benefit=5_000, count=30),
    Member("R1", "retired", 74, benefit=21_000, count=60),
]
PLAN = [
    ["name", "on", "if", "amount", "starts"],
    ["best_form", None, None, "IF(at_risk, 1.12, 1)"],
    ["accrued", None, None, "1.5% * pay * credited * best_form"],
    ["pension", "retirement", None, "accrued * (1 - 3% * MAX(0, 65 - age))"],
    ["vested", "withdrawal", None, "accrued * (1 - 5% * (65 - commencement_age))", "commencement_age"],
    ["left", "deferred", None, "benefit * best_form * (1 - 5% * (65 - commencement_age))", "commencement_age"],
    ["paid", "contribution", None, "1% * pay"],
]
BASIS = {
    "interest": "5%/5.5%/6%",
    "mortality": TABLE,
    "retirement_age": 65,
    "retirement": "IF(AND(age >= 55, service >= 10), 25%, 0)",
    "withdrawal": "IF(AND(age >= 55, service >= 10), 0, 4%)",
    "pay_growth": 0.03,
    "attribution": "prorate",
    "commencement_age": 65,
    "at_risk": 0,
}
STABILIZED, UNADJUSTED, EXPENSES = (0.05, 0.055, 0.06), (0.04, 0.045, 0.05), 30_000
EARLIEST = {"At_Risk_Age": 55, "At_Risk_Service": 10, "At_Risk_Deferred_Age": 55}


def unadjusted(book, rates):
    enter(book, Segment_Rates=[[rate] for rate in rates or [None]])


def history(*years):
    return [[year] for year in years]


def rates_of_exit(age, service):
    return {"retirement": 0.25} if age >= 55 and service >= 10 else {"withdrawal": 0.04}


def value(members, rates, at_risk=False, years=0, projected=False):
    """Of the benefits earned so many `years` from now, on pay then or, if `projected`, at the exit."""
    total, form = 0, 1.12 if at_risk else 1

    def deferred(member, amount, time):
        start = max(55, member.age + 1, member.age + time) if at_risk and member.age > 44 else 65
        return pension(amount * form * (1 - 0.05 * (65 - start)), member.age + time, time, start)

    for member in members:
        flows = pension(member.benefit, member.age, 0) if member.status == "retired" else []
        if member.status == "deferred":
            flows = deferred(member, member.benefit, 0)
        if member.status == "active":
            wait = max(55 - member.age, 10 - member.service)
            last = min(65, member.age + max(1, wait)) if at_risk and wait < 11 else 65
            for time, cause, chance in exits(member.age, member.service, last, rates_of_exit)[0]:
                rises = max(0, int(time - 0.5))
                pay = member.pay * 1.03 ** (rises if projected else min(rises, years))
                amount, age = chance * 0.015 * pay * (member.service + min(time, years)), member.age + time
                if cause == "retirement":
                    flows += pension(amount * form * (1 - 0.03 * max(0, 65 - age)), age, time)
                elif cause == "withdrawal":
                    flows += deferred(member, amount, time)
        total += member.count * worth(flows, segments(*rates))
    return total


def amounts(members, rates, at_risk=False):
    """The funding target, the year's accruals, and the target normal cost."""
    target = value(members, rates, at_risk)
    accruals = value(members, rates, at_risk, years=1) - target
    paid = sum(0.01 * each.pay * each.count for each in members if each.status == "active" and each.age < 65)
    return target, accruals, accruals + EXPENSES - paid


def as_at_risk(members, rates, past, share=None, projected=False):
    """The funding target and target normal cost. `past` is the status of earlier years, the latest first."""
    (target, accruals, cost), (risky_target, _, risky_cost) = amounts(members, rates), amounts(members, rates, True)
    if projected:
        target, risky_target = (value(members, rates, at_risk, projected=True) for at_risk in (False, True))
    if sum(past[:4]) >= 2:
        risky_target += 700 * sum(each.count for each in members) + 0.04 * target
        risky_cost += 0.04 * accruals
    share = share or min(1, 0.2 * ([*past, 0].index(0) + 1))
    return target + share * max(0, risky_target - target), cost + share * max(0, risky_cost - cost)


def cut(ratio):
    return int(10_000 * ratio) / 10_000


def large_plan():
    book = opened("irc430", Census=census(MEMBERS, "count"), Plan=PLAN, Basis=BASIS, **NO_PAST)
    enter(book, Expected_Expenses=EXPENSES, Excess_Added=0, **EARLIEST)
    unadjusted(book, UNADJUSTED)
    return book


@pytest.fixture(scope="module")
def _large():
    return large_plan()


@pytest.fixture
def book(_large):
    """In its first year at risk."""
    enter(_large, Plan=PLAN, Basis=BASIS, Assets=30e6, Valuation_Date=date(2026, 1, 1), **EARLIEST)
    enter(_large, Prior_Attainment=0.75, Prior_At_Risk_Attainment=0.69, Prior_At_Risk=history(0, 0, 0, 0))
    enter(_large, Prior_Participants=None, Not_Yet_Deducted=0, At_Risk_Alternative="phased in", Prior_Prefunding=0)
    enter(_large, HCE_Increases=None, HCE_Increases_Projected=None)
    return _large


@pytest.mark.parametrize("past", [(0, 0, 0, 0), (1, 0, 0, 0), (1, 1, 0, 0), (0, 1, 0, 1), (1, 1, 1, 0), (1, 1, 1, 1)])
def test_the_loads_and_the_phase_in(book, past):
    enter(book, Prior_At_Risk=history(*past))
    target, cost = as_at_risk(MEMBERS, STABILIZED, past)
    bare = value(MEMBERS, STABILIZED, True)
    assert bare > value(MEMBERS, STABILIZED) and cost > amounts(MEMBERS, STABILIZED)[2], "neither floor applies"
    assert_figures(book, {"target": target, "target_cost": cost, "shortfall": target - 30e6, "at_risk_target": bare})
    assert book["at_risk_attainment"] == cut(30e6 / bare)
    assert book["attainment"] == cut(30e6 / value(MEMBERS, STABILIZED)), "430(d)(2) ignores at-risk status"
    assert book["at_risk_caution"] == " "


@pytest.mark.parametrize(
    ("ordinary", "at_risk", "participants", "status"),
    [
        (0.8, 0.5, None, 0),
        (0.7999, 0.6999, None, 1),
        (0.7999, 0.7, None, 0),
        (0.6999, None, None, 1),
        (0.6, 0.5, 500, 0),
        (0.6, 0.5, 501, 1),
    ],
)
def test_status(book, ordinary, at_risk, participants, status):
    enter(book, Prior_Attainment=ordinary, Prior_At_Risk_Attainment=at_risk, Prior_Participants=participants)
    assert_figures(book, {"is_at_risk": status})


@pytest.mark.parametrize(("year", "threshold", "share"), [(2008, 0.65, 0.2), (2009, 0.7, 0.4), (2010, 0.75, 0.6)])
def test_the_first_years_of_the_law(book, year, threshold, share):
    enter(book, Valuation_Date=date(year, 1, 1), Prior_At_Risk=history(1, 1, 1, 1), Prior_At_Risk_Attainment=0.5)
    enter(book, Prior_Attainment=threshold)
    assert book["is_at_risk"] == 0
    enter(book, Prior_Attainment=threshold - 0.0001)
    assert (book["is_at_risk"], book["at_risk_share"], book["at_risk_loaded"]) == (1, share, year == 2010)
    assert book["deduction_usual.target"] == pytest.approx(value(MEMBERS, STABILIZED)), "there was no corridor"


def test_the_earliest_date_may_be_a_formula(book):
    enter(book, At_Risk_Service="MIN(10, service_now + 65 - age_now)", At_Risk_Deferred_Age="50 + 5")
    assert_figures(book, {"at_risk_target": value(MEMBERS, STABILIZED, True)})


def test_the_at_risk_amounts_are_never_below_the_ordinary(book):
    enter(book, Plan=[PLAN[0], ["best_form", None, None, "IF(at_risk, 0.5, 1)"], *PLAN[2:]])
    enter(book, Prior_At_Risk=history(1, 1, 1, 1))
    target, _, cost = amounts(MEMBERS, STABILIZED)
    assert_figures(book, {"target": target, "target_cost": cost, "at_risk_target": target})


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"Prior_At_Risk_Attainment": None}, "Prior_At_Risk_Attainment"),
        ({"At_Risk_Service": None}, "At_Risk_Service"),
        ({"At_Risk_Age": "fifty"}, "at_risk_age"),
        ({"Prior_At_Risk": history(1, 0)}, "Prior_At_Risk"),
        ({"Basis": BASIS | {"at_risk": 1}}, "at_risk"),
    ],
)
def test_a_plan_that_lacks_what_it_needs_is_flagged(book, inputs, named):
    enter(book, **inputs)
    assert named in book["at_risk_caution"]
    assert named.lower() in failures(book).lower()
    assert (book["deduction"], book.book.errors()) == (" ", [])
    assert named in book["deduction_finding"]


def test_a_plan_whose_formulas_would_follow_the_lowered_retirement_age_is_refused(book):
    enter(book, Plan=[*PLAN, ["extra", "retirement", "age>=retirement_age", 100]])
    assert "reads retirement_age" in book["at_risk_caution"]
    enter(book, Plan=PLAN, Basis=BASIS | {"withdrawal": "IF(age < retirement_age - 10, 4%, 0)"})
    assert "reads retirement_age" in book["at_risk_caution"]
    enter(book, Plan=[*PLAN, ["extra", "retirement", "age>=normal_retirement_age", 100]])
    enter(book, Basis=BASIS | {"normal_retirement_age": 65})
    assert book["at_risk_caution"] == " "


@pytest.mark.parametrize(
    ("inputs", "check"),
    [
        ({"Prior_At_Risk_Attainment": 69}, "type 65%, not 65"),
        ({"Prior_At_Risk_Attainment": "low"}, "each figure as a number"),
        ({"Prior_Participants": -1}, "Prior_Participants"),
        ({"Prior_At_Risk": history("yes", 0, 0, 2)}, "only 1 or 0"),
        ({"At_Risk_Age": 0.55}, "At_Risk_Age is 0"),
        ({"At_Risk_Service": 120}, "At_Risk_Service is 0"),
        ({"At_Risk_Deferred_Age": "never"}, "At_Risk_Deferred_Age is 0"),
        ({"Not_Yet_Deducted": -1}, "Not_Yet_Deducted is entered"),
        ({"Not_Yet_Deducted": 9e9}, "no more than the assets"),
        ({"HCE_Increases": -1}, "HCE_Increases is entered"),
        ({"HCE_Increases_Projected": -1}, "HCE_Increases_Projected is entered"),
        ({"At_Risk_Alternative": "both"}, "At_Risk_Alternative"),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(book, inputs, check):
    enter(book, **inputs)
    assert check in failures(book)


def limit_of_a_plan_at_risk(members, past):
    target, cost = as_at_risk(members, UNADJUSTED, past)
    return 0.5 * target + cost + as_at_risk(members, UNADJUSTED, past, projected=True)[0]


def limit_of_another(members):
    target, _, cost = amounts(members, UNADJUSTED)
    return 0.5 * target + cost + value(members, UNADJUSTED, projected=True)


def test_the_deduction_of_a_plan_at_risk(book):
    enter(book, Prior_At_Risk=history(1, 1, 0, 0))
    assert_figures(book, {"deduction": limit_of_a_plan_at_risk(MEMBERS, (1, 1, 0, 0)) - 30e6})


def test_the_deduction_ignores_balances_and_allows_for_what_is_not_yet_deducted(book):
    enter(book, Prior_Attainment=0.9, Prior_Prefunding=1e6, Not_Yet_Deducted=250_000, HCE_Increases=1e6)
    assert_figures(book, {"deduction": limit_of_another(MEMBERS) - 30e6 + 250_000})
    assert book.book.get("Maximum_Deduction") == book["deduction"]


@seed(430)
@settings(max_examples=5, deadline=None, database=None)
@given(past=st.tuples(*[st.integers(0, 1)] * 4), assets=st.integers(1, 150))
def test_any_history_and_assets_agree_with_the_loop(_large, past, assets):
    enter(_large, Plan=PLAN, Basis=BASIS, Valuation_Date=date(2026, 1, 1), Assets=assets * 1e6, **EARLIEST)
    enter(_large, Prior_At_Risk=history(*past), Prior_Attainment=0.6, Prior_At_Risk_Attainment=None)
    enter(_large, Prior_Participants=None, Not_Yet_Deducted=0)
    assert _large["target"] == pytest.approx(as_at_risk(MEMBERS, STABILIZED, past)[0])
    most = max(limit_of_a_plan_at_risk(MEMBERS, past) - assets * 1e6, _large["minimum"])
    assert _large["deduction"] == pytest.approx(most)


def test_seven_years_into_at_risk_status_and_out_and_in_again():
    book, members, past = large_plan(), MEMBERS, [0, 0, 0, 0]
    enter(book, Prior_Attainment=0.9, Prior_At_Risk=history(*past))
    last = (0.9, 0.9)
    for year, funded in enumerate([0.72, 0.6, 0.71, 0.81, 0.65, 0.85, 0.9]):
        target, _, cost = amounts(members, STABILIZED)
        assets = round(funded * target)
        if year:
            paid = [[date(2025 + year, 1, 1), round(book["minimum"]) + 1]]
            next_year(book, Census=census(members, "count"), Actual_Return=0, Contributions=paid)
        enter(book, Assets=assets)
        unadjusted(book, UNADJUSTED)
        is_at_risk = last[0] < 0.8 and last[1] < 0.7
        last = (cut(assets / target), cut(assets / value(members, STABILIZED, True)))
        limit = limit_of_a_plan_at_risk(members, past) if is_at_risk else limit_of_another(members)
        if is_at_risk:
            target, cost = as_at_risk(members, STABILIZED, past)
        expected = {"target": target, "target_cost": cost, "at_risk_attainment": last[1], "deduction": limit - assets}
        assert_figures(book, expected)
        past = [int(is_at_risk), *past]
        members = [each.a_year_on(0.03) for each in members if each.age < 63 or each.status == "retired"]
    assert past[:7] == [0, 1, 0, 1, 1, 1, 0]


def test_a_combined_book_is_valued_as_at_risk_on_its_own_column():
    book = starting.blank("valuation,irc430")
    rows = [[name, cell, None] for name, cell in BASIS.items() if name not in ("interest", "retirement_age")]
    rows += [["interest", 0.08, BASIS["interest"]], ["retirement_age", 60, 65]]
    book["Basis"], book["Plan"] = [["name", "value", "irc430"], *rows], PLAN
    book["Census"], book["Valuation_Date"] = census(MEMBERS, "count"), date(2026, 1, 1)
    for name, cell in (EARLIEST | {"Prior_Attainment": 0.6, "Prior_At_Risk": history(1, 1, 0, 0)}).items():
        book[f"irc430_{name}"] = cell
    assert book["irc430_Funding_Target"] == pytest.approx(as_at_risk(MEMBERS, STABILIZED, (1, 1, 0, 0))[0])


def test_libreoffice_agrees_on_a_plan_at_risk_and_on_one_that_is_refused(book, tmp_path):
    require_libreoffice(tmp_path)
    paths = [tmp_path / "at_risk.xlsx", tmp_path / "refused.xlsx"]
    book.book.save(paths[0])
    enter(book, Plan=[*PLAN, ["extra", "retirement", "age>=retirement_age", 100]])
    enter(book, Basis=BASIS | {"withdrawal": "IF(age < retirement_age - 10, 4%, 0)"})
    book.book.save(paths[1])
    for headless, live in zip(paths, recalculate(private_office(tmp_path), paths, tmp_path), strict=True):
        assert_same(values(headless), values(live))


# A small plan: one member, who is paid a lump sum at 65 and cannot die or leave before.

OWNER = [["id", "status", "age", "service", "pay", "balance"], ["A1", "active", 55, 5, 200_000, 400_000]]
SMALL_BASIS = {"interest": "5%/5.5%/6%", "mortality": TABLE, "death": 0, "retirement_age": 65, "pay_growth": 0.03}
DISCOUNT = 1.045**-10


def lump_sum(amount):
    return [["name", "on", "amount", "form"], ["cash", "retirement", amount, "lump sum"]]


@pytest.fixture(scope="module")
def _small():
    return opened("irc430", Census=OWNER, Expected_Expenses=0, **NO_PAST)


@pytest.fixture
def small(_small):
    enter(_small, Plan=lump_sum("10% * pay * credited"), Basis=SMALL_BASIS, Assets=50_000, Prior_Attainment=0.5)
    enter(_small, HCE_Increases=0, HCE_Increases_Projected=None, At_Risk_Alternative="phased in")
    enter(_small, **dict.fromkeys(EARLIEST))
    unadjusted(_small, UNADJUSTED)
    return _small


def test_a_small_plan_is_not_at_risk_and_needs_nothing(small):
    assert_figures(small, {"is_at_risk": 0})
    assert small["at_risk_caution"] == small["at_risk_target"] == small["at_risk_attainment"] == " "
    assert "404(o)(2)(B) is not valued" in small["deduction_finding"]


def test_the_cushion_has_future_pay_and_omits_recent_amendments_for_the_highly_compensated(small):
    target, cost, growth = 100_000 * DISCOUNT, (120_000 * 1.03 - 100_000) * DISCOUNT, 1.03**9
    assert_figures(small, {"deduction": 0.5 * target + cost + target * growth - 50_000})
    enter(small, HCE_Increases=10_000)
    assert "HCE_Increases_Projected" in small["deduction_finding"]
    enter(small, HCE_Increases_Projected=10_000 * growth)
    assert_figures(small, {"cushion": (target - 10_000) * (growth - 0.5), "deduction_applied.target": target})
    enter(small, HCE_Increases=9e9)
    assert "no more than the funding target" in failures(small)


def test_future_pay_is_held_to_the_limit_that_the_plan_applies(small):
    enter(small, Plan=lump_sum("10% * MIN(pay, 220000) * credited"))
    assert_figures(small, {"future_increases": 10_000 * DISCOUNT})


def test_a_flat_benefit_has_the_increases_that_the_plan_states(small):
    enter(small, Plan=lump_sum("20000 * credited * IF(future_increases, 1.02 ^ (age - age_now), 1)"))
    enter(small, Basis=SMALL_BASIS | {"future_increases": 0})
    target = 100_000 * DISCOUNT
    assert_figures(small, {"deduction_applied.target": target, "future_increases": target * (1.02**10 - 1)})


def test_a_cash_balance_plan_has_no_cushion_for_pay_though_the_basis_prorates(small):
    enter(small, Plan=lump_sum("ACCRUE(balance, 10% * pay, 4%)"), Basis=SMALL_BASIS | {"attribution": "prorate"})
    assert_figures(small, {"future_increases": 0, "cushion": 200_000 * 1.04**10 * DISCOUNT})


def test_a_new_cash_balance_plan_may_deduct_the_cost_as_if_at_risk(small):
    enter(small, Plan=lump_sum("ACCRUE(0, 50% * pay, 2%)"), Assets=0)
    enter(small, At_Risk_Age=0, At_Risk_Service=3, At_Risk_Deferred_Age="none")
    usual, at_year_end = 100_000 * 1.02**9 * DISCOUNT, 100_000 / 1.04
    assert_figures(small, {"deduction": usual + 0.2 * (at_year_end - usual)})
    assert small["risk_results@corner"] == " ", "a small plan is not valued as at risk for section 430"
    enter(small, At_Risk_Alternative="in full")
    assert_figures(small, {"deduction": at_year_end})
    enter(small, At_Risk_Deferred_Age=55)
    assert "commencement_age" in small["deduction_finding"]


def test_the_deduction_is_never_less_than_the_minimum(small):
    unadjusted(small, (0.14, 0.14, 0.14))
    enter(small, Plan=lump_sum("20000 * credited"))
    assert_figures(small, {"deduction_excess": 0, "deduction": small["minimum"]})
    assert small["minimum"] > 0


def test_the_deduction_is_withheld_until_it_has_its_inputs(small):
    enter(small, HCE_Increases=None)
    assert_sound(small)
    assert small["deduction"] == " "
    assert "Enter HCE_Increases" in small["deduction_finding"]
    unadjusted(small, None)
    assert_sound(small)
    assert "without the corridor" in small["deduction_finding"]


def test_a_yield_curve_has_no_corridor(small):
    enter(small, Tables=[["year", "spot"], *([year, 0.03 + year / 1000] for year in range(21))])
    enter(small, Basis=SMALL_BASIS | {"interest": "spot"})
    assert_figures(small, {"deduction_applied.target": 100_000 / 1.04**10})
