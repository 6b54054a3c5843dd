"""`xlpension new`: blank, from a census, from an earlier workbook, and with a report of one's own."""

from datetime import date

import pytest
from project_paths import DOCS, RELEASES, WORKBOOKS
from template_books import layout
from typer.testing import CliRunner

from xlpension import Book, PensionError
from xlpension.books.book import contents
from xlpension.books.roll import filled_rows, roll
from xlpension.cli.app import app
from xlpension.templates import starting
from xlpension.templates.catalogue import REPORTS

RELEASE_1 = RELEASES / "1"
RELEASED = [report for report in REPORTS if (RELEASE_1 / f"{report}.xlsx").exists()]
CENSUS = "id,status,sex,birth_date,hire_date,pay,benefit\na,active,F,1986-01-01,2016-01-01,50000,\n"
PLAN = [["name", "on", "amount", "form"], ["lump_sum", "retirement", "10% * pay * credited", "lump sum"]]
BASIS = [
    ["interest", 0.05],
    ["valuation_date", date(2026, 1, 1)],
    ["retirement_age", 65],
    ["mortality", 826],
    ["death", 0],
]


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    return result.exit_code, " ".join(result.output.replace("│", " ").split())


def faults(book):
    return [str(problem) for problem in book.errors() + book.failed_checks()]


def test_from_a_census_to_a_final_report_with_no_example_in_it(tmp_path):
    (tmp_path / "census.csv").write_text(CENSUS)
    status, said = run("new", tmp_path / "client.xlsx", "--census", tmp_path / "census.csv")
    assert status == 0 and "Missing Plan, a value in the Basis, Valuation_Date, Assets" in said
    book = Book(tmp_path / "client.xlsx")
    assert book["Assets"] == book["Plan_Name"] == book["Interest"] == "missing"
    assert contents(book).area("Census").height == 5001
    book["Plan"], book["Basis"], book["Valuation_Date"], book["Assets"] = PLAN, BASIS, date(2026, 1, 1), 4000
    book["Illustration"] = "no"
    assert faults(book) == ["Checks!B5: Check failed: A final report has the plan's name"]
    book["Plan_Name"], book["Currency"] = "Acme", "CAD"
    assert faults(book) == []
    assert book["Next_Prior_Unfunded"] == pytest.approx(50_000 / 1.05**25 - 4000, abs=0.05 * 50_000 / 365)
    assert book["Summary!A2"] == "Actuarial valuation at 1 January 2026. Amounts are in CAD."
    roll(book)
    assert book["Illustration"] == "yes"


@pytest.mark.parametrize("report", RELEASED)
def test_a_report_alone_keeps_the_names_of_release_1(report):
    assert set(Book(RELEASE_1 / f"{report}.xlsx").names) <= {*layout(report).names, "Checks"}


@pytest.mark.slow
@pytest.mark.parametrize("report", REPORTS)
def test_a_blank_report_has_no_number_but_its_policies(report):
    book = starting.blank(report)
    assert faults(book) and "Census" in book["Summary!A4"]
    typed = contents(book).constants_in(contents(book).area("Inputs!A1:I400")).values()
    assert max(cell for cell in typed if type(cell) is float) <= (
        10_000 if report == "risk" else 2000
    )  # Paths; Exact_Limit
    assert filled_rows(book, "Prior_Census") == []
    assert bool(filled_rows(book, "Tables")) == (report in ("irc430", "benefits"))  # the law's figures


@pytest.mark.slow
@pytest.mark.parametrize("report", RELEASED)
def test_a_workbook_of_release_1_comes_forward_with_the_same_results_and_rolls(report):
    old = Book(RELEASE_1 / f"{report}.xlsx")
    old["Assets"] += 1000
    if "Investment_Return" in old.names:
        old["Investment_Return"] += 1000
    new, names, notes = starting.brought_forward(old, None)
    assert (names, notes, faults(new)) == (report, [], [])
    results = [name for name in old.names if type(old[name]) is float]
    assert len(results) > 15
    # An attainment percentage is now cut off at 0.01%.
    for name in results:
        assert new[name] == pytest.approx(old[name], abs=1e-4 if name.endswith(("Attainment", "Funded")) else 1e-6), (
            name
        )
    left = dict(map(tuple, new["Headlines"]))["Still the example's"].split(", ")
    assert "Plan_Name" in left and "Assets" not in left
    assert "Missing until you fill them in" in roll(new)[-1]


@pytest.mark.slow
def test_adding_a_report_keeps_the_inputs_and_says_what_it_could_not_carry():
    old = Book(RELEASE_1 / "valuation.xlsx").to_openpyxl()
    first_margin = next(cell for row in old["Forecast inputs"] for cell in row if cell.value == "A").offset(1, 0)
    old = Book(RELEASE_1 / "valuation.xlsx")
    old[f"'Forecast inputs'!{first_margin.coordinate}"], old["Assets"] = -0.07, "=30000000+1"
    old["Prior_Bases"] = [[date(2020, 1, 1), 900_000, 9]]
    new, _, notes = starting.brought_forward(old, "valuation,irc430")
    assert new["valuation_Contribution"] == pytest.approx(old["Contribution"])
    assert new["valuation_Forecast_Margins"][0] == [-0.07, -0.2, -0.015]
    assert new["irc430_Assets"] == "missing" and filled_rows(new, "irc430_Prior_Bases") == []
    assert notes[0] == "Carried as values, without their formulas: Assets." and notes[1].endswith("all: irc430.")

    _, _, notes = starting.brought_forward(old, "gasb")
    assert all(name in notes[0] for name in ("Assets", "Prior_Bases", "Forecast_Hires"))


@pytest.mark.slow
@pytest.mark.parametrize("reports", ["public", "public,risk"])
def test_what_is_said_of_the_examples_figures_comes_forward(reports):
    old = Book(WORKBOOKS / "public.xlsx")
    old["Own_Figures"], old["Prior_Example_Figures"] = "Plan_Name", "Assets"
    new, _, notes = starting.brought_forward(old, reports)
    assert (new["Own_Figures"], new["Prior_Example_Figures"]) == ("Plan_Name", "Assets")
    assert not [note for note in notes if "_Figures" in note]


def test_a_member_below_the_earlier_census_is_not_lost_silently():
    old = Book(RELEASE_1 / "ias19.xlsx")
    old["Census!A5002"] = "one more"
    (note,) = starting.brought_forward(old, None)[2]
    assert note.startswith("Not carried") and note.endswith("cells beside Census.")


def test_an_error_in_an_earlier_input_is_refused_by_its_cell():
    old = Book(RELEASE_1 / "ias19.xlsx")
    old["Census!F3"] = "=1/0"
    with pytest.raises(PensionError, match="Census!F3, in Census of the earlier workbook, holds #DIV/0!"):
        starting.brought_forward(old, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--template", "valuation,puc"], "puc is a workbook of its own"),
        (["--template", "gasb,gasb"], "named twice"),
        (["--template", "valuation,irc340"], "Did you mean irc430"),
        (["--template", "factors", "--blank"], "cannot be combined, start blank"),
        (["--template", "absent.py"], "There is no file absent.py"),
        (["--blank", "--from", WORKBOOKS / "gasb.xlsx"], "blank or from another"),
        (["--from", WORKBOOKS / "factors.xlsx"], "no name Census"),
    ],
)
def test_what_cannot_be_made_is_refused(tmp_path, options, message):
    status, said = run("new", tmp_path / "client.xlsx", *options)
    assert status and message in said
    assert list(tmp_path.iterdir()) == []


def documented_report():
    return (DOCS / "development" / "writing-templates.md").read_text().split("```python\n")[1].split("```")[0]


@pytest.mark.slow
def test_the_manuals_report_of_ones_own_combines_and_rolls(tmp_path):
    (tmp_path / "buyout.py").write_text(documented_report())
    status, said = run("new", tmp_path / "client.xlsx", "--template", f"irc430,{tmp_path / 'buyout.py'}")
    assert status == 0 and "buyout: Missing buyout_Assets" in said
    book = Book(tmp_path / "client.xlsx")
    book["buyout_Assets"], book["buyout_Interest"] = 30_000_000, 0.04
    accrued = book.evaluate('PEN_VALUE(Census,Plan,Basis,Tables,"UC","liability","interest",0.04)')
    assert faults(book) == [] and book["buyout_Premium"] == pytest.approx(accrued * 1.05)
    roll(book)
    assert book["buyout_Prior_Premium"] == pytest.approx(accrued * 1.05)


def test_a_mistake_in_a_report_of_ones_own_is_told_by_its_line(tmp_path):
    (tmp_path / "mine.py").write_text('TITLE = "Mine"\n\ndef add(report):\n    report.valu("UC")\n')
    status, said = run("new", tmp_path / "client.xlsx", "--template", tmp_path / "mine.py")
    assert status == 1 and "mine.py, line 4: AttributeError" in said
