"""`xlpension new`: write a template."""

import os
from pathlib import Path
from typing import Annotated

import typer

from xlpension.cli.console import say, working
from xlpension.cli.display import headlines
from xlpension.cli.report import same_file
from xlpension.errors import PensionError
from xlpension.templates import NAMES, catalogue

_TEMPLATES = (
    f"One of: {', '.join(NAMES)}; or a .py file of your own. Reports combine, with commas between them. "
    "By default valuation, or the reports of --from."
)


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook to write, ending in .xlsx.")],
    template: Annotated[str | None, typer.Option(metavar="NAME", help=_TEMPLATES)] = None,
    blank: Annotated[bool, typer.Option("--blank", help="Start with no example figures.")] = False,
    census: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start with this census, and no example.", readable=False)
    ] = None,
    earlier: Annotated[
        Path | None,
        typer.Option("--from", metavar="OLD", help="Start with the inputs of an earlier workbook.", readable=False),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Write a calculated workbook to start from: an example, a blank one, or one with another's inputs."""
    try:
        names = ",".join(catalogue.listed("valuation" if template is None else template))
    except PensionError as error:
        raise typer.BadParameter(str(error), param_hint="--template") from None
    if file.suffix.lower() != ".xlsx":
        raise typer.BadParameter(f"the name must end in .xlsx, as in {file.stem or 'client'}.xlsx.", param_hint="FILE")
    if blank and earlier:
        raise typer.BadParameter("a workbook starts blank or from another. Give one of the two.", param_hint="--blank")
    if same_file(file, earlier) or same_file(file, census):
        raise typer.BadParameter(f"that would overwrite the input {file}. Give another name.", param_hint="FILE")
    with working() as progress:
        from xlpension.books.book import Book
        from xlpension.templates import starting

        if os.path.exists(file) and not force:
            raise PensionError(f"{file} exists already. Give another name, or add --force to replace it.")
        progress("Building the workbook")
        notes: list[str] = []
        if earlier:
            book, names, notes = starting.brought_forward(Book(earlier), template and names)
        else:
            book = starting.blank(names) if blank or census else catalogue.opened(catalogue.layout(names))
        if census:
            starting.put_census(book, census)
        book.save(file)
        figures, has_faults = headlines(book), bool(book.errors() or book.failed_checks())
    source = f", with the inputs of {earlier}" if earlier else ""
    say("\n".join([f"Wrote {file} from the {names} template{source}.", *notes]))
    for line in figures:
        typer.echo(line)
    start = (
        "It is not complete: fill in its inputs, and"
        if has_faults
        else "Open it to read it. After changing its inputs,"
    )
    say(f"{start} recalculate it with: xlpension report {file} -o report.xlsx")
