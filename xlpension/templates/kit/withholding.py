"""Figures that are left blank, and checks that are not run, while the inputs cannot support them."""

from dataclasses import replace

from xlpension.templates.kit.checks import Check
from xlpension.templates.kit.page import Page, operand


def withhold_figures(page: Page, rows: range, shown: str) -> None:
    """Labels, headings and notes stay. Only a figure has a number format."""
    for (row, _), cell in page.cells.items():
        if row in rows and cell.scope is not None and "num_format" in cell.style:
            cell.value = f'=IF({shown[1:]},{str(cell.value)[1:]}," ")'


def run_only_if(check: Check, shown: str, why_not: str) -> Check:
    if check.when is None:
        return replace(check, when=shown, why_not=why_not)
    when = f"=IF({shown[1:]},{check.when[1:]},FALSE)"
    return replace(check, when=when, why_not=f"=IF({shown[1:]},{operand(check.why_not)},{operand(why_not)})")
