"""`xlpension roll`: make next year's workbook from this one."""

import os
from pathlib import Path
from typing import Annotated

import typer

from xlpension.cli.console import say, working
from xlpension.cli.opening import BookArgument, Findings, open_book
from xlpension.cli.report import same_file
from xlpension.errors import PensionError


def roll(
    path: BookArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="NEXT", help="Next year's workbook, to write.")],
    census: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="This year's census, if it is in a file and not in BOOK.", readable=False),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace NEXT if it exists.")] = False,
) -> None:
    """Write next year's workbook, with this year's results carried in."""
    from xlpension.books.roll import roll as roll_book

    if same_file(output, path) or same_file(output, census):
        raise typer.BadParameter(f"that would overwrite this year's {output}. Give another name.", param_hint="NEXT")
    with working() as progress:
        if os.path.exists(output) and not force:
            raise PensionError(f"{output} exists already. Give another name, or add --force to replace it.")
        book = open_book(path, None, census, progress)
        findings = Findings.of(book)
        if findings.is_clean:
            done = roll_book(book)
            book.save(output)
    findings.show()
    if not findings.is_clean:
        say(f"Nothing was written: {path} has {findings}, so its figures cannot be carried forward.")
        raise typer.Exit(1)
    done += [f"{census} was taken as the census of the year that {path} values."] * (census is not None)
    say("\n".join([f"Wrote {output}.", *done, f"Then recalculate it with: xlpension report {output} -o report.xlsx"]))
