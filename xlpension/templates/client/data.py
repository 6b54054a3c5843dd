"""The data: totals to tie to the client's, active members by age and service, and what reading the inputs found."""

from collections.abc import Callable

from xlpension.inputs.census.summary import AGE_LABELS, SERVICE_LABELS
from xlpension.model.census import STATUSES
from xlpension.templates.kit import (
    BLANK_ZERO,
    COUNT,
    DECIMAL,
    GENERAL,
    INPUTS,
    MONEY,
    Column,
    Sheet,
    Template,
    shown,
    worded,
)
from xlpension.templates.kit.page import Tabs

_ROOM = 100
_FIGURES = {
    "rows": ("Rows", COUNT),
    "count": ("Lives", COUNT),
    "pay": ("Yearly pay", MONEY),
    "benefit": ("Yearly benefits", MONEY),
    "average_age": ("Average age", DECIMAL),
    "average_service": ("Average service", DECIMAL),
}


def add(book: Template, workings: Sheet, column: str) -> None:
    """`column` is the option that chooses the column of the Basis by which the census is read."""
    _workings(workings, column)
    subtitle = "As it was read, to tie to the client's own totals"
    widths = {0: 9, 1: 7.6, 11: 9.5}  # a million lives fit the last, and the page still fits upright
    sheet = book.sheet("Data", "The data", subtitle, columns=12, column_width=7.8, widths=widths, tabs=Tabs.APPENDIX)
    _by_status(sheet)
    _grid(sheet)
    _problems(book)


def grid_block(sheet: Sheet, key: str, call: str, when: str | None = None) -> None:
    sheet.block(key, call, rows=len(AGE_LABELS) + 2, columns=len(SERVICE_LABELS) + 1, format=COUNT, when=when)


def grid_cell(block: str, band: int) -> str:
    """Formula text for a grid's figure in this row of a schedule, and a band of service counted from 1."""
    return f"INDEX([{block}@body],[#],{band + 1})"


def grid_columns(formula: Callable[[int], str], total: bool = False) -> list[Column]:
    """The bands of age, and a column for each band of service."""
    bands = [
        Column(f"band_{n}", label.capitalize(), formula(n), BLANK_ZERO, total=total)
        for n, label in enumerate(SERVICE_LABELS, 1)
    ]
    return [Column("age", "Age", [label.capitalize() for label in AGE_LABELS], text=True), *bands]


def lives_columns(block: str) -> list[Column]:
    """A grid of lives, with totals both ways."""
    ages, *bands = grid_columns(lambda band: f"={grid_cell(block, band)}", total=True)
    return [ages, *bands, Column("all", "All", f"=SUM([{bands[0].key}:{bands[-1].key}])", BLANK_ZERO, total=True)]


def _workings(sheet: Sheet, column: str) -> None:
    sheet.section("The census as it was read")
    call = f'=PEN_PROBLEMS({INPUTS},"show","totals"{column})'
    sheet.block("census_totals", call, rows=len(STATUSES) + 2, columns=len(_FIGURES) + 1)
    sheet.section("Active members by age and service")
    call = f'=PEN_PROBLEMS({INPUTS},"show","grid"{column})'
    grid_block(sheet, "census_grid", call)
    sheet.section("Problems with the inputs")
    call = f'=PEN_PROBLEMS({INPUTS},"most",{_ROOM}{column})'
    sheet.block("found", call, rows=_ROOM + 1, columns=7, format=GENERAL, text=True)


def _by_status(sheet: Sheet) -> None:
    sheet.section("By status")
    labels = [*(status.replace("_", " ").capitalize() for status in STATUSES), "Could not be read"]
    figures = [
        Column(
            key,
            heading,
            shown("census_totals", key),
            format,
            total=not key.startswith("average"),
            span=1 if key.startswith("average") else 2,
        )
        for key, (heading, format) in _FIGURES.items()
    ]
    sheet.schedule("read", [Column("status", "Status", labels, text=True, span=2), *figures])
    sheet.note(
        "Amounts are yearly. An active member's benefit is that accrued, where the census gives it. Those who have "
        "died or been paid out have no liability, and are kept to explain the year's changes."
    )


def _grid(sheet: Sheet) -> None:
    sheet.section("Active members, by completed years of age (down) and of service (across)")
    sheet.schedule("grid", lives_columns("census_grid"))
    sheet.check_equal("The grid holds every active member", "=[grid.all@total]", "=[read.count@first]")


def _problems(book: Template) -> None:
    subtitle = "Errors stop the valuation; warnings do not. Notes say what was skipped, converted or defaulted."
    widths = {0: 9, 1: 14, 2: 22, 3: 8, 4: 8, 5: 29, 6: 90}
    sheet = book.sheet("Problems", "Problems with the inputs", subtitle, columns=7, widths=widths, at_back=True)
    sheet.text(
        '=IF(ISERROR([found@corner]),"The inputs could not be examined: the Cover says why.",'
        'IF([problems.severity@first]=" ","None were found.","Rows and columns count from the corner of each range."))'
    )
    keys = ("severity", "kind", "input", "row", "column", "item", "message")
    columns = [Column(key, key.capitalize(), worded("found", key), text=True) for key in keys]
    sheet.schedule("problems", columns, rows=_ROOM, freeze=True, fit=True)
