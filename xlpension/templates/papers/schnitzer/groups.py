"""Members, payroll and payments, if the group is closed, level or growing."""

from xlpension.templates.kit import INPUTS, PERCENT, Column, Template
from xlpension.templates.papers.schnitzer.inputs import PAPER, YEARS
from xlpension.templates.papers.schnitzer.workings import add_forecast, level_rate, year_column

_GROUPS = {"closed": ("Closed", '"closed"'), "level": ("Level", "0"), "growing": ("Growing", "Fast_Growth")}
_SHOWN = 25


def add(book: Template) -> None:
    for key, (title, growth) in _GROUPS.items():
        add_forecast(book, key, f"The {title.lower()} group", growth=growth)
    _compared(book)
    _chosen(book)


def _compared(book: Template) -> None:
    sheet = book.sheet(
        "Groups",
        "Three workforces",
        "If no one is hired, if leavers are replaced, and if it grows.",
        columns=10,
        column_width=14,
        widths={0: 8},
        source=f"{PAPER}, Tables 1A, 1B and 3",
    )
    sheet.section("Funding to the objective", {key: title for key, (title, _) in _GROUPS.items()})
    sheet.line("group_rate", "Level share of payroll", level_rate, PERCENT)

    def series(column: str) -> dict[str, str]:
        return {title: f"compared.{key}_{column}" for key, (title, _) in _GROUPS.items()}

    sheet.chart("curve", "Active members", "compared.year", series("actives"), x_format="0", side="left", rows=20)
    sheet.chart("curve", "Yearly payments", "compared.year", series("payments"), x_format="0", side="right", rows=20)
    sheet.section("Year by year")
    measures = {"actives": "actives", "payroll": "payroll", "payments": "payments"}
    columns = [
        Column(f"{key}_{column}", f"{title}:\n{name}", f"=[{key}.{column}@row]")
        for column, name in measures.items()
        for key, (title, _) in _GROUPS.items()
    ]
    sheet.schedule("compared", [year_column(), *columns], rows=_SHOWN)
    hires_pay, hires = "([growing.1.payroll]-[closed.1.payroll])", "[growing.1.hires]"
    short = f"=MAX(0,{hires}*[closed.0.payroll]/[closed.0.actives]/3-{hires_pay})"
    label = "Hires earn at least a third of the members' average pay: if not, fill in Entrant Census"
    sheet.check_equal(label, short, 0, "=[cent]")
    label = "The closed group's payments, and its benefits left at the end, discount to the valuation's total"
    paid = f"=SUMPRODUCT([closed.pv_payments_year]*[clock.discount]*([clock.number]<{YEARS}))"
    left = f"[closed.{YEARS}.pvfb]*[clock.discount@last]"
    sheet.check_equal(label, f"{paid}+{left}", f'=PEN_VALUE({INPUTS},"UC","pvfb")', "=[cent]")


def _chosen(book: Template) -> None:
    subtitle = "The chosen group as each year starts, and that year's payments."
    source = f"{PAPER}, Tables 1A to 1C"
    sheet = book.sheet("Members", "Members and payments", subtitle, widths={0: 8}, source=source)
    headings = {
        "actives": "Actives",
        "hires": "Of whom,\njust hired",
        "deferreds": "Vested\nleavers",
        "pensioners": "Pensioners",
        "payroll": "Payroll",
        "retirement_payments": "Paid on retirement",
        "withdrawal_payments": "Paid to\nleavers",
    }
    columns = [
        year_column(),
        *(Column(key, heading, f"=[chosen.{key}@row]") for key, heading in headings.items()),
        Column("other", "Paid on death or disability", "=[chosen.death_payments@row]+[chosen.disability_payments@row]"),
        Column("payments", "All payments", "=[chosen.payments@row]"),
    ]
    sheet.gap()
    sheet.schedule("members", columns, rows=YEARS, freeze=True, rows_a_page=20)
    target = f"=[members.actives@first]*(1+Growth)^{YEARS - 1}"
    sheet.check_equal(
        "Hires keep the actives on their path",
        "=[members.actives@last]",
        target,
        when="=ISNUMBER(Growth)",
        why_not="No one is hired",
    )
