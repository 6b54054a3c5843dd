"""The niessen workbook on inputs other than its own. A recalculation is slow, so each one changes many inputs."""

import numpy as np
import pytest
from template_books import TemplateBook

from xlpension.cells import ErrorValue
from xlpension.templates.papers.niessen.age_and_service import CAUSES, CELLS, LAST_AGE, is_counted

pytestmark = pytest.mark.slow


def put(book, reference, values):
    book[reference] = [[value] for value in values]


def true_rates(age, service, *, blind):
    withdrawal = 0.2 - age / 400 if blind else 0.02 + 0.25 * 0.7**service
    return np.array([0, 0, 1] if age == LAST_AGE else [withdrawal, age / 5000, 0.2 * (age >= 62)])


def put_history(book, draw, *, blind):
    """Follow a million lives through the five years before each group's census."""
    census, exits, lives = [], [], 0
    for entry, service in CELLS:
        census.append(lives if is_counted(service) else None)
        if not service or is_counted(service):
            lives = 1_000_000
        exits.append(draw(lives, true_rates(entry + service, service, blind=blind)))
        lives -= sum(exits[-1])
    put(book, "history.census", census)
    for cause, numbers in zip(CAUSES, np.transpose(exits), strict=True):
        put(book, f"history.{cause}", numbers)


def cubic(years):
    return 900 + 40 * years - years**2 + 0.02 * years**3


@pytest.fixture(scope="module")
def book():
    return TemplateBook("niessen")


def test_another_plan_passes_every_check_and_the_special_cases_hold(book):
    changes = {
        "First_Year": 2026,
        "Interest": 0.05,
        "Mortality": "1983 GAM Male",
        "Entry_Age": 27,
        "Vesting_Age": 35,
        "Pension_Age": 62,
        "Widow_Share": 0.6,
        "Assets": 0,
        "Reserve_Years": 0,
        "Smoothing_Years": 1,
        "Amortization_Years": 15,
        "Worksheet_Age": 60,
        "Contract_Age": 62,
        "Past_Service_Age": 25,
        "Group_Premium": 9.25,
        "Proof_Year": 40,
    }
    for name, value in changes.items():
        book.book.set(name, value)
    book["estimates.payroll@first"] = 19_600_000
    book["estimates.retirements@2"], book["estimates.retirement_pensions@2"] = 0, 0
    put(book, "pivots.value", cubic(np.arange(0, 101, 5)))
    put_history(book, lambda lives, rates: lives * rates, blind=True)

    assert [str(problem) for problem in book.book.errors() + book.book.failed_checks()] == []
    assert [book[key].strip() for key in ("unread_warning", "failing")] == ["", ""]
    assert book["roll_immediate.accessions@2"] == 0 < book["roll_immediate.accessions@3"]
    assert book.column("rough.filled") == pytest.approx(cubic(np.arange(101)))
    # A reserve of no years is pay as you go.
    assert book.column("forward.paid") == pytest.approx(book.column("rolls.outgo"))
    assert book.column("forward.smoothed_rate") == pytest.approx(book.column("costs.share"))
    for cause in CAUSES:
        assert book.column(f"forecast.select_{cause}") == pytest.approx(book.column(f"forecast.blind_{cause}"))


def test_a_fund_that_runs_dry_after_the_last_year_is_not_said_never_to(book):
    rate = book["employer_rate"] - 0.0002
    book["Employer_Rate"] = rate
    fund, year, growth = book["fund.closing@last"], book["fund.year@last"], 1 + book.book.get("Interest")
    assert fund > 0
    while fund >= 0:
        fund = fund * growth + ((rate + 0.02) * book["estimates.payroll@last"] - book["rolls.outgo@last"]) * growth**0.5
        year += 1
    assert book["dry_year"] == book["schedules.dry@first"] == year
    assert f"runs dry in {year:.0f}, if" in book["warning"] and not book.book.failed_checks()


def test_a_dry_fund_and_negative_entrants_are_reported_with_their_years_and_starks_rates_are_recovered(book):
    dice = np.random.default_rng(18)
    put_history(book, lambda lives, rates: dice.multinomial(lives, [*rates, 0])[:3], blind=False)
    book["estimates.growth@8"] = -0.05
    book["Employer_Rate"] = 0.03
    book["Maturity_Margin"] = 0.0001

    first_year, growth = book["First_Year"], 1 + book.book.get("Interest")
    net = 0.05 * np.array(book.column("estimates.payroll")) - book.column("rolls.outgo")
    dry = int(first_year + np.argmax(book["Assets"] + np.cumsum(net * growth ** -np.arange(0.5, 101)) < 0))
    negative = int(first_year + 7)
    assert (book["dry_year"], book["negative_year"]) == (dry, negative) and dry > first_year
    assert "A check has failed" in book["failing"]
    assert book["maturity"] == f"not by {first_year + 100:.0f}"
    for report in (book["warning"], " ".join(map(str, book.book.failed_checks()))):
        assert f"negative entrants in {negative}" in report and f"runs dry in {dry}" in report

    expected = np.transpose([true_rates(entry + service, service, blind=False) for entry, service in CELLS])
    for cause, rates in zip(CAUSES, expected, strict=True):
        assert book.column(f"history.select_{cause}") == pytest.approx(rates, abs=0.002)


def test_the_year_of_negative_entrants_is_still_given_when_the_rolls_cannot_be_made(book):
    book["estimates.growth@8"] = -0.5
    assert isinstance(book.column("rolls.outgo")[-1], ErrorValue)
    warning = book.book[book.layout.address("Summary!warning")]
    assert f"negative entrants in {book.book['First_Year'] + 7:.0f}" in warning


def test_the_first_page_names_each_input_that_the_projection_does_not_read():
    book = TemplateBook("niessen")
    rate = book["employer_rate"]
    book.book["Census"] = [["id", "status", "sex", "age", "service", "pay"], [1, "active", "F", 40, 10, 50_000]]
    assert "does not read your changes to Census." in book["unread_warning"]

    book["Plan!given.c3@2"] = "2% * pay * credited"
    book["Basis!given.c1@2"] = 826
    book["Tables!given.c1@2"] = 0.5
    assert "your changes to Census, Plan, Basis, Tables." in book["unread_warning"]
    assert book["employer_rate"] == rate


def test_an_unknown_table_is_not_taken_for_a_change_to_tables():
    book = TemplateBook("niessen")
    book["Mortality"] = "No such table"
    assert book["unread"] == "none" and "A check has failed" in book["failing"]
