"""irc430 says when the Basis's mortality is not that which 26 CFR 1.430(h)(3)-1 prescribes."""

from datetime import date

import pytest
from standards_books import enter, failures, opened

import xlpension


def by_sex(name):
    return f'IF(sex = "M", "IRS {name} Male", "IRS {name} Female")'


BEFORE, AFTER = by_sex("2024 Generational Non-Annuitant"), by_sex("2024 Generational Annuitant")
BARE = {"interest": 0.05, "valuation_date": date(2026, 1, 1), "retirement_age": 65}
BARE |= {"married": 1, "spouse_age_difference": 3}
BASIS = BARE | {"mortality": BEFORE, "mortality_retired": AFTER}
PLAN = [["name", "on", "amount", "form"], ["pension", "retirement", "1200 * credited", "joint(50%)"]]
CLAIM = "other than the IRS's"


def census(pensioners=1):
    return [
        ["id", "status", "sex", "age", "service", "pay", "benefit", "count"],
        ["A", "active", "M", 60, 10, 50_000, None, 1],
        ["R", "retired", "F", 70, None, None, 12_000, pensioners],
    ]


def findings(basis, members=None, plan=PLAN):
    return dict(xlpension.settings(members or census(), plan, basis, None, show="prescribed").to_numpy())


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"mortality": AFTER}, "mortality is IRS 2024 Generational Annuitant Male, but non-annuitant rates"),
        ({"mortality_deferred": AFTER}, "mortality_deferred is IRS 2024 Generational Annuitant Male, but non-"),
        ({"mortality_retired": BEFORE}, "but annuitant rates apply from commencement"),
        ({"mortality_spouse": BEFORE}, "mortality_spouse is IRS 2024 Generational Non-Annuitant Female"),
        ({"mortality_retired": "IRS 2024 Generational Annuitant Male"}, "for women too"),
        ({"mortality_retired": "IRS 2026 417(e)"}, "for lump sums"),
        ({"mortality_retired": "own", "own": 826}, "1983 GAM Table - Male, which is not one of"),
        ({"mortality_retired": by_sex("2025 Small Plan")}, "both 2025 and 2026"),
        ({"multiplier": 0.9}, "multiplier"),
        ({"setback": 'IF(sex = "F", 1, 0)'}, "setback"),
        ({"mortality_retired": f'MORTALITY({AFTER}, "minimum", 0.1%)'}, "minimum"),
        ({"valuation_date": date(2023, 1, 1)}, "only from 2024"),
        ({"mortality": 3153, "improvement": 0.01, "base_year": 2016}, "though it is static"),
        ({"mortality_retired": 0.03}, "mortality_retired is one rate"),
        ({"death": 0.005}, "death is one rate"),
        ({"mortality": by_sex("2026 Small Plan")}, "mixed with the generational"),
    ],
)
def test_each_fault_is_named(changes, fault):
    assert fault in findings(BASIS | changes)["fault"]


@pytest.mark.parametrize(
    ("actives", "fault"), [(99, ""), (100, "mortality is 0, which is allowed only with under 100")]
)
def test_no_deaths_before_commencement(actives, fault):
    header, active, retired = census(500)
    assert findings(BASIS | {"mortality": 0}, [header, [*active[:-1], actives], retired])["fault"][:52] == fault


def test_what_is_no_fault():
    sound = {"fault": "", "year": 2026, "small_plan": 0, "built": ""}
    assert findings(BASIS) == sound
    assert findings(BASIS | {"improvement": 0.01, "base_year": 2012}) == sound
    assert findings(BASIS | {"mortality_disabled": 826}) == sound, "nobody is valued on it"
    assert findings(BARE | {"mortality": AFTER}, census()[::2]) == sound, "there are only pensioners"
    assert findings(BARE | {"mortality": "age / 2000", "multiplier": 2}) == sound | {"year": ""}
    assert findings(BARE | {"mortality": 3155}) == sound | {"year": 2016}
    own = findings(BASIS, plan=[[*PLAN[0], "mortality"], [*PLAN[1], "IRS 2026 417(e)"]])
    assert own["fault"] == ""
    assert own["built"].startswith("IRS 2026 417(e) is built")


def test_a_final_report_fails_on_a_fault_and_not_on_a_built_table():
    small = BARE | {"mortality": by_sex("2026 Small Plan")}
    book = opened("irc430", Census=census(499), Plan=PLAN, Basis=small, Illustration="no")
    assert book["mortality_fault"] == " "
    assert "0.00001" in book["assumptions.Mortality.statement"]
    assert CLAIM not in failures(book)
    for inputs, fault in [
        ({"Census": census(500)}, "for 500 participants or fewer"),
        ({"Census": census(), "Basis": BARE | {"mortality": by_sex("2025 Small Plan")}}, "it is for 2025"),
        ({"Basis": BASIS | {"multiplier": 0.9}}, "multiplier"),
    ]:
        enter(book, **inputs)
        assert fault in book["mortality_fault"]
        assert CLAIM in failures(book)
    assert "built" not in book["assumptions.Mortality.statement"]
