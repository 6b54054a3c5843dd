"""The service table: today's employees, and what becomes of one entrant."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, PERCENT, WHOLE, Column, Sheet, Template

_AGES = range(25, 70)
AGES = len(_AGES)
_RETIREMENT = {**dict.fromkeys(range(60, 65), 0.03), 65: 0.4, 66: 0.25, 67: 0.25, 68: 0.25, 69: 1.0}
_LATE_EMPLOYEES = {66: 22, 67: 15, 68: 10, 69: 7}

# What an entrant brings about in each year of age, which the sheet Workforce adds up by calendar year.
MEASURES = {
    "payroll": "Payroll",
    "employees": "Employees at mid-year",
    "retirements": "Retirements",
    "retirement_pensions": "Immediate pensions",
    "withdrawals": "Vested withdrawals",
    "withdrawal_pensions": "Deferred pensions",
    "widows": "Widows of employees",
    "widow_pensions": "Widows' pensions",
}


def add(book: Template) -> None:
    subtitle = "All join at the first age, as a year starts, and leave at mid-year"
    widths = dict(enumerate((5.5, 11.5, 9, 12, 11.5, 8, 12, 9, 10.5, 8.5)))
    source = "Niessen (1950), formulae 14 and 15"
    _add_rates(book.sheet("Service", "Today's employees and their rates", subtitle, widths=widths, source=source))
    _add_one_entrant(book["Workings"])


def _add_rates(sheet: Sheet) -> None:
    sheet.gap()
    employees = [_LATE_EMPLOYEES.get(age) or round(420 * 0.943 ** (age - 25)) for age in _AGES]
    pay = [3600 - 40 * max(55 - age, 0) for age in _AGES]
    withdrawal = [max(60 - age, 0) / 500 for age in _AGES]
    sheet.schedule(
        "staff",
        [
            Column("age", "Age", "=[age@prev]+1", WHOLE, first=_AGES[0], input=True),
            Column("count", "Employees", employees, COUNT, input=True, total=True),
            Column("pay", "Yearly pay", pay, input=True),
            Column("withdrawal", "Withdrawal", withdrawal, PERCENT, input=True),
            Column("retirement", "Retirement", [_RETIREMENT.get(age, 0) for age in _AGES], PERCENT, input=True),
            Column("death", "Death", "=PEN_QX(Mortality,[age])", PERCENT),
            Column(
                "retiring", "Retirement, at most all who are left", "=MIN([retirement],1-[death]-[withdrawal])", PERCENT
            ),
            Column("staying", "Staying", "=1-[death]-[withdrawal]-[retiring]", PERCENT),
            Column("pension", "Pension earned by mid-year", "=Accrual*[pay]*([age]+0.5-[age@first])"),
            Column("vested", "Vested (1 if so)", "=IF([age]>=Vesting_Age,1,0)", WHOLE),
        ],
        freeze=True,
    )
    sheet.book.define("Entry_Age", "staff.age@first")
    typed = "[staff.count@first:staff.retirement@last]"
    label = "Service: every number and rate is filled in, and none is negative"
    sheet.check(label, f"=AND(COUNT({typed})={4 * AGES},MIN({typed},[staff.retiring])>=0)")


def _add_one_entrant(sheet: Sheet) -> None:
    sheet.section("The service table for one entrant")
    married = "(LOOKUP([age],[family.age],[family.under])+LOOKUP([age],[family.age],[family.over]))"
    formulas = {
        "payroll": "=[employees]*[staff.pay@row]",
        "employees": "=[lives]*(1+[staff.staying@row])/2",
        "retirements": "=[lives]*[staff.retiring@row]",
        "retirement_pensions": "=[retirements]*[staff.pension@row]",
        "withdrawals": "=[lives]*[staff.withdrawal@row]*[staff.vested@row]",
        "withdrawal_pensions": "=[withdrawals]*[staff.pension@row]",
        "widows": f"=[lives]*[staff.death@row]*[staff.vested@row]*{married}",
        "widow_pensions": "=[widows]*Widow_Share*[staff.pension@row]",
    }
    lives = ["=1", *(f"=[lives@prev]*[staff.staying@{row}]" for row in range(1, AGES))]
    sheet.schedule(
        "entrant",
        [
            Column("age", "Age", "=[staff.age@row]", WHOLE),
            Column("lives", "In service", lives, FACTOR),
            *(
                Column(key, heading, formulas[key], DECIMAL if is_money(key) else FACTOR, total=True)
                for key, heading in MEASURES.items()
            ),
            Column(
                "weight", "Entrants behind today's employees", "=IF([lives]>1E-12,[staff.count@row]/[lives],0)", DECIMAL
            ),
        ],
    )
    label = "Service: everyone has left by the last age"
    sheet.check_equal(label, "=[entrant.lives@last]*[staff.staying@last]", 0, 1e-9, format=FACTOR)
    label = "Service: no employee is older than the rates allow"
    sheet.check_equal(label, "=SUMPRODUCT([entrant.weight]*[entrant.lives])", "=[staff.count@total]")


def is_money(measure: str) -> bool:
    return measure.endswith(("payroll", "pensions"))
