"""How far the cost of one life's annuity can stray from its expected value."""

import functools
from typing import Any

import numpy as np

from xlpension.cells import Floats
from xlpension.errors import Problem, warn, with_warnings
from xlpension.functions import _factor_inputs as inputs
from xlpension.functions._factor_inputs import AGE, CATEGORY, CURVE_HELP, INTEREST, MORTALITY_HELP, PAYMENT_HELP, TABLE
from xlpension.functions.factors import PLAIN
from xlpension.functions.registry import Example, register
from xlpension.life.age_rows import OLDEST_AGE
from xlpension.life.annuities import annuity_factor
from xlpension.life.lifetimes import CONFIDENCE_FIX, LEAST_CONFIDENCE
from xlpension.life.payment_rules import read_payment_rule
from xlpension.life.random_annuity import annuity_figure

_ARGUMENTS = {"table": TABLE, "age": AGE, "interest": INTEREST}
# An approximation is a shortcut to the mean, and has no distribution.
_OPTIONS = {name: text for name, text in PAYMENT_HELP.items() if name != "approximation"} | CURVE_HELP | MORTALITY_HELP
_CONFIDENCE = inputs.Allowed(lambda c: (c >= LEAST_CONFIDENCE) & (c <= 1 - LEAST_CONFIDENCE), CONFIDENCE_FIX)
_AMOUNT = inputs.Allowed(lambda amount: amount >= 0, "Give the sum held for each 1 a year, 0 or more.")
_WHOLE_AGES = frozenset(range(OLDEST_AGE + 1))
_GIVEN = {"percentile": ("confidence", _CONFIDENCE), "chance": ("amount", _AMOUNT)}


@register(CATEGORY, _ARGUMENTS, _OPTIONS, examples=[Example('=PEN_ANNUITY_SD(826,65,0.08,"frequency",12)', 2.802983)])
def annuity_sd(table: Any, age: Any, interest: Any, **options: Any) -> Any:
    """The standard deviation of the present value of 1 a year for life."""
    return _figure("sd", table, age, interest, options)


@register(
    CATEGORY, _ARGUMENTS, _OPTIONS, examples=[Example('=PEN_ANNUITY_SKEW(826,65,0.08,"frequency",12)', -1.058443)]
)
def annuity_skew(table: Any, age: Any, interest: Any, **options: Any) -> Any:
    """The skewness of the present value of 1 a year for life."""
    return _figure("skewness", table, age, interest, options)


@register(
    CATEGORY,
    _ARGUMENTS | {"confidence": "The chance that the sum lasts, above 0 and below 1, or a range of chances."},
    _OPTIONS,
    examples=[Example('=PEN_ANNUITY_PERCENTILE(826,65,0.08,0.5,"frequency",12)', 9.431436, "The mean is 8.638290")],
)
def annuity_percentile(table: Any, age: Any, interest: Any, confidence: Any, **options: Any) -> Any:
    """The sum that pays for 1 a year for life with a chosen chance, read smoothly between payment dates."""
    return _figure("percentile", table, age, interest, options, confidence)


@register(
    CATEGORY,
    _ARGUMENTS | {"amount": "The sum held for each 1 a year, or a range of sums."},
    _OPTIONS,
    examples=[Example('=PEN_ANNUITY_CHANCE(826,65,0.08,8.63829,"frequency",12)', 0.3893, "That the mean is enough")],
)
def annuity_chance(table: Any, age: Any, interest: Any, amount: Any, **options: Any) -> Any:
    """The chance that a sum pays for 1 a year for life."""
    return _figure("chance", table, age, interest, options, amount)


def _figure(figure: str, table: Any, age: Any, interest: Any, options: inputs.Options, given: Any = 0) -> Any:
    plain = PLAIN.issuperset(map(type, (table, age, interest, given, *options.values())))
    if plain and age in _WHOLE_AGES and figure != "chance" and read_payment_rule(options).period >= 1 / 12:
        values, warnings = _at_whole_ages(figure, table, interest, given, *options.items())
        if np.isfinite(values[int(age)]):  # otherwise the long way finds what to say
            warn(*warnings)
            return float(values[int(age)])
    return inputs.finite_result(_figures(figure, table, age, interest, options, given))


@functools.lru_cache(maxsize=256)
def _at_whole_ages(
    figure: str, table: Any, interest: Any, given: Any, *options: tuple[str, Any]
) -> tuple[Floats, list[Problem]]:
    """A sheet asks for one age after another on the same basis, and all of them cost little more than one."""
    ages = np.arange(len(_WHOLE_AGES))
    return with_warnings(lambda: _figures(figure, table, ages, interest, dict(options), given, checked=False))


def _figures(
    figure: str, table: Any, age: Any, interest: Any, options: inputs.Options, given: Any, checked: bool = True
) -> Floats:
    life, deferral = inputs.read_life(table, age, options), inputs.read_deferral(table, options)
    rates, rule, spans = (
        inputs.read_interest(interest, options),
        read_payment_rule(options),
        inputs.read_spans(options),
    )
    given = inputs.read_numbers(_GIVEN[figure][0], given, _GIVEN[figure][1]) if figure in _GIVEN else given
    inputs.check_shapes(life, rates, given, *spans.values())
    mean = annuity_factor(life.mortality, life.age, rates, year=life.year, rule=rule, deferral=deferral, **spans)
    if checked:  # refuses the ages that PEN_ANNUITY does
        inputs.factor_result(mean, life, deferral, spans.get("defer", 0))
    life = life._replace(age=np.where(np.isfinite(mean), life.age, np.nan))
    return annuity_figure(figure, life, rates, rule, given, deferral=deferral, **spans)
