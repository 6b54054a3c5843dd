"""Schnitzer's whole method, on the workbook's made-up census."""

import numpy as np
import pytest
from template_books import TemplateBook, shipped

import xlpension

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")]

V = 1.06 ** -np.arange(41.0)


@pytest.fixture(scope="module")
def book():
    return shipped("schnitzer")


@pytest.fixture(scope="module")
def own():
    return TemplateBook("schnitzer")


@pytest.fixture(scope="module")
def terms(book):
    return [book.book[name] for name in ("Plan", "Basis", "Tables")]


def forecast(book, block, column):
    return np.array([row[0] for row in book.evaluate(f"=[{block}.{column}]")], dtype=float)


def test_the_census_starts_from_the_papers_totals_and_hires_keep_it_on_its_path(book):
    first = [book[f"members.{name}@first"] for name in ("actives", "deferreds", "pensioners", "payroll")]
    assert first == pytest.approx([1209, 317, 79, 15_681_000], rel=1e-5)
    assert book.column("compared.level_actives") == pytest.approx([1209] * 25)
    assert book.column("compared.growing_actives") == pytest.approx(1209 * 1.05 ** np.arange(25))
    assert book["members.hires@2"] == pytest.approx(1209 - book["compared.closed_actives@2"])
    assert book["group_rate.closed"] > book["group_rate.level"] > book["group_rate.growing"]


def test_the_plan_for_one_life(terms):
    def trace(age, service):
        census = [["id", "sex", "age", "service", "pay", "benefit"], [1, "F", age, service, 20_000, 1000]]
        return xlpension.value(census, *terms, "UC", "pvfb", retirement_age=age + 1)

    accrued = 1000 + 0.01 * 20_000 + 0.014 * (20_000 - 15_300)
    pension = (1 - xlpension.qx(809, 54 - 7)) * xlpension.annuity(809, 55 - 7, 0.06, frequency=12) / 1.06
    assert trace(54, 9) == pytest.approx(accrued / 2 * pension)
    assert trace(55, 8) == 0


@pytest.mark.parametrize("objective", range(4))
@pytest.mark.parametrize(("line", "base"), [("share", "payroll"), ("per_head", "actives")])
def test_each_level_rate_reaches_its_objective_and_then_the_next(book, objective, line, base):
    target = forecast(book, "chosen", ("pvab", "pvab_termination", "ean_liability", "pvvb")[objective])
    rates = [book.column(f"Level rates!{name}@all")[objective] for name in (line, f"next_{line}")]
    bases, paid, fund = forecast(book, "chosen", base), forecast(book, "chosen", "pv_payments_year"), [2_400_000]
    for year in range(25):
        fund.append((fund[-1] + rates[year >= 20] * bases[year] - paid[year]) * 1.06)
    assert [fund[20], fund[25]] == pytest.approx(target[[20, 25]])


def test_the_fund_under_other_rates_returns_and_expenses(own):
    own["Level_In"] = "heads"
    assert own["fund.closing@20"] == pytest.approx(own["values.pvab@20"])
    own["Expenses"], own["fund.own_rate@1"], own["fund.own_return@1"] = 0.002, 0.05, -0.1
    halfway = own["members.payments@1"] * 0.9 ** (13 / 24)
    assert own["fund.closing@1"] == pytest.approx(
        (2_400_000 + 0.048 * own["members.payroll@1"]) * 0.9 - halfway, abs=150
    )
    assert own["dry_year"] == "None"
    own["Expenses"] = 0.2
    assert own["dry_year"] == 1976 + next(n for n, fund in enumerate(own.column("fund.closing")) if fund < 0)
    assert own["dry_year"] < 1979


def test_conventional_methods_pay_off_the_unfunded_in_the_period(book):
    assert forecast(book, "unit_credit", "unfunded")[20:] == pytest.approx(0, abs=1e-4)
    first = book["unit_credit.0.normal_cost"] + (book["chosen.0.pvab"] - 2_400_000) / V[:20].sum()
    assert book["methods.unit_credit_cost@first"] == pytest.approx(first / book["members.payroll@first"])
    assert (np.diff(book.column("methods.aggregate_cost")[:25]) < 0).all()  # as in his Table 5B


def test_a_closed_groups_aggregate_cost_is_level(book, terms):
    closed = xlpension.projection(book.book["Census"], *terms, 25, method="AGG", assets=2.4e6, objectives="none")
    assert np.ptp(closed["normal_cost"] / closed["payroll"]) < 1e-12


def test_each_way_of_renewing_collects_the_loss(book):
    payroll, paid = forecast(book, "chosen", "payroll"), forecast(book, "chosen", "pv_payments_year")
    assert book.column("spread_years@all") == [20, 17, 5, 17, 17]
    assert book["Renewal!expected.end_date"] == pytest.approx(0, abs=0.01)
    for rule in ("fixed", "minimum", "short", "end_date", "bounded"):
        addition, end, fund = book[f"Renewal!addition.{rule}"], 3 + int(book[f"spread_years.{rule}"]), 2_400_000
        for year in range(20):
            rate = book["old_rate"] + addition * (3 <= year < end)
            fund = (fund + rate * payroll[year] - paid[year]) * (1.02 if year < 3 else 1.06)
        assert book["values.pvab@20"] - fund == pytest.approx(book[f"Renewal!expected.{rule}"], abs=0.01)
        assert addition * payroll[3:end] @ V[: end - 3] == pytest.approx(book["Renewal!loss"])


def test_no_surprise_leaves_the_rate_alone_and_an_amendment_starts_a_new_period(book, own):
    added, carried = book.column("renewals.added"), book.column("renewals.carried")
    assert added[3:5] + added[7:] == pytest.approx([0] * 5, abs=1e-10)
    assert added[5] < 0 < added[6]
    assert carried[9] == pytest.approx(carried[6]) != 0
    own["Renewal_Return"] = 0.06
    assert own.column("Renewal!addition@all") == pytest.approx([0] * 5, abs=1e-12)
    own["Renewal_Amended"] = "yes"
    assert own["spread_years.bounded"] == 20
    in_1976 = (own["varied_rate.amended"] - own["old_rate"]) * own["values.pv_payroll@20"]
    assert own["Renewal!loss"] == pytest.approx(in_1976 * 1.06**3)


def test_the_examples_hires_are_not_left_unnoticed_beside_a_better_paid_census(own):
    own["Entrant_Pay"] = "given"
    own.book.set("Census!F2", 9e6)
    assert any("Entrant Census" in str(problem) for problem in own.book.failed_checks())


def test_planned_changes(book):
    before, amended = book.column("changes.chosen_paid"), book.column("changes.amended_paid")
    assert amended[:4] == pytest.approx(before[:4])
    assert amended[4] > before[4]
    fresh = forecast(book, "amended", "pvab")[:4]  # a higher rate of accrual leaves what has accrued as it is
    assert fresh == pytest.approx(forecast(book, "chosen", "pvab")[:4])
    assert forecast(book, "varying", "actives")[3:6] == pytest.approx(1209 * 0.96 ** np.array([3, 4, 4]))
    assert 0 < book["changes.sold_paid@last"] < book["changes.closed_paid@last"]


def test_experience_brings_losses_only_where_it_differs(book):
    assert forecast(book, "assumed", "unfunded")[20:] == pytest.approx(0, abs=1e-4)
    invested = 2_400_000 + book["actual.0.sponsor_contribution"] - book["actual.0.payments"] * 13 / 24
    assert book["experience.on_fund@first"] == pytest.approx(-0.035 * invested, rel=1e-3)
    assert max(book.column("experience.on_liability")) < 0


def test_yardsticks(book, terms):
    census = book.book["Census"]
    assert book["undiscounted"] == pytest.approx(xlpension.cash_flows(census, *terms)["payments"].sum())
    awards = xlpension.projection(census, *terms, 45, objectives="none")["awards"]
    assert awards @ 1.06 ** -np.arange(46.0) + book["left_already"] == pytest.approx(book["all_benefits"])
    assert book.column("terminal@all")[0] == pytest.approx(awards[0])
    retired = xlpension.value(census, *terms, "UC", "pvfb", where='status = "retired"')
    for _, status, sex, age, service, _, benefit, count in (row[:8] for row in census[1:]):
        if status == "active" and age >= 55 and service >= 10:
            reduction = min(5, 65 - age) / 15 + max(0, 60 - age) / 30
            factor = xlpension.annuity(809, age - (2 if sex == "M" else 7), 0.06, frequency=12)
            retired += count * benefit * (1 - reduction) * factor
    assert book["matured"] == pytest.approx(retired)
    assert book["level_payment"] * V[1:41].sum() == pytest.approx(book["all_benefits"] - 2_400_000)
    assert 5_000 < book["per_hire"] < book["undiscounted"] / 1209


def test_the_level_amount_for_ever_is_the_limit_of_those_for_a_period(book):
    amounts, for_ever = book.column("level_amount@all"), book["for_ever"]
    assert amounts == sorted(amounts)
    assert for_ever * 0.97 < amounts[-1] < for_ever
    assert book["trend"] == pytest.approx(0.02, abs=1e-4)  # the rise in the pay of hires
    payments = forecast(book, "century", "pv_payments_year")[:100]
    all_years = np.append(payments, payments[-1] * 1.02 ** np.arange(1, 900)) @ 1.06 ** -np.arange(999.0)
    assert for_ever * 1.06 / 0.06 == pytest.approx(all_years - 2_400_000, rel=1e-4)
