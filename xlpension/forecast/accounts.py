"""The running totals of a Plan, and which of them an amended Plan carries on."""

from typing import Any

from xlpension.cells import show
from xlpension.errors import PensionError, Place
from xlpension.forecast.limits import definitions_of, names_behind, rate_formulas
from xlpension.model.case import Case
from xlpension.model.formula.nodes import Node, constant, walk
from xlpension.model.formula.syntax import Expression, parse

_NOT_YET_OPEN = Node("accrue", (constant(0.0),) * 3)


def accounts_of(case: Case) -> dict[str, list[Node]]:
    """The ACCRUEs behind the actives' benefits and exits, by their text."""
    accounts: dict[str, list[Node]] = {}
    for node in walk([*(node for benefit in case.paid_to("active") for node in benefit.amounts), *rate_formulas(case)]):
        if node.op == "accrue":
            accounts.setdefault(node.text, []).append(node)
    return accounts


def _meaning(case: Case, expression: Expression) -> tuple[str, dict[str, Any]]:
    """A formula as written, with the definitions that it rests on."""
    definitions = definitions_of(case)
    names = names_behind(case, expression.names()) & definitions.keys()
    return "".join(expression.text.casefold().split()), {name: definitions[name].value for name in names}


def carried_over(old: Case, new: Case) -> dict[Node, Node]:
    """For each ACCRUE that the new Plan alters, the old one whose balance it takes over. They open alike."""
    before, after = accounts_of(old), accounts_of(new)
    old_meanings = {text: _meaning(old, parse(text)) for text in before}
    new_meanings = {text: _meaning(new, parse(text)) for text in after}
    dropped = [text for text in before if old_meanings[text] not in new_meanings.values()]
    earlier: dict[Node, Node] = {}
    for text in (text for text in after if new_meanings[text] not in old_meanings.values()):
        opening = _meaning(new, parse(text).args[0])
        alike = [other for other in before if _meaning(old, parse(other).args[0]) == opening]
        from_nothing = opening[0] == "0"
        if from_nothing or len(alike) > 1:
            alike = [text] if text in alike else [other for other in alike if other in dropped]
        if len(alike) != 1 and (alike or not from_nothing):
            raise PensionError(
                f"It is not clear what balance {show(text)} holds when this takes effect. To carry on an ACCRUE of "
                "the Plan, give it an opening balance that only that one has. Open a new one at 0.",
                Place("amendment"),
            )
        earlier |= dict.fromkeys(after[text], before[alike[0]][0] if alike else _NOT_YET_OPEN)
    return earlier
