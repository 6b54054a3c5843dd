"""The asc715 template against a published corridor example and plain loops."""

from functools import cache

import numpy as np
import pytest
from standards_books import assert_figures, assert_sound, enter, failures, is_error, ledger, next_year, opened
from standards_loops import TABLE, Member, alive, by_year, census, death_rate, exits, flat_rate, pension, worth

MEMBERS = [
    Member("A1", "active", 44, 15, 80_000, 9_000),
    Member("A2", "active", 59, 30, 95_000, 31_000),
    Member("D1", "deferred", 52, benefit=7_000),
    Member("R1", "retired", 74, benefit=24_000),
]
CURVE = {0.5: 0.0415, 2: 0.0405, 5: 0.0442, 10: 0.0511, 15: 0.0552, 20: 0.0578, 30: 0.0592}
NOTHING_PAID = dict.fromkeys(["Contributions", "Benefits_Paid", "Lump_Sums_Paid", "Expenses_Paid"], 0)


@cache
def cash_factor(age, starts):
    ages = (max(age, starts) + month / 12 for month in range(12 * 65))
    return sum(alive(round(at, 9)) / alive(age) / 1.05 ** (at - age) for at in ages) / 12


def rates(age, service):
    return {"retirement": 0.1} if age >= 55 else {"withdrawal": 0.04}


def payments(members, take_cash, death_share):
    flows = []
    for member in members:
        if member.status != "active":
            flows += pension(member.benefit, member.age, 0, 65 if member.status == "deferred" else 0)
            continue
        for time, cause, chance in exits(member.age, member.service, 65, rates)[0]:
            age, amount = member.age + time, chance * member.benefit
            if cause == "death":
                flows.append((time, death_share * amount * cash_factor(age, 65)))
                continue
            starts, amount = (0, amount * (1 - 0.05 * (65 - age))) if cause == "retirement" else (65, amount)
            flows.append((time, take_cash * amount * cash_factor(age, starts)))
            flows += pension((1 - take_cash) * amount, age, time, starts)
    return flows


def future_service(members):
    careers = [exits(member.age, member.service, 65, rates)[0] for member in members if member.status == "active"]
    return sum(time * chance for career in careers for time, _, chance in career) / len(careers)


def cost_of(start):
    """The parts of a year's cost, from the figures that it starts with."""
    subject = start["loss"] + start["assets"] - start["related"]
    outside = max(0, abs(subject) - 0.1 * max(start["pbo"], start["related"]))
    return {
        "interest_cost": start["rate"] * (start["pbo"] - start["outgo"] / 2),
        "asset_income": -0.06 * (start["related"] + (30_000 - start["outgo"]) / 2),
        "of_amendments": sum(np.sign(left) * min(abs(left), yearly) for left, yearly in start["layers"]),
        "of_loss": np.sign(subject) * outside / start["period"],
    }


def amended(layers, change, period):
    layers = [(left - np.sign(left) * min(abs(left), yearly), yearly) for left, yearly in layers]
    costs = sum(left for left, _ in layers if left > 0)
    cancelled = min(costs, max(0, -change))
    kept = 1 - cancelled / costs if costs else 1
    layers = [(left * kept, yearly * kept) if left > 0 else (left, yearly) for left, yearly in layers]
    return [(change + cancelled, abs(change + cancelled) / period), *layers]


@pytest.mark.slow
def test_four_years_through_a_loss_a_settlement_a_gain_and_two_amendments():
    start = {"pbo": 560e3, "assets": 500e3, "related": 500e3, "loss": 90e3, "rate": 0.055, "outgo": 40e3, "period": 9}
    start |= {"layers": [(2_500, 1_000)], "gains": []}
    book = opened("asc715", Prior_Liability=560e3, Prior_Assets=500e3, Prior_Market_Related=500e3, Prior_Net_Loss=90e3)
    enter(book, Prior_Discount_Rate=0.055, Prior_Expected_Payments=40e3, Prior_Period=9, Prior_Expected_Return=0.06)
    enter(book, Prior_Expected_Contributions=30_000, Prior_Amendments=[[2_500, 1_000]], Prior_Asset_Gains=[[None]])
    before, members, results = (0.6, 0.5), MEMBERS, []
    for shift, terms, investment_return, lump_sums in [
        (-0.01, (0.6, 0.5), -60_000, 5_000),
        (0.0, (0.3, 1.0), 20_000, 80_000),
        (0.02, (0.3, 0.9), 330_000, 0),
        (0.06, (0.3, 0.0), 290_000, 0),
    ]:
        if results:
            next_year(book)
            assert "Assets, Expected_Contributions" in book["warning"]
            assert is_error(book, "total_cost.coming")
        flows = {"Contributions": 30_000, "Benefits_Paid": 25_000, "Lump_Sums_Paid": lump_sums, "Expenses_Paid": 2_000}
        year = ledger(start["assets"], Investment_Return=investment_return, **flows)
        basis = {"interest": "yield_curve", "curve": "linear", "mortality": TABLE, "retirement_age": 65}
        basis |= {"retirement": "IF(age >= 55, 10%, 0)", "withdrawal": "IF(age >= 55, 0, 4%)", "take_cash": terms[0]}
        share = terms[1] or "new_share"  # the last amendment brings a name that last year's Plan does not use
        basis |= {} if terms[1] else {share: 0}
        enter(book, Census=census(members), Basis={**basis, "lump_sum_rate": 0.05, "lump_sum_table": TABLE}, **year)
        enter(book, Tables=[["year", "yield_curve"], *([time, rate + shift] for time, rate in CURVE.items())])
        enter(book, Expected_Contributions=30_000)
        book.book.set("Plan!D12", f"{share} * frozen_value")

        def spot(time, shift=shift):
            return np.interp(time, list(CURVE), list(CURVE.values())) + shift

        cost, due, old_plan = cost_of(start), payments(members, *terms), payments(members, terms[0], before[1])
        pbo, unamended = worth(due, spot), worth(old_plan, spot)
        rolled = start["pbo"] + cost["interest_cost"] - 25_000 - lump_sums
        gains = [investment_return - 2_000 + cost["asset_income"], *start["gains"]]
        loss = start["loss"] - cost["of_loss"] + unamended - rolled - gains[0]
        settlement = loss * lump_sums / (pbo + lump_sums) if lump_sums > cost["interest_cost"] else 0
        end = {"pbo": pbo, "assets": year["Assets"], "loss": loss - settlement, "rate": flat_rate(due, pbo)}
        end |= {"related": year["Assets"] - sum(gain * (4 - ago) / 5 for ago, gain in enumerate(gains)), "gains": gains}
        end |= {"outgo": by_year(due, 2)[0], "period": future_service(members)}
        end["layers"] = amended(start["layers"], pbo - unamended, end["period"])
        expected = {
            **{f"{part}.ended": amount for part, amount in cost.items()},
            **{f"{part}.coming": amount for part, amount in cost_of(end).items()},
            "total_cost.ended": sum(cost.values()) + settlement,
            "experience": worth(payments(members, *before), start["rate"]) - rolled,
            "from_rates": unamended - worth(old_plan, start["rate"]),
            "amendment": pbo - unamended,
            "unamortized.loss": end["loss"],
            "unamortized.prior": sum(left for left, _ in end["layers"]),
            "settlement": settlement,
            "pbo": pbo,
            "abo": pbo,
            "service_cost.coming": 0,
            "rates_up": worth(due, lambda time: spot(time) + 0.01),
        }
        assert_figures(book, expected)
        assert book.column("ten_years.payments") == pytest.approx(by_year(due, 11)[:10])
        results.append(expected)
        start, before, members = end, terms, [member.a_year_on() for member in members]
    assert [bool(year["settlement"]) for year in results] == [False, True, False, False]
    assert results[0]["of_loss.coming"] > 0 > results[3]["of_loss.coming"]
    assert results[2]["amendment"] < 0 < results[2]["unamortized.prior"]
    assert results[3]["unamortized.prior"] < 0


def test_an_open_plan_whose_year_goes_as_assumed_has_no_gain_or_loss():
    plan = [["name", "on", "amount"], ["pension", "retirement", "2% * pay * credited"]]
    basis = {"interest": "yield_curve", "curve": "linear", "mortality": TABLE, "retirement_age": 65, "pay_growth": 0.04}
    member = Member("A1", "active", 50, 20, 100_000)
    book = opened("asc715", Plan=plan, Basis=basis, Census=census([member]))
    annuity = pension(1, 50, 0, 65)
    factor = worth(annuity, lambda time: np.interp(time, list(CURVE), list(CURVE.values())))
    final_pay = 100_000 * 1.04**14
    assert_figures(book, {"pbo": 0.4 * final_pay * factor, "service_cost.coming": 0.02 * final_pay * factor})
    assert book["abo"] < book["pbo"] / 1.04**13
    survivors = member.a_year_on(0.04, count=1 - death_rate(50))
    next_year(book, Census=census([survivors], "count"), Investment_Return=0, Expected_Contributions=0, **NOTHING_PAID)
    enter(book, Assets=book["Prior_Assets"])
    assert_figures(book, {"experience": 0, "assumed": 0, "amendment": 0})


def test_costs_by_the_single_rate_and_by_spot_rates_are_carried_into_next_year():
    plan = [["name", "on", "amount"], ["pension", "retirement", "1000 * credited"]]
    basis = {"interest": "yield_curve", "curve": "linear", "mortality": TABLE, "retirement_age": 65}
    members = [Member("A1", "active", 50, 20, 100_000), Member("R1", "retired", 74, benefit=24_000)]
    book = opened("asc715", Plan=plan, Basis=basis, Census=census(members))

    def spot(time):
        return np.interp(time, list(CURVE), list(CURVE.values()))

    flows = [*pension(21_000, 50, 0, 65), *pension(24_000, 74, 0)]
    interest = sum(worth([flow], spot) * spot(flow[0] + 0.5) for flow in flows) - spot(0.5) * 24_000 / 2
    accruals = pension(1_000, 50, 0, 65)
    single = flat_rate(past := [*pension(20_000, 50, 0, 65), *pension(24_000, 74, 0)], worth(past, spot))
    assert_figures(book, {"service_cost.coming": worth(accruals, single)})
    assert book.book.get("Next_Prior_Service_Cost") == book["service_cost.coming"]
    enter(book, Interest_By="spot rates")
    assert_figures(book, {"interest_cost.coming": interest, "service_cost.coming": worth(accruals, spot)})
    rate, start = book["single_rate"], book["pbo"] + book["service_cost.coming"]
    members = [member.a_year_on() for member in members]
    next_year(book, Census=census(members), Investment_Return=0, Expected_Contributions=0, **NOTHING_PAID)
    enter(book, Assets=book["Prior_Assets"] - 24_000, Benefits_Paid=24_000)
    later = worth([*pension(21_000, 51, 0, 65), *pension(24_000, 75, 0)], rate)
    experience = later - (start * (1 + rate) - 24_000 * (1 + rate / 2))  # none of it comes from the spot rates
    assert_figures(book, {"interest_cost.ended": interest, "experience": experience, "by_source": experience})


@pytest.fixture(scope="module")
def pensioners():
    members = [Member("R1", "retired", 70, benefit=10_000), Member("D1", "deferred", 60, benefit=5_000)]
    basis = {"interest": 0.05, "mortality": TABLE, "retirement_age": 65}
    return opened(
        "asc715",
        Census=census(members),
        Basis={**basis, "take_cash": 0, "lump_sum_rate": 0.05, "lump_sum_table": TABLE},
    )


def test_with_no_actives_losses_are_spread_over_life_expectancy(pensioners):
    lives = [sum(amount for _, amount in pension(1, age, 0)) - 0.5 for age in (70, 60)]
    assert_figures(pensioners, {"period.coming": sum(lives) / 2})
    assert pensioners.book.warnings() == []


def test_the_corridor_example_in_jack_halls_notes_for_western_kentucky_university(pensioners):
    enter(pensioners, Prior_Liability=819_500, Prior_Assets=455_000, Prior_Market_Related=455_000)
    enter(pensioners, Prior_Asset_Gains=[[None]])
    enter(pensioners, Prior_Net_Loss=106_000, Prior_Period=10.5, Assets=455_000, Investment_Return=0, **NOTHING_PAID)
    assert_sound(pensioners)
    figures = [round(pensioners[f"{line}.ended"]) for line in ("corridor", "outside", "of_loss")]
    assert figures == [81_950, 24_050, 2_290]


@pytest.mark.parametrize(
    ("name", "wrong", "check"),
    [
        ("Amortize_Over", "service", "Amortize_Over is"),
        ("Smoothing_Years", 6, "Smoothing_Years is"),
        ("Prior_Market_Related", 1, "opening market-related value"),
        ("Illustration", "no", "no figure of the example's"),
        ("Benefits_Paid", -5, "without a minus sign"),
        ("Investment_Return", 1, "add up to the closing assets"),
    ],
)
def test_a_wrong_input_fails_a_check_that_names_it(pensioners, name, wrong, check):
    right = pensioners[name]
    pensioners[name] = wrong
    found = failures(pensioners)
    pensioners[name] = right
    assert check in found
