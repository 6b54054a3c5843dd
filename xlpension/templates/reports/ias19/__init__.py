"""The `ias19` report: a defined benefit plan in company accounts under IAS 19."""

from xlpension.templates.client import Report
from xlpension.templates.reports.accounting import accounts
from xlpension.templates.reports.ias19 import inputs, movements, risks, summary

TITLE = "Employee benefits under IAS 19"


def add(report: Report) -> None:
    report.value("PUC")
    report.workings.flows(11, "PUC")
    report.workings.single_rate("PUC")
    accounts.last_years_terms(report.workings.sheet)
    for part in (inputs, movements, risks, summary):
        part.add(report)
