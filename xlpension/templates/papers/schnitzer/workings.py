"""The forecasts that the exhibits read."""

from xlpension.templates.kit import FACTOR, GENERAL, INPUTS, MONEY_CENTS, WHOLE, Column, Template, pick
from xlpension.templates.kit.input_sheets import setting
from xlpension.templates.papers.own_inputs import flag
from xlpension.templates.papers.schnitzer.inputs import OBJECTIVES, YEARS

SHEET = "Workings"
_HIRES = '"entrants",Entrant_Census,"entrant_pay",Entrant_Pay,"entrant_pay_growth"'
_COLUMNS, _METHOD_COLUMNS, _FUND_COLUMNS = 19, 2, 4


def add(book: Template) -> None:
    subtitle = "The results of PEN_PROJECTION. Row n holds the position n years from now, and the year that follows."
    sheet = book.sheet(SHEET, "The forecasts", subtitle, at_back=True)
    sheet.section("In force")
    sheet.line("calendar", "The Basis's year", f"=IFERROR(YEAR({setting('valuation_date')}),{setting('year')})", WHOLE)
    flag(sheet, "has_calendar", "It has one", "ISNUMBER([calendar])")
    sheet.line("first_year", "First year", "=IF([has_calendar],[calendar],N(Prior_Year)+1)", WHOLE)
    flag(sheet, "is_renewal", "An objective's period is running", "N(Objective_End)>=[first_year]")
    sheet.line("end_year", "Its last year", "=[first_year]+Years_Left-1", WHOLE)
    chosen = ",".join(f'"{column}"' for column in OBJECTIVES)
    sheet.line("objective", "The objective's column", f"=CHOOSE([objective_number],{chosen})", GENERAL, span=2)
    sheet.line("objective_number", "Its place", "=MATCH(Objective,[Level rates!objective@header],0)", WHOLE)
    sheet.line("cent", "Tolerance of the checks", "=MAX(0.01,ROUND([chosen.pvfb@1]/10^9,2))", MONEY_CENTS)
    sheet.check_equal("Interest is the Basis's one rate", "=Interest", f"={setting('interest')}", 1e-12, format=FACTOR)
    sheet.section("Discount")
    columns = [
        Column("number", "Years from now", range(YEARS + 1), WHOLE),
        Column("discount", "Discount", "=(1+Interest)^-[number]", FACTOR),
        Column("weight", "In the period", "=[discount]*([number]<Years_Left)", FACTOR),
    ]
    sheet.schedule("clock", columns)
    add_forecast(book, "chosen", "The chosen group")


def add_forecast(
    book: Template,
    key: str,
    title: str,
    options: str = "",
    *,
    growth: str = "Growth",
    pay_growth: str = "Entrant_Pay_Growth",
    years: int = YEARS,
    when: str | None = None,
) -> None:
    """`options` are further pairs. The block is as wide as they make the result."""
    width = _COLUMNS + len(OBJECTIVES) * ('"objectives"' not in options)
    width += _METHOD_COLUMNS * ('"method"' in options) + _FUND_COLUMNS * ('"assets"' in options)
    hiring = '"growth","closed"' if growth == '"closed"' else f'"growth",{growth},{_HIRES},{pay_growth}'
    book[SHEET].section(title)
    call = f"=PEN_PROJECTION({INPUTS},{years},{hiring}{',' * bool(options)}{options})"
    book[SHEET].block(key, call, rows=years + 2, columns=width, pad=False, when=when)


def year_column() -> Column:
    return Column("year", "Year", "=[Workings!first_year]+[#]-1", WHOLE)


def year_end(block: str, column: str) -> str:
    """In a schedule by year, the figure in the block's next row."""
    return f"INDEX([{block}.{column}],[#]+1)"


def net_payments(block: str, part: str = "@row") -> str:
    """Payments, valued as their year starts, less members' contributions."""
    return f"([{block}.pv_payments_year{part}]-[{block}.contributions{part}])"


def worth(amounts: str, since: str, until: str) -> str:
    """The value, at the start of a period, of the amounts within it."""
    within = f"([clock.number]>={since})*([clock.number]<{until})"
    return f"SUMPRODUCT({amounts}*[clock.discount]*{within})*(1+Interest)^{since}"


def objective_then(block: str) -> str:
    return pick(block, "=Years_Left", "=[Workings!objective]")


def level_rate(block: str) -> str:
    """The share of payroll that takes a forecast's fund to the chosen objective."""
    needed = f"SUMPRODUCT({net_payments(block, '')}*[clock.weight])+{objective_then(block)}*(1+Interest)^-Years_Left"
    return f"=({needed}-Assets)/SUMPRODUCT([{block}.payroll]*[clock.weight])"
