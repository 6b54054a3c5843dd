"""Tables on a sheet: schedules, with a formula for each column, and the blocks that hold a PEN_ table result."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import accumulate

from xlpension.books.addresses import Area
from xlpension.templates.kit import formats
from xlpension.templates.kit.page import (
    Entry,
    Page,
    Position,
    ResultBlock,
    Table,
    TemplateError,
    Value,
    area_at,
    cell_at,
    entry,
    on_page,
)
from xlpension.templates.kit.result_shapes import shape_of

_LONG_TABLE, _CLOSE_ROW = 40, 12.75  # with closer rows, a table by age fits one page and a century fits two


@dataclass(frozen=True)
class Column:
    """One column of a schedule: a formula for every row, or a list with a value or formula for each."""

    key: str
    heading: str | float
    values: str | Sequence[Value]
    format: str = formats.MONEY
    _: KW_ONLY
    first: Value = None
    last: Value = None
    total: bool | str = False
    input: bool = False
    name: str | None = None
    text: bool = False
    span: int = 1
    choices: Sequence[str | float] = ()

    def cells(self, rows: int) -> list[Value]:
        values: list[Value] = [self.values] * rows if isinstance(self.values, str) else list(self.values)
        if len(values) > rows:
            raise TemplateError(f"The column {self.key!r} has {len(values)} values for {rows} rows.")
        values += [None] * (rows - len(values))
        if self.first is not None:
            values[0] = self.first
        if self.last is not None:
            values[-1] = self.last
        return values


def put_schedule(page: Page, header_row: int, columns: Sequence[Column], rows: int | None) -> Table:
    rows = rows or max((len(each.values) for each in columns if not isinstance(each.values, str)), default=0)
    if not rows:
        raise TemplateError(f"{page.name}: a schedule needs `rows`, or a column with a list of values.")
    places = dict(zip([each.key for each in columns], accumulate([0, *(each.span for each in columns)]), strict=False))
    if len(places) < len(columns):
        raise TemplateError(f"{page.name}: two columns of a schedule share a key.")
    table = Table(page.name, header_row + 1, header_row + rows, places, any(each.total for each in columns))
    if rows >= _LONG_TABLE:
        page.heights |= dict.fromkeys(range(table.top, table.bottom + 1), _CLOSE_ROW)
    for column in columns:
        _put_column(page, table, column)
    return table


def _put_column(page: Page, table: Table, column: Column) -> None:
    place = table.columns[column.key]
    align = formats.LEFT if column.text else {}
    style = {**formats.figure(formats.GENERAL if column.text else column.format), **align}
    scope = Position(page.name, column.key, cell_at(page.name, table.top - 1, place), table)
    page.put(table.top - 1, place, entry(column.heading, {**formats.HEADING, **align}, scope, column.span))
    for position, value in enumerate(column.cells(table.bottom - table.top + 1)):
        cell = entry(value, style, replace(scope, position=position), column.span)
        if column.text and column.span > 1:
            cell.style = {**cell.style, "text_wrap": True}
        if column.input and cell.scope is None:
            cell.style = {**cell.style, **formats.INPUT}
        page.put(table.top + position, place, cell)
    if column.choices:
        page.validations.append((area_at(page.name, table.top, place, table.bottom, place), drop_down(column.choices)))
    if table.has_total:
        total = (
            f"=SUM([{column.key}@all])" if column.total is True else column.total or ("Total" if not place else None)
        )
        page.put(table.bottom + 1, place, entry(total, {**style, **formats.TOTAL}, scope, column.span))


def fit_rows(page: Page, table: Table) -> None:
    rows = range(table.top, table.bottom + 1)
    page.fitted_rows.update(rows)
    for cell in (page.cells[row, place] for row in rows for place in table.columns.values()):
        cell.style = {**cell.style, **formats.PARAGRAPH}


def drop_down(choices: Sequence[str | float]) -> dict[str, object]:
    return {"validate": "list", "source": list(choices)}


def put_block(
    page: Page, area: Area, formula: str, number_formats: str | Sequence[str], is_text: bool, when: str | None
) -> ResultBlock:
    by_column = [formats.GENERAL, number_formats] if isinstance(number_formats, str) else list(number_formats)
    top, left, bottom, right = on_page(area)
    for place in range(left, right + 1):
        align = formats.LEFT if is_text or not place else {}
        style = {**formats.figure(by_column[min(place - left, len(by_column) - 1)]), **align}
        page.put(top, place, Entry(0, {**formats.HEADING, "text_wrap": False, "shrink": True, **align}))
        for row in range(top + 1, bottom + 1):
            page.put(row, place, Entry(0, style))
    corner = page.cells[top, left]
    corner.value = f'=IF({when[1:]},{formula[1:]}," ")' if when else formula
    corner.scope, corner.array = Position(page.name), area
    return ResultBlock(area, shape_of(formula))
