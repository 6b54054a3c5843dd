"""Single-life factors, a row for each age."""

from xlpension.templates.factors.options import PAYMENTS, SUBTITLE, TWO_LINES, annuity
from xlpension.templates.kit import DECIMAL, FACTOR, RATE, WHOLE, Column, Template

_AGES = 31


def add(book: Template) -> None:
    sheet = book.sheet(
        "Annuities", "Single-life factors", f'{SUBTITLE}&"; "&{PAYMENTS}', column_width=15.4, widths={0: 7}
    )
    sheet.page.heights[1] = TWO_LINES
    deferred = annuity("[age]", '"defer",MAX(0,Retirement_Age-[age])')
    sheet.schedule(
        "annuities",
        [
            Column("age", "Age today", "=[age@prev]+1", WHOLE, first="=First_Age"),
            Column("q", "Chance of dying in a year", "=PEN_QX(Mortality,[age],Member_Options)", RATE),
            Column("e", "Expectation of life", "=PEN_EXPECTANCY(Mortality,[age],Member_Options)", DECIMAL),
            Column("life", "Life annuity", f"={annuity('[age]')}", FACTOR),
            Column("deferred", '="From age "&Retirement_Age', f"={deferred}", FACTOR),
            Column(
                "certain",
                '=Years_Certain&" years certain, then for life"',
                "=" + annuity("[age]", '"certain",Years_Certain'),
                FACTOR,
            ),
            Column(
                "insurance",
                "1 at the end\nof the year\nof death",
                "=PEN_INSURANCE(Mortality,[age],Interest,Member_Options)",
                FACTOR,
            ),
        ],
        rows=_AGES,
    )
    # Closer rows leave room for the chart on the same page.
    sheet.page.heights |= dict.fromkeys(range(sheet.row - _AGES, sheet.row), 12.75)
    series = {
        "Life annuity": "annuities.life",
        "Certain and life": "annuities.certain",
        "Deferred": "annuities.deferred",
    }
    sheet.chart(
        "curve", "The value of 1 a year, by age today", "annuities.age", series, format="0", x_format="0", rows=11
    )
    sheet.check(
        "A guarantee never lowers an annuity's value",
        "=SUMPRODUCT(--([annuities.certain]<[annuities.life]-0.000000001))=0",
    )
