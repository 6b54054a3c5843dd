"""Every template in real cells. One run of LibreOffice calculates them all, with no saved value to go by."""

import pytest
from libreoffice_calc import assert_same, private_office, recalculate, require_libreoffice, values
from project_paths import WORKBOOKS
from template_books import shipped

from xlpension import templates

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """Each workbook as LibreOffice saved it, by name."""
    folder = tmp_path_factory.mktemp("calc")
    require_libreoffice(folder)
    books = [WORKBOOKS / f"{name}.xlsx" for name in templates.NAMES]
    return {path.stem: path for path in recalculate(private_office(folder), books, folder)}


@pytest.mark.parametrize("name", templates.NAMES)
def test_every_cell_of_a_template_equals_the_headless_result(live, name):
    assert_same(values(shipped(name).book.to_openpyxl()), values(live[name]))
