"""Daskais's floor-offset plan: Tables 3 to 6, and the questions about negative costs."""

from collections.abc import Sequence

from xlpension.templates.kit import FACTOR, GENERAL, MONEY, PERCENT, RATE, WHOLE, Column, Sheet, Template
from xlpension.templates.kit.page import Value
from xlpension.templates.papers.puc.careers import CareerSchedule, Step, average_pay
from xlpension.templates.papers.puc.topic import PlanRows, Topic, plan_grid, topic_sheet

_PLAN_NAME = "Floor_Plan"
_PLAN: PlanRows = [
    {"name": "gross", "amount": "accrual * AVERAGE_PAY(average_years) * credited"},
    {"name": "offset", "amount": "conversion * ACCRUE(balance, deposit * pay, assumed_return)"},
    {"name": "net", "amount": "annuity_value * (gross - offset)"},
    {"name": "prorated", "on": "retirement", "amount": "MAX(0, net)", "form": "lump sum", "attribution": "prorate"},
    {"name": "accrued_net", "on": "retirement", "amount": "MAX(0, net)", "form": "lump sum"},
    {"name": "signed", "on": "retirement", "if": "net > 0", "amount": "net", "form": "lump sum"},
]
_TABLES = {f"t{number}": f"Table {number}" for number in range(3, 7)}
_CASES = _TABLES | {"late": "Negative costs"}
_SUBTITLES = {
    "t3": "As printed, the account earns what was assumed.",
    "t4": "As printed, the account earns less than was assumed: prorating throws the losses into later costs.",
    "t5": "As printed, the account earns more than was assumed: prorating throws the gains into later costs.",
    "t6": "As printed, the account is expected to earn less than the fund, and does.",
}
# The label, the format, and a value for each case.
_INPUTS: dict[str, tuple[str, str, Sequence[float]]] = {
    "first_age": ("Age when the account opens", WHOLE, [35] * 4 + [45]),
    "past_service": ("Service by then", WHOLE, [0] * 4 + [20]),
    "retirement_age": ("Age at retirement", WHOLE, [65] * 5),
    "first_pay": ("Pay when the account opens", MONEY, [25_000] * 4 + [40_000]),
    "pay_growth": ("Pay increases", PERCENT, [0.05] * 5),
    "interest": ("Discount rate", PERCENT, [0.08] * 5),
    "accrual": ("Defined benefit, a year of service", PERCENT, [0.01] * 5),
    "average_years": ("Years in final average pay", WHOLE, [5] * 5),
    "deposit": ("Defined contribution, at each year's end", PERCENT, [0.04] * 4 + [0.13]),
    "assumed_return": ("Assumed return on the account", PERCENT, [0.08, 0.08, 0.08, 0.07, 0.08]),
    "actual_return": ("Actual return on the account", PERCENT, [0.08, 0.07, 0.09, 0.07, 0.08]),
    "conversion_rate": ("Interest for converting it to a pension", PERCENT, [0.07] * 5),
}
_IN_THE_BASIS = ("retirement_age", "pay_growth", "interest", "accrual", "average_years", "deposit", "assumed_return")
_FITTED = {"conversion": 0.1121478, "annuity_value": 8.34907}
_UP_1984 = 831
_MOST_DRIFT = 0.001
_DEPOSIT_STEPS = (-2, -1, 0, 1, 2)


def _cell(name: str, case: str) -> str:
    return f"[Floor offset!Floor_{name.title()}.{case}]"


def add(book: Template) -> None:
    subtitle = "The plan tops up the pension that a defined contribution account buys. Inputs for the next five sheets."
    sheet = topic_sheet(book, "Floor offset", "A floor-offset plan", subtitle, "Daskais's Tables 3 to 6")
    sheet.section("The member and the assumptions", _CASES)
    for name, (label, number_format, values) in _INPUTS.items():
        sheet.input(
            f"Floor_{name.title()}", f"{label} ({name})" if name in _IN_THE_BASIS else label, values, number_format
        )
    _factors(sheet)
    plan_grid(sheet, _PLAN_NAME, _PLAN)
    sheet.note(
        "No one leaves before retirement. The net pension is valued there as one sum, at annuity_value. The row signed "
        "recognizes the negative accruals of the early years, for a member who is expected to end with a net pension."
    )
    sheet.section("Results", _CASES)
    for key, label in {"prorated": "prorated", "accrued_net": "accrued net benefit"}.items():
        sheet.line(
            None, f"First normal cost, {label}", [f"=[{name}!career.{key}_cost@first]" for name in _CASES.values()]
        )
    sheet.line("final_pay", "Final average pay", _final_average_pay)
    last = [f"=INDEX([{name}!career.prorated],{_years(case)})" for case, name in _TABLES.items()]
    sheet.line(None, "Liability at retirement", [*last, f"=INDEX([Negative costs!career.prorated],{_years('late')}+1)"])
    sheet.note("The costs of Tables 3 to 6 are at the year's end, as printed. That of Negative costs is at its start.")
    for case in _TABLES:
        _add_table(book, case)
    _add_negative_costs(book)


def _years(case: str) -> str:
    return f"({_cell('retirement_age', case)}-{_cell('first_age', case)})"


def _final_average_pay(case: str) -> str:
    growth, years = _cell("pay_growth", case), f"MIN([Floor_Average_Years],{_years(case)}+[Floor_Past_Service])"
    return "=" + average_pay(f"[Floor_First_Pay]*(1+{growth})^{_years(case)}", growth, years)


def _factors(sheet: Sheet) -> None:
    sheet.section("Annuity factors at retirement", _CASES)
    sheet.input("Floor_Table", "Mortality: an SOA table id or name", [_UP_1984] * len(_CASES), GENERAL)
    sheet.input("Floor_Setback", "Years of setback", [1] * len(_CASES), WHOLE)
    annuity = '(PEN_ANNUITY([Floor_Table],[Floor_Retirement_Age],{},"setback",[Floor_Setback])-1/2)'
    from_table = {
        "conversion": ("Pension bought by 1", f"=1/{annuity.format('[Floor_Conversion_Rate]')}"),
        "annuity_value": ("Value of 1 a year", f"={annuity.format('[Floor_Interest]')}"),
    }
    stale = []
    for name, (label, formula) in from_table.items():
        typed = f"Floor_{name.title()}"
        sheet.line(f"{name}_of_table", f"{label}, from the table", formula, RATE)
        sheet.input(typed, "Or this figure, unless it is empty", [*[_FITTED[name]] * len(_TABLES), None], RATE)
        sheet.total(name, f"In use ({name})", f"=IF(ISBLANK([{typed}]),[{name}_of_table],[{typed}])", RATE)
        stale.append(f"ABS([{name}]/[{name}_of_table]-1)")
    sheet.line("drift", "Largest difference from the table", f"=MAX({','.join(stale)})", "0.000%_)")
    sheet.note(
        "The panel does not name its table. The typed figures were fitted to Tables 3 to 6; an annuity due on UP-1984,"
        " set back a year, comes close once 0.5 is taken off it. Clear them when you change a rate, the table or the "
        "retirement age."
    )


def _career(sheet: Sheet, case: str) -> CareerSchedule:
    basis: dict[str, Value] = {name: f"={_cell(name, case)}" for name in _IN_THE_BASIS} | {"mortality": 0}
    basis |= {name: f"=[Floor offset!{name}.{case}]" for name in _FITTED}
    topic = Topic(sheet, f"Floor_{case}", basis, _PLAN_NAME)
    topic.caution(
        f"[Floor offset!drift.{case}]<{_MOST_DRIFT}",
        "The annuity factors typed on Floor offset do not match its table, rates and age. Clear them, unless intended.",
    )
    credited = f"[balance@prev]*{_cell('actual_return', case)}+{_cell('deposit', case)}*[pay@prev]"
    columns = {
        "service": f"={_cell('past_service', case)}+[years]",
        "pay": f"={_cell('first_pay', case)}*(1+{_cell('pay_growth', case)})^[years]",
        "balance": CareerSchedule.running("=0", f"=[balance@prev]+({credited})*([years]-[years@prev])"),
    }
    return CareerSchedule(topic, _cell("first_age", case), _cell("retirement_age", case), columns)


def _add_terms(career: CareerSchedule, case: str) -> None:
    sheet = career.sheet
    sheet.section("From the sheet Floor offset")
    for key in ("retirement_age", "pay_growth", "interest", "deposit", "assumed_return", "actual_return"):
        sheet.line(key, _INPUTS[key][0], f"={_cell(key, case)}", _INPUTS[key][1])
    sheet.line("hired", "Age at hire", f"={_cell('first_age', case)}-{_cell('past_service', case)}", WHOLE)
    unit = f"={_cell('accrual', case)}*[Floor offset!final_pay.{case}]"
    sheet.line("unit", "Gross pension for a year of service", unit)
    sheet.line("conversion", "Pension bought by 1", f"=[Floor offset!conversion.{case}]", RATE)
    sheet.line("annuity", "Value of 1 a year at retirement", f"=[Floor offset!annuity_value.{case}]", RATE)


def _steps(career: CareerSchedule, case: str) -> None:
    """The net pension three ways: projected, accrued to date, and accrued a year on. Each may be negative."""
    left = "([retirement_age]-[age])"
    grown = f"[deposit]*[pay]*(1+[assumed_return])^({left}-1)"
    account = "[account@prev]*(1+[actual_return])+[deposit]*[pay@prev]"
    steps = [
        Step("pay", "Pay", "[pay@prev]*(1+[pay_growth])", first=_cell("first_pay", case)),
        Step("account", "Account", account, first="0"),
        Step("so_far", "Account, projected", f"[account]*(1+[assumed_return])^{left}"),
        Step("later", "Later deposits, projected", f"{grown}+[later@next]", last="0"),
        Step("net", "Net pension, projected", "[unit]*([retirement_age]-[hired])-[conversion]*([so_far]+[later])"),
        Step("now", "Net pension to date", "[unit]*([age]-[hired])-[conversion]*[so_far]"),
        Step("then", "The same a year on", "[now]+[unit]-[conversion]*([later]-[later@next])", last="[now]"),
        Step("factor", "Value of 1 a year", f"[annuity]/(1+[interest])^{left}", FACTOR),
    ]
    career.schedule("The net pension at retirement, as seen from the start of each year", steps, "steps")


def _values(row: str) -> dict[str, tuple[str, str]]:
    """The liability and the normal cost at the start of a year, under each row of the plan."""
    age, net, now, then, factor = (f"[steps.{key}@{row}]" for key in ("age", "net", "now", "then", "factor"))
    yearly = f"MAX(0,{net})/([retirement_age]-[hired])*{factor}"
    return {
        "prorated": (f"{yearly}*({age}-[hired])", yearly),
        "accrued_net": (f"MAX(0,{now})*{factor}", f"(MAX(0,{then})-MAX(0,{now}))*{factor}"),
        "signed": (f"IF({net}>0,{now},0)*{factor}", f"IF({net}>0,{then}-{now},0)*{factor}"),
    }


def _add_table(book: Template, case: str) -> None:
    name = _TABLES[case]
    sheet = topic_sheet(book, name, f"{name}: the floor-offset plan", _SUBTITLES[case], f"Daskais's {name}")
    career = _career(sheet, case)
    titles = {"prorated": "Prorated", "accrued_net": "Accrued net", "signed": "Signed"}
    series = {title: f"{key}_cost" for key, title in titles.items()}
    _add_terms(career, case)
    sheet.note("Signed is the accrued net benefit, with the negative accruals of the early years recognized.")
    career.chart("Normal cost by age", series, (30, 70))
    steps = []
    for key, title in titles.items():
        steps.append(Step(f"{key}_cost", f"{title}: normal cost", f"{_values('row')[key][1]}*(1+[interest])"))
        steps.append(Step(key, f"{title}: liability", _values("next")[key][0]))
        career.compare_column(f"{title}, liability", f"SUM([career.{key}])+{_values('1')[key][0]}", "liability", key)
        career.compare_column(f"{title}, normal cost", f"SUM([career.{key}_cost])/(1+[interest])", "normal_cost", key)
    steps += [Step("pay", "Pay", "[steps.pay@row]"), Step("account", "Account", "[steps.account@next]")]
    career.schedule("As printed: at the end of each year, by age at its start", steps, last_age=False)
    _steps(career, case)
    career.topic.finish()


def _add_negative_costs(book: Template) -> None:
    subtitle = "An account opens beside an old plan, and overtakes it."
    sheet = topic_sheet(book, "Negative costs", "Negative costs", subtitle, "Reider's and Pena's questions")
    career = _career(sheet, "late")
    _add_terms(career, "late")
    _sensitivity(career.topic)
    series = {"Expense": "accrued_net_cost", "Funding": "funding"}
    career.chart("Normal cost by age, on the accrued net benefit", series, ages=(40, 70))
    _steps(career, "late")
    values, service = _values("row"), "([age]-[hired])"
    average = average_pay("[steps.pay@row]", "[pay_growth]", f"MAX(1,MIN({_cell('average_years', 'late')},{service}))")
    to_date = f"{_cell('accrual', 'late')}*{service}*{average}-[conversion]*[steps.so_far@row]"
    steps = [
        Step("accumulated", "On pay to date", f"MAX(0,{to_date})*[steps.factor@row]"),
        Step("accrued_net", "Accrued net: liability", values["accrued_net"][0]),
        Step("accrued_net_cost", "Accrued net: service cost", values["accrued_net"][1]),
        Step("funding", "As funded, never below 0", "MAX(0,[accrued_net_cost])"),
        Step("prorated", "Prorated: liability", values["prorated"][0]),
        Step("prorated_cost", "Prorated: normal cost", values["prorated"][1], last="0"),
    ]
    career.schedule("The accumulated and the projected obligation, at the start of each year", steps)
    career.compare({"accrued_net": "Accrued net", "prorated": "Prorated"})
    career.compare_column("On pay to date", "SUM([career.accumulated])", "liability", "accrued_net", "UC")
    career.topic.finish()


def _sensitivity(topic: Topic) -> None:
    """Later deposits are a guess, and prorating lets that guess set today's figures."""
    topic.sheet.section("In the first year, by the rate of contribution assumed for the account")
    rates = [f"=MAX(0,{_cell('deposit', 'late')}+{step}%)" for step in _DEPOSIT_STEPS]
    columns = [Column("deposit", "Rate", rates, PERCENT)]
    for key, title in {"accrued_net": "Accrued net", "prorated": "Prorated"}.items():
        for item, words in {"liability": "liability", "normal_cost": "normal cost"}.items():
            call = topic.call(item, key, "PUC").removesuffix(")")
            formula = f'={call},"row","position 1","deposit",[deposit])'
            columns.append(Column(f"{key}_{item}", f"{title}: {words}", formula, span=2))
    topic.sheet.schedule("guesses", columns)
