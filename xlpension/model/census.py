"""Who is in the plan."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension.cells import Bools, Floats, Ints
from xlpension.errors import Place, Problem

STATUSES = ("active", "deferred", "retired", "disabled", "beneficiary", "dead", "paid_out")
INACTIVE_STATUSES = STATUSES[1:5]
IN_PAYMENT_STATUSES = INACTIVE_STATUSES[1:]
SEXES = ("", "M", "F")
YOUNGEST_HIRE = 14
MOST_YEARS = 130  # of age or service, in a census
HIRED_IN = "hired in"  # a forecast's column, which no formula can name: years until the member is as described
CARRIED_LIABILITY = "carried_liability"
YEAR_TO_YEAR_COLUMNS = (CARRIED_LIABILITY, "exit", "prior_id")  # read by ILP and by gains
PART = " part "  # in the id of each row that a band's lives are spread over
_PAST_PAY = re.compile(r"pay_([1-9]\d?)")
_SOCIAL_SECURITY_NUMBER = re.compile(r"\d{3}[- ]?\d\d[- ]?\d{4}")


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Text as a code for each member into a few distinct values. Empty text is a blank."""

    codes: NDArray[np.integer[Any]]
    values: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, members: Ints | Bools | slice) -> "TextColumn":
        return TextColumn(self.codes[members], self.values)

    def equals(self, text: str) -> Bools:
        return np.array([value == text for value in self.values], dtype=bool).take(self.codes)

    def texts(self) -> NDArray[np.object_]:
        return np.array(self.values, dtype=object).take(self.codes)


Column = Floats | TextColumn


def as_text(column: Column) -> TextColumn:
    if isinstance(column, TextColumn):
        return column
    values, codes = np.unique(column, return_inverse=True)
    return TextColumn(codes, tuple("" if np.isnan(value) else f"{value:.15g}" for value in values))


class Doubt(NamedTuple):
    """A warning about a column that looks as if it bears on the liability. It is given unless a formula reads it."""

    column: str
    needs: str  # a standard column, if the doubt matters only to a valuation that reads that one
    problem: Problem

    def is_due(self, read: Collection[str]) -> bool:
        """`read` are the columns that the valuation reads."""
        return self.column not in read and (not self.needs or self.needs in read)


@dataclass(frozen=True, eq=False)
class Census:
    """A row for each member, in the order given.

    `columns` is keyed by formula name. A blank number is NaN and a date is its serial. It always has
    `status` (a TextColumn over STATUSES), `sex` (over SEXES), and exact, unrounded `age`, `service`, `credited`
    (`service` where not given), `pay`, `benefit` (both yearly) and `count` (1 where not given).
    `form`, `start_age`, `spouse_age` and `spouse_sex` (over SEXES) are there only if given.
    """

    ids: NDArray[Any]  # text, or whole numbers not yet made into text
    columns: Mapping[str, Column]
    rows: Ints  # each member's row in the source, from 1
    positions: Mapping[str, int] = field(default_factory=dict)  # each name's column in the source, from 1
    sheets: TextColumn | None = None  # each member's sheet, when a file had several
    problems: tuple[Problem, ...] = ()  # warnings and notes from reading it
    source: str = "Census"
    headers: Mapping[str, str] = field(default_factory=dict)  # the user's filled columns, as a message calls each
    doubts: tuple[Doubt, ...] = ()

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def status(self) -> TextColumn:
        return self.text("status")

    def text(self, name: str) -> TextColumn:
        column = self.columns[name]
        assert isinstance(column, TextColumn), name
        return column

    def numbers(self, name: str) -> Floats:
        column = self.columns[name]
        assert isinstance(column, np.ndarray), name
        return column

    def id_texts(self) -> NDArray[np.object_]:
        return self._id_texts

    @cached_property
    def _id_texts(self) -> NDArray[np.object_]:
        return self.ids if self.ids.dtype == object else self.ids.astype(str).astype(object)

    def shown_id(self, member: int) -> str:
        """The id as a message gives it, with a Social Security number masked."""
        text = str(self.ids[member]).partition(PART)[0]
        return f"***-**-{text[-4:]}" if _SOCIAL_SECURITY_NUMBER.fullmatch(text) else text

    def place(self, member: int, column: str = "") -> Place:
        label = f"{column} of member {self.shown_id(member)}" if column else f"member {self.shown_id(member)}"
        sheet = self.sheets.values[self.sheets.codes[member]] if self.sheets is not None else ""
        return Place(self.source, int(self.rows[member]), None if sheet else self.positions.get(column), label, sheet)

    def take(self, members: Ints | Bools | slice) -> "Census":
        """Just these members."""
        return replace(
            self,
            ids=self.ids[members],
            columns={name: column[members] for name, column in self.columns.items()},
            rows=self.rows[members],
            sheets=None if self.sheets is None else self.sheets[members],
        )

    def with_columns(self, **columns: Column) -> "Census":
        return replace(self, columns={**self.columns, **columns})


def past_pay_columns(census: Census) -> dict[int, str]:
    """pay_1, pay_2 and so on, by how many years back each is."""
    return {int(match[1]): name for name in census.columns if (match := _PAST_PAY.fullmatch(name))}
