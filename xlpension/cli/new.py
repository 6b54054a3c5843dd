"""`xlpension new`: write a template."""

import os
from pathlib import Path
from typing import Annotated

import typer

from xlpension.cli.console import say, working
from xlpension.cli.display import headlines
from xlpension.errors import PensionError, suggest
from xlpension.templates import NAMES, write


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook to write, ending in .xlsx.")],
    template: Annotated[str, typer.Option(metavar="NAME", help=f"One of: {', '.join(NAMES)}.")] = "valuation",
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Write a filled-in, calculated workbook to start from."""
    name = template.lower()
    if name not in NAMES:
        hint = f"there is no template {template}.{suggest(template, NAMES)} The templates are {', '.join(NAMES)}."
        raise typer.BadParameter(hint, param_hint="--template")
    if file.suffix.lower() != ".xlsx":
        raise typer.BadParameter(f"the name must end in .xlsx, as in {file.stem or name}.xlsx.", param_hint="FILE")
    with working() as progress:
        if os.path.exists(file) and not force:
            raise PensionError(f"{file} exists already. Give another name, or add --force to replace it.")
        progress(f"Building the {name} workbook")
        figures = headlines(write(name, file))
    say(f"Wrote {file} from the {name} template.")
    for line in figures:
        typer.echo(line)
    say(f"Open it to read it. After changing its inputs, recalculate it with: xlpension report {file} -o report.xlsx")
