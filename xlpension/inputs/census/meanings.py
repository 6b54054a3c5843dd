"""Columns under an unfamiliar header that have one meaning all the same, given their values and the other columns."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Set

from xlpension.cells import Bools
from xlpension.inputs.census import header_words as about
from xlpension.inputs.census.band_text import has_bands
from xlpension.inputs.census.forms import parse_form
from xlpension.inputs.census.header_words import header_words, likely_name
from xlpension.inputs.census.headers import Heading, renamed
from xlpension.inputs.date_text import parse_date
from xlpension.inputs.number_text import parse_number
from xlpension.inputs.raw_column import RawColumn
from xlpension.inputs.spellings import SEX_CODES
from xlpension.inputs.tables.keys import parse_band
from xlpension.inputs.text import squeezed, stands_for_blank

_SAMPLE = 200  # distinct texts
# A standard column is not looked for when one of these is there.
_SAME_AS = {
    "age": ("birth_date",),
    "service": ("hire_date", "credited"),
    "total_pay": ("pay",),
    "total_benefit": ("benefit",),
}
_AMOUNTS_OF_A_GROUP = ("pay", "benefit", "total_pay", "total_benefit")
_ANOTHER_FORM = frozenset(("normal", "default", "previous", "prior", "old", "original", "former", "insurance"))


def with_meanings(
    headings: list[Heading], column_at: Callable[[int], RawColumn], kept: Collection[str]
) -> list[Heading]:
    """The headings, with a standard name for each that can be only one thing. Those in `kept` stay as they are."""
    unknown = {heading: column_at(heading.position) for heading in headings if not heading.rank}
    unknown = {heading: cells for heading, cells in unknown.items() if heading.name not in kept and not cells.is_blank}
    if not unknown:
        return headings
    given = {heading.name for heading in headings if heading.rank}
    names = {heading: name for heading, cells in unknown.items() if (name := _meaning(heading, cells))}
    names = {heading: name for heading, name in names.items() if given.isdisjoint((name, *_SAME_AS.get(name, ())))}
    ages = [column_at(heading.position) for heading in headings if names.get(heading, heading.name) == "age"]
    is_table = any(map(has_bands, ages)) or any(name.startswith("total_") for name in names.values())
    names = {heading: name for heading, name in names.items() if _fits_beside(given, heading, name, is_table)}
    if "count" not in (*given, *names.values()):
        names = {heading: name for heading, name in names.items() if name not in _AMOUNTS_OF_A_GROUP}
    return [renamed(heading, name) if (name := _the_only(heading, names)) else heading for heading in headings]


def _fits_beside(given: Set[str], heading: Heading, name: str, is_table: bool) -> bool:
    """Whether a meaning is still the only one, beside the standard columns that are `given`."""
    if "birth_date" in given and name in (*_AMOUNTS_OF_A_GROUP, "age", "service", "count"):
        return False  # a row is one person
    if name == "count":
        return (is_table and "id" not in given) or _says_how_many(heading)
    if "benefit" in name and given & {"pay", "service", "hire_date"}:  # beside these, Amount could be anything
        return bool(about.BENEFIT & {*header_words(heading.text)})
    return True


def _the_only(heading: Heading, names: Mapping[Heading, str]) -> str | None:
    """A heading's meaning, unless another has it too. A total is more exact than the average beside it."""
    name, uses = names.get(heading), Counter(names.values())
    if name == "age" and uses[name] == 2:  # the average age of each band is more exact too
        return name if about.AVERAGE & {*header_words(heading.text)} else None
    return name if name and uses[name] == 1 and uses[f"total_{name}"] != 1 else None


def _meaning(heading: Heading, column: RawColumn) -> str | None:
    name = likely_name(heading.text)
    if name is None:
        return "form" if _is_the_form(heading, column) else None
    if name.endswith("_date"):
        fits = _share_of(column, lambda text: parse_date(text) is not None, numbers=column.numbers > 1)
    elif name == "spouse_sex":
        fits = _share_of(column, lambda text: squeezed(text) in SEX_CODES, numbers=False)
    else:
        fits = _share_of(column, lambda text: bool(parse_number(text) or parse_band(text)), numbers=True)
    return name if fits > 0.5 else None


def _share_of(column: RawColumn, test: Callable[[str], bool], numbers: Bools | bool) -> float:
    """The share of a column's values that pass, judged on a sample. `numbers` says which of its numbers do."""
    texts = [text for text in column.texts[1:_SAMPLE] if not stands_for_blank(text)]
    in_numbers = int(column.is_number.sum())
    in_texts = int(column.filled.sum()) - in_numbers if texts else 0
    passed = int((column.is_number & numbers).sum()) + in_texts * sum(map(test, texts)) / max(len(texts), 1)
    return float(passed / max(in_numbers + in_texts, 1))


def names_a_form(text: str) -> bool:
    """A joint form or a guarantee. Life and Single may be about something else, and JS may be initials."""
    form = parse_form(text)
    return form is not None and (any(form.numbers.values()) or "survivor" in text.casefold())


def _is_the_form(heading: Heading, column: RawColumn) -> bool:
    if not column.has_text or len(column.texts) > _SAMPLE or not any(map(str.isdigit, column.joined)):
        return False
    words = {*header_words(heading.text)}
    if words & (_ANOTHER_FORM | about.DEATH) or not any(map(names_a_form, column.texts)):
        return False
    fits = _share_of(column, lambda text: parse_form(text) is not None, numbers=False)
    return fits == 1 or (fits > 0.5 and bool(words & about.FORM))


def _says_how_many(heading: Heading) -> bool:
    """No. of Employees and Member Count do. Employees and Number may be ids."""
    words = header_words(heading.text)
    is_of_people = bool({*words} & (about.PEOPLE | about.PERSON))
    leads = next(word for word in words if word not in about.TOTAL) in about.NUMBER and bool({*words} & about.PEOPLE)
    return "headcount" in words or (is_of_people and (leads or bool({"count", "cnt", "of"} & {*words})))
