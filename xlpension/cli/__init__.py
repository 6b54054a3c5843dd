"""The command line: a module for each command."""

import contextlib
import io
import os
import sys

from xlpension.cli.exit_status import INTERRUPTED


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the letters of a member's name
    try:
        from xlpension.cli.app import app

        app(prog_name="xlpension")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:  # outside a command's work, as when the results go to a full disk
        with contextlib.suppress(OSError):
            print(f"Error: Cannot write {error.filename or 'the output'}: {error.strerror or error}.", file=sys.stderr)
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        sys.exit(1)
