"""Annuity factors beside other Python libraries: `python -m benchmarks.factors`.

The peers are not dependencies: `pip install pyliferisk actuarialmath lifeActuary heavylight ipython`.
Each starts from the 1983 GAM male rates and does the job in its own usual way. Ours values every monthly payment, as
does the heavylight model; the other three take 11/24 from the yearly factor, which is less work.
"""

import importlib.util
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

import xlpension
from benchmarks.timing import Figure, cpu_seconds
from xlpension.functions import factors
from xlpension.hosts.calls import call
from xlpension.life import mortality, streams

TABLE, FIRST_AGE, LAST_AGE = 826, 5, 110
RATES = xlpension.qx(TABLE, np.arange(FIRST_AGE, LAST_AGE + 1)).tolist()
MIXED_AGES = np.random.default_rng(1).integers(20, 101, 100_000)
INTEREST_RATES = np.linspace(0.01, 0.10, 1_000)
CALLS = 20_000


def pyliferisk_table(interest: float) -> object:
    import pyliferisk

    return pyliferisk.Actuarial(nt=[FIRST_AGE, *(1000 * rate for rate in RATES)], i=interest)


def with_pyliferisk(ages: list[int], interest_rates: list[float]) -> Sequence[float]:
    from pyliferisk import aax

    return [aax(table, age, 12) for table in map(pyliferisk_table, interest_rates) for age in ages]


def with_life_actuary(ages: list[int], interest_rates: list[float]) -> Sequence[float]:
    from lifeActuary.commutation_table import CommutationFunctions

    tables = (CommutationFunctions(i=100 * rate, mt=[FIRST_AGE, *RATES]) for rate in interest_rates)
    return [table.aax(age, 12) for table in tables for age in ages]


def with_actuarialmath(ages: list[int], interest_rates: list[float]) -> Sequence[float]:
    from actuarialmath import LifeTable, Woolhouse

    life = LifeTable(udd=True).set_table(q=dict(enumerate(RATES, FIRST_AGE)), radix=10**12)
    models = (Woolhouse(m=12, life=life.set_interest(i=rate)) for rate in interest_rates)
    return [model.whole_life_annuity(age) for model in models for age in ages]


def with_heavylight(ages: list[int], interest_rates: list[float]) -> Sequence[float]:
    from heavylight import Model

    rates = np.array([0.0] * FIRST_AGE + RATES + [1.0] * LAST_AGE)
    age, monthly_discount = np.array(ages), (1 + np.array(interest_rates)) ** (-1 / 12)

    class Annuity(Model):  # a step a month, on all the cases at once
        def alive(self, t):
            if t == 0:
                return np.ones(age.size)
            year, month = divmod(t - 1, 12)
            return self.alive(12 * year) * (1 - (month + 1) / 12 * rates[age + year])

        def discount(self, t):
            return self.discount(t - 1) * monthly_discount if t else np.ones(monthly_discount.size)

        def value(self, t):
            return self.alive(t) * self.discount(t) / 12 + (self.value(t - 1) if t else 0)

    months = 12 * (LAST_AGE + 1 - min(ages))
    model = Annuity()
    return [model.value(month) for month in range(months)][-1]


class Peer(NamedTuple):
    name: str
    factors: Callable[[list[int], list[float]], Sequence[float]]
    approximation: str
    ages_timed: int  # a slow peer is timed on a sample, and scaled up
    rates_timed: int


PEERS = (
    Peer("pyliferisk", with_pyliferisk, "woolhouse2", 100_000, 200),
    Peer("lifeActuary", with_life_actuary, "woolhouse2", 100_000, 100),
    Peer("actuarialmath", with_actuarialmath, "woolhouse2", 300, 100),
    Peer("heavylight", with_heavylight, "none", 5_000, 1_000),
)


def forget() -> None:
    mortality._shared.cache_clear()
    streams._cached_tails.cache_clear()
    factors._at_any_age.cache_clear()
    factors._payments.cache_clear()


def beside(peer: Peer, work: str, ages: np.ndarray, interest_rates: np.ndarray) -> Figure:
    sample = ages[: peer.ages_timed].tolist(), interest_rates[: peer.rates_timed].tolist()
    expected = xlpension.annuity(TABLE, *sample, frequency=12, approximation=peer.approximation)
    np.testing.assert_allclose(peer.factors(*sample), expected, rtol=1e-6)
    theirs = cpu_seconds(lambda: peer.factors(*sample), runs=3) * ages.size * interest_rates.size / expected.size
    ours = cpu_seconds(lambda: xlpension.annuity(TABLE, ages, interest_rates, frequency=12), runs=9, before=forget)
    return Figure(work, ours, peer.name, theirs, reach=1 / 3)


def one_warm_factor() -> list[Figure]:
    from pyliferisk import aax

    table, ages = pyliferisk_table(0.05), MIXED_AGES[:CALLS].tolist()

    def microseconds(factor: Callable[[int], object]) -> float:
        return cpu_seconds(lambda: [factor(age) for age in ages], runs=3) / CALLS * 1e6

    theirs = microseconds(lambda age: aax(table, age, 12))
    ours = {
        "from a cell": microseconds(lambda age: call("PEN_ANNUITY", [TABLE, age, 0.05, "frequency", 12])),
        "from Python": microseconds(lambda age: xlpension.annuity(TABLE, age, 0.05, frequency=12)),
    }
    return [
        Figure(f"One factor {way}, warm", time, "pyliferisk with its table built", theirs, unit="µs")
        for way, time in ours.items()
    ]


def pop_up_grid(frequency: int) -> Figure:
    ages = np.arange(45, 85)

    def pop_ups() -> object:
        return xlpension.conversion(
            TABLE, ages[:, None], 0.05, "joint(50%) popup", table2=825, age2=ages[None, :], frequency=frequency
        )

    def joint_annuities() -> object:
        return xlpension.joint_annuity(TABLE, ages[:, None], 825, ages[None, :], 0.05, frequency=frequency)

    ours, joint = (cpu_seconds(work, runs=9, before=forget) for work in (pop_ups, joint_annuities))
    return Figure(f"40 x 40 pop-up factors, paid {frequency} a year", ours, "as many joint annuities", joint, reach=2)


def measure() -> list[Figure]:
    missing = [peer.name for peer in PEERS if importlib.util.find_spec(peer.name) is None]
    if missing:
        raise ModuleNotFoundError(f"The factor benchmark needs its peers: pip install {' '.join(missing)} ipython")
    return [
        *(beside(peer, "100,000 monthly factors at mixed ages", MIXED_AGES, np.array([0.05])) for peer in PEERS),
        *(beside(peer, "1,000 interest rates at one age", np.array([65]), INTEREST_RATES) for peer in PEERS),
        *one_warm_factor(),
        *map(pop_up_grid, (1, 12)),
    ]


if __name__ == "__main__":
    print(*measure(), sep="\n")
