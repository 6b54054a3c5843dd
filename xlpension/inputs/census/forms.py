"""The forms of payment that a census can give."""

from xlpension.inputs.text import plain
from xlpension.model.forms import grammar
from xlpension.model.forms.grammar import WrittenForm, kind_of
from xlpension.model.forms.joint import JOINT

_SAME_SHARE = 0.007  # 66% stands for two thirds


def parse_form(text: str) -> WrittenForm | None:
    """A number too large to be meant, as in certain(120), is more likely in another unit, and is not read."""
    form = grammar.parse_form(plain(text))
    if form is None or not form.kind.in_census:
        return None
    return form if all((number or 0) <= word.plausible[1] for word, number in form.numbers.items()) else None


def with_share(form: WrittenForm | None, share: float) -> str | None:
    """A form and the survivor's share from another column, as the Plan spells them. None if the two disagree.

    A blank form is None, and a blank share is -1.
    """
    numbers = dict(form.numbers) if form else {}
    own = numbers.get(JOINT)
    if share <= 0:
        return None if JOINT in numbers and own is None else str(form or "")
    if own is not None:
        return str(form) if abs(share - own) < _SAME_SHARE else None
    # A plain life pension contradicts a share. A period certain may go with one.
    is_plain = form is not None and JOINT not in numbers and not any(numbers.values())
    kind = kind_of([*numbers, JOINT])
    return None if is_plain or kind is None else str(WrittenForm(kind, numbers | {JOINT: share}))
