"""Sections A to C: the results, what may and must be paid, and the balance summary."""

from xlpension.templates.papers.crosson.report import MethodReport, ReportSection, Row, cents


def summary(v: MethodReport) -> ReportSection:
    lines = [(f"{v.cost_name} {{normal_cost}}", "=[normal_cost]")]
    if v.has_bases:
        lines.append(("Unfunded supplemental present value {unfunded}", "=[unfunded]"))
        lines.append(("Ten-year amortization base {ten_year_base}", "=[ten_year_base.total]"))
    lines.append(("Funding standard account: credit balance or (deficiency) {account}", "=[account.amount]"))
    if v.has_gains:
        lines.append(("Actuarial gain or (loss) for the previous year {gain}", "=[gain]"))
    lines.append(("Deduction carried forward into this year {carry_forward}", "=[carry_forward]"))
    return ReportSection("Summary of results", [Row(str(n), None, *line) for n, line in enumerate(lines, 1)])


def annual_costs(v: MethodReport) -> ReportSection:
    interest = v.value("interest")
    lines = [
        ("deductible_cost", "Maximum deductible contribution {deductible}", "[deductible]"),
        ("minimum_cost", "Minimum required contribution {minimum}", "[minimum]"),
    ]
    deduction = ("deduction_cost", "Maximum deduction {maximum}", "[maximum]")
    lines.insert(0 if v.year == "second" else len(lines), deduction)
    if v.has_bases:
        net_of_growth = f"(1+{interest})/(1+Programme_Growth)-1"
        for key, how, rate in (("level", "level payments", interest), ("rising", "rising payments", net_of_growth)):
            payment = cents(f"-PMT({rate},Programme_Years,MAX(0,[unfunded]),0,1)")
            label = f"{v.cost_name} plus the unfunded in {how} (see Inputs)"
            lines.append((f"{key}_programme", label, f"[normal_cost]+{payment}"))

    def by_date(key: str, amount: str) -> dict[str, str]:
        return {
            "start": f"={amount}",
            "middle": "=" + cents(f"[{key}.start]*SQRT(1+{interest})"),
            "end": "=" + cents(f"[{key}.start]*(1+{interest})"),
        }

    rows = [Row(str(n), key, label, by_date(key, amount)) for n, (key, label, amount) in enumerate(lines, 1)]
    return ReportSection(
        "Annual costs", rows, {"start": "Paid at start", "middle": "At mid-year", "end": "At year end"}
    )


def balance_summary(v: MethodReport) -> ReportSection:
    """Unit credit's summary leaves out benefits not yet accrued, and the funding that will meet them."""
    unfunded = unfunded_of(v.method)
    resources = [
        ("held", "Plan assets", f"={v.value('assets')}"),
        ("owed", "Unfunded supplemental present value", f"=MAX(0,{unfunded})"),
    ]
    obligations, surplus = "accrued", f"=MAX(0,-{unfunded})"
    if v.method != "UC":
        resources.append(("to_come", "Present value of future normal costs {future_costs}", "=MAX(0,[future_costs])"))
        resources.append(("from_members", "Present value of members' future contributions", f"={v.value('pvfec')}"))
        obligations, surplus = "future", f"{surplus}+MAX(0,-[future_costs])"
    rows = [Row(f"1{letter}", *line) for letter, line in zip("abcd", resources, strict=False)]
    rows += [
        Row("1", "resources", "Total resources", f"=SUM([held:{resources[-1][0]}])", total=True),
        Row("2a", "promised", f"Present value of {obligations} benefits {{benefits}}", "=[benefits]"),
        Row("2b", "surplus", "Actuarial surplus", surplus),
        Row("2", "obligations", "Total obligations and surplus", "=[promised]+[surplus]", total=True),
    ]
    return ReportSection("Actuarial balance summary", rows)


def unfunded_of(method: str, sheet: str = "") -> str:
    """The aggregate method has no unfunded but what the funding standard account shows as paid early or late."""
    where = f"{sheet}!" if sheet else ""
    return f"(-[{where}account.amount])" if method == "AGG" else f"[{where}unfunded]"
