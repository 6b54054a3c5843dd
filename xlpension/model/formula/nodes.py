"""A formula with every name resolved."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from xlpension.cells import Cell, Rows
from xlpension.errors import Place

# What changes with time. "member" in a node's `reads` stands for any census column, "account" for ACCRUE.
VARIABLES = ("age", "service", "credited", "pay", "year", "terminating")
_FIXED = frozenset({"member"})
Kind = Literal["number", "text", "other"]


@dataclass(frozen=True)
class Source:
    """What a user wrote in one cell of the Plan or Basis, or gave as an option."""

    value: Cell | Rows
    place: Place
    is_own_name: bool = False  # it defines a name of the user's, though a setting has since taken that name


@dataclass(frozen=True, eq=False)
class Node:
    """One step of a formula. A defined name is one Node wherever it is used, so it is evaluated once.

    `op` is a function or operator, or one of these, with its `value`:
    constant (a number or text), column (its name), variable (its name), lookup (a RateTable), given (a range or a
    yield curve), missing (why it is NaN), coded (a function from a text column's values to numbers),
    word (its name), series (a number for each moment).
    """

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None
    kind: Kind = "number"
    place: Place | None = None
    text: str = ""
    reads: frozenset[str] = field(default=frozenset())
    depth: int = field(init=False)
    fixed: bool = field(init=False)  # whether a member's value is the same at every time
    uses: int = field(init=False, default=0)  # as an argument of other nodes

    def __post_init__(self) -> None:
        object.__setattr__(self, "reads", self.reads.union(*(arg.reads for arg in self.args)))
        object.__setattr__(self, "depth", 1 + max((arg.depth for arg in self.args), default=0))
        object.__setattr__(self, "fixed", self.reads <= _FIXED)
        for arg in self.args:
            object.__setattr__(arg, "uses", arg.uses + 1)


def constant(value: float | str, place: Place | None = None) -> Node:
    return Node("constant", value=value, kind="text" if isinstance(value, str) else "number", place=place)


def walk(nodes: Iterable[Node], into: Callable[[Node], bool] = lambda node: True) -> Iterator[Node]:
    """Each node once, going into the arguments of those that `into` accepts."""
    waiting, seen = list(nodes), set()
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen.add(node)
            yield node
            if into(node):
                waiting += node.args


def member_parts(nodes: Iterable[Node]) -> list[Node]:
    """The largest parts that depend on the member and not on time. Members alike in these get the same values."""

    def is_part(node: Node) -> bool:
        return node.fixed and node.kind != "other"

    return [node for node in walk(nodes, lambda node: not is_part(node)) if is_part(node) and node.reads]


def text_code(text: str) -> float:
    """A number that stands for a text in comparisons, which ignore case. Empty text is 0."""
    folded = text.strip().casefold().encode(errors="replace")
    return float(int.from_bytes(hashlib.blake2b(folded, digest_size=6).digest())) if folded else 0.0
