"""The fund year by year, under any contributions, returns and expenses."""

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Column, Template
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.rate_formulas import first_funded
from xlpension.templates.papers.schnitzer.workings import net_payments, objective_then, year_column

RATIO = "0.0%"


def add(book: Template) -> None:
    subtitle = "Fill in a rate or a return for any year. Left empty, they are those of Seven steps and the Basis."
    source, widths = f"{PAPER}, Tables 6A to 6C; Pikelny's discussion", dict.fromkeys(range(4), 10)
    sheet = book.sheet("Fund", "The fund", subtitle, label_columns=5, column_width=15, widths=widths, source=source)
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

    usual = "[rates.new@row]*[rates.base@row]"
    invested = "[opening]+[paid_in]-Expenses*[chosen.payroll@row]"
    net_paid = "[chosen.payments@row]-[chosen.contributions@row]+Expenses*[chosen.payroll@row]"
    columns = [
        year_column(),
        Column("own_rate", "Your\nrate", [], PERCENT, input=True),
        Column("own_return", "Your\nreturn", [], PERCENT, input=True),
        Column("earning", "Return", '=IF([own_return]="",Interest,[own_return])', PERCENT),
        Column("opening", "Fund at start", "=[closing@prev]", first="=Assets"),
        Column("paid_in", "Sponsor pays", f'=IF([own_rate]="",{usual},[own_rate]*[chosen.payroll@row])'),
        Column("paid_out", "Net payments and expenses", f"={net_paid}"),
        Column("closing", "Fund at end", f"=({invested})*(1+[earning])-({paid_by_year_end('chosen', '[earning]')})"),
        Column("secure", "Over accrued, plan ending", _over("pvab_termination"), RATIO),
        Column("vested", "Over vested", _over("pvvb"), RATIO),
    ]
    sheet.section("Year by year")
    sheet.schedule("fund", columns, rows=YEARS, freeze=True)
    sheet.note(
        "Net payments are benefits less members' contributions. The following period's rate goes on to the end. "
        "The rates make no allowance for expenses."
    )
    as_assumed = "=AND(COUNTA([fund.own_rate],[fund.own_return])=0,Expenses=0)"
    reached, objective = "=INDEX([fund.closing],Years_Left)", f"={objective_then('chosen')}-New_Deficit"
    claim = "The rate takes the fund to the objective, less any deficit expected"
    why_not = "The fund has expenses, or rates of your own"
    sheet.check_equal(claim, reached, objective, "=[cent]", when=as_assumed, why_not=why_not)


def paid_by_year_end(block: str, earning: str) -> str:
    """A year's net payments, each with the return for the rest of its year. At the assumed rate this is exact."""
    missed = f"([{block}.payments@row]-[{block}.pv_payments_year@row])*({earning}-Interest)/Interest"
    return f"{net_payments(block)}*(1+{earning})-IF(Interest=0,0,{missed})"


def _over(objective: str) -> str:
    return f'=IF([values.{objective}@row]>0,[closing]/[values.{objective}@row],"")'
