"""Amounts paid during the year, with interest to its end."""

import numpy as np

from xlpension.life.streams import Stream, stream_values
from xlpension.model.basis import Basis
from xlpension.model.fund_year import Paid


def year_of_interest(basis: Basis) -> float:
    """What 1 grows to in the year."""
    return float(1 / basis.interest.discount(1))


def at_year_end(paid: Paid | None, basis: Basis) -> float:
    """A total with no times is paid at mid-year."""
    if paid is None:
        return 0.0
    times = 0.5 if paid.times is None else paid.times
    return float(np.sum(paid.amounts * basis.interest.discount(times))) * year_of_interest(basis)


def payments_at_year_end(paid: Paid, basis: Basis) -> float:
    """A total with no times is paid in equal instalments, as the Basis pays pensions."""
    if paid.times is not None:
        return at_year_end(paid, basis)
    year = Stream((), np.zeros(1), np.ones(1), np.zeros(1), False)
    value = stream_values(year, basis.interest, basis.payment_rule.exact)[0]
    return float(np.sum(paid.amounts * value)) * year_of_interest(basis)
