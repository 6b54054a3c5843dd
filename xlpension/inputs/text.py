"""Text as people and payroll systems type it."""

import re
import unicodedata

_MISSING = frozenset({"", "n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "nat", "nil", "unknown", "?", "\\n"})
_LOOKALIKES = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **dict.fromkeys((0xA0, 0x2007, 0x2009, 0x202F, 0x3000), ord(" ")),
    **dict.fromkeys((0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212), ord("-")),
    **dict.fromkeys((0x200B, 0x200E, 0x200F, 0xFEFF)),
    0x2019: ord("'"),
}
_OTHER_DIGIT = re.compile(r"(?![0-9])\d")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_SOCIAL_SECURITY = re.compile(r"(?<![\d.])\d{3}([- ]?)\d{2}\1(\d{4})(?!\d)")


def plain(text: str) -> str:
    """Full-width forms, odd spaces, dashes and other scripts' digits as ASCII.

    Unicode's own NFKC is no use here: it would turn ten squared into 102.
    """
    if not text.isascii():
        text = _OTHER_DIGIT.sub(lambda digit: str(int(digit[0])), text.translate(_LOOKALIKES))
    return text.strip()


def words(text: str) -> list[str]:
    """The words and numbers in a text, without case, accents or punctuation."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", plain(text)) if not unicodedata.combining(c))
    return _WORD.findall(text.casefold())


def squeezed(text: str) -> str:
    """What is left to compare when case, spaces, accents and punctuation are ignored."""
    return "".join(words(text))


def formula_name(header: str) -> str:
    """`Union Code` as `union_code`."""
    text = unicodedata.normalize("NFC", plain(header)).casefold()
    # Marks are the vowels of Indian scripts, and no part of \w.
    kept = "".join(c if c.isalnum() or unicodedata.category(c).startswith("M") else " " for c in text)
    name = "_".join(kept.split())
    return f"_{name}" if name[:1].isdigit() else name


def is_missing(text: str) -> bool:
    """Whether the text says that there is no value."""
    return plain(text).casefold() in _MISSING


def is_dash(text: str) -> bool:
    return set(plain(text)) == {"-"}


def stands_for_blank(text: str) -> bool:
    return is_missing(text) or is_dash(text)


def masked(text: str) -> str:
    """With anything that could be a Social Security number hidden but for its last four digits."""
    return _SOCIAL_SECURITY.sub(r"***-**-\2", text)
