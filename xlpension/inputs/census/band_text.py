"""Telling a band of age or service, such as 45-49, from a census's other text."""

import re

from xlpension.inputs.raw_column import RawColumn
from xlpension.inputs.tables.keys import Band, parse_band

_MOST_TEXTS = 1000  # a column with more holds something else
_MAY_BE_BAND = re.compile(
    r"\d ?(?:[-–—+<]|to|thr|and|or|&|plus|but)|[<>≤≥]|(?:der|ver|an|ow|ove|om) ?\d", re.IGNORECASE
)


def band_of(text: str) -> Band | None:
    """None for a single number too."""
    band = parse_band(text) if _MAY_BE_BAND.search(text) else None
    return band if band and band.end is not None and band.start < band.end else None


def has_bands(column: RawColumn) -> bool:
    return (
        1 < len(column.texts) < _MOST_TEXTS
        and bool(_MAY_BE_BAND.search(column.joined))
        and any(map(band_of, column.texts))
    )
