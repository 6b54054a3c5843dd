"""The `ramsay` template: the tables and the worked example of "Percentile Pension Cost Methods" (1993)."""

from xlpension.templates.kit import Template, add_contents
from xlpension.templates.papers.ramsay import (
    example,
    gain_workings,
    gains,
    group,
    inputs,
    members,
    one_life,
    separate_funds,
    service_table,
    spread,
    summary,
    workings,
)

# Each adds its sheets, in this order.
EXHIBITS = (
    members,
    group,
    spread,
    gains,
    gain_workings,
    separate_funds,
    one_life,
    service_table,
    summary,
)


def build() -> Template:
    book = Template("Percentile pension cost methods", is_report=True)
    inputs.add(book)
    example.add(book)
    workings.add(book)
    for exhibit in EXHIBITS:
        exhibit.add(book)
    book.break_headings()
    add_contents(book, book["Workings"])
    return book
