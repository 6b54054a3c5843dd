"""How a base is paid off, in any report that has a funding policy."""

from xlpension.templates.client.inputs import Inputs
from xlpension.templates.kit import WHOLE

# The sum over k < [years] of ((1 + growth) / (1 + [rate]))^k. PV loses its digits at a net rate of almost 0.
ANNUITY_DUE = "PV(ROUND((1+[rate])/(1+Amortization_Growth)-1,14),[years],-1,0,1)"


def within_cost(payment: str, normal_cost: str) -> str:
    """Formula text for a payment that is negative in a surplus. No more surplus is used than there is cost."""
    return f"MAX({payment},-MAX(0,{normal_cost}))"


def add_inputs(inputs: Inputs, usual_years: int, longest: int) -> None:
    whole_years(inputs, "Amortization_Years", "Years to pay off each new base", usual_years, 1, longest)
    inputs.rate("Amortization_Growth", "Yearly rise in its payments", "0 for level", default=0)


def whole_years(inputs: Inputs, name: str, label: str, default: int, least: int, most: int, remark: str = "") -> None:
    inputs.number(name, label, WHOLE, remark, default=default)
    inputs.sheet.check(f"{name} is a whole number from {least} to {most}", "=" + is_whole(name, least, most))


def is_whole(figure: str, least: int, most: int) -> str:
    """A condition that text fails. An empty cell counts as 0."""
    return f"{figure}=MAX({least},MIN({most},INT(N({figure}))))"
