"""Forecasts with planned changes, and with experience that the valuation does not assume."""

from xlpension.templates.kit import GENERAL, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.own_inputs import flag, has_rows, is_example, say_if_withheld
from xlpension.templates.papers.schnitzer import example
from xlpension.templates.papers.schnitzer.inputs import PAPER
from xlpension.templates.papers.schnitzer.methods import FUND
from xlpension.templates.papers.schnitzer.workings import (
    add_forecast,
    level_rate,
    net_payments,
    objective_then,
    year_column,
    year_end,
)

NOTICES = [
    ("NOT([has_amendment])", "Changes withholds the amendment: Amended Plan is empty, or amends the example's Plan."),
    ("NOT([has_varying])", '="Experience is withheld, and growth by year on Changes. "&[varying@corner]'),
    ("NOT([has_sold])", '="Changes withholds the sale. "&[sold@corner]'),
    ("AND([has_varying],NOT([has_actual]))", '="Experience is withheld. "&[actual@corner]'),
]
# These forecasts rest on inputs that no other exhibit reads, so a refusal withholds them and spoils nothing else.
_AS_TEXT = '"errors","text"'
_NEEDS = {"amended": "amendment", "varying": "varying", "sold": "sold", "kept": "sold"}
_SHOWN = 25
_VARIANTS = {"chosen": "As chosen", "varying": "Growth by year", "amended": "Amended"}


def add(book: Template) -> None:
    _planned(book)
    _experience(book)


def _planned(book: Template) -> None:
    add_forecast(book, "varying", "With growth that varies by year", _AS_TEXT, growth="Growth_By_Year")
    workings = book["Workings"]
    workings.section("The amendment")
    flag(workings, "is_example_plan", "Plan is the example's", is_example("Plan", example.PLAN))
    flag(workings, "is_example_amendment", "Amended Plan is", is_example("Amended_Plan", example.AMENDED_PLAN))
    is_filled = has_rows("Amended_Plan")
    flag(
        workings, "has_amendment", "It is shown", f"AND({is_filled},OR([is_example_plan],NOT([is_example_amendment])))"
    )
    options = '"amendment",Amended_Plan,"amendment_year",Amendment_Year'
    add_forecast(book, "amended", "With the amendment", options, when="=[has_amendment]")
    for key, title, formula in (("sold", "sold", "Sold_Group"), ("kept", "kept", '"NOT("&Sold_Group&")"')):
        add_forecast(
            book, key, f"The members {title}", f'"where",{formula},"objectives","none",{_AS_TEXT}', growth='"closed"'
        )
    _flag_made(workings, "varying")
    _flag_made(workings, "sold")

    sheet = book.sheet(
        "Changes",
        "Planned changes",
        "A shrinking workforce, a better plan, and a sale.",
        source=f"{PAPER}, sections I and IV; Anger's discussion",
    )
    sheet.section("The changes")
    sheet.input(
        "Amendment_Year",
        "Years until Amended Plan takes effect",
        3,
        WHOLE,
        remark="Those who have left keep the old plan",
    )
    sheet.input("Sold_Group", "The members to be sold", 'AND(status = "active", pay > 15000)', GENERAL, span=3)
    sheet.subheading("Growth in the number of actives, from each year on")
    sheet.grid("Growth_By_Year", ["year", "rate"], [[0, -0.04], [4, 0]], [WHOLE, PERCENT], spare=2, with_header=True)
    sheet.section("Funding to the objective", _VARIANTS)
    sheet.line("varied_objective", "Objective at the end", lambda key: _shown(key, f"={objective_then(key)}"))
    sheet.total("varied_rate", "Level share of payroll", lambda key: _shown(key, level_rate(key)), PERCENT)
    sheet.section("Payments")
    titles = _VARIANTS | {"closed": "Today's members", "sold": "Of whom, sold", "kept": "Kept"}
    columns = [Column(f"{key}_paid", title, _shown(key, f"=[{key}.payments@row]")) for key, title in titles.items()]
    sheet.schedule("changes", [year_column(), *columns], rows=_SHOWN)
    sheet.note("Groups add. For a purchase, forecast the new members' census in the same way and add it.")
    parts = "=SUM([changes.sold_paid],[changes.kept_paid])"
    sheet.check_equal(
        "The members sold and kept add up",
        parts,
        "=SUM([changes.closed_paid])",
        "=[cent]",
        when="=[has_sold]",
        why_not="The sale is withheld",
    )


def _shown(variant: str, formula: str) -> str:
    return f'=IF([has_{_NEEDS[variant]}],{formula[1:]}," ")' if variant in _NEEDS else formula


def _flag_made(workings: Sheet, block: str) -> None:
    flag(workings, f"has_{block}", f"The forecast {block} could be made", f"ISNUMBER([{block}.0.payments])")


def _experience(book: Template) -> None:
    method = f'"method","EAN",{FUND},{_AS_TEXT}'
    add_forecast(book, "assumed", "Entry age normal, as assumed", method, growth="Growth_By_Year")
    options = f'{method},"experience",Experience_Basis,"objectives","none"'
    add_forecast(book, "actual", "Entry age normal, as it turns out", options, growth="Growth_By_Year")
    _flag_made(book["Workings"], "actual")

    subtitle = "The valuation keeps its Basis while Experience Basis comes about. Growth is by year, as on Changes."
    source, title = f"Gibson's discussion of {PAPER}", "Entry age normal when the assumptions are wrong"
    sheet = book.sheet(
        "Experience",
        title,
        subtitle,
        columns=8,
        column_width=13,
        widths={0: 7},
        source=source,
        printed_if="=[has_actual]",
    )
    say_if_withheld(sheet, "has_actual")
    series = {"As assumed": "experience.assumed_cost", "As it turns out": "experience.actual_cost"}
    sheet.chart("curve", "Cost as a share of payroll", "experience.year", series, format="0%", x_format="0", rows=9)

    def expected(opening: str, paid_in: str) -> str:
        return f"([actual.{opening}@row]+[actual.{paid_in}@row]-{net_payments('actual')})*(1+Interest)"

    def cost(key: str) -> str:
        return f'=IF([{key}.payroll@row]>0,[{key}.sponsor_contribution@row]/[{key}.payroll@row],"")'

    on_fund = (
        f"=ROUND({year_end('actual', 'assets')}-[actual.shortfall@row]-{expected('assets', 'sponsor_contribution')},4)"
    )
    on_liability = f"=ROUND({expected('liability', 'normal_cost')}-{year_end('actual', 'liability')},4)"
    columns = [
        year_column(),
        Column("assumed_cost", "Cost, as assumed", cost("assumed"), PERCENT),
        Column("actual_cost", "Cost, as it turns out", cost("actual"), PERCENT),
        Column("liability", "Liability", "=[actual.liability@row]"),
        Column("assets", "Assets", "=[actual.assets@row]"),
        Column("on_fund", "Gain on the fund", on_fund),
        Column("on_liability", "Gain on the liability", on_liability),
        Column("gain", "Gain (loss) in the year", "=[on_fund]+[on_liability]"),
    ]
    sheet.section("Under entry age normal")
    with sheet.withheld_unless("=[has_actual]", "Experience is withheld"):
        sheet.schedule("experience", columns, rows=_SHOWN)
    sheet.note(
        "Each year's loss has a period of its own, as long as the years left today. Costs are worked life by life, "
        "where Methods uses one rate for the group."
    )
