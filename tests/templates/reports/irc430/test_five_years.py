"""A cash balance plan taken through its funding years by `roll`, against a plain loop."""

from dataclasses import replace
from datetime import date

import pytest
from funding_loops import Account, segments, years_between
from standards_books import assert_figures, enter, is_error, next_year, opened
from standards_loops import TABLE, Member, census, exits, flat_rate, pension, worth

PLAN = [
    ["name", "on", "if", "amount", "form", "starts", "deferred_increase", "mortality_deferred"],
    ["account", None, None, "ACCRUE(balance, 5% * pay, 4%)"],
    ["vested", "retirement, withdrawal", "service >= 3", "account", "lump sum"],
    ["on_death", "death", None, "account", "lump sum"],
]
BASIS = {"interest": 0.05, "mortality": TABLE, "retirement_age": 65, "withdrawal": 0.06, "pay_growth": 0.03}
MEMBERS = [
    Member("A1", "active", 28, 1, 52_000, balance=2_100),
    Member("A2", "active", 47, 14, 91_000, balance=88_000),
    Member("A3", "active", 58, 25, 245_000, balance=510_000),
    Member("D1", "deferred", 52, benefit=6_000),
    Member("R1", "retired", 74, benefit=21_000),
]
EXPENSES, PAID_OUT, ASSUMED = 3_000, 24_000, 0.058
NO_PAST = dict.fromkeys(["Prior_Minimum", "Prior_Shortfall", "Prior_Quarterly", "Prior_Prefunding"], 0)
NO_PAST |= {"Prior_Bases": [[None]], "Contributions": [[None, 0]], "Prior_Census": [[None]], "Prior_Funded": 0.9}
NO_PAST |= {"Prior_Effective_Rate": 0.05, "Expected_Expenses": EXPENSES, "Assumed_Return": ASSUMED}
NO_PAST |= {"Offers_Lump_Sums": "no"}  # so that no balance is deemed given up
NO_PAST |= {"Averaging_Years": 2, "Prior_Market_Value": 700_000, "Prior_Third_Rate": 0.06, "Prior_Asset_Gain": 9_000}
LONG_RUN = (0.046, 0.051, 0.059)

# The 24-month rates, market value, last year's return, and this year's elections and contributions.
HISTORY = [
    ((0.040, 0.050, 0.055), 735_000, 0.08, [], [(date(2026, 6, 1), 40_000), (date(2027, 9, 15), 45_000)]),
    # A loss. The balance meets the first installment, and the second late.
    ((0.049, 0.052, 0.058), 640_000, -0.14, [(date(2027, 4, 1), 4_000), (date(2027, 8, 20), 3_000)],
     [(date(2027, 12, 1), 38_000)]),
    # Under 80%, and too little is paid.
    ((0.055, 0.056, 0.064), 600_000, -0.08, [], [(date(2028, 7, 15), 15_000)]),
    # No balance may be used. Last year's minimum is corrected on CORRECTED.
    ((0.050, 0.054, 0.060), 880_000, 0.28, [], [(date(2029, 4, 15), 30_000), (date(2030, 3, 1), 70_000)]),
    ((0.050, 0.053, 0.060), 960_000, 0.09, [(date(2030, 1, 1), 9_000)], [(date(2030, 2, 1), 60_000)]),
    # Fully funded, and the corridor widens.
    ((0.040, 0.053, 0.060), 1_450_000, 0.31, [], []),
]  # fmt: skip
CORRECTED = date(2030, 2, 1)


def payments(members, with_this_year):
    flows = []
    for member in members:
        if member.status != "active":
            flows += pension(member.benefit, member.age, 0, 65 if member.status == "deferred" else 0)
            continue
        for time, cause, chance in exits(member.age, member.service, 65, lambda age, service: {"withdrawal": 0.06})[0]:
            part = min(1, time) * with_this_year
            account = member.balance * 1.04**time + 0.05 * member.pay * part * 1.04 ** (time - part)
            flows.append((time, chance * account * (cause == "death" or member.service + time >= 3)))
    return flows


def held_rates(year, recent):
    """A half is rounded up."""
    width = 0.05 if year <= 2030 else 0.10
    limits = [[round(max(0.05, each) * share + 1e-9, 4) for share in (1 - width, 1 + width)] for each in LONG_RUN]
    return [min(max(rate, low), high) for rate, (low, high) in zip(recent, limits, strict=True)]


def funding_year(last, members, year, recent, market, actual_return, elections, paid, arrears):
    today, rates, before = date(year, 1, 1), held_rates(year, recent), last["account"]
    spot = segments(*rates)
    target = worth(payments(members, False), spot)
    cost = worth(payments(members, True), spot) - target + EXPENSES
    rate = flat_rate(payments(members, False), target)

    offset, cash = before.settle(last["elections"], last["paid"])
    excess = max(0, offset + cash - before.minimum)
    from_balances = min(excess, offset)
    balance = (last["balance"] - sum(amount for _, amount in last["elections"]) + from_balances) * (1 + actual_return)
    balance += (excess - from_balances) * (1 + before.rate)

    receivable = sum(amount / before.growth(today, day) for day, amount in last["paid"] if day >= today) + arrears
    market += receivable
    assumed = min(ASSUMED, last["rates"][2])
    expected = last["market"] * (1 + assumed) - PAID_OUT * (1 + assumed) ** 0.5 + receivable
    expected += sum(amount * (1 + assumed) ** years_between(day, today) for day, amount in last["paid"] if day < today)
    gain = market - expected
    value = min(1.1 * market, max(0.9 * market, market - gain * 2 / 3 - last["gain"] / 3))

    shortfall = max(0, target - value + balance)
    bases = [(installment, left - 1) for installment, left in last["bases"] if shortfall and left > 1]
    if shortfall and value - balance * bool(elections) < target:
        base = shortfall - sum(worth([(time, each) for time in range(left)], spot) for each, left in bases)
        bases.insert(0, (base / worth([(time, 1) for time in range(15)], spot), 15))
    minimum = cost + max(0, sum(each for each, _ in bases)) if shortfall else max(0, cost - (value - balance - target))
    quarterly = min(0.9 * minimum, before.minimum) / 4 if last["shortfall"] else 0
    account = Account(year, rate, minimum, quarterly)
    attainment = int(10_000 * (value - balance) / target) / 10_000
    return dict(locals())


def rows(pairs):
    return [list(pair) for pair in pairs] or [[None]]


@pytest.mark.slow
def test_six_years_through_a_loss_a_balance_a_year_under_80_percent_and_an_unpaid_minimum():
    book = opened("irc430", Plan=PLAN, Basis=BASIS, **NO_PAST)
    last = {"account": Account(2025, 0.05, 0, 0), "elections": [], "paid": [], "balance": 0, "bases": []}
    last |= {"shortfall": 0, "market": 700_000, "gain": 9_000, "rates": [0, 0, 0.06]}
    members, years = MEMBERS, []
    for year, (recent, market, actual_return, elections, paid) in enumerate(HISTORY, 2026):
        if years:
            next_year(book)
            assert "Assets, Actual_Return, Contributions" in book["warning"] and is_error(book, "minimum")
            # The contributions were carried, and are followed by a row that asks for any more.
            listed = [row[1] for row in book.book["Contributions"] if row[1] is not None]
            assert listed == [*(amount for _, amount in last["paid"]), "missing"]
            enter(book, Contributions=rows(last["paid"]))
        arrears = 0
        if year == 2029:
            unpaid = replace(years[2]["account"])
            unpaid.settle([], years[2]["paid"])
            correction = unpaid.correct(CORRECTED)
            enter(book, Corrections=[[CORRECTED, correction]])
        if year == 2030:
            arrears = correction / unpaid.growth(date(2030, 1, 1), CORRECTED)
        enter(book, Census=census(members, "balance"), Assets=market, Actual_Return=actual_return)
        enter(book, Segment_Rates=rows(zip(recent, LONG_RUN, strict=True)), Benefits_Paid=PAID_OUT, Expenses_Paid=0)
        enter(book, Interest=book.book["Stabilized_Rates"], Elections=rows(elections))
        enter(book, Contributions_This_Year=rows(paid))
        last = funding_year(last, members, year, recent, market, actual_return, elections, paid, arrears)
        expected = {key: last[key] for key in ("target", "shortfall", "minimum", "quarterly", "attainment")}
        expected |= {"target_cost": last["cost"], "balance.prefunding": last["balance"], "Minimum!value": last["value"]}
        expected |= {"bases.installment@total": sum(each for each, _ in last["bases"])}
        covered = last["value"] >= last["target"]
        expected["aftap"] = int(10_000 * last["value"] / last["target"]) / 10_000 if covered else last["attainment"]
        assert_figures(book, {**expected, "Balances!unpaid": last["before"].unpaid})
        assert book["effective"] == pytest.approx(last["rate"], abs=1e-11)
        assert (book["limit_amendments"] == "barred") == (last["attainment"] < 0.8)
        if year == 2029:
            enter(book, Balances_Used=1_000)
            assert book["used"] == 0 < book["balance.both"] and book.book.failed_checks()
            enter(book, Balances_Used=0)
        years.append(last | {"was_unpaid": last["before"].unpaid})
        members = [
            each.a_year_on(0.04, balance=each.balance and each.balance * 1.04 + (each.pay or 0) / 20)
            for each in members
        ]
    assert [each["attainment"] < 0.8 for each in years] == [False, False, True, False, False, False]
    assert [each["was_unpaid"] > 0 for each in years] == [False, False, False, True, False, False]
    assert [len(each["bases"]) for each in years] == [1, 2, 3, 4, 5, 0]
