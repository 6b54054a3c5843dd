"""The first page: the book's own plan under each attribution, and a guide to the topics."""

from xlpension.templates.kit import INPUTS, MONEY, PERCENT, Column, Sheet, Template
from xlpension.templates.papers.puc.topic import CALLS, topic_sheet

# The heading, the method, and the option that sets the attribution.
_WAYS = {
    "unit": ("Unit credit", "UC", ""),
    "formula": ("Projected, by formula", "PUC", ',"attribution","formula"'),
    "prorate": ("Projected, prorated", "PUC", ',"attribution","prorate"'),
}
_BANDS = {
    "Under 30": (0, 30),
    "30 to 39": (30, 40),
    "40 to 49": (40, 50),
    "50 to 59": (50, 60),
    "60 and over": (60, 200),
}
_GUIDE = {
    "Attribution": "By the formula or by service, and the cost in the year that a rate steps",
    "Table 2": "GASB against FASB, for a plan that favours the early years",
    "Accrual rules": "One rule for leaving and another for retiring",
    "Subsidy": "Early retirement terms counted when earned, or in advance",
    "Career average": "Prorating it, and where the value of an update goes",
    "Disability": "Prorated to disablement, or still accruing afterwards",
    "Floor offset": "Inputs for Tables 3 to 6, which follow it",
    "Negative costs": "A net benefit that shrinks, and the guess at later contributions",
    "Shutdown": "A supplement and an unreduced pension, each with its own attribution",
    "Contributory": "The member's account tested once, or at each exit",
    "Caps": "Limits on pay and on the pension",
    "Negotiated rises": "Counted at once, or as they start",
    "Canada": "Going concern, solvency with grow-in, and the transfer ratio",
}


def add(book: Template) -> None:
    subtitle = "After Atteridg, Daskais and Sze (1991), Record of the Society of Actuaries 17(3B)"
    sheet = topic_sheet(book, "Summary", "Projected unit credit", subtitle)
    call = f'PEN_VALUATION({INPUTS},"methods","UC,PUC")'
    book[CALLS].section("Summary")
    book[CALLS].block("valuation", f"={call}", rows=24, columns=3)
    failed = 'IF(COUNTIF(Checks,FALSE)>0,"A check fails: see the sheet Checks."," ")'
    sheet.row -= 1
    sheet.alert("=" + sheet.failure(f"={failed}", [("valuation@corner", f"={call}")]), lines=2, key="alert")
    sheet.tiles(
        [
            ("Liability", "=[valuation.liability.PUC]", MONEY),
            ("Normal cost", "=[valuation.normal_cost.PUC]", MONEY),
            ("Transfer ratio in Canada", "=Transfer_Ratio", PERCENT),
        ],
        span=3,
    )
    sheet.note("This page and Canada value the sheets Census, Plan, Basis and Tables, which open with a made-up plan.")
    _costs(sheet)
    sheet.section("The panel's topics, each with a small plan of its own to change")
    topics = Column("sheet", "Sheet", list(_GUIDE), text=True, span=2)
    sheet.schedule("guide", [topics, Column("shows", "Shows", list(_GUIDE.values()), text=True, span=7)])


def _costs(sheet: Sheet) -> None:
    def value(way: str, item: str, more: str = "") -> str:
        _, method, option = _WAYS[way]
        return f'=PEN_VALUE({INPUTS},"{method}","{item}"{option}{more})'

    sheet.section("The plan under each attribution", {way: heading for way, (heading, *_) in _WAYS.items()})
    sheet.line("liability", "Liability", lambda way: value(way, "liability"))
    sheet.line("cost", "Normal cost, at the start of the year", lambda way: value(way, "normal_cost"))
    sheet.note("A row of the Plan that names its own attribution keeps it in every column.")

    sheet.section("Normal cost by age")
    bands = [f',"where","AND(age_now >= {low}, age_now < {high})"' for low, high in _BANDS.values()]
    costs = [
        Column(way, heading, [value(way, "normal_cost", band) for band in bands], total=True)
        for way, (heading, *_) in _WAYS.items()
    ]
    sheet.schedule("ages", [Column("band", "Age", list(_BANDS), text=True, span=4), *costs])
    sheet.chart("column", "", "ages.band", {heading: f"ages.{way}" for way, (heading, *_) in _WAYS.items()}, rows=12)
    for way, (heading, *_) in _WAYS.items():
        sheet.check_equal(f"{heading}: the costs by age add to the plan's", f"=[ages.{way}@total]", f"=[cost.{way}]")
