"""A table as the Society of Actuaries' table site exports it: lines about the table, then Row\\Column and the rates."""

from typing import NamedTuple

from xlpension.cells import Cell, Rows, is_blank, show
from xlpension.errors import PensionError, Place
from xlpension.inputs.text import formula_name, squeezed, words
from xlpension.life.choices import as_number
from xlpension.life.tables import FILED_A_YEAR_LATE

_CORNER = "row\\column"


class Part(NamedTuple):
    """One table of an export. A select and ultimate table has two."""

    name: str
    keys: tuple[str, ...]  # what runs down, and what runs across if anything does
    header: int  # the row of Row\Column, from 0
    end: int  # the row after its last
    description: tuple[str, ...]  # its words


def _label(row: list[Cell]) -> str:
    return squeezed(row[0]) if isinstance(row[0], str) else ""


def _is_corner(row: list[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].strip().casefold() == _CORNER


def parts_of(rows: Rows, source: str) -> list[Part]:
    """Nothing, if the rows hold no export."""
    if not any(row and _is_corner(row) for row in rows) or len(rows[0]) < 2:
        return []
    exports: list[list[Part]] = [[]]
    title, axes, description = "", list[str](), list[str]()
    for at, row in enumerate(rows):
        if _label(row) == "tablename":
            title = formula_name(str(row[1] or "")).lstrip("_")
            exports.append([])
        elif _label(row) == "tableidentity" and as_number(row[1]) in FILED_A_YEAR_LATE:
            message = f"The SOA's file {show(row[1])} holds its rates a year late. Give its id, which puts that right."
            raise PensionError(message, Place(source, at + 1, 2), "table key")
        elif _label(row) == "tabledescription":
            description = [word for word in words(str(row[1] or "").partition("Minimum")[0]) if not word.isdigit()]
        elif _label(row).endswith("axisname"):
            axes = [formula_name(str(cell)) for cell in row[1:] if not is_blank(cell)]
        elif _label(row) == "scalingfactor" and not is_blank(row[1]) and as_number(row[1]) != 0:
            message = f"The scaling factor is {show(row[1])}. Make the figures plain rates, and set it to 0."
            raise PensionError(message, Place(source, at + 1, 2), "unit")
        elif _is_corner(row):
            end = next((end for end in range(at + 1, len(rows)) if as_number(rows[end][0]) is None), len(rows))
            across = [as_number(cell) or 0 for cell in row[1:] if not is_blank(cell)]
            usual = ["age", "year" if min(across, default=0) > 1000 else "duration"]
            keys = (*axes, *usual[len(axes) :])[: 1 + (len(across) > 1)]
            exports[-1].append(
                Part(f"t_{title}" if title[:1].isdigit() else title or "rate", keys, at, end, tuple(description))
            )
            axes = []
    return [part._replace(name=part.name + _suffix(parts, part)) for parts in exports for part in parts]


def _suffix(parts: list[Part], part: Part) -> str:
    if [len(each.keys) for each in parts] == [2, 1]:
        return "_select" if len(part.keys) == 2 else "_ultimate"
    if len(parts) == 1:
        return ""
    # The words that tell them apart, such as healthy_annuitant.
    shared = set.intersection(*({*each.description} for each in parts))
    labels = ["_".join(dict.fromkeys(word for word in each.description if word not in shared)) for each in parts]
    is_clear = all(labels) and len(set(labels)) == len(parts) and max(map(len, labels)) < 40
    return f"_{labels[parts.index(part)] if is_clear else parts.index(part) + 1}"


def as_blocks(rows: Rows, source: str) -> Rows:
    """The same rows with each export as a plain block, and the lines about it emptied. No row changes its place."""
    parts, plain = parts_of(rows, source), list(rows)
    for part in parts:
        above = part.header - 1
        while above >= 0 and _is_about_a_table(rows[above]):
            plain[above] = [None] * len(rows[0])
            above -= 1
        header = rows[part.header]
        if len(part.keys) == 2:
            plain[part.header] = [f"{part.name}({', '.join(part.keys)})", *header[1:]]
        else:
            plain[part.header] = [part.keys[0], part.name, *[None] * (len(header) - 2)]
    return plain


def _is_about_a_table(row: list[Cell]) -> bool:
    return all(map(is_blank, row)) or (isinstance(row[0], str) and row[0].strip().endswith((":", "#")))
