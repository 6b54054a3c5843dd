"""Net periodic pension cost. It is fixed at the start of a year, so the same formulas serve both years."""

from xlpension.templates.client import Report
from xlpension.templates.client.workings import Workings, value
from xlpension.templates.kit import DECIMAL, INPUTS, MONEY, PERCENT, WHOLE, Column, Sheet
from xlpension.templates.reports.accounting import accounts

CURVE_YEARS = 60  # later payments take the last of these years' rates
_YEARS = {"ended": "Year ended", "coming": "Next year"}
_BY_LIFE = 'OR(Amortize_Over="life expectancy",AND(Amortize_Over="future service",[of_active.count.PUC]=0))'


def add(report: Report) -> None:
    sheet = report.sheet("Cost", "Net periodic pension cost", "", columns=7, label_columns=5)
    _opening(sheet)
    _corridor(sheet)
    _cost(sheet)
    _settlement(sheet)
    report.workings.sheet.section("Next year's cost")
    _service_cost(report.workings.sheet)
    _life_expectancy(report.workings.sheet)
    _spot_interest(report.workings)


def _service_cost(sheet: Sheet) -> None:
    """The year's accruals are paid later than the obligation is, so the curve and its single rate differ on them."""
    at_single_rate = f'PEN_VALUE({INPUTS},"PUC","normal_cost","interest",[single_rate])'
    chosen = f'=IF(OR(ISNUMBER([interest]),Interest_By="spot rates"),[normal_cost],{at_single_rate})'
    sheet.line("next_service", "Next year's service cost", chosen)


def _life_expectancy(sheet: Sheet) -> None:
    """It is the value, at no interest, of 1 a year for life. It is worked out only if it is needed."""
    sheet.section("The inactive members' life expectancy, if that is the amortization period")
    one = '"IF(ISBLANK(benefit),1,1)"'  # a row that does not read the census benefit draws a warning
    plan = f'{{"name","on","amount","starts","form";"alive","deferred,retired,disabled,beneficiary",{one},0,"life"}}'
    lives = ',"where","status<>""active""","interest",0,"timing","continuous","frequency",1,"approximation","none"'
    no_exits = ',"retirement",0,"withdrawal",0,"disability",0'  # their formulas may use the Plan's names
    years = value("PUC", lives + no_exits + accounts.MIXING_YEARS, f"Census,{plan},Basis,Tables")[1:]
    inactives = "([of_deferred.count.PUC]+[of_in_payment.count.PUC])"
    sheet.line("expectancy", "Average years to live", f"=IF({_BY_LIFE},{years}/{inactives},0)", DECIMAL)
    label = "There are inactive members to take a life expectancy of; if not, change Amortize_Over"
    sheet.check(label, f"={inactives}>0", when=f"={_BY_LIFE}", why_not="The period is not their life expectancy")


def _spot_interest(workings: Workings) -> None:
    sheet = workings.sheet
    workings.discounts(CURVE_YEARS, first=0.5)
    sheet.section("Next year's interest cost, with each year's payments at their own spot rate")
    sheet.schedule(
        "by_spot",
        [
            Column("year", "Year", range(1, CURVE_YEARS + 1), WHOLE),
            Column("spot", "Rate at mid-year", "=[discounts.present_value@row]^(-1/([year]-0.5))-1", PERCENT),
            Column("worth", "Obligation and service cost", "=[flows.past_service_pv@row]+[flows.this_year_pv@row]"),
            Column("interest", "Interest", "=[spot]*[worth]", total=True),
        ],
    )
    # Service cost is net of what members pay, and next year's payments earn interest for only half of it.
    net = "=[by_spot.interest@total]-[by_spot.spot@first]*([valuation.pv_contributions_year.PUC]+[outgo.coming]/2)"
    sheet.line("spot_interest", "Interest cost", net)


def _opening(sheet: Sheet) -> None:
    sheet.section("At the start of the year", columns=_YEARS)
    by_service = 'IF(Amortize_Over="future service",[valuation.future_service.PUC],NA())'
    period = f"=IF(ISNUMBER(Amortize_Over),Amortize_Over,IF({_BY_LIFE},[expectancy],{by_service}))"
    for key, label, prior, now, format in (
        ("obligation", "Projected benefit obligation", "Prior_Liability", "=[liability]", MONEY),
        ("fair", "Fair value of assets", "Prior_Assets", "=[Workings!assets]", MONEY),
        ("smoothed", "Market-related value of assets", "Prior_Market_Related", "=[market_related]", MONEY),
        ("net_loss", "Net loss (gain) not yet amortized", "Prior_Net_Loss", "=[unamortized.loss]", MONEY),
        (
            "outgo",
            "Payments expected, less member contributions",
            "Prior_Expected_Payments",
            "=[flows.payments@1]-[flows.contributions@1]",
            MONEY,
        ),
        (
            "income",
            "Employer contributions expected",
            "Prior_Expected_Contributions",
            "=Expected_Contributions+0",
            MONEY,
        ),
        ("rate", "Discount rate", "Prior_Discount_Rate", "=[single_rate]", PERCENT),
        ("return_rate", "Expected return", "Prior_Expected_Return", "=Expected_Return+0", PERCENT),
        ("period", "Amortization period, in years", "Prior_Period", period, DECIMAL),
    ):
        sheet.line(key, label, [f"={prior}+0", now], format)
    sheet.check("Amortize_Over is future service, life expectancy or a number of years", "=[period.coming]>=0")


def _corridor(sheet: Sheet) -> None:
    sheet.section("The corridor", columns=_YEARS)
    sheet.line(
        "subject",
        "Net loss (gain), without asset results not yet in market-related value",
        "=[net_loss]+[fair]-[smoothed]",
    )
    sheet.line(
        "corridor",
        "Corridor, on the greater of obligation and market-related value",
        "=Corridor*MAX([obligation],[smoothed])",
    )
    sheet.total("outside", "Outside the corridor", "=SIGN([subject])*MAX(0,ABS([subject])-[corridor])")


def _cost(sheet: Sheet) -> None:
    sheet.section("Cost", columns=_YEARS)
    sheet.line("service_cost", "Service cost", ["=Prior_Service_Cost+0", "=[next_service]"])
    by_one_rate = "[rate]*([obligation]+[service_cost]-[outgo]/2)"
    interest = [
        f'=IF(Prior_Interest_Cost="",{by_one_rate},Prior_Interest_Cost+0)',
        f'=IF(Interest_By="spot rates",[spot_interest],IF(Interest_By="single rate",{by_one_rate},NA()))',
    ]
    sheet.line("interest_cost", "Interest cost", interest)
    sheet.line("asset_income", "Expected return on assets", "=-[return_rate]*([smoothed]+([income]-[outgo])/2)")
    amortized = ["=[amendments.amortized@total]", "=[amendments.next_amortized@total]"]
    sheet.line("of_amendments", "Amortization of prior service cost (credit)", amortized)
    sheet.line("of_loss", "Amortization of net loss (gain)", "=[outside]/MAX(1,[period])")
    sheet.total("periodic", "Net periodic pension cost (income)", "=SUM([service_cost:of_loss])")
    sheet.line("settled", "Settlement loss (gain)", ["=[settlement]", 0])
    sheet.total("total_cost", "Total cost (income)", "=[periodic]+[settled]")
    sheet.note(
        "Service cost is reported with pay; the other parts go outside operating income. Cash flows are at mid-year."
    )


def _settlement(sheet: Sheet) -> None:
    sheet.section("Settlement test, at the end of the year")
    sheet.line("cashed", "Lump sums and annuity purchases", "=Lump_Sums_Paid+0")
    sheet.line("threshold", "Service cost and interest cost", "=[service_cost.ended]+[interest_cost.ended]")
    share = "=IF([cashed]>MAX(0,[threshold]),[cashed]/([liability]+[cashed]),0)"
    sheet.line("share_settled", "Share of the obligation settled, if above that", share, PERCENT)
    sheet.total("settlement", "The same share of the net loss (gain)", "=[share_settled]*[remeasured.loss]")
