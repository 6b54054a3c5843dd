"""The ias19 template against the standard's own example and plain loops."""

import math

import pytest
from standards_books import assert_figures, assert_sound, enter, failures, is_error, ledger, next_year, opened
from standards_loops import TABLE, Member, by_year, census, death_rate, exits, worth

MEMBERS = [
    Member("A1", "active", 26, 2, 480_000),
    Member("A2", "active", 41, 12, 1_100_000),
    Member("A3", "active", 56, 24, 1_750_000),
]
ASKED_EACH_YEAR = dict.fromkeys(["Assets", "Paid_By_Employer", "Expected_Contributions"], 0)
NOTHING_PAID = dict.fromkeys(["Contributions", "Investment_Return", "Benefits_Paid", "Expenses_Paid"], 0)


def payments(members, growth, withdrawal, limit, more_service=0, deaths=1):
    def rates(age, service):
        return {"withdrawal": withdrawal, "death": deaths * death_rate(age)}

    flows = []
    for member in members:
        for time, cause, chance in exits(member.age, member.service, 60, rates)[0]:
            pay = member.pay * (1 + growth) ** (math.ceil(time) - 1)
            years = math.floor(member.service + min(time, more_service) + 0.5)
            is_due = cause != "withdrawal" or member.service + time >= 5
            flows.append((time, chance * is_due * min(limit, 15 / 26 * pay / 12 * years)))
    return flows


def obligation(members, rate, *terms, **changes):
    return worth(payments(members, *terms, **changes), rate)


def basis(rate, growth, withdrawal):
    return {"interest": rate, "pay_growth": growth, "withdrawal": withdrawal, "mortality": TABLE, "retirement_age": 60}


def test_three_years_through_a_loss_a_gain_an_amendment_and_the_ceiling():
    last = {"owed": 2_300_000, "assets": 2_400_000, "effect": 0, "service": 170_000, "rate": 0.071}
    book = opened("ias19", Prior_Liability=2_300_000, Prior_Assets=2_400_000, Prior_Service_Cost=170_000)
    before, members, results = (0.075, 0.05, 2_000_000), MEMBERS, []
    earlier = []
    for rate, terms, investment_return, ceiling in [
        (0.06, (0.08, 0.05, 2_000_000), -90_000, 0),
        (0.08, (0.06, 0.09, 2_000_000), 900_000, 150_000),
        (0.075, (0.06, 0.09, 2_500_000), 200_000, 400_000),
    ]:
        if results:
            next_year(book)
            assert "Contributions, Investment_Return" in book["warning"]
            assert is_error(book, "net_liability")
        flows = {"Contributions": 200_000, "Member_Contributions": 8_000, "Benefits_Paid": 60_000}
        year = ledger(last["assets"], Investment_Return=investment_return, Expenses_Paid=4_000, **flows)
        enter(book, Census=census(members), Basis=basis(rate, *terms[:2]), Asset_Ceiling=ceiling, **year)
        enter(book, Paid_By_Employer=10_000, Expected_Contributions=210_000)
        book.book.set("Plan!D5", terms[2])

        owed = obligation(members, rate, *terms)
        as_before = obligation(members, last["rate"], *before)
        new_exits = obligation(members, last["rate"], before[0], terms[1], before[2])
        new_rates = obligation(members, rate, *terms[:2], before[2])
        interest = last["rate"] * (last["owed"] + (8_000 - 70_000) / 2)
        income = last["rate"] * (last["assets"] + (208_000 - 64_000) / 2)
        effect = max(0, year["Assets"] - owed - ceiling)
        service = (obligation(members, rate, *terms, more_service=1) - owed) * (1 + rate)
        net = owed - year["Assets"] + effect
        expected = {
            "net_liability": net,
            "net_interest.net": interest - income + last["rate"] * last["effect"],
            "past_service.net": owed - new_rates,
            "experience.net": as_before - (last["owed"] + last["service"] + interest + 8_000 - 70_000),
            "demographic.net": new_exits - as_before,
            "financial.net": new_rates - new_exits,
            "asset_return.net": income - investment_return,
            "ceiling_change.net": effect - last["effect"] * (1 + last["rate"]),
            "next_cost": service + rate * (net - 105_000),
        }
        cost = last["service"] + expected["past_service.net"] + 4_000 + expected["net_interest.net"]
        assert_figures(book, {**expected, "profit_or_loss.net": cost})
        if results:
            on_pay = obligation([each.a_year_on(before[0]) for each in earlier], last["rate"], *before)
            assert_figures(book, {"source_3": as_before - on_pay, "on_opening": 0, "by_source": book["experience.net"]})
        results.append({**expected, "remeasured": book["remeasurements.net"]})
        last = {"owed": owed, "assets": year["Assets"], "effect": effect, "service": service, "rate": rate}
        before, earlier, members = terms, members, [member.a_year_on(0.09) for member in members]
    assert results[0]["remeasured"] > 0 > results[1]["remeasured"]
    assert results[1]["net_liability"] == pytest.approx(-150_000)
    assert results[1]["demographic.net"] != 0
    assert results[2]["past_service.net"] > 0

    book["Movements!service.obligation"] = 1
    assert "sources of experience add up" in failures(book)
    enter(book, Prior_Liability=1.02 * book["Prior_Liability"])
    assert "Prior_Liability is the value" in failures(book)


@pytest.fixture(scope="module")
def own():
    return opened("ias19", Census=census(MEMBERS))


@pytest.mark.parametrize(("growth", "withdrawal"), [(0.07, 0.05), ("3% + 4%", "IF(age > 0, 5%, attrition)")])
def test_sensitivities_and_maturity(own, growth, withdrawal):
    enter(own, Basis=basis(0.065, growth, withdrawal))
    expected = {}
    for way, sign in {"down": -1, "up": 1}.items():
        expected[f"by_interest.{way}"] = obligation(MEMBERS, 0.065 + sign / 100, 0.07, 0.05, 2e6)
        expected[f"by_pay.{way}"] = obligation(MEMBERS, 0.065, 0.07 + sign / 100, 0.05, 2e6)
        expected[f"by_withdrawal.{way}"] = obligation(MEMBERS, 0.065, 0.07, 0.05 * (1 + sign / 4), 2e6)
        expected[f"by_mortality.{way}"] = obligation(MEMBERS, 0.065, 0.07, 0.05, 2e6, deaths=1 + sign / 10)
    flows = payments(MEMBERS, 0.07, 0.05, 2e6)
    expected["duration"] = worth([(time, time * amount) for time, amount in flows], 0.065) / worth(flows, 0.065)
    assert_figures(own, expected)
    years = by_year(flows, 11)
    assert own.column("maturity.payments") == pytest.approx([*years[:5], sum(years[5:10]), years[10]])


def test_settings_that_the_standard_does_not_allow_fail_checks(own):
    enter(own, Basis=basis(0.065, 0.07, 0.05) | {"interest_shift": 0.01, "contribution_rows": "ignore"})
    assert "no interest_shift" in failures(own)
    assert "contribution_rows" in failures(own)


def test_another_plans_opening_figures_are_pointed_out(own):
    enter(own, Basis=basis(0.065, 0.07, 0.05))
    assert "opening figures" in own["experience_warning"]
    assert "still the made-up example's" in own["obstacle"]


def test_a_surplus_needs_a_ceiling_and_the_fund_must_add_up(own):
    paid = own["Benefits_Paid"]
    enter(own, Asset_Ceiling=None)
    assert is_error(own, "net_liability")
    assert "Asset_Ceiling" in own["warning"]
    enter(own, Asset_Ceiling=0, Benefits_Paid=1, Prior_Ceiling_Effect=5_000)
    found = failures(own)
    enter(own, Benefits_Paid=paid, Prior_Ceiling_Effect=0)
    assert "part of the opening surplus" in found
    assert "add up to the closing assets" in found


def test_the_example_illustrating_paragraph_68():
    """1% of final pay a year, paid on leaving after five years. Pay is 10,000 and rises 7%; interest is 10%."""
    plan = [["name", "on", "amount", "form"], ["lump", "retirement", "1% * pay * credited", "lump sum"]]
    settings = {"interest": 0.1, "pay_growth": 0.07, "mortality": TABLE, "death": 0, "retirement_age": 60}
    book = opened("ias19", Plan=plan, Basis=settings, Prior_Financial=[["pay_growth", 0.07]], **NOTHING_PAID)
    enter(book, Prior_Liability=0, Prior_Assets=0, Prior_Service_Cost=0, Prior_Discount_Rate=0.1)
    enter(book, Census=census([Member("A", "active", 55, 0, 10_000)]), **ASKED_EACH_YEAR)
    rows = []
    for year in range(1, 6):
        next_year(book, Census=census([Member("A", "active", 55 + year, year, 10_000 * 1.07 ** min(year, 4))]))
        assert book["Paid_By_Employer"] == "missing", "no check would find a stale 0"
        enter(book, **ASKED_EACH_YEAR)
        assert_figures(book, {"remeasurements.net": 0})
        rows.append([book[f"{line}.obligation"] for line in ("opening", "net_interest", "service", "closing")])
    printed = [[0, 0, 89, 89], [89, 9, 98, 196], [196, 20, 108, 324], [324, 33, 119, 476], [476, 48, 131, 655]]
    # The standard rounds the yearly benefit of 131.08 to 131, and each figure to a whole number.
    assert [[figure * 131 / 131.0796 for figure in row] for row in rows] == [
        pytest.approx(row, abs=1) for row in printed
    ]


def test_a_capped_retirement_benefit_is_attributed_to_the_last_sixteen_years():
    """The IFRS Interpretations Committee's case of 2021: hired at 30 and now 50, a member has earned 4/16."""
    plan = [
        ["name", "on", "amount", "form", "attribution"],
        [
            "lump",
            "retirement",
            "pay / 12 * MIN(16, credited)",
            "lump sum",
            "prorate(MAX(0, 46 - entry_age), 62 - entry_age)",
        ],
    ]
    settings = {"interest": 0.05, "mortality": TABLE, "death": 0, "retirement_age": 62}
    book = opened("ias19", Plan=plan, Basis=settings, Census=census([Member("A", "active", 50, 20, 120_000)]))
    assert_sound(book)
    assert book["owed"] == pytest.approx(4 / 16 * 160_000 / 1.05**12)
    assert book["next_service"] == pytest.approx(10_000 / 1.05**11)
