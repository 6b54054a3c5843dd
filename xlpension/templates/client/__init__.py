"""What every client's workbook has once, and the frame that each of its reports is written in."""

from xlpension.templates.client.report import Report
from xlpension.templates.client.summary import Result, amount

__all__ = ["Report", "Result", "amount"]
