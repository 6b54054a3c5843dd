"""Three conventional methods, applied afresh each year, beside the level rate."""

from typing import Literal

from xlpension.templates.kit import INPUTS, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.schnitzer.fund import RATIO
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.rate_formulas import first_funded
from xlpension.templates.papers.schnitzer.workings import add_forecast, year_column, year_end

FUND = '"assets",Assets,"amortization",Years_Left'
_METHODS = {
    "unit_credit": ("Unit credit", '"method","UC"'),
    "entry_age": ("Entry age normal", '"method","EAN","entry_age_rate","totals","objectives","none"'),
    "aggregate": ("Aggregate", '"method","AGG"'),
}


def add(book: Template) -> None:
    for key, (title, options) in _METHODS.items():
        add_forecast(book, key, f"The chosen group under {title.lower()}", f"{options},{FUND}")
    subtitle = "Each pays its normal cost, and the unfunded in level amounts over the years left."
    source = f"{PAPER}, section III, Tables 5A to 6C; Anger's discussion"
    sheet = book.sheet("Methods", "Conventional methods", subtitle, columns=9, source=source)
    titles = {"forecast": "Forecast method"} | {key: title for key, (title, _) in _METHODS.items()}
    paid = {"forecast": "[fund.paid_in@row]"} | {key: f"[{key}.sponsor_contribution@row]" for key in _METHODS}
    held = {"forecast": "[fund.closing@row]"} | {key: year_end(key, "assets") for key in _METHODS}
    for kind, title in {"cost": "Cost as a share of payroll", "secure": "Assets over accrued benefits"}.items():
        series = {heading: f"methods.{key}_{kind}" for key, heading in titles.items()}
        side: Literal["left", "right"] = "left" if kind == "cost" else "right"
        sheet.chart("curve", title, "methods.year", series, format="0%", x_format="0", side=side, rows=20)
    sheet.section("If the plan ended", titles)
    years = [first_funded(f"methods.{key}_secure", "methods.year") for key in titles]
    sheet.line("secure_from", "First year to end fully funded", years, WHOLE)

    payroll, accrued = "[chosen.payroll@row]", "[values.pvab_termination@row]"
    columns = [
        year_column(),
        *(
            Column(f"{k}_cost", f"Cost:\n{t}", f'=IF({payroll}>0,{paid[k]}/{payroll},"")', PERCENT)
            for k, t in titles.items()
        ),
        *(
            Column(f"{k}_secure", f"Funded:\n{t}", f'=IF({accrued}>0,{held[k]}/{accrued},"")', RATIO)
            for k, t in titles.items()
        ),
    ]
    sheet.section("Cost as a share of payroll, and year-end assets over accrued benefits")
    sheet.schedule("methods", columns, rows=YEARS, freeze=True, rows_a_page=20)
    sheet.note("Entry age normal uses one rate for the group, from the totals of the values at entry.")
    valuation = f'=PEN_VALUE({INPUTS},"AGG","normal_cost","assets",Assets)'
    sheet.check_equal("The first aggregate cost is the valuation's", "=[aggregate.0.normal_cost]", valuation, "=[cent]")
