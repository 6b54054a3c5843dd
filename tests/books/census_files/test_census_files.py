"""Censuses in delimited text and in workbooks."""

import datetime as dt
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from census_reading import contents, errors, read, said, serial, values
from hypothesis import given
from hypothesis import strategies as st

from xlpension.books import census_files
from xlpension.books.census_files import read_census_file
from xlpension.errors import PensionError
from xlpension.inputs import census_source

TEXT = (
    "id,status,sex,birth_date,service,pay,name\n"
    "007,active,M,1965-04-25,20.5,52000,Zoë\n"
    '008,active,F,1980-11-03,10,61250.5,"Müller, Jo"\n'
    "009,active,F,1990-01-01,3,45000,NA\n"
)
EXPECTED = {
    "id": ["007", "008", "009"],
    "birth_date": [serial(1965, 4, 25), serial(1980, 11, 3), serial(1990, 1, 1)],
    "service": [20.5, 10, 3],
    "pay": [52_000, 61_250.5, 45_000],
    "name": ["Zoë", "Müller, Jo", "NA"],
}


@pytest.fixture
def source_of(tmp_path):
    def source_of(content, name="census.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_census_file(tmp_path / name)

    return source_of


def read_both_ways(source, **settings):
    """From the file, and from the range that it is copied into."""
    census, rows = read(source, **settings), source.rows()
    assert contents(read(rows, **settings)) == contents(census)
    assert (len(rows), len(rows[0])) == (source.height, source.width)
    return census


def separated(separator):
    return TEXT.replace(",", separator).replace(f"{separator} ", ", ")


def workbook(path, sheets, **options):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            sheet.set_row(1, options={"hidden": True})
    return path


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(TEXT.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n")),
        *map(separated, ";\t|"),
        separated(";").replace(".", ","),
        "sep=;\n" + separated(";"),
        "Acme, Inc; census, final\n\n" + TEXT + "Total,,,,,158250.5\nSource: payroll",
        TEXT.rstrip(),
        TEXT + "\x1a",
        TEXT.replace(",", ", ").replace(",  ", ", "),
    ],
    ids=lambda _: "",
)
def test_text_files(source_of, content):
    census = read_both_ways(source_of(content, "census.xls"))
    assert {name: values(census, name) for name in EXPECTED} == EXPECTED
    assert not said(census, "warning")


@pytest.mark.parametrize("size", [498, 499, 500, 501, 998, 999, 1000])
def test_no_row_is_lost_between_runs(source_of, size):
    for end in ("", "\n"):
        text = "id,age,service\n" + "\n".join(f"{number},40,10" for number in range(size)) + end
        assert values(read(source_of(text)), "id") == list(map(str, range(size)))


def test_other_scripts(source_of):
    text = "Номер,年齢,सेवा\nИ-1,40,5\n"
    census = read(source_of(text.encode("utf-16")), census_columns="Номер = id, 年齢 = age, सेवा = service")
    assert [values(census, name) for name in ("id", "age", "service")] == [["И-1"], [40], [5]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT[:-12], "cut short"),
        (TEXT[: TEXT.index("ller")], "never closes"),
        (TEXT.encode("utf-16")[:-3], "cut short"),
        (TEXT.replace('Jo"', "Jo") + '010,active,F,1990-01-01,3,45000,"Al"\n', "takes in the rows"),
        ("id,age,service,pay,benefit\n1,40,5,52,000,\n2,40,5,900,\n", "more fields than the header"),
        ("id,age,service,pay,benefit\n1,40,5,52,000,\n2,40,5,61,000,\n", "more fields than the header"),
        ('id,age\n"' + "x" * 200_000, "not closed"),
        ("", "is empty"),
        ("<html><table>", "neither a workbook nor delimited text"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda _: "",
)
def test_a_damaged_file_is_refused(source_of, content, message):
    with pytest.raises(PensionError, match=message):
        source_of(content)


def test_a_separator_at_the_end_of_every_row_is_no_split_number(source_of):
    assert values(read(source_of("id,age,service,benefit\n1,40,5,520,\n2,40,5,1900,\n")), "benefit") == [520, 1_900]


def test_a_file_cut_inside_its_last_number_is_a_warning(source_of):
    census = read(source_of("id,age,service,pay\n1,40,5,52000\n2,41,6,61000\n3,42,7,580"))
    assert "cut short" in said(census, "warning")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(PensionError, match=r"absent\.csv cannot be read"):
        read_census_file(tmp_path / "absent.csv")


def test_the_digest_follows_the_content(source_of):
    assert (
        source_of(TEXT).digest
        == source_of(TEXT.encode("utf-16")).digest
        != source_of(TEXT.replace("20.5", "21")).digest
    )


def test_a_copy_in_a_range_has_numbers_and_dates_but_keeps_what_is_in_doubt(source_of):
    assert source_of(TEXT).rows()[1] == ["007", "active", "M", dt.date(1965, 4, 25), 20.5, 52_000, "Zoë"]
    assert "decimal_mark" in errors(source_of("age,service,pay\n40,5,52.000\n").rows())


SHEETS = {
    "Notes": [["Prepared by payroll"]],
    "Actives": [["Emp No", "DOB", "DOH", "Salary"], [1, dt.date(1980, 1, 1), dt.date(2010, 1, 1), 50_000]],
    "Term Vested": [["Left the company"], ["Emp No", "Age", "Accrued Ben"], [2, 50, 4_000]],
    "Retirees": [
        ["Monthly Benefit", "Status", "Date of Birth", "Emp No"],
        [1_000, None, dt.date(1950, 1, 1), 3],
        [500, "Widow", dt.date(1946, 1, 1), 4],
    ],
}


def check_stacked(source):
    census = read_both_ways(source)
    assert values(census, "status") == ["active", "deferred", "retired", "beneficiary"]
    assert values(census, "age") == [46, 50, 76, 80]
    assert values(census, "benefit") == [None, 4_000, 12_000, 6_000]
    assert "sheet Notes: Skipped the sheet" in said(census, "note")
    assert str(census.place(3)) == "Census sheet Retirees row 3 (member 4)"


@pytest.mark.parametrize(("name", "date_1904"), [("a.xlsx", False), ("a.xlsm", True)])
def test_sheets_are_stacked_with_their_hidden_rows(tmp_path, name, date_1904):
    check_stacked(read_census_file(workbook(tmp_path / name, SHEETS, date_1904=date_1904)))


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_older_and_open_formats(ending):
    """The files are SHEETS, SERIALS_1904 and a count of =1/0, as LibreOffice 25.2 saves them."""
    files = Path(__file__).parent / "files"
    check_stacked(read_census_file(files / f"sheets.{ending}"))
    assert values(read(read_census_file(files / f"serials-1904.{ending}")), "birth_date") == [23743] * 3
    assert '"#DIV/0!" is not a number' in errors(read_census_file(files / f"error-cell.{ending}"))


SERIALS_1904 = {"Staff": [["DOB", "service"], [dt.date(1965, 1, 1), 5], [23743 - 1462, 5], [19650101, 5]]}


def test_a_bare_serial_in_a_1904_workbook(tmp_path):
    source = read_census_file(workbook(tmp_path / "a.xlsx", SERIALS_1904, date_1904=True))
    assert values(read_both_ways(source), "birth_date") == [23743] * 3


def test_a_sheet_whose_name_is_no_status_is_asked_about(tmp_path):
    source = read_census_file(
        workbook(tmp_path / "a.xlsx", {"Actives": SHEETS["Actives"], "Left": SHEETS["Term Vested"]})
    )
    assert '"Left" (1 member)' in errors(source)
    assert values(read_both_ways(source, status_codes="Left = deferred"), "status") == ["active", "deferred"]


def test_a_sheet_of_members_with_no_known_header_is_not_passed_over(tmp_path):
    unknown = [["Who", "When", "How much"], [5, 70, 9_000]]
    assert "no census header" in errors(read_census_file(workbook(tmp_path / "a.xlsx", SHEETS | {"Widows": unknown})))
    assert "sheet Extra" in said(
        read(read_census_file(workbook(tmp_path / "b.xlsx", SHEETS | {"Extra": unknown}))), "warning"
    )


def test_errors_and_uncalculated_formulas_are_not_blanks(tmp_path):
    book = openpyxl.Workbook()
    for row in (["age", "service", "credited", "count"], [40, 5, "#REF!", "=1+1"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    found = errors(read_census_file(tmp_path / "a.xlsx"))
    assert '"#REF!" is not a number' in found and "column 4 (count)" in found


def test_the_limits(source_of, monkeypatch, tmp_path):
    assert census_source.MOST_ROWS >= 2_000_000
    with pytest.raises(PensionError, match="more than 1,000 columns"):
        source_of("id,age" + "," * 1_000)
    monkeypatch.setattr(census_source, "MOST_ROWS", 3)
    with pytest.raises(PensionError, match="more than 3 rows"):
        source_of(TEXT)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100_000))
    monkeypatch.setattr(census_files, "MOST_BYTES", 50_000)
    with pytest.raises(PensionError, match="unpacks to over"):
        read_census_file(tmp_path / "a.xlsx")


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_a_stray_cell_far_away_is_read_within_a_cap_on_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "age"])
        sheet.write(1_048_575, 900, "x")

    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    script = "import sys; from xlpension.books.census_files import read_census_file; "
    script += "print(read_census_file(sys.argv[1]).height)"
    command = [sys.executable, "-c", script, tmp_path / "a.xlsx"]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, timeout=60, check=False)
    assert result.stdout == "3\n"


@pytest.fixture(scope="module")
def whole_files(tmp_path_factory):
    return [TEXT.encode(), TEXT.encode("utf-16"), workbook(tmp_path_factory.mktemp("whole") / "a", SHEETS).read_bytes()]


@given(
    st.integers(0, 2),
    st.lists(st.tuples(st.floats(0, 0.999), st.sampled_from(b'",\n\r;\0\xff0-')), max_size=4),
    st.floats(0, 2),
)
def test_a_mangled_file_is_read_or_refused(tmp_path_factory, whole_files, which, changes, kept):
    path, content = tmp_path_factory.getbasetemp() / "mangled", bytearray(whole_files[which])
    for where, byte in changes:
        content[int(where * len(content))] = byte
    path.write_bytes(content[: int(kept * len(content))])
    try:
        assert len(read(read_census_file(path))) <= 4
    except PensionError as error:
        assert error.problems


def test_counts_of_three_digits_in_a_grid_are_no_split_number(source_of):
    grid = "Number of active members\nAge,Under 5,5 to 9,10 & up,Total\n25 to 34,200,150,0,350\n\n"
    pensioners = "Pensioners by age\nAge group,Number,Total annual pensions\n60-64,10,{}\n"
    assert sum(values(read(source_of((grid + pensioners.format(150000)).encode())), "count")) == pytest.approx(360)
    with pytest.raises(PensionError, match="row 7: The row has more fields"):
        source_of((grid + pensioners.format("150,000")).encode())
