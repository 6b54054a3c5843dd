"""The first page: the net pension liability, the discount rate and the expense."""

from xlpension.templates.client import Report, Result, amount
from xlpension.templates.client.summary import by_status, redate, widen
from xlpension.templates.kit import MONEY, PERCENT, spelt_percent
from xlpension.templates.reports.accounting import accounts

_FINDING = (
    '=IFERROR(IF(ISNUMBER([crossover]),"The fund is projected to fall short in year "&TEXT([crossover],"0")&", so the '
    'discount rate blends the expected return with the bond yield.","The fund is projected to meet every payment, so '
    f'the discount rate is the expected return.")&" The total pension liability is {amount("[measured.now]")}"'
    '&IF([is_rolled],", rolled forward "&[months]&" months from the valuation date.",".")," ")'
)
_WHOSE = (
    '"These are the whole plan\'s figures, before contributions after the measurement date."'
    '&IF([has_share]," The sheet Employer has one employer\'s share.","")'
)
_FAR = 0.25
_COST_DOUBT = f"Prior_Service_Cost is over {_FAR:.0%} from next year's service cost. Check it."
_NOT_BY_SOURCE = " Experience is not split by source, since the liability is rolled forward."


def add(report: Report) -> None:
    tiles = [
        ("Total pension liability", "=[measured.now]", MONEY),
        ("Net pension liability", "=[net_liability.now]", MONEY),
        ("Discount rate", "=[single_rate]", PERCENT),
        ("Pension expense", "=[expense]", MONEY),
    ]
    widen(report.summary)
    redate(report.summary, report.title, "[measured_on]")
    report.headline(tiles, _FINDING)
    report.summary.alert("=IF([is_allowed],[paid_alert.early],[date_alert])", key="dates_warning")
    accounts.alerts(report, "[Liability!experience.total]")
    is_far = f"AND(NOT([is_analysed]),ABS(Prior_Service_Cost-[next_service])>{_FAR}*[next_service]+[cent])"
    report.summary.alert(f'=IF(IFERROR({is_far},FALSE),"{_COST_DOUBT}"," ")', key="cost_warning")
    report.results(
        Result("Total pension liability", "=[measured.now]", last_year="=Prior_Liability"),
        Result("Less fiduciary net position", "=[Workings!assets]", last_year="=Prior_Assets"),
        Result("Net pension liability (asset)", "=[net_liability.now]", last_year="=[opening.net]", total=True),
        Result("Net position as a share of the total liability", "=[funded]", PERCENT, "=Prior_Assets/Prior_Liability"),
        Result("Single discount rate", "=[single_rate]", PERCENT, "=Prior_Discount_Rate"),
        Result("Expected return", "=[interest]", PERCENT, "=Prior_Expected_Return"),
        Result("Municipal bond yield", "=Bond_Rate", PERCENT, kept_in="Prior_Bond_Rate"),
        Result("Pension expense", "=[expense]", kept_in="Prior_Expense"),
        Result(
            "Net deferred outflows (inflows)",
            "=[deferred_flows.outflows]-[deferred_flows.inflows]",
            MONEY,
            "=[brought]",
        ),
    )
    by_status(report.summary, "Total pension liability at the valuation date", "EAN")
    report.left_out = f'={_WHOSE}&" "&TRIM([not_split]&IF([is_rolled],"{_NOT_BY_SOURCE}",""))'
    report.headlines = {
        "Total pension liability": "=[measured.now]",
        "Single discount rate": "=" + spelt_percent("[single_rate]", 2, or_text=True),
        "Net pension liability": "=[net_liability.now]",
        "Pension expense": "=[expense]",
        "The employer's share of the net liability": '=IF([has_share],[own_liability.now],"")',
        **accounts.CAUTION,
    }
