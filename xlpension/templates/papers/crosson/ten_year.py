"""Section G: ten-year bases, whose limit adjustments set the maximum deduction. A year's new items make one base."""

from xlpension.templates.kit import DATE, MONEY_CENTS, RATE, TRUE_OR_FALSE, WHOLE, Column, Sheet
from xlpension.templates.papers.crosson.report import MethodReport, ReportSection, Row, amortization_factor, cents

ROOM = 40


def _limit_adjustment(base: str, balance: str) -> str:
    """A level ten-year payment on the base, but no more in size than its balance, and of the balance's sign."""
    return f"SIGN({balance})*MIN(ABS({cents(f'{base}*[ten_year_factor]')}),ABS({balance}))"


def bases(v: MethodReport) -> ReportSection:
    def row(number: str, key: str, label: str, column: str, new: str = "") -> Row:
        cells = {"old": f"=[ten_year.{column}@total]", "total": f"=[{key}.old]"}
        if new:
            cells |= {"new": f"={new}", "total": f"=[{key}.old]+[{key}.new]"}
        return Row(number, key, label, cells)

    loss = "-[gain]" if v.has_gains else "0"
    new_base = f"IF(OR({v.is_plans_first},[cleared_all]),[unfunded]+[carry_forward],{loss}+{v.changes}-[unshared])"
    factor = "=" + amortization_factor(v.value("interest"), "Deduction_Years")
    shares = "Deducted beyond the cost {excess}, shared in proportion to {old_adjustment}"
    balance = "Unamortized now, {old_grown} − {shared}; 0 once the full funding limitation was deducted"
    adjustment = "Limit adjustment, {ten_year_base} × {ten_year_factor}, no greater in size than {unamortized}"
    rows = [
        Row("1", None, "Date established", {"new": f"={v.value('date')}"}, DATE),
        row("2", "ten_year_base", "Base", "base", cents(new_base)),
        row("3", "old_unamortized", "Unamortized a year ago", "opening"),
        row("4", "old_adjustment", "Limit adjustment a year ago", "old_adjustment"),
        row("5", "old_grown", "{old_unamortized} with interest", "grown"),
        row("6", "shared", shares, "share"),
        row("7", "unamortized", balance, "balance", "[ten_year_base]"),
        Row("7a", "ten_year_factor", "Amortization factor", {"new": factor}, RATE),
        row("8", "adjustment", adjustment, "adjustment", _limit_adjustment("[ten_year_base]", "[unamortized]")),
    ]
    columns = {"old": "Earlier bases", "new": "New base", "total": "Total"}
    return ReportSection("Ten-year amortization bases and limit adjustment", rows, columns)


def add_workings(sheet: Sheet, v: MethodReport) -> None:
    old = f"{v.source}!ten_year_{v.method}"
    cleared = f"[deducted.grown]>={v.with_interest(v.previous('deduction_limitation'))}"
    if v.is_frozen:
        cleared = f"OR({cleared},{v.was_fully_funded})"
    sheet.section("Workings: every earlier ten-year base")
    sheet.line("cleared_all", "Did full funding clear the earlier bases?", f"={cleared}", TRUE_OR_FALSE)
    sheet.line("ten_year_count", "Bases brought forward", f"=COUNT([{old}.balance])", WHOLE)
    sheet.line("weights", "Their limit adjustments", "=" + cents(f"SUM([{old}.adjustment])"), MONEY_CENTS)
    unshared = "If those come to 0, what cannot be shared goes to the new base"
    sheet.line("unshared", unshared, "=IF([weights]=0,[excess],0)", MONEY_CENTS)
    formulas = {
        "established": ("Established", f"[{old}.established@row]"),
        "base": ("Base", f"IF([cleared_all],0,[{old}.base@row])"),
        "opening": ("Unamortized a year ago", f"[{old}.balance@row]"),
        "old_adjustment": ("Adjustment a year ago", f"[{old}.adjustment@row]"),
        "grown": ("With interest", v.with_interest("[opening]")),
        "share": ("Share of deduction", "IF([weights]=0,0,[excess]*[old_adjustment]/[weights])"),
        "balance": ("Unamortized now", f"IF([cleared_all],0,{cents('[grown]-[share]')})"),
        "adjustment": ("Limit adjustment", _limit_adjustment("[base]", "[balance]")),
    }
    columns = []
    for key, (heading, formula) in formulas.items():
        is_money = key != "established"
        cell = f'=IF([#]>[ten_year_count],"",{formula})'
        columns.append(Column(key, heading, cell, MONEY_CENTS if is_money else DATE, total=is_money))
    sheet.schedule("ten_year", columns, rows=ROOM)
    if v.year == "first":  # the second valuation's are not typed, and have no gaps
        label = f"{sheet.name}: every ten-year base brought forward is in the workings (leave no gap between them)"
        sheet.check_equal(label, "=[ten_year.opening@total]", f"=SUM([{old}.balance])")
