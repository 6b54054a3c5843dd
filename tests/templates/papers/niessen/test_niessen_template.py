"""The niessen workbook as shipped: the paper's appendix, and each exhibit against a plain loop."""

import functools

import numpy as np
import pandas as pd
import pytest
from project_paths import FIGURES
from template_books import shipped

import xlpension

NIESSEN = FIGURES / "niessen1950"
GROWTH = 1.03
DISCOUNT = GROWTH ** -(np.arange(101) + 0.5)


@pytest.fixture(scope="module")
def book():
    return shipped("niessen")


def column(book, reference):
    return np.array(book.column(reference), dtype=float)


@functools.cache
def survival(age, later_age):
    return xlpension.survival(806, age, later_age - age)


@pytest.mark.parametrize(
    ("file", "printed", "reference", "tolerance"),
    [
        ("typical_withdrawal_group", "survival_to_65", "group.survival", 0.00005),
        ("typical_withdrawal_group", "duration", "group.duration", 0),
        ("typical_withdrawal_group", "accessions", "group.accessions", 0.05),
        ("typical_withdrawal_group", "pensioners", "group.pensioners", 0.09),
        ("calendar_year_projection", "withdrawal_index", "calendar.index", 0.0004),
        ("calendar_year_projection", "index_times_pension", "calendar.weight", 0.34),
        ("calendar_year_projection", "pensioners_mid_year", "calendar.pensioners", 0.44),
        ("calendar_year_projection", "disbursements_thousands", "calendar.thousands", 0.52),
    ],
)
def test_the_worksheet_gives_the_appendix(book, file, printed, reference, tolerance):
    expected = pd.read_csv(NIESSEN / f"{file}.csv")[printed].fillna(0)
    assert book.column(reference) == pytest.approx(list(expected), abs=tolerance)


def test_the_worksheets_strip_and_totals(book):
    strip = pd.read_csv(NIESSEN / "survival_strip.csv").mid_year_survival_from_65
    totals = pd.read_csv(NIESSEN / "typical_withdrawal_group_totals.csv").iloc[0]
    assert book.column("group.strip")[::-1] == pytest.approx(list(strip), abs=0.00005)
    assert book["group.withdrawals@total"] == totals.withdrawals
    assert book["group.accessions@total"] == pytest.approx(totals.accessions, abs=0.11)


def test_steady_flows_follow_formulae_3_to_6(book):
    immediate = [50 + 100 * sum(survival(66.5, 66.5 + j) for j in range(1, n)) for n in range(1, 67)]
    deferred = [
        (n > 5) * (50 * survival(60.5, 65) + 100 * sum(survival(60.5, 65.5 + j) for j in range(1, n - 5)))
        for n in range(1, 67)
    ]
    assert book.column("steady.immediate") == pytest.approx(immediate)
    assert book.column("steady.immediate_paid") == pytest.approx(1200 * np.array(immediate))
    assert book["steady.deferred@6"] == pytest.approx(44.9, abs=0.05)
    assert book["steady.by_function@6"] == pytest.approx(88.6, abs=0.05)
    assert book.column("steady.deferred") == pytest.approx(deferred)
    assert book.column("steady.deferred_paid") == pytest.approx(400 * np.array(deferred))


def test_respreading_fills_the_early_years_and_keeps_the_total(book):
    before, after = column(book, "steady.deferred"), column(book, "steady.respread")
    assert after.sum() == pytest.approx(before.sum())
    assert after[0] == 0 and (np.diff(after[:20]) > 0).all()
    assert after[15:] == pytest.approx(before[15:])


def test_entrants_and_exits_match_ageing_the_workforce_a_year_at_a_time(book):
    lives, pay, leaving, retiring = (
        column(book, f"staff.{key}") for key in ("count", "pay", "withdrawal", "retirement")
    )
    ages = np.arange(25, 70)
    dying = xlpension.qx(806, ages)
    retiring = np.minimum(retiring, 1 - dying - leaving)
    staying = 1 - dying - leaving - retiring
    earned, rows = pay * (1 + staying) / 2, []
    for payroll in column(book, "estimates.payroll"):
        entrants = (payroll - lives @ earned) / earned[0]
        lives[0] += entrants
        pensions = lives * retiring @ (0.0125 * pay * (ages - 24.5))
        rows.append([entrants, lives @ retiring, pensions, lives * leaving @ (ages >= 45), payroll])
        lives = np.append(0, (lives * staying)[:-1])
    keys = ("entrants", "retirements", "retirement_pensions", "withdrawals", "payroll")
    for key, expected in zip(keys, np.transpose(rows), strict=True):
        assert book.column(f"{'earned' if 'pensions' in key else 'workforce'}.{key}") == pytest.approx(expected)
    assert book["negative_year"] == "never"


@pytest.mark.parametrize(
    ("kind", "exits", "options"), [("immediate", "retirements", {}), ("deferred", "withdrawals", {"start_age": 65})]
)
def test_ultimate_figures_are_the_limit_of_a_century_of_level_exits(book, kind, exits, options):
    entrants = book["estimates.payroll@last"] / (column(book, "entrant.employees") @ column(book, "staff.pay"))
    group = np.column_stack([column(book, key) for key in ("staff.age", f"entrant.{exits}", "staff.pension")])
    last = xlpension.pensioners(806, group, [[0, entrants * group[:, 1].sum()]], 100, **options).iloc[-1]
    assert book["Ultimate!entrants.formula"] == pytest.approx(entrants)
    assert book[f"Ultimate!{kind}.formula"] == pytest.approx(last.pensioners_mid_year, rel=1e-3)
    assert book[f"Ultimate!{kind}_paid.formula"] == pytest.approx(last.payments, rel=1e-3)


def test_widows_of_employees_follow_formulae_16_and_17(book):
    counts = column(book, "staff.count")
    deaths = sum(counts[age - 25] * xlpension.qx(806, age) for age in range(50, 55))
    assert book["widowed.group@6"] == "50–54, under"
    assert (book["widowed.count@6"], book["widowed.age@6"]) == pytest.approx((0.8 * deaths, 48))


def test_spreading_the_widows_keeps_their_number_and_age_and_leaves_no_empty_year(book):
    before, after = ([column(book, f"{group}.{key}") for key in ("count", "age")] for group in ("widowed", "spread"))
    assert (after[0].sum(), after[0] @ after[1]) == pytest.approx((before[0].sum(), before[0] @ before[1]))
    assert (column(book, "widow_years.accessions")[4:25] > 0.1).all()


def test_the_fund_and_its_turning_points(book):
    outgo, payroll, years = (column(book, key) for key in ("rolls.outgo", "estimates.payroll", "fund.year"))
    contributions, fund, closing = (book["employer_rate"] + 0.02) * payroll, 3e6, []
    for paid_in, paid_out in zip(contributions, outgo, strict=True):
        fund = (fund * GROWTH**0.5 + paid_in - paid_out) * GROWTH**0.5
        closing.append(fund)
    assert book.column("fund.closing") == pytest.approx(closing)
    assert contributions[-1] + book["fund.interest@last"] == pytest.approx(outgo[-1])
    assert book["crossover"] == years[outgo > contributions][0]
    assert book["maturity"] == years[abs(outgo / outgo[-1] - 1) > 0.05][-1] + 1
    assert closing[int(book["Fund!peak"] - 1950)] == pytest.approx(max(closing))
    assert book["dry_year"] == "never"


@pytest.mark.parametrize("schedule", ["planned", "frozen", "amortized", "capped"])
def test_each_schedule_and_the_assets_discount_to_the_outgo_and_final_fund(book, schedule):
    income = 3e6 + column(book, f"paid_in.{schedule}") @ DISCOUNT
    final = book[f"financing.{schedule}@last"] / GROWTH**101
    assert income == pytest.approx(column(book, "rolls.outgo") @ DISCOUNT + final)


def test_past_service_stays_level_or_is_paid_off_and_the_cap_holds(book):
    liability = column(book, "financing.liability")[1:]
    assert liability - column(book, "financing.frozen")[:-1] == pytest.approx([book["past_service"]] * 100)
    unfunded = liability - column(book, "financing.amortized")[:-1]
    assert (unfunded[:29] > 1).all() and unfunded[29:] == pytest.approx(0, abs=0.01)
    assert column(book, "financing.capped").max() == pytest.approx(book["Fund_Cap"])


def test_an_entrants_cost_agrees_with_a_valuation_and_the_widows_rolls(book):
    plan, basis, tables = (book.book.get(name) for name in ("Plan", "Basis", "Tables"))
    entrant = [["id", "status", "sex", "age", "service", "pay"], [1, "active", "M", 25, 0, 2400]]
    valued = xlpension.value(entrant, plan, basis, tables, "EAN", "pvfb", benefit_name="immediate")
    widows = column(book, "typical_immediate_widows.payments") @ DISCOUNT
    loading = 1 + widows / (column(book, "typical_immediate.payments") @ DISCOUNT)
    assert book["Financing!cost.retirement"] == pytest.approx(valued * loading, rel=0.01)


def test_cases_move_the_cost_the_right_way_and_report_the_year_they_run_dry(book):
    rates = [book[f"{key}_rate"] for key in ("low", "more_interest", "level", "less_interest", "high")]
    assert rates == sorted(rates)
    outgo, paid_in = 1.2 * column(book, "rolls.outgo"), column(book, "paid_in.planned")
    assert book["outcomes.dry@first"] == 1950 + np.argmax(3e6 + np.cumsum((paid_in - outgo) * DISCOUNT) < 0)
    group, exits = book.book.get("Typical_Retirements"), book.book.get("Yearly_Retirements")
    younger = xlpension.pensioners(806, group, exits, 101, setback=2).payments
    assert book.column("high_immediate.payments") == pytest.approx(list(younger))


def test_pay_as_you_go_and_a_horizon_that_is_too_short(book):
    outgo, hours = column(book, "rolls.outgo"), 2000 * column(book, "workforce.employees")
    assert book.column("costs.cents") == pytest.approx(100 * outgo / hours)
    assert column(book, "hourly.none") == pytest.approx(0, abs=0.01)
    short = 100 * (outgo * DISCOUNT)[:20].sum() / (hours * DISCOUNT)[:20].sum()
    assert book["level_cents.short"] == pytest.approx(short)
    assert book["plain_cents.short"] == pytest.approx(100 * outgo[:20].sum() / hours[:20].sum())
    assert (book["runs_dry.short"], book["runs_dry.long"]) == (1970, "never")


def test_the_roll_forward_fund_holds_the_next_five_years(book):
    outgo = np.append(column(book, "rolls.outgo"), [book["rolls.outgo@last"]] * 5)
    reserves = np.array([outgo[year : year + 5] @ DISCOUNT[:5] for year in range(1, 102)])
    assert book.column("forward.fund") == pytest.approx(reserves)
    assert column(book, "forward.smoothed_fund")[9::10] == pytest.approx(reserves[9::10])
    assert np.ptp(column(book, "forward.smoothed_rate")[:100].reshape(10, 10), axis=1) == pytest.approx(0)


@pytest.mark.parametrize(("key", "gap"), [("present", 0.002), ("immediate", 0.01), ("deferred", 0.01), ("pay", 0.001)])
def test_each_component_reconciles_with_the_valuation(book, key, gap):
    valued = book[f"Reconciliation!{key}.valued"]
    assert valued > 0 and book[f"Reconciliation!{key}.projected"] == pytest.approx(valued, rel=gap)


def test_the_liability_at_a_later_date_adds_every_roll(book):
    rolls = ("present", "immediate", "deferred", "service_widows")
    rolls += tuple(f"{kind}_widows" for kind in rolls[:3])
    assert book["owed.year@3"] == 1970
    assert book["owed.to_date@3"] == pytest.approx(sum(book[f"roll_{roll}.liability@21"] for roll in rolls))
    today = column(book, "pensioners.pensions") @ xlpension.annuity(
        806, np.arange(60.5, 100), 0.03, timing="continuous"
    )
    assert book["owed.in_payment@first"] == pytest.approx(today, rel=0.002)


def test_shortcuts_come_close_to_the_yearly_calculation(book):
    for key in ("grouped", "filled"):
        exact = column(book, f"rough.{key}_exact")
        assert book.column(f"rough.{key}") == pytest.approx(exact, abs=0.02 * exact.max())
        assert column(book, f"rough.{key}") @ DISCOUNT == pytest.approx(exact @ DISCOUNT, rel=0.002)


def test_the_closed_roll_is_held_at_its_peak(book):
    closed, held = column(book, "held.number_closed"), column(book, "held.number_held")
    peak = closed.argmax()
    assert 0 < peak < 60 and closed[-1] == 0
    assert held == pytest.approx([*closed[:peak], *[closed[peak]] * (101 - peak)])


def test_starks_forecast_carries_each_census_group_forward(book):
    keys = ("entry", "service", "select_withdrawals", "select_deaths", "select_retirements")
    history = np.column_stack([column(book, f"history.{key}") for key in keys])
    rates = {(entry, service): np.array(rest) for entry, service, *rest in history}
    exits, roll = np.zeros((50, 3)), np.zeros(50)
    for (entry, service), lives in zip(rates, book.column("history.census"), strict=True):
        for year in range(int(70 - entry - service) if lives else 0):
            leaving, age = lives * rates[entry, service + year], entry + service + year + 0.5
            exits[year] += leaving
            lives -= leaving.sum()
            if leaving[2]:
                roll[year:] += leaving[2] * np.array([0.5, *(survival(age, age + n) for n in range(1, 50 - year))])
    for key, expected in zip(keys[2:], exits.T, strict=True):
        assert book.column(f"forecast.{key}") == pytest.approx(expected)
    assert book.column("forecast.pensioners") == pytest.approx(roll)


def test_links_group_matches_its_targets(book):
    lives, premiums = column(book, "ages.lives")[12:47], column(book, "ages.premium")[12:47]
    assert (book["entry_age"], book["withdrawal_age"] + 0.5 - 30) == (30, 4.5)
    assert lives.sum() == pytest.approx(1000)
    assert lives[0] - book["retiring"] == pytest.approx(40 + 9)
    assert lives @ premiums / 1000 == pytest.approx(book["Group_Premium"], rel=0.001)
    assert book["net.employee@first"] == pytest.approx(60_000)
    assert book["net.employer@1"] - book["net.employer@2"] == pytest.approx(1_200_000)
    refund = xlpension.insurance(806, 40, 1.025 / 1.02 - 1, term=25) * (1.025 / 1.02) ** 0.5
    annuity = xlpension.annuity(806, 40, 0.025, frequency=12, defer=25)
    assert premiums[10] == pytest.approx((annuity + 2 * refund) / 0.92)


def test_links_working_formulas_equal_following_each_life(book):
    keys = ("lives", "annuity", "refund", "single", "premium")
    lives, annuity, refund, single, premium = (dict(enumerate(book.column(f"ages.{key}"), 18)) for key in keys)
    unit, past_unit, leaves, dies = (book[key] for key in ("unit", "past_unit", "withdrawal_age", "death_age"))
    retired_value = dict(
        zip(range(66, 110), xlpension.annuity(806, np.arange(66, 110), 0.025, frequency=12), strict=True)
    )
    future, paid_in, employer = (dict.fromkeys(range(30, 66), 0.0) for _ in range(3))
    past = {age: past_unit * min(max(age - 35, 0), 20) for age in range(30, 65)}
    employer |= {age: past[age] * single[age] for age in past}
    pensions, rows = {}, []
    for _ in range(110):
        for age in range(30, 65):
            future[age] += unit
            paid_in[age] += 2 * unit
            employer[age] += unit * (premium[age] - 2)
        withdrawn, died, credited = (
            1.02**0.5 * x for x in (40 * paid_in[leaves], 9 * paid_in[dies], 40 * employer[leaves])
        )
        income = sum(lives[65] * survival(65, age + 0.5) * pension for age, pension in pensions.items())
        future, past, paid_in, employer = (
            {30: 0.0} | {age + 1: held[age] * growth for age in range(30, 65)}
            for held, growth in ((future, 1), (past, 1), (paid_in, 1.02), (employer, 1.02))
        )
        pensions = {age + 1: pension for age, pension in pensions.items() if age < 109}
        retired = sum(lives[65] * survival(65, age) * retired_value[age] * pension for age, pension in pensions.items())
        reserves = [
            sum(held[age] * factor[age] * lives[age] for age in range(31, 66))
            for held, factor in ((future, annuity), (past, annuity), (paid_in, refund))
        ]
        rows.append([withdrawn, died, 0.96 * (credited + withdrawn) - withdrawn, income, retired, *reserves])
        pensions[65] = future[65] + past[65]
    keys = ("withdrawal_refunds", "death_refunds", "credits", "income", "retired", "future", "past", "refund")
    for key, expected in zip(keys, np.transpose(rows), strict=True):
        assert book.column(f"contract.{key}") == pytest.approx([*expected[:50], *expected[-2:]]), key
        assert expected[-1] == pytest.approx(expected[-2])


def test_dividends_leave_the_reserve_and_its_margin(book):
    assets, reserve, dividend = (column(book, f"net.{key}") for key in ("assets", "reserve", "dividend"))
    assert dividend[-1] > 0 and (assets - dividend >= 1.05 * reserve)[dividend > 0].all()
    premiums = 0.96 * (column(book, "net.employee") + column(book, "net.employer"))
    benefits = sum(
        column(book, f"contract.{key}")[:50] for key in ("withdrawal_refunds", "death_refunds", "credits", "income")
    )
    final = (premiums * GROWTH - benefits * GROWTH**0.5 - dividend) @ GROWTH ** np.arange(49, -1, -1)
    assert assets[-1] - dividend[-1] == pytest.approx(final)
