"""A typical year's retirements and withdrawals, and their rolls by duration."""

from xlpension.templates.kit import DECIMAL, FACTOR, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import DURATIONS
from xlpension.templates.papers.niessen.service import AGES

# The rolls that each kind of exit starts.
ROLLS_OF = {
    "retirement": ("immediate", "immediate_widows"),
    "withdrawal": ("deferred", "deferred_widows"),
    "widow": ("service_widows",),
}


def add(book: Template) -> None:
    for key in (key for keys in ROLLS_OF.values() for key in keys):
        roll, only = calls.ROLLS[key]._replace(exits='"once"'), "payments" if key == "deferred_widows" else ""
        calls.add_block(book, f"typical_{key}", f"{roll.title}: a typical group", roll, only=only)
    subtitle = "Every year's exits are taken to have these ages"
    source = "Niessen (1950), formulae 7 to 8a and 10 to 12"
    sheet = book.sheet("Typical", "Typical groups", subtitle, columns=8, column_width=12.25, source=source)
    _add_groups(sheet)

    sheet.page_break()
    sheet.section("Their rolls by duration")
    figures = {
        "immediate": ("Immediate pensioners", "immediate.pensioners_mid_year"),
        "accessions": ("Deferred: accessions", "deferred.accessions"),
        "deferred": ("Deferred: pensioners", "deferred.pensioners_mid_year"),
    }
    add_durations(sheet, "durations", figures)
    retirements = "[typical.retirements@total]"
    label = "Typical: half the retirements count in their first year"
    sheet.check_equal(label, "=[durations.immediate@first]", f"={retirements}/2")
    label = "Typical: the years spent on the roll are retirements × expectation of life"
    years_lived = "=SUMPRODUCT([typical.retirements]*[typical.expectation])"
    sheet.check_equal(label, "=[durations.immediate@total]", years_lived, f"={retirements}/100")


def add_durations(sheet: Sheet, key: str, figures: dict[str, tuple[str, str]]) -> None:
    """A column for each {key: (heading, a typical roll's figure)}. Its total takes in the later years too."""
    columns = [
        Column(name, heading, f"=[typical_{source}@row]", DECIMAL, total=f"=SUM([typical_{source}])")
        for name, (heading, source) in figures.items()
    ]
    duration = Column("duration", "Years after the year of exit", range(DURATIONS), WHOLE, total="All years")
    sheet.schedule(key, [duration, *columns], freeze=True)


def _add_groups(sheet: Sheet) -> None:
    sheet.section("The exits of 1,000 entrants, and the years that each can expect on the roll")
    start = "MAX([age]+0.5,Pension_Age)"
    deferred_years = f"=PEN_SURVIVAL(Mortality,[age]+0.5,{start}-[age]-0.5)*PEN_EXPECTANCY(Mortality,{start})"
    sheet.schedule(
        "typical",
        [
            Column("age", "Age at retirement", "=[staff.age@row]", WHOLE),
            Column("retirements", "Retirements", "=1000*[entrant.retirements@row]", DECIMAL, total=True),
            Column("pension", "Immediate pension", "=[staff.pension@row]"),
            Column("expectation", "Expected years if retired", "=PEN_EXPECTANCY(Mortality,[age]+0.5)", FACTOR),
            Column("leaving_age", "Age at withdrawal", "=[age]", WHOLE),
            Column("withdrawals", "Vested withdrawals", "=1000*[entrant.withdrawals@row]", DECIMAL, total=True),
            Column("deferred_pension", "Deferred pension", "=[pension]"),
            Column("deferred_years", "Expected years if deferred", deferred_years, FACTOR),
        ],
        rows=AGES,
    )
    sheet.book.define("Typical_Retirements", "typical.age@first:typical.pension@last")
    sheet.book.define("Typical_Withdrawals", "typical.leaving_age@first:typical.deferred_pension@last")
