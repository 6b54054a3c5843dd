"""What every command shows on standard error: progress, problems, and a clean end when something stops it."""

import contextlib
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from xlpension.cli.exit_status import INTERRUPTED
from xlpension.errors import CollectedWarnings, PensionError, Problem, counted

if TYPE_CHECKING:
    from rich.live import Live

_MOST_SHOWN = 25

Progress = Callable[[str], None]


def say(message: str) -> None:
    typer.echo(message, err=True)


def show_problems(problems: Iterable[Problem], heading: str) -> None:
    found = list(problems)
    for problem in found[:_MOST_SHOWN]:
        message = problem.message.replace("\n", "\n  ")
        if problem.kind == "formula" and problem.place:  # the message may have a place of its own
            say(f"{heading} in {problem.place}:\n  {message}")
        else:
            say(f"{heading}: {replace(problem, message=message)}")
    if len(found) > _MOST_SHOWN:
        say(f"... and {counted(len(found) - _MOST_SHOWN, f'more {heading.lower()}')}.")


class Spinner:
    """Says what is being done, on a terminal, once the work has taken long enough to wonder."""

    def __init__(self, quiet_seconds: float = 2.0) -> None:
        self._step = "Working"
        self._display: Live | None = None
        self.timer = threading.Timer(quiet_seconds, self._show)
        if sys.stderr.isatty():
            self.timer.start()

    def _show(self) -> None:
        from rich import spinner
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        wheel = spinner.Spinner("line")

        def frame() -> spinner.Spinner:
            wheel.update(text=Text(self._step))
            return wheel

        self._display = Live(console=Console(stderr=True), get_renderable=frame, transient=True, redirect_stdout=False)
        self._display.start(refresh=True)

    def update(self, step: str) -> None:
        self._step = step

    def stop(self) -> None:
        self.timer.cancel()
        if self.timer.is_alive():
            self.timer.join()
        if self._display is not None:
            self._display.stop()


@contextlib.contextmanager
def working() -> Iterator[Progress]:
    """Wraps a command's work. A refusal ends it with its message and status 1, never with a traceback."""
    spinner = Spinner()
    try:
        # The libraries' own warnings mean nothing to a user.
        with CollectedWarnings() as noticed, warnings.catch_warnings(action="ignore"):
            try:
                yield spinner.update
            finally:
                spinner.stop()
                show_problems(noticed, "Warning")
    except KeyboardInterrupt:
        say("Stopped. No file was left half written.")
        raise typer.Exit(INTERRUPTED) from None
    except PensionError as error:
        show_problems(error.problems, "Error")
        raise typer.Exit(1) from None
    except MemoryError:
        say("Error: There is not enough memory. Close other programs, or value fewer members at a time.")
        raise typer.Exit(1) from None
    except OSError as error:
        say(f"Error: {error}")
        raise typer.Exit(1) from None
    except (typer.Exit, typer.BadParameter):
        raise
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1]
        say(f"Error: A fault in xlpension; please report it: {error!r} in {where.name}, line {where.lineno}.")
        raise typer.Exit(1) from None
