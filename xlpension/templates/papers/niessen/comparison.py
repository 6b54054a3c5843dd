"""Several courses that the fund might take, side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from xlpension.templates.kit import PERCENT, WHOLE, Column, Sheet
from xlpension.templates.papers.niessen.series import YEARS, dry_year, fund_column, peak_year, present_value


class Financing(NamedTuple):
    """`key` names the fund's column. `contributions` and `outgo` are columns of schedules."""

    key: str
    title: str
    contributions: str
    outgo: str
    rate: str = "Interest"

    def fund(self) -> Column:
        net_income = f"[{self.contributions}@row]-[{self.outgo}@row]"
        return fund_column(self.key, f"{self.title}: fund", net_income, rate=self.rate)


def compare(sheet: Sheet, key: str, schedule: str, courses: Sequence[Financing], chart_rows: int = 14) -> None:
    """A row for each course, a chart of their funds, and a check of each. The funds are columns of `schedule`."""

    def share(end: str) -> list[str]:
        return [f"=[{course.contributions}@{end}]/[estimates.payroll@{end}]" for course in courses]

    sheet.schedule(
        key,
        [
            Column("title", "", [course.title for course in courses], text=True, span=2),
            Column("first_rate", "Contributions to payroll, first year", share("first"), PERCENT),
            Column("last_rate", "Contributions to payroll, last year", share("last"), PERCENT),
            Column("peak", "Fund at its highest", [peak_year(schedule, course.key) for course in courses], WHOLE),
            Column("dry", "Fund runs dry", [dry_year(schedule, each.key, each.rate) for each in courses], WHOLE),
            Column("final", "Final fund", [f"=[{schedule}.{course.key}@last]" for course in courses]),
        ],
    )
    funds = {course.title: f"{schedule}.{course.key}" for course in courses}
    title = "The fund at the end of each year, in millions"
    sheet.chart(
        "curve", title, f"{schedule}.year", funds, format="#,##0,,", x_format="0", y_range=(0, None), rows=chart_rows
    )
    for course in courses:
        final = f"[{schedule}.{course.key}@last]/(1+{course.rate})^{YEARS}"
        sheet.check_equal(
            f"{course.title}: assets and contributions have the value of the payments and the final fund",
            f"=Assets+{present_value(f'[{course.contributions}]', course.rate)}",
            f"={present_value(f'[{course.outgo}]', course.rate)}+{final}",
            1,
        )
