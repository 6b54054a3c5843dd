"""Pensioners and payments by calendar year (formulae 1-2, 9-9a and 13-13a)."""

from xlpension.templates.kit import COUNT, MONEY, Column, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import YEARS, year_column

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
    subtitle = "Numbers at mid-year, and the year's payments (formulae 1-2, 9-9a and 13-13a)"
    sheet = book.sheet("Rolls", "The benefit rolls", subtitle, column_width=11.5, widths={0: 7}, landscape=False)
    sheet.chart(
        "area", "Numbers on the rolls", "rolls.year", {title: f"rolls.{key}" for key, (title, _) in KINDS.items()}
    )
    sheet.section("Year by year")
    sheet.schedule(
        "rolls",
        [
            year_column(),
            *_by_kind("", "number", "pensioners_mid_year", COUNT),
            Column("pensioners", "All on the rolls", "=SUM([present:later_widows])", COUNT),
            *_by_kind("_paid", "paid", "payments", MONEY),
            Column("outgo", "All payments", "=SUM([present_paid:later_widows_paid])"),
        ],
        rows=YEARS,
        freeze=True,
    )


def _by_kind(suffix: str, noun: str, figure: str, number_format: str) -> list[Column]:
    return [
        Column(
            key + suffix,
            f"{title}: {noun}",
            "=" + "+".join(f"[roll_{roll}.{figure}@row]" for roll in rolls),
            number_format,
        )
        for key, (title, rolls) in KINDS.items()
    ]
