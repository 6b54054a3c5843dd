"""Crosson (1979): two successive valuations under five cost methods, with the funding rules of that year."""

from xlpension.templates.kit import Template, add_contents
from xlpension.templates.papers.crosson import carried, contents, gain_sources, inputs, plan_sheets, summary, values
from xlpension.templates.papers.crosson.report import METHODS, YEARS


def build() -> Template:
    book = Template("Five cost methods, two valuations (Crosson, 1979)", is_report=True)
    summary.add_summary(book)
    inputs.add_inputs(book)
    plan_sheets.add_plan_sheets(book)
    values.add_values(book)
    summary.add_balance_summary(book)
    for method in METHODS:
        for year in YEARS:
            contents.add_report(book, method, year)
    carried.add_carried_forward(book)
    carried.add_brought_forward(book)
    values.add_workings(book)
    gain_sources.add_workings(book["Workings"])
    summary.add_headlines(book["Workings"])
    book.break_headings()
    add_contents(book, book["Workings"])
    return book
