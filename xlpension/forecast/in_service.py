"""A block of actives, valued in each year that any of them is still in service."""

from dataclasses import dataclass

import numpy as np

from xlpension.cells import Floats, Ints, show
from xlpension.engine.arithmetic import ratio
from xlpension.engine.attribution import earned
from xlpension.engine.methods.level_premium import IndividualLevelPremium
from xlpension.engine.scopes import Timeline
from xlpension.engine.terms import PAY, Amount, Block
from xlpension.engine.views import View
from xlpension.errors import PensionError, Place
from xlpension.forecast.future_valuations import FutureFactors, FutureValuations, as_year_starts
from xlpension.forecast.limits import rate_formulas
from xlpension.forecast.scenario import Stage
from xlpension.forecast.splices import AccountHistory, BackProjectedPay, SplicedCareer
from xlpension.forecast.totals import Outputs, Totals, costs_key
from xlpension.model.census import CARRIED_LIABILITY

_ALWAYS = ("payroll", "pvfs", "pv_pay_year", "pvfec", "pv_contributions_year")
_OBJECTIVES = ("UC", "pvvb", "pvab_termination")


@dataclass(frozen=True, eq=False)
class ForecastBlock:
    """One block of members under one plan, twice: on the valuation's assumptions, and on the experience."""

    valued: Block
    actual: Block
    late: Block  # as the valuation sees those who work past its retirement_age
    stage: Stage
    lives: Floats  # by member
    hired_in: Ints  # [cohort, 1]
    pay_differs: bool
    amended_accounts: AccountHistory

    def career_in(self, year: int, block: Block) -> Timeline:
        """Pay and accounts as they have turned out by a year, and as the block assumes from then on."""
        accounts = {node: (actual, year) for node, actual in self.stage.actual_accounts.items()}
        if not year or not (self.pay_differs or accounts or self.amended_accounts):
            return block.timeline
        history = {**self.amended_accounts, **accounts}
        return SplicedCareer(block.timeline, block.timeline, self.actual.timeline, year, history)


def survival_in_service(block: Block) -> Floats:
    """p[t] = (1 - q[0]) ... (1 - q[t - 1]), and 0 from `retirement_age` on: [cohort, year]."""
    return np.column_stack([block.future.active_in(year) for year in block.future.span.years[0]])


def add_in_service(members: ForecastBlock, totals: Totals, outputs: Outputs, carried: Floats) -> None:
    """Add the actives' numbers, pay and present values for each year.

    `carried` is each member's ILP liability if still in service. It is brought up to date year by year.
    """
    block, cohort, actual = members.valued, members.valued.cohorts.cohort, survival_in_service(members.actual)
    shown = min(min(totals.rows, members.stage.beyond) - int(members.hired_in.min()), actual.shape[1])
    factors = FutureFactors(block, range(min(block.future.span.years.shape[1], shown)))
    values = FutureValuations(factors, block.timeline)
    rates_move = members.pay_differs and any("pay" in node.reads for node in rate_formulas(block.case))
    for year in range(shown):
        dates = members.hired_in + year
        present = (members.stage.covers(dates) & (dates < totals.rows)) * actual[:, year, None]
        overdue = present * (year > block.timeline.career.last_year)
        if overdue.any():
            _add_overdue(members, totals, year, overdue, outputs)
        if not (present := present - overdue).any():
            continue
        if (career := members.career_in(year, block)) is not block.timeline:
            if rates_move:  # this year's valuation finds other chances, from the pay that it sees
                afresh = block.under(block.case, BackProjectedPay(block.timeline, career, year))
                factors = FutureFactors(afresh, range(year, year + 1))
            values = FutureValuations(factors, career)
        assumed = factors.block.future.active_in(year)
        _refuse_unexpected(block, (present[:, 0] > 0) & (assumed == 0), year)
        heads = members.lives * present[cohort, 0]
        _YearsValuation(values, year, present, carried).add(totals, dates[cohort, 0], heads, outputs)
        values.done_with(year)


def _add_overdue(members: ForecastBlock, totals: Totals, year: int, present: Floats, outputs: Outputs) -> None:
    """Those still at work past retirement_age. Each valuation has them retire at once."""
    block, cohort, due = members.late, members.late.cohorts.cohort, (present > 0).astype(float)
    scope, heads = as_year_starts(members.career_in(year, block), year), members.lives * present[cohort, 0]
    dates, scale = members.hired_in[cohort, 0] + year, heads / block.basis.interest.discount(year)
    terms = [block.term(benefit, scope, chance) for benefit, chance in block.chances(scope, {"retirement": due})]
    totals.add("actives", dates, heads)
    totals.add("pvfb", dates, scale * block.total((term.amount(), term.weight) for term in terms))
    with totals.attempt("payroll"):
        totals.add("payroll", dates, heads * block.total([(Amount.of(scope, PAY), due)]))
    for name, by in {"UC": year, "PUC": year, "pvvb": year, "UC_next": year + 1, "PUC_next": year + 1}.items():
        parts = [(earned(block, term, by, projected=name.startswith("PUC")), term.weight) for term in terms]
        totals.add(name, dates, scale * block.total(parts))
    if outputs.objectives:
        with totals.attempt("pvab_termination"):
            ending = block.terms_if_vested(scope, {"retirement": due})
            parts = [(term.amount(View(terminating=True)), term.weight) for term in ending]
            totals.add("pvab_termination", dates, scale * block.total(parts))


def _refuse_unexpected(block: Block, cohorts: np.ndarray, year: int) -> None:
    for cohort in np.flatnonzero(cohorts)[:1]:
        career = block.timeline.career
        raise PensionError(
            f"This keeps {career.today.whom(int(block.cohorts.first[cohort]))} in service at age "
            f"{show(career.age[cohort, 0] + year)}, by when the valuation's rates have everyone gone. Give it a rate "
            "of 100% at the same age, or make that age the valuation's retirement_age in place of its 100%.",
            Place("experience"),
        )


class _YearsValuation:
    """One future valuation's measures, for one life of each member, each times v(year) x p(year).

    So they are values as at today. Values at entry and payroll are as that valuation finds them.
    """

    def __init__(self, values: FutureValuations, year: int, present: Floats, carried: Floats) -> None:
        self._values, self._year, self._present, self._carried = values, year, (present > 0).astype(float), carried
        block = values.block
        self._cohort, self._discount = block.cohorts.cohort, block.basis.interest.discount(year)
        self._survival = block.future.active_in(year)[self._cohort]
        self._known = {CARRIED_LIABILITY: carried * self._survival * self._discount}

    def __getitem__(self, name: str) -> Floats:
        if name not in self._known:
            self._known |= self._find(name)
        return self._known[name]

    def _find(self, name: str) -> dict[str, Floats]:
        values, year = self._values, self._year
        if name.endswith("_entry"):
            return values.entry_values(year, self._present)
        if name == "payroll":
            return {name: values.pay(year, self._present)}
        if name == "pvab_termination":
            return {name: values.on_termination(year) * self._survival}
        return {name: values.expected_today(name, year)}

    def add(self, totals: Totals, dates: Ints, heads: Floats, outputs: Outputs) -> None:
        """`dates` are the forecast's years, and `heads` the lives then in service, by member."""
        scale = ratio(heads / self._discount, self._survival)

        def add(name: str, amounts: Floats) -> None:
            totals.add(name, dates, amounts * (heads if name == "payroll" or name.endswith("_entry") else scale))

        totals.add("actives", dates, heads)
        add("pvfb", self["pvfb"])
        names = (*_ALWAYS, *_OBJECTIVES * outputs.objectives)
        for name in filter(totals.wants, names):
            with totals.attempt(name):
                add(name, self[name])
        for method in (method for method in outputs.methods if totals.wants(costs_key(method))):
            with totals.attempt(costs_key(method)):
                for name, amounts in method.summands(self, self._values.block.basis).items():
                    if name not in names:
                        add(name, amounts)
                if isinstance(method, IndividualLevelPremium):
                    here = self._present[self._cohort, 0] > 0
                    self._carried[here] = method.next_liability(self)[here]
