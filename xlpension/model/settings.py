"""The names that the Basis knows, and their defaults."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from xlpension.life.mortality import TABLE_OPTIONS
from xlpension.model.census_settings import is_census_setting
from xlpension.model.decrements import DECREMENTS
from xlpension.model.formula.nodes import Source

REQUIRED = ("interest", "mortality", "retirement_age")

# The first word is the default.
WORDS = {
    "ages": ("nearest", "last", "exact"),
    "exit_timing": ("middle", "start", "end", "continuous"),
    "exit_rates": ("probabilities", "forces", "independent"),
    "pay_year": ("next", "last"),
    "pay_increases": ("yearly", "continuous"),
    "pay_timing": ("start", "continuous"),
    "entry_balance": ("census", "formula"),
    "attribution": ("formula", "prorate"),
    "level": ("pay", "amount"),
    "entry_age_rate": ("individual", "average", "totals"),
    "initial_method": ("UC", "PUC"),
    "contribution_rows": ("value", "ignore"),
}

# Each is the one named beside it, unless it is given.
MORTALITY_DEFAULTS = {
    "mortality_deferred": "mortality",
    "mortality_retired": "mortality",
    "mortality_disabled": "mortality_retired",
    "mortality_spouse": "mortality_retired",
}
DECREMENT_TIMINGS = tuple(decrement.timing for decrement in DECREMENTS)
# Release 1 left these names free. So each is the user's own wherever the Plan defines it or a formula reads it.
LATER_SETTINGS = ("minimum", *DECREMENT_TIMINGS)
TABLE_NAMES = ("mortality", *MORTALITY_DEFAULTS, "improvement", "fallback")
PLAIN_WORDS = (*WORDS, "timing", "approximation", "curve", "unused_names")

# Every setting in the order a report lists them, with what is in force when it is not given.
DEFAULTS: dict[str, float | str] = {
    "valuation_date": "none",
    "interest": "",
    "curve": "spot",
    "interest_shift": 0.0,
    "retirement_age": "",
    "mortality": "",
    **{name: f"as {other}" for name, other in MORTALITY_DEFAULTS.items()},
    "setback": 0.0,
    "multiplier": 1.0,
    "improvement": "none",
    "base_year": "none",
    "year": "that of valuation_date",
    "fractional": "udd",
    "last_age": "close, if the table is complete",
    "fallback": "none",
    "between": "none",
    "minimum": 0.0,
    **{decrement.name: decrement.default for decrement in DECREMENTS},
    "pay_growth": "none",
    "married": "not given",
    "spouse_age_difference": "not given",
    "frequency": 1.0,
    "timing": "due",
    "approximation": "none",
    **{name: words[0] for name, words in WORDS.items()},
    "unused_names": "refuse",
    **dict.fromkeys(DECREMENT_TIMINGS, "as exit_timing"),
}
assert set(TABLE_OPTIONS) <= set(DEFAULTS)


def is_setting(name: str) -> bool:
    return name in DEFAULTS or is_census_setting(name)


def is_given(name: str, sources: Mapping[str, Source]) -> bool:
    """Whether a setting is among some definitions, and not as a name of the user's own."""
    return is_setting(name) and name in sources and not sources[name].is_own_name


def with_own_names(sources: Mapping[str, Source], read: Collection[str]) -> dict[str, Source]:
    """Mark those of LATER_SETTINGS that formulas `read`."""
    own = {
        name: replace(sources[name], is_own_name=True) for name in LATER_SETTINGS if name in sources and name in read
    }
    return {**sources, **own}
