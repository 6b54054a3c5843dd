"""What the words of a header are about, for a header that is none of the usual spellings."""

import functools
import re

from xlpension.inputs.spellings import PERIODS
from xlpension.inputs.text import words


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


SURVIVOR = word_set("survivor survivors surv surviving js joint contingent continuance reversion reversionary")
SECOND_LIFE = SURVIVOR | word_set(
    "spouse spouses spousal sp sps partner wife husband widow beneficiary benef bene bnf coannuitant second secondary"
)
OTHER_LIFE = word_set("dependant dependent child annuitant nominee payee ben ca ja")  # perhaps a second life
BIRTH = word_set("dob birth born birthday bday")
DEATH = word_set("death dod died deceased dead decd")
SEX = word_set("sex gender")
SHARE = word_set("pct percent percentage share fraction proportion")
FORM = word_set("form option election elected optional annuity")
GUARANTEE = word_set("certain guarantee gtee guaranteed popup")
MARITAL = word_set("marital married marriage")
NUMBER = word_set("no number num nbr count cnt n headcount")
PEOPLE = word_set(
    "employees members participants lives people persons heads actives retirees pensioners annuitants ees"
)
PEOPLE |= word_set("beneficiaries deferreds workers individuals recipients payees")
PERSON = word_set("employee member participant life person head active retiree pensioner staff ee emp")
PAY = word_set("pay salary salaries sal comp compensation earnings wage wages payroll")
BENEFIT = word_set("benefit benefits pension pensions allowance allowances annuities")
TOTAL = word_set("total totals tot aggregate sum")
AVERAGE = word_set("average avg ave av mean")
BAND = word_set("group band range bracket interval")
AGE, SERVICE = word_set("age ages"), word_set("service svc yos")
DATE = word_set("date dt")
# Words that add nothing to what a column is.
FILLER = word_set(
    "of s the in per amount amt attained years completed pensionable covered valuation accrued current gross"
)
FILLER |= word_set("usd gbp eur cad aud dollars 000 k thousands millions lifetime") | frozenset(PERIODS)
# What names or sorts people, and is no figure about them.
LABEL = word_set(
    "name surname first last initials id ssn nino address street city state zip postal postcode country phone email "
    "relationship relation code grade level tier class group band scale dept department division location unit site "
    "plan employer company job title centre center badge type category union"
)
_KNOWN = frozenset().union(
    *(SECOND_LIFE, BIRTH, DEATH, SEX, SHARE, FORM, NUMBER, PEOPLE, PERSON, PAY, BENEFIT, TOTAL, AVERAGE, BAND, AGE),
    *(SERVICE, DATE, MARITAL, ("of", "type", "status", "annual", "monthly", "name", "id")),
)
MILLIONS = re.compile(r"[$£€] ?(?:m|mn|mm)\b|\bmillions?\b", re.IGNORECASE)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_JOINT_AND_SURVIVOR = re.compile(r"\bj[ _]?[&/+_ ][ _]?s\b", re.IGNORECASE)
_SPELT_OUT = re.compile(r"(?<![a-z])d[._ ]o[._ ]([bd])(?![a-z])", re.IGNORECASE)
_LONGEST_HEADER = 200


@functools.lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """In lower case, with # as no and % as pct. Words that were run together, as in BENEFDOB, are parted."""
    text = (
        _CAMEL.sub(" ", MILLIONS.sub(" millions ", header[:_LONGEST_HEADER])).replace("#", " no ").replace("%", " pct ")
    )
    text = _SPELT_OUT.sub(r"do\1", _JOINT_AND_SURVIVOR.sub(" js ", text))
    return tuple(part for word in words(text) for part in _parted(word) or (word,))


@functools.lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...]:
    """The known words that make up this one, or nothing."""
    if word in _KNOWN:
        return (word,)
    for cut in range(len(word) - 2, 1, -1):
        if word[:cut] in _KNOWN and (rest := _parted(word[cut:])):
            return (word[:cut], *rest)
    return ()


@functools.lru_cache(maxsize=4096)
def likely_name(header: str) -> str | None:
    """The standard column that every word of a header points to. Whether it is that depends on the other columns."""
    found = {word for word in header_words(header) if word not in FILLER and not re.fullmatch(r"(?:19|20)\d\d", word)}

    def is_just(*required: frozenset[str], also: frozenset[str] = frozenset()) -> bool:
        return all(found & each for each in required) and found <= also.union(*required)

    second = SECOND_LIFE | {"ben"}
    for name, topic in (("birth_date", BIRTH), ("death_date", DEATH), ("age", AGE), ("sex", SEX)):
        if is_just(SECOND_LIFE if topic is DEATH else second, topic, also=DATE | {"annuitant", "life", "co"}):
            return f"spouse_{name}"
    if is_just(SURVIVOR, SHARE, also=SECOND_LIFE | BENEFIT | {"and", "annuitant"}):
        return "survivor_share"
    if is_just(NUMBER | PEOPLE, also=PERSON | TOTAL):
        return "count"
    for name, amount in (("pay", PAY), ("benefit", BENEFIT)):
        if is_just(amount, AVERAGE):
            return name
        if is_just(amount, also=TOTAL):
            return f"total_{name}" if found & (TOTAL | {"payroll"}) else name
    if found <= TOTAL | AVERAGE and "amount" in header_words(header):
        return "total_benefit" if found & TOTAL else "benefit"
    for name, years in (("age", AGE), ("service", SERVICE)):
        if is_just(years, also=BAND | AVERAGE | {"credited"}):
            return name
    return None
