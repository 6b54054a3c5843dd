"""What PEN_PROJECTION and PEN_SIMULATION share: their options, and the one projection of the members."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlpension.cells import Floats, as_cell, canonical, is_range
from xlpension.engine.methods import read_method
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.methods.entry_age import EntryAgeNormal
from xlpension.engine.methods.spread_gain import SpreadGain
from xlpension.engine.valuation import Valuation
from xlpension.errors import PensionError, Problem, warn
from xlpension.forecast.groups import project
from xlpension.forecast.hiring import project_hires
from xlpension.forecast.scenario import Scenario, make_scenario
from xlpension.forecast.totals import Outputs, Totals
from xlpension.functions._cache import fingerprint, remembered
from xlpension.functions._valuation_inputs import (
    ARGUMENTS,
    FILTERS,
    FUND,
    open_case,
    open_valuation,
    read_fund,
    warn_of,
)
from xlpension.inputs.basis import BASIS_COLUMN
from xlpension.inputs.forecasts import read_amendment, read_entrants, read_experience, read_yearly
from xlpension.inputs.funding_policy import LATER_OPTIONS, read_policy
from xlpension.life.choices import read_number, read_word
from xlpension.model.formula.scope import one_for_each_place
from xlpension.model.funding import MOST_YEARS, Hiring, Policy

_BY_YEAR = "One rate, a run of them from year 0, or a range headed year, rate."
_SCENARIO = {
    "experience": "A second Basis, or just the names that differ: exits, mortality, pay growth, interest, your own.",
    "amendment": "A second Plan, which is valued and pays those who leave from amendment_year on.",
    "amendment_year": "When the amendment takes effect, in years from today or as a calendar year.",
} | FILTERS
_HIRING = {
    "growth": f'Of the number of actives; without it, or with "closed", no one is hired. {_BY_YEAR}',
    "entrants": "A Census of typical hires, with count as the weight and pay as it would be today.",
    "entrant_pay_growth": f"How the pay of hires rises from one year's to the next. {_BY_YEAR}",
    "entrant_pay": '"given" (the default), or "peers": that of continuing members of the same age and sex, if any.',
}
FORECAST_ARGUMENTS = ARGUMENTS | {"years": f"The last year to show, up to {MOST_YEARS}. Year 0 is the valuation."}
FORECAST_OPTIONS = {
    "method": "Adds the liability and normal cost under UC, PUC, EAN, ILP, FIL, AAN or AGG.",
    **_HIRING,
    **_SCENARIO,
    **FUND,
    "assets": "Today's assets, at market value. Adds the fund, year by year.",
    "returns": f"What the fund earns; by default the experience's interest. {_BY_YEAR}",
    "amortization": "Years over which the sponsor pays off the unfunded and each later loss, beside the normal cost.",
    "amortization_growth": "The yearly increase in those payments; 0 by default.",
    "amortization_lag": "Whole years before the payments on each new base begin; 0 by default.",
    "bases": "Today's bases, the newest too: a range headed payment, years and optionally wait.",
    "surplus": '"offset" against the normal cost (the default with bases), "hold", or "amortize" (without them).',
    "contribution_rate": f"The sponsor pays this share of payroll instead. {_BY_YEAR}",
    "contribution_timing": 'When in the year the sponsor pays: "start" (the default), "middle" or "end".',
    "expenses": "A share of payroll, paid from the fund as each year starts and added to the normal cost that is due.",
    "smoothing": "Years over which gains on the assets are recognised. The unfunded is then on the smoothed value.",
    "smoothing_method": '"deferred" (the default): each gain in equal parts. Or "gap": a share of the gap to market.',
    "deferred_gains": "Past gains still to be recognised: a run of amounts, for the valuations of years 1, 2 and on.",
    "corridor": 'The smoothed value is held within this share of the market value, such as 20%; "none" by default.',
    "objectives": '"all" (the default), or "none", which leaves out those four columns and is quicker.',
}


@dataclass(frozen=True, eq=False)
class Forecast:
    """The members, projected, and how their benefits are to be funded."""

    scenario: Scenario
    totals: Totals
    method: CostMethod | None
    policy: Policy
    returns: Floats  # by year

    def warn_of_members(self) -> None:
        warn_of([*self.scenario.case.problems, *one_for_each_place(self.totals.warnings)])


def read_rows(years: Any) -> int:
    """A row for each year from 0."""
    return 1 + int(read_number("years", years, 1, MOST_YEARS, f"Give 1 to {MOST_YEARS} whole years.", whole=True))


def wants_objectives(options: Mapping[str, Any], default: str) -> bool:
    return read_word("objectives", options.get("objectives", default), ("all", "none")) == "all"


def open_forecast(
    inputs: tuple[Any, Any, Any, Any], options: Mapping[str, Any], own: Set[str], rows: int, objectives: bool
) -> Forecast:
    """Reads every option, and only then projects the members. Options that are not its `own` override the Basis."""
    method = read_method(as_cell(options["method"])) if "method" in options else None
    own = own - _basis_overrides(inputs, options, own)
    valued = open_valuation(inputs, options, own)
    scenario = _scenario(valued, options, rows)
    hiring, returns = _hiring(scenario, options, rows), _yearly(scenario, options, "returns", rows)
    policy = read_policy(
        {name: options[name] for name in options.keys() & own}, read_fund(options), rows, scenario.case.basis.year
    )
    _refuse_filter(valued, hiring, method, policy, objectives)
    individual = method.rests_on(scenario.case.basis, policy.fund) if method else None
    outputs = Outputs(
        tuple(dict.fromkeys(filter(None, [EntryAgeNormal() if objectives else None, individual]))), objectives
    )

    # The fund and the spread methods rest on the same totals, so a change to those alone costs little.
    key = ("forecast", open_case(inputs, options, own).key, rows, outputs, _print_of(options, _SCENARIO))
    totals = remembered(key, lambda: project(scenario, rows, outputs, valued))
    if hiring is not None:
        todays = totals["actives"]
        hires = remembered(
            (*key, _print_of(options, _HIRING)), lambda: project_hires(scenario, hiring, todays, outputs)
        )
        totals = Totals.combined([totals, hires], rows)
    return Forecast(scenario, totals, method, policy, scenario.yearly_returns(rows) if returns is None else returns)


def refuse_fund_without_contributions(options: Mapping[str, Any]) -> None:
    if "assets" in options and not options.keys() & {"method", "contribution_rate"}:
        raise PensionError("A fund needs contributions. Add method or contribution_rate, or leave out assets.")


def _basis_overrides(inputs: tuple[Any, Any, Any, Any], options: Mapping[str, Any], own: Set[str]) -> set[str]:
    """A Basis may have its own `expenses`, say, and a call from release 1 may override it by that option.

    Any other of the policy's later options shows that the call is not such a one.
    """
    given = options.keys() & LATER_OPTIONS
    shared = {name for name in given if name in open_case(inputs, options, own).case.settings}
    overrides = shared == given or "assets" not in options
    for name in sorted(shared) if "assets" in options else ():
        meaning = "overrides that, and is not the fund's" if overrides else "is the fund's, and leaves that as it is"
        message = f"The Basis has its own {name}. The option {name} {meaning}. Rename the Basis's to part the two."
        warn(Problem(message, None, "option named as in the Basis", "warning"))
    return shared if overrides else set()


def _print_of(options: Mapping[str, Any], names: Mapping[str, str]) -> bytes:
    return fingerprint({name: options[name] for name in names if name in options})


def _scenario(valued: Valuation, options: Mapping[str, Any], rows: int) -> Scenario:
    case, amendment = valued.case, None
    if ("amendment" in options) != ("amendment_year" in options):
        raise PensionError("The options amendment and amendment_year go together. Give both, or neither.")
    if "amendment" in options:
        fix, today = "Give whole years from today, or a calendar year that is not past.", case.basis.year
        year = read_number("amendment_year", options["amendment_year"], 0, 9999, fix, whole=True)
        if year > 1000 and (today is None or year < today):
            raise PensionError(f"amendment_year is {year:g}. {fix} A calendar year needs a valuation_date.")
        amendment = read_amendment(options["amendment"]), int(year - (today or 0) * (year > 1000))
    experience = read_experience(options["experience"], options.get(BASIS_COLUMN)) if "experience" in options else {}
    interest = case.basis.interest
    if interest.flat_rate is None and interest.curve != "forward":
        message = (
            "The forecast's later years are valued on the forward rates that these rates imply, not on these again."
        )
        warn(Problem(message, case.settings["interest"].place, "forward rates", "warning"))
    return make_scenario(case, valued.benefit_name, experience, amendment)


def _yearly(scenario: Scenario, options: Mapping[str, Any], name: str, rows: int) -> Floats | None:
    return read_yearly(name, options[name], rows, scenario.case.basis.year) if name in options else None


def _hiring(scenario: Scenario, options: Mapping[str, Any], rows: int) -> Hiring | None:
    if "growth" not in options:
        if options.keys() & _HIRING.keys():
            message = 'Without growth the group is closed, and no one is hired. Add "growth", 0 to keep it level.'
            warn(Problem(message, None, "closed group", "warning"))
        return None
    if not is_range(options["growth"]) and canonical(str(as_cell(options["growth"]))) == "closed":
        return None
    if "entrants" not in options:
        raise PensionError("The option growth needs entrants: a Census of typical hires. Add it.")
    if not scenario.case.census.status.equals("active").any():
        raise PensionError('The option growth is of the actives, and the Census has none. Give "growth", "closed".')
    like_peers = read_word("entrant_pay", options.get("entrant_pay", "given"), ("given", "peers")) == "peers"
    growth, pay_growth = (_yearly(scenario, options, name, rows) for name in ("growth", "entrant_pay_growth"))
    if pay_growth is None and "pay_growth" in scenario.stages[0].actual.settings:
        message = "Hires in every year get today's pay. Add entrant_pay_growth, which may be 0."
        warn(Problem(message, None, "entrants' pay", "warning"))
    assert growth is not None
    entrants = read_entrants(options["entrants"], scenario.case)
    return Hiring(entrants, growth, np.zeros(rows) if pay_growth is None else pay_growth, like_peers)


def _refuse_filter(
    valued: Valuation, hiring: Hiring | None, method: CostMethod | None, policy: Policy, objectives: bool
) -> None:
    if valued.filtered and (isinstance(method, SpreadGain) or policy.fund.assets is not None):
        raise PensionError("The fund, FIL, AAN and AGG are for the whole plan only. Leave out where and benefit_name.")
    if valued.whole is not None and hiring is not None:
        raise PensionError("The option growth is of the whole plan's actives. Leave out where, or growth.")
    if (
        valued.whole is not None
        and valued.case.basis.entry_age_rate != "individual"
        and (objectives or method == EntryAgeNormal())
    ):
        raise PensionError(
            "With this entry_age_rate, the entry age liability is for the whole plan only. Leave out where, or give "
            '"entry_age_rate", "individual".'
        )
