"""A copy of a template that is changed cell by cell, which is far quicker than opening it afresh."""

from contextlib import contextmanager

from template_books import TemplateBook

from xlpension.cells import as_rows, without_empty_end


class EditedBook(TemplateBook):
    def __getitem__(self, reference):
        return self.book[self.layout.address(reference)]

    def cells(self, **inputs):
        """{address: value} for some defined names. Rows replace all that a range holds."""
        cells = {}
        for name, value in inputs.items():
            if not isinstance(value, list):
                cells[name] = value
                continue
            area, old = self.layout.area(name), self.book[name]
            used = enumerate(without_empty_end(old))
            filled = {(r, c): None for r, row in used for c, cell in enumerate(row) if cell is not None}
            filled |= {(r, c): cell for r, row in enumerate(as_rows(value)) for c, cell in enumerate(row)}
            for (r, c), cell in filled.items():
                row, column = area.top + r, area.left + c
                if cell != old[r][c]:
                    cells[str(area.cell(area.sheet, row, column))] = cell
        return cells

    def fill_in(self, **inputs):
        for address, value in self.cells(**inputs).items():
            self.book[address] = value

    @contextmanager
    def changed(self, **inputs):
        cells = self.cells(**inputs)
        before = {address: self.book[address] for address in cells}
        try:
            for address, value in cells.items():
                self.book[address] = value
            yield self
        finally:
            for address, value in before.items():
                self.book[address] = value

    def rows(self, name):
        return [row for row in self.book[name] if row[0] not in (None, "")]

    def basis_with(self, **settings):
        return [list(item) for item in (dict(self.rows("Basis")) | settings).items()]

    def failures(self):
        return [str(problem) for problem in self.book.errors() + self.book.failed_checks()]
