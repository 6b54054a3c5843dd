"""Tables A-17 to A-19, the year's gain, and A-23, A-24 and A-26 to A-28, its sources."""

from xlpension.experience.analysis import SOURCES
from xlpension.templates.kit import TRUE_OR_FALSE, Sheet, Template, method_titles
from xlpension.templates.papers.ramsay import workings
from xlpension.templates.papers.ramsay.example import FIRST_INPUTS
from xlpension.templates.papers.ramsay.workings import BASES, DATED, PAPER, POOLED, RETIREES, SECOND, YEARS, by_basis

INDIVIDUAL_METHODS = method_titles("PUC", "EAN")
TWO_BASES = {basis: BASES[basis] for basis in ("traditional", "individual")}
_SPREAD_METHODS = method_titles("FIL", "AAN", "AGG")
ANALYSED = "=[is_analysed]", "The gains are not analysed"
_REFUSAL = "[gains_PUC_traditional@corner]"
WHY_NOT = f'=IF([is_analysed]," ","There is no analysis"&IF([has_second],". "&{_REFUSAL},": see the Summary."))'
NOTICE = "AND([has_second],NOT([is_analysed]))", f'="Sources, Expected and Separate funds are withheld. "&{_REFUSAL}'
_TABLES = {"PUC": 23, "EAN": 24, "FIL": 26, "AAN": 27, "AGG": 28}
_ACCOUNTS = '"assets",Assets,"next_assets",Second_Assets,"contributions",[Workings!timed@all],"payments",Pensions_Paid'
# The paper's lines, and the sources of PEN_GAINS that make up each.
_LINES = {
    "excess_contribution": ("Contribution above the normal cost", ["contributions"]),
    "interest": ("Interest", ["investment"]),
    "pension_payments": ("Pension payments", ["payments", "percentile_margin"]),
    "retiree_mortality": ("Deaths of pensioners", ["pensioner_deaths"]),
    "active_mortality": ("Deaths in service", ["death"]),
    "terminations": ("Terminations", ["withdrawal"]),
    "salary_changes": ("Pay", ["pay"]),
    "new_entrants": ("New entrants", ["new_entrants"]),
    "retiree_benefit_changes": ("Changes to pensions", ["pension_increases"]),
    "psi_change": ("Change in psi", ["psi_change"]),
}


def call(method: str, basis: str, *options: str, with_accounts: bool = True) -> str:
    given = ",".join((POOLED[basis], *[_ACCOUNTS] * with_accounts, *options))
    return f'PEN_GAINS({FIRST_INPUTS},Second_Census,"{method}",{given},"errors","text")'


def add(book: Template) -> None:
    _workings(book[workings.SHEET])
    source = f"{PAPER}, Tables A-17 to A-19"
    sheet = book.sheet(
        "Gains",
        "The year's gain",
        "A loss is in brackets.",
        columns=6,
        column_width=16,
        source=source,
        printed_if=SECOND[0],
    )
    sheet.alert(f'=IF([has_second]," ","{SECOND[1]}: see the Summary.")')
    with sheet.withheld_unless(*SECOND):
        _gains(sheet)

    subtitle = "The total comes from the two valuations, and each source is worked out on its own."
    source = f"{PAPER}, Tables A-23, A-24 and A-26 to A-28"
    sheet = book.sheet(
        "Sources", "The gain by source", subtitle, columns=6, column_width=16, source=source, printed_if=ANALYSED[0]
    )
    sheet.alert(WHY_NOT, lines=2)
    with sheet.withheld_unless(*ANALYSED):
        for method, name in (INDIVIDUAL_METHODS | _SPREAD_METHODS).items():
            sheet.section(f"{name} (Table A-{_TABLES[method]})", columns=_bases(method))
            _sources(sheet, method, name)
    sheet.note(
        "On a percentile basis, pension payments include the margin that a year of life releases. The paper's own "
        "unexplained amounts are rounding and slips: worked at full precision, there are none."
    )


def _gains(sheet: Sheet) -> None:
    for number, (method, name) in enumerate(INDIVIDUAL_METHODS.items()):
        sheet.section(f"{name} (Table A-{17 + number})", columns=BASES)
        _fall_in_unfunded(sheet, method)
    sheet.note(
        "As in the paper, the group column of both tables has active members at their individual percentiles, and "
        "pensioners at the percentile of their own group."
    )
    sheet.section("Spread gain methods (Table A-19)", columns=BASES)
    for method, name in _SPREAD_METHODS.items():
        fall = f"[First year!{method}_rate.{{basis}}]-[Second year!{method}_rate.{{basis}}]"
        sheet.line(f"{method}_gain", name, by_basis(f"=({fall})*[Second year!{method}_pvfs.{{basis}}]"))
    sheet.note("Each is the fall in the normal cost's share of pay, times the present value of future pay.")


def _bases(method: str) -> dict[str, str]:
    return TWO_BASES if method in INDIVIDUAL_METHODS else BASES


def _workings(sheet: Sheet) -> None:
    sheet.section("The contribution, for the analysis of gains", columns={"time": "Time", "amount": "Amount"})
    sheet.line("timed", "Paid", ["=Contribution_Time", "=Contribution"], ["0.00", "#,##0"])
    for year, (inputs, _) in YEARS.items():
        options = f'{RETIREES},"random",Random,"distribution","haldane","confidence",Confidence,"row",6'
        has_any = f"[{year}_traditional.pvfb.PUC]>[{year}_traditional_actives.pvfb.PUC]+0.01"
        percentile = f'=IF({has_any},PEN_DISTRIBUTION({inputs}{DATED[year]},{options},"column","value"),0)'
        with sheet.withheld_unless(*SECOND):
            sheet.line(f"{year}_pensioners", f"Pensioners alone, {year} valuation", {"amount": percentile})
    analysed = "=ISNUMBER([gains_PUC_traditional.total.gain])"
    sheet.line("is_analysed", "The censuses can be compared", {"amount": analysed}, TRUE_OR_FALSE)
    paid = call("PUC", "traditional", '"show","roll_forward","row","payments_with_interest","column","amount"')
    with sheet.withheld_unless(*ANALYSED):
        sheet.line("paid_out", "Pensions paid, with interest", {"amount": f"={paid}"})
    for method in _TABLES:
        for basis, heading in _bases(method).items():
            sheet.section(f"Gains under {method}: {heading.lower()}")
            formula = f"={call(method, basis)}"
            sheet.block(f"gains_{method}_{basis}", formula, rows=len(SOURCES) + 3, columns=2, when=SECOND[0])


def _fall_in_unfunded(sheet: Sheet, method: str) -> None:
    def unfunded(year: str, sign: str) -> dict[str, str]:
        mixed = f"[{year}_individual_actives.liability.{method}]+[{year}_pensioners.amount]-{YEARS[year][1]}"
        return by_basis(f"={sign}[{year}_{{basis}}.unfunded.{method}]") | {"group": f"={sign}({mixed})"}

    m, costs = method, by_basis(f"=[first_{{basis}}.normal_cost.{method}]")
    sheet.line(f"{m}_ual_t0", "Last year's unfunded liability", unfunded("first", ""))
    sheet.line(f"{m}_nc_t0", "Last year's normal cost", costs | {"group": costs["individual"]})
    owed = f"=([{m}_ual_t0]+[{m}_nc_t0])*(1+Interest)"
    sheet.total(f"{m}_ual_plus_nc_with_interest", "Both, with a year's interest", owed)
    sheet.line(f"{m}_less_contribution_with_interest", "Less the contribution, with interest", "=-[Workings!paid_in]")
    sheet.line(f"{m}_less_ual_t1", "Less this year's unfunded liability", unfunded("second", "-"))
    sheet.total(f"{m}_gain", "Gain", f"=SUM([{m}_ual_plus_nc_with_interest:{m}_less_ual_t1])")


def _sources(sheet: Sheet, method: str, name: str) -> None:
    left_out = set() if method == "AGG" else {"excess_contribution"}
    left_out |= {"psi_change"} if method in INDIVIDUAL_METHODS else set()
    lines = {key: line for key, line in _LINES.items() if key not in left_out}
    shown = {source for _, sources in lines.values() for source in sources}
    lines["other"] = ("Sources that the paper's example lacks", [source for source in SOURCES if source not in shown])
    for key, (label, sources) in lines.items():
        gains = {
            basis: "=ROUND({},4)".format("+".join(f"[gains_{method}_{basis}.{source}.gain]" for source in sources))
            for basis in _bases(method)
        }
        sheet.line(f"{method}_{key}", label, gains)
    m, first = method, next(iter(lines))
    sheet.total(f"{m}_explained", "Explained", f"=SUM([{m}_{first}:{m}_other])")
    sheet.line(f"{m}_unexplained", "Unexplained", f"=ROUND([{m}_total]-[{m}_explained],2)")
    sheet.total(f"{m}_total", "Gain", {basis: f"=[Gains!{m}_gain.{basis}]" for basis in _bases(method)})
    for basis, heading in _bases(method).items():
        label = f"{name}, {heading.lower()}: the sources add up to the gain"
        sheet.check_equal(label, f"=[{m}_explained.{basis}]", f"=[{m}_total.{basis}]")
