"""The chance that the assets pay for the accrued benefits, when lives and exits fall as they may."""

from xlpension.life.approximations import MOST_SKEWNESS
from xlpension.templates.client import Report
from xlpension.templates.kit import COUNT, GENERAL, INPUTS, PERCENT, PERCENT_WHOLE, Column, decimals

_CONFIDENCES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_FIRST_PERCENTILE = 6  # its row in PEN_DISTRIBUTION
_ACCRUED = f'PEN_DISTRIBUTION({INPUTS},"item","pvab"'
_CHANCE = '[<0.0001]"under 0.01%"_);[>0.9999]"over 99.99%"_);0.00%_)'
_TOO_SKEW = (
    f'=IF(AND([distribution_used]="haldane",ABS([accrued_skewness])>{MOST_SKEWNESS}),'
    "\"The skewness is too large for Haldane's approximation, so no chance is shown. "
    'For the exact distribution, raise Exact_Limit and give whole counts."," ")'
)


def add(report: Report) -> None:
    _inputs(report)
    subtitle = "How far the luck of exits and lifetimes may move the cost of accrued benefits"
    sheet = report.sheet("Security", "The risk of chance alone", subtitle, columns=6, label_columns=5)
    sheet.alert(_TOO_SKEW, lines=2, key="too_skew")

    sheet.section("The present value of accrued benefits")
    sheet.line("accrued_mean", "Expected value", "=[accrued_spread.mean.value]")
    sheet.line("accrued_sd", "Standard deviation", "=[accrued_spread.sd.value]")
    sheet.line("accrued_skewness", "Skewness", "=[accrued_spread.skewness.value]", decimals(3))
    sheet.line(None, "Assets", "=[Workings!assets]")
    sheet.total(
        "chance_enough",
        "Chance that the assets pay the accrued benefits, if every assumption is right",
        _if_sound("[accrued_spread.chance.value]"),
        _CHANCE,
    )

    sheet.section("The fund that is enough with each chance")
    funds = [_if_sound(f"[accrued_spread.value@{_FIRST_PERCENTILE + row}]") for row in range(len(_CONFIDENCES))]
    columns = [
        Column("confidence", "Chance", "=[Confidences.chance@row]", PERCENT_WHOLE),
        Column("fund", "Fund needed", funds, span=2),
        Column("share", "Share of expected value", '=IFERROR([fund]/[accrued_mean]," ")', PERCENT),
        Column("short", "Shortfall (surplus) of assets", '=IFERROR([fund]-[Workings!assets]," ")', span=2),
    ]
    sheet.schedule("funds_needed", columns)
    series = {"Fund needed": "funds_needed.fund"}
    title = "The fund needed, by the chance that it is enough"
    sheet.chart("curve", title, "funds_needed.confidence", series, x_format="0%", x_range=(0, 1), rows=11)

    sheet.section("Method")
    sheet.text('=IF([distribution_used]="exact","The exact distribution.","Haldane\'s approximation.")')
    sheet.note(
        "Lives are independent, and interest, pay and the tables themselves are taken as certain. So this is the risk "
        "of chance alone, which shrinks as a plan grows. The risk that an assumption is wrong does not, and is not "
        "measured here. The approach follows Ramsay (1993) and Bailey's discussion of it."
    )


def _inputs(report: Report) -> None:
    inputs, workings = report.inputs, report.workings
    inputs.sheet.section("The risk of chance alone")
    remark = "More take Haldane's approximation"
    inputs.number("Exact_Limit", "Most members for the exact distribution", COUNT, remark, default=2000)
    chances = Column("chance", "Chances shown", [], PERCENT_WHOLE, input=True)
    inputs.numeric_table("Confidences", [chances], len(_CONFIDENCES), [[each] for each in _CONFIDENCES])

    workings.sheet.section("The risk of chance alone")
    # The exact distribution refuses counts that are not whole.
    possible = f'ISNUMBER({_ACCRUED},"row","mean","column","value","errors","text"))'
    how = f'=IF([valuation.count.UC]>Exact_Limit,"haldane",IF({possible},"exact","haldane"))'
    workings.sheet.line("distribution_used", "Distribution used", how, GENERAL)
    call = f'={_ACCRUED},"distribution",[distribution_used],"confidence",Confidences,"assets",Assets)'
    title = "The distribution of accrued benefits"
    workings.block("accrued_spread", title, call, _FIRST_PERCENTILE + len(_CONFIDENCES), 2)


def _if_sound(figure: str) -> str:
    return f'=IF(AND([too_skew]=" ",ISNUMBER({figure})),{figure}," ")'
