"""The first page: the costs on each basis, the spread of the benefits, and what confidence costs."""

from typing import Any

from xlpension.templates.kit import MONEY, PERCENT, PERCENT_WHOLE, Column, Sheet, Template, decimals, method_titles
from xlpension.templates.kit.checks import ANY_FAILED
from xlpension.templates.papers.ramsay import workings
from xlpension.templates.papers.ramsay.example import FIRST_INPUTS
from xlpension.templates.papers.ramsay.workings import BASES, POOLED, by_basis

_METHODS = method_titles("PUC", "EAN", "FIL", "AAN", "AGG")
_MODELS = {"lifetimes": "Lifetimes in retirement", "all": "Exits too"}
_BANDS, _BANDS_TO_AN_SD = 25, 3.5
_CONFIDENCES = [tenths / 10 for tenths in range(1, 10)]
_FINDING = (
    '="A fund equal to the expected value pays for one pension from age "&Retirement_Age&" only "'
    '&TEXT([one_chance],"0%")&" of the time. To fund each pension with a chance of "&TEXT(Confidence,"0.0%")&" takes "'
    '&TEXT([first_individual.pvfb.PUC]/[first_traditional.pvfb.PUC],"0.0%")&" of the expected value. To fund the group '
    'as a whole with that chance takes "&TEXT([first_psi.plan],"0.00%")'
    '&", because long and short lives offset each other."'
)


def add(book: Template) -> None:
    subtitle = "Colin M. Ramsay, Transactions of the Society of Actuaries 45 (1993), with its discussion"
    sheet = book.sheet("Summary", "Percentile pension cost methods", subtitle, columns=8, label_columns=5)
    sheet.alert(f'=IF({ANY_FAILED},"A check has failed. See the Checks sheet.","")')
    benefits = [(f"Benefits: {name.lower()}", f"=[first_{basis}.pvfb.PUC]", MONEY) for basis, name in BASES.items()]
    sheet.tiles([("Confidence", "=Confidence", "0.0%"), *benefits])
    sheet.gap()
    sheet.failure_alert(_FINDING, lines=3)
    sheet.section("Normal cost at the first valuation", columns=BASES)
    for method, name in _METHODS.items():
        sheet.line(f"cost_{method}", name, by_basis(f"=[first_{{basis}}.normal_cost.{method}]"))
    series = {name: f"bands.{model}" for model, name in _MODELS.items()}
    title, axis = "The cost of all benefits, by what is left to chance", "Present value, millions"
    axes: dict[str, Any] = {"format": "0%", "x_format": "0.0", "x_title": axis, "y_title": "Chance"}
    sheet.chart("line", title, "bands.middle", series, rows=14, **axes)
    series = {name: f"costs.{basis}" for basis, name in BASES.items()}
    title = "Normal cost under the aggregate method, by confidence"
    sheet.chart("line", title, "costs.confidence", series, x_format="0%", x_title="Confidence", rows=14)
    _add_workings(book)


def _add_workings(book: Template) -> None:
    sheet = book[workings.SHEET]
    sheet.section("One pension")
    life, often = "Mortality,Retirement_Age,Interest", '"frequency",Payments_A_Year'
    chance = f"=PEN_ANNUITY_CHANCE({life},PEN_ANNUITY({life},{often}),{often})"
    sheet.line("one_chance", "Chance that the mean is enough", chance, PERCENT)
    _bands(sheet)
    sheet.section("Normal cost by confidence")
    call = f'=PEN_VALUE({FIRST_INPUTS},"AGG","normal_cost","assets",Assets,%s)'
    columns = [
        Column(basis, name, call % POOLED[basis].replace(",Confidence", ",[confidence]"))
        for basis, name in BASES.items()
    ]
    sheet.schedule("costs", [Column("confidence", "Confidence", _CONFIDENCES, PERCENT_WHOLE), *columns])


def _bands(sheet: Sheet) -> None:
    sheet.section("The exact distribution, in bands of equal width")
    call = f'PEN_DISTRIBUTION({FIRST_INPUTS},"random","%s",%s,"column","value")'
    sheet.line("width", "Width of a band", f"""={call % ("all", '"row","sd"')}/{_BANDS_TO_AN_SD}""")
    edges = [Column("top", "Up to", f"=[first_traditional.pvfb.PUC]+([#]-1-{_BANDS}/2)*[width]")]
    edges += [
        Column(model, name, "=" + call % (model, '"assets",MAX([top],0),"row","chance"'), PERCENT)
        for model, name in _MODELS.items()
    ]
    sheet.schedule("edges", edges, rows=_BANDS + 1)
    sheet.gap()
    bands = [Column("middle", "Middle, millions", "=([edges.top@row]+[width]/2)/10^6", decimals(2))]
    bands += [
        Column(model, name, f"=INDEX([edges.{model}],[#]+1)-[edges.{model}@row]", PERCENT)
        for model, name in _MODELS.items()
    ]
    sheet.schedule("bands", bands, rows=_BANDS)
