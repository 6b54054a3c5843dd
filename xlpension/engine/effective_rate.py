"""The effective interest rate of 26 CFR 1.430(h)(2)-1(f)(1): the one rate at which the plan has the same liability."""

from collections.abc import Callable
from functools import cache

from xlpension.engine.cash_flows import cash_flows
from xlpension.engine.methods.base import CostMethod
from xlpension.engine.methods.unit_credit import UnitCredit
from xlpension.engine.valuation import Valuation
from xlpension.errors import NOT_AVAILABLE, CollectedWarnings, PensionError
from xlpension.life.single_rate import flat_rate_for

_CLOSE = 1e-13  # as a share of the liability
_FIRST_STEP, _WIDEST_STEP = 0.005, 0.2
_MOST_TRIALS = 60


def effective_rate(valuation: Valuation, method: CostMethod) -> float:
    """With no liability, the rate for the year's accruals. If any rate would do, the curve's first."""
    case, interest = valuation.case, valuation.case.basis.interest
    if interest.flat_rate is not None:
        return interest.flat_rate
    if not isinstance(method, UnitCredit) or valuation.pooling:
        raise PensionError("The effective rate on a curve is for UC or PUC, without pooling.", kind=NOT_AVAILABLE)
    is_new = valuation.total(method.name) == 0
    measure = f"{method.name}_next" if is_new else method.name
    target = valuation.total(measure)
    if not case.moves_with_interest:
        times, _, columns = cash_flows(valuation, method, by_time=True)
        amounts = columns["this_year" if is_new else "past_service"]
        return flat_rate_for(times, amounts, target) if amounts[times > 0].any() else interest.rates[0]

    @cache
    def excess(rate: float) -> float:
        with CollectedWarnings():  # a trial rate may be unusual
            flat = case.changed(interest=rate, interest_shift=0.0)
            return Valuation(flat, valuation.benefit_name).total(measure) - target

    return _root(excess, interest.rates[0], _CLOSE * abs(target))


def _root(excess: Callable[[float], float], start: float, close: float) -> float:
    """Where a falling function is 0. Steps double until they pass it; then Anderson and Bjorck's false position."""
    near = far = start
    step = _FIRST_STEP if excess(start) > 0 else -_FIRST_STEP
    while abs(excess(far)) > close and excess(far) * excess(start) > 0:
        if abs(step) > _WIDEST_STEP:
            raise PensionError("No one rate gives the same liability. Look at the formulas that read interest.")
        near, far, step = far, far + step, 2 * step
    at_near = excess(near)
    for _ in range(_MOST_TRIALS):
        if abs(excess(far)) <= close:
            return far
        rate = far - excess(far) * (far - near) / (excess(far) - at_near)
        if excess(rate) * excess(far) < 0:
            near, at_near = far, excess(far)
        else:
            shrink = 1 - excess(rate) / excess(far)
            at_near *= shrink if shrink > 0 else 0.5
        far = rate
    raise PensionError("No one rate gives the same liability: it jumps as interest moves. Look for a ROUND or an IF.")
