"""Finds the templates by name, and turns one into a calculated workbook."""

from __future__ import annotations

import importlib
import io
import pkgutil
from pathlib import Path
from typing import TYPE_CHECKING

from xlpension.errors import PensionError

if TYPE_CHECKING:
    from xlpension.books.book import Book
    from xlpension.templates.kit import Template

_NOT_TEMPLATES = {"catalogue", "kit"}

NAMES: tuple[str, ...] = tuple(
    sorted(
        module.name
        for module in pkgutil.iter_modules([str(Path(__file__).parent)])
        if module.name not in _NOT_TEMPLATES and not module.name.startswith("_")
    )
)


def layout(name: str) -> Template:
    """A template's sheets and formulas, neither written nor calculated."""
    if name not in NAMES:
        raise PensionError(f"There is no template named {name!r}. Choose one of: {', '.join(NAMES)}.")
    template: Template = importlib.import_module(f"{__package__}.{name}").build()
    return template


def write(name: str, path: str | Path) -> Book:
    """Write the named template to `path`, with every formula calculated."""
    return write_calculated(layout(name), path)


def write_calculated(template: Template, path: str | Path) -> Book:
    from xlpension.books.book import Book

    draft = io.BytesIO()
    template.write(draft)
    book = Book(draft.getvalue())
    book.save(path)
    return book
