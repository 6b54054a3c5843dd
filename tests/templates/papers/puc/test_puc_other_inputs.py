"""The puc workbook on inputs that the panel does not have."""

import random

import numpy as np
import pytest
from exit_loop import annuity
from template_books import TemplateBook

pytestmark = pytest.mark.slow

FLOOR = {"First_Age": 28, "Retirement_Age": 62, "Interest": 0.06, "Deposit": 0.03, "Actual_Return": 0.045}
FLOOR |= {"Assumed_Return": 0.055, "Accrual": 0.0125, "Pay_Growth": 0.04, "Conversion_Rate": 0.05}
MEMBER = [["id", "sex", "age", "service", "pay"], ["A", "M", 45, 20, 50_000]]
PLAN = [
    ["name", "on", "if", "amount", "starts"],
    ["pension", "retirement", "age >= 55", "100 * credited", None],
    ["vested", "withdrawal", None, "100 * credited", 65],
]


@pytest.fixture(scope="module")
def book():
    """The tests change different inputs, so they can share one copy."""
    book = TemplateBook("puc")
    book.book.set("Census", MEMBER)
    book.book.set("Plan", PLAN)
    book.book.set("Basis", [["interest", 0.06], ["mortality", 826], ["retirement_age", 65], ["death", 0]])
    return book


def certain(years, rate):
    return sum((1 + rate) ** -year for year in range(years))


def test_another_floor_offset_plan(book):
    for name, value in FLOOR.items():
        book[f"Floor_{name}.t4"] = value
    assert "do not match" in book["Table 4!alert"]
    book["Floor_Conversion.t4"] = book["Floor_Annuity_Value.t4"] = None
    assert book["Table 4!alert"] == " "

    pay, balance, expected = 25_000 * 1.04 ** np.arange(34), 0, []
    gross, conversion = 0.0125 * pay[-5:].mean(), 1 / (annuity(831, 61, 0.05) - 0.5)
    for year in range(34):
        growth, worth = 1.055 ** (33 - year), (annuity(831, 61, 0.06) - 0.5) / 1.06 ** (33 - year)
        later = sum(0.03 * pay[each] * 1.055 ** (33 - each) for each in range(year + 1, 34))
        opening, assumed = balance * 1.055 * growth, (balance * 1.055 + 0.03 * pay[year]) * growth
        balance = balance * 1.045 + 0.03 * pay[year]
        whole = [34 * gross - conversion * (account + later) for account in (assumed, balance * growth)]
        before, after, actual = (
            max(0, service * gross - conversion * account)
            for service, account in ((year, opening), (year + 1, assumed), (year + 1, balance * growth))
        )
        expected.append(worth * np.array([whole[0] / 34, whole[1] * (year + 1) / 34, after - before, actual]))
    keys = ("prorated_cost", "prorated", "accrued_net_cost", "accrued_net")
    found = np.transpose([book.column(f"Table 4!career.{key}")[:34] for key in keys])
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-7)


def test_a_flat_rate_is_attributed_alike_both_ways(book):
    book["Step_Later_Rate"] = 0.015
    assert book.column("Attribution!past@all") == pytest.approx([0.15 * 30_000 * 1.06**15] * 2)


def test_a_cap_on_service_applies_to_the_ratio_too(book):
    book["Step_Later_Rate"], book["Step_Cap"] = 0.015, 20
    assert book.column("Attribution!past@all") == pytest.approx([0.15 * 30_000 * 1.06**15] * 2)
    assert book["Attribution!ratio.prorated"] == 0.5


def test_the_even_spread_past_a_cap(book):
    book["Front_Step"], book["Front_Later_Rate"] = 30, 0
    assert book.column("accruals.GASB_a")[:2] == pytest.approx([0.015, 0.015])
    assert book.column("accruals.FASB_a")[:2] == pytest.approx([0.02, 0])


def test_no_shutdowns_no_cost(book):
    book["Shutdown_Retirement"] = 0
    assert book.evaluate("=SUM([Shutdown!career.enhanced_cost],[Shutdown!career.supplement])") == 0


def test_with_no_contributions_both_tests_give_the_plain_method(book):
    book["Paying_Member_Rate"] = 0
    assert book.column("Contributory!liability@all") == pytest.approx([book["Contributory!benefit.once"]] * 2)
    assert book["employer.each"] == pytest.approx(book["Contributory!gross.once"])


def test_a_bad_input_is_explained_on_its_sheet(book):
    book["Cap_Entry_Age"], book["Deal_Mortality"] = 15, "no such table"
    assert "1 to 45 years" in book["Caps!alert"]
    assert "no such table" in book["Negotiated rises!alert"]


GOING_CONCERN = 2000 * annuity(826, 65, 0.06) / 1.06**20
SOLVENCY = 2000 * annuity(826, 45, 0.045, starts=55)


def test_canadian_payments_meet_each_deficit(book):
    book["Assets"] = 3000
    special = (GOING_CONCERN - 3000) / certain(15, 0.06)
    extra = (SOLVENCY - 3000) / certain(5, 0.045) - special
    assert book["Canada!leaving"] == pytest.approx(2000 * annuity(826, 45, 0.045, starts=65))
    assert book["wind_up"] == pytest.approx(SOLVENCY)
    assert [book["special"], book["extra"]] == pytest.approx([special, extra])
    assert book["Canada!contribution"] == pytest.approx(GOING_CONCERN / 20 + special + extra)


@pytest.mark.parametrize(("years", "barred"), [(1.99, False), (2.01, True)])
def test_a_surplus_of_two_years_cost_bars_a_contribution(book, years, barred):
    book["Assets"] = GOING_CONCERN * (1 + years / 20)
    assert (book["Canada!contribution"] == 0) == barred
    assert ("which rule yields" in book["Canada!alert"]) == barred


@pytest.mark.parametrize(("ratio", "paid"), [(0.8, 8000), (1.2, 10_000)])
def test_the_transfer_ratio_holds_back_part_of_a_lump_sum(book, ratio, paid):
    book["Assets"] = ratio * SOLVENCY
    assert [book["paid_now"], book["held"]] == pytest.approx([paid, 10_000 - paid], abs=1e-6)


@pytest.mark.parametrize(("ratio", "paid"), [(0.8, 9600), (1.2, 12_000)])
def test_pensions_are_held_back_as_transfers_are(book, ratio, paid):
    book.book["Census"] = [["id", "status", "sex", "age", "benefit", "count"], ["P", "retired", "M", 70, 12_000, 3]]
    book["Assets"] = ratio * 36_000 * annuity(826, 70, 0.045)
    assert book.column("pension_paid@all") == pytest.approx([paid, 3 * paid])
    assert book["pension_make_up.one"] * certain(5, 0.045) == pytest.approx(12_000 - paid, abs=1e-6)
    book.book["Census"] = MEMBER


def test_the_first_page_names_the_examples_assets_beside_another_census(book):
    book["Assets"] = 14_200_000
    assert "still the example's: Assets, on Canada." in dict(book.book["Headlines"])["Take note"]


def test_a_plan_that_lets_the_young_retire_on_a_wind_up_is_queried(book):
    book.book["Plan"] = [PLAN[0], ["pension", "retirement", None, "100 * credited"], PLAN[2]]
    assert "retire at 45" in book["Canada!alert"] and "retire at 45" in dict(book.book["Headlines"])["Take note"]
    book.book["Plan"] = PLAN
    assert "retire at" not in book["Canada!alert"]


def test_changed_rows_are_valued_at_the_foot_and_the_sheet_says_so():
    book = TemplateBook("puc")
    book["Caps!plan.amount@2"] = "2 * yearly * credited"
    assert "rows were changed" in book["Caps!alert"] and book.book.failed_checks() == []
    assert book.evaluate("=INDEX([cap_no_limit_puc_liability@body],9)") == pytest.approx(
        2 * book["Caps!career.no_limit@9"]
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_arithmetic_agrees_with_the_functions_on_other_inputs(seed):
    book, dice = TemplateBook("puc"), random.Random(seed)
    names = book.book.names
    for prefix in ("Step", "Front", "Rule", "Early", "Average", "Disabled", "Shutdown", "Paying", "Cap", "Deal"):
        entry = dice.randint(22, 50)
        last = entry + dice.choice([2, 4, 9, 21])
        within = dice.randint(entry, last - 1)
        inputs = {"Entry_Age": entry, "Retirement_Age": last, "Age": within, "Service": within - entry}
        inputs |= dict.fromkeys(("Update_Age", "Settled", "Onset", "Early_Age", "Least_Age"), within)
        inputs |= dict.fromkeys(("Entry_A", "Entry_B", "Entry_C"), entry) | {"Normal_Age": last + 3, "Until": last + 1}
        inputs |= {name: dice.choice([0, 0.02, 0.07]) for name in ("Interest", "Pay_Growth", "Credit", "Later_Rate")}
        inputs |= {name: dice.randint(1, 12) for name in ("Cap", "Step", "Least_Service")} | {"Pay_Cap": 52_000}
        for name, value in inputs.items():
            if f"{prefix}_{name}" in names:
                book.book[f"{prefix}_{name}"] = value
    for name, value in {"Past_Service": seed * 3, "First_Age": 62 - 9 * seed, "Deposit": 0.02 + seed / 100}.items():
        book[f"Floor_{name}.t5"] = book[f"Floor_{name}.late"] = value
    assert [str(problem) for problem in book.book.errors() + book.book.failed_checks()] == []
