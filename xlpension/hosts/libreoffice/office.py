"""The LibreOffice on this machine, and its two programs: soffice and unopkg."""

import os
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlpension.errors import PensionError

OLDEST = (25, 2)  # before it, an .xlsx cannot call an extension's function by its plain name
_USUAL_PLACES = (
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    os.path.expandvars(r"%ProgramFiles%\LibreOffice\program\soffice.com"),
)


@dataclass(frozen=True)
class Office:
    soffice: Path
    version: str
    environment: Mapping[str, str] | None = None
    options: tuple[str, ...] = ()

    def with_profile(self, folder: Path) -> "Office":
        """With settings of its own, it runs beside a LibreOffice that the user has open."""
        return replace(self, options=(f"-env:UserInstallation={folder.resolve().as_uri()}",))

    def unopkg(self, action: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Run the extension manager. It lets root manage only the extensions that all users share."""
        program = self.soffice.with_name("unopkg" + self.soffice.suffix)
        return _run([str(program), action, *(["--shared"] if is_root() else []), *arguments], self.environment)

    def convert(self, books: Sequence[Path], folder: Path, form: str = "xlsx", seconds: float = 120) -> list[Path]:
        """Open workbooks, all in one run, and save each into `folder`. Formulas with no value are calculated."""
        command = [str(self.soffice), *self.options, "--headless", "--convert-to", form, "--outdir", str(folder)]
        ran = _run([*command, *map(str, books)], self.environment, seconds)
        saved = [folder / f"{book.stem}.{form}" for book in books]
        missing = [path.name for path in saved if not path.exists()]
        if missing:
            raise PensionError(
                f"LibreOffice did not write {', '.join(missing)}. Close it if it is open, check that Calc is "
                f"installed, and try again. {ran.stderr.strip()}".strip()
            )
        return saved


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def find(environment: Mapping[str, str] | None = None, *, any_version: bool = False) -> Office:
    """The LibreOffice on the PATH or in its usual place; an error if there is none, or it is too old."""
    names = ("soffice.com", "soffice", "libreoffice", *_USUAL_PLACES)
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        raise PensionError(
            "LibreOffice was not found. Install version 25.2 or newer, or put its program folder on the PATH."
        )
    soffice = Path(found).resolve()
    said = _run([str(soffice), "--version"], environment).stdout
    version = re.search(r"(\d+)\.(\d+)[.\d]*", said)
    if version is None:
        raise PensionError(f"{soffice} did not give its version. Check that LibreOffice starts.")
    if (int(version[1]), int(version[2])) < OLDEST and not any_version:
        raise PensionError(
            f"LibreOffice {version[0]} is too old: the functions need 25.2 or newer. Upgrade it and try again. "
            "Debian 12 has 25.2 in its backports suite."
        )
    return Office(soffice, version[0], environment)


def _run(
    command: list[str], environment: Mapping[str, str] | None, seconds: float = 120
) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise PensionError(
            f"{command[0]} did not finish in {seconds:g} seconds. Close LibreOffice and retry."
        ) from None
    except OSError as error:
        raise PensionError(f"Could not run {command[0]}: {error.strerror}.") from None
