"""A timing for each decrement, against closed forms and simulated lives; and pensions paid as each period ends."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension

RATES = {"withdrawal": 0.2, "retirement": 0.3, "disability": 0.1, "death": 0.05}
BASIS = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "pay_timing": "continuous"} | RATES
CENSUS = [["id", "age", "service", "pay"], ["A", 62, 10, 1]]
PLAN = [["name", "on", "amount", "form"], *([cause, cause, 1, "lump sum"] for cause in RATES)]
POINTS = {"start": 0, "middle": 0.5, "end": 1}
TIMINGS = st.fixed_dictionaries({cause: st.sampled_from([*POINTS, "continuous"]) for cause in RATES})


def values(timings, **options):
    options |= {f"{cause}_timing": when for cause, when in timings.items()}
    return xlpension.valuation(CENSUS, PLAN, BASIS, "", methods="PUC", by="decrement", **options).set_index("item")


def test_leavers_at_the_start_and_retirements_at_the_end():
    timings = {"withdrawal": "start", "retirement": "end"}
    found = values(timings, exit_rates="independent", disability=0, death=0)
    years, a_years_pay = (0.8 * 0.7 / 1.05) ** np.arange(3), (1 - 1 / 1.05) / np.log(1.05)
    assert found.withdrawal["pvfb"] == pytest.approx(0.2 * years.sum())
    assert found.retirement["pvfb"] == pytest.approx(0.8 * 0.3 / 1.05 * years.sum() + (0.56 / 1.05) ** 3)
    assert found.total["pvfs"] == pytest.approx(0.8 * a_years_pay * years.sum())


def simulated(timings, exit_rates, lives=200_000):
    """Each life's time and cause of exit."""
    dice, rates = np.random.default_rng(7), np.array(list(RATES.values()))
    points = np.array([POINTS.get(when, np.nan) for when in timings.values()])
    time, cause = np.full(lives, 3.0), np.full(lives, 1)
    for year in (2, 1, 0):  # an earlier exit overwrites a later one
        if exit_rates == "probabilities":
            which = np.searchsorted(np.cumsum(rates), dice.random(lives))
            leaves, which = which < 4, which.clip(0, 3)
            within = dice.random(lives)
        else:
            waits = dice.exponential(size=(lives, 4)) / (rates if exit_rates == "forces" else -np.log1p(-rates))
            order = waits if exit_rates == "forces" else np.where(np.isnan(points), waits, points + 1e-9 * waits)
            which = np.where(waits < 1, order, np.inf).argmin(axis=1)
            within = waits[np.arange(lives), which]
            leaves = within < 1
        within = np.where(np.isnan(points[which]), within, points[which])
        time, cause = np.where(leaves, year + within, time), np.where(leaves, which, cause)
    return time, cause


@settings(max_examples=24)
@given(TIMINGS, st.sampled_from(["probabilities", "forces", "independent"]))
def test_any_timings_agree_with_simulated_lives(timings, exit_rates):
    timings = {cause: timings[cause] for cause in RATES}
    found, (time, cause) = values(timings, exit_rates=exit_rates), simulated(timings, exit_rates)
    samples = {("pvfb", name): 1.05**-time * (cause == n) for n, name in enumerate(RATES)}
    samples |= {("pvfs", "total"): (1 - 1.05**-time) / np.log(1.05), ("future_service", "total"): time}
    for (item, group), sample in samples.items():
        assert abs(found[group][item] - sample.mean()) < 4.5 * sample.std() / np.sqrt(len(sample)), (item, group)


def test_a_timing_is_checked_and_listed_only_if_given():
    with pytest.raises(xlpension.PensionError, match=r"death_timing.*continuous"):
        values({"death": "late"})
    usual, given = (set(xlpension.settings(CENSUS, PLAN, BASIS, "", **o).name) for o in ({}, {"death_timing": "end"}))
    assert given - usual == {"death_timing"}


def test_period_end_is_the_annuity_due_a_period_later():
    due = xlpension.annuity(826, 65, 0.05, frequency=12, term=20, increase=0.02)
    found = xlpension.annuity(826, 65, 0.05, frequency=12, term=20, increase=0.02, timing="period_end")
    assert found == pytest.approx(due / 1.05 ** (1 / 12), rel=1e-12)
    with pytest.raises(xlpension.PensionError, match="no formula for the timing period_end"):
        xlpension.annuity(826, 65, 0.05, frequency=12, timing="period_end", approximation="woolhouse2")


@pytest.mark.parametrize("figure", ["annuity_sd", "annuity_percentile"])
def test_so_is_its_spread(figure):
    arguments = (826, 65, 0.05, *[0.75] * (figure == "annuity_percentile"))
    due, later = (getattr(xlpension, figure)(*arguments, frequency=4, timing=when) for when in ("due", "period_end"))
    assert later == pytest.approx(due / 1.05**0.25, rel=1e-9)
