"""The `schnitzer` template: funding from an open-group forecast, after Schnitzer (1977) and his discussants."""

from xlpension.templates.kit import Template, add_contents
from xlpension.templates.papers.schnitzer import (
    adverse,
    changes,
    example,
    fund,
    groups,
    inputs,
    level_rates,
    methods,
    paper_discussion,
    paper_groups,
    paper_rates,
    reasonableness,
    renewal,
    seven_steps,
    summary,
    workings,
    yardsticks,
)

# Each adds its sheets, in this order.
EXHIBITS = (
    inputs,
    example,
    workings,
    groups,
    level_rates,
    seven_steps,
    fund,
    methods,
    renewal,
    changes,
    adverse,
    reasonableness,
    yardsticks,
    paper_rates,
    paper_groups,
    paper_discussion,
    summary,
)


def build() -> Template:
    book = Template("Funding from a forecast", is_report=True)
    for exhibit in EXHIBITS:
        exhibit.add(book)
    seven_steps.show_rates_by_head(book)
    book.break_headings(but_on=("Level rates", seven_steps.SHEET))
    groups_of_sheets = {True: "From the paper's printed forecasts", False: "On the census"}
    add_contents(book, book["Workings"], lambda page: groups_of_sheets[page.name.startswith("Paper")])
    return book
