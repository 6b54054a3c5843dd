"""The hires that keep the number of actives on its path."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension.cells import EPOCH, Floats, Ints
from xlpension.errors import PensionError, Place
from xlpension.forecast.groups import blocks_of, project
from xlpension.forecast.in_service import survival_in_service
from xlpension.forecast.scenario import Scenario
from xlpension.forecast.totals import Outputs, Totals
from xlpension.model.case import names_used, plan_formulas
from xlpension.model.census import HIRED_IN, SEXES, Census, Column, TextColumn, past_pay_columns
from xlpension.model.formula.grid import Cohorts
from xlpension.model.formula.nodes import walk
from xlpension.model.formula.scope import Scope
from xlpension.model.funding import Hiring

_DATES = ("birth_date", "hire_date", "spouse_birth_date")
_SERIAL_ZERO = np.datetime64(EPOCH, "D")
_AGES = 200  # room for each sex's ages
_ROUNDING = 1e-9


def project_hires(scenario: Scenario, hiring: Hiring, todays: Floats, outputs: Outputs) -> Totals:
    """`todays` is the number of today's actives left in each year. Hires join as a year starts, from year 1."""
    rows, interest = len(todays), scenario.interest
    census = _every_year(scenario, hiring, rows)
    hires, pay = _hires(scenario, hiring, census, todays)
    hired_in = census.numbers(HIRED_IN).astype(np.intp)
    census = census.with_columns(count=census.numbers("count") * hires[hired_in], pay=pay)
    if interest.flat_rate is not None:
        groups = [scenario.on(census.take(census.numbers("count") > 0))] if hires.any() else []
    else:
        curves = {y: interest.rolled_forward(y) for y in range(rows) if hires[y]}
        groups = [scenario.on(census.take(hired_in == year), curve) for year, curve in curves.items()]
    totals = Totals.combined((project(group, rows, outputs) for group in groups), rows)
    totals.add("hires", np.arange(rows), hires)
    return totals


def _every_year(scenario: Scenario, hiring: Hiring, rows: int) -> Census:
    """One hire in each year, shared out between the entrants."""
    entrants = _completed(scenario, hiring.entrants)
    years = np.repeat(np.arange(1, rows), len(entrants))
    census = entrants.take(np.tile(np.arange(len(entrants)), rows - 1))
    index = np.cumprod(1 + hiring.pay_growth)[years - 1]
    columns = {name: census.numbers(name) * index for name in ("pay", *past_pay_columns(census).values())}
    dated = [name for name in _DATES if isinstance(census.columns.get(name), np.ndarray)]
    columns |= {name: _years_on(census.numbers(name), years) for name in dated}
    share = census.numbers("count") / entrants.numbers("count").sum()
    return census.with_columns(**columns, count=share, **{HIRED_IN: years.astype(float)})


def _completed(scenario: Scenario, entrants: Census) -> Census:
    """With every column that the census has, and with the dates that formulas use. A new account opens at 0."""
    size, added = len(entrants), dict[str, Column]()
    for name, column in scenario.case.census.columns.items():
        if name not in entrants.columns and name not in _DATES[:2]:
            blank = np.full(size, np.nan) if isinstance(column, np.ndarray) else TextColumn(np.zeros(size, int), ("",))
            added[name] = blank
    entrants = entrants.with_columns(**added)
    is_new, added = entrants.numbers("credited") == 0, {}
    for case in (stage.valued for stage in scenario.on(entrants).stages):
        accounts = [
            node for node in walk(n for benefit in case.benefits for n in benefit.amounts) if node.op == "accrue"
        ]
        for node in walk(account.args[0] for account in accounts):
            if node.op == "column" and node.kind == "number" and node.value not in ("pay", "age"):
                opening = entrants.numbers(node.value)
                added[node.value] = np.where(np.isnan(opening) & is_new, 0.0, opening)
        scope = Scope(Cohorts.singly(entrants, np.arange(size)), case.basis.today)
        used = names_used([*plan_formulas(case.rows), *case.settings.items()])
        added |= {n: np.array(scope.each(case.basis.names.named(n))) for n in _DATES[:2] if n in used}
    return entrants.with_columns(**added)


def _years_on(serials: Floats, years: Ints) -> Floats:
    dates = _SERIAL_ZERO + np.nan_to_num(serials).astype("timedelta64[D]")
    months = dates.astype("datetime64[M]")
    later = (months + (12 * years).astype("timedelta64[M]")).astype("datetime64[D]") + (dates - months)
    return np.where(np.isnan(serials), np.nan, (later - _SERIAL_ZERO).astype(float))


class _Careers(NamedTuple):
    """Some members, year by year from when they join: [member, year]."""

    members: Ints
    survival: Floats  # in service
    pay_index: Floats
    peer_group: Ints  # by sex and age


def _careers(scenario: Scenario) -> Iterator[_Careers]:
    for first, *_ in blocks_of(scenario, "active"):
        block, cohorts = first.actual, first.actual.cohorts
        years, age = block.future.span.years, np.floor(block.timeline.career.age + 0.5).astype(np.intp)
        index = np.broadcast_to(
            block.timeline.pay_scale.rate(years, years.astype(float)), block.future.span.start.shape
        )
        sex = block.case.census.text("sex").codes[cohorts.members, None].astype(np.intp)
        groups = sex * _AGES + np.clip(age[cohorts.cohort] + years, 0, _AGES - 1)
        yield _Careers(cohorts.members, survival_in_service(block)[cohorts.cohort], index[cohorts.cohort], groups)


class _Peers:
    """The number and the pay of continuing members, by year, sex and age."""

    def __init__(self, rows: int) -> None:
        self._heads, self._pay = np.zeros((2, rows, len(SEXES) * _AGES))

    def add(self, year: int, careers: _Careers, lives: Floats, pay: Floats) -> None:
        width = min(careers.survival.shape[1], len(self._heads) - year)
        heads = lives[:, None] * careers.survival[:, :width]
        cells = np.broadcast_to(year + np.arange(width), heads.shape), careers.peer_group[:, :width]
        np.add.at(self._heads, cells, heads)
        np.add.at(self._pay, cells, np.where(heads > 0, heads * pay[:, None] * careers.pay_index[:, :width], 0.0))

    def pay(self, year: int, careers: _Careers, otherwise: Floats) -> Floats:
        heads, pay = self._heads[year, careers.peer_group[:, 0]], self._pay[year, careers.peer_group[:, 0]]
        return np.where(heads > 0, pay / np.where(heads > 0, heads, 1.0) / careers.pay_index[:, 0], otherwise)


def _hires(scenario: Scenario, hiring: Hiring, census: Census, todays: Floats) -> tuple[Floats, Floats]:
    """The number hired in each year, and the pay of each row of the census."""
    rows, size = len(todays), len(hiring.entrants)
    parts = list(_careers(scenario.on(census)))
    width, order = max(part.survival.shape[1] for part in parts), np.argsort(np.concatenate([p.members for p in parts]))
    survival, index, group = (
        np.concatenate([np.pad(part[field], ((0, 0), (0, width - part[field].shape[1]))) for part in parts])[order]
        for field in (1, 2, 3)
    )
    peers = _todays_peers(scenario, rows) if hiring.like_peers else None
    target = todays[0] * np.cumprod(np.append(1, 1 + hiring.growth[: rows - 1]))
    hires, actives, pay = np.zeros(rows), todays.copy(), census.numbers("pay").copy()
    for year in range(1, rows):
        if actives[year] > target[year] * (1 + _ROUNDING):
            raise _too_many(year, actives[year], target[year], target[year - 1])
        hires[year], these = max(target[year] - actives[year], 0), slice((year - 1) * size, year * size)
        lives = census.numbers("count")[these] * hires[year]
        actives[year : year + width] += (lives @ survival[these])[: rows - year]
        if peers is not None:
            careers = _Careers(np.arange(size), survival[these], index[these], group[these])
            pay[these] = peers.pay(year, careers, pay[these])
            peers.add(year, careers, lives, pay[these])
    return hires, pay


def _todays_peers(scenario: Scenario, rows: int) -> _Peers:
    case, peers = scenario.stages[0].actual, _Peers(rows)
    for node in walk([*case.basis.exit_formulas.values(), case.basis.pay_growth, case.basis.retirement_age]):
        if node.value == "pay" if node.op in ("variable", "column") else False:
            message = 'The rates depend on pay, so entrant_pay cannot be "peers". Give the entrants their own pay.'
            raise PensionError(message, node.place)
    for careers in _careers(replace(scenario, plans=scenario.plans[:1])):
        peers.add(0, careers, *(case.census.numbers(name)[careers.members] for name in ("count", "pay")))
    return peers


def _too_many(year: int, left: float, target: float, before: float) -> PensionError:
    return PensionError(
        f"This would need negative hires in year {year}: it leads to {target:,.1f} actives, but {left:,.1f} are still "
        f"in service. With no hires the number changes by {left / before - 1:.2%} that year. Give at least that, or "
        "raise the exit rates.",
        Place("Option", label="growth"),
        "negative hires",
    )
