import pytest
from pymort_rates import rates
from template_books import TemplateBook, shipped


def survival(q, age):
    """The chances of living 0, 1, 2... years."""
    chances = [1.0]
    for attained in range(age, max(q) + 1):
        chances.append(chances[-1] * (1 - q[attained]))
    return chances


def annuity_due(chances, interest):
    return sum(chance / (1 + interest) ** years for years, chance in enumerate(chances))


@pytest.fixture(scope="module")
def gam():
    """The book on 1983 GAM, paid yearly at 6%."""
    book = TemplateBook("factors")
    inputs = {"Mortality": 826, "Spouse_Mortality": 825, "Improvement": None, "Spouse_Improvement": None}
    for name, value in {**inputs, "Interest": 0.06, "Frequency": 1, "First_Age": 60, "Spouse_Setback": 2}.items():
        book[name] = value
    return book


def test_other_inputs_leave_the_book_sound(gam):
    assert not gam.book.errors()
    assert not gam.book.failed_checks()


def test_single_life_factors_agree_with_a_loop(gam):
    lives = [survival(rates(826), age) for age in range(60, 91)]
    assert gam.column("annuities.life") == pytest.approx([annuity_due(chances, 0.06) for chances in lives])
    assert gam["annuities.deferred@first"] == pytest.approx(annuity_due([0] * 5 + lives[0][5:], 0.06))
    assert gam["annuities.certain@first"] == pytest.approx(annuity_due([1] * 10 + lives[0][10:], 0.06))


def test_a_survivors_pension_agrees_with_a_loop(gam):
    his, hers = survival(rates(826), 65), survival(rates(825), 65 - 3 - 2)
    his += [0] * (len(hers) - len(his))
    paid = [p + 0.5 * (1 - p) * s for p, s in zip(his, hers, strict=True)]
    assert gam["with_survivor.gap_2@2"] == pytest.approx(annuity_due(paid, 0.06))
    assert gam["exchange.gap_2@2"] == pytest.approx(annuity_due(his, 0.06) / annuity_due(paid, 0.06))


def test_early_and_late_factors_agree_with_a_loop(gam):
    def from_age(today, start):
        return annuity_due([0] * (start - today) + survival(rates(826), today)[start - today :], 0.06)

    factors = [from_age(min(age, 65), 65) / from_age(min(age, 65), age) for age in range(60, 81)]
    assert gam.column("ages.with") == pytest.approx(factors)
    for_interest = [from_age(65, 65) * 1.06 ** (age - 65) / from_age(age, age) for age in range(60, 81)]
    assert gam.column("ages.without") == pytest.approx(for_interest)
    assert gam["months.month_3@2"] == pytest.approx(0.75 * factors[1] + 0.25 * factors[2])


def test_conversion_factors_agree_with_a_loop(gam):
    his, hers = survival(rates(826), 65), survival(rates(825), 56 - 2)
    both = annuity_due([p * s for p, s in zip(his, hers, strict=False)], 0.06)
    assert gam["by_spouse.spouse_2@6"] == pytest.approx(both / (both + 0.5 * (annuity_due(hers, 0.06) - both)))
    assert gam["by_form.form_2@6"] == pytest.approx(annuity_due(his, 0.06) / annuity_due([1] * 10 + his[10:], 0.06))


@pytest.mark.slow
def test_the_choices_on_the_sheets_of_retirement_and_conversion_factors():
    book = TemplateBook("factors")
    book["Death_Before_Retirement"], book["Single_Life_Forms@all"] = "no", [["life", *[None] * 5]]
    assert book.column("months.month_0") == pytest.approx(book.column("ages.without")[:-1])
    assert book.column("by_form.form_1") == [1] * 21
    book["Retirement_Age"] = 66.5
    assert set(book.column("months.month_6")) == {" "}
    assert not book.book.errors()
    assert not book.book.failed_checks()
    book["First_Spouse_Age"], book["Single_Life_Forms.form_2"] = 30, "joint(50%)"
    assert "age2 is 30" in book["joint_failure"]
    assert "depends on the spouse" in book["form_failure"]


def test_commutation_columns_run_to_the_end_of_the_table_and_stop(gam):
    assert [age for age in gam.column("commutation.age") if age] == list(range(60, 111))
    assert gam["commutation.D@first"] == pytest.approx(100_000 * survival(rates(826), 5)[55] / 1.06**60)


def test_improvement_follows_the_member_through_the_years():
    scale = rates(3610)
    q = rates(3534)
    for age in range(65, 120):
        for year in range(2013, 2026 + age - 65 + 1):
            q[age] *= 1 - scale[age, min(year, 2036)]
    book = shipped("factors")
    assert book["commutation.N@11"] / book["commutation.D@11"] == pytest.approx(annuity_due(survival(q, 65), 0.05))


@pytest.mark.slow
def test_segment_rates_and_continuous_payments_work_and_a_bad_table_is_explained():
    book = TemplateBook("factors")
    book["Interest"], book["Timing"] = "4.75%/5%/5.25%", "continuous"
    assert not book.book.errors()
    assert not book.book.failed_checks()
    assert not any(book.column("commutation.N"))
    book["Mortality"] = "No such table"
    assert "No such table" in book["failure"]
    assert book.book.failed_checks()
