"""Bring udfs/, Lite's plug-in and docs/reference/functions.md up to date: `python -m xlpension.hosts.generate`."""

import io
import sys
from pathlib import Path

import openpyxl

from xlpension.hosts import reference, self_test
from xlpension.hosts.excel import project
from xlpension.hosts.libreoffice import extension
from xlpension.hosts.lite import addin as lite


def generated_files() -> dict[str, bytes]:
    """Each generated file's content, by its path from the top of the repository."""
    texts = {"docs/reference/functions.md": reference.page(), "xlpension/hosts/lite/plugin.py": lite.plugin_source()}
    for program, source in (("excel", project), ("libreoffice", extension)):
        texts |= {f"udfs/{program}/{name}": text for name, text in source.generated_files().items()}
    workbook = io.BytesIO()
    self_test.workbook().save(workbook)
    return {path: text.encode() for path, text in texts.items()} | {f"udfs/{self_test.FILE_NAME}": workbook.getvalue()}


def stale_files(root: Path) -> dict[str, bytes]:
    """The files that are missing or out of date, with what they should hold."""
    return {name: content for name, content in generated_files().items() if not _holds(root / name, content)}


def _holds(path: Path, content: bytes) -> bool:
    if not path.exists():
        return False
    if path.suffix == ".xlsx":
        return _cells(path.read_bytes()) == _cells(content)
    return path.read_text(encoding="utf-8") == content.decode()


def _cells(workbook: bytes) -> list[tuple[str, object]]:
    """What a workbook says. Its bytes also vary with the clock and with the libraries that wrote it."""
    return [
        (f"{sheet.title}!{cell.coordinate}", getattr(cell.value, "text", cell.value))
        for sheet in openpyxl.load_workbook(io.BytesIO(workbook)).worksheets
        for row in sheet.iter_rows()
        for cell in row
    ]


def main() -> None:
    root = Path(__file__).parents[2]
    if not (root / "pyproject.toml").exists():
        sys.exit("This is for a checkout of xlpension. To set up a program, run `xlpension addin`.")
    for name, content in stale_files(root).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
        print(f"Wrote {name}")


if __name__ == "__main__":
    main()
