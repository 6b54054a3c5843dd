"""Which rows of a sheet are members, and which are headers, titles, totals and notes."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from xlpension.cells import Bools, Cell, Ints, show
from xlpension.errors import PensionError, Place, Problem, Severity, counted
from xlpension.inputs.census.headers import AMOUNTS, IGNORED, HeaderReader, Heading, header_text, is_unit, settle_rivals
from xlpension.inputs.census.meanings import with_meanings
from xlpension.inputs.census.options import Options, code_key
from xlpension.inputs.census.rows import could_be_member, is_code, is_name
from xlpension.inputs.census_source import CensusSheet
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.spellings import sex_in, status_of_title
from xlpension.inputs.text import masked, squeezed

AGE_NAMES = ("age", "birth_date")
_HEADER_SEARCH = 200  # rows that hold something
_MOST_HEADERS = 200
_MOST_SKIPS_LISTED = 200
_TOTAL_WORD = r"(?:(?:grand|sub)[- ]?)?totals?|sum|averages?|avg|mean"
_TOTAL = re.compile(rf"^\W*(?:{_TOTAL_WORD})\b(?!-\d)|\b(?:sub)?totals?\W*$|^all(?: ages)?$", re.IGNORECASE)
_DATUM = re.compile(r"[^a-zA-Z]*\d[^a-zA-Z]*")


@dataclass(frozen=True)
class Total:
    row: int  # an index into the sheet
    cells: list[Cell]


@dataclass
class Section:
    """The members under one header."""

    sheet: CensusSheet
    place: Place  # of the header
    headings: list[Heading]
    unheaded: list[int]  # the positions of columns with no header
    width: int  # up to the last header
    rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))  # indexes into the sheet
    totals: list[Total] = field(default_factory=list)
    captions: list[tuple[int, str]] = field(default_factory=list)  # each row that holds one text, and the text
    titles: list[str] = field(default_factory=list)  # the lines of text over the header, the nearest first
    problems: list[Problem] = field(default_factory=list)  # with the header
    ignored: list[Heading] = field(default_factory=list)  # as census_columns asks
    cell_columns: Ints | None = None  # for a grid made into a list: the column, from 1, that each row came from

    def positions(self, *names: str) -> list[int]:
        return [heading.position for heading in self.headings if heading.name in names]


class Layout:
    """Walks down a sheet. Only rows that do not look like a member's are looked at one by one."""

    def __init__(self, sheet: CensusSheet, reader: HeaderReader, options: Options, name_the_sheet: bool) -> None:
        self.sheet, self.reader, self.options = sheet, reader, options
        self.place = Place("Census", sheet=sheet.name if name_the_sheet else "")
        self.blocks: list[Section] = []
        self.problems: list[Problem] = []
        self.filled = np.zeros(len(sheet), np.int16)
        for column in sheet.columns:
            if not column.is_blank:
                self.filled += column.filled
        self._blank = [""] * len(sheet.columns)
        self._page_top: set[tuple[str, ...]] = set()  # titles and headers, which a printed report repeats
        self._captions: list[tuple[int, str]] = []
        self._titles: list[str] = []
        self._labelled = self._total_labels()
        header = self._first_header()
        while header is not None:
            if len(self.blocks) == _MOST_HEADERS:
                raise PensionError(f"There are over {_MOST_HEADERS} header rows. Use one.", self.place, "size")
            header = self._read_block(header)

    def texts(self, row: int) -> list[str]:
        if row == -1 and self.sheet.header is not None:
            return [header_text(cell) for cell in self.sheet.header]
        return [header_text(cell) for cell in self.sheet.row(row)] if 0 <= row < len(self.sheet) else self._blank

    def quoted(self, row: int) -> str:
        """A row as a message gives it, with any Social Security number masked."""
        return show(masked(" | ".join(filter(None, self.texts(row)))))

    def _at(self, row: int) -> Place:
        return replace(self.place, row=self.sheet.row_number(row))

    def _skip(self, row: int, what: str, severity: Severity = "note") -> None:
        if len(self.problems) < _MOST_SKIPS_LISTED or severity != "note":
            self.problems.append(Problem(f"Skipped {what}: {self.quoted(row)}.", self._at(row), "skipped", severity))
        elif len(self.problems) == _MOST_SKIPS_LISTED:
            self.problems.append(Problem("More such rows were skipped from here on.", self._at(row), "skipped", "note"))

    def _total_labels(self) -> Bools:
        labelled = np.zeros(len(self.sheet), dtype=bool)
        for column in self.sheet.columns:
            folded = column.joined.lower()
            if any(word in folded for word in ("total", "sum", "av", "mean", "\nall")):
                labelled |= column.where(_TOTAL.search)
        return labelled

    def _first_header(self) -> int | None:
        if self.sheet.header is not None and self.reader.is_header(self.texts(-1)):
            return -1

        def rows() -> Iterator[int]:
            yield from np.flatnonzero(self.filled)[:_HEADER_SEARCH].tolist()
            yield from self._wordy_rows  # a sort may have left it anywhere

        for row in rows():
            texts = self.texts(row)
            wrapped = [f"{top} {text}".strip() for top, text in zip(self.texts(row - 1), texts, strict=True)]
            if self.reader.is_header(texts) or self.reader.is_header(wrapped):
                self._read_titles(row)
                return row
        return None

    def _read_titles(self, header: int) -> None:
        """The rows above the first header. A member who was sorted there must not pass for a title."""
        above = [-1] * (self.sheet.header is not None) + np.flatnonzero(self.filled[:header]).tolist()
        if not above:
            return
        headings, members = self._headed_block(header)[0].headings, []
        self.problems.clear()  # the header is read again
        for row in above[-_HEADER_SEARCH:]:
            texts = self.texts(row)
            if could_be_member(headings, texts) and not _TOTAL.match(next(filter(None, texts))):
                members.append(row)
            elif row >= 0:
                self._page_top.add(tuple(texts))
                like_data = sum(bool(_DATUM.fullmatch(text)) for text in texts) >= 3
                self._skip(row, "a row above the header", "warning" if like_data else "note")
                self._note_caption(row)
                self._titles.insert(0, " ".join(filter(None, texts)))
        self._captions = [caption for caption in self._captions if status_of_title(caption[1])]
        members = above[:-_HEADER_SEARCH] + members
        if members:
            message = (
                f"{counted(len(members), 'row')} above the header in row {self.sheet.row_number(header)} could be "
                f"members, as after a sort. The first is {self.quoted(members[0])}. Move the header to the top."
            )
            self.problems.append(Problem(message, self._at(members[0]), "layout"))

    def _note_caption(self, row: int) -> None:
        if self.filled[row] == 1:
            self._captions.append((row, "".join(self.texts(row))))

    def _read_block(self, header: int) -> int | None:
        """Read the members under this header, and give the row of the next header that differs."""
        block, start = self._headed_block(header)
        is_member = self.filled > 0
        is_member[:start] = False
        has_age = np.zeros(len(self.sheet), dtype=bool)
        for position in block.positions(*AGE_NAMES):
            has_age |= self.sheet.columns[position].has_digit
        sparse = self.filled <= (2 if len(block.headings) > 3 else 1)
        aged = np.flatnonzero(has_age & ~sparse & ~self._labelled)
        last_member = int(aged[-1]) if len(aged) else len(self.sheet)
        next_header = None
        for row in np.flatnonzero(is_member & (~has_age | sparse | self._labelled)).tolist():
            texts = self.texts(row)
            if tuple(texts) in self._page_top and not (status_of_title("".join(texts)) or sex_in("".join(texts))):
                self._skip(row, "a repeated header")
            elif not has_age[row] and self.reader.is_header(texts) and not any(map(_DATUM.fullmatch, texts)):
                next_header = row
                is_member[row:] = False
                break
            elif self._is_total(block, row, texts, bool(has_age[row]), row > last_member):
                self._skip(row, "a total")
                if block.positions("count"):  # with no figures, it is the title of a table of totals
                    self._note_caption(row)
                if not re.search("average|avg|mean", " ".join(texts), re.IGNORECASE):
                    block.totals.append(Total(row, self.sheet.row(row)))
            elif _is_remark(block, texts) and not self._could_be_person(block, texts):
                is_doubtful = any(map(is_name, texts)) and not self._is_caption("".join(texts))
                self._skip(row, "a row that is no member", "warning" if is_doubtful else "note")
                self._note_caption(row)
            else:
                continue
            is_member[row] = False
        block.rows = np.flatnonzero(is_member)
        last = block.rows[-1] if len(block.rows) else header
        block.captions = [caption for caption in self._captions if caption[0] < last]
        self._captions = [caption for caption in self._captions if caption[0] > last]
        before_members = [text for row, text in block.captions if len(block.rows) and header < row < block.rows[0]]
        block.titles, self._titles = [*before_members[::-1], *self._titles], [text for _, text in self._captions[::-1]]
        self.blocks.append(block)
        return next_header

    def _headed_block(self, header: int) -> tuple[Section, int]:
        """A block with no members yet, and the row where they start."""
        texts, above, below = self.texts(header), self.texts(header - 1), self.texts(header + 1)
        bare = self.reader.headings(self._blank, texts, self._blank) if any(above) else []
        if (self.blocks and header - 1 in self.blocks[-1].rows[-1:]) or could_be_member(bare, above):
            above = self._blank
        headings = self.reader.headings(above, texts, self._blank)
        continued = self._continues_header(headings, below)
        self._page_top = {*(() if self.blocks else self._page_top), tuple(texts)}
        if continued:
            headings = self.reader.headings(above, texts, below)
            self._page_top.add(tuple(below))
            self.problems.append(Problem("Read as part of the header.", self._at(header + 1), "skipped", "note"))
        headed = {heading.position for heading in headings}
        unheaded = [position for position in range(len(texts)) if position not in headed]
        ignored = [heading for heading in headings if heading.name == IGNORED and heading.rank]
        headings, problems = settle_rivals(headings, self._at(header))
        start = header + 1 + continued
        sample = slice(start, self._next_header(start))
        headings = with_meanings(headings, lambda at: self.sheet.columns[at].take(sample), self.options.kept)
        block = Section(
            self.sheet, self._at(header), headings, unheaded, max(headed) + 1, problems=problems, ignored=ignored
        )
        return block, start

    def _next_header(self, start: int) -> int | None:
        """The next row of words alone that is a header, so that one list's values are not taken for another's."""
        return next((row for row in self._wordy_rows if row > start and self.reader.is_header(self.texts(row))), None)

    @functools.cached_property
    def _wordy_rows(self) -> list[int]:
        """The first rows that have several texts and no number, as a header has."""
        wordy, columns = self.filled >= 2, [column for column in self.sheet.columns if not column.is_blank]
        for column in columns:
            wordy &= ~column.is_number
        # A text file holds its numbers as text. The columns with the fewest texts are the quickest to search.
        for column in sorted(columns, key=lambda column: len(column.texts)):
            if wordy.sum() > _HEADER_SEARCH:
                wordy &= ~column.where(_DATUM.fullmatch)
        rows: list[int] = np.flatnonzero(wordy)[:_HEADER_SEARCH].tolist()
        return rows

    def _continues_header(self, headings: list[Heading], below: list[str]) -> bool:
        filled = [text for text in below if text]
        if not filled or any(re.search(r"\d", re.sub(r"\b(?:000|(?:19|20)\d\d)s?\b", "", text)) for text in filled):
            return False
        for heading in headings:
            text = below[heading.position]
            if (heading.name in ("id", *AGE_NAMES) and re.search(r"\d", text)) or is_code(heading.name, text):
                return False
        return len(filled) > 1 or is_unit(filled[0]) or not (below[0] or status_of_title(filled[0]))

    def _is_total(self, block: Section, row: int, texts: list[str], has_age: bool, is_last: bool) -> bool:
        own = {heading.name: texts[heading.position] for heading in block.headings}
        if is_code("sex", own.get("sex", "")) and own.get("id") and not _TOTAL.search(own["id"]):
            return False
        if self._labelled[row]:
            first = next(filter(None, texts))
            if not has_age:
                if "total" not in first.casefold() and not _is_label(first) and could_be_member(block.headings, texts):
                    return False  # Sum Yi, or someone in Total Rewards, whose age is missing
                return bool(_TOTAL.search(first)) or not own.get("id")
            # An average age, or else a member who works in Total Rewards.
            label = own.get("id") or first
            if "id" in own and _TOTAL.search(label) and "total" in label.casefold():
                return not own.get("birth_date")
            return _is_label(label) and not is_code("sex", own.get("sex", "")) and not own.get("birth_date")
        amounts = [position for position in block.positions(*AMOUNTS) if parse_number(texts[position])]
        personal = any(own.get(name) for name in ("id", "sex", "status", "hire_date", "form", *AGE_NAMES))
        personal = personal or any(map(is_name, texts))
        return is_last and bool(amounts) and not personal and not self._amounts_follow(block, row)

    def _is_caption(self, text: str) -> bool:
        return code_key(text) in self.options.status_codes

    def _could_be_person(self, block: Section, texts: list[str]) -> bool:
        """A name alone is one, if it stands in the column that holds the members' names."""
        if could_be_member(block.headings, texts):
            return True
        named = (heading.position for heading in block.headings if is_name(texts[heading.position]))
        samples = (self.sheet.columns[position].texts[1:_MOST_HEADERS] for position in named)
        holds_names = any(sum(map(is_name, sample)) > max(1, (len(sample) - 1) / 2) for sample in samples)
        return holds_names and not self._is_caption("".join(texts))

    def _amounts_follow(self, block: Section, row: int) -> bool:
        unlabelled = ~self._labelled[row + 1 : row + 50]
        columns = (self.sheet.columns[position] for position in block.positions(*AMOUNTS))
        return any((column.has_digit[row + 1 : row + 50] & unlabelled).any() for column in columns)


def _is_label(text: str) -> bool:
    """Total, Average or Sum of retirees, and not a name that begins so."""
    rest = _TOTAL.sub("", text)
    return rest != text and (not squeezed(rest) or bool(status_of_title(rest)))


def _is_remark(block: Section, texts: list[str]) -> bool:
    """A footnote, caption or rule. A row that could be a person is not one: its blanks will be reported."""
    filled = [text for text in texts if text]
    first = filled[0]
    if not any(map(squeezed, filled)):
        return True
    if len(filled) <= 2 and (first.endswith(":") or re.match(r"[*†]|# |//", first)):
        return True
    is_prose = bool(re.search(r"[^\W\d]", first)) and (" " in first or not re.search(r"\d", first))
    if len(filled) == 1:
        return is_prose
    own = [(heading.name, texts[heading.position]) for heading in block.headings if heading.rank]
    return (
        is_prose
        and (" " in first or not any(name == "id" and text for name, text in own))
        and not any(is_code(name, text) or _DATUM.fullmatch(text) for name, text in own)
    )
