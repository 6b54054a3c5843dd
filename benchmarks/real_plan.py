"""A made-up plan with the awkward parts of real ones, for measuring speed.

Real dates, part-years of service, past pay, two tiers, a pay cap, members' accounts, a joint form converted on the
plan's own rates, spouses, increases and generational mortality.
"""

import numpy as np
import pandas as pd

TODAY = "2026-01-01"
_OWN = 'MORTALITY(IF(sex = "M", 826, 825), "improvement", IF(sex = "M", 3482, 3481), "base_year", 2010)'
_OTHER = 'MORTALITY(IF(sex = "M", 825, 826), "improvement", IF(sex = "M", 3481, 3482), "base_year", 2010)'
_MONTHLY = '"year", year, "frequency", 12'
_TO_JOINT = (
    f"ANNUITY({_OWN}, age, 6%, {_MONTHLY}) / JOINT_ANNUITY({_OWN}, age, {_OTHER}, spouse_age + age - age_now, 6%,"
    f' "first_alone", 1, "second_alone", 50%, {_MONTHLY})'
)
_MAY_RETIRE = "OR(age >= 65, AND(age >= 55, service >= 10))"

_ROWS = [
    ["name", "on", "if", "amount", "starts", "form", "increase"],
    ["tier2", None, None, "hire_date >= DATE(2013, 1, 1)"],
    ["final_pay", None, None, "IF(tier2, AVERAGE_PAY(5, MIN(pay, 360000 * 1.025 ^ (year - 2026))), AVERAGE_PAY(3))"],
    ["accrued", None, None, "MIN(80%, IF(tier2, 1.75%, 2.25%) * credited) * final_pay"],
    ["reduced", None, None, "accrued * IF(age + service >= 85, 1, MIN(1, 1 - 5% * (65 - age)))"],
    ["account", None, None, "ACCRUE(contributions, 7% * pay, 3%)"],
    ["single", "retirement", _MAY_RETIRE, "55% * reduced", None, "life", "2%"],
    ["joint", "retirement", _MAY_RETIRE, f"45% * reduced * {_TO_JOINT}", None, "joint(50%)", "2%"],
    ["vested", "withdrawal", "service >= 5", "60% * accrued", 65, "life", "2%"],
    ["refund", "withdrawal", None, "IF(service >= 5, 40%, 1) * account", None, "lump sum", None],
    ["ill_health", "disability", "service >= 5", "MAX(accrued, 25% * final_pay)", None, "life", "2%"],
    ["survivor", "death", "service >= 5", "married * 50% * accrued", None, "spouse", "2%"],
    ["member", "contribution", None, "7% * pay"],
    ["in_payment", "retired, beneficiary", None, "benefit", None, None, "2%"],
]
PLAN = [row + [None] * (len(_ROWS[0]) - len(row)) for row in _ROWS]
BASIS = {
    "interest": 0.065, "valuation_date": TODAY, "retirement_age": 70, "frequency": 12,
    "mortality": 'IF(sex = "M", 826, 825)', "improvement": 'IF(sex = "M", 3482, 3481)', "base_year": 2010,
    "withdrawal": f"IF({_MAY_RETIRE}, 0, MAX(2%, 15% - 1% * service))",
    "retirement": f"IF({_MAY_RETIRE}, IF(age + service >= 85, 25%, 10%), 0)",
    "disability": 0.002, "pay_growth": "3% + MAX(0, 3% - 0.2% * service)", "married": 0.8, "spouse_age_difference": 3,
}  # fmt: skip


def census(size: int, seed: int = 1) -> pd.DataFrame:
    draw = np.random.default_rng(seed)
    status = draw.choice(["active", "deferred", "retired", "beneficiary"], size, p=[0.55, 0.15, 0.26, 0.04])
    active, retired = status == "active", status == "retired"
    age = np.select(
        [active, status == "deferred"],
        [draw.uniform(22, 66, size), draw.uniform(35, 64, size)],
        draw.uniform(58, 97, size),
    )
    service = np.minimum(draw.exponential(11, size) + 0.1, age - 20)
    pay = draw.lognormal(11.1, 0.5, size)
    form = draw.choice(["life", "joint(50%)", "joint(75%)", "joint(100%)", "certain(10)"], size)

    def ago(years: np.ndarray, who: np.ndarray | bool = True) -> pd.Series:
        return pd.Series(np.datetime64(TODAY) - (years * 365.25).astype("timedelta64[D]")).where(
            np.broadcast_to(who, size)
        )

    def only(who: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.where(who, values.round(2), np.nan)

    return pd.DataFrame(
        {
            "id": np.arange(size) + 1,
            "status": status,
            "sex": draw.choice(["M", "F"], size),
            "birth_date": ago(age),
            "hire_date": ago(service, active),
            "credited": only(active, service * draw.uniform(0.9, 1, size)),
            "pay": only(active, pay),
            "pay_1": only(active & (service > 1), pay * draw.uniform(0.92, 1, size)),
            "pay_2": only(active & (service > 2), pay * draw.uniform(0.88, 0.97, size)),
            "contributions": only(active, 0.05 * pay * service),
            "benefit": only(~active, draw.lognormal(9.6, 0.6, size)),
            "form": np.where(retired, form, None),
            "start_age": only(retired, np.minimum(age - 0.01, draw.uniform(55, 67, size))),
            "spouse_birth_date": ago(
                np.clip(age + draw.normal(-1, 4, size), 50, 100), retired & np.char.startswith(form, "joint")
            ),
        }
    )


def a_year_earlier(members: pd.DataFrame) -> pd.DataFrame:
    """Last year's census of the same people, but for those hired or retired since."""
    today = pd.Timestamp(TODAY)
    age = (today - members["birth_date"]).dt.days / 365.25
    is_new = (members["credited"] < 1.1) | (members["start_age"] > age - 1.1)
    earlier = members[~is_new]
    return earlier.assign(
        credited=earlier["credited"] - 1,
        pay=earlier["pay_1"],
        pay_1=earlier["pay_2"],
        pay_2=np.nan,
        contributions=0.9 * earlier["contributions"],
        benefit=earlier["benefit"] / np.where(earlier["status"] == "deferred", 1, 1.02),
    )
