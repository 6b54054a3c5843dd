"""A bounded memory of recent work, keyed on the content of the inputs, so that it can never be stale.

It is used only within a function's call, and so under the registry's lock.
"""

import hashlib
import io
import os
import pickle
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from xlpension.errors import Problem, warn, with_warnings
from xlpension.inputs.census_source import CensusSource

_MOST_ENTRIES = 64
_MOST_LIVES = 2_500_000  # summed over the entries; the newest is kept whatever its size
_MOST_LARGE = 2  # a valuation's, and that of the same members in an analysis of gains
Value = TypeVar("Value")
_entries: OrderedDict[Hashable, tuple[Any, list[Problem], int]] = OrderedDict()
_large: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()


def remembered(key: Hashable, make: Callable[[], Value], lives: Callable[[Value], int] = lambda value: 0) -> Value:
    """What `make` gives, and the warnings that it raises, each time that it is asked for."""
    if key in _entries:
        _entries.move_to_end(key)
    else:
        made, warnings = with_warnings(make)
        _entries[key] = made, warnings, lives(made)
        while len(_entries) > _MOST_ENTRIES or (len(_entries) > 1 and _lives_held() > _MOST_LIVES):
            _entries.popitem(last=False)
    value: Value = _entries[key][0]
    warn(*_entries[key][1])
    return value


def kept(key: Hashable, make: Callable[[], Value], size: float, most: float) -> Value:
    """As `remembered`, for a few large things whose sizes may add up to `most`. The oldest go before one is made."""
    if key in _large:
        _large.move_to_end(key)
    else:
        while _large and (len(_large) >= _MOST_LARGE or size + sum(held for _, held in _large.values()) > most):
            _large.popitem(last=False)
        _large[key] = make(), size
    value: Value = _large[key][0]
    return value


def _lives_held() -> int:
    return sum(lives for _, _, lives in _entries.values())


def forget() -> None:
    _entries.clear()
    _large.clear()


def fingerprint(*values: Any) -> bytes:
    """The same for equal content, and different for any other."""
    digest = hashlib.sha256()
    for value in values:
        _feed(digest, value)
    return digest.digest()


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, CensusSource):
        parts: list[Any] = ["file", value.digest]
    elif hasattr(value, "columns"):
        parts = ["frame", list(value.columns), list(value.index.names), _index(value)]
        parts += [np.asarray(column) for _, column in value.items()]
    elif hasattr(value, "to_numpy"):
        parts = ["series", np.asarray(value), value.name, list(value.index.names), _index(value)]
    elif isinstance(value, Mapping):
        parts = ["dict", *(part for item in value.items() for part in item)]
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biufMm":
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(np.ascontiguousarray(value).reshape(-1).view(np.uint8))
        return
    elif type(value) is list:
        held = _unchanging.get(id(value))
        digest.update(held.digest if held else _digest_of(value))
        return
    else:
        digest.update(_packed(_plain(value) if isinstance(value, np.ndarray) else value))
        return
    digest.update(f"[{len(parts)}".encode())
    for part in parts:
        _feed(digest, part)


class UnchangingRows:
    """Rows that a host gives to many calls and never alters. They are hashed once, for as long as this lives."""

    def __init__(self, rows: list[Any]) -> None:
        self._rows = rows
        _unchanging[id(rows)] = self

    @cached_property
    def digest(self) -> bytes:
        return _digest_of(self._rows)


_unchanging: WeakValueDictionary[int, UnchangingRows] = WeakValueDictionary()


def _digest_of(rows: list[Any]) -> bytes:
    return b"rows" + hashlib.sha256(_packed(rows)).digest()


def _index(value: Any) -> Any:
    """It may hold the ages of a table."""
    index = value.index
    return (index.start, index.stop, index.step) if hasattr(index, "step") else index.to_numpy()


def _plain(objects: np.ndarray) -> Any:
    """A column that is all text is far quicker to join than to pickle."""
    values = objects.tolist()
    with suppress(TypeError):
        joined = "\0".join(values)
        if objects.ndim == 1 and joined.count("\0") == len(values) - 1:
            return ("texts", joined)
    return values


def _packed(value: Any) -> bytes:
    """Pickle's fast mode keeps no record of shared objects, so equal content gives equal bytes."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, protocol=5)
    pickler.fast = True
    try:
        pickler.dump(value)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError):
        return os.urandom(32)  # not remembered
    return buffer.getvalue()
