"""The bases of the funding standard account. A charge is positive and a credit negative."""

from xlpension.templates.kit import DATE, GENERAL, MONEY_CENTS, RATE, WHOLE, Column, Sheet
from xlpension.templates.papers.crosson.report import MethodReport, ReportSection, Row, amortization_factor, cents

ROOM = 40
_SHOWN = 4
_NEW = ("new_experience", "new_plan", "new_assumptions")
_COLUMNS = {
    "established": ("Established", DATE),
    "kind": ("Type", GENERAL),
    "balance": ("Balance", MONEY_CENTS),
    "period": ("Years left", WHOLE),
    "factor": ("Factor", RATE),
    "payment": ("Amortization", MONEY_CENTS),
    "net": ("Net balance", MONEY_CENTS),
    "interest": ("Interest", MONEY_CENTS),
    "closing": ("End of year", MONEY_CENTS),
}
_ADDED_UP = ("balance", "payment", "net", "interest", "closing")


def new_bases(v: MethodReport) -> ReportSection:
    """After a full funding credit no base is left, so one base restores the balance equation: Restart."""
    loss = "-[gain]" if v.has_gains else "0"
    restart = f"[unfunded]+[account.amount]-{v.changes}"
    amount = f"IF({v.is_plans_first},[unfunded],IF({v.was_fully_funded},{restart},{loss}))"
    kind = f'=IF({v.is_plans_first},"Initial",IF({v.was_fully_funded},"Restart",IF({loss}<0,"Gain","Loss")))'
    years = f"=IF({v.is_plans_first},Initial_Years,Gain_Years)"
    bases = [
        ("The initial unfunded, or the previous year's loss or (gain)", amount, kind, years),
        ("Change of plan", v.previous("plan_change"), "Plan", "=Plan_Change_Years"),
        ("Change of assumptions", v.previous("assumption_change"), "Assumptions", "=Assumption_Change_Years"),
    ]
    formats = (MONEY_CENTS, GENERAL, WHOLE, WHOLE)
    rows = []
    for n, (key, (label, amount, kind, years)) in enumerate(zip(_NEW, bases, strict=True), 1):
        earlier = f"MAX(COUNT([{v.source}!bases_{v.method}.balance])" + "".join(f",[{k}.place]" for k in _NEW[: n - 1])
        place = f'=IF([{key}.amount]=0,"",{earlier})+1)'
        cells = {"amount": "=" + cents(amount), "kind": kind, "period": years, "place": place}
        rows.append(Row(str(n), key, label, cells, formats))
    columns = {"amount": "Amount", "kind": "Type", "period": "Years", "place": "Row of schedule"}
    return ReportSection("New amortization bases", rows, columns)


def schedule(v: MethodReport) -> ReportSection:
    charges = '=IF(ISNUMBER([bases.payment@total]),SUMIF([bases.payment],">0"),NA())'  # SUMIF skips errors
    rows = [
        Row("1", "charges", "Amortization charges", charges),
        Row("2", "credits", "Amortization credits", "=[charges]-[bases.payment@total]"),
    ]
    return ReportSection("Amortization schedule for the funding standard account", rows, then=_first_bases)


def _first_bases(sheet: Sheet) -> None:
    """The report shows the oldest bases, and the rest as one line."""
    columns = []
    for key, (heading, number_format) in _COLUMNS.items():
        cells = [f"=[bases.{key}@{n}]" for n in range(1, _SHOWN + 1)]
        rest = {
            "established": '"Later bases"',
            **{k: f"SUM([bases.{k}@{_SHOWN + 1}:bases.{k}@last])" for k in _ADDED_UP},
        }
        if key in rest:
            cells.append(f'=IF(COUNT([bases.balance])>{_SHOWN},{rest[key]},"")')
        columns.append(Column(key, heading, cells, number_format, total=key in _ADDED_UP))
    sheet.schedule("shown_bases", columns)


def add_workings(sheet: Sheet, v: MethodReport) -> None:
    old = f"{v.source}!bases_{v.method}"

    def old_or_new(key: str, new_key: str) -> str:
        new = f"INDEX([{_NEW[0]}.{new_key}:{_NEW[-1]}.{new_key}],MATCH([#],[{_NEW[0]}.place:{_NEW[-1]}.place],0))"
        return f'=IF([#]<=[old_count],[{old}.{key}@row],IF([#]<=[base_count],{new},""))'

    def if_used(formula: str) -> str:
        return f'=IF([balance]="","",{formula})'

    formulas = {
        "established": if_used(f"IF([#]<=[old_count],[{old}.established@row],{v.value('date')})"),
        "kind": old_or_new("kind", "kind"),
        "balance": old_or_new("balance", "amount"),
        "period": old_or_new("period", "period"),
        "factor": if_used(amortization_factor(v.value("interest"), "[period]")),
        "payment": if_used(cents("[balance]*[factor]")),
        "net": if_used("[balance]-[payment]"),
        "interest": if_used(cents(f"[net]*{v.value('interest')}")),
        "closing": if_used("[net]+[interest]"),
    }
    sheet.section("Workings: every amortization base")
    sheet.line("old_count", "Bases brought forward", f"=COUNT([{old}.balance])", WHOLE)
    sheet.line("base_count", "With the new ones", f"=MAX([old_count],[{_NEW[0]}.place:{_NEW[-1]}.place])", WHOLE)
    columns = [Column(k, heading, formulas[k], shown, total=k in _ADDED_UP) for k, (heading, shown) in _COLUMNS.items()]
    sheet.schedule("bases", columns, rows=ROOM)
    _check_balance_equation(sheet, v)


def _check_balance_equation(sheet: Sheet, v: MethodReport) -> None:
    """Each year's lines are rounded, and what rounding leaves over earns interest like anything else."""
    years = f"({v.previous('valuations')}+1)"
    rounding = f"10*{years}*(1+MAX(0,{v.value('interest')}))^{years}/10^Money_Digits"
    sheet.check_equal(
        f"{sheet.name}: the bases outstanding, less the credit balance, equal the unfunded",
        "=[bases.balance@total]-[account.amount]",
        "=[unfunded]",
        f"={rounding}+{v.value('pvfb')}/10^10",
    )
    sheet.check(f"{sheet.name}: the schedule has room for every base", f"=[base_count]<={ROOM}")
