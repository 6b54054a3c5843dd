"""What is still the made-up example's. It gives a plausible report on no plan, so a final report must have none."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from xlpension.cells import to_serial
from xlpension.model.settings import TABLE_NAMES
from xlpension.templates.client.details import IS_FINAL, NOT_FINAL
from xlpension.templates.client.given import ExampleClient, Figure, Year
from xlpension.templates.client.inputs import Inputs, listed
from xlpension.templates.client.report import Report
from xlpension.templates.kit import GENERAL, WHOLE, Formula, Sheet, Template
from xlpension.templates.kit.input_sheets import InputCell, InputRows, plain
from xlpension.templates.kit.page import Value, quoted

EXAMPLE_INPUTS = ("Own_Figures", "Prior_Example_Figures")
_PRIOR_TERMS = ("Prior_Plan", "Prior_Basis", "Prior_Tables")
_LEAST_AMOUNT = 1000  # smaller numbers in a table are years and counts, which any plan may share


def add(
    book: Template, workings: Sheet, shared: Inputs, reports: Sequence[Report], example: ExampleClient | None
) -> None:
    """Adds [leftovers], [prior_left_over], and lines such as [Prior_Plan_left_over] and [irc430_leftovers]."""
    parts = ("shared", *(report.book.part.name for report in reports))
    workings.section("The example's figures")
    if example is None:
        for key in ("prior_left_over", *(f"{name}_left_over" for name in _PRIOR_TERMS)):
            workings.line(key, "Left over from the example (1 or 0)", 0, WHOLE)
        for key in ("leftovers", *(f"{part}_leftovers" for part in parts)):
            workings.line(key, "None: the book did not begin as an example", " ", GENERAL)
        return
    shared.sheet.section("The made-up example")
    label = "Figures that match the example's, but are the client's own"
    shared.cell("Own_Figures", label, span=4, remark="As the Cover names them, with commas")
    label = "Example's figures that last year's results rest on"
    shared.cell("Prior_Example_Figures", label, span=4, remark="Filled in by roll. Type none once they are put right")
    workings.line("example", "The example that the book began as", example.key, GENERAL, name="Example_Name")
    sheet = book.sheet("Example", "The example's figures", "Which are still in use", widths={0: 24}, at_back=True)
    sheet.line("own", "Vouched for", '=","&SUBSTITUTE(Own_Figures," ","")&","', GENERAL)
    conditions = dict(_shared(example))
    _list(sheet, "shared", conditions)
    for report in reports:
        name = report.book.part.name
        _list(sheet, name, dict(_of_report(report, example.figures.get(name, {}))))
    for part in parts:
        workings.line(f"{part}_leftovers", part, _names(f"[in_use_{part}]"), GENERAL)
    workings.line("leftovers", "All", _names("&".join(f"[in_use_{part}]" for part in parts)), GENERAL)
    shared.carry("Prior_Example_Figures", "Carried to next year", '=IF([leftovers]=" ","none",[leftovers])', GENERAL)
    only_prior = "=IF(AND([found_shared.holds@1]=0,[found_shared.holds@2]=1),1,0)"
    workings.line("prior_left_over", "Of the censuses, only last year's is the example's (1 or 0)", only_prior, WHOLE)
    for name in _PRIOR_TERMS:
        found = f"[found_shared.holds@{list(conditions).index(name) + 1}]" if name in conditions else 0
        workings.line(f"{name}_left_over", f"And so is {name}", f"=[prior_left_over]*{found}", WHOLE)
    claim = (
        "A final report uses no figure of the example's. The Cover names each: replace it, or list it in Own_Figures"
    )
    sheet.check(claim, '=[leftovers]=" "', when=IS_FINAL, why_not=NOT_FINAL)


def _names(lists: str) -> str:
    """Each list is a space, and then its names, each after a comma."""
    return f'=IF(TRIM({lists})=""," ",MID(SUBSTITUTE(TRIM({lists})," ,",","),3,9999))'


def _list(sheet: Sheet, key: str, conditions: Mapping[str, str]) -> None:
    sheet.section("Shared by the reports" if key == "shared" else key)
    if not conditions:
        sheet.line(f"in_use_{key}", "In use", " ", GENERAL)
        return
    is_own = 'ISNUMBER(SEARCH(","&SUBSTITUTE([label]," ","")&",",[own]))'
    listed(sheet, f"found_{key}", {name: f"AND({test},NOT({is_own}))" for name, test in conditions.items()}, "In use")
    sheet.line(f"in_use_{key}", "In use", f"=[found_{key}.so_far@last]", GENERAL)


def _of_report(report: Report, figures: Mapping[str, Figure]) -> Iterator[tuple[str, str]]:
    """A 0 is no figure of anyone's, and a single word, such as a method's name, is a convention."""
    part = report.book.part
    for name, figure in figures.items():
        if name in report.inputs.plans:
            for row, test in _plan(name, figure):  # type: ignore[arg-type]
                used_if = report.inputs.used_if.get(name, "TRUE")
                yield f"{part.defined_name(name)} {row}", part.rewritten(f"{test},{used_if}")
        elif name in report.inputs.censuses:
            yield part.defined_name(name), part.rewritten(_members(name, figure))  # type: ignore[arg-type]
        elif name in report.inputs.names and figure and not isinstance(figure, date) and not str(figure).isalpha():
            is_table = isinstance(figure, Sequence) and not isinstance(figure, str)
            test = _holds_any(name, figure) if is_table else f"{name}={_literal(figure)}"  # type: ignore[arg-type]
            used_if = report.inputs.used_if.get(name, "")
            yield part.defined_name(name), part.rewritten(f"{test},{used_if}" if used_if else test)


def _holds_any(name: str, rows: Sequence[Sequence[Value]]) -> str:
    numbers = [cell for row in rows for cell in row if isinstance(cell, int | float) and cell]
    telling = dict.fromkeys([number for number in numbers if abs(number) >= _LEAST_AMOUNT] or numbers)
    return f"SUMPRODUCT(COUNTIF({name},{{{','.join(map(str, telling))}}}))>0" if telling else "FALSE"


def _shared(example: ExampleClient) -> Iterator[tuple[str, str]]:
    """The two censuses come first. Once the book is rolled, the Prior sheets hold its own last year."""
    now, then = example.this_year, example.last_year
    not_rolled = 'Prior_Example_Figures=""'
    yield "Census", _members("Census", now.census)
    yield "Prior_Census", f"{not_rolled},{_members('Prior_Census', then.census)}"
    yield "Plan_Name", f"Plan_Name={_literal(example.name)}"
    yield from ((f"Plan {name}", test) for name, test in _plan("Plan", now.plan))
    yield from ((f"Basis {name}", test) for name, test in _basis("Basis", now))
    for name, test in _tables("Tables", now.tables):
        yield f"Tables {name}", f'{test},COUNTIF(Basis,"*{name}*")+COUNTIF(Plan,"*{name}*")>0'
    for name, tests in {
        "Prior_Plan": _plan("Prior_Plan", then.plan),
        "Prior_Basis": _basis("Prior_Basis", then),
        "Prior_Tables": _tables("Prior_Tables", then.tables),
    }.items():
        if first := next(tests, None):
            yield name, f"{not_rolled},{first[1]}"
    yield "last year's results (see Prior_Example_Figures)", 'Prior_Example_Figures<>"",Prior_Example_Figures<>"none"'


def _members(name: str, census: InputRows) -> str:
    """The last member is looked for too, since a shorter census pasted over the example's leaves its end."""
    if len(census) < 2:
        return "FALSE"
    member, status, born = map(list(census[0]).index, ("id", "status", "birth_date"))
    ids, births = (f'INDEX({name},0,MATCH("{heading}",INDEX({name},1,0),0))' for heading in ("id", "birth_date"))
    *_, last = (row for row in census if row[status] not in ("dead", "paid_out"))
    found = [f"COUNTIFS({ids},{_literal(row[member])},{births},{_literal(row[born])})" for row in (census[1], last)]
    return f"{'+'.join(found)}>0"


def _plan(name: str, plan: InputRows) -> Iterator[tuple[str, str]]:
    """A row is known by an amount with a figure in it, or by its note, which would be printed over another formula."""
    for row in plan[1:]:
        cells = dict(zip(plan[0], row, strict=False))
        telling = [cells["amount"]] if re.search(r"\b\d", str(plain(cells["amount"]))) else []
        telling += [cells["note"]] if cells.get("note") else []
        if telling:
            yield str(row[0]), "+".join(f"SUMPRODUCT(--({name}={_literal(cell)}))" for cell in telling) + ">0"


def _basis(name: str, year: Year) -> Iterator[tuple[str, str]]:
    """Whole numbers and single words, such as 12 payments a year, are conventions that many plans share.

    The IRS's tables are law, and no figure of the example's.
    """
    for column, settings in {"": year.basis, **year.columns}.items():
        for setting, cell in settings.items():
            value = plain(cell)
            is_telling = isinstance(value, float) or (isinstance(value, str) and not value.isalpha())
            if (is_telling or setting in TABLE_NAMES) and not isinstance(cell, Formula) and '"IRS ' not in str(value):
                test = f'SUMPRODUCT((INDEX({name},0,1)="{setting}")*({name}={_literal(cell)}))>0'
                yield f"{column} {setting}".strip(), test


def _tables(name: str, blocks: Sequence[InputRows]) -> Iterator[tuple[str, str]]:
    """A column of rates is known by its heading, and by any two of the first four rates under it."""
    for header, *rows in blocks:
        for place, heading in enumerate(header[1:], 2):
            under = f'MATCH("{heading}",INDEX({name},0,{place}),0)'
            rates = (
                f"(INDEX({name},{under}+{n},{place})={_literal(row[place - 1])})" for n, row in enumerate(rows[:4], 1)
            )
            yield str(heading), "+".join(rates) + ">1"


def _literal(cell: InputCell) -> str:
    value = plain(cell)
    if isinstance(value, str):
        return quoted(value)
    return f"{to_serial(value):.0f}" if isinstance(value, date) else repr(value)
