"""One workbook in the engine: its formulas loaded, calculated, and kept up to date as inputs change.

An array formula is calculated in a cell of a sheet of our own, and its result is kept here. Each cell of its block
then fetches its part. A large range of constants reaches a PEN_ function from here too, without crossing the engine.
"""

import itertools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from xlpension.books import limits, syntax
from xlpension.books.addresses import LAST_COLUMN, LAST_ROW, Area
from xlpension.books.evaluator import corrections, references
from xlpension.books.evaluator.arrays import WRONG_VALUE, first, fitted, flat, grid
from xlpension.books.evaluator.coercion import may_be_number
from xlpension.books.evaluator.engine import Engine, Value
from xlpension.books.evaluator.pen_calls import CENSUS_ROLES, PenCall, formulas_box, held_range
from xlpension.books.evaluator.translated_calls import translate_call
from xlpension.books.evaluator.translation import Context, Piece, Translation, Translator
from xlpension.books.syntax import Call, Refusal
from xlpension.books.xlsx.document import Document
from xlpension.books.xlsx.sheets import StoredFormula, StoredSheet
from xlpension.cells import Cell, ErrorValue, Rows
from xlpension.errors import PensionError
from xlpension.hosts import calls

_OWN = "Own"  # column A: array formulas; B: a count of the changes to each held range; C: blank; D: shared calls
_SMALLEST_HELD = 200
_SMALLEST_WITH_FORMULAS = 1_000_000  # the engine would fill in every blank of such a range
_MOST_RESIZINGS = 20
_SEES_FORMULAS = re.compile(r"(ISFORMULA|SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


@dataclass(eq=False)
class EngineFormula:
    """A formula in the engine."""

    formula: StoredFormula
    number: int
    reads: list[Area] = field(default_factory=list)
    calls: list[PenCall] = field(default_factory=list)
    refusal: Refusal | None = None
    result: Value = None  # an array formula's, before it is fitted to its block
    shown: Rows = field(default_factory=list)


class Calculation:
    def __init__(self, document: Document, stand_ins: Mapping[Area, object], progress: Callable[[str], None]) -> None:
        self.document = document
        self.stand_ins = stand_ins  # what PEN_ functions are given in place of a range
        self.progress = progress
        self.blocked: dict[StoredFormula, Area] = {}  # dynamic arrays with no room, and the room they need
        self._aliases = {name: f"Sheet_{index}" for index, name in enumerate(document.sheets)} | {"": _OWN}
        self._addresses: dict[Area, str] = {}
        self._numbers_as_text: dict[Area, bool] = {}
        self._bounds: Area | None = None
        self._changes = itertools.count(1)
        self._load()

    def update(self) -> None:
        """Calculate what is out of date. A dynamic array that changes size changes what refers to it: start again."""
        for _ in range(_MOST_RESIZINGS):
            self._engine.calculate()
            dynamic = [entry for entry in self.entries.values() if entry.formula.kind == "dynamic"]
            if not [entry for entry in dynamic if self._resize(entry)]:
                return
            self._load()
        raise PensionError("The sizes of the workbook's dynamic arrays do not settle. Look for one that reads itself.")

    def change(self, cell: Area, value: Cell, replaced: StoredFormula | None) -> bool:
        """Pass on a new constant. False means that it cannot be done in place, and all must be loaded again."""
        beyond = self._bounds and (cell.top >= self._bounds.bottom or cell.left >= self._bounds.right)
        if self.blocked or self._has_refused or beyond or may_be_number(value):
            return False
        if replaced is not None:
            if value is None or self._boxes or any(_SEES_FORMULAS.search(formula.text) for formula in self.entries):
                return False
            del self.entries[replaced]
        self._engine.put_value(self._aliased(cell), value)
        for area, counter in self._counters.items():
            # Marking its readers out of date is slow, and need not be done again until one of them has read it.
            if area.overlaps(cell) and self._held.pop(area, None) is not None:
                self._engine.put_value(counter, float(next(self._changes)))
        return True

    def shown(self, formula: StoredFormula) -> Rows:
        """The values in a formula's cells."""
        entry, area = self.entries[formula], formula.area
        if entry.refusal is not None:
            return fitted(ErrorValue(entry.refusal.shows), area.height, area.width)
        if formula.kind == "plain":
            value = self._engine.value(self._aliased(area))
            return [[0.0 if value is None else value]]
        outcome = self._engine.value(Area.cell(_OWN, entry.number + 1, 1))
        return fitted(outcome, area.height, area.width) if isinstance(outcome, ErrorValue) else entry.shown

    def evaluate(self, text: str) -> EngineFormula:
        """Calculate a formula that is in no cell, as if on the first sheet and free to return an array."""
        formula = StoredFormula(text, Area.cell(next(iter(self.document.sheets)), 1, 1), "dynamic")
        calls_before = len(self._calls)
        entry = self._enter(formula, in_cells=False)
        cell = Area.cell(_OWN, entry.number + 1, 1)
        self._engine.calculate()
        outcome = self._engine.value(cell)
        if isinstance(outcome, ErrorValue):
            entry.result = outcome
        self._engine.put_value(cell, 0.0)
        del self.entries[formula], self._numbered[entry.number], self._calls[calls_before:]
        return entry

    # What a translation asks for.

    def address(self, area: Area) -> str:
        if area not in self._addresses:
            self._addresses[area] = str(self._aliased(area))
        return self._addresses[area]

    def bounds(self) -> Area:
        """From a blank cell of our own, as far down and across as any sheet is used, and one more."""
        if self._bounds is None:
            extents = [sheet.extent() for sheet in self.document.sheets.values()]
            bottom, right = max(area.bottom for area in extents) + 1, max(area.right for area in extents) + 1
            self._bounds = Area("", 1, 3, min(bottom, LAST_ROW), min(right, LAST_COLUMN))
        return self._bounds

    def number(self, formula: StoredFormula) -> int:
        return self.entries[formula].number

    def has_number_as_text(self, area: Area) -> bool:
        if area not in self._numbers_as_text:
            cells = self.document.sheets[area.sheet].constants_in(area)
            self._numbers_as_text[area] = any(may_be_number(cell) for _, _, cell in cells)
        return self._numbers_as_text[area]

    def shared(self, sheet: str, call: Call) -> Translation:
        """A cell of our own that makes this call for all the formulas of a sheet, and what it reads."""
        if (sheet, call.shared) not in self._shared:
            translator = Translator(self, StoredFormula(call.shared, Area.cell(sheet, 1, 1)), translate_call)
            cell = Area.cell(_OWN, len(self._shared) + 1, 4)
            self._engine.put_formula(cell, translate_call(translator, call, Context(arrays=False), True).text)
            self._shared[sheet, call.shared] = Translation(str(cell), translator.reads)
        return self._shared[sheet, call.shared]

    def pen_call(self, formula: StoredFormula, name: str, arguments: list[Piece], is_whole_formula: bool) -> str:
        held = [piece.area is not None and self._can_hold(piece.area) for piece in arguments]
        call = PenCall(name, arguments, held, is_whole_formula)
        self.entries[formula].calls.append(call)
        self._calls.append((self.entries[formula], call))
        texts = [
            self._in_place_of(p.area) if p.area and holds else p.text for p, holds in zip(arguments, held, strict=True)
        ]
        counters = [str(self._counters[p.area]) for p in arguments if p.area in self._boxes and p.area]
        return f"XL_PEN({','.join([str(len(self._calls) - 1), *texts, *counters])})"

    def filled_cells(self, area: Area) -> str:
        """COUNTA of a vast range, for which the engine would set memory aside for every column."""
        counter = self._counter(area)
        return f"XL_FILLED({counter.top},{counter})"

    def _in_place_of(self, held: Area) -> str:
        """What the engine reads for a held range, so that it knows when to call again."""
        if held not in self._boxes:
            return str(self._counters[held])
        if self._boxes[held].size > limits.CELLS:
            raise Refusal(f"The formulas in {held} span more than {limits.CELLS:,} cells. Use a smaller range.")
        return self.address(self._boxes[held])

    # Loading.

    def _load(self) -> None:
        self.entries: dict[StoredFormula, EngineFormula] = {}
        self._numbered: list[EngineFormula] = []
        self._calls: list[tuple[EngineFormula, PenCall]] = []
        self._counters: dict[Area, Area] = {}
        self._boxes: dict[Area, Area] = {}  # the part of a held range that has formulas, if any does
        self._held: dict[Area, dict[bool, object]] = {}  # as a census and as anything else
        self._shared: dict[tuple[str, str], Translation] = {}
        self.repeats: dict[tuple[str, str], tuple[Piece, list[Area]]] = {}
        self._has_refused = False
        self._is_held: dict[Area, bool] = {}
        self._bounds = None
        self._engine = Engine(list(self._aliases.values()), self.document.iteration)
        own: dict[str, Callable[..., Value]] = {
            "PEN": self._run,
            "FILLED": self._filled,
            "KEEP": self._keep,
            "SHOW": self._show,
            "LOCATE": self._locate,
            **{name: self._refusing(function) for name, function in corrections.MAY_REFUSE.items()},
        }
        for name, function in (corrections.REPLACEMENTS | corrections.TESTS | corrections.HELPERS | own).items():
            self._engine.register(f"XL_{name}", function)
        for sheet in self.document.sheets.values():
            self._load_constants(sheet)
        for sheet in self.document.sheets.values():
            self.progress(f"Reading the formulas of {sheet.name}")
            for formula in sheet.formulas.values():
                self._enter(formula)

    def _load_constants(self, sheet: StoredSheet) -> None:
        filled = sorted(row for row, cells in sheet.constants.items() if cells)
        for _, run in itertools.groupby(enumerate(filled), key=lambda item: (item[1] - item[0], item[1] // 5000)):
            rows = [row for _, row in run]
            left = min(min(sheet.constants[row]) for row in rows)
            area = Area(sheet.name, rows[0], left, rows[-1], max(max(sheet.constants[row]) for row in rows))
            if area.size <= 10 * sum(len(sheet.constants[row]) for row in rows):
                self._engine.put_rows(self._aliased(area), sheet.rows(area))
            else:
                for row, column, value in sheet.constants_in(area):
                    self._engine.put_rows(self._aliased(Area.cell(sheet.name, row, column)), [[value]])

    def _enter(self, formula: StoredFormula, in_cells: bool = True) -> EngineFormula:
        entry = self.entries[formula] = EngineFormula(formula, len(self._numbered))
        self._numbered.append(entry)
        is_plain = formula.kind == "plain"
        cell = self._aliased(formula.area) if is_plain else Area.cell(_OWN, entry.number + 1, 1)
        try:
            text, entry.reads = Translator(self, formula, translate_call).translate()
            if formula in self.blocked:
                text = f"XL_KEEP({entry.number},{text})+#SPILL!"
            elif not is_plain:
                text = f"XL_KEEP({entry.number},{text})"
            if reason := self._engine.put_formula(cell, text):
                raise Refusal(f"The formula cannot be calculated here ({reason}). Write it another way.")
        except Refusal as refusal:
            entry.refusal = refusal
            self._engine.put_formula(cell, refusal.shows)
        if in_cells and not is_plain:
            area = self._aliased(formula.area)
            for row, column in area.positions():
                fetch = f"XL_SHOW({cell},{entry.number},{row - area.top},{column - area.left})"
                self._engine.put_formula(Area.cell(area.sheet, row, column), fetch)
        return entry

    def _aliased(self, area: Area) -> Area:
        return Area(self._aliases[area.sheet], area.top, area.left, area.bottom, area.right)

    def _can_hold(self, area: Area) -> bool:
        if area not in self._is_held:
            is_large = area.size >= _SMALLEST_HELD and area not in self.stand_ins
            box = formulas_box(self.document.sheets[area.sheet], area) if is_large else None
            if area in self.stand_ins or area.size >= (_SMALLEST_WITH_FORMULAS if box else _SMALLEST_HELD):
                self._boxes |= {area: box} if box else {}
                self._is_held[area] = True
                self._counter(area)
            else:
                self._is_held[area] = False
        return self._is_held[area]

    def _counter(self, area: Area) -> Area:
        """The cell of our own that changes whenever a constant in the area does."""
        if area not in self._counters:
            self._counters[area] = Area.cell(_OWN, len(self._counters) + 1, 2)
            self._engine.put_value(self._counters[area], 0.0)
        return self._counters[area]

    def _resize(self, entry: EngineFormula) -> bool:
        """Give a dynamic array the cells that its result needs, if they are free. True if anything changed."""
        formula, old = entry.formula, entry.formula.area
        sheet = self.document.sheets[old.sheet]
        failed = formula not in self.blocked and self.shown(formula) is not entry.shown
        rows = grid(None if failed else entry.result)
        needed = old.sized(len(rows), len(rows[0]))
        if needed == self.blocked.get(formula, old):
            return False
        self.blocked.pop(formula, None)
        off_sheet = needed.bottom > LAST_ROW or needed.right > LAST_COLUMN or needed.size > limits.CELLS
        if off_sheet or any(sheet.constants_in(needed)) or sheet.formulas_in(needed) != [formula]:
            self.blocked[formula], needed = needed, old.corner
        for position in old.positions():
            if not needed.holds(*position):
                sheet.edited[position] = None
        formula.area = needed
        return True

    # Functions that the engine calls. They must not touch the engine.

    def _run(self, number: float, *values: Value) -> Value:
        entry, call = self._calls[int(number)]
        self.progress(f"Calculating {call.name} in {entry.formula.area.corner}")
        call.noticed = []
        try:
            for rows in (value for value in values if isinstance(value, list) and value):
                limits.check_cells(len(rows) * len(rows[0]), f"An argument of {call.name}")
            arguments = [
                self._held_range(piece.area, role, value) if held and piece.area else value if piece.text else None
                for piece, held, role, value in zip(call.arguments, call.held, call.roles, values, strict=False)
            ]
        except PensionError as error:
            result: calls.Result | calls.Failure = calls.Failure(error.problems)
        else:
            result = calls.call(call.name, arguments, call.noticed)
        if isinstance(result, calls.Failure):
            call.problems, call.shape = result.problems, (1, 1)
            call.was_given_error = any(isinstance(cell, ErrorValue) for value in values for cell in flat(value))
            outcome: Value = WRONG_VALUE
        else:
            outcome = [list(row) for row in result] if isinstance(result, list) else result
            call.problems, call.shape = (), (len(grid(outcome)), len(grid(outcome)[0]))
        if not call.is_whole_formula:
            return outcome
        entry.result = outcome  # a table need not cross the engine just to be kept
        return first(outcome)

    def _held_range(self, area: Area, role: str, from_engine: Value) -> object:
        if area in self.stand_ins:
            return self.stand_ins[area]
        sheet, is_census, read = self.document.sheets[area.sheet], role in CENSUS_ROLES, self._held.setdefault(area, {})
        if area in self._boxes:
            box = self._boxes[area]
            cells = flat(fitted(from_engine, box.height, box.width))
            return held_range(sheet, area, is_census, dict(zip(box.positions(), cells, strict=True)))
        if is_census not in read:
            read[is_census] = held_range(sheet, area, is_census, {})
        return read[is_census]

    def _filled(self, number: float, _changes: float) -> float:
        area = list(self._counters)[int(number) - 1]
        sheet = self.document.sheets[area.sheet]
        self._held.setdefault(area, {})  # marks it as read, so that `change` has it counted again
        calculated = sum(area.holds(*place) for each in sheet.formulas_in(area) for place in each.area.positions())
        return float(calculated + sum(1 for _ in sheet.constants_in(area)))

    def _keep(self, number: float, value: Value) -> Cell:
        entry = self._numbered[int(number)]
        if not (entry.calls and entry.calls[-1].is_whole_formula):
            entry.result = value
        area = entry.formula.area
        rows = fitted(entry.result, area.height, area.width)
        entry.shown = [[0.0 if cell is None else cell for cell in row] for row in rows]
        return float(next(self._changes))

    def _show(self, outcome: Cell, number: float, down: float, across: float) -> Cell:
        return outcome if isinstance(outcome, ErrorValue) else self._numbered[int(number)].shown[int(down)][int(across)]

    def _refusing(self, function: Callable[..., Value]) -> Callable[..., Value]:
        """A refusal is noted against its formula, where no IFERROR can hide it."""

        def run(number: float, *values: Value) -> Value:
            try:
                return function(*values)
            except Refusal as refusal:
                self._numbered[int(number)].refusal = refusal
                self._has_refused = True
                return ErrorValue(refusal.shows)

        return run

    def _locate(self, number: float, text: Value, is_a1: Value = True) -> Cell:
        """INDIRECT's text as the engine's address, since the engine knows neither our names nor our sheets."""
        entry = self._numbered[int(number)]
        here = entry.formula.area
        if not isinstance(text, str):
            return text if isinstance(text, ErrorValue) else ErrorValue("#REF!")
        try:
            node = syntax.parse(text if is_a1 else references.from_r1c1(text, here))
            area = references.fixed_area(self.document, node, here)
        except Refusal:
            area = None
        if area is None:
            return ErrorValue("#REF!")
        if area not in entry.reads:
            entry.reads.append(area)
        return self.address(area)
