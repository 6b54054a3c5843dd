"""The codes that payroll systems use for status, sex and the period of an amount, where they have one meaning."""

from xlpension.inputs.text import squeezed, words


def by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    """From each meaning's comma-separated spellings to the meaning of each spelling."""
    return {squeezed(text): meaning for meaning, texts in spellings.items() for text in (meaning, *texts.split(","))}


STATUS_CODES = by_spelling(
    {
        "active": "a, act, actv, actives, in service",
        "deferred": "tv, vt, def, deferreds, term vested, term vesteds, terminated vested, terminated vesteds, "
        "vested term, vested terms, vested terminated, vested termination, vested terminations, deferred vested, "
        "deferred vesteds, preserved, deferred pensioner, deferred pensioners",
        "retired": "r, ret, retiree, retirees, pensioner, pensioners, annuitant, annuitants",
        "disabled": "dis, disab, disableds, disability, disabled retiree, disabled retirees",
        "beneficiary": "b, ben, bene, benef, beneficiaries, surv, survivor, survivors, surviving spouse, "
        "surviving spouses, widow, widows, widower, widowers, dependant, dependants",
        "dead": "deceased, died, death, deaths",
        "paid_out": "cashed out, cash out, refunded, non vested term, non vested terms, non vested terminated, "
        "non vested termination, term non vested, terminated non vested, nvt, ineligible, transferred out",
    }
)
SEX_CODES = by_spelling({"M": "male, males, man, men", "F": "female, females, woman, women, w"}) | dict.fromkeys(
    ("", "u", "x", "unk", "unknown", "other", "nonbinary", "unspecified", "na", "null", "none", "nan"), ""
)
PERIODS = by_spelling(
    {
        "yearly": "year, yr, annual, annually, annualized, annualised, annum, ann, pa",
        "quarterly": "quarter, qtr",
        "monthly": "month, mo, mth, mthly, mnthly, pm, pcm",
        "semimonthly": "twice monthly",
        "biweekly": "fortnightly, fortnight",
        "weekly": "week, wk, wkly, pw",
        "daily": "day",
        "hourly": "hour, hr, hrly",
    }
)
PERIODS_A_YEAR = {"yearly": 1, "quarterly": 4, "monthly": 12, "semimonthly": 24, "biweekly": 26, "weekly": 52}

_LIST_WORDS = frozenset(("member", "members", "employees", "participants", "lives", "list", "data", "census", "all"))
_LIST_WORDS |= {"by", "age", "ages", "band", "bands", "group", "groups", "distribution", "of", "table", "number", "no"}


def status_of_title(title: str) -> str | None:
    """The status that a sheet's name or a caption gives: `Retirees 2025`, but not `A`."""
    key = "".join(word for word in words(title) if not word.isdigit() and word not in _LIST_WORDS)
    return STATUS_CODES.get(key) if len(key) > 1 else None


_IN_TITLES = {key: status for key, status in STATUS_CODES.items() if len(key) > len("benef")} | by_spelling(
    {
        "deferred": "inactive vested, inactive vesteds, vested inactive, vested inactives, vested former",
        "retired": "service retirement, service retirements, normal retirement, retirements, in payment, in pay",
        "disabled": "disability retirees, disability retirement, disability retirements, "
        "disabled pensioners, ill health",
    }
)


def statuses_in(title: str) -> set[str]:
    """Every status that some words of a longer title name. Disabled retirees are one status, not two."""
    found, left = set(), words(title)
    while left:
        size = 2 if "".join(left[:2]) in _IN_TITLES and left[:2] != ["in", "service"] else 1
        found.add(_IN_TITLES.get("".join(left[:size]), ""))
        left = left[size:]
    return found - {"", "dead", "paid_out"}


def sex_in(title: str) -> str:
    """M or F, if a title names one sex. In a long one, Women is more likely part of the plan's name."""
    parts = words(title)
    found = {SEX_CODES.get(word) for word in parts if "male" in word or (len(parts) <= 3 and word in ("men", "women"))}
    found |= {title} & {"M", "F"}
    return str(found.pop() or "") if len(found) == 1 else ""
