"""The valuation template's page on the chance that assets are enough."""

import pytest
from template_books import TemplateBook, shipped


def test_the_page_is_of_the_accrued_benefits():
    book = shipped("valuation")
    assert book["accrued_mean"] == pytest.approx(book["valuation.pvab.UC"])
    assert book["distribution_used"] == "exact"
    funds = book.column("funds_needed.fund")
    assert funds[-2] - funds[1] == pytest.approx(2 * 1.645 * book["accrued_sd"], rel=0.01)


def test_assets_at_a_percentile_are_enough_with_that_chance_by_either_method():
    book = TemplateBook("valuation")
    book["Assets"] = shipped("valuation")["funds_needed.fund@7"]
    book["Exact_Limit"] = 0
    assert book["distribution_used"] == "haldane"
    assert book["chance_enough"] == pytest.approx(0.9, abs=0.001)
