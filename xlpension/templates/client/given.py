"""What a client's workbook opens with: an example's inputs, an earlier book's, or none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from xlpension.books.roll import MISSING
from xlpension.templates.kit import DATE, Formula
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.kit.page import Value

SHARED = ""  # in place of a report's name, for the inputs that belong to the whole book
VALUATION_DATE = Formula("=Valuation_Date", DATE)

Figure = Value | Sequence[Sequence[Value]]  # one input, or a table of them


@dataclass(frozen=True)
class Year:
    """The four ranges of one year. `columns` are the Basis's further columns, by their headers.

    A Basis from another workbook comes whole, as `basis_rows`.
    """

    census: InputRows = ((),)
    plan: InputRows = ((),)
    basis: Mapping[str, InputCell] = field(default_factory=dict)
    tables: Sequence[InputRows] = ()
    columns: Mapping[str, Mapping[str, InputCell]] = field(default_factory=dict)
    basis_rows: InputRows = ()


@dataclass(frozen=True)
class ExampleClient:
    """A made-up client. `figures` are by report, and then by the name that the input has in a book of one report."""

    key: str
    name: str
    date: date
    this_year: Year
    last_year: Year
    figures: Mapping[str, Mapping[str, Figure]]
    currency: str = "USD"


@dataclass(frozen=True)
class Given:
    """`example` is the one that the book began as, whose figures must not reach a final report."""

    this_year: Year
    last_year: Year = field(default_factory=Year)
    figures: Mapping[str, Mapping[str, Figure]] = field(default_factory=dict)
    example: ExampleClient | None = None

    @classmethod
    def of(cls, example: ExampleClient) -> "Given":
        shared: dict[str, Figure] = {"Plan_Name": example.name, "Valuation_Date": example.date}
        shared["Currency"] = example.currency
        return cls(example.this_year, example.last_year, {**example.figures, SHARED: shared}, example)

    @classmethod
    def blank(cls) -> "Given":
        census = [["id", "status", "sex", "birth_date", "hire_date", "pay", "benefit"]]
        plan = [["name", "on", "if", "amount", "starts", "form", "increase", "note"]]
        basis: dict[str, InputCell] = {"interest": MISSING, "valuation_date": VALUATION_DATE}
        return cls(Year(census, plan, basis | dict.fromkeys(("retirement_age", "mortality"), MISSING)))
