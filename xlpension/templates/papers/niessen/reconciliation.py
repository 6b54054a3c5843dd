"""The projection against a valuation of the same members (general rule 5), and liabilities at later dates."""

from xlpension.templates.kit import (
    INPUTS,
    MONEY,
    PERCENT,
    PERCENT_WHOLE,
    WHOLE,
    Column,
    Formula,
    Sheet,
    Template,
    input_sheets,
)
from xlpension.templates.kit.input_sheets import InputCell, InputRows
from xlpension.templates.papers.niessen import calls, unread
from xlpension.templates.papers.niessen.inputs import PRESENT_AGES
from xlpension.templates.papers.niessen.series import YEARS, present_value
from xlpension.templates.papers.niessen.service import AGES

_PROOF_YEARS = (0, 10)


def add(book: Template) -> None:
    _add_valuation_inputs(book)
    _add_closed_rolls(book)
    source = "Niessen (1950), general rule 5, and Calvert's discussion"
    sheet = book.sheet("Reconciliation", "The projection and the valuation", source=source)
    _add_components(sheet)
    _add_later_liabilities(sheet)
    _add_annuity_proof(sheet)


def _add_valuation_inputs(book: Template) -> None:
    """The valuation reads the same cells as the projection, so the two cannot drift apart."""
    census: list[list[InputCell]] = [["id", "status", "sex", "age", "service", "pay", "benefit", "count"]]
    rates: list[list[InputCell]] = [["age", "leaving", "retiring", "rise"]]
    for row in range(1, AGES + 1):
        age, pay, count = (Formula(f"=[staff.{column}@{row}]") for column in ("age", "pay", "count"))
        census.append([f"E{row}", "active", "M", age, row - 1, pay, None, count])
        rise = f"=[staff.pay@{min(row + 1, AGES)}]/[staff.pay@{row}]-1"
        formulas = (f"=[staff.withdrawal@{row}]", f"=[staff.retiring@{row}]", rise)
        rates.append([age, *(Formula(formula, PERCENT) for formula in formulas)])
    for row in range(1, len(PRESENT_AGES) + 1):
        pension, count = (Formula(f"=[pensioners.{column}@{row}]") for column in ("pension", "count"))
        census.append([f"P{row}", "retired", "M", Formula(f"=[pensioners.age@{row}]+0.5"), None, None, pension, count])
    earned = "accrual * pay * credited"
    plan: InputRows = [
        ["name", "on", "if", "amount", "starts"],
        ["immediate", "retirement", None, earned, None],
        ["vested", "withdrawal", "INT(age) >= vesting_age", earned, "pension_age"],
    ]
    basis: dict[str, InputCell] = {
        "interest": 0.03,
        "mortality": Formula("=Mortality"),
        "retirement_age": Formula("=[staff.age@last]+1"),
        "withdrawal": "leaving",
        "retirement": "retiring",
        "pay_growth": "rise",
        "ages": "exact",
        "timing": "continuous",
        "pay_timing": "continuous",
        "pay_period": "yearly",
        "benefit_period": "yearly",
        "accrual": Formula("=Accrual", PERCENT),
        "vesting_age": Formula("=Vesting_Age"),
        "pension_age": Formula("=Pension_Age"),
    }
    input_sheets(book, census=census, plan=plan, basis=basis, tables=[rates])
    assumed = list((basis | {"interest": Formula("=Interest", PERCENT)}).items())
    unread.add(book, {"Census": census, "Plan": plan, "Basis": assumed, "Tables": rates})


def _add_closed_rolls(book: Template) -> None:
    def exits(kind: str) -> tuple[str, str]:
        number = f"[closed.{kind}s@row]"
        return number, calls.average(f"[closed.{kind}_pensions@row]", number)

    ranges = {"Closed_Retirements": exits("retirement"), "Closed_Withdrawals": exits("withdrawal")}
    calls.add_exits(book, "closed_exits", "The exits of today's employees", ranges)
    for key, name in zip(("immediate", "deferred"), ranges, strict=True):
        roll = calls.ROLLS[key]._replace(exits=name)
        calls.add_block(book, f"closed_{key}", f"{roll.title}: today's employees", roll)


def _add_components(sheet: Sheet) -> None:
    sheet.section(
        "Present values for today's members, with no widows",
        {"projected": "Projection", "valued": "Valuation", "gap": "Gap"},
    )
    components = {
        "present": ("Present pensioners", "roll_present.payments", '"pvfb","where","status = ""retired"""'),
        "immediate": ("Immediate retirements", "closed_immediate.payments", '"pvfb","benefit_name","immediate"'),
        "deferred": ("Deferred pensions", "closed_deferred.payments", '"pvfb","benefit_name","vested"'),
        "benefits": ("All three", "", '"pvfb"'),
        "pay": ("Payroll", "closed.payroll", '"pvfs"'),
    }
    for key, (label, amounts, item) in components.items():
        projected = present_value(f"[{amounts}]") if amounts else "SUM([present.projected:deferred.projected])"
        gap = f'=IF([{key}.projected]=[{key}.valued],0,IF([{key}.valued]=0," ",[{key}.projected]/[{key}.valued]-1))'
        figures = [f"={projected}", f'=PEN_VALUE({INPUTS},"EAN",{item})', gap]
        sheet.line(key, label, figures, [MONEY, MONEY, PERCENT], total=not amounts)
    sheet.note(
        "The projection gives each year's exits the typical ages, and the valuation their own. "
        "Your yearly estimates are left out here, since they include entrants."
    )
    sheet.alert("=[unread_message]", lines=2)
    sheet.columns()
    sheet.input("Largest_Value_Gap", "Largest gap allowed in the totals", 0.03, PERCENT, between=(0, 1))
    label = "Reconciliation: the values of benefits and of payroll are within the gap allowed"
    sheet.check(label, "=MAX(ABS([benefits.gap]),ABS([pay.gap]))<=Largest_Value_Gap")


def _add_later_liabilities(sheet: Sheet) -> None:
    sheet.section("What would still be owed if the plan stopped (Calvert): entrants and widows included")
    positions = range(1, YEARS + 1, 10)

    def total(figure: str) -> list[str]:
        return ["=" + "+".join(f"[roll_{key}.{figure}@{row}]" for key in calls.ROLLS) for row in positions]

    sheet.schedule(
        "owed",
        [
            Column("year", "At the start of", [f"=[fund.year@{row}]" for row in positions], WHOLE),
            Column("in_payment", "Pensions in payment", total("liability_in_payment")),
            Column("to_start", "Deferred and widows' pensions to come", "=[to_date]-[in_payment]"),
            Column("to_date", "All exits to date", total("liability")),
            Column("assets", "Fund", [f"=[fund.opening@{row}]" for row in positions]),
            Column("cover", "Fund to all exits to date", '=IF([to_date]=0,"",[assets]/[to_date])', PERCENT_WHOLE),
        ],
    )
    sheet.note("Paying as you go, all of it would fall on the employer. Nothing is counted for those still in service.")


def _add_annuity_proof(sheet: Sheet) -> None:
    columns = [Column("age", "Exact age today", "=[pensioners.age@row]+0.5", "0.0")]
    for years in _PROOF_YEARS:
        paid = f"=IF([pensioners.count@row]=0,0,[pensioners.pensions@row]*PEN_SURVIVAL(Mortality,[age],{years}))"
        value = (
            f'=IF([paid{years}]=0,0,[paid{years}]*PEN_ANNUITY(Mortality,[age]+{years},Interest,"timing","continuous"))'
        )
        force = f"1/(1/PEN_QX(Mortality,INT([age])+{years})-0.5)"
        error = f"=IF([paid{years}]=0,0,[paid{years}]*({force}+Interest)/8)"
        columns += [
            Column(f"paid{years}", f"Pensions in {years} years", paid, total=True),
            Column(f"value{years}", "Their value then", value, total=True),
            Column(f"error{years}", "Most that paying at mid-year can miss", error, total=True),
        ]
    workings = sheet.book["Workings"]
    workings.section("Present pensioners, valued by annuities")
    workings.schedule("annuities", columns, rows=len(PRESENT_AGES))

    sheet.section(
        "Present pensioners: their payments against continuous annuities",
        {"roll": "From the roll", "annuities": "By annuities"},
    )
    for years in _PROOF_YEARS:
        when = f"in {years} years" if years else "today"
        figures = [f"=[roll_present.liability@{years + 1}]", f"=[annuities.value{years}@total]"]
        sheet.line(f"after{years}", f"Value {when}", figures)
        tolerance = f"=ROUNDUP([annuities.error{years}@total],0)"
        label = f"Reconciliation: {when}, the present pensioners' payments are worth their annuities"
        sheet.check_equal(label, figures[0], figures[1], tolerance)
