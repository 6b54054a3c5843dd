"""Every recipe in docs/jobs/cookbook.md gives the figures printed under it, which a plain loop gives too."""

import warnings

import pytest
from cookbook_limits import US_LIMITS
from cookbook_recipes import read_recipes
from cookbook_values import VALUES

import xlpension

RECIPES = read_recipes()
# Next year's legal limits are a change of plan, so the recipes that read them do not roll forward without a loss.
ACTIVE = [
    title
    for title, recipe in RECIPES.items()
    if recipe.member.get("status", "active") == "active" and title not in US_LIMITS
]
# What the census has a year on, beyond age, service and pay.
A_YEAR_ON = {
    "Past pay from the census": {"pay_1": 60_000, "pay_2": 55_000, "pay_3": 48_000},
    "A flat amount, with credited service of its own": {"credited": 18.25},
    "Career average": {"benefit": 17_000 + 1200},
    "Cash balance": {"balance": 80_000 * 1.04 + 4200},
    "Members' contributions, and the better of refund and pension": {"contributions": 110_000 * 1.03 + 4200},
    "A cash refund of members' contributions": {"contributions": 110_000 * 1.03 + 4200},
    "A joint form of equal value on the plan's own rates": {"spouse_age": 48},
    "Floor-offset": {"balance": 60_000 * 1.05 + 2400},
}


def test_no_recipe_goes_unchecked():
    assert RECIPES.keys() == VALUES.keys()


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_its_figures(title):
    recipe = RECIPES[title]
    with warnings.catch_warnings(action="error"):
        found = tuple(xlpension.value(*recipe.inputs(), "PUC", item) for item in ("liability", "normal_cost"))
    assert found == pytest.approx(VALUES[title](), rel=1e-9, abs=1e-6)
    assert recipe.stated == pytest.approx(found, abs=0.5)

    flows = xlpension.cash_flows(*recipe.inputs(), method="PUC", step="payment")
    worth = flows.mul(1.05 ** -flows["time"], axis=0).sum()
    gross = found[0], found[1] + flows["contributions"][0]
    assert (worth["past_service"], worth["this_year"]) == pytest.approx(gross, rel=1e-9, abs=1e-6)
    lines = xlpension.trace(*recipe.inputs(), "A1", method="PUC")
    assert (lines["liability"].sum(), lines["normal_cost"].sum()) == pytest.approx(found, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("title", ACTIVE)
def test_a_recipe_rolls_forward(title):
    recipe = RECIPES[title]
    member, (census, _, basis, tables) = recipe.member, recipe.inputs()
    later = {"age": member["age"] + 1, "service": member["service"] + 1, "pay": member["pay"] and member["pay"] * 1.03}
    lines = xlpension.trace(*recipe.inputs(), "A1")
    exits = lines["value"][lines["year"] == 0].sum()
    marker = [{"name": "any", "on": "retirement, withdrawal, disability, death", "amount": 1, "form": "lump sum"}]
    lines = xlpension.trace(census, marker, basis, tables, "A1", unused_names="allow")
    staying = (1 - lines["probability"][lines["year"] == 0].sum()) / 1.05
    next_year = recipe.inputs(**later, **A_YEAR_ON.get(title, {}))
    for method in ("UC", "PUC"):
        now = xlpension.members(*recipe.inputs(), method).iloc[0]
        then = xlpension.value(*next_year, method, "liability", valuation_date="2027-01-01")
        income = now["liability"] + now["normal_cost"] + now["pv_contributions_year"]
        assert income == pytest.approx(exits + staying * then, rel=1e-10), method


@pytest.mark.parametrize("social_security", [14_000, 60_000])
def test_level_income_has_the_pensions_value_on_the_plans_own_rates(social_security):
    census, plan, basis, _ = RECIPES["Level income"].inputs(social_security=social_security)
    plain = [*plan[:2], ["pension", "retirement", "accrued", None, None]]
    values = [
        xlpension.value(census, rows, basis, "", "PUC", "pvfb", interest=0.07, mortality=831) for rows in (plan, plain)
    ]
    assert values[0] == pytest.approx(values[1], rel=1e-12)
