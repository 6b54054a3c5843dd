"""Opens the checked-in workbooks, and reads them by the names that their templates use."""

from functools import cache

from project_paths import WORKBOOKS

import xlpension
from xlpension import templates

layout = cache(templates.layout)


class TemplateBook:
    """`book["Costs!liability.EAN"]` reads or sets any reference; `book.book` is the xlpension.Book."""

    def __init__(self, name):
        self.layout, self.path = layout(name), WORKBOOKS / f"{name}.xlsx"
        self.book = xlpension.Book(self.path)

    def __getitem__(self, reference):
        return self.evaluate(f"=[{reference}]")

    def __setitem__(self, reference, value):
        self.book.set(self.layout.address(reference), value)

    def evaluate(self, formula):
        return self.book.evaluate(self.layout.formula(formula))

    def column(self, reference):
        """A schedule's column, or a line's @all, as a flat list."""
        return [cell for row in self.book.get(self.layout.address(reference)) for cell in row]


@cache
def shipped(name):
    """One copy for the whole test run: never change it. To set inputs, make a TemplateBook of your own."""
    return TemplateBook(name)
