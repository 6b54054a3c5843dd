"""The `public` report rolled from year to year, against a plain loop and against its own projection."""

import pytest
from public_books import PAY, basis, census, costs, figures, small_book, start_again

from xlpension.books.roll import roll

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

POLICY = {"Amortization_Years": 2, "Amortization_Growth": 0.03, "Amortization_Lag": 1, "Expense_Share": 0.01}
POLICY["Prior_Date"] = None  # each test starts the shared book again
NO_FLOWS = dict.fromkeys(["Contributions_Paid", "Members_Paid", "Benefits_Paid", "Expenses_Paid"], 0)
# The fund began at 40,000 of market value, and stood still last year at no interest.
SMOOTHING = {"Smoothing_Years": 3, "Prior_Gains": [[0]], "Prior_Funding_Interest": 0, **NO_FLOWS}
SMOOTHING |= {"Prior_Assets": 40_000, "Prior_Smoothed_Assets": 40_000}


@pytest.fixture(scope="module")
def book():
    return small_book()


def next_year(book, year, interest, **inputs):
    roll(book.book)
    assert all(name in book["Workings!missing"] for name in ("Assets", *NO_FLOWS))
    book.fill_in(Census=census(year), Basis=basis(interest, year), **NO_FLOWS | inputs)
    assert book.failures() == []


@pytest.mark.parametrize("method", ["deferred", "gap"])
def test_the_years_follow_a_plain_loop(book, method):
    """The employer underpays, interest changes in year 2, the corridor binds, and a surplus comes in year 4."""
    start_again(book, **POLICY, **SMOOTHING, Smoothing_Method=method, Corridor=0.15)
    market = smoothed = 40_000
    rates, returns, gains, bases = [0.05, 0.05, 0.04, 0.04, 0.04], [-0.3, 0.1, 0.04, 0.9], [0, 0], []
    for year, rate in enumerate(rates):
        liability, normal_cost = costs(rate, year)
        if year == 2:
            change = liability - costs(0.05, year)[0]
            book.fill_in(Changes=[["assumptions", change, 3]])
            bases.append((change, 3, 1))
        unfunded = liability - smoothed
        bases = [*bases, (unfunded - sum(base[0] for base in bases), 2, 1)] if unfunded > 0 else []
        payments = [
            0 if wait else balance / sum(1.03**k / (1 + rate) ** (k + 0.5) for k in range(years))
            for balance, years, wait in bases
        ]
        half = (1 + rate) ** 0.5
        due = (normal_cost + 0.01 * PAY) * half + max(0, min(sum(payments), unfunded * half))
        assert book.book["Smoothed_Assets"] == pytest.approx(smoothed)
        assert figures(book, "bases.balance") == pytest.approx([base[0] for base in bases])
        assert book.book["Contribution"] == pytest.approx(due)
        if year:
            assert book["is_analysed"] and book["Gain!on_liability"] == pytest.approx(0, abs=0.01)
            assert book["gains_warning"] == book["changes_warning"] == " "
        if year == len(returns):
            break

        paid, earned = 0.9 * due, 1 + returns[year]
        closing = market * earned + (paid - 450) * earned**0.5
        gains = [closing - market * (1 + rate) - (paid - 450) * half, gains[0]]
        expected = smoothed * (1 + rate) + (paid - 450) * half
        smoothed = expected + (closing - expected) / 3 if method == "gap" else closing - (2 * gains[0] + gains[1]) / 3
        market, smoothed = closing, min(max(smoothed, 0.85 * closing), 1.15 * closing)
        bases = [
            (balance * (1 + rate) - payment * half, years - (not wait), 0)
            for (balance, years, wait), payment in zip(bases, payments, strict=True)
            if years + wait > 1
        ]
        next_year(book, year + 1, rates[year + 1], Assets=market, Contributions_Paid=paid, Expenses_Paid=450)
        assert book["Gain!underpaid"] == pytest.approx(0.1 * due * half)
    assert unfunded < 0


@pytest.mark.parametrize(("method", "timing"), [("deferred", "start"), ("gap", "end")])
def test_a_book_rolled_as_assumed_follows_its_projection(book, method, timing):
    earlier = [[None, 9_000, 2, 0, "Old"], [None, -2_000, 4, 2, "Waiting"]]
    loss = {"Prior_Assets": 46_000, "Prior_Smoothed_Assets": 46_000, "Prior_Bases": earlier}
    start_again(book, **POLICY | SMOOTHING | loss, Smoothing_Method=method, Contribution_Timing=timing)
    due, smoothed = book.column("outlook.due"), book.column("outlook.smoothed")
    market = book.column("on_determined.assets")
    for year in (1, 2):
        flows = {"Contributions_Paid": due[year - 1], "Expenses_Paid": 0.01 * PAY * 1.05**0.5, "Paid_Timing": timing}
        next_year(book, year, 0.05, Assets=market[year], **flows)
        assert book.book["Smoothed_Assets"] == pytest.approx(smoothed[year])
        assert book.book["Contribution"] == pytest.approx(due[year])
        assert book["Gain!foreseen"] == pytest.approx(book["Bases!earlier"])
    assert [row[4] for row in book.book["Prior_Bases"][:4]] == ["Waiting", "Experience", "Experience", None]
