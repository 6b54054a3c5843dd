"""PEN_STUDY on a few members, whose figures can be worked out by hand, and on histories that it must refuse."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studied_lives import BASIS, PLAN, censuses, stacked

import xlpension
from xlpension import PensionError, PensionWarning
from xlpension.inputs.history import STANDARD_FORM

HEADER = ["census_date", "id", "status", "age", "service", "pay", "benefit", "count"]
FIRST, SECOND, THIRD = date(2024, 1, 1), date(2025, 1, 1), date(2026, 1, 1)
FLAT = {"interest": 0.05, "retirement_age": 65, "mortality": 0.01, "withdrawal": 0.1, "pay_growth": 0.04}


def row(day, name, status, age, service=10, pay=50_000, benefit=1000, count=1):
    return [day, name, status, age, service, pay, benefit, count]


def study(rows, basis=FLAT, plan=PLAN, header=HEADER, **options):
    table = xlpension.study([header, *rows], plan, basis, "", **options)
    return table.set_index("decrement") if "decrement" in table else table


def stays(status, age):
    return [row(SECOND, "a", status, age), row(THIRD, "a", status, age + 1)]


def group(lives, left, status="active", now="paid_out", name="g", benefit=1000):
    rest = [row(THIRD, name, status, 41, benefit=benefit, count=lives - left)]
    gone = [row(THIRD, name, now, 41, count=left)] * bool(left)
    return [row(SECOND, name, status, 40, benefit=benefit, count=lives), *rest, *gone]


@pytest.mark.parametrize(
    ("age", "basis", "expected"),
    [
        (40, {}, [0, 0.1, 0, 0.01]),
        (40, {"retirement": 0.2}, [0, 0.3, 0, 0.01]),  # too young for the Plan's pension
        (60, {"retirement": 0.2}, [0.2, 0.1, 0, 0.01]),
        (64, {}, [0.89, 0.1, 0, 0.01]),
        (67, {}, [1, 0, 0, 0]),
        (40, {"exit_rates": "independent", "withdrawal_timing": "start"}, [0, 0.1, 0, 0.009]),
        (40, {"exit_rates": "forces", "death": 0.1}, [0, (1 - np.exp(-0.2)) / 2, 0, (1 - np.exp(-0.2)) / 2]),
    ],
)
def test_expected_exits_are_the_engines(age, basis, expected):
    assert study(stays("active", age), FLAT | basis)["expected"].iloc[:4].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("dated", [{"valuation_date": THIRD}, {"year": 2026}, {}])
def test_ages_and_improvement_are_at_each_years_own_date(dated):
    basis = FLAT | {"mortality": "age / 1000", "improvement": 0.02, "base_year": 2020} | dated
    rows = [[day, "r", "retired", date(1954, 1, 1), 900] for day in (FIRST, SECOND, THIRD)]
    header = ["census_date", "id", "status", "birth_date", "benefit"]
    table = study(rows, basis, header=header, by="year", decrement="pensioner_deaths_by_amount")
    assert table["group"].tolist() == [2024, 2025]
    assert table["expected"].tolist() == pytest.approx([900 * 0.070 * 0.98**4, 900 * 0.071 * 0.98**5])


def test_a_pension_that_does_not_turn_on_a_life_takes_the_table_of_its_status():
    plan = [["name", "on", "amount", "form"], ["p", "retired", "benefit", "certain only(10)"]]
    table = study(stays("retired", 70), FLAT | {"mortality_retired": 0.03}, plan)
    assert table.loc["pensioner_deaths", "expected"] == pytest.approx(0.03)


def test_a_rehire_is_exposed_in_each_years_own_status():
    rows = [row(date(2023, 1, 1), "a", "active", 40), row(FIRST, "a", "deferred", 41), *stays("active", 42)]
    table = study(rows)
    assert table.loc[["withdrawal", "deferred_deaths"], ["exposure", "actual"]].values.tolist() == [[2, 1], [1, 0]]


def test_a_death_with_a_survivor_is_one_death():
    rows = [row(SECOND, "r", "retired", 70), row(THIRD, "r", "dead", 71), row(THIRD, "r", "beneficiary", 68)]
    assert study(rows).loc["pensioner_deaths", ["exposure", "actual"]].tolist() == [1, 1]


def test_one_who_vanishes_is_listed_and_exposed_but_under_no_cause():
    rows = [*stays("active", 40), row(SECOND, "b", "active", 50)]
    with pytest.warns(PensionWarning, match="1 member vanished.*under no cause"):
        assert study(rows).loc["withdrawal", ["exposure", "actual", "expected"]].tolist() == [2, 0, pytest.approx(0.2)]
    assert study(rows, show="vanished").values.tolist() == [["b", 45658, "active", 50, 1]]


@pytest.mark.parametrize(("deaths", "low", "high"), [(0, 0, 2.996), (1, 0.050, 4.932), (10, 5.079, 17.825)])
def test_the_interval_of_a_rare_exit_is_near_the_poisson_mid_p(deaths, low, high):
    found = study(group(100_000, deaths, now="dead"), FLAT | {"mortality": 1e-5}).loc["death"]
    assert [found["low"], found["high"]] == pytest.approx([low, high], abs=0.2 if high < 5 else 0.05)


def test_credibility_is_the_root_of_exits_over_the_standard():
    assert study(group(1000, 100)).loc["withdrawal", "credibility"] == pytest.approx((100 / 1082) ** 0.5)
    assert study(group(1000, 100), full_credibility=400).loc["withdrawal", "credibility"] == pytest.approx(0.5)
    rows = [*group(500, 6, "retired", "dead"), *group(500, 4, "retired", "dead", "h", 3000)]
    found = study(rows).loc["pensioner_deaths_by_amount"]
    assert [found["ratio"], found["credibility"]] == pytest.approx([18 / 20, (10 / (1082 * 1.25)) ** 0.5])


def test_the_interval_of_equal_pay_is_students():
    rises = np.array([0.01, 0.03, 0.04, 0.05, 0.12])
    rows = [row(SECOND, n, "active", 40) for n in range(5)]
    rows += [row(THIRD, n, "active", 41, pay=50_000 * (1 + rise)) for n, rise in enumerate(rises)]
    found = study(rows).loc["pay"]
    assert found["ratio"] == pytest.approx(0.05 / 0.04)
    assert found["high"] == pytest.approx((0.05 + 2.776445 * rises.std(ddof=1) / 5**0.5) / 0.04, abs=1e-5)


@pytest.mark.parametrize(
    ("status", "amounts", "message"),
    [
        ("active", {"pay": None}, "Pay rises leave out 1 row"),
        ("active", {"pay": 12 * 50_000}, "Pay changes by -85% in the year from 2025-01-01"),
        ("retired", {"benefit": None}, "Deaths by amount leave out 1 row"),
    ],
)
def test_amounts_that_cannot_be_studied_bring_a_warning(status, amounts, message):
    rows = [*stays("active", 40), row(SECOND, "b", status, 60, **amounts), row(THIRD, "b", status, 61)]
    with pytest.warns(PensionWarning, match=message):
        study(rows)


def test_a_year_may_have_a_header_of_its_own():
    rows = [
        row(SECOND, "a", "active", 40),
        ["Age", "Service", "Census date", "Id", "Salary"],
        [41, 11, THIRD, "a", 53_000],
    ]
    assert study(rows).loc["pay", "ratio"] == pytest.approx(1.5)


def test_proposed_rates_leave_out_those_who_must_retire():
    rows = [row(SECOND, "g", "active", 60, count=100), row(SECOND, "h", "active", 64, count=50)]
    rows += [row(THIRD, "g", "active", 61, count=60), row(THIRD, "g", "retired", 61, count=40)]
    rows += [row(THIRD, "h", "retired", 65, count=50)]
    found = study(rows, FLAT | {"retirement": 0.2}, show="proposed", full_credibility=160).loc["retirement"]
    assert found[["exposure", "assumed", "factor", "proposed"]].tolist() == pytest.approx([100, 0.2, 1.5, 0.3])


@pytest.mark.parametrize(
    ("decrement", "rate", "age", "proposed"),
    [
        ("withdrawal", "IF(age >= 55, 0, 10%)", 60, np.nan),  # one with as much service at 50 would have 10%
        ("retirement", "IF(age >= 55, 20%, 0)", 40, np.nan),
        ("disability", 0, 40, np.nan),
        ("retirement", 0.2, 64, 0.2),  # who must retire says nothing of the rate, but has one
    ],
)
def test_a_group_that_says_nothing_of_a_rate_keeps_it_or_is_blank(decrement, rate, age, proposed):
    found = study(stays("active", age), FLAT | {decrement: rate}, show="proposed", by="service").loc[decrement]
    wanted = [1, proposed, proposed]
    assert found[["factor", "assumed", "proposed"]].tolist() == pytest.approx(wanted, nan_ok=True)


@pytest.mark.parametrize("days", [("2025-06-30", "2026-06-30"), ("30/06/2025", "30/06/2026"), (20250630, 20260630)])
def test_dates_may_be_text(days):
    rows = [row(day, "a", "active", age) for day, age in zip(days, (40, 41), strict=True)]
    assert study(rows[::-1], show="censuses")["census_date"].tolist() == [45838, 46203]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (
            [row(FIRST, "a", "active", 40), row(THIRD, "a", "active", 42)],
            {},
            "2024-01-01 and 2026-01-01 are not a year",
        ),
        ([row(THIRD, "a", "active", 42)], {}, "There is one census, of 2026-01-01"),
        ([], {}, "History: There are no members"),
        (stays("active", 40), {"header": ["when", *HEADER[1:]]}, "History row 1.*no column census_date"),
        ([*stays("active", 40), row(None, "b", "active", 40)], {}, "History row 4.*This is blank"),
        ([*stays("active", 40), row(2026, "b", "active", 40)], {}, "2026 is a year, not a date"),
        ([*stays("active", 40), row(THIRD, "a", "active", 50)], {}, "History row 4.*same id and status.* row 3"),
        ([row(f"01/07/{2000 + n}", "a", "active", n) for n in (25, 26)], {}, "day first or month first"),
        (stays("active", 40), {"by": "tier"}, "tier"),
        (stays("active", 40), {"by": "sex", "show": "vanished"}, "by does nothing"),
        (stays("active", 40), {"decrement": "turnover"}, "decrement"),
        (stays("active", 40), {"full_credibility": 0.05}, "Give a number of exits"),
        (stays("active", 40), {"census": [HEADER[1:]]}, "takes its date from valuation_date"),
        (stays("active", 40), {"pay_growth": 4}, "pay_growth is 4.*year from 2025-01-01 to 2026-01-01"),
    ],
)
def test_refusals(rows, options, message):
    with pytest.raises(PensionError, match=message):
        study(rows, **options)


def test_the_latest_censuses_may_be_given_apart_and_replace_the_historys():
    years = censuses(200, 3, seed=4)
    whole = xlpension.study(stacked(years), PLAN, BASIS, "")
    stale = stacked([*years[:2], years[2].assign(pay=1.0), years[3]])
    monthly = {"prior_census": years[2].assign(pay=years[2]["pay"] / 12)}
    monthly["prior_basis"] = {"valuation_date": SECOND, "pay_period": "monthly"}
    apart = xlpension.study(stale[stale["census_date"] < "2026"], PLAN, BASIS, "", census=years[3], **monthly)
    np.testing.assert_allclose(apart.iloc[:, 2:], whole.iloc[:, 2:])
    latest = xlpension.study("", PLAN, BASIS, "", census=years[3], prior_census=years[2])
    assert latest.equals(xlpension.study(stacked(years), PLAN, BASIS, "", years=1))


@settings(max_examples=5, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 1000))
def test_the_standard_form_and_the_order_of_rows_change_nothing(seed):
    history = stacked(censuses(60, 2, seed)).sample(frac=1, random_state=seed)
    clerks = history.rename(columns={"pay": "Wage", "status": "Code"}).replace({"Code": {"active": "X"}})
    basis = BASIS | {
        "pay_period": "monthly",
        "census_columns": "Wage = pay, Code = status",
        "status_codes": "X = active",
    }
    clerks["Wage"] /= 12
    kept = xlpension.study(clerks, PLAN, basis, "", show="history")
    again = xlpension.study([[STANDARD_FORM], list(kept), *kept.values.tolist()], PLAN, basis, "", by="sex")
    plain = xlpension.study(history.sort_index(), PLAN, BASIS, "", by="sex")
    np.testing.assert_allclose(again.iloc[:, 2:], plain.iloc[:, 2:], atol=1e-9)


def test_one_whose_age_rounds_up_is_expected_to_retire_once():
    rows = [row(FIRST, "a", "active", 63.75), row(SECOND, "a", "active", 64.75), row(THIRD, "a", "retired", 65.75)]
    assert study(rows).loc["retirement", ["actual", "expected"]].tolist() == [1, pytest.approx(1)]


def test_exits_that_the_basis_gives_no_chance_widen_the_interval_and_are_warned_of():
    """Ten must retire, and do. Wilson's limits for the further 10 are 5.43 and 18.41."""
    forced = [row(SECOND, "old", "active", 65, count=10), row(THIRD, "old", "retired", 66, count=10)]
    with pytest.warns(PensionWarning, match="no chance of retirement to 10 members"):
        found = study([*forced, *group(100, 10, now="retired")]).loc["retirement"]
    assert found["ratio"] == pytest.approx(2) and found["high"] == pytest.approx(2.841, abs=0.001)
    assert found["low"] < 1.543


def test_a_census_that_is_given_twice_is_warned_of():
    rows = [row(day, f"m{n}", "active", age) for day, age in ((SECOND, 40), (THIRD, 41)) for n in range(50)]
    with pytest.warns(PensionWarning, match="Nothing changes in the year from 2025-01-01"):
        assert study(rows, show="censuses")["changed"][0] == 0


def test_a_misdated_census_is_refused_for_its_date_and_not_for_the_hires_after_it():
    born, hired = date(1980, 1, 1), date(2024, 10, 1)
    rows = [[day, "a", born, hired] for day in (date(2024, 7, 1), THIRD)]
    with pytest.raises(PensionError, match="2024-07-01 and 2026-01-01 are not a year apart"):
        study(rows, header=["census_date", "id", "birth_date", "hire_date"])
