"""Tables 1 to 7 and A-2: one life's annuity as a random amount, and its variance year by year."""

from collections.abc import Callable

from xlpension.templates.kit import FACTOR, RATE, WHOLE, Column, Sheet, Template, decimals

_AGES = 31
_RATES = (5, 6, 7, 8, 9, 10)
_CONFIDENCES = (50, 60, 70, 80, 90)
_OFTEN = '"frequency",Payments_A_Year'
_SIGNED = decimals(6)
_LONGEST_LIFE = 60  # years after retirement


def add(book: Template) -> None:
    subtitle = "A pension of 1 a year, paid in advance, on the table and the frequency in the Basis"
    sheet = book.sheet("One life", "What one pension may cost", subtitle)
    _by_interest(sheet, 1, "The chance that the expected value is enough", _chance, FACTOR)
    _by_interest(sheet, 2, "Standard deviation", lambda rate: _factor("_SD", rate), RATE)
    _by_interest(sheet, 3, "Skewness", lambda rate: _factor("_SKEW", rate), _SIGNED)
    for table, rate in ((4, "Other_Interest"), (5, "Interest")):
        _ratios(sheet, table, rate)
    for table, rate in ((6, "Other_Interest"), (7, "Interest")):
        _balancing_terms(sheet, table, rate)
    _pensioners(sheet)
    _hattendorff(sheet)


def _factor(kind: str, rate: str, given: str = "", age: str = "[age]") -> str:
    return f"PEN_ANNUITY{kind}(Mortality,{age},{rate},{given and given + ','}{_OFTEN})"


def _chance(rate: str) -> str:
    return _factor("_CHANCE", rate, _factor("", rate))


def _ages() -> Column:
    return Column("age", "Age", "=First_Age+[#]-1", WHOLE)


def _by_interest(sheet: Sheet, table: int, title: str, formula: Callable[[str], str], format: str) -> None:
    sheet.section(f"{title}, by interest rate (Table {table})")
    columns = [Column(f"i_{rate}pct", f"{rate}%", "=" + formula("[heading]"), format) for rate in _RATES]
    sheet.schedule(f"table_{table}", [_ages(), *columns], rows=_AGES)


def _ratios(sheet: Sheet, table: int, rate: str) -> None:
    sheet.section(f'="Percentile over expected value at "&TEXT({rate},"0.0%")&", by confidence (Table {table})"')
    ratio = f"={_factor('_PERCENTILE', rate, '[heading]')}/[annuity_due_12]"
    columns = [Column(f"alpha_{confidence}", f"{confidence}%", ratio, RATE) for confidence in _CONFIDENCES]
    mean = Column("annuity_due_12", "Expected value", "=" + _factor("", rate), RATE)
    sheet.schedule(f"table_{table}", [_ages(), mean, *columns], rows=_AGES)


def _balancing_terms(sheet: Sheet, table: int, rate: str) -> None:
    sheet.section(f'="The balancing term theta at "&TEXT({rate},"0.0%")&", by confidence (Table {table})"')
    sheet.note("The percentile, less a year's payments certain, less next year's percentile if alive, discounted.")
    sheet.columns(start=6)
    year = f'=PEN_ANNUITY(Mortality,First_Age,{rate},"term",1,"certain",1,{_OFTEN})'
    sheet.line(f"year_{table}", "A year's payments certain", year, RATE)
    columns = [_ages(), Column("carried", "Survival and discount", f"=(1-PEN_QX(Mortality,[age]))/(1+{rate})", RATE)]
    for confidence in _CONFIDENCES:
        now, later = (
            f"[table_{table - 2}.alpha_{confidence}@row]*[table_{table - 2}.annuity_due_12@row]",
            _factor("_PERCENTILE", rate, "[heading]", "[age]+1"),
        )
        theta = f"={now}-[year_{table}]-[carried]*{later}"
        columns.append(Column(f"alpha_{confidence}", f"{confidence}%", theta, _SIGNED))
    sheet.schedule(f"table_{table}", columns, rows=_AGES)


def _pensioners(sheet: Sheet) -> None:
    sheet.section("Factors for the valuation, at its interest and confidence (Table A-2)")
    columns = [
        Column("q", "Death rate", "=PEN_QX(Mortality,[age])", RATE),
        Column("annuity_due_12", "Expected value", "=[table_5.annuity_due_12@row]", RATE),
        Column("sd", "Standard deviation", "=" + _factor("_SD", "Interest"), RATE),
        Column("skewness", "Skewness", "=" + _factor("_SKEW", "Interest"), _SIGNED),
        Column("percentile_50", "Percentile", "=" + _factor("_PERCENTILE", "Interest", "Confidence"), RATE),
    ]
    sheet.schedule("table_a2", [_ages(), *columns], rows=_AGES)


def _hattendorff(sheet: Sheet) -> None:
    sheet.section("The variance of a yearly pension, built up year by year (Hattendorff's theorem)")
    reserve = "=IF([alive]*(1-[q])>0,PEN_ANNUITY(Mortality,[age]+1,Interest),0)"
    columns = [
        Column("age", "Age", "=Retirement_Age+[#]-1", WHOLE),
        Column("alive", "Chance of reaching it", "=[alive@prev]*(1-[q@prev])", RATE, first=1),
        Column("q", "Death rate", "=IF([alive]>0,PEN_QX(Mortality,[age]),1)", RATE),
        Column("reserve", "Released by a death", reserve, RATE),
        Column("variance", "The year's variance", "=[q]*(1-[q])*[reserve]^2", RATE),
        Column("today", "Its value today", "=[alive]*[variance]/(1+Interest)^(2*[#])", RATE, total=True),
    ]
    sheet.schedule("hattendorff", columns, rows=_LONGEST_LIFE)
    whole = "=PEN_ANNUITY_SD(Mortality,Retirement_Age,Interest)^2"
    label = "The yearly variances, discounted, add to the pension's variance"
    sheet.check_equal(label, "=[hattendorff.today@total]", whole, 1e-6, format=RATE)
