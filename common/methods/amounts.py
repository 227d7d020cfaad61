"""Quantities and money, between the floats of the methods and the decimals of the database."""

from decimal import Decimal

PLACES = 6
LARGEST = Decimal(10) ** 12


def to_decimal(value: float | Decimal, places: int = PLACES) -> Decimal:
    return Decimal(f"{value:.{places}f}")


def plain(value: float | Decimal) -> str:
    """A number without exponent or trailing zeros, as a file or an input field holds it."""
    text = f"{value if isinstance(value, Decimal) else to_decimal(value):f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def figure(value: float | Decimal, places: int | None = None) -> str:
    """A number for people: separators, and without `places` only the decimals that matter."""
    number = value if isinstance(value, Decimal) else float(value)
    if places is None:
        size = abs(float(number))
        text = format(number, ",.0f" if size >= 1000 else ",.1f" if size >= 100 else ",.2f" if size >= 0.1 else ",.4f")
        text = text if size >= 1000 else text.rstrip("0").rstrip(".")
    else:
        text = f"{number:,.{places}f}"
    return text.lstrip("-") if text[0] == "-" and not text.strip("-0.,") else text


def exact(value: float | Decimal) -> str:
    """A number for people, with separators and every stored decimal."""
    if isinstance(value, Decimal):
        return f"{Decimal(plain(value)):,f}"
    text = f"{float(value):,.{PLACES}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def price(value: Decimal) -> str:
    """Two decimals, or all that it has."""
    return figure(value, 2) if value == round(value, 2) else exact(value)
