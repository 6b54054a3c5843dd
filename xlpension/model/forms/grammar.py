"""Reading a form of payment. In a Plan's formula or a census's text, a form is some words, each with any number."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from xlpension.cells import Bools, show
from xlpension.errors import PensionError, Place
from xlpension.model.census import TextColumn
from xlpension.model.forms import FORMS
from xlpension.model.forms.life import LifeAnnuity
from xlpension.model.forms.payout import Payout
from xlpension.model.forms.words import Word
from xlpension.model.formula.names import COLUMN_PREFIX, Names
from xlpension.model.formula.nodes import Node, Source, constant

Kind = type[Payout]
WORDS = {word.key: word for kind in FORMS for word in (*kind.words, *kind.optional_words)}
_FIX = f"is not a form. Use one such as {', '.join(kind.example for kind in FORMS)}."
_FILLER = re.compile(r"\b(?:with|and|annuity|life)\b|\bw/|[ ,&+]")
_LONGEST_TEXT = 80
_ZERO, _ONE = constant(0.0), constant(1.0)


class WrittenForm(NamedTuple):
    """One form, with its numbers. `str` gives it as the Plan spells it."""

    kind: Kind
    numbers: Mapping[Word, float | None]  # None where the word stands alone

    def __str__(self) -> str:
        words = (word for word in (*self.kind.words, *self.kind.optional_words) if word in self.numbers)
        return " ".join(word.written(self.numbers[word]) for word in words if word.name != "life") or "life"


def kind_of(words: Iterable[Word]) -> Kind | None:
    """The form that is written with just these words."""
    given = set(words)
    return next((kind for kind in FORMS if set(kind.words) <= given <= {*kind.words, *kind.optional_words}), None)


@lru_cache(maxsize=4096)
def parse_form(text: str) -> WrittenForm | None:
    """A form in any of its spellings. None unless every word is understood, and in only one way."""
    if len(text) > _LONGEST_TEXT or re.search(r"\(\s*-", text):  # elsewhere a hyphen is no minus sign
        return None
    text = " ".join(re.sub("[-_]", " ", text.casefold()).replace("⅔", " 2/3").split())
    letters = re.sub(r"\W", "", text)
    alone = (word for word in WORDS.values() if word.synonyms and re.fullmatch(word.synonyms, letters))
    readings: list[dict[Word, float | None]] = [{word: None} for word in alone]
    # In "J&S 50 C&L 10" the 50 sits beside both, so every way of taking the words out is tried.
    forms = (
        WrittenForm(kind, numbers)
        for numbers in readings or _readings(text, list(WORDS.values()))
        if numbers and (kind := kind_of(numbers))
    )
    distinct = {str(form): form for form in forms}
    return distinct.popitem()[1] if len(distinct) == 1 else None


def forms_where(column: TextColumn, test: Callable[[WrittenForm], bool]) -> Bools:
    """For each member, whether the text in a census's column is a form that passes the test."""
    passes = [form is not None and test(form) for form in map(parse_form, column.values)]
    return np.array(passes, dtype=bool).take(column.codes)


def _readings(text: str, words: list[Word]) -> Iterator[dict[Word, float | None]]:
    if not words:
        yield from [] if _FILLER.sub("", text) else [{}]
        return
    yield from _readings(text, words[1:])
    for number, rest in words[0].find(text):
        yield from ({words[0]: number, **others} for others in _readings(rest, words[1:]))


@dataclass(frozen=True)
class Form:
    """A Plan row's form, as formulas, since it may differ from member to member and from exit to exit."""

    kinds: Mapping[Kind, Node] = field(default_factory=lambda: {LifeAnnuity: _ONE})  # 1 where it is that kind, or 0
    numbers: Mapping[Word, Node] = field(default_factory=dict)  # 0 where the word has none

    @property
    def nodes(self) -> list[Node]:
        return [*self.kinds.values(), *self.numbers.values()]

    @property
    def only(self) -> Kind | None:
        """Its kind, if it is written as just that."""
        return next((kind for kind, chosen in self.kinds.items() if chosen is _ONE), None)

    @property
    def is_rider(self) -> bool:
        return self.only is not None and self.only.is_rider

    @property
    def is_spouses(self) -> bool:
        return self.only is not None and self.only.recipient == "spouse"

    @property
    def may_be_pension(self) -> bool:
        return self.only is None or self.only.is_pension

    @property
    def is_from_census(self) -> bool:
        return any(node.op == "coded" for node in self.kinds.values())


def read_form(names: Names, source: Source) -> Form:
    """A cell of the Plan: a formula, or else a form in one of its usual spellings."""
    formula = Source(_as_formula(source.value), source.place) if isinstance(source.value, str) else source
    try:
        return form_of(names.formula(formula, WORDS), names)
    except PensionError as error:
        if isinstance(source.value, str) and _complete(source.value.lstrip("=")) and source.value.strip():
            return form_of(constant(source.value.lstrip("="), source.place), names)
        if "(" in str(source.value) or "census" in str(error):
            raise
        raise PensionError(f"{show(source.value)} {_FIX}", source.place, "unknown form") from None


def _as_formula(text: str) -> str:
    """Outside quotes, a word's parts are joined by _, and words that stand side by side by +."""
    pieces = text.split('"')
    for key in WORDS:
        pieces[::2] = [re.sub(rf"(?i)\b{key.replace('_', '[ -]?')}\b", key, piece) for piece in pieces[::2]]
    pieces[::2] = [re.sub(rf"\)\s*(?=(?:{'|'.join(WORDS)})\b)", ") + ", piece) for piece in pieces[::2]]
    return '"'.join(pieces)


def form_of(node: Node, names: Names) -> Form:
    if node.op == "if":
        return _either(node, *(form_of(arg, names) for arg in node.args[1:]))
    if node.op == "column" and node.kind == "text":
        return _of_column(node, names)
    if node.op == "constant" and node.kind == "text" and (written := _complete(node.value)):
        numbers = {word: constant(number, node.place) for word, number in written.numbers.items() if number is not None}
        return Form({written.kind: _ONE}, numbers)
    nodes = node.args if node.op == "words" else (node,)
    given = {WORDS[each.value]: each.args for each in nodes if each.op == "word"}
    kind = kind_of(given)
    if kind and len(given) == len(nodes) and all(_suits(word, args) for word, args in given.items()):
        return Form({kind: _ONE}, {word: args[0] for word, args in given.items() if args})
    raise PensionError(f"{show(node.text or node.value)} {_FIX}", node.place, "unknown form")


def _suits(word: Word, args: tuple[Node, ...]) -> bool:
    return word.needs_number <= len(args) <= (word.limits is not None) and all(arg.kind == "number" for arg in args)


def _complete(text: str, *, in_census: bool = False) -> WrittenForm | None:
    """The form in a text, if it has every number that it needs, or a column may give it. A blank is life."""
    form = parse_form(text.strip() or "life")
    lacking = [word for word, number in form.numbers.items() if word.needs_number and number is None] if form else []
    return form if all(in_census and word.column for word in lacking) else None


def _either(choice: Node, first: Form, second: Form) -> Form:
    def pick(then: Node | None, otherwise: Node | None) -> Node:
        return Node("if", (choice.args[0], then or _ZERO, otherwise or _ZERO), place=choice.place)

    return Form(
        {kind: pick(first.kinds.get(kind), second.kinds.get(kind)) for kind in {**first.kinds, **second.kinds}},
        {word: pick(first.numbers.get(word), second.numbers.get(word)) for word in {**first.numbers, **second.numbers}},
    )


def _of_column(column: Node, names: Names) -> Form:
    """Each member's own form. One that cannot be read is NaN, and so is refused if it is needed."""
    if column.value not in names.census.columns:
        return Form({LifeAnnuity: constant(1.0)})
    read = {text: _complete(text, in_census=True) for text in ("", *names.census.text(column.value).values)}
    forms = [form for form in read.values() if form]

    def coded(figure: Callable[[WrittenForm], float]) -> Node:
        figures = {text: np.nan if form is None else figure(form) for text, form in read.items()}
        return Node("coded", (column,), figures.__getitem__, place=column.place, text=_FIX)

    def number(word: Word) -> Node:
        written = coded(partial(_number_of, word))
        if not any(_stands_alone(word, form) for form in forms):
            return written
        return Node(
            "if",
            (coded(partial(_stands_alone, word)), _number_column(word, names), written),
            place=Place(names.census.source),
        )

    kinds = (kind for kind in FORMS if any(form.kind is kind for form in forms))
    words = (word for word in WORDS.values() if word.limits and any(word in form.numbers for form in forms))
    return Form(
        {kind: coded(partial(_is_kind, kind)) for kind in kinds},
        {word: number(word) for word in words},
    )


def _number_column(word: Word, names: Names) -> Node:
    column = names.named(COLUMN_PREFIX + word.column_among(names.census.columns))
    place = Place(names.census.source, label=column.value)
    if column.kind == "number":
        return replace(column, place=place)
    return Node("missing", value=f"the column {column.value} holds text. Give numbers.", place=place)


def _stands_alone(word: Word, form: WrittenForm) -> float:
    return float(bool(word.column) and form.numbers.get(word, 0) is None)


def _is_kind(kind: Kind, form: WrittenForm) -> float:
    return float(form.kind is kind)


def _number_of(word: Word, form: WrittenForm) -> float:
    return form.numbers.get(word) or 0.0
