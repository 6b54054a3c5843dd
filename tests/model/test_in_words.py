"""PEN_SETTINGS in words, for a report."""

import xlpension

CENSUS = [["id", "status", "sex", "age", "service", "pay"], ["a", "active", "F", 62, 10, 50_000]]
PLAN = [
    ["name", "on", "if", "amount", "form", "note"],
    ["accrued", None, None, "10% * pay * credited", None, "A tenth of pay for each year."],
    ["grant", "retirement", "service >= 5", "accrued", "lump sum", None],
]
BASIS = [
    ["name", "value", "accounts"],
    ["interest", 0.05, "4%/5%/6%"],
    ["mortality", 'IF(sex = "M", 826, 825)', None],
    ["death", 0, None],
    ["retirement_age", 65, None],
    ["pay_growth", "merit(age)", None],
]
TABLES = [["age", "merit"], [0, 0.04], [63, 0.02]]


def stated(show, **options):
    return xlpension.settings(CENSUS, PLAN, BASIS, TABLES, show=show, **options).values.tolist()


def test_the_assumptions_are_those_of_the_column_that_is_valued():
    funding, accounts = dict(stated("assumptions")), dict(stated("assumptions", basis_column="accounts"))
    assert (funding["Interest"], accounts["Interest"]) == ("5%", "Segment rates of 4%, 5% and 6%")
    assert funding["Mortality"].startswith("Men: 1983 GAM") and "SOA table 825" in funding["Mortality"]
    assert (funding["Mortality improvement"], funding["Pensions are paid"]) == ("None", "In advance")


def test_the_provisions_are_the_plans_rows_and_notes():
    assert stated("provisions") == [
        ["accrued", "Definition", "A tenth of pay for each year.\nFormula: 10% * pay * credited"],
        ["grant", "Retirement", "Eligible if: service >= 5\nAmount: accrued\nForm of payment: lump sum"],
    ]


def test_the_rates_are_the_blocks_of_tables():
    assert [row[1:3] for row in stated("rates")] == [["age", "merit"], ["0", "4%"], ["63", "2%"]]
