"""Each year of a forecast is a fresh valuation of the census, aged by a plain loop."""

import datetime as dt

import aged_census as aged
import pytest

import xlpension
from xlpension.engine.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")

YEARS, ASSETS = 6, 5e6
HIRING = {"growth": 0.02, "entrants": aged.ENTRANTS, "entrant_pay_growth": 0.025}
WORSE = {"turnover": 0.08, "rise": 0.06, "multiplier": 0.7}
CASES = {
    "closed": ({}, {}),
    "growing": (HIRING, {"entry_balance": "formula", "attribution": "prorate", "entry_age_rate": "totals"}),
    "everything": (
        HIRING | {"experience": WORSE | {"interest": 0.02}, "amendment": aged.AMENDED, "amendment_year": 2029},
        {"entry_age_rate": "average", "initial_method": "PUC"},
    ),
    "pay alone": ({"experience": {"rise": 0.0}}, {"entry_balance": "formula", "level": "amount"}),
}
SHARED = ("payroll", "pvfb", "pvfs", "pvfec", "pv_pay_year", "pvab", "pvvb", "pvab_termination")


def fresh_inputs(options, settings):
    """The Census, Plan, Basis and Tables of each year's valuation."""
    people, actual = aged.members(), aged.BASIS | options.get("experience", {})
    for year in range(YEARS + 1):
        amended = "amendment" in options and year >= 3
        basis = aged.BASIS | settings | {"valuation_date": dt.date(aged.TODAY + year, 1, 1)}
        inputs = aged.frame(people), aged.AMENDED if amended else aged.PLAN, basis, ""
        yield inputs
        for person, carried in zip(people, xlpension.members(*inputs, "ILP")["next_carried_liability"], strict=True):
            person["carried_liability"] = carried if person["status"] == "active" else 0.0
        people = aged.a_year_on(people, aged.TODAY + year, actual, 0.02 if amended else 0.015)
        if "growth" in options:
            people = aged.hired(people, 40 * 1.02 ** (year + 1), 1.025 ** (year + 1))


@pytest.mark.parametrize(("options", "settings"), CASES.values(), ids=CASES)
def test_every_method_in_every_year(options, settings):
    today = aged.frame(aged.members()), aged.PLAN, aged.BASIS | settings, ""
    fund = {"assets": ASSETS, "amortization": 10}
    forecasts = {method: xlpension.projection(*today, YEARS, method=method, **fund, **options) for method in METHODS}
    frozen = {method: forecasts[method]["unfunded"][0] for method in ("FIL", "AAN")}
    for year, inputs in enumerate(fresh_inputs(options, settings)):
        row, census = forecasts["AGG"].iloc[year], inputs[0]
        fresh = xlpension.valuation(*inputs, assets=row["assets"]).set_index("item")
        assert dict(row[list(SHARED)]) == pytest.approx(dict(fresh["UC"][list(SHARED)]), rel=1e-9), year
        assert row["ean_liability"] == pytest.approx(fresh["EAN"]["liability"], rel=1e-9)

        heads = census[census["form"] != "lump sum"].groupby("status")["count"].sum()
        pensioners = heads[["retired", "disabled", "beneficiary"]].sum()
        expected = [heads["active"], heads["deferred"], pensioners]
        assert list(row[["actives", "deferreds", "pensioners"]]) == pytest.approx(expected, rel=1e-9), year
        due = census[
            (census["status"] != "active") & ((census["status"] != "deferred") | (census["form"] == "lump sum"))
        ]
        paid = due["benefit"] * due["count"]
        assert row["payments"] == pytest.approx(paid.sum())
        assert row["lump_sums"] == pytest.approx(paid[due["form"] == "lump sum"].sum())
        assert row["disability_payments"] == pytest.approx(paid[due["status"] == "disabled"].sum())
        assert row["contributions"] == pytest.approx(0.02 * row["payroll"])

        for method, forecast in forecasts.items():
            ours, costs = forecast.iloc[year], fresh[method]
            if method in frozen:
                if year:
                    carried = {"assets": ours["assets"], "frozen_unfunded": frozen[method]}
                    costs = xlpension.valuation(*inputs, methods=method, **carried).set_index("item")[method]
                frozen[method] = (frozen[method] + costs["normal_cost"] - ours["sponsor_contribution"]) * 1.05
            for item in ("liability", "normal_cost"):
                assert ours[item] == pytest.approx(costs[item], rel=1e-8), (year, method, item)
