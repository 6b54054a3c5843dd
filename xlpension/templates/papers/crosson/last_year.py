"""The sections that account for the year since the previous valuation. In a plan's first year they are all 0."""

from xlpension.templates.kit import MONEY_CENTS
from xlpension.templates.papers.crosson.report import RATIO, MethodReport, ReportSection, Row, cents, sheet_name

_COLUMNS = {"amount": "Amount", "grown": "With interest"}


def _brought(v: MethodReport, number: str, key: str, label: str, item: str) -> Row:
    """A figure of the previous valuation, and the same with a year's interest."""
    return Row(
        number, key, label, {"amount": f"={v.previous(item)}", "grown": "=" + v.with_interest(f"[{key}.amount]")}
    )


def _contributions(v: MethodReport, number: str, key: str) -> Row:
    paid = {"amount": f"={v.previous('paid')}", "grown": f"={v.previous('paid_with_interest')}"}
    return Row(number, key, "Contributions for the previous year", paid)


def deduction(v: MethodReport) -> ReportSection:
    """Crosson's way with payments made during the year: compare with interest, then scale back to the sums paid."""
    deducted = {
        "amount": "=IF([offered.grown]>0," + cents("[deducted.grown]*[offered.amount]/[offered.grown]") + ",0)",
        "grown": "=MIN([offered],[old_maximum])",
    }
    label = "Deducted: with interest, the lesser of {offered} and {old_maximum}; the amount in proportion"
    carried = "Deduction carried forward, {offered} − {deducted}"
    excess = "Deducted beyond the cost, {deducted} − {deducted_cost}"
    rows = [
        _brought(v, "1", "old_carry_forward", "Deduction carried into the previous year", "carry_forward"),
        _contributions(v, "2", "deduction_paid"),
        Row("3", "offered", "Total", "=[old_carry_forward]+[deduction_paid]", total=True),
        _brought(v, "4", "old_maximum", "Maximum deduction for the previous year", "maximum"),
        Row("5", "deducted", label, deducted),
        Row("6", "carry_forward", carried, {"amount": "=[offered]-[deducted]"}, total=True),
        _brought(v, "7", "deducted_cost", f"{v.cost_name} for the previous year", "normal_cost"),
        Row("8", "excess", excess, {"grown": "=[deducted]-[deducted_cost]"}),
    ]
    return ReportSection("Deductible contribution and deduction carried forward", rows, _COLUMNS)


def gain(v: MethodReport) -> ReportSection:
    def net(column: str) -> str:
        return f"([old_unfunded.{column}]+[old_cost.{column}]-[gain_paid.{column}])"

    expected = "Expected unfunded, {old_unfunded} + {old_cost} − {gain_paid} + {gain_interest}"
    label = "Actuarial gain or (loss), {expected} + {changes} − {actual}; none in the plan's first year"
    rows = [
        _brought(v, "1", "old_unfunded", "Unfunded supplemental present value a year ago", "unfunded"),
        _brought(v, "2", "old_cost", f"{v.cost_name} for the previous year", "normal_cost"),
        _contributions(v, "3", "gain_paid"),
        Row("4", "gain_interest", "Interest", {"amount": f"={net('grown')}-{net('amount')}"}),
        Row("5", "expected", expected, {"amount": f"={net('amount')}+[gain_interest]"}),
        Row("5a", "changes", "Changes of plan and assumptions", {"amount": f"={v.changes}"}),
        Row("6", "actual", "Unfunded supplemental present value {unfunded}", {"amount": "=[unfunded]"}),
        Row("7", "gain", label, {"amount": f"=IF({v.is_plans_first},0,[expected]+[changes]-[actual])"}, total=True),
    ]
    return ReportSection("Actuarial gain", rows, _COLUMNS)


def frozen_unfunded(v: MethodReport) -> ReportSection:
    """A full funding credit clears the bases, and with them the frozen unfunded that they were paying off."""
    expected = "=[old_unfunded.amount]-[paid_off.amount]+[frozen_interest]"
    interest = "=[old_unfunded.grown]-[paid_off.grown]-[old_unfunded.amount]+[paid_off.amount]"
    cleared = f"=IF({v.was_fully_funded},[expected.amount]+[account.amount],0)"
    label = "Expected unfunded, {old_unfunded} − {paid_off} + {frozen_interest}"
    key = "brought_unfunded" if v.year == "first" else "unfunded"
    in_force = {"amount": "=[expected]+[changes]-[cleared]"}
    rows = [
        _brought(v, "1", "old_unfunded", "Unfunded supplemental present value a year ago", "unfunded"),
        _brought(v, "2", "old_cost", "Normal cost for the previous year", "normal_cost"),
        _contributions(v, "3", "frozen_paid"),
        Row("4", "paid_off", "{frozen_paid} − {old_cost}", "=[frozen_paid]-[old_cost]"),
        Row("5", "frozen_interest", "Interest", {"amount": interest}),
        Row("6", "expected", label, {"amount": expected, "grown": "=[old_unfunded]-[paid_off]"}),
        Row("7", "changes", "Changes of plan and assumptions", {"amount": f"={v.changes}"}),
        Row("8", "cleared", "Bases cleared by a full funding credit", {"amount": cleared}),
        Row("9", key, "Unfunded, {expected} + {changes} − {cleared}", in_force, total=True),
    ]
    return ReportSection("Unfunded supplemental present value, brought forward", rows, _COLUMNS)


def account(v: MethodReport) -> ReportSection:
    def added_up(side: str, items: list[Row], numbers: tuple[str, str]) -> list[Row]:
        first, last = items[0].key, items[-1].key
        interest = {"amount": f"=SUM([{first}.grown:{last}.grown])-SUM([{first}:{last}])"}
        total = {"amount": f"=SUM([{first}:{side}_interest])", "grown": f"=SUM([{first}:{last}])"}
        return [
            *items,
            Row(numbers[0], f"{side}_interest", f"Interest on {side}", interest),
            Row(numbers[1], f"all_{side}", f"Total {side}", total, total=True),
        ]

    credits = [_brought(v, "1a", "old_account", "Credit balance or (deficiency) a year ago", "account")]
    credits.append(_contributions(v, "1b", "account_paid"))
    charges = [_brought(v, "2a", "charged_cost", v.cost_name, "normal_cost")]
    if v.has_bases:
        credits.append(_brought(v, "1b(i)", "old_credits", "Amortization credits", "credits"))
        charges.append(_brought(v, "2b", "old_charges", "Amortization charges", "charges"))
    credits.append(
        _brought(v, "1b(ii)" if v.has_bases else "1b(i)", "old_limit", "Full funding credit", "full_funding_credit")
    )
    label = "Credit balance or (deficiency), {all_credits} − {all_charges}"
    rows = [
        *added_up("credits", credits, ("1c", "1d")),
        *added_up("charges", charges, ("2c", "2d") if v.has_bases else ("2b", "2c")),
        Row("3", "account", label, "=[all_credits]-[all_charges]", total=True),
    ]
    return ReportSection("Funding standard account for the previous year", rows, _COLUMNS)


def normal_cost_change(v: MethodReport) -> ReportSection:
    columns = {"pay": "One year's salary", "rate": "Cost ratio", "cost": "Normal cost", "future": "Future normal costs"}
    keys = {"pay": "salary", "rate": "ratio", "cost": "normal_cost", "future": "future_costs"}
    formats = (MONEY_CENTS, RATIO, MONEY_CENTS, MONEY_CENTS)
    earlier = sheet_name(v.method, "first")
    same_ratio = {
        "pay": "=[salary]",
        "rate": "=[before]",
        "cost": "=" + cents("[same.rate]*[salary]"),
        "future": "=" + cents("[same.rate]*[salaries]"),
    }
    lines = [
        ("before", "Previous valuation", {column: f"=[{earlier}!{key}]" for column, key in keys.items()}),
        ("by_salary", "Change in salaries", dict.fromkeys(("pay", "cost", "future"), "=[same]-[before]")),
        ("same", "At the previous ratio", same_ratio),
        ("by_ratio", "Change in the ratio", dict.fromkeys(("rate", "cost", "future"), "=[now]-[same]")),
        ("now", "This valuation", {column: f"=[{key}]" for column, key in keys.items() if column != "pay"}),
    ]
    rows = [Row(str(n), *line, formats, total=line[0] in ("same", "now")) for n, line in enumerate(lines, 1)]
    return ReportSection("Change in normal cost since the previous valuation", rows, columns)
