"""The designs side by side: liability, normal cost and contribution, and what differs between them."""

from xlpension.templates.client import Report
from xlpension.templates.kit import FACTOR, GENERAL, INPUTS, MONEY, PERCENT, TRUE_OR_FALSE, WHOLE, Sheet, spelt_percent
from xlpension.templates.reports.compare import columns
from xlpension.templates.reports.compare.columns import DESIGNS
from xlpension.templates.reports.funding_policy import amortization

_HEADINGS = {"present": "Present", **{key: f"=[design.{key}]" for key in DESIGNS}}
_FIGURES = {"accrued": "Liability", "cost": "Normal cost", "due": "Contribution"}
_NOT_VALUED = "The design is not valued"
_POLICY = (
    '="Each design starts afresh, with the same assets. Its unfunded liability is paid off over "&Amortization_Years&'
    f'" years, by payments that rise by "&{spelt_percent("Amortization_Growth", 2, or_text=True)}&'
    '" a year. A surplus is set against the normal cost."'
)


def add(report: Report) -> None:
    report.inputs.sheet.section("The contribution")
    amortization.add_inputs(report.inputs, 15, 30)
    _workings(report.workings.sheet)
    subtitle = '="By the "&LOWER(IFERROR([method_name],"chosen"))&" method. Amounts of the year are at its start."'
    sheet = report.sheet(
        "Costs", "The cost of each design", subtitle, columns=5, label_columns=1, column_width=17, widths={0: 32}
    )
    sheet.alert(
        '=IF([has_designs]," ","To compare a design, enter its name and Plan under Designs, on the Inputs sheet.")'
    )
    for key, number in DESIGNS.items():
        sheet.alert(
            f'=IF(OR([is_valued.{key}],NOT([is_used.{key}]))," ","Design {number} is not valued. "&[refusal.{key}])',
            lines=2,
        )
    with sheet.withheld_unless("=[is_shown]", _NOT_VALUED):
        _costs(sheet)
        _changes(sheet)
    _differences(sheet)


def _workings(sheet: Sheet) -> None:
    def or_present(present: str, item: str) -> list[str]:
        return [present, *[f"=[{item}]"] * len(DESIGNS)]

    sheet.section("Paying off the unfunded", _HEADINGS)
    sheet.line("is_shown", "It has figures", or_present("=TRUE", "is_valued"), TRUE_OR_FALSE)
    rate = f'=IF(ISNUMBER([interest]),[interest],PEN_VALUE({INPUTS},Method,"effective_rate"))'
    with sheet.withheld_unless("=[is_shown]", _NOT_VALUED):
        sheet.line("pay", "Payroll", or_present("=N([valuation.payroll@across])", "its_payroll"))
        sheet.line("rate", "Interest, as one rate", or_present(rate, "its_effective_rate"), PERCENT)
        sheet.line("years", "Years", "=Amortization_Years", WHOLE)
        sheet.line("annuity", "Value of payments that start at 1", f"={amortization.ANNUITY_DUE}", FACTOR)
    sheet.columns()


def _costs(sheet: Sheet) -> None:
    others = len(DESIGNS)
    sheet.section("In money", _HEADINGS)
    sheet.line("accrued", "Liability", ["=[Workings!liability]", *["=[its_liability]"] * others], name="Liabilities")
    sheet.line("fund", "Less assets", "=[Workings!assets]")
    sheet.total("unfunded", "Unfunded liability (surplus)", "=[accrued]-[fund]")
    costs = ["=[Workings!normal_cost]", *["=[its_normal_cost]"] * others]
    sheet.line("cost", "Employer's normal cost", costs, name="Normal_Costs")
    towards = f"=IF([unfunded]>0,[unfunded]/[annuity],{amortization.within_cost('[unfunded]', '[cost]')})"
    sheet.line("towards", "To the unfunded (surplus used)", towards)
    sheet.line("due", "The employer's contribution", "=MAX(0,[cost]+[towards])", total=True, name="Contributions")
    sheet.note(_POLICY, lines=2)
    sheet.section("As a share of pay", _HEADINGS)
    sheet.line("payroll", "Yearly pay of active members", "=[Workings!pay]")
    for key, label in _FIGURES.items():
        sheet.line(f"{key}_share", label, f'=IF([payroll]>0,[{key}]/[payroll]," ")', PERCENT)


def _changes(sheet: Sheet) -> None:
    sheet.section("Rise (fall) from the present design", _HEADINGS | {"present": " "})
    for key, label in _FIGURES.items():
        change, before = f"[{key}_change]", f"[{key}.present]"
        lines = (
            (f"{key}_change", label, f"=[{key}]-{before}", MONEY),
            (None, "In proportion", f'=IF({before}>0,{change}/{before}," ")', PERCENT),
            (None, "In its share of pay", f'=IFERROR([{key}_share]-[{key}_share.present]," ")', PERCENT),
        )
        for name, words, formula, shown in lines:
            sheet.line(name, words, dict.fromkeys(DESIGNS, formula), shown, indent=int(name is None))


def _differences(sheet: Sheet) -> None:
    sheet.section("What differs between the designs", _HEADINGS)
    sheet.line(None, "Plan", ["present", *["=[plan]"] * len(DESIGNS)], GENERAL)
    sheet.line(None, "Column of the Basis", ["=[header]", *['=IF([is_used],[header]," ")'] * len(DESIGNS)], GENERAL)
    sheet.gap()
    shown = {"name": ("Name in the Basis", "differs.name"), "present": ("Present", "differs.present")}
    shown |= {key: (_HEADINGS[key], f"differs.{key}_shown") for key in DESIGNS}
    columns.list_rows(sheet, "different", "differs.count", shown, 16)
    sheet.note("A blank is the same as in the present design, and so is every name that is not listed.")
