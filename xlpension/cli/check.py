"""`xlpension check`: recalculate a workbook and say whether it is sound. Nothing is written."""

from pathlib import Path
from typing import Annotated

import typer

from xlpension.cli.console import say, working
from xlpension.cli.display import not_run
from xlpension.cli.opening import BookArgument, CensusOption, Findings, SetOption, open_book
from xlpension.errors import counted


def check(
    path: BookArgument,
    expect: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV of name, value, tolerance.", readable=False)
    ] = None,
    settings: SetOption = None,
    census: CensusOption = None,
) -> None:
    """Recalculate, and fail on an error cell, a failed check or an unexpected figure."""
    with working() as progress:
        from xlpension.books.expectations import differences, read_expectations

        expected = read_expectations(expect) if expect else []
        book = open_book(path, settings, census, progress)
        findings = Findings.of(book)
        findings.failures += differences(book, expected)
        skipped = not_run(book) if findings.is_clean else []
    findings.show()
    if not findings.is_clean:
        say(f"{path} has {findings}.")
        raise typer.Exit(1)
    held = f"every check that was run holds ({len(skipped)} not run)" if skipped else "every check holds"
    passed = ["no error cells", held if "checks" in map(str.lower, book.names) else "no Checks to test"]
    passed += [f"{counted(len(expected), 'figure')} as expected"] * bool(expected)
    say("\n".join([*(f"Not run: {each}." for each in skipped), f"{path}: {', '.join(passed)}."]))
