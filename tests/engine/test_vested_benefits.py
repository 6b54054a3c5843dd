"""The option "benefits", "vested", against 29 CFR 4006.4(d) and (e) and a plain loop."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from standards_books import opened
from standards_loops import TABLE, exits, pension, worth

import xlpension
from xlpension import PensionError

BASIS = {"interest": 0.05, "mortality": TABLE, "retirement_age": 65, "withdrawal": 0.04, "disability": 0.01}
BASIS |= {"retirement": "10% * (age >= 55)", "married": 1, "spouse_age_difference": 0, "unused_names": "allow"}
GRADED = [["service", "vesting"], [0, 0], [3, 0.2], [4, 0.4], [5, 0.6], [6, 0.8], [7, 1]]
ACCRUED = "1000 * credited"
LEAVER = {"name": "leaver", "on": "withdrawal", "amount": f"{ACCRUED} * vesting(service)", "starts": 65}
RETIRING = {"name": "pension", "on": "retirement", "if": "OR(age >= 65, AND(age >= 55, service >= 10))"}
RETIRING |= {"amount": f"{ACCRUED} * (1 - 3% * (65 - age))"}
DISABLED = {"name": "disabled", "on": "disability", "amount": f"2 * {ACCRUED}"}
INSURED = {"name": "insured", "on": "death", "amount": 50_000, "form": "lump sum", "attribution": "prorate"}
QPSA = {"name": "qpsa", "on": "death, withdrawal", "amount": f"50% * {ACCRUED}", "form": "spouse"}


def value(rows, age, service, benefits="vested", **options):
    census = [["sex", "age", "service"], ["M", age, service]]
    return xlpension.value(census, rows, BASIS, GRADED, "UC", "liability", benefits=benefits, **options)


def by_loop(age, service):
    def rates(age, service):
        return {"withdrawal": 0.04, "disability": 0.01, "retirement": 0.1 * (age >= 55)}

    whole, share = int(age + 0.5), min(max(int(service) - 2, 0) / 5, 1)
    may_retire, total = age >= 65 or (age >= 55 and service >= 10), 0
    for time, cause, chance in exits(whole, service, 65, rates)[0]:
        if cause == "retirement" and may_retire:
            total += chance * worth(pension(1 - 0.03 * (65 - whole - time), whole + time, time), 0.05)
        elif cause != "death":
            total += chance * share * worth(pension(1, whole + time, time, 65), 0.05)
    return 1000 * service * total


def test_each_member_has_only_what_is_vested_on_todays_exact_age_and_service():
    lives = [(40, 2.6), (40, 3), (40, 3.4), (40, 4.9), (54.7, 20), (55, 20), (57, 9.8), (57, 10.2), (64.8, 1), (65, 1)]
    census = [["age", "service"], *map(list, lives)]
    members = xlpension.members(census, [LEAVER, RETIRING, DISABLED, INSURED], BASIS, GRADED, "UC", benefits="vested")
    assert list(members["liability"]) == pytest.approx([by_loop(*life) for life in lives], rel=1e-11)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(30, 65), st.floats(0, 12))
def test_it_is_never_more_than_the_funding_target(age, service):
    rows = [LEAVER, RETIRING, DISABLED, INSURED, QPSA]
    assert 0 <= value(rows, age, service) <= value(rows, age, service, "all") * (1 + 1e-12)


def test_example_1_a_supplement_is_vested_from_the_age_that_qualifies_for_it():
    supplement = {"name": "supplement", "on": "retirement", "if": "AND(age >= 55, age < 62)", "amount": 6_000}
    rows = [LEAVER, RETIRING, supplement | {"ends": 62, "attribution": "prorate"}]
    assert value(rows, 54.9, 20, benefit_name="supplement") == 0
    in_target = value(rows, 55, 20, "all", benefit_name="supplement")
    assert value(rows, 55, 20, benefit_name="supplement") == pytest.approx(in_target) != 0


def test_example_2_a_qpsa_is_vested_from_the_service_that_qualifies_for_it():
    rows = [LEAVER, RETIRING, QPSA | {"if": "service >= 5"}]
    assert value(rows, 40, 4.9, benefit_name="qpsa") == 0
    assert value(rows, 57, 12, benefit_name="qpsa") == pytest.approx(value(rows, 57, 12, "all", benefit_name="qpsa"))


@pytest.mark.parametrize(
    "rows",
    [
        [LEAVER, RETIRING, QPSA],
        [LEAVER, {"name": "pension", "on": "retirement", "amount": ACCRUED}],
        [{"name": "both", "on": "retirement, withdrawal", "amount": f"{ACCRUED} * IF(age >= 65, 1, vesting(service))"}],
        [LEAVER | {"amount": "1000 * service * vesting(service)", "attribution": "prorate"}],
        [LEAVER | {"amount": ACCRUED, "if": "service_now >= 3"}],
    ],
    ids=["qpsa", "retirement", "age in the amount", "prorated", "service_now"],
)
def test_a_row_that_tests_no_vesting_of_its_own_has_none_before_the_member_is_vested(rows):
    assert value(rows, 40, 2.9) == 0 < value(rows, 40, 3)


def test_an_extra_for_long_service_does_not_displace_a_young_members_pension():
    extra = {"name": "extra", "on": "retirement", "if": "service >= 20", "amount": "10 * credited"}
    assert value([LEAVER, RETIRING, extra], 45, 22) == pytest.approx(value([LEAVER, RETIRING], 45, 22))
    assert value([LEAVER, RETIRING, extra], 56, 22) > value([LEAVER, RETIRING], 56, 22)


def test_service_that_earns_a_prorated_benefit_still_runs_to_the_exit():
    rows = [LEAVER | {"amount": "1000 * service * vesting(service)", "attribution": "prorate"}]
    assert value(rows, 40, 4) == pytest.approx(value([LEAVER], 40, 4))


def test_an_excess_is_prorated_as_in_the_funding_target():
    least = {"amount": "MAX(accrued, 9000)", "attribution": "prorate_excess(accrued)"}
    rows = [{"name": "accrued", "amount": "IF(service >= 0, 1000, 0) * credited"}, LEAVER | least]
    assert value(rows, 40, 4) == pytest.approx(value(rows, 40, 4, "all"))
    assert value([rows[0], rows[1] | {"vested": 0.4}], 40, 4) == pytest.approx(0.4 * value(rows, 40, 4))


def test_with_no_withdrawal_row_a_retirement_is_tested_on_service_alone():
    rows = [RETIRING | {"if": "AND(age >= 55, service >= 5)"}]
    assert value(rows, 40, 4.9) == 0
    assert value(rows, 40, 5) == pytest.approx(value(rows, 40, 5, "all"))


def test_the_column_vested_makes_a_return_of_contributions_count():
    refund = {"name": "refund", "on": "death", "amount": "ACCRUE(4000, 0, 5%)", "form": "lump sum"}
    assert value([LEAVER, refund], 40, 1) == 0
    chance = sum(chance for _, cause, chance in exits(40, 1, 65, lambda *_: {"other": 0.05})[0] if cause == "death")
    assert value([LEAVER, refund | {"vested": 1}], 40, 1, retirement=0) == pytest.approx(4_000 * chance)
    with pytest.raises(PensionError, match="Give a share from 0 to 100%"):
        value([LEAVER, refund | {"vested": 85}], 40, 1)


def test_those_who_have_left_keep_all_but_a_lump_sum_on_death():
    census = [["status", "sex", "age", "benefit"], *([status, "M", 60, 100] for status in ("deferred", "disabled"))]
    spouse = QPSA | {"on": "deferred", "amount": "50% * benefit"}
    funeral = {"name": "funeral", "on": "deferred, disabled", "amount": 5_000, "form": "death benefit"}
    vested = xlpension.value(census, [spouse, funeral], BASIS, "", "UC", "liability", benefits="vested")
    assert vested == pytest.approx(xlpension.value(census, [spouse], BASIS, "", "UC", "liability"))


def test_the_workbook_on_a_three_year_cliff():
    header = ["id", "status", "sex", "age", "service", "pay", "benefit", "balance"]
    unvested = [["N1", "active", "M", 55, 1, 1e5, None, 1e4], ["N2", "active", "M", 40, 2.59, 1e5, None, 1e4]]
    others = [["D", "deferred", "F", 50, None, None, 900, None], ["R", "retired", "F", 70, None, None, 800, None]]
    book = opened("irc430", Census=[header, *unvested, *others])
    assert book["vested_active"] == 0 < book["of_active.liability.UC"]
    for status in ("deferred", "in_payment"):
        assert book[f"vested_{status}"] == pytest.approx(book[f"of_{status}.liability.UC"])
    assert book["vested_target"] == pytest.approx(book["liability"] - book["of_active.liability.UC"])
    assert book["plan_cautions"] == " "


@pytest.mark.parametrize(("age", "service"), [(57, 9.6), (57, 10), (54.6, 20), (55, 20), (64.6, 2)])
def test_eligibility_in_the_basis_is_tested_on_exact_age_and_service_too(age, service):
    rate = "IF(AND(age >= 55, service >= 10), 10%, 0)"
    unconditional = {key: cell for key, cell in RETIRING.items() if key != "if"}
    as_a_row = value([LEAVER, RETIRING], age, service, retirement=rate)
    assert value([LEAVER, unconditional], age, service, retirement=rate) == pytest.approx(as_a_row)


def test_a_basis_name_benefits_can_still_be_given_as_an_option():
    rows = [RETIRING | {"amount": "benefits * credited"}]
    assert value(rows, 65, 10, benefits=2) == pytest.approx(20 * worth(pension(1, 65, 0), 0.05))
