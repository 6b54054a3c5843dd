"""The first page: the level rate, where it takes the fund, and a guide to the other sheets."""

from xlpension.templates.kit import MONEY, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.schnitzer.level_rates import chosen

_GUIDE = {
    "Groups, Members": "Head counts, payroll and payments: closed, level or growing",
    "Objectives, Level rates": "Four funding objectives, and the contribution that reaches each",
    "Fund, Methods": "The fund and benefit security, beside three conventional methods",
    "Renewal": "The seven steps at a later valuation, and their variants",
    "Changes, Experience": "An amendment, a sale, and assumptions that turn out wrong",
    "Yardsticks": "The discussants' other measures of cost",
    "Paper …": "The paper's own tables, worked from its printed forecasts",
}


def add(book: Template) -> None:
    subtitle = (
        "After R. J. Schnitzer, Transactions of the Society of Actuaries (1977). The example's census is made up."
    )
    sheet = book.sheet("Summary", "Funding from a forecast", subtitle, columns=8, column_width=13)
    sheet.gap()
    sheet.tiles(
        [
            ("Level share of payroll", f"={chosen('share')}", PERCENT),
            ("For this many years", "=Objective_Years", WHOLE),
            ("Objective at their end", f"={chosen('objective')}", MONEY),
            ("Share of payroll after that", f"={chosen('next_share')}", PERCENT),
        ]
    )
    hiring = 'IF(Growth=0,"Leavers are replaced.","Actives change by "&TEXT(Growth,"0.0%")&" a year.")'
    group = f'IF(ISNUMBER(Growth),{hiring},"No one is hired.")'
    sheet.text(f'="Objective: "&Objective&". "&{group}')
    least = f"MIN({chosen('share')},N({chosen('next_share')}))"
    refund = f'IF({least}<0,"A negative share takes money out: the fund is ahead of the objective. ","")'
    dry = 'IF(ISNUMBER([dry_year]),"The fund runs dry in "&[dry_year]&"."," ")'
    sheet.failure_alert(f'=IFERROR({refund}&{dry}," ")', lines=2)
    series = {"Fund": "fund.closing", "Accrued, plan continuing": "values.pvab", "Entry age": "values.ean_liability"}
    sheet.chart("line", "At each year's end", "fund.year", series, rows=12)
    series = {"Sponsor pays": "fund.paid_in", "Payments and expenses": "fund.paid_out"}
    sheet.chart("line", "In each year", "fund.year", series, rows=10)
    sheet.section("The sheets")
    columns = [
        Column("sheets", "Sheets", list(_GUIDE), text=True, span=3),
        Column("contents", "What they show", list(_GUIDE.values()), text=True, span=5),
    ]
    sheet.schedule("guide", columns)


def add_headlines(sheet: Sheet) -> None:
    figures = {
        "Objective": "=Objective",
        "Level share of payroll": f'=TEXT({chosen("share")},"0.00%")',
        "Years": "=Objective_Years",
        "Fully funded in": '=[funded_year]&""',
        "Fund runs dry": '=[dry_year]&""',
    }
    sheet.section("What the commands new and report print")
    columns = [Column("label", "Item", list(figures), text=True), Column("figure", "Figure", list(figures.values()))]
    sheet.schedule("headlines", columns)
    sheet.book.define("Headlines", "Workings!headlines")
