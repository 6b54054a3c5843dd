"""The puc workbook as shipped: the panel's printed figures, and each topic against a closed form or a loop."""

import numpy as np
import pytest
from exit_loop import annuity
from paper_figures import as_printed
from project_paths import WORKBOOKS
from template_books import shipped

import xlpension
from xlpension.templates.kit.page import ResultBlock

RESULTS = {
    "prorate_normal_cost": "prorated_cost",
    "prorate_accrued_liability": "prorated",
    "accrued_net_normal_cost": "accrued_net_cost",
    "accrued_net_accrued_liability": "accrued_net",
}
ENTRIES = {"25": "a", "35": "b", "45": "c"}
V = 1 / 1.08


def printed(name):
    return as_printed("puc_panel1991", name)


@pytest.fixture(scope="module")
def book():
    return shipped("puc")


def by_age(book, sheet, column, schedule="career"):
    ages, figures = (book.column(f"{sheet}!{schedule}.{key}") for key in ("age", column))
    return {age: figure for age, figure in zip(ages, figures, strict=True) if age != " "}


def final_pay(first, years, averaged=5):
    return np.mean([first * 1.05 ** (years - back) for back in range(1, averaged + 1)])


def test_the_topics_raise_no_warning_that_could_be_taken_for_the_users_census(book):
    assert not book.book.warnings()


def test_all_480_floor_offset_values(book):
    found = {(table, key): by_age(book, f"Table {table}", key) for table in "3456" for key in RESULTS.values()}
    misses = [
        abs(found[row["table"], key][int(row["age"])] - float(row[column]))
        for row in printed("floor_offset_results")
        for column, key in RESULTS.items()
    ]
    assert len(misses) == sum(map(len, found.values())) == 480
    assert max(misses) < 0.52
    for row in printed("floor_offset_inputs"):
        assert book[f"Floor offset!final_pay.t{row['table']}"] == pytest.approx(
            float(row["final_average_pay"]), abs=0.5
        )


@pytest.mark.parametrize("standard", ["GASB", "FASB"])
def test_table_2(book, standard):
    found = {age: book.column(f"accruals.{standard}_{key}") for age, key in ENTRIES.items()}
    annual, cumulative = printed("table2_annual_accruals"), printed("table2_cumulative_accruals")
    for row in annual + cumulative:
        place = int(row["service"]) // 5 + 1 if "service" in row else int(row["service_band"] == "after_20_years")
        expected = float(row[f"{standard.lower()}_percent"])
        assert 100 * found[row["entry_age"]][place] == pytest.approx(expected, abs=0.004)
    assert sum(cell != " " for column in found.values() for cell in column) == len(annual + cumulative)


def test_the_charts_attributed_benefits(book):
    past, year = (by_age(book, "Accrual rules", item, "exits") for item in ("liability", "normal_cost"))
    prorated, continued = (by_age(book, "Disability", key, "onsets") for key in ("prorated", "continued"))
    found = [book[f"Attribution!{line}"] for line in ("past.by_formula", "accrual", "share.by_formula")]
    found += [past[54], past[55], year[54] / (0.02 * 30), year[55], prorated[35], prorated[36], continued[38]]
    for figure, row in zip(found, printed("chart_attributed_benefits"), strict=True):
        assert round(figure, 2 if "dollars" in row["unit"] else 6) == float(row["expression_value"]), row[
            "printed_expression"
        ]


def test_the_cost_steps_with_the_rate_only_under_the_formula(book):
    pay = 30_000 * 1.06**15
    formula, prorated = (by_age(book, "Attribution", f"{key}_cost") for key in ("by_formula", "prorated"))
    assert [formula[34], formula[35]] == pytest.approx([0.015 * pay, 0.02 * pay])
    assert [prorated[34], prorated[35]] == pytest.approx([0.45 / 25 * pay] * 2)


@pytest.mark.parametrize(
    ("sheet", "path", "growth"),
    [
        ("Attribution", "by_formula", 1),
        ("Attribution", "prorated", 1),
        ("Subsidy", "a", 1.08),
        ("Caps", "canadian", 1.08),
    ],
)
def test_the_liability_and_the_cost_roll_to_next_years_liability(book, sheet, path, growth):
    liability, cost = (np.array(list(by_age(book, sheet, key).values())) for key in (path, f"{path}_cost"))
    assert (liability + cost)[:-1] * growth == pytest.approx(liability[1:])


def test_the_arithmetic_is_in_the_cells(book):
    """No printed figure of a topic reads a block of results, but for Contributory's schedule of every age."""
    for name, page in book.layout.pages().items():
        if "valued" in page.targets and name != "Contributory":
            blocks = [key for key, target in page.targets.items() if isinstance(target, ResultBlock)]
            printed = [str(cell.value) for (row, _), cell in page.cells.items() if row <= page.last_printed_row]
            assert blocks and not [text for text in printed if any(f"[{key}" in text for key in blocks)], name


def test_a_subsidy_counted_when_earned_makes_a_spike(book):
    a, b, c = (by_age(book, "Subsidy", key) for key in "abc")
    assert b[54] == pytest.approx(0.02 * 29 * final_pay(30_000, 30) * 0.7 * annuity(826, 55, 0.08) * V)
    assert a[54] / b[54] == pytest.approx(0.4 / 0.7)
    assert c[54] / b[54] == pytest.approx(30 / 40)
    assert a[55] == pytest.approx(b[55]) == pytest.approx(c[55])
    a, b, c = (by_age(book, "Subsidy", f"{key}_cost") for key in "abc")
    assert b[54] / b[53] == pytest.approx(1.08) == pytest.approx(a[53] / a[52])
    assert a[54] / a[53] == pytest.approx(1.08 * (30 * 0.7 - 29 * 0.4) / 0.4)
    assert c[54] / c[53] == pytest.approx(1.08 * (30 - 29 * 0.75) / 0.75)


def test_career_average_and_its_update(book):
    pay, worth = 30_000 * 1.05 ** np.arange(40), annuity(826, 65, 0.08) * V**20
    assert by_age(book, "Career average", "by_formula")[45] == pytest.approx(0.02 * pay[:20].sum() * worth)
    assert by_age(book, "Career average", "prorated")[45] == pytest.approx(0.02 * pay.sum() / 2 * worth)
    update = (0.015 * pay[20] * 20 - 0.02 * pay[:20].sum()) * worth
    assert book.column("Career average!past@all") == pytest.approx([update, update * 20 / 40])


def test_only_continued_accrual_costs_anything_after_disablement(book):
    prorated, continued = (by_age(book, "Disability", f"{key}_cost") for key in ("prorated", "continued"))
    assert [prorated[30], prorated[50]] == pytest.approx([0.8 * 30_000 / 15, 0])
    assert [continued[30], continued[50]] == pytest.approx([600, 600])


def test_negative_accruals_may_be_recognized_in_the_early_years(book):
    first = (0.01 * final_pay(25_000, 30) - 0.1121478 * 1000 * 1.08**29) * 8.34907 * V**29
    costs, liabilities = (by_age(book, "Table 3", key) for key in ("signed_cost", "signed"))
    assert costs[35] == pytest.approx(first) == pytest.approx(liabilities[35])
    assert first < 0
    assert liabilities[64] == pytest.approx(55_165, abs=0.5)


def test_a_net_benefit_that_shrinks_has_negative_costs_that_use_up_its_liability(book):
    keys = ("accrued_net", "accrued_net_cost", "funding", "accumulated", "prorated")
    liability, cost, funding, accumulated, prorated = (by_age(book, "Negative costs", key) for key in keys)
    worth = (annuity(831, 64, 0.08) - 0.5) * V**20
    assert liability[45] == pytest.approx(0.2 * final_pay(40_000, 20) * worth)
    assert accumulated[45] == pytest.approx(0.2 * final_pay(40_000, 0) * worth)
    assert sum(each * V ** (age - 45) for age, each in cost.items()) == pytest.approx(-liability[45])
    assert max(cost.values()) == liability[65] == prorated[45] == 0
    assert set(funding.values()) == {0}
    account = sum(0.11 * 40_000 * 1.05**year * 1.08 ** (19 - year) for year in range(20))
    net = 0.4 * final_pay(40_000, 20) - account / (annuity(831, 64, 0.07) - 0.5)
    assert book.column("guesses.prorated_liability")[0] == pytest.approx(net / 2 * worth)


def test_a_supplement_is_a_temporary_annuity_times_the_service_ratio(book):
    supplement = enhanced = 0
    for year in range(15):
        time, leaves = year + 0.5, 50.5 + year
        weight = 0.99**year * 0.01 * V**time
        supplement += weight * 6000 * annuity(826, leaves, 0.08, ends=62, frequency=12) * 25 / (25 + time)
        pay = (final_pay(30_000, 25 + year) + final_pay(30_000, 26 + year)) / 2
        enhanced += weight * 0.015 * 25 * pay * annuity(826, leaves, 0.08, ends=65, frequency=12)
    assert by_age(book, "Shutdown", "supplement")[50] == pytest.approx(supplement)
    assert by_age(book, "Shutdown", "enhanced")[50] == pytest.approx(enhanced)


def contributory_values(years_to_count):
    """At 40: the benefit alone, the refund alone, and the better of them at each exit."""
    pay, totals = 30_000 * 1.05 ** np.arange(41), np.zeros(3)
    for year in range(26):
        time, chance = (year + 0.5, 0.96**year * 0.04) if year < 25 else (25, 0.96**25)
        counted = min(time, years_to_count)
        average = (final_pay(30_000, 15 + year) + final_pay(30_000, 15 + year + (year < 25))) / 2
        pension = 0.015 * (15 + counted) * average * annuity(826, 40 + time, 0.08, starts=65)
        account = 0.04 * pay[14] * 15 * 1.05**time + 0.04 * pay[15] * counted * 1.05 ** (time - counted)
        totals += chance * V**time * np.array([pension, account, max(pension, account)])
    return totals


def test_a_contributory_plan_tested_once_and_at_each_exit(book):
    (pension, refund, better), then = contributory_values(0), contributory_values(1)
    balance, paid = 0.04 * 30_000 * 1.05**14 * 15, 0.04 * 30_000 * 1.05**15
    assert book.column("Contributory!liability@all") == pytest.approx([max(pension, balance), better])
    assert book["Contributory!account.each"] == pytest.approx(refund)
    assert better > max(pension, refund)
    assert book.column("employer@all") == pytest.approx([then[0] - pension - paid, then[2] - better - paid])
    assert by_age(book, "Contributory", "once")[26] == pytest.approx(1200)  # the account is the greater
    assert book["bought"] == pytest.approx(balance * 1.05**25 / 10)
    assert book["bought"] + book["provided"] == pytest.approx(0.015 * 15 * final_pay(30_000, 40))


def test_limits_on_pay_and_on_the_pension(book):
    expected = [0.7 * final_pay(50_000, 35, 3), 0.7 * 200_000, 60_277.70]
    assert book.column("Caps!pension@all") == pytest.approx(expected, abs=0.005)


def test_negotiated_rises_agree_after_the_last(book):
    at_once, as_they_start = (by_age(book, "Negotiated rises", key) for key in ("at_once", "as_they_start"))
    assert at_once[50] == pytest.approx(12 * 36 * 20 * annuity(826, 65, 0.08) * V**15)
    assert [as_they_start[age] / at_once[age] for age in range(50, 55)] == pytest.approx(np.r_[30, 32, 34, 36, 36] / 36)


@pytest.mark.slow
@pytest.mark.parametrize("folder", [WORKBOOKS, WORKBOOKS.parent / "tests" / "releases" / "1"], ids=["now", "release 1"])
def test_interest_is_found_by_its_label_when_the_basis_is_reordered(folder):
    book = xlpension.Book(folder / "puc.xlsx")
    before = book["Interest"], book["Canada!E20"]
    first, *others = (row for row in book["Basis"] if row[0])
    book["Basis"] = [*others, first]
    assert book["Interest"] == before[0]
    if folder == WORKBOOKS:
        assert book["Canada!E20"] == pytest.approx(before[1])


def test_no_sheet_shows_an_alert(book):
    sheets = [name for name, page in book.layout.pages().items() if "alert" in page.targets]
    assert len(sheets) == 17
    assert {book[f"{name}!alert"] for name in sheets} == {" "}
