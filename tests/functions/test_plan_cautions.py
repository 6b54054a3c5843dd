"""Which rows PEN_PROBLEMS doubts under "show", "irc430"."""

import pytest
from cookbook_recipes import read_recipes

import xlpension

CENSUS = [["age", "service", "pay", "frozen"], [50, 10, 60_000, 4_000]]
BASIS = {"interest": "4%/5%/6%", "mortality": 826, "retirement_age": 65, "married": 0.8, "unused_names": "allow"}
ACCRUED, ACCOUNT = "1% * AVERAGE_PAY(3) * MIN(credited, 30)", "ACCRUE(frozen, 5% * pay, 4%)"
BASIS["valuation_date"] = "2009-01-01"
CASH, LEAVING = {"form": "lump sum"}, {"on": "withdrawal", "starts": 65}
TABLES = [["service", "vesting"], [0, 0], [5, 1], [], ["year", "limit_401a17"], [2009, 245_000], [2026, 360_000]]


@pytest.mark.parametrize(
    ("amount", "cells", "kind"),
    [
        (ACCRUED, {}, None),
        (f"MIN(MAX({ACCRUED}, frozen) - 500, 290000) * IF(age < 62, 80%, 1)", {}, None),
        (f"ROUND(IF(service >= 5, married * {ACCRUED}, 0), 2)", {}, None),
        (6_000, {"ends": 62}, "attribution"),
        ("frozen", {"ends": 62}, "attribution"),
        (f"MAX({ACCRUED}, 10000)", {}, "attribution"),
        ("1% * pay * (credited + 65 - age)", {}, "attribution"),
        ("married * 2 * pay", {"on": "death", **CASH}, "attribution"),
        (6_000, {"attribution": "formula"}, None),
        (6_000, {"attribution": "prorate"}, None),
        (6_000, {"on": "retired"}, None),
        (f"MAX({ACCRUED}, 10000)", {"attribution": "prorate"}, "proration"),
        (f"{ACCRUED} * ANNUITY(3166, age, interest)", CASH, "substitution"),
        (f"MAX({ACCOUNT}, frozen * ANNUITY(3166, age, 5%))", CASH, "substitution"),
        ("frozen * ANNUITY(3166, age, 5%)", {"on": "deferred", **CASH}, "substitution"),
        ('frozen * ANNUITY(3166, age, "4%/5%/6%")', {"on": "death", **CASH}, "substitution"),
        ("frozen * ANNUITY(826, age, 5%)", {"on": "death", **CASH}, None),
        (f"{ACCRUED} * MAX(SUBSTITUTED_ANNUITY(3166, 65), ANNUITY(3166, age, 5%))", CASH, None),
        (f"MIN({ACCOUNT}, 290000 * ANNUITY(3166, age, 5.5%))", CASH, None),
        (f'{ACCOUNT} / ANNUITY(3166, age, "4%/5%/6%")', {}, "conversion"),
        (f"{ACCOUNT} / ANNUITY(3166, age, 5%)", {}, None),
        (f"{ACCOUNT} / CONVERSION_ANNUITY(3166)", {}, None),
        (f"{ACCRUED} * MAX(SUBSTITUTED_ANNUITY(3166, 65), ANNUITY(3166, age, interest))", CASH, "substitution"),
        (f"{ACCRUED} * SUBSTITUTED_ANNUITY(3162, 65)", CASH, "table"),
        (f"{ACCOUNT} / CONVERSION_ANNUITY(SWITCH(YEAR(valuation_date), 2009, 3166, 2010, 3173))", {}, None),
        (f'{ACCOUNT} / CONVERSION_ANNUITY("IRS 2026 417(e)")', {}, "table"),
        (f"{ACCRUED} * ANNUITY(826, age, 5%)", {}, "form"),
        (f"{ACCRUED} * ANNUITY(826, 65, 5%) / ANNUITY(826, age, 5%)", {}, None),
        (f'{ACCRUED} * CONVERSION(826, age, 5%, "certain(10)")', {"form": "certain(10)"}, None),
        (f'{ACCRUED} * CONVERSION(826, age, 5%, "lump sum")', {}, "form"),
        (f"{ACCRUED} * vesting(service)", LEAVING, None),
        (f"{ACCRUED} * vesting(credited)", LEAVING, "vesting"),
        (f"{ACCRUED} * IF(credited >= 5, 1, 0)", LEAVING, "vesting"),
        (f"{ACCRUED} * vesting(age - entry_age)", LEAVING, "vesting"),
        (f"{ACCRUED} * (year - YEAR(hire_date) >= 5)", LEAVING, "vesting"),
    ],
)
def test_a_row(amount, cells, kind):
    plan = [{"name": "mine", "on": "retirement", "amount": amount, **cells}]
    messages = xlpension.problems(CENSUS, plan, BASIS, TABLES, show="irc430").set_index("kind")["message"]
    assert [each for each, message in messages.items() if message and "row mine." in message] == [kind] * bool(kind)
    assert not any("substitution" in each for each in xlpension.problems(CENSUS, plan, BASIS, TABLES)["message"])


@pytest.mark.parametrize(
    ("pay", "amount", "is_doubted"),
    [
        (245_000, ACCRUED, False),
        (246_000, ACCRUED, True),
        (246_000, f"MIN({ACCOUNT}, 2000000)", True),
        (246_000, "1% * credited * AVERAGE_PAY(3, MIN(pay, limit_401a17(2009)))", False),
        (246_000, "600 * credited", False),
    ],
)
def test_pay_above_the_years_limit(pay, amount, is_doubted):
    plan = [{"name": "mine", "on": "retirement", "amount": amount}]
    found = xlpension.problems([CENSUS[0], [50, 10, pay, 4_000]], plan, BASIS, TABLES, show="irc430")
    assert bool(found.set_index("kind")["message"]["pay_limit"]) == is_doubted


def test_a_factor_in_a_named_amount_is_sent_to_its_row():
    plan = [
        ["name", "on", "amount"],
        ["factor", None, "SUBSTITUTED_ANNUITY(3166, 65)"],
        ["cash", "retirement", "factor"],
    ]
    with pytest.raises(xlpension.PensionError, match="Write it in that row's amount"):
        xlpension.value(CENSUS, plan, BASIS, "", "UC", "liability")


def test_the_cookbooks_recipes_for_the_limits_bring_no_caution():
    recipes = [recipe for title, recipe in read_recipes().items() if "US limit" in title or "Covered" in title]
    assert len(recipes) == 5
    assert not any(any(xlpension.problems(*recipe.inputs(), show="irc430")["message"]) for recipe in recipes)
