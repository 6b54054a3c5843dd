"""The percentile cost methods where Ramsay prints no figure."""

import numpy as np
import pytest
import simulated_lives as lives

import xlpension
from xlpension.errors import PensionError, PensionWarning
from xlpension.life.approximations import Haldane, Moments
from xlpension.templates.papers.ramsay import example

BASIS = {name: getattr(value, "value", value) for name, value in example.BASIS.items()}
RAMSAY = example.CENSUS, example.PLAN, BASIS, example.TABLES
ONE_LIFE = [["id", "age", "service", "pay", "benefit"], [1, 50, 10, 30_000, 4_500]], *RAMSAY[1:]
LARGE = [lives.CENSUS[0], *([*row[:-1], 40] for row in lives.CENSUS[1:])], lives.PLAN, lives.BASIS, ""
GROUP, INDIVIDUAL = ({"pooling": pooling, "confidence": 0.9} for pooling in ("group", "individual"))


def test_leaving_as_a_chance_too_gives_equations_71_and_72():
    mean, sd, skewness, variance, third = 8.638290, 2.802983, -1.058443, 0, 0
    d65_over_dx = {27: 0.013656, 39: 0.073500, 51: 0.275743, 64: 0.913254}
    pensions = (56872.64, 32485.92, 24026.96, 24000, 23321.60, 16094.54, 9662.11)
    for (_, _, age, _, count, *_), pension in zip(example.CENSUS[1:8], pensions, strict=True):
        e, v = d65_over_dx[age], 1.08 ** (age - 65)
        variance += count * e * pension**2 * (v * sd**2 + mean**2 * (v - e))
        spread = v**2 * sd**3 * skewness + (v - e) * (3 * v * mean * sd**2 + (v - 2 * e) * mean**3)
        third += count * pension**3 * e * spread
    found = xlpension.distribution(*RAMSAY, where='status = "active"', distribution="haldane")["value"]
    assert found[1:3].tolist() == pytest.approx([variance**0.5, third / variance**1.5], rel=2e-5)


def test_one_lifes_median_is_0_through_age_37_if_leaving_is_left_to_chance():
    def median(age):
        census = [ONE_LIFE[0][0], [1, age, age - 25, 30_000, 0]]
        return xlpension.distribution(census, *RAMSAY[1:], row=0.5, column="value")

    assert [median(25), median(37)] == [0, 0]
    assert median(38) > 1000


def test_a_group_of_one_has_its_individual_percentile():
    """Equation 65. The exact one is at most a month's payment above the smoothed one."""
    alone = xlpension.value(*ONE_LIFE, "PUC", "liability", **INDIVIDUAL)
    assert 1 <= xlpension.value(*ONE_LIFE, "PUC", "liability", **GROUP, distribution="exact") / alone < 1.002


@pytest.mark.parametrize("method", ["UC", "PUC", "EAN", "ILP"])
def test_an_individual_percentile_only_swaps_the_factor(method):
    for item in ("liability", "normal_cost"):
        mean = xlpension.value(*ONE_LIFE, method, item)
        found = xlpension.value(*ONE_LIFE, method, item, **INDIVIDUAL)
        assert found == pytest.approx(mean * 1.331976, rel=1e-6)  # Table 5


def test_deaths_before_a_deferred_pension_count_at_their_mean():
    census = [["id", "status", "age", "benefit"], [1, "deferred", 50, 1000]]
    mean = xlpension.value(census, *RAMSAY[1:], "UC", "pvfb")
    assert xlpension.value(census, *RAMSAY[1:], "UC", "pvfb", **INDIVIDUAL) == pytest.approx(mean * 1.331976, rel=1e-6)


def test_with_several_exits_one_lifetime_drives_them_all():
    """Retiring at 64 or at 65, each at its expected share, on one draw of the chance of living."""
    census = [["id", "age", "service"], [1, 63, 10]]
    basis = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "retirement": 0.5, "death": 0, "frequency": 12}
    inputs = census, [["name", "on", "amount"], ["pension", "retirement", 1]], {**basis, "exit_timing": "end"}, ""
    draws = (np.arange(2000) + 0.5) / 2000
    values = sum(0.5 * xlpension.annuity_percentile(826, 63 + n, 0.05, draws, frequency=12) / 1.05**n for n in (1, 2))
    found = xlpension.distribution(*inputs, random="lifetimes", confidence=[0.25, 0.9])["value"]
    assert found[1] == pytest.approx(values.std(), rel=0.005)
    assert found.tail(2).tolist() == pytest.approx(np.quantile(values, [0.25, 0.9]), rel=0.006)


@pytest.mark.parametrize("pooling", [GROUP, INDIVIDUAL])
@pytest.mark.parametrize("method", ["UC", "PUC", "EAN", "ILP"])
def test_members_statuses_and_benefits_add_to_the_plan(method, pooling):
    members = xlpension.members(*LARGE, method, **pooling)
    for item in ("pvfb", "liability", "normal_cost"):
        whole = xlpension.value(*LARGE, method, item, **pooling)
        by_status = [
            xlpension.value(*LARGE, method, item, where=f'status {op} "active"', **pooling) for op in ("=", "<>")
        ]
        assert [members[item].sum(), sum(by_status)] == pytest.approx([whole, whole])
    left = members[members["status"] != "active"]
    assert left["liability"].tolist() == pytest.approx(left["pvfb"].tolist())
    assert not left["normal_cost"].any()


def test_a_benefit_has_its_share_of_the_groups_percentile():
    psi = xlpension.value(*LARGE, "UC", "pvfb", **GROUP) / xlpension.value(*LARGE, "UC", "pvfb")
    mean = xlpension.value(*LARGE, "UC", "pvfb", benefit_name="cash")
    assert xlpension.value(*LARGE, "UC", "pvfb", benefit_name="cash", **GROUP) == pytest.approx(psi * mean)


@pytest.mark.parametrize("how", ["haldane", "normal", "exact"])
@pytest.mark.parametrize("random", ["lifetimes", "all"])
def test_the_chance_of_a_percentile_is_its_confidence(random, how):
    fund = xlpension.value(*RAMSAY, "PUC", "liability", **GROUP, random=random, distribution=how)
    options = {"method": "PUC", "assets": fund, "random": random, "row": "chance", "column": "value"}
    assert xlpension.distribution(*RAMSAY, distribution=how, **options) == pytest.approx(0.9)
    assert xlpension.distribution(*RAMSAY, **options) == pytest.approx(0.9, abs=0.001 if how != "normal" else 0.01)


def test_a_negligible_skewness_takes_the_normal_curve():
    census = [["id", "status", "age", "benefit", "count"], [1, "retired", 65, 1, 40_000]]
    found = xlpension.value(census, *RAMSAY[1:], "UC", "pvfb", **GROUP)
    assert found == pytest.approx(40_000 * 8.638290 + 1.2815516 * 200 * 2.802983, abs=0.03)


def test_haldane_is_lognormal_where_its_power_is_0():
    found = Haldane(Moments(1.0, 0.0625, 0.1875)).percentile(0.5)
    assert found == pytest.approx((1 + 0.0625**2) ** -0.5, rel=1e-7)


def test_a_trace_adds_to_the_individual_percentile():
    trace = xlpension.trace(*LARGE, "A2", method="PUC", **INDIVIDUAL)
    member = xlpension.members(*LARGE, "PUC", **INDIVIDUAL).set_index("id").loc["A2"]
    assert [trace["value"].sum(), trace["liability"].sum()] == pytest.approx([member["pvfb"], member["liability"]])


def test_a_skew_group_is_refused_unless_an_approximation_is_named():
    with pytest.raises(PensionError, match=r'skewness of .* is -1\.058.*"distribution", "exact"'):
        xlpension.value(*ONE_LIFE, "UC", "pvfb", **GROUP)
    with pytest.warns(PensionWarning, match="skewness"):
        xlpension.value(*ONE_LIFE, "UC", "pvfb", **GROUP, distribution="normal")


@pytest.mark.parametrize(
    ("function", "arguments", "options", "message"),
    [
        ("value", ("UC", "pvfb"), {"pooling": "group"}, "needs the chance"),
        ("value", ("UC", "pvfb"), {"confidence": 0.9}, "does nothing alone"),
        ("value", ("UC", "pvfb"), {**GROUP, "pooling": "grop"}, "Did you mean"),
        ("value", ("UC", "pvfb"), {**GROUP, "confidence": 1}, "above 0 and below 1"),
        ("value", ("UC", "pvfb"), {**INDIVIDUAL, "confidence": 0}, "above 0 and below 1"),
        ("value", ("UC", "pvfb"), {**INDIVIDUAL, "random": "all"}, "Leave out random"),
        ("value", ("UC", "duration"), INDIVIDUAL, "no duration"),
        ("trace", ("A1",), GROUP, "pooling is group"),
        ("cash_flows", (), INDIVIDUAL, "pooling is individual"),
    ],
)
def test_refusals(function, arguments, options, message):
    with pytest.raises(PensionError, match=message):
        getattr(xlpension, function)(*RAMSAY, *arguments, **options)
