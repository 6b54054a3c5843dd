"""SUBSTITUTED_ANNUITY, CONVERSION_ANNUITY and the effective rate, against plain loops."""

from functools import cache

import pymort_rates
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from standards_loops import TABLE, alive, exits, pension, worth

import xlpension
from xlpension import PensionError

UNISEX = 3166
RATES = (0.04, 0.05, 0.065)
BASIS = {"interest": "4%/5%/6.5%", "mortality": TABLE, "retirement_age": 65, "withdrawal": 0.06}
# id, age, service, yearly accrual, a frozen least lump sum. The first two share every rate and factor.
MEMBERS = [("a", 50, 10, 900, 0), ("b", 50, 10, 300, 45_000), ("c", 38, 3, 700, 9_000), ("d", 64, 30, 500, 0)]
CENSUS = [["id", "age", "service", "unit", "least"], *map(list, MEMBERS)]
SUBSTITUTED = f"SUBSTITUTED_ANNUITY({UNISEX}, 65)"
OWN = f'ANNUITY({UNISEX}, age, 5.5%, "defer", 65 - age)'
_DEATHS = pymort_rates.rates(UNISEX)


def plan(amount, **cells):
    return [{"name": "cash", "on": "retirement, withdrawal", "amount": amount, "form": "lump sum", **cells}]


GREATER = plan(f"MAX(unit * credited * MAX({SUBSTITUTED}, {OWN}), least)")


def figure(rows, item="liability", census=CENSUS, **options):
    return xlpension.value(census, rows, BASIS, "", "UC", item, **options)


def segments(rates):
    return lambda time: rates[(time >= 5) + (time >= 20)]


@cache
def unisex_alive(age):
    whole = int(age)
    if age != whole:
        return unisex_alive(whole) * (1 - (age - whole) * _DEATHS.get(whole, 1))
    return 1.0 if whole == 20 else unisex_alive(whole - 1) * (1 - _DEATHS.get(whole - 1, 1))


def annuity(age, starts, certain=0, increase=0.0):
    """(years from `age`, expected payment) on the 417(e) table."""
    return [
        (starts + n - age, (1 + increase) ** n * unisex_alive(starts + n * (n >= certain)) / unisex_alive(age))
        for n in range(72)
    ]


def leavers(age, service):
    return [each for each in exits(age, service, 65, lambda *_: {"withdrawal": 0.06})[0] if each[1] != "death"]


def greater_by_loop(spot, more_years=0):
    values, winners = [], set()
    for _, age, service, unit, least in MEMBERS:
        values.append(0)
        for time, _, chance in leavers(age, service):
            accrued, flows = unit * (service + min(more_years, time)), annuity(age + time, 65)
            choices = [
                worth([(time + wait, accrued * paid) for wait, paid in flows], spot),
                worth([(time, accrued * worth(flows, 0.055))], spot),
                worth([(time, least)], spot),
            ]
            values[-1] += chance * max(choices)
            winners.add(choices.index(max(choices)))
    return values, winners


def test_the_greatest_lump_sum_is_found_for_each_member_and_each_exit():
    (now, winners), (later, _) = (greater_by_loop(segments(RATES), years) for years in (0, 1))
    members = xlpension.members(CENSUS, GREATER, BASIS, "", "UC")
    assert winners == {0, 1, 2}
    assert list(members["liability"]) == pytest.approx(now, rel=1e-11)
    assert list(members["liability"] + members["normal_cost"]) == pytest.approx(later, rel=1e-11)
    flows = xlpension.cash_flows(CENSUS, GREATER, BASIS, "", method="UC")
    assert flows["past_service_pv"].sum() == pytest.approx(sum(now))
    assert len(flows) == 28, "each is paid as a lump sum at its exit"
    assert xlpension.trace(CENSUS, GREATER, BASIS, "", "b", method="UC")["liability"].sum() == pytest.approx(now[1])


@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.tuples(*[st.integers(5, 90)] * 3))
def test_the_effective_rate_gives_the_loops_value_again(tenths):
    rate = figure(GREATER, "effective_rate", interest="/".join(f"{each / 10}%" for each in tenths))
    target = sum(greater_by_loop(segments([each / 1000 for each in tenths]))[0])
    assert sum(greater_by_loop(rate)[0]) == pytest.approx(target, rel=1e-11)


def test_with_no_target_the_effective_rate_is_that_of_the_years_accruals():
    new, rows = [["age", "service"], [50, 0]], plan(f"1000 * credited * {SUBSTITUTED}")
    rate = figure(rows, "effective_rate", new)
    assert figure(rows, "normal_cost", new, interest=rate) == pytest.approx(figure(rows, "normal_cost", new))


def test_a_lump_sum_due_today_still_has_an_effective_rate():
    census, rows = [["age", "service"], [65, 1]], plan(f"credited * {SUBSTITUTED}")
    rate = figure(rows, "effective_rate", census)
    assert worth(annuity(65, 65), rate) == pytest.approx(worth(annuity(65, 65), segments(RATES)), rel=1e-11)


def test_the_417e_table_takes_over_when_a_deferred_lump_sum_is_paid():
    census = [["status", "age", "benefit"], ["deferred", 47, 1_000], ["deferred", 58, 2_000], ["deferred", 70, 500]]
    factor = f'SUBSTITUTED_ANNUITY({UNISEX}, 65, "certain", 10, "increase", 2%)'
    expected = 0
    for _, age, benefit in census[1:]:
        paid_at = max(age, 55)
        flows = [(paid_at - age + wait, paid) for wait, paid in annuity(paid_at, max(age, 65), 10, 0.02)]
        expected += benefit * alive(paid_at) / alive(age) * worth(flows, segments(RATES))
    assert figure(plan(f"benefit * {factor}", on="deferred", starts=55), census=census) == pytest.approx(expected)


@pytest.mark.parametrize("options", [{"frequency": 12, "approximation": "irs"}, {"timing": "continuous"}, {}])
def test_it_has_the_value_of_a_row_that_pays_the_annuity(options):
    census = [["status", "age", "service", "start_age"], ["active", 51.3, 7.2, None], ["deferred", 44.6, 9, 60]]
    cells = {"on": "retirement, withdrawal, deferred", "starts": 65}
    as_annuity = plan("1000 * credited", form="life", mortality=UNISEX, **cells)
    options |= {"ages": "exact", "census": census}
    found = figure(plan(f"1000 * credited * {SUBSTITUTED}", **cells), **options)
    assert found == pytest.approx(figure(as_annuity, **options), rel=1e-12)


def test_an_account_is_converted_at_the_segments_that_count_from_today():
    spot, expected = segments(RATES), 0
    for time, _, chance in leavers(50, 10):
        factor = sum(paid / (1 + spot(time + wait)) ** wait for wait, paid in annuity(50 + time, 50 + time))
        expected += chance * worth(pension(45_000 * 1.04**time / factor, 50 + time, time), spot)
    rows = plan(f"ACCRUE(least, 0, 4%) / CONVERSION_ANNUITY({UNISEX})", form="life")
    assert figure(rows, where='id = "b"') == pytest.approx(expected, rel=1e-11)


def test_a_conversion_keeps_the_year_of_birth_on_a_generational_table():
    rows = plan(f'CONVERSION_ANNUITY(MORTALITY({UNISEX}, "improvement", 2%, "base_year", 2009))')
    on_a_curve, flat = (figure(rows, interest=each, year=2026) for each in ("5%/5%/5.0000001%", 0.05))
    assert on_a_curve == pytest.approx(flat, rel=1e-7)


@pytest.mark.parametrize(
    "rows", [GREATER, plan(f"unit * credited / CONVERSION_ANNUITY({UNISEX})", form="life")], ids=["cash", "converted"]
)
def test_a_year_that_goes_as_assumed_brings_no_gain(rows):
    """With no exits but the last, and on the curve rolled forward."""
    basis, census = BASIS | {"withdrawal": 0, "death": 0}, CENSUS[:4]
    older = [census[0], *([name, age + 1, service + 1, *rest] for name, age, service, *rest in census[1:])]
    gains = xlpension.gains(census, rows, basis, "", older, "UC").set_index("source")["gain"]
    assert gains.drop(["assumption_change", "total"]).abs().max() < 1e-6


def test_a_forecast_and_entry_age_normal_read_it_as_annuity_at_a_flat_rate():
    same = plan(f'unit * credited * ANNUITY({UNISEX}, age, 5%, "defer", 65 - age)')
    options = {"method": "EAN", "level": "amount", "interest": 0.05}
    found, expected = (
        xlpension.projection(CENSUS, rows, BASIS, "", 3, experience={"interest": 0.03}, **options)
        for rows in (plan(f"unit * credited * {SUBSTITUTED}"), same)
    )
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), nan_ok=True)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (plan(SUBSTITUTED, form="life"), "Give this row the form lump sum"),
        (plan(f"1 / CONVERSION_ANNUITY({UNISEX})", form="spouse"), "the member's own pension"),
        (plan(f"SUBSTITUTED_ANNUITY({UNISEX})"), r"write SUBSTITUTED_ANNUITY\(table, start_age\)"),
        (plan(f'SUBSTITUTED_ANNUITY({UNISEX}, 65, "frequency", 12)'), "payments are as the Basis says"),
        (plan(f'SUBSTITUTED_ANNUITY({UNISEX}, 65, "increase", 2)'), "must be under 100%"),
        (plan('SUBSTITUTED_ANNUITY("no such table", 65)'), "no such table"),
        (plan(f"SUBSTITUTED_ANNUITY({UNISEX}, 65 / 0)"), "divides by 0"),
        (plan(f'SUBSTITUTED_ANNUITY(MORTALITY({UNISEX}, "improvement", 1%, "base_year", 2009), 65)'), "calendar year"),
    ],
)
def test_a_misuse_is_refused(rows, message):
    with pytest.raises(PensionError, match=message):
        figure(rows)
