"""Commutation columns, for the member's own generation."""

from xlpension.templates.factors.options import SUBTITLE
from xlpension.templates.kit import FACTOR, WHOLE, Column, Template, decimals

_COLUMNS = {"lives": "Living", "deaths": "Dying", "D": "D", "N": "N", "S": "S", "C": "C", "M": "M", "R": "R"}
_ROWS = 66
_FLAT = "=ISNUMBER(Interest)"


def add(book: Template) -> None:
    sheet = book.sheet("Commutation", "Commutation columns", SUBTITLE, column_width=15, widths={0: 7, 1: 8})
    sheet.note(
        '=IF(ISNUMBER(Interest),"From 100,000 living at the table\'s first age"'
        '&IF(Improvement="",".",", for those born in "&(Calendar_Year-INT(Age))&"."),'
        '"Commutation columns need one flat rate of interest, so there are none for segment rates.")'
    )
    sheet.gap()
    next_age = '=IF([age@prev]="","",IF([deaths@prev]>=[lives@prev],"",[age@prev]+1))'
    columns = [
        Column("age", "Age", next_age, WHOLE, first='=IF(ISNUMBER(Interest),INT(First_Age),"")'),
        Column("year", "Year", '=IF([age]="","",Calendar_Year+[age]-INT(Age))', WHOLE),
        *(
            Column(name, heading, f'=IF([age]="","",[called.{name}@row]+0)', decimals(2))
            for name, heading in _COLUMNS.items()
        ),
    ]
    sheet.schedule("commutation", columns, rows=_ROWS, freeze=True)
    _workings(book)

    first = 'Mortality,[commutation.age@first],Interest,Table_Options,"year",[commutation.year@first]'
    for label, total, function in (("annuity-due", "N", "PEN_ANNUITY"), ("insurance", "M", "PEN_INSURANCE")):
        ratio = f"=[commutation.{total}@first]/[commutation.D@first]"
        text = f"At the first age, {total} / D is the yearly {label}"
        sheet.check_equal(
            text,
            ratio,
            f"={function}({first})",
            1e-8,
            when=_FLAT,
            why_not="Interest is not one flat rate",
            format=FACTOR,
        )


def _workings(book: Template) -> None:
    """Past the table's last age there is no figure, so the calls give their refusal as text."""
    sheet = book.sheet("Workings", None, "The results that the commutation columns read", at_back=True)
    call = '=PEN_COMMUTATION(Mortality,[age],Interest,"{}",Table_Options,"year",[year],"errors","text")'
    columns = [
        Column("age", "Age", "=[age@prev]+1", WHOLE, first="=INT(First_Age)"),
        Column("year", "Year", "=Calendar_Year+[age]-INT(Age)", WHOLE),
        *(Column(name, heading, call.format(name), decimals(2)) for name, heading in _COLUMNS.items()),
    ]
    sheet.schedule("called", columns, rows=_ROWS)
