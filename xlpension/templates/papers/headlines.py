"""The few figures that the commands new and report print of a paper's workbook."""

from collections.abc import Mapping

from xlpension.templates.kit import Column, Sheet


def add_headlines(workings: Sheet, figures: Mapping[str, str]) -> None:
    workings.section("What the commands new and report print")
    columns = [Column("label", "Item", list(figures), text=True), Column("figure", "Figure", list(figures.values()))]
    workings.schedule("headlines", columns)
    workings.book.define("Headlines", f"{workings.name}!headlines")
