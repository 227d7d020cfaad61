"""Numbers as people write them. Whether 1,234 is over a thousand is for its column to say."""

import re
from collections.abc import Iterable
from decimal import Decimal

POINT, COMMA = "point", "comma"
CURRENCY = re.compile(
    r"(?:[A-Z]{1,2})?\$|[€£¥₹₩₽₺₪₫฿]|(?<![A-Za-z])(?:USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF"
    r"|BRL|MXN|ZAR|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?)(?![A-Za-z])"
)
PLAIN = re.compile(r"-?[0-9]{1,30}")
POINTED = re.compile(r"-?[0-9]{1,30}\.(?:[0-9]{1,2}|[0-9]{4,30})")
FULL_WIDTH = dict(zip("０１２３４５６７８９．，", "0123456789.,", strict=True))
SPACES = str.maketrans(dict.fromkeys("\xa0\u202f\u2009'’", " ") | dict.fromkeys("−–—", "-") | FULL_WIDTH)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # In India the groups before the last are pairs: 12,34,567.
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands} ]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}|\d*"
    return re.compile(rf"({whole})(?:[{decimal}](\d*))?([eE][-+]?\d{{1,4}})?", re.ASCII)


PATTERNS = {POINT: _pattern(".", ","), COMMA: _pattern(",", ".")}


def readings(text: str) -> dict[str, Decimal]:
    """What `text` means under each decimal mark under which it is a number."""
    if PLAIN.fullmatch(text):
        return dict.fromkeys(PATTERNS, Decimal(text))
    if POINTED.fullmatch(text):
        return {POINT: Decimal(text)}
    body = CURRENCY.sub("", text, count=1).translate(SPACES).strip()
    if body == "-" and CURRENCY.search(text):
        # Accountants' zero.
        return dict.fromkeys(PATTERNS, Decimal(0))
    share = "%" in body and body.rstrip(") ").endswith("%")
    body = body.replace("%", "", share).strip()
    signed = re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", body)
    body = (signed[signed.lastindex or 0] if signed else body.removeprefix("+")).strip()
    found = {}
    for mark, pattern in PATTERNS.items():
        if len(body) <= 60 and (parts := pattern.fullmatch(body)) and (parts[1] or parts[2]):
            digits = f"{re.sub('[^0-9]', '', parts[1])}.{parts[2] or ''}{parts[3] or ''}"
            found[mark] = Decimal(f"{'-' if signed else ''}{digits}").scaleb(-2 * share)
    return found


def with_lone_points(texts: Iterable[str], read: list[dict[str, Decimal]]) -> list[dict[str, Decimal]]:
    """For a comma-separated file: 74.030 has a decimal point, unless its column also holds the like of 1.234,50."""
    pairs = list(zip(texts, read, strict=True))
    if any("." in text and list(found) == [COMMA] and "," in text for text, found in pairs):
        return read
    return [
        {POINT: found[POINT]} if len(set(found.values())) > 1 and "," not in text else found for text, found in pairs
    ]
