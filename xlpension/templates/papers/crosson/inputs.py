"""What the user supplies for the two valuations, and the names by which `xlpension roll` makes the second the first."""

from xlpension.templates.kit import (
    DATE,
    GENERAL,
    MONEY_CENTS,
    PERCENT,
    RATE,
    WHOLE,
    Column,
    Sheet,
    Template,
)
from xlpension.templates.papers.crosson import example
from xlpension.templates.papers.crosson.report import cents

MISSING_NOTICE = {"first": "=[Inputs!missing.first]", "second": "=[Inputs!missing.second]&[Inputs!left_over.second]"}
PREFIXES = {"first": "", "second": "Second_"}

_LEFT_OVER = "Second Census still holds Crosson's member, so the second valuation is not of your plan: replace him."
_PAYMENTS = 12  # monthly
_RULES = (
    ("Initial_Years", "Years to pay off the initial unfunded", 30),
    ("Gain_Years", "A gain or loss", 15),
    ("Plan_Change_Years", "A change of plan", 30),
    ("Assumption_Change_Years", "A change of assumptions", 30),
    ("Deduction_Years", "Years for the limit on deductions", 10),
    ("Programme_Years", "Years for the two other funding programmes in Section B", 20),
)
_DIGITS = (("Money_Digits", "Amounts", 2), ("Ratio_Digits", "Cost ratios", 5), ("Factor_Digits", "Factors", 6))


def add_inputs(book: Template) -> None:
    hint = "Blue on yellow is yours to change. Each valuation has its Census, Plan, Basis and Tables at the back."
    sheet = book.sheet("Inputs", "Inputs", hint, columns=7, label_columns=4, column_width=14)
    _assets(sheet)
    _contributions(sheet)
    _rules(sheet)
    _rolling(sheet)


def _assets(sheet: Sheet) -> None:
    remark = "Blank if the same"
    sheet.section("Assets")
    sheet.input("Assets", "At the first valuation", 0, MONEY_CENTS)
    sheet.input("Market_Assets", "At market value", None, MONEY_CENTS, remark=remark)
    sheet.input("Second_Assets", "At the second valuation", example.SECOND_ASSETS, MONEY_CENTS)
    sheet.input("Second_Market_Assets", "At market value", None, MONEY_CENTS, remark=remark)


def _contributions(sheet: Sheet) -> None:
    start, interest = "[Values!date.first]", "[Values!interest.first]"
    is_timely = f"AND([date]>={start},[date]<=EDATE({start},20)+14)"
    earned = f"=IF(AND(ISNUMBER([amount]),ISNUMBER([date])),IF({is_timely},1-MIN(1,YEARFRAC({start},[date])),NA()),"
    earned += 'IF(OR([amount]="",[amount]=0),"",NA()))'
    grown = '=IF([earned]="","",' + cents(f"[amount]*(1+{interest})^[earned]") + ")"
    sheet.section("The employer's contributions for the year between the valuations")
    sheet.schedule(
        "payments",
        [
            Column("amount", "Amount", [example.CONTRIBUTION], MONEY_CENTS, input=True),
            Column("date", "Date paid", [example.FIRST_DATE], DATE, input=True),
            Column("earned", "Years of interest", earned, RATE),
            Column("grown", "With interest", grown, MONEY_CENTS),
        ],
        rows=_PAYMENTS,
    )
    sheet.book.define("Contributions", "Inputs!payments.amount:payments.date")
    sheet.line("paid", "Paid", "=IF(COUNT([payments.amount])>0,SUM([payments.amount]),NA())", MONEY_CENTS)
    with_interest = "=IF(ISNUMBER([paid]),SUM([payments.grown]),NA())"
    sheet.line("paid_with_interest", "With interest to the second valuation", with_interest, MONEY_CENTS)
    sheet.note("Enter 0 if nothing was paid. A payment up to 8½ months after the year counts as made on its last day.")
    label = "Each contribution is a number, dated within the year or 8½ months after it (enter 0 if none was paid)"
    sheet.check(label, "=ISNUMBER([paid_with_interest])")
    remark = "Blank if not known"
    sheet.input("Benefits_Paid", "Benefits paid in that year, for the gain by source", None, MONEY_CENTS, remark=remark)


def _rules(sheet: Sheet) -> None:
    sheet.page_break()
    sheet.section("Amortization")
    for name, label, years in _RULES:
        sheet.input(name, label, years, WHOLE, between=(1, 40))
    sheet.input("Programme_Growth", "Yearly rise in the second of them", 0.045, PERCENT, between=(0, 0.2))
    whole = ",".join(f"{name}>=1,{name}=INT({name})" for name, _, _ in _RULES)
    sheet.check("Each amortization period is a whole number of years, 1 or more", f"=AND({whole})")

    sheet.section("Changes between the valuations")
    label = "Measure a change of plan apart from one of assumptions"
    remark = "Choose no if the new plan cannot be valued on the old Basis"
    sheet.input("Changes_Apart", label, "yes", GENERAL, choices=("yes", "no"), remark=remark)
    sheet.check("Changes_Apart is yes or no", '=OR(Changes_Apart="yes",Changes_Apart="no")')

    sheet.section("Decimal places kept")
    for name, label, digits in _DIGITS:
        sheet.input(name, label, digits, WHOLE, between=(0, 12))
    sheet.note("These are Crosson's. For a large plan, whose cost moves with the ratio's sixth decimal, enter 12.")


def _rolling(sheet: Sheet) -> None:
    book = sheet.book
    sheet.end_of_print()
    sheet.section("What is missing", {"first": "First", "second": "Second"})
    sheet.line("missing", "Shown at the top of each report", _missing, ";;;")
    for year in PREFIXES:
        sheet.check(f"The census and assets of the {year} valuation are there", f'=[missing.{year}]=""')
    # Not a check, since someone who wants one valuation of their own census has done nothing wrong.
    is_left = f'AND(COUNTIF(Second_Census,"{example.MEMBER_ID}")>0,COUNTIF(Census,"{example.MEMBER_ID}")=0)'
    sheet.line("left_over", "Shown with the second", {"second": f'=IF({is_left},"{_LEFT_OVER}","")'}, ";;;")

    sheet.section("What xlpension roll leaves for the new second valuation")
    sheet.line("awaited", "Assets and contributions", "missing", GENERAL)
    sheet.line("awaited_market", "Market value", '=IF(Second_Market_Assets="","",[awaited])', GENERAL)
    sheet.line(None, "Benefits paid", [None], GENERAL, name="Next_Benefits_Paid")
    book.define("Next_Second_Assets", "Inputs!awaited")
    book.define("Next_Contributions", "Inputs!awaited")
    book.define("Next_Second_Market_Assets", "Inputs!awaited_market")
    book.define("Next_Assets", "Inputs!Second_Assets")
    book.define("Next_Market_Assets", "Inputs!Second_Market_Assets")


def _missing(year: str) -> str:
    prefix = PREFIXES[year]
    market = f'OR({prefix}Market_Assets="",ISNUMBER({prefix}Market_Assets))'
    sheet = f"{prefix}Census".replace("_", " ")
    parts = [
        f"IF(AND(ISERROR([Workings!{year}@corner]),COUNTA({prefix}Census)=COUNTA(INDEX({prefix}Census,1,0))),"
        f'"The census is missing: paste it on the sheet {sheet}. ","")',
        f'IF(AND(ISNUMBER({prefix}Assets),{market}),"","The assets are missing: enter them on the Inputs sheet. ")',
    ]
    if year == "second":
        parts.append('IF(ISNUMBER([paid]),"","The year\'s contributions are missing: enter them on the Inputs sheet.")')
    return "=" + "&".join(parts)
