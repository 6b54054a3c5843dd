"""Formulas that the yearly exhibits share. Payments fall at mid-year."""

from xlpension.templates.kit import WHOLE, Column, Sheet, Template

YEARS = 101  # so that both ends are fifth years
DURATIONS = 51  # those shown of a typical group
NEVER = "never"
HALF_YEAR = "(1+Interest)^0.5"
SPACED_YEARS = '" "0" "'  # LibreOffice packs the years under an area chart until they touch


def yearly_sheet(book: Template, name: str, title: str, subtitle: str, source: str, columns: int = 7) -> Sheet:
    """A narrow column for the year, and the rest as wide as a portrait page allows."""
    width = 90 / (columns - 1)
    return book.sheet(
        name, title, subtitle, columns=columns, label_columns=4, column_width=width, widths={0: 7}, source=source
    )


def year_column() -> Column:
    return Column("year", "Year", "=[year@prev]+1", WHOLE, first="=First_Year")


def part(column: str, first: int, last: int) -> str:
    """Some rows of a schedule's column, counted from 1."""
    return f"[{column}@{first}:{column}@{last}]"


def first_year_below(schedule: str, column: str, limit: float = -1, otherwise: str = f'"{NEVER}"') -> str:
    """The first year in which a column is below the limit. For money, that leaves a unit of room for rounding."""
    figures = f"[{schedule}.{column}]"
    return f'=IF(MIN({figures})<{limit:f},MINIFS([{schedule}.year],{figures},"<"&{limit:f}),{otherwise})'


def dry_year(schedule: str, column: str, rate: str = "Interest") -> str:
    """When a fund runs dry. While the last year's figures go on, each year's fall is the last with interest."""
    fund = f"[{schedule}.{column}@last]"
    fall = f"([{schedule}.{column}@{YEARS - 1}]-{fund})"
    years = f"INT(LN(1+{fund}*{rate}/(1+{rate})/{fall})/LN(1+{rate}))+1"
    return first_year_below(schedule, column, otherwise=f'IF({fall}>1,[{schedule}.year@last]+{years},"{NEVER}")')


def peak_year(schedule: str, column: str) -> str:
    figures = f"[{schedule}.{column}]"
    return f"=INDEX([{schedule}.year],MATCH(MAX({figures}),{figures},0))"


def fund_column(
    key: str, heading: str, net_income: str, *, opening: str = "Assets", rate: str = "Interest", is_spent: bool = False
) -> Column:
    """A fund at the end of each year. One that is meant to be spent shows 0 for less than half a cent."""

    def closing(before: str) -> str:
        fund = f"{before}*(1+{rate})+({net_income})*(1+{rate})^0.5"
        return f"=IF(ABS({fund})<0.005,0,{fund})" if is_spent else f"={fund}"

    return Column(key, heading, closing(f"[{key}@prev]"), first=closing(opening))


def value_column(key: str, heading: str, amount: str, rate: str = "Interest") -> Column:
    """At the start of each year, the value of all that follows. The last year's amount goes on for ever."""
    return Column(
        key, heading, f"={amount}/(1+{rate})^0.5+[{key}@next]/(1+{rate})", last=f"={amount}*(1+{rate})^0.5/{rate}"
    )


def present_value(amounts: str, rate: str = "Interest") -> str:
    return f"NPV({rate},{amounts})*(1+{rate})^0.5"
