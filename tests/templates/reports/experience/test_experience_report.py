"""The `experience` report: its pages, its proposed rates, and its History from one year to the next."""

import csv
from datetime import date

import numpy as np
import pytest
from edited_books import EditedBook
from studied_lives import BASIS, PLAN, censuses
from users_books import run

import xlpension
from xlpension.books import limits
from xlpension.books.roll import filled_rows, roll
from xlpension.cells import as_rows
from xlpension.templates.starting import blank, brought_forward

pytestmark = pytest.mark.slow

YEARS = censuses(80, 3, seed=8)


@pytest.fixture(scope="module")
def book():
    return EditedBook("experience")


def figures(book, reference):
    return [cell for cell in book.column(reference) if cell != " "]


def test_the_example_studies_its_three_ranges(book):
    assert figures(book, "dates.source") == ["History"] * 3 + ["Prior census", "Census"]
    opening = [row[2] for row in book.rows("History")] + [row[1] for row in book.rows("Prior_Census")]
    assert book["overall.exposure@1"] == opening.count("active")
    assert sum(figures(book, "chosen.actual")) == book["overall.actual@2"]
    assert "withdrawals" in book["finding"]


@pytest.mark.parametrize("rate", ["proposed_withdrawal(service)", "withdrawal_factor(service) * {0}"])
def test_the_proposed_rates_can_be_pasted_and_move_each_ratio_by_its_credibility(book, rate):
    ratios, weights = (np.array(figures(book, f"weighted.{column}")) for column in ("ratio", "credibility"))
    present, cannot_retire = dict(book.rows("Basis"))["withdrawal"], "NOT(OR(age >= 65, AND(age >= 55, service >= 10)))"
    basis = book.basis_with(withdrawal=f"IF({cannot_retire}, {rate.format(present)}, 0)")
    tables = [*filled_rows(book.book, "Tables"), [], *book.book["Proposed_Rates"]]
    with book.changed(Tables=tables, Basis=basis):
        assert book.failures() == []
        assert figures(book, "weighted.ratio") == pytest.approx(ratios / (1 + weights * (ratios - 1)))


def test_a_band_in_which_all_may_retire_has_no_rate_of_withdrawal_and_a_valuation_that_needs_one_is_refused(book):
    *_, last = (row for row in book.book["Proposed_Rates"] if row[0] != " ")
    assert last == [35, 1, " "]
    assert book["no_rate"].startswith("A rate is blank")
    young = [["id", "age", "service"], ["a", 53, 35]]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "withdrawal": "proposed_withdrawal(service)"}
    plan = [["name", "on", "amount"], ["flat", "retirement", 100]]
    with pytest.raises(xlpension.PensionError, match="no value at service 35"):
        xlpension.value(young, plan, basis, book.book["Proposed_Rates"], "UC", "pvfb")


def test_a_factor_for_mortality_can_be_pasted(book):
    with book.changed(Decrement="pensioner_deaths_by_amount"):
        ratios, factors = (np.array(figures(book, f"weighted.{column}")) for column in ("ratio", "factor"))
        tables = [*filled_rows(book.book, "Tables"), [], *book.book["Proposed_Rates"]]
        basis = book.basis_with(multiplier="pensioner_deaths_by_amount_factor(sex)")
        with book.changed(Tables=tables, Basis=basis):
            assert book.failures() == []
            assert figures(book, "weighted.ratio") == pytest.approx(ratios / factors, rel=1e-3)


def test_a_grouping_may_be_a_formula_and_a_wrong_one_says_why(book):
    with book.changed(Grouping="10*INT(age/10)", Study_Years=2):
        assert figures(book, "chosen.group") == [20, 30, 40, 50, 60] and book["years_studied"] == 2
    with book.changed(Grouping="tier"):
        assert "tier" in book["chosen_found@corner"] and len(book.failures()) == 1


def test_those_who_vanish_are_listed(book):
    census = book.rows("Census")
    with book.changed(Census=census[:100] + census[101:]):
        assert figures(book, "Vanished!listed.id") == [census[100][0]] and book.failures() == []


def test_the_examples_earlier_years_are_not_studied_with_a_clients_census():
    book = EditedBook("experience")
    for name, rows in {"Census": as_rows(YEARS[1]), "Plan": PLAN, "Basis": list(map(list, BASIS.items()))}.items():
        book.book[name] = rows
    assert book.failures() == [] and book["why_not"].startswith("A study needs two or more")
    book.book["Prior_Census"] = as_rows(YEARS[0])
    assert book.failures() == [] and figures(book, "dates.source") == ["Prior census", "Census"]
    book.book["History"] = as_rows(YEARS[0].assign(census_date=date(2022, 1, 1)))
    assert "2022-01-01 and 2025-01-01 are not a year apart" in book["why_not"] and book.failures()


def test_roll_keeps_each_year_though_the_census_changes_its_columns(tmp_path):
    book, path = blank("experience,benefits"), tmp_path / "2025.xlsx"
    monthly = YEARS[1].assign(pay=YEARS[1]["pay"] / 12, site="North").rename(columns={"pay": "Wage"}).iloc[:, ::-1]
    basis = [[name, value] for name, value in BASIS.items() if name != "valuation_date"]
    header, dated = ["name", "value", "experience", "benefits"], ["valuation_date", date(2025, 1, 1)]
    inputs = {"Plan_Name": "Ours", "Valuation_Date": date(2025, 1, 1), "Plan": PLAN, "Prior_Census": as_rows(YEARS[0])}
    inputs |= {"benefits_Accrued_Benefit": "500 * credited", "benefits_Normal_Age": 65}
    inputs["Prior_Basis"] = [header, ["valuation_date", date(2024, 1, 1)]]
    inputs["Basis"] = [header, dated, *basis, ["pay_period", "monthly"], ["census_columns", "Wage = pay"]]
    for name, value in inputs.items():
        book[name] = value
    book.save(path)
    with (tmp_path / "2025.csv").open("w", newline="") as file:
        csv.writer(file).writerows(as_rows(monthly))
    result = run("roll", path, "--census", file.name, "-o", tmp_path / "2026.xlsx")
    assert "experience_History now holds the censuses of 2024-01-01 to 2025-01-01" in " ".join(result.output.split())

    book = xlpension.Book(tmp_path / "2026.xlsx")
    book["Basis"], book["Census"] = [header, ["valuation_date", date(2026, 1, 1)], *basis], as_rows(YEARS[2])
    roll(book)
    book["Census"] = as_rows(YEARS[3])
    alone = brought_forward(book, "experience")[0]
    assert alone.errors() + alone.failed_checks() == []
    history = [each.assign(census_date=date(year, 1, 1)) for year, each in enumerate(YEARS, 2024)]
    wanted = xlpension.study([as_rows(history[0])[0], *(r for h in history for r in as_rows(h)[1:])], PLAN, BASIS, "")
    headlines = dict(alone["Headlines"])
    assert (headlines["Years studied"], headlines["Years of life"]) == (3, wanted["exposure"].iloc[3:6].sum())
    assert alone["Next_Prior_Pay_Ratio"] == pytest.approx(wanted["ratio"].iloc[-1])


@pytest.mark.parametrize(("cells", "said"), [(8000, "2025-01-01 to 2026-01-01. The earlier"), (100, "is left empty")])
def test_roll_says_what_a_workbook_cannot_hold(monkeypatch, cells, said):
    monkeypatch.setattr(limits, "HISTORY_CELLS", cells)
    done = " ".join(roll(EditedBook("experience").book))
    assert said in done and "cannot be kept in a file" in done
