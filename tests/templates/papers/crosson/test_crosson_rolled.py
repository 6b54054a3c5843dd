"""The crosson workbook from year to year."""

import datetime as dt
import random

import pytest
from edited_books import EditedBook

from xlpension.books.roll import roll
from xlpension.cells import ErrorValue, to_serial
from xlpension.errors import PensionError

pytestmark = pytest.mark.slow

METHODS = ("UC", "EAN", "FIL", "AGG", "AAN")
WITH_BASES = ("UC", "EAN", "FIL", "AAN")
RESULTS = ("normal_cost", "account.amount", "carry_forward", "limitation", "minimum", "maximum", "deductible")


def results(book, year):
    figures = {(method, key): book[f"{method} {year}!{key}"] for method in METHODS for key in RESULTS}
    for key in ("unfunded", "bases.closing@total", "unamortized.total"):
        figures |= {(method, key): book[f"{method} {year}!{key}"] for method in WITH_BASES}
    return figures


def numbers(book, reference):
    return [cell for cell in book.column(reference) if cell != ""]


@pytest.fixture(scope="module")
def book():
    return EditedBook("crosson")


def test_a_roll_makes_the_second_valuation_the_first_and_waits_for_the_next(book):
    second = results(book, "second")
    said = roll(book.book)
    assert results(book, "first") == pytest.approx(second, abs=1e-6)
    assert book.book["Valuation_Date"] == to_serial(dt.date(1980, 1, 1))
    assert book.book.evaluate('=PEN_VALUE(Census,Plan,Basis,Tables,"UC","pvab")') == pytest.approx(9372.20, abs=0.011)

    assert all(name in said[-1] for name in ("Second_Census", "Second_Assets", "Contributions"))
    assert all(what in book["Summary!notice"] for what in ("census is missing", "assets are missing", "contributions"))
    assert all(isinstance(figure, ErrorValue) for figure in results(book, "second").values())
    with pytest.raises(PensionError, match="Nothing was rolled"):
        roll(book.book)

    # In a third year, what was deducted is shared between two ten-year bases by their limit adjustments.
    header = book.rows("Census")[0]
    door = [*book.rows("Census")[1][:5], 22, 11_500, 3_436]
    book.fill_in(Second_Census=[header, door], Second_Assets=3000, Contributions=[[1000, dt.date(1980, 1, 1)]])
    excess = (113.78 + 1000 - 631.71) * (1 + book.book["Interest"])
    shares = [excess * adjustment / 1061.67 for adjustment in (1074.02, -12.35)]
    assert numbers(book, "UC second!ten_year.share") == pytest.approx(shares, abs=0.02)
    assert book.failures() == []


def census(year, pay):
    header = ["id", "status", "sex", "age", "service", "pay"]
    return [header, ["a", "active", "F", 25 + year, 6 + year, pay], ["b", "active", "M", 27 + year, 4 + year, 2 * pay]]


def test_35_years_pay_off_every_base_and_the_balance_equation_holds_in_each(book):
    """Pay and returns stray for five years, then all goes as assumed. The employer pays entry age's minimum."""
    luck = random.Random(1979)
    brought = {name: [[None]] for name in book.book.names if name.startswith("Brought_")}
    book.fill_in(**{name: rows if name.endswith("Bases") else [[0] * 5] for name, rows in brought.items()})
    plan = [["name", "on", "amount", "form"], ["pension", "retirement", "15% * pay * credited", "lump sum"]]
    basis = {"interest": 0.06, "valuation_date": dt.date(1979, 1, 1), "retirement_age": 65, "mortality": 826}
    basis |= {"death": 0, "pay_growth": 0.04}
    pay, assets, ratios, most_bases = 20_000, 0, [], 0
    book.fill_in(Plan=plan, Basis=[*map(list, basis.items())], Census=census(0, pay), Assets=0, Ratio_Digits=12)
    due, carried = book["EAN first!regular"], results(book, "first")
    for year in range(35):
        strays = year < 5
        paid = due * (luck.uniform(0.8, 1.2) if strays else 1)
        pay *= luck.uniform(1.02, 1.08) if strays else 1.04
        assets = (assets + paid) * (luck.uniform(0.97, 1.12) if strays else 1.06)
        contributions = [[paid, dt.date(1979 + year, 1, 1)]]
        book.fill_in(Second_Census=census(year + 1, pay), Second_Assets=assets, Contributions=contributions)
        assert results(book, "first") == pytest.approx(carried, abs=1e-6), year
        for method in WITH_BASES:
            sheet = f"{method} second"
            owed = sum(numbers(book, f"{sheet}!bases.balance")) - book[f"{sheet}!account.amount"]
            assert owed == pytest.approx(book[f"{sheet}!unfunded"], abs=0.5), (year, method)
            pairs = zip(*(numbers(book, f"{sheet}!ten_year.{key}") for key in ("adjustment", "balance")), strict=True)
            assert all(abs(adjustment) <= abs(balance) for adjustment, balance in pairs)
        kinds = numbers(book, "EAN second!bases.kind")
        assert ("Initial" in kinds) == (year < 29)
        most_bases = max(most_bases, len(kinds))
        ratios.append(book["AGG second!ratio"])
        due, carried = book["EAN second!regular"], results(book, "second")
        roll(book.book)  # which refuses if any check fails

    assert most_bases >= 6
    assert book["EAN first!liability"] > 500_000
    assert [book["EAN first!unfunded"], *numbers(book, "EAN first!bases.balance")] == pytest.approx(
        [0] * (1 + len(numbers(book, "EAN first!bases.balance"))), abs=0.5
    )
    assert ratios[5:25] == pytest.approx([ratios[5]] * 20, abs=1e-6)  # as assumed, the aggregate ratio is level
