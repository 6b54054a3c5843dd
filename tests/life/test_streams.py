import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from life_loops import loop_payments, makeham, segment_discount

from xlpension.errors import PensionError
from xlpension.life.interest import make_interest
from xlpension.life.mortality import constant_table, make_mortality
from xlpension.life.streams import APPROXIMATIONS, TIMINGS, Life, PaymentRule, Stream, stream_payments, stream_values

SEGMENTS = make_interest("3%/5%/6%")
FLAT = make_interest(0.04)
MONTHLY = PaymentRule(12)
GENERATIONAL = make_mortality(3400, improvement=3482, base_year=2010)


def twelfths(low, high):
    return st.integers(low * 12, high * 12).map(lambda months: months / 12)


def times(low, high):
    return st.one_of(twelfths(low, high), st.integers(low * 1000, high * 1000).map(lambda n: n / 1000))


cases = st.lists(st.tuples(times(60, 85), times(60, 85), times(0, 12), times(0, 45)), min_size=1, max_size=3)
_TERMS = st.tuples(st.sampled_from([1, 4, 12]), st.sampled_from(TIMINGS), st.sampled_from(APPROXIMATIONS))
rules = _TERMS.filter(lambda terms: terms[1] != "period_end" or terms[2] == "none").map(lambda t: PaymentRule(*t))


@settings(max_examples=60)
@given(
    cases,
    st.integers(0, 2),
    st.sampled_from([1, 2, 12]),
    st.sampled_from(["due", "immediate"]),
    st.sampled_from(["udd", "constant_force"]),
    st.sampled_from([0, 0.03]),
    st.booleans(),
    st.booleans(),
)
def test_values_agree_with_a_loop_over_payments(cases, count, frequency, timing, fractional, increase, simple, flat):
    tables = [makeham(fractional=fractional), makeham(55, 105, fractional, 0.0002)][:count]
    *ages, start, term = np.array(cases).T
    lives = tuple(
        Life(make_mortality(table.rows(), fractional=fractional), age) for table, age in zip(tables, ages, strict=False)
    )
    stream = Stream(lives, start, start + term, increase, simple)
    value, timed = stream_values(stream, FLAT if flat else SEGMENTS, PaymentRule(frequency, timing))
    for n, (*today, begin, years) in enumerate(cases):

        def alive(time, today=today, begin=begin):
            return math.prod(t.survival(age + begin, time - begin) for t, age in zip(tables, today, strict=False))

        paid = loop_payments(alive, begin, begin + years, frequency, timing, increase, simple)
        worth = [(time, amount * (1.04**-time if flat else segment_discount(time))) for time, amount in paid]
        assert value[n] == pytest.approx(sum(amount for _, amount in worth), abs=1e-9)
        assert timed[n] == pytest.approx(sum(time * amount for time, amount in worth), abs=1e-8)


@settings(max_examples=120)
@given(cases, st.integers(0, 2), rules, st.booleans(), st.booleans(), st.booleans())
def test_payments_discount_to_the_values(cases, count, rule, simple, flat, for_life):
    age, other, start, term = np.array(cases).T
    lives = (Life(GENERATIONAL, age, 2025), Life(make_mortality(825), other))[:count]
    end = np.inf if for_life and count else start + term
    stream = Stream(lives, start, end, np.linspace(0, 0.03, len(cases)), simple)
    weights = np.array([np.arange(len(cases)), np.arange(len(cases)) + 2.5])
    interest = FLAT if flat else SEGMENTS
    value, timed = stream_values(stream, interest, rule)
    payments = stream_payments(stream, weights, interest, rule)
    assert payments.present_values.sum(axis=1) == pytest.approx(weights @ value, abs=1e-9)
    assert payments.present_values @ payments.times == pytest.approx(weights @ timed, abs=1e-7)
    assert (np.abs(payments.times - payments.years - 0.5) <= 0.5 + 1e-9).all()
    if rule.approximation != "irs":
        assert payments.amounts * interest.discount(payments.times) == pytest.approx(payments.present_values)


@pytest.mark.parametrize("fractional", ["udd", "constant_force"])
def test_continuous_payment_agrees_with_simpsons_rule_between_the_kinks(fractional):
    table, age, start, end = makeham(fractional=fractional), 70.3, 1.45, 23.6
    edges = sorted({start, end, 5, 20, *(n + 0.7 for n in range(1, 23))})
    expected = 0
    for left, right in pairwise(edges):
        grid = np.linspace(left, right, 41)
        rate = segment_discount((left + right) / 2) ** (-2 / (left + right))
        heights = np.array([table.survival(age + start, time - start) * rate**-time for time in grid])
        expected += (heights[:-1:2] + 4 * heights[1::2] + heights[2::2]).sum() * (right - left) / 120
    stream = Stream((Life(make_mortality(table.rows(), fractional=fractional), age),), start, end)
    assert stream_values(stream, SEGMENTS, PaymentRule(timing="continuous"))[0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("force", "expected"), [(0.04, 10), (0.10, 6.25), (0, 1 / 0.06)])
def test_a_constant_force_has_no_last_age(force, expected):
    mortality = make_mortality(constant_table(-math.expm1(-force)), fractional="constant_force")
    start = np.array([-20, 0, 0.2113, 20])
    stream = Stream((Life(mortality, 45.0),), start)
    value, timed = stream_values(stream, make_interest(math.expm1(0.06)), PaymentRule(timing="continuous"))
    assert value == pytest.approx(expected * np.exp(-0.06 * start), rel=1e-12)
    assert timed / value == pytest.approx(start + expected, abs=1e-9)


def test_a_stream_that_never_settles_is_refused_unless_it_ends():
    lives = (Life(make_mortality(constant_table(0.01)), 60),)
    with pytest.raises(PensionError, match="does not settle"):
        stream_values(Stream(lives, 0, np.inf, 0.06), FLAT, PaymentRule())
    expected = sum((0.99 * 1.06 / 1.04) ** year for year in range(30))
    assert stream_values(Stream(lives, 0, 30, 0.06), FLAT, PaymentRule())[0] == pytest.approx(expected)


@given(rules, times(55, 90), times(1, 20))
def test_a_cohort_keeps_its_value_a_year_on(rule, age, start):
    now = stream_values(Stream((Life(GENERATIONAL, age, 2025),), start, start + 12.4, 0.02), FLAT, rule)[0]
    later = stream_values(Stream((Life(GENERATIONAL, age + 1, 2026),), start - 1, start + 11.4, 0.02), FLAT, rule)[0]
    assert now * 1.04 == pytest.approx(later, rel=1e-11)


@pytest.mark.parametrize("approximation", APPROXIMATIONS)
def test_a_last_part_year_is_valued_payment_by_payment(approximation):
    table, rule = makeham(), PaymentRule(12, "due", approximation)
    value = stream_values(Stream((Life(make_mortality(table.rows()), 70),), 0, np.array([3, 3.2])), FLAT, rule)[0]
    expected = sum(table.survival(70, time) * 1.04**-time / 12 for time in (3, 3 + 1 / 12, 3 + 2 / 12))
    assert value[1] - value[0] == pytest.approx(expected)


def test_only_the_ages_from_the_start_need_be_in_the_table():
    lives = (Life(GENERATIONAL, np.array([30, 30, np.nan, 130, 30]), 2025),)
    value = stream_values(Stream(lives, np.array([35, 10, 35, 0, 10]), [np.inf] * 4 + [10]), FLAT, MONTHLY)[0]
    at_65 = stream_values(Stream((Life(GENERATIONAL, 65, 2060),), 0), FLAT, MONTHLY)[0]
    assert value == pytest.approx([at_65 * 1.04**-35, np.nan, np.nan, np.nan, 0], nan_ok=True)


def test_a_short_table_values_only_the_payments_that_it_reaches():
    lives = (Life(make_mortality([[60, 0.1], [61, 0.2]]), 60),)
    value = stream_values(Stream(lives, 0, np.array([2, 3, 4, np.inf])), make_interest(0), PaymentRule())[0]
    assert value == pytest.approx([1.9, 2.62, np.nan, np.nan], nan_ok=True)
    mixed = Stream((Life(lives[0].mortality, np.array([60, 61])),), 0, np.array([3, 2]))
    assert stream_values(mixed, make_interest(0), PaymentRule())[0] == pytest.approx([2.62, 1.8])


def test_a_stream_outside_its_table_counts_only_if_it_has_weight():
    stream = Stream((Life(make_mortality(826), np.array([65, np.nan])),), 0)
    totals = stream_payments(stream, np.array([[1, 0], [1, 1]]), make_interest(0.05), MONTHLY).present_values.sum(1)
    assert totals == pytest.approx([10.678852, np.nan], abs=1e-6, nan_ok=True)
    assert stream_payments(stream, np.zeros((3, 2)), FLAT, MONTHLY).amounts.shape == (3, 0)


@pytest.mark.parametrize(
    "rule", [PaymentRule(12, "immediate"), PaymentRule(12, "due", "irs"), PaymentRule(1, "immediate")]
)
def test_a_payment_in_arrears_belongs_to_the_year_that_it_ends(rule):
    payments = stream_payments(Stream((), 0, 3), np.ones(1), FLAT, rule)
    assert np.bincount(payments.years, payments.amounts[0]) == pytest.approx([1, 1, 1])


def test_many_different_ages_give_what_each_gives_alone():
    ages = np.random.default_rng(1).uniform(50, 64, (400, 1))
    start = np.arange(3) + 0.5

    def values(ages):
        return stream_values(Stream((Life(GENERATIONAL, ages, 2025),), start, 70 - ages), SEGMENTS, MONTHLY)[0]

    assert values(ages)[::57] == pytest.approx(np.array([values(age) for age in ages[::57]]), rel=1e-11)
