"""Each form of payment against simulated lives, and against the sum over every month in which each life can die."""

from dataclasses import replace

import pytest
from paid_lives import AGE, DEFERRED, DISABLED, RETIRED, SPOUSE, Award, Terms

import xlpension

TERMS = {
    "yearly": Terms(),
    "monthly, segments, improving": Terms(12, False, (0.04, 0.05, 0.06), True),
    "yearly in arrears": Terms(1, True),
    "monthly, with the month of death": Terms(12, True, period_of_death=True),
}
LEFT = Award(leaves=30)  # in the middle of the third year
NOW = Award(leaves=0)
RISING = {"increase": 0.03, "deferred_increase": 0.015}
COVERED = {"widow": "deferred", "cover": 65, "tables": (DEFERRED, DEFERRED)}

# The Plan's row, what the census adds, and the same in the simulation's words.
CASES = {
    "life": ({"on": "retirement"}, {}, LEFT),
    "temporary": ({"on": "retirement", "ends": 62}, {}, replace(LEFT, ends=62)),
    "certain": ({"on": "retirement", "form": "certain(10)"}, {}, replace(LEFT, certain=10)),
    "certain for a part year": ({"on": "retirement", "form": "certain(7.5)"}, {}, replace(LEFT, certain=7.5)),
    "joint": ({"on": "retirement", "form": "joint(50%)"}, {}, replace(LEFT, joint=0.5)),
    "simple": ({"on": "retirement", "increase": "simple(3%)"}, {}, replace(LEFT, increase=0.03, simple=True)),
    "all at once": (
        {"on": "withdrawal", "form": "joint(60%) certain(10)", "starts": 65, "ends": 90, **RISING},
        {},
        replace(LEFT, joint=0.6, certain=10, starts=65, ends=90, **RISING),
    ),
    "joint and simple": (
        {"on": "withdrawal", "form": "joint(100%) certain(5)", "starts": 60, "increase": "simple(3%)"},
        {},
        replace(LEFT, joint=1, certain=5, starts=60, increase=0.03, simple=True),
    ),
    "deferred lump sum": (
        {"on": "withdrawal", "form": "lump sum", "starts": 60, "deferred_increase": 0.04},
        {},
        replace(LEFT, lump_sum=True, starts=60, deferred_increase=0.04),
    ),
    "disabled": (
        {"on": "disability", "form": "joint(50%)", "starts": 55},
        {},
        replace(LEFT, joint=0.5, starts=55, tables=(DISABLED, DISABLED)),
    ),
    "its own tables": (
        {"on": "withdrawal", "starts": 60, "mortality": DISABLED, "mortality_deferred": SPOUSE},
        {},
        replace(LEFT, starts=60, tables=(SPOUSE, DISABLED)),
    ),
    "widow": ({"on": "death", "form": "spouse"}, {}, replace(LEFT, widow="now")),
    "widow from his 55": (
        {"on": "death", "form": "spouse", "starts": 55, **RISING},
        {},
        replace(LEFT, widow="now", starts=55, **RISING),
    ),
    "leaver's widow": ({"on": "withdrawal", "form": "spouse"}, {}, replace(LEFT, **COVERED)),
    "leaver's widow, rising once paid": (
        {"on": "withdrawal", "form": "spouse", "increase": 0.03},
        {},
        replace(LEFT, increase=0.03, **COVERED),
    ),
    "leaver's widow, rising until paid": (
        {"on": "withdrawal", "form": "spouse", "deferred_increase": 0.03, "ends": 80},
        {},
        replace(LEFT, deferred_increase=0.03, ends=80, **COVERED),
    ),
    "leaver's widow, rising throughout": (
        {"on": "withdrawal", "form": "spouse", "deferred_increase": 0.03, "increase": 0.03},
        {},
        replace(LEFT, deferred_increase=0.03, increase=0.03, **COVERED),
    ),
    "leaver's widow from his 55": (
        {"on": "withdrawal", "form": "spouse(62)", "starts": 55, **RISING, "increase": "simple(3%)"},
        {},
        replace(LEFT, starts=55, simple=True, **RISING, **COVERED | {"cover": 62}),
    ),
    "leaver's widow, paid after the cover ends": (
        {"on": "withdrawal", "form": "spouse(55)", "starts": 60, **RISING},
        {},
        replace(LEFT, starts=60, **RISING, **COVERED | {"cover": 55}),
    ),
    "deferred member's widow": (
        {"on": "deferred", "form": "spouse", **RISING},
        {"status": "deferred", "start_age": 60},
        replace(NOW, **RISING, **COVERED | {"cover": 60}),
    ),
    "pensioner's widow": (
        {"on": "retirement", "form": "spouse", "increase": 0.03},
        {},
        replace(LEFT, widow="retired", increase=0.03, tables=(RETIRED, RETIRED)),
    ),
    "deferred member's own form": (
        {"on": "deferred", **RISING},
        {"status": "deferred", "start_age": 62, "form": "J&S 75"},
        replace(NOW, starts=62, joint=0.75, **RISING),
    ),
    "pensioner's own form": (
        {"on": "retired", "increase": 0.03},
        {"status": "retired", "start_age": 46, "form": "J&S 50 with 10 C&L"},
        replace(NOW, joint=0.5, certain=6, increase=0.03),
    ),
    "pensioner past the period certain": (
        {"on": "disabled"},
        {"status": "disabled", "start_age": 38, "form": "10 C&L"},
        replace(NOW, tables=(DISABLED, DISABLED)),
    ),
    "certain only": (
        {"on": "withdrawal", "form": "certain only(10)", "starts": 60, **RISING},
        {},
        replace(LEFT, certain=10, certain_only=True, starts=60, **RISING),
    ),
    "pensioner's years certain": (
        {"on": "retired"},
        {"status": "retired", "start_age": 46, "form": "15 year certain only"},
        replace(NOW, certain=11, certain_only=True),
    ),
    "pop-up": ({"on": "retirement", "form": "joint(50%) popup(1.2)"}, {}, replace(LEFT, joint=0.5, popup=1.2)),
    "pop-up with a period certain": (
        {"on": "withdrawal", "form": "joint(75%) certain(10) popup(1 / 0.8)", "starts": 65, **RISING},
        {},
        replace(LEFT, joint=0.75, certain=10, popup=1.25, starts=65, **RISING),
    ),
    "pensioner's pop-up": (
        {"on": "retired"},
        {"status": "retired", "form": "100% J&S with pop-up", "Pop-up factor": 1.15},
        replace(NOW, joint=1, popup=1.15),
    ),
    "refund": ({"on": "retirement", "form": "refund(12.3)"}, {}, replace(LEFT, refund=12.3)),
    "deferred refund": (
        {"on": "withdrawal", "form": "refund(25 * benefit)", "starts": 65, **RISING},
        {},
        replace(LEFT, refund=25, starts=65, **RISING),
    ),
    "refund and simple": (
        {"on": "retirement", "form": "refund(30)", "increase": "simple(3%)"},
        {},
        replace(LEFT, refund=30, increase=0.03, simple=True),
    ),
    "pensioner's refund": (
        {"on": "retired", "increase": 0.03},
        {"status": "retired", "start_age": 48, "form": "Cash refund", "Refund amount": 15},
        replace(NOW, refund=15 - 1 / 1.03 - 1 / 1.03**2, increase=0.03),
    ),
    "death benefit": ({"on": "retirement", "form": "death benefit"}, {}, replace(LEFT, death_benefit=AGE)),
    "leaver's death benefit": (
        {"on": "withdrawal", "form": "death benefit", **RISING},
        {},
        replace(LEFT, death_benefit=65, **RISING),
    ),
    "death benefit until the pension": (
        {"on": "withdrawal", "form": "death benefit", "ends": 65, "deferred_increase": 0.04},
        {},
        replace(LEFT, death_benefit=65, ends=65, deferred_increase=0.04),
    ),
    "death benefit from 70": (
        {"on": "withdrawal", "form": "death benefit", "starts": 70, "increase": "simple(3%)"},
        {},
        replace(LEFT, death_benefit=65, starts=70, increase=0.03, simple=True),
    ),
    "deferred member's death benefit": (
        {"on": "deferred"},
        {"status": "deferred", "start_age": 60, "form": "Death benefit"},
        replace(NOW, death_benefit=60),
    ),
}
NEWER = [name for name, (_, _, a) in CASES.items() if a.certain_only or a.popup > 1 or a.refund or a.death_benefit]


def inputs_of(row, member, terms):
    member = {"id": "A", "sex": "M", "age": AGE, "service": 20, "pay": 1, "benefit": 1} | member
    plan = [{"name": "it", "amount": "benefit"} | row, {"name": "own", "on": "retirement", "amount": 0}]
    basis = terms.basis()
    if "status" not in member:
        basis |= {"death": 0, row["on"]: "IF(age = 52, 1, 0)"}
    return [list(member), list(member.values())], plan, basis, ""


@pytest.mark.parametrize("terms", TERMS.values(), ids=TERMS)
@pytest.mark.parametrize(("row", "member", "award"), CASES.values(), ids=CASES)
def test_a_form_is_worth_what_it_pays(row, member, award, terms):
    inputs = inputs_of(row, member, terms)
    found = xlpension.value(*inputs, "PUC", "pvfb", benefit_name="it")

    mean, error = award.simulated(terms)
    assert abs(found - mean) < 4 * error + 1e-12
    assert found == pytest.approx(award.expected(terms), rel=1e-10)

    flows = xlpension.cash_flows(*inputs, step="payment", benefit_name="it")
    assert flows["payments"].min() > -1e-12
    assert flows["payments"] @ terms.discount((12 * flows["time"]).round()) == pytest.approx(found, rel=1e-10)
    lines = xlpension.trace(*inputs, "A", benefit_name="it")
    assert lines[["probability", "discount", "amount", "factor"]].prod(axis=1).sum() == pytest.approx(found, rel=1e-12)


@pytest.mark.parametrize("terms", list(TERMS.values())[1:], ids=list(TERMS)[1:])
@pytest.mark.parametrize("name", ["life", *NEWER])
def test_a_form_has_the_spread_of_what_it_pays(name, terms):
    row, member, award = CASES[name]
    found = xlpension.distribution(*inputs_of(row, member, terms), benefit_name="it", row="sd", column="value")
    # Two lives' outcomes are grouped by year.
    assert found == pytest.approx(award.spread(terms), rel=0.01 if award.joint else 1e-7, abs=1e-6)
