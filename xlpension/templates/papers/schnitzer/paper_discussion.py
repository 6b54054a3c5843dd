"""The paper's renewal example, and its discussants' arithmetic."""

from xlpension.templates.kit import FACTOR, PERCENT, PERCENT_WHOLE, Column, Template, decimals
from xlpension.templates.papers.schnitzer.inputs import PAPER
from xlpension.templates.papers.schnitzer.yardsticks import bounds

_YEARS = (1976, 1981, 1986, 1991, 1996, 2000)


def add(book: Template) -> None:
    source = f"{PAPER}, section IV; Beers's and Gibson's discussions"
    sheet = book.sheet("Paper discussion", "The paper: renewal and discussion", label_columns=4, source=source)
    sheet.section("The constant group's renewal in 1979, in thousands of dollars")
    sheet.line("paper_discount", "Discount for the first period", "=(1+Paper_Interest)^-Paper_Years", FACTOR)
    needed = "=[constant_paid.continuing]+[constant_objective.continuing]-Paper_Assets"
    sheet.line("paper_deficiency", "Funding deficiency in 1976", needed)
    sheet.line("paper_rate", "Rate from 1976", "=[constant_rate.continuing]", PERCENT)
    remark = "The author's round figure"
    sheet.input("Paper_Loss", "Value in 1979 of the unexpected deficit", 600, remark=remark)
    sheet.input("Paper_Payroll", "Value in 1979 of twenty years' payroll", 120_000, remark=remark)
    sheet.line("paper_addition", "Addition to the rate", "=Paper_Loss/Paper_Payroll", PERCENT)
    sheet.total("paper_new_rate", "Rate from 1979", "=[paper_rate]+[paper_addition]", PERCENT)

    def in_year(column: str) -> str:
        return f"INDEX([{column}],MATCH([year],[constant_flows.year],0))"

    def average_pay(group: str) -> str:
        return f"=1000*{in_year(f'{group}_flows.payroll')}/{in_year(f'{group}_flows.actives')}"

    sheet.section("Beers: are the forecasts reasonable?")
    sheet.input("Wage_Base", "Social Security wage base in 1976, in dollars", 15_300)
    sheet.input("Wage_Base_Growth", "Its yearly rise", 0.05, PERCENT)
    margin = f"={in_year('constant_values.entry_age')}/{in_year('constant_values.continuing')}"
    columns = [
        Column("year", "Year", _YEARS, "0"),
        Column("margin", "Constant: entry age over accrued", margin, PERCENT_WHOLE),
        Column("base", "Wage base", "=Wage_Base*(1+Wage_Base_Growth)^([year]-[year@first])"),
        Column("constant_pay", "Constant: average pay", average_pay("constant")),
        Column("constant_share", "Constant: share of the base", "=[constant_pay]/[base]", PERCENT_WHOLE),
        Column("closed_pay", "Closed: average pay", average_pay("closed")),
        Column("closed_share", "Closed: share of the base", "=[closed_pay]/[base]", PERCENT_WHOLE),
    ]
    sheet.gap()
    sheet.schedule("beers", columns)
    sheet.note("Beers prints 51,811 and 41% for 2000, which take one year's rise too many.")

    sheet.section("Gibson: bounds on the Bell System's contribution, in billions of dollars")
    sheet.input("Gibson_Unfunded", "Value of benefits, less assets", 33, decimals(3))
    sheet.input("Gibson_Interest", "Interest", 0.05, PERCENT)
    bounds(sheet, "Gibson_Unfunded", "Gibson_Interest", "gibson_", decimals(3))
    sheet.note("The shares and the period are those on the Yardsticks sheet.")
