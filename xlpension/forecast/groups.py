"""One census, projected year by year to its totals."""

from collections.abc import Iterator

import numpy as np

from xlpension.engine.cohorts import cohorts_of
from xlpension.engine.measures import MEASURES
from xlpension.engine.methods.level_premium import IndividualLevelPremium
from xlpension.engine.payouts import expected_value
from xlpension.engine.terms import Block
from xlpension.engine.valuation import Valuation
from xlpension.forecast.after_exit import Awards, add_after_exit
from xlpension.forecast.head_counts import add_head_counts
from xlpension.forecast.in_service import ForecastBlock, add_in_service
from xlpension.forecast.scenario import Scenario, Stage
from xlpension.forecast.splices import SplicedCareer
from xlpension.forecast.totals import Outputs, Totals
from xlpension.model.census import CARRIED_LIABILITY, INACTIVE_STATUSES
from xlpension.model.formula.grid import cohort_sums


def blocks_of(scenario: Scenario, status: str) -> Iterator[list[ForecastBlock]]:
    """The members of one status, a block at a time, in each stage. An amendment leaves those not active as they are."""
    stages = scenario.stages if status == "active" else scenario.stages[:1]
    first, *others = dict.fromkeys(case for stage in stages for case in (stage.valued, stage.actual))
    for cohorts in cohorts_of(first, status, *others):
        blocks = (Block(stage.valued, status, cohorts, scenario.benefit_name, expected_value) for stage in stages)
        yield [_in_stage(block, stage, scenario) for block, stage in zip(blocks, stages, strict=True)]


def _in_stage(valued: Block, stage: Stage, scenario: Scenario) -> ForecastBlock:
    actual, career = valued, valued.timeline.career
    hired_in = np.broadcast_to(career.today.shared(valued.basis.hired_in), career.age.shape).astype(np.intp)
    late = valued if stage.late is stage.valued else valued.under(stage.late)
    amended = {new: (old, stage.first - hired_in) for new, old in stage.amended_accounts.items()}
    if stage.actual is not stage.valued or amended:
        actual = valued.under(stage.actual)
        if valued.active:
            pay = SplicedCareer(actual.timeline, late.timeline, actual.timeline, np.inf, amended)
            actual = valued.under(stage.actual, pay)
    lives = valued.case.census.numbers("count")[valued.cohorts.members]
    return ForecastBlock(valued, actual, late, stage, lives, hired_in, scenario.pay_differs, amended)


def project(scenario: Scenario, rows: int, outputs: Outputs, today: Valuation | None = None) -> Totals:
    """`today` is the valuation of the scenario's case. Its blocks serve if all goes as it assumes."""
    totals = Totals(rows)
    carried = np.zeros(len(scenario.case.census))
    if IndividualLevelPremium() in outputs.methods:
        carried = Valuation(scenario.case, scenario.benefit_name)[CARRIED_LIABILITY]

    def add(stages: list[ForecastBlock]) -> None:
        carried_here = carried[stages[0].valued.cohorts.members]
        for members in stages:
            for block in dict.fromkeys((members.valued, members.actual)):
                MEASURES["pvfb"](block)  # refuse now what cannot be valued
                totals.warnings += block.warnings
            if members.valued.active:
                add_in_service(members, totals, outputs, carried_here)
                _add_contributions(members, scenario, totals)
            _add_exits(members, scenario, totals)

    if today is not None and len(scenario.plans) == 1 and not scenario.changes:
        today.prepare((), lambda block: add([_in_stage(block, scenario.stages[0], scenario)]))
        totals.warnings += [found for found in today.warnings if found not in scenario.case.problems]
        return totals
    for status in ("active", *INACTIVE_STATUSES):
        for stages in blocks_of(scenario, status):
            add(stages)
    return totals


def _add_exits(members: ForecastBlock, scenario: Scenario, totals: Totals) -> None:
    by_cause: dict[str, list[Awards]] = {}
    for term in members.actual.terms:
        awards = Awards(members, term, scenario)
        add_after_exit(awards, totals)
        by_cause.setdefault(term.benefit.on, []).append(awards)
    for same_cause in by_cause.values():
        add_head_counts(same_cause, totals)


def _add_contributions(members: ForecastBlock, scenario: Scenario, totals: Totals) -> None:
    """What members actually pay, and its value as each year starts."""
    block, discount = members.actual, scenario.interest.discount
    flows = block.contributions(block.future)
    if flows:
        MEASURES["pvfec"](block)
    for scope, node, worked in flows:
        years = np.broadcast_to(scope.when.year + members.hired_in, worked.shape)
        with np.errstate(all="ignore"):
            paid = cohort_sums(block.cohorts, scope.value(node), members.lives, worked * members.stage.covers(years))
        totals.add("contributions", years, paid)
        totals.add("contributions_value", years, paid * discount(scope.when.time + members.hired_in) / discount(years))
