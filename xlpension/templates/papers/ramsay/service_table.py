"""Table 8: the service table's functions, as the values of a member of each age who is paid 1."""

from xlpension.templates.kit import RATE, WHOLE, Column, Template
from xlpension.templates.papers.own_inputs import flag
from xlpension.templates.papers.ramsay import workings
from xlpension.templates.papers.ramsay.example import SERVICE_AGES

_ROWS = len(SERVICE_AGES)
NOTICE = (
    "NOT([has_service_table])",
    '="Service table is withheld: the Basis cannot value its specimen members. "&[salary_pvfbs@corner]',
)
_PAY = 30_000
# A lump sum on retiring, and what the annuity is level against.
_WEIGHTS = {"": ("1", "amount"), "salary_": ("pay / pay_now", "pay")}


def add(book: Template) -> None:
    blocks = book[workings.SHEET]
    blocks.section("A member of each age, for the service table")
    lives = [
        Column("id", "id", "=[#]", WHOLE),
        Column("sex", "sex", ["M"] * _ROWS, text=True),
        Column("age", "age", SERVICE_AGES, WHOLE),
        Column("service", "service", [0] * _ROWS, WHOLE),
        Column("pay", "pay", [_PAY] * _ROWS),
    ]
    blocks.schedule("each_age", lives)
    columns = [Column("age", "Age", "=[each_age.age@row]", WHOLE)]
    for weight, (amount, level) in _WEIGHTS.items():
        words = ", weighted by pay" if weight else ""
        blocks.section(f"Their values{words}")
        row = {"name": "endowment", "on": "retirement", "form": "lump sum", "amount": amount}
        blocks.schedule(f"{weight}endowment", [Column(key, key, [cell], text=True) for key, cell in row.items()])
        inputs = f'[each_age@table],[{weight}endowment@table],Basis,Tables,"UC","level","{level}"'
        for item, key, heading in (
            ("pvfb", "d65_over_dx", "Value of 1 on retiring"),
            ("pvfs", "annuity_to_65", "Annuity until retiring"),
        ):
            # So that pay on retiring is the scale's at that age, and not that of the year before.
            rises = ',"pay_increases","continuous"' * (item == "pvfb")
            call = f'=PEN_MEMBERS({inputs},"unused_names","allow"{rises},"column","{item}","errors","text")'
            blocks.block(f"{weight}{item}s", call, rows=_ROWS + 1, columns=1)
            per_unit = "/[each_age.pay@row]" if weight and item == "pvfs" else ""
            columns.append(Column(weight + key, heading + words, f"=INDEX([{weight}{item}s],[#]+1,1){per_unit}", RATE))
    flag(blocks, "has_service_table", "The Basis can value these members", "ISNUMBER(INDEX([salary_pvfbs],2,1))")
    subtitle, source = (
        "For a man, on the Basis's exits, pay scale and interest.",
        f"{workings.PAPER}, section 3.2.2 and Table 8",
    )
    sheet = book.sheet("Service table", "Service table functions", subtitle, columns=5, column_width=18, source=source)
    with sheet.withheld_unless("=[has_service_table]", "Service table is withheld"):
        sheet.schedule("table_8", columns, rows=_ROWS, freeze=True)
