"""The members and the value of their benefits, by status."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import ITEM_ROWS
from xlpension.templates.kit import COUNT, DECIMAL, INPUTS, MONEY, PERCENT, Column, spaced

STATUSES = {
    "active": "Active",
    "deferred": "Deferred",
    "retired": "Retired",
    "disabled": "Disabled",
    "beneficiary": "Beneficiary",
}


def add(report: Report) -> None:
    for status, label in STATUSES.items():
        call = f'=PEN_VALUATION({INPUTS},"methods","UC","where","status = ""{status}""")'
        report.workings.block(f"of_{status}", f"{label} members", call, ITEM_ROWS, 2)

    sheet = report.sheet("Members", "Members and their benefits", "Present values at the valuation date")
    sheet.section("By status")
    sheet.schedule(
        "by_status",
        [
            Column("status", "Status", list(STATUSES.values()), text=True),
            Column("count", "Members", _by_status("count"), COUNT, total=True),
            Column("payroll", "Yearly pay", _by_status("payroll"), total=_figure("valuation.payroll")),
            Column("vested", "Vested accrued benefits", _by_status("pvvb"), total=True),
            Column("accrued", "All accrued benefits", _by_status("pvab"), total=True),
            Column("future", "All future benefits", _by_status("pvfb"), total=True),
            Column("share", "Share of future benefits", '=IF([future@total]=0," ",[future]/[future@total])', PERCENT),
        ],
    )
    sheet.note(
        "Accrued benefits are those earned by service and pay to date. Future benefits add the service and pay rises "
        "still expected of today's members. No new entrants are counted."
    )
    series = {"Accrued benefits": "by_status.accrued", "All future benefits": "by_status.future"}
    sheet.chart("column", "Present value of benefits", "by_status.status", series)
    sheet.check_equal(
        "The statuses add up to the whole plan", "=[by_status.future@total]", "=[valuation.pvfb.UC]", "=[cent]"
    )

    sheet.section("Active members")
    average_pay = '=IF(N([of_active.payroll.UC])>0,[of_active.payroll.UC]/[of_active.count.UC]," ")'
    sheet.line(None, "Average pay", average_pay)
    sheet.line(None, "Average future service, in years", _figure("of_active.future_service"), DECIMAL)
    sheet.line(None, "Present value of future pay", _figure("of_active.pvfs"))

    sheet.section("Cover for the benefits earned so far", columns={"value": "Present value", "cover": "Assets cover"})
    for key, label in {
        "pvvb": "Vested accrued benefits",
        "pvab": "All accrued benefits",
        "pvab_termination": "If all left today, fully vested",
    }.items():
        cover = f'=IF(N([cover_{key}.value])>0,[assets]/[cover_{key}.value]," ")'
        sheet.line(f"cover_{key}", label, [_figure(f"valuation.{key}"), cover], [MONEY, PERCENT])


def _by_status(item: str) -> list[str]:
    return [_figure(f"of_{status}.{item}") for status in STATUSES]


def _figure(item: str) -> str:
    return "=" + spaced(f"[{item}.UC]")
