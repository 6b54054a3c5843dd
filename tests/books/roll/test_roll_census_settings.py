"""Each year's census is read with its own year's settings, and one that is in a file can be rolled."""

import pytest
from accounted import BASIS, PLAN, rows, valued
from standards_books import assert_sound, enter, ledger, next_year, opened
from users_books import CENSUS, liability, pension_workbook, run, saved

import xlpension
from xlpension import Book
from xlpension.books import limits
from xlpension.cells import without_empty_end

FIRST = "id,sex,age,service,Pay 2024,Pay 2025\n1,M,45,10,48000,50000"
SECOND = "id,sex,age,service,Pay 2025,Pay 2026\n1,M,46,11,50000,55000"
OLD, NEW = BASIS | {"census_columns": "Pay 2025 = pay"}, BASIS | {"census_columns": "Pay 2026 = pay"}


def test_a_census_valued_on_another_years_basis():
    assert valued(SECOND, basis=OLD, census_basis=NEW) == valued(SECOND, basis=NEW)
    assert valued(SECOND, basis=OLD | {"pay_period": "monthly"}, census_basis=NEW) == valued(SECOND, basis=NEW)


def test_a_rise_in_pay_is_experience():
    def pay_gain(**options):
        return xlpension.gains(rows(FIRST), PLAN, OLD, "", rows(SECOND), "PUC", row="pay", column="gain", **options)

    loss = valued(SECOND, basis=NEW)[0] - valued(SECOND, basis=OLD)[0]
    assert pay_gain(next_census_basis=NEW) == pytest.approx(-loss)
    assert pay_gain(next_basis=NEW | {"valuation_date": "2027-01-01"}) == pytest.approx(-loss)
    with pytest.warns(
        xlpension.PensionWarning, match='Next census row 1, column 6: Nothing reads column F \\("Pay 2026'
    ):
        assert pay_gain() == pytest.approx(0)


@pytest.mark.slow
def test_asc715_discloses_a_rise_in_pay_as_experience():
    basis = {name: value for name, value in OLD.items() if name != "valuation_date"}
    book = opened("asc715", Census=rows(FIRST), Plan=PLAN, Basis=basis | {"valuation_date": 46022})
    assets = book.book["Assets"]
    paid = dict.fromkeys(["Contributions", "Benefits_Paid", "Lump_Sums_Paid", "Expenses_Paid", "Investment_Return"], 0)
    next_year(book, Census=rows(SECOND), Expected_Contributions=0, **ledger(assets, **paid))
    assert any("Pay 2026" in problem.message for problem in book.book.warnings())
    before, experience = book["Obligation!pbo"], book["Obligation!experience"]
    enter(book, Basis=basis | {"valuation_date": 46387, "census_columns": "Pay 2026 = pay"})
    assert_sound(book)
    assert book["Obligation!pbo"] == pytest.approx(1.1 * before)
    assert book["Obligation!assumed"] == pytest.approx(0, abs=1e-6)
    assert book["Obligation!experience"] - experience == pytest.approx(0.1 * before)
    assert book["Experience!source_3"] == pytest.approx(0.1 * before)


@pytest.mark.parametrize(("room", "kept"), [(100, CENSUS), (10, CENSUS[:1])])
def test_a_census_too_large_for_the_workbook_is_rolled_from_its_file(room, kept, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CENSUS_ROWS_WRITTEN", 2)
    monkeypatch.setattr(limits, "PRIOR_CENSUS_CELLS", room)
    source = pension_workbook()
    source.create_sheet("Prior")
    for name, cells in {
        "Prior_Census": "Prior!$A$1:$E$1",
        "Opening": "Results!$D$1",
        "Next_Opening": "Results!$B$1",
    }.items():
        source.defined_names[name] = type(source.defined_names["Plan"])(name, attr_text=cells)
    book, file, rolled = saved(source, tmp_path / "book.xlsx"), tmp_path / "members.csv", tmp_path / "next.xlsx"
    file.write_text("".join(",".join(map(str, row)) + "\n" for row in CENSUS))
    assert run("report", book, "-o", book, "--census", file).exit_code == 0
    assert "--census" in run("roll", book, "-o", rolled).stderr
    result = run("roll", book, "-o", rolled, "--census", file)
    assert result.exit_code == 0
    assert ("will not be split" in result.stderr) == (kept is not CENSUS)
    after = Book(rolled)
    assert after["Opening"] == pytest.approx(liability(CENSUS[1:]))
    assert (after["Prior_Census"], without_empty_end(after["Census"])) == (kept, CENSUS[:1])
