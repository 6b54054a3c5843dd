"""Turns the [names] in a template's formulas into cell addresses."""

import re
from collections.abc import Mapping

from xlpension.books.addresses import Area
from xlpension.templates.kit.page import (
    Line,
    Page,
    Position,
    ResultBlock,
    Table,
    Target,
    TemplateError,
    address,
    area_at,
    cell_at,
    on_page,
)

_TEXT_OR_REFERENCE = re.compile(r'"(?:[^"]|"")*"|\[([^\[\]]+)\]')
_PARTS = re.compile(r"(?:(?P<sheet>[^!]+)!)?(?P<path>[^@]+)(?:@(?P<rows>\w+))?")


def pick(block: str, row: str | float, column: str | float) -> str:
    """Formula text for one figure of a block. A label that starts with = is itself a formula."""
    return f"INDEX([{block}],{position(row, f'{block}@labels')},{position(column, f'{block}@header')})"


def position(label: str | float, reference: str) -> str:
    """Formula text for the place of a label in a row or a column of a block.

    LibreOffice cannot compare text from a PEN_ function until &"" has been added to it.
    """
    if not isinstance(label, str):
        return f"MATCH({_label(label)},[{reference}],0)"
    wanted = f'({_label(label)})&""' if label.startswith("=") else _label(label)
    return f'MATCH({wanted},INDEX([{reference}]&"",0),0)'


def shown(block: str, column: str) -> str:
    """A schedule's formula that repeats a column of a block, for a page that is to be read.

    LibreOffice, without the functions, discards the stored result of an array and of a formula that gave empty text.
    So the page repeats the block in ordinary formulas, with a space for a blank.
    """
    cell = f"[{block}.{column}@row]"
    return f'=IF(ISNUMBER({cell}),{cell},IF({cell}&""=""," ",{cell}&""))'


def spaced(figure: str) -> str:
    """Formula text for a figure of a block that may be blank: a space then, for the reason that `shown` gives."""
    return f'IF({figure}&""=""," ",{figure})'


def _label(label: str | float) -> str:
    if not isinstance(label, str):
        return repr(label)
    return label[1:] if label.startswith("=") else '"' + label.replace('"', '""') + '"'


def without_text_and_references(formula: str) -> str:
    return _TEXT_OR_REFERENCE.sub("_", formula)


class References:
    def __init__(self, pages: Mapping[str, Page]) -> None:
        self._pages = pages

    def resolve(self, formula: str, scope: Position) -> str:
        def substitute(match: re.Match[str]) -> str:
            return match[0] if match[1] is None else self._text(match[1], scope)

        try:
            return _TEXT_OR_REFERENCE.sub(substitute, formula)
        except TemplateError as error:
            raise TemplateError(f"{scope.sheet}: {error} In: {formula}") from None

    def area(self, reference: str, scope: Position) -> Area:
        found = self._find(reference, scope)
        if not isinstance(found, Area):
            raise TemplateError(f"[{reference}] is looked up as the book calculates: read it into a line or schedule.")
        return found

    def _text(self, reference: str, scope: Position) -> str:
        if reference == "#":
            return str(_position(scope) + 1)
        found = self._find(reference, scope)
        if not isinstance(found, Area):
            return self.resolve(found, scope)
        return self._defined_name(found) or address(found, scope.sheet, fixed=found.size > 1)

    def _defined_name(self, area: Area) -> str | None:
        if area.size > 1:
            return None
        for target in self._pages[area.sheet].targets.values():
            if isinstance(target, Line) and (target.row, *target.columns.values()) == on_page(area)[:2]:
                return target.name
        return None

    def _find(self, reference: str, scope: Position) -> Area | str:
        if reference == "heading" and scope.heading:
            return scope.heading
        if ":" in reference:
            return self._between(reference, scope)
        parts = _PARTS.fullmatch(reference)
        if not parts:
            raise TemplateError(f"[{reference}] is not a reference.")
        key, *path = parts["path"].split(".")
        if not parts["sheet"] and not path and scope.table and key in scope.table.columns:
            return _in_table(scope.table, [key], parts["rows"], scope)
        target = self._target(parts["sheet"], key, scope)
        if isinstance(target, Line):
            return _in_line(target, path, parts["rows"], scope)
        if isinstance(target, Table):
            return _in_table(target, path, parts["rows"], scope)
        return _in_block(target, f"{target.area.sheet}!{key}", path, parts["rows"], scope)

    def _between(self, reference: str, scope: Position) -> Area:
        start, end = reference.split(":")
        if "!" in start and "!" not in end:
            end = f"{start.split('!')[0]}!{end}"
        first, last = self.area(start, scope), self.area(end, scope)
        if first.sheet != last.sheet or first.top > last.bottom or first.left > last.right:
            raise TemplateError(f"[{reference}] must run down or across one sheet.")
        return first._replace(bottom=last.bottom, right=last.right)

    def _target(self, sheet: str | None, key: str, scope: Position) -> Target:
        home = self._pages.get(sheet or scope.home or scope.sheet)
        if home and key in home.targets:
            return home.targets[key]
        owners = [] if sheet else [page for page in self._pages.values() if key in page.targets]
        if len(owners) > 1:
            raise TemplateError(f"[{key}] is on several sheets: write [{owners[0].name}!{key}] or the like.")
        if not owners:
            raise TemplateError(f"Nothing is named [{key}]" + (f" on a sheet {sheet!r}." if sheet else "."))
        return owners[0].targets[key]


def _position(scope: Position) -> int:
    if scope.position is None:
        raise TemplateError("Only a row of a schedule has a position, a previous row and a next row.")
    return scope.position


def _column(columns: Mapping[str, int], key: str) -> int:
    if key not in columns:
        raise TemplateError(f"There is no column {key!r} here: name one of {list(columns)}, as in [line.column].")
    return columns[key]


def _in_line(line: Line, path: list[str], rows: str | None, scope: Position) -> Area:
    places = list(line.columns.values())
    if rows == "label":
        return cell_at(line.sheet, line.row, 0)
    if rows == "all":
        return area_at(line.sheet, line.row, min(places), line.row, max(places))
    if rows == "header" and line.heading_row is not None:
        return area_at(line.sheet, line.heading_row, min(places), line.heading_row, max(places))
    if rows == "prev":
        here = _column(line.columns, scope.column)
        if here == places[0]:
            raise TemplateError("The first column has no previous one: give it a formula of its own.")
        return cell_at(line.sheet, line.row, places[places.index(here) - 1])
    if rows:
        raise TemplateError(f"A line has @all, @prev, @label and, under headings, @header, not @{rows}.")
    if not path and len(places) == 1:
        return cell_at(line.sheet, line.row, places[0])
    return cell_at(line.sheet, line.row, _column(line.columns, ".".join(path) if path else scope.column))


def _in_table(table: Table, path: list[str], rows: str | None, scope: Position) -> Area:
    places = [_column(table.columns, ".".join(path))] if path else list(table.columns.values())
    in_own_row = bool(path) and scope.table is table
    default = ("total" if scope.position is None else "row") if in_own_row else "all"
    top, bottom = _table_rows(table, rows or default, scope)
    return area_at(table.sheet, top, min(places), bottom, max(places))


def _table_rows(table: Table, rows: str, scope: Position) -> tuple[int, int]:
    top, bottom = table.top, table.bottom
    fixed = {"all": (top, bottom), "table": (top - 1, bottom), "header": (top - 1, top - 1)}
    fixed |= {"first": (top, top), "last": (bottom, bottom)}
    if table.has_total:
        fixed["total"] = (bottom + 1, bottom + 1)
    if rows in fixed:
        return fixed[rows]
    here = top + (int(rows) - 1 if rows.isdigit() else _position(scope))
    moving = {"prev": (here - 1, here - 1), "next": (here + 1, here + 1), "so_far": (top, here), "rest": (here, bottom)}
    if rows not in moving and rows != "row" and not rows.isdigit():
        raise TemplateError(f"This schedule has no @{rows}.")
    first, last = moving.get(rows, (here, here))
    if first < top or last > bottom:
        raise TemplateError(f"@{rows} falls outside the schedule: give the column a `first` or `last` formula.")
    return first, last


def _in_block(block: ResultBlock, name: str, path: list[str], rows: str | None, scope: Position) -> Area | str:
    area = block.area
    if len(path) == 2 and not rows:
        return pick(name, int(path[0]) if path[0].isdigit() else path[0], path[1])
    if len(path) == 1:
        column = position(path[0], f"{name}@header")
        if rows in (None, "all"):
            return f"INDEX([{name}@body],0,{column})"
        if rows == "row" or (rows and rows.isdigit()):
            return f"INDEX([{name}@body],{_position(scope) + 1 if rows == 'row' else rows},{column})"
    pieces = {
        None: area,
        "header": area._replace(bottom=area.top),
        "labels": area._replace(right=area.left),
        "body": area._replace(top=area.top + 1),
        "corner": area.corner,
    }
    if path or rows not in pieces:
        raise TemplateError(f"The block [{name}] cannot be read that way.")
    return pieces[rows]
