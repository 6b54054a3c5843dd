"""Stark's forecast by age and service, on rates found by adding past exits back to the census."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.series import part, year_column, yearly_sheet

LAST_AGE = 69
_ENTRY_AGES = range(25, 50, 5)
CELLS = [(entry, service) for entry in _ENTRY_AGES for service in range(LAST_AGE + 1 - entry)]
_ROWS = {cell: row for row, cell in enumerate(CELLS, 1)}
CAUSES = {"withdrawals": "Withdrawals", "deaths": "Deaths", "retirements": "Retirements"}
_BASES = {"select": "by age and service", "blind": "by age alone"}
_GROUP_AGES = range(27, LAST_AGE, 5)
_YEARS = 50
_FIRST_AGE = CELLS[0][0]


def is_counted(service: int) -> bool:
    """The census is in five-year groups, centred on 2, 7, 12... years of service."""
    return service % 5 == 2


def add(book: Template) -> None:
    source = "Stark's discussion of Niessen (1950)"
    widths = dict(enumerate((6, 8.5, 9.5, 12.5, 8.5, 12.5, 9.5, 11.5, 8, 11)))
    subtitle = "A made-up employer of its own"
    _add_history(book.sheet("Age and service", "Rates by age and service", subtitle, widths=widths, source=source))
    subtitle = "Pensioners follow the plan's mortality"
    sheet = yearly_sheet(book, "Forecast", "A forecast by age and service", subtitle, source, columns=8)
    series = {f"Rates {words}": f"retired.{basis}" for basis, words in _BASES.items()}
    title = "Number of today's employees who have retired so far"
    sheet.chart("curve", title, "forecast.year", series, x_format="0")
    sheet.note(
        "Rates by age alone apply the turnover of late entrants to those with long service. "
        "The five-year rhythm comes from putting each census group at its central age."
    )
    _add_forecast(sheet)
    _add_rates_by_age(book)
    _add_survivors(book)
    _add_roll(book)


def _made_up_history() -> dict[str, list[float | str]]:
    """Each five-year group's last five years, under withdrawal that falls with service."""
    history: dict[str, list[float | str]] = {key: [] for key in ("census", *CAUSES)}
    living = 0
    for entry, service in CELLS:
        age = entry + service
        history["census"].append(living if is_counted(service) else '=""')
        if not service or is_counted(service):
            living = round((2000 - 30 * entry) * 0.94**service)
        withdrawals = round(living * (0.01 + 0.22 * 0.7**service) * (age < 60))
        deaths = round(living * 0.0015 * 1.08 ** (age - 25) / 1.5)
        retirements = round(living * (0.4 if age >= 65 else 0.04 * (age >= 60 and service >= 20)))
        exits = (withdrawals, deaths, living - deaths if age == LAST_AGE else retirements)
        for cause, number in zip(CAUSES, exits, strict=True):
            history[cause].append(number)
        living -= sum(exits)
    return history


def _add_history(sheet: Sheet) -> None:
    sheet.section("The census, and the exits of the five years before it")
    sheet.note(
        "The census is in groups five years wide in age and in service, each entered at its centre. Enter a group's "
        "exits of the last year in the row above it, those of the year before in the row above that, and so on. "
        "Adding them back gives the number exposed in each row."
    )
    history, exits = _made_up_history(), "=SUM([withdrawals:retirements])"
    exposed = [
        exits if entry + service == LAST_AGE else f"{exits}+[{'census' if is_counted(service + 1) else 'exposed'}@next]"
        for entry, service in CELLS
    ]
    sheet.schedule(
        "history",
        [
            Column("entry", "Age at entry", [entry for entry, _ in CELLS], WHOLE),
            Column("service", "Service", [service for _, service in CELLS], WHOLE),
            Column("census", "In the census", history["census"], COUNT, input=True, total=True),
            *(Column(cause, title, history[cause], COUNT, input=True, total=True) for cause, title in CAUSES.items()),
            Column("exposed", "Exposed", exposed, COUNT),
            *(
                Column(f"select_{cause}", f"Rate of {cause[:-1]}", f"=IF([exposed]=0,0,[{cause}]/[exposed])", PERCENT)
                for cause in CAUSES
            ),
        ],
        freeze=True,
    )


def _add_rates_by_age(book: Template) -> None:
    columns = [
        Column("age", "Age", range(_FIRST_AGE, LAST_AGE + 1), WHOLE),
        Column("exposed", "Exposed", "=SUMIF([paths.age],[age],[history.exposed])", COUNT),
    ]
    for cause, title in CAUSES.items():
        rate = f"=IF([exposed]=0,0,SUMIF([paths.age],[age],[history.{cause}])/[exposed])"
        columns.append(Column(cause, title, rate, PERCENT))
    book["Workings"].section("Rates by age alone")
    book["Workings"].schedule("by_age", columns)


def _add_survivors(book: Template) -> None:
    """A service table for each age at entry, on each basis."""
    columns = [
        Column("entry", "Age at entry", [entry for entry, _ in CELLS], WHOLE),
        Column("age", "Age", [sum(cell) for cell in CELLS], WHOLE),
    ]
    for basis, words in _BASES.items():
        stayed = f"=[{basis}_lives@prev]-SUM([{basis}_withdrawals@prev:{basis}_retirements@prev])"
        lives: list[str | float] = [stayed if service else 1 for _, service in CELLS]
        columns.append(Column(f"{basis}_lives", f"In service, {words}", lives, FACTOR))
        for cause, title in CAUSES.items():
            rates = [
                f"[history.select_{cause}@row]"
                if basis == "select"
                else f"[by_age.{cause}@{sum(cell) - _FIRST_AGE + 1}]"
                for cell in CELLS
            ]
            columns.append(Column(f"{basis}_{cause}", title, [f"=[{basis}_lives]*{rate}" for rate in rates], FACTOR))
        weight = f"=IF([{basis}_lives]>1E-12,[history.census@row]/[{basis}_lives],0)"
        weights: list[str | float] = [weight if is_counted(service) else 0 for _, service in CELLS]
        columns.append(Column(f"{basis}_weight", "Entrants behind the census", weights, DECIMAL))
    reached = "SUMIF([entry@so_far],[entry],[select_weight@so_far])*[select_lives]>1E-9"
    unknown = f"=IF([history.exposed@row],0,IF({reached},1,0))"
    columns.append(Column("unknown", "Reached, with no history (1 if so)", unknown, WHOLE))
    book["Workings"].section("By age and service: what becomes of one entrant")
    book["Workings"].schedule("paths", columns)


def _exits(basis: str, cause: str, year: int) -> str | float:
    """Each census group's exits in a year are found that many rows further down its own age at entry."""
    terms = []
    for entry in _ENTRY_AGES:
        first, last = _ROWS[entry, 0], _ROWS[entry, LAST_AGE - entry]
        if first + year < last:
            weights, exits = f"paths.{basis}_weight", f"paths.{basis}_{cause}"
            terms.append(f"SUMPRODUCT({part(weights, first, last - year)},{part(exits, first + year, last)})")
    return "=" + "+".join(terms) if terms else 0


def _add_forecast(sheet: Sheet) -> None:
    sheet.section("The census carried forward")
    columns = [
        Column(
            f"{basis}_{cause}",
            f"{title}, {words}",
            [_exits(basis, cause, year) for year in range(_YEARS)],
            DECIMAL,
            total=True,
        )
        for basis, words in _BASES.items()
        for cause, title in CAUSES.items()
    ]
    groups = f"[retired.from{_GROUP_AGES[0]}@row:retired.from{_GROUP_AGES[-1]}@row]"
    roll = Column(
        "pensioners", "Pensioners at mid-year, by age and service", f"=SUM({groups})-[select_retirements]/2", DECIMAL
    )
    sheet.schedule("forecast", [year_column(), *columns, roll], freeze=True)
    for basis, words in _BASES.items():
        all_exits = f"=SUM([forecast.{basis}_withdrawals@total:forecast.{basis}_retirements@total])"
        label = f"Age and service: on rates {words}, everyone in the census leaves in the end"
        sheet.check_equal(label, all_exits, "=[history.census@total]")
    label = "Age and service: there is history for every age and service that the census will reach"
    sheet.check(label, "=SUM([paths.unknown])=0")


def _add_roll(book: Template) -> None:
    def pensioners(age: int, year: int) -> str:
        terms = [f"[from{age}@prev]*[mid_years.living@{age - _FIRST_AGE + year}]"] if year else []
        rows = [_ROWS[entry, age - entry] for entry in _ENTRY_AGES if entry < age <= LAST_AGE - year]
        terms += [f"[paths.select_weight@{row}]*[paths.select_retirements@{row + year}]" for row in rows]
        return "=" + "+".join(terms)

    sheet = book["Workings"]
    sheet.section("By age and service: survival from one mid-year to the next")
    living = "=IF([living@prev]=0,0,PEN_SURVIVAL(Mortality,[age]+0.5,1))"
    ages = range(_FIRST_AGE, _GROUP_AGES[-1] + _YEARS)
    sheet.schedule(
        "mid_years",
        [
            Column("age", "Age", ages, WHOLE),
            Column("living", "Survival", living, FACTOR, first="=PEN_SURVIVAL(Mortality,[age]+0.5,1)"),
        ],
    )
    sheet.section("By age and service: pensioners just after mid-year, by age in the census")
    columns = [
        Column(
            f"from{age}",
            age,
            [pensioners(age, year) for year in range(_YEARS)],
            DECIMAL,
        )
        for age in _GROUP_AGES
    ]
    so_far = [
        Column(
            basis,
            f"Retirements so far, {words}",
            f"=[{basis}@prev]+[forecast.{basis}_retirements@row]",
            COUNT,
            first=f"=[forecast.{basis}_retirements@row]",
        )
        for basis, words in _BASES.items()
    ]
    sheet.schedule("retired", [year_column(), *columns, *so_far])
