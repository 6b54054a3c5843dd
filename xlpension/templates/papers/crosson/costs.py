"""Sections D to F: how each method divides future funding between the unfunded and normal costs."""

from xlpension.templates.papers.crosson.report import RATIO, MethodReport, ReportSection, Row, cents
from xlpension.templates.papers.crosson.values import NAMED_BENEFITS

_MEMBERS = "Present value of members' future contributions"
_ONE_YEAR = "Present value of one year's salary"
_SALARIES = "Present value of future salaries"


def _by_benefit(v: MethodReport, item: str) -> list[Row]:
    rows = [
        Row(str(n), f"{item}_{n}", f"=[Values!{item}_{n}@label]", f"={v.value(f'{item}_{n}')}") for n in NAMED_BENEFITS
    ]
    return [*rows, Row("3a", f"{item}_other", "Other benefits", f"={v.value(f'{item}_other')}")]


def benefits(v: MethodReport) -> ReportSection:
    item, which = ("pvab", "accrued") if v.method == "UC" else ("pvfb", "future")
    total = Row("4", "benefits", "Total", f"=SUM([{item}_1:{item}_other])", total=True)
    return ReportSection(f"Present value of {which} benefits", [*_by_benefit(v, item), total])


def unfunded_accrued_benefits(v: MethodReport) -> ReportSection:
    rows = [
        Row("1", "liability", "Supplemental present value: the accrued benefits {benefits}", "=[benefits]"),
        Row("2", "assets", "Plan assets", f"={v.value('assets')}"),
        Row("3", "unfunded", "Unfunded, {liability} − {assets}", "=[liability]-[assets]", total=True),
    ]
    return ReportSection("Unfunded supplemental present value", rows)


def current_service_cost(v: MethodReport) -> ReportSection:
    rows = [
        *_by_benefit(v, "accrual"),
        Row("3b", "members", "Less members' contributions for the year", f"={v.value('contributions_year')}"),
        Row("4", "normal_cost", "Total", "=SUM([accrual_1:accrual_other])-[members]", total=True),
    ]
    return ReportSection("Current service cost", rows)


def _entry_age_ratio(v: MethodReport, key: str) -> list[Row]:
    """For one life the ratio is line 1 over line 2. For several it is the average of theirs, weighted by salary."""
    ratio = f"=ROUND({v.value('entry_age_ratio')},Ratio_Digits)"
    return [
        Row("1", None, "Present value at entry of future benefits", f"={v.value('pvfb_entry')}"),
        Row("2", None, "Present value at entry of future salaries", f"={v.value('pvfs_entry')}"),
        Row("3", key, "Entry age normal cost ratio: life by life, then averaged", ratio, RATIO),
    ]


def entry_age_unfunded(v: MethodReport) -> ReportSection:
    liability = "Supplemental present value, {all_benefits} − {members} − {future_costs}"
    rows = [
        *_entry_age_ratio(v, "ratio"),
        Row("4", "salaries", _SALARIES, f"={v.value('pvfs')}"),
        Row("5", "future_costs", "Future normal costs, {ratio} × {salaries}", "=" + cents("[ratio]*[salaries]")),
        Row("6", "all_benefits", "Present value of future benefits {benefits}", "=[benefits]"),
        Row("6a", "members", _MEMBERS, f"={v.value('pvfec')}"),
        Row("7", "liability", liability, "=[all_benefits]-[members]-[future_costs]"),
        Row("8", "assets", "Plan assets", f"={v.value('assets')}"),
        Row("9", "unfunded", "Unfunded, {liability} − {assets}", "=[liability]-[assets]", total=True),
    ]
    return ReportSection("Unfunded supplemental present value", rows)


def entry_age_normal_cost(v: MethodReport) -> ReportSection:
    cost = "=" + cents("[same_ratio]*[salary]")
    rows = [
        Row("1", "same_ratio", "Normal cost ratio {ratio}", "=[ratio]", RATIO),
        Row("2", "salary", _ONE_YEAR, f"={v.value('pay_year')}"),
        Row("3", "normal_cost", "Normal cost, {same_ratio} × {salary}", cost, total=True),
    ]
    return ReportSection("Normal cost", rows)


def entry_age_values(v: MethodReport) -> ReportSection:
    """What the full funding limitation rests on under a method that has no liability of its own."""
    cost, future = "=" + cents("[ean_ratio]*[ean_salary]"), "=" + cents("[ean_ratio]*[ean_salaries]")
    liability = "Entry age supplemental present value, {ean_benefits} − {ean_members} − {ean_future}"
    rows = [
        *_entry_age_ratio(v, "ean_ratio"),
        Row("4", "ean_salary", _ONE_YEAR, f"={v.value('pay_year')}"),
        Row("5", "ean_cost", "Entry age normal cost, {ean_ratio} × {ean_salary}", cost),
        Row("6", "ean_salaries", _SALARIES, f"={v.value('pvfs')}"),
        Row("7", "ean_future", "Future entry age normal costs, {ean_ratio} × {ean_salaries}", future),
        Row("8", "ean_benefits", "Present value of future benefits {benefits}", "=[benefits]"),
        Row("8a", "ean_members", _MEMBERS, f"={v.value('pvfec')}"),
        Row("9", "ean_liability", liability, "=[ean_benefits]-[ean_members]-[ean_future]"),
    ]
    return ReportSection("Entry age normal values, for the full funding limitation after the plan's first year", rows)


def initial_unfunded(v: MethodReport) -> ReportSection:
    if v.method == "AAN":
        liability = Row("1", "initial", "Present value of accrued benefits", f"={v.value('pvab')}")
    else:
        liability = Row("1", "initial", "Entry age supplemental present value {ean_liability}", "=[ean_liability]")
    label = "Unfunded: {initial_unfunded} in the plan's first year, and after that {brought_unfunded}"
    in_force = f"=IF({v.is_plans_first},[initial_unfunded],[brought_unfunded.amount])"
    rows = [
        liability,
        Row("2", "initial_assets", "Plan assets", f"={v.value('assets')}"),
        Row("3", "initial_unfunded", "{initial} − {initial_assets}", "=[initial]-[initial_assets]"),
        Row("4", "unfunded", label, in_force, total=True),
    ]
    return ReportSection("Unfunded supplemental present value", rows)


def spread_normal_cost(v: MethodReport) -> ReportSection:
    future = "Future normal costs, {all_benefits} − {members} − {liability}"
    rows = [
        *_benefits_to_fund(v),
        Row("2", "frozen", "Unfunded supplemental present value {unfunded}", "=[unfunded]"),
        Row("3", "assets", "Plan assets", f"={v.value('assets')}"),
        Row("4", "liability", "Supplemental present value, {frozen} + {assets}", "=[frozen]+[assets]"),
        Row("5", "future_costs", future, "=[all_benefits]-[members]-[liability]"),
        *_spread_over_salaries(v, first_number=6),
    ]
    return ReportSection("Normal cost", rows)


def aggregate_normal_cost(v: MethodReport) -> ReportSection:
    """The minimum allows for the funding standard account, so the same money must not also move the normal cost."""
    future = "Future normal costs, {all_benefits} − {members} − {assets} + {prepaid}"
    rows = [
        *_benefits_to_fund(v),
        Row("2", "assets", "Plan assets", f"={v.value('assets')}"),
        Row("2a", "prepaid", "Credit balance or (deficiency) {account}", "=[account.amount]"),
        Row("3", "future_costs", future, "=[all_benefits]-[members]-[assets]+[prepaid]"),
        *_spread_over_salaries(v, first_number=4),
    ]
    return ReportSection("Normal cost", rows)


def _benefits_to_fund(v: MethodReport) -> list[Row]:
    return [
        Row("1", "all_benefits", "Present value of future benefits {benefits}", "=[benefits]"),
        Row("1a", "members", _MEMBERS, f"={v.value('pvfec')}"),
    ]


def _spread_over_salaries(v: MethodReport, first_number: int) -> list[Row]:
    numbers = [str(first_number + step) for step in range(4)]
    ratio = "=IF([salaries]>0,ROUND(MAX(0,[future_costs])/[salaries],Ratio_Digits),0)"
    cost = "=" + cents("IF([salaries]>0,[ratio]*[salary],MAX(0,[future_costs]))")
    label = "Normal cost, {ratio} × {salary}; all of {future_costs} if no salaries are to come"
    return [
        Row(numbers[0], "salaries", _SALARIES, f"={v.value('pvfs')}"),
        Row(numbers[1], "ratio", "Normal cost ratio, {future_costs} ÷ {salaries}, not below 0", ratio, RATIO),
        Row(numbers[2], "salary", _ONE_YEAR, f"={v.value('pay_year')}"),
        Row(numbers[3], "normal_cost", label, cost, total=True),
    ]
