"""The papers' figures, from tests/figures. A file is named by its paper and the start of its name."""

import csv

from project_paths import FIGURES


def _path(paper, prefix):
    (path,) = (FIGURES / paper).glob(f"{prefix}*.csv")
    return path


def as_printed(paper, prefix):
    with _path(paper, prefix).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def label_of(row):
    """Its first cell, or entry_age/age in a table by life."""
    first, second, *_ = row.values()
    return f"{first}/{second}" if next(iter(row)) == "entry_age" else first


def corrected(paper, prefix):
    """The rows, with each erratum at its recomputed value."""
    rows, name = as_printed(paper, prefix), _path(paper, prefix).name
    for erratum in as_printed(paper, "errata"):
        if erratum["file"] == name:
            (row,) = (row for row in rows if _is_at(row, erratum["row"]))
            row[erratum["column"]] = erratum["recomputed"]
    return rows


def _is_at(row, where):
    if "=" not in where:
        return label_of(row) == where
    return dict(part.split("=") for part in where.split(";")).items() <= row.items()
