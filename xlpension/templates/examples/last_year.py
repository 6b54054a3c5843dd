"""A made-up year that leads to a made-up census."""

from dataclasses import dataclass
from datetime import date, timedelta

from xlpension.templates.kit import Dice
from xlpension.templates.kit.page import Value

Rows = list[list[Value]]
_YEAR = 365.25
_AGES = {"deferred": (35, 54), "retired": (61, 69), "disabled": (45, 62)}  # now, of those who were active a year ago


@dataclass(frozen=True)
class Leavers:
    """How many left in the year for each status, and what those who were paid out were like."""

    deferred: int = 4
    retired: int = 6
    disabled: int = 1
    paid_out: int = 9
    pensioners_died: int = 4
    service: tuple[float, float] = (1.1, 4.5)
    pay: tuple[float, float] = (38_000, 66_000)
    accrual: float = 0.014  # a pension's share of last year's pay, for each year of service
    increase: float = 0.0  # the year's, on pensions
    is_frozen: bool = False  # so that active members have a benefit in the census


def year_before(census: Rows, today: date, exits: Leavers) -> tuple[Rows, Rows]:
    """Last year's census, and this year's with a row added for each member who died or was paid out."""
    dice, last_year = Dice(7), today.replace(year=today.year - 1)
    before, after, left = [census[0]], list(census), dict.fromkeys(_AGES, 0)

    def ago(years: float) -> date:
        return today - timedelta(days=round(years * _YEAR))

    for name, status, sex, born, hired, pay, benefit in census[1:]:
        assert isinstance(born, date) and isinstance(status, str)
        if isinstance(hired, date) and isinstance(pay, int):
            if hired <= last_year:
                before.append([name, status, sex, born, hired, round(pay / dice.bell(1.015, 1.08), -2), benefit])
            continue
        assert isinstance(benefit, int)
        age, (youngest, oldest) = (today - born).days / _YEAR, _AGES.get(status, (0, 0))
        if youngest <= age <= oldest and left[status] < getattr(exits, status):
            left[status] += 1
            accrued = benefit / (min(1, 1 - 0.04 * (65.5 - age)) if status == "retired" else 1)
            pay = round(dice.bell(55_000, 90_000), -2)
            service = min(max(accrued / (exits.accrual * pay), 6), age - 21, 32)
            before.append(
                [name, "active", sex, born, ago(service + 0.5), pay, round(accrued) if exits.is_frozen else None]
            )
        else:
            before.append([name, status, sex, born, None, None, round(benefit / (1 + exits.increase))])

    last_id = max(int(str(row[0])[1:]) for row in census[1:])
    for number in range(exits.paid_out + exits.pensioners_died):
        name, sex = f"M{last_id + 1 + number:04}", "F" if dice.chance(0.45) else "M"
        if number < exits.paid_out:
            age, pay = dice.early(25, 50) + max(0, exits.service[1] - 5), round(dice.bell(*exits.pay), -2)
            service = dice.early(*exits.service)
            frozen = round(exits.accrual * pay * service) if exits.is_frozen else None
            born = ago(age)
            before.append([name, "active", sex, born, ago(service), pay, frozen])
        else:
            born = ago(dice.bell(72, 96))
            before.append([name, "retired", sex, born, None, None, round(dice.bell(500, 1_800)) * 12])
        after.append([name, "paid_out" if number < exits.paid_out else "dead", sex, born])
    return before, after
