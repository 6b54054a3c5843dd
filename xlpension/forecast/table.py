"""The forecast's columns, from its totals."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlpension.cells import Floats
from xlpension.engine.methods.entry_age import EntryAgeNormal
from xlpension.engine.results import without_pay
from xlpension.errors import NOT_AVAILABLE, PensionError, Problem, warn
from xlpension.forecast.after_exit import PAYMENTS_BY_DECREMENT
from xlpension.forecast.scenario import Scenario
from xlpension.forecast.totals import PlanValues, Totals
from xlpension.model.census import IN_PAYMENT_STATUSES

_FLOWS = ("payments", *PAYMENTS_BY_DECREMENT.values(), "lump_sums", "contributions", "pv_payments_year", "awards")


def forecast_columns(scenario: Scenario, totals: Totals, *, objectives: bool) -> dict[str, Floats]:
    """All but those of a method and a fund. As in a valuation's table, a figure that does not exist is NaN."""
    census, plan = scenario.case.census, PlanValues(totals)

    def optional(name: str, find: Callable[[], Floats] | None = None) -> Floats:
        try:
            return find() if find else totals[name]
        except PensionError as error:
            first = error.problems[0]
            if first.kind == "missing pay":
                warn(without_pay(first))
            elif first.kind != NOT_AVAILABLE:
                warn(Problem(f"{name} is left out. {first.message}", first.place, first.kind, "warning"))
            return np.full(totals.rows, np.nan)

    def heads(name: str, statuses: tuple[str, ...]) -> Floats:
        """Today's are the census's, whatever falls due today."""
        today = sum(census.numbers("count") @ census.status.equals(status) for status in statuses)
        return np.append(today, totals[name][1:].clip(0))

    columns = {
        "year": np.arange(totals.rows, dtype=float),
        "actives": totals["actives"],
        "hires": totals["hires"],
        "payroll": optional("payroll"),
        "deferreds": heads("deferreds", ("deferred",)),
        "pensioners": heads("pensioners", IN_PAYMENT_STATUSES),
        **{name: totals[name] for name in _FLOWS},
        "pvfb": plan["pvfb"],
        **{name: optional(name) for name in ("pvfs", "pvfec", "pv_pay_year")},
    }
    if objectives:
        accrued = {"pvab": "UC", "pvab_termination": "pvab_termination", "pvvb": "pvvb"}
        columns |= {name: optional(name, partial(plan.__getitem__, total)) for name, total in accrued.items()}
        columns["ean_liability"] = optional(
            "ean_liability", lambda: plan.costs(EntryAgeNormal(), scenario.case.basis).liability
        )
    if not np.isfinite(columns["pvfb"] + columns["payments"]).all():
        year = int(np.argmin(np.isfinite(columns["pvfb"] + columns["payments"])))
        raise PensionError(f"The figures for year {year} cannot be found. Check that the tables reach that far.")
    return columns
