"""Niessen's two savings of labour: five-year age groups, and every fifth year with Jenkins' formula between."""

from xlpension.templates.kit import DECIMAL, PERCENT, WHOLE, Column, Sheet, Template
from xlpension.templates.papers.niessen import calls
from xlpension.templates.papers.niessen.series import YEARS, part, present_value, year_column
from xlpension.templates.papers.niessen.service import AGES

_PIVOTS = range(1, YEARS + 1, 5)


def add(book: Template) -> None:
    subtitle = "What five-year age groups and five-yearly figures cost in accuracy"
    sheet = book.sheet(
        "Shortcuts", "Two shortcuts", subtitle, source="Niessen (1950), general considerations and appendix"
    )
    sheet.section("Errors", {"grouped": "Five-year age groups", "filled": "Jenkins' formula"})
    sheet.line(
        "value_error",
        "In the value of the payments",
        lambda key: (
            f"=IF(SUM([rough.{key}_exact])=0,0,{present_value(f'[rough.{key}]')}/({present_value(f'[rough.{key}_exact]')})-1)"
        ),
        PERCENT,
    )
    worst = "=IF(SUM([rough.{0}_exact])=0,0,MAX(MAX([rough.{0}_error]),-MIN([rough.{0}_error]))/MAX([rough.{0}_exact]))"
    sheet.line("worst_error", "In any year, against the highest year", worst.format, PERCENT)
    _add_groups(sheet)
    _add_pivots(sheet)

    sheet.section("Year by year")
    grouped = "=[grouped_immediate.payments@row]+[grouped_deferred.payments@row]"
    sheet.schedule(
        "rough",
        [
            year_column(),
            Column(
                "grouped_exact",
                "Later pensions, by single ages",
                "=[rolls.immediate_paid@row]+[rolls.deferred_paid@row]",
            ),
            Column("grouped", "By age groups", grouped),
            Column("grouped_error", "Error of age groups", "=[grouped]-[grouped_exact]"),
            Column("filled_exact", "All payments, year by year", "=[rolls.outgo@row]"),
            Column("filled", "By Jenkins' formula", [_jenkins(year) for year in range(YEARS)]),
            Column("filled_error", "Error of Jenkins' formula", "=[filled]-[filled_exact]"),
        ],
        freeze=True,
    )


def _add_groups(sheet: Sheet) -> None:
    sheet.section("The typical groups in five-year groups, each at its average age")
    firsts = range(1, AGES, 5)
    columns = [
        Column("ages", "Ages", [f'=[typical.age@{row}]&"–"&[typical.age@{row + 4}]' for row in firsts], text=True)
    ]
    for key, exits in {"immediate": "retirements", "deferred": "withdrawals"}.items():
        numbers = [part(f"typical.{exits}", row, row + 4) for row in firsts]
        age, pension = (
            [
                "=" + calls.average(f"SUMPRODUCT({number}*{part(f'typical.{column}', row, row + 4)})", f"[{exits}]")
                for row, number in zip(firsts, numbers, strict=True)
            ]
            for column in ("age", "pension")
        )
        columns += [
            Column(f"{key}_age", f"Average age at {exits[:-1]}", age, DECIMAL),
            Column(exits, exits.capitalize(), [f"=SUM({number})" for number in numbers], DECIMAL),
            Column(f"{key}_pension", f"Average {key} pension", pension),
        ]
        roll = calls.ROLLS[key]._replace(group=f"[fives.{key}_age@first:fives.{key}_pension@last]")
        calls.add_block(sheet.book, f"grouped_{key}", f"{roll.title}: five-year age groups", roll, only="payments")
    sheet.schedule("fives", columns)


def _add_pivots(sheet: Sheet) -> None:
    def difference(column: str) -> str:
        return f"=[{column}@prev]-2*[{column}]+[{column}@next]"

    sheet.section("All payments in every fifth year, and their central differences")
    last = len(_PIVOTS)
    first_second, last_second = "=2*[second@2]-[second@3]", f"=2*[second@{last - 1}]-[second@{last - 2}]"
    sheet.schedule(
        "pivots",
        [
            Column("year", "Year", [f"=[rolls.year@{row}]" for row in _PIVOTS], WHOLE),
            Column("value", "Payments", [f"=[rolls.outgo@{row}]" for row in _PIVOTS]),
            Column("second", "Second", difference("value"), first=first_second, last=last_second),
            Column("fourth", "Fourth", difference("second"), first="=0", last="=0"),
        ],
    )
    sheet.note(
        "Fourth differences are taken as 0 at each end. The formula smooths: it need not pass through these points."
    )


def _jenkins(year: int) -> str:
    """Jenkins' modified osculatory formula, in Everett's form."""
    before = min(year // 5, len(_PIVOTS) - 2)
    fifths = year - 5 * before
    terms = [
        f"{s}*[pivots.value@{row}]+{s}*({s}^2-1)/6*[pivots.second@{row}]-{s}^3/36*[pivots.fourth@{row}]"
        for row, s in ((before + 1, (5 - fifths) / 5), (before + 2, fifths / 5))
        if s
    ]
    return "=" + "+".join(terms)
