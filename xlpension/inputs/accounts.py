"""The fund's year: its assets on two dates, and what was paid in and out between them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlpension.cells import as_rows, canonical, is_empty_row, show
from xlpension.errors import PensionError, Place
from xlpension.life.choices import MOST_MONEY, as_number, read_number
from xlpension.model.fund_year import Accounts, Paid

_NOT_NEGATIVE = "Give an amount that is not negative."
_PAID = ("contributions", "member_contributions", "payments", "expenses")


def read_accounts(options: Mapping[str, Any]) -> Accounts:
    if "next_assets" in options:
        if lacking := [name for name in ("assets", "contributions", "payments") if name not in options]:
            raise PensionError(f"The gain on the assets also needs {' and '.join(lacking)}. Give 0 if there were none.")
    elif unused := [name for name in _PAID if name in options and name != "payments"]:
        raise PensionError(f"The option {unused[0]} is for the gain on the assets. Add next_assets, or leave it out.")
    given: dict[str, Any] = {name: _paid(name, options[name]) for name in _PAID if name in options}
    for name in ("assets", "next_assets"):
        if name in options:
            given[name] = read_number(name, options[name], 0, MOST_MONEY, _NOT_NEGATIVE)
    if "frozen_unfunded" in options:
        frozen = options["frozen_unfunded"]
        given["frozen_unfunded"] = read_number("frozen_unfunded", frozen, -MOST_MONEY, MOST_MONEY, "Give an amount.")
    return Accounts(**given)


def _paid(name: str, value: Any) -> Paid:
    rows = as_rows(value)
    if sum(map(len, rows)) <= 1:
        return Paid(np.array([read_number(name, value, 0, MOST_MONEY, _NOT_NEGATIVE)]))
    entries: list[tuple[float, float]] = []
    for number, row in enumerate(rows, 1):
        if is_empty_row(row) or (not entries and canonical(str(row[0])) == "time"):
            continue
        if len(row) != 2:
            raise PensionError("Give one total, or two columns: time and amount.", Place(name))
        time, amount = map(as_number, row)
        if time is None or not 0 <= time <= 1:
            fix = "Give the years since the earlier valuation, from 0 to 1."
            raise PensionError(f"The time is {show(row[0])}. {fix}", Place(name, number, 1))
        if amount is None or not 0 <= amount <= MOST_MONEY:
            raise PensionError(f"The amount is {show(row[1])}. {_NOT_NEGATIVE}", Place(name, number, 2))
        entries.append((amount, time))
    return Paid(*np.array(entries, dtype=float).reshape(-1, 2).T)
