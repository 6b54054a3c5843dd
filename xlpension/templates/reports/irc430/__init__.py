"""The `irc430` report: the minimum required contribution to a US single-employer plan."""

from xlpension.templates.client import Report
from xlpension.templates.reports.irc430 import amortization, balances, inputs, minimum, summary

TITLE = "Minimum funding under IRC section 430"


def add(report: Report) -> None:
    report.value("UC")
    report.workings.flows(11, "UC")
    report.workings.discounts(amortization.YEARS)
    # With no funding target, as in a new plan, the effective rate comes from the year's accruals.
    amounts = 'IF([liability]>0,"past_service","this_year")'
    target = "IF([liability]>0,[liability],SUM([flows.this_year_pv]))"
    report.workings.single_rate("UC", amounts, target, all_due="1/[factors.discount@2]-1")
    for part in (inputs, minimum, amortization, balances, summary):
        part.add(report)
