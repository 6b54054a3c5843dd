"""The benefit payments expected for today's members."""

from xlpension.templates.client import Report
from xlpension.templates.kit import WHOLE, Column

_CHARTED_YEARS = 70
_PERIODS = [*((year, year) for year in range(1, 11)), (11, 15), (16, 20), (21, 30), (31, 40), (41, 50), (51, 70)]


def add(report: Report) -> None:
    report.workings.flows(_CHARTED_YEARS + 1, "UC")
    sheet = report.sheet("Payments", "Expected payments", "For today's members, on the valuation's assumptions")
    series = {"Benefits accrued": "yearly.accrued", "Benefits still to be earned": "yearly.to_earn"}
    title = "Expected benefit payments in each year after the valuation date"
    sheet.chart("stacked", title, "yearly.year", series, rows=17)

    sheet.section("By year after the valuation date")
    labels = [f"Year {first}" if first == last else f"Years {first}–{last}" for first, last in _PERIODS]
    sheet.schedule(
        "payments",
        [
            Column("period", "Period", [*labels, "Later"], text=True),
            Column("accrued", "Benefits accrued", _by_period("past_service"), total=True),
            Column("to_earn", "Benefits still to be earned", "=[total]-[accrued]", total=True),
            Column("total", "All benefits", _by_period("payments"), total=True),
            Column("value", "Their present value", _by_period("present_value"), total=True),
            Column("payroll", "Pay", _by_period("payroll"), total=True),
            Column("contributions", "Members' contributions", _by_period("contributions"), total=True),
        ],
    )
    sheet.note("Each payment is discounted from its own date, not from the middle of its year.")
    label = "The expected payments, discounted, equal the present value of future benefits"
    sheet.check_equal(label, "=[payments.value@total]", "=[valuation.pvfb.UC]", "=[cent]")

    sheet.end_of_print()
    sheet.section("The payments charted")
    columns = [
        Column("year", "Year", range(1, _CHARTED_YEARS + 1), WHOLE),
        Column("accrued", "Accrued", "=[flows.past_service@row]"),
        Column("to_earn", "Still to be earned", "=[flows.payments@row]-[accrued]"),
    ]
    sheet.schedule("yearly", columns)


def _by_period(column: str) -> list[str]:
    return [
        f"=[flows.{column}@{first}]" if first == last else f"=SUM([flows.{column}@{first}:flows.{column}@{last}])"
        for first, last in [*_PERIODS, (_CHARTED_YEARS + 1, _CHARTED_YEARS + 1)]
    ]
