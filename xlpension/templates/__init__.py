"""The workbooks that `xlpension new` writes. docs/development/writing-templates.md says how they are made."""

from xlpension.templates.catalogue import NAMES, layout, write

__all__ = ["NAMES", "layout", "write"]
