"""The options that say what the sponsor pays: amortization, smoothing, expenses and timing."""

from collections.abc import Mapping
from typing import Any

from xlpension.cells import as_rows, canonical, is_blank, show
from xlpension.errors import PensionError, Place
from xlpension.inputs.forecasts import read_run, read_yearly
from xlpension.life.choices import MOST_MONEY, as_number, read_number, read_word, single_cell
from xlpension.model.funding import Amortization, Base, Fund, Policy, Smoothing

AMORTIZATION_OPTIONS = ("amortization", "amortization_growth", "amortization_lag", "bases", "surplus")
SMOOTHING_OPTIONS = ("smoothing", "smoothing_method", "deferred_gains", "corridor")
# Those whose names a Basis was free to use, and to have overridden, before they were options.
LATER_OPTIONS = ("amortization_lag", "surplus", *SMOOTHING_OPTIONS, "contribution_timing", "expenses")
_NEED_ASSETS = ("amortization", "contribution_rate", "contribution_timing", "expenses", "returns", "smoothing")
_TIMINGS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_MOST_PAYMENTS, _LONGEST_WAIT, _LONGEST_SMOOTHING = 100, 10, 30


def read_policy(options: Mapping[str, Any], fund: Fund, rows: int, this_year: float | None) -> Policy:
    for name in filter(options.__contains__, _NEED_ASSETS):
        fund.needed_assets(f"The option {name}")
    if options.keys() >= {"amortization", "contribution_rate"}:
        raise PensionError("The options amortization and contribution_rate both set the contribution. Keep one.")
    rate = None
    if "contribution_rate" in options:
        rate = read_yearly("contribution_rate", options["contribution_rate"], rows, this_year, lowest=0.0)
    expenses = read_number("expenses", options.get("expenses", 0), 0, 0.2, "Give a share of payroll from 0 to 20%.")
    timing = read_word("contribution_timing", options.get("contribution_timing", "start"), tuple(_TIMINGS))
    return Policy(fund, rate, _amortization(options), _smoothing(options, fund), expenses, _TIMINGS[timing])


def _amortization(options: Mapping[str, Any]) -> Amortization | None:
    if "amortization" not in options:
        for name in filter(options.__contains__, AMORTIZATION_OPTIONS):
            raise PensionError(f'The option {name} needs the years for a new base. Add "amortization", years.')
        return None
    fix = f"Give 1 to {_MOST_PAYMENTS} years."
    years = read_number("amortization", options["amortization"], 1, _MOST_PAYMENTS, fix, whole=True)
    fix = "Give a yearly rate from -10% to 20%."
    growth = read_number("amortization_growth", options.get("amortization_growth", 0), -0.1, 0.2, fix)
    fix = f"Give 0 to {_LONGEST_WAIT} whole years."
    lag = read_number("amortization_lag", options.get("amortization_lag", 0), 0, _LONGEST_WAIT, fix, whole=True)
    bases = _bases(options["bases"]) if "bases" in options else None
    usual = "amortize" if bases is None else "offset"
    surplus = read_word("surplus", options.get("surplus", usual), ("offset", "hold", "amortize"))
    return Amortization(int(years), growth, int(lag), surplus, bases)


def _bases(value: Any) -> tuple[Base, ...]:
    rows = [(number, row) for number, row in enumerate(as_rows(value), 1) if not all(map(is_blank, row))]
    headings = [canonical(str(cell)) for cell in rows[0][1]] if rows else []
    if headings not in (["payment", "years"], ["payment", "years", "wait"]):
        message = "Give a range headed payment, years and optionally wait, with a row for each base."
        raise PensionError(message, Place("bases"))
    bases = []
    for number, (written, left, *waits) in rows[1:]:
        payment, years = as_number(written), as_number(left)
        if payment is None or years is None or years % 1 or not 1 <= years <= _MOST_PAYMENTS:
            fix = f"Give an amount, and 1 to {_MOST_PAYMENTS} whole years."
            raise PensionError(f"This is {show(written)} for {show(left)} years. {fix}", Place("bases", number))
        wait = 0.0 if all(map(is_blank, waits)) else as_number(waits[0])
        if wait is None or wait % 1 or not 0 <= wait <= _LONGEST_WAIT:
            message = f"The wait is {show(waits[0])}. Give 0 to {_LONGEST_WAIT} whole years."
            raise PensionError(message, Place("bases", number))
        bases.append(Base(payment, int(years), int(wait)))
    return tuple(bases)


def _smoothing(options: Mapping[str, Any], fund: Fund) -> Smoothing | None:
    if "smoothing" not in options:
        for name in filter(options.__contains__, SMOOTHING_OPTIONS):
            raise PensionError(f'The option {name} is for a smoothed value of the assets. Add "smoothing", years.')
        return None
    fix = f"Give 1 to {_LONGEST_SMOOTHING} whole years; 1 is market value."
    years = read_number("smoothing", options["smoothing"], 1, _LONGEST_SMOOTHING, fix, whole=True)
    method = read_word("smoothing_method", options.get("smoothing_method", "deferred"), ("deferred", "gap"))
    fix = "Give an amount, negative for a loss, or 0."
    gains = read_run("deferred_gains", options.get("deferred_gains"), -MOST_MONEY, MOST_MONEY, fix)
    given, corridor = single_cell("corridor", options.get("corridor", "none")), None
    if not isinstance(given, str) or canonical(given) != "none":
        corridor = read_number("corridor", given, 0, 1, 'Give a share of market value, such as 20%, or "none".')
    if corridor is None and sum(gains) > fund.needed_assets("The option smoothing"):
        message = f"These add to {sum(gains):,.0f}, more than the assets, so the smoothed value would be negative."
        raise PensionError(f"{message} Give what each coming valuation is to recognise.", Place("deferred_gains"))
    return Smoothing(int(years), method, tuple(gains), corridor)
