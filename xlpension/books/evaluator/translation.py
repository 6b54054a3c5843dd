"""A workbook's formula rewritten into one that the engine calculates as Excel would, or else refused.

Names and tables become addresses, so the engine needs to know neither. Functions whose names begin XL_ are ours:
see corrections.py and calculation.py.
"""

import itertools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from xlpension.books import limits, syntax
from xlpension.books.addresses import LAST_COLUMN, LAST_ROW, Area
from xlpension.books.evaluator import references
from xlpension.books.syntax import Brackets, Call, Chain, Literal, Name, Node, Reference, Refusal, Signed, TablePart
from xlpension.books.xlsx.document import Document, ExcelTable
from xlpension.books.xlsx.sheets import StoredFormula

_LONGEST_CHAIN = 100
_MAKES_TEXT = re.compile(r'^\(*"|&|(?:CLEAN|CONCAT|CONCATENATE|LEFT|MID|RIGHT|SUBSTITUTE|TEXT|TRIM)\(', re.IGNORECASE)


@dataclass(slots=True)
class Piece:
    """Part of a rewritten formula, with what is known of it before it is calculated."""

    text: str
    many: bool = False  # it may be more than one value
    area: Area | None = None  # the cells it stands for, if they are fixed
    located: bool = False  # it stands for cells that are found by calculation
    name: str = ""  # the defined name or table that it was written as


@dataclass(frozen=True)
class Context:
    arrays: bool  # arithmetic is done on whole ranges, not on the cell of each that is level with the formula
    variables: dict[str, Piece] = field(default_factory=dict)  # those of LET
    names: tuple[str, ...] = ()  # the defined names being put in


class Host(Protocol):
    """What a translation needs of the calculation that will run it."""

    document: Document
    repeats: dict[tuple[str, str], tuple[Piece, list[Area]]]  # by sheet and text, with what each reads

    def address(self, area: Area) -> str: ...
    def bounds(self) -> Area: ...
    def number(self, formula: StoredFormula) -> int: ...
    def has_number_as_text(self, area: Area) -> bool: ...
    def filled_cells(self, area: Area) -> str: ...
    def shared(self, sheet: str, call: Call) -> "Translation": ...
    def pen_call(self, formula: StoredFormula, name: str, arguments: list[Piece], is_whole_formula: bool) -> str: ...


class Translation(NamedTuple):
    text: str
    reads: list[Area]


class Translator:
    def __init__(
        self, host: Host, formula: StoredFormula, call: Callable[["Translator", Call, Context, bool], Piece]
    ) -> None:
        self.host, self.document, self.formula, self.here = host, host.document, formula, formula.area
        self.call = call
        self.reads: list[Area] = []
        self.tree: Node = Literal("")
        self._pieces = 0

    def translate(self) -> Translation:
        if self.formula.kind == "data table":
            raise Refusal("A what-if data table cannot be calculated here. Write each case as a formula of its own.")
        self.tree = syntax.parse(self.formula.text)
        try:
            piece = self.one_value(self.tree, Context(arrays=self.formula.kind != "plain"))
        except RecursionError:
            raise Refusal("The formula and its names nest too deeply. Split it over several cells.") from None
        # INDEX can turn out to be a whole row, and nothing may spill.
        reduce = self.formula.kind == "plain" and (piece.many or "INDEX(" in piece.text)
        return Translation(f"XL_FIRST({piece.text})" if reduce else piece.text, self.reads)

    def one_value(self, node: Node, context: Context) -> Piece:
        """A node where one value belongs. Outside an array formula, a range gives its cell level with the formula."""
        piece = self.piece(node, context, single=True)
        return self.bounded(piece) if context.arrays else self.intersected(piece)

    def piece(self, node: Node, context: Context, single: bool = False) -> Piece:
        piece = self._piece(node, context, single)
        self._pieces += 1
        if max(self._pieces, len(piece.text)) > limits.EXPANDED_CHARACTERS:
            raise Refusal("The formula is too long once its names are put in. Move part of it into a cell.")
        return piece

    def _piece(self, node: Node, context: Context, single: bool) -> Piece:
        match node:
            case Literal(text):
                return Piece(text, many=text.startswith("{"))
            case Reference() | TablePart():
                return self._reference(node, context)
            case Name():
                return self._name(node, context)
            case Call(shared=shared) if shared:
                cell, reads = self.host.shared(self.here.sheet, node)
                self.reads += reads
                return Piece(cell)
            case Call(repeated=repeated) if repeated:
                return self._repeated(node)
            case Call():
                return self.call(self, node, context, single)
            case Signed(before, operand, after):
                value = self.one_value(operand, context)
                sign = "" if "-" not in before else "-" if before.count("-") % 2 else "--"
                return Piece(sign + (self.as_number(value) if sign or after else value).text + after, value.many)
            case Brackets([item]):
                inner = self.piece(item, context, single)
                return inner if inner.area else replace(inner, text=f"({inner.text})")
            case Chain(_, [":" | " ", *_]):
                return self._range(node, context)
            case Chain():
                return self._operation(node, context)
        raise Refusal("A list of ranges in brackets cannot be calculated here. Give each as an argument of its own.")

    def _repeated(self, call: Call) -> Piece:
        key = self.here.sheet, call.repeated
        if key not in self.host.repeats:
            apart = Translator(self.host, self.formula, self.call)
            self.host.repeats[key] = self.call(apart, call, Context(arrays=False), False), apart.reads
        piece, reads = self.host.repeats[key]
        self.reads += reads
        return piece

    def fixed(self, area: Area, name: str = "") -> Piece:
        self.reads.append(area)
        return Piece(self.host.address(area), area.size > 1, area, name=name)

    def bounded(self, piece: Piece) -> Piece:
        """Whole columns and rows cut down to the part in use, so that all come to the same size."""
        area = piece.area
        if area is None or not piece.many:
            return piece
        if area.bottom == LAST_ROW or area.right == LAST_COLUMN:
            used = self.host.bounds()
            bottom = max(area.top, used.bottom) if area.bottom == LAST_ROW else area.bottom
            right = max(area.left, used.right) if area.right == LAST_COLUMN else area.right
            area = area._replace(bottom=bottom, right=right)
            piece = self.fixed(area, piece.name)
        if area.size > limits.CELLS:
            raise Refusal(f"{area} is more than {limits.CELLS:,} cells to work on one by one. Use a smaller range.")
        return piece

    def as_number(self, piece: Piece, always: bool = False) -> Piece:
        """The engine cannot read "$1,200" as a number, nor text as a date. We can, but slowly: only where needed."""
        area = piece.area
        if area is None:
            may_be_text = bool(_MAKES_TEXT.search(piece.text))
        else:
            source = self.document.sheets[area.sheet].formulas.get((area.top, area.left))
            may_be_text = bool(source and _MAKES_TEXT.search(source.text)) or self.host.has_number_as_text(area)
        return self.checked("NUMBER", piece) if always or may_be_text else piece

    def checked(self, step: str, piece: Piece) -> Piece:
        """The piece put through a step that may refuse this formula."""
        return Piece(f"XL_{step}({self.host.number(self.formula)},{piece.text})", piece.many)

    def only(self, piece: Piece) -> Piece:
        """A piece that is refused if it turns out to be several values."""
        return Piece(self.checked("ONLY", piece).text) if piece.many else piece

    def intersected(self, piece: Piece) -> Piece:
        area, here, text = piece.area, self.here, piece.text
        if piece.many and piece.located:
            return Piece(f"XL_AT({text},{here.top}-ROW({text}),{here.left}-COLUMN({text}))")
        if area is None or not piece.many:
            return piece
        row, column = (here.top if area.height > 1 else area.top), (here.left if area.width > 1 else area.left)
        return self.fixed(Area.cell(area.sheet, row, column)) if area.holds(row, column) else Piece("#VALUE!")

    def _reference(self, node: Reference | TablePart, context: Context) -> Piece:
        if isinstance(node, TablePart):
            return self.fixed(references.table_area(self.document, node, self.here), node.table)
        areas = references.areas_of(self.document, node, self.here, in_name=bool(context.names))
        if len(areas) != 1:
            raise Refusal(f"A range across the sheets {node.sheet} can be used only in SUM and its like.", "#REF!")
        return self.fixed(areas[0])

    def _name(self, node: Name, context: Context) -> Piece:
        variable = context.variables.get(node.name.casefold().removeprefix("_xlpm."))
        if variable is not None:
            return variable
        found = references.definition(self.document, node, self.here)
        if isinstance(found, ExcelTable):
            return self._reference(TablePart(found.name, ""), context)
        key = f"{found.sheet}!{found.name}"
        if key in context.names:
            raise Refusal(f"The name {found.name} is defined by way of itself.", "#REF!")
        piece = self.piece(syntax.parse(found.text), Context(arrays=True, names=(*context.names, key)))
        return replace(piece, text=piece.text if piece.area else f"({piece.text})", name=found.name)

    def _range(self, node: Chain, context: Context) -> Piece:
        """The operators that join ranges: a colon spans them, and a space takes what they share."""
        result, *others = (self.piece(operand, context) for operand in node.operands)
        for operator, other in zip(node.operators, others, strict=True):
            if result.area and other.area and result.area.sheet == other.area.sheet:
                start, end = (min, max) if operator == ":" else (max, min)
                one, two = result.area, other.area
                corners = start(one.top, two.top), start(one.left, two.left)
                area = Area(one.sheet, *corners, end(one.bottom, two.bottom), end(one.right, two.right))
                result = self.fixed(area) if min(area.height, area.width) > 0 else Piece("#NULL!")
            elif result.text.startswith("XLOOKUP(") or other.text.startswith("XLOOKUP("):
                raise Refusal("XLOOKUP cannot be one end of a range here. Use INDEX and MATCH.")
            elif operator == ":":
                result = Piece(f"{result.text}:{other.text}", many=True, located=True)
            else:
                raise Refusal("A space between ranges works here only on fixed ranges of one sheet. Use INDEX.")
        return result

    def _operation(self, node: Chain, context: Context) -> Piece:
        if len(node.operands) > _LONGEST_CHAIN and node.operators[0] in "+-&":
            node = _in_runs(node)
        pieces = [self.one_value(operand, context) for operand in node.operands]
        many = any(piece.many for piece in pieces)
        if node.operators[0] == "&":
            return Piece("&".join(as_text(piece).text for piece in pieces), many)
        if node.operators[0] not in syntax.COMPARISONS:
            pieces = list(map(self.as_number, pieces))
        text = pieces[0].text
        for count, (sign, piece) in enumerate(zip(node.operators, pieces[1:], strict=True), start=1):
            if sign in syntax.COMPARISONS:
                text = f'XL_COMPARE("{sign}",{text},{piece.text})'
            elif sign in "+-" and node is self.tree and count == len(node.operators):
                text = f"XL_LAST_SUM(1*({text}),{sign}1*({piece.text}))"
            else:
                text += sign + piece.text
        return Piece(text, many)


def _in_runs(chain: Chain) -> Chain:
    """A long sum or join in bracketed runs, since the engine takes only so many operators in a row."""
    operator, nothing = ("&", Literal('""')) if chain.operators[0] == "&" else ("+", Literal("0"))
    signs = [operator, *chain.operators]
    runs: list[Node] = [
        Brackets([Chain([nothing, *chain.operands[start:end]], signs[start:end])])
        for start, end in itertools.pairwise(range(0, len(signs) + _LONGEST_CHAIN - 1, _LONGEST_CHAIN - 1))
    ]
    return Chain(runs, [operator] * (len(runs) - 1))


def as_text(piece: Piece) -> Piece:
    is_quoted = piece.text.startswith('"') and piece.text.endswith('"')
    return piece if is_quoted else Piece(f"XL_AS_TEXT({piece.text})", piece.many)


def joined(name: str, pieces: Iterable[Piece]) -> str:
    return f"{name}({','.join(piece.text for piece in pieces)})"
