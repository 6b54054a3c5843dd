"""The options of the percentile cost methods."""

from collections.abc import Iterable, Mapping
from typing import Any

from xlpension.errors import PensionError
from xlpension.life.choices import read_number, read_word
from xlpension.life.lifetimes import CONFIDENCE_FIX, LEAST_CONFIDENCE
from xlpension.percentiles.exits import MODELS
from xlpension.percentiles.pooling import DISTRIBUTIONS, POOLINGS, Pooling

POOLING = {
    "pooling": "Funds to a percentile: of each pension (individual), or of the whole plan (group). none by default.",
    "confidence": "With pooling, the chance that the money lasts, such as 75%.",
    "random": "With group pooling: lifetimes (once pensions begin, the default), or all (the exits too).",
    "distribution": "With group pooling: approximate (chosen by skewness, the default), haldane, normal or exact.",
}


def read_pooling(options: Mapping[str, Any]) -> Pooling | None:
    """None for a valuation at expected values. Under `none` the rest are let be, so that one cell can switch."""
    if "pooling" not in options:
        for name in POOLING.keys() & options.keys():
            raise PensionError(f'The option {name} does nothing alone. Add "pooling" as "individual" or "group".')
        return None
    kind = read_word("pooling", options["pooling"], (*POOLINGS, "none"))
    if kind == "none":
        return None
    if "confidence" not in options:
        raise PensionError('pooling needs the chance that the money lasts. Add it, as in "confidence", 75%.')
    random = read_word("random", options.get("random", MODELS[0]), MODELS)
    distribution = read_word("distribution", options.get("distribution", DISTRIBUTIONS[0]), DISTRIBUTIONS)
    if kind == "individual" and (random != MODELS[0] or distribution in ("haldane", "normal")):
        raise PensionError(
            "An individual percentile is exact, and is of the lifetime after a pension begins. Leave out random and "
            "distribution, or for one member's whole risk use PEN_DISTRIBUTION with where."
        )
    return Pooling(kind, read_confidence(options["confidence"]), random, distribution)


def read_confidence(given: Any) -> float:
    return read_number("confidence", given, LEAST_CONFIDENCE, 1 - LEAST_CONFIDENCE, CONFIDENCE_FIX)


def refuse_pooling(options: Mapping[str, Any], kinds: Iterable[str], why: str) -> None:
    pooling = read_pooling(options)
    if pooling is not None and pooling.kind in kinds:
        raise PensionError(f"pooling is {pooling.kind}, but {why}")
