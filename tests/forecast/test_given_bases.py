"""The option bases of PEN_PROJECTION. test_forecast_page.py compares its payments with a closed form."""

import pytest

import xlpension

CENSUS = [["id", "status", "sex", "age", "service", "pay"], ["a", "active", "F", 62, 10, 50_000]]
PLAN = [["name", "on", "amount", "form"], ["grant", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = {"interest": 0.05, "mortality": 826, "death": 0, "retirement_age": 65}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bases": [["payment", "years"]]}, "needs the years for a new base"),
        ({"amortization": 5, "bases": [["payment", "years"], [100, 2.5]]}, "bases row 2"),
        ({"amortization": 5, "bases": [[100, 2]]}, "headed payment, years"),
    ],
)
def test_bases_that_cannot_be_paid_are_refused(options, message):
    with pytest.raises(xlpension.PensionError, match=message):
        xlpension.projection(CENSUS, PLAN, BASIS, "", 3, method="PUC", assets=0, **options)
