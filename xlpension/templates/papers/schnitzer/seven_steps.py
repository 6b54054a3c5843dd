"""This valuation's rate, by the seven steps of section IV, and what `roll` hands to the next valuation."""

from xlpension.templates.kit import GENERAL, MONEY, MONEY_CENTS, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.kit.page import cell_at
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.level_rates import chosen
from xlpension.templates.papers.schnitzer.workings import SHEET as WORKINGS
from xlpension.templates.papers.schnitzer.workings import year_column

SHEET = "Seven steps"
RULES = {
    "fixed": "Fixed spread",
    "minimum": "Minimum spread",
    "short": "Short spread",
    "end_date": "Keep the end date",
    "bounded": "Unless large or special",
}
CONTRIBUTION_RATE = "0.000%_);(0.000%)"
_ADDITIONS = 20
_GROWN = "(1+Interest)^Years_Left"


def spread_years(left: str, is_special: str) -> list[str]:
    """The years over which each of the rules spreads a loss."""
    years = ["Fixed_Spread", f"MAX(Minimum_Spread,{left})", "Short_Spread", left]
    return [*years, f"IF({is_special},Fixed_Spread,{left})"]


def show_rates_by_head(book: Template) -> None:
    """A rate is an amount, and not a percentage, while contributions are level in heads."""
    rule: dict[str, object] = {"type": "formula", "criteria": '=Level_In="heads"'}
    for page in book.pages().values():
        for (row, column), cell in page.cells.items():
            if cell.style.get("num_format") == CONTRIBUTION_RATE:
                page.highlights.append((cell_at(page.name, row, column), rule, {"num_format": MONEY_CENTS}))


def add(book: Template) -> None:
    subtitle = "The surprise since the previous valuation is spread, and added to the rate."
    source = f"{PAPER}, section IV"
    sheet = book.sheet(SHEET, "This valuation's rate", subtitle, columns=8, column_width=12.3, source=source)
    _previous_valuation(sheet)
    _policy(sheet)
    _surprise(sheet)
    _spread(sheet)
    _short_additions(sheet)
    _rates(sheet)
    _carry(book[WORKINGS])


def _previous_valuation(sheet: Sheet) -> None:
    sheet.section("What the previous valuation left")
    sheet.note("Empty at a first valuation. xlpension roll fills these in.")
    sheet.columns(start=5)
    sheet.input("Objective_End", "Last year of the objective's period", None, WHOLE)
    sheet.input("Rate_In_Force", "Rate in force", None, CONTRIBUTION_RATE)
    sheet.input("Expected_Deficit", "Deficit expected at the end date", None)
    sheet.input("Prior_Year", "Year of that valuation", None, WHOLE)
    sheet.input("Prior_Level_In", "Its contributions were level in", None, GENERAL, choices=["payroll", "heads"])
    given = "Objective_End,Rate_In_Force,Expected_Deficit"
    label = "Objective_End, Rate_In_Force and Expected_Deficit are all numbers, or all empty"
    sheet.check(label, f"=OR(COUNTA({given})=0,COUNT({given})=3)")
    renewing = {"when": "=[is_renewal]", "why_not": "This valuation starts an objective's period"}
    label = "This valuation is in a later year than Prior_Year, and Objective_End is a whole year"
    sheet.check(label, "=AND([Workings!first_year]>N(Prior_Year),Objective_End=INT(Objective_End))", **renewing)
    label = "The rate in force is in the units of Level_In: to change them, empty what the previous valuation left"
    sheet.check(label, '=Level_In=IF(Prior_Level_In="","payroll",Prior_Level_In)', **renewing)


def _policy(sheet: Sheet) -> None:
    sheet.section("How a surprise is spread")
    sheet.columns(start=5)
    sheet.input("Spread_Rule", "Rule", RULES["minimum"], GENERAL, choices=list(RULES.values()), span=2)
    sheet.check(f"Spread_Rule is one of: {'; '.join(RULES.values())}", "=ISNUMBER(MATCH(Spread_Rule,[years@header],0))")
    periods = {
        "Fixed_Spread": ("Years in a fixed spread, or a new period", 20),
        "Minimum_Spread": ("Years in a minimum spread", 15),
        "Short_Spread": ("Years in a short spread", 5),
    }
    for name, (label, years) in periods.items():
        sheet.input(name, label, years, WHOLE, between=(1, YEARS))
    sheet.input("Rate_Bound", "A change is large above this share of payroll", 0.005, PERCENT)
    label = "Special: the plan or the assumptions have changed"
    sheet.input("Special_Change", label, "no", GENERAL, choices=["no", "yes"])
    names, whole = ",".join(periods), "+".join(f"MOD({name},1)" for name in periods)
    fits = f'=AND(MIN({names})>=1,MAX({names})<={YEARS},{whole}=0,OR(Special_Change="no",Special_Change="yes"))'
    sheet.check(f"Each spread is 1 to {YEARS} whole years, and Special_Change is yes or no", fits)


def _surprise(sheet: Sheet) -> None:
    sheet.section('="Steps 1 to 4: the deficit at the end of "&[end_year]')
    sheet.columns(start=6)
    sheet.line(
        "payments_due",
        "1. Value of payments to the end date, less members' contributions",
        f"={chosen('paid')}",
        span=2,
    )
    in_force = "=SUMPRODUCT([rates.in_force]*[rates.worth])"
    sheet.line("income", "Value of contributions to then, at the rate in force", in_force, indent=1, span=2)
    sheet.line("held", "Assets", "=Assets", indent=1, span=2)
    projected = f"=([held]+[income]-[payments_due])*{_GROWN}"
    sheet.line("projected", "2. Fund at the end date", projected, span=2)
    sheet.line("target", "Objective then", f"={chosen('objective')}", indent=1, span=2)
    sheet.line("deficit", "Deficit then", "=[target]-[projected]", indent=1, span=2)
    sheet.line("foreseen", "Less the deficit expected", "=IF([is_renewal],Expected_Deficit,0)", indent=1, span=2)
    sheet.line("surprise", "3. Deficit that was not expected", "=[deficit]-[foreseen]", span=2)
    sheet.line("loss", "4. Its value today", f"=[surprise]/{_GROWN}", total=True, span=2)


def _spread(sheet: Sheet) -> None:
    sheet.section("Steps 5 to 7, under each rule", RULES)
    is_special = 'OR(Special_Change="yes",ABS([loss])>Rate_Bound*INDEX([values.pv_payroll],Years_Left))'
    years = [f"=IF([is_renewal],{each},Years_Left)" for each in spread_years("Years_Left", is_special)]
    sheet.line("years", "Years of the spread", years, WHOLE)
    sheet.line("spread_over", "Value of payroll, or actives, in them", "=INDEX([rates.so_far],[years])")
    sheet.line("step_5", "5. Addition to the rate", "=[loss]/[spread_over]", CONTRIBUTION_RATE)
    sheet.total("step_6", "6. New rate", "=[rates.in_force@first]+[step_5]", CONTRIBUTION_RATE)
    collected = f"=[step_5]*INDEX([rates.so_far],MIN([years],Years_Left))*{_GROWN}"
    sheet.line("collected", "What the addition brings by the end date", collected)
    sheet.line("step_7", "7. Deficit now expected", "=ROUND([deficit]-[collected],4)")
    sheet.note("At the start of a period no rate is in force, and the whole deficit is spread to the end date.")

    def by_the_rule(line: str) -> str:
        return f"=INDEX([{line}@all],1,MATCH(Spread_Rule,[{line}@header],0))"

    sheet.section('="Under the rule chosen: "&LOWER(Spread_Rule)')
    sheet.columns(start=6)
    sheet.line("this_addition", "Addition", by_the_rule("step_5"), CONTRIBUTION_RATE, span=2)
    sheet.line("last_added", "Its last year", f"{by_the_rule('years')}+[Workings!first_year]-1", WHOLE, span=2)
    sheet.line("this_rate", "Rate", by_the_rule("step_6"), CONTRIBUTION_RATE, total=True, name="New_Rate", span=2)
    sheet.line("now_expected", "Deficit expected at the end date", by_the_rule("step_7"), name="New_Deficit", span=2)
    later = "=INDEX([rates.so_far],Years_Left+Following_Years)-INDEX([rates.so_far],Years_Left)"
    sheet.line("later", "Value of payroll, or actives, in the following period", later, span=2)
    level = f'N(IF(Level_In="heads",{chosen("next_per_head")},{chosen("next_share")}))'
    following = f"=IF([later]>0,{level}+New_Deficit/{_GROWN}/[later],0)"
    sheet.line("following", "Rate then, which also pays off that deficit", following, CONTRIBUTION_RATE, span=2)


def _short_additions(sheet: Sheet) -> None:
    sheet.section("Additions in the rate in force that stop before the end date")
    sheet.grid("Short_Additions", ["last_year", "addition"], [], [WHOLE, CONTRIBUTION_RATE], spare=_ADDITIONS)
    years, amounts = "[Short_Additions.last_year]", "[Short_Additions.addition]"
    is_whole = f"=AND(COUNTA(Short_Additions)=2*COUNT({years}),COUNT({years})=COUNT({amounts}))"
    sheet.check("Each row of Short_Additions has a last year and an addition, as numbers", is_whole)


def _rates(sheet: Sheet) -> None:
    stopped = 'SUMIF([Short_Additions.last_year],"<"&[year],[Short_Additions.addition])'
    new = "=IF([#]>Years_Left,[following],[in_force]+IF([year]>[last_added],0,[this_addition]))"
    in_force = f"=IF(AND([is_renewal],[#]<=Years_Left),Rate_In_Force-{stopped},0)"
    columns = [
        year_column(),
        Column("base", "Payroll, or actives", '=IF(Level_In="heads",[chosen.actives@row],[chosen.payroll@row])'),
        Column("worth", "Its value today", "=[base]*[clock.discount@row]", MONEY, span=2),
        Column("so_far", "Cumulative value", "=[so_far@prev]+[worth]", first="=[worth]", span=2),
        Column("in_force", "Rate in force", in_force, CONTRIBUTION_RATE),
        Column("new", "New rate", new, CONTRIBUTION_RATE),
    ]
    sheet.section("The rate in each year")
    sheet.schedule("rates", columns, rows=YEARS)


def _carry(sheet: Sheet) -> None:
    sheet.section("What xlpension roll hands to the next valuation")
    for name, figure, shown in (
        ("Objective_End", "=[end_year]", WHOLE),
        ("Rate_In_Force", "=New_Rate", CONTRIBUTION_RATE),
        ("Expected_Deficit", "=New_Deficit", MONEY),
        ("Prior_Year", "=[first_year]", WHOLE),
        ("Prior_Level_In", "=Level_In", GENERAL),
        ("Special_Change", "no", GENERAL),
    ):
        sheet.line(None, name, figure, shown, name=f"Next_{name}")
    sheet.gap()
    earlier = "SUMIF([Short_Additions.last_year],[year],[Short_Additions.addition])"
    stopping = f"=IF(AND([is_renewal],[#]<Years_Left),{earlier}+IF([year]=[last_added],[this_addition],0),0)"
    counted = "IF([stopping]=0,0,1)"
    columns = [
        year_column(),
        Column("stopping", "Additions that stop with it", stopping, CONTRIBUTION_RATE),
        Column("count", "Such years so far", f"=[count@prev]+{counted}", WHOLE, first=f"={counted}"),
    ]
    sheet.schedule("stops", columns, rows=YEARS)
    sheet.gap()
    columns = [
        Column(key, key, f'=IF([#]>[stops.count@last],"",INDEX([stops.{source}],MATCH([#],[stops.count],0)))', shown)
        for key, source, shown in (("last_year", "year", WHOLE), ("addition", "stopping", CONTRIBUTION_RATE))
    ]
    sheet.schedule("still_added", columns, rows=_ADDITIONS)
    until = "=IF([stops.count@last]>0,[still_added.last_year@first],[end_year])"
    sheet.gap()
    sheet.line("rate_until", "Last year of this year's rate", until, WHOLE)
    sheet.line(
        "rate_after", "The rate after that", "=INDEX([rates.new],[rate_until]-[first_year]+2)", CONTRIBUTION_RATE
    )
    sheet.book.define("Next_Short_Additions", f"{WORKINGS}!still_added")
    sheet.check("Short_Additions has room for every addition", f"=[stops.count@last]<={_ADDITIONS}")
