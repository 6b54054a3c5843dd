"""The ways of leaving active service. To add one, add a row here."""

from typing import NamedTuple


class Decrement(NamedTuple):
    name: str  # of its rate in the Basis, its `on` in the Plan, and its source of gain
    status: str  # in the census, of whoever it leaves with a pension
    default: str  # what is assumed when the Basis gives no rate
    spellings: tuple[str, ...]  # other names for it in a census's column `exit`

    @property
    def timing(self) -> str:
        """The name of its timing in the Basis."""
        return f"{self.name}_timing"


DECREMENTS = (
    Decrement(
        "retirement", "retired", "none before retirement_age", ("retired", "early_retirement", "normal_retirement")
    ),
    Decrement("withdrawal", "deferred", "none", ("termination", "terminated", "withdrawn", "turnover", "left")),
    Decrement("disability", "disabled", "none", ("disabled", "disablement", "ill_health")),
    Decrement("death", "beneficiary", "the rate in mortality", ("dead", "died", "deceased")),
)
EXITS = tuple(decrement.name for decrement in DECREMENTS)


def status_after(on: str) -> str:
    """The status that a decrement leads to. A status stands for itself."""
    return next((decrement.status for decrement in DECREMENTS if decrement.name == on), on)


def decrement_behind(on: str) -> str:
    """The first decrement that leads to a status. A decrement stands for itself."""
    return next((decrement.name for decrement in DECREMENTS if decrement.status == on), on)
