"""Stark's short cut for entrants: hold the closed group's roll at its peak."""

from xlpension.templates.kit import COUNT, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.niessen.series import YEARS, peak_year, year_column, yearly_sheet

_FIGURES = {
    "number": ("Pensioners", "pensioners_mid_year", "numbers.present@row:numbers.deferred@row"),
    "paid": ("Payments", "payments", "rolls.present_paid@row:rolls.deferred_paid@row"),
}


def add(book: Template) -> None:
    subtitle = "A stand-in for the entrants to a workforce that does not grow. Widows are left out"
    sheet = yearly_sheet(
        book, "Peak", "The closed roll, held at its peak", subtitle, "Stark's discussion of Niessen (1950)"
    )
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
    sheet.chart("curve", "Payments in each year, in millions", "held.year", series, format="#,##0.0,,", x_format="0")

    columns = [year_column()]
    for key, (title, figure, open_rolls) in _FIGURES.items():
        closed = "+".join(f"[{roll}.{figure}@row]" for roll in ("roll_present", "closed_immediate", "closed_deferred"))
        held = f"=IF([year]<[peak_year.{key}],[{key}_closed],[peak_level.{key}])"
        with_entrants = f"=SUM([{open_rolls}])"
        columns += [
            Column(f"{key}_closed", f"{title}: closed group", f"={closed}", COUNT),
            Column(f"{key}_held", f"{title}: held at the peak", held, COUNT),
            Column(f"{key}_open", f"{title}: with entrants", with_entrants, COUNT),
        ]
    sheet.page_break()
    sheet.section("Year by year")
    sheet.schedule("held", columns, rows=YEARS, freeze=True)
