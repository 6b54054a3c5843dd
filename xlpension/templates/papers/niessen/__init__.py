"""The `niessen` template: benefit rolls and the fund for a century, after Niessen (1950) and his discussants."""

from xlpension.templates.kit import Template, add_contents
from xlpension.templates.kit.page import Tabs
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
# The first sheet under each heading of the contents.
_HEADINGS = {
    "Worksheet": "The paper's own example",
    "Inputs": "The plan",
    "Workforce": "The projection",
    "Fund": "Paying for it",
    "Reconciliation": "A check, and quicker methods",
    "Age and service": "The discussants' methods, on inputs of their own",
}


def build() -> Template:
    book = Template("Projecting the benefit rolls", is_report=True)
    summary.add(book)
    book.sheet("Workings", "Workings", "The ranges given to PEN_PENSIONERS, and its results", at_back=True)
    for exhibit in EXHIBITS:
        exhibit.add(book)
    summary.add_headlines(book["Workings"])
    headings, heading = {}, ""
    for page in book.pages().values():
        if page.tabs == Tabs.EXHIBITS:
            headings[page.name] = heading = _HEADINGS.get(page.name, heading)
    book.break_headings()
    add_contents(book, book["Workings"], lambda page: headings[page.name])
    return book
