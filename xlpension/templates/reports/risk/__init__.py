"""The `risk` report: what random returns do to the fund and the contribution. docs/jobs/risk.md describes it."""

from xlpension.templates.client import Report
from xlpension.templates.reports import funding_policy
from xlpension.templates.reports.risk import chances, fans, level_rate, model, shocks, summary

TITLE = "Investment risk"
BUILDS_ON = "public"  # beside it, the valuation, the policy and the assets are that report's


def add(report: Report) -> None:
    if report.base:
        report.method_name = "[method_name]"
    else:
        funding_policy.value(report)
        funding_policy.add(report)
    for part in (model, fans, chances, shocks, level_rate, summary):
        part.add(report)
