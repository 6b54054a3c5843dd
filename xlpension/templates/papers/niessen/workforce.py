"""The entrants that a payroll forecast implies (general rule 3), and each year's exits."""

from xlpension.templates.kit import DECIMAL, MONEY, WHOLE, Column, Template
from xlpension.templates.papers.niessen.series import NEVER, YEARS, first_year_below, part, year_column, yearly_sheet
from xlpension.templates.papers.niessen.service import AGES, MEASURES, is_money


def add(book: Template) -> None:
    _add_closed_group(book)
    subtitle = "Entrants make up the payroll that earlier employees leave unfilled"
    sheet = yearly_sheet(book, "Workforce", "Entrants and exits", subtitle, "Niessen (1950), general rule 3")
    sheet.section("Is the payroll forecast possible?")
    sheet.line(
        "negative_year", "First year with negative entrants", first_year_below("workforce", "entrants", -1e-6), WHOLE
    )
    message = (
        f'IF([negative_year]="{NEVER}","","The payroll forecast needs negative entrants in "&[negative_year]&'
        '": it falls faster than employees leave. Raise the payroll or the rates of exit.")'
    )
    sheet.alert(f"={message}", key="negative_message")
    label = '="Workforce: the payroll forecast needs no negative entrants. "&IFERROR([negative_message],"")'
    sheet.check(label, f'=[negative_year]="{NEVER}"')
    series = {"Entrants": "workforce.entrants"}
    sheet.chart("curve", "Number of entrants in each year", "workforce.year", series, x_format="0")

    sheet.page_break()
    sheet.section("Year by year")
    entrants = [
        f"=([estimates.payroll@row]-[closed.payroll@row]-{_from_entrants('payroll', year, 1)})/[entrant.payroll@first]"
        for year in range(YEARS)
    ]
    measures = [
        Column(
            key,
            heading,
            [f"=[closed.{key}@row]+{_from_entrants(key, year, 0)}" for year in range(YEARS)],
            MONEY if is_money(key) else DECIMAL,
        )
        for key, heading in MEASURES.items()
    ]
    pensions = [column for column in measures if column.key.endswith("pensions")]
    numbers = [column for column in measures if column not in pensions]
    sheet.schedule(
        "workforce", [year_column(), Column("entrants", "Entrants", entrants, DECIMAL), *numbers], freeze=True
    )
    strip = [f"=[workforce.entrants@{YEARS - year}]" for year in range(YEARS)]
    book["Workings"].section("The pensions that each year's exits have earned")
    book["Workings"].schedule(
        "earned", [year_column(), *pensions, Column("strip", "Entrants, as a reverse strip", strip, DECIMAL)]
    )
    label = "Workforce: the projected payroll meets the forecast"
    sheet.check_equal(label, "=SUM([workforce.payroll])", "=SUM([estimates.payroll])", 1)


def _from_entrants(measure: str, year: int, least_service: int) -> str:
    """What those who joined since the start, and at least so many years ago, bring about in a year."""
    most_service = min(year, AGES - 1)
    if most_service < least_service:
        return "0"
    strip = part("earned.strip", YEARS - year + least_service, YEARS - year + most_service)
    return f"SUMPRODUCT({strip}*{part(f'entrant.{measure}', least_service + 1, most_service + 1)})"


def _add_closed_group(book: Template) -> None:
    def run_off(measure: str) -> list[str | float]:
        in_service = [
            f"=SUMPRODUCT({part('entrant.weight', 1, AGES - year)}*{part(f'entrant.{measure}', year + 1, AGES)})"
            for year in range(AGES)
        ]
        return [*in_service, *[0] * (YEARS - AGES)]

    sheet = book["Workings"]
    sheet.section("Today's employees alone")
    columns = [Column(key, heading, run_off(key), DECIMAL) for key, heading in MEASURES.items()]
    sheet.schedule("closed", [Column("duration", "Years on", range(YEARS), WHOLE), *columns])
