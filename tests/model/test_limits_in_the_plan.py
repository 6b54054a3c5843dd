"""The cookbook's recipes for the US limits, against the examples of 26 CFR 1.415(b)-1, and as the years pass."""

import pytest
from cookbook_limits import WAGE_BASES
from cookbook_recipes import read_recipes
from pymort_rates import rates

import xlpension

RECIPES = read_recipes()
PAY, PENSION, LUMP_SUM = (RECIPES[f"The US limit on {each}"] for each in ("pay", "a pension", "a lump sum"))


def table_of_2003():
    """The examples' applicable table: UP-94 projected to 2002 by Scale AA, and the mean of the sexes."""
    sexes = [(rates(833), rates(924)), (rates(832), rates(923))]
    blended = ([age, round(sum(q[age] * (1 - aa[age]) ** 8 for q, aa in sexes) / 2, 6)] for age in range(50, 121))
    return [["age", "applicable"], *blended]


def today(recipe, amount, member, changed=(), tables=None, **basis):
    """An amount, for a member who retires today. `changed` has other formulas for some of the recipe's names."""
    names = {row[0]: row[2] for row in recipe.plan[1:]} | dict(changed)
    plan = [{"name": name, "amount": formula} for name, formula in names.items() if name not in ("pension", "cash")]
    plan.append({"name": "paid", "on": "retirement", "amount": names.get(amount, amount), "form": "lump sum"})
    census, _, usual, law = recipe.inputs(**member)
    basis = usual | {"retirement_age": member["age"], "ages": "exact"} | basis
    return xlpension.value(census, plan, basis, tables or law, "UC", "liability")


def in_example(recipe, amount, member, dollar_limit=180_000, changed=(), **basis):
    """The examples' monthly factors are the yearly ones less 11/24."""
    limits = [[2008, 230_000], [2009, 235_000], [2010, 240_000], [2011, 245_000]]
    tables = [["year (listed only)", "limit_401a17", "limit_415b"], *([*row, dollar_limit] for row in limits), []]
    usual = {row[0]: row[2].replace("12)", '12, "approximation", "woolhouse2")') for row in recipe.plan[1:]}
    changed = usual | {"table_417e": "applicable"} | dict(changed)
    member = {"service": 30, "years_in_plan": 30, "best_average": 0} | member
    return today(recipe, amount, member, changed, [*tables, *table_of_2003()], valuation_date="2011-01-01", **basis)


@pytest.mark.parametrize(
    ("age", "dollar_limit", "by_statute", "by_plan"),
    [(60, 180_000, 156_229, 163_636), (70, 185_000, 271_446, 240_500)],
    ids=["(d)(7) Example 1", "(e)(4) Example 1"],
)
def test_the_dollar_limit_by_age(age, dollar_limit, by_statute, by_plan):
    """All are as printed but 271,446, which is 185,000 * 1.05^5 * 11.794088 / 10.258874. The example has 271,444."""
    found = [
        round(in_example(PENSION, amount, {"age": age}, dollar_limit))
        for amount in (f"{dollar_limit} * by_statute", f"{dollar_limit} * by_plan", "dollar_limit")
    ]
    assert found == [by_statute, by_plan, min(by_statute, by_plan)]


def test_a_5_example_2_each_of_the_high_three_years_is_limited():
    member = {"age": 75, "pay": 300_000, "pay_1": 300_000, "pay_2": 300_000, "pay_3": 300_000}
    assert in_example(PENSION, "high_three", member) == pytest.approx(235_000)


@pytest.mark.parametrize(("last_years", "expected"), [((165, 120, 120), 140_000), ((165, 165, 120), 150_000)])
def test_a_5_example_1_earlier_years_may_be_the_highest(last_years, expected):
    member = {f"pay_{back}": 1000 * pay for back, pay in enumerate(last_years, 1)}
    assert in_example(PENSION, "high_three", member | {"age": 60, "best_average": 140_000}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("service", "pay", "unlimited", "expected"),
    [(7, 40_000, 1e6, 28_000), (7, 8000, 1e6, 7000), (10, 6000, 9500, 9500)],
    ids=["(g)(4) Example 1", "(g)(4) Example 2", "(f)(5) Example 1"],
)
def test_short_service_and_small_pensions(service, pay, unlimited, expected):
    member = {"age": 65, "service": service, "years_in_plan": service - 1, "pay": pay}
    found = in_example(PENSION, "pension", member, changed={"unlimited": unlimited}, pay_growth=0)
    assert found == pytest.approx(expected)


def test_c_6_example_1_a_lump_sum():
    """1,800,002 is worth 152,619, 159,105 and 148,432 a year on the three bases, and the greatest meets the limit."""

    def factor(amount, **terms):
        return in_example(LUMP_SUM, amount, {"age": 65}, interest=0.0525, approximation="woolhouse2", **terms)

    factors = [factor(each) for each in ("own", "statutory", "1.05 * SUBSTITUTED_ANNUITY(table_417e, age)")]
    assert [round(1_800_002 / each) for each in factors] == [152_619, 159_105, 148_432]
    assert factor("cash", changed={"limit": 1, "unlimited": 2}) == pytest.approx(factors[1])


def test_at_high_rates_the_third_factor_limits_a_lump_sum():
    found = today(LUMP_SUM, "cash", {"age": 65}, {"limit": 1, "unlimited": 2}, interest=0.08)
    assert found == pytest.approx(1.05 * xlpension.annuity("IRS 2026 417(e)", 65, 0.08, frequency=12))


@pytest.mark.parametrize("day", ["01-01", "07-01", "12-01"])
@pytest.mark.parametrize(("year", "limits"), [(2025, (330, 345, 350, 350, 350)), (2026, (345, 350, 360, 360, 360))])
def test_each_plan_year_takes_the_limit_of_the_year_in_which_it_begins(year, limits, day):
    found = xlpension.trace(*PAY.inputs(age=62, pay=9e5, pay_1=9e5, pay_2=9e5), "A1", valuation_date=f"{year}-{day}")
    assert found["amount"].iloc[-1] == pytest.approx(0.015 * 23 * 1000 * sum(limits) / 5)


def test_a_year_whose_limit_or_table_is_not_there_is_refused():
    with pytest.raises(xlpension.PensionError, match="limit_401a17 has no figure for year 2027"):
        xlpension.value(*PAY.inputs(), "UC", "liability", valuation_date="2027-01-01")
    with pytest.raises(xlpension.PensionError, match="SWITCH"):
        xlpension.value(*PENSION.inputs(), "UC", "liability", valuation_date="2025-01-01")


@pytest.mark.parametrize(("born", "last"), [(1937, 2002), (1938, 2004), (1954, 2020), (1955, 2022), (1993, 2060)])
def test_covered_compensation(born, last):
    recipe = RECIPES["Covered compensation"]
    top = next(at for at, row in enumerate(recipe.tables) if "ss_wage_base" in row)
    bases = {row[0]: row[1] for row in recipe.tables[top + 1 : -1]}
    assert [bases[year] for year in range(2009, 2027)] == WAGE_BASES
    expected = sum(bases[min(year, 2026)] for year in range(last - 34, last + 1)) / 35
    member = {"age": 2026 - born, "service": 5}
    assert today(recipe, "covered", member) == pytest.approx(expected)
