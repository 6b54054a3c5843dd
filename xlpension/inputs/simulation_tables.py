"""Which table a simulation is to show, and that table's own options."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from xlpension.errors import PensionError
from xlpension.inputs.forecasts import read_run
from xlpension.inputs.funding_policy import AMORTIZATION_OPTIONS, SMOOTHING_OPTIONS
from xlpension.life.choices import read_number, read_word
from xlpension.life.lifetimes import LEAST_CONFIDENCE
from xlpension.model.funding import OBJECTIVES

_OWN_OPTIONS = {
    "percentiles": ("percentiles", "shortfall"),
    "sampling_error": ("percentiles", "shortfall"),
    "chances": ("funded_below", "contribution_above"),
    "level_rate": ("objective", "funded_target", "confidence"),
}
_MOST_SHARES = 101


class Percentiles(NamedTuple):
    shares: list[float]
    shows_error: bool
    has_total: bool  # of the contribution and the shortfall


class Chances(NamedTuple):
    funded_below: float
    contribution_above: float | None  # a share of payroll


class LevelRate(NamedTuple):
    objective: str
    funded_target: float
    confidences: list[float]


def read_table(options: Mapping[str, Any]) -> Percentiles | Chances | LevelRate:
    show = read_word("show", options.get("show", "percentiles"), tuple(_OWN_OPTIONS))
    for other, names in _OWN_OPTIONS.items():
        for name in sorted(options.keys() & set(names) - set(_OWN_OPTIONS[show])):
            raise PensionError(f'The option {name} is for "show", "{other}". Ask for that table, or leave {name} out.')
    if show == "chances":
        return _chances(options)
    if show == "level_rate":
        return _level_rate(options)
    given = options.get("percentiles", (0.05, 0.25, 0.5, 0.75, 0.95))
    shares = _shares("percentiles", given, 0, "Give 0 to 100%, such as 95%.")
    has_total = read_word("shortfall", options.get("shortfall", "hide"), ("hide", "show")) == "show"
    return Percentiles(shares, show == "sampling_error", has_total)


def _chances(options: Mapping[str, Any]) -> Chances:
    if "funded_below" in options and "method" not in options:
        raise PensionError("The option funded_below needs a liability. Add method.")
    above = None
    if "contribution_above" in options:
        fix = "Give a share of payroll from 0 to 200%, such as 25%."
        above = read_number("contribution_above", options["contribution_above"], 0, 2, fix)
    return Chances(_funded_ratio("funded_below", options), above)


def _level_rate(options: Mapping[str, Any]) -> LevelRate:
    for name in filter(options.__contains__, ("contribution_rate", *AMORTIZATION_OPTIONS, *SMOOTHING_OPTIONS)):
        raise PensionError(f"The level rate is itself the contribution, so {name} would be ignored. Leave it out.")
    objective = read_word("objective", options.get("objective", "liability"), ("liability", *OBJECTIVES))
    given, fix = options.get("confidence", (0.5, 0.75, 0.9, 0.95)), "Give a chance between 0 and 100%, such as 75%."
    target = _funded_ratio("funded_target", options)
    return LevelRate(objective, target, _shares("confidence", given, LEAST_CONFIDENCE, fix))


def _funded_ratio(name: str, options: Mapping[str, Any]) -> float:
    return read_number(name, options.get(name, 1), 0, 3, "Give a funded ratio from 0 to 300%, such as 80%.")


def _shares(name: str, value: Any, margin: float, fix: str) -> list[float]:
    shares = read_run(name, value, margin, 1 - margin, fix)
    if not 1 <= len(shares) <= _MOST_SHARES:
        raise PensionError(f"{name} has {len(shares):,} values. Give from 1 to {_MOST_SHARES}.")
    return shares
