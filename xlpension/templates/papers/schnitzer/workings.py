"""The forecasts that the exhibits read."""

from xlpension.templates.kit import FACTOR, GENERAL, INPUTS, MONEY_CENTS, WHOLE, Column, Template, pick
from xlpension.templates.papers.schnitzer.inputs import OBJECTIVES, YEARS

SHEET = "Workings"
_HIRES = '"entrants",Entrant_Census,"entrant_pay",Entrant_Pay,"entrant_pay_growth",Entrant_Pay_Growth'
_COLUMNS, _METHOD_COLUMNS, _FUND_COLUMNS = 19, 2, 4


def add(book: Template) -> None:
    subtitle = "The results of PEN_PROJECTION. Row n holds the position n years from now, and the year that follows."
    sheet = book.sheet(SHEET, SHEET, subtitle, at_back=True)
    sheet.section("In force")
    sheet.line("first_year", "First year", f"=IFERROR(YEAR({_setting('valuation_date')}),1)", WHOLE)
    chosen = ",".join(f'"{column}"' for column in OBJECTIVES)
    sheet.line("objective", "The objective's column", f"=CHOOSE([objective_number],{chosen})", GENERAL, span=2)
    sheet.line("objective_number", "Its place", "=MATCH(Objective,[Level rates!objective@header],0)", WHOLE)
    sheet.line("cent", "Tolerance of the checks", "=MAX(0.01,ROUND([chosen.pvfb@1]/10^9,2))", MONEY_CENTS)
    sheet.check_equal("Interest is the Basis's one rate", "=Interest", f"={_setting('interest')}", 1e-12, format=FACTOR)
    sheet.end_of_print()
    sheet.section("Discount")
    columns = [
        Column("number", "Years from now", range(YEARS + 1), WHOLE),
        Column("discount", "Discount", "=(1+Interest)^-[number]", FACTOR),
        Column("weight", "In the period", "=[discount]*([number]<Objective_Years)", FACTOR),
    ]
    sheet.schedule("clock", columns)
    add_forecast(book, "chosen", "The chosen group")


def _setting(name: str) -> str:
    return f'PEN_SETTINGS({INPUTS},"row","{name}","column","value")'


def add_forecast(
    book: Template, key: str, title: str, options: str = "", *, growth: str = "Growth", years: int = YEARS
) -> None:
    """`options` are further pairs. The block is as wide as they make the result."""
    width = _COLUMNS + len(OBJECTIVES) * ('"objectives"' not in options)
    width += _METHOD_COLUMNS * ('"method"' in options) + _FUND_COLUMNS * ('"assets"' in options)
    hiring = '"growth","closed"' if growth == '"closed"' else f'"growth",{growth},{_HIRES}'
    book[SHEET].section(title)
    call = f"=PEN_PROJECTION({INPUTS},{years},{hiring}{',' * bool(options)}{options})"
    book[SHEET].block(key, call, rows=years + 2, columns=width, pad=False)


def year_column() -> Column:
    return Column("year", "Year", "=[Workings!first_year]+[#]-1", WHOLE)


def year_end(block: str, column: str) -> str:
    """In a schedule by year, the figure in the block's next row."""
    return f"INDEX([{block}.{column}],[#]+1)"


def net_payments(block: str, part: str = "@row") -> str:
    """Payments, valued as their year starts, less members' contributions."""
    return f"([{block}.pv_payments_year{part}]-[{block}.contributions{part}])"


def objective_then(block: str) -> str:
    return pick(block, "=Objective_Years", "=[Workings!objective]")


def level_rate(block: str) -> str:
    """The share of payroll that takes a forecast's fund to the chosen objective."""
    needed = (
        f"SUMPRODUCT({net_payments(block, '')}*[clock.weight])+{objective_then(block)}*(1+Interest)^-Objective_Years"
    )
    return f"=({needed}-Assets)/SUMPRODUCT([{block}.payroll]*[clock.weight])"
