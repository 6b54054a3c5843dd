"""Ultimate figures from the service table (formulae 14-15), and the projection's gap from them."""

from xlpension.templates.kit import COUNT, PERCENT, Template


def add(book: Template) -> None:
    subtitle = "Where the rolls must end up if the last year's payroll goes on"
    sheet = book.sheet("Ultimate", "Ultimate figures", subtitle, source="Niessen (1950), formulae 14 and 15")
    sheet.section("Inputs")
    sheet.line("ultimate_payroll", "Ultimate payroll", "=[estimates.payroll@last]")
    sheet.input(
        "Largest_Gap", "Largest gap allowed", 0.05, PERCENT, between=(0, 1), remark="Niessen suggests 5% to 10%"
    )

    sheet.section("Against the projection", {"formula": "By formula", "projected": "Last year projected", "gap": "Gap"})
    thousands = "[entrants.formula]/1000*SUMPRODUCT"
    immediate, deferred = (
        "[typical.retirements]*[typical.expectation]",
        "[typical.withdrawals]*[typical.deferred_years]",
    )
    lines = {
        "entrants": ("Entrants a year", "[ultimate_payroll]/[entrant.payroll@total]", "workforce.entrants"),
        "immediate": ("Immediate pensioners", f"{thousands}({immediate})", "numbers.immediate"),
        "deferred": ("Deferred pensioners", f"{thousands}({deferred})", "numbers.deferred"),
        "immediate_paid": (
            "Immediate pensions paid",
            f"{thousands}({immediate}*[typical.pension])",
            "rolls.immediate_paid",
        ),
        "deferred_paid": (
            "Deferred pensions paid",
            f"{thousands}({deferred}*[typical.pension])",
            "rolls.deferred_paid",
        ),
    }
    for key, (label, formula, projected) in lines.items():
        gap = f"=IF([{key}.formula]=[{key}.projected],0,[{key}.projected]/[{key}.formula]-1)"
        sheet.line(key, label, [f"={formula}", f"=[{projected}@last]", gap], [COUNT, COUNT, PERCENT])
    gaps = "[immediate.gap:deferred_paid.gap]"
    sheet.check("Ultimate: the rolls end within the gap allowed", f"=MAX(MAX({gaps}),-MIN({gaps}))<=Largest_Gap")
    sheet.note(
        "A wide gap means that your estimates disagree with the service table, or that payroll is not yet level."
    )
