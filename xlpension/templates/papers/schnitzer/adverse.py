"""Gibson's test: the rate is set for a growing group, and renewed while hires, pay and returns turn out otherwise."""

from itertools import pairwise

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Column, Sheet, Template, pick
from xlpension.templates.kit.input_sheets import setting
from xlpension.templates.papers.own_inputs import flag, say_if_withheld
from xlpension.templates.papers.schnitzer.fund import RATIO, paid_by_year_end
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.workings import (
    SHEET as WORKINGS,
)
from xlpension.templates.papers.schnitzer.workings import (
    add_forecast,
    net_payments,
    objective_then,
    worth,
)

SHEET = "Adverse experience"
NOTICE = "NOT([is_tested])", f'="{SHEET} is withheld. "&[why_untested]'
_VALUATIONS = {"v0": "First valuation", "v1": "Second", "v2": "Third", "v3": "Fourth", "v4": "End date"}
_FIRST, *_RENEWALS, _END = _VALUATIONS
_FORECASTS = {key: f"test_{key}" for key in _VALUATIONS} | {_FIRST: "growing"}
_ACTUAL = _FORECASTS[_END]


def add(book: Template) -> None:
    subtitle = "The rate is set for the growing group, and renewed three times with the minimum spread."
    source = f"Gibson's discussion of {PAPER}"
    title = "The forecast method under adverse experience"
    sheet = book.sheet(SHEET, title, subtitle, columns=7, label_columns=2, widths={0: 9, 1: 19}, source=source)
    sheet.section("What is assumed, and what happens until the end date")
    sheet.columns(start=4)
    sheet.line(None, "Growth in the number of actives, as assumed", "=Fast_Growth", PERCENT)
    sheet.input("Test_Growth", "As it turns out", "closed", PERCENT, remark='A rate, or "closed"')
    sheet.input("Test_Return", "Yearly return on the fund", 0.025, PERCENT, between=(-0.5, 0.5))
    sheet.input("Test_Extra_Pay", "Yearly rise in pay beyond that assumed", 0.045, PERCENT, between=(-0.5, 0.5))
    is_valid = '=AND(OR(ISNUMBER(Test_Growth),Test_Growth="closed"),COUNT(Test_Return,Test_Extra_Pay)=2)'
    sheet.check('Test_Growth is a rate or "closed", and Test_Return and Test_Extra_Pay are rates', is_valid)
    _forecasts(book[WORKINGS])
    say_if_withheld(sheet, "is_tested")
    with sheet.withheld_unless("=[is_tested]", f"{SHEET} is withheld"):
        _valuations(sheet)
        _years(sheet)


def _forecasts(sheet: Sheet) -> None:
    """Each valuation's forecast has the adverse experience until its own date, and the assumptions after it."""
    sheet.section(SHEET)
    rise = f'=IF({setting("pay_growth", "source")}="default",0,{setting("pay_growth")})'
    sheet.line("assumed_rise", "The Basis's pay_growth", rise, GENERAL)
    for number, key in enumerate(_VALUATIONS):
        sheet.line(f"at_{key}", f"Years to: {_VALUATIONS[key].lower()}", f"=ROUND(Years_Left*{number}/4,0)", WHOLE)
    closed = "IFERROR(INDEX([closed.actives],[#]+1)/[closed.actives@row]-1,0)"
    columns = [Column("happens", "Growth as it turns out", f"=IF(ISNUMBER(Test_Growth),Test_Growth,{closed})", PERCENT)]
    for key in (*_RENEWALS, _END):
        growth, extra = f"=IF([#]>[at_{key}],Fast_Growth,[happens])", f"IF([#]>[at_{key}],0,Test_Extra_Pay)"
        columns.append(Column(f"growth_{key}", f"{_VALUATIONS[key]}: growth", growth, PERCENT))
        columns.append(Column(f"pay_{key}", f"{_VALUATIONS[key]}: hires' pay", f"=Entrant_Pay_Growth+{extra}", PERCENT))
    sheet.schedule("test_rates", columns, rows=YEARS)
    for key in (*_RENEWALS, _END):
        experience: dict[str, str] = {
            "pay_growth": "assumed_rise + IF(year < adverse_until, adverse_rise, 0)",
            "assumed_rise": "=[assumed_rise]",
            "adverse_rise": "=Test_Extra_Pay",
            "adverse_until": f"=[first_year]+[at_{key}]",
        }
        sheet.gap()
        names = Column("name", "name", list(experience), text=True)
        sheet.schedule(f"until_{key}", [names, Column("value", "value", list(experience.values()), GENERAL)])
        add_forecast(
            sheet.book,
            _FORECASTS[key],
            f"Adverse experience until: {_VALUATIONS[key].lower()}",
            f'"experience",[until_{key}],"errors","text"',
            growth=f"[test_rates.growth_{key}]",
            pay_growth=f"[test_rates.pay_{key}]",
        )
    last = _RENEWALS[-1]
    reasons = {
        "Years_Left<4": '"It needs four years or more."',
        "NOT([has_calendar])": '"It needs a valuation_date in the Basis."',
        f"[at_{last}]+Minimum_Spread>{YEARS}": '"The last minimum spread ends beyond the forecast: shorten it."',
        f"NOT(ISNUMBER([{_ACTUAL}.0.payroll]))": f'[{_ACTUAL}@corner]&""',
        f"INDEX([{_ACTUAL}.actives],[at_{last}]+1)<=0": '"No one is left in service by the last renewal."',
    }
    why = "".join(f"IF({condition},{reason}," for condition, reason in reasons.items()) + '" "' + ")" * len(reasons)
    sheet.gap()
    sheet.line("why_untested", "Why it is withheld", f'=IFERROR({why},"Its forecasts cannot be made.")', GENERAL)
    flag(sheet, "is_tested", "It is shown", '[why_untested]=" "')


def _valuations(sheet: Sheet) -> None:
    def on_its_forecast(amounts: str, until: str = "Years_Left") -> dict[str, str]:
        return {key: f"={worth(amounts.format(block), '[elapsed]', until)}" for key, block in _FORECASTS.items()}

    def after_the_first(formula: str, first: str) -> dict[str, str]:
        later = {key: formula.replace("[rate@prev]", f"[rate.{before}]") for before, key in pairwise(_VALUATIONS)}
        return {_FIRST: first} | later

    def renewed(formula: str, first: str) -> dict[str, str]:
        return {_FIRST: first} | dict.fromkeys(_RENEWALS, formula)

    sheet.section("The seven steps at each valuation", _VALUATIONS)
    sheet.line("elapsed", "Years from now", lambda key: f"=[at_{key}]", WHOLE)
    within = "([test_flows.number]>[elapsed@prev])*([test_flows.number]<=[elapsed])"
    net = "([rate@prev]*[test_flows.payroll]*(1+Test_Return)-[test_flows.outgo])"
    flows = f"SUMPRODUCT({net}*(1+Test_Return)^([elapsed]-[test_flows.number])*{within})"
    assets = f"=[assets@prev]*(1+Test_Return)^([elapsed]-[elapsed@prev])+{flows}"
    sheet.line("assets", "Assets", after_the_first(assets, "=Assets"))
    sheet.line("pay_left", "Value of payroll to the end", on_its_forecast("[{}.payroll]"))
    sheet.line("payments_left", "Value of net payments to then", on_its_forecast(net_payments("{0}", "")))
    sheet.line("objective", "Objective then", lambda key: f"={objective_then(_FORECASTS[key])}")
    sheet.line("grown", "Interest factor to then", "=(1+Interest)^(Years_Left-[elapsed])", "0.0000_)")
    deficit = "=[objective]-([assets]{}-[payments_left])*[grown]"
    sheet.line(
        "deficit",
        "Deficit at the rate in force",
        after_the_first(deficit.format("+[rate@prev]*[pay_left]"), deficit.format("")),
    )
    sheet.line("unexpected", "Of which, not expected", renewed("=[deficit]-[carried@prev]", "=[deficit]"))
    spread = on_its_forecast("[{}.payroll]", "MAX(Years_Left,[elapsed]+Minimum_Spread)")
    sheet.line("spread", "Value of payroll in the spread", {_FIRST: "=[pay_left]"} | {k: spread[k] for k in _RENEWALS})
    addition = "=[unexpected]/[grown]/[spread]"
    sheet.line("addition", "Addition", renewed(addition, addition), PERCENT)
    sheet.total("rate", "New rate", renewed("=[rate@prev]+[addition]", "=[addition]"), PERCENT)
    carried = "=ROUND([deficit]-[addition]*[pay_left]*[grown],4)"
    sheet.line("carried", "Deficit now expected", renewed(carried, carried))
    sheet.total("funded", "Assets over the objective", {_END: "=[assets]/[objective]"}, RATIO)
    series = {"Assets": "test_points.closing", "Objective": "test_points.objective"}
    sheet.chart("curve", "Assets and the objective, at each year's end", "test_points.year", series, x_format="0")


def _years(sheet: Sheet) -> None:
    rate = f"INDEX([rate@all],1,MATCH([#]-1,[elapsed.{_FIRST}:elapsed.{_RENEWALS[-1]}],1))"
    closing = "({}+[rate_paid]*[payroll])*(1+Test_Return)-[test_flows.outgo@row]"
    formulas = {
        "year": ("Year", "[Workings!first_year]+[#]-1", WHOLE),
        "payroll": ("Payroll", f"[{_ACTUAL}.payroll@row]"),
        "payments": ("Net payments", f"[{_ACTUAL}.payments@row]-[{_ACTUAL}.contributions@row]"),
        "rate_paid": ("Rate", rate, PERCENT),
        "closing": ("Fund at end", closing.format("[closing@prev]")),
        "target": ("Objective then", pick(_ACTUAL, "=[#]", "=[Workings!objective]")),
        "ratio": ("Fund over it", "[closing]/[target]", RATIO),
    }
    first = {"closing": f"={closing.format('Assets')}"}
    columns = [
        Column(key, heading, f'=IF([#]>Years_Left," ",{formula})', *shown, first=first.get(key))
        for key, (heading, formula, *shown) in formulas.items()
    ]
    sheet.section("As it turns out, year by year")
    sheet.note("Net payments are benefits less members' contributions.")
    sheet.schedule("test_years", columns, rows=YEARS - 1)
    label = f"{SHEET}: the fund, year by year, comes to the assets at the end date"
    sheet.check_equal(label, "=INDEX([test_years.closing],Years_Left)", f"=[assets.{_END}]", "=[cent]")
    _workings(sheet.book[WORKINGS])


def _workings(sheet: Sheet) -> None:
    sheet.section(f"{SHEET}: each year's money, and the points of the chart")
    outgo = f"={paid_by_year_end(_ACTUAL, 'Test_Return')}"
    flows = [
        Column("payroll", "Payroll", f"=[{_ACTUAL}.payroll@row]"),
        Column("outgo", "Paid, by the year's end", outgo),
    ]
    points = [
        Column(key, key.capitalize(), f"=INDEX([test_years.{source}],MIN([#],Years_Left))")
        for key, source in {"year": "year", "closing": "closing", "objective": "target"}.items()
    ]
    with sheet.withheld_unless("=[is_tested]", f"{SHEET} is withheld"):
        sheet.schedule("test_flows", [Column("number", "Year", range(1, YEARS + 1), WHOLE), *flows])
        sheet.gap()
        sheet.schedule("test_points", points, rows=YEARS - 1)
