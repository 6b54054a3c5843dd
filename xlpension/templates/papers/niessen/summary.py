"""The first page: the projection's answers, and a guide to the other sheets."""

from xlpension.templates.kit import PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen.rolls import KINDS

_SPACED = '" "0" "'  # LibreOffice packs the years on an axis until they touch
_GUIDE = {
    "Worksheet": "The paper's appendix, from its own figures",
    "Inputs, Estimates, Service": "The plan, its payroll and its members",
    "Workforce, Typical, Widows": "Entrants, exits, and one year's exits followed for life",
    "Rolls, Ultimate, Fund": "The projection, where it must end, and the fund",
    "Financing, Cases": "Other contributions; other benefits, interest and mortality",
    "Pay as you go, Roll forward": "No fund; Calvert's horizons; Nesbitt's n-year reserve",
    "Reconciliation": "Against a valuation, and what is owed at later dates",
    "Peak, Simple, Shortcuts": "Quicker methods, and how near they come",
    "Age and service, Group annuity": "Stark's and Link's methods, each on inputs of its own",
}


def add(book: Template) -> None:
    subtitle = "After A. M. Niessen, Transactions of the Society of Actuaries (1950), on a made-up plan"
    sheet = book.sheet("Summary", "Projecting the benefit rolls", subtitle, columns=8, column_width=12)
    sheet.gap()
    sheet.tiles(
        [
            ("Employer's rate", "=[employer_rate]", PERCENT),
            ("Payments pass contributions", "=[crossover]", WHOLE),
            ("Mature from", "=[maturity]", WHOLE),
            ("Ultimate payments to payroll", "=[load]", PERCENT),
        ]
    )
    sheet.alert('=TRIM(IFERROR([negative_message],"")&" "&IFERROR([dry_message],""))', lines=2, key="warning")
    sheet.failure_alert(
        '="An illustration of where these assumptions lead, not a forecast of any year\'s figures."', lines=2
    )
    payments = {title: f"rolls.{key}_paid" for key, (title, _) in KINDS.items()}
    sheet.chart("area", "Payments, in millions", "rolls.year", payments, format="#,##0.0,,", x_format=_SPACED, rows=11)
    sheet.chart(
        "line",
        "The fund, in millions",
        "fund.year",
        {"Fund": "fund.closing"},
        format="#,##0,,",
        x_format=_SPACED,
        rows=9,
    )
    sheet.section("The sheets")
    sheet.schedule(
        "guide",
        [
            Column("sheets", "Sheets", list(_GUIDE), text=True, span=3),
            Column("contents", "What they show", list(_GUIDE.values()), text=True, span=5),
        ],
    )


def add_headlines(sheet: Sheet) -> None:
    figures = {
        "Employer's rate": '=TEXT([employer_rate],"0.00%")',
        "Payments pass contributions": '=[crossover]&""',
        "Mature from": '=[maturity]&""',
        "Ultimate payments to payroll": '=TEXT([load],"0.00%")',
        "Fund runs dry": '=[dry_year]&""',
        "Negative entrants": '=[negative_year]&""',
    }
    sheet.section("What the commands new and report print")
    columns = [Column("label", "Item", list(figures), text=True), Column("figure", "Figure", list(figures.values()))]
    sheet.schedule("headlines", columns)
    sheet.book.define("Headlines", "Workings!headlines")
