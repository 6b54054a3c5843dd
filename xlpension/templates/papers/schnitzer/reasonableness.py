"""Beers's two tests of a forecast, on the census: entry age liability to accrued benefits, and pay to the wage base."""

from xlpension.templates.kit import COUNT, INPUTS, PERCENT, PERCENT_WHOLE, Column, Template
from xlpension.templates.papers.own_inputs import flag
from xlpension.templates.papers.schnitzer import example
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.workings import SHEET as WORKINGS
from xlpension.templates.papers.schnitzer.workings import year_column

SHEET = "Reasonableness"
NOTICE = "NOT([has_wage_base])", f"{SHEET} withholds pay over the wage base: enter this year's Own_Wage_Base there."


def add(book: Template) -> None:
    subtitle = "Pay that falls away from the wage base points to hires who are paid too little."
    source = f"Beers's discussion of {PAPER}, and the author's reply"
    sheet = book.sheet(SHEET, "Is the forecast reasonable?", subtitle, label_columns=5, source=source)
    sheet.section("The wage base")
    sheet.input("Own_Wage_Base", '="The wage base in "&[Workings!first_year]', example.WAGE_BASE)
    sheet.input("Own_Wage_Base_Growth", "Its yearly rise", 0.05, PERCENT, between=(-0.5, 0.5))
    sheet.note("These are for this sheet alone. The Plan has its own wage base, if it uses one.")
    with sheet.withheld_unless("=[has_wage_base]", "There is no wage base"):
        where = '"where","AND(status=""active"",pay>wage_limit)","wage_limit",Own_Wage_Base'
        above = f'=PEN_VALUE({INPUTS},"UC","{{}}",{where})'
        sheet.line("lives_over", "Actives who are paid more than it today", above.format("count"), COUNT)
        sheet.line("pay_of_those", "Their payroll", above.format("payroll"))
        sheet.line("pay_over", "The part of it over the wage base", "=[pay_of_those]-[lives_over]*Own_Wage_Base")
        sheet.total("share_over", "As a share of all payroll", "=[pay_over]/[chosen.0.payroll]", PERCENT)
    series = {"The chosen group": "own_beers.chosen_share", "The closed group": "own_beers.closed_share"}
    sheet.chart("curve", "Average pay as a share of the wage base", "own_beers.year", series, format="0%", x_format="0")

    base = '=IF([has_wage_base],Own_Wage_Base*(1+Own_Wage_Base_Growth)^([#]-1)," ")'
    columns = [
        year_column(),
        Column("margin", "Entry age over accrued", "=[values.margin@row]", PERCENT_WHOLE),
        Column("base", "Wage base", base),
    ]
    for key, title in {"chosen": "Chosen group", "closed": "Closed group"}.items():
        pay = f'=IF([{key}.actives@row]>0,[{key}.payroll@row]/[{key}.actives@row]," ")'
        share = f'=IF(COUNT([base],[{key}_pay])=2,[{key}_pay]/[base]," ")'
        columns.append(Column(f"{key}_pay", f"{title}: average pay", pay))
        columns.append(Column(f"{key}_share", f"{title}: share of the base", share, PERCENT_WHOLE))
    sheet.section("Year by year")
    sheet.schedule("own_beers", columns, rows=YEARS)

    workings = book[WORKINGS]
    workings.section(SHEET)
    is_stale = f"AND(Own_Wage_Base={example.WAGE_BASE},[first_year]<>{example.FIRST_YEAR})"
    flag(workings, "has_wage_base", "The wage base is this year's", f"AND(N(Own_Wage_Base)>0,NOT({is_stale}))")
    raised = "=IF([has_wage_base],Own_Wage_Base*(1+Own_Wage_Base_Growth),N(Own_Wage_Base))"
    workings.line(None, "Next year's, for xlpension roll", raised, name="Next_Own_Wage_Base")
