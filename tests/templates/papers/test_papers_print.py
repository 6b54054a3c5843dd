"""The workbooks that stand alone: their contents, their headings, and what they print."""

import re

import openpyxl
import pytest
from libreoffice_calc import require_libreoffice
from printed_pages import assert_legible, read
from project_paths import WORKBOOKS
from template_books import layout

from xlpension.books.printing import find_printer
from xlpension.templates.catalogue import NAMES, REPORTS
from xlpension.templates.kit.page import Table, Tabs

ALONE = [name for name in NAMES if name not in REPORTS]
PAPERS = [name for name in ALONE if name != "factors"]


def printed(name):
    return [page for page in layout(name).pages().values() if page.tabs <= Tabs.APPENDIX]


@pytest.mark.parametrize("name", ALONE)
def test_the_contents_link_to_every_other_sheet(name):
    pages = layout(name).pages()
    assert {cell.link for cell in pages["Contents"].cells.values() if cell.link} == set(pages) - {"Contents"}
    assert list(pages)[1] == "Contents"


@pytest.mark.parametrize("name", PAPERS)
def test_each_exhibit_names_its_place_in_the_paper(name):
    place = re.compile(
        r"\b(tables?|sections?|charts?|formulae?|equations?|appendix|rule|questions?|discussions?)\b", re.I
    )
    exhibits = [page for page in printed(name) if page.tabs == Tabs.EXHIBITS and page.name != "Inputs"]
    assert [page.name for page in exhibits if not place.search(page.source)] == []


@pytest.mark.parametrize("name", ALONE)
def test_no_table_repeats_a_heading_and_every_chart_has_a_title_of_its_own(name):
    for page in printed(name):
        for key, table in page.targets.items():
            if isinstance(table, Table) and table.top <= (page.last_printed_row or table.top):
                headings = [page.cells[table.top - 1, place].value for place in table.columns.values()]
                assert len(set(headings)) == len(headings), (page.name, key)
        titles = [chart.title for chart in page.charts]
        assert all(titles) and len(set(titles)) == len(titles), page.name


@pytest.mark.slow
@pytest.mark.parametrize("name", ALONE)
def test_it_prints_at_8_points_or_more_with_no_empty_page(name, tmp_path):
    require_libreoffice(tmp_path)
    path = WORKBOOKS / f"{name}.xlsx"
    pages = read(find_printer().with_profile(tmp_path / "profile").convert([path], tmp_path, "pdf")[0])
    assert_legible(pages)
    assert openpyxl.load_workbook(path, read_only=True).sheetnames[0] in pages[0][0]
