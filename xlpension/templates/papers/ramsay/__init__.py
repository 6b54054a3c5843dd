"""The `ramsay` template: the tables and the worked example of "Percentile Pension Cost Methods" (1993)."""

from xlpension.templates.kit import Template
from xlpension.templates.papers.ramsay import (
    example,
    gain_workings,
    gains,
    group,
    inputs,
    members,
    one_life,
    service_table,
    spread,
    summary,
    workings,
)

# Each adds its sheets, in this order.
EXHIBITS = (
    summary,
    members,
    group,
    spread,
    gains,
    gain_workings,
    one_life,
    service_table,
)


def build() -> Template:
    book = Template("Percentile pension cost methods")
    inputs.add(book)
    example.add(book)
    workings.add(book)
    for exhibit in EXHIBITS:
        exhibit.add(book)
    return book
