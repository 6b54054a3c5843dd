"""A valuation with all that it has to say, and small inputs for it."""

import csv

import xlpension
from xlpension.errors import CollectedWarnings

BASIS = {"interest": 0.05, "mortality": 'IF(sex = "M", 826, 825)', "retirement_age": 65, "valuation_date": "2026-01-01"}
MONTHLY = BASIS | {"frequency": 12, "married": 0.8, "spouse_age_difference": 3}
PLAN = [["name", "on", "amount"], ["pension", "retirement", "1.5% * AVERAGE_PAY(3) * credited"]]


def rows(text):
    """The lines of a CSV file, with spaces before each allowed."""
    return list(csv.reader(line.strip() for line in text.strip().splitlines()))


def valued(census, plan=PLAN, basis=BASIS, tables="", **options):
    """The liability, and the warnings as one text."""
    with CollectedWarnings() as found:
        census = rows(census) if isinstance(census, str) else census
        liability = xlpension.value(census, plan, basis, tables, "PUC", "liability", **options)
    return liability, "\n".join(map(str, found))


def listed(census, severity, plan=PLAN, basis=BASIS, tables="", **options):
    """The lines of PEN_PROBLEMS of one severity, as one text."""
    found = xlpension.problems(rows(census) if isinstance(census, str) else census, plan, basis, tables, **options)
    return "\n".join(found.message[found.severity == severity])
