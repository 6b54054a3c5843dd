"""The quick reading of a regular file gives what the row-by-row reading gives, or stands aside."""

from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from xlpension.books.census_files import regular
from xlpension.books.census_files.text import read_text
from xlpension.errors import PensionError

FIELDS = [
    "1",
    "007",
    "",
    " ",
    "NA",
    "é ",
    ' "a,b"',
    '"a""b"',
    '"52,000"',
    "52,000",
    'a"b',
    '"a"b',
    '"',
    '"a\nb"',
    "\r",
    "#",
]
ROW = st.lists(st.sampled_from(FIELDS[:9] * 6 + FIELDS), min_size=3, max_size=3) | st.lists(st.just("9"), max_size=4)


def outcome(content, fewest_bytes):
    with mock.patch.object(regular, "FEWEST_BYTES", fewest_bytes):
        try:
            source = read_text(content, "members.csv")
        except PensionError as error:
            return str(error)
    (sheet,) = source.sheets
    return [sheet.row(row) for row in range(len(sheet))], source.problems


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.lists(ROW, max_size=4), st.sampled_from(["\n", "\r\n"]), st.booleans(), st.sampled_from(["utf-8-sig", "cp1252"])
)
def test_both_readings_agree(rows, line_end, ends_its_line, encoding):
    content = (line_end.join(["id,age,pay", *map(",".join, rows)]) + line_end * ends_its_line).encode(encoding)
    assert outcome(content, 0) == outcome(content, 10**9)


def test_a_regular_file_is_read_quickly_and_a_short_row_is_not():
    with mock.patch.object(regular, "FEWEST_BYTES", 0):
        _, names = regular.regular_columns(b'id,name\n1,"Ng, A"\n', "utf-8", ",")
        assert names.cell(1) == "Ng, A"
        assert regular.regular_columns(b'id,name\n1,"Ng, A"\n2\n', "utf-8", ",") is None
