"""Stark's short cut for entrants: hold the closed group's roll at its peak."""

from xlpension.templates.kit import COUNT, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.niessen.series import YEARS, peak_year, year_column

_FIGURES = {"number": ("Pensioners", "pensioners_mid_year", ""), "paid": ("Payments", "payments", "_paid")}


def add(book: Template) -> None:
    subtitle = "Stark's stand-in for the entrants to a workforce that does not grow. Widows are left out"
    sheet = book.sheet("Peak", "The closed roll, held at its peak", subtitle)
    sheet.section("The peak", {key: title for key, (title, _, _) in _FIGURES.items()})
    sheet.line("peak_year", "Year of the closed roll's peak", lambda key: peak_year("held", f"{key}_closed"), WHOLE)
    sheet.line("peak_level", "Its level", lambda key: f"=MAX([held.{key}_closed])", COUNT)
    sheet.line(
        "short_by",
        "Against the last year with entrants",
        lambda key: f"=[peak_level]/[held.{key}_open@last]-1",
        PERCENT,
    )
    series = {
        "Closed group": "held.paid_closed",
        "Held at its peak": "held.paid_held",
        "With entrants": "held.paid_open",
    }
    sheet.note(
        "Where payroll grows, as it does on the sheet Estimates, the peak falls short of the roll with entrants."
    )
    sheet.chart("line", "Payments", "held.year", series)

    columns = [year_column()]
    for key, (title, figure, suffix) in _FIGURES.items():
        closed = "+".join(f"[{roll}.{figure}@row]" for roll in ("roll_present", "closed_immediate", "closed_deferred"))
        held = f"=IF([year]<[peak_year.{key}],[{key}_closed],[peak_level.{key}])"
        with_entrants = f"=SUM([rolls.present{suffix}@row:rolls.deferred{suffix}@row])"
        columns += [
            Column(f"{key}_closed", f"{title}: closed group", f"={closed}", COUNT),
            Column(f"{key}_held", f"{title}: held at the peak", held, COUNT),
            Column(f"{key}_open", f"{title}: with entrants", with_entrants, COUNT),
        ]
    sheet.section("Year by year")
    sheet.schedule("held", columns, rows=YEARS, freeze=True)
