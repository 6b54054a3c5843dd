"""Which rows of a sheet are members, and which are headers, titles, totals and notes."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from xlpension.cells import Bools, Cell, Ints, show
from xlpension.errors import PensionError, Place, Problem, Severity
from xlpension.inputs.census.headers import AMOUNTS, HeaderReader, Heading, header_text, is_unit, settle_rivals
from xlpension.inputs.census_source import Sheet
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.text import masked, squeezed
from xlpension.inputs.vocabulary import SEX_CODES, STATUS_CODES, status_of_title

AGE_NAMES = ("age", "birth_date")
_HEADER_SEARCH = 200  # rows that hold something
_MOST_HEADERS = 200
_MOST_SKIPS_LISTED = 200
_TOTAL_WORD = r"(?:(?:grand|sub)[- ]?)?totals?|sum|averages?|avg|mean"
_TOTAL = re.compile(rf"^\W*(?:{_TOTAL_WORD})\b(?!-\d)|\b(?:sub)?totals?\W*$", re.IGNORECASE)
_DATUM = re.compile(r"[^a-zA-Z]*\d[^a-zA-Z]*")


@dataclass(frozen=True)
class Total:
    row: int  # an index into the sheet
    cells: list[Cell]


@dataclass
class Block:
    """The members under one header."""

    sheet: Sheet
    place: Place  # of the header
    headings: list[Heading]
    unheaded: list[int]  # the positions of columns with no header
    width: int  # up to the last header
    rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))  # indexes into the sheet
    totals: list[Total] = field(default_factory=list)
    captions: list[tuple[int, str]] = field(default_factory=list)  # each row that holds one text, and the text
    problems: list[Problem] = field(default_factory=list)  # with the header

    def positions(self, *names: str) -> list[int]:
        return [heading.position for heading in self.headings if heading.name in names]


class Layout:
    """Walks down a sheet. Only rows that do not look like a member's are looked at one by one."""

    def __init__(self, sheet: Sheet, reader: HeaderReader, name_the_sheet: bool) -> None:
        self.sheet, self.reader = sheet, reader
        self.place = Place("Census", sheet=sheet.name if name_the_sheet else "")
        self.blocks: list[Block] = []
        self.problems: list[Problem] = []
        self.filled = np.zeros(len(sheet), np.int16)
        for column in sheet.columns:
            if not column.is_blank:
                self.filled += column.filled
        self._blank = [""] * len(sheet.columns)
        self._page_top: set[tuple[str, ...]] = set()  # titles and headers, which a printed report repeats
        self._captions: list[tuple[int, str]] = []
        self._labelled = self._total_labels()
        header = self._first_header()
        while header is not None:
            if len(self.blocks) == _MOST_HEADERS:
                raise PensionError(f"There are over {_MOST_HEADERS} header rows. Use one.", self.place, "size")
            header = self._read_block(header)

    def _texts(self, row: int) -> list[str]:
        if row == -1 and self.sheet.header is not None:
            return [header_text(cell) for cell in self.sheet.header]
        return [header_text(cell) for cell in self.sheet.row(row)] if 0 <= row < len(self.sheet) else self._blank

    def _at(self, row: int) -> Place:
        return replace(self.place, row=self.sheet.row_number(row))

    def _skip(self, row: int, what: str, severity: Severity = "note") -> None:
        if len(self.problems) < _MOST_SKIPS_LISTED or severity != "note":
            text = show(masked(" | ".join(filter(None, self._texts(row)))))
            self.problems.append(Problem(f"Skipped {what}: {text}.", self._at(row), "skipped", severity))
        elif len(self.problems) == _MOST_SKIPS_LISTED:
            self.problems.append(Problem("More such rows were skipped from here on.", self._at(row), "skipped", "note"))

    def _total_labels(self) -> Bools:
        labelled = np.zeros(len(self.sheet), dtype=bool)
        for column in self.sheet.columns:
            folded = column.joined.lower()
            if any(word in folded for word in ("total", "sum", "av", "mean")):
                labelled |= column.where(_TOTAL.search)
        return labelled

    def _first_header(self) -> int | None:
        if self.sheet.header is not None and self.reader.is_header(self._texts(-1)):
            return -1
        rows: list[int] = np.flatnonzero(self.filled)[:_HEADER_SEARCH].tolist()
        for count, row in enumerate(rows):
            texts = self._texts(row)
            wrapped = [f"{top} {text}".strip() for top, text in zip(self._texts(row - 1), texts, strict=True)]
            if self.reader.is_header(texts) or self.reader.is_header(wrapped):
                for title in rows[:count]:
                    self._page_top.add(tuple(self._texts(title)))
                    # A member sorted above the header must not pass for a title.
                    like_data = sum(bool(_DATUM.fullmatch(text)) for text in self._texts(title)) >= 3
                    self._skip(title, "a row above the header", "warning" if like_data else "note")
                    self._note_caption(title)
                self._captions = [caption for caption in self._captions if status_of_title(caption[1])]
                return row
        return None

    def _note_caption(self, row: int) -> None:
        if self.filled[row] == 1:
            self._captions.append((row, "".join(self._texts(row))))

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
            texts = self._texts(row)
            if tuple(texts) in self._page_top and not status_of_title("".join(texts)):
                self._skip(row, "a repeated header")
            elif not has_age[row] and self.reader.is_header(texts) and not any(map(_DATUM.fullmatch, texts)):
                next_header = row
                is_member[row:] = False
                break
            elif self._is_total(block, row, texts, bool(has_age[row]), row > last_member):
                self._skip(row, "a total")
                if not re.search("average|avg|mean", " ".join(texts), re.IGNORECASE):
                    block.totals.append(Total(row, self.sheet.row(row)))
            elif _is_remark(block, texts):
                self._skip(row, "a row that is no member")
                self._note_caption(row)
            else:
                continue
            is_member[row] = False
        block.rows = np.flatnonzero(is_member)
        last = block.rows[-1] if len(block.rows) else header
        block.captions = [caption for caption in self._captions if caption[0] < last]
        self._captions = [caption for caption in self._captions if caption[0] > last]
        self.blocks.append(block)
        return next_header

    def _headed_block(self, header: int) -> tuple[Block, int]:
        """A block with no members yet, and the row where they start."""
        texts, above, below = self._texts(header), self._texts(header - 1), self._texts(header + 1)
        if self.blocks and header - 1 in self.blocks[-1].rows[-1:]:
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
        headings, problems = settle_rivals(headings, self._at(header))
        block = Block(self.sheet, self._at(header), headings, unheaded, max(headed) + 1, problems=problems)
        return block, header + 1 + continued

    def _continues_header(self, headings: list[Heading], below: list[str]) -> bool:
        filled = [text for text in below if text]
        if not filled or any(re.search(r"\d", re.sub(r"\b(?:000|(?:19|20)\d\d)s?\b", "", text)) for text in filled):
            return False
        for heading in headings:
            text = below[heading.position]
            if (heading.name in ("id", *AGE_NAMES) and re.search(r"\d", text)) or _is_code(heading.name, text):
                return False
        return len(filled) > 1 or is_unit(filled[0]) or not (below[0] or status_of_title(filled[0]))

    def _is_total(self, block: Block, row: int, texts: list[str], has_age: bool, is_last: bool) -> bool:
        own = {heading.name: texts[heading.position] for heading in block.headings}
        if _is_code("sex", own.get("sex", "")) and own.get("id") and not _TOTAL.search(own["id"]):
            return False
        if self._labelled[row]:
            first = next(filter(None, texts))
            if not has_age:
                return bool(_TOTAL.search(first)) or not own.get("id")
            # An average age, or else a member who works in Total Rewards.
            label = own.get("id") or first
            if "id" in own and _TOTAL.search(label) and "total" in label.casefold():
                return not own.get("birth_date")
            rest = _TOTAL.sub("", label)
            is_label = rest != label and (not squeezed(rest) or bool(status_of_title(rest)))
            return is_label and not _is_code("sex", own.get("sex", "")) and not own.get("birth_date")
        amounts = [position for position in block.positions(*AMOUNTS) if parse_number(texts[position])]
        personal = any(own.get(name) for name in ("id", "sex", "status", "hire_date", "form", *AGE_NAMES))
        return is_last and bool(amounts) and not personal and not self._amounts_follow(block, row)

    def _amounts_follow(self, block: Block, row: int) -> bool:
        unlabelled = ~self._labelled[row + 1 : row + 50]
        columns = (self.sheet.columns[position] for position in block.positions(*AMOUNTS))
        return any((column.has_digit[row + 1 : row + 50] & unlabelled).any() for column in columns)


def _is_code(name: str, text: str) -> bool:
    return bool({"sex": SEX_CODES, "status": STATUS_CODES}.get(name, {}).get(squeezed(text)))


def _is_remark(block: Block, texts: list[str]) -> bool:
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
        and not any(_is_code(name, text) or _DATUM.fullmatch(text) for name, text in own)
    )
