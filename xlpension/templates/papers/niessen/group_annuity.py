"""Link's projection of a group annuity contract by summation formulas, from his discussion of Niessen."""

from xlpension.templates.kit import DECIMAL, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import stationary_group
from xlpension.templates.papers.niessen.stationary_group import (
    AGES,
    CREDIT_AGE,
    DEATH,
    ENTRY,
    MOST_YEARS,
    RETIREMENT,
    WITHDRAWAL,
    accumulation,
    past_years,
)

_YEARS = 50
_ULTIMATE = 110  # the year by which everything is constant, on any table that ends by age 120
_CAREER = f"({RETIREMENT}-{ENTRY})"
_RETIRED = {"income": "Pensions paid", "retired": "Reserve: pensioners"}
_RESERVES = {
    "future": "Reserve: future service",
    "past": "Reserve: past service",
    "refund": "Reserve: refunds at death",
}


def add(book: Template) -> None:
    subtitle = "Premiums are paid on 1 January, and deaths and withdrawals fall on 1 July"
    sheet = book.sheet(
        "Group annuity",
        "A stationary group under a group annuity",
        subtitle,
        column_width=12,
        label_columns=4,
        source="Link's discussion of Niessen (1950)",
    )
    stationary_group.add_inputs(sheet)
    stationary_group.add_fit(sheet)
    _add_direct_sums(sheet)
    _add_cost(sheet)
    sheet.note("The benefits and reserves behind this table are below it, and are not printed.")
    sheet.end_of_print()
    _add_contract(sheet)
    stationary_group.add_ages(sheet)
    _add_retired_lives(sheet)


def _add_cost(sheet: Sheet) -> None:
    sheet.section("Dividends, and the employer's net cost")
    sheet.input("Earned_Interest", "Interest earned", 0.03, PERCENT, between=(0, 0.2))
    sheet.input("Expense_Rate", "Expenses, as a share of premiums", 0.04, PERCENT, between=(0, 0.5))
    sheet.input("Contingency_Margin", "Margin kept above the reserve", 0.05, PERCENT, between=(0, 1))
    sheet.input("Dividend_Share", "Share of any excess paid each year", 0.5, PERCENT, between=(0, 1))
    sheet.note(
        "Link gives no formula for dividends. This one pays a share of the assets above the reserve and its margin."
    )
    outgo = "SUM([contract.withdrawal_refunds@row:contract.income@row])"
    grown = f"([employee]+[employer])*(1-Expense_Rate))*(1+Earned_Interest)-{outgo}*(1+Earned_Interest)^0.5"
    employer = "[unit]*[premium]*Group_Lives-[employee]"
    sheet.schedule(
        "net",
        [
            Column("year", "Year", range(1, _YEARS + 1), WHOLE),
            Column("employee", "Employees' premiums", "=Contribution_Ratio*[unit]*Group_Lives"),
            Column("employer", "Employer's premiums", f"={employer}", first=f"={employer}+[past_unit]*[unit_cost]"),
            Column("credits", "Employer's withdrawal credits", "=[contract.credits@row]"),
            Column(
                "assets", "Asset share before dividend", f"=([assets@prev]-[dividend@prev]+{grown}", first=f"=({grown}"
            ),
            Column("reserve", "Reserve", "=SUM([contract.retired@row:contract.refund@row])"),
            Column("dividend", "Dividend", "=Dividend_Share*MAX(0,[assets]-[reserve]*(1+Contingency_Margin))"),
            Column("cost", "Employer's net cost", "=[employer]-[credits]-[dividend]"),
        ],
        freeze=True,
    )


def _add_contract(sheet: Sheet) -> None:
    def refunds(number: str, age: str) -> str:
        paid_in = accumulation(f"MIN([year],{age}-{ENTRY}+1)")
        return f"={number}*[unit]*Contribution_Ratio*{paid_in}*(1+Refund_Interest)^0.5"

    def since_issue(column: str) -> str:
        return f'SUMIFS([ages.{column}],[ages.age],">"&{ENTRY},[ages.age],"<="&{ENTRY}+[year])'

    at_issue = f"({WITHDRAWAL}+1-[year])"
    premium = f"{past_years(at_issue)}*[past_unit]*SUMIF([ages.age],{at_issue},[ages.single])"
    past = f"{premium}*(1+Refund_Interest)^([year]-0.5)"
    future = f'[unit]*SUMIF([ages.age],">="&{at_issue},[ages.credit])'
    credits = f"=(1-Surrender_Charge)*Group_Withdrawals*({future}+{past})-Surrender_Charge*[withdrawal_refunds]"
    with_past = f'[ages.age],">"&{CREDIT_AGE}+[year],[ages.age],"<="&{CREDIT_AGE}+[year]+{MOST_YEARS}'
    reserves = {
        "future": f"=[unit]*{since_issue('annuities')}",
        "past": f"=[past_unit]*SUMIFS([ages.annuities],{with_past})",
        "refund": f"=Contribution_Ratio*[unit]*{since_issue('refunds')}",
    }
    sheet.section("Benefits in each year, and reserves at its end, by Link's working formulas")
    sheet.schedule(
        "contract",
        [
            Column("year", "Year", [*range(1, _YEARS + 1), _ULTIMATE - 1, _ULTIMATE], WHOLE),
            Column("withdrawal_refunds", "Refunds on withdrawal", refunds("Group_Withdrawals", WITHDRAWAL)),
            Column("death_refunds", "Refunds at death", refunds("Group_Deaths", DEATH)),
            Column("credits", "Employer's withdrawal credits", credits),
            *(Column(key, title, _for_retired(key)) for key, title in _RETIRED.items()),
            *(Column(key, title, reserves[key]) for key, title in _RESERVES.items()),
        ],
    )
    last, before = (
        f"=SUM([contract.withdrawal_refunds@{row}:contract.refund@{row}])" for row in (_YEARS + 2, _YEARS + 1)
    )
    sheet.check_equal("Group annuity: benefits and reserves end constant", last, before)


def _for_retired(key: str) -> str:
    def summed(times: str, lag: str) -> str:
        return f"SUMIF([lives.year],[year]-1-{lag},[lives.{key}_{times}])"

    credited = f"({RETIREMENT}-{CREDIT_AGE})"
    future = f"{summed('twice', '0')}-{summed('twice', _CAREER)}"
    past = (
        f"{MOST_YEARS}*{summed('once', '0')}-{summed('twice', f'{credited}+{MOST_YEARS}')}+{summed('twice', credited)}"
    )
    return f"=[unit]*({future})+[past_unit]*({past})"


def _add_retired_lives(sheet: Sheet) -> None:
    living = f"=[retiring]*PEN_SURVIVAL(Mortality,{RETIREMENT},[year])"
    annuity = f'PEN_ANNUITY(Mortality,{RETIREMENT}+[year],Contract_Interest,"frequency",12)'
    figures = {
        "income": ("Living at mid-year", "=([living@prev]+[living])/2"),
        "retired": ("Their reserve at the end, for 1 a year", f"=IF([living]=0,0,[living]*{annuity})"),
    }
    columns = [
        Column("year", "Year of retirement", range(1, _ULTIMATE + 1), WHOLE),
        Column("living", "Living at its end", living, DECIMAL),
    ]
    for key, (title, formula) in figures.items():
        columns += [
            Column(key, title, formula, DECIMAL, first=formula.replace("[living@prev]", "[retiring]")),
            Column(f"{key}_once", "Summed", f"=SUM([{key}@so_far])", DECIMAL),
            Column(f"{key}_twice", "Summed again", f"=SUM([{key}_once@so_far])", DECIMAL),
        ]
    served = "(Proof_Year-[year])"
    pension = f"=IF({served}<1,0,MIN({served},{_CAREER})*[unit]+{past_years(f'{RETIREMENT}-{served}')}*[past_unit])"
    sheet.section("One year's retirements")
    sheet.schedule("lives", [*columns, Column("pension", "Pension of each, in the year proved", pension)])


def _add_direct_sums(sheet: Sheet) -> None:
    """Link's initial formulas, for one year of the user's choice."""
    workings, years = sheet.book["Workings"], f"MAX(0,MIN([age]-{ENTRY},Proof_Year))"
    workings.section("Group annuity: each life's benefits at the end of the year proved")
    workings.schedule(
        "bought",
        [
            Column("age", "Age", AGES, WHOLE),
            Column("future", "Future service", f"=[unit]*{years}"),
            Column("past", "Past service", f"=[past_unit]*{past_years('[age]-Proof_Year')}"),
            Column("refund", "Refund", f"=Contribution_Ratio*[unit]*{accumulation(years)}*(1+Refund_Interest)"),
        ],
    )
    sheet.section("The working formulas against direct sums")
    sheet.input("Proof_Year", "Year proved", 12, WHOLE, between=(1, _YEARS))
    sheet.columns({"working": "Working formula", "direct": "Direct sum", "ultimate": "Ultimately"})
    direct = {key: f"[lives.{key}]*[lives.pension]" for key in _RETIRED}
    direct |= {
        key: f"[bought.{key}]*[ages.lives]*[ages.{'refund' if key == 'refund' else 'annuity'}]" for key in _RESERVES
    }
    for key, title in (_RETIRED | _RESERVES).items():
        figures = [f"=INDEX([contract.{key}],Proof_Year)", f"=SUMPRODUCT({direct[key]})", f"=[contract.{key}@last]"]
        sheet.line(f"proof_{key}", title, figures)
        label = f"Group annuity: the working formula equals the direct sum ({title.lower()})"
        sheet.check_equal(label, f"=[proof_{key}.working]", f"=[proof_{key}.direct]")
