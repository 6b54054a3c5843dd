"""Schnitzer (1977), Tables 1C to 6 and the discussion, out of the workbook. Tolerances are the print's rounding."""

import pytest
from paper_figures import corrected
from template_books import shipped

from xlpension.templates.papers.schnitzer import printed

GROUPS = ("closed", "constant", "increasing")
OBJECTIVES = {"accrued_continuing": "continuing", "accrued_terminating": "terminating", "entry_age_normal": "entry_age"}
METHODS = {
    "unit_credit_conventional_percent": "unit_credit",
    "unit_credit_pvm_percent": "to_accrued",
    "entry_age_conventional_percent": "entry_age",
    "entry_age_pvm_percent": "to_entry_age",
    "aggregate_percent": "aggregate",
}


def table(name, **wanted):
    return [row for row in corrected("schnitzer1977", name) if wanted.items() <= row.items()]


def figures(name, column, group):
    return [float(row[column]) for row in table(name, group=group)]


@pytest.fixture(scope="module")
def book():
    return shipped("schnitzer")


@pytest.mark.parametrize("group", GROUPS)
def test_tables_1c_and_2(book, group):
    members = figures("table1c_vested_and_total_participants", "participants", group)
    assert book.column(f"{group}_flows.members") == pytest.approx(members, abs=1)
    for name in ("payroll", "benefits"):
        expected = figures("table2_present_values", f"cumulative_pv_{name}_thousands", group)
        assert book.column(f"{group}_values.own_{name}") == pytest.approx(expected, abs=2.1)


def test_table_3(book):
    for row in table("table3_twenty_year_rates"):
        lines = {"paid": "pv_benefits", "objective": "pv_objective", "assets": "assets", "payroll": "pv_payroll"}
        ours = {line: book[f"{row['group']}_{line}.{OBJECTIVES[row['objective']]}"] for line in (*lines, "rate")}
        assert 100 * ours.pop("rate") == pytest.approx(float(row["level_rate_percent"]), abs=0.005)
        assert ours == pytest.approx({line: float(row[f"{name}_thousands"]) for line, name in lines.items()}, abs=0.8)


def test_table_4(book):
    for row in table("table4_level_rates"):
        ours = book[f"{row['group']}_{row['first_year']}_{row['last_year']}.{OBJECTIVES[row['objective']]}"]
        assert 100 * ours == pytest.approx(float(row["level_rate_percent"]), abs=0.008), row


@pytest.mark.parametrize("group", GROUPS)
def test_tables_5_and_6(book, group):
    for column, key in METHODS.items():
        costs = [100 * rate for rate in book.column(f"{group}_costs.{key}_rate")]
        assert costs == pytest.approx(figures("table5_cost_rates", column, group), abs=0.005), key
        ratios = [100 * ratio for ratio in book.column(f"{group}_ratios.{key}_ratio")]
        expected = figures("table6_benefit_security_ratios", column, group)
        assert ratios == pytest.approx(expected, abs=0.08 if "pvm" in column else 0.19), key


def test_the_years_to_full_funding_are_those_in_the_text(book):
    assert book["closed_funded.unit_credit"] == 1995
    assert book["closed_funded.aggregate"] == book["closed_funded.to_accrued"] == 1980
    assert book["constant_funded.aggregate"] == 1979
    assert book["constant_funded.to_entry_age"] == 1984


def test_the_renewal_example(book):
    example = {row["name"]: float(row["value"]) for row in table("renewal_example")}
    assert book["paper_discount"] == pytest.approx(example["discount_factor_20_years"], abs=5e-6)
    assert 1000 * book["paper_deficiency"] == pytest.approx(example["funding_deficiency"], abs=330)
    ours = [book[line] for line in ("paper_rate", "paper_addition", "paper_new_rate")]
    expected = [example[name] for name in ("contribution_rate", "additional_rate", "adjusted_rate")]
    assert ours == pytest.approx(expected, abs=5e-5)


def test_beers_and_gibson(book):
    margins = book.column("beers.margin")
    assert margins.pop(3) == pytest.approx(17_356 / 14_178)  # Table 2B's 1991; he prints 123%, from 17.4 over 14.2
    assert margins == pytest.approx([1.81, 1.44, 1.30, 1.18, 1.16], abs=0.005)
    for row, place in zip(table("discussion_wage_base"), ("first", "last"), strict=True):
        ours = [book[f"beers.constant_pay@{place}"], book[f"beers.base@{place}"]]
        ours.append(100 * book[f"beers.constant_share@{place}"])
        assert ours == pytest.approx([float(value) for value in list(row.values())[1:]], abs=0.5)
    assert book["beers.closed_share@last"] == pytest.approx(0.81, abs=0.005)
    assert [book["gibson_interest_only"], book["gibson_level_payment"]] == pytest.approx([1.65, 1.923], abs=5e-4)
    assert [book["gibson_least"], book["gibson_most"]] == pytest.approx([2, 3], abs=0.05)


def test_the_assumptions_are_the_appendixs():
    for age, rate in (row.values() for row in table("termination_and_retirement_rates")):
        assert printed.LEAVING[int(age)] == pytest.approx(100 * float(rate))
    assert [tuple(map(float, list(row.values())[:3])) for row in table("new_entrant_pattern")] == printed.ENTRANTS
