"""Status, sex and form of payment, from the client's codes."""

from collections.abc import Callable, Mapping

import numpy as np

from xlpension.cells import Floats, show
from xlpension.inputs.census.forms import parse_form, with_share
from xlpension.inputs.census.layout import Section
from xlpension.inputs.census.numbers import read_numbers, read_texts
from xlpension.inputs.census.options import code_key
from xlpension.inputs.census.roster import Roster, how_many
from xlpension.inputs.raw_column import RawColumn, blank_column, stacked, text_column
from xlpension.inputs.spellings import SEX_CODES, STATUS_CODES, status_of_title
from xlpension.inputs.text import masked, squeezed, stands_for_blank
from xlpension.model.census import SEXES, STATUSES, TextColumn

_MOST_CODES = 40
_FORMS = (
    "life, lump sum, joint(share), joint(share) popup(multiple), certain(years), which goes on for life, "
    "certain only(years), cash refund or death benefit. For any other form, take none of these: "
    "give the column another name with census_columns, and value it by rows of the Plan"
)


def _decode(
    roster: Roster, name: str, column: RawColumn, meaning: Callable[[str], str | None], setting: str, choices: str
) -> list[str | None]:
    """What each distinct text means. Each code that means nothing is reported once, with its count."""
    meanings = [meaning(text) for text in column.texts]
    if None not in meanings:
        return meanings
    counts = np.bincount(column.codes, minlength=len(meanings))
    unknown = [code for code, known in enumerate(meanings) if known is None and counts[code]]
    for code in unknown[:_MOST_CODES]:
        members, text = column.codes == code, masked(" ".join(column.texts[code].split()))
        fault = (
            f"{show(text)} ({how_many(members)}) has no one meaning. Say"
            if text
            else (f"is blank ({how_many(members)}). Fill it in, or say")
        )
        # No one meaning is given as an example, since it would be taken for advice.
        message = (
            f'The {name} {fault} what it is with {setting} in the Basis: "{text[:200] or "blank"} = " and {choices}.'
        )
        roster.flag_first(members, name, message, f"{name} code")
    if rest := unknown[_MOST_CODES:]:
        message = f"There are {len(rest):,} more unknown codes. Is this the {name} column?"
        roster.flag_first(np.isin(column.codes, rest), name, message, f"{name} code")
    return meanings


def _note_meanings(roster: Roster, name: str, column: RawColumn, meanings: list[str | None]) -> None:
    changed = [
        (text, meaning)
        for text, meaning in zip(column.texts, meanings, strict=True)
        if text and meaning is not None and squeezed(text) != squeezed(meaning)
    ]
    if changed:
        pairs = ", ".join(f"{text} as {meaning or 'unknown'}" for text, meaning in changed[:_MOST_CODES])
        roster.say(name, f"Read {pairs}{', ...' if len(changed) > _MOST_CODES else '.'}", "converted", "note")


def _lookup(mapped: Mapping[str, str], usual: Mapping[str, str]) -> Callable[[str], str | None]:
    # Punctuation may be all that sets a code apart, as in "A?" or "A+".
    return lambda text: mapped.get(code_key(text), None if text[-1:] in ("?", "+", "*") else usual.get(squeezed(text)))


def _positions(column: RawColumn, meanings: list[str | None], values: tuple[str, ...]) -> TextColumn:
    positions = np.array([values.index(meaning) if meaning else 0 for meaning in meanings], dtype=np.int8)
    return TextColumn(positions[column.codes], values)


def read_status(roster: Roster) -> TextColumn:
    column = roster.raw.get("status", blank_column(roster.size)).as_text()
    if not column.filled.all():
        column = column.overlaid(stacked([_implied_status(roster, *span, column) for span in roster.spans()]))
    lookup = _lookup(roster.options.status_codes, STATUS_CODES)
    meanings = _decode(
        roster,
        "status",
        column,
        lambda text: lookup(text) or _title_status(text),
        "status_codes",
        f"one of {', '.join(STATUSES)}",
    )
    _note_meanings(roster, "status", column, meanings)
    return _positions(column, meanings, STATUSES)


def _title_status(text: str) -> str | None:
    return status_of_title(text) if len(squeezed(text).strip("0123456789")) > 4 and text[-1].isalnum() else None


def _implied_status(roster: Roster, block: Section, members: slice, given: RawColumn) -> RawColumn:
    """What stands in for a blank status: the caption above the member, the sheet's name, or else active."""

    def status(title: str) -> str | None:
        return (roster.options.status_codes.get(code_key(title)) or status_of_title(title)) if title else None

    blank, has_column = roster.among(members, ~given.filled[members]), bool(block.positions("status"))
    if any(status(text) for _, text in block.captions) and not has_column:
        captions = [(row, text) for row, text in block.captions if not text.casefold().startswith("page")]
        message = f"There is no status column, so status comes from the captions above the rows ({how_many(blank)})."
        roster.flag_first(blank, "status", message, "defaulted", "note")
        codes = np.searchsorted([row for row, _ in captions], block.rows)
        return text_column(codes, ["", *(status(text) or text for _, text in captions)])
    title = block.place.sheet or (block.sheet.name if status_of_title(block.sheet.name) else "")
    if implied := status(title):
        message = f"The status {implied} comes from the sheet's name, {title} ({how_many(blank)})."
        roster.flag_first(blank, "status", message, "defaulted", "note")
    elif has_column:
        implied = ""
    elif sum(each.cell_columns is None for each in roster.blocks) > 1:
        implied = title
    elif "blank" not in roster.options.status_codes:
        implied = "active"
        _look_for_status(roster, block)
        roster.say("status", f"There is no status column, so all are active ({how_many(blank)}).", "defaulted", "note")
    return text_column(np.ones(len(block.rows), np.int32), ["", implied or ""])


def _look_for_status(roster: Roster, block: Section) -> None:
    """Under a header such as Category, it would leave every pensioner valued as active."""
    for heading in (heading for heading in block.headings if not heading.rank):
        texts = roster.raw[heading.name].texts[1:]
        # A and B are more often tiers.
        meanings = {text: STATUS_CODES.get(squeezed(text)) for text in texts[:_MOST_CODES] if squeezed(text) != "b"}
        inactive = [text for text, meaning in meanings.items() if meaning not in (None, "active")]
        if inactive and 2 * sum(map(bool, meanings.values())) > len(texts):
            message = (
                f"There is no status column, but {show(heading.text)} holds {show(inactive[0])}. If it is the status, "
                f'set census_columns in the Basis to "{heading.text} = status". If all are active, set status_codes '
                'to "blank = active".'
            )
            roster.say(heading.name, message, "status code")


def read_sex(roster: Roster, name: str) -> TextColumn:
    column = roster.raw.get(name, blank_column(roster.size)).as_text()
    meanings = _decode(
        roster, name, column, _lookup(roster.options.sex_codes, SEX_CODES | {"": ""}), "sex_codes", "M, F or unknown"
    )
    _note_meanings(roster, name, column, meanings)
    sex = _positions(column, meanings, SEXES)
    if name == "sex" and (default := roster.options.default_sex):
        unknown = (sex.codes == 0) & ~roster.refused(name)
        roster.flag_first(
            unknown, name, f"default_sex, {default}, is used for {how_many(unknown)}.", "defaulted", "note"
        )
        sex.codes[unknown] = SEXES.index(default)
    return sex


def read_form(roster: Roster) -> TextColumn:
    """In the Plan's spelling, with any survivor share folded in."""

    def meaning(text: str) -> str | None:
        text = roster.options.form_codes.get(code_key(text), text)
        return "" if stands_for_blank(text) else text if parse_form(text) else None

    column = roster.raw.get("form", blank_column(roster.size)).as_text()
    texts = _decode(roster, "form", column, meaning, "form_codes", _FORMS)
    forms = [parse_form(text) if text else None for text in texts]
    shares, share_codes = np.unique(np.nan_to_num(_survivor_shares(roster), nan=-1), return_inverse=True)
    pairs, codes = np.unique(column.codes.astype(np.int64) * len(shares) + share_codes, return_inverse=True)
    folded = [with_share(forms[pair // len(shares)], float(shares[pair % len(shares)])) for pair in pairs.tolist()]
    roster.flag(
        np.array([form is None for form in folded])[codes] & ~roster.refused("survivor_share"),
        "form",
        lambda at: (
            f"The form is {roster.found(at, 'form')} and the survivor share is "
            f"{roster.found(at, 'survivor_share')}. Give one share for a joint form, and none for any other."
        ),
        "form code",
    )
    whole = [with_share(form, -1) if form else None for form in forms]
    _note_meanings(roster, "form", column, whole)
    spelled = text_column(codes + 1, ["", *(form or "" for form in folded)])
    return TextColumn(spelled.codes, tuple(spelled.texts))


def _survivor_shares(roster: Roster) -> Floats:
    """50, 50% and 0.5 are all a half, so long as a column keeps to one of them."""
    name = "survivor_share"
    shares = read_numbers(roster, name, "other")
    if name not in roster.raw:
        return shares
    bare = ~read_texts(roster.raw[name], "other").percent[roster.raw[name].codes]
    if (shares[bare] > 1).any():
        shares[bare] /= 100
        roster.say(name, "Survivor shares are read as percentages: 50 is 50%.", "converted", "note")
    wrong = (shares < 0) | (shares > 1) | ((shares > 0) & (shares < 0.1) & bare)
    message = "is no survivor share. Write them all alike, from 10% to 100%."
    roster.flag(wrong, name, lambda at: f"{roster.found(at, name)} {message}", "number")
    return np.where(wrong, np.nan, shares)
