"""Section O, the gain by source, which Crosson names and leaves out."""

from xlpension.experience.analysis import SOURCES
from xlpension.templates.kit import INPUTS, MONEY_CENTS, Sheet
from xlpension.templates.papers.crosson.report import MethodReport, ReportSection, Row, cents
from xlpension.templates.papers.own_inputs import flag

_METHODS = ("UC", "EAN")
WITHHELD = '"The gain by source is withheld. "&[sources_UC@corner]'
# His gain is measured before any change of plan or assumptions, so this year's are not given to PEN_GAINS.
_OPTIONS = '"entry_age_rate","average","next_census_basis",Second_Basis,"errors","text"'
_LINES = {
    "Retirements": ["retirement"],
    "Withdrawals": ["withdrawal"],
    "Disablements": ["disability"],
    "Deaths in service": ["death"],
    "Deaths of pensioners, and new beneficiaries": ["pensioner_deaths", "new_beneficiaries"],
    "Salaries, and the benefits that they earned": ["pay", "balances"],
    "New entrants": ["new_entrants"],
    "Change in the plan's average normal cost ratio": ["entry_age_drift"],
}
_SHOWN = {source for sources in _LINES.values() for source in sources}
_LINES["Data changes and other sources"] = [source for source in SOURCES if source not in _SHOWN]


def add_workings(sheet: Sheet) -> None:
    for method in _METHODS:
        call = f'=PEN_GAINS({INPUTS},Second_Census,"{method}",{_OPTIONS}'
        is_own = '=[Inputs!left_over.second]=""'
        sheet.section(f"The gain on the liability under {method}")
        sheet.block(f"sources_{method}", f"{call})", rows=len(SOURCES) + 3, columns=2, when=is_own)
        if method == "UC":
            sheet.section("The figures that it comes from")
            sheet.block("year_UC", f'{call},"show","roll_forward")', rows=13, columns=2, when=is_own)
    flag(sheet, "has_sources", "The censuses can be compared", "ISNUMBER([sources_UC.total.gain])")
    expected = "[year_UC.payments_with_interest.amount]"
    sheet.line("benefits_expected", "Benefits expected, with interest", f"={expected}", MONEY_CENTS)
    figure = '"show","roll_forward","row","payments_with_interest","column","amount"'
    actual = (
        f'PEN_GAINS({INPUTS},Second_Census,"UC","next_census_basis",Second_Basis,"payments",Benefits_Paid,{figure})'
    )
    paid = f'=IF(AND([has_sources],Benefits_Paid<>""),{actual},[benefits_expected])'
    sheet.line("benefits_paid", "Benefits paid, with interest", paid, MONEY_CENTS)


def analysis(v: MethodReport) -> ReportSection:
    """The fund's gain is worked out here, and each of the liability's by PEN_GAINS. None is a balancing figure."""

    def shown(formula: str) -> str:
        return f'=IF([has_sources],{formula}," ")'

    paid_in = f"{v.previous('paid_with_interest')}+[year_UC.member_contributions_with_interest.amount]"
    expected = f"{v.with_interest('[Values!assets.first]')}+{paid_in}-[benefits_paid]"
    unless_given = 'IF(Benefits_Paid="",", with any benefits paid other than as expected","")'
    interest = f'="Interest, {{fund_now}} − {{fund_expected}}"&{unless_given}'
    rows = [
        Row("1a", "fund_now", "Plan assets", shown(v.value("assets"))),
        Row("1b", "fund_expected", "Assets expected, at the interest assumed", shown(cents(expected))),
        Row("1", "on_fund", interest, shown("[fund_now]-[fund_expected]")),
        Row("2", "on_payments", "Benefit payments", shown(cents("[benefits_expected]-[benefits_paid]"))),
    ]
    for label, sources in _LINES.items():
        if v.method == "EAN" or sources != ["entry_age_drift"]:
            gains = "+".join(f"[sources_{v.method}.{source}.gain]" for source in sources)
            rows.append(Row(str(len(rows) - 1), f"on_{sources[0]}", label, shown(cents(gains))))
    n = len(rows) - 1
    rows += [
        Row(str(n), "explained", "Gain or (loss) explained", shown(f"SUM([on_fund:{rows[-1].key}])"), total=True),
        Row(str(n + 1), "unexplained", "Left by rounding", shown(cents("[gain]-[explained]"))),
        Row(str(n + 2), "analysed", "Actuarial gain or (loss) {gain}", shown("[gain]"), total=True),
    ]
    return ReportSection("Analysis of actuarial gain", rows, then=lambda sheet: _check(sheet, v))


def _check(sheet: Sheet, v: MethodReport) -> None:
    """Each line is rounded, and under entry age normal so is the ratio that each year's liability rests on."""
    tolerance = "=10/10^Money_Digits+[Values!pvfb.second]/10^10"
    if v.method == "EAN":
        tolerance += "+SUM([Values!pvfs@all])/10^Ratio_Digits"
    sheet.check_equal(
        f"{sheet.name}: the sources add up to the gain",
        "=[explained]",
        "=[gain]",
        tolerance,
        when="=[has_sources]",
        why_not="The gain by source is withheld",
    )
    sheet.alert('=IF([has_sources]," ","This section is withheld: see the Summary.")')
