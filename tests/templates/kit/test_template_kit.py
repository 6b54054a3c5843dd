from datetime import date
from pathlib import Path

import kit_example
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from project_paths import DOCS

import xlpension
from xlpension.errors import PensionError
from xlpension.templates import layout
from xlpension.templates.catalogue import opened, write_calculated
from xlpension.templates.kit import Column, Formula, Template, Workforce, input_sheets, made_up_census, waterfall
from xlpension.templates.kit.page import TemplateError

TODAY = date(2026, 1, 1)


@pytest.fixture
def calculated(tmp_path):
    def calculate(template):
        template.write(tmp_path / "book.xlsx")
        return xlpension.Book(tmp_path / "book.xlsx")

    return calculate


def test_the_manual_shows_the_example_that_is_tested():
    manual = (DOCS / "development" / "writing-templates.md").read_text(encoding="utf-8")
    assert Path(kit_example.__file__).read_text(encoding="utf-8").split("\n", 2)[2] in manual


def test_the_example_gives_the_level_payment_of_the_closed_form(calculated):
    template = kit_example.build()
    book = calculated(template)
    annuity = (1 - 1.06**-10) / (0.06 / 1.06)
    assert book.get(template.address("payment@all")) == [pytest.approx([200_000 / annuity, 300_000 / annuity])]
    assert not book.failed_checks()


def test_a_build_is_the_same_byte_for_byte_and_has_cached_values(tmp_path):
    for name in ("one.xlsx", "two.xlsx"):
        write_calculated(kit_example.build(), tmp_path / name)
    assert (tmp_path / "one.xlsx").read_bytes() == (tmp_path / "two.xlsx").read_bytes()
    sheet, cell = kit_example.build().address("deficit.high").split("!")
    assert openpyxl.load_workbook(tmp_path / "one.xlsx", data_only=True)[sheet][cell].value == 300_000


def test_references_reach_forwards_across_sheets_and_along_schedules(calculated):
    template = Template("References")
    first, second = template.sheet("First page"), template.sheet("Second")
    first.line("ahead", "Ahead", '=[own]+[Second!own]+[rows.running@last]+LEN("[own]")')
    first.line("own", "Own", 1000)
    second.line("own", "Own", 100)
    columns = [
        Column("n", "n", "=[#]"),
        Column("running", "Running", "=SUM([n@so_far])"),
        Column("left", "Left", "=SUM([n@rest])"),
        Column("back", "Back", "=[back@next]*2", last=1),
    ]
    second.schedule("rows", columns, rows=3)
    book = calculated(template)
    assert book.get(template.address("ahead")) == 1000 + 100 + 6 + 5
    assert book.get(template.address("rows")) == [[1, 1, 6, 4], [2, 3, 5, 2], [3, 6, 3, 1]]


@pytest.mark.parametrize(
    ("formula", "complaint"),
    [
        ("=[nowhere]", "Nothing is named"),
        ("=[twice]", "several sheets"),
        ("=B7+1", "by name"),
        ("=IPMT(0.05,1,10,100,0,1)", "does not work alike"),
        ("=SUMPRODUCT(--ISERROR([rows.n]))", "of a range"),
        ("=[rows.n@prev]", "Only a row"),
        ("=[rows.n@4]", "outside the schedule"),
        ("=SUM([rows.n]", "pair up"),
        (f'="{"x" * 256}"', "Excel allows"),
    ],
)
def test_a_formula_that_could_mislead_is_refused(formula, complaint, tmp_path):
    template = Template("Refusals")
    template.sheet("One").line("twice", "", 1)
    template.sheet("Two").line("twice", "", 2)
    sheet = template.sheet("Three")
    sheet.schedule("rows", [Column("n", "n", [1, 2, 3])])
    sheet.line(None, "", formula)
    with pytest.raises(TemplateError, match=complaint):
        template.write(tmp_path / "book.xlsx")


@pytest.mark.parametrize("name", ["FY2025", "R", "c", "R1C1", "Two words", "1st", "TRUE"])
def test_a_name_that_excel_forbids_is_refused(name):
    with pytest.raises(TemplateError, match="legal name"):
        Template("Names").define(name, "anything")


def test_a_check_fails_on_an_error_on_text_and_on_a_difference(calculated):
    template = Template("Checks")
    sheet = template.sheet("One")
    sheet.check("true", "=1<2")
    sheet.check("error", "=1/0<2")
    sheet.check_equal("within tolerance", "=1.004", 1)
    sheet.check_equal("beyond tolerance", "=1.02", 1)
    sheet.check_equal("error on both sides", "=NA()", "=NA()")
    sheet.check_equal("text for zero", '=""', 0)
    sheet.check_equal("does not apply", "=1/0", 1, when="=1>2", why_not="1 is not above 2")
    sheet.check_equal("cannot tell if it applies", "=1", 1, when="=NA()", why_not="unknown")
    book = calculated(template)
    assert [row[0] for row in book.get("Checks")] == [True, False, True, False, False, False, "not run", False]
    assert book.get("Checks!C11") == "1 is not above 2"
    with pytest.raises(TemplateError, match="must say why"):
        sheet.check("silently skipped", "=1<2", when="=1>2")


@pytest.fixture(scope="module")
def inputs_file(tmp_path_factory):
    template = Template("Inputs")
    template.sheet("One").input("Growth", "Growth", 0.03)
    for prefix in ("", "Prior_"):
        input_sheets(
            template,
            census=[["id", "status"], ["=1+1", "007"]],
            plan=[["name", "on", "amount"], ["pension", "retirement", "=2% * pay"]],
            basis={"mortality": 826, "interest": 0.05, "pay_growth": Formula("=Growth")},
            tables=[[["age", "turnover"], [20, 0.1]]],
            prefix=prefix,
        )
    path = tmp_path_factory.mktemp("kit") / "inputs.xlsx"
    template.write(path)
    return path


def test_input_text_never_becomes_a_formula_or_a_number(inputs_file):
    book = xlpension.Book(inputs_file)
    assert book.get("Census")[1][:2] == ["=1+1", "007"]
    assert book.get("Prior_Plan")[1][2] == "=2% * pay"
    assert book.get("Basis")[:3] == [["mortality", 826], ["interest", 0.05], ["pay_growth", 0.03]]
    assert (book.get("Interest"), book.get("Prior_Interest")) == (0.05, 0.05)


@pytest.mark.parametrize(
    ("cell", "is_outside"),
    [
        ("Census!A5001", False),
        ("Census!A5002", True),
        ("Census!C70000", True),
        ("Census!AE2", True),
        ("Plan!A200", True),
        ("Basis!C6", True),
        ("Basis!B1", True),
        ("'Prior Tables'!CZ9", True),
    ],
)
def test_a_cell_outside_an_input_range_fails_a_check(inputs_file, cell, is_outside):
    book = xlpension.Book(inputs_file)
    book.set(cell, 1)
    assert len(book.failed_checks()) == is_outside


def test_waterfall_bars_span_each_step_even_across_zero(calculated):
    template = Template("Waterfall")
    waterfall(template.sheet("One"), "steps", "Steps", {"a": "=30", "b": "=-50", "c": "=-5", "d": "=40", "e": "=15"})
    drawn = calculated(template).get(template.address("steps.bar_base:steps.fall_below"))
    assert drawn == [
        [0, 30, 0, 0, 0, 0],
        [0, 0, 0, 0, 30, -20],
        [-20, 0, 0, 0, 0, -5],
        [0, 0, 15, -25, 0, 0],
        [0, 15, 0, 0, 0, 0],
    ]


@given(st.integers(0, 10_000))
def test_a_made_up_census_is_plausible(seed):
    _, *members = made_up_census(TODAY, Workforce(8, 2, 2, 1, 1), seed=seed)
    assert len({member[0] for member in members}) == 14
    for _, status, _, born, hired, pay, benefit in members:
        if status == "active":
            assert born.year + 19 <= hired.year and hired < TODAY and pay > 30_000
        else:
            assert 30 < TODAY.year - born.year < 100 and benefit > 0


def test_a_result_that_is_not_laid_out_as_its_call_suggests_is_refused():
    template = Template("Hidden options")
    sheet = template.sheet("One")
    input_sheets(template, census=made_up_census(date(2026, 1, 1), Workforce(3, 0, 0, 0, 0)), tables=[])
    input_sheets(template, plan=[["name", "on", "amount"], ["flat", "retirement", "600 * credited"]])
    input_sheets(
        template, basis={"interest": 0.05, "mortality": 826, "retirement_age": 65, "valuation_date": date(2026, 1, 1)}
    )
    sheet.block("valuation", '=PEN_VALUATION(Census,Plan,Basis,Tables,{"methods","EAN,UC"})', rows=24, columns=3)
    with pytest.raises(xlpension.PensionError, match="not laid out as its call suggests"):
        opened(template)


def test_an_unknown_template_lists_those_there_are():
    with pytest.raises(PensionError, match=r"factors.*valuation"):
        layout("valuaton")
