"""The gasb template against a city's published schedule and plain loops."""

from datetime import date

import pytest
from edited_books import EditedBook
from gasb_loops import MEMBERS, Valuation, left, recognized
from libreoffice_calc import require_libreoffice
from printed_pages import assert_legible, read
from standards_books import assert_figures, assert_sound, enter, failures, is_error, ledger, next_year, opened
from standards_loops import TABLE, Member, alive, census, death_rate, exits, pension, worth
from users_books import run

from xlpension.books.roll import filled_rows
from xlpension.templates.examples.gasb import FIGURES

NO_POLICY = {"Employer_Rate": 0, "Expense_Rate": 0}


@pytest.mark.slow
def test_three_years_through_a_loss_a_gain_and_changes_of_terms_and_assumptions():
    start = {"owed": 900e3, "assets": 620e3, "service": 17e3, "rate": 0.062, "period": 2.4}
    book = opened("gasb", Prior_Liability=900e3, Prior_Assets=620e3, Prior_Service_Cost=17e3, Prior_Period=2.4)
    enter(book, Prior_Discount_Rate=0.062, Prior_Layers=[[3.5, -7_000, 14_000, 20_000]])
    enter(book, Employer_Rate=0.1, New_Hire_Cost=0.06, Payroll_Growth=0.02, Expense_Rate=0.01)
    enter(book, Fixed_Contribution=5_000, Fixed_Years=6)
    layers = [("experience", -7_000, 2025, 3.5), ("assumptions", 14_000, 2025, 3.5), ("investments", 20_000, 2025, 5)]
    before, members, rates = (0.02, 0.0175), MEMBERS, []
    for year, terms, income in [(2026, before, -70_000), (2027, (0.015, 0.02), 60_000), (2028, (0.015, 0.02), 520_000)]:
        if rates:
            next_year(book)
            assert "Assets, Covered_Payroll, Bond_Rate" in book["warning"]
            assert is_error(book, "expense")
        flows = {"Contributions": 19_000, "Member_Contributions": 9_000, "Benefits_Paid": 36_000, "Expenses_Paid": 400}
        entries = ledger(start["assets"], Investment_Return=income, **flows)
        basis = {"interest": 0.07, "valuation_date": date(year, 6, 30), "mortality": TABLE, "retirement_age": 66}
        basis |= {"retirement": "IF(can_retire, 20%, 0)", "withdrawal": "IF(can_retire, 0, 4%)", "pay_growth": 0.03}
        enter(book, Census=census(members), Basis={**basis, "cola": terms[0]}, Covered_Payroll=140_000, **entries)
        enter(book, Bond_Rate=0.04)
        accrual = f"IF(first_tier, 2.25% * AVERAGE_PAY(3), {terms[1]} * AVERAGE_PAY(5)) * MIN(credited, 35)"
        book.book.set("Plan!D8", accrual)

        now = Valuation(members, year, *terms)
        rate = now.single_rate(entries["Assets"], 2032 - year)
        as_before = Valuation(members, year, *before).liability(start["rate"])
        new_terms = Valuation(members, year, before[0], terms[1]).liability(start["rate"])
        interest = start["rate"] * (start["owed"] + start["service"] - 18_000)
        projected = 0.07 * (start["assets"] + (28_000 - 36_400) / 2)
        layers += [
            ("experience", as_before - (start["owed"] + start["service"] + interest - 36_000), year, start["period"]),
            ("assumptions", now.liability(rate) - new_terms, year, start["period"]),
            ("investments", projected - income, year, 5),
        ]

        balances = [*left(layers, year, "experience", "assumptions"), sum(left(layers, year, "investments"))]
        expense = (
            start["service"] + interest + new_terms - as_before - 9_000 - projected + 400 + recognized(layers, year)
        )
        expected = {
            **{
                f"net_liability.{way}": now.liability(rate + step) - entries["Assets"]
                for way, step in {"down": -0.01, "now": 0, "up": 0.01}.items()
            },
            "terms.total": new_terms - as_before,
            "expense": expense,
            "deferred_flows.outflows": sum(amount for amount in balances if amount > 0),
            "deferred_flows.inflows": -sum(amount for amount in balances if amount < 0),
        }
        assert_figures(book, expected)
        future = [recognized(layers, at) for at in range(year + 1, year + 30)]
        assert book.column("future.amount") == pytest.approx([*future[:5], sum(future[5:])], abs=1e-4)
        rates.append(rate)
        start = {"owed": now.liability(rate), "assets": entries["Assets"], "service": now.service_cost(rate)}
        start |= {"rate": rate, "period": now.period}
        before, members = terms, [member.a_year_on(0.05) for member in members]
    assert 0.04 < rates[0] < rates[1] < 0.069
    assert rates[2] == pytest.approx(0.07)


def test_a_year_that_goes_as_assumed_has_no_gain_or_loss():
    plan = [
        ["name", "on", "amount"],
        ["pension", "retirement", "2% * pay * credited"],
        ["own", "contribution", "IF(service < 25, 5% * pay, 0)"],
    ]
    basis = {"interest": 0.07, "mortality": TABLE, "retirement_age": 65, "pay_growth": 0.04, "level": "amount"}
    member, gone = Member("A1", "active", 50, 20, 100_000), Member("X1", "dead", 80)
    book = opened("gasb", Plan=plan, Basis=basis, Census=census([member, gone]))
    years = sum(time * chance for time, _, chance in exits(50, 20, 65, lambda age, service: {})[0])
    # The members' contributions stop early, but have no part in the total liability or the service cost.
    pay = [(time, 100_000 * 1.04 ** (time - 20) * alive(30 + time) / alive(30)) for time in range(35)]
    benefits = worth(pension(0.7 * 100_000 * 1.04**14, 30, 0, 65), 0.07)
    share = benefits / worth(pay, 0.07)
    owed = (benefits - share * worth(pay[20:], 0.07)) * 1.07**20 * alive(30) / alive(50)
    assert_figures(book, {"next_period": years, "total_liability.now": owed, "next_service": share * 100_000})
    entries = ledger(book["Assets"], Contributions=0, Member_Contributions=5_000, Benefits_Paid=0, Expenses_Paid=0)
    survivors = census([member.a_year_on(0.04, count=1 - death_rate(50))], "count")
    next_year(book, Census=survivors, Covered_Payroll=100_000, Bond_Rate=0.04, Investment_Return=0, **entries)
    assert_figures(book, {"experience.total": 0, "terms.total": 0, "assumed.total": 0, "by_source": 0})
    book.book.set("Plan!C5", "2% * pay * credited * (1 + interest)")
    assert "a formula names interest" in failures(book)


def test_a_fund_of_500_covers_six_of_ten_payments_of_100():
    plan = [
        ["name", "on", "amount", "form", "starts", "mortality_deferred"],
        ["due", "deferred", "benefit", "lump sum", "due_at", 0],
    ]
    members = [
        ["id", "status", "age", "benefit", "due_at"],
        *([f"D{n}", "deferred", 50, 100, 50.5 + n] for n in range(10)),
    ]
    book = opened("gasb", Plan=plan, Census=members, Basis={"interest": 0.07, "mortality": TABLE, "retirement_age": 65})
    enter(book, Assets=500, Bond_Rate=0.04, **NO_POLICY)
    assert book["crossover"] == 7
    assert (round(book["blended"], 2), round(book["single_rate"], 6)) == (785.61, 0.051634)
    assert round(book["total_liability.now"], 2) == 785.61


def test_the_city_of_elk_rivers_fire_relief_schedule():
    """Financial statements for 2017, note 11 and the schedule of changes; the 2016 statements for 258,790.

    The census is not published, so each year's liability is one lump sum, and a Basis name carries each change.
    The period of 7.65 years is inferred from the first year's balance.
    """
    plan = [["name", "on", "amount", "form"], ["all", "retired", "benefit + loading", "lump sum"]]

    def year(owed, loading, assets):
        members = [["id", "status", "age", "benefit"], ["R1", "retired", 60, owed - loading]]
        basis = {"interest": 0.06, "mortality": TABLE, "retirement_age": 50, "loading": loading}
        return {"Census": members, "Basis": basis, "Assets": assets, "Covered_Payroll": 0, "Member_Contributions": 0}

    book = opened("gasb", Plan=plan, **year(2_336_784, 297_706, 2_817_702), **NO_POLICY, Prior_Layers=[[None]])
    enter(book, Prior_Basis=year(0, 0, 0)["Basis"], Prior_Liability=2_235_966, Prior_Assets=3_190_879)
    enter(book, Prior_Service_Cost=99_459, Prior_Discount_Rate=0.06, Prior_Expected_Return=0.06, Prior_Period=7.65)
    enter(book, Contributions=207_826, Investment_Return=-143_580, Benefits_Paid=423_760, Expenses_Paid=13_663)
    lines = ("unwound.total", "experience.total", "terms.total", "closing.net", "deferred_assumptions.outflows")
    assert_sound(book)
    assert [round(book[line]) for line in lines] == [127_413, 0, 0, -480_918, 258_790]

    plan[1][2] += " + 55532"
    next_year(book, Plan=plan, **year(2_346_626 - 55_532, 297_706, 3_096_419), Prior_Service_Cost=107_095)
    enter(book, Contributions=209_192, Investment_Return=229_424, Benefits_Paid=147_015, Expenses_Paid=12_884)
    enter(book, Bond_Rate=0.04)
    book.book["Prior_Census"] = None  # the lump sum that stands in for it has no service cost
    assert_sound(book)
    assert [round(book[line]) for line in lines] == [142_222, -147_992, 55_532, -749_793, 219_874]


@pytest.mark.slow
@pytest.mark.parametrize(("interest", "to_mid_year"), [("whole year", 1), ("half year", 1.2 / 1.1)])
def test_last_years_service_cost_is_checked_against_last_years_census(interest, to_mid_year):
    """From hire at 63, two level costs buy 2,640 at 65: 1,000 × (1.2² + 1.2). The high rate parts the two timings."""

    def year(number):
        members = [["id", "age", "service", "pay"], ["a", 63 + number, number, 50_000]]
        basis = {"interest": 0.2, "valuation_date": date(2025 + number, 6, 30), "retirement_age": 65}
        plan = [["name", "on", "amount", "form"], ["sum", "retirement", 2_640, "lump sum"]]
        return {"Census": members, "Plan": plan, "Basis": basis | {"mortality": TABLE, "death": 0}}

    def is_refused(cost):
        enter(book, Prior_Service_Cost=cost * to_mid_year)
        return "Prior_Service_Cost is that of last year's census" in failures(book)

    book = opened("gasb", **year(1), **{f"Prior_{name}": rows for name, rows in year(0).items()})
    enter(book, Prior_Discount_Rate=0.2, Prior_Liability=0, Service_Cost_Interest=interest)
    assert [is_refused(cost) for cost in (100, 940, 1_000, 1_040, 1_060)] == [True, True, False, False, True]


@pytest.mark.slow
def test_without_last_years_census_a_service_cost_far_from_next_years_is_questioned():
    book = opened("gasb")
    book.book["Prior_Census"] = None
    assert book["cost_warning"] == " "
    enter(book, Prior_Service_Cost=170_000)  # for 1,700,000
    assert "Prior_Service_Cost is over 25%" in book["cost_warning"]


@pytest.mark.slow
def test_a_state_with_two_million_lives_and_a_surplus_prints_every_figure(tmp_path):
    require_libreoffice(tmp_path)
    book, times = EditedBook("gasb"), 5_000
    for name in ("Census", "Prior_Census"):
        header, *rows = filled_rows(book.book, name)
        book.book[name] = [[*header, "count"], *([*row, times] for row in rows)]
    richer = FIGURES | {name: FIGURES[name] + 200_000_000 for name in ("Assets", "Investment_Return")}
    book.fill_in(**{name: amount * times for name, amount in richer.items() if isinstance(amount, int)})
    book.book.save(tmp_path / "state.xlsx")
    assert (
        run("report", tmp_path / "state.xlsx", "-o", tmp_path / "out.xlsx", "--pdf", tmp_path / "out.pdf").exit_code
        == 0
    )
    pages = read(tmp_path / "out.pdf")
    assert_legible(pages)
    assert f"{409 * times:,}" in "".join(text for text, _ in pages)
