"""The decrement and grouping that the user chooses, and the rates that its experience proposes."""

from typing import Any

from xlpension.experience.exposure import BY_AMOUNT, STUDIED
from xlpension.templates.client import Report
from xlpension.templates.kit import DECIMAL, GENERAL, PERCENT, PERCENT_WHOLE, RATE, TRUE_OR_FALSE, Column, Sheet, shown
from xlpension.templates.reports.experience.ratios import LAYOUT, TITLES, charts, ratio_columns
from xlpension.templates.reports.experience.workings import CREDIBILITY, IS_STUDIED, NOT_STUDIED, study_block

MOST_GROUPS = 20
_FORMULAS = {
    "age": "5*INT(age/5)",
    "service": "IF(service<5,INT(service),5*INT(service/5))",
    "sex": "sex",
    "year": "year",
}
_USUALLY_BY = {"withdrawal": "service", "deferred_deaths": "sex", "pensioner_deaths": "sex", BY_AMOUNT: "sex"}
_IS_SHOWN = "=[is_chosen]"
_NO_RATE = (
    "A rate is blank where the Basis gave no one in the group a rate, so the study says nothing of it. If a valuation "
    "needs that rate, it is refused until you fill it in."
)


def add(report: Report) -> None:
    inputs = report.inputs
    inputs.sheet.section("One decrement, in detail")
    inputs.choice("Decrement", "Decrement", STUDIED, default="withdrawal")
    inputs.cell("Grouping", "Grouping", remark="age, service, sex, year or a formula. Empty for the usual", span=2)
    _workings(report)
    subtitle = '="By "&[grouping]&", as each year starts"'
    sheet = report.sheet("Chosen", "One decrement, in detail", subtitle, **LAYOUT, printed_if=_IS_SHOWN)
    sheet.alert('=IF([is_chosen]," ",IF([is_studied],[chosen_found@corner]&"",[why_not]))', lines=2)
    with sheet.withheld_unless(_IS_SHOWN, NOT_STUDIED):
        sheet.section("=[chosen_title]")
        groups = Column("group", "=[key_heading]", shown("chosen_found", "group"), GENERAL, text=True)
        charts(sheet, report.workings.sheet, "chosen", MOST_GROUPS)
        sheet.schedule("chosen", [groups, *ratio_columns(lambda each: shown("chosen_found", each))], rows=MOST_GROUPS)
    layout: dict[str, Any] = {"columns": 8, "column_width": 10.5, "widths": {1: 17, 2: 19}}
    subtitle = '=[chosen_title]&", by "&[grouping]'
    sheet = report.sheet("Proposed", "Proposed rates", subtitle, **layout, printed_if=_IS_SHOWN)
    with sheet.withheld_unless(_IS_SHOWN, NOT_STUDIED):
        _weighting(sheet)
        _block(sheet)


def _workings(report: Report) -> None:
    sheet = report.workings.sheet
    sheet.section("The chosen decrement and grouping")
    decrements = [
        Column("name", "Decrement", STUDIED, text=True),
        Column("title", "Title", [TITLES[name] for name in STUDIED], text=True, span=2),
        Column("by", "Usually by", [_USUALLY_BY.get(name, "age") for name in STUDIED], text=True),
    ]
    sheet.schedule("decrements", decrements)
    words = [
        Column("word", "Word", list(_FORMULAS), text=True),
        Column("by", "Formula", [*_FORMULAS.values()], text=True),
    ]
    sheet.schedule("words", words)
    sheet.line("position", "Its position", "=IFERROR(MATCH(Decrement,[decrements.name],0),1)", GENERAL)
    sheet.line("chosen_title", "Its title", "=INDEX([decrements.title],[position])", GENERAL)
    grouping = '=IF(TRIM(Grouping)="",INDEX([decrements.by],[position]),TRIM(Grouping))'
    sheet.line("grouping", "Grouping", grouping, GENERAL)
    # MATCH would take the * of a formula for a wildcard.
    word = "=SUMPRODUCT(([words.word]=[grouping])*{" + ";".join(str(n + 1) for n in range(len(_FORMULAS))) + "})"
    sheet.line("word", "Which word it is, or 0", word, GENERAL)
    sheet.line("formula", "Its formula", "=IF([word]=0,[grouping],INDEX([words.by],[word]))", GENERAL)
    sheet.line("key_heading", "Its heading", '=IF([word]=0,"group",LOWER([grouping]))', GENERAL)
    options = f',"decrement",Decrement,"by",[formula]{CREDIBILITY}'
    study_block(report, "chosen_found", "The chosen decrement", MOST_GROUPS, options=options)
    study_block(report, "proposal", "Its proposed rates", MOST_GROUPS, "proposed", options)
    sheet.line("is_chosen", "It is studied", '=[chosen_found@corner]&""="decrement"', TRUE_OR_FALSE)
    claim = f"Grouping is a formula that gives up to {MOST_GROUPS} groups. If not, the sheet Chosen says why"
    sheet.check(claim, _IS_SHOWN, when=IS_STUDIED, why_not=NOT_STUDIED)


def _weighting(sheet: Sheet) -> None:
    sheet.section("Experience, weighted by its credibility")
    sheet.note(
        "The factor is 1 + credibility × (actual / expected − 1), and the proposed rate is the factor × the average "
        "rate assumed. Members for whom the Basis has no such rate, or who must retire within the year, are left out."
    )
    formats = {
        "actual": ("Actual", DECIMAL),
        "expected": ("Expected", DECIMAL),
        "ratio": ("Actual / expected", PERCENT_WHOLE),
        "credibility": ("Credibility", PERCENT_WHOLE),
        "factor": ("Factor", RATE),
        "assumed": ("Rate assumed", PERCENT),
        "proposed": ("Rate proposed", PERCENT),
    }
    columns = [Column(key, heading, shown("proposal", key), format) for key, (heading, format) in formats.items()]
    groups = Column("group", "=[key_heading]", shown("proposal", "group"), GENERAL, text=True)
    sheet.schedule("weighted", [groups, *columns], rows=MOST_GROUPS)
    left_out = "ROUND(SUM([chosen.actual])-SUM([weighted.actual]),0)"
    sheet.alert(f'=IF({left_out}>0,"Actual exits that are left out for those reasons: "&{left_out}&"."," ")')


def _block(sheet: Sheet) -> None:
    sheet.section("To paste into Tables, as values")
    sheet.note(
        "In the Basis, multiply the present rate by the factor, or put the proposed rate in place of its table and "
        "keep any test of eligibility. For a table of mortality there is only the factor, to give as its multiplier."
    )
    key = "[weighted.group@row]"
    first = f"=IF(AND(ISNUMBER({key}),N({key})<1000),MIN({key},0),{key})"  # a calendar year stays as it is
    rates = '=IF(COUNT([weighted.proposed])>0,"proposed_"&Decrement," ")'
    columns = [
        Column("key", "=[key_heading]", "=[weighted.group@row]", GENERAL, first=first, text=True),
        Column("factor", '=Decrement&"_factor"', "=[weighted.factor@row]", RATE),
        Column("rate", rates, "=[weighted.proposed@row]", RATE),
    ]
    is_short = "AND(COUNT([weighted.proposed])>0,COUNT([weighted.proposed])<COUNT([weighted.factor]))"
    sheet.alert(f'=IF({is_short},"{_NO_RATE}"," ")', lines=2, key="no_rate")
    sheet.schedule("block", columns, rows=MOST_GROUPS)
    sheet.book.define("Proposed_Rates", f"{sheet.name}!block@table")
