"""The fund year by year, under any contributions, returns and expenses."""

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.schnitzer.inputs import YEARS
from xlpension.templates.papers.schnitzer.level_rates import chosen
from xlpension.templates.papers.schnitzer.rate_formulas import first_funded
from xlpension.templates.papers.schnitzer.workings import net_payments, objective_then, year_column

RATIO = "0.0%"


def add(book: Template) -> None:
    subtitle = "Fill in a rate or a return for any year. Left empty, they are the level rate and the interest assumed."
    sheet = book.sheet("Fund", "The fund", subtitle, columns=10, column_width=13.5, landscape=False, label_columns=4)
    sheet.section("Policy and outcome")
    sheet.input("Level_In", "Contributions are level in", "payroll", GENERAL, choices=["payroll", "heads"])
    sheet.input("Expenses", "Expenses as each year starts, as a share of payroll", 0, PERCENT, between=(0, 0.2))
    sheet.line(
        "funded_year",
        "First year to end fully funded, if the plan ended",
        first_funded("fund.secure", "fund.year"),
        WHOLE,
    )
    dry = '=IF(MIN([fund.closing])<-1,MINIFS([fund.year],[fund.closing],"<-1"),"None")'
    sheet.line("dry_year", "Year in which the fund runs dry", dry, WHOLE)

    def level(first: str, following: str, base: str) -> str:
        return f"IF([#]<=Objective_Years,{chosen(first)},N({chosen(following)}))*[chosen.{base}@row]"

    by_head, by_pay = level("per_head", "next_per_head", "actives"), level("share", "next_share", "payroll")
    usual = f'IF(Level_In="heads",{by_head},{by_pay})'
    invested = f"[opening]+[paid_in]-Expenses*[chosen.payroll@row]-{net_payments('chosen')}"
    net_paid = "[chosen.payments@row]-[chosen.contributions@row]+Expenses*[chosen.payroll@row]"
    # A payment misses the rest of its year's return. At the assumed rate this is exact.
    missed = "([chosen.payments@row]-[chosen.pv_payments_year@row])*([earning]-Interest)/Interest"
    columns = [
        year_column(),
        Column("own_rate", "Your rate", [], PERCENT, input=True),
        Column("own_return", "Your return", [], PERCENT, input=True),
        Column("earning", "Return", '=IF([own_return]="",Interest,[own_return])', PERCENT),
        Column("opening", "Fund at start", "=[closing@prev]", first="=Assets"),
        Column("paid_in", "Sponsor pays", f'=IF([own_rate]="",{usual},[own_rate]*[chosen.payroll@row])'),
        Column("paid_out", "Payments and expenses", f"={net_paid}"),
        Column("closing", "Fund at end", f"=({invested})*(1+[earning])+IF(Interest=0,0,{missed})"),
        Column("secure", "Over accrued, plan ending", _over("pvab_termination"), RATIO),
        Column("vested", "Over vested", _over("pvvb"), RATIO),
    ]
    sheet.section("Year by year")
    sheet.schedule("fund", columns, rows=YEARS)
    sheet.note("The following period's rate goes on to the end. The level rates make no allowance for expenses.")
    as_assumed = "=AND(COUNTA([fund.own_rate],[fund.own_return])=0,Expenses=0)"
    reached, objective = "=INDEX([fund.closing],Objective_Years)", f"={objective_then('chosen')}"
    claim, why_not = "The level rate takes the fund to the objective", "The fund has expenses, or rates of your own"
    sheet.check_equal(claim, reached, objective, "=[cent]", when=as_assumed, why_not=why_not)


def _over(objective: str) -> str:
    return f'=IF([values.{objective}@row]>0,[closing]/[values.{objective}@row],"")'
