"""Nesbitt's n-year roll-forward reserve, from his discussion of Ramsay (1993)."""

from xlpension.templates.kit import PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.series import YEARS, first_year_below, fund_column, year_column, yearly_sheet


def add(book: Template) -> None:
    subtitle = "The fund holds the value of the next few years' payments"
    source = "Nesbitt's discussion of Ramsay (1993)"
    sheet = yearly_sheet(book, "Roll forward", "A roll-forward reserve", subtitle, source, columns=8)
    sheet.section("Inputs")
    sheet.input("Reserve_Years", "Years of payments held, n", 5, WHOLE, choices=range(41), remark="0 is pay as you go")
    sheet.input("Smoothing_Years", "Years for which a rate is level, m", 10, WHOLE, choices=range(1, 41))
    sheet.section("Results")
    sheet.line("first_reserve", "Reserve needed at the start", f"={_reserve('1')}")
    sheet.line("top_up", "Unsmoothed, paid in (or released) at the start", "=[first_reserve]-Assets")
    sheet.line("smoothed_dry", "Smoothed, the fund runs dry in", first_year_below("forward", "smoothed_fund"), WHOLE)
    series = {"Pay as you go": "costs.share", "Unsmoothed": "forward.rate", "Smoothed": "forward.smoothed_rate"}
    sheet.chart("curve", "Contributions as a share of payroll", "forward.year", series, format="0%", x_format="0")
    _add_table(sheet)


def _ahead(column: str, position: str) -> str:
    """Beyond the last year, everything stays as it was then."""
    return f"INDEX([{column}],MIN({position},{YEARS}))"


def _value_over(column: str, position: str, years: str) -> str:
    later = _ahead(f"ahead.{column}", f"{position}+{years}")
    return f"({_ahead(f'ahead.{column}', position)}-{later}/(1+Interest)^{years})"


def _reserve(position: str) -> str:
    return _value_over("outgo", position, "Reserve_Years")


def _add_table(sheet: Sheet) -> None:
    def term_rate(opening: str) -> str:
        """The level rate that pays a term's outgo and leaves the reserve for the years after it."""
        outgo = _value_over("outgo", "[#]", "(Smoothing_Years+Reserve_Years)")
        return f"({outgo}-{opening})/{_value_over('payroll', '[#]', 'Smoothing_Years')}"

    smoothed = f"=IF(MOD([#]-1,Smoothing_Years)=0,{term_rate('[smoothed_fund@prev]')},[smoothed_rate@prev])"
    sheet.page_break()
    sheet.section("Year by year")
    sheet.schedule(
        "forward",
        [
            year_column(),
            Column("outgo", "Payments", "=[rolls.outgo@row]"),
            Column("reserve", "Reserve needed at end", f"={_reserve('[#]+1')}"),
            Column(
                "paid",
                "Unsmoothed: contributions",
                f"={_ahead('rolls.outgo', '[#]+Reserve_Years')}/(1+Interest)^Reserve_Years",
            ),
            Column("rate", "Unsmoothed: share of payroll", "=[paid]/[estimates.payroll@row]", PERCENT),
            fund_column("fund", "Unsmoothed: fund at end", "[paid]-[outgo]", opening="[first_reserve]"),
            Column("smoothed_rate", "Smoothed: share of payroll", smoothed, PERCENT, first=f"={term_rate('Assets')}"),
            fund_column("smoothed_fund", "Smoothed: fund at end", "[smoothed_rate]*[estimates.payroll@row]-[outgo]"),
        ],
        rows=YEARS,
        freeze=True,
    )
    smoothed_miss, miss = (f"ABS([forward.{key}@row]-[forward.reserve@row])" for key in ("smoothed_fund", "fund"))
    off_target = f"=ROUND(IF(MOD([#],Smoothing_Years)=0,{smoothed_miss},0)+{miss},2)"
    sheet.book["Workings"].section("The roll-forward reserve, when it is due")
    sheet.book["Workings"].schedule("due", [year_column(), Column("miss", "Missed by", off_target)], rows=YEARS)
    label = "Roll forward: the fund equals the reserve each year, or when smoothed at the end of each term"
    sheet.check_equal(label, "=MAX([due.miss])", 0, 1)
