"""The least that must be paid, the most that may be deducted, and the full funding limitation on both."""

from xlpension.templates.papers.crosson.costs import entry_age_values
from xlpension.templates.papers.crosson.report import MethodReport, ReportSection, Row


def full_funding(v: MethodReport) -> ReportSection:
    rows, cost, liability = _cost_and_liability(v)
    n = int(rows[-1].number) + 1
    to_fund = f"[{cost}]+[{liability}]-[lesser_assets]"
    limit = f"Limitation for the minimum, {{{cost}}} + {{{liability}}} − {{lesser_assets}}, not below 0"
    for_deductions = "Limitation for deductions: the same with {undeducted} added, not below 0"
    rows += [
        Row(f"{n}a", "valued_assets", "Assets on the valuation basis", f"={v.value('assets')}"),
        Row(f"{n}b", "market_assets", "Assets at market value", f"={v.value('market')}"),
        Row(f"{n}c", "lesser_assets", "The lesser", "=MIN([valued_assets],[market_assets])"),
        Row(str(n + 1), "limitation", limit, f"=MAX(0,{to_fund})", total=True),
        Row(str(n + 2), "undeducted", "Deduction carried forward {carry_forward}", "=[carry_forward]"),
        Row(str(n + 3), "deduction_limitation", for_deductions, f"=MAX(0,{to_fund}+[undeducted])", total=True),
    ]
    return ReportSection("Full funding limitation", rows)


def _cost_and_liability(v: MethodReport) -> tuple[list[Row], str, str]:
    """Entry age normal stands in for a spread method, but for attained age normal in the plan's first year."""
    if v.has_gains:
        cost = f"{v.cost_name} {{normal_cost}}", "=[normal_cost]"
        liability = "Supplemental present value {liability}", "=[liability]"
    elif (v.method, v.year) == ("AAN", "first"):
        cost = (
            "Normal cost {normal_cost}; after the plan's first year {ean_cost}",
            f"=IF({v.is_plans_first},[normal_cost],[ean_cost])",
        )
        liability = (
            "Supplemental present value {liability}; after the plan's first year {ean_liability}",
            f"=IF({v.is_plans_first},[liability],[ean_liability])",
        )
    else:
        return list(entry_age_values(v).rows), "ean_cost", "ean_liability"
    return [Row("1", "limit_cost", *cost), Row("2", "limit_liability", *liability)], "limit_cost", "limit_liability"


def minimum(v: MethodReport) -> ReportSection:
    charges, credits = ("=[charges]", "=[credits]") if v.has_bases else ("=0", "=0")
    net = "{due_cost} + {due_charges} − {due_credits} − {due_account}"
    rows = [
        Row("1", "due_cost", f"{v.cost_name} {{normal_cost}}", "=[normal_cost]"),
        Row("2", "due_charges", "Amortization charges" + " {charges}" * v.has_bases, charges),
        Row(v.number("2a", "3"), "due_credits", "Amortization credits" + " {credits}" * v.has_bases, credits),
        Row(v.number("2b", "4"), "due_account", "Credit balance or (deficiency) {account}", "=[account.amount]"),
        Row(v.number("3", "5"), "due", net, "=[due_cost]+[due_charges]-[due_credits]-[due_account]"),
        Row(v.number("4", "6"), "due_limit", "Full funding limitation {limitation}", "=[limitation]"),
    ]
    lesser, amount = "lesser of {due} and {due_limit}, not below 0", "=MAX(0,MIN([due],[due_limit]))"
    if v.method == "EAN":
        rows.append(Row(v.number("5", "7"), "regular", f"The {lesser}", amount))
        rows.append(Row(v.number("6", "8"), "other", "Alternative minimum {alternative}", "=[alternative]"))
        lesser, amount = "lesser of {regular} and {other}", "=MIN([regular],[other])"
    n = int(rows[-1].number) + 1
    credit = "Full funding credit: any excess of {due} over {due_limit}. It clears every base"
    rows.append(Row(str(n), "minimum", f"Minimum required contribution: the {lesser}", amount, total=True))
    rows.append(Row(str(n + 1), "full_funding_credit", credit, "=MAX(0,[due]-[due_limit])"))
    return ReportSection("Minimum required contribution", rows)


def alternative_minimum(v: MethodReport) -> ReportSection:
    shortfall = "Any excess of {accrued} over {at_market}"
    total = "Alternative minimum, {lesser_cost} + {shortfall}, not below 0"
    rows = [
        Row("1", "level_cost", "Normal cost {normal_cost}", "=[normal_cost]"),
        Row("2", "service_cost", "Current service cost", f"={v.value('accrual')}-{v.value('contributions_year')}"),
        Row("3", "lesser_cost", "The lesser", "=MIN([level_cost],[service_cost])"),
        Row("4", "accrued", "Present value of accrued benefits", f"={v.value('pvab')}"),
        Row("5", "at_market", "Assets at market value", f"={v.value('market')}"),
        Row("6", "shortfall", shortfall, "=MAX(0,[accrued]-[at_market])"),
        Row("7", "alternative", total, "=MAX(0,[lesser_cost]+[shortfall])", total=True),
    ]
    return ReportSection("Alternative minimum funding standard", rows)


def maximum(v: MethodReport) -> ReportSection:
    adjustment = ("Limit adjustment {adjustment}", "=[adjustment.total]") if v.has_bases else ("Limit adjustment", "=0")
    greater = "Maximum deduction: the greater of {limited} and {required}"
    deductible = "Maximum deductible contribution, {maximum} − {used}, not below 0"
    rows = [
        Row("1", "allowed_cost", f"{v.cost_name} {{normal_cost}}", "=[normal_cost]"),
        Row("2", "allowed_adjustment", *adjustment),
        Row("3", "allowed", "{allowed_cost} + {allowed_adjustment}", "=[allowed_cost]+[allowed_adjustment]"),
        Row("4", "allowed_limit", "Full funding limitation {deduction_limitation}", "=[deduction_limitation]"),
        Row("5", "limited", "The lesser of {allowed} and {allowed_limit}", "=MIN([allowed],[allowed_limit])"),
        Row("6", "required", "Minimum required contribution {minimum}", "=[minimum]"),
        Row("7", "maximum", greater, "=MAX([limited],[required])", total=True),
        Row("8", "used", "Deduction carried forward {carry_forward}", "=[carry_forward]"),
        Row("9", "deductible", deductible, "=MAX(0,[maximum]-[used])", total=True),
    ]
    return ReportSection("Maximum deduction and maximum deductible contribution", rows)
