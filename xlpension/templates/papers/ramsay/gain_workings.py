"""Tables A-20 to A-22 and A-25, and the workings in the appendix's text: what was expected a year on."""

from xlpension.templates.kit import (
    COUNT,
    MONEY_CENTS,
    WHOLE,
    Column,
    Sheet,
    Template,
    decimals,
    shown,
)
from xlpension.templates.papers.ramsay import workings
from xlpension.templates.papers.ramsay.example import SECOND_INPUTS
from xlpension.templates.papers.ramsay.gains import ANALYSED, INDIVIDUAL_METHODS, TWO_BASES, WHY_NOT, call
from xlpension.templates.papers.ramsay.workings import ACTIVES, BASES, DATED, PAPER, POOLED, RETIREES, by_basis

_ACTIVE_ROWS, _RETIRED_ROWS, _COLUMNS = 7, 2, 10
_NEW = '"where","AND(status=""active"",service_now<1)"'


def add(book: Template) -> None:
    _blocks(book[workings.SHEET])
    subtitle = "Each life a year on, had it stayed and had its pay risen as assumed."
    source = f"{PAPER}, Tables A-20 to A-22 and A-25, and the appendix's text"
    sheet = book.sheet(
        "Expected",
        "The workings of the gains",
        subtitle,
        columns=9,
        label_columns=6,
        source=source,
        printed_if=ANALYSED[0],
    )
    sheet.alert(WHY_NOT, lines=2)
    with sheet.withheld_unless(*ANALYSED):
        for part in (_actives, _totals, _pensioners, _spread):
            part(sheet)


def _expected(method: str, basis: str, who: str, more: str) -> str:
    return call(method, basis, f'"show","expected",{who},{more}', with_accounts=False)


def _sum(method: str, basis: str, who: str, lives: str, item: str) -> str:
    """Over every row, however few are shown."""
    return "SUMPRODUCT({},{})".format(*(_expected(method, basis, who, f'"column","{name}"') for name in (lives, item)))


def _blocks(sheet: Sheet) -> None:
    for basis, heading in TWO_BASES.items():
        sheet.section(f"{heading}: each life as expected a year on")
        parts = {"PUC": ("PUC", ACTIVES, _ACTIVE_ROWS), "EAN": ("EAN", ACTIVES, _ACTIVE_ROWS)}
        for key, (method, who, rows) in (parts | {"retired": ("PUC", RETIREES, _RETIRED_ROWS)}).items():
            formula = "=" + _expected(method, basis, who, f'"first",{rows}')
            sheet.block(f"aged_{key}_{basis}", formula, rows=rows + 1, columns=_COLUMNS, when=ANALYSED[0])


def _actives(sheet: Sheet) -> None:
    def first(key: str) -> str:
        return f"[first_traditional_lives.{key}@row]"

    who = [
        Column("id", "Member", f"={first('id')}", text=True),
        Column("entry_age", "Age at entry", f"={first('entry_age')}", WHOLE),
        Column("age", "Age now", f'=IF(ISNUMBER({first("age")}),{first("age")}+1," ")', WHOLE),
        Column("count", "Lives that stayed", shown("aged_PUC_traditional", "stayed"), COUNT),
    ]
    sheet.section("Expected liability for one life (Table A-20)")
    pension = Column("projected_benefit", "Projected pension", f"={first('projected_benefit')}", MONEY_CENTS)
    liabilities = [
        Column(
            f"{method}_{basis}",
            f"{method} liability, {basis}",
            shown(f"aged_{method}_{basis}", "liability"),
            MONEY_CENTS,
        )
        for method in INDIVIDUAL_METHODS
        for basis in TWO_BASES
    ]
    sheet.schedule("expected_liabilities", [*who, pension, *liabilities], rows=_ACTIVE_ROWS)
    sheet.section("Expected present values for one life (Table A-25)")
    values = [
        Column(f"pvfb_{basis}", f"Benefits, {basis}", shown(f"aged_PUC_{basis}", "pvfb"), MONEY_CENTS, span=2)
        for basis in TWO_BASES
    ]
    pay = Column("pvfs", "Future pay", shown("aged_PUC_traditional", "pvfs"), MONEY_CENTS)
    sheet.schedule("expected_values", [*who, *values, pay], rows=_ACTIVE_ROWS)


def _totals(sheet: Sheet) -> None:
    sheet.section("Active members who stayed (Tables A-21 and A-22)")
    sheet.columns({method: method for method in INDIVIDUAL_METHODS}, start=7)
    for basis, heading in TWO_BASES.items():
        totals = [f"={_sum(method, basis, ACTIVES, 'stayed', 'liability')}" for method in INDIVIDUAL_METHODS]
        sheet.line(f"expected_{basis}", f"{heading}: expected liability", totals)
        gains = [f"=[gains_{method}_{basis}.pay.gain]" for method in INDIVIDUAL_METHODS]
        sheet.line(f"salary_gain_{basis}", f"{heading}: gain on pay", gains)


def _pensioners(sheet: Sheet) -> None:
    def each(formula: str) -> dict[str, str]:
        return {basis: formula.format(basis=basis) for basis in TWO_BASES}

    def mean(formula: str) -> dict[str, str]:
        return {"traditional": formula}

    sheet.section("The fund and the pensioners")
    sheet.columns(TWO_BASES, start=7)
    due, arrears = (
        f"[Workings!frequency]*{rate}" for rate in ("(1-(1+Interest)^(-1/{m}))", "((1+Interest)^(1/{m})-1)")
    )
    due, arrears = (f"({rate.format(m='[Workings!frequency]')})" for rate in (due, arrears))
    factor = f"=IF(Interest=0,1,Interest/{due})"
    sheet.line(
        "payment_factor_constant",
        "A pension of 1 paid in advance, with interest to the year's end",
        mean(factor),
        decimals(7),
    )
    lost = f"=IF(Interest=0,(1-1/[Workings!frequency])/2,(Interest-{arrears})/({arrears}*{due}))"
    sheet.line("payment_factor_q_coefficient", "The part of it that a death saves", mean(lost), decimals(5), indent=1)
    expected = "=[Sources!PUC_pension_payments.{basis}]+[actual_payments_with_interest.{basis}]"
    sheet.line("expected_payments_with_interest", "Expected payments with interest, and any margin", each(expected))
    sheet.line("actual_payments_with_interest", "Less actual payments with interest", "=[Workings!paid_out]")
    gain = "=[expected_payments_with_interest]-[actual_payments_with_interest]"
    sheet.total("pension_payment_gain", "Gain on pension payments", gain)
    sheet.gap()
    sheet.line("fund_t0_in_interest_gain", "The fund a year ago", mean("=Assets"))
    grown = "[fund_t0_in_interest_gain]*(1+Interest)+[Workings!paid_in]-[actual_payments_with_interest]"
    sheet.line("expected_fund", "The fund expected now", mean(f"={grown}"))
    sheet.line("actual_fund", "The fund now", mean("=Second_Assets"))
    sheet.total("interest_gain", "Gain on interest", mean("=[actual_fund]-[expected_fund]"))
    sheet.gap()
    for lives, label in {
        "count": "Liability, had every pensioner lived",
        "stayed": "Less that of those who did",
    }.items():
        sums = {basis: f"={_sum('PUC', basis, RETIREES, lives, 'liability')}" for basis in TWO_BASES}
        sheet.line(f"retirees_{lives}", label, sums, indent=1)
    released = each("=[retirees_count]-[retirees_stayed]")
    sheet.line("retiree_release_actual", "Liability released by pensioners who died", released)
    for row in range(1, _RETIRED_ROWS + 1):
        count, stay, liability, name = (
            f"[aged_retired_{{basis}}.{column}@{row}]" for column in ("count", "expected_to_stay", "liability", "id")
        )
        label = f'="Release expected from "&IF([is_analysed],{name}&"","")'.format(basis="traditional")
        sheet.line(f"release_{row}", label, each(f"=(N({count})-N({stay}))*N({liability})"), indent=1)
    gain = "=[Sources!PUC_retiree_mortality.{basis}]"
    sheet.total("retiree_mortality_gain", "Gain on the deaths of all pensioners", each(gain))


def _spread(sheet: Sheet) -> None:
    def new(item: str, basis: str) -> str:
        return f'PEN_VALUE({SECOND_INPUTS},"PUC","{item}",{_NEW},{POOLED[basis]}{DATED["second"]})'

    sheet.section("For the spread gain methods", columns=BASES)
    sheet.subheading("Active members who stayed, on the pay expected")
    items = {"pvfb": "Future benefits", "pvfs": "Future pay", "salary": "The year's pay"}
    for key, label in items.items():
        item = "pay" if key == "salary" else key
        totals = {basis: f"={_sum('PUC', basis, ACTIVES, 'stayed', item)}" for basis in BASES}
        sheet.line(f"expected_{key}_survivors", label, totals, indent=1)
    sheet.subheading("New entrants, with under a year's service")
    for key, label in items.items():
        item = "payroll" if key == "salary" else key
        sheet.line(f"new_entrant_{key}", label, {basis: f"={new(item, basis)}" for basis in BASES}, indent=1)
    sheet.subheading("Actual less expected, for those who stayed")
    for key in ("pvfb", "pvfs"):
        actual = f"([second_{{basis}}_actives.{key}.PUC]-[new_entrant_{key}])"
        changes = by_basis(f"={actual}-[expected_{key}_survivors]")
        if key == "pvfb":  # at last year's psi
            psi = "[first_group.pvfb.PUC]/[first_traditional.pvfb.PUC]"
            changes["group"] = f"=[salary_change_in_pvfb.traditional]*{psi}"
        sheet.line(f"salary_change_in_{key}", items[key], changes, indent=1)
