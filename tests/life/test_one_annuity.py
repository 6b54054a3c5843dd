"""One cell's annuity, which is summed by a shorter route than a range's."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from life_loops import LoopTable, loop_payments, segment_discount
from pymort_rates import rates

import xlpension
from xlpension.life.distinct import distinct_rows

GAM = LoopTable(5, rates(826).values())


@given(
    age=st.floats(20, 100),
    rate=st.sampled_from([-0.01, 0.0, 0.0437, "3%/5%/6%"]),
    frequency=st.sampled_from([1, 4, 12]),
    timing=st.sampled_from(["due", "immediate"]),
    defer=st.sampled_from([0, 0.5, 7]),
    term=st.sampled_from([None, 15, 200]),
    certain=st.sampled_from([0, 10]),
    increase=st.sampled_from([0, 0.02]),
)
def test_it_is_the_sum_of_its_payments(age, rate, frequency, timing, defer, term, certain, increase):
    age = round(age, 6)

    def alive(time):
        is_certain = time - defer - (timing == "immediate") / frequency < certain - 1e-9
        return GAM.survival(age, defer if is_certain else time)

    discount = segment_discount if isinstance(rate, str) else lambda time: (1 + rate) ** -time
    payments = loop_payments(alive, defer, defer + min(term or 100, 100), frequency, timing, increase)
    options = {"frequency": frequency, "timing": timing, "defer": defer, "certain": certain, "increase": increase}
    found = xlpension.annuity(826, age, rate, **options, **({"term": term} if term else {}))
    assert found == pytest.approx(sum(amount * discount(time) for time, amount in payments), rel=1e-10)


@given(
    age=st.floats(0, 125) | st.integers(0, 125),
    rate=st.sampled_from([0.05, "3%/5%/6%"]),
    options=st.fixed_dictionaries(
        {"frequency": st.just(12)},
        optional={
            "approximation": st.sampled_from(["woolhouse2", "irs"]),
            "timing": st.sampled_from(["immediate", "period_end"]),
            "setback": st.sampled_from([-1.5, 3]),
            "multiplier": st.just(3.5),
            "defer": st.sampled_from([0.25, 30]),
            "deferral_table": st.sampled_from([825, 3398]),
            "term": st.sampled_from([5, 7.5]),
            "certain": st.just(5),
        },
    ),
    improved=st.booleans(),
)
def test_a_cell_and_a_range_agree_or_both_refuse(age, rate, options, improved):
    options |= {"improvement": 3482, "base_year": 2010, "year": 2026} if improved else {}

    def outcome(ages):
        try:
            return float(np.ravel(xlpension.annuity(826, ages, rate, **options))[0])
        except xlpension.PensionError:
            return math.inf

    assert outcome(age) == pytest.approx(outcome(np.array([age, age])), rel=1e-10, abs=1e-14)


def test_it_does_not_depend_on_what_was_asked_before():
    first = xlpension.annuity(826, 65, 0.04321)
    others = [xlpension.annuity("1983 GAM Male", age, 0.04321) for age in range(50, 66)]
    assert others[-1] == first


@given(st.lists(st.tuples(*[st.sampled_from([-3, 0, 0.5, 1, 2.25, 9_000, 1e12])] * 3), min_size=1, max_size=40))
def test_distinct_rows_are_those_of_a_sorted_set(rows):
    examples, places = distinct_rows(np.array(rows, dtype=float).T, len(rows))
    distinct = [rows[example] for example in examples]
    assert distinct == sorted(set(rows))
    assert [distinct[place] for place in places] == rows
