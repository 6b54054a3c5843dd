"""The confidence, and the fund's accounts for the year between the two valuations."""

from xlpension.percentiles.exits import MODELS
from xlpension.percentiles.pooling import DISTRIBUTIONS
from xlpension.templates.kit import DECIMAL, GENERAL, PERCENT, WHOLE, Template
from xlpension.templates.papers.ramsay import example


def add(book: Template) -> None:
    subtitle = "The members, the benefit and the assumptions are on the sheets at the back"
    sheet = book.sheet("Inputs", "Inputs", subtitle, columns=7)

    sheet.section("Funding")
    remark = "The chance that the money lasts"
    sheet.input("Confidence", "Confidence", 0.5, PERCENT, between=(0.000001, 0.999999), remark=remark)
    remark = "lifetimes: once pensions begin. all: the exits too"
    sheet.input("Random", "Left to chance in a group", "lifetimes", GENERAL, choices=MODELS, remark=remark)
    remark = "A small group needs exact"
    sheet.input("Distribution", "A group's percentile", "approximate", GENERAL, choices=DISTRIBUTIONS, remark=remark)
    sheet.input(
        "Group_Fund", "A fund to test against the group's benefits", example.GROUP_FUND, remark="On the sheet Group"
    )

    sheet.section("The tables for one life")
    sheet.input("First_Age", "First age", 60, WHOLE)
    sheet.input("Other_Interest", "Interest in Tables 4 and 6", 0.05, PERCENT, between=(-0.5, 0.5))

    sheet.section("The fund")
    sheet.input("Assets", "At the first valuation", example.FUND["Assets"])
    sheet.input("Second_Assets", "At the second valuation", example.FUND["Second_Assets"])
    sheet.input("Contribution", "Contribution for the year", example.FUND["Contribution"])
    remark = "Years after the first valuation"
    sheet.input("Contribution_Time", "When it was paid", 0.5, DECIMAL, between=(0, 1), remark=remark)
    sheet.input("Pensions_Paid", "Pensions paid in the year", example.FUND["Pensions_Paid"])
