"""The exhibits of the `risk` report, against closed forms and a plain loop."""

import math
import random
from statistics import NormalDist

import numpy as np
import pytest
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from risk_books import (
    ASSETS,
    HEADER,
    PAY,
    PENSION,
    POLICY,
    RETIRED,
    RETURNS,
    SHARED,
    YEARS,
    BlankBook,
    V,
    liability,
    run,
    simple_book,
)

from xlpension.books.roll import filled_rows, roll

pytestmark = pytest.mark.slow

PERCENTILES = {"p5": 5, "p25": 25, "p50": 50, "p75": 75, "p95": 95}
LIABILITIES = np.array([liability(year) for year in range(YEARS + 1)])


def drawn(paths, seed):
    dice = random.Random(seed)
    return [[1.05 * math.exp(dice.gauss(0, 0.12)) - 1 for _ in range(YEARS)] for _ in range(paths)]


def succeeds(returns, rate):
    funds, _, dry = run(returns, rate)
    return not any(dry[:YEARS]) and funds[YEARS] >= LIABILITIES[YEARS]


PATHS = drawn(100, 1)


@pytest.fixture(scope="module")
def book():
    return simple_book()


@pytest.fixture(scope="module")
def pasted():
    book = BlankBook("risk")
    assert "Assets" in book["Summary!warning"] and "Volatility" in book["Summary!warning"]
    book.fill_in(**SHARED, **POLICY, High_Contribution=0.15, Low_Funded_Ratio=0.7)
    book.book["Return_Paths"] = PATHS
    return book


@pytest.mark.parametrize("pays", [0.06, "policy"])
def test_the_fans_and_chances_are_those_of_a_plain_loop_over_the_users_paths(pasted, pays):
    rate = None if pays == "policy" else pays
    funds, paid, dry = map(np.array, zip(*(run(path, rate) for path in PATHS), strict=True))
    with pasted.changed(Employer_Pays=pays):
        assert pasted.failures() == []
        for key, figures in {"fund": funds, "ratio": funds / LIABILITIES, "cost": paid, "share": paid / PAY}.items():
            for column, percent in PERCENTILES.items():
                expected = np.percentile(figures, percent, axis=0)
                assert pasted.column(f"{key}_fan.{column}") == pytest.approx(expected, abs=1e-6)
                assert pasted[f"{key}_shown.{column}@7"] == pytest.approx(expected[10], abs=1e-6)
            stacked = np.cumsum([pasted.column(f"{key}_fan_bands.{n}") for n in ("base", "low", "middle", "high")], 0)
            assert stacked == pytest.approx(np.percentile(figures, [5, 25, 75, 95], axis=0), abs=1e-6)
        for key, happens in {"below": funds < 0.7 * LIABILITIES, "above": paid > 0.15 * PAY}.items():
            assert pasted.column(f"chance.{key}") == pytest.approx(happens.mean(axis=0))
            assert pasted.column(f"chance.ever_{key}") == pytest.approx((happens.cumsum(axis=1) > 0).mean(axis=0))
        by_then = [dry[:, :year].any(axis=1).mean() for year in range(YEARS + 1)]
        assert pasted.column("chance.dry") == pytest.approx(by_then)
        p = by_then[-1]
        assert (p > 0) == (pays == 0.06)
        assert pasted["chances.dry_error@last"] == pytest.approx(1.96 * math.sqrt(p * (1 - p) / 100) if p else 0.03)


def test_the_level_rate_is_the_least_that_succeeds_on_enough_of_the_users_paths(pasted):
    for confidence, rate in zip(pasted.column("rates.confidence"), pasted.column("rates.rate"), strict=True):
        enough, too_low = (sum(succeeds(path, rate + step) for path in PATHS) for step in (1e-9, -1e-9))
        assert (too_low, enough) == (round(100 * confidence) - 1, round(100 * confidence))


def test_the_level_rate_succeeds_as_often_as_it_says_on_fresh_paths(book):
    fresh = drawn(2000, 2)
    share = np.mean([succeeds(path, book.book["Level_Rate"]) for path in fresh])
    assert share == pytest.approx(0.75, abs=3 * math.sqrt(2 * 0.75 * 0.25 / 2000))
    assert book["rates.low@last"] < book.book["Level_Rate"] < book["rates.high@last"]


@pytest.mark.parametrize(("objective", "years", "share"), [("liability", 30, 1), ("accrued", 20, 0.8)])
def test_the_certain_rate_is_schnitzers(book, objective, years, share):
    """(value of the payments + value of the objective - assets) / value of the payroll."""
    annuity = sum(V**k for k in range(years))
    expected = (PENSION * annuity + share * liability(years) * V**years - ASSETS) / (PAY * annuity)
    with book.changed(Objective=objective, Objective_Years=years, Objective_Share=share):
        assert book.book["Certain_Rate"] == pytest.approx(expected)
        assert book["can_run"] and book.failures() == []
        with book.changed(Volatility=0):
            assert book.book["Level_Rate"] == pytest.approx(expected)
            assert book.column("fund_fan.p5") == pytest.approx(book.column("fund_fan.p95"))
            assert book["chances.dry_error@last"] == " " and book.failures() == []


@pytest.mark.parametrize("stated", ["median", "mean"])
def test_a_fund_with_no_net_cash_flow_has_the_lognormals_percentiles(book, stated):
    drift = math.log(1.06) - 0.12**2 / 2 * (stated == "mean")
    with book.changed(Employer_Pays=PENSION / PAY, Fund_Return=0.06, Fund_Return_Is=stated):
        assert book[f"Model!{stated}" if stated == "mean" else "median"] == pytest.approx(0.06)
        assert book["bad_year"] == pytest.approx(math.exp(NormalDist(drift, 0.12).inv_cdf(0.05)) - 1, abs=1e-6)
        assert book["deviation"] ** 2 == pytest.approx(
            math.exp(2 * drift + 2 * 0.12**2) - math.exp(2 * drift + 0.12**2)
        )
        logarithm = NormalDist(YEARS * drift, 0.12 * math.sqrt(YEARS))
        for column, percent in PERCENTILES.items():
            p, found = percent / 100, logarithm.cdf(math.log(book[f"fund_fan.{column}@last"] / ASSETS))
            assert found == pytest.approx(p, abs=3 * math.sqrt(p * (1 - p) / 2000))


@pytest.mark.parametrize("rate", [None, 0.06])
def test_each_shock_is_the_plain_loop_on_its_returns(book, rate):
    margins = {"0": [], "1": [-0.3], "2": [-0.04] * 10, "3": [-0.01] * YEARS}
    with book.changed(Statutory_Rate=rate, Payroll_Growth=0):
        for key, path in margins.items():
            funds, paid, dry = run([0.05 + margin for margin in [*path, *[0] * YEARS][:YEARS]], rate)
            assert book.column(f"under_{key}.funded") == pytest.approx(funds / LIABILITIES)
            assert book[f"highest_share.{key}"] == pytest.approx(max(paid) / PAY)
            assert book[f"dry_in.{key}"] == (dry.index(True) + 1 if any(dry[:YEARS]) else "–")
        assert (book["dry_in.1"] != "–") == bool(rate)
        with book.changed(Employer_Pays="determined"):
            assert book["cost_fan.p50@first"] == pytest.approx(book.book["Contribution"])


def test_what_cannot_be_shown_is_withheld_with_its_reason(book):
    assert book.book["Chance_High"] == " " and "enter High_Contribution" in book["high_means"]
    with book.changed(Census=[HEADER, [*RETIRED[:3], 80, *RETIRED[4:]]], High_Contribution=0.2):
        assert book.failures() == []
        assert "no level rate, since there is no payroll" in book["Summary!finding"]
        assert {book.book["Level_Rate"], book.book["Chance_High"], book["share_fan.p50@first"]} == {" "}
        assert book["ratio_fan.p50@last"] == " "  # the pension has ended
    with book.changed(Census=[HEADER, ["a", "active", "F", 55, 10, PAY, None], RETIRED]):
        assert book.failures() == []
        assert book.book["Level_Rate"] > 0 and book["share_fan.p50@first"] == " "  # the payroll ends in ten years
    with book.changed(Basis=book.basis_with(interest="4%/5%/6%")):
        assert "one flat rate" in book["Summary!finding"]
    with book.changed(Return_Paths=PATHS[:3], Volatility=None):
        assert book.failures() == [] and "at least 100 paths" in book["Summary!finding"]


def test_libreoffice_agrees_on_pasted_paths_and_a_fixed_rate(pasted, tmp_path):
    require_libreoffice(tmp_path)
    with pasted.changed(Employer_Pays=0.06):
        pasted.book.save(tmp_path / "pasted.xlsx")
    (live,) = recalculate(private_office(tmp_path), [tmp_path / "pasted.xlsx"], tmp_path)
    assert_same(values(tmp_path / "pasted.xlsx"), values(live))


def test_a_roll_keeps_the_results_but_not_the_paths(pasted):
    """Last in the file, since it uses up the book."""
    names = ("Level_Rate", "Certain_Rate", "Chance_Low", "Chance_High", "Chance_Dry")
    before = [pasted.book[name] for name in names]
    roll(pasted.book)
    assert [pasted.book[f"Prior_{name}"] for name in names] == pytest.approx(before)
    assert filled_rows(pasted.book, "Return_Paths") == []
    flows = dict.fromkeys(("Contributions_Paid", "Members_Paid", "Benefits_Paid", "Expenses_Paid"), 0)
    pasted.fill_in(Census=SHARED["Census"], Assets=ASSETS, **flows)
    assert pasted["Summary!warning"] == "Missing: Volatility."
    pasted.fill_in(**RETURNS)
    assert pasted.failures() == []
