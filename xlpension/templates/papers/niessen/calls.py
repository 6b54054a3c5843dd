"""The plan's rolls as calls of PEN_PENSIONERS, each a block on the sheet Workings."""

from collections.abc import Sequence
from typing import NamedTuple

from xlpension.templates.kit import DECIMAL, WHOLE, Column, Sheet, Template
from xlpension.templates.kit.page import Table
from xlpension.templates.papers.niessen.series import YEARS


class RollCall(NamedTuple):
    title: str
    group: str
    exits: str
    options: str = ""
    table: str = "Mortality"


COUNTS = ("year", "accessions", "pensioners_mid_year")
_DEFERRED = ',"start_age",Pension_Age'
_THEIR_WIDOWS = (
    ',"widows",Family,"widow_share",Widow_Share,"table2",Widow_Mortality,"start_age2",Widow_Age,"remarriage",Remarriage'
)
_TODAY = '"present"'

ROLLS = {
    "present": RollCall("Present pensioners", "Present_Roll", _TODAY),
    "immediate": RollCall("Immediate retirements", "Typical_Retirements", "Yearly_Retirements"),
    "deferred": RollCall("Deferred pensions", "Typical_Withdrawals", "Yearly_Withdrawals", _DEFERRED),
    "service_widows": RollCall(
        "Widows of employees",
        "Typical_Widows",
        "Yearly_Widows",
        ',"start_age",Widow_Age,"remarriage",Remarriage',
        "Widow_Mortality",
    ),
    "present_widows": RollCall("Widows of present pensioners", "Present_Roll", _TODAY, _THEIR_WIDOWS),
    "immediate_widows": RollCall(
        "Widows of later pensioners", "Typical_Retirements", "Yearly_Retirements", _THEIR_WIDOWS
    ),
    "deferred_widows": RollCall(
        "Widows of deferred pensioners", "Typical_Withdrawals", "Yearly_Withdrawals", _DEFERRED + _THEIR_WIDOWS
    ),
}
PENSIONERS_WIDOWS = ("present_widows", "immediate_widows", "deferred_widows")


def add_block(
    book: Template, key: str, title: str, roll: RollCall, *, valued: bool = False, setback: str = "", only: str = ""
) -> None:
    """A `setback` applies to both tables. With `only`, the block is that one column."""
    has_widows = _THEIR_WIDOWS in roll.options
    options = roll.options + (',"year",First_Year' if roll.exits == _TODAY else "")
    columns = [*COUNTS, "payments"]
    if has_widows:
        columns[1:1] = ["widowed_under", "widowed_over"]
    if valued:
        options += ',"interest",Interest'
        columns += ["liability", "liability_in_payment"]
    if setback:
        options += f',"setback",{setback}' + f',"setback2",{setback}' * has_widows
    if only:
        options += f',"column","{only}"'
        columns = [only]
    book["Workings"].section(title)
    put_call(book["Workings"], key, f"{roll.table},{roll.group},{roll.exits},{YEARS}{options}", columns)


def put_call(sheet: Sheet, key: str, arguments: str, columns: Sequence[str], years: int = YEARS) -> None:
    """The columns are known in advance, so exhibits read the block as a schedule, with no look-up in each cell."""
    places = {column: place for place, column in enumerate(columns)}
    sheet.page.add_target(key, Table(sheet.name, sheet.row + 1, sheet.row + years, places))
    call = f"=PEN_PENSIONERS({arguments})"
    formats = [WHOLE if column == "year" else DECIMAL for column in columns]
    sheet.block(f"{key}_call", call, rows=years + 1, columns=len(columns), format=formats, pad=False)


def add_exits(book: Template, key: str, title: str, ranges: dict[str, tuple[str, str]]) -> None:
    """Name ranges of year, number and average pension, from {name: (number, average pension)}."""
    columns = []
    for name, (number, pension) in ranges.items():
        columns += [
            Column(f"{name}_year", "Year", "=First_Year+[#]-1", WHOLE),
            Column(f"{name}_count", name.replace("_", " ").capitalize(), f"={number}", DECIMAL),
            Column(f"{name}_pension", "Average pension", f"={pension}"),
        ]
        book.define(name, f"{key}.{name}_year@first:{key}.{name}_pension@last")
    book["Workings"].section(title)
    book["Workings"].schedule(key, columns, rows=YEARS)


def average(total: str, number: str) -> str:
    return f"IF({number}=0,0,{total}/{number})"
