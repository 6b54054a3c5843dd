"""The `puc` template: the 1991 panel on projected unit credit, a sheet for each topic."""

from xlpension.templates.kit import Template, add_contents
from xlpension.templates.papers.puc import (
    attribution,
    awkward_benefits,
    canada,
    changing_rules,
    contributory,
    example,
    floor_offset,
    limits,
    summary,
    topic,
)


def build() -> Template:
    book = Template("Projected unit credit", is_report=True)
    example.add(book)
    topic.add_workings(book)
    summary.add(book)
    attribution.add_formula_or_service(book)
    attribution.add_table_2(book)
    changing_rules.add_accrual_rules(book)
    changing_rules.add_subsidy(book)
    awkward_benefits.add_career_average(book)
    awkward_benefits.add_disability(book)
    floor_offset.add(book)
    awkward_benefits.add_shutdown(book)
    contributory.add(book)
    limits.add_caps(book)
    limits.add_negotiated_rises(book)
    canada.add(book)
    book.break_headings()
    add_contents(book, book[topic.WORKINGS], lambda _: "The panel's topics")
    return book
