"""The `ramsay` workbook's separate funds, its first page, and what it does with a user's own inputs."""

from datetime import date

import pytest
from edited_books import EditedBook
from template_books import shipped

import xlpension
from xlpension.templates.papers.ramsay import example

pytestmark = pytest.mark.filterwarnings("ignore::xlpension.PensionWarning")

OWN = [example.CENSUS[0], ["A1", "active", 45, 10, 300, 50_000, 7_500], ["R1", "retired", 70, None, 90, None, 20_000]]
OWN_LATER = [
    example.SECOND_CENSUS[0],
    ["A1", "active", 46, 11, 280, 53_000, 8_250],
    ["A1", "deferred", 46, 11, 20, None, 8_250],
]
OWN_LATER += [
    ["R1", "retired", 71, None, 87, None, 20_400],
    ["R1", "dead", 71, None, 3],
    ["N1", "active", 25, 0, 9, 30_000, 0],
]


def funds(book, reference):
    return book[f"Separate funds!{reference}"]


def notice(book):
    return dict(book.book["Headlines"])["Take note"]


@pytest.fixture(scope="module")
def own():
    return EditedBook("ramsay")


def test_each_fund_has_its_own_gain_and_the_retirement_gains_cancel():
    book = shipped("ramsay")
    # Nine retire on 24,000. The factors at 65 are those of Table A-2, and psi is that of Table A-6.
    for basis, factor in {"traditional": 8.638290, "individual": 9.431436}.items():
        assert funds(book, f"to_pensioners.{basis}") == pytest.approx(1_900_000 - 216_000 * factor, abs=0.2)
        assert funds(book, f"to_actives.{basis}") == pytest.approx(216_000 * factor - 1_900_000, abs=0.2)
        for method in ("PUC", "EAN"):
            assert funds(book, f"both.{method}_{basis}") == pytest.approx(book[f"Gains!{method}_gain.{basis}"])
        assert funds(book, f"p_payments.{basis}") == pytest.approx(book[f"Sources!PUC_pension_payments.{basis}"])
        assert funds(book, f"p_other.{basis}") == funds(book, f"a_other.PUC_{basis}") == 0
    paid = sum(134_000 / 12 * 1.08 ** (1 - month / 12) for month in range(12))
    assert funds(book, "p_interest.traditional") == pytest.approx(2_845_000 - 1_080_000 - 1_900_000 + paid)
    assert funds(book, "set_up.group") == pytest.approx(216_000 * 8.638290 * book["second_psi.plan"], abs=0.2)


def test_the_summary_compares_like_with_like():
    book = shipped("ramsay")
    lines = [f"Summary!{line}" for line in ("cost_PUC", "totals_EAN", "totals_FIL", "cost_AAN", "cost_AGG")]
    assert [book[f"{line}.group"] / book[f"{line}.traditional"] for line in lines] == pytest.approx([1] * 5, abs=0.001)
    assert book["totals_EAN.group"] > book["totals_EAN.traditional"]
    assert notice(book) == "nothing is withheld"


def test_the_annuity_and_insurance_at_65():
    book = shipped("ramsay")
    assert [book["by_udd"], book["shortcut"]] == pytest.approx([8.638290, 8.646812], abs=1e-6)
    assert 12 * (1 - 1.08 ** (-1 / 12)) * book["by_udd"] + book["insurance"] == pytest.approx(1)


@pytest.mark.slow
def test_a_fund_at_the_percentile_has_that_chance(own):
    with own.changed(Group_Fund=own["first_percentile.plan"]):
        assert own["Group!chance"] == pytest.approx(0.5)


@pytest.mark.slow
def test_a_transfer_moves_gain_from_one_fund_to_the_other(own):
    before = [funds(own, line) for line in ("to_actives.traditional", "both.PUC_traditional")]
    with own.changed(Transfer=2_000_000, Transfer_Time=0.25, New_Pensions_Paid=13_400):
        moved = 2_000_000 * 1.08**0.75 - 1_900_000 - own["paid_out.amount"] / 10
        after = [funds(own, line) for line in ("to_actives.traditional", "both.PUC_traditional")]
        assert after == pytest.approx([before[0] - moved, before[1]])
        assert own.failures() == []


@pytest.mark.slow
@pytest.mark.parametrize("second", [example.SECOND_CENSUS, example.SECOND_CENSUS[:1]], ids=["Ramsay's", "empty"])
def test_the_second_year_is_withheld_beside_a_census_of_ones_own(own, second):
    with own.changed(Census=OWN, Second_Census=second):
        assert own.failures() == []
        withheld = ("Gains!PUC_gain", "Sources!PUC_unexplained", "Second year!FIL_nc", "Separate funds!to_actives")
        assert {own[f"{line}.traditional"] for line in withheld} == {" "}
        assert "The second valuation is withheld" in notice(own) and "example's: Assets, Plan" in notice(own)
        expected = xlpension.value(OWN, *(own.book[name] for name in ("Plan", "Basis", "Tables")), "PUC", "normal_cost")
        assert own["Summary!cost_PUC.traditional"] == pytest.approx(expected)


@pytest.mark.slow
def test_two_years_of_ones_own_on_another_basis(own):
    plan = [["name", "on", "amount", "starts"], ["pension", "retirement, withdrawal", example.PLAN[1][2], 65]]
    basis = {"interest": 0.05, "retirement_age": 65, "mortality": 826, "setback": 2, "withdrawal": 0.03}
    basis |= {"pay_growth": 0.03, "exit_timing": "end"}
    inputs = {"Plan": plan, "Basis": [list(row) for row in basis.items()], "Tables": [[None]]}
    with own.changed(Census=OWN, Second_Census=OWN_LATER, **inputs):
        assert own.failures() == []
        assert "Separate funds is withheld" in notice(own) and "One life shows the paper's table" in notice(own)
        with own.changed(Pensioners_Fund=2_000_000):
            assert own.failures() == []
            factor = xlpension.annuity(826, 46, 0.05, defer=19, setback=2)
            assert funds(own, "set_up.traditional") == pytest.approx(20 * 8_250 * factor)
            assert funds(own, "both.EAN_individual") == pytest.approx(own["Gains!EAN_gain.individual"])


@pytest.mark.slow
def test_the_second_valuation_is_a_year_later_for_members_given_by_dates(own):
    def dated(census, year):
        rows = [[*row[:2], date(year - row[2], 1, 1), *row[3:]] for row in census[1:]]
        return [[*census[0][:2], "birth_date", *census[0][3:]], *rows]

    lines = ("Gains!PUC_gain.individual", "Gains!EAN_gain.group", "Second year!FIL_nc.group", "second_sd.plan")
    lines += ("second_traditional_lives.puc_al@2", "second_traditional_lives.projected_benefit@2")
    lines += ("Expected!new_entrant_pvfb.traditional",)
    by_age = [own[line] for line in lines]
    inputs = {"Census": dated(example.CENSUS, 1991), "Second_Census": dated(example.SECOND_CENSUS, 1992)}
    with own.changed(Basis=own.basis_with(valuation_date=date(1991, 1, 1)), **inputs):
        assert own.failures() == []
        assert [own[line] for line in lines] == pytest.approx(by_age)
