"""The `niessen` template: benefit rolls and the fund for a century, after Niessen (1950) and his discussants."""

from xlpension.templates.kit import Template
from xlpension.templates.papers.niessen import (
    age_and_service,
    cases,
    financing,
    fund,
    group_annuity,
    inputs,
    pay_as_you_go,
    peak,
    reconciliation,
    roll_forward,
    rolls,
    service,
    shortcuts,
    simple,
    summary,
    typical,
    ultimate,
    widows,
    workforce,
    worksheet,
)

# Each adds its sheet, in this order.
EXHIBITS = (
    worksheet,
    inputs,
    service,
    workforce,
    typical,
    widows,
    rolls,
    ultimate,
    fund,
    financing,
    cases,
    pay_as_you_go,
    roll_forward,
    reconciliation,
    peak,
    simple,
    shortcuts,
    age_and_service,
    group_annuity,
)


def build() -> Template:
    book = Template("Projecting the benefit rolls")
    summary.add(book)
    book.sheet("Workings", "Workings", "The ranges given to PEN_PENSIONERS, and its results", at_back=True)
    book["Workings"].end_of_print()
    for exhibit in EXHIBITS:
        exhibit.add(book)
    summary.add_headlines(book["Workings"])
    return book
