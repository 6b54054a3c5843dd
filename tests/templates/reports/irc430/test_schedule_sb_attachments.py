"""The attachments to Schedule SB, against plain loops."""

from datetime import date

import pytest
from edited_books import EditedBook
from failing_checks import with_wrong_results
from funding_loops import segments
from standards_books import assert_figures, assert_sound, failures
from standards_loops import TABLE, Member, by_year, census, exits, pension, worth

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::xlpension.errors.PensionWarning")]

PLAN = [["name", "on", "amount", "starts"], ["pension", "retirement, withdrawal", "600 * credited", 65]]
BASIS = [["interest", "4%/5%/6%"], ["mortality", TABLE], ["retirement_age", 65], ["withdrawal", 0.05]]
MEMBERS = [
    Member("A1", "active", 30, 4, 50_000, count=3),
    Member("D1", "deferred", 52, benefit=6_000),
    Member("R1", "retired", 74, benefit=21_000),
    Member("B1", "beneficiary", 80, benefit=4_000),
]
SPOT = segments(0.04, 0.05, 0.06)


@pytest.fixture(scope="module")
def book():
    book = EditedBook("irc430")
    book.fill_in(Census=census(MEMBERS, "count"), Plan=PLAN, Basis=BASIS, Prior_Census=[[None]])
    book.fill_in(Assets=100_000, Prior_Prefunding=0, Prior_Bases=[[None]], Averaging_Years=0, Segment_Rates=[[None]])
    book.fill_in(Contributions=[[None, 0]], Prior_Minimum=0, Prior_Quarterly=0)
    return book


def test_fifty_years_of_accrued_benefits_by_status(book):
    active = [
        (when, chance * amount)
        for time, cause, chance in exits(30, 4, 65, lambda *_: {"withdrawal": 0.05})[0]
        for when, amount in pension(3 * 600 * 4, 30 + time, time, 65)
        if cause != "death"
    ]
    in_payment = pension(21_000, 74, 0) + pension(4_000, 80, 0)
    for key, flows in {"active": active, "deferred": pension(6_000, 52, 0, 65), "in_payment": in_payment}.items():
        assert book.column(f"projected.{key}") == pytest.approx(by_year(flows, 51))
        assert_figures(book, {f"projected_value.{key}": worth(flows, SPOT)})
    assert book.column("projected.year") == [*range(2026, 2076), "Later"]


def test_the_bases_are_listed_without_gaps(book):
    with book.changed(Prior_Bases=[[None, None], [-900, 13], [None, None], [2_000, 11]], Prior_Waivers=[[None], [500]]):
        kinds, worths, dates, left, installments = (
            book.column(f"base_schedule.{key}") for key in ("kind", "worth", "set_up", "left", "installment")
        )
        assert kinds[:5] == ["Shortfall"] * 3 + ["Waiver", " "]
        assert dates[:4] == [(date(year, 1, 1) - date(1899, 12, 30)).days for year in (2026, 2024, 2022, 2024)]
        assert (left[:4], installments[1:4]) == ([15, 13, 11, 4], [-900, 2_000, 500])
        rows = zip(installments[:4], left, strict=False)
        assert worths[:4] == pytest.approx([worth([(t, each) for t in range(int(n))], SPOT) for each, n in rows])
        assert_figures(book, {"all_bases_worth": book["shortfall"]})
    with book.changed(Assets=9e6):
        assert set(book.column("base_schedule.kind")) == {" "}
        assert_sound(book)


def test_wrong_results_fail_the_checks(book, tmp_path):
    failed = " ".join(map(str, with_wrong_results(book.book, tmp_path / "wrong.xlsx").failed_checks()))
    assert "three groups, discounted, equal the funding target" in failed
    assert "three groups add up to the whole plan's" in failed


def test_a_base_that_is_typed_over_fails_the_check(book):
    book["base_schedule.worth@1"] = 1  # so this test comes last
    assert "holds every shortfall and waiver base" in failures(book)
