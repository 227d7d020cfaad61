"""Comparing text without its case and accents."""

import unicodedata
from collections import defaultdict
from functools import cache

ACCENTS = "[\u0300-\u036f]*"
#: Letters whose stroke or ligature Unicode does not take apart.
PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
    | dict.fromkeys(map(chr, range(0x300, 0x370)))
)


def fold(text: str) -> str:
    """Ölfilter, ölfilter and OLFILTER all give olfilter."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).casefold().translate(PLAIN))


@cache
def _spellings() -> dict[str, str]:
    """For each folded letter or pair, the letters that fold to it."""
    found: dict[str, str] = defaultdict(str)
    for letter in map(chr, [*range(0x30, 0x2200), *range(0xFF10, 0xFF9E)]):
        if letter.isalnum():
            found[fold(letter)] += letter
    return dict(found)


def _one(letter: str) -> str:
    if letter in _spellings():
        return f"[{_spellings()[letter]}{letter}]{ACCENTS}"
    return f"\\{letter}" if letter.isascii() and not letter.isalnum() else letter


def any_spelling(text: str) -> str:
    """A regular expression, for Python and PostgreSQL alike, that finds `text` in any case and with any accents."""
    rest, parts = fold(text), []
    while rest:
        # Such as "ss", which may be written "ß".
        if len(rest) > 1 and (joined := _spellings().get(rest[:2])):
            parts.append(f"(?:{_one(rest[0])}{_one(rest[1])}|[{joined}])")
            rest = rest[2:]
        else:
            parts.append(_one(rest[0]))
            rest = rest[1:]
    return "".join(parts)
