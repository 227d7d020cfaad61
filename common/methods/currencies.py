"""Currency codes, by ISO 4217."""

import re

#: Signs that only one currency uses. "$" and "¥" could be any of several.
SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "zł": "PLN", "₺": "TRY", "₪": "ILS", "฿": "THB", "R$": "BRL"}
CODE = r"^[A-Z]{3}$"


def currency_code(text: str) -> str:
    """The code that a code or a sign stands for; empty if it stands for none, or for several."""
    text = text.strip()
    return text.upper() if re.match(CODE, text.upper()) else SIGNS.get(text, "")
