"""Mistakes in a plan that would otherwise give a plausible wrong number."""

import warnings

import pytest

import xlpension

BASIS = {"interest": 0.05, "mortality": 826, "retirement_age": 65, "married": 1, "spouse_age_difference": 3}
PENSION = {"name": "pension", "on": "retirement", "amount": 1000}


def valued(member, *rows, item="pvfb", **options):
    """The item, and the warnings as one text."""
    member = {"id": "A", "status": "retired", "sex": "F", "age": 60, "benefit": 12_000} | member
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = xlpension.value(
            [list(member), list(member.values())], [PENSION, *rows], BASIS, "", "UC", item, **options
        )
    return found, " ".join(str(each.message) for each in caught)


def test_a_beneficiary_cannot_leave_a_second_survivor():
    widow = {"status": "beneficiary", "form": "J&S 50"}
    with pytest.raises(xlpension.PensionError, match=r"form of member A.*already the survivor"):
        valued(widow)
    cured, _ = valued(widow, {"name": "widows", "on": "beneficiary", "amount": "benefit", "form": "life"})
    assert cured == pytest.approx(12_000 * xlpension.annuity(826, 60, 0.05))


def test_an_extra_row_that_displaces_the_pension_is_warned_of():
    bridge = {"name": "bridge", "on": "retired", "amount": 2400, "ends": 62}
    assert "none of them pays it" in valued({}, bridge)[1]
    assert not valued({}, bridge, {"name": "paid", "on": "retired", "amount": "benefit"})[1]


def test_a_period_certain_with_no_start_is_warned_of():
    assert "run from today" in valued({"form": "10 C&L"})[1]
    assert not valued({"form": "10 C&L", "start_age": 55})[1]
    assert not valued({"form": "J&S 50"})[1]


@pytest.mark.parametrize("status", ["deferred", "retired", "disabled", "beneficiary"])
def test_any_status_left_level_in_a_rising_plan_is_warned_of(status):
    rising = PENSION | {"name": "rising", "increase": 0.02}
    assert f"already {status} are valued as level" in valued({"status": status}, rising)[1]


ACTIVE = {"status": "active", "service": 20, "pay": 50_000}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"ends": 10}, r"ends of extra.*write age \+ 10"),
        ({"starts": 5}, r"starts of extra.*write age \+ 5"),
        ({"starts": 65, "ends": 62}, "end at 62, before any is made"),
        ({"attribution": "prorate(30, 10)"}, "ends before it begins"),
        ({"amount": 'JOINT_ANNUITY(826, age, 825, 60, 5%, "first_alone", 1)'}, "both first_alone and second_alone"),
        ({"amount": 'JOINT_ANNUITY(826, age, 825, 60, 5%, "first_alone", 1, "second_alone", 50)'}, "0 to 100%"),
        ({"amount": "JOINT_ANNUITY(826, age, 3399, 30, 5%)"}, "3399.*covers ages 50-120"),
    ],
)
def test_a_cell_that_cannot_mean_what_it_says_is_refused(cells, message):
    with pytest.raises(xlpension.PensionError, match=message):
        valued(ACTIVE, PENSION | {"name": "extra"} | cells, item="liability")


@pytest.mark.parametrize(("census", "option"), [({}, {"married": 80}), ({"married": 2}, {})])
def test_married_is_a_share_wherever_it_is_used(census, option):
    widow = {"name": "widow", "on": "death", "amount": "married * 500", "form": "spouse"}
    with pytest.raises(xlpension.PensionError, match="married is not a share"):
        valued(ACTIVE | census, widow, **option)


def test_service_in_place_of_credited_is_warned_of():
    row = {"name": "flat", "on": "retirement", "amount": "500 * service"}
    assert "counts even future service as earned" in valued(ACTIVE, row)[1]
    assert not valued(ACTIVE, row | {"attribution": "prorate"})[1]
    assert not valued(ACTIVE, row | {"amount": "500 * credited * (service >= 5)"})[1]


@pytest.mark.parametrize(("mark", "share"), [("Y", 1), ("no", 0), ("Married", 1), ("S", 0), ("FALSE", 0), (None, 0.8)])
def test_the_census_may_say_married_in_words(mark, share):
    found, warned = valued({"form": "J&S 50", "married": mark}, married=0.8)
    survivor = xlpension.annuity(826, 63, 0.05) - xlpension.joint_annuity(826, 60, 826, 63, 0.05)
    assert found == pytest.approx(12_000 * (xlpension.annuity(826, 60, 0.05) + share * survivor / 2))
    assert not warned


def test_married_in_unknown_words_is_refused_only_where_it_is_needed():
    assert valued({"married": "maybe"})[0] == valued({})[0]
    with pytest.raises(xlpension.PensionError, match=r'married holds "maybe"\. Write Y or N'):
        valued({"form": "J&S 50", "married": "maybe"})
    with pytest.raises(xlpension.PensionError, match="multiply by it"):
        valued({"married": "Y"}, PENSION | {"if": 'married = "Y"'})


@pytest.mark.parametrize(
    "options",
    [
        {"mortality": 'IF(sex = "M", 826, 825) + 3'},
        {"mortality": "50% * 3398 + 50% * 3400"},
        {"mortality_retired": "MORTALITY(AVERAGE(826, 828))"},
        {"improvement": "924 - 1", "base_year": 2000, "year": 2026},
    ],
)
def test_arithmetic_on_an_id_does_not_find_another_table(options):
    with pytest.raises(xlpension.PensionError, match="arithmetic on a table's id"):
        valued({}, **options)


def test_a_law_of_mortality_is_capped_in_extreme_old_age():
    alive, expected = 1.0, 0.0
    for year in range(60):
        expected += 12_000 * alive / 1.05**year
        alive *= max(0, 1 - 0.00003 * 1.1 ** (60 + year))
    assert valued({}, mortality="0.00003 * 1.1 ^ age")[0] == pytest.approx(expected)
    with pytest.raises(xlpension.PensionError, match="Give a probability"):
        valued({}, mortality="0.03 * 1.1 ^ age")


@pytest.mark.parametrize(
    ("cells", "is_warned"),
    [
        ({"increase": "IF(age < 62, 0, 2%)"}, True),
        ({"amount": "benefit * IF(age < 65, 1, 70%)"}, True),
        ({"on": "retirement", "deferred_increase": "IF(age < 50, 3%, 2%)"}, True),
        ({"increase": "IF(age_now < 62, 0, 2%)"}, False),
        ({"on": "retirement", "amount": "benefit * IF(age < 65, 70%, 1)"}, False),
    ],
)
def test_a_step_that_will_not_happen_in_payment_is_warned_of(cells, is_warned):
    assert (
        "is read once" in valued({}, {"name": "paid", "on": "retired", "amount": "benefit"} | cells)[1]
    ) == is_warned


def test_exact_service_less_rounded_service_is_warned_of():
    row, member = PENSION | {"amount": "benefit + 500 * (credited - service_now)"}, ACTIVE | {"service": 20.4}
    assert "credited - credited_now" in valued(member, row)[1]
    assert not valued(member, row, ages="exact")[1]
    assert not valued(ACTIVE, row)[1]


def test_a_column_named_for_an_assumption_is_not_ignored_in_silence():
    member = ACTIVE | {"retirement_age": 62}
    assert "census.retirement_age" in valued(member)[1]
    assert valued(member, retirement_age="census.retirement_age") == valued(ACTIVE, retirement_age=62)
    inputs = ([{"id": 1, "age": 50, "service": 5}], [PENSION], BASIS, [["age", "withdrawal"], [20, 0.1]], "UC", "pvfb")
    with pytest.warns(xlpension.PensionWarning, match="add withdrawal to the Basis"):
        staying = xlpension.value(*inputs)
    with warnings.catch_warnings(action="error"):
        assert xlpension.value(*inputs, withdrawal="withdrawal") < staying / 4


def test_past_pay_of_0_does_not_drag_down_the_average():
    row, member = PENSION | {"amount": "AVERAGE_PAY(3)", "form": "lump sum"}, ACTIVE | {"age": 65}
    found, warned = valued(member | {"pay_1": 47_000, "pay_2": 0}, row)
    assert found - valued(member)[0] == pytest.approx((47_000 + 50_000 + 50_000) / 3)
    assert "pay_2 of 0 is read as blank" in warned
    assert not valued(member | {"service": 1, "pay_1": 47_000, "pay_2": 0}, row)[1]


def test_a_spouses_pension_that_ignores_the_share_married_is_warned_of():
    active = {"status": "active", "service": 10, "pay": 50_000}
    widow = {"name": "widow", "on": "death", "amount": 500, "form": "spouse"}
    assert "everyone were married" in valued(active, widow, married=0.7)[1]
    assert not valued(active, widow)[1]
    assert not valued(active, widow | {"amount": "married * 500"}, married=0.7)[1]
    assert not valued(active | {"married": 1}, widow | {"if": "married > 0"}, married=0.7)[1]
