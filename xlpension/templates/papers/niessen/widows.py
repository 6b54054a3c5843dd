"""Widows of employees (formulae 16-17) and of pensioners (section 6 of the mechanics)."""

from xlpension.templates.kit import DECIMAL, FACTOR, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import YEARS, part
from xlpension.templates.papers.niessen.service import AGES
from xlpension.templates.papers.niessen.typical import add_durations

_SIDES = {"under": "under", "over": "at or over"}
_FAMILY = [  # age at death; share leaving a widow under 65, and her age; the same for one aged 65 or over
    (15, 0.55, 24, 0, 65),
    (30, 0.75, 29, 0, 65),
    (35, 0.8, 34, 0, 65),
    (40, 0.82, 38.5, 0, 65),
    (45, 0.82, 43, 0, 65),
    (50, 0.8, 48, 0, 65),
    (55, 0.77, 52.5, 0.01, 66),
    (60, 0.69, 56.5, 0.06, 66.5),
    (65, 0.45, 59, 0.25, 67),
    (70, 0.19, 60, 0.45, 69.5),
    (75, 0.07, 60, 0.48, 73),
    (80, 0.03, 60, 0.42, 77),
    (85, 0.01, 60, 0.32, 80.5),
    (90, 0, 60, 0.2, 84),
]
_REMARRIAGE = [(0, 0.08), (30, 0.05), (35, 0.03), (40, 0.02), (45, 0.012), (50, 0.006), (55, 0.003), (65, 0)]


def add(book: Template) -> None:
    subtitle = "Their pensions start at a set age, and end on death or remarriage"
    source = "Niessen (1950), section 6 of the mechanics"
    sheet = book.sheet("Widows", "Widows", subtitle, source=source)
    _add_inputs(sheet)
    _add_deaths_by_age(book)
    _add_typical_group(sheet)
    _add_durations(sheet)


def _add_inputs(sheet: Sheet) -> None:
    sheet.section("Who is left at a member's death (made up; a row holds up to the next)")
    headings = {
        "age": ("His age at death", WHOLE),
        "under": ("Share leaving a widow under the starting age", PERCENT),
        "under_age": ("Average age of those under", DECIMAL),
        "over": ("Share leaving one at or over it", PERCENT),
        "over_age": ("Average age of the others", DECIMAL),
    }
    columns = [
        Column(key, heading, [row[place] for row in _FAMILY], number_format, input=True)
        for place, (key, (heading, number_format)) in enumerate(headings.items())
    ]
    sheet.schedule("family", columns)
    sheet.book.define("Family", "family@all")
    sheet.section("Remarriage (made up)")
    sheet.grid("Remarriage", ["From age", "Yearly rate"], _REMARRIAGE, [WHOLE, PERCENT], spare=2)


def _add_deaths_by_age(book: Template) -> None:
    columns = [
        Column("age", "Age", "=[staff.age@row]", WHOLE),
        Column("deaths", "Vested deaths", "=[staff.count@row]*[staff.death@row]*[staff.vested@row]", FACTOR),
        Column("pension", "Widow's pension", "=Widow_Share*[staff.pension@row]"),
    ]
    for side, words in _SIDES.items():
        columns += [
            Column(side, f"Widows {words} the age", f"=[deaths]*LOOKUP([age],[family.age],[family.{side}])", FACTOR),
            Column(f"{side}_age", "Their age", f"=LOOKUP([age],[family.age],[family.{side}_age])", DECIMAL),
        ]
    book["Workings"].section("A year's deaths among today's employees")
    book["Workings"].schedule("deaths", columns, rows=AGES)


def _add_typical_group(sheet: Sheet) -> None:
    sheet.section("Widows from a year's deaths in service (formulae 16 and 17)")
    groups = [(side, first) for side in _SIDES for first in range(1, AGES, 5)]

    def five(column: str, first: int) -> str:
        return part(f"deaths.{column}", first, first + 4)

    def mean(column: str, side: str, first: int) -> str:
        return "=" + calls.average(f"SUMPRODUCT({five(side, first)}*{five(column, first)})", "[count]")

    labels = [f'=[deaths.age@{first}]&"–"&[deaths.age@{first + 4}]&", {_SIDES[side]}"' for side, first in groups]
    sheet.schedule(
        "widowed",
        [
            Column("group", "His age, and hers against the starting age", labels, text=True, span=2),
            Column("age", "Her average age", [mean(f"{side}_age", side, first) for side, first in groups], DECIMAL),
            Column("count", "Widows", [f"=SUM({five(side, first)})" for side, first in groups], FACTOR, total=True),
            Column("pension", "Average pension", [mean("pension", side, first) for side, first in groups]),
        ],
    )
    _add_spread(sheet.book, groups)
    sheet.note("Each group under the starting age is spread over five ages, so that its accessions run smoothly.")
    label = "Widows: the first year's deaths in service leave the typical group, and any widows of entrants"
    first_year = "=[workforce.widows@first]-[workforce.entrants@first]*[entrant.widows@first]"
    sheet.check_equal(label, "=[widowed.count@total]", first_year)


def _add_spread(book: Template, groups: list[tuple[str, int]]) -> None:
    """Niessen redistributes the accessions that the grouping bunches. This keeps their number and average age."""
    ages, counts, pensions = [], [], []
    for row, (side, _) in enumerate(groups, 1):
        steps = range(-2, 3) if side == "under" else [0]
        ages += [f"=MAX(0,[widowed.age@{row}]{step:+})" for step in steps]
        counts += [f"=[widowed.count@{row}]/{len(steps)}"] * len(steps)
        pensions += [f"=[widowed.pension@{row}]"] * len(steps)
    columns = [
        Column("age", "Her age", ages, DECIMAL),
        Column("count", "Widows", counts, FACTOR),
        Column("pension", "Average pension", pensions),
    ]
    book["Workings"].section("The typical group of widows, spread over ages")
    book["Workings"].schedule("spread", columns)
    book.define("Typical_Widows", "spread@all")


def _add_durations(sheet: Sheet) -> None:
    sheet.section("By duration: those widows, and the widows of the typical retirements")
    figures = {
        "accessions": ("In service: accessions", "service_widows.accessions"),
        "roll": ("In service: on the roll", "service_widows.pensioners_mid_year"),
        "under": ("Retirements: younger widows", "immediate_widows.widowed_under"),
        "over": ("Retirements: older widows", "immediate_widows.widowed_over"),
        "later_accessions": ("Retirements: accessions", "immediate_widows.accessions"),
        "later_roll": ("Retirements: on the roll", "immediate_widows.pensioners_mid_year"),
    }
    add_durations(sheet, "widow_years", figures)
    all_married = '"widows",{0,0,0,1,70},"widow_share",1,"table2",Widow_Mortality,"start_age2",65'
    widows = f'=SUM(PEN_PENSIONERS(Mortality,Typical_Retirements,"once",{YEARS},{all_married},"column","widowed_over"))'
    label = "Widows: if every pensioner left one, they would total the retirements"
    sheet.check_equal(label, widows, "=[typical.retirements@total]")
