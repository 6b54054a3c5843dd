"""The seven cost methods side by side."""

from typing import Any

from xlpension.templates.client import Report
from xlpension.templates.kit import DECIMAL, GENERAL, PERCENT, method_titles, spaced

METHODS = method_titles()

WIDE_PAGE: dict[str, Any] = {"label_columns": 1, "widths": {0: 37}, "column_width": 14}

CARRIED = '[frozen_option],"prior_members",Prior_Members'  # what the cost methods bring from last year
NOT_CARRIED = (
    "Individual level premium was used last year, but no liabilities are carried from it. Fill in the sheet Prior "
    "Members, as xlpension roll does, or a Census column carried_liability."
)
_REASONS = {
    "not_carried": NOT_CARRIED,
    "no_past": "The entry age columns are blank. They value benefits back to each member's entry, which needs one flat "
    "rate of interest: a yield curve has no past.",
    "no_pay": "The blank methods spread cost over pay, which the census does not give. To spread it over years of "
    "service instead, add a row to the Basis with the name level and the value amount.",
    "pay_ceased": "A blank figure does not apply to this plan: a cost cannot be spread over pay that has ceased.",
}
_WHY_BLANK = (
    f'=IF(OR(ISERROR([valuation@corner]),COUNT([liability@all])={len(METHODS)})," ",IF([lacks_carried],[not_carried],'
    'IF(ISNUMBER([Workings!interest]),IF([valuation.payroll.UC]&""="",[no_pay],[pay_ceased]),[no_past])))'
)


def add(report: Report) -> None:
    report.workings.sheet.section("Why a method may be blank")
    for key, reason in _REASONS.items():
        report.workings.sheet.line(key, key.replace("_", " ").capitalize(), reason, GENERAL, span=6)
    subtitle = "Every method pays for the same benefits. They differ in how much of the cost falls on past years."
    sheet = report.sheet("Methods", "The cost methods side by side", subtitle, **WIDE_PAGE)

    sheet.section("Liability and normal cost", columns=METHODS)
    sheet.line("short_name", "Short name", list(METHODS))
    sheet.line("pvfb", "Present value of future benefits", _figures("pvfb"))
    sheet.line("pvfec", "Less members' future contributions", _figures("pvfec"))
    sheet.line("future_costs", "Less future normal costs", unless_blank("[pvfb]-[pvfec]-[liability]"))
    sheet.total("liability", "Liability", _figures("liability"))
    sheet.line("assets_held", "Less assets", unless_blank("[assets]"))
    sheet.total("unfunded", "Unfunded liability (surplus)", _figures("unfunded"))
    sheet.line("funded", "Funded ratio", unless_blank('IF([liability]>0,[assets_held]/[liability]," ")'), PERCENT)
    sheet.gap()
    sheet.total("normal_cost", "Normal cost, at the start of the year", _figures("normal_cost"))
    share = 'IF(N([valuation.payroll.UC])>0,[normal_cost]/[valuation.payroll.UC]," ")'
    sheet.line("cost_rate", "As a share of yearly pay", unless_blank(share), PERCENT)
    durations = {method: _figures("duration")[method] for method in ("UC", "PUC")}
    sheet.line("duration", "Duration of the liability, in years", durations, DECIMAL)
    sheet.alert(_WHY_BLANK, lines=2, key="why_blank")
    sheet.note(
        "Individual level premium, frozen initial liability and attained age normal are shown as if adopted on the "
        "valuation date, unless this book was rolled from one that used them. FIL and AAN then share one unfunded. "
        "The normal cost is the employer's: it is net of members' contributions."
    )

    series = {"Liability": "liability@all", "Assets": "assets_held@all"}
    sheet.chart("column", "Liability and assets", "short_name@all", series, rows=9, side="left")
    sheet.chart("column", "Normal cost", "short_name@all", {"Normal cost": "normal_cost@all"}, rows=9, side="right")


def _figures(item: str) -> dict[str, str]:
    """Blank for an individual level premium that has lost its history, since starting it again would mislead."""
    figures = {method: spaced(f"[valuation.{item}.{method}]") for method in METHODS}
    figures["ILP"] = f'IF([lacks_carried]," ",{figures["ILP"]})'
    return {method: f"={figure}" for method, figure in figures.items()}


def unless_blank(formula: str) -> str:
    return f'=IF([Methods!liability]=" "," ",{formula})'
