"""The `schnitzer` template: funding from an open-group forecast, after Schnitzer (1977) and his discussants."""

from xlpension.templates.kit import Template
from xlpension.templates.papers.schnitzer import (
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
    renewal,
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
    fund,
    methods,
    renewal,
    changes,
    yardsticks,
    paper_rates,
    paper_groups,
    paper_discussion,
)


def build() -> Template:
    book = Template("Funding from a forecast")
    summary.add(book)
    for exhibit in EXHIBITS:
        exhibit.add(book)
    summary.add_headlines(book["Workings"])
    return book
