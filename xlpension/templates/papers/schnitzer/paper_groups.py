"""The paper's three groups, from its printed Tables 1 and 2 to its costs and benefit-security ratios."""

from xlpension.templates.kit import PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.schnitzer import printed
from xlpension.templates.papers.schnitzer.example import FIRST_YEAR
from xlpension.templates.papers.schnitzer.fund import RATIO
from xlpension.templates.papers.schnitzer.inputs import PAPER
from xlpension.templates.papers.schnitzer.paper_rates import GROUPS, OBJECTIVES, YEARS, values_of
from xlpension.templates.papers.schnitzer.rate_formulas import first_funded

_TABLE_1 = {
    "actives": "Actives",
    "vested": "Vested leavers",
    "retirees": "Retirees",
    "payroll": "Payroll",
    "benefits": "Payments",
}
# The conventional methods' rates are printed. The others fund to an objective.
_METHODS = {
    "unit_credit": ("Unit credit", None),
    "to_accrued": ("Forecast, to accrued", "continuing"),
    "entry_age": ("Entry age normal", None),
    "to_entry_age": ("Forecast, to entry age", "entry_age"),
    "aggregate": ("Aggregate", None),
}


def add(book: Template) -> None:
    for part, (group, title) in zip("ABC", GROUPS.items(), strict=True):
        subtitle = "Blue figures are as printed. Money is in thousands of dollars."
        source = f"{PAPER}, Tables 1A to 1C, 2{part}, 5{part} and 6{part}"
        title = f"The paper: {title.lower()}"
        sheet = book.sheet(f"Paper {group}", title, subtitle, columns=10, column_width=13.5, source=source)
        _forecast(sheet, group)
        _costs(sheet, group)


def _printed(group: str, key: str, heading: str, *, percent: bool = False) -> Column:
    figures = [row[printed.COLUMNS.index(key)] for row in printed.GROUPS[group]]
    if percent:
        return Column(key, heading, [round(figure / 100, 4) for figure in figures], PERCENT, input=True)
    return Column(key, heading, figures, input=True)


def _years() -> Column:
    return Column("year", "Year", range(FIRST_YEAR, FIRST_YEAR + YEARS), WHOLE)


def _forecast(sheet: Sheet, group: str) -> None:
    sheet.section("Table 1: members, payroll and payments")
    columns = [_printed(group, key, heading) for key, heading in _TABLE_1.items()]
    everyone = Column("members", "All members", "=SUM([actives:retirees])")
    sheet.schedule(f"{group}_flows", [_years(), *columns[:3], everyone, *columns[3:]])

    def values(key: str, name: str, delay: float) -> list[Column]:
        worth = f"[{group}_flows.{key}@row]*(1+Paper_Interest)^({1 - delay:g}-[#])"
        return [
            Column(f"own_{key}", f"{name}: from Table 1", f"=[own_{key}@prev]+{worth}", first=f"={worth}"),
            _printed(group, f"printed_{key}", f"{name}: printed"),
            Column(f"pv_{key}", f"{name}: used", f'=IF(Paper_Values="printed",[printed_{key}],[own_{key}])'),
        ]

    sheet.section("Table 2: cumulative present values, and the objectives at each year's end")
    objectives = [_printed(group, key, heading) for key, heading in OBJECTIVES.items()]
    columns = [_years(), *values("payroll", "Payroll", 0), *values("benefits", "Payments", 0.5), *objectives]
    sheet.schedule(f"{group}_values", columns)


def _costs(sheet: Sheet, group: str) -> None:
    values, costs, funds = values_of(group), [_years()], [_years()]
    for key, (title, objective) in _METHODS.items():
        if objective is None:
            costs.append(_printed(group, f"{key}_rate", title, percent=True))
        else:
            following = values.following_rate(objective, "Paper_Years", str(YEARS))[1:]
            rate = f"=IF([#]<=Paper_Years,[Paper rates!{group}_rate.{objective}],{following})"
            costs.append(Column(f"{key}_rate", title, rate, PERCENT))
        paid_in = f"[{group}_costs.{key}_rate@row]*[{group}_flows.payroll@row]"
        closing = f"=({{}}+{paid_in})*(1+Paper_Interest)-[{group}_flows.benefits@row]*SQRT(1+Paper_Interest)"
        funds.append(Column(key, title, closing.format(f"[{key}@prev]"), first=closing.format("Paper_Assets")))
    ratios = [
        Column(f"{key}_ratio", title, f"=[{group}_funds.{key}@row]/[{group}_values.terminating@row]", RATIO)
        for key, (title, _) in _METHODS.items()
    ]
    sheet.section("Table 5: costs as a share of payroll")
    sheet.schedule(f"{group}_costs", costs)
    sheet.note("The conventional rates rest on figures that the paper does not print, so they are inputs here.")
    sheet.section("Table 6: year-end assets")
    sheet.schedule(f"{group}_funds", funds)
    sheet.section("Table 6: their ratio to accrued benefits, if the plan ended")
    sheet.schedule(f"{group}_ratios", [_years(), *ratios])
    sheet.page.heights[sheet.row] = 4  # the table's headings serve the line under it too
    sheet.columns(dict.fromkeys(_METHODS, ""), start=1)
    years = [first_funded(f"{group}_ratios.{key}_ratio", f"{group}_ratios.year") for key in _METHODS]
    sheet.line(f"{group}_funded", "First at 100%", years, WHOLE)
    sheet.check_equal(
        f"The paper's {group} group reaches its objective, to within the rounding of its tables",
        f"=INDEX([{group}_funds.to_accrued],Paper_Years)",
        f"={values.at('continuing', 'Paper_Years')}",
        '=IF(Paper_Values="printed",10,0.001)',
    )
