"""The IRS's tables from 2024, against the figures printed in 26 CFR 1.430(h)(3)-1 and against plain loops."""

import csv
import subprocess
import sys
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import xlpension
from xlpension import PensionError, PensionWarning
from xlpension.cli.app import app
from xlpension.life import irs_rates

ANNUITANT, NON_ANNUITANT = (f"IRS 2024 Generational {kind} Male" for kind in ("Annuitant", "Non-Annuitant"))
AGES = np.arange(121)
BUILT = "built, not as printed: a rate may differ by 0.00001, an annuity at 65 by 0.01%"
BASIS = {"interest": 0.05, "valuation_date": date(2024, 1, 1), "retirement_age": 65, "exit_timing": "start"}
BASIS |= {"mortality": NON_ANNUITANT, "mortality_retired": ANNUITANT}
CENSUS = [
    ["id", "status", "sex", "age", "service", "benefit"],
    ["A", "active", "M", 45, 10, None],
    ["D", "deferred", "M", 45, None, 12_000],
]
PLAN = [["name", "on", "amount"], ["pension", "retirement", "1200 * credited"]]


def read(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))


@cache
def data(name):
    rows = read(Path(irs_rates.__file__).parent / "data" / f"irs_{name}.csv")
    return {int(row["age"]): {key: float(value) for key, value in row.items()} for row in rows}


def rate(sex, kind, age, year):
    """Paragraph (b)(2), a year at a time."""
    result = data("base_2012")[age][f"{sex}_{kind}"]
    for each in range(2013, year + 1):
        result *= 1 - data(f"scale_{sex}")[max(age, 20)][str(min(each, 2037))] / 10_000
    return result


def annuity(age, start, year=2024):
    value, alive = 0.0, 1.0
    for time, reached in enumerate(range(age, 121)):
        value += alive / 1.05**time * (reached >= start)
        alive *= 1 - rate("male", "annuitant" if reached >= start else "nonannuitant", reached, year + time)
    return value


def liability(plan=PLAN, **changes):
    return xlpension.value(CENSUS, plan, BASIS | changes, None, "UC", "liability")


@pytest.fixture(scope="module")
def book():
    return xlpension.Book()


def qx(book, table, age, year):
    return book.evaluate(f'=PEN_QX("{table}",{age},"year",{year})')


@pytest.mark.parametrize("sex", ["male", "female"])
def test_the_scale_adds_up_by_year_and_by_age(sex):
    scale, sums = data(f"scale_{sex}"), read(Path(__file__).with_name("adjusted_scale_sums.csv"))
    found = {("year", year): sum(row[str(year)] for row in scale.values()) for year in range(2013, 2038)}
    found |= {("age", age): sum(row.values()) - age for age, row in scale.items()}
    assert found == {(row["sum_for"], int(row["key"])): round(float(row[sex]) * 10_000) for row in sums}


def test_example_b3i_a_man_of_68(book):
    improvement = [0.0071, 0.0047, 0.0029, 0.0017, 0.0009, 0.0001, -0.0001, 0.0001, 0, 0, 0, 0]
    cumulative = [0.9929, 0.9882, 0.9854, 0.9837, 0.9828, 0.9827, 0.9828, 0.9827, 0.9827, 0.9827, 0.9827, 0.9827]
    rates = np.array([qx(book, ANNUITANT, 68, year) for year in range(2012, 2025)])
    assert rates[0] == 0.01418
    assert 1 - rates[1:] / rates[:-1] == pytest.approx(improvement, abs=1e-12)
    assert (rates[1:] / rates[0]).round(4).tolist() == cumulative
    assert round(rates[-1], 5) == 0.01393


def test_example_b3ii_he_meets_each_later_years_rate(book):
    alive = np.array([book.evaluate(f'=PEN_SURVIVAL("{ANNUITANT}",68,{years},"year",2024)') for years in range(4)])
    assert (1 - alive[1:] / alive[:-1]).round(5).tolist() == [0.01393, 0.01507, 0.01635]


@pytest.mark.parametrize(("member", "start"), [('"active",10,0', 55), ('"deferred",0,12000', 65)])
def test_example_b4ii_annuitant_rates_start_at_commencement(book, member, start):
    census = f'{{"age","status","service","benefit";45,{member}}}'
    plan = '{"name","on","amount";"pension","retirement","1200 * credited"}'
    basis = f'{{"interest",0.05;"year",2024;"retirement_age",{start};"mortality","{NON_ANNUITANT}";'
    basis += f'"mortality_retired","{ANNUITANT}"}}'
    value = book.evaluate(f'=PEN_VALUE({census},{plan},{basis},"","UC","liability")')
    assert value == pytest.approx(12_000 * annuity(45, start), rel=1e-12)


def test_example_c3iv_a_man_of_85(book):
    assert [round(qx(book, ANNUITANT, 85, year), 5) for year in (2030, 2031)] == [0.08146, 0.08086]
    assert book.evaluate('=PEN_QX("IRS 2024 Small Plan Male",85)') == 0.08126
    assert irs_rates.built_small_plan(2024, "Male")[85] == 0.08126


def test_the_build_is_within_the_last_digit_of_the_printed_tables():
    printed = [xlpension.qx(f"IRS 2024 Small Plan {sex}", AGES) for sex in ("Male", "Female")]
    built = [irs_rates.built_small_plan(2024, sex) for sex in ("Male", "Female")]
    apart = np.rint(np.abs(np.subtract(built, printed)) * 100_000)
    assert (apart.max(), apart.sum()) == (1, 5)
    assert [printed[0][57], printed[1][67]] == [0.00296, 0.00786], "where they differ, 2024's is the printed rate"
    quoted = {"Small Plan Male": 847, "Small Plan Female": 610, "417(e)": 729}  # for 2026, at 65
    assert all(abs(round(xlpension.qx(f"IRS 2026 {name}", 65) * 1e5) - each) <= 1 for name, each in quoted.items())


@pytest.mark.parametrize("year", [2024, 2026])
def test_the_417e_table_is_the_mean_rounded_half_up(year):
    names = ("Small Plan Male", "Small Plan Female", "417(e)")
    men, women, unisex = (np.rint(xlpension.qx(f"IRS {year} {name}", AGES) * 100_000) for name in names)
    assert (unisex == (men + women + 1) // 2).all()


@pytest.mark.parametrize("interest", [0.03, 0.06])
def test_the_stated_effect_of_the_last_digit_on_an_annuity(interest):
    table = "IRS 2026 417(e)"
    higher = np.column_stack([AGES, np.minimum(xlpension.qx(table, AGES) + 0.00001, 1)])
    for age, percent in ((65, 0.01), (25, 0.05)):
        one, other = (xlpension.annuity(each, age, interest, defer=65 - age) for each in (table, higher))
        assert round(100 * (1 - other / one), 2) == percent


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(["male", "female"]),
    st.sampled_from(["annuitant", "non-annuitant"]),
    st.integers(0, 120),
    st.integers(2024, 2120),
)
def test_any_generational_rate_is_the_product_of_its_years(sex, kind, age, year):
    expected = rate(sex, kind.replace("-", ""), age, year)
    assert xlpension.qx(f"irs 2024 generational {kind} {sex}", age, year=year) == pytest.approx(expected, rel=1e-12)


def test_a_deferral_table_may_be_generational_whatever_the_other_is():
    options = {"defer": 20, "deferral_table": NON_ANNUITANT, "year": 2026}
    assert xlpension.annuity(ANNUITANT, 45, 0.05, **options) == pytest.approx(annuity(45, 65, 2026), rel=1e-12)
    reaching = np.prod([(1 - rate("male", "nonannuitant", 45 + time, 2026 + time)) / 1.05 for time in range(20)])
    expected = reaching * xlpension.annuity("IRS 2026 417(e)", 65, 0.05)
    assert xlpension.annuity("IRS 2026 417(e)", 45, 0.05, **options) == pytest.approx(expected, rel=1e-12)


def test_the_basis_improves_only_its_other_tables():
    improved = {"improvement": 0.01, "base_year": 2000, "fallback": 826}
    assert liability(**improved) == liability() == pytest.approx(24_000 * annuity(45, 65), rel=1e-12)
    static = {"mortality_retired": "IRS 2026 417(e)"}
    assert liability(**static, **improved) == liability(**static)
    assert liability(mortality=826, **improved) > liability(mortality=826)
    own = [[*PLAN[0], "mortality"], [*PLAN[1], "IRS 2024 417(e)"]]
    assert liability(own, **improved) == liability(own) != liability()
    assert "improved table" not in set(xlpension.problems(CENSUS, own, BASIS | improved, None)["kind"])


def test_a_plans_formulas_read_them():
    amount = f'1200 * credited * ANNUITY("{ANNUITANT}", age, 5%, "year", year)'
    plan = [["name", "on", "amount", "form"], ["cash", "retirement", amount, "lump sum"]]
    assert liability(plan) == pytest.approx(liability(), rel=1e-12)
    assert liability(mortality=f'MORTALITY("{NON_ANNUITANT}", "multiplier", 2)') < liability()
    for option in ('"improvement", 0', '"improvement", 1%, "base_year", 2012', '"base_year", 2020'):
        with pytest.raises(PensionError, match="has its own scale and base year"):
            liability(mortality=f'MORTALITY("{NON_ANNUITANT}", {option})')


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (ANNUITANT, {}, "Annuitant Male needs the option year"),
        (ANNUITANT, {"year": 2011}, "no rates before 2012"),
        (ANNUITANT, {"year": 2026, "improvement": 0}, "has its own scale"),
        (ANNUITANT, {"year": 2026, "improvement": 3610, "base_year": 2012}, "has its own scale"),
        ("IRS 2026 417(e)", {"year": 2026, "improvement": 0.01, "base_year": 2026}, "is static"),
        (3534, {"fallback": NON_ANNUITANT}, "Give another fallback"),
        (3534, {"fallback": "IRS 2024 417(e)", "improvement": 0.01, "base_year": 2012}, "Give another fallback"),
        ("IRS 2026 Generational Annuitant Male", {}, "serves every year from 2024"),
        ("IRS 2026 Small Plan", {}, "No IRS table is named"),
        ("IRS 2026 417(e) Male", {}, "No IRS table is named"),
        ("IRS 2023 417(e)", {}, "lack the IRS's for 2017 to 2023"),
    ],
)
def test_what_a_factor_refuses(table, options, message):
    with pytest.raises(PensionError, match=message):
        xlpension.qx(table, 65, **options)


def test_a_near_miss_in_the_basis_is_not_taken_for_a_formula():
    with pytest.raises(PensionError, match="lack the IRS's for 2017 to 2023"):
        liability(mortality="IRS 2023 417(e)")


def test_no_improvement_is_true_of_a_static_table():
    assert xlpension.qx("IRS 2024 417(e)", 65, improvement=0) == 0.0074


def test_a_year_before_2024_brings_a_warning():
    with pytest.warns(PensionWarning, match="prescribed only from 2024"):
        xlpension.qx(ANNUITANT, 65, year=2023)
    with pytest.warns(PensionWarning, match="prescribed only from 2024"):
        liability(valuation_date=date(2023, 12, 1))


@pytest.mark.parametrize(
    ("rows", "changes"),
    [
        ([], {"mortality_retired": "IRS 2026 417(e)"}),
        ([], {"mortality_retired": "own_table"}),
        ([["cash", "retirement", 'credited * ANNUITY("IRS 2026 417(e)", age, 5%)']], {}),
        ([["factor", None, 'ANNUITY("IRS 2026 417(e)", 65, 5%)'], ["more", "retirement", "credited * factor"]], {}),
    ],
)
def test_a_built_table_says_so_wherever_it_is_named(rows, changes):
    census = [[*CENSUS[0], "own_table"], *([*row, "IRS 2026 417(e)"] for row in CENSUS[1:])]
    inputs = census, PLAN + rows, BASIS | changes, None
    stated = xlpension.settings(*inputs, show="assumptions").set_index("subject")["statement"]
    assert stated["Mortality"] == f"{NON_ANNUITANT}. IRS 2026 417(e) is {BUILT}."
    assert "Adjusted Scale MP-2021" in stated["Mortality improvement"]
    found = xlpension.problems(*inputs)
    assert found[found["message"].str.contains(BUILT)]["severity"].tolist() == ["note"]


def test_a_printed_table_is_not_called_built():
    inputs = CENSUS, PLAN, BASIS | {"mortality_retired": "IRS 2024 Small Plan Male"}, None
    assert "built," not in xlpension.settings(*inputs, show="assumptions").to_csv()
    assert "built table" not in set(xlpension.problems(*inputs)["kind"])


def test_the_search_lists_them_and_says_which_are_built():
    def listed(*words):
        return CliRunner().invoke(app, ["tables", *words]).output.splitlines()

    assert len(listed("irs", "generational")) == 4
    assert [line.strip() for line in listed("2024", "417")] == ["IRS 2024 417(e)  (static, as printed)"]
    assert ["0.00001" in line for line in listed("irs", "2031")] == [True] * 3


def test_they_need_no_pandas():
    code = "import sys, xlpension; xlpension.qx('IRS 2026 417(e)', 65); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
