"""The US rules where no example is printed: against plain loops, and what they refuse."""

from datetime import date

import pytest
from failing_checks import failed
from pytest import approx
from us_benefits import GATT, by_form, early, forms, member, opened, plan, rates, table_of_2003

import xlpension

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")]

SEGMENTS = (0.02, 0.035, 0.045)


@pytest.fixture(scope="module")
def book():
    return opened()


def alive(age, years):
    q, chance = dict(table_of_2003()[1:]), 1.0
    for year in range(years):
        chance *= 1 - q.get(age + year, 1)
    return chance


def value(paid, interest=SEGMENTS):
    """Monthly, by 13/24 at each year's start and 11/24 at its end. paid(year, time) is expected in that year."""
    total = 0.0
    for year in range(80):
        v = 1 / (1 + (interest if isinstance(interest, float) else interest[(year >= 5) + (year >= 20)]))
        total += 13 / 24 * paid(year, year) * v**year + 11 / 24 * paid(year, year + 1) * v ** (year + 1)
    return total


def life(age, interest=SEGMENTS, increase=0):
    return value(lambda year, time: alive(age, time) * (1 + increase) ** year, interest)


def test_each_form_is_cut_to_the_limit_and_valued(book):
    offered = forms("life", "50% J&S", "joint(25%)", "joint(75%) popup", "certain only(10)", "lump sum")
    with book.changed(**member(63, 250_000, spouse=58), **offered, **rates(*SEGMENTS), QJSA_Form="50% J&S"):
        assert book["limit"] == 180_000
        paid, worth = by_form(book, "payable.amount"), by_form(book, "payable.value")

        def joint(share, interest=SEGMENTS):
            return value(lambda _, t: alive(63, t) + share * (1 - alive(63, t)) * alive(58, t), interest)

        assert [paid["life"], paid["joint(50%)"]] == approx([180_000, 180_000])
        assert paid["joint(25%)"] == approx(by_form(book, "forms.amount")["joint(25%)"] * 180 / 250, rel=0.004)
        assert by_form(book, "tested.by_statute")["joint(25%)"] == approx(
            by_form(book, "forms.amount")["joint(25%)"] * joint(0.25, 0.05) / life(63, 0.05)
        )
        assert by_form(book, "payable.later")["joint(75%) popup"] == approx(180_000)
        assert by_form(book, "payable.survivor")["joint(50%)"] == approx(90_000)
        plans = xlpension.annuity(GATT, 63, 0.06, frequency=12)
        assert paid["lump sum"] == approx(180_000 * min(plans, life(63, 0.055), 1.05 * life(63)))

        popup = paid["joint(75%) popup"]
        popped = (180_000 - popup) * value(lambda _, t: alive(63, t) * (1 - alive(58, t)))
        assert worth["joint(75%) popup"] == approx(popup * joint(0.75) + popped)
        ten_years = value(lambda year, _: year < 10)
        assert by_form(book, "raised.amount")["certain only(10)"] == approx(250_000 * life(63) / ten_years)
        assert by_form(book, "payable.relative")["life"] == approx(life(63) / joint(0.5))
        assert "change some of these amounts" in book["us_warning"]
        assert book.failures() == []


def test_high_rates_bring_in_the_105_percent_test_but_not_for_a_small_employer(book):
    with book.changed(**member(65, 250_000), **rates(0.08)):
        assert by_form(book, "raised.amount")["lump sum"] == book.column("forms.amount")[1]
        assert by_form(book, "payable.amount")["lump sum"] == approx(180_000 * 1.05 * life(65, 0.08))
        with book.changed(Small_Employer="yes"):
            plans = xlpension.annuity(GATT, 65, 0.06, frequency=12)
            assert by_form(book, "payable.amount")["lump sum"] == approx(180_000 * plans)


def test_a_lump_sum_has_the_plans_increases_and_is_limited_as_a_level_pension(book):
    with book.changed(**plan(increase=0.03), **rates(*SEGMENTS), Increases_Capped="yes"):
        lump_sum = 100_000 * life(65, increase=0.03)
        assert by_form(book, "raised.amount")["lump sum"] == approx(lump_sum)
        tests = [by_form(book, f"tested.{basis}")["lump sum"] for basis in ("by_plan", "by_statute", "by_rates")]
        factors = [xlpension.annuity(GATT, 65, 0.06, frequency=12), life(65, 0.055), 1.05 * life(65)]
        assert tests == approx([lump_sum / factor for factor in factors])


def test_the_floor_is_of_the_plans_own_form_with_segments_from_the_start(book):
    with book.changed(**member(57, 10_000), **early("40%", "certain(10)"), **rates(*SEGMENTS)):
        floor = 10_000 * value(lambda year, time: (year >= 8) * alive(57, 8 if year < 18 else time))
        assert book["least_lump_sum.value"] == approx(floor)
        by_form_at = [xlpension.conversion(GATT, age, 0.06, "certain(10)", frequency=12) for age in (62, 57)]
        assert book["us_plan_ratio"] == approx(by_form_at[0] / by_form_at[1])


@pytest.mark.parametrize(("age", "full", "deaths"), [(55, 62, (55, 7, 1)), (70, 65, (65, 5, -1))])
def test_forfeiture_at_death_and_a_plan_with_no_ratio(book, age, full, deaths):
    with book.changed(**member(age, 1_000), Forfeited_At_Death="yes", Plan_Age_Ratio="none"):
        moved = 1.05 ** (age - full) * alive(*deaths[:2]) ** deaths[2] * life(full, 0.05) / life(age, 0.05)
        assert book["for_age"] == approx(180_000 * moved)


def test_high_three_pay_is_within_each_years_limit_and_may_not_apply(book):
    with book.changed(**member(65, 1_000, pay=900_000)):
        assert book["high_three"] == approx((205_000 + 210_000 + 220_000) / 3)  # pay years begin on 22 December
        with book.changed(Pay_Limit_Applies="no", High_Three_Pay=5):
            assert book["limit"] == 180_000


def test_nothing_is_said_where_nothing_changes_or_the_rules_are_off(book):
    with book.changed(**forms("life")):
        assert book["us_warning"] == " "
    with book.changed(US_Rules="no", Applicable_Table=None, First_Segment_Rate=None):
        assert (book["us_warning"], book["limit"], book["us_is_shown"], book.failures()) == (" ", " ", False, [])


BESIDE = [["name", "on", "amount", "ends"], ["pension", "retirement", "earned", None], ["extra", "retirement", 9, 67]]


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"Applicable_Table": None, "Third_Segment_Rate": "missing"}, "Enter Applicable_Table, Third_Segment_Rate."),
        ({"Leaving_Date": date(2031, 1, 1)}, "Tables has no limit_415b for 2031."),
        ({"Applicable_Table": "IRS 2026 417(e)"}, "Enter IRS 2007 417(e) as Applicable_Table."),
        ({"High_Three_Pay": 50_000, "Facts_Of": "another"}, "If they are of M, enter that id as Facts_Of."),
        ({"Payments_A_Year": 4}, "only for monthly pensions"),
        ({"Plan": BESIDE}, "a temporary pension or a lump sum beside"),
        (forms("life", "refund"), "not worked out for the form cash refund"),
    ],
)
def test_what_cannot_be_worked_out_is_withheld_by_name(book, inputs, said):
    with book.changed(**inputs):
        assert said in book["us_warning"]
        assert book.column("payable.amount")[1] == " "
        assert book.failures() == []


def test_a_deferred_member_needs_the_facts_that_the_census_lacks(book):
    census = [["id", "status", "sex", "age", "benefit", "earned", "married"], ["M", "deferred", "M", 65, 9_000, 0, "N"]]
    with book.changed(Census=census, Member="M", Basis=book.basis_with(retirement_age=65)):
        assert book["us_no_limit"] == "Enter Participation_Years and Service_Years."
        with book.changed(Participation_Years=5, Service_Years=5, High_Three_Pay=16_000):
            assert by_form(book, "payable.amount")["life"] == approx(8_000)


def test_every_check_can_fail(book):
    words = "Minimum_Applies Lump_Sum_Of Pay_Limit_Applies Forfeited_At_Death Increases_Capped Small_Employer"
    wrong = dict.fromkeys(f"{words} Never_In_DC_Plan No_Age_Reduction High_Three_Pay".split(), "x")
    wrong |= rates(5, -0.01, "5%/6%") | {"Participation_Years": -1, "Service_Years": 1998, "Plan_Age_Ratio": 90}
    wrong |= {"Earlier_Age_Limit": -1, "Employee_Accrued": -1}
    with book.changed(**wrong):
        assert not book.book.errors()
        assert len(failed(book.book)) == len(wrong)
        assert all(name in book["us_warning"] for name in wrong)
    for inputs in (
        {"US_Rules": "maybe"},
        {"Applicable_Table": "no such table"},
        {**member(65, 9, spouse=60), "QJSA_Form": "lump sum"},
    ):
        with book.changed(**inputs):
            (failure,) = book.failures()
            assert list(inputs)[-1] in failure
