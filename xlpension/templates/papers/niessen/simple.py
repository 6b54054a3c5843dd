"""The simplest projection: one age and one number of exits a year (formulae 3-6)."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import year_column, yearly_sheet

_YEARS = 66  # room for the longest wait and respreading


def add(book: Template) -> None:
    subtitle = "One average age, and the same number every year"
    sheet = yearly_sheet(
        book, "Simple", "A steady flow of exits", subtitle, "Niessen (1950), formulae 3 to 6", columns=8
    )
    sheet.section("Inputs", {"immediate": "Retirements", "deferred": "Withdrawals"})
    sheet.input("Steady_Age", "Age at exit", [66, 60], WHOLE, between=(40, 80))
    sheet.input("Steady_Number", "Exits a year", [100, 100], COUNT)
    sheet.input("Steady_Pension", "Average pension", [1200, 400])
    sheet.columns()
    sheet.input(
        "Respread_Years",
        "Years that give up pensioners",
        10,
        WHOLE,
        choices=range(5, 31),
        remark="Niessen suggests 10 or 15",
    )
    _add_respreading(sheet)
    series = {"Formula 5": "steady.deferred", "Respread": "steady.respread", "Formula 13": "steady.by_function"}
    sheet.chart("curve", "Number of deferred pensioners", "steady.year", series, x_format="0", rows=14)
    _add_table(sheet)


def _add_respreading(sheet: Sheet) -> None:
    sheet.section("Respreading the deferred pensions")
    sheet.note(
        "One age of withdrawal leaves the first years empty. Those years and the next few are replaced by a power of "
        "time with the same total, which starts from 0 and rises to meet formula 5."
    )
    sheet.line("wait", "Years with no pensioners", "=Pension_Age-[Steady_Age.deferred]", WHOLE)
    reaching = "=PEN_SURVIVAL(Mortality,[Steady_Age.deferred]+0.5,[wait]-0.5)"
    sheet.line("reaching", "Survival through them", reaching, FACTOR)
    sheet.line("window", "Years replaced", "=[wait]+Respread_Years", WHOLE)
    sheet.line(
        "kept", "Their total of pensioners", '=SUMIF([steady.year],"<"&First_Year+[window],[steady.deferred])', DECIMAL
    )
    power = "=IF([kept]=0,1,[window]/([kept]/INDEX([steady.deferred],[window]+1)+0.5)-1)"
    sheet.line("power", "Power of time", power, FACTOR)
    sheet.check("Simple: the age of withdrawal is below the age at which pensions start", "=[wait]>=1")


def _add_table(sheet: Sheet) -> None:
    def survival(kind: str) -> str:
        return f"=PEN_SURVIVAL(Mortality,[Steady_Age.{kind}]+0.5,[#]-1)"

    def formula(kind: str, wait: str, starting: str) -> str:
        """The survivors of all who started in earlier years, and half of those `starting` in this one."""
        earlier = f'SUMIF([year@so_far],">"&First_Year+{wait},[steady_factors.{kind}_living@so_far])'
        return f"=IF([#]>{wait},[Steady_Number.{kind}]*({earlier}+{starting}/2),0)"

    sheet.section("Year by year")
    sheet.schedule(
        "steady",
        [
            year_column(),
            Column("immediate", "Pensioners, formula 3", formula("immediate", "0", "1"), DECIMAL),
            Column("immediate_paid", "Payments, formula 4", "=[immediate]*[Steady_Pension.immediate]"),
            Column("deferred", "Pensioners, formula 5", formula("deferred", "[wait]", "[reaching]"), DECIMAL),
            Column("deferred_paid", "Payments, formula 6", "=[deferred]*[Steady_Pension.deferred]"),
            Column(
                "respread",
                "Pensioners, respread",
                "=IF([#]<=[window],[kept]*[steady_factors.shape@row]/SUM([steady_factors.shape]),[deferred])",
                DECIMAL,
            ),
            Column("respread_paid", "Payments, respread", "=[respread]*[Steady_Pension.deferred]"),
            Column("by_function", "Pensioners, formula 13", "=[steady_deferred.pensioners_mid_year@row]", DECIMAL),
        ],
        rows=_YEARS,
        freeze=True,
    )
    sheet.note("Formula 5 counts half of a year's new pensioners, and formula 13 all who reach mid-year.")
    factors = [
        year_column(),
        Column("immediate_living", "Survival since retirement", survival("immediate"), FACTOR),
        Column("deferred_living", "Survival since withdrawal", survival("deferred"), FACTOR),
        Column("shape", "Power of time", "=IF([#]<=[window],(([#]-1)/[window])^[power],0)", FACTOR),
    ]
    sheet.book["Workings"].section("The factors behind the sheet Simple")
    sheet.book["Workings"].schedule("steady_factors", factors, rows=_YEARS)
    _add_calls(sheet.book)
    label = "Simple: formula 3 is formula 9 with one age and constant numbers"
    sheet.check_equal(label, "=SUM([steady.immediate])", "=SUM([steady_immediate.pensioners_mid_year])")
    sheet.check_equal(
        "Simple: respreading keeps the total", "=SUM([steady.respread_paid])", "=SUM([steady.deferred_paid])"
    )


def _add_calls(book: Template) -> None:
    sheet = book["Workings"]
    for kind, options in {"immediate": "", "deferred": ',"start_age",Pension_Age'}.items():
        sheet.section(f"A steady flow of {kind} pensions", {"key": "Age or year", "count": "Number"})
        sheet.line(f"{kind}_group", "Typical group", [f"=[Steady_Age.{kind}]", "=1"], WHOLE)
        sheet.line(f"{kind}_flow", "Exits from this year on", ["=First_Year", f"=[Steady_Number.{kind}]"], WHOLE)
        arguments = f"Mortality,[{kind}_group@all],[{kind}_flow@all],{_YEARS}{options}"
        column = "pensioners_mid_year"
        calls.put_call(sheet, f"steady_{kind}", f'{arguments},"column","{column}"', [column], _YEARS)
