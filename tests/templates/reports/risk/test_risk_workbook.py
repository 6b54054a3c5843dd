"""The `risk` workbook as a whole: its checks, and its place beside `public`."""

import pytest
from failing_checks import failed, never_failed, with_wrong_results
from risk_books import BASIS, POLICY, RETURNS, SHARED, YEARS, BlankBook, simple_book

from xlpension.books.report_names import prefixes
from xlpension.functions import _forecast_inputs
from xlpension.templates import starting

pytestmark = pytest.mark.slow

RESULTS = ("Level_Rate", "Certain_Rate", "Chance_Low")
WRONG = {
    "Fund_Return": 7,
    "Fund_Return_Is": "mode",
    "Volatility": 12,
    "Paths": 10.5,
    "Seed": -1,
    "Employer_Pays": 20,
    "Low_Funded_Ratio": 50,
    "High_Contribution": 30,
    "Shock_Margins": [[-30, "low"]],
    "Objective": "all",
    "Objective_Share": 100,
    "Objective_Years": 31,
    "Confidence": 75,
    "Return_Paths": [[0.05] * YEARS],
}


def results(book, prefix=""):
    return [book[prefix + name] for name in RESULTS]


@pytest.fixture(scope="module")
def alone():
    return simple_book()


@pytest.fixture(scope="module")
def beside():
    """Named in the wrong order, and with the interest in the column public alone."""
    book = BlankBook("risk,public")
    basis = [["name", "value", "public"], ["interest", 0.09, 0.05], *BASIS[1:]]
    book.fill_in(**SHARED | {"Basis": basis}, **{f"public_{name}": value for name, value in POLICY.items()})
    book.fill_in(**{f"risk_{name}": value for name, value in RETURNS.items()})
    return book


def test_the_members_are_projected_once(alone, monkeypatch):
    runs, project = [], _forecast_inputs.project
    monkeypatch.setattr(_forecast_inputs, "project", lambda *given: runs.append(1) or project(*given))
    with alone.changed(Basis=[["interest", 0.05123], *BASIS[1:]]):
        assert alone.failures() == [] and len(runs) == 1


def test_each_of_its_own_checks_can_fail(beside, tmp_path):
    copy = with_wrong_results(beside.book, tmp_path / "review.xlsx")
    seen = failed(copy)
    copy[beside.layout.address("risk Workings!end_short")] = 0
    copy[beside.layout.address("risk Workings!end_dry")] = 0
    seen |= failed(copy)
    with beside.changed(**{f"risk_{name}": value for name, value in WRONG.items()}):
        found = " ".join(beside.failures())
        assert [name for name in WRONG if f"risk: {name} " not in found and f"With {name}" not in found] == []
        seen |= failed(beside.book)
    with beside.changed(Basis=[["name", "value", "public", "risk"], *BASIS], risk_Confidence="high"):
        seen |= failed(beside.book)
    never = [label for label in never_failed(beside.book, seen) if label.startswith("risk")]
    assert [
        label for label in never if not any(w in label for w in ("interest_shift", "ignore", "row is", "outside"))
    ] == []


def test_beside_public_it_asks_for_nothing_twice_and_gives_the_same_figures(alone, beside):
    assert beside.failures() == []
    assert not set(beside.layout.inputs["risk"].names) & set(beside.layout.inputs["public"].names)
    assert results(beside.book, "risk_") == pytest.approx(results(alone.book))
    assert prefixes(beside.book) == ["public_"]
    with beside.changed(public_Assets="missing"):
        assert "what the public report lacks" in beside["risk Summary!warning"]
    with beside.changed(Plan=[["name", "on", "amount"], ["lump", "retirement", "nonsense"]]):
        assert "nonsense" in beside["risk Summary!finding"]


def test_from_passes_the_policy_and_the_basis_column_as_either_report_comes_or_goes(alone, beside):
    def brought(old, names):
        new, _, notes = starting.brought_forward(old, names)
        assert not [note for note in notes if note.startswith(("Results that", "Until you"))]
        return new

    expected = pytest.approx(results(alone.book))
    assert results(brought(beside.book, "risk")) == expected
    assert results(brought(alone.book, "public,risk"), "risk_") == expected
    public = BlankBook("public")
    public.fill_in(**SHARED, **POLICY)
    added = brought(public.book, "public,risk")
    assert added["risk_Volatility"] == "missing"
    for name, value in RETURNS.items():
        added[f"risk_{name}"] = value
    assert results(added, "risk_") == expected
