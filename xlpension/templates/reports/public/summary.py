"""The first page: the funded ratio, the contribution, and how a fixed rate compares with it."""

from xlpension.templates.client import Report, Result, amount
from xlpension.templates.client.summary import by_status, widen
from xlpension.templates.kit import COUNT, DECIMAL, GENERAL, MONEY, PERCENT, Sheet, spelt_number, spelt_percent

_LARGE_LOSS = 0.1  # of last year's liability
_POSITION = (
    f'="Against smoothed assets of {amount("Smoothed_Assets")}, the liability leaves "&IF(Unfunded>=0,'
    f'{spelt_number("Unfunded")}&" unfunded","a surplus of "&{spelt_number("-Unfunded")})&". "'
)
_COST = (
    f'="The actuarially determined contribution is {amount("Contribution")}"'
    f'&IF([payroll]>0,", or "&{spelt_percent("[due.share]", 2)}&" of payroll. ",". ")'
)
_PAYS_OFF = (
    f'" pays off the unfunded liability in "&{spelt_number("Funding_Period", 1)}&" years, if payroll grows "&'
    f'{spelt_percent("Payroll_Growth", 2)}&" a year."'
)
_STATUTE = (
    f'=IF(AND([has_statute],Unfunded>0),"The fixed rate of "&{spelt_percent("Statutory_Rate", 2)}&IF(ISNUMBER('
    f'Funding_Period),{_PAYS_OFF}," never pays off the unfunded liability.")," ")'
)
_LIABILITY = "=[Workings!liability]"


def add(report: Report) -> None:
    _workings(report.workings.sheet)
    widen(report.summary)
    tiles = [
        ("Liability", _LIABILITY, MONEY),
        ("Unfunded liability", "=Unfunded", MONEY),
        ("Funded ratio", "=[Contribution!funded]", "0.0%"),
        ("Determined contribution", "=Contribution", MONEY),
    ]
    report.headline(tiles, "=[position]&[cost_said]&[statute_said]")
    _alert(report.summary)
    report.summary.alert("=[scale_warning]")
    report.summary.alert("=[bases_warning]", lines=2)
    report.summary.alert("=[restated_warning]", lines=2)
    report.results(
        Result("Actuarial accrued liability", _LIABILITY, last_year="=Prior_Liability"),
        Result("Less smoothed assets", "=Smoothed_Assets", last_year="=Prior_Smoothed_Assets"),
        Result("Unfunded liability (surplus)", "=Unfunded", last_year="=[prior_unfunded]", total=True),
        Result("Funded ratio", "=[Contribution!funded]", PERCENT, "=[prior_funded]"),
        Result("Assets at market value", "=[Workings!assets]", last_year="=Prior_Assets"),
        Result("Funded ratio at market value", "=[market_funded]", PERCENT, "=[prior_market_funded]"),
        Result("Actuarially determined contribution", "=Contribution", last_year="=Prior_Contribution"),
        Result("As a share of payroll", "=[due.share]", PERCENT, kept_in="Prior_Contribution_Rate"),
        Result("Payroll", "=[payroll]", kept_in="Prior_Payroll"),
        Result("Members", "=[lives]", COUNT, kept_in="Prior_Lives"),
        Result("Fixed rate", '=IF([has_statute],Statutory_Rate,"–")', PERCENT, kept_in="Prior_Statutory_Rate"),
    )
    _period(report)
    by_status(report.summary, "Actuarial accrued liability", "=[method]")
    report.left_out = '=IF([has_gain]," ",[no_gain])'
    report.headlines = {
        "Liability": _LIABILITY,
        "Smoothed assets": "=Smoothed_Assets",
        "Unfunded liability": "=Unfunded",
        "Determined contribution": "=Contribution",
        "Funding period": "=Funding_Period",
    }


def _workings(sheet: Sheet) -> None:
    def funded(assets: str, liability: str) -> str:
        return f'=IF(AND(ISNUMBER({assets}),N({liability})>0),{assets}/{liability}," ")'

    sheet.section("For the Summary")
    sheet.line("market_funded", "Funded at market value", funded("[assets]", "[liability]"), PERCENT)
    unfunded = '=IF(COUNT(Prior_Liability,Prior_Smoothed_Assets)=2,Prior_Liability-Prior_Smoothed_Assets," ")'
    sheet.line("prior_unfunded", "Last year's unfunded", unfunded)
    sheet.line("prior_funded", "Last year's funded ratio", funded("Prior_Smoothed_Assets", "Prior_Liability"), PERCENT)
    sheet.line("prior_market_funded", "And at market value", funded("Prior_Assets", "Prior_Liability"), PERCENT)
    sheet.line("position", "In words", _POSITION, GENERAL)
    sheet.line("cost_said", "The contribution", _COST, GENERAL)
    sheet.line("statute_said", "The fixed rate", _STATUTE, GENERAL)


def _period(report: Report) -> None:
    """One more line of the results. Unlike the others, last year's may be a word."""
    label = "Its funding period, in years"
    report.inputs.cell("Prior_Period", label, None, DECIMAL, "Or never")
    report.inputs.carry("Prior_Period", label, "=Funding_Period", DECIMAL)
    report.inputs.sheet.check(
        "Prior_Period is empty, a number of years, or never",
        '=IF(ISNUMBER(Prior_Period),Prior_Period>=0,OR(Prior_Period="",Prior_Period="never"))',
    )
    periods = ['=IF([has_statute],Funding_Period,"–")', '=IF(Prior_Period="","–",Prior_Period)']
    report.summary.line(None, label, periods, DECIMAL)


def _alert(sheet: Sheet) -> None:
    """Figures typed for another plan, or in other units, would end up in one of these two lines."""
    is_large = f"ABS([liability_loss]+[of_method])>{_LARGE_LOSS}*Prior_Liability"
    message = f"The liability is over {_LARGE_LOSS:.0%} from that expected. Are last year's figures this plan's?"
    sheet.alert(f'=IF(IFERROR({is_large},FALSE),"{message}"," ")', key="experience_warning")
