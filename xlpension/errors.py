"""What can be wrong with an input, and where."""

import difflib
import warnings
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal, TypeVar

NOT_AVAILABLE = "not available"  # the kind of problem of a figure that does not exist for these inputs
Severity = Literal["error", "warning", "note"]
_MOST_SHOWN = 12
Value = TypeVar("Value")


@dataclass(frozen=True)
class Place:
    """A spot in an input. Functions get values, not addresses, so rows and columns count from the range's corner."""

    source: str  # "Census", "Plan", "Basis", "Tables", or another argument's name
    row: int | None = None  # from 1, the header included
    column: int | None = None  # from 1
    label: str = ""  # what a reader would call it: "pay of member 1042"
    sheet: str = ""  # for a census read from a file's several sheets

    def __str__(self) -> str:
        text = f"{self.source} sheet {self.sheet}" if self.sheet else self.source
        if self.row is not None:
            text += f" row {self.row}"
        if self.column is not None:
            text += f"{',' if self.row is not None else ''} column {self.column}"
        return f"{text} ({self.label})" if self.label else text


@dataclass(frozen=True)
class Problem:
    """One thing wrong. The message gives the value found and the fix; `kind` groups like with like."""

    message: str
    place: Place | None = None
    kind: str = "input"
    severity: Severity = "error"

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class PensionError(ValueError):
    """A refusal to calculate, with every problem found."""

    def __init__(self, problems: str | Iterable[Problem], place: Place | None = None, kind: str = "input") -> None:
        self.problems = (Problem(problems, place, kind),) if isinstance(problems, str) else tuple(problems)
        super().__init__(describe(self.problems))

    def __reduce__(self) -> tuple[type["PensionError"], tuple[tuple[Problem, ...]]]:
        return type(self), (self.problems,)


class PensionWarning(UserWarning):
    """Something that was valued as given, but that the actuary should look at."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        super().__init__(problem)


def describe(problems: Iterable[Problem]) -> str:
    """A line for each problem, cut short when there are many."""
    found = list(problems)
    lines = [str(problem) for problem in found[:_MOST_SHOWN]]
    if len(found) > _MOST_SHOWN:
        lines.append(f"... and {len(found) - _MOST_SHOWN:,} more. PEN_PROBLEMS lists them all.")
    return "\n".join(lines)


_collected: ContextVar[list[Problem] | None] = ContextVar("collected", default=None)


class CollectedWarnings:
    """A `with` block whose warnings go into a list. Unlike `warnings.catch_warnings`, it is private to its thread."""

    def __enter__(self) -> list[Problem]:
        found: list[Problem] = []
        self._token = _collected.set(found)
        return found

    def __exit__(self, *_: object) -> None:
        _collected.reset(self._token)


def warn(*problems: Problem) -> None:
    collected = _collected.get()
    for problem in problems:
        if collected is None:
            warnings.warn(PensionWarning(problem), stacklevel=2)
        elif problem not in collected:
            collected.append(problem)


def with_warnings(work: Callable[[], Value]) -> tuple[Value, list[Problem]]:
    """A result and its warnings, for a cache to give again whenever it gives the result."""
    with CollectedWarnings() as found:
        return work(), found


def suggest(name: str, known: Iterable[str]) -> str:
    """' Did you mean x?' for the nearest known name, or nothing when none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6)
    return f" Did you mean {by_folded[nearest[0]]}?" if nearest else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
