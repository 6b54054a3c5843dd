"""The `valuation` report: funding, on any census, plan and basis."""

from xlpension.templates.client import Report
from xlpension.templates.reports.valuation import (
    balance,
    change,
    contribution,
    forecast,
    members,
    methods,
    payments,
    security,
    summary,
    workings,
)

TITLE = "Actuarial valuation"


def add(report: Report) -> None:
    for part in (workings, members, methods, balance, contribution, change, payments, security, forecast, summary):
        part.add(report)
