"""Pensioners and payments by calendar year (formulae 1-2, 9-9a and 13-13a)."""

from xlpension.templates.kit import COUNT, MONEY, Column, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import SPACED_YEARS, YEARS, year_column, yearly_sheet

KINDS = {
    "present": ("Present pensioners", ("present",)),
    "immediate": ("Immediate retirements", ("immediate",)),
    "deferred": ("Deferred pensions", ("deferred",)),
    "service_widows": ("Widows of employees", ("service_widows",)),
    "later_widows": ("Widows of pensioners", calls.PENSIONERS_WIDOWS),
}


def add(book: Template) -> None:
    for key, roll in calls.ROLLS.items():
        calls.add_block(book, f"roll_{key}", roll.title, roll, valued=True)
    source = "Niessen (1950), formulae 1, 9 and 13"
    sheet = yearly_sheet(book, "Rolls", "The benefit rolls", "Numbers at mid-year", source)
    series = {title: f"numbers.{key}" for key, (title, _) in KINDS.items()}
    sheet.chart("area", "Number of people on the rolls", "numbers.year", series, x_format=SPACED_YEARS, rows=14)
    sheet.section("Year by year")
    everyone = Column("pensioners", "All on the rolls", "=SUM([present:later_widows])", COUNT)
    columns = [year_column(), *_by_kind("", "pensioners_mid_year", COUNT), everyone]
    sheet.schedule("numbers", columns, rows=YEARS, freeze=True)

    source = "Niessen (1950), formulae 2, 9a and 13a"
    sheet = yearly_sheet(book, "Payments", "Payments to those on the rolls", "", source, columns=8)
    sheet.section("Year by year")
    sheet.schedule(
        "rolls",
        [
            year_column(),
            *_by_kind("_paid", "payments", MONEY),
            Column("outgo", "All payments", "=SUM([present_paid:later_widows_paid])"),
            Column("widows_paid", "Of which to widows", "=[service_widows_paid]+[later_widows_paid]"),
        ],
        rows=YEARS,
        freeze=True,
    )


def _by_kind(suffix: str, figure: str, number_format: str) -> list[Column]:
    return [
        Column(key + suffix, title, "=" + "+".join(f"[roll_{roll}.{figure}@row]" for roll in rolls), number_format)
        for key, (title, rolls) in KINDS.items()
    ]
