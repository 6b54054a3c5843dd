"""The Plan in docs/jobs/irc430-valuation.md, read as a user would paste it."""

import math
import re

import pytest
from project_paths import DOCS

import xlpension

PAGE = DOCS / "jobs" / "irc430-valuation.md"
HEADER = ["sex", "age", "service", "pay", "balance", "contributions"]
BASIS = {"interest": "4.75%/5.25%/5.75%", "valuation_date": "2026-01-01", "mortality": "IRS 2026 Small Plan Male"}
BASIS |= {"retirement_age": 65, "retirement": "20% * (age >= 60)", "withdrawal": "4% * (age < 60)", "frequency": 12}


@pytest.mark.parametrize(
    ("age", "service", "vested"),
    [
        (45, 4.9, {"refund"}),
        (45, 20, {"waiting", "cash", "refund"}),
        (60, 20, {"pension", "supplement", "account", "refund"}),
    ],
)
def test_the_rows_bring_no_caution_and_vest_as_the_page_says(age, service, vested):
    header, _, *rows = re.search(r"(?m)(?:^\|.*\n)+", PAGE.read_text(encoding="utf-8"))[0].splitlines()
    plan = [[cell.strip(" `") or None for cell in line.split("|")[1:-1]] for line in (header, *rows)]
    inputs = [HEADER, ["M", age, service, 60_000, 20_000, 3_000]], plan, BASIS, ""
    assert not any(xlpension.problems(*inputs, show="irc430")["message"])
    table = xlpension.valuation(*inputs, methods="UC", by="benefit", benefits="vested").set_index("item")
    assert {name for name, value in table.loc["liability"].items() if value > 0} == {*vested, "total"}
    assert math.isfinite(xlpension.value(*inputs, "UC", "effective_rate"))
