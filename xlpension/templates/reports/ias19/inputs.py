"""The year's transactions, the asset ceiling, and the figures that the year opened with."""

from xlpension.templates.client import Report
from xlpension.templates.client.inputs import AWAITED, Inputs
from xlpension.templates.client.workings import given
from xlpension.templates.kit import GENERAL, MONEY, Column
from xlpension.templates.reports import published_rates
from xlpension.templates.reports.accounting import accounts

_FINANCIAL_ROWS = 15
_IN_SURPLUS = "IFERROR([Movements!surplus]>0,FALSE)"


def add(report: Report) -> None:
    inputs = report.inputs
    report.assets("Fair value of plan assets", "0 for an unfunded plan")
    label = "Asset ceiling: value of refunds and lower contributions"
    inputs.cell("Asset_Ceiling", label, None, MONEY, "Needed only if there is a surplus")
    inputs.carry("Asset_Ceiling", label, AWAITED)
    inputs.required["Asset_Ceiling"] = f"IF({_IN_SURPLUS},Asset_Ceiling,0)"
    inputs.used_if["Asset_Ceiling"] = "Assets>Obligation"
    inputs.yearly("Expected_Contributions", "Employer payments expected next year")
    published_rates.add(
        inputs,
        "IAS 19 asks for the market yield on the reporting date, and the best estimate of mortality. Paste a table "
        "that is not bundled into Tables, and name it in the Basis.",
    )
    published_rates.require_own_interest(inputs)
    accounts.fund_transactions(inputs)
    inputs.yearly("Paid_By_Employer", "Benefits paid directly by the employer")
    _opening(inputs)
    _financial(inputs)
    inputs.sheet.section("Sensitivities")
    inputs.rate("Interest_Step", "Discount rate, up and down by", default=0.01)
    inputs.rate("Pay_Step", "Pay growth, up and down by", default=0.01)
    inputs.rate("Withdrawal_Step", "Withdrawal rates, up and down by this share", default=0.25)
    inputs.rate("Mortality_Step", "Mortality rates, up and down by this share", default=0.10)


def _opening(inputs: Inputs) -> None:
    inputs.sheet.section("At the start of that year")
    inputs.sheet.note(accounts.OPENING_NOTE)
    inputs.opening("Prior_Liability", "Defined benefit obligation", "=[liability]")
    inputs.opening("Prior_Assets", "Fair value of plan assets", "=[Workings!assets]")
    inputs.opening("Prior_Ceiling_Effect", "Effect of the asset ceiling", "=[ceiling_effect]")
    within = "=AND(N(Prior_Ceiling_Effect)>=0,N(Prior_Ceiling_Effect)<=MAX(0,N(Prior_Assets)-N(Prior_Liability))+1)"
    inputs.sheet.check("Prior_Ceiling_Effect is the part of the opening surplus that was above the ceiling", within)
    remark = "With interest to the end of the year"
    inputs.opening("Prior_Service_Cost", "Current service cost", "=[next_service]", remark=remark)
    inputs.opening_rate("Prior_Discount_Rate", "Discount rate", "=[single_rate]")


def _financial(inputs: Inputs) -> None:
    inputs.sheet.section("Other financial assumptions at the start of that year")
    inputs.sheet.note(
        "Name each one as the Basis does. A change in any other assumption, or in Tables, counts as demographic."
    )
    columns = [Column("assumption", "Name", [], text=True, input=True), Column("was", "Value", [], "0.00%", input=True)]
    inputs.table("Prior_Financial", columns, _FINANCIAL_ROWS)
    name = "[Prior_Financial.assumption@row]"
    in_force = given(f'=SUBSTITUTE(TRIM({name})," ","_")', 0)
    carried = [
        Column("assumption", "Name", f'=IF({name}="","",{name})', text=True),
        Column("was", "Value", f'=IF({name}="","",{in_force})', GENERAL),
    ]
    inputs.carry_table("Prior_Financial", "Other financial assumptions", carried, _FINANCIAL_ROWS)
