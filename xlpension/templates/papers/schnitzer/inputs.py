"""The funding policy, and who is hired."""

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Template

PAPER = "Schnitzer (1977)"
YEARS = 40
ASSETS = 2_400_000
# Each objective's column in the forecast, and its name.
OBJECTIVES = {
    "pvab": "Accrued, plan continuing",
    "pvab_termination": "Accrued, plan ending",
    "ean_liability": "Entry age liability",
    "pvvb": "Vested",
}


def add(book: Template) -> None:
    sheet = book.sheet("Inputs", "Inputs", "Blue on yellow is yours to change, here and on the sheets at the back")
    sheet.section("Funding")
    sheet.input("Assets", "Assets on the valuation date", ASSETS)
    sheet.input("Objective", "Objective", OBJECTIVES["pvab"], GENERAL, choices=list(OBJECTIVES.values()), span=2)
    sheet.input("Objective_Years", "Years in which to reach it", 20, WHOLE, between=(1, YEARS - 1))
    left = "=IF([is_renewal],Objective_End-[Workings!first_year]+1,Objective_Years)"
    remark = "Later valuations keep the end date"
    sheet.line("years_left", "Years left", left, WHOLE, name="Years_Left", remark=remark)
    sheet.input("Following_Years", "Years in the period that follows", 5, WHOLE, between=(1, YEARS - 1))
    whole = "Years_Left=INT(Years_Left),Following_Years=INT(Following_Years)"
    fits = f"=AND({whole},MIN(Years_Left,Following_Years)>=1,Years_Left+Following_Years<={YEARS})"
    sheet.check(f"The two periods are whole years, and end within the forecast's {YEARS}", fits)

    sheet.section("The workforce")
    sheet.input("Growth", "Yearly growth in the number of actives", 0, PERCENT, remark='Or "closed", for no hires')
    sheet.input("Fast_Growth", "That of the growing group shown beside it", 0.05, PERCENT)
    remark = "peers: as continuing members of that age and sex"
    sheet.input("Entrant_Pay", "Pay of hires", "peers", GENERAL, choices=["peers", "given"], remark=remark)
    remark = "With peers, only where there are none"
    sheet.input("Entrant_Pay_Growth", "Yearly rise in the pay given for hires", 0.02, PERCENT, remark=remark)

    sheet.section("To forecast a plan of your own")
    sheet.text(
        "Replace Census, Plan, Basis and Tables, keeping one interest rate in the Basis. Entrant "
        "Census holds typical hires, with count as the weight of each. Amended Plan is the plan after a change, and "
        "Experience Basis holds the assumptions that turn out otherwise. The Changes sheet names a group to be sold, "
        "Reasonableness the wage base, and Yardsticks those able to retire.",
    )
    sheet.note(
        "The plan, the assumptions and the ages of hires are from the paper's appendices. The census is made up, to "
        "match his head counts, payroll and pensions in 1976, so its results are not his. The sheets named Paper "
        "work from his printed tables.",
    )
