"""A paper's workbook on a user's own inputs: what is still the example's, and which exhibits are withheld."""

from collections.abc import Mapping
from datetime import date

from xlpension.cells import to_serial
from xlpension.templates.kit import GENERAL, TRUE_OR_FALSE, Column, Sheet, formats
from xlpension.templates.kit.input_sheets import InputRows, plain
from xlpension.templates.kit.page import cell_at, operand, quoted

_TELLING_LENGTH = 20  # shorter text is a heading or a word, which any plan may share
_NOTICE = "Take note."
NOTICE_HEADLINE = {"Take note": '=IF([Workings!notice]=" ","nothing is withheld",TRIM([Workings!notice]))'}


def is_example(name: str, rows: InputRows) -> str:
    """Formula text: the range still has as many cells as `rows`, the same total, and the same formulas."""
    cells = [plain(cell) for row in rows for cell in row if plain(cell) not in (None, "")]
    total = sum(to_serial(c) if isinstance(c, date) else c for c in cells if isinstance(c, int | float | date))
    texts = dict.fromkeys(quoted(c) for c in cells if isinstance(c, str) and len(c) > _TELLING_LENGTH)
    tests = [f"COUNTA({name})={len(cells)}", f"ABS(SUM({name})-{total:.6f})<0.00001"]
    tests += [f"SUMPRODUCT(--({name}={text}))>0" for text in texts]
    return f"AND({','.join(tests)})"


def has_rows(name: str) -> str:
    """Formula text: the range holds something under its header."""
    return f"COUNTA({name})>COUNTA(INDEX({name},1,0))"


def say_if_withheld(sheet: Sheet, shown: str) -> None:
    """A red line above figures that are blank while the flag `shown` is FALSE."""
    sheet.alert(f'=IF([{shown}]," ","The figures below are withheld: see the Summary.")')


def flag(workings: Sheet, key: str, label: str, condition: str) -> None:
    """A line that is FALSE if its condition cannot be worked out."""
    workings.line(key, label, f"=IFERROR({condition},FALSE)", TRUE_OR_FALSE)


def still_the_examples(workings: Sheet, is_own: str, inputs: Mapping[str, str]) -> tuple[str, str]:
    """The notice for inputs, each with its test, that are left beside a census for which `is_own` holds."""
    for number, (name, test) in enumerate(inputs.items()):
        flag(workings, f"example_{number}", f"{name} is the example's", test)
    names = "&".join(f'IF([example_{number}],", {name}","")' for number, name in enumerate(inputs))
    workings.line("examples", "Their names", f'=MID({names}&" ",3,200)', GENERAL)
    message = '="Census is your own, but these are still the example\'s: "&TRIM([examples])&"."'
    return f'AND({is_own},TRIM([examples])<>"")', message


def add_notices(summary: Sheet, workings: Sheet, notices: list[tuple[str, str]], otherwise: str, lines: int) -> None:
    """In red, each message whose condition holds; until one does, `otherwise`. A message is text or a formula."""
    messages = [f'=IF(IFERROR({condition},FALSE),{operand(message)}&" "," ")' for condition, message in notices]
    workings.section("What the first page is to say")
    joined = Column("so_far", "All so far", "=[so_far@prev]&[notice]", text=True, first="=[notice]")
    workings.schedule("notices", [Column("notice", "Notice", messages, text=True), joined])
    workings.line("notice", "Together", '=TRIM([notices.so_far@last])&" "', GENERAL)
    workings.line("no_notice", "If there is none", otherwise, GENERAL)
    rule: dict[str, object] = {"type": "text", "criteria": "begins with", "value": _NOTICE}
    summary.page.highlights.append((cell_at(summary.name, summary.row, 0), rule, {"font_color": formats.RED}))
    summary.text(f'=IF([Workings!notice]=" ",[Workings!no_notice],"{_NOTICE} "&[Workings!notice])', lines=lines)
