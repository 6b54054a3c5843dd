"""What is promised for good. A line may be added to public_surface.txt; none may be changed or removed."""

import dataclasses
import enum
import inspect
import re
import typing
import zipfile

import typer
from host_cases import calculated
from project_paths import TESTS, WORKBOOKS

import xlpension
from xlpension import templates
from xlpension.cli.app import app
from xlpension.engine.methods import METHODS
from xlpension.engine.results import ALL_ITEMS
from xlpension.errors import PensionError, Place, Problem
from xlpension.functions.registry import PICKING_OPTIONS, all_functions
from xlpension.inputs import basis, history, prior_members, spellings
from xlpension.inputs.census import headers
from xlpension.inputs.census import options as census_options
from xlpension.inputs.plan import NOTE_HEADERS
from xlpension.inputs.tables.blocks import KEY_NAMES
from xlpension.life import irs_names
from xlpension.life.payment_rules import TIMINGS
from xlpension.life.table_names import OTHER_NAMES
from xlpension.model import census, plan
from xlpension.model.census_settings import CENSUS_SETTINGS
from xlpension.model.decrements import DECREMENTS
from xlpension.model.forms.grammar import WORDS as FORM_WORDS
from xlpension.model.formula import calls, names
from xlpension.model.formula.builtins import ANY
from xlpension.model.settings import DEFAULTS, WORDS
from xlpension.model.standard_names import _member_facts
from xlpension.model.tables import LISTED_ONLY

PINNED = TESTS / "public_surface.txt"
HIRES = [["id", "age", "service", "pay"], ["new", 30, 0, 40_000]]
FLAT_PLAN = [["name", "on", "amount"], ["flat", "retirement", 900]]
POOLED = {"pooling": "group", "confidence": 0.5, "distribution": "exact"}
POLICY = {"method": "PUC", "assets": 1e5, "amortization": 10, "smoothing": 5, "entrants": HIRES, "growth": 0}
# Options and arguments that bring out other words and columns than a function's first example. None leaves one out.
SETTINGS = {
    "PEN_BENEFITS": {
        "for totals": {"show": "totals", "formulas": [["accrued", "1000 * credited"]]},
        "for changes": {"show": "changes", "new_plan": FLAT_PLAN},
        "for change_totals": {"show": "change_totals", "new_plan": FLAT_PLAN},
    },
    "PEN_CASH_FLOWS": {"with method": {"method": "PUC"}},
    "PEN_PENSIONERS": {
        "with pensions": {"group": [[64, 100, 900]], "interest": 0.03},
        "with widows": {"widows": [[60, 0.8, 57, 0.1, 66]], "widow_share": 0.5, "table2": 806, "start_age2": 65},
    },
    "PEN_PROJECTION": {"with a policy": POLICY},
    "PEN_SIMULATION": {
        "with a policy": POLICY | {"contribution_rate": None, "paths": 100, "show": "percentiles", "shortfall": "show"},
        "for a level rate": {"contribution_rate": None, "paths": 100, "show": "level_rate", "method": "PUC"},
    },
    "PEN_VALUATION": {"with pooling": POOLED | {"methods": "PUC"}},
}
CHOOSE_THE_TABLE = ("show", "by", "step")
NAMED_ROWS = ("item", "source")  # the first headers of the tables whose rows are picked by name


def python():
    for name in xlpension.__all__:
        yield f"xlpension.{name}"
        if inspect.isfunction(function := getattr(xlpension, name)):
            yield f"signature xlpension.{name}{signature(function)}"
    for name, member in inspect.getmembers(xlpension.Book):
        if inspect.isfunction(member) and (not name.startswith("_") or name.endswith("__")):
            yield f"Book.{name}({', '.join(list(inspect.signature(member).parameters)[1:])})"
            yield f"signature Book.{name}{signature(member)}"
        elif isinstance(member, property) and not name.startswith("_"):
            yield f"Book.{name}"
    yield from (f"PensionError.{name}" for name in vars(PensionError("")))
    yield from (f"PensionWarning.{name}" for name in vars(xlpension.PensionWarning(Problem(""))))
    yield from (f"{kind.__name__}.{field.name}" for kind in (Problem, Place) for field in dataclasses.fields(kind))


def signature(function):
    """With its defaults, and without its types. A function as a default is shown as ..."""
    parameters = inspect.signature(function).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return re.sub(r"<function .*? at \w+>", "...", str(bare))


def cell_functions():
    for function in all_functions():
        name = function.cell_name
        yield f"{name}({', '.join(argument.name for argument in function.arguments)})"
        yield from (f"{name} option {option.name}" for option in function.options)
        _, arguments, given = next(made for made in calculated(function.examples[0].formula)[1] if made[0] == name)
        example = {key: value for key, value in given if key not in {each.name for each in PICKING_OPTIONS}}
        for label, more in {"": {}, **SETTINGS.get(name, {})}.items():
            options = {key: value for key, value in (example | more).items() if value is not None}
            yield from words_and_columns(function, arguments, options, f"{name} {label}".strip())
    yield from (f"method {short} {long}" for short, long in METHODS.items())
    yield from (f"item {item}" for item in ALL_ITEMS)
    yield from (f"timing {word}" for word in TIMINGS)


def words_and_columns(function, arguments, options, label):
    """An option's words are those that the function offers when it is given another."""

    def result(**more):
        given = options | more
        required = [given.pop(each.name, usual) for each, usual in zip(function.arguments, arguments, strict=True)]
        try:
            return function.run(required, list(given.items()))
        except PensionError as error:
            return error

    tables = {label: result()}
    assert not isinstance(tables[label], PensionError), tables
    for option in (each.name for each in function.own_options):
        refusal = result(**{option: "?"})
        offered = isinstance(refusal, PensionError) and re.search(r"Give one of (.*?)\.", str(refusal))
        for word in offered[1].split(", ") if offered else ():
            yield f"{function.cell_name} option {option} {word}"
            if option in CHOOSE_THE_TABLE and label == function.cell_name:
                tables[f"{label} {option} {word}"] = result(**{option: word})
    for title, table in tables.items():
        if function.returns_table and not isinstance(table, PensionError):
            yield from (f"{title} column {place} {header}" for place, header in enumerate(table.columns, 1))
            if (first := next(iter(table.columns))) in NAMED_ROWS:
                yield from (f"{title} row {place} {row}" for place, row in enumerate(table.column(first), 1))


def census_words():
    own = (*census.YEAR_TO_YEAR_COLUMNS, *headers.DATES, *(word.column for word in FORM_WORDS.values() if word.column))
    read = re.findall(r"census\.(\w+)", " ".join(_member_facts("{}").values()))
    yield from (f"Census column {name}" for name in (*headers.STANDARD, *own, *read))
    yield from (f"Census header {spelling} {name}" for spelling, name in headers._NAMES.items())
    yield from (f"status {status}" for status in census.STATUSES)
    for kind, meanings in {
        "status": spellings.STATUS_CODES,
        "sex": spellings.SEX_CODES,
        "period": spellings.PERIODS,
        "date_order": census_options._ORDERS,
        "decimal_mark": census_options._MARKS,
    }.items():
        yield from (f"Census {kind} {code or 'blank'} {meaning or 'unknown'}" for code, meaning in meanings.items())
    for name in CENSUS_SETTINGS:
        try:
            census_options.read_options({name: "?"})
        except PensionError as error:
            offered = re.search(r"Give (.*)\.", str(error))
            yield from (f"Basis {name} {word}" for word in (re.split(", or |, | or ", offered[1]) if offered else ()))
    yield f"Basis census_columns {headers.IGNORED}"
    for decrement in DECREMENTS:
        yield f"decrement {decrement.name} leads to {decrement.status}"
        yield from (f"Census exit {spelling} {decrement.name}" for spelling in decrement.spellings)
    yield f"History column {history.CENSUS_DATE}"
    yield from (f"Prior_Members column {name}" for name in prior_members.COLUMNS)


def plan_basis_and_tables():
    yield from (f"Plan column {name}" for name in (*plan.COLUMNS, *NOTE_HEADERS))
    yield from (f"Plan on {word}" for word in plan.CAUSES)
    yield from (f"Plan attribution {rule} of {count} arguments" for rule, count in plan._ATTRIBUTIONS)
    yield from (f"form {word.name}" for word in FORM_WORDS.values())
    yield from (f"Basis {name}" for name in (*DEFAULTS, *CENSUS_SETTINGS))
    yield from (f"Basis {name} {word}" for name, words in WORDS.items() for word in words)
    yield from (f"Basis {name} by default {words[0]}" for name, words in WORDS.items())
    yield from (f"Basis {name} by default {value:g}" for name, value in DEFAULTS.items() if isinstance(value, float))
    yield from (f"Basis header {header}" for header in basis.BASIS_HEADERS)
    yield from (f"Tables key {key}" for key in (*KEY_NAMES, LISTED_ONLY))
    yield from (f"table {name} is {number}" for number, name in OTHER_NAMES.items())
    yield from (f"table {table.name}" for table in irs_names.search())


def formula_language():
    for name, (least, most) in calls.FUNCTIONS.items():
        counts = [f"{least} or more"] if most == ANY else range(least, most + 1)
        yield from (f"formula {name.upper()} of {count} arguments" for count in counts)
    for name, (arguments, options) in calls._SIGNATURES.items():
        yield f"formula {name.upper()}({', '.join(arguments)})"
        yield from (f"formula {name.upper()} option {option}" for option in options)
    facts = (name for name in _member_facts("{}") if "." not in name)
    yield from (f"formula name {name}" for name in (*names.RESERVED, *facts, *names.ROW_FACTORS))
    yield f"formula prefix {names.COLUMN_PREFIX}"


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for parameter in command.params for flag in parameter.opts)
        for parameter, kind in typing.get_type_hints(command.callback).items():
            if isinstance(kind, enum.EnumType):
                yield from (f"command {name} {parameter} {word.value}" for word in kind)


def workbooks():
    """Another test holds each workbook to its template."""
    for name in templates.NAMES:
        yield f"template {name}"
        with zipfile.ZipFile(WORKBOOKS / f"{name}.xlsx") as book:
            defined = re.findall(r'<definedName name="(?!_xlnm)([^"]+)"', book.read("xl/workbook.xml").decode())
        yield from (f"template {name} name {each}" for each in defined)


def surface():
    for part in (python, cell_functions, census_words, plan_basis_and_tables, formula_language, commands, workbooks):
        yield from part()


def test_the_public_surface_is_the_one_pinned():
    pinned, found = set(PINNED.read_text("utf-8").splitlines()), set(surface())
    assert not pinned - found, "Users rely on these:\n" + "\n".join(sorted(pinned - found))
    assert not found - pinned, "Pin these, if users really need them:\n" + "\n".join(sorted(found - pinned))


def test_every_public_name_can_be_reached():
    assert all(callable(getattr(xlpension, name)) for name in xlpension.__all__)
