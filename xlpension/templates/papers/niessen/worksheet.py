"""Niessen's appendix: deferred pensions from five years of withdrawals, by formulae 10-13a."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, GENERAL, WHOLE, Column, Sheet, Template, decimals
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import part

_ROWS = 5


def add(book: Template) -> None:
    source = "Niessen (1950), appendix and formulae 10 to 13a"
    sheet = book.sheet("Worksheet", "Niessen's worksheet", "No column is rounded", column_width=12, source=source)
    sheet.section("Inputs")
    sheet.input("Worksheet_Mortality", "Mortality table", 806, GENERAL, remark="806 is the 1937 Standard Annuity table")
    sheet.input("Worksheet_Age", "Age at which pensions start", 65, WHOLE, between=(50, 75))
    _add_typical_group(sheet)
    _add_calendar_years(sheet)

    book["Workings"].section("The worksheet from one call")
    arguments = f'Worksheet_Mortality,Worksheet_Group,Worksheet_Exits,{_ROWS},"start_age",Worksheet_Age'
    calls.put_call(book["Workings"], "appendix", arguments, [*calls.COUNTS, "payments"], _ROWS)
    label = "Worksheet: the strips and PEN_PENSIONERS give the same"
    sheet.check_equal(f"{label} pensioners", "=SUM([calendar.pensioners])", "=SUM([appendix.pensioners_mid_year])")
    sheet.check_equal(f"{label} payments", "=1000*SUM([calendar.thousands])", "=SUM([appendix.payments])")


def _add_typical_group(sheet: Sheet) -> None:
    sheet.section("A typical year's withdrawals (formulae 10 to 12)")
    strip = [
        f"=SUMPRODUCT({part('accessions', 1, duration)}*{part('strip', _ROWS + 1 - duration, _ROWS)})"
        for duration in range(1, _ROWS + 1)
    ]
    to_start = "=PEN_SURVIVAL(Worksheet_Mortality,[age]+0.5,[duration]-0.5)"
    from_start = "=PEN_SURVIVAL(Worksheet_Mortality,Worksheet_Age,[strip_age]+0.5-Worksheet_Age)"
    sheet.schedule(
        "group",
        [
            Column("age", "Age at withdrawal", "=Worksheet_Age-[#]", WHOLE),
            Column("withdrawals", "Withdrawals", [100, 125, 150, 175, 200], COUNT, input=True, total=True),
            Column("survival", "Survival to pension age", to_start, FACTOR),
            Column("duration", "Years after withdrawal", "=Worksheet_Age-[age]", WHOLE),
            Column("accessions", "Accessions", "=[withdrawals]*[survival]", DECIMAL, total=True),
            Column("pensioners", "Pensioners", strip, DECIMAL),
            Column("strip_age", "Reverse strip: age", f"=Worksheet_Age+{_ROWS}-[#]", WHOLE),
            Column("strip", "Survival from pension age to mid-year", from_start, FACTOR),
        ],
    )
    sheet.book.define("Worksheet_Group", "group.age@first:group.withdrawals@last")


def _add_calendar_years(sheet: Sheet) -> None:
    sheet.section("By calendar year (formulae 13 and 13a)")
    sheet.schedule(
        "calendar",
        [
            Column("year", "Year", "=[year@prev]+1", WHOLE, first=1950, input=True),
            Column("withdrawals", "Withdrawals", [800, 750, 825, 700, 650], COUNT, input=True),
            Column("pension", "Average pension", [400, 425, 450, 475, 475], input=True),
            Column("index", "Withdrawal index", "=[withdrawals]/[group.withdrawals@total]", decimals(3)),
            Column("weight", "Index × pension", "=[index]*[pension]"),
            Column("pensioners", "Pensioners at mid-year", [f"={terms}" for terms in _earlier_years("index")], COUNT),
            Column(
                "thousands", "Payments (thousands)", [f"=({terms})/1000" for terms in _earlier_years("weight")], DECIMAL
            ),
        ],
    )
    sheet.book.define("Worksheet_Exits", "calendar.year@first:calendar.pension@last")
    sheet.note(
        "Niessen prints 104, 324, 688 and 1,195 pensioners, and payments of 42, 132, 286 and 505. He rounds each "
        "column before the next uses it, which turns 41.485 into 42."
    )


def _earlier_years(factor: str) -> list[str]:
    """For each year, the sum over earlier years of their factor times the typical group's pensioners since."""
    return [
        "+".join(f"[{factor}@{left}]*[group.pensioners@{year - left}]" for left in range(1, year)) or "0"
        for year in range(1, _ROWS + 1)
    ]
