"""`report --pdf`, and what a client's workbook prints by itself."""

import re

import openpyxl
import pytest
from libreoffice_calc import require_libreoffice
from printed_pages import assert_legible, read
from project_paths import WORKBOOKS
from pypdf import PdfReader
from template_books import shipped
from typer.testing import CliRunner

from xlpension import templates
from xlpension.books.printing import find_printer
from xlpension.cli.app import app
from xlpension.templates.catalogue import REPORTS


def report(book, folder, *options):
    arguments = ["report", book, "-o", folder / "out.xlsx", "--pdf", folder / "out.pdf", *options]
    return CliRunner().invoke(app, list(map(str, arguments)))


def assert_fit_to_sign(pages, names_members=False):
    assert_legible(pages)
    whole = "\n".join(text for text, _ in pages)
    assert "Blue on yellow" not in whole and bool(re.search(r"M0\d\d\d", whole)) == names_members
    assert "Certification" in pages[-1][0]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed")
    require_libreoffice(folder)
    return folder


@pytest.mark.slow
def test_all_reports_print_as_one_with_true_page_numbers(folder):
    templates.write(",".join(REPORTS), folder / "client.xlsx")
    assert report(folder / "client.xlsx", folder, "--set", "Currency=CHF").exit_code == 0
    pages = read(folder / "out.pdf")
    assert_fit_to_sign(pages)
    assert "Amounts are in CHF" in pages[0][0] and "gasb_Prior_Layers" in pages[0][0]
    contents = "\n".join(
        page.extract_text(extraction_mode="layout") for page in PdfReader(folder / "out.pdf").pages[:8]
    )
    for sheet, title in {"asc715 Cost": "Net periodic pension cost", "Provisions": "The plan's provisions"}.items():
        number = int(re.search(rf"{sheet}\s+{title}\s+(\d+)", contents)[1])
        assert title in pages[number - 1][0] and sheet in pages[number - 1][0]
    assert "Vested after 5 years." in "".join(text for text, _ in pages)


@pytest.mark.slow
def test_a_long_plan_is_printed_whole_and_an_exhibit_with_nothing_to_show_is_not(folder):
    book = templates.write("valuation", folder / "long.xlsx")
    plan = [row for row in book["Plan"] if row[0]]
    book["Plan"] = plan + [[f"grant_{number}", "death", None, 100 + number] for number in range(40)]
    book["Prior_Census"] = None
    book.save(folder / "long.xlsx")
    assert report(folder / "long.xlsx", folder).exit_code == 0
    pages = read(folder / "out.pdf")
    assert_fit_to_sign(pages)
    assert "chance" not in pages[0][0].lower()
    whole = "".join(text for text, _ in pages)
    assert "grant_39" in whole and "Only the first" not in whole
    assert "Gain (loss) by source" not in whole and "The change since last year is not analysed" in whole


@pytest.mark.slow
def test_the_workbooks_print_the_same_way_by_themselves(folder):
    office = find_printer().with_profile(folder / "profile")
    for pdf in office.convert([WORKBOOKS / f"{name}.xlsx" for name in REPORTS], folder, "pdf"):
        assert_fit_to_sign(read(pdf), names_members=pdf.stem == "benefits")


def test_the_contents_link_to_every_other_sheet():
    workbook = openpyxl.load_workbook(shipped("ias19").path)
    links = {cell.hyperlink.location for row in workbook["Contents"] for cell in row if cell.hyperlink}
    assert {link.removesuffix("!A1").strip("'") for link in links} == set(workbook.sheetnames) - {"Contents"}


def test_without_libreoffice_nothing_is_written_and_the_message_says_why(tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    result = report(WORKBOOKS / "ias19.xlsx", tmp_path)
    assert result.exit_code == 1 and "LibreOffice was not found" in " ".join(result.output.split())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_report_with_errors_is_not_printed(folder, tmp_path):
    result = report(WORKBOOKS / "ias19.xlsx", tmp_path, "--set", "Interest=five")
    assert result.exit_code == 1 and not (tmp_path / "out.pdf").exists()
