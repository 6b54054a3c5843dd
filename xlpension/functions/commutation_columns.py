"""Commutation columns."""

from typing import Any

import numpy as np

from xlpension.cells import Floats, is_blank, is_range, show
from xlpension.errors import PensionError, Place
from xlpension.functions import _factor_inputs as inputs
from xlpension.functions.registry import Example, register
from xlpension.life.age_rows import OLDEST_AGE, PROBABILITIES, AgeRows, RateLimits, read_age_rows
from xlpension.life.choices import read_number, single_cell
from xlpension.life.commutation import COLUMNS, ServiceTable
from xlpension.life.interest import Interest
from xlpension.life.mortality import Mortality

_PAY = RateLimits("pay", lambda pay: pay > 0, "Give the pay at that age, on any scale, as a number above 0.")


@register(
    inputs.CATEGORY,
    {
        "table": inputs.TABLE,
        "age": "A whole age, or a range of them.",
        "interest": "One flat rate, or a range of them.",
        "column": "lives, deaths, D, N, S, C, M or R; with the option exits, exits; with pay_scale, sD or sN.",
    },
    {
        "radix": "The number living at the table's first age; 100,000 by default.",
        "exits": "Makes a service table: a range of ages and of yearly rates of other exits, which add to death's.",
        "retirement_age": "The age at which all who are left retire. The sums stop before it.",
        "pay_scale": "Weights sD and sN: a range of ages and pay, or one yearly rate of growth.",
        **inputs.MORTALITY_HELP,
    },
    examples=[Example('=PEN_COMMUTATION({60,0.1;61,0.5;62,1},61,0.05,"deaths")', 45000)],
)
def commutation(table: Any, age: Any, interest: Any, column: Any, **options: Any) -> Any:
    """A commutation column of a life table or a service table, plain or weighted by pay."""
    life, rates, name = inputs.read_life(table, age, options), _flat_rates(interest), _column_name(column, options)
    inputs.read_numbers("age", age, inputs.Allowed(lambda age: age % 1 == 0, "Commutation columns need whole ages."))
    inputs.check_shapes(life, rates)
    service = _service_table(life.mortality, options)
    values = service.column(name, life.age, rates, life.year)
    covered = life.mortality.covers(life.age, life.year, 0, 0) | (life.age == life.mortality.limit)
    inputs.factor_result(np.where(covered, 0, np.nan), life)
    if np.isnan(values).any():
        first = np.broadcast_to(life.age, values.shape)[np.isnan(values)][0]
        raise PensionError(f"{name} at age {first:g} needs ages that are not given: {_coverage(service)}")
    return inputs.finite_result(values)


def _flat_rates(interest: Any) -> Floats:
    rates = inputs.read_interest(interest, {})
    if isinstance(rates, Interest) and rates.flat_rate is None:
        raise PensionError("Commutation columns need one flat rate. For segment rates or a curve, use PEN_ANNUITY.")
    return np.array(rates.flat_rate) if isinstance(rates, Interest) else rates


def _column_name(column: Any, options: inputs.Options) -> str:
    cell = single_cell("column", column)
    name = next((name for name in COLUMNS if name.casefold() == str(cell).strip().casefold()), None)
    if name is None:
        raise PensionError(f"column is {show(cell)}. Give one of {', '.join(COLUMNS)}.")
    needed = {"sD": "pay_scale", "sN": "pay_scale", "exits": "exits"}.get(name)
    if needed and is_blank(options.get(needed)):
        raise PensionError(f"The column {name} needs the option {needed}.")
    return name


def _service_table(mortality: Mortality, options: inputs.Options) -> ServiceTable:
    radix = read_number("radix", options.get("radix", 100_000), 1e-9, 1e15, "Give a number of lives, such as 100000.")
    exits = None if is_blank(options.get("exits")) else read_age_rows("exits", options["exits"], PROBABILITIES)
    retirement_age = None
    if "retirement_age" in options:
        fix = "Give a whole age, such as 65."
        retirement_age = int(read_number("retirement_age", options["retirement_age"], 1, OLDEST_AGE, fix, whole=True))
    service = ServiceTable(mortality, radix, exits, retirement_age, _pay_scale(options.get("pay_scale")))
    if retirement_age is not None and retirement_age < service.first_age:
        raise PensionError(f"retirement_age is {retirement_age}. Give one after the first age, {service.first_age}.")
    return service


def _pay_scale(value: Any) -> AgeRows | float | None:
    if is_blank(value):
        return None
    if not is_range(value):
        return read_number("pay_scale", value, -0.5, 0.5, "Give a yearly rate such as 4%, or a range of ages and pay.")
    rows = read_age_rows("pay_scale", value, _PAY)
    if rows.values.shape[1] != 1:
        raise PensionError("Give two columns: ages, then pay.", Place("pay_scale"))
    return rows


def _coverage(service: ServiceTable) -> str:
    parts = [service.mortality.coverage()]
    for name, rows in (("exits", service.exits), ("pay_scale", service.pay_scale)):
        if isinstance(rows, AgeRows):
            parts.append(f"{name} covers ages {rows.first_age}-{rows.first_age + len(rows.values) - 1}")
    if service.retirement_age is None:
        return "; ".join(parts) + ". Add the missing ages, or give retirement_age to end the sums."
    return "; ".join(parts) + f"; retirement_age is {service.retirement_age}. Keep the age within all of these."
