"""A sheet with a small plan of its own. Its inputs make a Basis, and Workings holds its census and its calls."""

from collections.abc import Mapping, Sequence

from xlpension.templates.kit import GENERAL, MONEY, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.kit.page import Position, Value

WORKINGS, CALLS = "Workings", "Calls"
WIDTH = 9
BLANK = '" "'  # LibreOffice discards the stored result of a formula that gave empty text
PlanRows = Sequence[Mapping[str, Value]]
# With these, and a lump sum for the form, a liability is the attributed benefit itself.
UNDISCOUNTED: dict[str, Value] = {"interest": 0, "mortality": 0}
_PLAN_COLUMNS = ("name", "on", "if", "amount", "starts", "ends", "form", "attribution")
_CHARACTERS_IN_A_COLUMN = 14
_ALERT_ROW = 2  # under the subtitle; written last, when the sheet's calls are known


def add_workings(book: Template) -> None:
    for name, about in (
        (WORKINGS, "The members and the Basis behind each topic, and the points of its charts. Nothing here is typed."),
        (CALLS, "Each figure that a topic takes from PEN_MEMBERS, a row for each member on Workings."),
    ):
        sheet = book.sheet(name, name, about, at_back=True)
        sheet.note("The rest of this sheet is not printed.")
        sheet.end_of_print()


def topic_sheet(book: Template, name: str, title: str, subtitle: str) -> Sheet:
    sheet = book.sheet(name, title, subtitle, columns=WIDTH, label_columns=4, column_width=13, widths={0: 15})
    sheet.row = _ALERT_ROW + 1
    return sheet


def plan_grid(sheet: Sheet, name: str, rows: PlanRows) -> None:
    """A Plan that the user can edit, under a defined name. Its amounts take the room that is left."""
    sheet.section("The plan")
    cells = {key: [row.get(key) for row in rows] for key in _PLAN_COLUMNS if any(key in row for row in rows)}
    spans = {key: 1 + any(len(str(cell)) > _CHARACTERS_IN_A_COLUMN for cell in each) for key, each in cells.items()}
    spans["amount"] += WIDTH - sum(spans.values())
    sheet.schedule(
        "plan", [Column(key, key, each, input=True, text=True, span=spans[key]) for key, each in cells.items()]
    )
    sheet.book.define(name, f"{sheet.name}!plan@table")


class Topic:
    def __init__(self, sheet: Sheet, prefix: str, basis: Mapping[str, Value], plan_name: str = "") -> None:
        self.sheet, self.prefix, self.basis = sheet, prefix, dict(basis)
        self.plan_name = plan_name or f"{prefix}_Plan"
        self.workings, self._calls = sheet.book[WORKINGS], sheet.book[CALLS]
        self.members = f"{prefix.lower()}_members"
        self._size = 0
        self._blocks: dict[str, str] = {}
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
        self.assume("mortality", "Mortality after leaving: an SOA table id or name", 826, GENERAL)
        self.basis["death"] = 0

    def plan(self, rows: PlanRows) -> None:
        plan_grid(self.sheet, self.plan_name, rows)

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
        self._calls.section(self.sheet.name)
        names = Column("name", "name", list(self.basis), text=True)
        self.workings.schedule(basis, [names, Column("value", "value", list(self.basis.values()), GENERAL)])
        self.workings.gap()
        ids = Column("id", "id", range(1, size + 1), WHOLE)
        self.workings.schedule(self.members, [ids, *(Column(key, key, each, GENERAL) for key, each in columns.items())])

    def call(self, item: str, benefit: str, method: str) -> str:
        inputs = f'[{self.members}@table],{self.plan_name},[{self.prefix.lower()}_basis@table],""'
        chosen = f',"benefit_name","{benefit}"' if benefit else ""
        return f'PEN_MEMBERS({inputs},"{method}"{chosen},"column","{item}")'

    def figure(self, item: str, benefit: str = "", method: str = "PUC", row: str = "row") -> str:
        """Formula text for one member's item, from one of the plan's benefits or from all.

        `row` is "row" or "next" within a schedule, or else formula text for the member's position.
        """
        key = f"{self.prefix}_{benefit}_{method}_{item}".lower()
        if key not in self._blocks:
            self._blocks[key] = self.call(item, benefit, method)
            self._calls.subheading(f"{benefit or 'All rows'}, {method}")
            self._calls.block(key, f"={self._blocks[key]}", rows=self._size + 1, columns=1, pad=False)
        return f"[{key}@{row}]" if row in ("row", "next") else f"INDEX([{key}@body],{row})"

    def finish(self) -> None:
        """Under the title, say in red what is wrong."""
        message = self.sheet.failure(calls=[(f"{key}@corner", f"={call}") for key, call in self._blocks.items()])
        for number, (condition, cure) in enumerate(reversed(self._faults)):
            key, formula = f"{self.prefix}_fault_{number}", f'=IF(IFERROR({condition},FALSE),{message},"{cure}")'
            self.workings.line(key, f"What is wrong on {self.sheet.name}", formula, GENERAL)
            self.workings.page.cells[self.workings.row - 1, 3].scope = Position(WORKINGS, home=self.sheet.name)
            message = f"[{WORKINGS}!{key}]"
        end, self.sheet.row = self.sheet.row, _ALERT_ROW
        self.sheet.alert(f"={message}", lines=2, key="alert")
        self.sheet.row = end
