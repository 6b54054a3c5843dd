"""A census in delimited text, whatever its encoding, separator and line ends."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from xlpension.books.census_files.regular import regular_columns
from xlpension.errors import PensionError, Place, Problem
from xlpension.inputs.census.headers import HeaderReader
from xlpension.inputs.census_source import CensusSheet, CensusSource, check_size
from xlpension.inputs.raw_column import RawColumn, TextCollector

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|"
_SAMPLE_LINES = 200
_RUN = 500  # rows at a time: few enough to be freed before the garbage collector looks at them
_HEADING_LINES = 3  # a table's title and header
_SPLIT_NUMBER = re.compile(r"(?:^|\n)\D{0,3}[1-9]\d{0,2}\n\d{3}(?:\.\d+)?(?:\n|$)")


def read_text(content: bytes, name: str) -> CensusSource:
    encoding, problems = _encoding(content, name)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace", newline="")

    sample = list(itertools.islice(lines(), _SAMPLE_LINES))
    _check_is_text("".join(sample), name)
    table = _Table(name, _separator(sample))
    # Counting line ends and separators refuses most of what is too large without reading it.
    height = max(content.count(b"\n"), content.count(b"\r"), 1)
    check_size(height, content.count(table.separator.encode()) // max(height, _SAMPLE_LINES), name)
    if columns := regular_columns(content, encoding, table.separator):
        source = table.regular_source(columns, problems)
    else:
        for run in _runs(lines(), table.separator, name):
            table.add(run)
        source = table.source(problems)
    tail = content[-4:].replace(b"\0", b"")
    return source if tail.endswith((b"\n", b"\r", b"\x1a")) else table.checked_for_a_cut(source)


def _encoding(content: bytes, name: str) -> tuple[str, list[Problem]]:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        if not content.isascii() or encoding:
            content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        # One byte at the end is more likely a Windows letter than the start of a longer character.
        if error.end == len(content) and (encoding or not content[: error.start].isascii()):
            raise PensionError(
                f"{name} stops inside a character, so it was cut short. Get it again.", kind="file"
            ) from None
        if encoding:
            raise PensionError(f"{name} is damaged at byte {error.start:,}. Get it again.", kind="file") from None
        message = f"{name} is not UTF-8, and is read as Windows-1252. If its text looks wrong, save it as CSV UTF-8."
        return "cp1252", [Problem(message, Place("Census"), "file", "note")]
    return encoding or "utf-8", []


def _check_is_text(sample: str, name: str) -> None:
    if not sample.strip():
        raise PensionError(f"{name} is empty.", kind="file")
    if (
        re.match(r"\s*(?:<[?!a-zA-Z]|%PDF|\[?\s*\{)", sample)
        or len(re.findall("[\0-\b]", sample)) > len(sample) / 50 + 2
    ):
        raise PensionError(f"{name} is neither a workbook nor delimited text. Save it as CSV or .xlsx.", kind="file")


def _separator(sample: list[str]) -> str:
    """The one that gives a census header, or else the most fields in the most lines."""
    if stated := re.fullmatch(r'"?sep=(.)"?\s*', sample[0], re.IGNORECASE):
        return stated[1]

    def merit(separator: str) -> tuple[bool, int]:
        try:
            rows = list(csv.reader(sample, delimiter=separator))
        except csv.Error:
            return False, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return any(map(HeaderReader({}).is_header, rows)), max(
            (n * n * width for width, n in widths.items()), default=0
        )

    return max(_SEPARATORS, key=merit)


def _runs(lines: io.TextIOWrapper, separator: str, name: str) -> Iterator[list[list[str]]]:
    # A line is added so that a quote left open shows, by swallowing it.
    end = "\0end"
    reader = csv.reader(itertools.chain(lines, ["\n", end]), delimiter=separator, skipinitialspace=True)
    read, held = 0, list[list[str]]()
    try:
        while run := list(itertools.islice(reader, _RUN)):
            if len(run) < _RUN or run[-1] == [end]:
                held += run
                break
            yield held
            read, held = read + len(held), run
    except csv.Error:
        message = (
            f"{name} has a field of over {csv.field_size_limit():,} characters. Look for a quote that is not closed."
        )
        raise PensionError(message, Place("Census", label=f"at or before line {reader.line_num}"), "file") from None
    if held[-1] != [end]:
        message = f"A quote opens here and never closes, so {name} is damaged or was cut short."
        raise PensionError(message, Place("Census", read + len(held)), "file")
    yield held[:-2]


class _Table:
    """Collects the rows as columns, and looks for those that have slipped."""

    def __init__(self, name: str, separator: str) -> None:
        self.name, self.separator = name, separator
        self.columns: list[TextCollector] = []
        self.size = 0
        self.widths: Counter[int] = Counter()
        self.header_width = 0
        self.split_number: int | None = None  # the first row that is wider than the header and looks it
        self.is_wide_for_no_number = False
        self.last: list[str] = []

    def add(self, run: list[list[str]]) -> None:
        if not run:
            return
        if not self.size:
            self.header_width = len(next(filter(HeaderReader({}).is_header, run[:_SAMPLE_LINES]), []))
        widths = Counter(map(len, run))
        check_size(self.size + len(run), max(len(self.columns), *widths), self.name)
        self.columns += [TextCollector(self.size) for _ in range(max(widths) - len(self.columns))]
        if self.separator == "," and 0 < self.header_width < max(widths):
            self._look_for_split_numbers(run)
        self.widths += widths
        self.last = run[-1]
        if widths.keys() != {len(self.columns)}:
            run = [row + [""] * (len(self.columns) - len(row)) for row in run]
        for column, texts in zip(self.columns, zip(*run, strict=True), strict=True):
            column.add(texts)
        self.size += len(run)

    def _look_for_split_numbers(self, run: list[list[str]]) -> None:
        """A file of grids has several tables, with a blank row before each. Each may have a wider header of its own."""
        width, since_blank = self.header_width, 0
        for number, row in enumerate(run, self.size + 1):
            width, since_blank = (width, since_blank + 1) if any(row) else (self.header_width, 0)
            if 0 < since_blank <= _HEADING_LINES and all(row) and not any(cell.strip().isdecimal() for cell in row):
                width = max(width, len(row))
            if len(row) > width and not (self.split_number and self.is_wide_for_no_number):
                if _SPLIT_NUMBER.search("\n".join(row)):
                    self.split_number = self.split_number or number
                else:
                    self.is_wide_for_no_number = True

    def regular_source(self, columns: list[RawColumn], problems: list[Problem]) -> CensusSource:
        """Where every row is one line of the same width, none has slipped or been swallowed."""
        self.size = len(columns[0])
        check_size(self.size, len(columns), self.name)
        self.widths[len(columns)] = self.size
        self.last = [str(column.cell(-1) or "") for column in columns]
        return CensusSource((CensusSheet.of("", columns),), tuple(problems))

    def source(self, problems: list[Problem]) -> CensusSource:
        columns = [collector.column() for collector in self.columns]
        # Some systems end every row but the header with a separator.
        all_wider = self.widths[self.header_width] == 1 and not columns[-1].has_text
        if self.split_number is not None and not (all_wider and self.is_wide_for_no_number):
            message = "The row has more fields than the header. Put quotes round numbers with commas, such as 52,000."
            raise PensionError(message, Place("Census", self.split_number), "file")
        for position, column in enumerate(columns):
            if "\n" in "".join(column.texts) or "\r" in column.joined:
                swallowed = column.where(self._holds_a_row)
                if swallowed.any():
                    message = "A quote opens here and takes in the rows that follow. Close it or remove it."
                    raise PensionError(message, Place("Census", int(swallowed.argmax()) + 1, position + 1), "file")
        return CensusSource((CensusSheet.of("", columns),), tuple(problems))

    def _holds_a_row(self, text: str) -> bool:
        return ("\n" in text or "\r" in text) and text.count(self.separator) >= max(3, len(self.columns) - 1)

    def checked_for_a_cut(self, source: CensusSource) -> CensusSource:
        """For a file with no line end after its last row, which is how one that was cut short ends."""
        usual, place = self.widths.most_common(1)[0][0], Place("Census", self.size)
        first = self.last[0].strip() if self.last else ""
        is_remark = (
            bool(re.match(r"[*#]|total|.*:|[^\W\d]+ .* ", first, re.IGNORECASE)) or not "".join(self.last).strip()
        )
        if len(self.last) < max(usual, self.header_width) and not is_remark:
            message = (
                f"The last row has {len(self.last)} of {max(usual, self.header_width)} fields and no line end, so "
                f"{self.name} looks cut short. Get it again, or complete the row."
            )
            raise PensionError(message, place, "file")
        column, field = source.sheets[0].columns[len(self.last) - 1], self.last[-1].strip()
        others = [len(text) for text in column.texts if text != field and text[-1:].isdigit()]
        if field[-1:].isdigit() and len(others) > 1 and len(field) < min(others) and not is_remark:
            message = (
                f'The file ends, with no line end, in "{field}": the shortest value in its column. Was it cut short?'
            )
            return CensusSource(source.sheets, (*source.problems, Problem(message, place, "file", "warning")))
        return source
