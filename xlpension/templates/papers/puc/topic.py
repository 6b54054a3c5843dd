"""A sheet with a small plan of its own, worked out in its cells and then checked against the PEN_ functions."""

from collections.abc import Mapping, Sequence

from xlpension.templates.kit import GENERAL, MONEY, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.kit.page import Position, Tabs, Value
from xlpension.templates.papers.own_inputs import flag

PANEL = "Panel (1991)"
WORKINGS = "Workings"
WIDTH = 9
BLANK = '" "'  # LibreOffice discards the stored result of a formula that gave empty text
PlanRows = Sequence[Mapping[str, Value]]
# With these, and a lump sum for the form, a liability is the attributed benefit itself.
UNDISCOUNTED: dict[str, Value] = {"interest": 0, "mortality": 0}
_PLAN_COLUMNS = ("name", "on", "if", "amount", "starts", "ends", "form", "attribution")
_CHARACTERS_IN_A_COLUMN = 11
_ALERT_ROW = 2  # under the subtitle; written last, when the sheet's calls are known
_EDITED = (
    "The plan's rows were changed. Their figures are at the foot of this sheet; the arithmetic does not follow them."
)


def add_workings(book: Template) -> None:
    about = "The members and the Basis behind each topic, and the points of its charts. Nothing here is typed."
    book.sheet(WORKINGS, WORKINGS, about, at_back=True)


def topic_sheet(book: Template, name: str, title: str, subtitle: str, source: str) -> Sheet:
    source = f"{PANEL}, {source}"
    sheet = book.sheet(name, title, subtitle, columns=WIDTH, label_columns=4, column_width=10.9, source=source)
    sheet.row = _ALERT_ROW + 1
    return sheet


def plan_sheet(book: Template, name: str, title: str, subtitle: str, source: str = "") -> Sheet:
    """For the book's own plan, whose amounts need wider columns."""
    tabs, widths = Tabs.EXHIBITS if source else Tabs.FRONT, dict.fromkeys(range(4), 12)
    return book.sheet(name, title, subtitle, label_columns=4, column_width=17, widths=widths, tabs=tabs, source=source)


def plan_grid(sheet: Sheet, name: str, rows: PlanRows) -> None:
    """A Plan that the user can edit, under a defined name. Workings keeps a copy, to tell whether it was."""
    cells = {key: [row.get(key) for row in rows] for key in _PLAN_COLUMNS if any(key in row for row in rows)}
    spans = {key: 1 + any(len(str(cell)) > _CHARACTERS_IN_A_COLUMN for cell in each) for key, each in cells.items()}
    spans["amount"] += WIDTH - sum(spans.values())

    def columns(is_input: bool) -> list[Column]:
        return [Column(key, key, each, input=is_input, text=True, span=spans[key]) for key, each in cells.items()]

    sheet.section("The same plan, as rows for the PEN_ functions")
    sheet.schedule("plan", columns(True))
    sheet.book.define(name, f"{sheet.name}!plan@table")
    workings, copy = sheet.book[WORKINGS], f"[{name}_copy@table]"
    workings.section(f"{name}, as the arithmetic on {sheet.name} has it")
    workings.schedule(f"{name}_copy", columns(False))
    flag(
        workings,
        f"{name}_stands",
        "It is unchanged",
        f"AND(ROWS({name})=ROWS({copy}),SUMPRODUCT(--({name}<>{copy}))=0)",
    )


class Topic:
    def __init__(self, sheet: Sheet, prefix: str, basis: Mapping[str, Value], plan_name: str = "") -> None:
        self.sheet, self.prefix, self.basis = sheet, prefix, dict(basis)
        self.plan_name = plan_name or f"{prefix}_Plan"
        self.workings = sheet.book[WORKINGS]
        self.members = f"{prefix.lower()}_members"
        self._size = 0
        self._rows: PlanRows = ()
        self._blocks: dict[str, tuple[str, str]] = {}  # each with its heading and its call
        self._faults: list[tuple[str, str]] = []

    def given(self, name: str, label: str, value: float, format: str = MONEY, remark: str = "") -> str:
        """An input that describes the member. Gives its defined name."""
        defined = f"{self.prefix}_{name.title()}"
        between = {PERCENT: (-0.5, 1), WHOLE: (0, 100)}.get(format)
        self.sheet.input(defined, label, value, format, between=between, remark=remark)
        return defined

    def assume(self, name: str, label: str, value: float, format: str = PERCENT) -> str:
        """An input that is in the Basis, so that the plan can name it."""
        defined = self.given(name, label, value, format, remark=name)
        self.basis[name] = f"={defined}"
        return defined

    def assume_pensions(self, interest: float = 0.08) -> None:
        """Pensions are valued on a table, and no one dies in service."""
        self.assume("interest", "Interest", interest)
        self.assume("mortality", "Mortality after leaving: an SOA table", 826, GENERAL)
        self.basis["death"] = 0

    def plan(self, rows: PlanRows) -> None:
        """They go at the foot of the sheet, with the functions' figures."""
        self._rows = rows

    def caution(self, condition: str, otherwise: str) -> None:
        self._faults.append((condition, otherwise))

    def require(self, claim: str, condition: str) -> None:
        """Something that the sheet's layout needs of its inputs."""
        self.caution(condition, f"The figures below are not valid. Change the inputs so that {claim}.")
        self.sheet.check(f"{self.sheet.name}: {claim}", f"={condition}")

    def census(self, size: int, columns: Mapping[str, str | Sequence[Value]]) -> None:
        """Lay out the members. Call it once the Basis is complete."""
        self._size, basis = size, f"{self.prefix.lower()}_basis"
        self.workings.section(self.sheet.name)
        names = Column("name", "name", list(self.basis), text=True)
        self.workings.schedule(basis, [names, Column("value", "value", list(self.basis.values()), GENERAL)])
        self.workings.gap()
        ids = Column("id", "id", range(1, size + 1), WHOLE)
        self.workings.schedule(self.members, [ids, *(Column(key, key, each, GENERAL) for key, each in columns.items())])

    def call(self, item: str, benefit: str, method: str) -> str:
        inputs = f'[{self.members}@table],{self.plan_name},[{self.prefix.lower()}_basis@table],""'
        chosen = f',"benefit_name","{benefit}"' if benefit else ""
        return f'PEN_MEMBERS({inputs},"{method}"{chosen},"column","{item}")'

    def valued(self, item: str, benefit: str = "", method: str = "PUC") -> str:
        """The key of a block at the foot of the sheet: each member's item, from one of the plan's rows or from all."""
        key = f"{self.prefix}_{benefit}_{method}_{item}".lower()
        self._blocks[key] = f"{benefit or 'All rows'}, {method}", self.call(item, benefit, method)
        return key

    def compare(self, what: str, in_cells: str, by_function: str) -> None:
        self.sheet.check_equal(
            f"{self.sheet.name}. {what}: the arithmetic agrees with PEN_MEMBERS",
            f"={in_cells}",
            f"={by_function}",
            when=f"=[{self.plan_name}_stands]",
            why_not="The plan's rows were changed",
        )

    def finish(self, member_key: str = "age") -> None:
        """Add the functions' figures, by that column of the census. Under the title, say in red what is wrong."""
        self._add_blocks(member_key)
        calls = [(f"{key}@corner", f"={call}") for key, (_, call) in self._blocks.items()]
        message = self.sheet.failure(f'=IF([{self.plan_name}_stands]," ","{_EDITED}")', calls)
        self.workings.gap()
        for number, (condition, cure) in enumerate(reversed(self._faults)):
            key, formula = f"{self.prefix}_fault_{number}", f'=IF(IFERROR({condition},FALSE),{message},"{cure}")'
            self.workings.line(key, f"What is wrong on {self.sheet.name}", formula, GENERAL)
            self.workings.page.cells[self.workings.row - 1, 3].scope = Position(WORKINGS, home=self.sheet.name)
            message = f"[{WORKINGS}!{key}]"
        self.sheet.row = _ALERT_ROW
        self.sheet.alert(f"={message}", lines=2, key="alert")

    def _add_blocks(self, member_key: str) -> None:
        sheet = self.sheet
        sheet.end_of_print()
        if self._rows:
            plan_grid(sheet, self.plan_name, self._rows)
        sheet.section("By PEN_MEMBERS, from the plan's rows")
        sheet.columns({key: heading for key, (heading, _) in self._blocks.items()}, start=1)
        top = sheet.row
        sheet.schedule(
            "valued", [Column("key", member_key, f"=[{self.members}.{member_key}@row]", WHOLE)], rows=self._size
        )
        for place, (key, (_, call)) in enumerate(self._blocks.items(), 1):
            sheet.row = top
            sheet.block(key, f"={call}", rows=self._size + 1, columns=1, format=[MONEY], pad=False, left=place)
