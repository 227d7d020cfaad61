"""Counts and dates inside sentences, written as the pages write them."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from common.methods.amounts import figure


def counted(count: float | Decimal, noun: str) -> str:
    """Such as "1 day" or "1,200 days", for a noun whose plural adds an s."""
    number = figure(count)
    return f"{number} {noun}{'s' * (number != '1')}"


@lru_cache(2048)
def dated(day: date) -> str:
    """Such as "1 Jul 2014"."""
    return f"{day.day} {day:%b %Y}"
