"""Later valuations by way of `roll`, Gibson's test and Beers's, on a small plan that a plain loop can follow."""

from datetime import date

import pytest
from edited_books import EditedBook

from xlpension import Book
from xlpension.books.roll import roll

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")]

# No one leaves before 65, and then takes a tenth of pay for each year served. Hires join at 20.
PLAN = [["name", "on", "amount", "form"], ["sum", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = {"interest": 0.05, "valuation_date": date(2030, 1, 1), "retirement_age": 65, "mortality": 0}
BASIS |= {"pay_growth": 0.03, "exit_timing": "end"}
MEMBERS = [(22, 1, 30_000, 50), (40, 10, 50_000, 30), (58, 25, 70_000, 10)]  # age, service, pay, count
V, ASSETS = 1 / 1.05, 1_000_000


def census(members):
    return [["id", "age", "service", "pay", "count"], *([number, *row] for number, row in enumerate(members, 1))]


def a_year_on(members, rise=0.03, growth=None, entry_pay=0):
    """The members then, and the sums paid at the year's end."""
    older = [(age + 1, service + 1, pay * (1 + rise), count) for age, service, pay, count in members]
    paid = sum(0.1 * pay * (service + 1) * count for age, service, pay, count in members if age == 64)
    older = [row for row in older if row[0] < 65]
    hires = 0 if growth is None else sum(row[3] for row in members) * (1 + growth) - sum(row[3] for row in older)
    return older + [(20, 0, entry_pay, hires)] * (hires > 0), paid


def payroll(members):
    return sum(pay * count for _, _, pay, count in members)


def accrued(members):
    return sum(0.1 * pay * service * count * V ** (65 - age) for age, service, pay, count in members)


def renew(members, assets, rates, expected, spread, growth=None, entry_pay=0):
    """The seven steps. `rates` are those in force in each year left. Gives the new ones, and the deficit expected."""
    pay, paid, objective = [], [], None
    for year in range(1, max(spread, len(rates)) + 1):
        pay.append(payroll(members))
        members, sums = a_year_on(members, growth=growth, entry_pay=entry_pay * 1.02**year)
        paid.append(sums)
        objective = accrued(members) if year == len(rates) else objective

    def deficit(rates):
        fund = assets
        for year, rate in enumerate(rates):
            fund = (fund + rate * pay[year]) / V - paid[year]
        return objective - fund

    addition = (deficit(rates) - expected) * V ** len(rates) / sum(pay[t] * V**t for t in range(spread))
    rates = [rate + addition * (year < spread) for year, rate in enumerate(rates)]
    return rates, deficit(rates)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    book = EditedBook("schnitzer")
    book.fill_in(Census=census(MEMBERS), Plan=PLAN, Basis=[list(row) for row in BASIS.items()], Tables=[[None]])
    book.fill_in(Entrant_Census=[["id", "age", "pay"], ["hire", 20, 25_000]], Entrant_Pay="given", Growth="closed")
    book.fill_in(Assets=ASSETS, Objective_Years=12, Able_To_Retire="age >= 55")
    assert book.failures() == []
    book.path = tmp_path_factory.mktemp("schnitzer") / "first.xlsx"
    book.book.save(book.path)
    return book


@pytest.fixture(scope="module")
def rolled(first):
    book = Book(first.path)
    assert "Missing until you fill them in: Census, Assets" in roll(book)[-1]
    book.save(first.path.with_name("rolled.xlsx"))
    return first.path.with_name("rolled.xlsx")


def valued(book, members, assets, **inputs):
    for name, value in {"Census": census(members), "Assets": assets, **inputs}.items():
        book[name] = value
    assert book.errors() == book.failed_checks() == []
    return book


def notice(book):
    return dict(book["Headlines"])["Take note"]


def test_a_year_as_assumed_leaves_the_rate_as_it_was(first, rolled):
    rate = renew(MEMBERS, ASSETS, [0] * 12, 0, 12)[0][0]
    assert first.book["New_Rate"] == pytest.approx(rate)
    book = valued(Book(rolled), a_year_on(MEMBERS)[0], (ASSETS + rate * payroll(MEMBERS)) * 1.05)
    assert [book[name] for name in ("Objective_End", "Years_Left", "Expected_Deficit")] == [2041, 11, 0]
    assert [book["Rate_In_Force"], book["New_Rate"]] == pytest.approx([rate, rate])
    assert book["New_Deficit"] == pytest.approx(0, abs=0.01)
    assert "Renewal is withheld" in notice(book)


def test_a_second_valuation_follows_the_seven_steps(rolled):
    rates, book = renew(MEMBERS, ASSETS, [0] * 12, 0, 12)[0], Book(rolled)
    members, expected = MEMBERS, 0
    for rise, assets in ((0.08, 900_000), (0.01, 1_700_000)):
        members = [(*row[:3], row[3] - 1) for row in a_year_on(members, rise)[0]]
        rates, expected = renew(members, assets, rates[1:], expected, 15)
        valued(book, members, assets)
        assert [book["New_Rate"], book["New_Deficit"]] == pytest.approx([rates[0], expected])
        assert abs(expected) > 1000
        roll(book)
    assert [book["Objective_End"], book["Expected_Deficit"]] == pytest.approx([2041, expected])


def test_a_short_spread_reverts_and_is_carried(first, rolled):
    rates, book, members = renew(MEMBERS, ASSETS, [0] * 12, 0, 12)[0], Book(rolled), MEMBERS
    for year, until, assets in ((2031, 2032, 900_000), (2032, 2032, 1_500_000), (2033, 2033, 1_600_000)):
        members = a_year_on(members)[0]
        rates, _ = renew(members, assets, rates[1:], 0, 2)
        valued(book, members, assets, Spread_Rule="Short spread", Short_Spread=2)
        assert [row[0] for row in book[first.layout.address("rates.new")]][: len(rates)] == pytest.approx(rates)
        headlines = dict(book["Headlines"])
        assert [headlines["To the end of"], headlines["Rate after that"]] == [
            str(until),
            f"{rates[until - year + 1]:.2%}",
        ]
        assert rates[-1] == pytest.approx(first.book["New_Rate"])
        roll(book)


def test_a_valuation_years_later_keeps_the_end_date_and_one_after_it_starts_afresh(first, rolled):
    book, rate, date_cell = Book(rolled), first.book["New_Rate"], "Basis!B6"
    assert book["Basis!A6"] == "valuation_date"
    book[date_cell] = date(2033, 1, 1)
    assert valued(book, MEMBERS, ASSETS)["New_Rate"] == pytest.approx(renew(MEMBERS, ASSETS, [rate] * 9, 0, 15)[0][0])
    book[date_cell] = date(2042, 1, 1)
    assert [book["Years_Left"], book["New_Rate"]] == pytest.approx([12, rate])
    book[date_cell] = date(2030, 1, 1)
    assert "later year than Prior_Year" in str(book.failed_checks()[0])


def test_gibsons_test_follows_a_plain_loop(first):
    members, assets, rates, expected, found = MEMBERS, ASSETS, [0] * 12, 0, []
    for year in range(12):
        if year % 3 == 0:
            entry_pay = 25_000 * (1.02 + 0.045) ** year
            rates, expected = renew(members, assets, rates, expected, 15 if year else 12, 0.05, entry_pay)
            found.append(rates[0])
        paid_in = rates.pop(0) * payroll(members)
        members, paid = a_year_on(members, 0.075)
        assets = (assets + paid_in) * 1.025 - paid
    assert first.column("Adverse experience!rate@all") == pytest.approx(found)
    assert first["Adverse experience!funded"] == pytest.approx(assets / accrued(members))
    with first.changed(Test_Growth=0.05, Test_Return=0.05, Test_Extra_Pay=0):
        assert first.column("Adverse experience!rate@all") == pytest.approx(found[:1] * 4)
        assert first["Adverse experience!funded"] == pytest.approx(1)


def test_pay_over_the_wage_base_on_a_census_of_ones_own(first):
    assert first["pay_over"] == first["own_beers.closed_share@first"] == " "
    assert "Reasonableness withholds" in notice(first.book)
    with first.changed(Own_Wage_Base=45_000, Own_Wage_Base_Growth=0.04):
        assert first["pay_over"] == pytest.approx(30 * 5_000 + 10 * 25_000)
        assert first["own_beers.closed_share@11"] == pytest.approx(37_500 * 1.03**10 / (45_000 * 1.04**10))


def test_the_examples_amendment_is_withheld_beside_another_plan(first):
    assert first["varied_rate.amended"] == first["changes.amended_paid@last"] == " "
    assert "Changes withholds the amendment" in notice(first.book)
    assert "still the example's" not in notice(first.book)
    with first.changed(Assets=2_400_000):
        assert "still the example's: Assets." in notice(first.book)
