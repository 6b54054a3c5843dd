"""The actuarial values that every report reads, and the few PEN_ calls that they come from."""

from collections.abc import Callable

from xlpension.templates.kit import COUNT, DATE, GENERAL, MONEY_CENTS, RATE, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.crosson.inputs import MISSING_NOTICE, PREFIXES
from xlpension.templates.papers.crosson.report import PAPER, RATIO, YEARS

NAMED_BENEFITS = (1, 2, 3)

_ITEM_ROWS = 24
_OPTIONS = '"methods","UC,EAN","entry_age_rate","average"'
_COLUMNS = {"first": "First valuation", "second": "Second valuation"}
_BY_BENEFIT: dict[str, tuple[str, Callable[[str], str]]] = {
    "pvab": ("accrued benefits", lambda block: f"[{block}.pvab.UC]"),
    "unaccrued": ("benefits not yet accrued", lambda block: f"[{block}.pvfb.UC]-[{block}.pvab.UC]"),
    "pvfb": ("all future benefits", lambda block: f"[{block}.pvfb.UC]"),
    "accrual": (
        "benefits to be accrued in one year",
        lambda block: f"[{block}.normal_cost.UC]+[{block}.pv_contributions_year.UC]",
    ),
    "pvfb_entry": ("future benefits, at entry", lambda block: f"[{block}.pvfb_entry.EAN]"),
}
_WHOLE_PLAN = (
    ("pvfs", "Future salaries", "pvfs.EAN"),
    ("pay_year", "One year's salary", "pv_pay_year.EAN"),
    ("pvfs_entry", "Future salaries, at entry", "pvfs_entry.EAN"),
    ("pvvb", "Accrued benefits that are vested", "pvvb.UC"),
    ("pvfec", "Members' future contributions", "pvfec.EAN"),
    ("contributions_year", "Members' contributions for one year", "pv_contributions_year.UC"),
)


def add_values(book: Template) -> None:
    sheet = book.sheet(
        "Values",
        "Actuarial values",
        "The present values that all five methods draw on.",
        columns=5,
        column_width=19,
        source=f"{PAPER}, table of actuarial values",
    )
    sheet.alert(MISSING_NOTICE["second"])
    _data(sheet)
    for item, (title, figure) in _BY_BENEFIT.items():
        _by_benefit(sheet, item, title, figure)
    sheet.section("Other present values", _COLUMNS)
    for key, label, item in _WHOLE_PLAN:
        sheet.line(key, label, [f"=[Workings!{year}.{item}]" for year in YEARS], MONEY_CENTS)
    ratios = [f"=IF([pay_year]>0,[Workings!{year}.normal_cost.EAN]/[pay_year],0)" for year in YEARS]
    sheet.line("entry_age_ratio", "Entry age normal cost ratio, averaged", ratios, RATIO)
    _changes(sheet)


def _setting(basis: str, name: str) -> str:
    """Found by its name, since a user's Basis may come in any order."""
    return f'IFERROR(VLOOKUP("{name}",{basis},2,FALSE),VLOOKUP("{name.replace("_", " ")}",{basis},2,FALSE))'


def _data(sheet: Sheet) -> None:
    prefixes = PREFIXES.values()
    sheet.section("Data", _COLUMNS)
    sheet.line("date", "Valuation date", ["=" + _setting(f"{p}Basis", "valuation_date") for p in prefixes], DATE)
    sheet.line("interest", "Interest", [f'=VLOOKUP("interest",{p}Basis,2,FALSE)' for p in prefixes], RATE)
    sheet.line("members", "Members", [f"=[Workings!{year}.count.UC]" for year in YEARS], COUNT)
    sheet.line("assets", "Assets", [f"=IF(ISNUMBER({p}Assets),{p}Assets,NA())" for p in prefixes], MONEY_CENTS)
    market = [
        f'=IF({p}Market_Assets="",[assets],IF(ISNUMBER({p}Market_Assets),{p}Market_Assets,NA()))' for p in prefixes
    ]
    sheet.line("market", "At market value", market, MONEY_CENTS)
    sheet.check("Each Basis gives its interest as one number, which the funding rules need", "=COUNT([interest@all])=2")
    sheet.check("The valuation dates are a year apart", "=[date.second]=EDATE([date.first],12)")


def _by_benefit(sheet: Sheet, item: str, title: str, figure: Callable[[str], str]) -> None:
    sheet.section(f"Present value of {title}", _COLUMNS)
    for n in NAMED_BENEFITS:
        name = f"[Workings!name_{n}.first]"
        label = f'=IF({name}="","(no further benefit)",UPPER(LEFT({name},1))&SUBSTITUTE(MID({name},2,99),"_"," "))'
        cells = [f'=IF([Workings!name_{n}.{year}]="",0*[{item}],{figure(f"Workings!{year}_{n}")})' for year in YEARS]
        sheet.line(f"{item}_{n}", label, cells, MONEY_CENTS)
    others = f"=ROUND([{item}]-SUM([{item}_1:{item}_{NAMED_BENEFITS[-1]}]),8)"
    sheet.line(f"{item}_other", "Other benefits", others, MONEY_CENTS)
    sheet.total(item, "Total", [f"={figure(f'Workings!{year}')}" for year in YEARS], MONEY_CENTS)


def _changes(sheet: Sheet) -> None:
    """The second census is valued on the old plan and basis, then the new plan, then the new basis too."""

    def on_old_basis(plan: str, method: str) -> str:
        options = '"entry_age_rate","average","valuation_date",[date.second],"census_basis",Second_Basis'
        return f'PEN_VALUE(Second_Census,{plan},Basis,Tables,"{method}","liability",{options})'

    def between(method: str) -> str:
        return f'=IF(Changes_Apart="yes",{on_old_basis("Second_Plan", method)},[after])'

    sheet.section("Changes at the second valuation", {"UC": "Unit credit", "EAN": "Entry age normal"})
    before = "Liability on the first Plan and Basis"
    sheet.line("before", before, lambda method: "=" + on_old_basis("Plan", method), MONEY_CENTS)
    sheet.line("between", "On the second Plan", between, MONEY_CENTS)
    sheet.line("after", "On the second Basis too", lambda method: f"=[second.liability.{method}]", MONEY_CENTS)
    sheet.total("plan_change", "Change of plan", "=ROUND([between]-[before],Money_Digits)", MONEY_CENTS)
    sheet.line("assumption_change", "Change of assumptions", "=ROUND([after]-[between],Money_Digits)", MONEY_CENTS)


def add_workings(book: Template) -> None:
    hint = "Each valuation for the whole plan, then for each of the first three benefits of the Plan."
    sheet = book.sheet(
        "Workings", "Workings", hint, columns=4, label_columns=1, column_width=20, widths={0: 30}, at_back=True
    )
    inputs = {
        year: ",".join(p + name for name in ("Census", "Plan", "Basis", "Tables")) for year, p in PREFIXES.items()
    }
    for year in YEARS:
        sheet.section(f"The {year} valuation")
        sheet.block(year, f"=PEN_VALUATION({inputs[year]},{_OPTIONS})", rows=_ITEM_ROWS, columns=3)
    _benefit_names(sheet)
    for year in YEARS:
        for n in NAMED_BENEFITS:
            sheet.section(f"The {year} valuation, benefit {n}")
            name = f"[name_{n}.{year}]"
            call = f'PEN_VALUATION({inputs[year]},{_OPTIONS},"benefit_name",{name},"rows",{_ITEM_ROWS})'
            sheet.block(f"{year}_{n}", f'=IF({name}="","",{call})', rows=_ITEM_ROWS, columns=3, pad=False)
    _plan_rows(sheet)


def _plan_column(plan: str, heading: str, row: str = "0") -> str:
    return f'INDEX({plan},{row},MATCH("{heading}",INDEX({plan},1,0),0))'


def _benefit_names(sheet: Sheet) -> None:
    """A benefit that the second Plan no longer has under that name is left to the line for other benefits."""
    sheet.section("The benefits shown apart", _COLUMNS)
    for n in NAMED_BENEFITS:
        name = _plan_column("Plan", "name", f"MATCH({n},[plan_rows.benefits],0)")
        kept = f"ISNUMBER(MATCH([name_{n}.first],{_plan_column('Second_Plan', 'name')},0))"
        cells = [f'=IFERROR({name},"")', f'=IF({kept},[name_{n}.first],"")']
        sheet.line(f"name_{n}", f"Benefit {n}", cells, GENERAL)


def _plan_rows(sheet: Sheet) -> None:
    plan = sheet.book.area("Plan")
    on = f"TRIM({_plan_column('Plan', 'on', '[row]')})"
    counted = f'=[benefits@prev]+IF(OR({on}="",{on}="contribution"),0,1)'
    sheet.section("Which rows of the Plan are benefits")
    rows = Column("row", "Row", range(1, plan.bottom - plan.top + 2), WHOLE)
    sheet.schedule("plan_rows", [rows, Column("benefits", "Benefits so far", counted, WHOLE, first=0)])
