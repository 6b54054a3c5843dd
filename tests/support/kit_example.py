"""The example in docs/development/writing-templates.md."""

from xlpension.templates.kit import MONEY, PERCENT, WHOLE, Column, Template, waterfall


def build() -> Template:
    book = Template("Paying off a deficit")
    sheet = book.sheet("Deficit", "Paying off a deficit", "Level payments at the start of each year")

    sheet.section("Inputs")
    sheet.input("Rate", "Interest", 0.06, PERCENT, between=(0, 0.2))
    sheet.input("Assets", "Assets", 700_000, remark="At market value")

    sheet.section("Cost", columns={"low": "Low estimate", "high": "High estimate"})
    sheet.input("Liability", "Liability", [900_000, 1_000_000])
    sheet.line("deficit", "Deficit", "=[Liability]-Assets")
    sheet.total("payment", "Yearly payment", "=-PMT(Rate,[years.year@last],[deficit],0,1)")

    sheet.section("The high estimate, year by year")
    sheet.schedule(
        "years",
        [
            Column("year", "Year", range(1, 11), WHOLE),
            Column("opening", "Owed at start", "=[closing@prev]", first="=[deficit.high]"),
            Column("paid", "Paid", "=[payment.high]", MONEY, total=True),
            Column("interest", "Interest", "=([opening]-[paid])*Rate", total=True),
            Column("closing", "Owed at end", "=[opening]-[paid]+[interest]"),
        ],
    )
    sheet.chart("column", "Owed at the start of each year", "years.year", {"Owed": "years.opening"})
    bars = {
        "Deficit": "=[deficit.high]",
        "Interest": "=[years.interest@total]",
        "Paid": "=-[years.paid@total]",
        "Left": "=[years.closing@last]",
    }
    waterfall(sheet, "steps", "How it is paid off", bars)
    sheet.check_equal("The payments clear the deficit", "=[years.closing@last]", 0)
    return book
