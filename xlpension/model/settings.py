"""The names that the Basis knows, and their defaults."""

from xlpension.life.mortality import TABLE_OPTIONS
from xlpension.model.census_settings import is_census_setting
from xlpension.model.decrements import DECREMENTS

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
    **{decrement.name: decrement.default for decrement in DECREMENTS},
    "pay_growth": "none",
    "married": "not given",
    "spouse_age_difference": "not given",
    "frequency": 1.0,
    "timing": "due",
    "approximation": "none",
    **{name: words[0] for name, words in WORDS.items()},
    "unused_names": "refuse",
}
assert set(TABLE_OPTIONS) <= set(DEFAULTS)


def is_setting(name: str) -> bool:
    return name in DEFAULTS or is_census_setting(name)
