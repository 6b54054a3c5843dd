"""The `asc715` report: a defined benefit pension plan in US company accounts."""

from xlpension.templates.client import Report
from xlpension.templates.reports.accounting import accounts
from xlpension.templates.reports.asc715 import cost, deferred, inputs, obligation, summary

TITLE = "Pension accounting under ASC 715"


def add(report: Report) -> None:
    report.value("PUC")
    report.workings.flows(cost.CURVE_YEARS, "PUC")
    report.workings.single_rate("PUC")
    accounts.last_years_terms(report.workings.sheet)
    for part in (inputs, obligation, cost, deferred, summary):
        part.add(report)
