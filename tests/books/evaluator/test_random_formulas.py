"""Random formulas, ranges and errors, calculated headless and by LibreOffice."""

import pytest
from libreoffice_calc import private_office, recalculate, require_libreoffice, same, values
from random_formulas import Formulas, book_of
from users_books import saved

from xlpension import Book
from xlpension.cells import ErrorValue

pytestmark = pytest.mark.slow


def agrees(ours, theirs):
    """Any error stands for any other: LibreOffice saves most of its own as #VALUE!."""
    return str(theirs).startswith("#") if isinstance(ours, ErrorValue) else same(ours, theirs)


def drawn(seed):
    made = Formulas(seed)
    few_cells = [made.formula([None]) for _ in range(1200)]
    whole_lines = [made.of_ranges(made.pick("columns", "rows")) for _ in range(150)]
    return few_cells + whole_lines + [f"{{{made.of_arrays('rows')}}}" for _ in range(15)]


def test_random_formulas_agree_with_libreoffice(tmp_path):
    require_libreoffice(tmp_path)
    formulas = {seed: drawn(seed) for seed in range(4)}
    books = [saved(book_of(seed, formulas[seed]), tmp_path / f"{seed}.xlsx") for seed in formulas]
    differing, errors = [], 0
    for seed, live in enumerate(map(values, recalculate(private_office(tmp_path), books, tmp_path))):
        headless = Book(books[seed])[f"F!A1:A{len(formulas[seed])}"]
        for row, (formula, (ours,)) in enumerate(zip(formulas[seed], headless, strict=True), start=1):
            errors += isinstance(ours, ErrorValue)
            if not agrees(ours, theirs := live.get(f"F!A{row}")):
                differing.append(f"seed {seed}: {formula} gives {ours}, and {theirs} in LibreOffice")
    assert differing == []
    assert 0.1 < errors / sum(map(len, formulas.values())) < 0.4
