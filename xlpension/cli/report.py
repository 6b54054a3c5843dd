"""`xlpension report`: recalculate a workbook, and write it with fresh values."""

import os
from pathlib import Path
from typing import Annotated

import typer

from xlpension.cli.console import say, working
from xlpension.cli.display import headlines
from xlpension.cli.opening import BookArgument, CensusOption, Findings, SetOption, open_book
from xlpension.errors import PensionError


def report(
    path: BookArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="The workbook to write.")],
    settings: SetOption = None,
    census: CensusOption = None,
    tables: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Add a publisher's file of rates to Tables. May be repeated.", readable=False
        ),
    ] = None,
    members: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write each member's results, as .csv or .xlsx.")
    ] = None,
    review: Annotated[
        bool, typer.Option("--review", help="Turn the PEN_ cells into values, for a reader with no add-in.")
    ] = False,
) -> None:
    """Recalculate a workbook without Excel, and write it with fresh values."""
    in_place = same_file(output, path)
    inputs = [census, *(tables or ())]
    if any(same_file(output, other) for other in inputs) or (review and in_place):
        raise typer.BadParameter(f"that would overwrite the input {output}. Give another name.", param_hint="OUT")
    if members and any(same_file(members, other) for other in (path, output, *inputs)):
        raise typer.BadParameter(f"that would overwrite {members}. Give another name.", param_hint="--members")
    if members and members.suffix.lower() not in (".csv", ".xlsx"):
        raise typer.BadParameter("the name must end in .csv or .xlsx.", param_hint="--members")
    with working() as progress:
        book = open_book(path, settings, census, progress)
        notes = [f"Tables has, from {file}: {', '.join(book.add_tables(file))}." for file in tables or ()]
        findings = Findings.of(book)
        if in_place and findings.errors:
            notes = [f"{path} was left as it was. To see the error cells, write to another name."]
        else:
            book.save(output, review=review)
            notes.append(f"Wrote {output}." if findings.is_clean else f"Wrote {output}, with {findings}.")
        if members is not None:
            from xlpension.books.member_results import write_member_results

            progress(f"Writing {members}")
            try:
                count, method = write_member_results(book, members)
                notes.append(f"Wrote {members}: {count:,} members, by the method {method}.")
            except PensionError as error:
                findings.errors += [problem for problem in error.problems if not findings.errors]
                notes.append(f"{members} was not written.")
        figures = [] if findings.errors else headlines(book)
    findings.show()
    say("\n".join(notes))
    for line in figures:
        typer.echo(line)
    raise typer.Exit(0 if findings.is_clean else 1)


def same_file(one: Path, other: Path | None) -> bool:
    if other is None:
        return False
    try:
        return one.samefile(other)
    except OSError:  # one is missing, or cannot be reached: reading or writing it will say why
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
