"""Writing a file whole or not at all: a kill, a full disk or a locked file leaves the old one as it was."""

import contextlib
import os
import shutil
import uuid
from pathlib import Path

from xlpension.errors import PensionError, Problem, warn


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link is followed, not replaced
    # Unlike pathlib's, the tests of os.path raise nothing for a name that is too long.
    if not os.path.isdir(target.parent):
        raise PensionError(f"Cannot write {path}: there is no folder {Path(path).parent}.")
    if os.path.islink(target):
        raise PensionError(f"Cannot write {path}: it is a link that leads back to itself. Give another name.")
    if os.path.exists(target) and not os.path.isfile(target):
        raise PensionError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PensionError(f"Cannot write {path}: it is read-only. Give another name.")
    draft = target.with_name(f".xlpension-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        hint = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        raise PensionError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.{hint}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    # Windows refuses to replace an open file. Elsewhere, only the program's own marker file shows it.
    if any(os.path.exists(target.with_name(mark)) for mark in (f"~${target.name}", f".~lock.{target.name}#")):
        message = f"{path} seems to be open in a spreadsheet program. Close it without saving, and open it again."
        warn(Problem(message, kind="file open", severity="warning"))
