"""Rates, probabilities, annuities and insurances on one life or two."""

import functools
from typing import Any

import numpy as np

from xlpension.cells import Floats
from xlpension.errors import PensionError, Problem, warn, with_warnings
from xlpension.functions import _factor_inputs as inputs
from xlpension.functions._factor_inputs import AGE, CATEGORY, CURVE_HELP, INTEREST, MORTALITY_HELP, PAYMENT_HELP, TABLE
from xlpension.functions.registry import Example, register
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.annuities import annuity_factor, joint_life_factor
from xlpension.life.choices import read_word
from xlpension.life.insurance import insurance_factor
from xlpension.life.interest import Interest
from xlpension.life.one_annuity import AnnuityPayments, AtAge
from xlpension.life.payment_rules import PaymentRule, read_payment_rule

_SHARE = inputs.Allowed(
    lambda share: (share >= 0) & (share <= 10), "Give a share of the pension from 0 to 10, such as 0.5 or 50%."
)
_SECOND_LIFE_HELP = {
    **{f"{name}2": f"As {name}, for the second life." for name in (*MORTALITY_HELP, "deferral_table")},
    "year2": "As year, for the second life; year by default.",
    "first_alone": "Paid to the first life after the second dies. Give it with second_alone.",
    "second_alone": "Paid to the second life after the first dies. Give it with first_alone.",
}
PLAIN = frozenset({int, float, str})


@register(
    CATEGORY,
    {"table": TABLE, "age": AGE},
    MORTALITY_HELP,
    examples=[
        Example("=PEN_QX(826,65)", 0.015592, "1983 GAM, male"),
        Example('=PEN_QX(3400,65,"improvement",3610,"base_year",2010,"year",2025)', 0.00906005, "PubG-2010, MP-2020"),
    ],
)
def qx(table: Any, age: Any, **options: Any) -> Any:
    """The probability of dying within a year."""
    life = inputs.read_life(table, age, options)
    inputs.check_shapes(life)
    return inputs.factor_result(life.mortality.rate(life.age, life.year), life)


@register(
    CATEGORY,
    {"table": TABLE, "age": AGE, "years": "How long, which may be fractional, or a range of terms."},
    MORTALITY_HELP,
    examples=[Example("=PEN_SURVIVAL({80,0.2;81,0.5;82,1},80.25,0.5)", 0.894737, "A table of your own")],
)
def survival(table: Any, age: Any, years: Any, **options: Any) -> Any:
    """The probability of living for a number of years."""
    life, years = inputs.read_life(table, age, options), inputs.read_numbers("years", years, inputs.YEARS)
    inputs.check_shapes(life, years)
    covered = life.mortality.covers(life.age, life.year, 0, years)
    return inputs.factor_result(np.where(covered, life.mortality.survival(life.age, life.year, 0, years), np.nan), life)


@register(
    CATEGORY, {"table": TABLE, "age": AGE}, MORTALITY_HELP, examples=[Example("=PEN_EXPECTANCY(826,65)", 16.692867)]
)
def expectancy(table: Any, age: Any, **options: Any) -> Any:
    """The complete expectation of life, in years."""
    life = inputs.read_life(table, age, options)
    inputs.check_shapes(life)
    years = annuity_factor(life.mortality, life.age, 0.0, year=life.year, rule=PaymentRule(timing="continuous"))
    return inputs.factor_result(years, life)


@register(
    CATEGORY,
    {"table": TABLE, "age": AGE, "interest": INTEREST},
    {**PAYMENT_HELP, **CURVE_HELP, **MORTALITY_HELP},
    examples=[
        Example('=PEN_ANNUITY(826,65,0.05,"frequency",12)', 10.678852, "Monthly, in advance"),
        Example('=PEN_ANNUITY(826,45,0.05,"defer",20,"frequency",12)', 3.530268, "From age 65"),
        Example('=PEN_ANNUITY(818,65,0.08,"certain",10)', 9.335729, "Ten years certain, then for life"),
    ],
)
def annuity(table: Any, age: Any, interest: Any, **options: Any) -> Any:
    """The present value of 1 a year for life."""
    if PLAIN.issuperset(map(type, (table, age, interest, *options.values()))) and type(age) is not str:
        at_age, warnings = _at_any_age(table, interest, *options.items())
        if at_age and 0 <= age <= OLDEST_AGE and (value := at_age(age)) < np.inf:  # or the long way finds what to say
            if warnings:
                warn(*warnings)
            return value
    return _annuity(table, age, interest, options)


@functools.lru_cache(maxsize=256)
def _at_any_age(table: Any, interest: Any, *given: tuple[str, Any]) -> tuple[AtAge | None, list[Problem]]:
    """A sheet asks for one age after another on the same basis, or for one rate after another."""
    try:
        payments, warnings = _payments(table, *given)
        rate, more = with_warnings(lambda: inputs.read_interest(interest, dict(given)))
    except PensionError:
        return None, []
    assert isinstance(rate, Interest)
    return payments.at(rate) if payments else None, [*warnings, *more]


@functools.lru_cache(maxsize=256)
def _payments(table: Any, *given: tuple[str, Any]) -> tuple[AnnuityPayments | None, list[Problem]]:
    def read(options: inputs.Options) -> AnnuityPayments | None:
        life, deferral = inputs.read_life(table, 0, options), inputs.read_deferral(table, options)
        spans = {name: float(years) for name, years in inputs.read_spans(options).items()}
        year = None if life.year is None else float(life.year)
        return AnnuityPayments.of(life.mortality, deferral, year, read_payment_rule(options), **spans)

    return with_warnings(lambda: read(dict(given)))


def _annuity(table: Any, age: Any, interest: Any, options: inputs.Options) -> Any:
    life, deferral = inputs.read_life(table, age, options), inputs.read_deferral(table, options)
    interest, rule, spans = (
        inputs.read_interest(interest, options),
        read_payment_rule(options),
        inputs.read_spans(options),
    )
    inputs.check_shapes(life, interest, *spans.values())
    values = annuity_factor(life.mortality, life.age, interest, year=life.year, rule=rule, deferral=deferral, **spans)
    return inputs.factor_result(values, life, deferral, spans.get("defer", 0))


@register(
    CATEGORY,
    {"table": TABLE, "age": AGE, "table2": "The second life's table.", "age2": "Its age today.", "interest": INTEREST},
    {**PAYMENT_HELP, **CURVE_HELP, **MORTALITY_HELP, **_SECOND_LIFE_HELP},
    examples=[
        Example(
            '=PEN_JOINT_ANNUITY(818,65,818,65,0.08,"first_alone",1,"second_alone",0.5)',
            9.410564,
            "A pension with half to the survivor",
        )
    ],
)
def joint_annuity(table: Any, age: Any, table2: Any, age2: Any, interest: Any, **options: Any) -> Any:
    """The present value of 1 a year while two independent lives both live, and of what a survivor is paid."""
    lives = [inputs.read_life(table, age, options), inputs.read_life(table2, age2, options, "2")]
    deferrals = [inputs.read_deferral(table, options), inputs.read_deferral(table2, options, "2")]
    interest, rule, spans = (
        inputs.read_interest(interest, options),
        read_payment_rule(options),
        inputs.read_spans(options),
    )
    shares = _survivors_shares(options)
    inputs.check_shapes(*lives, interest, *spans.values(), *shares)
    together = joint_life_factor(lives, deferrals, interest, rule=rule, **spans)
    total = (1 - sum(shares)) * together
    for life, deferral, share, suffix in zip(lives, deferrals, shares, ("", "2"), strict=True):
        if share.any() or np.isnan(together).any():  # a life alone shows which of the two is outside its table
            alone = joint_life_factor([life], [deferral], interest, rule=rule, **spans)
            total = total + share * inputs.factor_result(alone, life, deferral, spans.get("defer", 0), suffix)
    return inputs.finite_result(np.asarray(total))


def _survivors_shares(options: inputs.Options) -> list[Floats]:
    names = ("first_alone", "second_alone")
    if (names[0] in options) != (names[1] in options):
        raise PensionError(
            "Give both first_alone and second_alone, or neither. A pension with half to the survivor has "
            '"first_alone", 1, "second_alone", 0.5.'
        )
    return [inputs.read_numbers(name, options.get(name, 0), _SHARE) for name in names]


@register(
    CATEGORY,
    {"table": TABLE, "age": AGE, "interest": INTEREST},
    {
        "frequency": "Periods a year; the sum is paid at the end of the period of death. 1 by default.",
        "timing": "end (of that period, the default) or continuous (at the moment of death).",
        "defer": "Years until cover starts.",
        "term": "Years of cover, from the end of the deferral.",
        **CURVE_HELP,
        **MORTALITY_HELP,
    },
    examples=[Example("=PEN_INSURANCE(818,65,0.08)", 0.362906)],
)
def insurance(table: Any, age: Any, interest: Any, **options: Any) -> Any:
    """The present value of 1 paid at the end of the year of death."""
    life, spans = inputs.read_life(table, age, options), inputs.read_spans(options)
    interest, periods = inputs.read_interest(interest, options), PaymentRule(options.get("frequency", 1)).frequency
    at_death = read_word("timing", options.get("timing", "end"), ("end", "continuous")) == "continuous"
    inputs.check_shapes(life, interest, *spans.values())
    frequency = None if at_death else periods
    values = insurance_factor(life.mortality, life.age, interest, year=life.year, frequency=frequency, **spans)
    return inputs.factor_result(values, life)
