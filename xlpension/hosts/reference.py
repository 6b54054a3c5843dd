"""The function reference, docs/reference/functions.md."""

from collections.abc import Iterable
from itertools import groupby

from xlpension.functions.registry import ERRORS, PICKING_OPTIONS, Example, Function, Parameter, all_functions
from xlpension.hosts import wizard
from xlpension.hosts.examples import decimals

_INTRODUCTION = """\
# Functions

A function takes its required arguments, then options as `"name", value` pairs. A two-column range of names and values
may stand in for pairs. Names ignore case, and a space equals an underscore. In Python each function has its lower-case
name and takes options as keywords: `xlpension.annuity(826, 65, 0.05, frequency=12)`.

A failure is the error value `#VALUE!`. [Add-ins](../jobs/add-ins.md) says how to read its reason in each program.
The tests run every example on this page, and each result is right to the digits shown.
"""


def page() -> str:
    functions = all_functions()
    index = [(f"[{each.cell_name}](#{each.cell_name.lower()})", each.summary) for each in functions]
    parts = [f"<!-- {wizard.GENERATED} -->\n", _INTRODUCTION, _table(("Function", "Returns"), index)]
    parts += ["## Shared options\n", "Every function takes this option:\n", _parameters("Option", [ERRORS])]
    parts += [
        "A table has a header row. A function that returns one also takes:\n",
        _parameters("Option", PICKING_OPTIONS),
    ]
    for category, members in groupby(functions, key=lambda function: function.category):
        parts.append(f"## {category}\n")
        for function in members:
            parts += _section(function)
    return "\n".join(parts)


def _section(function: Function) -> list[str]:
    names = ", ".join(argument.name for argument in function.arguments)
    parts = [f"### {function.cell_name}\n", f"`{function.cell_name}({names}, options...)`\n", f"{function.summary}\n"]
    parts.append(_parameters("Argument", function.arguments))
    if function.own_options:
        parts.append(_parameters("Option", function.own_options))
    if function.takes_basis_names:
        parts.append("Any [Basis](basis.md) name is also an option, and overrides the Basis for this call.\n")
    if function.returns_table:
        parts.append(
            "It returns a table, so it takes `row`, `column` and `rows` from the [shared options](#shared-options).\n"
        )
    return parts + [_example(example) for example in function.examples]


def _example(example: Example) -> str:
    result = example.result
    shown = f'"{result}"' if isinstance(result, str) else f"{result:,.{decimals(result)}f}"
    note = example.note.strip()
    note = f" {note[0].upper()}{note[1:].removesuffix('.')}." if note else ""
    return f"```\n{example.formula}\n```\ngives {shown}.{note}\n"


def _parameters(kind: str, parameters: Iterable[Parameter]) -> str:
    return _table((kind, "Meaning"), [(f"`{parameter.name}`", parameter.help) for parameter in parameters])


def _table(header: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    lines = [header, ("---", "---"), *rows]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)
