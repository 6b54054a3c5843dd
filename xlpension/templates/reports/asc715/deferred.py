"""What is not yet in cost: the net loss, prior service cost, and asset gains outside market-related value."""

from xlpension.templates.client import Report
from xlpension.templates.client.inputs import Inputs
from xlpension.templates.kit import BLANK_ZERO, PERCENT, PERCENT_WHOLE, WHOLE, Column, Sheet

_AMENDMENT_ROWS, _EARLIER_YEARS = 25, 4


def add(report: Report) -> None:
    subtitle = "Amounts in accumulated other comprehensive income, before tax"
    sheet = report.sheet(
        "Deferred",
        "Not yet recognized in cost",
        subtitle,
        columns=8,
        label_columns=5,
        column_width=11.4,
        widths=dict.fromkeys((5, 6, 7), 14),
    )
    _comprehensive_income(sheet)
    _market_related_value(sheet, report.inputs)
    _amendments(sheet, report.inputs)


def _comprehensive_income(sheet: Sheet) -> None:
    sheet.section(
        "Change in the year", columns={"loss": "Net loss (gain)", "prior": "Prior service cost", "both": "Both"}
    )
    for key, label, loss, prior in (
        ("brought", "At the start of the year", "=[net_loss.ended]", "=[amendments.opening@total]"),
        ("amortized", "Amortized", "=-[of_loss.ended]", "=-[of_amendments.ended]"),
        ("on_obligation", "Arising on the obligation", "=SUM([experience:from_rates])", "=[amendment]"),
        ("on_assets", "Arising on the assets", "=-[asset_income.ended]-[actual_return]", "=0"),
        ("remeasured", "After remeasurement", "=SUM([brought:on_assets])", "=SUM([brought:on_assets])"),
        ("released", "Recognized in a settlement", "=-[settlement]", "=0"),
        ("unamortized", "At the end of the year", "=[remeasured]+[released]", "=[remeasured]+[released]"),
    ):
        both = f"=[{key}.loss]+[{key}.prior]"
        sheet.line(key, label, [loss, prior, both], total=key in ("remeasured", "unamortized"))
    sheet.line("oci", "Other comprehensive loss (income)", "=[unamortized]-[brought]")


def _market_related_value(sheet: Sheet, inputs: Inputs) -> None:
    rows = _EARLIER_YEARS
    earlier = range(1, rows + 1)
    inputs.sheet.section("Asset gains (losses) of earlier years: actual less expected return")
    columns = [
        Column("ago", "Years earlier", earlier, WHOLE),
        Column("gain", "Gain (loss)", [], input=True),
    ]
    inputs.numeric_table("Prior_Asset_Gains", columns, rows)
    inputs.carry_table(
        "Prior_Asset_Gains", "Asset gains", [Column("gain", "Gain (loss)", "=[smoothing.gain@row]")], rows
    )

    held_back = "+".join(f"N([Prior_Asset_Gains.gain@{ago}])*MAX(0,1-{ago}/Smoothing_Years)" for ago in earlier)
    label = "The opening market-related value is the fair value, less the part of earlier gains not yet in it"
    inputs.sheet.check_equal(label, "=Prior_Market_Related", f"=Prior_Assets-({held_back})", 2)

    sheet.section("Market-related value of assets")
    gains = ["=-[on_assets.loss]", *(f"=N([Prior_Asset_Gains.gain@{ago}])" for ago in earlier)]
    sheet.schedule(
        "smoothing",
        [
            Column("ago", "Years earlier", range(rows + 1), WHOLE),
            Column("gain", "Gain (loss)", gains),
            Column("share", "Share out", "=MAX(0,1-[#]/Smoothing_Years)", PERCENT_WHOLE),
            Column("held_back", "Still out", "=[gain]*[share]", total=True),
        ],
    )
    sheet.gap()
    sheet.total("market_related", "Fair value, less gains not yet in", "=[Workings!assets]-[smoothing.held_back@total]")


def _amendments(sheet: Sheet, inputs: Inputs) -> None:
    _earlier_amendments(inputs)
    sheet.section("Prior service cost (credit)")
    costs = 'SUMIF([amendments.left],">0")'
    share = f"=IF(AND([amendment]<0,{costs}>0),MIN(1,-[amendment]/{costs}),0)"
    sheet.line("cancelled", "Share of earlier costs that a cut in benefits cancels", share, PERCENT)
    sheet.line("new_layer", "New cost (credit) to amortize", f"=[amendment]+[cancelled]*{costs}")
    sheet.gap()
    earlier = range(1, _AMENDMENT_ROWS + 1)
    kept = "IF([left]>0,1-[cancelled],1)"
    labels = ["This year's", *(f'=IF([opening]=0," ","Earlier {row}")' for row in earlier)]
    sheet.schedule(
        "amendments",
        [
            Column("layer", "Amendment", labels, text=True),
            Column(
                "opening",
                "At the start",
                [0, *(f"=N([Prior_Amendments.balance@{row}])" for row in earlier)],
                BLANK_ZERO,
                total=True,
            ),
            Column(
                "yearly", "A year", [0, *(f"=ABS(N([Prior_Amendments.yearly@{row}]))" for row in earlier)], BLANK_ZERO
            ),
            Column("amortized", "Amortized", "=SIGN([opening])*MIN(ABS([opening]),[yearly])", BLANK_ZERO, total=True),
            Column("left", "Left", "=[opening]-[amortized]", BLANK_ZERO, total=True),
            Column("closing", "At the end", f"=[left]*{kept}", BLANK_ZERO, first="=[new_layer]", total=True),
            Column(
                "next_yearly",
                "A year, from now",
                f"=[yearly]*{kept}",
                BLANK_ZERO,
                first="=ABS([new_layer])/MAX(1,[period.coming])",
            ),
            Column(
                "next_amortized",
                "Amortized next year",
                "=SIGN([closing])*MIN(ABS([closing]),[next_yearly])",
                BLANK_ZERO,
                total=True,
            ),
            Column(
                "place",
                "Row next year",
                "=IF(ABS([closing])>0.005,1+MAX([place@first:place@prev]),0)",
                "0_);;",
                first="=IF(ABS([closing])>0.005,1,0)",
            ),
        ],
    )
    sheet.page.printed_columns = 8  # the last column only places next year's rows
    sheet.check("Next year's table of amendments has room for them all", f"=MAX([amendments.place])<={_AMENDMENT_ROWS}")
    sheet.check(
        "Each earlier amendment has a yearly amortization",
        "=SUMPRODUCT(([amendments.opening]<>0)*([amendments.yearly]=0))=0",
    )


def _earlier_amendments(inputs: Inputs) -> None:
    inputs.sheet.section("Prior service cost (credit) at the start of that year, by amendment")
    columns = [
        Column("balance", "Balance", [], input=True),
        Column("yearly", "Amortized a year", [], input=True),
    ]
    inputs.numeric_table("Prior_Amendments", columns, _AMENDMENT_ROWS)

    def running(column: str) -> str:
        return f'=IF([#]<=MAX([amendments.place]),INDEX([amendments.{column}],MATCH([#],[amendments.place],0)),"")'

    carried = [Column("balance", "Balance", running("closing")), Column("yearly", "A year", running("next_yearly"))]
    inputs.carry_table("Prior_Amendments", "Prior service cost", carried, _AMENDMENT_ROWS)
