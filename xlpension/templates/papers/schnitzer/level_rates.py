"""The four objectives, and the level contribution that reaches each."""

from xlpension.templates.kit import INPUTS, MONEY_CENTS, PERCENT, PERCENT_WHOLE, Column, Template
from xlpension.templates.papers.schnitzer.inputs import OBJECTIVES, PAPER, YEARS
from xlpension.templates.papers.schnitzer.rate_formulas import Values
from xlpension.templates.papers.schnitzer.workings import net_payments, year_column, year_end

VALUES = Values("values", "Interest", "Assets")
_END = "Years_Left+Following_Years"


def add(book: Template) -> None:
    _values(book)
    _rates(book)


def _values(book: Template) -> None:
    subtitle = "Present values are cumulative, and at the valuation date. Objectives are at each year's end."
    sheet = book.sheet(
        "Objectives", "Present values and objectives", subtitle, columns=9, source=f"{PAPER}, Tables 2A to 2C"
    )

    def cumulative(key: str, heading: str, amount: str) -> Column:
        worth = f"{amount}*[clock.discount@row]"
        return Column(key, heading, f"=[{key}@prev]+{worth}", first=f"={worth}")

    columns = [
        year_column(),
        cumulative("pv_payroll", "Value of\npayroll", "[chosen.payroll@row]"),
        cumulative("pv_heads", "Value of 1 for each active", "[chosen.actives@row]"),
        cumulative("pv_benefits", "Value of payments", net_payments("chosen")),
        *(Column(key, heading, f"={year_end('chosen', key)}") for key, heading in OBJECTIVES.items()),
        Column("margin", "Entry age over accrued", '=IF([pvab]>0,[ean_liability]/[pvab]," ")', PERCENT_WHOLE),
    ]
    sheet.gap()
    sheet.schedule("values", columns, rows=YEARS, freeze=True, rows_a_page=20)
    sheet.note("Payments are net of members' contributions, if there are any.")
    valuation = f'=PEN_VALUE({INPUTS},"EAN","liability")'
    sheet.check_equal("The forecast starts from the valuation", "=[chosen.0.ean_liability]", valuation, "=[cent]")


def _rates(book: Template) -> None:
    subtitle = "What reaches each objective in full in the years left, whatever rate was in force before."
    sheet = book.sheet("Level rates", "Level contributions", subtitle, source=f"{PAPER}, Tables 3 and 4")
    sheet.section('="The first "&Years_Left&" years"', OBJECTIVES)
    sheet.line("objective", "Objective at the end", lambda key: f"={VALUES.at(key, 'Years_Left')}")
    sheet.line("discounted", "Its present value", lambda key: f"={VALUES.objective(key, 'Years_Left')}")
    sheet.line("paid", "Present value of net payments until then", f"={VALUES.at('pv_benefits', 'Years_Left')}")
    sheet.line("held", "Less assets", "=Assets")
    sheet.total("deficiency", "To be contributed", "=[discounted]+[paid]-[held]")
    sheet.line("spread", "Present value of payroll", f"={VALUES.at('pv_payroll', 'Years_Left')}")
    sheet.total("share", "Level share of payroll", "=[deficiency]/[spread]", PERCENT)
    per_head = f"=[deficiency]/{VALUES.at('pv_heads', 'Years_Left')}"
    sheet.line("per_head", "Or a level amount for each active", per_head, MONEY_CENTS)

    sheet.section('="The following "&Following_Years&" years"', OBJECTIVES)
    needed = "Present value of all payments, and of the objective at the end"
    sheet.line("needed", needed, lambda key: f"={VALUES.needed(key, _END)}")
    sheet.line("provided", "Less what the first period provides", "=[discounted]+[paid]")
    for key, label, base, shown in (
        ("next_share", "Level share of payroll", "pv_payroll", PERCENT),
        ("next_per_head", "Or a level amount for each active", "pv_heads", MONEY_CENTS),
    ):
        spread = f"({VALUES.at(base, _END)}-{VALUES.at(base, 'Years_Left')})"
        sheet.line(key, label, f'=IF({spread}>0,([needed]-[provided])/{spread},"")', shown)

    sheet.section("The level share of payroll, for other periods", OBJECTIVES)
    for years in (5, 10, 15, 20, 25, 30, YEARS):
        sheet.line(None, f"{years} years", [VALUES.first_rate(key, str(years)) for key in OBJECTIVES], PERCENT)
    sheet.note("Payments are net of members' contributions. A rate is negative if the assets are more than enough.")


def chosen(line: str) -> str:
    """A line's figure for the chosen objective."""
    return f"INDEX([Level rates!{line}@all],1,[objective_number])"
