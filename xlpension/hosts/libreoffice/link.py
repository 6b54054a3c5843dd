"""The extension's end of the link. LibreOffice's own Python runs this, so it uses the standard library alone.

The worker is a child process, reached through its standard input and output. No other user can get at those pipes,
and the worker ends when LibreOffice does.
"""

import contextlib
import pickle
import struct
import subprocess
import tempfile
import threading
import time
from typing import IO, Any

Grid = tuple[tuple[Any, ...], ...]

PROTOCOL = 4  # the two ends may be different versions of Python
# Calc reads an error's code from the low bits of a NaN. 519 is #VALUE!.
VALUE_ERROR: float = struct.unpack("<d", struct.pack("<Q", 0x7FF8000000000000 | 519))[0]
_USUAL_DAY_ZERO = (1899, 12, 30)
_OTHER_DATES = (
    "This workbook does not count dates from 1899-12-30, so every date would be misread. Choose that date under "
    "Tools > Options > LibreOffice Calc > Calculate, then check the dates in the workbook."
)
_BROKEN_PIPE = (EOFError, OSError, pickle.UnpicklingError)
# Without a pause, a Python that cannot start would be tried once for every cell of a sheet.
_SECONDS_BETWEEN_FAILED_STARTS = 2.0


class NoAnswer(Exception):
    """Why a call has no answer."""


class Link:
    """Calls to the worker, which is started when first needed and again whenever it has died."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._lock = threading.Lock()
        self._worker: Worker | None = None
        self._failed_start = ("", 0.0)  # why, and when to try again

    def cell(self, name: str, day_zero: Any, arguments: tuple[Any, ...]) -> Grid:
        """What a cell shows for a call. `day_zero` is its workbook's NullDate."""
        try:
            if (day_zero.Year, day_zero.Month, day_zero.Day) != _USUAL_DAY_ZERO:
                raise NoAnswer(_OTHER_DATES)
            with self._lock:
                answer = self._running().ask((name, arguments))
        except NoAnswer as refusal:
            answer = ((str(refusal),),) if _wants_text(arguments) else None
        return ((VALUE_ERROR,),) if answer is None else answer

    def _running(self) -> "Worker":
        if self._worker is not None and self._worker.is_alive():
            return self._worker
        reason, retry_at = self._failed_start
        if time.monotonic() < retry_at:
            raise NoAnswer(reason)
        if self._worker is not None:
            self._worker.close()
        try:
            self._worker = Worker(self._command)
        except (OSError, NoAnswer) as error:
            reason = f"Could not start {self._command[0]} ({error}). Run `xlpension addin libreoffice` again."
            self._failed_start = (reason, time.monotonic() + _SECONDS_BETWEEN_FAILED_STARTS)
            raise NoAnswer(reason) from error
        return self._worker


class Worker:
    """One run of the worker process."""

    def __init__(self, command: list[str]) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - open for as long as the process runs
        no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, creationflags=no_window
        )
        assert self._process.stdin is not None and self._process.stdout is not None
        self._requests: IO[bytes] = self._process.stdin
        self._answers: IO[bytes] = self._process.stdout
        self.ask(None)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: object) -> Grid | None:
        """The answer to a request, or None for a refused call. A request of None only waits for the worker."""
        try:
            self._requests.write(pickle.dumps(request, PROTOCOL))
            self._requests.flush()
            answer: Grid | None = pickle.load(self._answers)
        except _BROKEN_PIPE as error:
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            self.close()
            raise NoAnswer(" ".join(["The Python process stopped.", *last_words])) from error
        return answer

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._requests, self._answers, self._log):
            with contextlib.suppress(OSError):
                stream.close()


def given(arguments: tuple[Any, ...], required: int) -> tuple[Any, ...]:
    """Without the places for options that the formula left unused."""
    count = len(arguments)
    while count > required and arguments[count - 1] is None:
        count -= 1
    return arguments[:count]


def _wants_text(arguments: tuple[Any, ...]) -> bool:
    words = [argument.casefold() for argument in arguments if isinstance(argument, str)]
    return words[words.index("errors") + 1 :][:1] == ["text"] if "errors" in words else False
