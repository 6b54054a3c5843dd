"""Ages and service in bands, such as 45-49, and the lives of a row spread over them.

A band is in completed years, so 45-49 runs from the 45th birthday up to the 50th.
"""

import functools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, Floats, Ints, show
from xlpension.errors import PensionError, Place
from xlpension.inputs.census.band_text import band_of, has_bands
from xlpension.inputs.census.roster import Roster
from xlpension.inputs.raw_column import text_column
from xlpension.inputs.tables.keys import Band
from xlpension.model.census import PART, Census

DATE_OF = {"age": "birth_date", "service": "hire_date"}
_USUAL_WIDTH = 5.0
_STEP = 0.5  # years between the points of an even spread, which then round up as often as down
_YOUNGEST_ENTRY = 18
_MOST_POINTS = 1_000_000


class Bands(NamedTuple):
    """Each member's band, from `low` up to `high`. Both are NaN where the census gives a number."""

    low: Floats
    high: Floats

    @property
    def given(self) -> Bools:
        return ~np.isnan(self.low)


def read_bands(roster: Roster, name: str) -> Bands | None:
    """The bands of `age` or `service`, whose cells the roster then holds as each band's middle."""
    column = roster.raw.get(name)
    if column is None or not has_bands(column):
        return None
    written = {code: band for code, text in enumerate(column.texts) if (band := band_of(text))}
    is_band = np.isin(column.codes, list(written))
    dated = roster.raw[DATE_OF[name]].filled if DATE_OF[name] in roster.raw else np.zeros(roster.size, dtype=bool)
    limits, joined = np.full((len(column.texts), 2), np.nan), _joined(list(written.values()))
    for code, band in written.items():
        stated = roster.options.bands[name].get(band)
        limits[code] = stated or _closed(joined[band], list(joined.values()), name)
        if not stated and math.isinf(joined[band][1] - (joined[band][0] if name == "age" else 0)):
            low, high = limits[code]
            message = (
                f"{show(column.texts[code])} is open at one end, and is taken as {low:g} to under {high:g}. To settle "
                f'it, set {name}_bands in the Basis to "{column.texts[code]} = " and a band or a number.'
            )
            roster.flag_first((column.codes == code) & ~dated, name, message, "open band", "warning")
    for heading, _, members in roster.headings(name):
        if heading.scale != 1:
            message = "Bands are read only in years. Write them so, or give single numbers."
            roster.flag_first(roster.among(members, is_band[members]), name, message, "number")
    low, high = np.where(dated[:, None], np.nan, limits[column.codes]).T  # a date is more exact
    numbers = np.where(is_band, (low + high) / 2, column.numbers)
    texts = text_column(column.codes, ["" if code in written else text for code, text in enumerate(column.texts)])
    roster.raw[name] = replace(texts, numbers=numbers)
    return Bands(low, high)


def _joined(bands: list[Band]) -> dict[Band, tuple[float, float]]:
    """Where 0-5 is followed by 5-10, the 5 is the second band's. Where 60-64 is followed by Over 65, so is the 65."""
    starts = {band.start for band in bands}
    ends = {band: band.end or 0 for band in bands}
    shares_ends = any(end - 1 in starts - {band.start} and end not in starts for band, end in ends.items())
    if shares_ends:
        ends = {band: end - (band.start > -math.inf and end - band.start > 1) for band, end in ends.items()}

    def start(band: Band) -> float:
        is_gap = band.end == math.inf and band.start not in ends.values() and band.start - 1 in ends.values()
        return band.start - is_gap

    return {band: (start(band), end) for band, end in ends.items()}


def _closed(band: tuple[float, float], others: list[tuple[float, float]], name: str) -> tuple[float, float]:
    """An open band is as wide as the one next to it. Service starts at 0."""
    low, high = band
    widths = [end - start for start, end in others if (end == low or start == high) and math.isfinite(end - start)]
    width = widths[0] if widths else _USUAL_WIDTH
    if low == -math.inf:
        return (0.0 if name == "service" else max(high - width, 0.0)), high
    return low, (low + width if high == math.inf else high)


def spread(roster: Roster, census: Census, bands: Mapping[str, Bands], valued: Bools) -> Census:
    """The census, which holds the roster's `valued` rows, with its bands spread as band_spread says; and a note."""
    is_even = roster.options.band_spread == "even"
    message = (
        f"Each row's lives are spread evenly over its bands, in half years, with no entry before age {_YOUNGEST_ENTRY} "
        "where the bands allow. Counts and totals are kept. For one point a row, set band_spread to middle."
        if is_even
        else "Each row's lives are at the middle of its band, as band_spread says: 45-49 is 47.5."
    )
    roster.flag_first(in_any(bands, roster.size), next(iter(bands)), message, "bands", "note")
    if is_even and len(census):
        try:
            return _evenly(census, {name: Bands(each.low[valued], each.high[valued]) for name, each in bands.items()})
        except PensionError as error:
            roster.problems += error.problems
    return census


def in_any(bands: Mapping[str, Bands], size: int) -> Bools:
    """The rows that have a band of age or of service."""
    return functools.reduce(np.logical_or, (each.given for each in bands.values()), np.zeros(size, dtype=bool))


def _evenly(census: Census, bands: Mapping[str, Bands]) -> Census:
    """A row for each half year of age and of service in a row's bands, each with an equal share of its count."""
    steps = {name: np.ones(len(census), np.intp) for name in DATE_OF}
    steps |= {
        name: np.nan_to_num((band.high - band.low) / _STEP).round().clip(1).astype(np.intp)
        for name, band in bands.items()
    }
    sizes = steps["age"] * steps["service"]
    if sizes.sum() - len(census) > _MOST_POINTS:
        message = f"Spreading the bands evenly would add over {_MOST_POINTS:,} rows. Set band_spread to middle."
        raise PensionError(message, Place("Basis", label="band_spread"), "size")
    firsts = np.cumsum(sizes) - sizes
    row: Ints = np.repeat(np.arange(len(census)), sizes)
    point = np.arange(len(row)) - firsts[row]
    years = {name: census.numbers(name)[row] for name in DATE_OF}
    for name, step in zip(DATE_OF, np.divmod(point, steps["service"][row]), strict=True):
        if name in bands:
            low, high = bands[name].low[row], bands[name].high[row]
            years[name] = np.where(np.isnan(low), years[name], low + (high - low) * (step + 0.5) / steps[name][row])
    entry = np.nan_to_num(years["age"] - years["service"], nan=np.inf)
    kept = entry >= np.minimum(np.maximum.reduceat(entry, firsts), _YOUNGEST_ENTRY)[row]
    row, point, years = row[kept], point[kept], {name: values[kept] for name, values in years.items()}
    points = census.take(row)
    follows = points.numbers("credited") == points.numbers("service")
    ids = points.id_texts().copy()
    split = np.flatnonzero(sizes[row] > 1)
    ids[split] = [
        f"{ids[at]}{PART}{number + 1}" for at, number in zip(split.tolist(), point[split].tolist(), strict=True)
    ]
    return replace(points, ids=ids).with_columns(
        **years,
        credited=np.where(follows, years["service"], points.numbers("credited")),
        count=points.numbers("count") / np.bincount(row)[row],
    )
