"""The paper's level rates: its Tables 3 and 4."""

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Template
from xlpension.templates.papers.schnitzer.inputs import PAPER
from xlpension.templates.papers.schnitzer.rate_formulas import Values

YEARS = 25
GROUPS = {"closed": "Closed group", "constant": "Constant group", "increasing": "Group increasing by 5% a year"}
OBJECTIVES = {
    "continuing": "Accrued, plan continuing",
    "terminating": "Accrued, plan ending",
    "entry_age": "Entry age liability",
}
_PERIODS = (15, 20, YEARS)


def values_of(group: str) -> Values:
    return Values(f"{group}_values", "Paper_Interest", "Paper_Assets")


def add(book: Template) -> None:
    subtitle = "From the printed forecasts. Money is in thousands of dollars."
    source = f"{PAPER}, Tables 3 and 4"
    sheet = book.sheet("Paper rates", "The paper: level rates", subtitle, label_columns=4, source=source)
    sheet.section("Inputs")
    sheet.input("Paper_Assets", "Assets on 1 January 1976", 2400)
    sheet.input("Paper_Interest", "Interest", 0.06, PERCENT, remark="The printed objectives are at 6%")
    sheet.input("Paper_Years", "Years in which to reach the objective", 20, WHOLE, between=(1, YEARS))
    sheet.input("Paper_Values", "Present values to use", "printed", GENERAL, choices=["printed", "from Table 1"])
    label = "The paper's printed present values are used only at its own interest rate"
    sheet.check(
        label,
        "=ABS(Paper_Interest-0.06)<1E-12",
        when='=Paper_Values="printed"',
        why_not="The printed values are not used",
    )

    for group, title in GROUPS.items():
        values = values_of(group)
        sheet.section(f"Table 3: {title.lower()}", OBJECTIVES)
        sheet.line(f"{group}_paid", "Present value of payments", f"={values.at('pv_benefits', 'Paper_Years')}")
        objectives = [f"={values.objective(key, 'Paper_Years')}" for key in OBJECTIVES]
        sheet.line(f"{group}_objective", "Present value of the objective", objectives)
        sheet.line(f"{group}_assets", "Less assets", "=Paper_Assets")
        sheet.line(f"{group}_payroll", "Present value of payroll", f"={values.at('pv_payroll', 'Paper_Years')}")
        rate = f"=([{group}_paid]+[{group}_objective]-[{group}_assets])/[{group}_payroll]"
        sheet.total(f"{group}_rate", "Level share of payroll", rate, PERCENT)

    sheet.page_break()
    for group, title in GROUPS.items():
        values = values_of(group)
        sheet.section(f"Table 4: {title.lower()}", OBJECTIVES)
        for years in _PERIODS:
            rates = [values.first_rate(key, str(years)) for key in OBJECTIVES]
            sheet.line(f"{group}_1_{years}", f"The first {years} years", rates, PERCENT)
            if years < YEARS:
                rates = [values.following_rate(key, str(years), str(YEARS)) for key in OBJECTIVES]
                sheet.line(f"{group}_{years + 1}_{YEARS}", f"Then years {years + 1}–{YEARS}", rates, PERCENT, indent=1)
    sheet.note("The paper prints 5.37% for the closed group's 25 years to accrued benefits; its Table 2A gives 5.26%.")
